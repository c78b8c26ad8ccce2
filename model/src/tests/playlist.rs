//! Many songs in one instance.

use std::fs;
use std::path::{Path, PathBuf};

use tactus_engine::{ChannelMessage, Tick, Track};
use tactus_synth::Patch;
use tempfile::TempDir;

use super::rig::{Rig, smf, track};
use crate::{Command, Edit, LoopPoint, Modified, SongEnd};

/// A song of two tracks, whose first has this key.
fn write(folder: &Path, name: &str, key: u8) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, smf([track(key), track(36)])).unwrap();
    path
}

/// Songs a, b and c, with the keys 60, 61 and 62.
fn three() -> (Rig, TempDir) {
    let (folder, rig) = (tempfile::tempdir().unwrap(), Rig::empty());
    let songs = [("a.mid", 60), ("b.mid", 61), ("c.mid", 62)];
    rig.send(Command::AddSongs(songs.map(|(name, key)| write(folder.path(), name, key)).into()));
    (rig, folder)
}

fn names(rig: &Rig) -> Vec<String> {
    rig.model.wait();
    rig.model.snapshot().loaded.playlist.iter().map(|song| song.name.clone()).collect()
}

fn go_to(rig: &Rig, index: usize) {
    rig.send(Command::GoToSong(index));
}

fn set(rig: &Rig, name: &str, normalized: f32) {
    let index = rig.model.params().iter().position(|param| param.name() == name).unwrap();
    rig.send(Command::SetParameter { index, normalized, dragging: false });
}

/// Key, rate, loop, the second track's mute and the first one's instrument.
fn settings(rig: &Rig) -> (i32, f64, Option<f32>, bool, Option<Patch>) {
    let (params, tracks) = (rig.model.params(), rig.model.snapshot().tracks);
    let looped = params.loop_on.value().then(|| params.loop_start.value());
    (params.transpose.value(), params.rate_factor(), looped, tracks[1].mute, tracks[0].strip.patch)
}

#[test]
fn each_song_keeps_its_key_rate_loop_mutes_and_instruments_also_in_a_reopened_project() {
    let (mut rig, _folder) = three();
    let flute = Some(Patch { bank: 0, program: 73 });
    go_to(&rig, 1);
    set(&rig, "Transpose", 27.0 / 48.0);
    set(&rig, "Tempo Rate", 0.25);
    rig.send(Command::MoveLoopPoint { point: LoopPoint::Start, to: Tick(400), dragging: false });
    rig.send(Command::SetMute { track: 1, on: true });
    rig.send(Command::SetInstrument { track: 0, patch: flute });
    for round in 0..3 {
        for (index, expected) in
            [(2, (0, 1.0, None, false, None)), (1, (3, 0.5, Some(4.0), true, flute))]
        {
            go_to(&rig, index);
            // In the first round no block runs, as in a host that has suspended the plugin.
            (0..round).for_each(|_| rig.play());
            assert_eq!(
                (settings(&rig), rig.keys()[0]),
                (expected, 60 + index as u8),
                "round {round}"
            );
        }
        rig = rig.reopened();
        assert_eq!(
            (names(&rig), rig.song_name().unwrap()),
            (["a.mid", "b.mid", "c.mid"].map(String::from).into(), "b.mid".into())
        );
    }
}

#[test]
fn a_song_that_follows_by_itself_shows_its_name_and_settings_and_the_project_opens_at_the_first() {
    let (mut rig, _folder) = three();
    go_to(&rig, 1);
    set(&rig, "Transpose", 1.0);
    go_to(&rig, 0);
    let params = rig.model.params();
    rig.model.set(&params.song_end, SongEnd::Next);
    rig.model.set(&params.play, true);
    // The first song lasts eight seconds.
    (0..85).for_each(|_| rig.play());
    rig.model.wait();
    assert_eq!((rig.song_name().unwrap(), settings(&rig).0), ("b.mid".to_owned(), 24));
    assert_eq!(rig.processor.take_changed().unwrap().name(), "Transpose");
    let reopened = rig.reopened();
    assert_eq!((reopened.song_name().unwrap(), settings(&reopened).0), ("a.mid".to_owned(), 0));
}

#[test]
fn moving_and_removing_songs_keeps_the_song_parameter_on_the_current_one() {
    let (rig, _folder) = three();
    let current = || (rig.model.params().song.value(), rig.song_name().unwrap());
    rig.send(Command::MoveSong { from: 0, to: 2 });
    assert_eq!((names(&rig).concat(), current()), ("b.midc.mida.mid".into(), (3, "a.mid".into())));
    rig.send(Command::CloseSong);
    assert_eq!(current(), (2, "c.mid".into()));
    rig.send(Command::ClearPlaylist);
    assert_eq!((names(&rig).concat(), current()), ("c.mid".into(), (1, "c.mid".into())));
    rig.send(Command::RemoveSong(0));
    assert!(names(&rig).is_empty() && rig.model.sequence().is_none());
}

#[test]
fn an_edit_in_a_song_that_is_not_current_is_still_unsaved_work_and_can_be_undone_on_returning() {
    let (rig, _folder) = three();
    rig.send(Command::Edit(Edit::RemoveTrack(0)));
    go_to(&rig, 1);
    let reopened = rig.reopened();
    let states: Vec<_> =
        reopened.model.snapshot().loaded.playlist.iter().map(|song| song.modified).collect();
    assert!(
        states == [Modified::Yes, Modified::No, Modified::No] && reopened.model.would_lose_work()
    );
    go_to(&rig, 0);
    rig.send(Command::Undo);
    assert!(rig.keys() == [60, 36] && !rig.model.would_lose_work());
}

