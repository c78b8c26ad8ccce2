//! What the receivers have been told: one value for each slot.

use tactus_synth::midi::controller as cc;
use tactus_synth::{PORTS, sysex_channels};

use crate::sequence::{Action, ChannelMessage};
use crate::timeline::Parameter;
use crate::timeline::slot::{Key, Slot, SlotId, hash};

/// The content of a slot, such that equal values leave a receiver in the same state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value(u32);

impl Value {
    /// As at power-on.
    pub const UNSET: Self = Self(1 << 30);
    /// Marks a value that was sent, but that the receiver may no longer have.
    const DOUBTFUL: u32 = 1 << 31;

    /// For a program change, `bank` is the bank select that goes with it.
    pub fn of(message: ChannelMessage, bank: [Option<u8>; 2]) -> Self {
        let [_, first, second] = message.raw();
        Self(u32::from_be_bytes(match message.action() {
            Action::Program(_) => [0, bank[0].unwrap_or(0), bank[1].unwrap_or(0), first],
            _ => [0, 0, first, second],
        }))
    }

    pub fn of_parameter(parameter: Parameter) -> Self {
        let Parameter { high, low, low_first, steps, .. } = parameter;
        Self(u32::from_be_bytes([
            low_first.into(),
            steps as u8,
            high.unwrap_or(128),
            low.unwrap_or(128),
        ]))
    }

    pub fn of_sysex(bytes: &[u8]) -> Self {
        Self((hash(bytes) >> 34) as u32)
    }

    /// The value of a controller.
    fn data(self) -> Option<u8> {
        (self != Self::UNSET).then_some(self.0 as u8)
    }
}

pub(super) struct Shadow {
    values: Box<[Value]>,
    /// The slot behind each number from [`SlotId::FIXED`] on that has been set.
    named: Box<[Option<Slot>]>,
    /// How far into `named` there is anything.
    named_used: usize,
    /// For each named slot of a SysEx, what `sysex_count` came to when it was last sent.
    sent_at: Box<[u64]>,
    sysex_count: u64,
    /// For each channel, whether an RPN and not an NRPN was selected last.
    registered: [[bool; 16]; PORTS],
}

/// Every key with a fixed number that a channel has.
fn channel_keys() -> impl Iterator<Item = Key> {
    [Key::Program, Key::Bend, Key::Pressure].into_iter().chain((0..128).map(Key::Controller))
}

impl Shadow {
    pub fn new() -> Self {
        Self {
            values: vec![Value::UNSET; SlotId::COUNT].into(),
            named: vec![None; SlotId::NAMED].into(),
            named_used: 0,
            sent_at: vec![0; SlotId::NAMED].into(),
            sysex_count: 0,
            registered: [[true; 16]; PORTS],
        }
    }

    pub fn get(&self, id: SlotId) -> Value {
        self.values[id.index()]
    }

    pub fn unset(&mut self, id: SlotId) {
        self.values[id.index()] = Value::UNSET;
    }

    /// The value of a controller on a slot's channel, if it has been set.
    pub fn controller(&self, slot: Slot, number: u8) -> Option<u8> {
        self.get(slot.with(Key::Controller(number)).fixed_id()?).data()
    }

    /// The last message to the controller, bend or pressure that `like` sets, if there has been
    /// one.
    pub fn last_message(&self, port: u8, like: ChannelMessage) -> Option<ChannelMessage> {
        let value =
            self.get(Slot { port, channel: like.channel(), key: Key::of(like)? }.fixed_id()?);
        let [.., first, second] = value.0.to_be_bytes();
        (value != Value::UNSET).then(|| ChannelMessage::from_raw([like.raw()[0], first, second]))
    }

    /// A number that is higher for a SysEx that was sent later. The slot is not a reset's.
    pub fn sent_at(&self, id: SlotId) -> u64 {
        self.sent_at[id.index() - SlotId::FIXED]
    }

    pub fn selects_registered(&self, slot: Slot) -> bool {
        self.registered[usize::from(slot.port)][usize::from(slot.channel)]
    }

