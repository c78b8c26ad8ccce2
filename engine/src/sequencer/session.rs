//! What a sequencer's calls read and set. Its lock is never held for long.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard};

use tactus_synth::Bank;

use super::document::Document;
use super::forecast::Opening;
use super::remote::Remote;
use crate::clock::RatePath;
use crate::controls::ControlsChange;
use crate::error::{Error, MAX_EVENTS, MAX_SONGS};
use crate::handoff::Command;
use crate::playlist::{Landings, Reorder, heir};
use crate::score::{Score, SongId, TrackRouting, TrackSwitch};
use crate::sequence::{Sequence, TempoMap};
use crate::timeline::Timeline;
use crate::transport::Trigger;
use crate::units::{Position, Tick};

pub(super) struct Session {
    pub remote: Remote,
    pub revision: u64,
    /// The playlist. The player's is the same once it has obeyed the commands.
    documents: Vec<Document>,
    /// The index and id of the current song, as of the moment when the lock was taken.
    current: (usize, Option<SongId>),
    /// In all songs together.
    events: usize,
    /// The mailboxes that removed songs have left.
    free_mailboxes: Vec<usize>,
}

impl Session {
    pub fn new(remote: Remote) -> Self {
        let (documents, free_mailboxes) = (Vec::new(), Vec::new());
        Self { remote, revision: 0, documents, current: (0, None), events: 0, free_mailboxes }
    }

