//! Standard MIDI Files, read so that whatever may change the music is told in a warning.

mod chunks;
mod emidi;
mod extension;
mod held;
mod sysex;
mod tokens;
mod track;
mod write;
mod xf;

use std::num::{NonZeroU8, NonZeroU16};
use std::ops::Range;

use memchr::memmem;
pub use write::write_smf;

use self::chunks::Chunks;
use super::song::sequence_of;
use super::warning::{Fault, Warnings};
use super::{Error, Format, Limit, Song, lyrics, sp_midi};
use crate::{Division, FrameRate, Message, MetaKind, Tick, Track};

const HEADER_ID: &[u8; 4] = b"MThd";
const TRACK_ID: &[u8; 4] = b"MTrk";
/// The bytes of a chunk's id and length.
const CHUNK_HEADER: usize = 8;
/// The bytes of the header chunk's format, track count and division.
const HEADER_DATA: usize = 6;
const END_OF_TRACK: [u8; 3] = [0xFF, 0x2F, 0];
/// The meta event that names a track's port.
const DEVICE_NAME: MetaKind = MetaKind(0x09);
/// The most that four bytes of a variable-length number hold.
const MAX_DELTA: u64 = (1 << 28) - 1;
/// Each frame rate with the byte that stands for it in a header: minus its frames a second.
const FRAME_RATES: [(FrameRate, i8); 4] = [
    (FrameRate::Fps24, -24),
    (FrameRate::Fps25, -25),
    (FrameRate::Fps2997Drop, -29),
    (FrameRate::Fps30, -30),
];

pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(HEADER_ID)
}

/// Where the header is. Behind junk it must have its proper length too, since a MacBinary wrapper
/// or a text may well contain the four letters.
pub(super) fn find_header(bytes: &[u8]) -> Option<usize> {
    if begins(bytes) { Some(0) } else { memmem::find(bytes, b"MThd\0\0\0\x06") }
}

/// The length of the MIDI file that `bytes` begin with, by its own chunks.
pub(super) fn claimed_length(bytes: &[u8]) -> usize {
    let mut end = 0;
    for _ in 0..=Limit::Tracks.value() {
        match chunks::header_at(bytes, end) {
            Some((id, length)) if end == 0 || &id == TRACK_ID => {
                end = (end + CHUNK_HEADER).saturating_add(length).min(bytes.len());
            }
            _ => break,
        }
    }
    end
}

/// Whether a single byte follows the end of the last track.
pub(super) fn has_one_byte_more(bytes: &[u8]) -> bool {
    bytes.split_last().is_some_and(|(_, rest)| rest.ends_with(&END_OF_TRACK))
}

pub(super) fn read(file: &[u8]) -> Result<Song, Error> {
    let mut song = read_undecoded(file, 0..file.len())?;
    song.decode_text(None);
    Ok(song)
}

/// Reads the MIDI file that lies in `range` of `file`, and leaves its text for the container to
/// decode. Offsets in messages count from the start of `file`.
pub(super) fn read_undecoded(file: &[u8], range: Range<usize>) -> Result<Song, Error> {
    let file = &file[..range.end];
    let mut warnings = Warnings::default();
    let junk = find_header(&file[range.start..])
        .ok_or_else(|| Error::malformed(range.start, "expected the MIDI header \"MThd\""))?;
    if junk > 0 {
        warnings.add(Fault::JunkBefore(junk), None, range.start);
    }
    let header = Header::read(file, range.start + junk, &mut warnings)?;
    let Chunks { tracks: chunks, xf } =
        chunks::find(file, header.end, header.tracks, &mut warnings)?;
    let format = header.format(chunks.len(), &mut warnings)?;

    let mut events: u64 = chunks.iter().chain(xf.iter().flatten()).map(|chunk| chunk.events).sum();
    let mut held = held::HeldNotes::new();
    let mut tracks: Vec<Track> = Vec::with_capacity(chunks.len());
    for (index, chunk) in chunks.into_iter().enumerate() {
        let start = tracks.last().filter(|_| format == Format::Smf2).map_or(Tick::ZERO, Track::end);
        // A start too late for one delta time takes events to write, so it counts as those.
        events += start.0 / MAX_DELTA;
        Limit::Events.check(events)?;
        tracks.push(track::read(file, chunk.data, index, start, &mut held, &mut warnings));
    }
    // An escape counts as one event above, but may hold many.
    Limit::Events.check(tracks.iter().map(|track| track.len() as u64).sum())?;
    number_named_ports(&mut tracks);

    let mut sequence = sequence_of(header.division, tracks)?;
    // These chunks hold no music, so their faults are not told.
    let xf = xf.into_iter().flatten().map(|chunk| {
        track::read(file, chunk.data, 0, Tick::ZERO, &mut held, &mut Warnings::default())
    });
    xf::merge(&mut sequence, &xf.collect::<Vec<_>>())?;
    emidi::keep_general_midi(&mut sequence, &mut warnings);
    let format = if sp_midi::is_sp_midi(&sequence) {
        sp_midi::keep_what_a_phone_sounds(&mut sequence, &mut warnings);
        Format::SpMidi
    } else if lyrics::is_karaoke(&sequence) {
        Format::Karaoke
    } else {
        format
    };
    Ok(Song { warnings: warnings.finish(), ..Song::new(format, sequence) })
}

