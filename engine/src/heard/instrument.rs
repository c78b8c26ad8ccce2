//! The bank select that asks for an instrument. It differs between GM, GM2, GS and XG.

use tactus_synth::midi::bank_select::{GM2_DRUMS, GM2_MELODY, XG_DRUMS, XG_EFFECT_VOICES};
use tactus_synth::midi::controller::{BANK, BANK_LOW};
use tactus_synth::{DrumParts, Patch};

use super::transcript::Address;
use crate::ChannelMessage;

/// The messages that change a channel's instrument.
#[derive(Clone, Copy)]
pub(super) struct Selection {
    pub messages: [ChannelMessage; 3],
    /// Whether they reach the instrument, and not merely its program in the first bank.
    pub is_exact: bool,
    /// Whether they turn drums to melody or back in a way that a plain GM receiver passes over.
    pub needs_gm2: bool,
}

/// `parts` is the receiver as it stands.
pub(super) fn select(parts: &DrumParts, (port, channel): Address, patch: Patch) -> Selection {
    let messages = |[high, low]: [u8; 2]| {
        let controller = |number, value| ChannelMessage::controller(channel, number, value);
        let program = ChannelMessage::program(channel, patch.program);
        [controller(BANK, high), controller(BANK_LOW, low), program]
    };
    let mut trial = parts.clone();
    let mut reaches = |bank, wanted| {
        messages(bank).iter().for_each(|message| trial.observe(port, message.bytes()));
        trial.patch(port, channel) == wanted
    };
    let is_kit = patch.bank == Patch::DRUM_BANK;
    let usual = if is_kit {
        [[0, 0], [XG_DRUMS, 0], [GM2_DRUMS, 0]]
    } else {
        [[patch.bank.min(127) as u8, 0], [0, 0], [XG_EFFECT_VOICES, 0]]
    };
    let variations =
        [0, GM2_MELODY].into_iter().flat_map(|high| (0..128).map(move |low| [high, low]));
    let exact = usual.into_iter().chain(variations).find(|&bank| reaches(bank, patch));
    let is_melodic_anyway = reaches([0, 0], Patch { bank: 0, ..patch });
    let bank = exact.unwrap_or([if is_melodic_anyway { 0 } else { GM2_MELODY }, 0]);
    Selection {
        messages: messages(bank),
        is_exact: exact.is_some(),
        needs_gm2: [GM2_DRUMS, GM2_MELODY].contains(&bank[0]),
    }
}
