//! Notes: each note-on with the note-off that ends it.

use std::collections::{HashMap, VecDeque};

use tactus_synth::PORTS;

use super::message::{Action, Message, MetaKind};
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
        let mut notes = Vec::new();
        let mut held: HashMap<_, VecDeque<usize>> = HashMap::new();
        let mut port = 0;
        for (index, event) in self.events().enumerate() {
            port = port_after(event.message, port);
            let Message::Channel(message) = event.message else { continue };
            let channel = message.channel();
            match message.action() {
                Action::NoteOn { key, velocity } => {
                    held.entry([port, channel, key]).or_default().push_back(notes.len());
                    let (start, end) = (event.tick, self.end());
                    notes.push(Note {
                        start,
                        end,
                        port,
                        channel,
                        key,
                        velocity,
                        on: index,
                        off: None,
                    });
                }
                Action::NoteOff { key, .. } => {
                    let first = held.get_mut(&[port, channel, key]).and_then(VecDeque::pop_front);
                    if let Some(note) = first.map(|first| &mut notes[first]) {
                        (note.end, note.off) = (event.tick, Some(index));
                    }
                }
                _ => {}
            }
        }
        notes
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

/// The port of a track's events from `message` on. Ports beyond the last wrap around.
pub(crate) fn port_after(message: Message<'_>, port: u8) -> u8 {
    match message {
        Message::Meta(MetaKind::PORT, &[port, ..]) => port % PORTS as u8,
        _ => port,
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
