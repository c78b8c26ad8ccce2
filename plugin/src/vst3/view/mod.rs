//! The editor's window inside a VST3 host's frame. All of this runs on the host's main thread.

#[cfg(target_os = "linux")]
mod x11;

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use baseview::host::{Host, HostCallbacks, HostMainThreadCaller};
use baseview::{HandlerError, WindowSize};
use nice_plug::editor::ParentWindowHandle;
use nice_plug::editor::dpi::NativeSize;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::messenger::Messenger;
use super::{answer, result};
use crate::gui::{OpenWindow, Opener, Place};

const PLATFORM: FIDString = cfg_select! {
    target_os = "windows" => { kPlatformTypeHWND }
    target_os = "macos" => { kPlatformTypeNSView }
    _ => { kPlatformTypeX11EmbedWindowID }
};

pub(super) struct View(Rc<Embedding>);

/// What the host's calls, its timer and the window's own calls share.
struct Embedding {
    opener: Opener,
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    messenger: Arc<Messenger>,
    /// The view as the host knows it. It is not counted, or it would never be freed.
    view: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// Shared, so that no borrow is held while the window or the host runs: each calls the other.
    window: RefCell<Option<Rc<OpenWindow>>>,
    #[cfg(target_os = "linux")]
    timer: RefCell<Option<x11::Timer>>,
    fallback_scale: Cell<Option<f64>>,
    /// The size that the host is being asked for.
    asked: Cell<Option<NativeSize<u32>>>,
    /// Whether the frame's size is not the window's, and the host is yet to be asked.
    must_ask: Cell<bool>,
    /// Ardour takes the first size that it reads of an open window for the least that its frame can
    /// have. So there that answer is the least size, and the true one is asked for afterwards.
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    in_ardour: bool,
    tells_least_size: Cell<bool>,
    /// For how many more ticks of the timer a size of the host's only follows from that answer.
    settling: Cell<u32>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn new(opener: Opener, messenger: Arc<Messenger>, in_ardour: bool) -> Self {
        Self(Rc::new(Embedding {
            opener,
            messenger,
            view: Cell::new(std::ptr::null_mut()),
            frame: RefCell::default(),
            window: RefCell::default(),
            #[cfg(target_os = "linux")]
            timer: RefCell::default(),
            fallback_scale: Cell::default(),
            asked: Cell::default(),
            must_ask: Cell::default(),
            in_ardour,
            tells_least_size: Cell::default(),
            settling: Cell::default(),
        }))
    }

    pub fn know_self(&self, view: &ComPtr<IPlugView>) {
        self.0.view.set(view.as_ptr());
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl Embedding {
    fn window(&self) -> Option<Rc<OpenWindow>> {
        self.window.borrow().clone()
    }

    fn open(self: &Rc<Self>, parent: ParentWindowHandle) -> Result<(), baseview::Error> {
        let announced = self.opener.size();
        let host = Host::new().with_callbacks(Calls(Rc::downgrade(self))).with_main_thread(Polled);
        let window =
            self.opener.open(Place::Inside(Some(parent)), self.fallback_scale.get(), Some(host))?;
        window.show()?;
        if !cfg!(target_os = "linux") {
            window.offer_grip();
        }
        self.window.replace(Some(Rc::new(window)));
        // The host has sized its frame before the window could learn the screen's scale.
        self.must_ask.set(self.opener.size() != announced);
        #[cfg(target_os = "linux")]
        if let Some(timer) = x11::Timer::start(self) {
            self.timer.replace(Some(timer));
            self.tells_least_size.set(self.in_ardour);
            return Ok(());
        }
        self.fit_frame();
        Ok(())
    }

    fn close(&self) {
        drop(self.window.take());
        #[cfg(target_os = "linux")]
        drop(self.timer.take());
    }

    fn fit_frame(&self) {
        if self.must_ask.take() {
            self.ask(self.opener.size());
        }
    }

    /// Asks the host for a frame of this size, and tells whether it agrees.
    fn ask(&self, size: NativeSize<u32>) -> bool {
        let Some(frame) = self.frame.borrow().clone() else { return false };
        self.asked.set(Some(size));
        // SAFETY: the frame is counted, and the view is alive while it has a window.
        let agreed = unsafe { frame.resizeView(self.view.get(), &mut rect(size)) } == kResultOk;
        self.asked.set(None);
        agreed
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: both are C strings.
        result(
            !platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) },
        )
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: the string is passed on as it came.
        let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        let parent = cfg_select! {
            target_os = "windows" => { std::num::NonZero::new(parent as isize).map(ParentWindowHandle::Win32Hwnd) }
            target_os = "macos" => { std::ptr::NonNull::new(parent).map(ParentWindowHandle::AppKitNsView) }
            _ => { (!parent.is_null()).then_some(ParentWindowHandle::XlibWindow(parent as _)) }
        };
        let parent = parent.filter(|_| is_supported && self.0.window().is_none());
        result(parent.is_some_and(|parent| self.0.open(parent).is_ok()))
    }

