//! Text in unknown encodings, and text that is safe to show.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Message, Track};

/// How many bytes of text are enough to tell an encoding by.
const SAMPLE: usize = 1 << 16;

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
    if legacy.is_empty() {
        return UTF_8;
    }
    // A few bytes of legacy text can be valid UTF-8 by chance, but most of a file's cannot. If most
    // are, a newer program has added to an old file.
    let size = |texts: &[&[u8]]| texts.iter().map(|text| text.len()).sum::<usize>();
    let is_mixed = size(&unicode) > size(&legacy);
    let encoding = declared.unwrap_or_else(|| detect(&legacy));

    for track in tracks {
        let mut transcoded = Track::new();
        for event in track.events() {
            match event.message {
                Message::Meta(kind, text)
                    if kind.is_text() && !text.is_ascii() && !(is_mixed && is_utf8(text)) =>
                {
                    let (text, ..) = encoding.decode(text);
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

fn is_utf8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok()
}

fn detect(texts: &[&[u8]]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let sample: Vec<u8> =
        texts.iter().flat_map(|text| text.iter().chain(b" ")).copied().take(SAMPLE).collect();
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// The lines of a text with their numbers from 1, whether they end in LF, CR LF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}
