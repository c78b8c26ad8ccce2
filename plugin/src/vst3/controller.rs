//! One VST3 instance, as an edit controller: its parameters and its window.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use tactus_model::AnyParam;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef, ComWrapper};

use super::instance::Instance;
use super::midi_params::{AT_REST, MidiParam};
use super::view::View;
use super::{answer, text};

/// How many parameters come before the hidden ones. Some hosts know a parameter by its place, so
/// this never changes, and all that are added come after.
const BEFORE_HIDDEN: usize = 83;

impl Instance {
    fn param(&self, id: ParamID) -> Option<AnyParam<'_>> {
        self.ids.find(id, self.model.params())
    }
}

impl IEditControllerTrait for Instance {
    // The component's state is all that there is.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        (self.ids.len() + MidiParam::COUNT) as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let index = index as usize;
        let hidden = index.checked_sub(BEFORE_HIDDEN).and_then(MidiParam::at);
        let shown =
            if index < BEFORE_HIDDEN { index } else { index.wrapping_sub(MidiParam::COUNT) };
        // Ardour would list one channel's programs as presets, and sends no program change to them.
        let marks_programs = !self.in_ardour.load(Ordering::Relaxed);
        // SAFETY: the host gives room for the answer.
        unsafe {
            match hidden {
                None if shown < self.ids.len() => self.inner.getParameterInfo(shown as i32, info),
                _ => answer(info, hidden.map(|param| param.info(marks_programs))),
            }
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        value: ParamValue,
        string: *mut String128,
    ) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe {
            match MidiParam::with_id(id) {
                Some(param) => answer(string, Some(text(&param.plain(value).to_string()))),
                None => self.inner.getParamStringByValue(id, value, string),
            }
        }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        string: *mut TChar,
        value: *mut ParamValue,
    ) -> tresult {
        // SAFETY: the host gives a text that ends in a zero, and room for the answer.
        unsafe {
            let Some(param) = MidiParam::with_id(id).filter(|_| !string.is_null()) else {
                return self.inner.getParamValueByString(id, string, value);
            };
            let units = (0..size_of::<String128>() / 2).map(|index| *string.add(index));
            let typed = String::from_utf16_lossy(&Vec::from_iter(units.take_while(|&it| it != 0)));
            answer(value, typed.trim().parse().ok().map(|plain| param.normalized(plain)))
        }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, normalized: ParamValue) -> ParamValue {
        match MidiParam::with_id(id) {
            Some(param) => param.plain(normalized).into(),
            // SAFETY: it takes plain numbers.
            None => unsafe { self.inner.normalizedParamToPlain(id, normalized) },
        }
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: ParamValue) -> ParamValue {
        match MidiParam::with_id(id) {
            Some(param) => param.normalized(plain),
            // SAFETY: it takes plain numbers.
            None => unsafe { self.inner.plainParamToNormalized(id, plain) },
        }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        self.param(id).map_or(AT_REST, |param| param.normalized().into())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        match (self.param(id), MidiParam::with_id(id)) {
            _ if !value.is_finite() => return kInvalidArgument,
            // A block brings the same value, on its exact frame.
            (Some(_), _) if self.is_processing.load(Ordering::Relaxed) => {}
            (Some(param), _) => self.model.set_while_idle(param, value as f32),
            (_, Some(param)) => self.midi_params.shown(param, value),
            (None, None) => return kInvalidArgument,
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host gives null or a handler.
        let handler = unsafe { ComRef::from_raw(handler) };
        self.messenger.set_handler(handler.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _name: FIDString) -> *mut IPlugView {
        let in_ardour = self.in_ardour.load(Ordering::Relaxed);
        let view =
            ComWrapper::new(View::new(self.opener.clone(), Arc::clone(&self.messenger), in_ardour));
        let Some(pointer) = view.to_com_ptr() else { return std::ptr::null_mut() };
        view.know_self(&pointer);
        ComPtr::into_raw(pointer)
    }
}

impl IMidiMappingTrait for Instance {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        match MidiParam::assigned(channel, number).filter(|_| bus == 0) {
            // SAFETY: the host gives room for the answer.
            Some(param) => unsafe { answer(id, Some(param.id())) },
            None => kResultFalse,
        }
    }
}
