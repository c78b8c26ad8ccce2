//! Tactus as a CLAP and VST3 instrument: glue between a host and `tactus-engine`.
//!
//! | Module | Thread | Job |
//! | --- | --- | --- |
//! | `plugin` | the host's | What a host is told, and where its calls go |
//! | `params` | any | The parameters, and what they mean to the engine |
//! | `model` | any but audio | Song, bank, messages and saved state, shared with the editor |
//! | `processor`, `transport`, `midi` | audio | One block, from the host's events to the player's |
//! | `editor` | the window's | The editor |
//! | `clap` | the host's | The CLAP entry point |
//!
//! What is public here serves `tactus-app` and the tests. Other programs use `tactus-engine`.

mod clap;
mod editor;
mod midi;
mod model;
mod params;
mod plugin;
mod processor;
mod transport;

pub use model::{BankInfo, BankOrigin, Busy, Model, Snapshot};
pub use params::{ClockOut, Params, RecordMode, Sync};
pub use plugin::{Launch, Tactus, launch};
pub use tactus_state::SongInfo;

nice_plug::nice_export_vst3!(Tactus);
