//! The banks that a synth plays: its stack, and those that songs bring.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::voice::Points;
use crate::bank::StackedBank;
use crate::{Bank, BankStack};

/// The places for songs' own banks: one for the song that plays, and one for the tails of the last.
const SONG_PLACES: usize = 2;
/// Every bank has a place, by which its voices know it. The songs' come first.
pub(super) const PLACES: usize = SONG_PLACES + BankStack::MAX_BANKS;
/// The variations that XG has and GS has not.
const XG_VARIATIONS: RangeInclusive<u16> = 64..=101;

/// How a bank's numbers are to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    /// As GS numbers its sounds, like nearly all banks.
    Gs,
    Xg,
    /// As the song has them, whatever its mode: a bank that was made for the song.
    Own,
}

pub(super) struct Banks {
    /// From the bottom up.
    stack: Vec<(StackedBank, Numbering)>,
    songs: [Option<(StackedBank, Numbering)>; SONG_PLACES],
    /// The place of the song that plays.
    song: usize,
}

impl Banks {
    pub fn new(stack: &BankStack) -> Self {
        let stack = stack.stacked().iter().enumerate();
        let stack = stack.map(|(index, it)| numbered(it.clone(), index > 0)).collect();
        Self { stack, songs: [None, None], song: 0 }
    }

    /// Gives the bank that had to make room for this one, and its place.
    pub fn set_song_bank(&mut self, bank: Option<&Arc<Bank>>) -> Option<(Arc<Bank>, u8)> {
        let holds = |place: &Option<(StackedBank, _)>| {
            place.as_ref().map(|it| Arc::as_ptr(&it.0.bank)) == bank.map(Arc::as_ptr)
        };
        if let Some(place) = self.songs.iter().position(holds) {
            self.song = place;
            return None;
        }
        self.song = 1 - self.song;
        let new = bank.map(|bank| numbered(StackedBank { bank: bank.clone(), offset: 0 }, true));
        let (old, _) = std::mem::replace(&mut self.songs[self.song], new)?;
        Some((old.bank, self.song as u8))
    }

    /// The points of the bank in each place.
    #[inline]
    pub fn points(&self) -> [Points<'_>; PLACES] {
        std::array::from_fn(|place| {
            self.at(place as u8).map_or(Points::NONE, |it| it.data().into())
        })
    }

    #[inline]
    pub fn at(&self, place: u8) -> Option<&Bank> {
        let (it, _) = match usize::from(place).checked_sub(SONG_PLACES) {
            None => self.songs[usize::from(place)].as_ref(),
            Some(index) => self.stack.get(index),
        }?;
        Some(&it.bank)
    }

    /// The banks that new notes play, with their places.
    pub fn top_down(&self) -> impl Iterator<Item = (u8, &(StackedBank, Numbering))> {
        let song = self.songs[self.song].as_ref().map(|it| (self.song as u8, it));
        let stack = self.stack.iter().enumerate().rev();
        song.into_iter().chain(stack.map(|(index, it)| ((SONG_PLACES + index) as u8, it)))
    }
}

fn numbered(it: StackedBank, lies_over_another: bool) -> (StackedBank, Numbering) {
    let patches = || it.bank.presets().iter().map(|preset| preset.patch);
    let is_whole = patches().filter(|patch| patch.bank == 0).count() == 128;
    let numbering = if it.offset > 0 || lies_over_another && !is_whole {
        Numbering::Own
    } else if patches().filter(|patch| XG_VARIATIONS.contains(&patch.bank)).count() >= 8 {
        Numbering::Xg
    } else {
        Numbering::Gs
    };
    (it, numbering)
}
