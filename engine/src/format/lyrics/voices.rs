//! Which events of which tracks are the words that are sung.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::chords::{is_chord_name, is_chord_track, marked_chord};
use super::marks::Dialect;
use crate::format::text::{texts, texts_of};
use crate::{Message, MetaKind, Sequence, Tick, Track};

/// The text events of one track, with their ticks.
type Voice<'a> = Vec<(Tick, &'a [u8])>;

/// The cue point that begins XF's lyrics.
pub(crate) const XF_LYRICS: &[u8] = b"$Lyrc";

/// The events to sing, in order, and the marks that they use.
pub(super) fn sung(sequence: &Sequence) -> (Dialect, Voice<'_>) {
    let (karaoke, standard) = (karaoke_voice(sequence), lyric_voices(sequence));
    if karaoke.len() >= standard.len() {
        return (Dialect::Plain, karaoke);
    }
    let has = |mark: fn(&[u8]) -> bool| standard.iter().any(|&(_, text)| mark(text));
    // An XF song that lost its headers to an editor still opens a page that it never closes.
    let has_xf_marks = standard[0].1.starts_with(b"<")
        && !has(|text| text.ends_with(b">"))
        && has(|text| text.ends_with(b"^") || text.ends_with(b"/"));
    let dialect = if has_xf_marks || is_xf(sequence) {
        Dialect::Xf
    } else if has(|text| text.starts_with(b"{@") || text.starts_with(b"{#")) {
        Dialect::Tagged
    } else {
        Dialect::Plain
    };
    (dialect, standard)
}

/// Whether the song has the tags of a `.kar` file, or words in its text events without them.
pub(in crate::format) fn is_karaoke(sequence: &Sequence) -> bool {
    has_karaoke_tags(sequence) || !karaoke_voice(sequence).is_empty()
}

/// Whether the song has one of the headers of Yamaha's XF.
fn is_xf(sequence: &Sequence) -> bool {
    const VERSION: &[u8] = b"\x43\x7B\x00XF";
    sequence.tracks().iter().flat_map(Track::events).any(|event| match event.message {
        Message::Meta(_, data) => {
            [XF_LYRICS, b"XFhd:", b"XFln:", VERSION].iter().any(|header| data.starts_with(header))
        }
        _ => false,
    })
}

/// `@K` names the kind of file, and `@T` the title.
fn has_karaoke_tags(sequence: &Sequence) -> bool {
    texts(sequence).any(|(_, kind, text)| {
        kind == MetaKind::TEXT && (text.starts_with(b"@KMIDI") || text.starts_with(b"@T"))
    })
}

/// Whether a text event is a field that heads a karaoke, XF or tagged file.
pub(crate) fn is_tag(text: &[u8]) -> bool {
    [&b"@"[..], b"{#", b"XFhd:", b"XFln:"].iter().any(|tag| text.starts_with(tag))
}

/// The text events of the track that has the most. Those of other tracks are remarks.
fn karaoke_voice(sequence: &Sequence) -> Voice<'_> {
    let voices = sequence.tracks().iter().map(|track| -> Voice<'_> {
        texts_of(track, MetaKind::TEXT).filter(|(_, text)| !is_tag(text)).collect()
    });
    let mut voices: Vec<_> = voices.filter(|voice| !voice.is_empty()).collect();
    if !voices.is_empty() && !has_karaoke_tags(sequence) {
        // Credits stand at the start, before the first syllable.
        for voice in &mut voices {
            voice.retain(|&(tick, text)| {
                tick > Tick::ZERO || begins_line(text) || is_syllable(text)
            });
        }
        voices.retain(|voice| is_sung(voice));
    }
    voices.into_iter().min_by_key(|voice| Reverse(voice.len())).unwrap_or_default()
}

/// Whether text events with no tags are words to sing. More often they are chords, the names of
/// drums, or notes on a synth's settings.
fn is_sung(voice: &[(Tick, &[u8])]) -> bool {
    let count = |test: fn(&[u8]) -> bool| voice.iter().filter(|(_, text)| test(text)).count();
    let all = voice.len();
    let moments = voice.chunk_by(|a, b| a.0 == b.0).count();
    let chords = count(|text| is_chord_name(text.strip_prefix(b"/").unwrap_or(text)));
    if all < 4 || 4 * moments < 3 * all || 2 * chords > all {
        return false;
    }
    let lines = count(begins_line);
    let has_lines = lines >= 2 && 30 * lines >= all;
    // With no marks to go by, it takes a verse's worth of varied syllables.
    let is_varied = || voice.iter().map(|(_, text)| text).collect::<HashSet<_>>().len() >= 12;
    has_lines || all >= 24 && 10 * count(is_syllable) >= 9 * all && is_varied()
}

/// Two slashes begin a programmer's remark.
fn begins_line(text: &[u8]) -> bool {
    matches!(text, [b'/' | b'\\', rest @ ..] if !rest.starts_with(b"/") && !rest.starts_with(b"*"))
}

/// Whether `text` is at most one short word, not padded to a width as a name would be.
fn is_syllable(text: &[u8]) -> bool {
    let word = text.trim_ascii();
    let is_foreign = |byte: &u8| byte.is_ascii_digit() || b" \0:=#*".contains(byte);
    word.len() <= 12 && text.len() <= word.len() + 2 && !word.iter().any(is_foreign)
}

/// The lyric events of the track that has the most, and of others that sing only before or after.
fn lyric_voices<'a>(sequence: &'a Sequence) -> Voice<'a> {
    let voice = |track: &'a Track| -> (bool, Voice<'a>) {
        let mut cues = texts_of(track, MetaKind::CUE_POINT);
        let is_xf = cues.any(|(_, cue)| cue.starts_with(XF_LYRICS));
        let events = texts_of(track, MetaKind::LYRIC);
        (is_xf, events.filter(|(_, text)| is_xf || marked_chord(text).is_none()).collect())
    };
    let tracks = sequence.tracks().iter().filter(|track| !is_chord_track(track));
    let mut voices: Vec<_> = tracks.map(voice).filter(|(_, voice)| !voice.is_empty()).collect();
    // An XF file may repeat its words in plain form, for other players.
    if voices.iter().any(|&(is_xf, _)| is_xf) {
        voices.retain(|&(is_xf, _)| is_xf);
    }
    voices.sort_by_key(|(_, voice)| Reverse(voice.len()));

    let mut by_end: BTreeMap<Tick, Voice<'_>> = BTreeMap::new();
    for (_, voice) in voices {
        let (start, end) = (voice[0].0, voice[voice.len() - 1].0);
        if by_end.range(start..).next().is_none_or(|(_, other)| other[0].0 > end) {
            by_end.insert(end, voice);
        }
    }
    by_end.into_values().flatten().collect()
}
