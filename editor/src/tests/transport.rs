//! Transport, tempo, loops, settings, and what the host hears of them.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable, by};
use tactus_engine::{FrameRate, LoopCount, Message, MetaKind, RecordMode, SyncOutput, Tick};
use tactus_synth::SynthKind;

use super::rig::{BAR, QUARTER, Rig, part};
use crate::app::Keyboard;
use crate::{SMALLEST_SIZE, files};

#[test]
fn under_host_sync_the_play_button_rests_and_the_window_says_why() {
    let mut rig = Rig::with([part(0)]);
    assert!(!rig.is_enabled("Play") && rig.shows("Press play in the host"));
    rig.type_into("Rate", "200");
    assert!(rig.shows("Host 97.0") && rig.value("BPM") == "194.0");
    rig.click_at(rig.on_ruler(3.0), 1);
    assert!(rig.shows("Set Sync to Internal") && rig.shows("Position 1.1"));
}

#[test]
fn on_the_internal_clock_it_plays_pauses_seeks_and_rewinds() {
    let mut rig = Rig::with([part(0)]);
    rig.use_internal_clock();
    rig.click_at(rig.on_ruler(4.6), 1);
    // 4.6 bars of two seconds.
    assert!(rig.shows("Position 5.3, 0:09."));
    rig.click("Play");
    assert!(rig.model.sequencer().is_running() && rig.shows("Playing") && rig.shows("Voices 1"));
    rig.click("Play");
    assert!(!rig.model.sequencer().is_running());
    rig.click("Rewind");
    assert!(rig.shows("Position 1.1, 0:00.0"));
    assert_eq!(rig.gestures.take(), ["Play", "Play"]);
}

#[test]
fn play_at_the_end_of_the_song_starts_it_again() {
    let mut rig = Rig::with([part(0)]);
    rig.use_internal_clock();
    rig.click("Play");
    rig.click_at(rig.on_ruler(8.1), 1);
    assert!(rig.shows("Stopped"));
    rig.click("Play");
    assert!(rig.shows("Playing") && rig.shows("Position 1.1"));
}

#[test]
fn a_set_tempo_times_the_rate_is_the_bpm_and_a_double_click_resets_each() {
    let mut rig = Rig::with([part(0)]);
    rig.use_internal_clock();
    rig.type_into("File tempo", "90 bpm");
    rig.type_into("Rate", "150%");
    assert_eq!(rig.value("BPM"), "135.0");
    rig.double_click("File tempo");
    assert_eq!(rig.value("BPM"), "180.0");
    rig.double_click("Rate");
    assert_eq!(rig.value("BPM"), "120.0");
    assert_eq!(rig.gestures.take(), ["Tempo Rate", "Tempo Rate"]);
}

#[test]
fn a_drag_is_one_gesture_even_if_the_window_closes_in_it() {
    let mut rig = Rig::empty();
    let rate = rig.rect("Rate").center();
    rig.drag(rate, rate + vec2(200.0, 0.0));
    assert_eq!(rig.value("Rate"), "200.0%");
    assert_eq!(rig.gestures.take(), ["Tempo Rate"]);

    rig.hold(rate, rate - vec2(80.0, 0.0));
    *rig.ui.state_mut() = None;
    assert_eq!(rig.gestures.take(), ["Tempo Rate"]);
}

#[test]
fn typing_has_the_keyboard_and_nonsense_or_escape_changes_nothing() {
    let mut rig = Rig::empty();
    let keyboard = |rig: &Rig| rig.app().keyboard(&rig.ui.ctx);
    assert_eq!(keyboard(&rig), Keyboard::Unused);
    rig.click("Transpose");
    assert_eq!(keyboard(&rig), Keyboard::Typing);
    rig.enter("up a bit");
    assert!(rig.shows("not a value"));
    rig.click("Transpose");
    rig.ui.event(egui::Event::Text("7".into()));
    rig.press(Modifiers::NONE, Key::Escape);
    assert_eq!((keyboard(&rig), rig.gestures.take().len()), (Keyboard::Unused, 0));
}

