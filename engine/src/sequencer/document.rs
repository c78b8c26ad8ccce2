//! The song that is loaded, with its track settings and its history.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use crate::controls::TrackSettings;
use crate::link::SongId;
use crate::playback::{Score, Tracks};
use crate::sequence::{Sequence, TempoMap, Track, TrackId};
use crate::timeline::Timeline;
use crate::timeline::slot::Registry;

const MOST_UNDO_STEPS: usize = 100;
const FEWEST_UNDO_STEPS: usize = 4;
/// Between those two, a song gets as many steps as would hold this many events.
const UNDO_EVENTS: usize = 20_000_000;

pub(super) struct Document {
    pub id: SongId,
    pub sequence: Arc<Sequence>,
    /// As of the last [`Self::score`].
    pub tempo_map: TempoMap,
    registry: Registry,
    /// Kept for removed tracks too, so that an undo brings them back as they were.
    settings: HashMap<TrackId, TrackSettings>,
    undo: VecDeque<Arc<Sequence>>,
    redo: Vec<Arc<Sequence>>,
}

impl Document {
    pub fn new(sequence: Sequence) -> Self {
        Self {
            id: SongId::unique(),
            tempo_map: TempoMap::steady(sequence.division()),
            sequence: Arc::new(sequence),
            registry: Registry::default(),
            settings: HashMap::new(),
            undo: VecDeque::new(),
            redo: Vec::new(),
        }
    }

    /// Lays the song out for the audio thread. This takes time in proportion to its events.
    pub fn score(&mut self) -> Score {
        let timeline = Timeline::new(Arc::clone(&self.sequence), &mut self.registry);
        self.tempo_map = timeline.tempo_map.clone();
        Score { song: Some(self.id), timeline, tracks: Tracks::new(self.all_settings()) }
    }

    pub fn settings(&self, track: &Track) -> TrackSettings {
        self.settings.get(&track.id).copied().unwrap_or_default()
    }

    pub fn settings_mut(&mut self, track: usize) -> Result<&mut TrackSettings, crate::Error> {
        Ok(self.settings.entry(self.sequence.track(track)?.id).or_default())
    }

    pub fn all_settings(&self) -> Vec<TrackSettings> {
        self.sequence.tracks().iter().map(|track| self.settings(track)).collect()
    }

    pub fn any_armed(&self) -> bool {
        self.settings.values().any(|settings| settings.record.is_some())
    }

    /// Makes the present song a step to come back to.
    pub fn remember(&mut self) {
        let events: usize = self.sequence.tracks().iter().map(Track::len).sum();
        let steps = (UNDO_EVENTS / events.max(1)).clamp(FEWEST_UNDO_STEPS, MOST_UNDO_STEPS);
        self.undo.push_back(Arc::clone(&self.sequence));
        self.undo.drain(..self.undo.len().saturating_sub(steps));
        self.redo.clear();
    }

    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.undo.pop_back() else { return false };
        self.redo.push(std::mem::replace(&mut self.sequence, earlier));
        true
    }

    pub fn redo(&mut self) -> bool {
        let Some(later) = self.redo.pop() else { return false };
        self.undo.push_back(std::mem::replace(&mut self.sequence, later));
        true
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }
}
