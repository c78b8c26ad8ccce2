//! Putting off signals while files are written, so that no unfinished one is left behind.

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

/// The number of the signal that has arrived, or 0.
static SIGNAL: OnceLock<Arc<AtomicUsize>> = OnceLock::new();

/// From here on an interrupt only makes [`check`] fail.
pub fn defer() {
    // Should a handler not be set, its signal ends the program at once, and the old file is whole.
    SIGNAL.get_or_init(|| {
        let arrived = Arc::new(AtomicUsize::new(0));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(signal, arrived.clone(), signal as usize).ok();
        }
        // With a handler, passing the limit on a file's size is an error like a full disk.
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
        arrived
    });
}

pub fn check() -> Result<(), Failure> {
    if arrived() == 0 { Ok(()) } else { Err(Failure::Interrupted) }
}

/// Ends the program as the signal would have, which is what stops a shell's loop.
pub fn die() -> ExitCode {
    signal_hook::low_level::emulate_default_handler(arrived() as i32).ok();
    ExitCode::FAILURE
}

fn arrived() -> usize {
    SIGNAL.get().map_or(0, |signal| signal.load(Ordering::Relaxed))
}
