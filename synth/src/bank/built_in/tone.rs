//! One layer of a built-in sound, in a musician's units, and its conversion to a zone.

use std::ops::RangeInclusive;

use super::wave::{Wave, Waves, hertz};
use crate::bank::preset::ATTENUATION_FACTOR;
use crate::bank::{BankBuilder, Generator, Input, Modulator, Sample, Source, Zone};

/// A wave with its envelope and filter. Times are seconds, for a fall of 100 dB where it falls.
#[derive(Clone, Copy)]
pub(super) struct Tone {
    wave: Wave,
    /// In decibels, at most 0.
    level: f32,
    /// In semitones above the key.
    transpose: f32,
    /// In hertz, whatever the key.
    fixed_pitch: Option<f32>,
    delay: f32,
    attack: f32,
    /// At middle C. It halves for each two octaves up.
    decay: f32,
    /// In decibels.
    sustain: f32,
    release: f32,
    /// The cutoff at the start and at rest: in harmonics if the wave has a pitch, else in hertz.
    cutoff: Option<(f32, f32)>,
    /// In semitones above the pitch at rest.
    swoop: f32,
    /// How long the cutoff and the swoop take to come to rest.
    settle: f32,
    /// In cents.
    vibrato: i16,
    /// In decibels, with its rate in hertz.
    tremolo: Option<(f32, f32)>,
    /// From -1 to 1.
    pan: f32,
}

/// Sounds for as long as the key is held.
pub(super) const fn held(wave: Wave, level: f32) -> Tone {
    Tone {
        wave,
        level,
        transpose: 0.0,
        fixed_pitch: None,
        delay: 0.0,
        attack: 0.002,
        decay: 1.0,
        sustain: 0.0,
        release: 0.12,
        cutoff: None,
        swoop: 0.0,
        settle: 0.0,
        vibrato: 0,
        tremolo: None,
        pan: 0.0,
    }
}

/// Dies away, and is damped when the key is let go.
pub(super) const fn damped(wave: Wave, level: f32, decay: f32) -> Tone {
    Tone { decay, sustain: -100.0, release: 0.4, ..held(wave, level) }
}

/// Dies away whether the key is held or not.
pub(super) const fn ringing(wave: Wave, level: f32, decay: f32) -> Tone {
    Tone { attack: 0.001, release: decay, ..damped(wave, level, decay) }
}

impl Tone {
    pub const fn up(self, transpose: f32) -> Self {
        Self { transpose, ..self }
    }

    pub const fn at(self, hertz: f32) -> Self {
        Self { fixed_pitch: Some(hertz), ..self }
    }

    pub const fn after(self, delay: f32) -> Self {
        Self { delay, ..self }
    }

    pub const fn swell(self, attack: f32, release: f32) -> Self {
        Self { attack, release, ..self }
    }

    pub const fn filter(self, cutoff: f32) -> Self {
        Self { cutoff: Some((cutoff, cutoff)), ..self }
    }

    pub const fn sweep(self, from: f32, to: f32, settle: f32) -> Self {
        Self { cutoff: Some((from, to)), settle, ..self }
    }

    pub const fn swoop(self, swoop: f32, settle: f32) -> Self {
        Self { swoop, settle, ..self }
    }

    pub const fn vibrato(self, vibrato: i16) -> Self {
        Self { vibrato, ..self }
    }

    pub const fn tremolo(self, depth: f32, rate: f32) -> Self {
        Self { tremolo: Some((depth, rate)), ..self }
    }

    pub const fn pan(self, pan: f32) -> Self {
        Self { pan, ..self }
    }

    /// The zone and sample that play this tone on a few neighbouring keys.
    pub fn zone(
        &self,
        keys: RangeInclusive<u8>,
        waves: &mut Waves,
        builder: &mut BankBuilder,
    ) -> (Zone, Sample) {
        use Generator::*;
        let middle = f32::midpoint((*keys.start()).into(), (*keys.end()).into());
        let pitch = self.fixed_pitch.map_or(middle + self.transpose, |hertz| cents(hertz) / 100.0);
        let sample = waves.sample(self.wave, pitch, builder);
        let follows_key = self.wave.is_pitched() && self.fixed_pitch.is_none();
        let tuning = match self.fixed_pitch {
            Some(_) => pitch - f32::from(sample.root_key),
            None => self.transpose,
        };
        let shortening = if follows_key { ((60.0 - middle) / 24.0).exp2() } else { 1.0 };
        let (depth, rate) = self.tremolo.unwrap_or((0.0, 5.0));

        let mut zone = Zone::instrument().keys(keys);
        let mut set = |generator, amount: f32| zone.generators[generator] = amount.round() as i16;
        set(SampleModes, 1.0);
        set(Attenuation, -10.0 * self.level / ATTENUATION_FACTOR);
        set(Pan, 500.0 * self.pan);
        set(ScaleTuning, if follows_key { 100.0 } else { 0.0 });
        set(CoarseTune, tuning.round());
        set(FineTune, 100.0 * (tuning - tuning.round()));
        set(VolEnvDelay, timecents(self.delay));
        set(VolEnvAttack, timecents(self.attack));
        set(VolEnvDecay, timecents(self.decay * shortening));
        set(VolEnvSustain, -10.0 * self.sustain);
        set(VolEnvRelease, timecents(self.release));
        set(ModEnvDecay, timecents(self.settle));
        set(ModEnvSustain, 1000.0);
        set(ModEnvRelease, timecents(self.settle));
        set(ModEnvToPitch, 100.0 * self.swoop);
        set(VibLfoToPitch, self.vibrato.into());
        set(VibLfoDelay, timecents(if self.vibrato == 0 { 0.0 } else { 0.25 }));
        set(VibLfoFrequency, cents(5.5));
        set(ModLfoToVolume, 10.0 * depth);
        set(ModLfoFrequency, cents(rate));
        if let Some((from, to)) = self.cutoff {
            // Low notes of real instruments have more harmonics than high ones.
            let tracked = hertz(pitch.max(60.0 + 0.6 * (pitch - 60.0)));
            let unit = if self.wave.is_pitched() { tracked } else { 1.0 };
            set(FilterCutoff, cents(to * unit).min(13500.0));
            set(ModEnvToCutoff, cents(from) - cents(to));
            let softness = Source { descending: true, ..Source::linear(Input::Velocity) };
            zone = zone.modulate(&[Modulator::new(softness, FilterCutoff, -1200)]);
        }
        (zone, sample)
    }
}

/// A frequency in cents above key 0.
fn cents(frequency: f32) -> f32 {
    1200.0 * (frequency / hertz(0.0)).log2()
}

fn timecents(seconds: f32) -> f32 {
    (1200.0 * seconds.log2()).max(-12000.0)
}
