//! What a sequencer's calls read and set. Its lock is never held for long.

use super::document::Document;
use super::remote::Remote;
use crate::controls::TrackSettings;
use crate::error::Error;
use crate::link::Command;
use crate::playback::Score;
use crate::timeline::Timeline;
use crate::units::{Position, Tick};

pub(super) struct State {
    pub remote: Remote,
    pub document: Option<Document>,
    pub revision: u64,
}

impl State {
    pub fn new(remote: Remote) -> Self {
        Self { remote, document: None, revision: 0 }
    }

    pub fn document(&self) -> Result<&Document, Error> {
        self.document.as_ref().ok_or(Error::NoSequence)
    }

    pub fn length(&self) -> Tick {
        self.document.as_ref().map_or(Tick::ZERO, |document| document.sequence.length())
    }

    /// Replaces the song, and goes to its start with the loop around all of it.
    pub fn load(&mut self, timeline: Option<Timeline>) {
        self.document = timeline.as_ref().map(Document::new);
        let score = timeline.zip(self.document.as_mut());
        let score = score.map_or_else(Score::none, |(timeline, document)| document.adopt(timeline));
        let map = score.timeline.tempo_map.clone();
        self.remote.send_score(score);
        self.remote
            .configure(|controls| (controls.loop_start, controls.loop_end) = (Tick::ZERO, None));
        self.remote.seek(Position::default(), &map, false);
        self.revision += 1;
    }

    /// Makes an edited song the current one, after `history` has filed the old. With no song so far,
    /// the old one counts as empty, and the loop stays as it was set.
    pub fn replace(&mut self, timeline: Timeline, history: impl FnOnce(&mut Document)) {
        let document = self.document.get_or_insert_with(|| Document::new(&Score::none().timeline));
        history(document);
        self.remote.send_score(document.adopt(timeline));
        self.revision += 1;
    }

    pub fn change_track(
        &mut self,
        track: usize,
        change: impl FnOnce(&mut TrackSettings),
    ) -> Result<(), Error> {
        let settings = self.document.as_mut().ok_or(Error::NoSequence)?.settings_mut(track)?;
        change(settings);
        self.remote.send(Command::Track(track, *settings));
        Ok(())
    }
}
