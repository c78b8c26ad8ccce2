//! The list of parameters, and what those that shape the song and its sound do.

use std::fmt::Write;

use tactus_engine::{ChannelMessage, Message, Tick};
use tactus_host::Library;

use crate::material::{PPQ, drone, notes, preset, scale};
use crate::rig::{
    RATE, Rig, assert_within_a_frame, frame_of, instance, library_path, peak, state_of,
};

/// Automation lanes hold an id and a place in the range. A later release may only add lines.
#[test]
fn ids_ranges_and_defaults_are_those_of_the_first_release() {
    let mut instance = instance();
    let mut list = String::new();
    for parameter in instance.parameters().unwrap() {
        assert!(parameter.automatable, "{}", parameter.name);
        let (id, min, max) = (parameter.id, parameter.min, parameter.max);
        let steps = if max > 1.0 && max < 8.0 { max as u8 } else { 4 };
        let mut texts: Vec<String> = (0..=steps)
            .map(|step| instance.text_of(id, max * f64::from(step) / f64::from(steps)).unwrap())
            .collect();
        texts.dedup();
        let default = instance.text_of(id, parameter.default).unwrap();
        writeln!(list, "{id}\t{}\t{min}..{max}\t{default}\t{}", parameter.name, texts.join(" | "))
            .unwrap();
    }
    for line in include_str!("fixtures/parameters.tsv").lines().skip(1) {
        assert!(list.lines().any(|listed| listed == line), "{line}\nis not among\n{list}");
    }
}

#[test]
fn what_a_parameter_shows_can_be_typed_back_into_it() {
    let mut instance = instance();
    for parameter in instance.parameters().unwrap().iter().take(20) {
        for step in 0..=7 {
            let text =
                instance.text_of(parameter.id, parameter.max * f64::from(step) / 7.0).unwrap();
            instance.set(&parameter.name, &text).unwrap();
            assert_eq!(instance.text(&parameter.name).unwrap(), text);
        }
    }
}

#[test]
fn a_loop_repeats_its_count_and_then_the_song_goes_on() {
    let settings = [("Loop", "On"), ("Loop Start", "1"), ("Loop End", "3"), ("Loop Count", "2")];
    let played = Rig::new(preset([scale()]), &settings).run(9 * RATE / 2);
    assert_eq!(played.keys(0x90), [60, 61, 62, 61, 62, 61, 62, 63, 64]);
    assert_within_a_frame(&played.onsets(), (0..9).map(|beat| frame_of(beat.into(), 120.0)));
}

#[test]
fn a_loop_runs_to_the_songs_end_for_ever_until_it_is_switched_off() {
    let mut rig = Rig::new(preset([notes(0, 0..2)]), &[("Loop", "On")]);
    let off = rig.change("Loop", "Off");
    let played = rig.run_with(4 * RATE, &[(2 * RATE + 100, off)]);
    assert_eq!(played.keys(0x90), [60, 61, 60, 61, 60, 61]);
}

#[test]
fn a_mute_acts_on_its_frame_and_solo_beats_it() {
    let mut tracks = vec![notes(2, []); 33];
    (tracks[0], tracks[31], tracks[32]) = (drone(), notes(1, 0..4), notes(2, 0..4));
    let mut rig = Rig::new(preset(tracks), &[("Mute 32", "On")]);
    let changes = [(1001, rig.change("Mute 1", "On")), (RATE - 9, rig.change("Solo 32", "On"))];
    let played = rig.run_with(2 * RATE, &changes);
    assert_eq!(played.frames_of(&[0x80]), [1001]);
    assert_eq!((played.keys(0x91), played.keys(0x92)), (vec![62, 63], vec![60, 61]));
}

#[test]
fn transpose_leaves_the_drums_alone() {
    let played = Rig::new(preset([notes(0, [0]), notes(9, [0])]), &[("Transpose", "-5")]).run(512);
    assert_eq!((played.keys(0x90), played.keys(0x99)), (vec![55], vec![60]));
}

#[test]
fn gain_is_in_decibels_and_ends_in_silence() {
    let [full, lower, none] = ["0", "-20 dB", "-inf"]
        .map(|gain| Rig::new(preset([drone()]), &[("Gain", gain)]).run(4096).peak());
    assert!((lower / full - 0.1).abs() < 1e-5, "{lower} against {full}");
    assert_eq!(none, 0.0);
}

