//! The built plugin, driven as hosts drive it. Every block runs under the allocation guard.
#![cfg(all(target_os = "linux", target_env = "gnu"))]
#![expect(clippy::unwrap_used, reason = "a test's helpers fail as the test does")]

#[cfg(feature = "standalone")]
mod alsa;
#[cfg(feature = "standalone")]
mod app;
mod ardour;
mod ardour_rig;
mod bounce;
mod daw;
mod dawdreamer;
mod full_state;
mod guard;
mod habits;
#[cfg(feature = "standalone")]
mod jack;
mod material;
mod midi;
mod nothing_lost;
mod parameters;
mod playlist;
mod recording;
mod rig;
mod state;
mod sync;
mod torture;
mod vst3;
