//! Envelopes, LFOs and pitch bend.

use super::{Row, row, worst};
use crate::audio::{Audio, extremes, oscillation};

/// Each millisecond from `start`.
fn moments(start: f64, seconds: f64) -> impl Iterator<Item = f64> {
    (0..(seconds * 1000.0) as u32).map(move |step| start + f64::from(step) / 1000.0)
}

/// When, from `start` on, the envelope is first on the other side of `level`.
fn passes(audio: &Audio, start: f64, level: f64) -> f64 {
    let above = |seconds| audio.envelope(seconds) > level;
    let at_first = above(start);
    moments(start, 6.0).find(|&seconds| above(seconds) != at_first).unwrap_or(f64::NAN)
}

/// The time that the envelope would take to fall 100 dB, from its passing these two levels.
fn fall_time(audio: &Audio, start: f64, from: f64, to: f64) -> f64 {
    (passes(audio, start, to) - passes(audio, start, from)) * 100.0 / (from - to)
}

pub fn the_volume_envelope_has_six_stages(audio: &Audio) -> Vec<Row> {
    let full = audio.envelope(4.0);
    let [tenth, nine_tenths] = [-20.0, -0.915].map(|level| passes(audio, 2.4, full + level));
    let attack = (nine_tenths - tenth) / 0.8;
    let top = nine_tenths + 0.1 * attack;
    let decay = fall_time(audio, 4.0, full - 1.0, full - 11.0);
    vec![
        row("Delay, s", top - attack - 1.5, 1.0, 0.02),
        row("Attack, s", attack, 1.0, 0.02),
        row("Hold, s", passes(audio, 4.0, full - 1.0) - 0.01 - top, 1.0, 0.02),
        // The specification gives the fall as 100 dB, the test's author as 96.
        row("Decay through 100 dB, s", decay, 1.0, 0.06),
        row("Sustain, dB", audio.envelope(6.0) - full, -12.0, 0.5),
        row(
            "Release through 100 dB, s",
            fall_time(audio, 6.4, full - 15.0, full - 55.0),
            1.0,
            0.06,
        ),
    ]
}

pub fn the_modulation_envelope_has_six_stages(audio: &Audio) -> Vec<Row> {
    let rest = audio.pitch(10.3..10.49);
    let at = |seconds: f64| audio.pitch(seconds - 0.01..seconds + 0.01) - rest;
    let convex = 1200.0 * (1.0 + 40.0 / 96.0 * 0.5_f64.log10());
    vec![
        row("Halfway through the convex attack, cents", at(11.0), convex, 15.0),
        worst("Hold, error in cents", [at(11.52) - 1200.0, at(12.48) - 1200.0], 3.0),
        row("Halfway through the decay, cents", at(12.75), 900.0, 15.0),
        row("Sustain, cents", at(14.0), 600.0, 3.0),
        row("Halfway through the release, cents", at(14.75), 300.0, 15.0),
    ]
}

/// How a time grows at 101 timecents a key below middle C, for each of the five tones.
fn key_scaling() -> [f64; 5] {
    [84.0, 72.0, 60.0, 48.0, 36.0].map(|key: f64| (101.0 * (60.0 - key) / 1200.0).exp2())
}

pub fn lower_keys_decay_for_longer(audio: &Audio) -> Vec<Row> {
    let full = audio.envelope(4.0);
    let starts = [17.5, 18.5, 19.5, 21.0, 24.0];
    let errors = starts.into_iter().zip(key_scaling()).map(|(start, scale)| {
        100.0 * (fall_time(audio, start + 0.015, full - 6.0, full - 46.0) / (2.0 * scale) - 1.0)
    });
    vec![worst("Decay times of five keys, error in %", errors, 6.0)]
}

pub fn lower_keys_hold_for_longer(audio: &Audio) -> Vec<Row> {
    let full = audio.envelope(4.0);
    let starts = [31.5, 32.5, 33.5, 34.5, 36.5];
    // The attack takes 6 ms, and the decay 3 ms to fall 6 dB.
    let errors = starts.into_iter().zip(key_scaling()).map(|(start, scale)| {
        1000.0 * (passes(audio, start + 0.05, full - 6.0) - 0.009 - start - 0.5 * scale)
    });
    vec![worst("Hold times of five keys, error in ms", errors, 10.0)]
}

pub fn the_modulation_lfo_swings_the_volume_both_ways(audio: &Audio) -> Vec<Row> {
    let curve = |start| Vec::from_iter(moments(start, 2.5).map(|at| (at, audio.envelope(at))));
    let ((rate, depth), (_, soft_depth)) = (oscillation(&curve(42.4)), oscillation(&curve(46.9)));
    vec![
        row("Tremolo rate, Hz", rate, 4.0, 0.05),
        row("Depth at velocity 127, dB", depth, 6.0, 0.25),
        row("Depth at velocity 90, dB", soft_depth, 6.0, 0.25),
    ]
}

pub fn the_vibrato_lfo_swings_the_pitch(audio: &Audio) -> Vec<Row> {
    let (rate, depth) = oscillation(&audio.pitch_curve(52.3..54.4));
    vec![row("Vibrato rate, Hz", rate, 4.0, 0.05), row("Depth, cents", depth, 600.0, 20.0)]
}

pub fn the_wheel_drives_the_vibrato_lfo(audio: &Audio) -> Vec<Row> {
    let (rate, depth) = oscillation(&audio.pitch_curve(57.3..59.4));
    vec![row("Wheel vibrato rate, Hz", rate, 4.0, 0.05), row("Depth, cents", depth, 50.0, 2.0)]
}

pub fn pitch_bend_can_be_removed_and_inverted(audio: &Audio) -> Vec<Row> {
    let bends = |start: f64| {
        let [rest, down, up] = [0.25, 1.1, 3.1].map(|at| audio.pitch(start + at..start + at + 0.2));
        (down - rest, up - rest)
    };
    let (default, inverted) = (bends(240.0), bends(255.0));
    let (low, high) = extremes(audio.pitch_curve(247.9..252.4).into_iter().map(|point| point.1));
    vec![
        row("Default bend down, cents", default.0, -200.0, 3.0),
        row("Default bend up, cents", default.1, 200.0, 3.0),
        row("Removed, range in cents", high - low, 0.0, 3.0),
        row("Inverted bend down, cents", inverted.0, 200.0, 3.0),
    ]
}
