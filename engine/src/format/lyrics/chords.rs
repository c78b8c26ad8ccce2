//! The chord names that a song carries for players to read.

use crate::format::text::texts_of;
use crate::{Message, MetaKind, Sequence, Tick, Track};

/// A chord and where it begins.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chord {
    /// Where it begins.
    pub tick: Tick,
    /// Its name in ASCII, such as `F#m7` or `Bb/D`; `N.C.` where there is none.
    pub name: String,
}

/// The chords of a song, in order: from Yamaha's XF and keyboard events, from lyric events that
/// begin with `%`, and from a track whose lyrics are all chord names.
pub fn chords(sequence: &Sequence) -> Vec<Chord> {
    let mut chords = Vec::new();
    for track in sequence.tracks() {
        let is_all_chords = is_chord_track(track);
        for event in track.events() {
            let name = match event.message {
                Message::Meta(MetaKind::SEQUENCER_SPECIFIC, [YAMAHA, 0x7B, 0x01, data @ ..])
                | Message::SysEx([_, YAMAHA, 0x7E, 0x02, data @ ..]) => yamaha_chord(data),
                Message::Meta(MetaKind::LYRIC, text) => marked_chord(text)
                    .or_else(|| (is_all_chords && is_chord_name(text)).then_some(text))
                    .map(|name| String::from_utf8_lossy(name.trim_ascii()).into_owned()),
                _ => None,
            };
            chords.extend(name.map(|name| Chord { tick: event.tick, name }));
        }
    }
    chords.sort_by_key(|chord| chord.tick);
    chords.dedup();
    chords
}

const YAMAHA: u8 = 0x43;
/// Yamaha's chord types, by number.
const TYPES: [&str; 34] = [
    "", "6", "M7", "M7(#11)", "add9", "M7(9)", "6(9)", "aug", "m", "m6", "m7", "m7b5", "madd9",
    "m7(9)", "m7(11)", "mM7", "mM7(9)", "dim", "dim7", "7", "7sus4", "7b5", "7(9)", "7(#11)",
    "7(13)", "7(b9)", "7(b13)", "7(#9)", "M7aug", "7aug", "1+8", "5", "sus4", "sus2",
];

/// The root, the type and the bass note, which is 127 or the root if there is none of its own.
fn yamaha_chord(data: &[u8]) -> Option<String> {
    let &[root, kind, bass, ..] = data else { return None };
    let note = |byte: u8| {
        let letter =
            ["C", "D", "E", "F", "G", "A", "B"].get(usize::from(byte & 15).checked_sub(1)?)?;
        let accidental = ["bbb", "bb", "b", "", "#", "##", "###"].get(usize::from(byte >> 4))?;
        Some(format!("{letter}{accidental}"))
    };
    let (Some(name), Some(kind)) = (note(root), TYPES.get(usize::from(kind))) else {
        return Some("N.C.".into());
    };
    let bass = note(bass).filter(|_| bass != root).map(|bass| format!("/{bass}"));
    Some(format!("{name}{kind}{}", bass.unwrap_or_default()))
}

/// The name in a lyric event such as `%Am7`.
pub(super) fn marked_chord(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"%").filter(|name| is_chord_name(name))
}

/// Whether nine in ten of a track's lyrics are chord names, and not merely the names of its notes.
pub(super) fn is_chord_track(track: &Track) -> bool {
    let (mut all, mut chords, mut has_type) = (0, 0, false);
    for (_, text) in texts_of(track, MetaKind::LYRIC) {
        let (text, is_chord) = (text.trim_ascii(), is_chord_name(text));
        all += usize::from(!text.is_empty());
        chords += usize::from(is_chord);
        has_type |= is_chord && !matches!(text, [_] | [_, b'#' | b'b']);
    }
    has_type && chords >= 4 && 10 * chords >= 9 * all
}

pub(super) fn is_chord_name(text: &[u8]) -> bool {
    const WORDS: [&[u8]; 8] = [b"maj", b"Maj", b"min", b"dim", b"aug", b"sus", b"add", b"alt"];
    let [b'A'..=b'G', rest @ ..] = text.trim_ascii() else { return text.trim_ascii() == b"N.C." };
    let mut rest = rest;
    loop {
        rest = match rest {
            [] => return true,
            _ if WORDS.iter().any(|word| rest.starts_with(word)) => &rest[3..],
            [b'/', b'A'..=b'G', more @ ..] => more,
            [b'0'..=b'9' | b'#' | b'b' | b'm' | b'M' | b'+' | b'(' | b')', more @ ..] => more,
            [b'-' | b'/' | b',', b'0'..=b'9' | b'#' | b'b', more @ ..] => more,
            _ => return false,
        }
    }
}
