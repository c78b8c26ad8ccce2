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
    // A lone © or ® is the same in every Windows code page, but would count as a letter in others.
    let words = texts.iter().flat_map(|text| text.split(|byte| b" \0\r\n".contains(byte)));
    let words = words.filter(|word| !matches!(word, [0xA9 | 0xAE] | [0xA9, b'0'..=b'9', ..]));
    let sample: Vec<u8> =
        words.flat_map(|word| word.iter().chain(b" ")).copied().take(SAMPLE).collect();

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    match detector.guess(None, Utf8Detection::Deny) {
        guess if guess != IBM866 && is_japanese(&sample) => SHIFT_JIS,
        guess if guess == WINDOWS_1252 && is_cyrillic(&sample) => WINDOWS_1251,
        guess => guess,
    }
}

/// Whether Shift-JIS makes Japanese words of the sample.
fn is_japanese(sample: &[u8]) -> bool {
    let (text, _) = SHIFT_JIS.decode_without_bom_handling(sample);
    // A name of fixed width may be cut in the middle of its last character.
    let words = text.split(' ').map(|word| word.strip_suffix('\u{FFFD}').unwrap_or(word));
    let words: Vec<_> = words.filter(|word| !word.is_ascii()).collect();
    let wide = || words.iter().flat_map(|word| word.chars()).filter(|c| !c.is_ascii());
    if wide().any(|c| c == '\u{FFFD}') {
        return false;
    }
    let kana = wide().filter(|c| matches!(c, 'ぁ'..='ヶ')).count();
    // Common kanji begin with a byte that other encodings keep for punctuation.
    let is_kanji_word = |word: &&str| {
        let (bytes, ..) = SHIFT_JIS.encode(word);
        bytes.len() >= 4
            && bytes.chunks(2).all(|pair| matches!(pair, [0x88..=0x98, _]))
            && bytes.chunks(2).any(|pair| matches!(pair, [_, 0x80..=0xFF]))
    };
    kana > 0 && kana * 8 >= wide().count()
        || words.iter().any(is_kanji_word)
        || is_half_width_katakana(&wide().collect::<Vec<_>>())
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
