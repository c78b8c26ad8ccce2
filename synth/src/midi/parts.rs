//! Which channels play drums, and which instrument bank select and program change ask for.

use super::bank_select::{GM2_DRUMS, GM2_MELODY, XG_DRUMS, XG_EFFECT_KITS, XG_EFFECT_VOICES};
use super::sysex::{self, Command, PartCommand};
use super::{CHANNELS, DRUM_CHANNEL, Message, Standard, controller as cc, variations, xg_kits};
use crate::{PORTS, Patch};

/// The program of the GS and GM2 kit of sound effects.
const EFFECT_KIT: u8 = 56;
const ORCHESTRA_KIT: u8 = 48;

/// Follows a stream of MIDI messages to tell which channels play drums. It never allocates.
///
/// ```
/// let mut parts = tactus_synth::DrumParts::default();
/// assert!(parts.is_drums(0, 9));
/// parts.observe(0, &[0xB0, 0, 120]);
/// parts.observe(0, &[0xC0, 0]);
/// assert!(parts.is_drums(0, 0));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DrumParts {
    ports: [Port; PORTS],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Port {
    /// What the last reset has asked for.
    standard: Option<Standard>,
    parts: [Part; CHANNELS],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Part {
    /// What a part-mode SysEx has said.
    drums: Option<bool>,
    /// Bank select waits here for the next program change.
    pending: BankSelect,
    bank: BankSelect,
    program: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct BankSelect {
    high: u8,
    low: u8,
}

impl DrumParts {
    /// Takes one whole message: resets, part modes, bank selects and program changes count.
    pub fn observe(&mut self, port: u8, message: &[u8]) {
        let Some(port) = self.ports.get_mut(usize::from(port)) else { return };
        match Message::parse(message) {
            Some((channel, message)) => port.parts[usize::from(channel)].observe(message),
            None => sysex::parse(message, &mut |command| port.observe(command)),
        }
    }

    /// Whether a note on this channel, counted from 0, would now play a drum.
    pub fn is_drums(&self, port: u8, channel: u8) -> bool {
        self.patch(port, channel).bank == Patch::DRUM_BANK
    }

    /// The instrument that this channel asks for, as a SoundFont would number it: an XG or GM2 voice
    /// is given the number that it has in GS. A bank may lack it, and then plays the nearest that it
    /// has.
    pub fn patch(&self, port: u8, channel: u8) -> Patch {
        self.request(port, channel).patch()
    }

    pub(crate) fn request(&self, port: u8, channel: u8) -> Request {
        let channel = usize::from(channel);
        let Some(port) = self.ports.get(usize::from(port)) else { return Request::default() };
        let Some(part) = port.parts.get(channel) else { return Request::default() };
        let BankSelect { high, low } = part.bank;
        let standard = port.standard.unwrap_or_default();
        let is_kit = match (standard, high) {
            (_, GM2_DRUMS) | (Standard::Xg, XG_DRUMS | XG_EFFECT_KITS) => true,
            (_, GM2_MELODY) => false,
            // Songs send bank 0 to every channel out of habit, so that alone ends no drum part.
            _ => part.drums.unwrap_or(channel == DRUM_CHANNEL),
        };
        Request { standard, high, low, program: part.program, is_kit }
    }

    /// The standard that a reset has put a port in.
    pub(crate) fn standard(&self, port: u8) -> Option<Standard> {
        self.ports.get(usize::from(port))?.standard
    }
}

/// The instrument that a channel asks for, in the song's own numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Request {
    pub standard: Standard,
    /// The two bytes of bank select.
    pub high: u8,
    pub low: u8,
    pub program: u8,
    pub is_kit: bool,
}

impl Request {
    /// Its number in GS.
    pub fn patch(self) -> Patch {
        let kit = |program| Patch { bank: Patch::DRUM_BANK, program };
        match (self.standard, self.high) {
            (Standard::Xg, XG_EFFECT_KITS) => kit(EFFECT_KIT),
            _ if self.is_xg_kit() => kit(xg_kits::kit(self.program)),
            _ if self.is_kit => kit(self.program),
            (_, GM2_MELODY) => variations::gm2(self.low, self.program),
            (Standard::Xg, 0) => variations::xg(self.low, self.program),
            (Standard::Xg, XG_EFFECT_VOICES) => variations::xg_effect(self.program),
            (Standard::Gm, _) => Patch { bank: 0, program: self.program },
            (_, high) => Patch { bank: high.into(), program: self.program },
        }
    }

    /// The byte of bank select that holds the variation.
    pub fn variation(self) -> u8 {
        match (self.standard, self.high) {
            (_, GM2_MELODY) | (Standard::Xg, 0) => self.low,
            _ => self.high,
        }
    }

    /// Whether it is a kit whose keys are laid out as XG's are.
    pub fn is_xg_kit(self) -> bool {
        self.is_kit
            && self.standard == Standard::Xg
            && !matches!(self.high, GM2_DRUMS | XG_EFFECT_KITS)
    }

    /// The GS instrument for a key of one of XG's two effect kits, which are the two halves of its
    /// effect voices, laid out from key 36.
    pub fn effect_on(self, key: u8) -> Option<Patch> {
        let is_effect_kit = (self.standard, self.high) == (Standard::Xg, XG_EFFECT_KITS);
        let effect = key.checked_sub(36).filter(|&effect| is_effect_kit && effect < 64)?;
        Some(variations::xg_effect(self.program % 2 * 64 + effect))
    }

    /// Whether the standard has a note-off end this key of a kit: rolls, swirls and long effects.
    pub fn drum_obeys_note_off(self, key: u8) -> bool {
        if self.is_xg_kit() {
            return matches!(key, 26 | 28 | 29 | 71 | 72 | 74);
        }
        matches!((self.patch().program, key), (EFFECT_KIT, _) | (ORCHESTRA_KIT, 88) | (_, 25))
    }
}

impl Port {
    fn observe(&mut self, command: Command) {
        match command {
            Command::Reset(standard) => *self = Self { standard, ..Self::default() },
            Command::Part(channel, PartCommand::Drums(setup)) => {
                let part = &mut self.parts[usize::from(channel)];
                part.drums = Some(setup.is_some());
                part.bank = BankSelect::default();
            }
            Command::Part(channel, PartCommand::Message(message)) => {
                self.parts[usize::from(channel)].observe(message);
            }
            _ => {}
        }
    }
}

impl Part {
    fn observe(&mut self, message: Message) {
        match message {
            Message::Controller { number: cc::BANK, value } => self.pending.high = value,
            Message::Controller { number: cc::BANK_LOW, value } => self.pending.low = value,
            Message::Program(program) => (self.bank, self.program) = (self.pending, program),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GM_ON: &[u8] = &[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7];
    const XG_ON: &[u8] = &[0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7];

    fn after(messages: &[&[u8]]) -> DrumParts {
        let mut parts = DrumParts::default();
        messages.iter().for_each(|message| parts.observe(0, message));
        parts
    }

    fn gs_part_mode(block: u8, mode: u8) -> [u8; 11] {
        [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x10 + block, 0x15, mode, 0, 0xF7]
    }

    #[test]
    fn gs_moves_the_drum_part_on_its_own_port_until_a_reset() {
        let mut parts = after(&[&gs_part_mode(1, 2), &gs_part_mode(0, 0)]);
        assert!(parts.is_drums(0, 0) && !parts.is_drums(0, 9));
        assert!(!parts.is_drums(1, 0) && parts.is_drums(1, 9));
        parts.observe(0, GM_ON);
        assert!(!parts.is_drums(0, 0) && parts.is_drums(0, 9));
    }

    #[test]
    fn bank_select_waits_for_the_program_change() {
        assert!(!after(&[&[0xB0, 0, 120]]).is_drums(0, 0));
        assert!(!after(&[&[0xB9, 0, 121], &[0xC9, 0]]).is_drums(0, 9));
    }

    #[test]
    fn the_xg_dog_is_the_gs_dog() {
        let dog = Patch { bank: 1, program: 123 };
        assert_eq!(after(&[XG_ON, &[0xB0, 0, 64], &[0xC0, 48]]).patch(0, 0), dog);
        let kit = after(&[XG_ON, &[0xB0, 0, 126], &[0xC0, 0]]).request(0, 0);
        assert_eq!(kit.effect_on(84), Some(dog));
    }

    #[test]
    fn bank_127_is_drums_in_xg_alone() {
        assert!(after(&[XG_ON, &[0xB0, 0, 127], &[0xC0, 0]]).is_drums(0, 0));
        assert!(!after(&[&[0xB0, 0, 127], &[0xC0, 0]]).is_drums(0, 0));
    }

    #[test]
    fn a_number_means_another_voice_in_each_standard() {
        let guitar = |reset, high, low| {
            after(&[reset, &[0xB0, 0, high], &[0xB0, 32, low], &[0xC0, 25]]).patch(0, 0).bank
        };
        // GS has the twelve-string at 8, the mandolin at 16 and a second steel guitar at 32.
        assert_eq!(guitar(&[], 16, 3), 16);
        assert_eq!([1, 2, 16].map(|low| guitar(&[], 121, low)), [8, 16, 0]);
        assert_eq!([35, 96, 16, 8].map(|low| guitar(XG_ON, 0, low)), [8, 16, 32, 0]);
        assert_eq!(guitar(GM_ON, 8, 0), 0);
    }
}
