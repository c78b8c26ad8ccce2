//! What a voice knows of the note that started it.

use super::Glide;
use crate::native::channel::ChannelId;
use crate::{STRIPS, StripId};

/// Where a voice is heard: a strip and a channel. Voices sort by it, so that those of a strip are
/// mixed together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::native) struct Bus(u32);

impl Bus {
    pub fn new(strip: Option<StripId>, channel: ChannelId) -> Self {
        Self((strip.map_or(STRIPS, StripId::index) << 8 | channel.index()) as u32)
    }

    /// The strip's index, or [`STRIPS`] for a note that has none.
    pub fn strip(self) -> usize {
        self.0 as usize >> 8
    }

    pub fn channel(self) -> ChannelId {
        ChannelId::new(self.0 as u8 >> 4, self.0 as u8 & 15)
    }
}

/// What the voices of one note-on share.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(in crate::native) struct Note {
    pub bus: Bus,
    /// Which of the synth's banks holds the sample.
    pub bank: u8,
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
    pub glide: Glide,
    /// Tells the note from its neighbours in time.
    pub serial: u32,
}
