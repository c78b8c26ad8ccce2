//! The voices of a synth, and which gives way when there are too few.
//!
//! Starting a voice, ending it and taking it for another note never search the pool. For that it
//! keeps indexes: the `order` in which voices are mixed, their `ranking` by audibility, and `chains`
//! by key and by channel. A voice is changed only through the pool, which then brings them up to date.

mod chains;
mod order;
mod ranking;
mod ticket;

use std::collections::VecDeque;

use chains::Chains;
use order::Order;
use ranking::Ranking;
pub(super) use ticket::Ticket;
use ticket::Tickets;

use super::bus::{Bus, ChannelId};
use super::voice::{Clock, Stage, Voice};
use crate::Settings;

/// Voices beyond the polyphony, in which those that were cut can fade.
const SPARE: usize = 256;
const CAPACITY: usize = Settings::MAX_POLYPHONY + SPARE;
const KEYS: usize = 128;

/// A voice is live until it is cut or has finished. Only live voices count against the polyphony,
/// and only they follow messages.
pub(super) struct Pool {
    /// One in each slot.
    voices: Box<[Voice]>,
    tickets: Tickets,
    order: Order,
    ranking: Ranking,
    /// The live voices of each key of each channel.
    keys: Chains,
    /// Those of each channel with no exclusive class, and those with one.
    channels: Chains,
    live: usize,
    /// The voices that were cut, oldest first, and some that have since finished.
    fading: VecDeque<Ticket>,
    polyphony: usize,
}

impl Pool {
    pub fn new(polyphony: usize) -> Self {
        Self {
            voices: (0..CAPACITY).map(|_| Voice::default()).collect(),
            tickets: Tickets::new(),
            order: Order::new(),
            ranking: Ranking::new(),
            keys: Chains::new(KEYS * ChannelId::COUNT),
            channels: Chains::new(2 * ChannelId::COUNT),
            live: 0,
            fading: VecDeque::with_capacity(2 * CAPACITY),
            polyphony,
        }
    }

    /// How many voices are live.
    pub fn count(&self) -> usize {
        self.live
    }

    /// Whether no voice is live or fading.
    pub fn is_empty(&self) -> bool {
        self.tickets.issued() == 0
    }

    pub fn set_polyphony(&mut self, polyphony: usize, clock: &Clock) {
        self.polyphony = polyphony.clamp(1, Settings::MAX_POLYPHONY);
        self.limit(self.polyphony, clock);
    }

    pub fn polyphony(&self) -> usize {
        self.polyphony
    }

    /// Adds the voice that `start` sets up, unless it returns false, and returns its exclusive
    /// class. The least audible voice gives way if it must.
    pub fn add(&mut self, clock: &Clock, start: impl FnOnce(&mut Voice) -> bool) -> Option<i32> {
        while self.tickets.issued() == CAPACITY {
            // More voices were cut at once than can fade, so the one that has faded most stops.
            let oldest = self.fading.pop_front()?;
            self.tickets.give_back(oldest);
        }
        let slot = self.tickets.next_slot()?;
        let voice = &mut self.voices[slot];
        if !start(voice) {
            return None;
        }
        let (bus, class, audibility) = (voice.note.bus, voice.exclusive_class, voice.audibility());
        let chains = (key_chain(bus, voice.note.key), channel_chain(bus.channel(), class != 0));
        let ticket = self.tickets.issue(bus)?;
        self.limit(self.polyphony - 1, clock);
        self.keys.insert(chains.0, slot);
        self.channels.insert(chains.1, slot);
        self.live += 1;
        self.order.add(ticket, &self.tickets);
        self.ranking.add(audibility, ticket);
        Some(class)
    }

    /// Changes the live voices of one key of a bus.
    pub fn on_key(&mut self, bus: Bus, key: u8, mut change: impl FnMut(&mut Voice)) {
        let mut next = self.keys.first(key_chain(bus, key));
        while let Some(slot) = next {
            next = self.keys.after(slot);
            if self.voices[slot].note.bus == bus {
                self.change(slot, &mut change);
            }
        }
    }

    /// Changes the live voices of a channel.
    pub fn on_channel(&mut self, channel: ChannelId, mut change: impl FnMut(&mut Voice)) {
        self.on_chain(channel_chain(channel, false), &mut change);
        self.on_chain(channel_chain(channel, true), &mut change);
    }

