//! Why a sequencer or a sequence refuses a call.

use crate::Sequence;

/// A refused call. Nothing has changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The song has no track with this index. The message counts from 1, as people do.
    #[error("there is no track {}: the song has {tracks}", track.saturating_add(1))]
    NoSuchTrack {
        /// The index asked for, from 0.
        track: usize,
        /// How many tracks there are.
        tracks: usize,
    },
    /// The song would have more than [`Sequence::MAX_TRACKS`].
    #[error("a song is limited to {} tracks", Sequence::MAX_TRACKS)]
    TooManyTracks,
}
