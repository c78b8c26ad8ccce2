//! A playlist's songs and settings, as plain data.

mod landings;

use std::sync::Arc;

pub use landings::{Landing, Landings};
use tactus_synth::Bank;

use crate::controls::{Controls, LoopCount, TrackSettings};
use crate::sequence::Sequence;
use crate::units::{Rate, Tick};

/// A song with all that a playlist keeps for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlaylistEntry {
    /// The song.
    pub sequence: Arc<Sequence>,
    /// The song before the last take that erased something. An undo leads back to it.
    pub before_take: Option<Arc<Sequence>>,
    /// Its key, rate and loop.
    pub settings: SongSettings,
    /// The settings of its tracks. Tracks beyond the last of these have the defaults.
    pub tracks: Vec<TrackSettings>,
    /// Its own bank, as an `.rmi` file has one. The native synth lays it over its other banks from
    /// the frame on which the song begins.
    pub bank: Option<Arc<Bank>>,
}

/// Banks are equal if they are the same one.
impl PartialEq for PlaylistEntry {
    fn eq(&self, other: &Self) -> bool {
        let Self { sequence, before_take, settings, tracks, bank } = self;
        (sequence, before_take, settings, tracks)
            == (&other.sequence, &other.before_take, &other.settings, &other.tracks)
            && bank.as_ref().map(Arc::as_ptr) == other.bank.as_ref().map(Arc::as_ptr)
    }
}

impl PlaylistEntry {
    /// A song with the default settings.
    pub fn new(sequence: impl Into<Arc<Sequence>>) -> Self {
        let (sequence, settings) = (sequence.into(), SongSettings::default());
        Self { sequence, before_take: None, settings, tracks: Vec::new(), bank: None }
    }
}

/// The [`Controls`] that each song keeps for itself. They are set when it takes another's place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SongSettings {
    /// As [`Controls::transpose`].
    pub transpose: i8,
    /// It becomes both [`Controls::rate`] and [`Controls::host_rate`].
    pub rate: Rate,
    /// As [`Controls::loop_start`].
    pub loop_start: Tick,
    /// As [`Controls::loop_end`].
    pub loop_end: Option<Tick>,
    /// As [`Controls::loop_count`].
    pub loop_count: LoopCount,
}

impl SongSettings {
    /// The settings that some controls have, with their [`rate`](Controls::rate).
    pub fn of(controls: &Controls) -> Self {
        let Controls { transpose, rate, loop_start, loop_end, loop_count, .. } = *controls;
        Self { transpose, rate, loop_start, loop_end, loop_count }
    }

    pub(crate) fn laid_over(self, controls: Controls) -> Controls {
        let Self { transpose, rate, loop_start, loop_end, loop_count } = self;
        Controls { transpose, rate, host_rate: rate, loop_start, loop_end, loop_count, ..controls }
    }
}

impl Default for SongSettings {
    fn default() -> Self {
        Self::of(&Controls::default())
    }
}

/// A song that has begun, for a plugin to mirror in its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SongStart {
    /// Its place in the playlist, from 0.
    pub index: usize,
    /// The settings that it began with.
    pub settings: SongSettings,
    /// A bit for each of its first 32 tracks that is muted. The lowest is the first track's.
    pub mutes: u32,
    /// Likewise for those that are solo.
    pub solos: u32,
}

/// A change to the order of a playlist.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reorder {
    Insert(usize),
    Remove(usize),
    Move { from: usize, to: usize },
}

impl Reorder {
    /// Where the song at an index is afterwards, unless it is the one removed.
    pub fn follow(self, index: usize) -> Option<usize> {
        match self {
            Self::Insert(at) => Some(index + usize::from(at <= index)),
            Self::Remove(at) => (at != index).then(|| index - usize::from(at < index)),
            Self::Move { from, to } => match Self::Remove(from).follow(index) {
                Some(between) => Self::Insert(to).follow(between),
                None => Some(to),
            },
        }
    }
}

/// The song that takes the place of one that is removed from a list of `count`, by its index before
/// the removal: the next, or else the one before.
pub(crate) fn heir(removed: usize, count: usize) -> Option<usize> {
    if removed + 1 < count { Some(removed + 1) } else { removed.checked_sub(1) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_follows_its_song_through_every_move() {
        for (from, to) in (0..4).flat_map(|from| (0..4).map(move |to| (from, to))) {
            let mut songs = vec![0, 1, 2, 3];
            let song = songs.remove(from);
            songs.insert(to, song);
            for (index, song) in songs.into_iter().enumerate() {
                assert_eq!(Reorder::Move { from, to }.follow(song), Some(index));
            }
        }
    }
}
