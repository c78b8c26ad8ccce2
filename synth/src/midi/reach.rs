//! What a message changes besides the thing it names. A sequencer needs this to restore a state.

use super::controller as cc;
use super::settings::KeySetting;
use super::sysex::{self, Command, PartCommand};

/// Whether Reset All Controllers (controller 121) returns this controller to its default.
///
/// These are the controllers of MIDI's recommended practice RP-015. Pitch bend and pressure are
/// reset along with them.
pub const fn is_reset_by_controller_121(number: u8) -> bool {
    matches!(number, cc::MODULATION | cc::EXPRESSION | cc::SUSTAIN..=cc::SOFT | cc::NRPN_LOW..=cc::RPN)
}

/// Whether the NRPNs with this high byte set up single drums, which a program change undoes.
pub const fn is_drum_nrpn(high: u8) -> bool {
    KeySetting::of_nrpn(high).is_some()
}

/// Whether a SysEx sets up single drums, which a program change undoes.
pub fn is_drum_sysex(message: &[u8]) -> bool {
    let mut is_found = false;
    sysex::parse(message, &mut |command| {
        is_found |=
            matches!(command, Command::Drum { .. } | Command::Part(_, PartCommand::Drum { .. }));
    });
    is_found
}

/// The channels, one bit each, on which a SysEx may set something that channel messages set too: a
/// controller, the bank, the program, an RPN or an NRPN.
pub fn sysex_channels(message: &[u8]) -> u16 {
    use PartCommand::{BendRange, Drum, Drums, FineTuning, Message, Tone};
    let mut channels = 0;
    sysex::parse(message, &mut |command| match command {
        Command::Part(
            channel,
            BendRange(_) | Drum { .. } | Drums(_) | FineTuning(_) | Message(_) | Tone(..),
        ) => channels |= 1 << channel,
        // Which parts use a drum set-up depends on earlier messages.
        Command::Drum { .. } | Command::ResetDrums(_) => channels = u16::MAX,
        _ => {}
    });
    channels
}

/// Reports each controller that a SysEx sets, as its channel, its number and its value. GS and XG
/// can set a part's volume and pan so, for example.
pub fn sysex_controllers(message: &[u8], mut report: impl FnMut(u8, u8, u8)) {
    sysex::parse(message, &mut |command| {
        if let Command::Part(channel, PartCommand::Message(message)) = command
            && let super::Message::Controller { number, value } = message
        {
            report(channel, number, value);
        }
    });
}

/// The groups of settings, one bit each, that a SysEx touches. Messages that share a group can undo
/// each other though their addresses differ, as an effect's type resets its parameters, so their
/// order matters. Which bit stands for which group may change.
pub fn sysex_groups(message: &[u8]) -> u16 {
    let mut groups = 0;
    sysex::parse(message, &mut |command| {
        groups |= match command {
            Command::KeyTuning { .. } => 1,
            Command::Drum { .. }
            | Command::ResetDrums(_)
            | Command::Part(_, PartCommand::Drum { .. })
            | Command::Part(_, PartCommand::Message(super::Message::Program(_))) => 2,
            Command::Part(_, PartCommand::Assign(..) | PartCommand::Set(..)) => 4,
            Command::Effect(_, effect, _) => 8 << effect as u8,
            _ => 0,
        }
    });
    groups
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
