//! Ticks to bars and beats.

use super::{Message, MetaKind, Sequence};
use crate::units::Tick;

/// Where the bars of a song lie, from its time signatures. It goes on past the song's end.
#[derive(Clone, Debug)]
pub struct BarMap {
    /// Never empty; the first begins at tick 0.
    metres: Vec<Metre>,
}

/// A run of bars with one time signature.
#[derive(Clone, Copy, Debug)]
struct Metre {
    start: Tick,
    first_bar: u64,
    beats: u8,
    /// In ticks; not whole where the division does not suit the note value.
    beat_length: f64,
}

/// One bar of a song.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// Its number, from 0.
    pub index: u64,
    /// Its first tick.
    pub start: Tick,
    /// The first tick of the next bar. A time signature in mid-bar cuts the bar short.
    pub end: Tick,
    /// Beats to the bar.
    pub beats: u8,
    /// Ticks to the beat.
    pub beat_length: f64,
}

impl Bar {
    /// How many beats a tick lies after the bar's start.
    pub fn beat_at(&self, tick: Tick) -> f64 {
        tick.0.saturating_sub(self.start.0) as f64 / self.beat_length
    }
}

impl Metre {
    fn bar_length(&self) -> f64 {
        (self.beat_length * f64::from(self.beats)).max(1.0)
    }

    fn start_of(&self, bar: u64) -> Tick {
        let offset = ((bar - self.first_bar) as f64 * self.bar_length()).ceil() as u64;
        Tick(self.start.0.saturating_add(offset))
    }

    fn bars_to(&self, tick: Tick) -> f64 {
        (tick.0 - self.start.0) as f64 / self.bar_length()
    }
}

impl BarMap {
    pub(super) fn new(sequence: &Sequence) -> Self {
        let quarter = sequence.division().ticks_per_quarter();
        let events = sequence.tracks().iter().flat_map(|track| track.events());
        let mut signatures: Vec<_> = events
            .filter_map(|event| match event.message {
                Message::Meta(MetaKind::TIME_SIGNATURE, &[beats @ 1..=255, power @ 0..=7, ..]) => {
                    Some((event.tick, beats, quarter * 4.0 / f64::from(1u8 << power)))
                }
                _ => None,
            })
            .collect();
        signatures.sort_by_key(|&(tick, ..)| tick);
        let mut metres =
            vec![Metre { start: Tick::ZERO, first_bar: 0, beats: 4, beat_length: quarter }];
        for (start, beats, beat_length) in signatures {
            let last = metres[metres.len() - 1];
            let first_bar = last.first_bar + last.bars_to(start).ceil() as u64;
            metres.pop_if(|last| last.start == start);
            metres.push(Metre { start, first_bar, beats, beat_length });
        }
        Self { metres }
    }

    /// The bar with a number, from 0.
    pub fn bar(&self, index: u64) -> Bar {
        let next = self.metres.partition_point(|metre| metre.first_bar <= index);
        let metre = &self.metres[next - 1];
        let limit = self.metres.get(next).map_or(Tick(u64::MAX), |next| next.start);
        let end = metre.start_of(index.saturating_add(1)).min(limit);
        let Metre { beats, beat_length, .. } = *metre;
        Bar { index, start: metre.start_of(index), end, beats, beat_length }
    }

    /// The bar that a tick lies in.
    pub fn bar_at(&self, tick: Tick) -> Bar {
        let metre = &self.metres[self.metres.partition_point(|metre| metre.start <= tick) - 1];
        self.bar(metre.first_bar + metre.bars_to(tick) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Division, Track};

    #[test]
    fn a_signature_in_mid_bar_begins_a_new_bar() {
        let mut track = Track::new();
        track.add(Tick(600), Message::Meta(MetaKind::TIME_SIGNATURE, &[6, 3, 24, 8]));
        let bars = Sequence::from_tracks(Division::ppq(100), [track]).unwrap().bar_map();
        let spans: Vec<_> = (0..4).map(|i| (bars.bar(i).start.0, bars.bar(i).end.0)).collect();
        assert_eq!(spans, [(0, 400), (400, 600), (600, 900), (900, 1200)]);
        let bar = bars.bar_at(Tick(1025));
        assert_eq!((bar.index, bar.beat_at(Tick(1025))), (3, 2.5));
    }
}
