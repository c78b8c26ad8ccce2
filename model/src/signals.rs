//! What the model and the audio thread tell each other besides the sequencer's own calls.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use atomic_float::{AtomicF32, AtomicF64};

/// The model raises a counter only after it has sent the new song, and the audio thread reads the
/// counters before it receives songs. So when it sees a counter change, it has that song.
#[derive(Default)]
pub(crate) struct Signals {
    /// How many states have been loaded.
    pub states: AtomicU32,
    /// Whether a state's playlist is still being loaded, so that its songs are not in their places.
    pub listing: AtomicBool,
    /// Whether the host has sent a key, rate or loop that no block has given to the song yet.
    pub has_unkept_settings: AtomicBool,
    /// How many songs have been opened, closed or chosen.
    pub songs: AtomicU32,
    /// The tick that the internal clock starts from after a state load or a reset.
    pub start: AtomicU64,
    /// The Start Offset at which the song would begin where the host is; not a number while there is
    /// no host to follow. Written by the audio thread.
    pub host_offset: AtomicF64,
    /// Written by the audio thread.
    pub cpu_load: AtomicF32,
}
