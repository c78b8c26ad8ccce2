//! MIDI in, audio out.

mod interface;

pub use interface::{PORTS, Patch, Route, STRIPS, Settings, Strip, StripId, Synth};
