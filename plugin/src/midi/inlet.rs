//! Turns the host's events into MIDI messages.

use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};

use super::{Event, KEYS, key_index, note_off, unpadded};

pub(crate) struct Inlet {
    /// The id of each key that is down. CLAP may end a note by its id alone, or many at once.
    down: Box<[Option<VoiceID>]>,
}

impl Inlet {
    pub fn new() -> Self {
        Self { down: vec![None; KEYS].into() }
    }

    pub fn translate(&mut self, event: &Event, mut receive: impl FnMut(&[u8])) {
        if let Event::NoteOff { voice_id, channel, key, .. }
        | Event::Choke { voice_id, channel, key, .. } = *event
            && (channel.is_wildcard() || key.is_wildcard() || matches!(event, Event::Choke { .. }))
        {
            return self.end_notes(voice_id, channel, key, receive);
        }
        match event {
            Event::NoteOn { key: Key::Wildcard, .. }
            | Event::PolyPressure { key: Key::Wildcard, .. } => {}
            Event::MidiSysEx { message, .. } => match message.bytes() {
                // Clock or time code that a host could only carry inside SysEx framing.
                [0xF0, inner @ .., 0xF7] if matches!(inner, [0xF1..=0xFF, ..]) => {
                    receive(unpadded(inner))
                }
                bytes => receive(unpadded(bytes)),
            },
            _ => {
                let Some(MidiResult::Basic(bytes @ [status, key, _])) = event.as_midi() else {
                    return;
                };
                match status & 0xF0 {
                    0x80 => self.down[key_index(status, key)] = None,
                    0x90 => self.down[key_index(status, key)] = event.voice_id(),
                    _ => {}
                }
                receive(unpadded(&bytes));
            }
        }
    }

    fn end_notes(
        &mut self,
        id: VoiceID,
        channel: Channel,
        key: Key,
        mut receive: impl FnMut(&[u8]),
    ) {
        for (index, down) in self.down.iter_mut().enumerate() {
            let off = note_off(index);
            let is_meant = |down: &mut VoiceID| {
                (id.is_wildcard() || *down == id)
                    && channel.number().is_none_or(|channel| channel == off[0] & 0x0F)
                    && key.number().is_none_or(|key| key == off[1])
            };
            if down.take_if(is_meant).is_some() {
                receive(&off);
            }
        }
    }
}
