//! Notes: each note-on with the note-off that ends it.

use std::collections::{HashMap, VecDeque};

use tactus_synth::PORTS;

use super::message::{Action, Event, Message, MetaKind};
use super::track::Track;
use crate::units::Tick;

/// A note of a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Where it begins.
    pub start: Tick,
    /// Where it ends; the end of the track if nothing releases it.
    pub end: Tick,
    /// The MIDI port, from 0.
    pub port: u8,
    /// The channel, from 0.
    pub channel: u8,
    /// The key, where 60 is middle C.
    pub key: u8,
    /// How hard the key is struck, from 1 to 127.
    pub velocity: u8,
    /// The index of its note-on in the track.
    pub on: usize,
    /// The index of its note-off in the track.
    pub off: Option<usize>,
}

impl Track {
    /// The notes in the order of their starts. Where notes overlap on one key, the first note-off
    /// ends the first of them.
    pub fn notes(&self) -> Vec<Note> {
        let mut offs = vec![None; self.len()];
        self.pair_notes(|on, off, _| offs[on] = Some(off));
        let mut notes = Vec::new();
        for (on, Event { tick: start, message }, port) in self.events_with_ports() {
            if let Message::Channel(message) = message
                && let Action::NoteOn { key, velocity } = message.action()
            {
                let (channel, off) = (message.channel(), offs[on]);
                let end = off.and_then(|off| self.get(off)).map_or(self.end(), |off| off.tick);
                notes.push(Note { start, end, port, channel, key, velocity, on, off });
            }
        }
        notes
    }

    /// Reports the index of each note-on that the track ends, with that of its note-off, and
    /// whether a later note of that key is down by then.
    pub(crate) fn pair_notes(&self, mut report: impl FnMut(usize, usize, bool)) {
        let mut held: HashMap<u32, VecDeque<usize>> = HashMap::new();
        for (index, event, port) in self.events_with_ports() {
            let Message::Channel(message) = event.message else { continue };
            let address = |key| u32::from_be_bytes([0, port, message.channel(), key]);
            match message.action() {
                Action::NoteOn { key, .. } => {
                    held.entry(address(key)).or_default().push_back(index)
                }
                Action::NoteOff { key, .. } => {
                    if let Some(down) = held.get_mut(&address(key))
                        && let Some(on) = down.pop_front()
                    {
                        report(on, index, !down.is_empty());
                    }
                }
                _ => {}
            }
        }
    }

    /// Each event with its index and its port. Ports beyond the last wrap around.
    pub(crate) fn events_with_ports(&self) -> impl Iterator<Item = (usize, Event<'_>, u8)> {
        self.events().enumerate().scan(0, |port, (index, event)| {
            if let Message::Meta(MetaKind::PORT, &[number, ..]) = event.message {
                *port = number % PORTS as u8;
            }
            Some((index, event, *port))
        })
    }

    /// Removes the notes for which `remove` is true, each with its note-off.
    pub fn remove_notes(&mut self, mut remove: impl FnMut(&Note) -> bool) {
        let mut removed = vec![false; self.len()];
        for note in self.notes().iter().filter(|note| remove(note)) {
            removed[note.on] = true;
            removed[note.off.unwrap_or(note.on)] = true;
        }
        self.retain(|index, _| !removed[index]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ChannelMessage;

    fn overlapping() -> Track {
        let mut track = Track::new();
        track.add(Tick(0), ChannelMessage::note_on(0, 60, 10));
        track.add(Tick(1), ChannelMessage::note_on(0, 60, 20));
        track.add(Tick(2), ChannelMessage::note_on(0, 60, 0));
        track.set_end(Tick(9));
        track
    }

    #[test]
    fn the_first_note_off_ends_the_first_note_and_the_track_ends_the_rest() {
        let spans: Vec<_> = overlapping().notes().iter().map(|n| (n.start.0, n.end.0)).collect();
        assert_eq!(spans, [(0, 2), (1, 9)]);
    }

    #[test]
    fn a_removed_note_takes_its_note_off_along() {
        let mut track = overlapping();
        track.remove_notes(|note| note.velocity == 10);
        assert_eq!(track.events().map(|event| event.tick.0).collect::<Vec<_>>(), [1]);
    }
}
