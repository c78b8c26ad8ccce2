//! Sample headers.

use std::ops::Range;

use crate::bank::{PADDING, Sample, text, u16_at, u32_at};

/// The type bit of a sample that lives in a sound card's ROM.
const IN_ROM: u16 = 0x8000;

/// A record of the `shdr` table.
pub(super) struct Header {
    name: String,
    extent: Range<u32>,
    looped: Range<u32>,
    rate: u32,
    key: u8,
    correction: i8,
    kind: u16,
}

impl Header {
    pub fn read(record: &[u8; 46]) -> Self {
        Self {
            name: text(&record[..20]),
            extent: u32_at(record, 20)..u32_at(record, 24),
            looped: u32_at(record, 28)..u32_at(record, 32),
            rate: u32_at(record, 36),
            key: record[40],
            correction: record[41] as i8,
            kind: u16_at(record, 44),
        }
    }

    /// The sample, where it lies in `bytes` of plain sample data, or what is wrong with it.
    pub fn in_place(&self, bytes: usize) -> Result<Sample, String> {
        let Range { start, end } = self.extent;
        if self.kind & IN_ROM != 0 {
            return Err(format!("sample \"{}\" is in a sound card's ROM", self.name));
        }
        if start >= end || end as usize > bytes / 2 || self.rate == 0 {
            return Err(format!("sample \"{}\" lies outside the sample data", self.name));
        }
        let shift = PADDING as u32;
        let place = |point| i64::from(point) + i64::from(shift);
        Ok(Sample {
            points: start + shift..end + shift,
            looped: place(self.looped.start)..place(self.looped.end),
            rate: self.rate,
            root_key: if self.key < 128 { self.key } else { 60 },
            correction: self.correction,
        })
    }
}
