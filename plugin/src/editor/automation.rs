//! Parameter changes, told to the host so that each gesture is one step to record or undo.
#![expect(unsafe_code, reason = "nice-plug names parameters by raw pointers")]

use std::cell::RefCell;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, ParamPtr, Params as _};

use crate::Params;

pub struct Automation {
    host: GuiContext,
    /// Every parameter, and what keeps the pointers good.
    all: (Vec<ParamPtr>, Arc<Params>),
    /// The parameters that the present drag has moved, each with the value last sent.
    held: RefCell<Vec<(ParamPtr, f32)>>,
}

impl Automation {
    pub fn new(host: GuiContext, params: Arc<Params>) -> Self {
        let all = params.param_map().into_iter().map(|(_, param, _)| param).collect();
        Self { host, all: (all, params), held: RefCell::default() }
    }

    /// Every parameter's value, to tell a change by. nice-plug tells of changes through the host's
    /// main-thread callback, which some hosts never make.
    pub fn values(&self) -> impl Iterator<Item = f32> {
        // SAFETY: `self.all` keeps the parameters alive.
        self.all.0.iter().map(|param| unsafe { param.modulated_normalized_value() })
    }

    /// A whole gesture, such as a click. The host hears nothing if the value is so already.
    pub fn set<P: Param>(&self, param: &P, value: P::Plain) {
        let normalized = param.preview_normalized(value);
        if normalized != param.unmodulated_normalized_value() {
            let setter = self.host.param_setter();
            setter.begin_set_parameter(param);
            setter.set_parameter_normalized(param, normalized);
            setter.end_set_parameter(param);
        }
    }

    /// One step of a drag. The first begins a gesture, which lasts until [`Self::release`].
    pub fn drag<P: Param>(&self, param: &P, value: P::Plain) {
        let (setter, normalized) = (self.host.param_setter(), param.preview_normalized(value));
        let mut held = self.held.borrow_mut();
        match held.iter_mut().find(|(held, _)| *held == param.as_ptr()) {
            Some((_, sent)) if *sent == normalized => return,
            Some((_, sent)) => *sent = normalized,
            None => {
                held.push((param.as_ptr(), normalized));
                setter.begin_set_parameter(param);
            }
        }
        setter.set_parameter_normalized(param, normalized);
    }

    /// Ends the gestures of a drag, whether or not its control is still there.
    pub fn release(&self) {
        for (param, _) in self.held.take() {
            // SAFETY: `self.all` keeps the parameters alive.
            unsafe { self.host.raw_end_set_parameter(param) };
        }
    }
}

impl Drop for Automation {
    fn drop(&mut self) {
        self.release();
    }
}
