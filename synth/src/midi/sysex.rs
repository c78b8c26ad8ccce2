//! The universal, GS and XG system-exclusive messages, reduced to one set of commands.

use super::{CHANNELS, Message, controller as cc, fourteen_bits};

/// The convention that a song has asked for. It decides what bank select means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Standard {
    Gm,
    Gm2,
    #[default]
    Gs,
    Xg,
}

/// One thing that a SysEx asks of a port.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Reset(Standard),
    /// From 0 to 1, on the scale of controller 7.
    MasterVolume(f32),
    /// In cents.
    MasterTuning(f32),
    /// In semitones.
    MasterKeyShift(i8),
    /// For the channel with this number.
    Part(u8, PartCommand),
}

/// One thing that a SysEx asks of a channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PartCommand {
    Drums(bool),
    /// In semitones.
    KeyShift(i8),
    /// In semitones.
    BendRange(u8),
    /// Detunes one of the twelve pitch classes, counted from C.
    ScaleTuning {
        class: u8,
        cents: f32,
    },
    /// The SysEx is another spelling of this channel message.
    Message(Message),
}

/// Whether a whole SysEx, from `F0`, is a GM, GM2, GS or XG reset.
pub fn is_system_reset(message: &[u8]) -> bool {
    let mut found = false;
    parse(message, &mut |command| found |= matches!(command, Command::Reset(_)));
    found
}

/// Emits what a SysEx asks for, whichever device it addresses.
pub(crate) fn parse(message: &[u8], emit: &mut dyn FnMut(Command)) {
    let [0xF0, body @ ..] = message else { return };
    let body = body.strip_suffix(&[0xF7]).unwrap_or(body);
    if !body.is_ascii() {
        return;
    }
    match *body {
        [0x7E | 0x7F, _, 0x08, size @ (8 | 9), a, b, c, ref data @ ..] => {
            let channels = u32::from(a) << 14 | u32::from(fourteen_bits(b, c));
            scale_tuning(channels, data.chunks_exact(usize::from(size) - 7), emit);
        }
        [0x7E, _, 0x09, 1, ..] => emit(Command::Reset(Standard::Gm)),
        // Leaving General MIDI returns a device to its own mode.
        [0x7E, _, 0x09, 2, ..] => emit(Command::Reset(Standard::Gs)),
        [0x7E, _, 0x09, 3, ..] => emit(Command::Reset(Standard::Gm2)),
        [0x7F, _, 0x04, 1, low, high, ..] => {
            // Many songs leave the low byte at 0 and mean full volume by a high byte of 127.
            let volume = f32::from(fourteen_bits(high, low)) / f32::from(fourteen_bits(127, 0));
            emit(Command::MasterVolume(volume.min(1.0)));
        }
        [0x7F, _, 0x04, 3, low, high, ..] => emit(Command::MasterTuning(fine_cents(high, low))),
        [0x7F, _, 0x04, 4, _, high, ..] => emit(Command::MasterKeyShift(centred(high))),
        [0x41, _, 0x42, 0x12, high, middle, low, ref rest @ ..] => {
            // The last byte is a checksum. Songs often have it wrong, and some leave it out.
            let data = if rest.len() > 1 { &rest[..rest.len() - 1] } else { rest };
            each_address([high, middle, low], data, gs, emit);
        }
        [0x43, 0x10..=0x1F, 0x4C, high, middle, low, ref data @ ..] => {
            each_address([high, middle, low], data, xg, emit);
        }
        _ => {}
    }
}

/// A 14-bit tuning that spans a semitone each way.
pub(crate) fn fine_cents(high: u8, low: u8) -> f32 {
    (f32::from(fourteen_bits(high, low)) - 8192.0) * (100.0 / 8192.0)
}

/// A data byte whose middle, 64, stands for zero.
pub(crate) fn centred(value: u8) -> i8 {
    value.wrapping_sub(64).cast_signed()
}

fn scale_tuning<'a>(
    channels: u32,
    values: impl Iterator<Item = &'a [u8]>,
    emit: &mut dyn FnMut(Command),
) {
    for (class, value) in (0..12).zip(values) {
        let cents = match *value {
            [high, low] => fine_cents(high, low),
            [value] => centred(value).into(),
            _ => continue,
        };
        for channel in (0..CHANNELS as u8).filter(|channel| channels >> channel & 1 == 1) {
            emit(Command::Part(channel, PartCommand::ScaleTuning { class, cents }));
        }
    }
}

/// GS and XG write their data to consecutive addresses, so one message can set many parameters.
fn each_address(
    [high, middle, low]: [u8; 3],
    data: &[u8],
    meaning: fn([u8; 3], &[u8]) -> Option<Command>,
    emit: &mut dyn FnMut(Command),
) {
    for (low, offset) in (low..128).zip(0..data.len()) {
        if let Some(command) = meaning([high, middle, low], &data[offset..]) {
            emit(command);
        }
    }
}

