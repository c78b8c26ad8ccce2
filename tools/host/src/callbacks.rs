//! What a plugin may ask of the host.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "on MinGW it misses the `const`")]
    static AUDIO: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is inside a call that CLAP marks as the audio thread's. It does not
/// allocate, so an allocator may ask.
pub fn is_audio_thread() -> bool {
    AUDIO.get()
}

/// Runs `call` with [`is_audio_thread`] true. CLAP lets any thread take that role, one at a time.
pub fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    let before = AUDIO.replace(true);
    let result = call();
    AUDIO.set(before);
    result
}

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostThreadCheck>();
    }
}

/// What the plugin has asked for, from any thread, and the host has yet to do.
pub(crate) struct Requests {
    main_thread: ThreadId,
    pub callback: AtomicBool,
    pub flush: AtomicBool,
}

impl Requests {
    pub fn new() -> Self {
        Self {
            main_thread: thread::current().id(),
            callback: AtomicBool::new(false),
            flush: AtomicBool::new(false),
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::Release);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !is_audio_thread() && thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        is_audio_thread()
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.flush.store(true, Ordering::Release);
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

#[derive(Default)]
pub(crate) struct MainThread {
    pub dirty: Cell<bool>,
}

impl MainThreadHandler<'_> for MainThread {}

impl HostStateImpl for MainThread {
    fn mark_dirty(&self) {
        self.dirty.set(true);
    }
}

// This host keeps no values or automation of its own, so it has nothing to refresh or to clear.
impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}
