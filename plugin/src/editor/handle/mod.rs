//! The editor as nice-plug sees it. All of this runs on the host's main thread.

mod host;
mod owned;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use baseview::{Window, WindowSettings, WindowSize};
use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};

use self::host::{Host, MainThreadEdits};
use self::owned::OwnedWindow;
use super::app::App;
use super::files::Recent;
use super::link::Link;
use super::window::{self, Handler, Signals};
use super::{DEFAULT_SIZE, LARGEST_SIZE, SMALLEST_SIZE};
use crate::{Model, Params};

const SMALLEST: LogicalSize<f32> = LogicalSize::new(SMALLEST_SIZE.x, SMALLEST_SIZE.y);
const RESIZE_HINT: ResizeHint = ResizeHint::resizable().with_min_logical_size(SMALLEST);

/// Opens editor windows for one instance of the plugin.
pub struct Editor {
    params: Arc<Params>,
    model: Arc<Model>,
    scale: Scale,
}

/// Pixels to the point, as the last window had them. baseview's own handle misses changes to it.
#[derive(Clone)]
struct Scale(Arc<AtomicU64>);

impl Scale {
    fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }

    fn set(&self, scale: f64) {
        self.0.store(scale.to_bits(), Ordering::Relaxed);
    }
}

impl Editor {
    pub(crate) fn new(params: Arc<Params>, model: Arc<Model>) -> Self {
        Self { params, model, scale: Scale(Arc::new(1f64.to_bits().into())) }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let saved = self.model.editor_size().map(egui::Vec2::from).filter(|size| size.is_finite());
        let size = saved.unwrap_or(DEFAULT_SIZE).clamp(SMALLEST_SIZE, LARGEST_SIZE);
        LogicalSize::new(size.x, size.y)
    }
}

impl nice_plug::editor::Editor for Editor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let announced = self.size();
        let api = context.plugin_api();
        let host = host.map(Host::new);
        // CLAP queues edits from any thread. VST3 wants them on the main thread, which on X11 is
        // not the window's.
        let edits = host
            .as_ref()
            .filter(|_| cfg!(target_os = "linux") && api == PluginApi::Vst3)
            .map(|host| host.main_thread_edits(context.clone()));
        let context = edits.clone().map_or(context, |edits| GuiContext::new(edits));

        let settings = WindowSettings::new()
            .with_title("Tactus")
            .with_size(self.logical_size())
            .with_min_size::<LogicalSize<f32>>(SMALLEST)
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_gl_config(window::gl_config());
        let signals = Arc::new(Signals::default());
        let on_resize = {
            let (model, scale) = (Arc::clone(&self.model), self.scale.clone());
            move |size: WindowSize| {
                scale.set(size.scale_factor);
                model.set_editor_size([size.logical.width as f32, size.logical.height as f32]);
            }
        };
        let build = {
            let (params, model) = (Arc::clone(&self.params), Arc::clone(&self.model));
            let signals = Arc::clone(&signals);
            move |window| {
                Handler::new(window, api != PluginApi::Standalone, signals, on_resize, |egui| {
                    App::new(Link::new(params, model, context, egui), Recent::usual_file())
                })
            }
        };
        let window =
            Window::create_with_host(settings, build, host.as_ref().map(Host::for_window))?;
        let window = OwnedWindow::new(window, Arc::clone(&signals), Arc::clone(&self.model));
        // Given in the settings, a fallback scale would change the scale but not the size on X11.
        if let Some(scale) = fallback_scale {
            window.with(|window| window.suggest_fallback_scale_factor(scale))?;
        }
        // On X11 a CLAP host learns of a resize in a callback, and some never make one.
        match &host {
            Some(host) if cfg!(target_os = "linux") && api == PluginApi::Clap => {
                host.ask_for_callback()
            }
            _ => signals.offer_grip(),
        }
        // A VST3 host has sized its frame before the window could learn the screen's scale.
        if let Some(host) = host.filter(|_| parent.is_some() && self.size() != announced) {
            host.request_resize(self.logical_size().into(), self.scale.get());
        }
        Ok(SpawnedEditor { handle: Handle { signals, edits, scale: self.scale.clone() }, window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.scale.get())
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZE_HINT
    }

    #[expect(unsafe_code, reason = "nice-plug and baseview both make this an unsafe call")]
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises what baseview asks: that this is a program of its own.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

/// An open editor window.
pub struct Handle {
    signals: Arc<Signals>,
    edits: Option<Arc<MainThreadEdits>>,
    scale: Scale,
}

impl EditorHandle for Handle {
    type Window = OwnedWindow;
    type Error = baseview::Error;

    fn run_until_closed(window: OwnedWindow) -> Result<(), Self::Error> {
        window.run_and_exit()
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        window: &OwnedWindow,
    ) -> Result<(), Self::Error> {
        window.with(|window| window.set_parent(&parent))
    }

    fn show(&self, window: &OwnedWindow) -> Result<(), Self::Error> {
        self.signals.set_hidden(false);
        self.signals.redraw();
        window.with(Window::show)
    }

    fn hide(&self, window: &OwnedWindow) -> Result<(), Self::Error> {
        self.signals.set_hidden(true);
        window.with(Window::hide)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &OwnedWindow) -> Result<(), Self::Error> {
        window.with(|window| window.resize(RESIZE_HINT.adjust_size(size, size, self.scale.get())))
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &OwnedWindow) -> Option<NativeSize<u32>> {
        Some(RESIZE_HINT.adjust_size(size, size, self.scale.get()))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        window: &OwnedWindow,
    ) -> Result<(), Self::Error> {
        window.with(|window| window.suggest_fallback_scale_factor(scale))
    }

    fn host_main_thread_callback(&self, window: &OwnedWindow) {
        self.signals.offer_grip();
        window.host_main_thread_callback();
        if let Some(edits) = &self.edits {
            edits.deliver();
        }
    }

    // The window polls for these changes.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

impl Drop for Handle {
    fn drop(&mut self) {
        if let Some(edits) = &self.edits {
            edits.close();
        }
    }
}
