//! One region of one note, from its start to silence.

mod articulation;
mod modulation;
mod motion;
mod playhead;

use wide::f32x4;

pub(super) use articulation::Clock;
use articulation::{Articulation, ENVELOPE_RANGE, Placement, Routing};
use modulation::Modulation;
pub(super) use motion::Glide;
use motion::{Attack, Envelope, Lfo, Slopes};
use playhead::Playhead;
pub(super) use playhead::{Points, Window};

use super::channel::{Channel, ChannelId};
use super::filter::Filter;
use super::math::{exp2x4, log2, quarter_sine};
use super::simd::{BLOCK, Block, FULL_SCALE, Lanes, Stride};
use crate::bank::{Generator, Region};
use crate::{Strip, StripId};

/// The level of a full-scale sample with no attenuation, before the pan law. It leaves room for
/// dense songs without a limiter.
pub(super) const HEADROOM: f32 = 0.3;
/// A voice below this level even at full scale, -100 dB, keeps time but is not computed.
const SILENCE: f32 = 1e-5;
/// The seconds over which a level, pan or cutoff moves to a new setting, and a cut voice fades.
const SMOOTHING: f32 = 0.008;
/// The seconds that a note lasts at least, since drum notes are often written with no length.
const SHORTEST_NOTE: f32 = 0.01;

/// Where a voice is heard. Voices sort by it, so that those of a strip are mixed together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bus {
    pub strip: Option<StripId>,
    pub channel: ChannelId,
}

/// What the voices of one note-on share.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Note {
    pub bus: Bus,
    /// As the message has it.
    pub key: u8,
    /// After any key shift.
    pub sounding_key: u8,
    pub velocity: u8,
    pub drum: bool,
    /// Struck with the soft pedal down.
    pub soft: bool,
    /// Sounded by the release of a later key in mono mode, not by a note-on.
    pub resumed: bool,
    /// Which of the synth's banks holds the sample.
    pub bank: u8,
    pub glide: Glide,
    /// Tells the note from its neighbours in time.
    pub serial: u32,
}

/// How far a voice is through its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    KeyDown,
    /// Held by a pedal.
    Sustained,
    /// To be released with the next block, once it has lasted [`SHORTEST_NOTE`].
    Ending,
    Released,
    /// Cut short, and no longer counted against the polyphony.
    Fading,
    Finished,
}

/// How to mix one block of one voice.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mix {
    /// Left, right, reverb and chorus, at the start of the block.
    pub gains: [f32; 4],
    /// The envelope and tremolo at the start of the block, and their change over it.
    pub amplitude: [f32; 2],
    /// Whether either of the next two applies.
    pub is_changing: bool,
    /// The change of `gains` over the block.
    pub gain_changes: [f32; 4],
    /// A further factor, held within 0 and 1: its value at the first frame, and its change a frame.
    pub attack: [f32; 2],
}

/// The fields that every block needs come first, to share few cache lines.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Voice {
    routing: Routing,
    /// Left, right, reverb and chorus.
    gains: f32x4,
    playhead: Playhead,
    volume: Envelope,
    envelope: Envelope,
    lfos: [Lfo; 2],
    volume_attack: Attack,
    envelope_attack: Attack,
    pub filter: Filter,
    /// The envelope and tremolo at the end of the last block, without the attack.
    amplitude: f32,
    /// An amplitude below this is silence, at the present gains.
    threshold: f32,
    /// Frames until the sample starts.
    delay: u32,
    /// Frames until a release may begin.
    youth: u32,
    /// Blocks until the gains and the filter reach their targets.
    smoothing: u32,
    pub stage: Stage,
    /// No block has been computed yet.
    pub is_new: bool,
    pub is_filtered: bool,
    pub note: Note,

    /// Held by the sostenuto pedal.
    pub is_latched: bool,
    /// Left behind by a system reset: its channel's controllers no longer reach it.
    pub is_detached: bool,
    /// A new note of the same class, on the same channel, cuts this one. 0 is no class.
    pub exclusive_class: i32,
    target_gains: f32x4,
    placement: Placement,
    slopes: [Slopes; 2],
    /// In octaves from the sample's own speed.
    key_pitch: f32,
    modulation: Modulation,
}

impl Voice {
    pub fn new() -> Self {
        Self {
            routing: Routing::default(),
            gains: f32x4::ZERO,
            playhead: Playhead::default(),
            volume: Envelope::default(),
            envelope: Envelope::default(),
            lfos: Default::default(),
            volume_attack: Attack::OVER,
            envelope_attack: Attack::OVER,
            filter: Filter::default(),
            amplitude: 0.0,
            threshold: 0.0,
            delay: 0,
            youth: 0,
            smoothing: 0,
            stage: Stage::Finished,
            is_new: false,
            is_filtered: false,
            note: Note::default(),
            is_latched: false,
            is_detached: false,
            exclusive_class: 0,
            target_gains: f32x4::ZERO,
            placement: Placement::default(),
            slopes: Default::default(),
            key_pitch: 0.0,
            modulation: Modulation::new(),
        }
    }

