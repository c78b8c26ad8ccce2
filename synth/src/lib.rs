//! MIDI in, audio out.

#[allow(dead_code, unused_imports)]
mod bank;
mod interface;
#[doc(hidden)]
pub mod riff;

pub use bank::{Bank, BankError};
pub use interface::{PORTS, Patch, Route, STRIPS, Settings, Strip, StripId, Synth};