#[test]
fn a_folder_gives_its_songs_in_natural_order_and_a_bad_one_is_named_and_costs_no_other() {
    let (folder, rig) = (tempfile::tempdir().unwrap(), Rig::empty());
    for name in ["Song 10.mid", "song 2.MID", "Encores/1.kar", ".hidden.mid", "notes.txt"] {
        write(folder.path(), name, 60);
    }
    fs::write(folder.path().join("broken.mid"), "").unwrap();
    rig.send(Command::Open(folder.path().to_owned()));
    assert_eq!(names(&rig), ["song 2.MID", "Song 10.mid", "1.kar"]);
    assert_eq!(
        rig.model.snapshot().loaded.error.as_deref(),
        Some("Cannot open broken.mid: the file is empty")
    );
}

#[test]
fn an_m3u_is_read_as_players_write_it() {
    let folder = tempfile::tempdir().unwrap();
    let first = write(folder.path(), "set/Für Elise.mid", 60);
    write(folder.path(), "b.mid", 61);
    let url =
        format!("file:///{}", first.to_str().unwrap().replace(' ', "%20").replace('ü', "%C3%BC"));
    let utf16 = "\u{FEFF}set/Für Elise.mid\r\nb.mid".encode_utf16().flat_map(u16::to_le_bytes);
    let lists = [
        "\u{FEFF}#EXTM3U\n#EXTINF:8,Elise\nset/Für Elise.mid\n\n  b.mid  \n".as_bytes().to_vec(),
        b"set\\F\xFCr Elise.mid\r\nD:\\Music\\b.mid\r\n".to_vec(),
        format!("{url}\r\"b.mid\"").into_bytes(),
        utf16.collect(),
    ];
    for list in lists {
        let (rig, path) = (Rig::empty(), folder.path().join("list.m3u"));
        fs::write(&path, &list).unwrap();
        rig.send(Command::Open(path));
        assert_eq!(names(&rig), ["Für Elise.mid", "b.mid"], "{}", list.escape_ascii());
    }
}

#[test]
fn a_full_playlist_refuses_more_and_is_saved_whole_even_while_it_is_still_being_loaded() {
    let (folder, rig) = (tempfile::tempdir().unwrap(), Rig::empty());
    let mut long = Track::new();
    (0..1200).for_each(|tick| long.add(Tick(tick), ChannelMessage::controller(0, 1, 0)));
    let bytes = smf([long]);
    (1..=513)
        .for_each(|number| fs::write(folder.path().join(format!("{number}.mid")), &bytes).unwrap());
    rig.model.host().connect(None);
    rig.send(Command::Open(folder.path().to_owned()));
    let error = rig.model.snapshot().loaded.error.clone().unwrap();
    assert_eq!(error, "Cannot add 513.mid and those after it: a playlist holds 512 songs");
    go_to(&rig, 449);
    let state = rig.model.save_state();

    // The playlist's thread is kept busy, so that only the first songs are there.
    let (other, (release, busy)) = (Rig::empty(), std::sync::mpsc::channel::<()>());
    other.model.host().connect(None);
    other.model.queue_for_playlist(move |_, _| busy.recv().or(Ok(())));
    other.model.set(&other.model.params().song, 450);
    other.model.load_state(&state);
    assert!(
        other.model.snapshot().loaded.playlist.len() < 449
            && other.song_name().unwrap() == "450.mid"
    );
    assert!(other.model.save_state() == state);
    drop(release);
    assert!(names(&other) == names(&rig) && other.model.save_state() == state);
}

#[test]
fn a_damaged_song_leaves_its_place_empty_and_is_told_of() {
    let mut state = three().0.model.save_state();
    state.get_mut("other_song_0.song").unwrap().insert(0, 'A');
    let rig = Rig::loading(&state);
    assert_eq!(names(&rig), ["a.mid", "Untitled", "c.mid"]);
    assert!(
        rig.model.snapshot().loaded.error.as_ref().unwrap().starts_with("Song 2 of the playlist")
    );
}

#[test]
fn a_key_played_in_the_editor_lights_on_its_track() {
    let mut rig = Rig::with([track(60), track(36)]);
    rig.send(Command::WatchKeys(Some(1)));
    let keys = [100, 0].map(|velocity| {
        rig.send(Command::PlayKey { track: 1, channel: 0, key: 70, velocity });
        rig.play();
        rig.model.snapshot().keys
    });
    assert_eq!(keys, [1 << 70, 0]);
}

#[test]
#[ignore = "a benchmark on the OpenMSX songs: run it with --release --ignored --nocapture"]
fn times_of_500_songs() {
    let songs = fs::read_dir("/usr/share/games/openttd/baseset/openmsx").unwrap();
    let songs = songs.map(|entry| entry.unwrap().path());
    let songs: Vec<_> =
        songs.filter(|path| path.extension().is_some_and(|its| its == "mid")).collect();
    let [first, second] = [Rig::empty(), Rig::empty()];
    [&first, &second].iter().for_each(|rig| rig.model.host().connect(None));
    // A model keeps its bank, so this leaves the bank's loading out of the times.
    second.model.load_state(&first.model.save_state());
    let mut began = std::time::Instant::now();
    let mut lap = |what: &str| {
        println!(
            "{what}: {:.0?}",
            std::mem::replace(&mut began, std::time::Instant::now()).elapsed()
        )
    };
    first.send(Command::AddSongs(songs.iter().cycle().take(500).cloned().collect()));
    lap("adding, in the background");
    let state = first.model.save_state();
    lap(&format!("saving {} MB", state.values().map(String::len).sum::<usize>() >> 20));
    second.model.load_state(&state);
    lap("opening, while the host waits");
    assert_eq!(names(&second).len(), 500);
    lap("the rest, in the background");
}
