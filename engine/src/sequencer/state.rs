//! What a sequencer keeps behind its lock, and how a take flows into the song.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rtrb::Consumer;

use super::document::Document;
use super::remote::Remote;
use super::take::{Take, Until};
use crate::controls::TrackSettings;
use crate::error::Error;
use crate::link::{Command, TakeEntry};
use crate::playback::Score;
use crate::sequence::Sequence;
use crate::units::{Position, Tick};

/// How often a take that goes on is written into the song, at the most.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(100);

pub(super) struct State {
    pub remote: Remote,
    pub document: Option<Document>,
    pub revision: u64,
    input: Consumer<TakeEntry>,
    /// The pieces so far of a long message.
    message: Vec<u8>,
    recording: Option<Recording>,
}

struct Recording {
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
    fn new(take: Take, document: &Document) -> Self {
        let base = Arc::clone(&document.sequence);
        Self { take, base, remembered: false, grown: false, next_preview: Instant::now() }
    }

    fn song(&self, document: &Document, until: Until) -> Sequence {
        let armed: Vec<_> =
            self.base.tracks().iter().map(|track| document.settings(track).record).collect();
        self.take.apply(&self.base, &armed, until)
    }
}

impl State {
    pub fn new(remote: Remote, input: Consumer<TakeEntry>) -> Self {
        Self { remote, document: None, revision: 0, input, message: Vec::new(), recording: None }
    }

    pub fn document(&self) -> Result<&Document, Error> {
        self.document.as_ref().ok_or(Error::NoSequence)
    }

    /// The song, or a new and empty one. The loop stays as it was set.
    pub fn document_or_empty(&mut self) -> &mut Document {
        self.document.get_or_insert_with(|| {
            let mut document = Document::new(Sequence::default());
            self.remote.send_score(document.score());
            self.revision += 1;
            document
        })
    }

    pub fn length(&self) -> Tick {
        self.document.as_ref().map_or(Tick::ZERO, |document| document.sequence.length())
    }

    pub fn is_taking(&self) -> bool {
        self.recording.is_some()
    }

    /// Replaces the song, and goes to its start with the loop around all of it.
    pub fn load(&mut self, document: Option<Document>, score: Score) {
        let map = score.timeline.tempo_map.clone();
        self.remote.send_score(score);
        self.remote
            .configure(|controls| (controls.loop_start, controls.loop_end) = (Tick::ZERO, None));
        self.remote.seek(Position::default(), &map, false);
        (self.document, self.recording) = (document, None);
        self.revision += 1;
    }

    /// Hands the song, as it now is, to the player.
    pub fn publish(&mut self) {
        if let Some(document) = &mut self.document {
            self.remote.send_score(document.score());
            self.revision += 1;
        }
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

    /// Runs something that a take must not straddle, such as an edit. What has been recorded so far
    /// becomes a step of its own, and the take goes on afterwards.
    pub fn between_takes<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.gather();
        let now = self.remote.status().tick;
        self.write_take(Until::End(now));
        let earlier = self.recording.take();
        let result = change(self);
        if let (Some(earlier), Some(document)) = (earlier, &self.document) {
            self.recording = Some(Recording::new(earlier.take.continued(now), document));
        }
        result
    }

    /// The song with all that has been recorded up to this moment.
    pub fn sequence_with_take(&mut self) -> Option<Arc<Sequence>> {
        self.gather();
        let (now, document) = (self.remote.status().tick, self.document.as_ref()?);
        Some(match &self.recording {
            Some(recording) => Arc::new(recording.song(document, Until::End(now))),
            None => Arc::clone(&document.sequence),
        })
    }

    /// Does the work that falls due with time.
    pub fn poll(&mut self) {
        self.remote.tidy();
        self.gather();
        let began = Instant::now();
        if self
            .recording
            .as_ref()
            .is_some_and(|recording| recording.grown && recording.next_preview <= began)
        {
            let now = self.remote.status().tick;
            self.write_take(Until::Preview(now));
            if let Some(recording) = &mut self.recording {
                // A large song is rebuilt less often, so that this never takes most of a core.
                recording.next_preview = began + PREVIEW_INTERVAL.max(began.elapsed() * 10);
                recording.grown = recording.take.has_input_from(now);
            }
        }
    }

    /// Takes what the player has recorded.
    pub fn gather(&mut self) {
        while let Ok(entry) = self.input.pop() {
            if let TakeEntry::Pass { song, mode, into_new_track, .. } = entry
                && let Some(document) =
                    self.document.as_ref().filter(|document| document.id == song)
            {
                self.recording.get_or_insert_with(|| {
                    Recording::new(Take::new(mode, into_new_track), document)
                });
            }
            let Some(recording) = &mut self.recording else { continue };
            recording.grown = true;
            match entry {
                TakeEntry::Pass { tick, .. } => {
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
                TakeEntry::PassEnd(tick) => recording.take.end_pass(tick),
                TakeEntry::TakeEnd => {
                    self.write_take(Until::End(Tick::ZERO));
                    self.recording = None;
                }
            }
        }
    }

    fn write_take(&mut self, until: Until) {
        let (Some(recording), Some(document)) = (&mut self.recording, &mut self.document) else {
            return;
        };
        let song = recording.song(document, until);
        if song != *document.sequence {
            if !std::mem::replace(&mut recording.remembered, true) {
                document.remember();
            }
            document.sequence = Arc::new(song);
            self.publish();
        }
    }
}