#[test]
fn polyphony_limits_the_voices() {
    let chord = || preset([0, 1, 2, 3].map(|channel| notes(channel, [0])));
    let [one, four] = ["1", "4"].map(|voices| {
        peak(&Rig::new(chord(), &[("Polyphony", voices)]).run(5000).audio[0][4000..])
    });
    assert!((four / one - 4.0).abs() < 0.01, "{four} against {one}");
}

#[test]
fn the_second_layout_has_a_dry_pair_for_each_channel_and_the_effects_on_the_first() {
    let mut wet = notes(15, [0]);
    for send in [91, 93] {
        wet.add(Tick(PPQ / 8), ChannelMessage::controller(15, send, 127));
    }
    for (effect, is_heard) in [("Gain", false), ("Reverb", true), ("Chorus", true)] {
        let mut instance = instance();
        instance.load_state(&state_of(preset([notes(2, [0]), wet.clone()]))).unwrap();
        instance.set(effect, if is_heard { "100%" } else { "0" }).unwrap();
        instance.select_layout(1).unwrap();
        let played = Rig::activate(instance).run(RATE / 4);
        let heard = (0..34).filter(|&channel| peak(&played.audio[channel]) > 0.0);
        let main = if is_heard { &[0, 1][..] } else { &[] };
        assert_eq!(Vec::from_iter(heard), [main, &[6, 7, 32, 33]].concat(), "{effect}");
    }
}

#[test]
fn the_second_plugin_in_the_file_begins_with_the_second_layout() {
    let library = Library::load(library_path()).unwrap();
    let channels = [0, 1]
        .map(|index| Rig::activate(library.instantiate_nth(index).unwrap()).processor().channels());
    assert_eq!(channels, [2, 34]);
}

#[test]
fn channels_whose_pairs_a_host_leaves_out_are_heard_on_the_main_pair() {
    let song = || preset([notes(0, [0]), notes(1, [1]), notes(15, [2])]);
    let stereo = Rig::new(song(), &[]).run(3 * RATE / 2).audio;
    for ports in [1, 2] {
        let mut instance = instance();
        instance.load_state(&state_of(song())).unwrap();
        instance.select_layout(1).unwrap();
        let mut rig = Rig::activate(instance);
        rig.processor().limit_ports(ports);
        let audio = rig.run(3 * RATE / 2).audio;
        // The first beat is channel 1's alone.
        let first_beat = [&audio[2 * ports - 2][..RATE / 2], &stereo[0][..RATE / 2]];
        assert!(first_beat[0] == first_beat[1] && audio[1][RATE / 2..] == stereo[1][RATE / 2..]);
    }
}

#[test]
fn the_limiter_holds_a_loud_song_within_full_scale_and_leaves_a_quiet_one_alone() {
    let play = |gain, limiter| {
        let chord = preset([0, 1, 2, 3].map(|channel| notes(channel, [0])));
        Rig::new(chord, &[("Gain", gain), ("Limiter", limiter)]).run(4096)
    };
    assert!(play("20", "Off").peak() > 2.0 && (0.9..=1.0).contains(&play("20", "On").peak()));
    assert!(play("-12", "On") == play("-12", "Off"));
}

#[test]
fn quality_changes_the_interpolation_even_of_a_note_that_sounds() {
    let play = |quality| Rig::new(preset([drone()]), &[("Quality", quality)]).run(RATE).audio;
    let (standard, best) = (play("Standard"), play("Best"));
    let mut rig = Rig::new(preset([drone()]), &[]);
    let change = rig.change("Quality", "Best");
    let changed = rig.run_with(RATE, &[(RATE / 4, change)]).audio;
    assert!(standard != best && changed[0][..RATE / 4] == standard[0][..RATE / 4]);
    let errors = changed[0].iter().zip(&best[0]).map(|(a, b)| a - b).collect::<Vec<_>>();
    assert!(peak(&errors[RATE / 2..]) < 1e-6 && peak(&best[0][RATE / 2..]) > 0.01);
}

#[test]
fn with_song_effects_off_a_song_sounds_as_if_it_set_none() {
    // GS: the reverb is a panning delay.
    const DELAY: &[u8] = &[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x01, 0x30, 0x07, 0x08, 0xF7];
    let play = |sysex: Option<&[u8]>, switch| {
        let mut track = notes(0, [1]);
        track.add(Tick(0), ChannelMessage::controller(0, 91, 127));
        sysex.into_iter().for_each(|sysex| track.add(Tick(0), Message::SysEx(sysex)));
        Rig::new(preset([track]), &[("Reverb", "100%"), ("Song Effects", switch)]).run(RATE).audio
    };
    let plain = play(None, "On");
    assert!(play(Some(DELAY), "On") != plain && play(Some(DELAY), "Off") == plain);
}
