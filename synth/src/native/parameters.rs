//! Registered and non-registered parameters: what data entry sets.

use crate::bank::{Generator, Generators};
use crate::midi::controller::{self as cc, drum};
use crate::midi::{fourteen_bits, nrpn_default};

const BEND_RANGE: usize = 0;
const FINE_TUNING: usize = 1;
const COARSE_TUNING: usize = 2;
const WHEEL_RANGE: usize = 5;
/// The high and low bytes of each registered parameter at power-on.
const REGISTERED: [[u8; 2]; 6] = [[2, 0], [64, 0], [64, 0], [0, 0], [0, 0], [0, 64]];

/// The high bytes of NRPNs.
const PART: u8 = 1;
const SOUNDFONT: u8 = 120;
const AWE32: u8 = 127;
const AWE32_CUTOFF: u8 = 21;
const AWE32_RESONANCE: u8 = 22;

/// The parameter that data entry goes to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Selection {
    Registered(u8, u8),
    NonRegistered(u8, u8),
}

/// How one key of a drum part is played. Each is a data byte.
#[derive(Clone, Copy, Debug)]
pub(super) struct DrumKey {
    /// In semitones from 64.
    pub pitch: u8,
    pub level: u8,
    pub pan: u8,
    pub reverb: u8,
    pub chorus: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Parameters {
    registered: [[u8; 2]; REGISTERED.len()],
    /// What SoundFont NRPNs add to the generators.
    offsets: Generators<f32>,
    /// What AWE32 NRPNs put in the place of the cutoff and resonance generators.
    cutoff: Option<f32>,
    resonance: Option<f32>,
    drums: [DrumKey; 128],
}

impl Parameters {
    pub const DEFAULT: Self = Self {
        registered: REGISTERED,
        offsets: Generators([0.0; Generator::COUNT]),
        cutoff: None,
        resonance: None,
        drums: [DrumKey {
            pitch: nrpn_default(drum::PITCH),
            level: nrpn_default(drum::LEVEL),
            pan: nrpn_default(drum::PAN),
            reverb: nrpn_default(drum::REVERB),
            chorus: nrpn_default(drum::CHORUS),
        }; 128],
    };

    /// Takes a data entry: `number` is the controller that has just changed, and `data` both bytes.
    /// Where the parameter is another name for a sound controller, returns that.
    pub fn enter(&mut self, selection: Selection, number: u8, data: [u8; 2]) -> Option<u8> {
        let [high, low] = data;
        match selection {
            Selection::Registered(0, index) => {
                let value = self.registered.get_mut(usize::from(index))?;
                *value = if number == cc::DATA { [high, 0] } else { [value[0], low] };
            }
            Selection::NonRegistered(SOUNDFONT, index) => {
                let generator = Generator::from_number(index.into())?;
                let steps = f32::from(fourteen_bits(high, low)) - 8192.0;
                self.offsets[generator] = steps * nrpn_step(generator);
            }
            // The value is in the low byte: 100 Hz to 8 kHz, and 0 to 24 dB.
            Selection::NonRegistered(AWE32, AWE32_CUTOFF) => {
                self.cutoff = (number == cc::DATA_LOW).then(|| 4335.0 + 59.73 * f32::from(low));
            }
            Selection::NonRegistered(AWE32, AWE32_RESONANCE) => {
                self.resonance = (number == cc::DATA_LOW).then(|| 1.89 * f32::from(low));
            }
            Selection::NonRegistered(PART, index) if number == cc::DATA => {
                return part_controller(index);
            }
            Selection::NonRegistered(kind, key) if number == cc::DATA => {
                let key = self.drums.get_mut(usize::from(key))?;
                match kind {
                    drum::PITCH => key.pitch = high,
                    drum::LEVEL => key.level = high,
                    // 0 asks for a random place.
                    drum::PAN => key.pan = if high == 0 { 64 } else { high },
                    drum::REVERB => key.reverb = high,
                    drum::CHORUS => key.chorus = high,
                    _ => {}
                }
            }
            _ => {}
        }
        None
    }

