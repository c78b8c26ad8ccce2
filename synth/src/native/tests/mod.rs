//! The synth as a player hears it, on small banks of sines and steady levels.

mod contract;
mod controllers;
mod drums;
mod effects;
mod floods;
mod generators;
mod instruments;
mod notes;
mod parts;
mod quality;
mod song_effects;
mod voices;

use std::f32::consts::{FRAC_1_SQRT_2, TAU};
use std::sync::Arc;

use super::NativeSynth;
use super::voice::HEADROOM;
use crate::bank::{BankBuilder, Generator, Zone};
use crate::{Bank, Patch, Route, Settings, StripId, Synth};

const RATE: usize = 48_000;
/// The pitch of [`sine`] at key 60, in hertz.
const PITCH: f32 = 480.0;
/// Either side's level for a point of 16384 in the middle, with no attenuation.
const LEVEL: f32 = 0.5 * HEADROOM * FRAC_1_SQRT_2;
const GS_RESET: &[u8] = &[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41, 0xF7];
const XG_ON: &[u8] = &[0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7];
const GM_ON: &[u8] = &[0xF0, 0x7E, 0x7F, 9, 1, 0xF7];

/// With a checksum of 0, which is forgiven.
fn gs(address: [u8; 3], data: &[u8]) -> Vec<u8> {
    [&[0xF0, 0x41, 0x10, 0x42, 0x12][..], &address, data, &[0, 0xF7]].concat()
}

fn xg(address: [u8; 3], data: &[u8]) -> Vec<u8> {
    [&[0xF0, 0x43, 0x10, 0x4C][..], &address, data, &[0xF7]].concat()
}

/// Ten periods.
fn sine() -> Vec<i16> {
    (0..1000).map(|n| (16384.0 * (TAU * n as f32 / 100.0).sin()).round() as i16).collect()
}

/// A constant, which shows gains and envelopes as they are.
fn steady() -> Vec<i16> {
    vec![16384; 1000]
}

fn looped() -> Zone {
    Zone::instrument().set(Generator::SampleModes, 1)
}

/// Each preset plays one zone. A sample loops whole, and its root is key 60.
fn bank(presets: &[(Patch, Zone, Vec<i16>)]) -> Arc<Bank> {
    let mut builder = BankBuilder::new();
    for (patch, zone, points) in presets {
        let sample = builder.sample(points, 0..points.len() as u32, RATE as u32, 60);
        builder.preset(*patch, "test", [(zone.clone(), sample)]);
    }
    Arc::new(builder.finish("test"))
}

fn synth(banks: impl IntoIterator<Item = Arc<Bank>>, rate: u32) -> NativeSynth {
    NativeSynth::new(&banks.into_iter().map(|bank| (bank, 0)).collect(), rate)
}

fn strip(index: usize) -> Route {
    Route { port: 0, strip: StripId::new(index) }
}

/// A dry synth with channel 1 at full volume.
struct Rig(NativeSynth);

impl Rig {
    fn new(zone: Zone, points: Vec<i16>) -> Self {
        Self::on(bank(&[(Patch::default(), zone, points)]), None, RATE)
    }

    fn on(bank: Arc<Bank>, overlay: Option<Arc<Bank>>, rate: usize) -> Self {
        let mut rig = Self(synth([bank].into_iter().chain(overlay), rate as u32));
        rig.0.configure(Settings { reverb: 0.0, chorus: 0.0, ..Settings::default() });
        rig.control(7, 127);
        rig
    }

    fn send(&mut self, message: &[u8]) -> &mut Self {
        self.0.send(strip(0), message);
        self
    }

    fn control(&mut self, number: u8, value: u8) -> &mut Self {
        self.send(&[0xB0, number, value])
    }

    fn rpn(&mut self, number: u8, high: u8, low: u8) -> &mut Self {
        self.control(101, 0).control(100, number).control(6, high).control(38, low)
    }

    fn nrpn(&mut self, high: u8, low: u8, value: u8) -> &mut Self {
        self.control(99, high).control(98, low).control(6, value)
    }

    /// Bank select and program change.
    fn select(&mut self, [high, low, program]: [u8; 3]) -> &mut Self {
        self.control(0, high).control(32, low).send(&[0xC0, program])
    }

    fn on_key(&mut self, key: u8) -> &mut Self {
        self.send(&[0x90, key, 127])
    }

    fn off_key(&mut self, key: u8) -> &mut Self {
        self.send(&[0x80, key, 0])
    }

    fn stereo(&mut self, frames: usize) -> [Vec<f32>; 2] {
        let (mut left, mut right) = (vec![f32::NAN; frames], vec![f32::NAN; frames]);
        self.0.render(&mut [&mut left, &mut right], 0..frames);
        [left, right]
    }

    /// The left side.
    fn frames(&mut self, frames: usize) -> Vec<f32> {
        let [left, _] = self.stereo(frames);
        left
    }

    /// The left side for 100 ms, after 50 ms to settle.
    fn settled(&mut self) -> Vec<f32> {
        self.frames(RATE / 20);
        self.frames(RATE / 10)
    }

    /// The settled peak, in decibels from [`LEVEL`].
    fn level(&mut self) -> f32 {
        decibels(peak(&self.settled()) / LEVEL)
    }

    /// The settled pitch, in cents from [`PITCH`].
    fn cents(&mut self) -> f32 {
        cents(&self.settled())
    }
}

fn peak(signal: &[f32]) -> f32 {
    signal.iter().fold(0.0, |peak, frame| frame.abs().max(peak))
}

fn energy(signal: &[f32]) -> f32 {
    signal.iter().map(|frame| frame * frame).sum()
}

fn click() -> Vec<i16> {
    [vec![0; 100], vec![16384]].concat()
}

/// The 34 outputs.
fn split(rig: &mut Rig, frames: usize) -> Vec<Vec<f32>> {
    let mut outputs = vec![vec![f32::NAN; frames]; 34];
    rig.0.render(&mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), 0..frames);
    outputs
}

fn decibels(ratio: f32) -> f32 {
    20.0 * ratio.log10()
}

/// A sine's frequency in periods a frame, from its first and last upward zero crossings.
fn frequency(signal: &[f32]) -> f32 {
    let rising = signal.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times: Vec<f32> =
        rising.map(|(n, pair)| n as f32 + pair[0] / (pair[0] - pair[1])).collect();
    (times.len() - 1) as f32 / (times[times.len() - 1] - times[0])
}

fn cents(signal: &[f32]) -> f32 {
    1200.0 * (frequency(signal) * RATE as f32 / PITCH).log2()
}

/// The largest step from one frame to the next.
fn steepest(signal: &[f32]) -> f32 {
    signal.windows(2).fold(0.0, |most, pair| (pair[1] - pair[0]).abs().max(most))
}

#[track_caller]
fn assert_near(got: f32, expected: f32, tolerance: f32) {
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}
