//! One voice: its sample, envelopes and filter.

use super::*;
use crate::bank::Generator::*;
use crate::bank::{Input, Modulator, Source, Target};

#[test]
fn a_note_starts_on_its_frame_wherever_that_falls_in_a_block() {
    for zone in [looped(), looped().set(FilterCutoff, 9000)] {
        let from_the_start = Rig::new(zone.clone(), steady()).on_key(60).frames(300);
        assert!(from_the_start[0] > 0.0);
        for wait in [1, 17, 63, 64, 100] {
            let mut rig = Rig::new(zone.clone(), steady());
            assert_eq!(peak(&rig.frames(wait)), 0.0);
            for (&got, &expected) in rig.on_key(60).frames(300).iter().zip(&from_the_start) {
                assert_near(got, expected, 1e-6);
            }
        }
    }
}

#[test]
fn a_delay_holds_the_sample_back_to_the_frame() {
    // -3600 timecents are an eighth of a second.
    let audio = Rig::new(looped().set(VolEnvDelay, -3600), steady()).on_key(60).frames(RATE);
    assert_eq!(audio.iter().position(|&frame| frame != 0.0), Some(RATE / 8));
}

#[test]
fn the_volume_envelope_rises_in_amplitude_and_falls_in_decibels() {
    let zone = looped().set(VolEnvAttack, -2400).set(VolEnvHold, -2400).set(VolEnvDecay, 0);
    let mut rig = Rig::new(zone.set(VolEnvSustain, 300).set(VolEnvRelease, 1200), steady());
    let held = rig.on_key(60).frames(RATE);
    let released = rig.off_key(60).frames(2 * RATE);
    let at =
        |audio: &[f32], seconds: f32| decibels(audio[(seconds * RATE as f32) as usize] / LEVEL);
    for (seconds, level) in [(0.125, -6.02), (0.3, 0.0), (0.6, -10.0), (0.9, -30.0)] {
        assert_near(at(&held, seconds), level, 0.05);
    }
    assert_near(at(&released, 0.5), -55.0, 0.05);
    assert_eq!(rig.0.voices(), 0);
}

#[test]
fn a_release_during_the_attack_falls_from_where_it_was() {
    let mut rig = Rig::new(looped().set(VolEnvAttack, 0).set(VolEnvRelease, 0), steady());
    let mut audio = rig.on_key(60).frames(RATE / 2);
    audio.extend(rig.off_key(60).frames(RATE / 10));
    assert!(steepest(&audio) < LEVEL / 5000.0);
    assert_near(decibels(audio[audio.len() - 1] / LEVEL), -16.02, 0.1);
}

#[test]
fn a_loop_is_seamless_at_every_pitch() {
    // One period is shorter than a block from key 68 up; from key 108 a frame skips 16 points.
    for key in [12, 48, 60, 61, 72, 79, 84, 100, 108, 113] {
        let step = (f64::from(key - 60) / 12.0).exp2();
        let audio = Rig::new(looped(), sine()[..100].to_vec()).on_key(key as u8).frames(1000);
        for (frame, &got) in audio.iter().enumerate().skip(64) {
            let phase = std::f64::consts::TAU * frame as f64 * step / 100.0;
            assert_near(got / LEVEL, phase.sin() as f32, 1e-3);
        }
    }
}

#[test]
fn a_sample_without_a_loop_ends_and_frees_its_voice() {
    let mut rig = Rig::new(Zone::instrument(), steady());
    let audio = rig.on_key(60).frames(2000);
    assert_near(audio[999], LEVEL, 1e-5);
    assert_eq!((peak(&audio[1001..]), rig.0.voices()), (0.0, 0));
}

#[test]
fn a_loop_until_release_plays_on_to_the_end_of_the_sample() {
    let points = [vec![16384; 500], vec![-16384; 500]].concat();
    let zone = Zone::instrument().set(SampleModes, 3).set(LoopEndOffset, -500);
    let mut rig = Rig::new(zone.set(VolEnvRelease, 8000), points);
    assert!(rig.on_key(60).frames(5000).iter().all(|&frame| frame > 0.0));
    let released = rig.off_key(60).frames(2000);
    assert_eq!(released.iter().filter(|&&frame| frame < -0.9 * LEVEL).count(), 500);
    assert_eq!(rig.0.voices(), 0);
}

#[test]
fn pitch_is_true_at_every_sample_rate() {
    for rate in [8000, 22_050, 44_100, 96_000, 384_000] {
        let mut rig = Rig::on(bank(&[(Patch::default(), looped(), sine())]), None, rate);
        let hertz = frequency(&rig.on_key(53).frames(rate / 2)) * rate as f32;
        assert_near(1200.0 * (hertz / PITCH).log2(), -700.0, 0.02);
    }
}

#[test]
fn the_filter_is_a_two_pole_low_pass() {
    // 7051 absolute cents are 480 Hz.
    let level =
        |zone: Zone, key| Rig::new(zone.set(FilterCutoff, 7051), sine()).on_key(key).level();
    assert_near(level(looped(), 36), -0.02, 0.05);
    assert_near(level(looped(), 60), -3.01, 0.05);
    assert_near(level(looped(), 84), -24.2, 0.1);
    // 20 dB of resonance, on a pass band that is 10 dB down.
    assert_near(level(looped().set(FilterQ, 200), 60), -3.01 + 20.0 - 10.0, 0.05);
}

#[test]
fn the_filter_stays_bounded_under_the_wildest_sweep() {
    let zone = looped().set(FilterQ, 960).set(FilterCutoff, 8000).set(ModLfoToCutoff, 12000);
    let audio = Rig::new(zone.set(ModLfoFrequency, 4500), sine()).on_key(60).frames(10 * RATE);
    assert!(audio.iter().all(|frame| frame.abs() < 1.0));
}

#[test]
fn a_link_feeds_one_modulator_into_another() {
    let wheel = Modulator::new(Source::linear(Input::Controller(2)), FineTune, 16384);
    let linked = [
        Modulator { target: Target::Link(1), ..wheel },
        Modulator::new(Source::linear(Input::Link), FineTune, 1200),
    ];
    // Half the controller gives 8192, a quarter of a link's range.
    let mut rig = Rig::new(looped().modulate(&linked), sine());
    assert_near(rig.control(2, 64).on_key(60).cents(), 300.0, 0.1);
}
