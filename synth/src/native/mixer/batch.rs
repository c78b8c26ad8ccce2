//! Takes voices from their samples to filtered signals, a batch at a time.

use bytemuck::must_cast_mut;
use wide::f32x4;

use super::Pass;
use crate::native::filter::{FILTERS, FilterBank};
use crate::native::pool::Ticket;
use crate::native::simd::{Block, Kernel, LANES, Lanes, Register};
use crate::native::voice::{Reader, Stage, Voice};

/// How many voices go through each step before the next, so that the processor can overlap them.
/// Their signals fit the first-level cache.
pub(super) const BATCH: usize = 64;
/// Filtered voices fill rows from the front, to be filtered side by side, and the others take rows
/// from the back.
const ROWS: usize = 2 * BATCH;

pub(in crate::native) struct Batch {
    /// Each voice's amplitude, speed and cutoff.
    controls: [f32x4; BATCH],
    rows: [Block; ROWS],
    /// The voices that are heard, each with its row.
    heard: [(u16, u8); BATCH],
    heard_count: usize,
    /// The slot of the voice in each row that is to be filtered.
    filtered: [u16; BATCH],
    filtered_count: usize,
    /// Whether a voice has finished since this was last cleared.
    pub has_finished_voices: bool,
}

impl Batch {
    pub const EMPTY: Self = Self {
        controls: [f32x4::ZERO; BATCH],
        rows: [Block::SILENT; ROWS],
        heard: [(0, 0); BATCH],
        heard_count: 0,
        filtered: [0; BATCH],
        filtered_count: 0,
        has_finished_voices: false,
    };

    /// Plays at most [`BATCH`] voices.
    #[inline(always)]
    pub fn play<R: Register>(
        &mut self,
        voices: &mut [Voice],
        tickets: &[Ticket],
        reader: &mut impl Reader,
        pass: &Pass,
    ) {
        for (ticket, controls) in tickets.iter().zip(&mut self.controls) {
            let Some(voice) = voices.get_mut(ticket.slot()) else { return };
            *controls = voice.advance(pass.offset, pass.points_of(voice));
        }
        let fours: &mut [[f32; LANES]; BATCH / 4] = must_cast_mut(&mut self.controls);
        for controls in fours.iter_mut().take(tickets.len().div_ceil(4)) {
            pass.clock.resolve(controls);
        }

        let (mut heard, mut filtered) = (0, 0);
        for (index, (ticket, controls)) in tickets.iter().zip(&self.controls).enumerate() {
            let Some(voice) = voices.get_mut(ticket.slot()) else { return };
            let row = if voice.is_filtered { filtered } else { ROWS - 1 - index } % ROWS;
            let points = pass.points_of(voice);
            if voice.play::<R>(controls.as_array(), points, reader, &mut self.rows[row]) {
                self.heard[heard % BATCH] = (ticket.slot() as u16, row as u8);
                self.filtered[filtered % BATCH] = ticket.slot() as u16;
                heard += 1;
                filtered += usize::from(voice.is_filtered);
            }
            self.has_finished_voices |= voice.stage == Stage::Finished;
        }
        (self.heard_count, self.filtered_count) = (heard, filtered);
        if filtered > 0 {
            R::run(FilterRows { batch: self, voices });
        }
    }

    /// The slot and the signal of each voice that is heard, in the order of their tickets.
    #[inline(always)]
    pub fn heard(&self) -> impl Iterator<Item = (usize, &Block)> {
        let heard = self.heard.iter().take(self.heard_count);
        heard.map(|&(slot, row)| (slot.into(), &self.rows[usize::from(row) % ROWS]))
    }
}

struct FilterRows<'a> {
    batch: &'a mut Batch,
    voices: &'a mut [Voice],
}

impl Kernel for FilterRows<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Batch { rows, filtered, filtered_count, .. } = self.batch;
        let slots = filtered[..BATCH.min(*filtered_count)].chunks(FILTERS);
        for (rows, slots) in rows.as_chunks_mut::<FILTERS>().0.iter_mut().zip(slots) {
            let mut filters = FilterBank::default();
            for ((lane, &slot), row) in (0..FILTERS).zip(slots).zip(&*rows) {
                let Some(voice) = self.voices.get(usize::from(slot)) else { return };
                filters.set(lane, &voice.filter, row);
            }
            filters.process::<V::Register>(rows, slots.len());
            for (lane, &slot) in (0..FILTERS).zip(slots) {
                let Some(voice) = self.voices.get_mut(usize::from(slot)) else { return };
                voice.filter.state = filters.state(lane);
            }
        }
    }
}