    /// Sets the voice up for a note, and tells whether the region has anything to play.
    pub fn start(&mut self, region: Region, note: Note, context: Context) -> bool {
        self.modulation.load(region, &note);
        let now = Articulation::new(&self.modulation, &note, context.channel, context.clock);
        let Some(span) = region.sample().span(&now.generators) else { return false };
        self.note = note;
        self.playhead = Playhead::new(span);
        self.key_pitch = now.key_pitch(region.sample());
        self.exclusive_class = now.generators[Generator::ExclusiveClass] as i32;
        (self.delay, self.volume_attack, self.volume) = now.volume_envelope();
        (self.envelope_attack, self.envelope) = now.modulation_envelope();
        self.lfos = now.lfos();
        self.filter = Filter::default();
        self.amplitude = 1.0;
        self.youth = (SHORTEST_NOTE * context.clock.rate) as u32;
        (self.stage, self.is_new) = (Stage::KeyDown, true);
        (self.is_filtered, self.is_latched, self.is_detached) = (false, false, false);
        self.articulate(&now, context);
        true
    }

    /// Follows a change of the channel's controllers.
    pub fn modulate(&mut self, context: Context) {
        if !self.is_detached && self.stage < Stage::Fading {
            let note = self.note;
            let now = Articulation::new(&self.modulation, &note, context.channel, context.clock);
            self.articulate(&now, context);
        }
    }

    fn articulate(&mut self, now: &Articulation, context: Context) {
        let cutoff = self.cutoff();
        self.routing = now.routing(self.key_pitch);
        self.set_cutoff(cutoff);
        [self.lfos[0].rate, self.lfos[1].rate] = now.lfo_rates();
        self.slopes = now.slopes();
        self.follow_slopes();
        if !self.is_filtered && now.is_filtered() {
            self.is_filtered = true;
            // The mixer starts the filter from the signal, so that switching it in is not heard.
            self.filter.state = [0.0, if self.is_new { 0.0 } else { f32::NAN }];
        }
        self.placement = now.placement();
        self.place(context.strip, context.clock);
    }

    fn follow_slopes(&mut self) {
        let released = self.stage >= Stage::Released;
        self.volume.follow(self.slopes[0], released);
        self.envelope.follow(self.slopes[1], released);
    }

    fn cutoff(&self) -> f32 {
        self.routing.base.to_array()[2]
    }

    fn set_cutoff(&mut self, cutoff: f32) {
        let [amplitude, pitch, ..] = self.routing.base.to_array();
        self.routing.base = [amplitude, pitch, cutoff, 0.0].into();
    }

    /// Follows a change of the strip.
    pub fn place(&mut self, strip: &Strip, clock: &Clock) {
        if self.stage >= Stage::Fading {
            return;
        }
        let Placement { gain, pan, reverb, chorus, cutoff, damping } = self.placement;
        let right = (pan + strip.pan).clamp(-1.0, 1.0) * 0.5 + 0.5;
        let shares =
            f32x4::from_array([quarter_sine(1.0 - right), quarter_sine(right), reverb, chorus]);
        let gain = gain * strip.gain * HEADROOM;
        // What is far below hearing is nothing, lest its products be denormal.
        let gain = if gain < 1e-12 { 0.0 } else { gain / FULL_SCALE };
        self.target_gains = shares * f32x4::splat(gain);
        if self.is_new {
            self.smoothing = 1;
            self.smooth();
        } else if self.target_gains != self.gains
            || (cutoff, damping) != (self.cutoff(), self.filter.damping)
        {
            self.begin_smoothing(clock);
        }
    }

    fn begin_smoothing(&mut self, clock: &Clock) {
        self.smoothing = (SMOOTHING * clock.rate / BLOCK as f32) as u32 + 1;
        self.threshold = self.threshold.min(self.threshold_at(self.target_gains));
    }

    fn threshold_at(&self, gains: f32x4) -> f32 {
        let [left, right, ..] = gains.to_array();
        SILENCE * self.placement.damping.min(1.0) / (FULL_SCALE * left.max(right))
    }

    /// Moves the gains and the filter one block towards their targets.
    #[inline(never)]
    fn smooth(&mut self) {
        self.smoothing -= 1;
        let left = self.smoothing as f32 / (self.smoothing + 1) as f32;
        let towards = |target: f32, now: f32| target + (now - target) * left;
        self.gains = self.target_gains + (self.gains - self.target_gains) * f32x4::splat(left);
        self.set_cutoff(towards(self.placement.cutoff, self.cutoff()));
        self.filter.damping = towards(self.placement.damping, self.filter.damping);
        if self.smoothing == 0 {
            self.threshold = self.threshold_at(self.gains);
            if self.stage == Stage::Fading {
                self.stage = Stage::Finished;
            }
        }
    }

    /// Lets the note go.
    pub fn end(&mut self) {
        let never_meant = self.is_new && self.note.resumed;
        self.stage = self.stage.max(if never_meant { Stage::Finished } else { Stage::Ending });
    }

