//! MIDI in, audio out.

#[allow(dead_code, unused_imports)]
mod bank;
mod interface;
#[allow(dead_code)]
mod midi;
#[doc(hidden)]
pub mod riff;

pub use bank::{Bank, BankError};
pub use interface::{PORTS, Patch, Route, STRIPS, Settings, Strip, StripId, Synth};
pub use midi::{DrumParts, controller_default, is_system_reset, nrpn_default};
