//! Several banks, played as one.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Bank, Preset};
use crate::Patch;

/// Banks that lie one over another, each with a bank offset. Where two have an instrument with the
/// same number, the upper one plays.
///
/// ```
/// use tactus_synth::{Bank, BankStack, Patch, SynthKind};
///
/// let mut stack = BankStack::default();
/// stack.push(Bank::built_in(), 0);
/// // Or `Bank::open("piano.sf2")?`. A song reaches this one with bank select 5.
/// stack.push(Bank::built_in(), 5);
/// assert!(stack.instrument_name(Patch { bank: 5, program: 0 }).is_some());
/// let synth = tactus_synth::create_stacked(SynthKind::Native, &stack, 48_000)?;
/// # Ok::<(), tactus_synth::SynthError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct BankStack {
    /// From the bottom up.
    banks: Vec<StackedBank>,
}

/// One bank of a stack.
#[derive(Clone, Debug)]
pub(crate) struct StackedBank {
    pub bank: Arc<Bank>,
    pub offset: u8,
}

impl BankStack {
    /// The most banks that a synth plays at once.
    pub const MAX_BANKS: usize = 16;

    /// Lays a bank over those that are there.
    ///
    /// `offset` is added to the bank number of each of its instruments, but not of its drum kits. An
    /// instrument that it takes past 127, where no song can select it, is left out.
    pub fn push(&mut self, bank: Arc<Bank>, offset: u8) {
        self.banks.push(StackedBank { bank, offset });
    }

    /// The patch and name of every instrument and drum kit that can be played, in the order of their
    /// patches.
    pub fn instruments(&self) -> Vec<(Patch, &str)> {
        let all = self.banks.iter().flat_map(StackedBank::presets);
        let mut names = BTreeMap::new();
        names.extend(all.map(|(patch, preset)| (patch, preset.name.as_str())));
        names.into_iter().collect()
    }

    /// The name of the instrument at exactly this patch.
    pub fn instrument_name(&self, patch: Patch) -> Option<&str> {
        self.banks.iter().rev().find_map(|it| Some(it.preset(patch)?.name.as_str()))
    }

    pub(crate) fn stacked(&self) -> &[StackedBank] {
        &self.banks
    }
}

/// Banks with their offsets, from the bottom up.
impl FromIterator<(Arc<Bank>, u8)> for BankStack {
    fn from_iter<I: IntoIterator<Item = (Arc<Bank>, u8)>>(banks: I) -> Self {
        Self {
            banks: banks.into_iter().map(|(bank, offset)| StackedBank { bank, offset }).collect(),
        }
    }
}

impl StackedBank {
    /// Every preset that can be played, with the patch that it has in the stack.
    pub fn presets(&self) -> impl Iterator<Item = (Patch, &Preset)> {
        self.bank.presets().iter().filter_map(|preset| {
            let Patch { bank, program } = preset.patch;
            let moved =
                Some(bank.saturating_add(self.offset.into())).filter(|&it| it < Patch::DRUM_BANK);
            let bank = if bank < Patch::DRUM_BANK { moved? } else { bank };
            Some((Patch { bank, program }, preset))
        })
    }

    /// The preset that has exactly this patch in the stack.
    pub fn preset(&self, patch: Patch) -> Option<&Preset> {
        let offset = if patch.bank < Patch::DRUM_BANK { self.offset.into() } else { 0 };
        self.bank.preset(Patch { bank: patch.bank.checked_sub(offset)?, ..patch })
    }
}