    unsafe fn removed(&self) -> tresult {
        self.0.close();
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        let this = &self.0;
        let mut told = this.opener.size();
        if this.tells_least_size.take() {
            const ABOUT_A_SECOND: u32 = 50;
            told = this.opener.fit(NativeSize { width: 1, height: 1 });
            this.settling.set(ABOUT_A_SECOND);
        }
        // SAFETY: the host gives room for the answer.
        unsafe { answer(size, Some(rect(told))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        let this = &self.0;
        // SAFETY: the host gives null or a rectangle.
        match (unsafe { size.as_ref() }.and_then(size_of), this.window()) {
            (None, _) | (_, None) => kResultFalse,
            (size, _) if size == this.asked.get() => kResultOk,
            _ if this.settling.get() > 0 => {
                this.must_ask.set(true);
                kResultOk
            }
            (Some(size), Some(window)) => result(window.resize(size).is_ok()),
        }
    }

    unsafe fn canResize(&self) -> tresult {
        kResultOk
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host gives null or a rectangle.
        let Some(size) = (unsafe { size.as_mut() }) else { return kInvalidArgument };
        let fit =
            rect(self.0.opener.fit(size_of(size).unwrap_or(NativeSize { width: 1, height: 1 })));
        (size.right, size.bottom) =
            (size.left.saturating_add(fit.right), size.top.saturating_add(fit.bottom));
        kResultOk
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host gives null or a frame.
        self.0.frame.replace(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        kResultOk
    }

    // The window has its own keyboard and mouse.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kNotImplemented
    }

    unsafe fn onKeyDown(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kNotImplemented
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        if !(scale.is_finite() && scale > 0.0) {
            return kResultFalse;
        }
        let (this, size) = (&self.0, self.0.opener.size());
        this.fallback_scale.set(Some(scale.into()));
        let took = this.window().is_none_or(|it| it.set_fallback_scale(scale.into()).is_ok());
        // On Windows, baseview resizes the window for this without a word to the host.
        if cfg!(windows) && this.opener.size() != size {
            this.ask(this.opener.size());
        }
        result(took)
    }
}

/// The window's calls to the host.
struct Calls(Weak<Embedding>);

impl HostCallbacks for Calls {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        // While the window is being opened, `Embedding::open` asks for its size at the end.
        let Some(this) = self.0.upgrade().filter(|this| this.window().is_some()) else {
            return Ok(());
        };
        match this.ask(NativeSize::from_size(size.physical.into(), size.scale_factor)) {
            true => Ok(()),
            false => Err(HandlerError::from_boxed("the host keeps its size".into())),
        }
    }

    fn destroyed(&mut self) {}
}

/// The host's timer comes whether it is asked or not.
struct Polled;

impl HostMainThreadCaller for Polled {
    fn call_main_thread(&mut self) {}
}

fn rect(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rect: &ViewRect) -> Option<NativeSize<u32>> {
    let span = |from: i32, to: i32| (from < to).then_some(to.abs_diff(from));
    Some(NativeSize { width: span(rect.left, rect.right)?, height: span(rect.top, rect.bottom)? })
}
