//! Assembles a bank from points in memory.

use super::preset::{Layer, Split};
use super::{Bank, PADDING, Preset, Sample, SampleData, Warnings, Zone};
use crate::Patch;
use std::ops::Range;

/// A bank in the making.
pub(crate) struct BankBuilder {
    points: Vec<i16>,
    presets: Vec<Preset>,
}

impl BankBuilder {
    pub fn new() -> Self {
        Self { points: vec![0; PADDING], presets: Vec::new() }
    }

    /// Adds a recording of at least one point. `looped` counts from its first.
    pub fn sample(&mut self, points: &[i16], looped: Range<u32>, rate: u32, key: u8) -> Sample {
        let start = self.points.len() as u32;
        self.points.extend_from_slice(points);
        let end = self.points.len() as u32;
        self.points.extend([0; PADDING]);
        let place = |point| i64::from(start) + i64::from(point);
        let looped = place(looped.start)..place(looped.end);
        Sample { points: start..end, looped, rate, root_key: key, correction: 0 }
    }

    /// Adds a preset that plays these instrument zones.
    pub fn preset(
        &mut self,
        patch: Patch,
        name: &str,
        zones: impl IntoIterator<Item = (Zone, Sample)>,
    ) {
        let splits = zones.into_iter().map(|(zone, sample)| Split { zone, sample }).collect();
        let layers = vec![Layer { zone: Zone::preset(), splits }];
        self.presets.push(Preset { patch, name: name.to_owned(), layers });
    }

    pub fn finish(self, name: &str) -> Bank {
        let data = SampleData::from_padded(self.points);
        Bank::new(name.to_owned(), self.presets, data, Warnings::default())
    }
}
