//! Hands egui's tree of controls to screen readers, through AccessKit, and their actions back.
//!
//! No tree is made until one of them asks for it.

#[cfg_attr(target_os = "linux", path = "at_spi.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod bridge;

use std::cell::RefCell;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use baseview::WindowContext;
use egui::accesskit::{
    ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate,
};
use tactus_model::lock;

use self::bridge::Bridge;
use super::WindowRequests;

pub struct ScreenReader {
    bridge: RefCell<Option<Bridge>>,
    line: Line,
}

/// What a screen reader has said. It may speak on any thread.
#[derive(Clone)]
struct Line {
    is_listening: Arc<AtomicBool>,
    actions: Arc<Mutex<Vec<ActionRequest>>>,
    requests: Arc<WindowRequests>,
}

impl ScreenReader {
    /// To be made before the window is first shown.
    pub fn new(window: &WindowContext, embedded: bool, requests: Arc<WindowRequests>) -> Self {
        let line = Line { is_listening: Arc::default(), actions: Arc::default(), requests };
        Self { bridge: RefCell::new(Bridge::new(window, embedded, &line)), line }
    }

    /// Before a frame.
    pub fn prepare(&self, context: &egui::Context, input: &mut egui::RawInput) {
        if self.line.is_listening.load(Ordering::Relaxed) {
            context.enable_accesskit();
        } else {
            context.disable_accesskit();
        }
        let actions = mem::take(&mut *lock(&self.line.actions));
        input.events.extend(actions.into_iter().map(egui::Event::AccessKitActionRequest));
    }

    /// After a frame. A screen reader may call the window back meanwhile.
    pub fn publish(&self, output: &mut egui::PlatformOutput, window: &WindowContext) {
        if let Some(mut tree) = output.accesskit_update.take()
            && let Ok(Some(bridge)) = self.bridge.try_borrow_mut().as_deref_mut()
        {
            let root = tree.tree.as_ref().map(|tree| tree.root);
            for (_, window) in tree.nodes.iter_mut().filter(|(id, _)| Some(*id) == root) {
                window.set_label("Tactus");
            }
            bridge.update(tree, window.has_focus());
        }
    }

    /// On macOS the bridge holds on to the view, which holds the editor.
    pub fn close(&self) {
        if let Ok(mut bridge) = self.bridge.try_borrow_mut() {
            *bridge = None;
        }
    }
}

impl ActivationHandler for Line {
    /// The tree comes with the next frame.
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.is_listening.store(true, Ordering::Relaxed);
        self.requests.redraw();
        None
    }
}

impl DeactivationHandler for Line {
    fn deactivate_accessibility(&mut self) {
        self.is_listening.store(false, Ordering::Relaxed);
    }
}

impl ActionHandler for Line {
    fn do_action(&mut self, request: ActionRequest) {
        lock(&self.actions).push(request);
        self.requests.redraw();
    }
}
