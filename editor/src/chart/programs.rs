//! Which instrument each channel asks for, at any point of a song.

use std::collections::HashMap;

use tactus_engine::{Action, Event, Message, Sequence, Tick};
use tactus_synth::{DrumParts, Patch};

use super::Channel;

/// Each channel's changes, in order.
pub struct Programs(HashMap<Channel, Vec<(Tick, Patch)>>);

impl Programs {
    /// One track may set up another's channel, so all are read together.
    pub fn new(sequence: &Sequence) -> Self {
        let mut programs = Self(HashMap::new());
        let mut parts = DrumParts::default();
        for (_, port, Event { tick, message }) in sequence.playing_order(chooses_sound) {
            let channels = match message {
                Message::Channel(message) => {
                    parts.observe(port, message.bytes());
                    message.channel()..message.channel() + 1
                }
                Message::SysEx(bytes) => {
                    parts.observe(port, bytes);
                    0..16
                }
                _ => continue,
            };
            for number in channels {
                let (channel, patch) = (Channel { port, number }, parts.patch(port, number));
                let changes = programs.0.entry(channel).or_default();
                if changes.last().is_none_or(|&(_, last)| last != patch) {
                    changes.push((tick, patch));
                }
            }
        }
        programs
    }

    pub fn at(&self, channel: Channel, tick: Tick) -> Patch {
        let changes = self.0.get(&channel).map_or(&[][..], Vec::as_slice);
        let past = &changes[..changes.partition_point(|&(start, _)| start <= tick)];
        past.last().map_or_else(
            || DrumParts::default().patch(channel.port, channel.number),
            |&(_, patch)| patch,
        )
    }
}

fn chooses_sound(message: Message<'_>) -> bool {
    match message {
        Message::Channel(message) => {
            matches!(
                message.action(),
                Action::Program(_) | Action::Controller { number: 0 | 32, .. }
            )
        }
        message => matches!(message, Message::SysEx(_)),
    }
}