    /// Data increment and decrement: a semitone of coarse tuning, and a least step of the others.
    pub fn nudge(&mut self, selection: Selection, by: i16) {
        let Selection::Registered(0, index) = selection else { return };
        let index = usize::from(index);
        let Some([high, low]) = self.registered.get_mut(index) else { return };
        let (base, step) = match index {
            BEND_RANGE => (100, 1),
            COARSE_TUNING => (128, 128),
            _ => (128, 1),
        };
        let value = (i32::from(*high) * base + i32::from(*low) + i32::from(by) * step)
            .clamp(0, 128 * base - 1);
        (*high, *low) = ((value / base) as u8, (value % base) as u8);
    }

    /// What Reset All Controllers undoes.
    pub fn reset_generators(&mut self) {
        (self.offsets, self.cutoff, self.resonance) = (Self::DEFAULT.offsets, None, None);
    }

    pub fn apply(&self, generators: &mut Generators<f32>) {
        for (generator, value) in
            [(Generator::FilterCutoff, self.cutoff), (Generator::FilterQ, self.resonance)]
        {
            generators[generator] = value.unwrap_or(generators[generator]);
        }
        generators.0.iter_mut().zip(&self.offsets.0).for_each(|(value, offset)| *value += offset);
    }

    pub fn set_bend_range(&mut self, semitones: u8) {
        self.registered[BEND_RANGE] = [semitones, 0];
    }

    /// In semitones.
    pub fn bend_range(&self) -> f32 {
        let [semitones, cents] = self.registered[BEND_RANGE];
        f32::from(semitones) + f32::from(cents) / 100.0
    }

    /// In cents.
    pub fn tuning(&self) -> f32 {
        let ([high, low], [coarse, _]) =
            (self.registered[FINE_TUNING], self.registered[COARSE_TUNING]);
        crate::midi::sysex::fine_cents(high, low) + 100.0 * (f32::from(coarse) - 64.0)
    }

    /// The modulation wheel's vibrato, as a multiple of the usual half a semitone.
    pub fn wheel_depth(&self) -> f32 {
        let [high, low] = self.registered[WHEEL_RANGE];
        f32::from(fourteen_bits(high, low)) / 64.0
    }

    pub fn drum(&self, key: u8) -> DrumKey {
        self.drums[usize::from(key & 127)]
    }
}

/// The sound controller that a GS and XG part NRPN stands for.
fn part_controller(index: u8) -> Option<u8> {
    Some(match index {
        0x08 => cc::VIBRATO_RATE,
        0x09 => cc::VIBRATO_DEPTH,
        0x0A => cc::VIBRATO_DELAY,
        0x20 => cc::BRIGHTNESS,
        0x21 => cc::RESONANCE,
        0x63 => cc::ATTACK_TIME,
        0x64 => cc::DECAY_TIME,
        0x66 => cc::RELEASE_TIME,
        _ => return None,
    })
}

/// The generator's units in a step of a SoundFont NRPN: wide ranges are scaled to fit 14 bits
/// (SoundFont 2.04, section 9.6.3).
fn nrpn_step(generator: Generator) -> f32 {
    use Generator::*;
    match generator {
        Key | Velocity | SampleModes | ExclusiveClass | RootKey => 0.0,
        ModLfoFrequency | VibLfoFrequency => 4.0,
        ModLfoToPitch | VibLfoToPitch | ModEnvToPitch | FilterCutoff | ModLfoToCutoff
        | ModEnvToCutoff | ModLfoDelay | VibLfoDelay | ModEnvDelay | ModEnvAttack | ModEnvHold
        | ModEnvDecay | ModEnvRelease | VolEnvDelay | VolEnvAttack | VolEnvHold | VolEnvDecay
        | VolEnvRelease => 2.0,
        _ => 1.0,
    }
}
