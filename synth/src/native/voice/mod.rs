//! One region of one note, from its start to silence.

mod articulation;
mod block;
mod cubic;
mod drum;
mod modulation;
mod motion;
mod note;
mod playhead;
mod sinc;

use wide::f32x4;

pub(super) use articulation::Clock;
use articulation::{Articulation, Placement, Routing};
pub(super) use block::Reader;
use block::Transition;
pub(super) use cubic::Cubic;
pub(super) use motion::Glide;
use motion::{Attack, Motion, Pace};
pub(super) use note::Note;
use playhead::Playhead;
pub(super) use playhead::Points;
pub(super) use sinc::Sinc;

use super::banks::Banks;
use super::channel::Channel;
use super::equalizer::Equalizer;
use super::filter::Filter;
use super::math::quarter_sine;
use super::simd::{BLOCK, FULL_SCALE};
use crate::Strip;
use crate::bank::{Generator, Region, RegionId};
use crate::midi::settings::PartSetting;

/// The level of a full-scale sample with no attenuation, before the pan law. It leaves room for
/// dense songs without a limiter.
pub(super) const HEADROOM: f32 = 0.3;
/// A voice below this level even at full scale, -100 dB, keeps time but is not computed.
const SILENCE: f32 = 1e-5;
/// The seconds over which a level, pan or cutoff moves to a new setting, and a cut voice fades.
const SMOOTHING: f32 = 0.008;
/// The seconds that a note lasts at least, since drum notes are often written with no length.
const SHORTEST_NOTE: f32 = 0.01;

/// How far a voice is through its life.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    KeyDown,
    /// Held by a pedal.
    Sustained,
    /// To be released with the next block, once it has lasted [`SHORTEST_NOTE`].
    Ending,
    Released,
    /// Cut short, and no longer counted against the polyphony.
    Fading,
    #[default]
    Finished,
}

/// The fields that every block needs come first, to share four cache lines.
#[derive(Default)]
#[repr(C, align(64))]
pub(super) struct Voice {
    motion: Motion,
    routing: Routing,
    /// Left, right, reverb and chorus, at the end of the block.
    pub gains: f32x4,
    /// The envelope and tremolo at the start and end of the block, without the attack.
    pub amplitudes: [f32; 2],
    pub filter: Filter,
    /// Amplitudes that add up to less than this are silence, at the present gains.
    threshold: f32,
    playhead: Playhead,
    pub stage: Stage,
    /// Nothing but its [`Motion`] changes the voice from block to block.
    is_steady: bool,
    /// No block has been computed yet.
    pub is_new: bool,
    pub is_filtered: bool,
    /// Whether `transition` applies to this block.
    pub is_in_transition: bool,
    /// The frames of this block before the sample sounds.
    onset: u8,
    /// Whether `tone` changes anything, and whether `delay_send` is above 0.
    pub has_tone: bool,
    pub is_sent: bool,
    pub note: Note,

    pub transition: Transition,
    /// The share of left and right that goes to the delay, at the start and end of the block.
    pub delay_send: [f32; 2],
    volume_attack: Attack,
    envelope_attack: Attack,
    /// Frames until the sample starts.
    delay: u32,
    /// Frames until a release may begin.
    youth: u32,
    /// Blocks until the gains and the filter reach their targets.
    smoothing: u32,
    /// A drum that takes no notice of its note-off.
    pub rings_on: bool,
    /// Held by the sostenuto pedal.
    pub is_latched: bool,
    /// Left behind by a reset of its port or its kit: its channel's controllers no longer reach it.
    pub is_detached: bool,
    /// A new note of the same class, on the same channel, cuts this one. 0 is no class.
    pub exclusive_class: i32,
    target_gains: f32x4,
    placement: Placement,
    pace: Pace,
    /// In octaves from the sample's own speed.
    key_pitch: f32,
    /// The semitones that the pitch moves on release, and the frames for each.
    last_scoop: Option<(f32, f32)>,
    region: RegionId,
    pub tone: Equalizer<3>,
}

impl Voice {
    /// Sets the voice up for a note, and tells whether the region has anything to play.
    pub fn start(&mut self, region: Region, note: Note, context: Context) -> bool {
        let now = Articulation::new(region, &note, context.channel, context.clock);
        let Some(span) = region.sample().span(&now.generators) else { return false };
        (self.note, self.region) = (note, region.id);
        let scoop = |pitch, time| {
            let scoop = context.channel.settings.scoop(pitch, time).filter(|_| !note.drum);
            scoop.map(|(semitones, seconds)| (semitones, seconds * context.clock.rate))
        };
        if let Some((semitones, frames)) = scoop(PartSetting::StartPitch, PartSetting::StartTime)
            && note.glide.semitones_away() == 0.0
        {
            self.note.glide = Glide::new(semitones, frames);
        }
        self.last_scoop = scoop(PartSetting::EndPitch, PartSetting::EndTime);
        self.playhead = Playhead::new(span);
        self.key_pitch = now.key_pitch(region.sample());
        self.exclusive_class = now.generators[Generator::ExclusiveClass] as i32;
        (self.delay, [self.volume_attack, self.envelope_attack], self.motion) = now.onset();
        self.rings_on =
            note.is_one_shot && drum::ends_by_itself(span, region.sample().rate, &now.generators);
        self.filter = Filter::default();
        if self.has_tone {
            self.tone.clear();
        }
        self.amplitudes = [1.0; 2];
        self.youth = (SHORTEST_NOTE * context.clock.rate) as u32;
        (self.stage, self.is_new, self.is_steady) = (Stage::KeyDown, true, false);
        (self.is_filtered, self.is_latched, self.is_detached) = (false, false, false);
        self.articulate(&now, context);
        true
    }

