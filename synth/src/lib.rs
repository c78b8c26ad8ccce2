//! MIDI in, audio out: a synthesizer for SoundFont (SF2, SF3) and DLS banks that can run on a
//! real-time thread.
//!
//! Load a [`Bank`], [`create`] a [`Synth`] for it, then send it messages and render:
//!
//! ```
//! use tactus_synth::{Bank, Route, SynthKind};
//!
//! // Or `Bank::open(path)?`, or `BankChoice::load(None).bank` for the system's bank.
//! let bank = Bank::built_in();
//! let mut synth = tactus_synth::create(SynthKind::Native, &bank, None, 48_000)?;
//!
//! // Half a second of middle C, and half a second of its release.
//! let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
//! synth.send(Route::default(), &[0x90, 60, 100]);
//! synth.render(&mut [&mut left, &mut right], 0..24_000);
//! synth.send(Route::default(), &[0x80, 60, 0]);
//! synth.render(&mut [&mut left, &mut right], 24_000..48_000);
//!
//! assert!(left.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Loading a bank and creating or dropping a synth allocate. No method of [`Synth`] does.
//!
//! The modules, in reading order:
//!
//! | Module | Its job |
//! | --- | --- |
//! | `interface` | the [`Synth`] trait, and the settings that it takes |
//! | `bank` | the one model of a bank; its readers; finding a bank; the built-in bank; a [`BankStack`] |
//! | `riff` | the chunk reader under every bank format |
//! | `midi` | what messages mean in GM, GM2, GS and XG; the [`Survey`] of a song |
//! | `native` | the default synth: voices, filter, effects, SIMD |
//! | `rusty` | the `rustysynth` library behind the same trait |
//! | `create` | makes a synth of either [`SynthKind`] |
//! | `limiter` | the [`Limiter`], which keeps any audio within full scale |

mod bank;
mod create;
mod interface;
mod limiter;
#[doc(hidden)]
pub mod midi;
mod native;
#[doc(hidden)]
pub mod riff;
mod rusty;

pub use bank::{
    Bank, BankChoice, BankError, BankProblem, BankSource, BankStack, general_midi_name,
};
pub use create::{SynthError, SynthKind, create, create_stacked};
pub use interface::{PORTS, Patch, Quality, Route, STRIPS, Settings, Strip, StripId, Synth};
pub use limiter::Limiter;
pub use midi::{
    DrumParts, Standard, Survey, controller_default, is_reset_by_controller_121, is_system_reset,
    nrpn_default, sysex_channels,
};
