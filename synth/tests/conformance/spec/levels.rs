//! Attenuation, velocity, sends, exclusive classes and pan.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use super::{Row, row, tone, worst};
use crate::audio::Audio;

/// How far each tone of a series is below the first. The first has speech over its start.
fn drops(audio: &Audio, first: f64, count: usize) -> Vec<f64> {
    let level = |index| audio.spectrum(tone(first, index)).level(360.0..380.0);
    (0..count).map(|index| level(0) - level(index)).collect()
}

pub fn attenuation_counts_four_tenths(audio: &Audio) -> Vec<Row> {
    let drops = drops(audio, 85.5, 7);
    let errors = drops.array_windows().map(|[one, next]| next - one - 2.0);
    vec![worst("Six steps of 2 dB, error in dB", errors, 0.02)]
}

pub fn negative_attenuation_stops_at_full_volume(audio: &Audio) -> Vec<Row> {
    vec![worst("Seven equal tones, error in dB", drops(audio, 91.0, 7), 0.02)]
}

pub fn the_velocity_curve_can_be_overridden_and_deleted(audio: &Audio) -> Vec<Row> {
    let velocities = [127.0, 111.0, 95.0, 79.0, 63.0, 47.0, 31.0, 15.0_f64];
    let concave = |range: f64| velocities.map(|it| range / 96.0 * 40.0 * (127.0 / it).log10());
    let curve = |name, first, expected: [f64; 8], tolerance| {
        let errors = drops(audio, first, 8).into_iter().zip(expected).map(|(it, right)| it - right);
        worst(name, errors, tolerance)
    };
    vec![
        row("Velocity 127 to 111, dB", drops(audio, 97.5, 2)[1], 2.34, 0.02),
        curve("Default curve, error in dB", 97.5, concave(96.0), 0.1),
        curve("144 dB concave, error in dB", 103.5, concave(144.0), 0.1),
        curve("48 dB concave, error in dB", 109.5, concave(48.0), 0.1),
        // Players differ on whether velocity is a share of 127 or of 128.
        curve("96 dB linear, error in dB", 115.5, velocities.map(|it| 0.75 * (127.0 - it)), 0.7),
        curve("Deleted, error in dB", 121.5, [0.0; 8], 0.02),
    ]
}

/// Three series of four words, sent by generator, by controller and by both, each at 0, ⅓, ⅔ and 1.
/// A full controller sends a fifth.
fn sends(audio: &Audio, firsts: [f64; 3], tolerance: f64) -> Vec<Row> {
    let wet = |series: usize, step: u8| {
        let start = firsts[series] + 2.0 * f64::from(step);
        audio.side_level(start..start + 1.8)
    };
    let names = ["By generator", "By controller", "By both"];
    let rows = names.into_iter().zip([1.0, 0.2, 1.2]).enumerate().map(|(series, (name, full))| {
        let expected = |step| 20.0 * (full * f64::from(step) / 3.0).min(1.0).log10();
        let errors = (1..4).map(|step| wet(series, step) - wet(0, 3) - expected(step));
        worst(&format!("{name}, error in dB"), errors, tolerance)
    });
    rows.collect()
}

pub fn reverb_sends_add_up(audio: &Audio) -> Vec<Row> {
    sends(audio, [171.5, 181.0, 190.5], 1.0)
}

/// The chorus's own sweep moves the level from word to word.
pub fn chorus_sends_add_up(audio: &Audio) -> Vec<Row> {
    sends(audio, [201.0, 210.5, 220.0], 3.0)
}

pub fn an_exclusive_class_cuts_its_notes_short(audio: &Audio) -> Vec<Row> {
    let left = 10_f64.powf((audio.level(262.6..263.9) - audio.level(262.02..262.1)) / 20.0);
    vec![row("Noise left after the cut, %", 100.0 * left, 0.0, 0.1)]
}

/// Where a tone lies, from -50 to 50, by the constant-power law.
fn pan(audio: &Audio, time: Range<f64>, hertz: Range<f64>) -> f64 {
    let [left, right] = audio.spectra(time).map(|side| side.level(hertz.clone()));
    100.0 * 10_f64.powf((right - left) / 20.0).atan() / FRAC_PI_2 - 50.0
}

pub fn pan_places_mono_and_stereo_samples(audio: &Audio) -> Vec<Row> {
    // Nine tones, from `-reach` to `reach`. Controller 10 ends a step short of its range.
    let series = |name, first, reach: f64, tones: &[(f64, f64)]| {
        let errors = (0..9).flat_map(|index| {
            tones.iter().map(move |(hertz, own)| {
                let expected = (own + reach * (index as f64 / 4.0 - 1.0)).clamp(-50.0, 50.0);
                pan(audio, tone(first, index), 0.9 * hertz..1.1 * hertz) - expected
            })
        });
        worst(&format!("{name}, error in %"), errors, reach / 50.0)
    };
    let (mono, stereo) = ([(375.0, 0.0)], [(375.0, -50.0), (750.0, 50.0)]);
    vec![
        series("Mono by generator", 266.0, 50.0, &mono),
        series("Mono by CC10", 272.0, 50.0, &mono),
        series("Stereo by generator", 278.0, 50.0, &stereo),
        series("Stereo by CC10", 284.0, 50.0, &stereo),
        series("Stereo by generator, to 100%", 290.0, 100.0, &stereo),
        series("Stereo by overridden CC10", 296.0, 100.0, &stereo),
    ]
}
