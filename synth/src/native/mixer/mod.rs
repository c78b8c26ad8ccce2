//! Turns voices into a block of audio: interpolation, then filters, then gains and sums.

mod batch;
mod sums;

use batch::BATCH;
pub(super) use batch::Batch;
use sums::{AddBatch, Sums};

use super::banks::PLACES;
use super::bus::ChannelId;
use super::pool::Ticket;
use super::simd::{Block, Kernel, Lanes, Register};
use super::voice::{Clock, Points, Reader, Voice};
use crate::midi::CHANNELS;
use crate::{STRIPS, Strip, StripId};

/// The stereo pairs of the larger output layout.
pub(super) const PAIRS: usize = 1 + CHANNELS;
/// The effects that take a stereo input: the variation or delay, and two insertion effects.
pub(super) const FEEDS: usize = 3;

/// What becomes of a channel's sound in place of going straight to its outputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Diversion {
    /// The feed that takes all of it.
    pub effect: Option<usize>,
    /// Otherwise, its gain.
    pub dry: f32,
}

impl Diversion {
    const NONE: Self = Self { effect: None, dry: 1.0 };
}

/// The block that is being played out.
pub(super) struct Mixer {
    /// The main pair, then a pair for each channel.
    pub pairs: [[Block; 2]; PAIRS],
    /// A bit for each pair that is not silent.
    pub sounding: u32,
    /// For the reverb and the chorus.
    pub sends: [Block; 2],
    pub feeds: [[Block; 2]; FEEDS],
    /// Whether each feed has anything in it, and the highest gain of the strips that it comes from.
    pub fed: [bool; FEEDS],
    pub faders: [f32; FEEDS],
    diversions: [Option<Diversion>; ChannelId::COUNT],
    meters: Meters,
}

struct Meters {
    peaks: [f32; STRIPS],
    /// A bit for each strip that has a peak.
    sounded: [u64; STRIPS / 64],
}

impl Meters {
    #[inline(always)]
    fn hear(&mut self, strip: usize, level: f32) {
        if let Some(peak) = self.peaks.get_mut(strip) {
            *peak = peak.max(level);
            self.sounded[strip / 64] |= 1 << (strip % 64);
        }
    }
}

impl Mixer {
    pub fn new() -> Self {
        Self {
            pairs: [[Block::SILENT; 2]; PAIRS],
            sounding: 0,
            sends: [Block::SILENT; 2],
            feeds: [[Block::SILENT; 2]; FEEDS],
            fed: [false; FEEDS],
            faders: [0.0; FEEDS],
            diversions: [None; ChannelId::COUNT],
            meters: Meters { peaks: [0.0; STRIPS], sounded: [0; STRIPS / 64] },
        }
    }

    /// Silences the pairs, for the next block.
    #[inline(always)]
    pub fn clear(&mut self) {
        while self.sounding != 0 {
            self.pairs[self.sounding.trailing_zeros() as usize] = [Block::SILENT; 2];
            self.sounding &= self.sounding - 1;
        }
    }

    /// Silences what the effects have yet to hear too.
    pub fn reset(&mut self) {
        self.clear();
        (self.sends, self.feeds) = ([Block::SILENT; 2], [[Block::SILENT; 2]; FEEDS]);
        (self.fed, self.faders) = Default::default();
    }

    pub fn divert(&mut self, channel: ChannelId, diversion: Diversion) {
        self.diversions[channel.index()] = Some(diversion).filter(|&it| it != Diversion::NONE);
    }

    /// Empties a feed, and returns what was in it.
    #[inline(always)]
    pub fn take_feed(&mut self, feed: usize) -> Option<[Block; 2]> {
        let is_fed = std::mem::take(&mut self.fed[feed]);
        is_fed.then(|| std::mem::replace(&mut self.feeds[feed], [Block::SILENT; 2]))
    }

    pub fn take_peaks(&mut self, report: &mut dyn FnMut(StripId, f32)) {
        for (word, bits) in self.meters.sounded.iter_mut().enumerate() {
            while *bits != 0 {
                let index = 64 * word + bits.trailing_zeros() as usize;
                *bits &= *bits - 1;
                let peak = std::mem::take(&mut self.meters.peaks[index]);
                if let Some(strip) = StripId::new(index) {
                    report(strip, peak);
                }
            }
        }
    }
}

/// One pass over the voices.
pub(super) struct Pass<'a> {
    /// The frame of the block that is played next. Past 0, only new voices are added to the block.
    pub offset: usize,
    /// Whether each channel has its own pair of outputs.
    pub split: bool,
    pub banks: &'a [Points<'a>; PLACES],
    pub strips: &'a [Strip],
    pub clock: &'a Clock,
}

impl<'a> Pass<'a> {
    #[inline(always)]
    fn points_of(&self, voice: &Voice) -> &'a Points<'a> {
        &self.banks[usize::from(voice.note.bank).min(PLACES - 1)]
    }
}

/// Adds the voices of some tickets, which are sorted, to the mixer's block.
pub(super) struct MixVoices<'a, I> {
    pub mixer: &'a mut Mixer,
    pub batch: &'a mut Batch,
    pub reader: &'a mut I,
    pub voices: &'a mut [Voice],
    pub tickets: &'a [Ticket],
    pub pass: &'a Pass<'a>,
}

impl<I: Reader> Kernel for MixVoices<'_, I> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { mixer, batch, reader, voices, tickets, pass } = self;
        let sums = &mut Sums::begin(mixer);
        for tickets in tickets.chunks(BATCH) {
            batch.play::<V::Register>(voices, tickets, reader, pass);
            V::Register::run(AddBatch { sums, mixer, batch, voices, pass });
        }
        sums.end::<V>(mixer, pass);
    }
}
