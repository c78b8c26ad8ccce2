//! Chase: bringing the receivers to the state that the song has at a point.
//!
//! For each slot the last message before the point is looked up. Those that differ from what the
//! receivers were told are sent, in the order of the file. So is a SysEx that the receivers had
//! before one which can undo it, as an effect's type undoes its parameters.

use tactus_synth::midi::{controller as cc, sysex_channels, sysex_groups};

use super::restore::Restorer;
use super::shadow::{Shadow, Value};
use crate::score::Tracks;
use crate::sequence::Action;
use crate::timeline::slot::{Key, Slot, SlotId};
use crate::timeline::{SlotEntry, Timeline};
use crate::units::Tick;

/// Why a chase is made, which decides how much it may disturb.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// Playback goes on from this tick, and no note is down.
    Jump(Tick),
    /// The position has moved while the song stands, so the pedals stay up.
    Standing,
    /// Tracks are heard again, or the song was edited. Notes of other tracks sound on.
    Change,
    /// Tracks were muted. Only their pedals are lifted: their tails keep their sound.
    Mute,
}

/// What one slot should hold.
#[derive(Clone, Copy)]
struct Want {
    slot: Slot,
    id: SlotId,
    /// The cue that decides it; `None` for the default.
    place: Option<u32>,
    value: Value,
    bank: [Option<u8>; 2],
    /// Bank select and parameter numbers are used to send the rest, so they are put right last.
    comes_last: bool,
}

/// What a SysEx sets that other messages can set too, one bit for each channel and each group.
#[derive(Clone, Copy, Default)]
struct Reach {
    channels: u16,
    groups: u16,
}

/// Follows a port's slots in the order of the file, to tell when a SysEx that the receivers have had
/// was undone by something that should have come before it.
#[derive(Default)]
struct Order {
    /// The channels whose settings this chase has changed so far.
    changed: u16,
    /// For each group, when the receivers had the latest of its messages so far.
    latest: [u64; u16::BITS as usize],
}

impl Order {
    fn groups(reach: Reach) -> impl Iterator<Item = usize> {
        (0..u16::BITS as usize).filter(move |group| reach.groups >> group & 1 == 1)
    }

    fn has_undone(&self, want: &Want, reach: Reach, shadow: &Shadow) -> bool {
        self.changed & reach.channels != 0
            || Self::groups(reach).any(|group| self.latest[group] > shadow.sent_at(want.id))
    }

    fn pass(&mut self, want: &Want, reach: Reach, was_sent: bool, shadow: &Shadow) {
        self.changed |= match want.slot.key {
            key if !was_sent || key.is_performance() => 0,
            Key::Reset | Key::SysEx(_) => reach.channels,
            _ => 1 << want.slot.channel,
        };
        Self::groups(reach).for_each(|group| self.latest[group] = shadow.sent_at(want.id));
    }
}

pub(super) struct Chaser {
    /// Room for the slots of one port. Allocated once.
    wants: Vec<Want>,
}

/// The point to chase to.
pub(super) struct Target<'a> {
    pub timeline: &'a Timeline,
    pub tracks: &'a Tracks,
    /// The first cue that is still to be played.
    pub cursor: u32,
    pub reason: Reason,
}

impl Chaser {
    pub fn new() -> Self {
        Self { wants: Vec::with_capacity(16 * SlotId::PER_CHANNEL + SlotId::NAMED) }
    }

    pub fn chase(&mut self, target: &Target<'_>, restorer: &mut Restorer<'_, '_>) {
        for entries in target.timeline.slots.ports() {
            let reset = Slot { key: Key::Reset, channel: 0, ..entries[0].slot };
            if target.is_about_to_reset(reset) {
                continue;
            }
            let floor = target.latest(reset, 0).unwrap_or(0);
            self.wants.clear();
            self.wants.extend(entries.iter().filter_map(|entry| target.want(entry, floor)));
            // The order of these two kinds matters too, which their values do not show.
            let is_ordered =
                |want: &Want| want.comes_last || matches!(want.slot.key, Key::SysEx(_));
            let differs = |want: &Want| want.value != restorer.shadow.get(want.id);
            if self.wants.iter().any(|want| differs(want) || is_ordered(want)) {
                self.send(target, restorer);
            }
        }
    }

