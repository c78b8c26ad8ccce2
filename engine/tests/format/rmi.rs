//! `.rmi` files, read and written.

use encoding_rs::SHIFT_JIS;
use tactus_engine::format::{self, EmbeddedBank, Format};
use tactus_engine::synth::riff::Chunk;

use crate::files::*;

fn rmi(smf: &[u8], rest: &[&[u8]]) -> Vec<u8> {
    riff_chunk(b"RIFF", &[b"RMID", &riff_chunk(b"data", &[smf]), &rest.concat()])
}

fn info(id: &[u8; 4], data: &[u8]) -> Vec<u8> {
    riff_chunk(b"LIST", &[b"INFO", &riff_chunk(id, &[data])])
}

#[test]
fn an_rmi_plays_the_midi_file_in_it() {
    for name in [&b"odd"[..], b"even"] {
        let song = read(&rmi(&one_track(&[&meta(3, name), C, D]), &[]));
        assert_eq!((song.format, &song.bank), (Format::Rmid, &None));
        assert_eq!(notes(&song.sequence), C_AND_D);
        assert_warns(&song, &[]);
    }
}

#[test]
fn an_rmi_with_wrong_lengths_plays_whole() {
    for field in [4, 16] {
        for length in [0, 30, 255] {
            let mut file = rmi(&one_track(&[C, D]), &[]);
            file[field] = length;
            assert_eq!(notes(&read(&file).sequence), C_AND_D, "{field} {length}");
        }
    }
}

#[test]
fn offsets_in_an_rmi_count_from_the_start_of_the_file() {
    let song = read(&rmi(&one_track(&[&[0, 0xF8], C]), &[]));
    assert_eq!(song.warnings[0].offset(), Some(20 + FIRST_EVENT + 1));
}

#[test]
fn an_rmi_gives_its_bank_and_where_to_put_it() {
    let soundfont = riff_chunk(b"RIFF", &[b"sfbk", b"contents"]);
    let dls = riff_chunk(b"RIFF", &[b"DLS ", b"contents"]);
    for (info, bytes, offset) in
        [(vec![], &soundfont, 1), (vec![], &dls, 0), (info(b"DBNK", &[5, 0]), &soundfont, 5)]
    {
        let song = read(&rmi(&one_track(&[C, D]), &[&info, bytes]));
        assert_warns(&song, &[]);
        let bank = song.bank.unwrap();
        assert_eq!((&bank.bytes[..], bank.bank_offset), (&bytes[..], offset));
    }
}

#[test]
fn an_rmi_may_declare_the_encoding_of_its_text() {
    let file = rmi(&one_track(&[&meta(3, b"caf\xE9")]), &[&info(b"MENC", b"windows-1251\0")]);
    assert_eq!(read(&file).sequence.tracks()[0].name().unwrap(), "cafй");
}

#[test]
fn a_dls_bank_moves_up_if_the_song_asks_for_its_instruments_one_bank_higher() {
    let offset = |instruments: &[[u8; 3]], asked: &[[u8; 3]]| {
        let select =
            |&[high, low, program]: &[u8; 3]| [0, 0xB0, 0, high, 0, 32, low, 0, 0xC0, program];
        let song = one_track(&[&asked.iter().flat_map(select).collect::<Vec<_>>(), C]);
        read(&rmi(&song, &[&dls(instruments)])).bank.unwrap().bank_offset
    };
    assert_eq!(offset(&[[0, 0, 0], [0, 0, 1]], &[[1, 0, 0], [0, 0, 1]]), 1);
    assert_eq!(offset(&[[0, 0, 0]], &[[0, 0, 0]]), 0);
    assert_eq!(offset(&[[1, 0, 5]], &[[1, 0, 5]]), 0);
    assert_eq!(offset(&[[0, 1, 5]], &[[0, 1, 5]]), 0);
    assert_eq!(offset(&[[121, 0, 5]], &[[121, 0, 5]]), 0);
    // A variation of General MIDI that the song's bank has nothing to do with.
    assert_eq!(offset(&[[0, 0, 0]], &[[0, 0, 0], [8, 0, 0], [1, 0, 80]]), 0);
}

