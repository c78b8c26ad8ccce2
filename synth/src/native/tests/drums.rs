//! Drum parts: what a note-off does, the settings of single keys, and XG's kits.

use super::*;
use crate::bank::Generator::*;

const KIT: Patch = Patch { bank: Patch::DRUM_BANK, program: 0 };

/// Channel 1 plays a kit with this drum, at its own pitch, on every key.
fn kit(zone: Zone, points: Vec<i16>) -> Rig {
    let zone = zone.set(ScaleTuning, 0);
    let mut rig = Rig::on(bank(&[(KIT, zone, points)]), None, RATE);
    rig.select([120, 0, 0]);
    rig
}

/// A second of sine that does not loop.
fn one_shot() -> Rig {
    kit(Zone::instrument(), sine().repeat(48))
}

fn rings_on(rig: &mut Rig, key: u8) -> bool {
    rig.control(7, 127).on_key(key).off_key(key).level() > -20.0
}

#[test]
fn a_drum_that_ends_by_itself_takes_no_notice_of_its_note_off() {
    assert!(rings_on(&mut one_shot(), 72));
    let mut fading = kit(looped().set(VolEnvDecay, 1200).set(VolEnvSustain, 1000), sine());
    assert!(rings_on(&mut fading, 72));
    fading.frames(2 * RATE);
    assert_eq!(fading.0.voices(), 0);
}

#[test]
fn a_drum_that_would_not_end_obeys_its_note_off_whatever_the_song_says() {
    let deaf = gs([0x41, 0x17, 72], &[0]);
    assert!(!rings_on(kit(looped(), sine()).send(&deaf), 72));
    assert!(!rings_on(&mut kit(Zone::instrument(), sine().repeat(48 * 13)), 72));
}

#[test]
fn rolls_and_sound_effects_obey_their_note_off_and_a_song_can_choose() {
    assert!(!rings_on(one_shot().select([120, 0, 48]), 88));
    assert!(!rings_on(one_shot().select([120, 0, 56]), 60));
    for key in [29, 71, 72, 74] {
        assert!(!rings_on(one_shot().send(XG_ON).select([127, 0, 0]), key), "{key}");
    }
    assert!(rings_on(one_shot().send(XG_ON).select([127, 0, 0]), 73));
    assert!(!rings_on(one_shot().send(&gs([0x41, 0x17, 49], &[1])), 49));
    assert!(rings_on(one_shot().select([120, 0, 56]).send(&xg([0x31, 60, 9], &[0])), 60));
}

#[test]
fn all_notes_off_ends_a_drum_that_rings_on() {
    assert!(one_shot().on_key(49).control(123, 0).level() < -90.0);
}

#[test]
fn pitch_and_level_reach_one_key_by_nrpn_and_by_each_standards_sysex() {
    let half = 2.0 * decibels(64.0 / 127.0);
    let mut rigs = [(); 3].map(|()| kit(looped(), sine()));
    rigs[0].nrpn(0x18, 60, 67).nrpn(0x19, 60, 84).nrpn(0x1A, 60, 64);
    rigs[1].send(&xg([0x31, 60, 0], &[67, 84, 64]));
    rigs[2].send(&gs([0x41, 0x11, 60], &[63])).nrpn(0x19, 60, 84);
    rigs[2].send(&[0xF0, 0x7F, 0x7F, 0x0A, 1, 0, 60, 7, 32, 0xF7]);
    for mut rig in rigs {
        assert_near(rig.on_key(60).cents(), 320.0, 0.05);
        assert_near(rig.level(), half, 0.3);
        assert_near(rig.off_key(60).on_key(61).cents(), 0.0, 0.05);
    }
}

#[test]
fn a_drum_set_up_reaches_only_its_own_parts_until_it_is_reset() {
    let mut rig = kit(looped(), sine());
    let octave_up = xg([0x30, 60, 0], &[76]);
    assert_near(rig.send(&octave_up).on_key(60).cents(), 0.0, 0.05);
    assert_near(rig.send(&xg([8, 0, 7], &[2])).send(&octave_up).cents(), 1200.0, 0.05);
    assert_near(rig.send(&xg([0, 0, 0x7D], &[0])).cents(), 0.0, 0.05);
}

#[test]
fn choosing_a_kit_undoes_its_set_up_but_not_for_a_drum_that_rings() {
    for program in [vec![0xC0, 0], xg([8, 0, 3], &[0])] {
        let mut rig = kit(looped(), sine());
        rig.nrpn(0x18, 60, 76).send(&xg([0x31, 61, 0], &[71]));
        assert_near(rig.on_key(60).send(&program).control(7, 127).cents(), 1200.0, 0.05);
        assert_near(rig.off_key(60).on_key(61).cents(), 0.0, 0.05);
        assert_near(rig.off_key(61).on_key(60).cents(), 0.0, 0.05);
    }
}

