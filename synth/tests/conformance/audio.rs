//! Measurements of rendered audio. Times are seconds, levels decibels, and pitches cents.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

pub const RATE: u32 = 48_000;

pub fn frame(seconds: f64) -> usize {
    (seconds * f64::from(RATE)).round() as usize
}

pub fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-20).log10()
}

/// A frequency as cents above key 0, so that middle C is 6000.
pub fn cents(hertz: f64) -> f64 {
    6900.0 + 1200.0 * (hertz / 440.0).log2()
}

/// The lowest and the highest.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

#[derive(PartialEq)]
pub struct Audio {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Audio {
    pub fn subtract(&mut self, other: &Self) {
        let theirs = other.left.iter().chain(&other.right);
        self.left.iter_mut().chain(&mut self.right).zip(theirs).for_each(|(own, it)| *own -= it);
    }

    fn frames(&self, time: Range<f64>) -> impl Iterator<Item = (f64, f64)> {
        (frame(time.start)..frame(time.end)).map(|at| (self.left[at].into(), self.right[at].into()))
    }

    /// The sum of the two channels.
    pub fn mono(&self, time: Range<f64>) -> Vec<f64> {
        self.frames(time).map(|(left, right)| left + right).collect()
    }

    fn mean(&self, time: Range<f64>, of: impl Fn(f64, f64) -> f64) -> f64 {
        let count = frame(time.end - time.start) as f64;
        self.frames(time).map(|(left, right)| of(left, right)).sum::<f64>() / count
    }

    /// The power of both channels.
    pub fn level(&self, time: Range<f64>) -> f64 {
        decibels(self.mean(time, |left, right| left * left + right * right))
    }

    /// The power of their difference: of a centred voice, only the effects.
    pub fn side_level(&self, time: Range<f64>) -> f64 {
        decibels(self.mean(time, |left, right| (left - right).powi(2)))
    }

    /// The highest sample, as a share of full scale. Not a number if any sample is not.
    pub fn peak(&self) -> f64 {
        let sizes = self.left.iter().chain(&self.right).map(|value| value.abs());
        sizes.max_by(f32::total_cmp).unwrap().into()
    }

    /// The size of the highest crest within 1.5 ms: the envelope of a tone from 340 Hz up.
    pub fn envelope(&self, seconds: f64) -> f64 {
        let around = self.frames(seconds - 0.0015..seconds + 0.0015);
        decibels(extremes(around.map(|(left, right)| (left + right).powi(2))).1)
    }

    /// The times at which the sum of the channels rises through zero.
    fn crossings(&self, time: Range<f64>) -> Vec<f64> {
        let mono = self.mono(time.clone());
        let rising = mono.array_windows().enumerate().filter(|(_, [a, b])| *a < 0.0 && *b >= 0.0);
        let place = |(at, [a, b]): (usize, &[f64; 2])| (at as f64 + a / (a - b)) / f64::from(RATE);
        rising.map(|crossing| time.start + place(crossing)).collect()
    }

    /// The mean pitch of a plain tone.
    pub fn pitch(&self, time: Range<f64>) -> f64 {
        let crossings = self.crossings(time);
        let [first, .., last] = crossings[..] else { return f64::NAN };
        cents((crossings.len() - 1) as f64 / (last - first))
    }

    /// The time and pitch of each cycle of a plain tone.
    pub fn pitch_curve(&self, time: Range<f64>) -> Vec<(f64, f64)> {
        let cycle = |&[from, to]: &[f64; 2]| (from.midpoint(to), cents(1.0 / (to - from)));
        self.crossings(time).array_windows().map(cycle).collect()
    }

    /// The spectra of the left and the right channel.
    pub fn spectra(&self, time: Range<f64>) -> [Spectrum; 2] {
        let frames = frame(time.start)..frame(time.end);
        [&self.left, &self.right].map(|side| Spectrum::new(&side[frames.clone()]))
    }

    /// The power of both channels together.
    pub fn spectrum(&self, time: Range<f64>) -> Spectrum {
        let [left, right] = self.spectra(time);
        Spectrum(left.0.iter().zip(right.0).map(|(left, right)| left + right).collect())
    }
}

/// Power in equal steps from 0 Hz up to half the sample rate.
pub struct Spectrum(Vec<f64>);

impl Spectrum {
    /// Under a Hann window, padded to at least twice the length.
    fn new(samples: &[f32]) -> Self {
        let size = (2 * samples.len()).next_power_of_two();
        let mut bins = vec![(0.0, 0.0); size];
        for (at, &sample) in samples.iter().enumerate() {
            let window = (PI * at as f64 / samples.len() as f64).sin().powi(2);
            bins[at.reverse_bits() >> (usize::BITS - size.ilog2())].0 = window * f64::from(sample);
        }
        for span in (0..size.ilog2()).map(|pass| 1 << pass) {
            let turns = Vec::from_iter(
                (0..span).map(|at| (-TAU * at as f64 / (2 * span) as f64).sin_cos()),
            );
            for group in bins.chunks_exact_mut(2 * span) {
                let (low, high) = group.split_at_mut(span);
                for ((a, b), (sin, cos)) in low.iter_mut().zip(high).zip(&turns) {
                    let (re, im) = (b.0 * cos - b.1 * sin, b.0 * sin + b.1 * cos);
                    (*a, *b) = ((a.0 + re, a.1 + im), (a.0 - re, a.1 - im));
                }
            }
        }
        Self(bins[..size / 2].iter().map(|(re, im)| re * re + im * im).collect())
    }

    /// In hertz.
    fn step(&self) -> f64 {
        f64::from(RATE) / 2.0 / self.0.len() as f64
    }

    fn bins(&self, hertz: Range<f64>) -> Range<usize> {
        let bin = |hertz: f64| ((hertz / self.step()) as usize).clamp(1, self.0.len() - 2);
        bin(hertz.start)..bin(hertz.end) + 1
    }

    pub fn level(&self, hertz: Range<f64>) -> f64 {
        decibels(self.0[self.bins(hertz)].iter().sum())
    }

    /// The frequency of the highest peak.
    pub fn peak(&self, hertz: Range<f64>) -> f64 {
        let top = self.bins(hertz).max_by(|&a, &b| self.0[a].total_cmp(&self.0[b])).unwrap();
        let [below, at, above] = [top - 1, top, top + 1].map(|bin| decibels(self.0[bin]));
        let shift = (below - above) / (2.0 * (below - 2.0 * at + above));
        (top as f64 + shift.clamp(-0.5, 0.5)) * self.step()
    }
}

/// The rate in hertz, and half the swing, of a triangle wave given as times and values.
pub fn oscillation(curve: &[(f64, f64)]) -> (f64, f64) {
    let (low, high) = extremes(curve.iter().map(|point| point.1));
    let middle = low.midpoint(high);
    // A rise counts once the curve has been well below the middle.
    let mut rises = Vec::new();
    let mut armed = false;
    for &(time, value) in curve {
        armed |= value < low.midpoint(middle);
        if armed && value >= middle {
            rises.push(time);
            armed = false;
        }
    }
    let [first, .., last] = rises[..] else { return (0.0, high - middle) };
    ((rises.len() - 1) as f64 / (last - first), high - middle)
}
