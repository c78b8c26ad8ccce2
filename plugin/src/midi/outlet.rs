//! Turns MIDI messages into the host's events, and sees that every note it sends is ended.

use nice_plug::prelude::{PluginApi, SysExMessage};

use super::raw::Lender;
use super::{Event, KEYS, Raw, key_index, note_off};

const SUSTAIN: u8 = 64;
const SOSTENUTO: u8 = 66;

/// Each method's `push` hands an event to the host, and tells whether there was room for it.
pub(crate) struct Outlet {
    api: PluginApi,
    /// Whether the song's events are sent. Clock has a parameter of its own.
    open: bool,
    /// For each key, how many note-ons the host has taken that it has no note-off for.
    sounding: Box<[u8]>,
    /// Of those, how many should have ended already.
    overdue: Box<[u8]>,
    /// A bit for each channel on which a pedal has been sent that would hold notes.
    pedalled: u16,
    /// Of those, the ones to lift.
    overdue_pedals: u16,
    is_behind: bool,
    lender: Lender,
}

impl Outlet {
    pub fn new() -> Self {
        Self {
            api: PluginApi::Clap,
            open: false,
            sounding: vec![0; KEYS].into(),
            overdue: vec![0; KEYS].into(),
            pedalled: 0,
            overdue_pedals: 0,
            is_behind: false,
            lender: Lender::new(),
        }
    }

    /// Begins a block, with the note-offs that are overdue. Tells whether it has just been opened.
    pub fn begin(
        &mut self,
        api: PluginApi,
        open: bool,
        mut push: impl FnMut(Event) -> bool,
    ) -> bool {
        let was_open = std::mem::replace(&mut self.open, open);
        self.api = api;
        if was_open && !open {
            self.overdue.copy_from_slice(&self.sounding);
            (self.overdue_pedals, self.is_behind) = (self.pedalled, true);
        }
        self.is_behind = self.is_behind && !self.catch_up(&mut push);
        open && !was_open
    }

    pub fn send(&mut self, frame: usize, bytes: &[u8], mut push: impl FnMut(Event) -> bool) {
        let is_clock = matches!(bytes, [0xF1..=0xF3 | 0xF8..=0xFF, ..] | [0xF0, 0x7F, _, 1, 1, ..]);
        if !self.open && !is_clock {
            return;
        }
        let &[status @ 0x80..=0xBF, number, value] = bytes else {
            self.push(frame, bytes, &mut push);
            return;
        };
        let (index, channel) = (key_index(status, number), 1 << (status & 0x0F));
        match status & 0xF0 {
            0x90 if value > 0 => {
                if self.push(frame, bytes, &mut push) {
                    self.sounding[index] = self.sounding[index].saturating_add(1);
                }
            }
            // The host never had this note.
            0x80 | 0x90 if self.sounding[index] == self.overdue[index] => {}
            0x80 | 0x90 => {
                if self.push(frame, bytes, &mut push) {
                    self.sounding[index] -= 1;
                } else {
                    self.overdue[index] += 1;
                    self.is_behind = true;
                }
            }
            0xB0 if matches!(number, SUSTAIN | SOSTENUTO) => {
                self.pedalled |= channel;
                if !self.push(frame, bytes, &mut push) && value < 64 {
                    self.overdue_pedals |= channel;
                    self.is_behind = true;
                }
            }
            _ => drop(self.push(frame, bytes, &mut push)),
        }
    }

    /// Sends what is overdue, and tells whether the host took it all.
    fn catch_up(&mut self, push: &mut impl FnMut(Event) -> bool) -> bool {
        for index in 0..KEYS {
            while self.overdue[index] > 0 {
                if !self.push(0, &note_off(index), push) {
                    return false;
                }
                self.overdue[index] -= 1;
                self.sounding[index] -= 1;
            }
        }
        while self.overdue_pedals != 0 {
            let channel = self.overdue_pedals.trailing_zeros() as u8;
            if ![SUSTAIN, SOSTENUTO]
                .iter()
                .all(|&pedal| self.push(0, &[0xB0 | channel, pedal, 0], push))
            {
                return false;
            }
            self.overdue_pedals &= !(1 << channel);
            self.pedalled &= !(1 << channel);
        }
        true
    }

    fn push(&mut self, frame: usize, bytes: &[u8], push: &mut impl FnMut(Event) -> bool) -> bool {
        let timing = frame as u32;
        let message = match (self.api, bytes) {
            // As an event, a two-byte message would gain a third, which a wire reads as another.
            (PluginApi::Standalone, _) => Raw::from_buffer(bytes),
            (_, [0..=0xEF, ..]) => return Event::from_midi(timing, bytes).is_ok_and(push),
            (api, _) => {
                // VST3 has no event for clock. On a wire, it still counts inside this framing.
                let framed = api == PluginApi::Vst3 && !bytes.starts_with(&[0xF0]);
                let parts: &[&[u8]] = if framed { &[&[0xF0], bytes, &[0xF7]] } else { &[bytes] };
                // SAFETY: the CLAP and VST3 wrappers drop an event before `push` returns.
                #[expect(unsafe_code)]
                unsafe {
                    self.lender.lend(parts)
                }
            }
        };
        message.is_some_and(|message| push(Event::MidiSysEx { timing, message }))
    }
}
