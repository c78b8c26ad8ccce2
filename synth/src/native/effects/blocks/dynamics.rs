//! The blocks that follow the loudness of their input: the compressor and the wah.

use std::f32::consts::LOG2_10;

use super::signal::{Moment, Stereo, lfo, peak};
use crate::midi::effects::{self as recipe, Band, Compressor, Shape, Wave};
use crate::native::equalizer::Section;
use crate::native::math::{exp2, log2};
use crate::native::simd::{Block, Lanes, TILES};

/// The peak of an ordinary part: a note at the default volume and a velocity of 100.
const ORDINARY: f32 = 0.05;
/// The seconds in which a wah opens and closes.
const WAH_TIMES: [f32; 2] = [0.01, 0.12];

/// The peak level of a signal, as a multiple of [`ORDINARY`].
#[derive(Default)]
struct Follower(f32);

impl Follower {
    /// Takes a block, and the seconds in which the level rises and falls.
    #[inline(always)]
    fn follow<V: Lanes>(&mut self, signal: &Stereo, [rise, fall]: [f32; 2], moment: Moment) -> f32 {
        // The floor, -120 dB, keeps the level from decaying into denormal numbers.
        let level = (peak::<V>(signal) / (ORDINARY * moment.fader)).max(1e-6);
        self.0 += (level - self.0) * moment.share_of(if level > self.0 { rise } else { fall });
        self.0
    }
}

/// A compressor.
#[derive(Default)]
pub struct Leveller {
    level: Follower,
    /// At the end of the last block.
    gain: Option<f32>,
}

impl Leveller {
    #[inline(always)]
    pub fn run<V: Lanes>(&mut self, compressor: &Compressor, signal: &mut Stereo, moment: Moment) {
        let Compressor { threshold, ratio, attack, release } = *compressor;
        let level = log2(self.level.follow::<V>(signal, [attack, release], moment));
        let threshold = threshold * LOG2_10 / 20.0;
        // In doublings. What an ordinary part would lose is made up, for up to 12 dB of excess.
        let excess = (level - threshold).max(0.0) - (-threshold).clamp(0.0, 2.0);
        let to = exp2(excess * (ratio.recip() - 1.0));
        let from = self.gain.replace(to).unwrap_or(to);
        for tile in 0..TILES {
            let gain = Block::ramp::<V>(tile, from, to);
            for side in &mut *signal {
                side.set(tile, side.get::<V>(tile) * gain);
            }
        }
    }
}

#[derive(Default)]
pub struct Wah {
    level: Follower,
    filter: Section,
}

impl Wah {
    #[inline(always)]
    pub fn run<V: Lanes>(&mut self, wah: &recipe::Wah, signal: &mut Stereo, moment: Moment) {
        let level = self.level.follow::<V>(signal, WAH_TIMES, moment).min(1.5);
        let octaves = wah.depth * lfo(Wave::Sine, moment.phase(wah.rate)) + wah.touch * level;
        // A narrower band passes less of the sound, and a sharper low-pass peak adds more.
        let (shape, gain) = match wah.is_low_pass {
            true => (Shape::LowPass, wah.q.powf(-0.25)),
            false => (Shape::BandPass, 1.4 * wah.q.sqrt()),
        };
        let frequency = (wah.centre * exp2(octaves)).clamp(40.0, 10_000.0);
        self.filter.tune(Band { shape, frequency, q: wah.q, decibels: 0.0 }, moment.rate);
        let [left, right] = signal;
        for (left, right) in left.0.iter_mut().zip(&mut right.0) {
            let frame = self.filter.run([*left, *right, 0.0, 0.0].into()) * gain;
            [*left, *right, _, _] = frame.to_array();
        }
        self.filter.settle();
    }
}
