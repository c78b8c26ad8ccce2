//! Turning a file's text into UTF-8, and into text that is safe to show.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::encoding::{SAMPLE, detect, of_text};
use crate::{Message, Track};

/// A name or a marker from a file, fit for one line of a terminal or a label: padding is trimmed,
/// line breaks and tabs become spaces, and other control characters become `U+FFFD`.
pub fn printable(text: &str) -> String {
    let trimmed = text.trim_matches(|c: char| c == '\0' || c.is_whitespace());
    let shown = trimmed.chars().map(|character| match character {
        '\0' | '\t' | '\n' | '\r' => ' ',
        _ if is_control(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    });
    shown.collect()
}

/// Control characters, and those that turn the direction of the text after them.
pub(super) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The start of something mistyped, to quote in an error.
pub(super) fn excerpt(text: &str) -> String {
    printable(&text.chars().take(24).collect::<String>())
}

/// Turns the text events of all tracks into UTF-8, and tells what they were in.
pub(super) fn transcode(
    tracks: &mut [Track],
    declared: Option<&'static Encoding>,
) -> &'static Encoding {
    let texts = tracks.iter().flat_map(Track::events).filter_map(|event| match event.message {
        Message::Meta(kind, text) if kind.is_text() && !text.is_ascii() => Some(text),
        _ => None,
    });
    let (unicode, legacy): (Vec<_>, Vec<_>) = texts.partition(|text| is_utf8(text));
    if legacy.is_empty() && unicode.iter().all(|text| std::str::from_utf8(text).is_ok()) {
        return UTF_8;
    }
    // A few bytes of legacy text can be UTF-8 by chance, but not many, nor most of a file's. Then
    // a newer program has added to an old file.
    let size = |texts: &[&[u8]]| texts.iter().copied().flatten().filter(|b| !b.is_ascii()).count();
    let is_mostly_unicode = size(&unicode) > size(&legacy);
    let is_unicode = |text: &[u8]| is_utf8(text) && (is_mostly_unicode || size(&[text]) > 8);
    let encoding =
        if legacy.is_empty() { UTF_8 } else { declared.unwrap_or_else(|| detect(&legacy)) };

    for track in tracks {
        let mut transcoded = Track::new();
        for event in track.events() {
            match event.message {
                Message::Meta(kind, text) if kind.is_text() => {
                    let (text, ..) =
                        if is_unicode(text) { UTF_8 } else { of_text(text, encoding) }.decode(text);
                    transcoded.add(event.tick, Message::Meta(kind, text.as_bytes()));
                }
                message => transcoded.add(event.tick, message),
            }
        }
        transcoded.set_end(track.end());
        *track = transcoded;
    }
    encoding
}

/// The text of a file, or `None` if the file is binary.
pub(super) fn decode_document(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let start = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > start.len() / 4 => UTF_16LE,
        None if zeros(0) > start.len() / 4 => UTF_16BE,
        None if is_utf8(bytes) => UTF_8,
        None => detect(&[start]),
    };
    let (text, ..) = encoding.decode(bytes);
    // DOS ends a text with 1A, and C with 0.
    let length = text.trim_end_matches(['\x1A', '\0']).len();
    let text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[..length]),
        Cow::Owned(text) => Cow::Owned(text[..length].to_owned()),
    };
    (!text.contains('\0')).then_some(text)
}

/// Whether `bytes` are UTF-8, but for a last character that may be cut short.
fn is_utf8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes)
        .err()
        .is_none_or(|error| error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii())
}

/// The lines of a text with their numbers from 1, whether they end in LF, CR LF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}
