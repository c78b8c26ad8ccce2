//! What a message changes besides the thing it names. A sequencer needs this to restore a state.

use super::controller as cc;
use super::sysex::{self, Command, PartCommand};

/// Whether Reset All Controllers (controller 121) returns this controller to its default.
///
/// These are the controllers of MIDI's recommended practice RP-015. Pitch bend and pressure are
/// reset along with them.
pub const fn is_reset_by_controller_121(number: u8) -> bool {
    matches!(number, cc::MODULATION | cc::EXPRESSION | cc::SUSTAIN..=cc::SOFT | cc::NRPN_LOW..=cc::RPN)
}

/// The channels, one bit each, on which a SysEx sets something that channel messages set too: a
/// controller, the bank, the program or the bend range.
pub fn sysex_channels(message: &[u8]) -> u16 {
    let mut channels = 0;
    sysex::parse(message, &mut |command| {
        use PartCommand::{BendRange, Drums, Message};
        if let Command::Part(channel, BendRange(_) | Drums(_) | Message(_)) = command {
            channels |= 1 << channel;
        }
    });
    channels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_xg_part_volume_reaches_its_channel_and_the_master_volume_none() {
        assert_eq!(sysex_channels(&[0xF0, 0x43, 0x10, 0x4C, 8, 3, 0x0B, 80, 0xF7]), 1 << 3);
        assert_eq!(sysex_channels(&[0xF0, 0x7F, 0x7F, 4, 1, 0, 80, 0xF7]), 0);
    }
}