    /// Takes the lock, and finds out which song is current: the player may have gone to another.
    pub fn lock(session: &Mutex<Self>) -> MutexGuard<'_, Self> {
        let mut session = super::lock(session);
        let index = session.remote.status().song;
        let id = session.documents.get(index).map(|document| document.id);
        let (_, earlier) = mem::replace(&mut session.current, (index, id));
        session.revision += u64::from(earlier != id);
        session
    }

    pub fn documents(&self) -> &[Document] {
        &self.documents
    }

    /// The current song.
    pub fn document(&self) -> Result<&Document, Error> {
        self.documents.get(self.current.0).ok_or(Error::NoSequence)
    }

    pub fn document_of(&self, id: SongId) -> Result<&Document, Error> {
        Ok(&self.documents[self.index_of(id)?])
    }

    pub fn length(&self) -> Tick {
        self.document().map_or(Tick::ZERO, |document| document.sequence.length())
    }

    /// Replaces the current song, and goes to its start with the loop around all of it. Gives the
    /// new song's id.
    pub fn load(&mut self, timeline: Timeline, bank: Option<Arc<Bank>>) -> SongId {
        let mut document = Document::new(&timeline, bank);
        let (id, score, index) = (document.id, document.adopt(timeline), self.current.0);
        self.forget_timing();
        if let Some(old) = self.documents.get_mut(index) {
            // A request to record that waits for the first song is kept.
            self.remote.call(Trigger::NewSong);
            self.events =
                self.events - old.sequence.event_count() + document.sequence.event_count();
            document.mailbox = old.mailbox;
            *old = document;
            self.remote.send_score(index, old.mailbox, score, false);
        } else {
            self.add(0, document, score);
        }
        self.clear_loop_points();
        id
    }

    /// Makes an edited song take the place of the one with an id, after `history` has filed that.
    /// With no song so far, the old one counts as empty, and the loop stays as it was set.
    pub fn replace(
        &mut self,
        id: Option<SongId>,
        timeline: Timeline,
        history: impl FnOnce(&mut Document),
    ) -> SongId {
        self.revision += 1;
        let Some(index) = id.and_then(|id| self.index_of(id).ok()) else {
            let mut document = Document::new(&Score::none().timeline, None);
            history(&mut document);
            let (id, score) = (document.id, document.adopt(timeline));
            self.add(0, document, score);
            return id;
        };
        let document = &mut self.documents[index];
        history(document);
        if document.sequence.division() != timeline.sequence.division() {
            self.remote.send_rate_path(RatePath::default());
        } else if let Some(from) = document.tempo_map.parts_from(&timeline.tempo_map) {
            self.remote.send(Command::Retimed(from));
        }
        self.events =
            self.events - document.sequence.event_count() + timeline.sequence.event_count();
        let score = document.adopt(timeline);
        self.remote.send_score(index, document.mailbox, score, true);
        document.id
    }

    pub fn check_room(&self, sequence: &Sequence) -> Result<(), Error> {
        if self.documents.len() == MAX_SONGS {
            Err(Error::TooManySongs)
        } else if self.events + sequence.event_count() > MAX_EVENTS {
            Err(Error::TooManyEvents)
        } else {
            Ok(())
        }
    }

    pub fn insert(&mut self, index: usize, document: Document, score: Score) -> Result<(), Error> {
        self.check_room(&document.sequence)?;
        self.add(index.min(self.documents.len()), document, score);
        if self.documents.len() == 1 {
            self.remote.begin_song(self.opening(0));
        }
        Ok(())
    }

    /// Gives back the song, to be dropped with no lock held.
    pub fn remove(&mut self, id: SongId) -> Result<Document, Error> {
        let index = self.index_of(id)?;
        let heir = heir(index, self.documents.len()).map(|heir| self.opening(heir));
        if heir.is_none() {
            self.remote.call(Trigger::Pause);
            self.remote.call(Trigger::NewSong);
            self.forget_timing();
            self.clear_loop_points();
        }
        self.remote.reorder(Reorder::Remove(index), heir);
        let document = self.documents.remove(index);
        self.remote.empty_mailbox(document.mailbox);
        self.free_mailboxes.push(document.mailbox);
        self.events -= document.sequence.event_count();
        Ok(document)
    }

    pub fn move_song(&mut self, id: SongId, index: usize) -> Result<(), Error> {
        let from = self.index_of(id)?;
        let (document, to) = (self.documents.remove(from), index.min(self.documents.len()));
        self.documents.insert(to, document);
        self.remote.reorder(Reorder::Move { from, to }, None);
        Ok(())
    }

    pub fn go_to_song(&mut self, index: usize) -> Result<(), Error> {
        if index >= self.documents.len() {
            return Err(Error::NoSuchSong);
        }
        if index != self.current.0 && self.remote.stands() {
            self.remote.begin_song(self.opening(index));
        } else {
            self.remote.request_song(index);
        }
        Ok(())
    }

    pub fn go_to_section(&mut self, section: usize) -> Result<(), Error> {
        let pending = self.remote.status().pending_song;
        let document = self.documents.get(pending.unwrap_or(self.current.0));
        let starts = &document.ok_or(Error::NoSequence)?.sections;
        let sections = starts.count();
        let start = starts.get(section).ok_or(Error::NoSuchSection { section, sections })?;
        if pending.is_none() && self.remote.is_internal() && self.remote.stands() {
            self.seek(|_| start.into());
        } else {
            self.remote.request_section(section);
        }
        Ok(())
    }

    pub fn seek(&mut self, to: impl FnOnce(&TempoMap) -> Position) {
        if let Some(document) = self.documents.get(self.current.0) {
            let length = document.sequence.length();
            let position = to(&document.tempo_map).no_later_than(length);
            self.remote.seek(position, &document.tempo_map, length);
        }
    }

    pub fn switch_track(
        &mut self,
        track: usize,
        switch: TrackSwitch,
        on: bool,
    ) -> Result<(), Error> {
        if self.document()?.switches(track)?.set(switch, on) {
            self.remote.send(Command::Switched);
        }
        Ok(())
    }

    pub fn route_track(
        &mut self,
        track: usize,
        change: impl FnOnce(&mut TrackRouting),
    ) -> Result<(), Error> {
        let index = self.current.0;
        let routing = self.documents.get_mut(index).ok_or(Error::NoSequence)?.routing_mut(track)?;
        change(routing);
        self.remote.send(Command::Routing { index, track, routing: *routing });
        Ok(())
    }

    fn index_of(&self, id: SongId) -> Result<usize, Error> {
        self.documents.iter().position(|document| document.id == id).ok_or(Error::NoSuchSong)
    }

    fn opening(&self, index: usize) -> Opening {
        let Document { tempo_map, kept, .. } = &self.documents[index];
        Opening { index, tempo: tempo_map.tempo_at(Tick::ZERO), settings: kept.get() }
    }

    fn add(&mut self, index: usize, mut document: Document, score: Score) {
        // With none free, the songs have just those below their count.
        document.mailbox = self.free_mailboxes.pop().unwrap_or(self.documents.len());
        self.events += document.sequence.event_count();
        self.remote.reorder(Reorder::Insert(index), None);
        self.remote.send_score(index, document.mailbox, score, false);
        self.documents.insert(index, document);
    }

    /// Drops what is remembered of the current song under a host. The landings of a longer list
    /// belong to its automation, and stay.
    fn forget_timing(&mut self) {
        self.remote.send_rate_path(RatePath::default());
        if self.documents.len() <= 1 {
            self.remote.send_landings(Landings::default());
        }
    }

    pub fn clear_loop_points(&mut self) {
        self.remote.configure(ControlsChange {
            loop_start: Some(Tick::ZERO),
            loop_end: Some(None),
            ..ControlsChange::default()
        });
    }
}
