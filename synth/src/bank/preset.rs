//! Presets, their zones, and the regions that a note sounds.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::modulator::{self, Modulator};
use super::{Generator, Generators, Sample};
use crate::Patch;

/// What a decibel of the attenuation generator is worth. The specification says 1, but the
/// hardware that banks were made for did this, and so they assume it.
pub(super) const ATTENUATION_FACTOR: f32 = 0.4;

/// The most regions that a preset may have. A note-on looks through them on the audio thread.
pub(super) const MAX_REGIONS: usize = 1 << 16;

/// The most voices that one note starts.
const MAX_REGIONS_PER_NOTE: usize = 128;

/// Where a DLS bank keeps an instrument: under both bytes of bank select, where a patch has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Address {
    pub is_kit: bool,
    pub high: u8,
    pub low: u8,
    pub program: u8,
}

/// What a program change selects.
#[derive(Clone, Debug)]
pub(crate) struct Preset {
    pub patch: Patch,
    pub name: String,
    pub layers: Vec<Layer>,
}

/// A preset zone: an instrument, and what the preset adds to it.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub zone: Zone,
    pub splits: Arc<[Split]>,
}

/// An instrument zone: a sample, and how to play it.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub zone: Zone,
    pub sample: Sample,
}

/// The settings of a layer or a split, with the global zone and the defaults folded in.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    pub keys: RangeInclusive<u8>,
    pub velocities: RangeInclusive<u8>,
    pub generators: Generators<i16>,
    /// Shared between the zones that inherit it unchanged.
    pub(super) modulators: Arc<[Modulator]>,
}

impl Zone {
    /// An instrument zone that sets nothing.
    pub fn instrument() -> Self {
        let modulators = Arc::new(Modulator::DEFAULTS);
        Self { generators: Generators::defaults(), modulators, ..Self::preset() }
    }

    /// A preset zone that adds nothing.
    pub fn preset() -> Self {
        let (keys, velocities) = (0..=127, 0..=127);
        Self { keys, velocities, generators: Generators::ZERO, modulators: Arc::new([]) }
    }

    /// Answers only to these keys.
    pub fn keys(self, keys: RangeInclusive<u8>) -> Self {
        Self { keys, ..self }
    }

    /// Answers only to these velocities.
    pub fn velocities(self, velocities: RangeInclusive<u8>) -> Self {
        Self { velocities, ..self }
    }

    /// Sets a generator.
    pub fn set(mut self, generator: Generator, amount: i16) -> Self {
        self.generators[generator] = amount;
        self
    }

    /// Adds modulators, each in the place of any with the same sources and target.
    pub fn modulate(mut self, own: &[Modulator]) -> Self {
        if !own.is_empty() {
            self.modulators = modulator::merge(&self.modulators, own).into();
        }
        self
    }

    fn answers(&self, key: u8, velocity: u8) -> bool {
        self.keys.contains(&key) && self.velocities.contains(&velocity)
    }
}

impl Preset {
    /// A preset that plays one instrument and adds nothing to it.
    pub(super) fn plain(patch: Patch, name: String, splits: Arc<[Split]>) -> Self {
        Self { patch, name, layers: vec![Layer { zone: Zone::preset(), splits }] }
    }

    /// The regions that this note sounds, a voice for each. Does not allocate.
    pub fn regions(&self, key: u8, velocity: u8) -> impl Iterator<Item = Region<'_>> {
        let answers = move |zone: &Zone| zone.answers(key, velocity);
        let layers = (0..).zip(&self.layers).filter(move |(_, layer)| answers(&layer.zone));
        let regions = layers.flat_map(move |(outer, layer)| {
            let splits = (0..).zip(&*layer.splits).filter(move |(_, split)| answers(&split.zone));
            splits.map(move |(inner, split)| Region {
                layer: &layer.zone,
                split,
                id: [outer, inner],
            })
        });
        regions.take(MAX_REGIONS_PER_NOTE)
    }

    /// The region that has this [`Region::id`].
    #[inline]
    pub fn region(&self, id: RegionId) -> Option<Region<'_>> {
        let layer = self.layers.get(id[0] as usize)?;
        Some(Region { layer: &layer.zone, split: layer.splits.get(id[1] as usize)?, id })
    }
}

/// The indexes of a preset's layer, and of that layer's split.
pub(crate) type RegionId = [u32; 2];

/// An instrument zone as one preset zone plays it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region<'a> {
    layer: &'a Zone,
    split: &'a Split,
    /// By which a voice, which borrows nothing from its bank, finds the region again.
    pub id: RegionId,
}

impl<'a> Region<'a> {
    pub fn sample(&self) -> &'a Sample {
        &self.split.sample
    }

    /// The instrument's generators plus the preset's, before modulation and not yet clamped.
    /// Attenuation is in true centibels: the 0.4 factor has been applied.
    #[inline]
    pub fn generators(&self) -> Generators<f32> {
        let (own, added) = (&self.split.zone.generators.0, &self.layer.generators.0);
        let mut sum = Generators(std::array::from_fn(|i| f32::from(own[i]) + f32::from(added[i])));
        sum[Generator::Attenuation] *= ATTENUATION_FACTOR;
        sum
    }

    /// The instrument's modulators, defaults included, and the preset's. Their outputs all add up.
    /// Each list holds at most [`modulator::MAX_MODULATORS`], and links stay within their list.
    pub fn modulators(&self) -> [&'a [Modulator]; 2] {
        [&self.split.zone.modulators, &self.layer.modulators]
    }
}
