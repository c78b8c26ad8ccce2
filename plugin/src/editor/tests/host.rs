//! A host that notes every parameter gesture, and runs the plugin's audio side.
#![expect(unsafe_code, reason = "nice-plug hands a host raw pointers to parameters and buffers")]

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use nice_plug::context::process::SendEventError;
use nice_plug::prelude::{
    AuxiliaryBuffers, Buffer, BufferConfig, GuiContextInner, ParamPtr, Plugin, PluginApi,
    PluginNoteEvent, PluginState, ProcessContext, ProcessMode, Transport,
};
use tactus_engine::Player;

use crate::processor::Processor;
use crate::{Model, Params, Tactus};

pub const SAMPLE_RATE: f32 = 48_000.0;
pub const BLOCK: usize = 480;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Begin,
    Set,
    End,
}

/// What the editor has told the host, by parameter name.
#[derive(Default)]
pub struct Gestures(Mutex<Vec<(String, Step)>>);

impl Gestures {
    /// The names of the parameters that have had a gesture since the last call, sorted, once for
    /// each gesture. Every gesture must be whole, with at least one value inside it.
    pub fn take(&self) -> Vec<String> {
        let mut steps = std::mem::take(&mut *self.0.lock().unwrap());
        steps.sort_by_key(|(name, _)| name.clone());
        steps.dedup_by(|step, before| step == before && step.1 == Step::Set);
        let gestures = steps.chunks(3).map(|gesture| {
            let name = &gesture[0].0;
            assert_eq!(
                gesture,
                [Step::Begin, Step::Set, Step::End].map(|step| (name.clone(), step))
            );
            name.clone()
        });
        gestures.collect()
    }

    fn note(&self, param: ParamPtr, step: Step) {
        // SAFETY: the rig keeps the parameters alive.
        self.0.lock().unwrap().push((unsafe { param.name() }.to_owned(), step));
    }
}

impl GuiContextInner for Gestures {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.note(param, Step::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        self.note(param, Step::Set);
        // SAFETY: the rig keeps the parameters alive, and processes no audio meanwhile.
        unsafe { param._internal_set_normalized_value(normalized) };
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.note(param, Step::End);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor leaves state to the host")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor leaves state to the host")
    }

    fn request_restart(&self) {}
}

pub struct Audio {
    processor: Processor,
    pub block: Block,
}

/// What the next block brings.
pub struct Block {
    pub transport: Transport,
    pub input: VecDeque<PluginNoteEvent<Tactus>>,
}

impl Audio {
    /// The host is stopped at its start, at 97 BPM.
    pub fn new(player: Player, model: &Arc<Model>, params: &Arc<Params>) -> Self {
        let mut processor = Processor::new(player, Arc::clone(model), Arc::clone(params));
        processor.activate(&BufferConfig {
            sample_rate: SAMPLE_RATE,
            min_buffer_size: None,
            max_buffer_size: BLOCK as u32,
            process_mode: ProcessMode::Realtime,
        });
        let mut transport = Transport::new(SAMPLE_RATE);
        (transport.tempo, transport.pos_beats) = (Some(97.0), Some(0.0));
        Self { processor, block: Block { transport, input: VecDeque::new() } }
    }

    pub fn process(&mut self) {
        let mut channels = [[0.0; BLOCK]; 2];
        let mut buffer = Buffer::default();
        // SAFETY: both channels are `BLOCK` long, and outlive the buffer.
        unsafe {
            buffer
                .set_slices(BLOCK, |slices| slices.extend(channels.iter_mut().map(|c| &mut c[..])))
        };
        let mut none = AuxiliaryBuffers { inputs: &mut [], outputs: &mut [] };
        self.processor.process(&mut buffer, &mut none, &mut self.block);
    }
}

type Task = <Tactus as Plugin>::BackgroundTask;

impl ProcessContext<Tactus> for Block {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    fn transport(&self) -> &Transport {
        &self.transport
    }

    fn next_event(&mut self) -> Option<PluginNoteEvent<Tactus>> {
        self.input.pop_front()
    }

    fn try_send_event(
        &mut self,
        _: PluginNoteEvent<Tactus>,
    ) -> Result<(), (PluginNoteEvent<Tactus>, SendEventError)> {
        Ok(())
    }

    fn execute_background(&self, _: Task) {}
    fn execute_gui(&self, _: Task) {}
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}
