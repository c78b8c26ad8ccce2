//! Which slots of the pool are taken, and by which voice.

use super::CAPACITY;
use crate::native::bus::Bus;

const SLOT_BITS: u32 = CAPACITY.next_power_of_two().ilog2();
const AGE_BITS: u32 = u64::BITS - Bus::BITS - SLOT_BITS;

/// Names one voice for its life. Tickets sort by bus, and then by age.
///
/// An index may keep the ticket of a voice that has finished, since a later voice in the same slot
/// has another. So a slot is free at once, with no search for what refers to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::native) struct Ticket(u64);

impl Ticket {
    const NONE: Self = Self(u64::MAX);

    #[inline(always)]
    pub fn slot(self) -> usize {
        (self.0 % (1 << SLOT_BITS)) as usize
    }

    #[inline(always)]
    pub fn bus(self) -> Bus {
        Bus::from_bits((self.0 >> (AGE_BITS + SLOT_BITS)) as u32)
    }
}

pub(super) struct Tickets {
    /// The ticket of each slot that has been used since the last clearing.
    slots: Vec<Ticket>,
    /// The slot that was freed last is used first, as it is still in the cache.
    free: Vec<u16>,
    next_age: u64,
}

impl Tickets {
    pub fn new() -> Self {
        Self {
            slots: Vec::with_capacity(CAPACITY),
            free: Vec::with_capacity(CAPACITY),
            next_age: 0,
        }
    }

    /// How many are valid.
    pub fn issued(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// No slot from this one on is taken.
    pub fn slots_used(&self) -> usize {
        self.slots.len()
    }

    /// The slot that the next ticket is for.
    pub fn next_slot(&self) -> Option<usize> {
        let unused = Some(self.slots.len()).filter(|&slot| slot < CAPACITY);
        self.free.last().map(|&slot| slot.into()).or(unused)
    }

    pub fn issue(&mut self, bus: Bus) -> Option<Ticket> {
        let slot = self.next_slot()?;
        if self.free.pop().is_none() {
            self.slots.push(Ticket::NONE);
        }
        let rank = u64::from(bus.to_bits()) << AGE_BITS | self.next_age;
        self.next_age = (self.next_age + 1) % (1 << AGE_BITS);
        self.slots[slot] = Ticket(rank << SLOT_BITS | slot as u64);
        Some(self.slots[slot])
    }

    /// Frees the ticket's slot, unless another voice has it by now.
    pub fn give_back(&mut self, ticket: Ticket) {
        if self.is_valid(ticket) {
            self.slots[ticket.slot()] = Ticket::NONE;
            self.free.push(ticket.slot() as u16);
        }
    }

    /// The ticket of a slot that is taken.
    pub fn of(&self, slot: usize) -> Ticket {
        self.slots.get(slot).copied().unwrap_or(Ticket::NONE)
    }

    pub fn is_taken(&self, slot: usize) -> bool {
        self.of(slot) != Ticket::NONE
    }

    pub fn is_valid(&self, ticket: Ticket) -> bool {
        self.of(ticket.slot()) == ticket
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.free.clear();
        self.next_age = 0;
    }
}
