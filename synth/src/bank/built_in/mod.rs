//! The bank of last resort: a small subtractive synthesizer written as a General MIDI bank.
//!
//! Its samples are single cycles and loops of noise. Envelopes and filters do the rest.

mod drums;
mod instruments;
mod tone;
mod wave;

use std::sync::{Arc, OnceLock};

use super::{Bank, BankBuilder, Generator, general_midi_name};
use crate::Patch;
use wave::Waves;

/// How many keys share one zone, and so one filter cutoff.
const KEYS_PER_ZONE: u8 = 4;

impl Bank {
    /// A compact General MIDI bank that needs no file. It is generated on the first call.
    pub fn built_in() -> Arc<Self> {
        static BANK: OnceLock<Arc<Bank>> = OnceLock::new();
        BANK.get_or_init(|| Arc::new(generate())).clone()
    }
}

fn generate() -> Bank {
    let mut builder = BankBuilder::new();
    let mut waves = Waves::default();

    for (programs, tones) in instruments::INSTRUMENTS {
        let mut zones = Vec::new();
        for tone in *tones {
            for low in (0..128).step_by(KEYS_PER_ZONE.into()) {
                let keys = low..=low + (KEYS_PER_ZONE - 1);
                zones.push(tone.zone(keys, &mut waves, &mut builder));
            }
        }
        let named = |&program| Some((Patch { bank: 0, program }, general_midi_name(program)?));
        builder.presets(programs.iter().filter_map(named), zones);
    }

    let mut zones = Vec::new();
    for &(key, class, tones) in drums::KIT {
        for tone in tones {
            let (zone, sample) = tone.zone(key..=key, &mut waves, &mut builder);
            zones.push((zone.set(Generator::ExclusiveClass, class), sample));
        }
    }
    builder.preset(Patch { bank: Patch::DRUM_BANK, program: 0 }, "Standard Kit", zones);
    builder.finish("Tactus General MIDI")
}