    /// Follows a change of the channel's controllers.
    pub fn modulate(&mut self, banks: &Banks, context: Context) {
        let note = self.note;
        if !self.is_detached
            && self.stage < Stage::Fading
            && let Some(preset) = banks.at(note.bank).and_then(|it| it.numbered_preset(note.preset))
            && let Some(region) = preset.region(self.region)
        {
            self.articulate(
                &Articulation::new(region, &note, context.channel, context.clock),
                context,
            );
        }
    }

    fn articulate(&mut self, now: &Articulation, context: Context) {
        let cutoff = self.cutoff();
        self.routing = now.routing(self.key_pitch);
        self.set_cutoff(cutoff);
        self.pace = now.pace();
        self.motion.follow(&self.pace, self.stage >= Stage::Released);
        if !self.is_filtered && now.is_filtered() {
            self.is_filtered = true;
            self.filter.state = if self.is_new { [0.0; 2] } else { Filter::FROM_INPUT };
        }
        let bands = now.tone();
        if self.has_tone || bands.iter().any(Option::is_some) {
            self.tone.tune(&bands, context.clock.rate);
            self.has_tone = !self.tone.is_flat();
        }
        self.placement = now.placement();
        self.place(context.strip, context.clock);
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
        let Placement { gain, pan, reverb, chorus, delay, cutoff, damping } = self.placement;
        // At either end of the strip's pan, even the far side of a stereo pair has come over.
        let right = (pan.clamp(-1.0, 1.0) * (1.0 - strip.pan.abs()) + strip.pan) * 0.5 + 0.5;
        let shares =
            f32x4::from_array([quarter_sine(1.0 - right), quarter_sine(right), reverb, chorus]);
        let gain = gain * strip.gain * HEADROOM;
        // What is far below hearing is nothing, lest its products be denormal.
        let gain = if gain < 1e-12 { 0.0 } else { gain / FULL_SCALE };
        self.target_gains = shares * f32x4::splat(gain);
        if self.is_new {
            self.smoothing = 1;
            self.smooth();
            self.threshold = self.threshold_at(self.gains);
        } else if self.target_gains != self.gains
            || (cutoff, damping, delay) != (self.cutoff(), self.filter.damping, self.delay_send[1])
        {
            self.begin_smoothing(clock);
        }
    }

    fn begin_smoothing(&mut self, clock: &Clock) {
        self.smoothing = (SMOOTHING * clock.rate / BLOCK as f32) as u32 + 1;
        self.is_steady = false;
        self.threshold = self.threshold.min(self.threshold_at(self.target_gains));
    }

    fn threshold_at(&self, gains: f32x4) -> f32 {
        let [left, right, ..] = gains.to_array();
        2.0 * SILENCE * self.placement.damping.min(1.0) / (FULL_SCALE * left.max(right))
    }

    /// Moves the gains and the filter one block towards their targets.
    fn smooth(&mut self) {
        self.smoothing -= 1;
        let left = self.smoothing as f32 / (self.smoothing + 1) as f32;
        let towards = |target: f32, now: f32| target + (now - target) * left;
        self.gains = self.target_gains + (self.gains - self.target_gains) * f32x4::splat(left);
        self.set_cutoff(towards(self.placement.cutoff, self.cutoff()));
        self.filter.damping = towards(self.placement.damping, self.filter.damping);
        self.delay_send[1] = towards(self.placement.delay, self.delay_send[1]);
        if self.smoothing == 0 && self.stage == Stage::Fading {
            self.stage = Stage::Finished;
        }
    }

    /// Makes this the voice of another key, which is down. Its pitch glides there, taking `frames`
    /// for each semitone, once the voice has followed its channel.
    pub fn slur(&mut self, key: u8, frames: f32) {
        let Note { key: old_key, scale_key, glide, .. } = self.note;
        let moved = (i16::from(scale_key) + i16::from(key) - i16::from(old_key)).clamp(0, 127);
        let away = glide.semitones_away() + f32::from(i16::from(scale_key) - moved);
        self.note =
            Note { key, scale_key: moved as u8, glide: Glide::new(away, frames), ..self.note };
        if self.stage == Stage::Sustained {
            self.stage = Stage::KeyDown;
        }
        self.is_steady = false;
    }

    /// Lets the note go.
    pub fn end(&mut self) {
        let never_meant = self.is_new && self.note.resumed;
        self.stage = self.stage.max(if never_meant { Stage::Finished } else { Stage::Ending });
        self.is_steady = false;
    }

    /// Silences the voice as fast as can be done without a click.
    pub fn cut(&mut self, clock: &Clock) {
        if self.is_new || self.delay > 0 {
            (self.stage, self.is_steady) = (Stage::Finished, false);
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
        self.amplitudes[1] * self.placement.gain * weight
    }
}

/// What a voice's settings depend on.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub channel: &'a Channel,
    pub strip: &'a Strip,
    pub clock: &'a Clock,
}
