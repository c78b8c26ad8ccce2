//! Changing the song, by an edit or a take. This lays the song out anew, which takes time in
//! proportion to its events: so it has a lock of its own, and holds the session's only for moments.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use rtrb::Consumer;
use tactus_synth::Bank;

use super::document::Document;
use super::session::Session;
use super::take::{Applied, Take, Until};
use crate::error::Error;
use crate::handoff::{PassId, TakeEntry};
use crate::score::{Score, SongId};
use crate::sequence::Sequence;
use crate::timeline::Timeline;
use crate::timeline::slot::Registry;
use crate::units::Tick;

/// How often a take that goes on is written into the song, at the most.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(100);

pub(super) struct Writer {
    session: Arc<Mutex<Session>>,
    /// For each song, what its timelines are laid out with.
    registries: HashMap<SongId, Registry>,
    input: Consumer<TakeEntry>,
    /// The pieces so far of a long message.
    message: Vec<u8>,
    recording: Option<Recording>,
    /// The pass that began last.
    pass: PassId,
    /// The last song that has changed since [`Self::take_changed`].
    changed: Option<SongId>,
}

struct Recording {
    /// It need not be the current song any more.
    song: SongId,
    take: Take,
    /// The song without the take.
    base: Arc<Sequence>,
    /// Whether `base` has become a step of the history.
    remembered: bool,
    /// Whether the take has grown since it was last written into the song.
    grown: bool,
    next_preview: Instant,
}

impl Recording {
    fn new(song: SongId, take: Take, base: Arc<Sequence>) -> Self {
        Self { song, take, base, remembered: false, grown: false, next_preview: Instant::now() }
    }
}

impl Writer {
    pub fn new(session: Arc<Mutex<Session>>, input: Consumer<TakeEntry>) -> Self {
        Self {
            session,
            registries: HashMap::new(),
            input,
            message: Vec::new(),
            recording: None,
            pass: PassId::default(),
            changed: None,
        }
    }

    /// Replaces the current song with one that was laid out with `registry`.
    pub fn load(&mut self, timeline: Timeline, registry: Registry, bank: Option<Arc<Bank>>) {
        let mut session = self.session();
        let old = session.document().map(|document| document.id);
        let id = session.load(timeline, bank);
        drop(session);
        old.into_iter().for_each(|old| self.forget(old));
        self.registries.insert(id, registry);
    }

    /// Removes the current song, if there is one.
    pub fn unload(&mut self) {
        let current = self.session().document().map(|document| document.id);
        if current.and_then(|id| self.remove(id)).is_err() {
            self.session().clear_loop_points();
        }
    }

    pub fn insert(
        &mut self,
        index: usize,
        document: Document,
        score: Score,
        registry: Registry,
    ) -> Result<(), Error> {
        let id = document.id;
        self.session().insert(index, document, score)?;
        self.registries.insert(id, registry);
        Ok(())
    }

    pub fn remove(&mut self, id: SongId) -> Result<(), Error> {
        let _removed = self.session().remove(id)?;
        self.forget(id);
        Ok(())
    }

    /// Makes an edited song take the place of the one with an id, after `history` has filed that.
    /// With no id it becomes the first song.
    pub fn write(
        &mut self,
        id: Option<SongId>,
        song: Arc<Sequence>,
        history: impl FnOnce(&mut Document),
    ) {
        let mut registry = id.and_then(|id| self.registries.remove(&id)).unwrap_or_default();
        let timeline = Timeline::new(song, &mut registry);
        let id = self.session().replace(id, timeline, history);
        self.registries.insert(id, registry);
        self.changed = Some(id);
    }

    /// Like [`Self::write`], for a song that does not come from the history.
    pub fn write_new(
        &mut self,
        id: Option<SongId>,
        mut song: Sequence,
        history: impl FnOnce(&mut Document),
    ) {
        song.inherit_ids(&id.and_then(|id| self.song(id)).unwrap_or_default());
        self.write(id, Arc::new(song), history);
    }

    pub fn take_changed(&mut self) -> bool {
        self.changed.take().is_some()
    }

    pub fn song(&self, id: SongId) -> Option<Arc<Sequence>> {
        self.session().document_of(id).ok().map(|document| Arc::clone(&document.sequence))
    }

    /// A song with all that has been recorded up to this moment.
    pub fn song_with_take(&mut self, id: SongId) -> Option<Arc<Sequence>> {
        self.gather();
        let song = self.song(id)?;
        let recorded = self.take_so_far(id).map(|applied| applied.song);
        Some(recorded.filter(|recorded| *recorded != *song).map_or(song, Arc::new))
    }