#[test]
fn the_title_and_the_artist_come_from_the_info_list_in_its_own_encoding() {
    let smf = one_track(&[&meta(3, b"Fl\xFBte"), C]);
    let list = |chunks: &[(&[u8; 4], &[u8])]| {
        let chunks: Vec<_> = chunks.iter().map(|(id, data)| riff_chunk(id, &[data])).collect();
        riff_chunk(b"LIST", &[b"INFO", &chunks.concat()])
    };
    let title = SHIFT_JIS.encode("本 {2}\0").0;
    let song = read(&rmi(
        &smf,
        &[&list(&[(b"INAM", &title), (b"IENC", b"shift-jis"), (b"IART", b"Us\0")])],
    ));
    assert_eq!(title_and_artist(&song), [Some("本 {2}".into()), Some("Us".into())]);
    assert_eq!(song.sequence.tracks()[0].name().unwrap(), "Flûte");

    let song = read(&rmi(&smf, &[&riff_chunk(b"DISP", &[b"\x01\0\0\0Caf\xE9\0"])]));
    assert_eq!(title_and_artist(&song), [Some("Café".into()), None]);
}

#[test]
fn a_title_in_an_old_encoding_is_told_from_a_track_name_of_its_length() {
    let [name, title] =
        ["Первый голос", "Зимний вечер"].map(|it| encoding_rs::WINDOWS_1251.encode(it).0);
    let info = riff_chunk(b"LIST", &[b"INFO", &riff_chunk(b"INAM", &[&title, b"\0"])]);
    let song = read(&rmi(&one_track(&[&meta(3, &name), C]), &[&info]));
    assert_eq!(title_and_artist(&song)[0].as_deref(), Some("Зимний вечер"));
}

#[test]
fn a_pad_byte_that_is_counted_into_the_data_is_no_junk() {
    let smf = one_track(&[&meta(3, b"odd"), C, D]);
    assert_warns(&read(&rmi(&[&smf[..], &[1]].concat(), &[&dls(&[])])), &[]);
}

#[test]
fn a_written_rmi_has_the_chunks_of_the_specification_in_their_order() {
    let song = read(&one_track(&[&meta(3, b"Odd"), C, D]));
    let bank = EmbeddedBank::new(riff_chunk(b"RIFF", &[b"sfbk", b"contents"]), 5);
    let info = [
        riff_chunk(b"INAM", &[b"Odd\0"]),
        riff_chunk(b"IENC", &[b"utf-8\0"]),
        riff_chunk(b"MENC", &[b"utf-8\0"]),
        riff_chunk(b"DBNK", &[&[5, 0]]),
    ];
    let info = riff_chunk(b"LIST", &[b"INFO", &info.concat()]);
    let written = format::write_rmi(&song.sequence, Some(&bank));
    assert_eq!(written, rmi(&format::write_smf(&song.sequence), &[&info, &bank.bytes]));
    let again = read(&written);
    assert_eq!((again.sequence, again.bank), (song.sequence, Some(bank)));
}

#[test]
fn an_rmi_keeps_its_album_its_picture_and_the_offset_that_was_found() {
    let picture = b"\x89PNG\0\xFF\xE9";
    let chunks = [(b"IALB", &b"Caf\xE9\0"[..]), (b"IPIC", picture), (b"INAM", b"Title\0")];
    let chunks = chunks.map(|(id, data)| riff_chunk(id, &[data])).concat();
    let smf = one_track(&[&[0, 0xB0, 0, 1, 0, 0xC0, 3], C]);
    let song = read(&rmi(&smf, &[&riff_chunk(b"LIST", &[b"INFO", &chunks]), &dls(&[[0, 0, 3]])]));

    let written = song.to_rmi();
    let info = Chunk::root(&written).unwrap().list(b"INFO").unwrap();
    let found = [b"IALB", b"IPIC", b"INAM", b"DBNK"].map(|id| info.child(id).unwrap().data);
    assert_eq!(found, ["Café\0".as_bytes(), picture, b"Title\0", &[1, 0]]);
    assert_eq!(read(&written).to_rmi(), written);
}
