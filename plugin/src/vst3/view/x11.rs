//! On X11 the window has a thread of its own, and reaches the host's through a timer.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

use super::{Embedding, Messenger};

const MILLISECONDS: u64 = 20;

pub(super) struct Timer {
    run_loop: ComPtr<IRunLoop>,
    tick: ComPtr<ITimerHandler>,
    messenger: Arc<Messenger>,
}

impl Timer {
    /// The frame is asked for its run loop only now: Ardour has none before the window opens.
    pub fn start(embedding: &Rc<Embedding>) -> Option<Self> {
        let run_loop = embedding.frame.borrow().as_ref()?.cast::<IRunLoop>()?;
        let tick = ComWrapper::new(TimerHandler(Rc::downgrade(embedding))).to_com_ptr()?;
        // SAFETY: the run loop is counted, and the handler lives until it is unregistered.
        let started = unsafe { run_loop.registerTimer(tick.as_ptr(), MILLISECONDS) };
        (started == kResultOk).then(|| {
            embedding.messenger.add_poller();
            Self { run_loop, tick, messenger: Arc::clone(&embedding.messenger) }
        })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: as in `start`.
        unsafe { self.run_loop.unregisterTimer(self.tick.as_ptr()) };
        self.messenger.remove_poller();
    }
}

struct TimerHandler(Weak<Embedding>);

impl Class for TimerHandler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for TimerHandler {
    unsafe fn onTimer(&self) {
        let Some(this) = self.0.upgrade() else { return };
        let Some(window) = this.window() else { return };
        this.settling.set(this.settling.get().saturating_sub(1));
        this.fit_frame();
        // baseview passes on one call at a time, and a drag makes one with every frame.
        (0..4).for_each(|_| window.pass_calls_to_host());
        this.messenger.deliver();
    }
}
