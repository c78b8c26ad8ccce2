//! What a singer reads: the words of a song, and its chords.

mod chords;
mod lyric;
mod marks;
mod voices;

pub use chords::{Chord, chords};
pub use lyric::{Lyric, Singer};
pub(super) use voices::is_karaoke;
pub(crate) use voices::{XF_LYRICS, is_tag};

use self::marks::LyricReader;
use super::text::texts_of;
use crate::{MetaKind, Sequence};

/// The syllables of a song, in order. Joined, they are its whole text.
///
/// They come from lyric events, or from the text events of a karaoke file. The marks of `.kar`,
/// of Yamaha's XF and of the MIDI Association's RP-026 become line breaks, ruby and singers. Where
/// several tracks have words at once, as in a choir's score, the one with the most is taken.
pub fn lyrics(sequence: &Sequence) -> Vec<Lyric> {
    let (dialect, syllables) = voices::sung(sequence);
    let cues = sequence.tracks().iter().flat_map(|track| texts_of(track, MetaKind::CUE_POINT));
    let mut turns: Vec<_> = cues.filter_map(|(tick, cue)| Some((tick, singer(cue)?))).collect();
    turns.sort_by_key(|&(tick, _)| tick);

    let mut reader = LyricReader::new(dialect);
    for (tick, bytes) in syllables {
        let turn = turns[..turns.partition_point(|&(start, _)| start <= tick)].last();
        reader.add(tick, turn.map(|&(_, singer)| singer), &String::from_utf8_lossy(bytes));
    }
    reader.finish()
}

/// XF's cue points for the vocal parts.
fn singer(cue: &[u8]) -> Option<Singer> {
    Some(match cue {
        b"&m" => Singer::Male,
        b"&f" => Singer::Female,
        b"&p" => Singer::Together,
        b"&s" => Singer::Solo,
        b"&c" => Singer::Chorus,
        b"&w" => Singer::Spoken,
        b"&x" => Singer::Nobody,
        _ => return None,
    })
}