struct Header {
    offset: usize,
    end: usize,
    format: u16,
    tracks: usize,
    division: Division,
}

impl Header {
    fn read(file: &[u8], offset: usize, warnings: &mut Warnings) -> Result<Self, Error> {
        let data = offset + CHUNK_HEADER;
        let (Some((_, length)), Some(&[f0, f1, t0, t1, d0, d1])) =
            (chunks::header_at(file, offset), file.get(data..data + HEADER_DATA))
        else {
            return Err(Error::malformed(file.len(), "the file is truncated in its MIDI header"));
        };
        // The standard leaves room for a longer header, but a wrong length is likelier.
        let is_longer = length > HEADER_DATA
            && !file[data + HEADER_DATA..].starts_with(TRACK_ID)
            && chunks::is_chunk_at(file, data.saturating_add(length));
        if length != HEADER_DATA && !is_longer {
            warnings.add(Fault::HeaderLength(length), None, offset + 4);
        }
        Ok(Self {
            offset,
            end: data + if is_longer { length } else { HEADER_DATA },
            format: u16::from_be_bytes([f0, f1]),
            tracks: u16::from_be_bytes([t0, t1]).into(),
            division: division([d0, d1]).map_err(|problem| Error::malformed(data + 4, problem))?,
        })
    }

    /// The format to play in, given the number of tracks that were found.
    fn format(&self, found: usize, warnings: &mut Warnings) -> Result<Format, Error> {
        let data = self.offset + CHUNK_HEADER;
        if found == 0 && self.tracks > 0 {
            return Err(Error::malformed(self.end, "the MIDI header is followed by no track"));
        }
        if found != self.tracks {
            warnings.add(Fault::TrackCount { claimed: self.tracks, found }, None, data + 2);
        }
        match self.format {
            0 if found > 1 => warnings.add(Fault::TracksInFormat0(found), None, data),
            3.. => warnings.add(Fault::UnknownFormat(self.format), None, data),
            _ => {}
        }
        Ok(match self.format {
            0 => Format::Smf0,
            2 => Format::Smf2,
            _ => Format::Smf1,
        })
    }
}

fn division(bytes: [u8; 2]) -> Result<Division, String> {
    let code = bytes[0].cast_signed();
    if code >= 0 {
        let ticks = NonZeroU16::new(u16::from_be_bytes(bytes));
        return Ok(Division::Ppq(ticks.ok_or("the division is 0 ticks to the quarter note")?));
    }
    let (rate, _) = FRAME_RATES.into_iter().find(|&(_, known)| known == code).ok_or_else(|| {
        format!("the division has {} frames a second, not 24, 25, 29 or 30", code.unsigned_abs())
    })?;
    let ticks = NonZeroU8::new(bytes[1]).ok_or("the division is 0 ticks to the frame")?;
    Ok(Division::Smpte(rate, ticks))
}

/// Gives port events to a file that tells its ports apart by device names alone.
fn number_named_ports(tracks: &mut [Track]) {
    let mut names = Vec::new();
    for event in tracks.iter().flat_map(Track::events) {
        match event.message {
            Message::Meta(MetaKind::PORT, _) => return,
            Message::Meta(DEVICE_NAME, name)
                if names.len() < tactus_synth::PORTS && !names.iter().any(|n| n == name) =>
            {
                names.push(name.to_vec());
            }
            _ => {}
        }
    }
    if names.len() < 2 {
        return;
    }
    for track in tracks {
        let mut numbered = Track::new();
        for event in track.events() {
            numbered.add(event.tick, event.message);
            if let Message::Meta(DEVICE_NAME, name) = event.message {
                let port = names.iter().position(|known| known == name).unwrap_or_default();
                numbered.add(event.tick, Message::Meta(MetaKind::PORT, &[port as u8]));
            }
        }
        numbered.set_end(track.end());
        *track = numbered;
    }
}