    /// Changes the live voices of a channel that have an exclusive class.
    pub fn on_classes(&mut self, channel: ChannelId, mut change: impl FnMut(&mut Voice)) {
        self.on_chain(channel_chain(channel, true), &mut change);
    }

    /// Changes the live voices of a strip.
    pub fn on_strip(&mut self, strip: usize, mut change: impl FnMut(&mut Voice)) {
        for slot in 0..self.tickets.slots_used() {
            if self.channels.holds(slot) && self.tickets.of(slot).bus().strip() == strip {
                self.change(slot, &mut change);
            }
        }
    }

    /// Ends some voices on the spot, whether they are live or fading.
    pub fn stop(&mut self, is_meant: impl Fn(&Voice) -> bool) {
        for slot in 0..self.tickets.slots_used() {
            if self.tickets.is_taken(slot) && is_meant(&self.voices[slot]) {
                self.change(slot, &mut |voice| voice.stage = Stage::Finished);
            }
        }
    }

    /// Hands `play` all the slots, and the tickets of those to be mixed, sorted by bus and then by
    /// age: every voice for a `whole` block, and otherwise those that have not yet been played. It
    /// tells whether any has finished.
    pub fn play(&mut self, whole: bool, play: impl FnOnce(&mut [Voice], &[Ticket]) -> bool) {
        let playing = self.order.take_turn(whole, &self.tickets);
        let (count, any_has_finished) = (playing.len(), play(&mut self.voices, playing));
        if whole {
            self.ranking.forget();
        }
        if any_has_finished || !whole {
            for index in 0..count {
                let ticket = self.order.last_turn(whole)[index];
                let voice = &self.voices[ticket.slot()];
                if voice.stage == Stage::Finished {
                    self.retire(ticket);
                } else if !whole {
                    self.ranking.add(voice.audibility(), ticket);
                }
            }
        }
    }

    pub fn clear(&mut self) {
        (0..self.tickets.slots_used()).for_each(|slot| self.unchain(slot));
        self.tickets.clear();
        self.order.clear();
        self.ranking.forget();
        self.fading.clear();
    }

    fn on_chain(&mut self, chain: usize, change: &mut impl FnMut(&mut Voice)) {
        let mut next = self.channels.first(chain);
        while let Some(slot) = next {
            next = self.channels.after(slot);
            self.change(slot, change);
        }
    }

    /// The one way in which a live voice is changed between two passes of the mixer.
    fn change(&mut self, slot: usize, change: &mut impl FnMut(&mut Voice)) {
        let (voice, ticket) = (&mut self.voices[slot], self.tickets.of(slot));
        let (key, audibility) = (voice.note.key, voice.audibility());
        change(voice);
        if voice.stage >= Stage::Fading {
            return self.retire(ticket);
        }
        if voice.note.key != key {
            self.keys.remove(slot);
            self.keys.insert(key_chain(voice.note.bus, voice.note.key), slot);
        }
        if voice.audibility() != audibility {
            self.ranking.add(voice.audibility(), ticket);
        }
    }

    /// Takes note that a voice has been cut or has finished.
    fn retire(&mut self, ticket: Ticket) {
        self.unchain(ticket.slot());
        if self.voices[ticket.slot()].stage == Stage::Finished {
            return self.tickets.give_back(ticket);
        }
        if self.fading.len() == 2 * CAPACITY {
            self.fading.retain(|&ticket| self.tickets.is_valid(ticket));
        }
        self.fading.push_back(ticket);
    }

    fn unchain(&mut self, slot: usize) {
        self.keys.remove(slot);
        self.live -= usize::from(self.channels.remove(slot));
    }

    fn limit(&mut self, most: usize, clock: &Clock) {
        while self.live > most {
            let Self { voices, tickets, channels, .. } = self;
            let present =
                |slot| channels.holds(slot).then(|| (voices[slot].audibility(), tickets.of(slot)));
            let Some(least) = self.ranking.take_least(tickets.slots_used(), present) else { break };
            self.change(least.slot(), &mut |voice| voice.cut(clock));
        }
    }
}

fn key_chain(bus: Bus, key: u8) -> usize {
    KEYS * bus.channel().index() + usize::from(key) % KEYS
}

fn channel_chain(channel: ChannelId, has_class: bool) -> usize {
    2 * channel.index() + usize::from(has_class)
}
