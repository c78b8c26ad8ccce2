//! The words of a song, from lyric events or from a karaoke file's text events.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::{Message, MetaKind, Sequence, Tick, Track};

/// A syllable and when it is sung.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lyric {
    /// When it is sung.
    pub tick: Tick,
    /// Its text, with its own spaces. It begins with `\n` if it begins a line, and with two if it
    /// begins a verse. There is no other control character in it.
    pub text: String,
}

/// The syllables of a song, in order. Joined, they are its whole text.
///
/// Where several tracks have words at once, as in a choir's score, the one with the most is taken.
pub fn lyrics(sequence: &Sequence) -> Vec<Lyric> {
    let karaoke = if is_karaoke(sequence) { words(sequence, MetaKind::TEXT) } else { Vec::new() };
    let standard = words(sequence, MetaKind::LYRIC);
    let events = if karaoke.len() >= standard.len() { karaoke } else { standard };

    let mut lyrics: Vec<Lyric> = Vec::new();
    let mut breaks = 0;
    for (tick, bytes) in events {
        let source = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
        let (marked, source) = strip_marks(&source);
        breaks = breaks.max(marked);
        let mut text = String::new();
        for character in source.chars() {
            if matches!(character, '\r' | '\n') {
                breaks += 1;
            } else if character == '\t' || !super::text::is_control(character) {
                if !(lyrics.is_empty() && text.is_empty()) {
                    text.extend(std::iter::repeat_n('\n', breaks.min(2)));
                }
                text.push(if character == '\t' { ' ' } else { character });
                breaks = 0;
            }
        }
        if !text.is_empty() {
            lyrics.push(Lyric { tick, text });
        }
    }
    lyrics
}

/// Whether the song has the tags of a `.kar` file: `@K` names the kind of file, `@T` the title.
pub(super) fn is_karaoke(sequence: &Sequence) -> bool {
    let mut texts = sequence.tracks().iter().flat_map(|track| texts(track, MetaKind::TEXT));
    texts.any(|(_, text)| text.starts_with(b"@KMIDI") || text.starts_with(b"@T"))
}

fn texts(track: &Track, wanted: MetaKind) -> impl Iterator<Item = (Tick, &[u8])> {
    track.events().filter_map(move |event| match event.message {
        Message::Meta(kind, text) if kind == wanted => Some((event.tick, text)),
        _ => None,
    })
}

/// The events of the track that has the most, and of others that sing only before or after it.
fn words(sequence: &Sequence, kind: MetaKind) -> Vec<(Tick, &[u8])> {
    let is_sung = |&(_, text): &(Tick, &[u8])| kind == MetaKind::LYRIC || !text.starts_with(b"@");
    let mut voices: Vec<Vec<_>> =
        sequence.tracks().iter().map(|t| texts(t, kind).filter(is_sung).collect()).collect();
    voices.sort_by_key(|voice| Reverse(voice.len()));
    // The text events of a karaoke file's other tracks are remarks.
    voices.truncate(if kind == MetaKind::TEXT { 1 } else { usize::MAX });

    let mut by_end: BTreeMap<Tick, Vec<(Tick, &[u8])>> = BTreeMap::new();
    for voice in voices {
        let (Some(&(start, _)), Some(&(end, _))) = (voice.first(), voice.last()) else { break };
        if by_end.range(start..).next().is_none_or(|(_, other)| other[0].0 > end) {
            by_end.insert(end, voice);
        }
    }
    by_end.into_values().flatten().collect()
}

/// How many line breaks a syllable's first mark asks for, and the syllable without its marks.
fn strip_marks(text: &str) -> (usize, &str) {
    // A tag such as `{@JP}` names an encoding, and one such as `{#Title=...}` describes the song.
    let is_tag = text.starts_with("{@") || text.starts_with("{#");
    let text = text.split_once('}').filter(|_| is_tag).map_or(text, |(_, rest)| rest);
    match (text.strip_prefix('\\'), text.strip_prefix('/')) {
        (Some(verse), _) => (2, verse),
        (_, Some(line)) => (1, line),
        _ => (0, text),
    }
}
