//! A song's title and artist, wherever its format keeps them.

use super::text::{is_kana, printable, texts};
use crate::{Message, MetaKind, Sequence, Tick};

/// What a song is called, and whose it is. Both are [`printable`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Credits {
    /// The song's name.
    pub title: Option<String>,
    /// Who performs it, or else who wrote it.
    pub artist: Option<String>,
}

/// The title and the artist, each from the first of these that has it:
///
/// 1. tags such as `{#Title=...}`, which is also how a sequence keeps those of its container;
/// 2. the headers of Yamaha's XF;
/// 3. the first and second `@T` of a karaoke file;
/// 4. for the title, the name of the first track, if that is the only one or has no notes.
pub fn credits(sequence: &Sequence) -> Credits {
    // Each candidate has its rank, of which the lowest wins.
    let (mut titles, mut artists) = (Vec::new(), Vec::new());
    let mut karaoke_tags = 0;
    for (_, kind, bytes) in texts(sequence) {
        if !matches!((kind, bytes), (MetaKind::TEXT | MetaKind::LYRIC, [b'{' | b'X' | b'@', ..])) {
            continue;
        }
        let text = String::from_utf8_lossy(bytes);
        for (name, value) in tags(kind, &text) {
            match &name.to_ascii_lowercase()[..] {
                "title" => titles.push((u8::from(kind == MetaKind::LYRIC), value.to_owned())),
                "artist" => artists.push((u8::from(kind == MetaKind::LYRIC), value.to_owned())),
                "composer" => artists.push((2, value.to_owned())),
                _ => {}
            }
        }
        match *text.split(':').take(12).collect::<Vec<_>>() {
            // The header in the song's own language, and the one in English.
            ["XFln", _, title, composer, _, _, performer, ..] => {
                titles.push((3, without_readings(title)));
                artists.extend([(3, without_readings(performer)), (5, without_readings(composer))]);
            }
            ["XFhd", _, _, _, _, _, _, composer, _, _, performer, ..] => {
                artists.extend([(4, performer.to_owned()), (6, composer.to_owned())]);
            }
            _ if let Some(value) = text.strip_prefix("@T") => {
                karaoke_tags += 1;
                match karaoke_tags {
                    1 => titles.push((7, value.to_owned())),
                    2 => artists.push((7, value.to_owned())),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    if let [first, others @ ..] = sequence.tracks()
        && (others.is_empty() || first.note_count() == 0)
    {
        titles.extend(first.name().map(|name| (8, name)));
    }
    Credits { title: best(titles), artist: best(artists) }
}

fn best(candidates: Vec<(u8, String)>) -> Option<String> {
    let shown = candidates.into_iter().map(|(rank, text)| (rank, printable(&text)));
    shown.filter(|(_, text)| !text.is_empty()).min_by_key(|&(rank, _)| rank).map(|(_, text)| text)
}

/// The names and values of RP-026's tags. A lyric event may have several. A text event has one,
/// whose value may hold braces.
fn tags(kind: MetaKind, text: &str) -> impl Iterator<Item = (&str, &str)> {
    let inner = text.strip_suffix('}').unwrap_or(text);
    let most = if kind == MetaKind::LYRIC { usize::MAX } else { 1 };
    inner.splitn(most, '}').filter_map(|tag| tag.strip_prefix("{#")?.split_once('='))
}

/// XF follows a Japanese name with its reading, in kana and in brackets.
fn without_readings(name: &str) -> String {
    let mut parts = name.split(['(', '[']);
    let mut kept = parts.next().unwrap_or_default().to_owned();
    for (bracket, part) in name.matches(['(', '[']).zip(parts) {
        match part.split_once([')', ']']) {
            Some((reading, rest)) if reading.chars().all(|c| is_kana(c) || c.is_whitespace()) => {
                kept += rest;
            }
            _ => kept.extend([bracket, part]),
        }
    }
    kept
}

/// A credit that a container or a header gives.
#[derive(Clone, Copy)]
pub(super) enum Credit {
    Title,
    Artist,
}

impl Credit {
    /// Keeps the credit in the sequence, unless it says the same already. So it is saved and
    /// converted with the song, and its encoding is chosen with that of the other text.
    pub fn add_to(self, sequence: &mut Sequence, value: &[u8]) {
        let Credits { title, artist } = credits(sequence);
        let (name, known) = match self {
            Self::Title => (&b"{#Title="[..], title),
            Self::Artist => (&b"{#Artist="[..], artist),
        };
        let shown = printable(&String::from_utf8_lossy(value));
        // Until the encoding is known, texts that are not UTF-8 all look alike.
        let is_known = known.as_ref() == Some(&shown) && str::from_utf8(value).is_ok();
        if !shown.is_empty()
            && !is_known
            && let Ok(track) = sequence.track_mut(0)
        {
            // The container is the later word, so it replaces a tag from an earlier conversion.
            track.retain(|_, event| {
                !matches!(event.message, Message::Meta(MetaKind::TEXT, old) if old.starts_with(name))
            });
            track.add(Tick::ZERO, Message::Meta(MetaKind::TEXT, &[name, value, b"}"].concat()));
        }
    }
}
