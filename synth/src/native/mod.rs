//! Tactus's own synth.
//!
//! It computes a block of 64 frames ahead, on a grid counted from the start of the song, and
//! `render` only copies from that block. A note that starts within the block is computed from its own
//! frame to the block's end and added in. So the audio cannot depend on how calls split the frames,
//! and short calls cost no more than long ones.
//!
//! In reading order: `messages` applies MIDI to each `channel`, with its `parameters`, `assignments`
//! and `tunings`, and `notes` starts voices in the `pool`, from the `presets` of the `banks`. The
//! `mixer` plays each `voice` through the `filter` into the outputs and `effects`, as `wiring` has
//! connected them, on the vectors of `simd`.

mod assignments;
mod banks;
mod bus;
mod channel;
mod effects;
mod equalizer;
mod filter;
mod math;
mod messages;
mod mixer;
mod notes;
mod parameters;
mod pool;
mod presets;
mod simd;
mod tunings;
mod voice;
mod wiring;

use std::ops::Range;
use std::sync::Arc;

use banks::Banks;
use bus::{Bus, ChannelId};
use channel::Channel;
use effects::{BeginBlock, Effects, Equalize};
use mixer::{Batch, MixVoices, Mixer, PAIRS, Pass};
use pool::Pool;
use simd::{BLOCK, Block, InstructionSet};
use tunings::Tunings;
use voice::{Clock, Context, Cubic, Sinc};
use wiring::PortEffects;

use crate::midi::{Message, sysex};
use crate::{
    Bank, BankStack, DrumParts, PORTS, Quality, Route, STRIPS, Settings, Strip, StripId, Synth,
};

/// The most that a strip or an effect level may amplify: 60 dB.
const HIGHEST_GAIN: f32 = 1000.0;

pub(crate) struct NativeSynth {
    banks: Banks,
    clock: Clock,
    instructions: InstructionSet,
    parts: DrumParts,
    channels: Box<[Channel]>,
    /// A bit for each channel whose voices have yet to follow its controllers.
    changed: u128,
    /// One for each port.
    tunings: Box<[Tunings]>,
    /// One more than [`STRIPS`]: the last is for notes that have none.
    strips: Box<[Strip]>,
    pool: Pool,
    notes_struck: u32,
    has_new_voices: bool,
    quality: Quality,
    cubic: Box<Cubic>,
    sinc: Sinc,
    batch: Box<Batch>,
    mixer: Box<Mixer>,
    effects: Box<Effects>,
    song_effects: Box<[PortEffects; PORTS]>,
    plays_song_effects: bool,
    /// Whether the effects, the mixer and the channels have followed `song_effects`.
    is_wired: bool,
    /// The frames that have been played since the last reset, or start from silence.
    frame: u64,
}

impl NativeSynth {
    /// The stack has at most [`BankStack::MAX_BANKS`].
    pub(crate) fn new(stack: &BankStack, sample_rate: u32) -> Self {
        let rate = sample_rate as f32;
        Self {
            banks: Banks::new(stack),
            clock: Clock::new(rate),
            instructions: InstructionSet::choose(),
            parts: DrumParts::default(),
            channels: ChannelId::all().map(Channel::new).collect(),
            changed: 0,
            tunings: vec![Tunings::NONE; PORTS].into(),
            strips: vec![Strip::default(); STRIPS + 1].into(),
            pool: Pool::new(Settings::default().polyphony),
            notes_struck: 0,
            has_new_voices: false,
            quality: Quality::default(),
            cubic: Box::new(Cubic::NEW),
            sinc: Sinc::new(),
            batch: Box::new(Batch::EMPTY),
            mixer: Box::new(Mixer::new()),
            effects: Box::new(Effects::new(rate)),
            song_effects: Box::default(),
            plays_song_effects: true,
            is_wired: false,
            frame: 0,
        }
    }

    /// The frame of the mixer's block that is played next. At 0 the block is yet to be computed.
    fn offset(&self) -> usize {
        (self.frame % BLOCK as u64) as usize
    }

    fn is_idle(&self) -> bool {
        self.pool.is_empty() && self.mixer.sounding == 0 && self.effects.is_asleep()
    }