    pub fn song_before_take(&mut self, id: SongId) -> Option<Arc<Sequence>> {
        self.gather();
        if self.take_so_far(id).is_some_and(|applied| applied.erased) {
            return self.recording.as_ref().map(|recording| Arc::clone(&recording.base));
        }
        let session = self.session();
        let document = session.document_of(id).ok()?;
        document.before_take.clone().filter(|before| !Arc::ptr_eq(before, &document.sequence))
    }

    /// Runs something that a take must not straddle, such as an edit. What has been recorded so far
    /// becomes a step of its own, and the take goes on afterwards.
    pub fn between_takes<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.gather();
        let now = self.now();
        self.write_take(Until::End(now));
        let result = change(self);
        self.recording = self.recording.take().and_then(|Recording { song, take, .. }| {
            Some(Recording::new(song, take.continued(now), self.song(song)?))
        });
        result
    }

    /// Brings the song up to date with the take.
    pub fn poll(&mut self) {
        self.gather();
        let began = Instant::now();
        if self
            .recording
            .as_ref()
            .is_some_and(|recording| recording.grown && recording.next_preview <= began)
        {
            let now = self.now();
            self.write_take(Until::Preview(now));
            if let Some(recording) = &mut self.recording {
                // A large song is rebuilt less often, so that this never takes most of a core.
                recording.next_preview = began + PREVIEW_INTERVAL.max(began.elapsed() * 10);
                recording.grown = recording.take.has_input_from(now);
            }
        }
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        Session::lock(&self.session)
    }

    /// Drops what was kept for a song that is gone.
    fn forget(&mut self, id: SongId) {
        self.registries.remove(&id);
        self.recording.take_if(|recording| recording.song == id);
        self.changed.take_if(|changed| *changed == id);
    }

    /// How far the take has got. A report from before a jump would make it erase too much.
    fn now(&self) -> Tick {
        let reported = self.session().remote.progress(self.pass).unwrap_or_default();
        self.recording.as_ref().map_or(reported, |recording| recording.take.reach().max(reported))
    }

    /// Takes what the player has recorded.
    fn gather(&mut self) {
        while let Ok(entry) = self.input.pop() {
            if let TakeEntry::Pass { song, kind, .. } = entry
                && self.recording.is_none()
                && let Some(base) = self.song(song)
            {
                self.recording = Some(Recording::new(song, Take::new(kind), base));
            }
            let Some(recording) = &mut self.recording else { continue };
            recording.grown = true;
            match entry {
                TakeEntry::Pass { id, tick, .. } => {
                    self.pass = id;
                    self.message.clear();
                    recording.take.begin_pass(tick);
                }
                TakeEntry::Input(tick, piece) => {
                    self.message.extend(piece.bytes());
                    if piece.is_last {
                        recording.take.add(tick, &self.message);
                        self.message.clear();
                    }
                }
                TakeEntry::Sequel(tick, message) => recording.take.add_sequel(tick, message),
                TakeEntry::PassEnd(tick) => recording.take.end_pass(tick),
                TakeEntry::TakeEnd => {
                    self.write_take(Until::End(Tick::ZERO));
                    self.recording = None;
                }
            }
        }
    }

    /// The song with an id as if its take ended now, if one is under way in it.
    fn take_so_far(&self, id: SongId) -> Option<Applied> {
        self.recording.as_ref().filter(|recording| recording.song == id)?;
        self.apply_take(Until::End(self.now()))
    }

    fn apply_take(&self, until: Until) -> Option<Applied> {
        let Recording { song, take, base, .. } = self.recording.as_ref()?;
        let session = self.session();
        let document = session.document_of(*song).ok()?;
        let armed: Vec<_> =
            base.tracks().iter().map(|track| document.settings(track).record).collect();
        drop(session);
        Some(take.apply(base, &armed, until))
    }

    fn write_take(&mut self, until: Until) {
        let id = self.recording.as_ref().map(|recording| recording.song);
        let current = id.and_then(|id| self.song(id));
        let applied = self.apply_take(until).filter(|new| Some(&new.song) != current.as_deref());
        let (Some(Applied { song, erased }), Some(recording)) = (applied, &mut self.recording)
        else {
            return;
        };
        let first = !std::mem::replace(&mut recording.remembered, true);
        let before = erased.then(|| Arc::clone(&recording.base));
        self.write_new(id, song, |document| {
            if first {
                document.remember();
            }
            document.before_take = before.or(document.before_take.take());
        });
    }
}
