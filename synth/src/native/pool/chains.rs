//! Linked lists of the pool's slots, which a slot joins and leaves in one step.

use super::CAPACITY;

const END: u16 = u16::MAX;

/// Numbered chains. A slot is in at most one.
pub(super) struct Chains {
    /// What follows each slot, and then the first slot of each chain.
    next: Box<[u16]>,
    /// The index in `next` that leads to each slot, or [`END`] for a slot in no chain.
    previous: Box<[u16]>,
}

impl Chains {
    pub fn new(count: usize) -> Self {
        Self { next: vec![END; CAPACITY + count].into(), previous: vec![END; CAPACITY].into() }
    }

    /// The slot that joined last.
    pub fn first(&self, chain: usize) -> Option<usize> {
        self.after(CAPACITY + chain)
    }

    pub fn after(&self, slot: usize) -> Option<usize> {
        Some(self.next[slot]).filter(|&next| next != END).map(usize::from)
    }

    pub fn holds(&self, slot: usize) -> bool {
        self.previous[slot] != END
    }

    pub fn insert(&mut self, chain: usize, slot: usize) {
        let next = self.next[CAPACITY + chain];
        self.link((CAPACITY + chain) as u16, slot as u16);
        self.link(slot as u16, next);
    }

    /// Tells whether the slot was in a chain.
    pub fn remove(&mut self, slot: usize) -> bool {
        let previous = std::mem::replace(&mut self.previous[slot], END);
        if previous != END {
            self.link(previous, self.next[slot]);
        }
        previous != END
    }

    fn link(&mut self, from: u16, to: u16) {
        self.next[usize::from(from)] = to;
        if let Some(previous) = self.previous.get_mut(usize::from(to)) {
            *previous = from;
        }
    }
}
