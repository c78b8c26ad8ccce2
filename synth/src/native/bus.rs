//! Where a note is heard: its channel and its strip.

use crate::midi::CHANNELS;
use crate::{PORTS, STRIPS, StripId};

/// A channel of a port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ChannelId(u8);

impl ChannelId {
    pub const COUNT: usize = PORTS * CHANNELS;

    /// `port` is below [`PORTS`], and `number` below 16.
    pub fn new(port: u8, number: u8) -> Self {
        Self(port << 4 | number)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self::from_index)
    }

    /// The reverse of [`ChannelId::index`].
    pub fn from_index(index: usize) -> Self {
        Self(index as u8)
    }

    pub fn port(self) -> u8 {
        self.0 >> 4
    }

    pub fn number(self) -> u8 {
        self.0 & 15
    }

    /// Below [`ChannelId::COUNT`].
    pub fn index(self) -> usize {
        usize::from(self.0) % Self::COUNT
    }
}

/// Where a voice is heard: a strip and a channel. Voices sort by it, so that those of a strip are
/// mixed together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bus(u32);

impl Bus {
    /// How many of the bits of [`Bus::to_bits`] are used.
    pub const BITS: u32 = STRIPS.ilog2() + 1 + u8::BITS;

    pub fn new(strip: Option<StripId>, channel: ChannelId) -> Self {
        Self((strip.map_or(STRIPS, StripId::index) << 8 | channel.index()) as u32)
    }

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The strip's index, or [`STRIPS`] for a note that has none.
    pub fn strip(self) -> usize {
        self.0 as usize >> 8
    }

    pub fn channel(self) -> ChannelId {
        ChannelId(self.0 as u8)
    }
}
