//! Banks of instruments. Every format is read into one model, that of SoundFont 2.04.

mod builder;
mod built_in;
mod choice;
mod dls;
mod error;
mod fields;
mod folders;
mod generator;
mod load;
mod modulator;
mod names;
mod preset;
mod sample;
pub(crate) mod sf2;
mod stack;
#[cfg(test)]
mod tests;
mod vorbis;

use std::fmt;
use std::sync::{Mutex, Weak};

pub(crate) use builder::BankBuilder;
pub use choice::{BankChoice, BankProblem, BankSource};
pub use error::BankError;
use error::Warnings;
pub(crate) use generator::{Generator, Generators};
pub(crate) use modulator::{Curve, Input, MAX_MODULATORS, Modulator, Source, Target};
pub use names::general_midi_name;
pub(crate) use preset::{Address, Preset, Region, RegionId, Split, Zone};
use sample::FileBuffer;
pub(crate) use sample::{LoopMode, PADDING, Sample, SampleData, Span};
pub use stack::BankStack;
pub(crate) use stack::StackedBank;

use crate::Patch;

/// A set of instruments from a SoundFont (SF2, SF3) or DLS file, or the built-in one.
///
/// It is whole in memory and never changes, so any number of synths can share it, and nothing that
/// happens to its file afterwards can disturb them.
pub struct Bank {
    name: String,
    /// Sorted by patch, with no patch twice.
    presets: Vec<Preset>,
    /// Sorted. The DLS instruments that it takes both bytes of bank select to name.
    addressed: Vec<(Address, Preset)>,
    data: SampleData,
    warnings: Vec<String>,
    /// rustysynth's own copy of this bank, for as long as an adapter uses it.
    pub(crate) rustysynth_font: Mutex<Weak<rustysynth::SoundFont>>,
}

impl Bank {
    /// Of presets with the same patch, the first stays.
    fn new(name: String, mut presets: Vec<Preset>, data: SampleData, warnings: Warnings) -> Self {
        presets.sort_by_key(|preset| preset.patch);
        presets.dedup_by_key(|preset| preset.patch);
        let warnings = warnings.into_lines();
        Self {
            name,
            presets,
            addressed: Vec::new(),
            data,
            warnings,
            rustysynth_font: Mutex::default(),
        }
    }

    /// The name that the bank gives itself, or else its file's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was wrong in the bank and passed over, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The patch and name of every instrument and drum kit, in the order of their patches.
    pub fn instruments(&self) -> impl ExactSizeIterator<Item = (Patch, &str)> {
        self.presets.iter().map(|preset| (preset.patch, preset.name.as_str()))
    }

    /// The name of the instrument at exactly this patch.
    pub fn instrument_name(&self, patch: Patch) -> Option<&str> {
        self.preset(patch).map(|preset| preset.name.as_str())
    }

    /// Every preset, sorted by patch.
    pub(crate) fn presets(&self) -> &[Preset] {
        &self.presets
    }

    /// The preset at exactly this patch.
    pub(crate) fn preset(&self, patch: Patch) -> Option<&Preset> {
        let index = self.presets.binary_search_by_key(&patch, |preset| preset.patch).ok()?;
        self.presets.get(index)
    }

    /// The preset that a DLS bank has at exactly this address, if a patch alone would not name it.
    pub(crate) fn preset_at(&self, address: Address) -> Option<&Preset> {
        let index = self.addressed.binary_search_by_key(&address, |it| it.0).ok()?;
        Some(&self.addressed[index].1)
    }

    /// The number of one of the bank's presets, by which [`Self::numbered_preset`] finds it.
    pub(crate) fn number_of(&self, preset: &Preset) -> Option<u32> {
        let addressed = || self.addressed.iter().position(|it| std::ptr::eq(&it.1, preset));
        let index = self.presets.element_offset(preset);
        Some(index.or_else(|| Some(self.presets.len() + addressed()?))? as u32)
    }

    #[inline]
    pub(crate) fn numbered_preset(&self, number: u32) -> Option<&Preset> {
        match (number as usize).checked_sub(self.presets.len()) {
            None => self.presets.get(number as usize),
            Some(index) => Some(&self.addressed.get(index)?.1),
        }
    }

    pub(crate) fn data(&self) -> &SampleData {
        &self.data
    }
}

impl fmt::Debug for Bank {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Bank").field("name", &self.name).finish_non_exhaustive()
    }
}
