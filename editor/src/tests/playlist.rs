//! The playlist: filling it, moving through it, and changing it.

use egui::{Event, Key, Modifiers, Role, vec2};
use egui_kittest::kittest::{Queryable, by};
use tactus_engine::{ChangePoint, SongEnd};
use tactus_model::MidiControl;

use super::rig::{Rig, part, smf};
use crate::SMALLEST_SIZE;
use crate::app::Keyboard;

/// With a folder of songs of these names dropped on it.
fn with_songs(mut rig: Rig, names: &[&str]) -> Rig {
    for name in names {
        rig.file(&format!("set/{name}.mid"), &smf([part(0)]));
    }
    rig.drop_files(&[&rig.folder.path().join("set")]);
    rig.settle();
    rig
}

fn order(rig: &Rig) -> String {
    let loaded = rig.model.snapshot().loaded;
    loaded.playlist.iter().map(|song| song.name.trim_end_matches(".mid")).collect()
}

#[test]
fn it_appears_with_a_second_song_whether_dropped_pasted_listed_or_browsed() {
    let mut rig = Rig::empty();
    let [a, b, c, _, _, _, _] = ["a", "b", "c", "d", "more/e", "more/f", "more/g"]
        .map(|name| rig.file(&format!("{name}.mid"), &smf([part(0)])));
    rig.drop_files(&[&a]);
    assert!(!rig.shows("Playlist") && !rig.shows("Next song"));
    rig.ui.event(Event::Paste(format!("{}\n{}", b.display(), c.display())));
    rig.settle();
    rig.drop_files(&[&rig.file("list.m3u", b"#EXTM3U\nd.mid\n")]);
    assert!(rig.shows("4. d.mid") && rig.shows("4 songs  ·  1:04"));

    rig.click("Add songs");
    rig.double_click("more");
    rig.tap(Key::ArrowDown);
    rig.press(Modifiers::SHIFT, Key::ArrowDown);
    rig.click("Add");
    assert_eq!(order(&rig), "abcdef");
    rig.click("Add songs");
    rig.click("more");
    rig.click("Add");
    rig.drop_files(&[&a]);
    assert_eq!((order(&rig).as_str(), rig.song_name().as_str()), ("abcdefefga", "a.mid"));
}

#[test]
fn a_dropped_folder_is_auditioned_with_one_key_a_song_which_the_host_does_not_get() {
    let mut rig = with_songs(Rig::empty(), &["a", "b", "c"]);
    rig.model.set(&rig.params().sync, tactus_model::Sync::Internal);
    rig.model.set(&rig.params().play, true);
    rig.settle();
    for (key, song) in
        [(Key::ArrowDown, "b.mid"), (Key::PageDown, "c.mid"), (Key::ArrowUp, "b.mid")]
    {
        assert_eq!(rig.app().keyboard(&rig.ui.ctx), Keyboard::Shortcuts);
        rig.tap(key);
        assert!(rig.song_name() == song && rig.shows("Playing"), "{song}");
    }
    rig.tap(Key::Escape);
    assert_eq!(rig.app().keyboard(&rig.ui.ctx), Keyboard::Unused);
}

#[test]
fn a_playlist_at_rest_asks_for_no_frames() {
    let rig = with_songs(Rig::empty(), &["a", "b"]);
    assert!(rig.shows("2. b.mid") && !rig.ui.ctx.has_requested_repaint() && !rig.app().poll());
}

#[test]
fn songs_are_moved_and_removed_by_pointer_and_by_keys_while_another_stays_present() {
    let mut rig = with_songs(Rig::empty(), &["a", "b", "c", "d"]);
    rig.click("2. b.mid");
    rig.drag(rig.rect("4. d.mid").center(), rig.rect("1. a.mid").center() - vec2(0.0, 12.0));
    assert_eq!(order(&rig), "dabc");
    rig.ui.hover_at(rig.rect("2. a.mid").center());
    rig.settle();
    rig.click("Remove a.mid");
    assert_eq!(order(&rig), "dbc");

    rig.click("2. b.mid");
    rig.press(Modifiers::SHIFT, Key::ArrowDown);
    rig.press(Modifiers::ALT, Key::ArrowUp);
    assert_eq!(order(&rig), "dcb");
    rig.tap(Key::Delete);
    assert_eq!((order(&rig).as_str(), rig.song_name().as_str()), ("db", "b.mid"));
}

#[test]
fn a_song_that_waits_for_the_bar_is_shown_until_it_lands() {
    let mut rig = with_songs(Rig::empty(), &["a", "b"]);
    rig.use_internal_clock();
    rig.click("Playlist options");
    for choice in ["Next Bar", "Repeat List", "Keys"] {
        rig.click(choice);
    }
    rig.type_into("Control channel", "3");
    let (controls, params) = (rig.model.sequencer().status().controls, rig.params());
    assert_eq!(
        (controls.change_point, controls.song_end),
        (ChangePoint::NextBar, SongEnd::RepeatList)
    );
    assert!(
        params.section_control.value() == MidiControl::Keys && params.control_channel.value() == 3
    );

    rig.tap(Key::Escape);
    rig.click("Play");
    rig.click("Next song");
    assert!(rig.shows("Next: b.mid") && rig.shows("2. b.mid, next") && rig.song_name() == "a.mid");
    // A bar at 120 BPM.
    rig.play_for(2.0);
    assert!(!rig.shows("Next:") && rig.song_name() == "b.mid");
}

#[test]
fn an_edited_song_is_left_unasked_but_not_removed_so() {
    let mut rig = with_songs(Rig::empty(), &["a", "b", "c"]);
    rig.click("Add track");
    rig.click("Next song");
    assert_eq!(rig.song_name(), "b.mid");
    rig.click("Playlist options");
    rig.click("Remove all but the present song");
    assert!(rig.shows("unsaved changes in a.mid") && !rig.is_enabled("Save…"));
    rig.click("Cancel");

    rig.ui.hover_at(rig.rect("1. a.mid").center());
    rig.settle();
    rig.click("Remove a.mid");
    assert_eq!(order(&rig), "abc");
    rig.click("Discard");
    rig.click("Playlist options");
    rig.click("Remove all but the present song");
    assert!(order(&rig) == "b" && !rig.shows("Playlist"));
}

#[test]
fn five_hundred_songs_are_no_more_to_draw_than_ten() {
    let drawn = |count: usize| {
        let names: Vec<_> = (0..count).map(|song| format!("{song:03}")).collect();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let mut rig = with_songs(Rig::sized(SMALLEST_SIZE), &names);
        let rows = rig.ui.query_all(by().role(Role::ListBoxOption)).count();
        let shapes = rig.ui.output().shapes.len();
        rig.tap(Key::End);
        assert!(rig.shows(&format!("{count}. {}.mid", names[count - 1])), "the end is scrolled to");
        (rows, shapes)
    };
    assert_eq!(drawn(512), drawn(10));
}

#[test]
fn a_song_that_begins_while_another_is_being_saved_is_not_written_over_it() {
    let mut rig = with_songs(Rig::empty(), &["a", "b"]);
    rig.click("Song");
    rig.click("Save as MIDI…");
    rig.click("Original");
    rig.model.send(tactus_model::Command::StepSong(1)).unwrap();
    rig.play_for(0.1);
    rig.settle();
    assert!(
        rig.song_name() == "b.mid" && rig.shows("nothing was saved") && !rig.shows("File name")
    );
}
