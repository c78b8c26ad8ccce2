//! Changing the song, by an edit or a take. This lays the song out anew, which takes time in
//! proportion to its events: so it has a lock of its own, and holds the state's only for moments.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rtrb::Consumer;

use super::document::Document;
use super::lock;
use super::state::State;
use super::take::{Take, Until};
use crate::link::TakeEntry;
use crate::sequence::Sequence;
use crate::timeline::Timeline;
use crate::timeline::slot::Registry;
use crate::units::Tick;

/// How often a take that goes on is written into the song, at the most.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(100);

pub(super) struct Writer {
    state: Arc<Mutex<State>>,
    registry: Registry,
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
    fn new(take: Take, base: Arc<Sequence>) -> Self {
        Self { take, base, remembered: false, grown: false, next_preview: Instant::now() }
    }
}

impl Writer {
    pub fn new(state: Arc<Mutex<State>>, input: Consumer<TakeEntry>) -> Self {
        Self { state, registry: Registry::default(), input, message: Vec::new(), recording: None }
    }

    /// Replaces the song with one that was laid out with `registry`.
    pub fn load(&mut self, timeline: Option<Timeline>, registry: Registry) {
        (self.registry, self.recording) = (registry, None);
        lock(&self.state).load(timeline);
    }

    /// Makes an edited song the current one, after `history` has filed the old.
    pub fn write(&mut self, song: Arc<Sequence>, history: impl FnOnce(&mut Document)) {
        let timeline = Timeline::new(song, &mut self.registry);
        lock(&self.state).replace(timeline, history);
    }

    pub fn song(&self) -> Option<Arc<Sequence>> {
        lock(&self.state).document.as_ref().map(|document| Arc::clone(&document.sequence))
    }

    /// The song with all that has been recorded up to this moment.
    pub fn song_with_take(&mut self) -> Option<Arc<Sequence>> {
        self.gather();
        self.recorded_song(Until::End(self.now())).map(Arc::new).or_else(|| self.song())
    }

    /// Runs something that a take must not straddle, such as an edit. What has been recorded so far
    /// becomes a step of its own, and the take goes on afterwards.
    pub fn between_takes<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.gather();
        let now = self.now();
        self.write_take(Until::End(now));
        let result = change(self);
        let going_on = self.recording.take().zip(self.song());
        self.recording =
            going_on.map(|(earlier, base)| Recording::new(earlier.take.continued(now), base));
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

    fn now(&self) -> Tick {
        lock(&self.state).remote.status().tick
    }

    /// Takes what the player has recorded.
    fn gather(&mut self) {
        while let Ok(entry) = self.input.pop() {
            if let TakeEntry::Pass { song, mode, into_new_track, .. } = entry
                && self.recording.is_none()
                && let Some(document) =
                    lock(&self.state).document.as_ref().filter(|document| document.id == song)
            {
                let take = Take::new(mode, into_new_track);
                self.recording = Some(Recording::new(take, Arc::clone(&document.sequence)));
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

    fn recorded_song(&self, until: Until) -> Option<Sequence> {
        let Recording { take, base, .. } = self.recording.as_ref()?;
        let state = lock(&self.state);
        let document = state.document.as_ref()?;
        let armed: Vec<_> =
            base.tracks().iter().map(|track| document.settings(track).record).collect();
        drop(state);
        Some(take.apply(base, &armed, until))
    }

    fn write_take(&mut self, until: Until) {
        let changed = self.recorded_song(until).filter(|song| Some(song) != self.song().as_deref());
        if let (Some(song), Some(recording)) = (changed, &mut self.recording) {
            let first = !std::mem::replace(&mut recording.remembered, true);
            self.write(
                Arc::new(song),
                if first { Document::remember } else { |_: &mut Document| {} },
            );
        }
    }
}