fn loop_of(rig: &Rig) -> (u64, Option<u64>, LoopCount) {
    let controls = rig.model.sequencer().status().controls;
    (controls.loop_start.0, controls.loop_end.map(|end| end.0), controls.loop_count)
}

#[test]
fn a_loop_is_dragged_out_on_bars_and_its_edge_moved_on_beats() {
    let mut rig = Rig::with([part(0)]);
    rig.drag(rig.on_ruler(5.2), rig.on_ruler(1.8));
    assert_eq!(loop_of(&rig), (2 * BAR, Some(5 * BAR), LoopCount::Forever));
    assert_eq!(rig.gestures.take(), ["Loop", "Loop End", "Loop Start"]);

    rig.click("Beats");
    rig.drag(rig.on_ruler(5.0), rig.on_ruler(6.3));
    rig.type_into("Loop count", "3");
    assert_eq!(loop_of(&rig), (2 * BAR, Some(6 * BAR + QUARTER), LoopCount::Times(3)));
    assert_eq!([rig.value("Loop start"), rig.value("Loop end")], ["3.1", "7.2"]);

    rig.type_into("Loop start", "8");
    assert!(rig.shows("must start before it ends"));
    rig.type_into("Loop start", "2.4");
    rig.double_click("Loop end");
    assert_eq!(loop_of(&rig), (BAR + 3 * QUARTER, None, LoopCount::Times(3)));
}

#[test]
fn the_loop_of_a_file_is_offered_but_off() {
    let mut track = part(0);
    track.add(Tick(BAR + 7), Message::Meta(MetaKind::MARKER, b"loopStart"));
    track.add(Tick(3 * BAR), Message::Meta(MetaKind::MARKER, b"loopEnd"));
    let mut rig = Rig::with([track]);
    assert_eq!(loop_of(&rig), (BAR + 7, Some(3 * BAR), LoopCount::OFF));
    rig.drag(rig.on_ruler(5.0), rig.on_ruler(7.0));
    rig.click("File's loop");
    assert_eq!(loop_of(&rig), (BAR + 7, Some(3 * BAR), LoopCount::Forever));
}

#[test]
fn zooming_in_halves_what_the_ruler_spans() {
    let mut rig = Rig::with([part(0)]);
    rig.use_internal_clock();
    rig.click("Zoom in");
    rig.click_at(rig.on_ruler(4.2), 1);
    assert!(rig.shows("Position 3.1"));
    rig.click("Show the whole song");
    rig.click_at(rig.on_ruler(4.2), 1);
    assert!(rig.shows("Position 5.1"));
}

#[test]
fn every_setting_reaches_the_player() {
    let mut rig = Rig::empty();
    rig.click("Settings");
    for control in [
        "Chase notes",
        "Overdub",
        "Built-in sound",
        "rustysynth",
        "Send the song",
        "MTC",
        "30",
        "MTC in real time",
        "Rate memory",
        "Song effects",
        "Limiter",
        "Best",
    ] {
        rig.click(control);
    }
    for (control, value) in
        [("Start offset", "-2.5"), ("Reverb", "50"), ("Chorus", "0"), ("Polyphony", "64")]
    {
        rig.type_into(control, value);
    }
    let controls = rig.model.sequencer().status().controls;
    assert!(!controls.chase_notes && !controls.sound && rig.params().midi_out.value());
    assert_eq!((controls.record_mode, controls.start_offset), (RecordMode::Overdub, -2.5));
    assert!(controls.time_code_real_time && !controls.rate_memory);
    let first = tactus_model::Params::default();
    assert!(controls.limiter != first.limiter.value() && !controls.song_effects);
    assert_eq!(controls.quality, tactus_synth::Quality::Best);
    assert_eq!(controls.sync_output, SyncOutput::TimeCode(FrameRate::Fps30));
    assert_eq!(
        (controls.synth.reverb, controls.synth.chorus, controls.synth.polyphony),
        (0.5, 0.0, 64)
    );
    assert_eq!(rig.model.snapshot().loaded.synth, SynthKind::Rustysynth);
}

