//! From generators, in the specification's units and ranges, to frames, gains and octaves.

use std::f32::consts::{PI, SQRT_2};

use bytemuck::must_cast;
use wide::f32x4;

use super::drum;
use super::modulation::Modulation;
use super::motion::{Attack, Motion, Pace, Slopes};
use super::note::Note;
use crate::bank::Generator::{self, *};
use crate::bank::{Generators, Region, Sample};
use crate::midi::controller as cc;
use crate::midi::effects::Band;
use crate::midi::settings::{KeySetting, KeySettings};
use crate::native::channel::Channel;
use crate::native::math::{CENTIBEL, OCTAVE, ZERO_CENTS, exp2, exp2_within, log2};
use crate::native::simd::LANES;

/// The doublings of amplitude that the volume envelope spans: 100 dB.
pub(super) const ENVELOPE_RANGE: f32 = 1000.0 * CENTIBEL;

/// The cutoff generator's range, in absolute cents. At the top, without resonance, no filter runs.
const CUTOFF_RANGE: [f32; 2] = [1500.0, 13500.0];
/// The highest cutoff, as a share of the sample rate.
const CUTOFF_LIMIT: f32 = 0.45;
/// The shortest volume release, in timecents: 16 ms. A shorter one clicks.
const SHORTEST_RELEASE: f32 = -7200.0;

/// The centibels of resonance in a step of controller 71.
const RESONANCE_STEP: f32 = 3.0;

/// What a step of a sound controller, from 64, adds to a generator.
const SOUND_CONTROLLERS: [(u8, Generator, f32); 6] = [
    (cc::RELEASE_TIME, VolEnvRelease, 56.25),
    (cc::ATTACK_TIME, VolEnvAttack, 56.25),
    (cc::BRIGHTNESS, FilterCutoff, 75.0),
    (cc::DECAY_TIME, VolEnvDecay, 56.25),
    (cc::VIBRATO_RATE, VibLfoFrequency, 18.75),
    (cc::VIBRATO_DELAY, VibLfoDelay, 56.25),
];

/// The sample rate, and what follows from it.
#[derive(Clone, Copy, Debug)]
pub(in crate::native) struct Clock {
    /// In hertz.
    pub rate: f32,
    /// The logarithm of half the angle a frame of a cutoff of 0 absolute cents.
    zero_cutoff: f32,
    /// The bounds of the amplitude, speed and cutoff of four voices, as binary logarithms.
    lowest: [f32; LANES],
    highest: [f32; LANES],
}

impl Clock {
    pub fn new(rate: f32) -> Self {
        let zero_cutoff = log2(PI * ZERO_CENTS / rate);
        let [low, high] =
            CUTOFF_RANGE.map(|cents| (zero_cutoff + cents / OCTAVE).min(log2(PI * CUTOFF_LIMIT)));
        let (lowest, highest) = ([-40.0, -16.0, low, 0.0], [16.0, 14.0, high, 0.0]);
        Self { rate, zero_cutoff, lowest: must_cast([lowest; 4]), highest: must_cast([highest; 4]) }
    }

    /// Turns the binary logarithms of four voices into their amplitudes, speeds and cutoffs, within
    /// bounds. The compiler makes vectors of the loop, and all processors get the same pitch.
    #[inline(always)]
    pub fn resolve(&self, powers: &mut [f32; LANES]) {
        for ((power, lowest), highest) in powers.iter_mut().zip(self.lowest).zip(self.highest) {
            let above = if *power > lowest { *power } else { lowest };
            *power = exp2_within(if above < highest { above } else { highest });
        }
    }

    fn frames(self, timecents: f32, longest: f32) -> f32 {
        self.rate * exp2(timecents.clamp(-12000.0, longest) / OCTAVE)
    }

    /// The default delay and hold, a millisecond on paper, stand for none.
    fn pause(self, timecents: f32) -> f32 {
        if timecents <= -12000.0 { 0.0 } else { self.frames(timecents, 5000.0) }
    }
}

/// The generators of one voice at one moment.
pub(super) struct Articulation<'a> {
    pub generators: Generators<f32>,
    /// The resonance that the bank asks for, in centibels, without what the song adds.
    own_resonance: f32,
    /// What controller assignments multiply the level by.
    gain: f32,
    /// The settings of the note's key, if it is a drum and they are not the defaults.
    drum: Option<&'a KeySettings>,
    key: f32,
    note: &'a Note,
    channel: &'a Channel,
    clock: &'a Clock,
}

/// What controllers may change while a note sounds. Each vector holds the binary logarithms of
/// amplitude, speed and cutoff, or what a source adds to them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Routing {
    pub base: f32x4,
    envelope: f32x4,
    lfo: f32x4,
    vibrato: f32x4,
}

