//! What MIDI messages mean in General MIDI, GM2, GS and XG, apart from any sound.

pub mod bank_select;
pub mod controller;
pub(crate) mod effects;
pub mod kind;
pub(crate) mod nrpn;
mod parts;
mod reach;
pub(crate) mod settings;
mod standard;
mod survey;
pub(crate) mod sysex;
mod variations;
pub(crate) mod xg_kits;

pub use controller::{controller_default, nrpn_default};
pub use parts::DrumParts;
pub(crate) use parts::Request;
pub use reach::{
    is_drum_nrpn, is_drum_sysex, is_reset_by_controller_121, sysex_channels, sysex_controllers,
    sysex_groups,
};
pub use standard::Standard;
pub use survey::Survey;
pub use sysex::is_system_reset;

/// How many channels a port has.
pub(crate) const CHANNELS: usize = 16;
/// The channel that plays drums at power-on, counted from 0.
pub(crate) const DRUM_CHANNEL: usize = 9;

/// What a channel message says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    NoteOff { key: u8 },
    NoteOn { key: u8, velocity: u8 },
    KeyPressure { key: u8, value: u8 },
    Controller { number: u8, value: u8 },
    Program(u8),
    ChannelPressure(u8),
    Bend(u16),
}

impl Message {
    /// The channel and meaning of a well-formed channel message. Every data byte is below 128.
    pub(crate) fn parse(bytes: &[u8]) -> Option<(u8, Self)> {
        let (&status, data) = bytes.split_first()?;
        let message = match (status >> 4, data) {
            (0x8, &[key @ 0..128, 0..128, ..]) | (0x9, &[key @ 0..128, 0, ..]) => {
                Self::NoteOff { key }
            }
            (0x9, &[key @ 0..128, velocity @ 0..128, ..]) => Self::NoteOn { key, velocity },
            (0xA, &[key @ 0..128, value @ 0..128, ..]) => Self::KeyPressure { key, value },
            (0xB, &[number @ 0..128, value @ 0..128, ..]) => Self::Controller { number, value },
            (0xC, &[program @ 0..128, ..]) => Self::Program(program),
            (0xD, &[value @ 0..128, ..]) => Self::ChannelPressure(value),
            (0xE, &[low @ 0..128, high @ 0..128, ..]) => Self::Bend(fourteen_bits(high, low)),
            _ => return None,
        };
        Some((status & 0x0F, message))
    }
}

/// Joins two data bytes.
pub(crate) fn fourteen_bits(high: u8, low: u8) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

/// A 14-bit tuning that spans a semitone each way.
pub(crate) fn fine_cents(high: u8, low: u8) -> f32 {
    (f32::from(fourteen_bits(high, low)) - 8192.0) * (100.0 / 8192.0)
}

/// A data byte whose middle, 64, stands for zero.
pub(crate) fn centred(value: u8) -> i8 {
    value.wrapping_sub(64).cast_signed()
}

/// Reads a table that is given by its corners, each a data value and its meaning, in rising order.
/// It runs straight between them, and level past its ends.
pub(crate) fn from_table(corners: &[(u16, f32)], value: u16) -> f32 {
    let next = corners.partition_point(|&(at, _)| at < value);
    match (corners.get(next.wrapping_sub(1)), corners.get(next)) {
        (Some(&(from, low)), Some(&(to, high))) => {
            low + (high - low) * f32::from(value - from) / f32::from(to - from)
        }
        (Some(&(_, end)), None) | (None, Some(&(_, end))) => end,
        (None, None) => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_on_without_velocity_is_a_note_off() {
        assert_eq!(Message::parse(&[0x93, 60, 0]), Some((3, Message::NoteOff { key: 60 })));
    }

    #[test]
    fn malformed_messages_mean_nothing() {
        for bytes in [&[][..], &[0x90, 60], &[0x90, 200, 1], &[0xB0, 7, 128], &[60, 60], &[0xF8]] {
            assert_eq!(Message::parse(bytes), None, "{bytes:02X?}");
        }
    }
}
