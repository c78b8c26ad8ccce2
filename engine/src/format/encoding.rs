//! Telling the encoding of text that declares none.
//!
//! `chardetng` is made for web pages. A song has a few words at most, so the cases that are common
//! in songs and that it misjudges on so little are settled here.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

/// How many bytes of text are enough to tell an encoding by.
pub(super) const SAMPLE: usize = 1 << 16;

/// The legacy encoding that these texts are most likely in.
pub(super) fn detect(texts: &[&[u8]]) -> &'static Encoding {
    let all = sample(texts.iter().copied());
    let not_western = sample(texts.iter().copied().filter(|text| !is_western(text)));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&all, false);
    match detector.guess(None, Utf8Detection::Deny) {
        guess if guess != IBM866 && is_japanese(&not_western) => SHIFT_JIS,
        guess if guess == WINDOWS_1252 && is_cyrillic(&all) => WINDOWS_1251,
        guess => guess,
    }
}

/// The encoding of one text in a file. Japanese songs that were edited in the West have both.
pub(super) fn of_text(text: &[u8], file: &'static Encoding) -> &'static Encoding {
    if file == SHIFT_JIS && is_western(text) { WINDOWS_1252 } else { file }
}

/// The first words of some texts, each followed by a space.
fn sample<'a>(texts: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    let words = texts.flat_map(words).filter(|word| !is_sign(word));
    words.flat_map(|word| word.iter().chain(b" ")).copied().take(SAMPLE).collect()
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b" \0\r\n".contains(byte))
}

/// A lone © or ® is the same in every Windows code page, but would count as a letter in others.
fn is_sign(word: &[u8]) -> bool {
    matches!(word, [0xA9 | 0xAE] | [0xA9, b'0'..=b'9', ..])
}

/// Whether every byte over 127 is a sign, or a single accented letter after a plain one.
fn is_western(text: &[u8]) -> bool {
    words(text).filter(|word| !is_sign(word)).all(|word| {
        let is_plain =
            |pair: &[u8]| pair[1] < 0x80 || pair[1] >= 0xC0 && pair[0].is_ascii_alphabetic();
        word.first().is_none_or(u8::is_ascii) && word.windows(2).all(is_plain)
    })
}

/// Whether Shift-JIS makes Japanese words of the sample.
fn is_japanese(sample: &[u8]) -> bool {
    let (text, has_errors) = SHIFT_JIS.decode_without_bom_handling(sample);
    // A name of fixed width may be cut in the middle of its last character.
    let text = text.replace("\u{FFFD} ", " ");
    let wide: Vec<_> = text.chars().filter(|c| !c.is_ascii()).collect();
    let kana = wide.iter().filter(|c| matches!(c, 'ぁ'..='ヶ')).count();
    let mut runs = text.split_inclusive(|c: char| c.is_ascii());
    !wide.contains(&'\u{FFFD}')
        && (kana > 0 && kana * 8 >= wide.len()
            || !has_errors && runs.any(is_kanji)
            || is_half_width_katakana(&wide))
}

/// Whether characters, and the ASCII one after them, are more likely kanji than Western text.
/// Common kanji begin with a byte that Windows-1252 has a quote or a dash for.
fn is_kanji(run: &str) -> bool {
    const APOSTROPHE: u8 = 0x92;
    let (bytes, ..) = SHIFT_JIS.encode(run);
    match *bytes {
        [APOSTROPHE, _, _] => false,
        [0x88..=0x98, second, next] => !second.is_ascii() && !next.is_ascii_alphabetic(),
        [ref kanji @ .., _] => {
            kanji.chunks(2).all(|pair| matches!(pair, [0x88..=0x98, _]))
                && kanji.chunks(2).any(|pair| !pair[1].is_ascii_alphabetic())
        }
        [] => false,
    }
}

/// Whether there are voicing marks, all on kana that take them. The first kana of the set tell
/// such text from Cyrillic capitals, which share the bytes of the rest.
fn is_half_width_katakana(text: &[char]) -> bool {
    let mut marked = text.windows(2).filter(|pair| matches!(pair[1], 'ﾞ' | 'ﾟ')).peekable();
    text.iter().all(|c| matches!(c, '｡'..='ﾟ'))
        && text.iter().any(|c| matches!(c, 'ｦ'..='ｿ'))
        && marked.peek().is_some()
        && marked.all(|pair| matches!(pair, ['ﾊ'..='ﾎ', _] | ['ｳ' | 'ｶ'..='ﾄ', 'ﾞ']))
}

/// Whether the letters over 127 make words of their own, as accented Latin letters never do.
fn is_cyrillic(sample: &[u8]) -> bool {
    let words = sample.split(|&byte| byte < 0xC0 && !byte.is_ascii_alphabetic());
    let mut words = words.filter(|word| !word.is_ascii());
    words.clone().any(|word| word.len() >= 3) && words.all(|word| word.iter().all(|&b| b >= 0xC0))
}
