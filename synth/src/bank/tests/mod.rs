//! The readers are tested on files built here, byte by byte, from the specifications.

mod built_in;
mod choice;
mod dls;
mod files;
mod loading;
mod modulators;
mod sf2;
mod sf3;

use std::sync::Arc;

use super::{Bank, Generator, Generators, Region, Span};
use crate::Patch;

impl files::Bag {
    fn set(self, generator: Generator, amount: i16) -> Self {
        self.raw(generator as u16, amount as u16)
    }
}

impl files::Font {
    fn load(&self) -> Arc<Bank> {
        Bank::from_bytes(&self.bytes(), 0).unwrap()
    }
}

/// The regions that a note sounds in bank 0, program 0.
fn regions(bank: &Bank, key: u8, velocity: u8) -> Vec<Region<'_>> {
    bank.preset(Patch::default()).unwrap().regions(key, velocity).collect()
}

/// The generators of the one region that middle C sounds.
fn generators(bank: &Bank) -> Generators<f32> {
    let [region] = regions(bank, 60, 100)[..] else { panic!("middle C should sound one region") };
    region.generators()
}

fn span(region: Region) -> Span {
    region.sample().span(&region.generators()).unwrap()
}

/// The points that a region plays.
fn points<'a>(bank: &'a Bank, region: Region) -> &'a [i16] {
    let Span { start, end, .. } = span(region);
    &bank.data().points()[start as usize..end as usize]
}
