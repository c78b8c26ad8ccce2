//! Choosing the tempo and resolution whose unit of duration suits a melody best.

use std::collections::HashSet;
use std::ops::Range;

use super::{DEFAULT_RESOLUTION, TEMPO_MODIFIERS};

/// The longest duration that one tone can have, in units.
pub(super) const LONGEST: u64 = 127;
/// How many notes are enough to compare inexact grids by.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub modifier: u8,
    pub resolution: u8,
}

impl Grid {
    /// The grid for notes at these times in seconds, which are in order and do not overlap.
    /// Among equally good ones it has the tempo nearest to `bpm`.
    pub fn choose(notes: &[Range<f64>], length: f64, bpm: f64) -> Self {
        let mut grids: Vec<_> = TEMPO_MODIFIERS
            .flat_map(|modifier| (1..=127).map(move |resolution| Self { modifier, resolution }))
            .collect();
        grids.sort_by_key(|grid| {
            let is_usual = [DEFAULT_RESOLUTION, 96].contains(&grid.resolution);
            ((grid.bpm() - bpm).abs().to_bits(), !is_usual)
        });
        let mut rates = HashSet::new();
        grids.retain(|grid| rates.insert(grid.units_per_minute()));

        let longest = notes.iter().map(|note| note.end - note.start).fold(0.0, f64::max);
        let spans = distinct_spans(notes, length);
        let exact = grids.iter().find(|grid| {
            grid.nearest(longest) <= LONGEST && spans.iter().all(|&span| grid.holds(span))
        });
        let sample = || notes.iter().step_by(notes.len().div_ceil(SAMPLE).max(1));
        let best = || grids.iter().min_by_key(|grid| grid.harm(sample()));
        *exact.or_else(best).unwrap_or(&grids[0])
    }

    pub fn bpm(self) -> f64 {
        4.0 * f64::from(self.modifier)
    }

    /// The whole number of units nearest to a time in seconds.
    pub fn nearest(self, seconds: f64) -> u64 {
        self.units(seconds).round() as u64
    }

    /// How many seconds a time is from the grid.
    pub fn error(self, seconds: f64) -> f64 {
        (self.units(seconds) - self.units(seconds).round()).abs() / self.units(1.0)
    }

    fn units_per_minute(self) -> u16 {
        u16::from(self.modifier) * u16::from(self.resolution)
    }

    fn units(self, seconds: f64) -> f64 {
        seconds * f64::from(self.units_per_minute()) / 60.0
    }

    /// Whether a span is whole, but for a MIDI file's rounding of its tempo to microseconds.
    fn holds(self, seconds: f64) -> bool {
        self.error(seconds) <= 1e-6 + seconds * 5e-6
    }

    /// How many notes would vanish or be struck twice, then the sum of squared microseconds moved.
    fn harm<'a>(self, notes: impl Iterator<Item = &'a Range<f64>>) -> (usize, u64) {
        let (mut broken, mut moved) = (0, 0.0);
        for note in notes {
            let units = self.nearest(note.end) - self.nearest(note.start);
            broken += usize::from(!(1..=LONGEST).contains(&units));
            // The ear minds a late start far more than a late end.
            moved += self.error(note.start).powi(2) + (self.error(note.end) / 4.0).powi(2);
        }
        (broken, (moved * 1e12) as u64)
    }
}

/// Each length of a note or a rest once, in seconds.
fn distinct_spans(notes: &[Range<f64>], length: f64) -> Vec<f64> {
    let edges = notes.iter().flat_map(|note| [note.start, note.end]).chain([length]);
    let spans = edges.scan(0.0, |last, edge| Some(edge - std::mem::replace(last, edge)));
    let mut spans: Vec<f64> = spans.collect();
    spans.sort_by(f64::total_cmp);
    spans.dedup_by(|a, b| *a - *b < 1e-7);
    spans
}
