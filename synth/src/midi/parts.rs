//! Which channels play drums, and which instrument bank select and program change ask for.

use super::sysex::{self, Command, PartCommand, Standard};
use super::{CHANNELS, Message, controller as cc};
use crate::{PORTS, Patch};

const DRUM_CHANNEL: usize = 9;
const GM2_DRUMS: u8 = 120;
const GM2_MELODY: u8 = 121;
const XG_EFFECT_VOICES: u8 = 64;
const XG_EFFECT_KITS: u8 = 126;
const XG_DRUMS: u8 = 127;
/// The program of the GS and GM2 kit of sound effects.
const EFFECT_KIT: u8 = 56;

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
    standard: Standard,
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

    /// The instrument that this channel asks for, as a SoundFont would number it. A bank may lack
    /// it, and then plays the nearest that it has.
    pub fn patch(&self, port: u8, channel: u8) -> Patch {
        let channel = usize::from(channel);
        let Some(port) = self.ports.get(usize::from(port)) else { return Patch::default() };
        let Some(part) = port.parts.get(channel) else { return Patch::default() };
        part.patch(port.standard, channel == DRUM_CHANNEL)
    }

    /// The instrument and key that play a key of this channel.
    pub(crate) fn sound(&self, port: u8, channel: u8, key: u8) -> (Patch, u8) {
        let effect_kit = || {
            let port = self.ports.get(usize::from(port))?;
            let part = port.parts.get(usize::from(channel))?;
            let is_kit = (port.standard, part.bank.high) == (Standard::Xg, XG_EFFECT_KITS);
            // Its two kits are the two halves of the effect voices, laid out from key 36.
            let effect = key.checked_sub(36).filter(|&effect| is_kit && effect < 64)?;
            Some((xg_effect(part.program % 2 * 64 + effect), 60))
        };
        effect_kit().unwrap_or_else(|| (self.patch(port, channel), key))
    }
}

impl Port {
    fn observe(&mut self, command: Command) {
        match command {
            Command::Reset(standard) => *self = Self { standard, ..Self::default() },
            Command::Part(channel, PartCommand::Drums(drums)) => {
                let part = &mut self.parts[usize::from(channel)];
                part.drums = Some(drums);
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

    fn patch(self, standard: Standard, drums_by_default: bool) -> Patch {
        let kit = |program| Patch { bank: Patch::DRUM_BANK, program };
        let melody = |bank: u8| Patch { bank: bank.into(), program: self.program };
        match (standard, self.bank.high) {
            (_, GM2_DRUMS) | (Standard::Xg, XG_DRUMS) => kit(self.program),
            (Standard::Xg, XG_EFFECT_KITS) => kit(EFFECT_KIT),
            (_, GM2_MELODY) => melody(self.bank.low),
            // Songs send bank 0 to every channel out of habit, so that alone ends no drum part.
            _ if self.drums.unwrap_or(drums_by_default) => kit(self.program),
            (Standard::Gm, _) => melody(0),
            (Standard::Xg, 0) => melody(self.bank.low),
            (Standard::Xg, XG_EFFECT_VOICES) => xg_effect(self.program),
            (_, high) => melody(high),
        }
    }
}

/// Where GS, and so a bank, keeps an XG effect voice: each sixteen of them are the variations of one
/// of the last eight programs.
fn xg_effect(number: u8) -> Patch {
    Patch { bank: u16::from(number % 16) + 1, program: 120 + number / 16 }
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
        assert_eq!(after(&[XG_ON, &[0xB0, 0, 64], &[0xC0, 48]]).sound(0, 0, 60), (dog, 60));
        assert_eq!(after(&[XG_ON, &[0xB0, 0, 126], &[0xC0, 0]]).sound(0, 0, 84), (dog, 60));
    }

    #[test]
    fn bank_127_is_drums_in_xg_alone() {
        assert!(after(&[XG_ON, &[0xB0, 0, 127], &[0xC0, 0]]).is_drums(0, 0));
        assert!(!after(&[&[0xB0, 0, 127], &[0xC0, 0]]).is_drums(0, 0));
    }

    #[test]
    fn each_standard_takes_the_variation_from_its_own_byte() {
        let bank = |reset, high| {
            after(&[reset, &[0xB0, 0, high], &[0xB0, 32, 3], &[0xC0, 5]]).patch(0, 0).bank
        };
        assert_eq!(bank(&[], 8), 8);
        assert_eq!(bank(&[], 121), 3);
        assert_eq!(bank(XG_ON, 0), 3);
        assert_eq!(bank(GM_ON, 8), 0);
    }
}
