//! A song as the audio thread holds it. It is made, and dropped, on another thread.

mod kept;
mod tracks;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub(crate) use kept::KeptSettings;
use tactus_synth::Bank;
pub(crate) use tracks::{Changes, Replacing, Switches, TrackRouting, TrackSwitch, Tracks};

use crate::playlist::SongSettings;
use crate::timeline::Timeline;

/// Tells a song, through all its edits, from the others that a sequencer has had. It means
/// nothing to another run of the program, so it is not for saving.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SongId(u32);

impl SongId {
    pub(crate) fn unique() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

pub(crate) struct Score {
    /// `None` for the empty score that stands for no song.
    pub song: Option<SongId>,
    pub timeline: Timeline,
    pub tracks: Tracks,
    pub settings: Arc<KeptSettings>,
    pub bank: Option<Arc<Bank>>,
}

impl Score {
    pub fn none() -> Self {
        let timeline = Timeline::new(Arc::default(), &mut Default::default());
        let settings = Arc::new(KeptSettings::new(SongSettings::default()));
        Self { song: None, timeline, tracks: Tracks::new([]), settings, bank: None }
    }
}
