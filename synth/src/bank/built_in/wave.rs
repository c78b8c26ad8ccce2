//! The built-in bank's samples.

use std::collections::HashMap;
use std::f32::consts::{PI, TAU};

use crate::bank::{BankBuilder, Sample};

/// No harmonic of a key in its octave passes this, so none aliases at 44.1 kHz.
const HIGHEST_HERTZ: f32 = 20_000.0;

const MAX_HARMONICS: usize = 64;

/// Every sample is this loud, in RMS of full scale, or as near as its peaks allow.
const LEVEL: f32 = 0.38;

/// The fewest points in a loop of cycles: voices run fastest between wraps.
const SHORTEST_LOOP: usize = 512;

const NOISE_RATE: u32 = 44_100;
const NOISE_POINTS: usize = 1 << 15;

/// A spectrum.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Wave {
    Sine,
    Triangle,
    Square,
    Saw,
    /// A narrow pulse, thin and nasal.
    Pulse,
    /// A string struck near its end by a felt hammer.
    Struck,
    /// A string plucked a fifth of the way along.
    Plucked,
    /// A sawtooth through the resonances of a violin's body.
    Bowed,
    /// Octaves and fifths, as drawbars or ranks of pipes give them.
    Organ,
    /// Strong harmonics up to the bell's cutoff.
    Brass,
    /// A reed pipe, with its even harmonics the weaker.
    Reed,
    Flute,
    /// The vowel "ah".
    Voice,
    /// White noise.
    Noise,
    /// Noise without its upper octaves.
    Rush,
    /// Noise without its lower octaves.
    Hiss,
    /// Hiss and the clashing partials of a cymbal.
    Metal,
}

impl Wave {
    pub fn is_pitched(self) -> bool {
        !matches!(self, Self::Noise | Self::Rush | Self::Hiss | Self::Metal)
    }

    /// The amplitude of harmonic `number`, which sounds at `hertz`.
    fn harmonic(self, number: usize, hertz: f32) -> f32 {
        let (n, odd) = (number as f32, (number % 2) as f32);
        let formant = |centre: f32, width: f32| 1.0 / (1.0 + ((hertz - centre) / width).powi(2));
        let listed = |levels: &[f32]| levels.get(number - 1).copied().unwrap_or(0.0);
        match self {
            Self::Triangle => odd / (n * n),
            Self::Square => odd / n,
            Self::Saw => 1.0 / n,
            Self::Pulse => (n * PI / 8.5).sin() / n,
            Self::Struck => (n * PI / 7.5).sin() / n.powf(1.7),
            Self::Plucked => (n * PI / 5.2).sin() / n.powf(1.4),
            Self::Bowed => (0.5 + formant(450.0, 200.0) + 1.5 * formant(2600.0, 700.0)) / n,
            Self::Organ => listed(&[1.0, 0.8, 0.6, 0.45, 0.0, 0.25, 0.0, 0.3, 0.0, 0.0, 0.0, 0.1]),
            Self::Brass => (0.15 + formant(1300.0, 900.0)) / n.sqrt(),
            Self::Reed => {
                (0.4 + 0.6 * odd) * (0.5 + 2.0 * formant(600.0, 200.0) + formant(2900.0, 500.0)) / n
            }
            Self::Flute => listed(&[1.0, 0.35, 0.16, 0.05, 0.03, 0.01]),
            Self::Voice => {
                let vowel = formant(700.0, 110.0) + 0.7 * formant(1150.0, 130.0);
                (0.25 / n + vowel + 0.3 * formant(2800.0, 200.0)) / n.sqrt()
            }
            Self::Sine | Self::Noise | Self::Rush | Self::Hiss | Self::Metal => listed(&[1.0]),
        }
    }
}

/// The frequency of a key, or of a pitch between keys.
pub(super) fn hertz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// The samples made so far, by wave and root key.
#[derive(Default)]
pub(super) struct Waves(HashMap<(Wave, u8), Sample>);

impl Waves {
    /// The sample that plays `wave` at the pitch of `key`: there is one for each octave.
    pub fn sample(&mut self, wave: Wave, key: f32, builder: &mut BankBuilder) -> Sample {
        let octave = (key / 12.0).clamp(2.0, 10.0) as u8;
        let root = if wave.is_pitched() { 12 * octave + 6 } else { 60 };
        let sample = self.0.entry((wave, root)).or_insert_with(|| {
            let (values, rate) = if wave.is_pitched() { cycles(wave, root) } else { noise(wave) };
            let power = values.iter().map(|value| value * value).sum::<f32>() / values.len() as f32;
            let peak = values.iter().fold(0.0, |peak, value| value.abs().max(peak));
            let gain = 32767.0 * (LEVEL / power.sqrt()).min(1.0 / peak);
            let points: Vec<i16> =
                values.iter().map(|value| (gain * value).round() as i16).collect();
            builder.sample(&points, 0..points.len() as u32, rate, root)
        });
        sample.clone()
    }
}

/// Whole cycles, and the sample rate that puts them at the pitch of `root`.
fn cycles(wave: Wave, root: u8) -> (Vec<f32>, u32) {
    let fundamental = hertz(root.into());
    let highest_key = hertz(f32::from(root) + 6.0);
    let harmonics = ((HIGHEST_HERTZ / highest_key) as usize).clamp(1, MAX_HARMONICS);

    // Eight points to the shortest cycle keep the images of any interpolation far down.
    let period = (8 * harmonics).max(32);
    let sine: Vec<f32> = (0..period).map(|at| (TAU * at as f32 / period as f32).sin()).collect();
    let mut cycle = vec![0.0; period];
    for number in 1..=harmonics {
        let amplitude = wave.harmonic(number, fundamental * number as f32);
        // Scattered phases sound the same and have lower peaks. A square wave has the lowest.
        let phase = if wave == Wave::Square { 0 } else { number * number * period / 23 };
        for (at, value) in cycle.iter_mut().enumerate() {
            *value += amplitude * sine[(at * number + phase) % period];
        }
    }
    (cycle.repeat(SHORTEST_LOOP.div_ceil(period)), (fundamental * period as f32).round() as u32)
}

fn noise(wave: Wave) -> (Vec<f32>, u32) {
    let mut state = 0x2545_f491_u32;
    let mut random = move || {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        state as i32 as f32 / i32::MAX as f32
    };
    let mut values: Vec<f32> = (0..NOISE_POINTS).map(|_| random()).collect();
    if wave == Wave::Metal {
        // Square waves with no common fundamental. Each fits the loop a whole number of times.
        for cycles in [307, 421, 563, 701, 887, 1093] {
            for (at, value) in values.iter_mut().enumerate() {
                *value += if at * cycles % NOISE_POINTS < NOISE_POINTS / 2 { 0.8 } else { -0.8 };
            }
        }
    }
    if wave != Wave::Noise {
        // Two one-pole filters near 4 kHz.
        for _ in 0..2 {
            let mut low = 0.0;
            for value in &mut values {
                low += 0.4 * (*value - low);
                *value = if wave == Wave::Rush { low } else { *value - low };
            }
        }
    }
    (values, NOISE_RATE)
}