impl Routing {
    /// Takes the four sources of a [`Motion`].
    #[inline(always)]
    pub fn apply(&self, sources: f32x4) -> f32x4 {
        let [_, envelope, lfo, vibrato] = sources.to_array();
        let volume = sources * f32x4::from([ENVELOPE_RANGE, 0.0, 0.0, 0.0]);
        (self.base + volume + self.envelope * envelope) + (self.lfo * lfo + self.vibrato * vibrato)
    }
}

/// A voice's place in the mix, before its strip's.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Placement {
    pub gain: f32,
    /// From -1 to 1.
    pub pan: f32,
    pub reverb: f32,
    pub chorus: f32,
    pub delay: f32,
    /// The filter's: the binary logarithm of half its angle a frame, and the reciprocal of its Q.
    pub cutoff: f32,
    pub damping: f32,
}

impl<'a> Articulation<'a> {
    #[inline(always)]
    pub fn new(region: Region, note: &'a Note, channel: &'a Channel, clock: &'a Clock) -> Self {
        let (own_resonance, gain, drum, key) = (0.0, 1.0, None, 0.0);
        let generators = region.generators();
        let mut this = Self { generators, own_resonance, gain, drum, key, note, channel, clock };
        this.follow_channel(region);
        this
    }

    fn follow_channel(&mut self, region: Region) {
        let Self { ref mut generators, note, channel, .. } = *self;
        let from = Modulation::apply(generators, region, note, channel);
        let steps = |number| {
            if from.reads(number) { 0.0 } else { f32::from(channel.controller(number)) - 64.0 }
        };
        (self.key, self.own_resonance) = (from.key.into(), generators[FilterQ]);
        generators[FilterQ] += RESONANCE_STEP * steps(cc::RESONANCE);
        for (number, generator, amount) in SOUND_CONTROLLERS {
            generators[generator] += amount * steps(number);
        }
        // No multiple of an instant attack is heard, so a slower one also has a least length: from
        // 10 ms just above the middle to 1.6 s at the top.
        if let slower @ 1.0.. = steps(cc::ATTACK_TIME) {
            generators[VolEnvAttack] = generators[VolEnvAttack].max(140.0 * slower - 8000.0);
        }
        let depth = generators[VibLfoToPitch];
        generators[VibLfoToPitch] =
            (depth.abs() + steps(cc::VIBRATO_DEPTH)).max(0.0).copysign(depth);
        if note.soft && !from.reads(cc::SOFT) {
            generators[Attenuation] = generators[Attenuation].max(0.0) + 40.0;
            generators[FilterCutoff] -= 600.0;
        }
        let drum = note.drum.then(|| channel.parameters.drum(note.key));
        self.drum = drum.filter(|&drum| *drum != KeySettings::DEFAULT);
        if let Some(drum) = self.drum {
            generators[FilterQ] += RESONANCE_STEP * drum.steps(KeySetting::Resonance);
            if let Some(group) = drum.given(KeySetting::Group) {
                generators[ExclusiveClass] = group.into();
            }
            drum::shape(generators, drum);
        }
        if !channel.assignments.is_empty {
            self.gain = channel.assignments.apply(generators, |it| channel.position(it, note.key));
        }
    }

    fn get(&self, generator: Generator, lowest: f32, highest: f32) -> f32 {
        self.generators[generator].clamp(lowest, highest)
    }

    /// A time that grows by `per_key` timecents for each key below middle C.
    fn keyed(&self, time: Generator, per_key: Generator) -> f32 {
        self.generators[time] + self.get(per_key, -1200.0, 1200.0) * (60.0 - self.key)
    }

    /// The octaves from the sample's own speed to the key's, before any tuning.
    pub fn key_pitch(&self, sample: &Sample) -> f32 {
        let root = match self.generators[RootKey] {
            root @ 0.0..=127.0 => root,
            _ => sample.root_key.into(),
        };
        let cents = (self.key - root) * self.get(ScaleTuning, 0.0, 1200.0);
        (cents + f32::from(sample.correction)) / OCTAVE + log2(sample.rate as f32 / self.clock.rate)
    }

    /// The frames before the sample starts, the attacks of the two envelopes, and what follows them.
    pub fn onset(&self) -> (u32, [Attack; 2], Motion) {
        let pause = |generator| self.clock.pause(self.generators[generator]);
        let length = |generator| self.clock.frames(self.generators[generator], 8000.0);
        let hold = |time, per_key| self.clock.pause(self.keyed(time, per_key));
        let delay = pause(VolEnvDelay).round();
        let volume = Attack { elapsed: 0.0, length: length(VolEnvAttack) };
        let envelope = Attack { elapsed: -pause(ModEnvDelay), length: length(ModEnvAttack) };
        let motion = Motion::new([
            delay + volume.length + hold(VolEnvHold, KeyToVolEnvHold),
            envelope.length - envelope.elapsed + hold(ModEnvHold, KeyToModEnvHold),
            pause(ModLfoDelay),
            pause(VibLfoDelay),
        ]);
        (delay as u32, [volume, envelope], motion)
    }

