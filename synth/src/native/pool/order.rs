//! The order in which voices are mixed: by bus, so that each bus is summed in one go.

use super::CAPACITY;
use super::ticket::{Ticket, Tickets};

/// A new voice is only appended. It finds its place once a block, with all the others.
pub(super) struct Order {
    /// Sorted: the voices that were there when the block began.
    settled: Vec<Ticket>,
    /// Those that have started since and have been played, and those that have not.
    played: Vec<Ticket>,
    waiting: Vec<Ticket>,
    /// Those of the last turn, if it was within a block.
    turn: Vec<Ticket>,
}

impl Order {
    /// Twice what can be valid, so that weeding a full list leaves room for as many again.
    const ROOM: usize = 2 * CAPACITY;

    pub fn new() -> Self {
        let list = || Vec::with_capacity(Self::ROOM);
        Self { settled: list(), played: list(), waiting: list(), turn: list() }
    }

    pub fn add(&mut self, ticket: Ticket, tickets: &Tickets) {
        push(&mut self.waiting, ticket, tickets);
    }

    /// The voices to play now, sorted: all for a `whole` block, and otherwise those that wait.
    pub fn take_turn(&mut self, whole: bool, tickets: &Tickets) -> &[Ticket] {
        self.turn.clear();
        self.turn.extend(self.waiting.drain(..).filter(|&ticket| tickets.is_valid(ticket)));
        if whole {
            self.turn.extend(self.played.drain(..).filter(|&ticket| tickets.is_valid(ticket)));
        }
        self.turn.sort_unstable();
        if !whole {
            self.turn.iter().for_each(|&ticket| push(&mut self.played, ticket, tickets));
            return &self.turn;
        }
        if self.settled.len() + self.turn.len() != tickets.issued() {
            self.settled.retain(|&ticket| tickets.is_valid(ticket));
        }
        self.settle();
        &self.settled
    }

    /// What [`Order::take_turn`] last gave.
    pub fn last_turn(&self, whole: bool) -> &[Ticket] {
        if whole { &self.settled } else { &self.turn }
    }

    pub fn clear(&mut self) {
        for list in [&mut self.settled, &mut self.played, &mut self.waiting] {
            list.clear();
        }
    }

    /// Merges the turn into the settled voices, from the back.
    fn settle(&mut self) {
        let mut unmoved = self.settled.len();
        self.settled.extend(&self.turn);
        while let Some(ticket) = self.turn.pop() {
            let place = self.settled[..unmoved].partition_point(|&other| other < ticket);
            self.settled.copy_within(place..unmoved, place + self.turn.len() + 1);
            self.settled[place + self.turn.len()] = ticket;
            unmoved = place;
        }
    }
}

fn push(list: &mut Vec<Ticket>, ticket: Ticket, tickets: &Tickets) {
    if list.len() == Order::ROOM {
        list.retain(|&ticket| tickets.is_valid(ticket));
    }
    list.push(ticket);
}
