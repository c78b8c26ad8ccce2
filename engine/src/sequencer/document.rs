//! A song of the playlist, with its track settings and its history.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use tactus_synth::Bank;

use crate::controls::{RecordChannel, TrackSettings};
use crate::error::Error;
use crate::playlist::SongSettings;
use crate::score::{KeptSettings, Score, SongId, Switches, TrackRouting, TrackSwitch, Tracks};
use crate::sequence::{SectionStarts, Sequence, TempoMap, Track, TrackId};
use crate::timeline::Timeline;

const MOST_UNDO_STEPS: usize = 100;
const FEWEST_UNDO_STEPS: usize = 4;
/// Between those two, a song gets as many steps as would hold this many events.
const UNDO_EVENTS: usize = 20_000_000;

pub(super) struct Document {
    pub id: SongId,
    pub sequence: Arc<Sequence>,
    pub tempo_map: TempoMap,
    pub sections: SectionStarts,
    pub kept: Arc<KeptSettings>,
    pub bank: Option<Arc<Bank>>,
    /// Which of the mailboxes its scores go through.
    pub mailbox: usize,
    /// The song before the last take that erased something.
    pub before_take: Option<Arc<Sequence>>,
    /// Every track has an entry. They are kept for removed tracks too, so that an undo brings them
    /// back as they were.
    settings: HashMap<TrackId, (Arc<Switches>, TrackRouting)>,
    undo: VecDeque<Arc<Sequence>>,
    redo: Vec<Arc<Sequence>>,
}

impl Document {
    pub fn new(timeline: &Timeline, bank: Option<Arc<Bank>>) -> Self {
        Self {
            id: SongId::unique(),
            sequence: Arc::clone(&timeline.sequence),
            tempo_map: timeline.tempo_map.clone(),
            sections: timeline.sections.clone(),
            kept: Arc::new(KeptSettings::new(SongSettings::default())),
            bank,
            mailbox: 0,
            before_take: None,
            settings: HashMap::new(),
            undo: VecDeque::new(),
            redo: Vec::new(),
        }
    }

    /// Gives a new document what was saved with its song.
    pub fn restore(
        &mut self,
        before_take: Option<Arc<Sequence>>,
        settings: SongSettings,
        tracks: &[TrackSettings],
    ) -> Result<(), Error> {
        for (track, &TrackSettings { mute, solo, strip, record }) in
            self.sequence.tracks().iter().zip(tracks)
        {
            record.map(RecordChannel::checked).transpose()?;
            let switches = Switches::default();
            switches.set(TrackSwitch::Mute, mute);
            switches.set(TrackSwitch::Solo, solo);
            self.settings.insert(track.id, (Arc::new(switches), TrackRouting { strip, record }));
        }
        self.kept.set(settings);
        self.undo.extend(before_take.clone());
        self.before_take = before_take;
        Ok(())
    }

    /// Makes a timeline's song the current one, and readies it for the audio thread.
    pub fn adopt(&mut self, timeline: Timeline) -> Score {
        (self.sequence, self.tempo_map) =
            (Arc::clone(&timeline.sequence), timeline.tempo_map.clone());
        self.sections = timeline.sections.clone();
        let settings = |track: &Track| self.settings.entry(track.id).or_default().clone();
        let tracks = Tracks::new(self.sequence.tracks().iter().map(settings));
        let (settings, bank) = (Arc::clone(&self.kept), self.bank.clone());
        Score { song: Some(self.id), timeline, tracks, settings, bank }
    }

    pub fn settings(&self, track: &Track) -> TrackSettings {
        let (switches, TrackRouting { strip, record }) = &self.settings[&track.id];
        let [mute, solo] =
            [TrackSwitch::Mute, TrackSwitch::Solo].map(|switch| switches.get(switch));
        TrackSettings { mute, solo, strip: *strip, record: *record }
    }

    pub fn switches(&self, track: usize) -> Result<&Switches, Error> {
        Ok(&self.settings[&self.sequence.track(track)?.id].0)
    }

    pub fn routing_mut(&mut self, track: usize) -> Result<&mut TrackRouting, Error> {
        Ok(&mut self.settings.entry(self.sequence.track(track)?.id).or_default().1)
    }

    pub fn all_settings(&self) -> Vec<TrackSettings> {
        self.sequence.tracks().iter().map(|track| self.settings(track)).collect()
    }

    pub fn any_armed(&self) -> bool {
        self.settings.values().any(|(_, routing)| routing.record.is_some())
    }

    /// Makes the present song a step to come back to.
    pub fn remember(&mut self) {
        let events = self.sequence.event_count();
        let steps = (UNDO_EVENTS / events.max(1)).clamp(FEWEST_UNDO_STEPS, MOST_UNDO_STEPS);
        self.undo.push_back(Arc::clone(&self.sequence));
        self.undo.drain(..self.undo.len().saturating_sub(steps));
        self.redo.clear();
    }

    /// The song that an undo leads to.
    pub fn earlier(&self) -> Option<&Arc<Sequence>> {
        self.undo.back()
    }

    /// The song that a redo leads to.
    pub fn later(&self) -> Option<&Arc<Sequence>> {
        self.redo.last()
    }

    /// Files the present song, for [`Self::earlier`] to take its place.
    pub fn step_back(&mut self) {
        self.undo.pop_back();
        self.redo.push(Arc::clone(&self.sequence));
    }

    /// Files the present song, for [`Self::later`] to take its place.
    pub fn step_on(&mut self) {
        self.redo.pop();
        self.undo.push_back(Arc::clone(&self.sequence));
    }
}
