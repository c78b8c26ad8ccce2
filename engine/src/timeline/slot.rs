//! Slots: the pieces of a receiver's state that a song can set, each with a number.
//!
//! A controller, a channel's program, one RPN and one SysEx address are each a slot. The last
//! message to a slot decides it, so the state at any point is a few such messages in file order.

use std::collections::HashMap;

use tactus_synth::midi::{controller as cc, is_drum_nrpn};
use tactus_synth::{PORTS, is_reset_by_controller_121};

use crate::sequence::{Action, ChannelMessage};

/// What a slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Controller(u8),
    Program,
    Bend,
    Pressure,
    /// An RPN or NRPN, as the controller that selects its high byte, then both bytes.
    Parameter([u8; 3]),
    /// The port's last system reset.
    Reset,
    /// A SysEx address, hashed.
    SysEx(u64),
}

impl Key {
    /// The slot that a message sets by itself. Data entry depends on what is selected, and notes
    /// and one-off commands leave no state.
    pub fn of(message: ChannelMessage) -> Option<Self> {
        match message.action() {
            Action::Controller { number, .. } => match number {
                cc::DATA | cc::DATA_LOW | cc::DATA_INCREMENT | cc::DATA_DECREMENT => None,
                // These apply to the next note alone.
                cc::PORTAMENTO_CONTROL | cc::VELOCITY_PREFIX => None,
                cc::ALL_SOUND_OFF | cc::LOCAL_CONTROL..=cc::OMNI_ON => None,
                cc::POLY => Some(Self::Controller(cc::MONO)),
                _ => Some(Self::Controller(number)),
            },
            Action::Program(_) => Some(Self::Program),
            Action::Bend(_) => Some(Self::Bend),
            Action::Pressure(_) => Some(Self::Pressure),
            Action::NoteOn { .. } | Action::NoteOff { .. } | Action::KeyPressure { .. } => None,
        }
    }

    /// Two SysEx messages share a slot if they have the same length and address. One of unknown
    /// make has a slot to itself, since there is no telling its address from its data.
    pub fn of_sysex(bytes: &[u8]) -> Self {
        let address = match *bytes {
            // One of GM2's effect parameters, and several at once.
            [_, 0x7F, _, 0x04, 5, 1, 1, 1, _, _, _, _, _] => 11,
            [_, 0x7F, _, 0x04, 5, ..] => bytes.len(),
            [_, 0x7F, _, 0x04, ..] => 5,
            // The tuning of one key.
            [_, 0x7F, _, 0x08, 2, _, 1, ..] => 8,
            // XG's bulk dump, and its parameter change.
            [_, 0x43, 0x00..0x10, 0x4C, ..] => 9,
            [_, 0x43, _, 0x4C, ..] => 7,
            [_, 0x41, _, _, 0x12, ..] | [_, 0x7E | 0x7F, _, 0x08, 8 | 9, ..] => 8,
            _ => bytes.len(),
        };
        Self::SysEx(hash(&bytes[..address.min(bytes.len())]) ^ bytes.len() as u64)
    }

    /// Whether Reset All Controllers returns the slot to its default.
    pub fn is_performance(self) -> bool {
        match self {
            Self::Controller(number) => is_reset_by_controller_121(number),
            key => matches!(key, Self::Bend | Self::Pressure),
        }
    }

    /// The other slot of its channel whose message returns this one to its default.
    pub fn undone_by(self) -> Option<Self> {
        match self {
            Self::Parameter([cc::NRPN, high, _]) if is_drum_nrpn(high) => Some(Self::Program),
            key => key.is_performance().then_some(Self::Controller(cc::RESET_CONTROLLERS)),
        }
    }

    /// Whether the slot is part of what a musician plays, and not of how the channel is set up.
    pub fn is_gesture(self) -> bool {
        self.is_performance() && !matches!(self, Self::Controller(cc::NRPN_LOW..=cc::RPN))
    }

    /// Whether a message is a note or a gesture.
    pub fn is_played(message: ChannelMessage) -> bool {
        let is_key = matches!(
            message.action(),
            Action::NoteOn { .. } | Action::NoteOff { .. } | Action::KeyPressure { .. }
        );
        is_key || Self::of(message).is_some_and(Self::is_gesture)
    }

    pub fn is_hold_pedal(self) -> bool {
        matches!(self, Self::Controller(number) if cc::HOLD_PEDALS.contains(&number))
    }
}

/// FNV-1a.
pub(crate) fn hash(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    bytes.iter().fold(0xCBF2_9CE4_8422_2325, step)
}

/// One slot of one channel. Those of a whole port stand on its channel 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub port: u8,
    pub channel: u8,
    pub key: Key,
}

/// The number of a slot, below [`SlotId::COUNT`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SlotId(pub u16);

/// The keys whose fixed numbers follow those of a channel's controllers.
const OTHER_KEYS: [Key; 4] = [Key::Program, Key::Bend, Key::Pressure, Key::Reset];

impl SlotId {
    pub const PER_CHANNEL: usize = 128 + OTHER_KEYS.len();
    /// How many slots every song has, numbered port by port and channel by channel.
    pub const FIXED: usize = PORTS * 16 * Self::PER_CHANNEL;
    /// How many parameters and SysEx addresses of one song are chased.
    pub const NAMED: usize = 4096;
    pub const COUNT: usize = Self::FIXED + Self::NAMED;

    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Slot {
    /// The slot's number, unless a [`Registry`] has to give it one.
    pub fn fixed_id(self) -> Option<SlotId> {
        let offset = match self.key {
            Key::Controller(number) => usize::from(number),
            key => 128 + OTHER_KEYS.iter().position(|&other| other == key)?,
        };
        let channel = usize::from(self.port) * 16 + usize::from(self.channel);
        Some(SlotId((channel * SlotId::PER_CHANNEL + offset) as u16))
    }

    /// The reverse of [`Self::fixed_id`].
    pub fn from_fixed_id(id: SlotId) -> Option<Self> {
        let (channel, offset) =
            (id.index() / SlotId::PER_CHANNEL, id.index() % SlotId::PER_CHANNEL);
        let key = offset
            .checked_sub(128)
            .map_or(Key::Controller(offset as u8), |other| OTHER_KEYS[other]);
        (id.index() < SlotId::FIXED).then_some(Self {
            port: (channel / 16) as u8,
            channel: (channel % 16) as u8,
            key,
        })
    }

    /// Another slot of the same channel.
    pub fn with(self, key: Key) -> Self {
        Self { key, ..self }
    }
}

/// Every slot that a song has used, through all its edits, so that a slot which loses its last
/// message is still returned to its default.
#[derive(Default)]
pub(crate) struct Registry {
    ids: HashMap<Slot, SlotId>,
    named: usize,
}

impl Registry {
    /// The slot's number; `None` once the numbers have run out.
    pub fn id(&mut self, slot: Slot) -> Option<SlotId> {
        if let Some(&id) = self.ids.get(&slot) {
            return Some(id);
        }
        let id = slot.fixed_id().or_else(|| {
            let next = Some(SlotId::FIXED + self.named).filter(|&next| next < SlotId::COUNT)?;
            self.named += 1;
            Some(SlotId(next as u16))
        })?;
        self.ids.insert(slot, id);
        Some(id)
    }

    pub fn slots(&self) -> impl Iterator<Item = (Slot, SlotId)> {
        self.ids.iter().map(|(&slot, &id)| (slot, id))
    }
}
