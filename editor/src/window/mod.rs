//! Runs the [`App`] in a baseview window, drawn with OpenGL.
//!
//! The stock egui adapter drops drag events and keeps every key, so this one is our own. On X11
//! all of it runs on a thread of the window's own; elsewhere, on the host's main thread.

mod canvas;
mod clipboard;
mod drag;
mod grip;
mod input;
#[cfg_attr(target_os = "linux", path = "x11/mod.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod platform;
mod requests;
mod screen_reader;

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use baseview::dpi::LogicalSize;
use baseview::{
    DamageArea, DropEffect, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle,
    WindowContext, WindowEvent, WindowHandler, WindowSize,
};
use egui::{CursorIcon, OutputCommand, ViewportCommand, ViewportId};
use keyboard_types::{Code, KeyState, KeyboardEvent};
use tactus_model::Model;

use self::canvas::Canvas;
pub use self::canvas::gl_config;
use self::clipboard::Clipboard;
use self::drag::OutgoingDrag;
#[cfg(test)]
pub use self::input::DroppedPath;
use self::input::Input;
use self::platform::Platform;
pub use self::platform::check_system;
pub use self::requests::WindowRequests;
use self::screen_reader::ScreenReader;
use super::app::{App, Keyboard};
use super::desk::Desk;
use super::files::Recent;
use super::{export, theme};

/// How often the window looks for changes. It draws only when it finds one.
const POLL_INTERVAL: Duration = Duration::from_millis(33);
/// Once it has drawn nothing for so many turns, it looks only on every other.
const TURNS_BEFORE_REST: u32 = 30;

/// The window's side of baseview.
///
/// Windows and macOS call back into a handler from within its own calls, to focus or resize for
/// example. So each part has a cell of its own, and none is borrowed across such a call.
pub struct Handler {
    window: WindowContext,
    context: egui::Context,
    requests: Arc<WindowRequests>,
    on_resize: Box<dyn Fn(WindowSize)>,
    app: RefCell<App>,
    input: RefCell<Input>,
    canvas: RefCell<Canvas>,
    clipboard: Clipboard,
    drag: OutgoingDrag,
    screen_reader: ScreenReader,
    /// Present where the window lies inside a host's, and must share keys and drops with it.
    platform: Option<Platform>,
    keyboard: Cell<Keyboard>,
    cursor: Cell<MouseCursor>,
    has_shown: Cell<bool>,
    turns_since_frame: Cell<u32>,
    /// On X11 a timer falls silent when its handle is dropped.
    _timer: TimerHandle,
}

impl Handler {
    /// Shows a model in a window, which is `embedded` in a host's or stands alone.
    ///
    /// # Errors
    /// If OpenGL or a timer cannot be had.
    pub fn new(
        window: WindowContext,
        model: Arc<Model>,
        embedded: bool,
        requests: Arc<WindowRequests>,
        on_resize: impl Fn(WindowSize) + 'static,
    ) -> Result<Self, HandlerError> {
        let context = egui::Context::default();
        theme::install(&context);
        let repaints = Arc::clone(&requests);
        context.set_request_repaint_callback(move |repaint| repaints.redraw_after(repaint.delay));
        let canvas = Canvas::new(&window)?;
        let timer = window.create_timer(POLL_INTERVAL)?;
        on_resize(window.size());
        requests.redraw();
        Ok(Self {
            app: RefCell::new(App::new(
                Desk::new(model, !embedded, &context),
                Recent::usual_file(),
            )),
            input: RefCell::new(Input::new(canvas.max_texture_side())),
            canvas: RefCell::new(canvas),
            clipboard: Clipboard::default(),
            drag: OutgoingDrag::default(),
            screen_reader: ScreenReader::new(&window, embedded, Arc::clone(&requests)),
            platform: embedded.then(|| Platform::new(&window)).flatten(),
            keyboard: Cell::new(Keyboard::Unused),
            cursor: Cell::default(),
            has_shown: Cell::new(false),
            turns_since_frame: Cell::new(0),
            _timer: timer,
            on_resize: Box::new(on_resize),
            window,
            context,
            requests,
        })
    }

    /// On X11, a request made before the window is first shown is never answered, and baseview
    /// then waits for that answer for ever. The first frame comes unasked.
    fn request_frame(&self) {
        if self.has_shown.get() && self.requests.is_due() {
            self.window.request_redraw();
        }
    }

    fn show_cursor(&self, icon: CursorIcon) {
        let cursor = match icon {
            CursorIcon::Text => MouseCursor::Text,
            CursorIcon::PointingHand | CursorIcon::Grab => MouseCursor::Hand,
            CursorIcon::Grabbing => MouseCursor::HandGrabbing,
            CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
            CursorIcon::ResizeVertical => MouseCursor::NsResize,
            CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
            _ => MouseCursor::Default,
        };
        if self.cursor.replace(cursor) != cursor {
            // A theme that lacks the shape leaves the old one, which does no harm.
            let _ = self.window.set_mouse_cursor(cursor);
        }
    }

    /// Takes the keyboard from the host while the editor has a use for it, and no longer.
    fn share_keyboard(&self, wanted: Keyboard) {
        // baseview must see a modifier go up, or it believes it held for ever.
        if wanted == Keyboard::Unused && self.input.borrow().modifiers().any() {
            return;
        }
        let held = self.keyboard.replace(wanted) != Keyboard::Unused;
        match (&self.platform, held, wanted != Keyboard::Unused) {
            (Some(platform), false, true) => platform.take_keyboard(&self.window),
            (Some(platform), true, false) => platform.release_keyboard(),
            _ => {}
        }
    }

