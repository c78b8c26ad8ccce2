//! The events of all tracks as one stream.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Event, Message, Sequence};

impl Sequence {
    /// The events whose messages are `wanted`, by tick and then by track, each after the index of
    /// its track and its port. Ports beyond the last wrap around.
    pub fn playing_order(
        &self,
        wanted: impl Fn(Message<'_>) -> bool + Copy,
    ) -> impl Iterator<Item = (usize, u8, Event<'_>)> {
        let tracks = self.tracks().iter().map(|track| {
            track.events_with_ports().filter(move |(_, event, _)| wanted(event.message)).peekable()
        });
        let mut tracks: Vec<_> = tracks.collect();
        let firsts = tracks.iter_mut().enumerate();
        let mut due: BinaryHeap<_> = firsts
            .filter_map(|(track, events)| Some(Reverse((events.peek()?.1.tick, track))))
            .collect();
        std::iter::from_fn(move || {
            let Reverse((_, track)) = due.pop()?;
            let (_, event, port) = tracks[track].next()?;
            due.extend(tracks[track].peek().map(|(_, next, _)| Reverse((next.tick, track))));
            Some((track, port, event))
        })
    }
}

#[cfg(test)]
mod tests {
    use tactus_synth::PORTS;

    use super::*;
    use crate::{ChannelMessage, Division, MetaKind, Tick, Track};

    #[test]
    fn events_come_by_tick_and_then_by_track_on_ports_that_unwanted_events_have_set() {
        let (mut first, mut second) = (Track::new(), Track::new());
        first.add(Tick(5), ChannelMessage::program(0, 1));
        first.add(Tick(5), Message::Meta(MetaKind::PORT, &[PORTS as u8 + 2]));
        first.add(Tick(5), ChannelMessage::program(0, 2));
        second.add(Tick(0), ChannelMessage::program(0, 3));
        second.add(Tick(5), ChannelMessage::program(0, 4));
        let song = Sequence::from_tracks(Division::ppq(96), [first, second]).unwrap();

        let events = song.playing_order(|message| matches!(message, Message::Channel(_)));
        let found: Vec<_> = events.map(|(track, port, it)| (track, port, it.message)).collect();
        let program = |number| Message::from(ChannelMessage::program(0, number));
        assert_eq!(
            found,
            [(1, 0, program(3)), (0, 0, program(1)), (0, 2, program(2)), (1, 0, program(4))]
        );
    }
}
