//! The song's texts, and the files that it is saved in.

use tactus_engine::format::{self, EmbeddedBank, TextEncoding};
use tactus_engine::{Message, MetaKind, Tick};

use super::rig::{Rig, smf, track};
use crate::Command;

fn title(rig: &Rig) -> String {
    format::credits(&rig.model.sequence().unwrap()).title.unwrap()
}

#[test]
fn a_chosen_encoding_is_kept_and_can_be_chosen_again_after_a_reload() {
    let mut named = track(60);
    named.add(Tick(0), Message::Meta(MetaKind::TRACK_NAME, b"????"));
    let mut bytes = smf([named]);
    let at = bytes.windows(4).position(|four| four == b"????").unwrap();
    bytes[at..at + 4].copy_from_slice(b"\xC4\xF0\xF3\xE3");
    let rig = Rig::empty();
    rig.send(Command::OpenBytes { name: "friend.mid".into(), bytes, play: false });

    let [cyrillic, western] = ["windows-1251", "windows-1252"].map(TextEncoding::from_id);
    rig.send(Command::SetEncoding(cyrillic));
    let rig = rig.reloaded();
    let chosen = rig.model.snapshot().loaded.text.clone().unwrap().chosen;
    assert_eq!((title(&rig), chosen), ("Друг".to_owned(), cyrillic));
    rig.send(Command::SetEncoding(western));
    assert_eq!(title(&rig), "Äðóã");
}

#[test]
fn an_rmi_file_keeps_the_songs_bank_and_a_midi_file_says_that_it_does_not() {
    let (folder, rig) = (tempfile::tempdir().unwrap(), Rig::empty());
    let bank = tactus_material::sound_font("Own", &[("Own", 0, 0)], &[0; 200], 0..100);
    let song = format::read(&smf([track(60)])).unwrap().sequence;
    let bytes = format::write_rmi(&song, Some(&EmbeddedBank::new(bank.clone(), 3)));
    rig.send(Command::OpenBytes { name: "own.rmi".into(), bytes, play: false });
    let saved = |name: &str| {
        rig.send(Command::SaveSong(folder.path().join(name)));
        let bank = format::read_file(folder.path().join(name)).unwrap().bank;
        (
            rig.model.snapshot().loaded.notice.clone().unwrap(),
            bank.map(|bank| (bank.bytes.to_vec(), bank.bank_offset)),
        )
    };
    assert_eq!(saved("a.RMI"), ("Saved a.RMI".to_owned(), Some((bank, 3))));
    assert!(matches!(saved("a.mid"), (notice, None) if notice.contains("without its own bank")));
}

#[test]
fn one_track_is_saved_as_a_tone_sequence() {
    let (folder, rig) = (tempfile::tempdir().unwrap(), Rig::with([track(60), track(72)]));
    let path = folder.path().join("ring.jts");
    rig.send(Command::SaveTones { track: 1, path: path.clone() });
    assert!(rig.model.snapshot().loaded.notice.as_ref().unwrap().starts_with("Saved ring.jts"));
    rig.send(Command::Open(path));
    assert_eq!(rig.keys(), [72]);
}

#[test]
fn an_rmi_file_keeps_its_bank_and_its_picture_though_another_song_begins_before_it_is_saved() {
    let (folder, rig) = (tempfile::tempdir().unwrap(), Rig::empty());
    let bank = tactus_material::sound_font("Own", &[("Own", 0, 0)], &[0; 200], 0..100);
    let song = format::read(&smf([track(60)])).unwrap().sequence;
    let mut bytes = format::write_rmi(&song, Some(&EmbeddedBank::new(bank, 3)));
    // The chunk that names the encoding of the MIDI file's text becomes a picture.
    let chunk = bytes.windows(4).position(|id| id == b"MENC").unwrap();
    bytes[chunk..chunk + 4].copy_from_slice(b"IPIC");
    let paths = ["own.rmi", "next.mid"].map(|name| folder.path().join(name));
    std::fs::write(&paths[0], bytes).unwrap();
    std::fs::write(&paths[1], smf([track(61)])).unwrap();
    rig.send(Command::AddSongs(paths.to_vec()));

    let (go, wait) = std::sync::mpsc::channel::<()>();
    rig.model.queue(move |_, _| wait.recv().map_err(|error| error.to_string()));
    rig.model.send(Command::SaveSong(paths[0].clone())).unwrap();
    rig.model.send(Command::GoToSong(1)).unwrap();
    rig.model.inner.show_current_song(&mut crate::lock(&rig.model.inner.project));
    go.send(()).unwrap();
    rig.model.wait();
    let saved = std::fs::read(&paths[0]).unwrap();
    assert!([b"MENC", b"IPIC", b"sfbk"].iter().all(|id| saved.windows(4).any(|it| it == *id)));
    assert_eq!(format::read(&saved).unwrap().sequence, song);
}