    /// The user has been to another window in the middle of typing, and is back.
    fn regain_keyboard(&self) {
        if let Some(platform) = &self.platform
            && self.keyboard.get() != Keyboard::Unused
            && !self.window.has_focus()
        {
            platform.take_keyboard(&self.window);
        }
    }

    fn paste(&self) {
        let text = self.clipboard.read();
        self.input.borrow_mut().paste(text);
        self.requests.redraw();
    }

    /// Does what a frame has asked of the desktop.
    fn obey(&self, output: &egui::FullOutput) {
        self.show_cursor(output.platform_output.cursor_icon);
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.clipboard.write(text);
            }
        }
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        for command in viewport.iter().flat_map(|viewport| &viewport.commands) {
            match command {
                // A host may refuse, and the window then stays as it is.
                ViewportCommand::InnerSize(size) => {
                    _ = self.window.resize(LogicalSize::new(size.x, size.y));
                }
                ViewportCommand::RequestPaste => self.paste(),
                // The timer closes the window, which must not go in the middle of a frame.
                ViewportCommand::Close => self.requests.close(),
                _ => {}
            }
        }
    }

    /// Hands a control's drag to the desktop once its file is there, and carries it on.
    fn follow_drag(&self) {
        let file = export::take_dragged_file(&self.context);
        if let Some(file) = file.filter(|_| self.input.borrow().is_primary_down())
            && self.drag.begin(&self.window, file)
            && OutgoingDrag::TAKES_THE_MOUSE
        {
            self.input.borrow_mut().release_primary();
            self.requests.redraw();
        }
        self.drag.follow();
    }

    fn look_for_changes(&self) {
        let turn = self.turns_since_frame.get();
        self.turns_since_frame.set(turn.wrapping_add(1));
        let is_due = turn < TURNS_BEFORE_REST || turn.is_multiple_of(2);
        if is_due && self.app.try_borrow().is_ok_and(|app| app.poll()) {
            self.requests.redraw();
        }
    }

    /// Whether a key is the host's, in which case it has been passed on.
    fn pass_to_host(&self, key: &KeyboardEvent) -> bool {
        let Some(platform) = &self.platform else { return false };
        match self.keyboard.get() {
            Keyboard::Typing => false,
            _ if key.code == Code::Space => {
                platform.send_space(key.state == KeyState::Down);
                true
            }
            keyboard => keyboard == Keyboard::Unused,
        }
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        self.has_shown.set(true);
        if cfg!(target_os = "macos") {
            // While a host's menu is open, `Platform` has this called in place of `on_timer`.
            self.look_for_changes();
        }
        // Without the Present extension, X11 calls this at every frame whether asked or not.
        let (true, Ok(mut app)) = (self.requests.is_due(), self.app.try_borrow_mut()) else {
            return Ok(());
        };
        self.requests.clear();
        self.turns_since_frame.set(0);
        if self.requests.take_quit_question() {
            app.ask_before_quitting();
        }
        let size = self.window.size();
        let mut input = self.input.borrow_mut().take(size);
        self.screen_reader.prepare(&self.context, &mut input);
        // A fault in the editor closes its window, and leaves the host and its project alone.
        let frame = AssertUnwindSafe(|| {
            self.context.run_ui(input, |ui| {
                app.show(ui);
                if self.requests.has_grip() {
                    grip::show(ui);
                }
            })
        });
        let mut output = catch_unwind(frame)
            .map_err(|_| HandlerError::from_boxed("the editor failed".into()))?;
        let keyboard = app.keyboard(&self.context);
        drop(app);
        self.canvas.borrow_mut().paint(&self.context, &mut output, size.physical.into())?;

        self.screen_reader.publish(&mut output.platform_output, &self.window);
        self.share_keyboard(keyboard);
        self.obey(&output);
        if self.input.borrow().has_more() {
            self.requests.redraw();
        }
        self.request_frame();
        Ok(())
    }

    fn poll(&self) {
        if self.requests.is_closing() {
            self.window.request_close();
        }
    }

    fn damage(&self, _: DamageArea) {
        self.requests.redraw();
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        (self.on_resize)(size);
        self.requests.redraw();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = match &event {
            Event::Keyboard(key) if input::is_paste(key) => {
                self.paste();
                EventStatus::Captured
            }
            Event::Keyboard(key) if self.pass_to_host(key) => return EventStatus::Ignored,
            Event::Mouse(MouseEvent::ButtonPressed { .. }) => {
                self.regain_keyboard();
                EventStatus::Captured
            }
            Event::Window(WindowEvent::WillClose) => {
                self.screen_reader.close();
                EventStatus::Captured
            }
            Event::Mouse(mouse) if self.drag.is_own(mouse) => return EventStatus::Ignored,
            // Any file is accepted, so that one that we cannot use can be told why.
            Event::Mouse(
                MouseEvent::DragEntered { .. }
                | MouseEvent::DragMoved { .. }
                | MouseEvent::DragDropped { .. },
            ) => EventStatus::AcceptDrop(DropEffect::Copy),
            _ => EventStatus::Captured,
        };
        let is_mouse = matches!(event, Event::Mouse(_));
        self.input.borrow_mut().add(event, self.window.scale_factor());
        if is_mouse {
            self.follow_drag();
        }
        self.requests.redraw();
        self.request_frame();
        status
    }

    fn on_timer(&self, _: &TimerHandle) {
        if self.requests.is_closing() {
            return self.window.request_close();
        }
        if self.platform.as_ref().is_some_and(Platform::poll_for_paste) {
            self.paste();
        }
        self.follow_drag();
        self.look_for_changes();
        self.request_frame();
    }
}
