//! Finds the nearest sound that the banks have to the one a song asks for.

use super::banks::{Banks, Numbering};
use crate::Patch;
use crate::bank::{Address, Preset, StackedBank};
use crate::midi::{Request, Standard, xg_kits};

/// GS's variations come in groups of eight up to here. The numbers above are other sets of sounds.
const GS_VARIATIONS: u16 = 64;
/// The bank in which a SoundFont may keep copies of its drum kits, for GM2 songs.
const GM2_KITS: u16 = 120;
/// The key at which a sound effect has its own pitch.
const MIDDLE_C: u8 = 60;

/// What a note plays.
#[derive(Clone, Copy)]
pub(super) struct Sound<'a> {
    /// The place of the bank that holds it.
    pub bank: u8,
    pub preset: &'a Preset,
    pub key: u8,
    /// Whether the preset is played as a drum kit.
    pub is_drum: bool,
}

impl Sound<'_> {
    fn is_heard(&self, velocity: u8) -> bool {
        self.preset.regions(self.key, velocity).next().is_some()
    }
}

impl Banks {
    /// What a key of the instrument that a song has selected plays.
    pub fn requested(&self, request: Request, key: u8, velocity: u8) -> Option<Sound<'_>> {
        let literal =
            self.first(request.is_kit, key, |it, numbering| literal(it, numbering, request));
        if let (None, Some(effect)) = (literal, request.effect_on(key)) {
            return self.nearest(effect, MIDDLE_C);
        }
        let patch = request.patch();
        // The first of a group of eight is near only in GS's own order.
        let is_translated = !request.is_kit && patch.bank != request.variation().into();
        let sound = literal.or_else(|| self.exact(patch, key)).or_else(|| {
            self.nearest(if is_translated { Patch { bank: 0, ..patch } } else { patch }, key)
        })?;
        Some(if request.is_xg_kit() { self.xg_drum(sound, patch.program, velocity) } else { sound })
    }

    /// What a key of this instrument plays, or of the nearest that there is.
    pub fn nearest(&self, patch: Patch, key: u8) -> Option<Sound<'_>> {
        stand_ins(patch).into_iter().find_map(|patch| self.exact(patch, key)).or_else(|| {
            let all =
                self.top_down().flat_map(|(bank, it)| it.0.presets().map(move |it| (bank, it)));
            let usable = all.filter(|(_, (found, _))| is_kit(*found) || !is_kit(patch));
            let (bank, (_, preset)) =
                usable.min_by_key(|(_, (found, _))| distance(patch, *found))?;
            Some(Sound { bank, preset, key, is_drum: is_kit(patch) })
        })
    }

    fn exact(&self, patch: Patch, key: u8) -> Option<Sound<'_>> {
        self.first(is_kit(patch), key, |it, _| it.preset(patch))
    }

    fn first(
        &self,
        is_drum: bool,
        key: u8,
        find: impl Fn(&StackedBank, Numbering) -> Option<&Preset>,
    ) -> Option<Sound<'_>> {
        self.top_down().find_map(|(bank, (it, numbering))| {
            Some(Sound { bank, preset: find(it, *numbering)?, key, is_drum })
        })
    }

    /// The drum that stands for a key of an XG kit, which has the GS program `kit`.
    fn xg_drum<'a>(&'a self, sound: Sound<'a>, kit: u8, velocity: u8) -> Sound<'a> {
        let has = |key| Sound { key, ..sound }.is_heard(velocity);
        // XG's kits run from key 13 to 84, and GS's from 25 or 27 to 87.
        if has(13) && has(24) && !has(12) {
            return sound;
        }
        let mut sounds = xg_kits::stand_ins(kit, sound.key).filter_map(|drum| match drum.kit {
            Some(program) => self.exact(Patch { bank: Patch::DRUM_BANK, program }, drum.key),
            None => Some(Sound { key: drum.key, ..sound }),
        });
        sounds.find(|it| it.is_heard(velocity)).unwrap_or(sound)
    }
}

/// The preset that has the very numbers which the song sent, in a bank where those may be trusted.
fn literal(it: &StackedBank, numbering: Numbering, request: Request) -> Option<&Preset> {
    let Request { standard, high, low, program, is_kit } = request;
    if standard == Standard::Gm && numbering != Numbering::Own {
        return None;
    }
    let addressed = || {
        let high = if is_kit { high } else { high.checked_sub(it.offset)? };
        it.bank.preset_at(Address { is_kit, high, low, program })
    };
    let is_trusted =
        numbering == Numbering::Own || (numbering, standard) == (Numbering::Xg, Standard::Xg);
    let at = |bank: u16| it.preset(Patch { bank, program }).filter(|_| is_trusted && bank > 0);
    addressed().or_else(|| match (is_kit, standard) {
        (false, _) => at(request.variation().into()),
        (true, Standard::Xg) => {
            at(high.into()).or_else(|| at(Patch::DRUM_BANK).filter(|_| request.is_xg_kit()))
        }
        (true, _) => None,
    })
}

fn is_kit(patch: Patch) -> bool {
    patch.bank == Patch::DRUM_BANK
}

/// The patch, the first of its group of eight variations or kits, and the General MIDI sound.
fn stand_ins(patch: Patch) -> [Patch; 3] {
    if is_kit(patch) {
        [patch.program, patch.program & !7, 0].map(|program| Patch { program, ..patch })
    } else {
        let group = if patch.bank < GS_VARIATIONS { patch.bank & !7 } else { 0 };
        [patch.bank, group, 0].map(|bank| Patch { bank, ..patch })
    }
}

/// Ranks what is left: melodic before kits, then the same family of eight, then by number.
fn distance(wanted: Patch, found: Patch) -> (bool, bool, u8, u16) {
    let other_family = wanted.program / 8 != found.program / 8;
    let holds_drums = is_kit(found) || found.bank == GM2_KITS;
    (holds_drums, other_family, wanted.program.abs_diff(found.program), found.bank)
}
