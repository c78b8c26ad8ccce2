//! A song as data: tracks of events, to read and to edit on any thread.

mod bars;
mod beats;
mod division;
mod grid;
mod identity;
mod message;
mod note_edit;
mod notes;
mod playing_order;
mod sections;
mod split;
mod survey;
mod tempo_map;
mod track;

use std::time::Duration;

pub use bars::{Bar, BarMap};
pub(crate) use beats::Beat;
pub use division::{Division, FrameRate};
pub use grid::NoteGrid;
pub use message::{Action, ChannelMessage, Event, Message, MetaKind};
pub use notes::Note;
pub use sections::Section;
pub(crate) use sections::SectionStarts;
pub(crate) use tempo_map::Span;
pub use tempo_map::TempoMap;
pub use track::{Track, TrackId};

use crate::error::Error;
use crate::units::Tick;

/// Tracks that play together. Cloning is cheap: see [`Track`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sequence {
    division: Division,
    tracks: Vec<Track>,
}

impl Sequence {
    /// The most tracks that a song can have, as in a MIDI file.
    pub const MAX_TRACKS: usize = u16::MAX as usize;

    /// A song with no tracks.
    pub fn new(division: Division) -> Self {
        Self { division, tracks: Vec::new() }
    }

    /// A song of these tracks.
    ///
    /// # Errors
    /// [`Error::TooManyTracks`] beyond [`Self::MAX_TRACKS`].
    pub fn from_tracks(
        division: Division,
        tracks: impl IntoIterator<Item = Track>,
    ) -> Result<Self, Error> {
        let mut sequence = Self::new(division);
        for track in tracks {
            sequence.add_track(track)?;
        }
        Ok(sequence)
    }

    /// What a tick is a fraction of.
    pub fn division(&self) -> Division {
        self.division
    }

    /// All tracks.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// One track, counted from 0.
    ///
    /// # Errors
    /// [`Error::NoSuchTrack`] if the song lacks it.
    pub fn track(&self, track: usize) -> Result<&Track, Error> {
        self.tracks.get(track).ok_or(Error::NoSuchTrack { track, tracks: self.tracks.len() })
    }

    /// One track, to edit.
    ///
    /// # Errors
    /// [`Error::NoSuchTrack`] if the song lacks it.
    pub fn track_mut(&mut self, track: usize) -> Result<&mut Track, Error> {
        self.track(track)?;
        Ok(&mut self.tracks[track])
    }

    /// Adds a track after the others, and gives its index.
    ///
    /// # Errors
    /// [`Error::TooManyTracks`] beyond [`Self::MAX_TRACKS`].
    pub fn add_track(&mut self, mut track: Track) -> Result<usize, Error> {
        if self.tracks.len() == Self::MAX_TRACKS {
            return Err(Error::TooManyTracks);
        }
        track.id = Default::default();
        track.shrink_to_fit();
        self.tracks.push(track);
        Ok(self.tracks.len() - 1)
    }

    /// Takes a track out; later ones move up.
    ///
    /// # Errors
    /// [`Error::NoSuchTrack`] if the song lacks it.
    pub fn remove_track(&mut self, track: usize) -> Result<Track, Error> {
        self.track(track)?;
        Ok(self.tracks.remove(track))
    }

    /// Where the longest track ends.
    pub fn length(&self) -> Tick {
        self.tracks.iter().map(Track::end).max().unwrap_or_default()
    }

    pub(crate) fn event_count(&self) -> usize {
        self.tracks.iter().map(Track::len).sum()
    }

    /// How long the song plays at its own tempos. This reads every event.
    pub fn duration(&self) -> Duration {
        self.tempo_map().time_at(self.length())
    }

    /// Builds the map between ticks and time. This reads every event.
    pub fn tempo_map(&self) -> TempoMap {
        TempoMap::new(self)
    }

    /// Builds the map between ticks and bars. This reads every event.
    pub fn bar_map(&self) -> BarMap {
        BarMap::new(self)
    }
}
