//! A song, laid out for drawing. It is built in the background, and never changes.

mod latest;
mod notes;
mod programs;
mod rates;

use std::sync::Arc;

use tactus_engine::format::printable;
use tactus_engine::{BarMap, Division, Message, MetaKind, Sequence, TempoMap, Tick, Track};
use tactus_synth::{PORTS, Patch};

pub use self::latest::LatestChart;
pub use self::notes::{Block, Channel, Notes};
pub use self::programs::Programs;
pub use self::rates::LatestRates;

pub struct Chart {
    pub lanes: Vec<Arc<Lane>>,
    pub length: Tick,
    /// The length without a long silence at the end.
    pub sounding_length: Tick,
    pub division: Division,
    pub bars: BarMap,
    pub tempos: TempoMap,
    /// Each tempo in BPM, from where it holds. Empty if the song has only one.
    pub tempo_changes: Vec<(Tick, f64)>,
    pub markers: Vec<(Tick, String)>,
    /// The first tick of each of `Sequence::sections`.
    pub sections: Vec<Tick>,
    pub programs: Programs,
}

/// One track.
pub struct Lane {
    /// Shares its events with the sequence.
    pub track: Track,
    pub name: Option<String>,
    /// The channels that it has notes on, in order.
    pub channels: Vec<Channel>,
    pub notes: Notes,
    /// With no notes, the port that it ends on and the channel that it first speaks to.
    intended: (u8, Option<u8>),
}

impl Chart {
    /// Tracks that have not changed since `before` keep their lanes.
    pub fn new(sequence: &Sequence, before: Option<&Self>) -> Self {
        let lane = |(index, track): (usize, &Track)| {
            let old = before.and_then(|before| before.lanes.get(index));
            old.filter(|old| old.track.id() == track.id() && old.track == *track)
                .cloned()
                .unwrap_or_else(|| Lane::new(track).into())
        };
        let tempos = sequence.tempo_map();
        let mut tempo_changes: Vec<_> =
            tempos.changes().map(|(tick, to)| (tick, to.bpm())).collect();
        tempo_changes.dedup_by_key(|&mut (_, bpm)| bpm);
        if tempo_changes.len() == 1 {
            tempo_changes.clear();
        }
        Self {
            lanes: sequence.tracks().iter().enumerate().map(lane).collect(),
            length: sequence.length(),
            sounding_length: tactus_engine::format::sounding_length(sequence),
            division: sequence.division(),
            bars: sequence.bar_map(),
            markers: markers(sequence),
            sections: sequence.sections().iter().map(|section| section.start).collect(),
            programs: Programs::new(sequence),
            tempos,
            tempo_changes,
        }
    }

    /// Ticks to the quarter note.
    pub fn quarter(&self) -> f64 {
        self.division.ticks_per_quarter()
    }

    /// The channel for a track's new notes: that of its first note, or else one that it sets up, or
    /// else one that no track plays.
    pub fn channel_for(&self, track: usize) -> Channel {
        let Lane { notes, intended: (port, number), .. } = &*self.lanes[track];
        let is_free = |&number: &u8| {
            let channel = Channel { port: *port, number };
            self.programs.at(channel, Tick::ZERO).bank != Patch::DRUM_BANK
                && self.lanes.iter().all(|lane| !lane.channels.contains(&channel))
        };
        let spare = || Channel {
            port: *port,
            number: number.or_else(|| (0..16).find(is_free)).unwrap_or(0),
        };
        notes.first().map_or_else(spare, |note| note.channel)
    }

    /// Bar and beat as musicians count them: "1.1" is the start.
    pub fn place(&self, tick: Tick) -> String {
        let bar = self.bars.bar_at(tick);
        format!("{}.{}", bar.index + 1, bar.beat_at(tick) as u64 + 1)
    }

    /// Reads "5" or "5.3".
    pub fn parse_place(&self, text: &str) -> Option<Tick> {
        let (bar, beat) = text.trim().split_once(['.', ':', ',', ' ']).unwrap_or((text, "1"));
        let [bar, beat] = [bar, beat].map(|part| part.trim().parse::<u32>().ok()?.checked_sub(1));
        let bar = self.bars.bar(bar?.into());
        Some(Tick(bar.start.0 + (f64::from(beat?) * bar.beat_length).ceil() as u64).min(bar.end))
    }

    pub fn nearest_bar(&self, tick: Tick) -> Tick {
        let bar = self.bars.bar_at(tick);
        if tick.0.abs_diff(bar.start.0) <= tick.0.abs_diff(bar.end.0) { bar.start } else { bar.end }
    }

    pub fn nearest_beat(&self, tick: Tick) -> Tick {
        let bar = self.bars.bar_at(tick);
        Tick(bar.start.0 + (bar.beat_at(tick).round() * bar.beat_length).ceil() as u64).min(bar.end)
    }
}

impl Lane {
    fn new(track: &Track) -> Self {
        let notes = track.notes();
        let channels: std::collections::BTreeSet<_> =
            notes.iter().map(|note| Channel { port: note.port, number: note.channel }).collect();
        // Each frame copies the name, which a file can make as long as it likes.
        let name = track.name().map(|name| printable(&name).chars().take(300).collect());
        Self {
            track: track.clone(),
            name: name.filter(|name: &String| !name.is_empty()),
            channels: channels.into_iter().collect(),
            intended: if notes.is_empty() { intended(track) } else { (0, None) },
            notes: Notes::new(notes.iter().map(Block::of)),
        }
    }
}

fn intended(track: &Track) -> (u8, Option<u8>) {
    let port = track.events().rev().find_map(|event| match event.message {
        Message::Meta(MetaKind::PORT, &[number, ..]) => Some(number % PORTS as u8),
        _ => None,
    });
    (port.unwrap_or(0), track.channel_messages().next().map(|(_, message)| message.channel()))
}

fn markers(sequence: &Sequence) -> Vec<(Tick, String)> {
    let events = sequence.tracks().iter().flat_map(Track::events);
    let mut markers: Vec<(Tick, String)> = events
        .filter_map(|event| match event.message {
            Message::Meta(MetaKind::MARKER, text) => {
                Some((event.tick, printable(&String::from_utf8_lossy(text))))
            }
            _ => None,
        })
        .collect();
    markers.retain(|(_, text)| !text.is_empty());
    markers.sort_by_key(|&(tick, _)| tick);
    // The first on a tick names the section.
    markers.dedup_by_key(|&mut (tick, _)| tick);
    markers
}
