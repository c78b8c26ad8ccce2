//! A window that is gone once it is dropped.

use std::sync::Arc;
use std::time::Duration;

use baseview::{Error, Window};

use crate::Model;
use crate::editor::window::Signals;

/// On X11, baseview's own drop often returns while the window's thread still runs, and the host
/// may then unload the code under it. It does join a stopped thread, so this stops it first.
pub struct OwnedWindow {
    /// Empty only once it has been run to its end.
    window: Option<Window>,
    signals: Arc<Signals>,
    model: Arc<Model>,
}

impl OwnedWindow {
    pub(super) fn new(window: Window, signals: Arc<Signals>, model: Arc<Model>) -> Self {
        Self { window: Some(window), signals, model }
    }

    pub(super) fn with(
        &self,
        call: impl FnOnce(&Window) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.window.as_ref().map_or(Ok(()), call)
    }

    pub(super) fn host_main_thread_callback(&self) {
        self.window.iter().for_each(Window::host_main_thread_callback);
    }

    /// For the standalone. It ends the program here, once any save is done, because nice-plug
    /// would leave JACK from two threads at once, and can hang there.
    pub(super) fn run_and_exit(mut self) -> Result<(), Error> {
        self.window.take().map_or(Ok(()), Window::run_until_closed)?;
        self.model.wait();
        std::process::exit(0)
    }
}

impl Drop for OwnedWindow {
    fn drop(&mut self) {
        if let Some(window) = self.window.as_ref().filter(|_| cfg!(target_os = "linux")) {
            self.signals.close();
            while window.is_open() && window.request_poll().is_ok() {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }
}
