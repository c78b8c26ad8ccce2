//! Names and lyrics.

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, KOI8_R, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252, WINDOWS_1253,
};
use tactus_engine::format::{self, Format};
use tactus_engine::{Sequence, Track};

use crate::files::*;

/// The names that are read from a file whose tracks have these.
fn names(encoded: &[Vec<u8>]) -> Vec<String> {
    let tracks: Vec<_> = encoded.iter().map(|name| track(&[&meta(3, name)])).collect();
    let song = read(&[header(1, tracks.len() as u8), tracks.concat()].concat());
    song.sequence.tracks().iter().filter_map(Track::name).collect()
}

fn encode(encoding: &'static Encoding, texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| encoding.encode(text).0.into()).collect()
}

fn words(sequence: &Sequence) -> String {
    format::lyrics(sequence).into_iter().map(|lyric| lyric.text).collect()
}

/// Events of one kind, ten ticks apart.
fn syllables<T: AsRef<[u8]>>(kind: u8, texts: &[T]) -> Vec<u8> {
    texts.iter().flat_map(|text| [&[10], &meta(kind, text.as_ref())[1..]].concat()).collect()
}

#[test]
fn names_are_read_in_the_encoding_of_the_whole_file() {
    let cases: &[(_, &[&str])] = &[
        (UTF_8, &["Flûte", "ピアノ", "Бас"]),
        (SHIFT_JIS, &["春の小川", "ピアノ", "弦", "Bass"]),
        (SHIFT_JIS, &["ドラム"]),
        (SHIFT_JIS, &["序曲"]),
        (SHIFT_JIS, &["BGM 戦闘3"]),
        (SHIFT_JIS, &["BGM 泥棒"]),
        (SHIFT_JIS, &["BGM J謎"]),
        (WINDOWS_1252, &["“I’m home”"]),
        (WINDOWS_1252, &["Jusqu’à demain"]),
        (WINDOWS_1252, &["“Été”"]),
        (WINDOWS_1252, &["Spår 1", "Spår 2"]),
        (SHIFT_JIS, &["ﾋﾟｱﾉ", "ﾍﾞｰｽ", "ﾄﾞﾗﾑ"]),
        (SHIFT_JIS, &["ﾒﾛﾃﾞｨ", "Bass"]),
        (WINDOWS_1252, &["Flûte à bec", "Größe", "© 1997"]),
        (WINDOWS_1252, &["Café"]),
        (WINDOWS_1252, &["Copyright © 1994"]),
        (WINDOWS_1252, &["Flöte"]),
        (WINDOWS_1252, &["Flûte"]),
        (WINDOWS_1252, &["Don’t stop"]),
        (WINDOWS_1252, &["Violão", "Percussão"]),
        (WINDOWS_1252, &["Mélodie", "Chœur"]),
        (WINDOWS_1252, &["Niño"]),
        (WINDOWS_1252, &["Stråkar"]),
        (WINDOWS_1251, &["Тихая песня", "Бас", "Я"]),
        (WINDOWS_1251, &["Гитара"]),
        (WINDOWS_1251, &["Бас"]),
        (WINDOWS_1251, &["ПЕСНЯ", "УДАРНЫЕ"]),
        (KOI8_R, &["Тихая песня", "ударные"]),
        (WINDOWS_1250, &["Smyčce a žestě", "Příčná flétna"]),
        (WINDOWS_1253, &["Κιθάρα", "Τραγούδι"]),
        (GBK, &["钢琴", "小提琴", "我们的歌"]),
        (BIG5, &["鋼琴", "小提琴", "我們的歌"]),
        (EUC_KR, &["피아노", "우리의 노래"]),
    ];
    let read = cases.iter().map(|&(encoding, texts)| (names(&encode(encoding, texts)), texts));
    let misread: Vec<_> = read.filter(|(read, texts)| read != texts).collect();
    assert!(misread.is_empty(), "{misread:?}");
}

#[test]
fn a_name_cut_in_mid_character_does_not_spoil_the_others() {
    for encoding in [SHIFT_JIS, UTF_8] {
        let mut encoded = encode(encoding, &["ストリングス", "ピアノ"]);
        encoded[0].pop();
        assert_eq!(names(&encoded), ["ストリング\u{FFFD}", "ピアノ"]);
    }
}

#[test]
fn utf_8_that_was_added_to_an_old_file_is_read_as_utf_8() {
    let encoded = [encode(UTF_8, &["ピアノ"]), encode(WINDOWS_1252, &["Copyright © 1994 René"])];
    assert_eq!(names(&encoded.concat()), ["ピアノ", "Copyright © 1994 René"]);
}

#[test]
fn western_names_in_a_japanese_file_stay_western() {
    let encoded = [encode(SHIFT_JIS, &["泥棒"]), encode(WINDOWS_1252, &["Cuíca", "© 2001"])];
    assert_eq!(names(&encoded.concat()), ["泥棒", "Cuíca", "© 2001"]);
}

#[test]
fn lyrics_of_a_letter_or_two_are_read_together() {
    for (encoding, texts) in [
        (WINDOWS_1251, &["Ре", "ка ", "те", "чёт ", "в ", "мо", "ре"][..]),
        (SHIFT_JIS, &["か", "わ", "の", "歌"]),
        (WINDOWS_1252, &["L'", "é", "té ", "à ", "la ", "ri", "viè", "re"]),
    ] {
        let song = read(&one_track(&[&syllables(5, &encode(encoding, texts))]));
        assert_eq!((words(&song.sequence), song.text_encoding), (texts.concat(), encoding.name()));
    }
}

#[test]
fn lyrics_have_their_ticks_and_begin_lines_and_verses() {
    let texts = ["{@LATIN}", "\rOne ", "two\r\n", "three\r", "\r", "fo\u{1B}ur\0"];
    let song = read(&one_track(&[&syllables(5, &texts)]));
    let lyrics = format::lyrics(&song.sequence);
    let timed: Vec<_> = lyrics.iter().map(|lyric| (lyric.tick.0, &lyric.text[..])).collect();
    assert_eq!(timed, [(20, "One "), (30, "two"), (40, "\nthree"), (60, "\n\nfour")]);
}

#[test]
fn a_karaoke_file_has_its_lyrics_in_text_events() {
    let tags = track(&[&meta(1, b"@KMIDI KARAOKE FILE"), &meta(1, b"a remark")]);
    let sung = track(&[&syllables(1, &["@LENGL", "@TTitle", "\\One ", "two", "/three", "\\four"])]);
    let song = read(&[header(1, 2), tags, sung].concat());
    assert_eq!(
        (song.format, &words(&song.sequence)[..]),
        (Format::Karaoke, "One two\nthree\n\nfour")
    );
    assert_eq!(words(&read(&one_track(&[&meta(1, b"a remark")])).sequence), "");
}

#[test]
fn voices_that_sing_together_give_the_words_once_and_one_that_follows_adds_its_own() {
    let late = [&[100][..], &meta(5, b"three")[1..]].concat();
    let tracks =
        [syllables(5, &["one "]), late, syllables(5, &["one ", "two "])].map(|t| track(&[&t]));
    assert_eq!(words(&read(&[header(1, 3), tracks.concat()].concat()).sequence), "one two three");
}

#[test]
fn printable_text_has_no_control_characters() {
    let shown = format::printable(" A\u{1B}[0m\u{9B}\u{202E}\nピアノ  \0\0");
    assert_eq!(shown, "A\u{FFFD}[0m\u{FFFD}\u{FFFD} ピアノ");
}
