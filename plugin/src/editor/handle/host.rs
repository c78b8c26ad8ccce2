//! Calls from the window to the host.
#![expect(unsafe_code, reason = "nice-plug names parameters by raw pointers")]

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use baseview::{HandlerError, WindowSize};
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};

/// nice-plug's host callbacks, shared between baseview and us.
pub struct Host {
    callbacks: Callbacks,
    main_thread: MainThread,
}

#[derive(Clone)]
struct Callbacks(Rc<RefCell<Box<dyn HostCallbacks>>>);

#[derive(Clone)]
struct MainThread(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl Host {
    pub fn new(methods: HostMethods) -> Self {
        Self {
            callbacks: Callbacks(Rc::new(methods.callbacks.into())),
            main_thread: MainThread(Arc::new(methods.main_thread_caller.into())),
        }
    }

    pub fn for_window(&self) -> baseview::host::Host {
        baseview::host::Host::new()
            .with_callbacks(self.callbacks.clone())
            .with_main_thread(self.main_thread.clone())
    }

    pub fn ask_for_callback(&self) {
        self.main_thread.wake();
    }

    pub fn request_resize(&self, size: Size, scale: f64) {
        // A host that refuses goes on to set the size that it wants.
        let _ = self.callbacks.request_resize(size, scale);
    }

    pub fn main_thread_edits(&self, context: GuiContext) -> Arc<MainThreadEdits> {
        Arc::new(MainThreadEdits {
            context,
            main_thread: self.main_thread.clone(),
            queue: Mutex::default(),
            closed: AtomicBool::new(false),
        })
    }
}

impl Callbacks {
    fn request_resize(&self, size: Size, scale: f64) -> Result<(), Box<dyn std::error::Error>> {
        // A host may resize the window from within the request, which needs no second one.
        self.0.try_borrow_mut().map_or(Ok(()), |mut host| host.request_resize(size, scale))
    }
}

impl baseview::host::HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        Self::request_resize(self, size.physical.into(), size.scale_factor)
            .map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.0.try_borrow_mut() {
            host.destroyed();
        }
    }
}

impl MainThread {
    fn wake(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
    }
}

impl baseview::host::HostMainThreadCaller for MainThread {
    fn call_main_thread(&mut self) {
        self.wake();
    }
}

/// A [`GuiContext`] that keeps parameter edits until the main thread comes for them.
pub struct MainThreadEdits {
    context: GuiContext,
    main_thread: MainThread,
    queue: Mutex<Vec<(ParamPtr, Edit)>>,
    closed: AtomicBool,
}

enum Edit {
    Begin,
    Set(f32),
    End,
}

impl MainThreadEdits {
    /// To be called on the main thread.
    pub fn deliver(&self) {
        let edits = std::mem::take(&mut *self.queue.lock().unwrap_or_else(PoisonError::into_inner));
        for (param, edit) in edits {
            // SAFETY: each pointer came by the same call of this trait, and points into the
            // plugin's parameters, which outlive its editor.
            unsafe {
                match edit {
                    Edit::Begin => self.context.raw_begin_set_parameter(param),
                    Edit::Set(_) if self.closed.load(Ordering::SeqCst) => {}
                    Edit::Set(value) => self.context.raw_set_parameter_normalized(param, value),
                    Edit::End => self.context.raw_end_set_parameter(param),
                }
            }
        }
    }

    /// No more callbacks will come. The window then ends its open gestures while the main thread
    /// waits for it, so those go straight to the host. Values are dropped: nice-plug would tell
    /// the editor of them while it is closing it, and panic.
    pub fn close(&self) {
        self.closed.store(true, Ordering::SeqCst);
        self.deliver();
    }

    fn push(&self, param: ParamPtr, edit: Edit) {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner).push((param, edit));
        if self.closed.load(Ordering::SeqCst) {
            self.deliver();
        } else {
            self.main_thread.wake();
        }
    }
}

impl GuiContextInner for MainThreadEdits {
    fn plugin_api(&self) -> PluginApi {
        self.context.plugin_api()
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.push(param, Edit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        self.push(param, Edit::Set(normalized));
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.push(param, Edit::End);
    }

    fn get_state(&self) -> PluginState {
        self.context.get_state()
    }

    fn set_state(&self, state: PluginState) {
        self.context.set_state(state);
    }

    fn request_restart(&self) {
        self.context.request_restart();
    }
}
