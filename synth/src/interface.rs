//! What a player needs from a synthesizer.

use std::ops::Range;
use std::sync::Arc;

use crate::Bank;

/// How many MIDI ports, of 16 channels each, a synth answers to.
pub const PORTS: usize = 8;

/// How many mixer strips a synth keeps.
pub const STRIPS: usize = 1024;

/// A synthesizer, driven from the audio thread: no method allocates, frees, locks or panics.
///
/// The audio depends on the frames at which calls are made, never on how the frames between two
/// calls are split into blocks.
pub trait Synth: Send {
    /// Takes one whole MIDI message, a SysEx from `F0` to `F7` included. Malformed messages are
    /// ignored.
    ///
    /// A note starts on the next frame rendered. Notes that already sound follow within 64 frames.
    fn send(&mut self, route: Route, message: &[u8]);

    /// Overwrites `frames` of every output.
    ///
    /// Two outputs are left and right. With 34, the first pair carries reverb, chorus and any other
    /// effect that channels share. The next 16 pairs carry MIDI channels 1 to 16 of every port.
    fn render(&mut self, outputs: &mut [&mut [f32]], frames: Range<usize>);

    /// Cuts every voice and tail, and returns all channels to their power-on state, so that what
    /// follows sounds exactly as on a new synth. Settings, quality and strips stay.
    fn reset(&mut self);

    /// Tells that a song starts on the next frame. If nothing sounds, what follows is then the same
    /// however long the synth has been waiting.
    fn mark_start(&mut self) {}

    /// Changes effect levels and polyphony.
    fn configure(&mut self, settings: Settings);

    /// Turns the song's own effect settings on or off; they begin on. While they are off, every song
    /// has the standard reverb and chorus and no other effect. The settings are still followed, so
    /// they can be turned on at any time. A synth that plays none does nothing.
    fn set_song_effects(&mut self, on: bool) {
        _ = on;
    }

    /// Chooses how samples are interpolated, for sounding notes too. A synth that has only one way
    /// does nothing.
    fn set_quality(&mut self, quality: Quality) {
        _ = quality;
    }

    /// Lays a song's own bank over all others, or none, for the notes to come. Those of the song
    /// before ring on with theirs. A synth whose banks are fixed does nothing.
    ///
    /// Gives back a bank that it no longer holds, to be dropped on another thread.
    #[must_use]
    fn set_song_bank(&mut self, bank: Option<&Arc<Bank>>) -> Option<Arc<Bank>> {
        _ = bank;
        None
    }

    /// Changes a mixer strip, for sounding notes too.
    fn set_strip(&mut self, id: StripId, strip: Strip);

    /// Reports the peak amplitude of each strip that has sounded since the last call.
    fn take_peaks(&mut self, report: &mut dyn FnMut(StripId, f32));

    /// How many voices are sounding.
    fn voices(&self) -> usize;
}

/// Where a message goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Route {
    /// The MIDI port, below [`PORTS`].
    pub port: u8,
    /// The strip that a note sounds through. A note-off ends only a note of its own strip, so
    /// tracks that share a channel do not cut each other short.
    pub strip: Option<StripId>,
}

/// The number of a mixer strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StripId(u16);

impl StripId {
    /// The strip with this index, if it is below [`STRIPS`].
    pub fn new(index: usize) -> Option<Self> {
        (index < STRIPS).then_some(Self(index as u16))
    }

    /// The index, below [`STRIPS`].
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// What a user lays over a track's own controllers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strip {
    /// Linear gain; 1 leaves the level as it is.
    pub gain: f32,
    /// Moves the sound from where its channel has it: -1 is hard left, 1 hard right.
    pub pan: f32,
    /// The instrument for new notes, in place of the channel's program.
    pub patch: Option<Patch>,
}

impl Default for Strip {
    fn default() -> Self {
        Self { gain: 1.0, pan: 0.0, patch: None }
    }
}

/// The address of an instrument in a bank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Patch {
    /// The bank number as a SoundFont counts it: drum kits are in [`Patch::DRUM_BANK`].
    pub bank: u16,
    /// The program, from 0.
    pub program: u8,
}

impl Patch {
    /// The bank that holds drum kits.
    pub const DRUM_BANK: u16 = 128;
}

/// How a sample is brought to the pitch of its note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quality {
    /// A cubic through four points, as in most SoundFont players.
    #[default]
    Standard,
    /// A band-limited sinc, which adds no images and does not alias. It takes more CPU.
    Best,
}

impl Quality {
    /// Every quality, the default first.
    pub const ALL: &[Self] = &[Self::Standard, Self::Best];

    /// What options and projects call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Best => "best",
        }
    }
}

/// What may change while a synth plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Linear level of the reverb; 1 is the standard level and 0 turns it off.
    pub reverb: f32,
    /// Linear level of the chorus; 1 is the standard level and 0 turns it off.
    pub chorus: f32,
    /// The most voices that sound at once, up to [`Settings::MAX_POLYPHONY`].
    pub polyphony: usize,
}

impl Settings {
    /// The highest polyphony.
    pub const MAX_POLYPHONY: usize = 1024;
}

impl Default for Settings {
    fn default() -> Self {
        Self { reverb: 1.0, chorus: 1.0, polyphony: 256 }
    }
}