    /// The slot with a number, if it is set.
    pub fn set_slot(&self, id: SlotId) -> Option<Slot> {
        if self.get(id) == Value::UNSET {
            return None;
        }
        id.index()
            .checked_sub(SlotId::FIXED)
            .map_or(Slot::from_fixed_id(id), |index| self.named[index])
    }

    pub fn observe(&mut self, port: u8, message: ChannelMessage) {
        let Some(key) = Key::of(message) else { return };
        let slot = Slot { port, channel: message.channel(), key };
        let mut bank = [None; 2];
        match key {
            Key::Controller(cc::RESET_CONTROLLERS) => {
                channel_keys()
                    .filter(|key| key.is_performance())
                    .for_each(|key| self.set(slot.with(key), Value::UNSET));
                return;
            }
            Key::Controller(number @ cc::NRPN_LOW..=cc::RPN) => {
                self.registered[usize::from(port)][usize::from(slot.channel)] =
                    number >= cc::RPN_LOW;
            }
            Key::Program => {
                bank = [cc::BANK, cc::BANK_LOW].map(|number| self.controller(slot, number));
                let is_undone =
                    |other: Slot| other.with(key) == slot && other.key.undone_by() == Some(key);
                self.change_named(is_undone, |value| *value = Value::UNSET);
            }
            _ => {}
        }
        self.set(slot, Value::of(message, bank));
    }

    pub fn observe_parameter(&mut self, port: u8, channel: u8, parameter: Parameter) {
        let slot = Slot { port, channel, key: Key::Parameter(parameter.number) };
        self.set_named(parameter.id, slot, Value::of_parameter(parameter));
    }

    pub fn observe_sysex(&mut self, port: u8, id: SlotId, bytes: &[u8]) {
        if id.index() < SlotId::FIXED {
            self.reset_port(port);
            self.values[id.index()] = Value::of_sysex(bytes);
            return;
        }
        self.set_named(
            id,
            Slot { port, channel: 0, key: Key::of_sysex(bytes) },
            Value::of_sysex(bytes),
        );
        self.sysex_count += 1;
        self.sent_at[id.index() - SlotId::FIXED] = self.sysex_count;
        let channels = sysex_channels(bytes);
        for channel in (0..16).filter(|channel| channels >> channel & 1 == 1) {
            self.doubt_channel(port, channel);
        }
    }

    pub fn reset_port(&mut self, port: u8) {
        let size = 16 * SlotId::PER_CHANNEL;
        self.values[usize::from(port) * size..][..size].fill(Value::UNSET);
        self.change_named(|slot| slot.port == port, |value| *value = Value::UNSET);
    }

    /// Makes the next chase send everything again.
    pub fn doubt_all(&mut self) {
        self.values.iter_mut().for_each(doubt);
    }

    /// A SysEx may have overwritten the channel's settings, though not what a player's hands do.
    fn doubt_channel(&mut self, port: u8, channel: u8) {
        for key in channel_keys().filter(|key| !key.is_performance()) {
            if let Some(id) = (Slot { port, channel, key }).fixed_id() {
                doubt(&mut self.values[id.index()]);
            }
        }
        let is_its_parameter = |slot: Slot| {
            (slot.port, slot.channel) == (port, channel) && matches!(slot.key, Key::Parameter(_))
        };
        self.change_named(is_its_parameter, doubt);
    }

    fn set(&mut self, slot: Slot, value: Value) {
        if let Some(id) = slot.fixed_id() {
            self.values[id.index()] = value;
        }
    }

    fn set_named(&mut self, id: SlotId, slot: Slot, value: Value) {
        let index = id.index() - SlotId::FIXED;
        (self.values[id.index()], self.named[index]) = (value, Some(slot));
        self.named_used = self.named_used.max(index + 1);
    }

    fn change_named(&mut self, which: impl Fn(Slot) -> bool, change: impl Fn(&mut Value)) {
        let named = self.named[..self.named_used].iter().zip(&mut self.values[SlotId::FIXED..]);
        named.filter(|(slot, _)| slot.is_some_and(&which)).for_each(|(_, value)| change(value));
    }
}

fn doubt(value: &mut Value) {
    if *value != Value::UNSET {
        value.0 |= Value::DOUBTFUL;
    }
}