    pub fn pace(&self) -> Pace {
        let slopes = |decay, sustain, release| Slopes {
            decay: self.clock.frames(decay, 8000.0).recip(),
            sustain: 1.0 - self.get(sustain, 0.0, 1000.0) / 1000.0,
            release: self.clock.frames(release, 8000.0).recip(),
        };
        let release = self.generators[VolEnvRelease].max(SHORTEST_RELEASE);
        let modulation_release = self.generators[ModEnvRelease];
        let envelopes = [
            slopes(self.keyed(VolEnvDecay, KeyToVolEnvDecay), VolEnvSustain, release),
            slopes(self.keyed(ModEnvDecay, KeyToModEnvDecay), ModEnvSustain, modulation_release),
        ];
        let lfos = [ModLfoFrequency, VibLfoFrequency].map(|frequency| {
            ZERO_CENTS * exp2(self.get(frequency, -16000.0, 4500.0) / OCTAVE) / self.clock.rate
        });
        Pace { envelopes, lfos }
    }

    /// All but the cutoff, which glides to its [`Placement`].
    pub fn routing(&self, key_pitch: f32) -> Routing {
        let octaves = |generator| self.get(generator, -12000.0, 12000.0) / OCTAVE;
        let Note { key, sounding_key, scale_key, drum, .. } = *self.note;
        let tuning = match drum {
            true => self.channel.drum_tuning(key),
            false => {
                self.channel.tuning(scale_key)
                    + 100.0 * (f32::from(scale_key) - f32::from(sounding_key))
            }
        };
        let cents =
            100.0 * self.get(CoarseTune, -120.0, 120.0) + self.generators[FineTune] + tuning;
        let tremolo = self.get(ModLfoToVolume, -960.0, 960.0) * CENTIBEL;
        Routing {
            base: [-ENVELOPE_RANGE, key_pitch + cents / OCTAVE, 0.0, 0.0].into(),
            envelope: [0.0, octaves(ModEnvToPitch), octaves(ModEnvToCutoff), 0.0].into(),
            lfo: [tremolo, octaves(ModLfoToPitch), octaves(ModLfoToCutoff), 0.0].into(),
            vibrato: [0.0, octaves(VibLfoToPitch), 0.0, 0.0].into(),
        }
    }

    /// Whether the filter can make any difference.
    pub fn is_filtered(&self) -> bool {
        let dip = self.generators[ModEnvToCutoff].min(0.0) - self.generators[ModLfoToCutoff].abs();
        self.generators[FilterQ] > 0.0 || self.generators[FilterCutoff] + dip < CUTOFF_RANGE[1]
    }

    /// The filters that the voice needs besides its own.
    pub fn tone(&self) -> [Option<Band>; 3] {
        let (part, [low, high]) = (&self.channel.parameters.tone, self.channel.wiring.shelves);
        if self.drum.is_none() && *part == KeySettings::DEFAULT {
            return [low, high, None];
        }
        let [bass, treble, high_pass] =
            drum::tone(part, self.drum.unwrap_or(&KeySettings::DEFAULT));
        [low.or(bass), high.or(treble), high_pass]
    }

    pub fn placement(&self) -> Placement {
        // A bank's resonance stands on a pass band that is lowered by half its height. A song's
        // leaves the pass band alone, as on the modules.
        let resonance = self.get(FilterQ, 0.0, 960.0);
        let attenuation =
            self.get(Attenuation, 0.0, 1440.0) + self.own_resonance.clamp(0.0, 960.0) / 2.0;
        let mut placement = Placement {
            gain: exp2(-attenuation * CENTIBEL) * self.channel.master.gain * self.gain,
            pan: self.get(Pan, -500.0, 500.0) / 500.0,
            reverb: self.get(ReverbSend, 0.0, 1000.0) / 1000.0,
            chorus: self.get(ChorusSend, 0.0, 1000.0) / 1000.0,
            delay: self.channel.delay_send(),
            cutoff: self.clock.zero_cutoff + self.generators[FilterCutoff] / OCTAVE,
            damping: SQRT_2 * exp2(-resonance * CENTIBEL),
        };
        if let Some(drum) = self.drum {
            placement.gain *= drum.share(KeySetting::Level).powi(2);
            placement.pan += drum.steps(KeySetting::Pan) / 64.0;
            placement.reverb *= drum.share(KeySetting::Reverb);
            placement.chorus *= drum.share(KeySetting::Chorus);
            placement.delay *= drum.share(KeySetting::Delay);
        }
        if self.channel.wiring.is_inserted {
            (placement.reverb, placement.chorus, placement.delay) = (0.0, 0.0, 0.0);
        }
        placement
    }
}
