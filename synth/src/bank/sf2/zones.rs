//! Zones: the bag, generator and modulator tables, which presets and instruments lay out alike.

use std::ops::Range;

use super::{modulators, records};
use crate::bank::{BankError, Generator, Zone, u16_at};
use crate::riff::Chunk;

const INSTRUMENT: u16 = 41;
const KEY_RANGE: u16 = 43;
const VELOCITY_RANGE: u16 = 44;
const SAMPLE: u16 = 53;

/// The tables of the preset level or of the instrument level.
pub(super) struct Level<'a> {
    bags: &'a [[u8; 4]],
    generators: &'a [[u8; 4]],
    modulators: &'a [[u8; 10]],
    /// The generator that ends a zone and gives the index of what it plays.
    terminal: u16,
}

impl<'a> Level<'a> {
    pub fn presets(pdta: &Chunk<'a>) -> Result<Self, BankError> {
        Self::read(pdta, [b"pbag", b"pgen", b"pmod"], INSTRUMENT)
    }

    pub fn instruments(pdta: &Chunk<'a>) -> Result<Self, BankError> {
        Self::read(pdta, [b"ibag", b"igen", b"imod"], SAMPLE)
    }

    fn read(pdta: &Chunk<'a>, ids: [&[u8; 4]; 3], terminal: u16) -> Result<Self, BankError> {
        let (bags, generators) = (records(pdta, ids[0])?, records(pdta, ids[1])?);
        let modulators = records(pdta, ids[2]).unwrap_or_default();
        Ok(Self { bags, generators, modulators, terminal })
    }

    /// The zones in these bags, each with the index of its instrument or sample.
    pub fn zones(&self, bags: Range<u16>, defaults: &Zone) -> Vec<(Zone, usize)> {
        let mut global = defaults.clone();
        let mut zones = Vec::new();
        let bags = self.bags.get(bags.start.into()..=bags.end.into()).unwrap_or_default();
        for (position, [bag, next]) in bags.array_windows().enumerate() {
            let run = |field| usize::from(u16_at(bag, field))..usize::from(u16_at(next, field));
            let generators = self.generators.get(run(0)).unwrap_or_default();
            let modulators = modulators::read(self.modulators.get(run(2)).unwrap_or_default());
            match self.zone(global.clone().modulate(&modulators), generators) {
                (zone, Some(index)) => zones.push((zone, index)),
                (zone, None) if position == 0 => global = zone,
                (_, None) => {}
            }
        }
        zones
    }

    fn zone(&self, mut zone: Zone, generators: &[[u8; 4]]) -> (Zone, Option<usize>) {
        for record in generators {
            let (number, amount) = (u16_at(record, 0), u16_at(record, 2));
            zone = match (number, Generator::from_number(number)) {
                _ if number == self.terminal => return (zone, Some(amount.into())),
                (KEY_RANGE, _) => zone.keys(record[2]..=record[3]),
                (VELOCITY_RANGE, _) => zone.velocities(record[2]..=record[3]),
                (_, Some(generator))
                    if self.terminal == SAMPLE || generator.is_allowed_in_presets() =>
                {
                    zone.set(generator, amount as i16)
                }
                _ => zone,
            };
        }
        (zone, None)
    }
}
