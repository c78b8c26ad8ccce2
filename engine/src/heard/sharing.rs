//! Tracks that share a channel but not a strip. A file has one volume, pan and instrument for each
//! channel, so such tracks move to channels of their own where they can.

use std::collections::{BTreeMap, HashMap};

use tactus_synth::{DrumParts, PORTS, STRIPS, Strip, is_system_reset, sysex_channels};

use super::Rendition;
use super::transcript::{Address, Body, Entry};
use crate::ChannelMessage;
use crate::format::DRUM_CHANNEL;

/// For each channel with notes, the tracks that play them, in groups that have one strip.
pub(super) type Players = BTreeMap<Address, Vec<Group>>;

pub(super) struct Group {
    pub strip: Strip,
    pub tracks: Vec<usize>,
}

pub(super) fn strip_of(rendition: &Rendition, track: usize) -> Strip {
    let strip = if track < STRIPS { rendition.settings(track).strip } else { Strip::default() };
    let pan = if strip.pan.is_nan() { 0.0 } else { strip.pan.clamp(-1.0, 1.0) };
    Strip { gain: strip.gain.max(0.0), pan, ..strip }
}

/// The group with the default strip comes first, and the others in the order of their first notes.
pub(super) fn players(entries: &[Entry], rendition: &Rendition) -> Players {
    let mut players = Players::new();
    for entry in entries.iter().filter(|entry| entry.is_note_on()) {
        let Some(address) = entry.address() else { continue };
        let (groups, strip) =
            (players.entry(address).or_default(), strip_of(rendition, entry.track));
        match groups.iter_mut().find(|group| group.strip == strip) {
            Some(group) if group.tracks.contains(&entry.track) => {}
            Some(group) => group.tracks.push(entry.track),
            None => groups.push(Group { strip, tracks: vec![entry.track] }),
        }
    }
    for groups in players.values_mut() {
        groups.sort_by_key(|group| group.strip != Strip::default());
    }
    players
}

/// Moves all but the first group of each channel to a free one, which is sent all that the old one
/// is. Drums stay, since few receivers play them on another channel. So does a part that SysEx sets
/// up, since that would not follow it.
pub(super) fn separate(
    entries: Vec<Entry>,
    rendition: &Rendition,
    losses: &mut Vec<String>,
) -> Vec<Entry> {
    let mut usage = Usage::of(&entries);
    let mut new_channels = HashMap::new();
    let mut copies: HashMap<Address, Vec<u8>> = HashMap::new();
    for ((port, channel), groups) in players(&entries, rendition) {
        let usage = &mut usage[usize::from(port)];
        for group in groups.iter().skip(1) {
            let Some(free) = usage.free_channel_for(channel) else { break };
            copies.entry((port, channel)).or_default().push(free);
            for &track in &group.tracks {
                new_channels.insert((track, (port, channel)), free);
                let (track, from, to) = (track + 1, channel + 1, free + 1);
                let left = if usage.has_sysex { ", without what SysEx sets there" } else { "" };
                losses.push(format!("track {track} moves to channel {to} from {from}{left}"));
            }
        }
    }
    if copies.is_empty() {
        return entries;
    }
    let on = |channel: u8, message: ChannelMessage| {
        let [status, first, second] = message.raw();
        ChannelMessage::from_raw([status & 0xF0 | channel, first, second])
    };
    let mut separated = Vec::with_capacity(entries.len());
    for entry in entries {
        match entry.message().zip(entry.address()) {
            Some((message, address)) if entry.is_note() => {
                let channel = new_channels.get(&(entry.track, address)).unwrap_or(&address.1);
                separated.push(entry.with(on(*channel, message)));
            }
            Some((message, address)) => {
                let channels =
                    [&address.1].into_iter().chain(copies.get(&address).into_iter().flatten());
                separated.extend(channels.map(|&channel| entry.with(on(channel, message))));
            }
            None => separated.push(entry),
        }
    }
    separated
}

/// What a song does with the channels of a port, a bit for each.
#[derive(Clone, Copy, Default)]
struct Usage {
    used: u16,
    /// Those that play drums, or that a SysEx sets up.
    fixed: u16,
    /// Whether there is any SysEx but resets.
    has_sysex: bool,
}

impl Usage {
    fn of(entries: &[Entry]) -> [Self; PORTS] {
        let mut ports = [Self { fixed: 1 << DRUM_CHANNEL, ..Self::default() }; PORTS];
        let mut parts = DrumParts::default();
        for entry in entries {
            let usage = &mut ports[usize::from(entry.port)];
            parts.observe(entry.port, entry.bytes());
            match &entry.body {
                Body::Channel(message) => {
                    let channel = message.channel();
                    usage.used |= 1 << channel;
                    usage.fixed |= u16::from(parts.is_drums(entry.port, channel)) << channel;
                }
                Body::SysEx(bytes) => {
                    usage.fixed |= sysex_channels(bytes);
                    usage.has_sysex |= !is_system_reset(bytes);
                }
            }
        }
        ports
    }

    fn free_channel_for(&mut self, channel: u8) -> Option<u8> {
        let free = (self.used | self.fixed).trailing_ones();
        (free < 16 && self.fixed >> channel & 1 == 0).then(|| {
            self.used |= 1 << free;
            free as u8
        })
    }
}