fn gs(address: [u8; 3], data: &[u8]) -> Option<Command> {
    let value = *data.first()?;
    let (block, parameter) = match address {
        [0x40 | 0x00, 0x00, 0x7F] => return Some(Command::Reset(Standard::Gs)),
        [0x40, 0x00, parameter] => return master(parameter, 0x05, data),
        [0x40, block @ 0x10..=0x1F, parameter] => (block & 0x0F, parameter),
        [0x40, block @ 0x20..=0x2F, 0x10] => {
            let range = PartCommand::BendRange(value.saturating_sub(64));
            return Some(Command::Part(gs_channel(block & 0x0F), range));
        }
        _ => return None,
    };
    let set = |number| controller(number, value);
    let command = match parameter {
        0x00 => set(cc::BANK),
        0x01 => PartCommand::Message(Message::Program(value)),
        0x13 => set(if value == 0 { cc::MONO } else { cc::POLY }),
        0x15 => PartCommand::Drums(value != 0),
        0x16 => PartCommand::KeyShift(centred(value)),
        0x19 => set(cc::VOLUME),
        0x1C => pan(value),
        0x21 => set(cc::CHORUS),
        0x22 => set(cc::REVERB),
        0x30 => set(cc::VIBRATO_RATE),
        0x31 => set(cc::VIBRATO_DEPTH),
        0x32 => set(cc::BRIGHTNESS),
        0x33 => set(cc::RESONANCE),
        0x34 => set(cc::ATTACK_TIME),
        0x35 => set(cc::DECAY_TIME),
        0x36 => set(cc::RELEASE_TIME),
        0x37 => set(cc::VIBRATO_DELAY),
        0x40..=0x4B => {
            PartCommand::ScaleTuning { class: parameter - 0x40, cents: centred(value).into() }
        }
        _ => return None,
    };
    Some(Command::Part(gs_channel(block), command))
}

/// GS numbers the drum part first.
fn gs_channel(block: u8) -> u8 {
    match block {
        0 => 9,
        1..=9 => block - 1,
        _ => block,
    }
}

fn xg(address: [u8; 3], data: &[u8]) -> Option<Command> {
    let value = *data.first()?;
    let (channel, parameter) = match address {
        [0x00, 0x00, 0x7E | 0x7F] => return Some(Command::Reset(Standard::Xg)),
        [0x00, 0x00, parameter] => return master(parameter, 0x06, data),
        [0x08, channel @ 0..16, parameter] => (channel, parameter),
        _ => return None,
    };
    let set = |number| controller(number, value);
    let command = match parameter {
        0x01 => set(cc::BANK),
        0x02 => set(cc::BANK_LOW),
        0x03 => PartCommand::Message(Message::Program(value)),
        0x05 => set(if value == 0 { cc::MONO } else { cc::POLY }),
        0x07 => PartCommand::Drums(value != 0),
        0x08 => PartCommand::KeyShift(centred(value)),
        0x0B => set(cc::VOLUME),
        0x0E => pan(value),
        0x12 => set(cc::CHORUS),
        0x13 => set(cc::REVERB),
        0x15 => set(cc::VIBRATO_RATE),
        0x16 => set(cc::VIBRATO_DEPTH),
        0x17 => set(cc::VIBRATO_DELAY),
        0x18 => set(cc::BRIGHTNESS),
        0x19 => set(cc::RESONANCE),
        0x1A => set(cc::ATTACK_TIME),
        0x1B => set(cc::DECAY_TIME),
        0x1C => set(cc::RELEASE_TIME),
        0x23 => PartCommand::BendRange(value.saturating_sub(64)),
        0x41..=0x4C => {
            PartCommand::ScaleTuning { class: parameter - 0x41, cents: centred(value).into() }
        }
        _ => return None,
    };
    Some(Command::Part(channel, command))
}

/// The system block, which GS and XG lay out alike but for the address of the key shift.
fn master(parameter: u8, key_shift: u8, data: &[u8]) -> Option<Command> {
    match (parameter, data) {
        (0x00, [_, _, _, _, ..]) => {
            let tenths = data[..4].iter().fold(0, |sum, nibble| sum << 4 | u16::from(nibble & 15));
            Some(Command::MasterTuning(((f32::from(tenths) - 1024.0) / 10.0).clamp(-100.0, 100.0)))
        }
        (0x04, &[value, ..]) => Some(Command::MasterVolume(f32::from(value) / 127.0)),
        (_, &[value, ..]) if parameter == key_shift => {
            Some(Command::MasterKeyShift(centred(value)))
        }
        _ => None,
    }
}

fn controller(number: u8, value: u8) -> PartCommand {
    PartCommand::Message(Message::Controller { number, value })
}

/// A pan of 0 asks for a random place; the middle is its average, and renders stay repeatable.
fn pan(value: u8) -> PartCommand {
    controller(cc::PAN, if value == 0 { 64 } else { value })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn commands(message: &[u8]) -> Vec<Command> {
        let mut all = Vec::new();
        parse(message, &mut |command| all.push(command));
        all
    }

    #[test]
    fn every_standard_has_its_reset() {
        assert!(is_system_reset(&[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7]));
        assert!(is_system_reset(&[0xF0, 0x7E, 0x10, 0x09, 0x03, 0xF7]));
        assert!(is_system_reset(&[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41, 0xF7]));
        assert!(is_system_reset(&[0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7]));
        assert!(!is_system_reset(&[0xF0, 0x7E, 0x7F, 0x06, 0x01, 0xF7]));
        assert!(!is_system_reset(&[0xF0]));
    }

    #[test]
    fn a_wrong_or_missing_gs_checksum_is_forgiven() {
        assert!(is_system_reset(&[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x13, 0xF7]));
        assert!(is_system_reset(&[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0xF7]));
    }

    #[test]
    fn gs_data_runs_on_to_the_next_address() {
        let tuning = |class, cents| Command::Part(0, PartCommand::ScaleTuning { class, cents });
        assert_eq!(
            commands(&[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x40, 74, 54, 0, 0xF7]),
            [tuning(0, 10.0), tuning(1, -10.0)]
        );
    }

    #[test]
    fn gs_master_tuning_counts_tenths_of_a_cent_in_nibbles() {
        // 0x044F is 79 above the middle, 0x0400.
        assert_eq!(
            commands(&[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0, 0, 4, 4, 15, 0x29, 0xF7]),
            [Command::MasterTuning(7.9)]
        );
    }
}
