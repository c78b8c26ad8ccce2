//! Writes each track's volume, pan and instrument as the messages of its channel.

use std::collections::{BTreeMap, BTreeSet};

use tactus_synth::midi::controller::{BANK, BANK_LOW, NRPN, PAN, VOLUME};
use tactus_synth::midi::{is_drum_nrpn, is_drum_sysex, sysex_controllers};
use tactus_synth::{DrumParts, Patch, Strip, controller_default, is_system_reset, sysex_channels};

use super::transcript::{Address, Body, Entry};
use super::{Rendition, instrument, sharing};
use crate::{Action, ChannelMessage};

pub(super) fn write(
    entries: Vec<Entry>,
    rendition: &Rendition,
    losses: &mut Vec<String>,
) -> Vec<Entry> {
    if rendition.tracks.iter().all(|track| track.strip == Strip::default()) {
        return entries;
    }
    let entries = sharing::separate(entries, rendition, losses);
    let mut channels = BTreeMap::new();
    for (address, groups) in sharing::players(&entries, rendition) {
        let first = groups[0].strip;
        let all = |same: &dyn Fn(Strip) -> bool| groups.iter().all(|group| same(group.strip));
        let common = Strip {
            gain: if all(&|strip| strip.gain == first.gain) { first.gain } else { 1.0 },
            pan: if all(&|strip| strip.pan == first.pan) { first.pan } else { 0.0 },
            patch: first.patch.filter(|_| all(&|strip| strip.patch == first.patch)),
        };
        channels.insert(address, Channel::new(common));
    }
    let mut writer = StripWriter {
        rendition,
        channels,
        song: DrumParts::default(),
        receiver: DrumParts::default(),
        written: Vec::with_capacity(entries.len()),
        shortfalls: BTreeSet::new(),
    };
    entries.into_iter().for_each(|entry| writer.take(entry));
    losses.extend(
        writer.shortfalls.iter().map(|(track, what)| format!("track {} {what}", track + 1)),
    );
    writer.written
}

/// A channel that has notes.
struct Channel {
    /// What the strips of all its tracks agree on. The rest is written note by note.
    common: Strip,
    /// Whether volume and pan have been set since the last reset.
    has_volume: bool,
    has_pan: bool,
    /// Whether its volume is short of what the strip asks, since a controller goes no higher.
    is_capped: bool,
    /// The instrument that was last selected here, while nothing else has changed it.
    selected: Option<(Patch, instrument::Selection)>,
}

impl Channel {
    fn new(common: Strip) -> Self {
        Self { common, has_volume: false, has_pan: false, is_capped: false, selected: None }
    }

    /// The value that a controller needs where the song gives it this one.
    fn controller(&mut self, number: u8, value: u8) -> u8 {
        match number {
            VOLUME => {
                let wanted = louder(value, self.common.gain);
                (self.has_volume, self.is_capped) = (true, wanted > 127.0);
                wanted.min(127.0) as u8
            }
            PAN => {
                self.has_pan = true;
                let (own, pan) = (f32::from(value) - 64.0, self.common.pan);
                (64.0 + own * (1.0 - pan.abs()) + 64.0 * pan).round().min(127.0) as u8
            }
            _ => value,
        }
    }
}

/// A volume or a velocity after a gain. The amplitude goes with the square of either.
fn louder(value: u8, gain: f32) -> f32 {
    (f32::from(value) * gain.sqrt().min(128.0)).round()
}

struct StripWriter<'a> {
    rendition: &'a Rendition,
    channels: BTreeMap<Address, Channel>,
    /// The instruments that the song asks for, and those that what is written does.
    song: DrumParts,
    receiver: DrumParts,
    written: Vec<Entry>,
    shortfalls: BTreeSet<(usize, &'static str)>,
}

