//! Finds the nearest sound that the banks have to the one a song asks for.

use std::sync::Arc;

use crate::Patch;
use crate::bank::{Bank, Preset};

/// A bank, and the one that lies over it.
pub(super) struct Banks {
    pub base: Arc<Bank>,
    pub overlay: Option<Arc<Bank>>,
}

impl Banks {
    /// Indexed as [`Banks::nearest`] counts.
    pub fn both(&self) -> [&Bank; 2] {
        [&self.base, self.overlay.as_ref().unwrap_or(&self.base)]
    }

    /// The preset to play, and which of [`Banks::both`] holds it.
    pub fn nearest(&self, patch: Patch) -> Option<(u8, &Preset)> {
        let [base, overlay] = self.both();
        let banks = [(1, overlay), (0, base)];
        let exact =
            |patch| banks.iter().find_map(|&(index, bank)| Some((index, bank.preset(patch)?)));
        stand_ins(patch).into_iter().find_map(exact).or_else(|| {
            let all = banks
                .into_iter()
                .flat_map(|(index, bank)| bank.presets().iter().map(move |preset| (index, preset)));
            let usable = all.filter(|(_, preset)| is_kit(preset.patch) || !is_kit(patch));
            usable.min_by_key(|(_, preset)| distance(patch, preset.patch))
        })
    }
}

fn is_kit(patch: Patch) -> bool {
    patch.bank == Patch::DRUM_BANK
}

/// The patch, the first of its group of eight variations or kits, and the General MIDI sound.
fn stand_ins(patch: Patch) -> [Patch; 3] {
    if is_kit(patch) {
        [patch.program, patch.program & !7, 0].map(|program| Patch { program, ..patch })
    } else {
        [patch.bank, patch.bank & !7, 0].map(|bank| Patch { bank, ..patch })
    }
}

/// Ranks what is left: melodic before kits, then the same family of eight, then by number.
fn distance(wanted: Patch, found: Patch) -> (bool, bool, u8, u16) {
    let other_family = wanted.program / 8 != found.program / 8;
    (is_kit(found), other_family, wanted.program.abs_diff(found.program), found.bank)
}
