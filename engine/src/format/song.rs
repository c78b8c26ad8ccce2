//! What a file holds.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Error, Limit, Warning, marked_loop};
use crate::{Division, Sequence, Tick, Track};

/// A song as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Song {
    /// The music.
    pub sequence: Sequence,
    /// The format that the content turned out to be in.
    pub format: Format,
    /// What was wrong with the file, and what was done about it.
    pub warnings: Vec<Warning>,
    /// The loop that the file marks: see [`marked_loop`].
    pub marked_loop: Option<Range<Tick>>,
    /// The bank that came in the file, to lay over the one in use.
    pub bank: Option<EmbeddedBank>,
    /// The name of the encoding that the file's text was found to be in, such as `Shift_JIS`.
    pub text_encoding: &'static str,
}

impl Song {
    pub(super) fn new(format: Format, sequence: Sequence) -> Self {
        let marked_loop = marked_loop(&sequence);
        let (warnings, bank) = (Vec::new(), None);
        Self { sequence, format, warnings, marked_loop, bank, text_encoding: "UTF-8" }
    }
}

pub(super) fn sequence_of(
    division: Division,
    tracks: impl IntoIterator<Item = Track>,
) -> Result<Sequence, Error> {
    Sequence::from_tracks(division, tracks).map_err(|_| Error::OverLimit(Limit::Tracks))
}

/// A SoundFont or DLS bank inside an `.rmi` file.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EmbeddedBank {
    /// The bank, as it would be in a file of its own.
    pub bytes: Arc<[u8]>,
    /// What to add to the bank number of each melodic preset.
    pub bank_offset: u8,
}

impl fmt::Debug for EmbeddedBank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EmbeddedBank({} bytes, offset {})", self.bytes.len(), self.bank_offset)
    }
}

/// A format of song files. It displays as a name for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A Standard MIDI File of one track.
    Smf0,
    /// A Standard MIDI File of tracks that play together.
    Smf1,
    /// A Standard MIDI File of tracks that play one after another.
    Smf2,
    /// A Standard MIDI File with karaoke lyrics in its text events, `.kar`.
    Karaoke,
    /// A Standard MIDI File in a RIFF container, `.rmi`.
    Rmid,
    /// A tone sequence of Java's Mobile Media API, `.jts`.
    Tones,
    /// A tone sequence as a hex dump in text.
    TonesHex,
    /// An RTTTL ringtone.
    Rtttl,
}

impl Format {
    /// A short name for programs, which never changes.
    pub fn id(self) -> &'static str {
        self.names().0
    }

    /// Whether the format holds a melody of bare tones, with no choice of instrument.
    pub fn is_tones(self) -> bool {
        matches!(self, Self::Tones | Self::TonesHex | Self::Rtttl)
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Smf0 => ("smf0", "MIDI file, format 0"),
            Self::Smf1 => ("smf1", "MIDI file, format 1"),
            Self::Smf2 => ("smf2", "MIDI file, format 2"),
            Self::Karaoke => ("kar", "karaoke MIDI file"),
            Self::Rmid => ("rmi", "RIFF MIDI file"),
            Self::Tones => ("jts", "tone sequence"),
            Self::TonesHex => ("jts-hex", "tone sequence in hex"),
            Self::Rtttl => ("rtttl", "RTTTL ringtone"),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().1)
    }
}
