//! What a model shares with its worker and with the sequencer's thread.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use nice_plug::prelude::Param;
use tactus_engine::{Division, Landings, Sequence, Sequencer, SongId};
use tactus_state::Fields;

use crate::devices::Driver;
use crate::loaded::Published;
use crate::sheets::Sheet;
use crate::signals::Signals;
use crate::{HostLine, Params, lock};

/// A job's outcome. The error is a message for the user.
pub(crate) type Outcome = Result<(), String>;

/// Locks are taken in the order of the fields. None is held while the host is told of anything,
/// since it may answer by saving the project on the same thread.
pub(crate) struct Inner {
    /// Held while song, bank or synth change, so that a saved state never has half of a change.
    pub project: Mutex<Project>,
    pub sheets: Mutex<HashMap<SongId, Sheet>>,
    pub editor_size: Mutex<Option<[f32; 2]>>,
    pub loaded: Published,
    pub sequencer: Sequencer,
    pub params: Params,
    pub host: HostLine,
    pub signals: Signals,
    pub driver: OnceLock<Driver>,
    /// The track whose sounding keys are shown; `usize::MAX` for none.
    pub watched_track: AtomicUsize,
    /// Set within [`Self::quietly`].
    quiet: AtomicBool,
    valid_ticket: AtomicU64,
}

/// What is loaded, beyond what is shown.
#[derive(Default)]
pub(crate) struct Project {
    /// The path that the user chose, which stays when another bank stands in.
    pub bank: Option<PathBuf>,
    /// The song that is shown. The sequencer's may just have become another.
    pub song: Option<SongId>,
    /// The songs of a state that are yet to be loaded, each with its place in the playlist.
    pub unlisted: VecDeque<(usize, Fields)>,
    /// That state's landings, until its songs are all there.
    pub landings: Option<Landings>,
    /// A state that was refused while there was no song, until the user changes the project.
    pub refused: Option<Fields>,
    /// Known from activation on; before it there is no synth.
    pub sample_rate: Option<u32>,
}

/// A job's right to change the project. A state that is loaded meanwhile voids it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Ticket(u64);

impl Inner {
    pub fn new(sequencer: Sequencer) -> Arc<Self> {
        let loaded = Published::default();
        if let Err(error) = sequencer.open() {
            loaded.report(error.to_string());
        }
        // The sequencer always has a song, if only one of no tracks, since the audio thread could
        // not make one when a take begins.
        sequencer.set_sequence(Sequence::default());
        let song = sequencer.current_song();
        let inner = Arc::new(Self {
            project: Mutex::new(Project { song, ..Project::default() }),
            sheets: Mutex::new(song.map(|id| (id, Sheet::blank())).into_iter().collect()),
            editor_size: Mutex::default(),
            loaded,
            sequencer,
            params: Params::default(),
            host: HostLine::new(),
            signals: Signals::default(),
            driver: OnceLock::new(),
            watched_track: AtomicUsize::new(usize::MAX),
            quiet: AtomicBool::new(false),
            valid_ticket: AtomicU64::new(0),
        });
        let weak = Arc::downgrade(&inner);
        inner.sequencer.on_change(Some(Box::new(move || {
            if let Some(inner) = weak.upgrade().filter(|it| !it.quiet.load(Ordering::Acquire)) {
                // A take may have added a track, whose parameters were set before it was there.
                inner.copy_switches_to_sequencer();
                inner.song_has_changed();
            }
        })));
        let weak = Arc::downgrade(&inner);
        inner.sequencer.on_song_change(Some(Box::new(move || {
            if let Some(inner) = weak.upgrade() {
                inner.show_current_song(&mut lock(&inner.project));
            }
        })));
        inner
    }

    /// The current song's division.
    pub fn division(&self) -> Division {
        self.sequencer.sequence().unwrap_or_default().division()
    }

    /// Follows an edit, an undo, a redo or a take.
    pub fn song_has_changed(&self) {
        self.change_sheet(|_| {});
        self.host.touch();
    }

    /// Runs calls to the sequencer without [`Self::song_has_changed`], which must not run while
    /// the project is locked. Holding that lock also keeps these calls from overlapping.
    pub fn quietly<R>(&self, _: &mut Project, calls: impl FnOnce(&Sequencer) -> R) -> R {
        /// Ends the quiet even if a call panics.
        struct Quiet<'a>(&'a AtomicBool);
        impl Drop for Quiet<'_> {
            fn drop(&mut self) {
                self.0.store(false, Ordering::Release);
            }
        }
        self.quiet.store(true, Ordering::Release);
        let _quiet = Quiet(&self.quiet);
        calls(&self.sequencer)
    }

    pub fn ticket(&self) -> Ticket {
        Ticket(self.valid_ticket.load(Ordering::Acquire))
    }

    pub fn void_tickets(&self) {
        self.valid_ticket.fetch_add(1, Ordering::AcqRel);
    }

    /// Makes a change that the user asked for, unless the ticket is void. The caller then tells
    /// the host.
    pub fn change<R>(&self, ticket: Ticket, change: impl FnOnce(&mut Project) -> R) -> Option<R> {
        let mut project = lock(&self.project);
        (ticket == self.ticket()).then(|| {
            project.refused = None;
            change(&mut project)
        })
    }

    /// Tells the user that something has gone well.
    pub fn notify(&self, notice: String) {
        self.loaded.update(|loaded| (loaded.notice, loaded.error) = (Some(notice), None));
    }

    /// Sets a parameter, as one gesture for the host.
    pub fn set<P: Param>(&self, param: &P, value: P::Plain) {
        if let Some(any) = self.params.any(param) {
            self.host.set(any, param.preview_normalized(value));
        }
    }

    /// Sets a parameter as a step of a drag.
    pub fn drag<P: Param>(&self, param: &P, value: P::Plain) {
        if let Some(any) = self.params.any(param) {
            self.host.drag(any, param.preview_normalized(value));
        }
    }
}