impl StripWriter<'_> {
    fn take(&mut self, entry: Entry) {
        self.song.observe(entry.port, entry.bytes());
        let Some((address, action)) = entry.address().zip(entry.action()) else {
            return self.take_sysex(entry);
        };
        let Some(channel) = self.channels.get_mut(&address) else { return self.push(entry) };
        match (action, channel.common.patch) {
            (Action::NoteOn { key, velocity }, _) => self.take_note(&entry, address, key, velocity),
            (Action::Controller { number: BANK | BANK_LOW, .. }, Some(_)) => {}
            (Action::Controller { number: NRPN, value }, Some(_)) if is_drum_nrpn(value) => {
                self.select_picked_kit(&entry, address);
                self.push(entry);
            }
            (Action::Controller { number, value }, _) => {
                let value = channel.controller(number, value);
                self.push(entry.with(ChannelMessage::controller(address.1, number, value)));
            }
            (Action::Program(_), Some(patch)) => {
                // For a kit it is no idle repeat, since it undoes the set-up.
                channel.selected = channel.selected.filter(|_| patch.bank != Patch::DRUM_BANK);
                self.select(&entry, address, patch);
            }
            (Action::Program(_), None) => {
                channel.selected = None;
                self.push(entry);
            }
            _ => self.push(entry),
        }
    }

    fn take_sysex(&mut self, entry: Entry) {
        if is_drum_sysex(entry.bytes()) {
            (0..16).for_each(|number| self.select_picked_kit(&entry, (entry.port, number)));
        }
        self.push(entry.clone());
        let Body::SysEx(bytes) = &entry.body else { return };
        let (is_reset, reached) = (is_system_reset(bytes), sysex_channels(bytes));
        for (&(_, number), channel) in self.channels.range_mut((entry.port, 0)..(entry.port, 16)) {
            if is_reset {
                *channel = Channel::new(channel.common);
            } else if reached >> number & 1 == 1 {
                channel.selected = None;
            }
        }
        sysex_controllers(bytes, |channel, number, value| {
            self.correct(&entry, (entry.port, channel), number, value);
        });
    }

    /// Sends a controller, if the value that it has by other means does not suit the strip.
    fn correct(&mut self, place: &Entry, address: Address, number: u8, value: u8) {
        let Some(channel) = self.channels.get_mut(&address) else { return };
        let wanted = channel.controller(number, value);
        if wanted != value {
            self.push(place.with(ChannelMessage::controller(address.1, number, wanted)));
        }
    }

    fn take_note(&mut self, entry: &Entry, address: Address, key: u8, mut velocity: u8) {
        let Channel { common, has_volume, has_pan, .. } = self.channels[&address];
        for (number, _) in [(VOLUME, has_volume), (PAN, has_pan)].into_iter().filter(|set| !set.1) {
            self.correct(entry, address, number, controller_default(number));
        }
        let strip = sharing::strip_of(self.rendition, entry.track);
        let wanted = strip.patch.unwrap_or(self.song.patch(address.0, address.1));
        if self.receiver.patch(address.0, address.1) != wanted {
            self.select(entry, address, wanted);
        }

        let channel = &self.channels[&address];
        let mut is_capped = channel.is_capped;
        if strip.gain != common.gain {
            let wanted = louder(velocity, strip.gain);
            is_capped |= wanted > 127.0;
            velocity = wanted.clamp(1.0, 127.0) as u8;
        }
        let selection = channel.selected.filter(|_| strip.patch.is_some()).map(|(_, made)| made);
        let shortfalls = [
            (is_capped, "is softer than set, since MIDI's levels end at 127"),
            (strip.gain != common.gain, "shares its channel, so its volume is in its velocities"),
            (strip.pan != common.pan, "shares its channel, so its pan is not written"),
            (
                strip.patch != common.patch,
                "shares its channel, so the program changes between notes",
            ),
            (
                selection.is_some_and(|made| !made.is_exact),
                "has an instrument whose bank this song cannot select, so only its program is set",
            ),
            (
                selection.is_some_and(|made| made.needs_gm2),
                "has an instrument that only a General MIDI 2 player finds on its channel",
            ),
        ];
        let found = shortfalls.into_iter().filter(|&(applies, _)| applies);
        self.shortfalls.extend(found.map(|(_, words)| (entry.track, words)));
        self.push(entry.with(ChannelMessage::note_on(address.1, key, velocity)));
    }

    /// Comes before a drum is set up, since a program change afterwards would undo that.
    fn select_picked_kit(&mut self, place: &Entry, address: Address) {
        if let Some(patch) = self.channels.get(&address).and_then(|channel| channel.common.patch)
            && patch.bank == Patch::DRUM_BANK
            && self.receiver.patch(address.0, address.1) != patch
        {
            self.select(place, address, patch);
        }
    }

    fn select(&mut self, place: &Entry, address: Address, patch: Patch) {
        let Some(channel) = self.channels.get_mut(&address) else { return };
        if channel.selected.is_none_or(|(selected, _)| selected != patch) {
            let selection = instrument::select(&self.receiver, address, patch);
            channel.selected = Some((patch, selection));
            selection.messages.into_iter().for_each(|message| self.push(place.with(message)));
        }
    }

    fn push(&mut self, entry: Entry) {
        self.receiver.observe(entry.port, entry.bytes());
        self.written.push(entry);
    }
}
