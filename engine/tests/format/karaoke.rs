//! Lyrics, chords and credits: plain, `.kar`, RP-026 and Yamaha's XF.

use tactus_engine::format::{self, Format, Singer, Song};

use crate::files::*;

const XF_HEADER: &[u8] = b"$Lyrc:1:0:L1";
const XF_WORDS: [&str; 3] = ["<Red^", "kite/", "Blue"];

fn xf(texts: &[&str]) -> Song {
    read(&one_track(&[&meta(7, XF_HEADER), &syllables(5, texts)]))
}

fn xf_chunk(id: &[u8; 4], events: &[&[u8]]) -> Vec<u8> {
    chunk(id, &[&events.concat(), END].concat())
}

/// Each syllable, with its ruby after a bar.
fn with_ruby(song: &Song) -> Vec<String> {
    let lyrics = format::lyrics(&song.sequence).into_iter();
    lyrics.map(|l| l.ruby.map_or(l.text.clone(), |ruby| format!("{}|{ruby}", l.text))).collect()
}

fn chords(song: &Song) -> Vec<String> {
    format::chords(&song.sequence).into_iter().map(|chord| chord.name).collect()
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
fn text_events_with_no_tags_are_lyrics_if_they_mark_lines_or_are_a_verse_of_syllables() {
    let remark = meta(1, b"Typed in by a friend of ours");
    let song = read(&one_track(&[&remark, &syllables(1, &["\\Red", " kite", "/Blue", " boat"])]));
    assert_eq!((song.format, &words(&song.sequence)[..]), (Format::Karaoke, "Red kite\nBlue boat"));

    let verse = "A kite is up and o ver the hill where no one has a string to hold it \
                 down till eve ning comes\ragain";
    let verse: Vec<_> = verse.split_inclusive([' ', '\r']).collect();
    let song = read(&one_track(&[&syllables(1, &verse)]));
    assert_eq!(words(&song.sequence), verse.concat().replace('\r', "\n"));
}

#[test]
fn chords_drum_names_and_remarks_in_text_events_are_no_lyrics() {
    let settings: Vec<_> = (0..40).map(|level| format!("Reverb Level : {level}")).collect();
    let settings: Vec<_> = settings.iter().map(String::as_str).collect();
    for texts in [
        &["/Ebm7", "/Dm7", "/G7", "/AbM7", "/Bb"][..],
        &["RimShot ", "HiHat   ", "Cabasa  ", "BassDrum"].repeat(10),
        &["// intro", "// verse", "// bridge", "// coda"],
        &settings,
    ] {
        let song = read(&one_track(&[&syllables(1, texts)]));
        assert_eq!((song.format, &words(&song.sequence)[..]), (Format::Smf0, ""), "{texts:?}");
    }
}

#[test]
fn the_marks_of_xf_become_spaces_lines_and_pages() {
    assert_eq!(words(&xf(&XF_WORDS).sequence), "Red kite\nBlue");
    let marks = [">One^%", "(two)/", "<", "1\\/2^\\<3"];
    assert_eq!(words(&xf(&marks).sequence), "One (two)\n\n1/2 <3");
}

#[test]
fn without_a_header_only_words_that_look_like_xf_are_read_as_xf() {
    let sung = |texts: &[&str]| words(&read(&one_track(&[&syllables(5, texts)])).sequence);
    assert_eq!(sung(&XF_WORDS), "Red kite\nBlue");
    assert_eq!(sung(&["<Intro>", " and/", "or 100% [x2]"]), "<Intro> and/or 100% [x2]");
}

#[test]
fn ruby_is_kept_apart_from_its_word_even_across_events() {
    let song = xf(&["山[やま]の", "上[じょ", "う]", "空(そら)/", "川[かわ/", "へ"]);
    assert_eq!(with_ruby(&song), ["山|やま", "の", "上|じょう", "空|そら", "\n川|かわ", "\nへ"]);
    assert_eq!(with_ruby(&read(&one_track(&[&meta(5, "山[やま]".as_bytes())]))), ["山|やま"]);
}

#[test]
fn the_parts_of_a_duet_go_with_their_syllables() {
    let turn = |cue: &[u8]| [syllables(5, &["la"]), meta(7, cue)].concat();
    let turns = [b"&m", b"&f", b"&p", b"&x"].map(|cue| turn(cue)).concat();
    let song = read(&one_track(&[&meta(7, XF_HEADER), &syllables(5, &["oh"]), &turns]));
    let singers: Vec<_> = format::lyrics(&song.sequence).iter().map(|lyric| lyric.singer).collect();
    let expected = [Singer::Male, Singer::Female, Singer::Together, Singer::Nobody].map(Some);
    assert_eq!(singers, [&[None][..], &expected].concat());
}

#[test]
fn xf_chunks_give_lyrics_and_credits_that_survive_in_a_plain_file() {
    let info =
        xf_chunk(b"XFIH", &[&meta(1, "XFln:JP:凧(たこ) (Live):Writer:::Singer:".as_bytes())]);
    for header in [meta(7, XF_HEADER), vec![]] {
        let karaoke = xf_chunk(b"XFKM", &[&header, &syllables(5, &XF_WORDS)]);
        let song = read(&[one_track(&[C, D]), info.clone(), karaoke].concat());
        assert_warns(&song, &[]);
        for song in [read(&format::write_smf(&song.sequence)), song] {
            assert_eq!((song.sequence.tracks().len(), notes(&song.sequence)), (1, C_AND_D.into()));
            assert_eq!(words(&song.sequence), "Red kite\nBlue");
            assert_eq!(format::lyrics(&song.sequence)[2].tick.0, 30);
            assert_eq!(title_and_artist(&song), [Some("凧 (Live)".into()), Some("Singer".into())]);
        }
    }
}

#[test]
fn words_in_an_xf_chunk_replace_plain_ones_and_never_lengthen_the_song() {
    let plain = one_track(&[&syllables(5, &["Red ", "ki", "te\r", "Blue"])]);
    let karaoke = xf_chunk(b"XFKM", &[&[100, 0xFF, 1, 0], &syllables(5, &XF_WORDS)]);
    let song = read(&[plain, karaoke].concat()).sequence;
    assert_eq!((&words(&song)[..], song.length().0), ("Red kite\nBlue", 40));
}

#[test]
fn an_xf_chunk_moves_no_note_to_another_port() {
    let ports = xf_chunk(b"XFKM", &[&meta(9, b"A"), &meta(9, b"B"), &meta(0x21, &[1])]);
    let song = read(&[one_track(&[C, D]), ports].concat());
    assert_eq!(song.sequence, read(&one_track(&[C, D])).sequence);
}

#[test]
fn rp_026_has_tags_ruby_and_escapes() {
    let texts =
        ["{@LATIN}", "{#Title=Kite}{#Composer=Us}", "{#}", "One[1] ", "\\[2\\]", "\\rthree"];
    let song = read(&one_track(&[&syllables(5, &texts)]));
    assert_eq!(with_ruby(&song), ["One|1", " ", "[2]", "\nthree"]);
    assert_eq!(title_and_artist(&song), [Some("Kite".into()), Some("Us".into())]);
}

#[test]
fn yamahas_chord_events_get_their_names() {
    // A root is an accidental from 0, three flats, then a letter from 1, C.
    let data =
        [[0x31, 0, 127, 127], [0x44, 10, 127, 127], [0x27, 19, 0x32, 0], [127, 34, 127, 127]];
    let events = data.map(|chord| meta(0x7F, &[&[0x43, 0x7B, 1][..], &chord].concat())).concat();
    let keyboard = [0, 0xF0, 8, 0x43, 0x7E, 2, 0x36, 8, 0x36, 127, 0xF7];
    assert_eq!(
        chords(&read(&one_track(&[&events, &keyboard]))),
        ["C", "F#m7", "Bb7/D", "N.C.", "Am"]
    );
}

#[test]
fn chords_among_the_lyrics_are_not_sung() {
    let song = read(&one_track(&[&syllables(5, &["%Am7", "A ", "%G/B", "kite"])]));
    assert_eq!(
        (&words(&song.sequence)[..], chords(&song)),
        ("A kite", vec!["Am7".into(), "G/B".into()])
    );

    let names = ["GbM7", "Fm7", "Eb/F", "F7(#11)", "Bb"];
    let song = read(&tracks(&[&[&syllables(5, &names)], &[&syllables(5, &["A ", "kite"])]]));
    assert_eq!(
        (&words(&song.sequence)[..], chords(&song)),
        ("A kite", names.map(String::from).into())
    );

    let scale = read(&one_track(&[&syllables(5, &["C ", "D ", "Eb ", "F "])]));
    assert_eq!(words(&scale.sequence), "C D Eb F ");
}

#[test]
fn a_title_comes_from_karaoke_tags_or_from_a_first_track_that_is_no_instrument() {
    let credits = |file: Vec<u8>| title_and_artist(&read(&file));
    let name = meta(3, b"Kite ");
    let tagged = one_track(&[&name, &syllables(1, &["@TRed Kite", "@TUs", "@TTyped in 1999"])]);
    assert_eq!(credits(tagged), [Some("Red Kite".into()), Some("Us".into())]);
    assert_eq!(credits(tracks(&[&[&name], &[C]])), [Some("Kite".into()), None]);
    assert_eq!(credits(tracks(&[&[&name, C], &[C]])), [None, None]);
    let english = meta(1, b"XFhd:1999/1/1:US:Pop:8Beat:1:f1:Writer:::Singer::");
    assert_eq!(
        credits(one_track(&[&name, &english])),
        [Some("Kite".into()), Some("Singer".into())]
    );
}
