//! Finds the least audible voice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::CAPACITY;
use super::ticket::Ticket;

/// The audibility's bits, which sort as the numbers do since none is negative.
type Entry = Reverse<(u32, Ticket)>;

/// A heap that is built only in a block that runs out of voices. A voice that changes within the
/// block is entered again, and its older entry is passed over when it comes up.
pub(super) struct Ranking {
    heap: BinaryHeap<Entry>,
    is_built: bool,
}

impl Ranking {
    const ROOM: usize = 2 * CAPACITY;

    pub fn new() -> Self {
        Self { heap: BinaryHeap::with_capacity(Self::ROOM), is_built: false }
    }

    /// For when every voice has changed.
    pub fn forget(&mut self) {
        self.is_built = false;
    }

    pub fn add(&mut self, audibility: f32, ticket: Ticket) {
        self.is_built &= self.heap.len() < Self::ROOM;
        if self.is_built {
            self.heap.push(entry((audibility, ticket)));
        }
    }

    /// `present` gives the audibility and ticket of each of the `slots` that has a live voice. Of
    /// equals, the one with the lowest ticket is taken.
    pub fn take_least(
        &mut self,
        slots: usize,
        present: impl Fn(usize) -> Option<(f32, Ticket)>,
    ) -> Option<Ticket> {
        if !std::mem::replace(&mut self.is_built, true) {
            let mut entries = std::mem::take(&mut self.heap).into_vec();
            entries.clear();
            entries.extend((0..slots).filter_map(&present).map(entry));
            self.heap = entries.into();
        }
        loop {
            let least @ Reverse((_, ticket)) = self.heap.pop()?;
            if present(ticket.slot()).map(entry) == Some(least) {
                return Some(ticket);
            }
        }
    }
}

fn entry((audibility, ticket): (f32, Ticket)) -> Entry {
    Reverse((audibility.to_bits(), ticket))
}
