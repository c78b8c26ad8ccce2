//! What each [`Quality`] makes of a sample.

use super::*;
use crate::Quality;
use crate::bank::Generator::*;

const SAMPLE_RATE: f64 = 44_100.0;

/// A looped sine of a whole number of hundreds of hertz, sampled at [`SAMPLE_RATE`].
fn tone(hertz: f64, quality: Quality) -> Rig {
    let angle = |point| std::f64::consts::TAU * hertz * f64::from(point) / SAMPLE_RATE;
    let points: Vec<i16> = (0..441).map(|it| (32_000.0 * angle(it).sin()).round() as i16).collect();
    let mut builder = BankBuilder::new();
    let sample = builder.sample(&points, 0..441, SAMPLE_RATE as u32, 48);
    builder.preset(Patch::default(), "tone", [(looped(), sample)]);
    let mut rig = Rig::on(Arc::new(builder.finish("tone")), None, RATE);
    rig.0.set_quality(quality);
    rig
}

/// The level of a moved tone, and of all that is heard besides, in decibels from the sample's.
fn tone_and_rest(rig: &mut Rig, hertz: f64, semitones: i8) -> (f32, f32) {
    let audio = rig.on_key(48_u8.saturating_add_signed(semitones)).settled();
    let step = std::f64::consts::TAU * hertz * (f64::from(semitones) / 12.0).exp2() / RATE as f64;
    let is_playable = step < std::f64::consts::PI;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let waves = [f64::sin, f64::cos]
        .map(|wave| Vec::from_iter((0..100).map(|frame| wave(step * (f64::from(frame) - 49.5)))));
    let (mut tone, mut rest) = (0.0, 0.0);
    // The best-fitting sine is taken out of short pieces, so that no drift of its phase is left.
    for piece in audio.chunks(100) {
        let piece = Vec::from_iter(piece.iter().map(|&frame| f64::from(frame)));
        rest += dot(&piece, &piece);
        for wave in waves.iter().filter(|_| is_playable) {
            let amplitude = dot(&piece, wave) / dot(wave, wave);
            tone += amplitude.powi(2) / 2.0 * piece.len() as f64;
            rest -= amplitude.powi(2) * dot(wave, wave);
        }
    }
    let full = (f64::from(LEVEL) * 32_000.0 / 16_384.0).powi(2) / 2.0 * audio.len() as f64;
    let level = |energy: f64| 10.0 * (energy.max(1e-30) / full).log10() as f32;
    (level(tone), level(rest))
}

#[test]
fn the_best_quality_keeps_images_80_decibels_down() {
    let (_, cubic) = tone_and_rest(&mut tone(10_000.0, Quality::Standard), 10_000.0, 5);
    println!("standard, 10000 Hz up a fourth: {cubic:.0} dB");
    assert!(cubic > -30.0, "{cubic}");
    let cases = [(1000.0, -24..=36), (5000.0, -24..=20), (10_000.0, -24..=8), (17_000.0, -24..=1)];
    for (hertz, moves) in cases {
        let mut worst = f32::MIN;
        for semitones in moves {
            let (level, rest) = tone_and_rest(&mut tone(hertz, Quality::Best), hertz, semitones);
            assert!(
                level.abs() < 0.01 && rest < -80.0,
                "{hertz} Hz by {semitones}: {level}, {rest}"
            );
            worst = worst.max(rest);
        }
        println!("{hertz} Hz: {worst:.0} dB");
    }
}

#[test]
fn the_best_quality_does_not_alias_up_to_six_octaves_above_the_root() {
    let (_, cubic) = tone_and_rest(&mut tone(10_000.0, Quality::Standard), 10_000.0, 24);
    assert!(cubic > -3.0, "{cubic}");
    let mut worst = f32::MIN;
    for hertz in [600.0, 3000.0, 10_000.0, 20_000.0] {
        let is_past = |&it: &i8| hertz * (f64::from(it) / 12.0).exp2() > 0.6 * RATE as f64;
        for semitones in (0..=73).filter(is_past) {
            let (_, rest) = tone_and_rest(&mut tone(hertz, Quality::Best), hertz, semitones);
            assert!(rest < -80.0, "{hertz} Hz by {semitones}: {rest}");
            worst = worst.max(rest);
        }
    }
    println!("aliases: {worst:.0} dB");
}

fn best(zone: Zone, points: Vec<i16>) -> Rig {
    let mut rig = Rig::new(zone, points);
    rig.0.set_quality(Quality::Best);
    rig
}

#[test]
fn at_its_own_pitch_the_best_quality_plays_a_samples_very_points() {
    let noise: Vec<i16> = (0..700_u32).map(|n| (n * n).wrapping_mul(40503) as i16).collect();
    let part = looped().set(LoopStartOffset, 650).set(LoopEndOffset, -43).set(StartOffset, 9);
    for zone in [Zone::instrument(), looped(), part] {
        let expected = Rig::new(zone.clone(), noise.clone()).on_key(60).frames(3000);
        for (&got, &expected) in
            best(zone, noise.clone()).on_key(60).frames(3000).iter().zip(&expected)
        {
            assert_near(got, expected, 1e-5);
        }
    }
}

#[test]
fn a_sample_that_started_within_its_loop_plays_on_from_before_there_when_it_is_released() {
    let zone = Zone::instrument().set(SampleModes, 3).set(StartOffset, 900);
    let mut rig = best(zone.set(VolEnvRelease, 8000), steady());
    rig.on_key(60).frames(1280);
    assert!(rig.off_key(60).frames(700).iter().all(|&frame| frame > 0.9 * LEVEL));
}

#[test]
fn the_best_quality_hears_nothing_of_what_lies_around_a_loop() {
    let points = [vec![-32_000; 300], sine()[..100].to_vec(), vec![32_000; 300]].concat();
    let zone = looped().set(LoopStartOffset, 300).set(LoopEndOffset, -300);
    for key in [55, 61, 84] {
        let within = best(zone.clone(), points.clone()).on_key(key).settled();
        let alone = best(looped(), sine()[..100].to_vec()).on_key(key).settled();
        within.iter().zip(alone).for_each(|(&got, expected)| assert_near(got, expected, 1e-6));
    }
}
