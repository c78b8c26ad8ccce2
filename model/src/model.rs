//! What the editor and the host's main thread share.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::prelude::Param;
use tactus_engine::{Sequence, Sequencer};

use crate::export::Exporter;
use crate::inner::{Inner, Outcome, Ticket};
use crate::loaded::Modified;
use crate::signals::Signals;
use crate::{HostLine, Params, Processor, Worker, lock};

/// One instance's song, bank and parameters. It needs neither a host nor a window.
///
/// It is changed by [`Model::send`], and shown by [`Model::snapshot`].
pub struct Model {
    pub(crate) inner: Arc<Inner>,
    pub(crate) worker: Worker,
    /// For the playlist, so that no edit waits while hundreds of songs are read.
    lister: Worker,
    pub(crate) exporter: Exporter,
}

impl Model {
    /// An empty model, and its part for the audio thread.
    pub fn new() -> (Arc<Self>, Processor) {
        // Any rate will do until `activate` tells the real one.
        let (sequencer, player) = Sequencer::new(48_000);
        let (inner, worker) = (Inner::new(sequencer), Worker::new("tactus-model"));
        let model = Arc::new(Self {
            lister: Worker::new("tactus-playlist"),
            exporter: Exporter::new(),
            inner,
            worker,
        });
        (Arc::clone(&model), Processor::new(player, model))
    }

    /// The parameters. Any thread may read them.
    pub fn params(&self) -> &Params {
        &self.inner.params
    }

    /// What the host has yet to be told.
    pub fn host(&self) -> &HostLine {
        &self.inner.host
    }

    /// Sets a parameter, as one gesture for the host.
    pub fn set<P: Param>(&self, param: &P, value: P::Plain) {
        self.inner.set(param, value);
    }

    /// The engine, for tests to look into. What is done through it goes round the model's rules.
    pub fn sequencer(&self) -> &Sequencer {
        &self.inner.sequencer
    }

    /// The song with the take that is being recorded. There is none until one is opened, or a track
    /// is added or recorded, though the sequencer holds an empty one. It may wait for an edit.
    pub fn sequence(&self) -> Option<Arc<Sequence>> {
        let has_file = || self.inner.loaded.get().song.is_some();
        let sequence = self.sequencer().sequence_with_take();
        sequence.filter(|sequence| !sequence.tracks().is_empty() || has_file())
    }

    /// Like [`Self::sequence`], but a take into no song has an empty one before its first note.
    pub fn sequence_to_draw(&self) -> Option<Arc<Sequence>> {
        let sequencer = self.sequencer();
        self.sequence().or_else(|| sequencer.sequence().filter(|_| sequencer.is_recording()))
    }

    /// Waits for all that has been sent so far, and until the song that has become current is shown.
    pub fn wait(&self) {
        self.worker.wait();
        self.lister.wait();
        self.inner.show_current_song(&mut lock(&self.inner.project));
    }

    /// Waits likewise, and tells whether ending the program now might lose edits or takes.
    pub fn would_lose_work(&self) -> bool {
        self.wait();
        let songs = self.sequencer().playlist().into_iter();
        let songs: Vec<_> =
            songs.filter_map(|id| Some((id, self.sequencer().song(id).ok()?.sequence))).collect();
        let sheets = lock(&self.inner.sheets);
        songs.iter().any(|(id, song)| {
            sheets.get(id).is_some_and(|sheet| sheet.baseline.compare(song) != Modified::No)
        })
    }

    /// Shows an error.
    pub fn report(&self, message: impl Into<String>) {
        self.inner.loaded.report(message.into());
    }

    /// The editor's saved width and height in logical pixels.
    pub fn editor_size(&self) -> Option<[f32; 2]> {
        *lock(&self.inner.editor_size)
    }

    /// Saves the editor's size with the project.
    pub fn set_editor_size(&self, size: [f32; 2]) {
        *lock(&self.inner.editor_size) = Some(size);
    }

    /// Makes the synth for a sample rate, and waits for a bank if there is none yet.
    pub(crate) fn activate(&self, sample_rate: u32) {
        self.inner.activate(sample_rate);
    }

    pub(crate) fn signals(&self) -> &Signals {
        &self.inner.signals
    }

    /// Runs a job on the worker, and shows what came of it.
    pub(crate) fn queue(&self, job: impl FnOnce(&Inner, Ticket) -> Outcome + Send + 'static) {
        self.queue_on(&self.worker, job);
    }

    /// The same for a job on the playlist.
    pub(crate) fn queue_for_playlist(
        &self,
        job: impl FnOnce(&Inner, Ticket) -> Outcome + Send + 'static,
    ) {
        self.queue_on(&self.lister, job);
    }

    fn queue_on(
        &self,
        worker: &Worker,
        job: impl FnOnce(&Inner, Ticket) -> Outcome + Send + 'static,
    ) {
        let (inner, ticket) = (Arc::clone(&self.inner), self.inner.ticket());
        inner.loaded.update(|loaded| loaded.jobs += 1);
        worker.queue(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job(&inner, ticket)));
            if let Err(message) = outcome.unwrap_or(Err("Tactus failed on this file".to_owned())) {
                inner.loaded.report(message);
            }
            inner.loaded.update(|loaded| (loaded.busy, loaded.jobs) = (None, loaded.jobs - 1));
        });
    }
}

impl Drop for Model {
    /// Loads that have not begun are dropped. The worker finishes any save before it is joined.
    fn drop(&mut self) {
        self.inner.void_tickets();
        // Else the sequencer's thread could be the last to hold the model, and outlive the plugin.
        self.sequencer().on_change(None);
        self.sequencer().on_song_change(None);
    }
}