    fn send(&mut self, target: &Target<'_>, restorer: &mut Restorer<'_, '_>) {
        let overwritten = self.overwritten_by_sysex(target);
        let is_overwritten = |want: &Want| {
            !matches!(want.slot.key, Key::Reset | Key::SysEx(_))
                && !want.slot.key.is_performance()
                && want.place < overwritten[usize::from(want.slot.channel)]
        };
        let may_cut_notes = matches!(target.reason, Reason::Jump(_) | Reason::Standing);
        let begins_anew = self.wants.iter().find(|want| {
            let had = restorer.shadow.get(want.id);
            match (want.slot.key, want.place) {
                (Key::Reset, _) | (Key::SysEx(_), None) => want.value != had,
                (Key::SysEx(_), Some(place)) => {
                    ![want.value, Value::UNSET].contains(&had) && target.channels_set_by(place) != 0
                }
                // Even the right value is wrong if it was sent after the SysEx that overwrites it.
                _ => may_cut_notes && is_overwritten(want) && had != Value::UNSET,
            }
        });
        let anew = begins_anew.is_some();
        if let Some(port) = begins_anew.map(|want| want.slot.port) {
            match self.wants.iter().find(|want| want.slot.key == Key::Reset && want.place.is_some())
            {
                Some(reset) => target.restore(reset, restorer),
                None => restorer.reset(port),
            }
        }
        self.wants.sort_unstable_by_key(|want| (want.comes_last, want.place, want.id));
        let mut order = Order::default();
        for want in &self.wants {
            let reach = target.reach_of(want);
            let needless = !anew && !may_cut_notes && is_overwritten(want);
            let is_sent = !needless
                && (want.value != restorer.shadow.get(want.id)
                    || order.has_undone(want, reach, restorer.shadow)
                    || self.is_selection_wrong(want, restorer));
            if is_sent {
                target.restore(want, restorer);
            }
            order.pass(want, reach, is_sent, restorer.shadow);
        }
    }

    /// For each channel, the last wanted SysEx that sets what its controllers set too.
    fn overwritten_by_sysex(&self, target: &Target<'_>) -> [Option<u32>; 16] {
        let mut last = [None; 16];
        for want in self.wants.iter().filter(|want| matches!(want.slot.key, Key::SysEx(_))) {
            let channels = want.place.map_or(0, |place| target.channels_set_by(place));
            for channel in (0..16).filter(|channel| channels >> channel & 1 == 1) {
                last[channel] = last[channel].max(want.place);
            }
        }
        last
    }

    /// Whether this is the channel's last parameter number, and the receiver has its value but has
    /// since been switched between RPN and NRPN.
    fn is_selection_wrong(&self, want: &Want, restorer: &Restorer<'_, '_>) -> bool {
        let selection = |want: &Want| match want.slot.key {
            Key::Controller(number @ cc::NRPN_LOW..=cc::RPN) if want.place.is_some() => {
                Some(number >= cc::RPN_LOW)
            }
            _ => None,
        };
        let same_channel =
            |other: &&Want| other.slot.channel == want.slot.channel && selection(other).is_some();
        selection(want)
            .is_some_and(|registered| registered != restorer.shadow.selects_registered(want.slot))
            && self.wants.iter().rfind(same_channel).is_some_and(|last| last.id == want.id)
    }
}

