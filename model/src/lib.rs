//! One instance of Tactus, in no plugin format: what a host's calls and the editor both work on.
//!
//! | Module | Thread | Job |
//! | --- | --- | --- |
//! | `params` | any | The parameters, and what they mean to the engine |
//! | `model`, `inner` | any but audio | The instance, and the state that it owns |
//! | `command` | any but audio | All that a user can ask, and the rules for it |
//! | `snapshot`, `loaded`, `rate_spans` | any but audio | What there is to show |
//! | `sheets`, `modified` | any but audio | Each song's file, and whether the song differs from it |
//! | `export` | any but audio | The song as it is heard: a MIDI file, audio, or a file to drag |
//! | `saved` | any but audio | The state in a project |
//! | `devices` | any but audio | The standalone's audio and MIDI devices |
//! | `host` | any | What the host has yet to be told |
//! | `audio` | audio | One block, from the host's events to the player's |
//!
//! It serves the plugin and the editor. Other programs use `tactus-engine`.

mod audio;
mod command;
mod devices;
mod export;
mod host;
mod inner;
mod loaded;
mod model;
mod modified;
mod params;
pub mod paths;
mod rate_spans;
mod saved;
mod sheets;
mod signals;
mod snapshot;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use audio::{Inbox, Processor};
pub use command::{AudioExport, Command, Edit, ExportPart, LoopPoint, PickedNotes, Refusal};
pub use devices::{
    AudioDevice, Backend, DeviceChoice, DeviceOffer, DeviceRequest, DeviceSetup, DevicesInUse,
};
pub use host::{Gesture, HostLine, News, Step};
pub use loaded::{
    BankInfo, BankOrigin, Busy, ExportProgress, Layer, Listed, Loaded, Modified, TextChoice,
};
pub use model::Model;
pub use params::{AnyParam, ChangePoint, ClockOut, MidiControl, Params, RecordMode, SongEnd, Sync};
pub use rate_spans::RateSpan;
pub use snapshot::Snapshot;
pub use worker::Worker;

/// Locks a mutex. A panic elsewhere must not take the host down with it, so a poisoned lock is
/// taken as it is.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
