//! The real window on a real X server: in `tactus-app`, and inside a host's window.
#![cfg(target_os = "linux")]
#![expect(clippy::unwrap_used, reason = "these are tests")]

mod desktop;
mod embedded;
mod standalone;
mod xdnd;