impl Target<'_> {
    /// Whether the song resets a port on the very tick that playback goes on from.
    fn is_about_to_reset(&self, reset: Slot) -> bool {
        let slots = &self.timeline.slots;
        let next = slots.find(reset).and_then(|entry| slots.next(entry, self.cursor));
        next.is_some_and(|place| {
            self.reason == Reason::Jump(self.timeline.cues[place as usize].tick())
        })
    }

    /// `floor` is the place of the port's last reset.
    fn want(&self, entry: &SlotEntry, floor: u32) -> Option<Want> {
        let SlotEntry { slot, id, .. } = *entry;
        let slots = &self.timeline.slots;
        let gesture = slot.key.is_gesture();
        let heard =
            |track| if gesture { self.tracks.is_heard(track) } else { self.tracks.is_open(track) };
        let pedal = slot.key.is_hold_pedal();
        let skipped = match self.reason {
            Reason::Mute => !pedal,
            Reason::Change => !pedal && slots.is_muted(entry, heard),
            Reason::Jump(_) | Reason::Standing => false,
        };
        if skipped || slot.key == Key::Controller(cc::RESET_CONTROLLERS) {
            return None;
        }
        let undone = slot.key.undone_by().and_then(|key| self.latest(slot.with(key), floor));
        let place = slots
            .latest(entry, undone.unwrap_or(floor)..self.cursor, heard)
            .filter(|_| !(pedal && self.reason == Reason::Standing));
        let bank = match (slot.key, place) {
            (Key::Program, Some(place)) => self.bank_at(slot, floor, place),
            _ => [None; 2],
        };
        let value =
            place.and_then(|place| self.value(slot.key, place, bank)).unwrap_or(Value::UNSET);
        let comes_last =
            matches!(slot.key, Key::Controller(cc::BANK | cc::BANK_LOW | cc::NRPN_LOW..=cc::RPN));
        Some(Want { slot, id, place, value, bank, comes_last })
    }

    fn value(&self, key: Key, place: u32, bank: [Option<u8>; 2]) -> Option<Value> {
        let cue = self.timeline.cues[place as usize];
        match key {
            Key::Reset | Key::SysEx(_) => Some(Value::of_sysex(self.timeline.sysex(cue))),
            Key::Parameter(_) => self.timeline.slots.parameter(cue.link).map(Value::of_parameter),
            _ => cue.channel_message().map(|message| Value::of(message, bank)),
        }
    }

    fn restore(&self, want: &Want, restorer: &mut Restorer<'_, '_>) {
        let Want { slot, id, .. } = *want;
        let Some(cue) = want.place.map(|place| self.timeline.cues[place as usize]) else {
            return restorer.unset(slot, id);
        };
        match (slot.key, cue.channel_message()) {
            (_, None) => restorer.sysex(slot.port, id, self.timeline.sysex(cue)),
            (Key::Parameter(_), _) => {
                if let Some(parameter) = self.timeline.slots.parameter(cue.link) {
                    restorer.parameter(slot, parameter);
                }
            }
            (_, Some(message)) => match message.action() {
                Action::Program(program) => restorer.program(slot, want.bank, program),
                _ => restorer.message(slot.port, message),
            },
        }
    }

    /// The bank select that a program change found waiting.
    fn bank_at(&self, slot: Slot, floor: u32, program: u32) -> [Option<u8>; 2] {
        [cc::BANK, cc::BANK_LOW].map(|number| {
            let place = Target { cursor: program, ..*self }
                .latest(slot.with(Key::Controller(number)), floor)?;
            Some(self.timeline.cues[place as usize].channel_message()?.raw()[2])
        })
    }

    fn reach_of(&self, want: &Want) -> Reach {
        let place = want.place.filter(|_| matches!(want.slot.key, Key::SysEx(_)));
        place.map_or(Reach::default(), |place| {
            let bytes = self.timeline.sysex(self.timeline.cues[place as usize]);
            Reach { channels: sysex_channels(bytes), groups: sysex_groups(bytes) }
        })
    }

    fn channels_set_by(&self, place: u32) -> u16 {
        sysex_channels(self.timeline.sysex(self.timeline.cues[place as usize]))
    }

    fn latest(&self, slot: Slot, floor: u32) -> Option<u32> {
        let slots = &self.timeline.slots;
        slots.latest(slots.find(slot)?, floor..self.cursor, |track| self.tracks.is_open(track))
    }
}
