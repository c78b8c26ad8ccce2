//! The half that programs call.

mod document;
mod erase;
mod listeners;
mod looping;
mod remote;
mod service;
mod song;
mod state;
mod take;
mod tracks;
mod transport;
mod turn;
mod writer;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use listeners::Listeners;
pub use listeners::{Listener, Notification};
use remote::Remote;
use rtrb::Consumer;
use service::Service;
use state::State;
use tactus_synth::Synth;
use turn::Turn;
use writer::Writer;

use crate::controls::Controls;
use crate::error::Error;
use crate::link::{self, Notice, Shared};
use crate::player::Player;
use crate::status::Status;

/// Controls a [`Player`] from any thread but the audio thread.
///
/// It follows the contracts of Java's `Sequencer`, `TempoControl` and `ToneControl`. A call takes
/// effect at the player's next block, but getters tell of it at once. No call waits for the audio
/// thread, so all of them work while that is not running. Loads, edits and arming wait for one
/// another; no other call waits for them.
pub struct Sequencer {
    core: Arc<Core>,
    shared: Arc<Shared>,
    service: Mutex<Option<Service>>,
}

/// What the service thread shares. Locks are taken in the order of the fields.
struct Core {
    notifying: Turn,
    listeners: Mutex<Listeners>,
    writer: Mutex<Writer>,
    state: Arc<Mutex<State>>,
    notices: Mutex<Consumer<Notice>>,
}

impl Core {
    fn poll(&self) {
        lock(&self.state).remote.tidy();
        lock(&self.writer).poll();
        self.notify();
    }
}

/// A panic in a caller's closure leaves the state whole, so poison is no reason to stop.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Opening, closing and settings.
impl Sequencer {
    /// A closed sequencer with no song and no synth, and the player for the audio thread.
    pub fn new(sample_rate: u32) -> (Self, Player) {
        let (ours, audio) = link::link();
        let remote = Remote::new(Arc::clone(&ours.shared), ours.commands, ours.retired);
        let state = Arc::new(Mutex::new(State::new(remote)));
        let core = Core {
            notifying: Turn::default(),
            listeners: Mutex::default(),
            writer: Mutex::new(Writer::new(Arc::clone(&state), ours.take)),
            state,
            notices: Mutex::new(ours.notices),
        };
        let sequencer =
            Self { core: Arc::new(core), shared: ours.shared, service: Mutex::default() };
        (sequencer, Player::new(sample_rate, audio))
    }

    /// Opens the sequencer, if it is closed. This starts one thread, which does the work of
    /// [`Self::poll`] as it falls due.
    pub fn open(&self) -> Result<(), Error> {
        let mut service = lock(&self.service);
        if service.is_none() {
            *service = Some(Service::start(Arc::clone(&self.core)).map_err(Error::Thread)?);
        }
        Ok(())
    }

    /// Stops playback and ends the thread. The song, the settings and the listeners stay. Dropping
    /// a sequencer closes it.
    pub fn close(&self) {
        let Some(service) = lock(&self.service).take() else { return };
        self.halt();
        service.stop(!self.core.notifying.is_ours());
    }

    /// Whether the sequencer is open.
    pub fn is_open(&self) -> bool {
        lock(&self.service).is_some()
    }

    /// Calls the listeners, gathers recorded input and frees old songs, now and on this thread.
    ///
    /// A program that renders faster than real time calls this between blocks, so that it never
    /// outruns the sequencer's thread.
    pub fn poll(&self) {
        self.core.poll();
    }

    /// Gives the player a synth, made for its sample rate. In mid-song, the new synth is chased.
    pub fn set_synth(&self, synth: Box<dyn Synth>) {
        self.state().remote.send_synth(synth);
    }

    /// The state of playback.
    pub fn status(&self) -> Status {
        self.state().remote.status()
    }

    /// The settings.
    pub fn controls(&self) -> Controls {
        self.status().controls
    }

    /// Changes any of the settings at once, without the checks that their own setters make.
    /// `change` must not call the sequencer.
    pub fn update_controls(&self, change: impl FnOnce(&mut Controls)) {
        self.state().remote.configure(change);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.core.state)
    }

    fn writer(&self) -> MutexGuard<'_, Writer> {
        lock(&self.core.writer)
    }

    /// Makes the thread look for work now, and think again about how often to.
    fn wake(&self) {
        if let Some(service) = &*lock(&self.service) {
            service.wake();
        }
    }
}

impl Drop for Sequencer {
    fn drop(&mut self) {
        self.close();
    }
}