    /// Silences the voice as fast as can be done without a click.
    pub fn cut(&mut self, clock: &Clock) {
        if self.is_new || self.delay > 0 {
            self.stage = Stage::Finished;
        } else if self.stage < Stage::Fading {
            (self.stage, self.target_gains) = (Stage::Fading, f32x4::ZERO);
            self.begin_smoothing(clock);
        }
    }

    /// How much would be missed without this voice. Its strip does not count, so that a stem loses
    /// the same voices as the mix.
    pub fn audibility(&self) -> f32 {
        let weight = match self.stage {
            Stage::KeyDown | Stage::Ending => 1.0,
            Stage::Sustained => 0.5,
            _ => 0.25,
        };
        self.amplitude * self.placement.gain * weight
    }

    #[inline(never)]
    fn release(&mut self) {
        self.stage = if self.delay > 0 { Stage::Finished } else { Stage::Released };
        if !self.volume_attack.is_over() {
            let reached = self.volume_attack.linear();
            self.amplitude *= reached;
            self.volume.level = (1.0 + log2(reached) / ENVELOPE_RANGE).max(0.0);
        }
        if !self.envelope_attack.is_over() {
            self.envelope.level = self.envelope_attack.convex();
        }
        (self.volume_attack, self.envelope_attack) = (Attack::OVER, Attack::OVER);
        self.follow_slopes();
        self.playhead.release();
    }

    /// Moves on to the end of the block, from `offset` frames into it. If the voice is heard there,
    /// interpolates it into `block`, fills in `mix`, and returns true.
    #[inline(always)]
    pub fn play<V: Lanes>(
        &mut self,
        offset: usize,
        source: Source,
        block: &mut Block,
        mix: &mut Mix,
    ) -> bool {
        if self.stage == Stage::Ending && self.youth == 0 {
            self.release();
        }
        if self.stage == Stage::Finished {
            return false;
        }
        let frames = (BLOCK - offset) as u32;
        let sounding = frames.saturating_sub(self.delay);
        self.delay -= frames - sounding;
        self.youth = self.youth.saturating_sub(frames);
        let onset = BLOCK - sounding as usize;

        mix.gains = self.gains.to_array();
        mix.is_changing = self.smoothing > 0 || !self.volume_attack.is_over();
        let threshold = self.threshold;
        if mix.is_changing {
            self.change(onset, mix);
        }
        let [amplitude, speed, cutoff, _] =
            self.advance(frames as f32, sounding as f32, source.clock);
        let before = std::mem::replace(&mut self.amplitude, amplitude);
        mix.amplitude = [before, amplitude - before];
        self.filter.sweep = [if self.is_new { cutoff } else { self.filter.sweep[1] }, cutoff];
        self.is_new = false;

        let step = (speed * Stride::ONE as f32) as i64 as u64;
        let is_heard = (before > threshold || amplitude > threshold) && sounding > 0;
        if is_heard {
            self.playhead.read::<V>(source.points, step, source.window, block);
            if onset > 0 {
                block.0.copy_within(..BLOCK - onset, onset);
                block.0[..onset].fill(0.0);
            }
        }
        if !self.playhead.advance(step, sounding as usize) || self.volume.level <= 0.0 {
            self.stage = Stage::Finished;
        }
        is_heard
    }

    /// The part of a block's work that only its attack and its smoothing need.
    #[inline(never)]
    fn change(&mut self, onset: usize, mix: &mut Mix) {
        mix.attack = [1.0, 0.0];
        if !self.volume_attack.is_over() {
            let Attack { elapsed, length } = self.volume_attack;
            mix.attack = [(elapsed + 1.0 - onset as f32) / length, length.recip()];
            self.volume_attack.elapsed += (BLOCK - onset) as f32;
        }
        let before = self.gains;
        if self.smoothing > 0 {
            self.smooth();
        }
        mix.gain_changes = (self.gains - before).to_array();
    }

    /// Moves envelopes and LFOs on, and returns the amplitude, speed and cutoff that they lead to.
    #[inline(always)]
    fn advance(&mut self, frames: f32, sounding: f32, clock: &Clock) -> [f32; 4] {
        let volume = self.volume.advance(sounding) * ENVELOPE_RANGE;
        let mut envelope = self.envelope.advance(frames);
        if !self.envelope_attack.is_over() {
            self.envelope_attack.elapsed += frames;
            envelope *= self.envelope_attack.convex();
        }
        let routing = &self.routing;
        let powers = routing.base
            + f32x4::from_array([volume, self.note.glide.advance(frames), 0.0, 0.0])
            + routing.envelope * f32x4::splat(envelope)
            + routing.lfo * f32x4::splat(self.lfos[0].advance(frames))
            + routing.vibrato * f32x4::splat(self.lfos[1].advance(frames));
        exp2x4(powers.fast_max(clock.lowest).fast_min(clock.highest)).to_array()
    }
}

/// What a voice's settings depend on.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub channel: &'a Channel,
    pub strip: &'a Strip,
    pub clock: &'a Clock,
}

/// What a voice's signal is made from.
pub(super) struct Source<'a> {
    pub points: Points<'a>,
    pub window: &'a mut Window,
    pub clock: &'a Clock,
}