#[test]
fn a_drums_filter_follows_its_nrpns() {
    // Sixteen steps are an octave, and twenty are 6 dB.
    let mut rig = kit(looped().set(FilterCutoff, 7051 + 1200), sine());
    assert_near(rig.nrpn(0x14, 60, 48).on_key(60).level(), -3.01, 0.05);
    assert_near(rig.nrpn(0x15, 60, 84).level(), 2.99, 0.05);
}

#[test]
fn a_drums_attack_and_decay_are_rates() {
    // The slowest attack lasts 100 ms, and a decay of 104 takes 100 dB in a second.
    let slow = kit(looped(), steady()).nrpn(0x16, 60, 0).on_key(60).frames(RATE);
    assert_near(slow[RATE / 20] / LEVEL, 0.5, 0.01);
    let short = kit(looped(), steady()).nrpn(0x17, 60, 104).on_key(60).frames(RATE);
    assert_near(decibels(short[RATE / 5] / LEVEL), -20.0, 0.2);
    // 64 steps down are eight times as long.
    let decaying = looped().set(VolEnvDecay, 0).set(VolEnvSustain, 1000);
    let long = kit(decaying, steady()).nrpn(0x17, 60, 0).on_key(60).frames(RATE);
    assert_near(decibels(long[RATE * 4 / 5] / LEVEL), -10.0, 0.2);
}

#[test]
fn a_song_can_group_drums_and_switch_them_off() {
    let mut rig = kit(looped(), sine());
    rig.send(&gs([0x41, 0x13, 60], &[5, 5])).send(&gs([0x41, 0x18, 62], &[0]));
    rig.on_key(60).frames(100);
    rig.on_key(61).on_key(62).settled();
    assert_eq!(rig.0.voices(), 1);
}

/// Plays a key of an XG kit on GS kits that have these keys. Each key is a sine ten cents above the
/// last, and each kit a quarter of a cent for each program, so the pitch tells the kit and the key.
fn heard(kits: &[(u8, std::ops::RangeInclusive<u8>)], program: u8, key: u8) -> (u8, u8) {
    let preset = |(program, keys): &(u8, std::ops::RangeInclusive<u8>)| {
        let zone =
            looped().keys(keys.clone()).set(ScaleTuning, 10).set(FineTune, (program / 8).into());
        (Patch { program: *program, ..KIT }, zone, sine())
    };
    let mut rig = Rig::on(bank(&Vec::from_iter(kits.iter().map(preset))), None, RATE);
    let cents = (rig.send(XG_ON).select([127, 0, program]).on_key(key).cents() + 600.5) as u16;
    ((cents % 10 * 8) as u8, (cents / 10) as u8)
}

#[test]
fn each_xg_key_plays_the_same_drum_of_a_gs_bank() {
    let kits = [0, 24, 40, 48].map(|program| (program, 25..=87));
    // From key 13 on, by the two makers' lists of drums.
    let standard = [
        (0, 86),
        (0, 87),
        (0, 27),
        (0, 28),
        (0, 29),
        (0, 30),
        (0, 26),
        (0, 32),
        (0, 33),
        (0, 34),
        (0, 32),
        (0, 32),
        (40, 38),
        (40, 40),
        (40, 39),
        (40, 40),
        (0, 25),
        (0, 85),
        (0, 38),
        (0, 31),
        (0, 35),
        (0, 40),
    ];
    for (key, expected) in (13..).zip(standard.into_iter().chain((35..=84).map(|key| (0, key)))) {
        assert_eq!(heard(&kits, 0, key), expected, "key {key}");
    }
    // A hi-hat where GS has timpani, a clap for a brush slap, and a reversed cymbal.
    assert_eq!([heard(&kits, 48, 42), heard(&kits, 40, 39)], [(0, 42), (0, 39)]);
    assert_eq!([heard(&kits, 24, 28), heard(&kits, 127, 36)], [(24, 52), (0, 36)]);
}

#[test]
fn every_xg_key_sounds_on_a_plain_general_midi_kit() {
    for program in [0, 24, 40, 48] {
        for key in 13..=84 {
            assert!((35..=81).contains(&heard(&[(0, 35..=81)], program, key).1), "key {key}");
        }
    }
}

#[test]
fn a_kit_that_is_laid_out_for_xg_is_played_as_it_is() {
    assert_eq!(heard(&[(0, 13..=84)], 0, 33), (0, 33));
}