#[test]
fn the_rate_memory_shows_once_the_rate_has_moved_and_goes_when_cleared() {
    let mut rig = Rig::with([part(0)]);
    assert!(!rig.shows("Rate memory"));
    rig.audio.transport.playing = true;
    for block in 0..100 {
        rig.model.set(&rig.params().rate, if block < 50 { 0.0 } else { 1.0 });
        rig.audio.process();
        // A block is a hundredth of a second, at 97 BPM.
        rig.audio.transport.beats = Some(f64::from(block + 1) * 97.0 / 6000.0);
    }
    rig.audio.transport.playing = false;
    rig.settle();
    assert!(rig.shows("Rate memory, 100 to 200%"));
    assert!(!rig.app().poll(), "a memory at rest leaves the window idle");
    rig.click("Clear rate memory");
    assert!(!rig.shows("Rate memory") && rig.model.sequencer().rate_path().is_empty());
}

#[test]
fn the_longest_settings_fit_the_smallest_window() {
    let mut rig = Rig::sized(SMALLEST_SIZE);
    rig.click("Settings");
    rig.click("MTC");
    let window = rig.ui.ctx.content_rect();
    assert!(
        ["Chase notes", "MTC in real time", "Polyphony"]
            .iter()
            .all(|row| window.contains_rect(rig.rect(row)))
    );
}

#[test]
fn an_idle_editor_asks_for_no_frames_until_a_parameter_moves() {
    let mut rig = Rig::with([part(0)]);
    rig.settle();
    assert!(!rig.ui.ctx.has_requested_repaint() && !rig.app().poll());

    rig.model.set(&rig.params().mute[0], true);
    assert!(rig.app().poll());
}

#[test]
fn at_the_smallest_size_no_control_overlaps_another_or_the_edge() {
    let mut rig = Rig::sized(SMALLEST_SIZE);
    let song = rig.file("Example.mid", files::EXAMPLE);
    // With a playlist's buttons, but not its panel, which lies over the tracks.
    rig.drop_files(&[&song, &song]);
    rig.click("Playlist");
    let (window, tracks) = (rig.ui.ctx.content_rect(), rig.rect("Notes").y_range());
    let controls: Vec<_> = rig
        .ui
        .query_all(by().predicate(|node| egui::accessibility::is_input(node.role())))
        .map(|node| (node.accesskit_node().label().unwrap(), node.rect()))
        .filter(|(_, rect)| !tracks.intersects(rect.y_range().shrink(1.0)))
        .collect();
    assert!(controls.len() > 25);
    for (index, (name, rect)) in controls.iter().enumerate() {
        assert!(window.contains_rect(*rect), "{name}");
        for (other, other_rect) in &controls[..index] {
            assert!(!rect.shrink(0.5).intersects(*other_rect), "{name} and {other}");
        }
    }
}

#[test]
fn a_field_that_is_left_untouched_does_not_bring_back_the_value_that_it_opened_with() {
    let mut rig = Rig::with([part(0)]);
    rig.click("Transpose");
    rig.model.set(&rig.params().transpose, 5);
    rig.tap(Key::Enter);
    assert_eq!(rig.params().transpose.value(), 5);
}

#[test]
fn a_drag_over_the_ruler_with_the_middle_button_sets_no_loop() {
    let mut rig = Rig::with([part(0)]);
    let (from, to) = (rig.on_ruler(1.0), rig.on_ruler(3.0));
    rig.ui.hover_at(from);
    for (pos, pressed) in [(from, true), (to, false)] {
        let (button, modifiers) = (egui::PointerButton::Middle, egui::Modifiers::NONE);
        rig.ui.event(egui::Event::PointerButton { pos, button, pressed, modifiers });
        rig.ui.hover_at(to);
        rig.settle();
    }
    assert!(!rig.params().loop_on.value());
}
