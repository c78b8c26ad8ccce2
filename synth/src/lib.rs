//! MIDI in, audio out.

#[allow(dead_code, unused_imports)]
mod bank;
mod create;
mod interface;
mod midi;
mod native;
#[doc(hidden)]
pub mod riff;
mod rusty;

pub use bank::{Bank, BankChoice, BankError, BankProblem, BankSource, general_midi_name};
pub use create::{SynthError, SynthKind, create};
pub use interface::{PORTS, Patch, Route, STRIPS, Settings, Strip, StripId, Synth};
pub use midi::{
    DrumParts, controller_default, is_reset_by_controller_121, is_system_reset, nrpn_default,
    sysex_channels,
};
