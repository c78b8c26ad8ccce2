//! The audio thread: gives the player the host's transport, the parameters and the input.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use nice_plug::prelude::{
    AuxiliaryBuffers, Buffer, BufferConfig, PluginApi, ProcessContext, ProcessMode,
};
use tactus_engine::{Player, SentEvent, SyncSource, Tick};
use tactus_synth::SynthKind;

use crate::midi::{Inlet, Outlet};
use crate::{Model, Params, Tactus, transport};

/// The main pair, and a pair for each MIDI channel.
const MAX_OUTPUTS: usize = 34;
/// How quickly the CPU meter follows the load, in seconds.
const METER_SECONDS: f32 = 0.3;

pub(crate) struct Processor {
    player: Player,
    model: Arc<Model>,
    params: Arc<Params>,
    inlet: Inlet,
    outlet: Outlet,
    sample_rate: u32,
    offline: bool,
    /// Whether the host has asked for a reset since the last block.
    reset: bool,
    /// What the last block saw, to tell changes by.
    last: Cues,
}

/// What acts when it changes, and not by its value.
#[derive(Clone, Copy, Default)]
struct Cues {
    states: u32,
    songs: u32,
    play: bool,
    record: bool,
}

impl Processor {
    pub fn new(player: Player, model: Arc<Model>, params: Arc<Params>) -> Self {
        Self {
            player,
            model,
            params,
            inlet: Inlet::new(),
            outlet: Outlet::new(),
            sample_rate: 0,
            offline: false,
            reset: true,
            last: Cues::default(),
        }
    }

    /// Runs on the main thread, and may wait for a bank.
    pub fn activate(&mut self, config: &BufferConfig) {
        self.sample_rate = (config.sample_rate.round() as u32).max(1);
        self.offline = config.process_mode == ProcessMode::Offline;
        self.model.activate(self.sample_rate);
        self.player.set_sample_rate(self.sample_rate);
        self.reset = true;
    }

    /// It takes effect in the next block, which brings the parameters to begin with.
    pub fn reset(&mut self) {
        self.reset = true;
    }

    pub fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Tactus>,
    ) {
        let began = Instant::now();
        let frames = main.samples();
        let mut outputs: [&mut [f32]; MAX_OUTPUTS] = std::array::from_fn(|_| &mut [][..]);
        let main = main.as_slice().iter_mut().map(|channel| &mut **channel);
        let pairs = aux.outputs.iter_mut().flat_map(|pair| pair.as_slice());
        let channels = main.chain(pairs.map(|channel| &mut **channel));
        let mut count = 0;
        for (slot, channel) in outputs.iter_mut().zip(channels) {
            *slot = channel;
            count += 1;
        }
        let outputs = &mut outputs[..count];

        let api = context.plugin_api();
        self.begin(context.transport(), api);
        let Self { player, inlet, outlet, .. } = self;
        if outlet.begin(api, self.params.midi_out.value(), |e| context.try_send_event(e).is_ok()) {
            player.resend();
        }
        let mut frame = 0;
        loop {
            let event = context.next_event();
            let until = event.as_ref().map_or(frames, |event| event.timing() as usize);
            let until = until.clamp(frame, frames);
            let mut send = |sent: SentEvent| {
                outlet.send(sent.frame, sent.bytes, |event| context.try_send_event(event).is_ok());
            };
            if until > frame {
                player.render(outputs, frame..until, &mut send);
                frame = until;
            }
            let Some(event) = event else { break };
            inlet.translate(&event, |bytes| player.receive(bytes, &mut send));
        }
        self.meter(began, frames);
    }

    fn begin(&mut self, transport: &nice_plug::prelude::Transport, api: PluginApi) {
        let Self { player, params, .. } = self;
        let signals = self.model.signals();
        let cues = Cues {
            states: signals.states.load(Ordering::Acquire),
            songs: signals.songs.load(Ordering::Acquire),
            play: params.play.value(),
            record: params.record.value(),
        };
        let last = std::mem::replace(&mut self.last, cues);
        let transport = transport::read(transport, api, self.offline);
        player.begin_block(transport);

        let division = player.division();
        let controls = player.controls_mut();
        params.write_controls(controls, division);
        // No synth can be made for such a rate, and the last one would play out of tune.
        controls.sound &= SynthKind::Native.sample_rates().contains(&self.sample_rate);
        let follows_host = transport.is_some()
            && matches!(controls.sync_source, SyncSource::HostTempo | SyncSource::HostTime);
        for (track, (mute, solo)) in params.mute.iter().zip(&params.solo).enumerate() {
            player.set_track_mute(track, mute.value());
            player.set_track_solo(track, solo.value());
        }

        // A bounce must not depend on what was played before it. Nor may a project begin to record
        // because it was saved with Record on.
        let anew = std::mem::take(&mut self.reset) || cues.states != last.states;
        if anew {
            player.stop();
            player.reset();
            player.set_tick_position(Tick(signals.start.load(Ordering::Relaxed)));
        } else if last.record && !cues.record {
            player.stop_recording();
        } else if cues.record && !last.record && !follows_host {
            player.start_recording();
        }
        if cues.play && (anew || !last.play || cues.songs != last.songs) {
            let status = player.status();
            if !status.recording && status.tick >= player.length() && status.tick > Tick::ZERO {
                player.set_tick_position(Tick::ZERO);
            }
            player.start();
        } else if !cues.play && (last.play || last.record && !cues.record) {
            player.stop();
        }
    }

    fn meter(&self, began: Instant, frames: usize) {
        let seconds = frames as f32 / self.sample_rate as f32;
        let meter = &self.model.signals().cpu_load;
        let load = meter.load(Ordering::Relaxed);
        let busy = began.elapsed().as_secs_f32();
        let smoothed = (load * METER_SECONDS + busy) / (METER_SECONDS + seconds);
        meter.store(smoothed.min(1.0), Ordering::Relaxed);
    }
}