    /// Brings the mixer's block up to date, from the offset on.
    fn compute(&mut self, split: bool) {
        if !std::mem::replace(&mut self.is_wired, true) {
            self.rewire();
        }
        let offset = self.offset();
        if offset == 0 {
            let Self { effects, mixer, channels, frame, .. } = self;
            self.instructions.run(BeginBlock { effects, mixer, channels, frame: *frame, split });
        }
        while self.changed != 0 {
            let id = ChannelId::from_index(self.changed.trailing_zeros() as usize);
            self.changed &= self.changed - 1;
            let Self { banks, channels, strips, clock, .. } = self;
            self.pool.on_channel(id, |voice| {
                let (channel, strip) = (&channels[id.index()], &strips[voice.note.bus.strip()]);
                voice.modulate(banks, Context { channel, strip, clock });
            });
        }
        let Self { instructions, mixer, batch, cubic, sinc, quality, .. } = self;
        let (banks, strips) = (&self.banks.points(), &*self.strips);
        let pass = &Pass { offset, split, banks, strips, clock: &self.clock };
        self.pool.play(offset == 0, |voices, tickets| {
            match quality {
                Quality::Standard => {
                    let reader = &mut **cubic;
                    instructions.run(MixVoices { mixer, batch, reader, voices, tickets, pass });
                }
                Quality::Best => {
                    instructions.run(MixVoices {
                        mixer,
                        batch,
                        reader: sinc,
                        voices,
                        tickets,
                        pass,
                    });
                }
            }
            std::mem::take(&mut batch.has_finished_voices)
        });
        self.has_new_voices = false;
    }

    /// Copies from the mixer's block at the offset.
    fn play_out(&mut self, outputs: &mut [&mut [f32]], frames: Range<usize>) {
        let offset = self.offset();
        if self.effects.has_equalizer() {
            let (effects, mixer) = (&mut *self.effects, &mut *self.mixer);
            self.instructions.run(Equalize {
                effects,
                mixer,
                frames: offset..offset + frames.len(),
            });
        }
        let mut blocks = self.mixer.pairs.as_flattened().iter();
        for output in outputs {
            let block = blocks.next().unwrap_or(&Block::SILENT);
            if let Some(output) = output.get_mut(frames.clone()) {
                output.copy_from_slice(&block.0[offset..][..frames.len()]);
            }
        }
    }
}

impl Synth for NativeSynth {
    fn send(&mut self, Route { port, strip }: Route, message: &[u8]) {
        if usize::from(port) >= PORTS {
            return;
        }
        self.parts.observe(port, message);
        match Message::parse(message) {
            Some((number, message)) => {
                self.receive(Bus::new(strip, ChannelId::new(port, number)), message);
            }
            None => sysex::parse(message, &mut |command| self.obey(port, command)),
        }
    }

    fn render(&mut self, outputs: &mut [&mut [f32]], Range { mut start, end }: Range<usize>) {
        while start < end {
            if self.is_idle() {
                outputs
                    .iter_mut()
                    .filter_map(|out| out.get_mut(start..end))
                    .for_each(|out| out.fill(0.0));
                self.frame += (end - start) as u64;
                return;
            }
            if self.offset() == 0 || self.has_new_voices {
                self.compute(outputs.len() >= 2 * PAIRS);
            }
            let count = (BLOCK - self.offset()).min(end - start);
            self.play_out(outputs, start..start + count);
            self.frame += count as u64;
            start += count;
        }
    }

    fn reset(&mut self) {
        self.parts = DrumParts::default();
        ChannelId::all().for_each(|id| self.channels[id.index()] = Channel::new(id));
        self.tunings.iter_mut().for_each(Tunings::clear);
        self.song_effects.fill(PortEffects::default());
        self.pool.clear();
        self.mixer.reset();
        self.effects.reset();
        (self.is_wired, self.frame) = (false, 0);
    }

    fn mark_start(&mut self) {
        if self.is_idle() {
            self.frame = 0;
        }
    }

    fn set_song_effects(&mut self, on: bool) {
        self.is_wired &= std::mem::replace(&mut self.plays_song_effects, on) == on;
    }

    fn set_quality(&mut self, quality: Quality) {
        self.quality = quality;
    }

    fn configure(&mut self, settings: Settings) {
        self.effects.set_levels(usable_gain(settings.reverb), usable_gain(settings.chorus));
        self.pool.set_polyphony(settings.polyphony, &self.clock);
    }

    fn set_song_bank(&mut self, bank: Option<&Arc<Bank>>) -> Option<Arc<Bank>> {
        let (old, place) = self.banks.set_song_bank(bank)?;
        self.pool.stop(|voice| voice.note.bank == place);
        Some(old)
    }

    fn set_strip(&mut self, id: StripId, strip: Strip) {
        let pan = if strip.pan.is_nan() { 0.0 } else { strip.pan.clamp(-1.0, 1.0) };
        let strip = Strip { gain: usable_gain(strip.gain), pan, ..strip };
        if std::mem::replace(&mut self.strips[id.index()], strip) != strip {
            self.pool.on_strip(id.index(), |voice| voice.place(&strip, &self.clock));
        }
    }

    fn take_peaks(&mut self, report: &mut dyn FnMut(StripId, f32)) {
        self.mixer.take_peaks(report);
    }

    fn voices(&self) -> usize {
        self.pool.count()
    }
}

/// What is negative, not a number or below -160 dB is silence.
fn usable_gain(gain: f32) -> f32 {
    if gain > 1e-8 { gain.min(HIGHEST_GAIN) } else { 0.0 }
}

#[cfg(test)]
mod tests;
