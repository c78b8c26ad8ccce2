//! The playlist, and going to a song or a section.

use std::sync::Arc;

use super::document::Document;
use super::session::Session;
use super::{Core, Sequencer};
use crate::error::{Error, MAX_EVENTS, MAX_SONGS};
use crate::playlist::{Landings, PlaylistEntry, SongSettings};
use crate::score::SongId;
use crate::sequence::Sequence;
use crate::timeline::Timeline;
use crate::timeline::slot::Registry;

/// The playlist. All other methods mean its current song, and with one song it does nothing else.
impl Sequencer {
    /// The most songs that the playlist holds.
    pub const MAX_SONGS: usize = MAX_SONGS;
    /// No song is inserted that would bring the events of all songs to more than this.
    pub const MAX_PLAYLIST_EVENTS: usize = MAX_EVENTS;

    /// The songs in order.
    pub fn playlist(&self) -> Vec<SongId> {
        self.session().documents().iter().map(|document| document.id).collect()
    }

    /// The song that plays, or would. [`Status::song`](crate::Status::song) is its index.
    pub fn current_song(&self) -> Option<SongId> {
        self.core.current_song()
    }

    /// Sets the function to call soon after [`Self::current_song`] has become another one, by any
    /// means. Changes in quick succession may share one call.
    ///
    /// It runs on the sequencer's own thread alone, so only while that is open, and may call the
    /// sequencer. When this returns, no other thread is in the earlier function.
    pub fn on_song_change(&self, callback: Option<Box<dyn Fn() + Send + Sync>>) {
        self.core.song_watcher.replace(callback.map(Arc::from));
    }

    /// Puts a song at an index, or at the end if that comes first. Playback is not disturbed. The
    /// first song of an empty playlist becomes the current one.
    ///
    /// The song is laid out on the caller's thread, with no lock held.
    ///
    /// # Errors
    /// [`Error::TooManySongs`] and [`Error::TooManyEvents`] beyond the limits, and
    /// [`Error::NoSuchChannel`] for a track that is armed for a channel over 15.
    pub fn insert_song(&self, index: usize, entry: PlaylistEntry) -> Result<SongId, Error> {
        self.session().check_room(&entry.sequence)?;
        let with_ids = |sequence: Arc<Sequence>, earlier: Option<&Sequence>| {
            let mut sequence = Arc::unwrap_or_clone(sequence);
            sequence.inherit_ids(earlier.unwrap_or(&Sequence::default()));
            Arc::new(sequence)
        };
        let before_take = entry.before_take.map(|before| with_ids(before, None));
        let mut registry = Registry::default();
        let timeline =
            Timeline::new(with_ids(entry.sequence, before_take.as_deref()), &mut registry);
        let mut document = Document::new(&timeline, entry.bank);
        document.restore(before_take, entry.settings, &entry.tracks)?;
        let (id, score) = (document.id, document.adopt(timeline));
        self.writer().insert(index, document, score, registry)?;
        Ok(id)
    }

    /// A song with all that is kept for it, whether it is current or not. A take that goes on is in
    /// it, as in [`Self::sequence_with_take`].
    ///
    /// # Errors
    /// [`Error::NoSuchSong`] if it is not in the playlist.
    pub fn song(&self, id: SongId) -> Result<PlaylistEntry, Error> {
        let mut writer = self.writer();
        let sequence = writer.song_with_take(id).ok_or(Error::NoSuchSong)?;
        let before_take = writer.song_before_take(id);
        let session = self.session();
        let document = session.document_of(id)?;
        let (settings, tracks) = (document.kept.get(), document.all_settings());
        Ok(PlaylistEntry { sequence, before_take, settings, tracks, bank: document.bank.clone() })
    }

    /// Takes a song out. If it is the current one, the next takes its place at once, or else the
    /// one before.
    ///
    /// # Errors
    /// [`Error::NoSuchSong`] if it is not in the playlist.
    pub fn remove_song(&self, id: SongId) -> Result<(), Error> {
        self.writer().remove(id)
    }

    /// Moves a song to an index, or to the end if that comes first. Playback is not disturbed.
    ///
    /// # Errors
    /// [`Error::NoSuchSong`] if it is not in the playlist.
    pub fn move_song(&self, id: SongId, index: usize) -> Result<(), Error> {
        self.session().move_song(id, index)
    }

    /// The settings that a song begins with.
    ///
    /// # Errors
    /// [`Error::NoSuchSong`] if it is not in the playlist.
    pub fn song_settings(&self, id: SongId) -> Result<SongSettings, Error> {
        Ok(self.session().document_of(id)?.kept.get())
    }

    /// Sets what a song begins with. The [`Controls`](crate::Controls) in effect stay as they are,
    /// and changing those never changes these.
    ///
    /// # Errors
    /// [`Error::NoSuchSong`] if it is not in the playlist.
    pub fn set_song_settings(&self, id: SongId, settings: SongSettings) -> Result<(), Error> {
        self.session().document_of(id).map(|document| document.kept.set(settings))
    }

    /// Goes to the song at an index: at once while stopped, and otherwise at the
    /// [change point](crate::Controls::change_point). Going to the current song only withdraws a
    /// change of song that is pending.
    ///
    /// # Errors
    /// [`Error::NoSuchSong`] if the playlist is not that long.
    pub fn go_to_song(&self, index: usize) -> Result<(), Error> {
        self.session().go_to_song(index)?;
        self.wake();
        Ok(())
    }

    /// Goes to the start of one of the song's [sections](Sequence::sections), when
    /// [`Self::go_to_song`] would. While a song is pending, the section is one of that song's.
    ///
    /// # Errors
    /// [`Error::NoSequence`] with no song, and [`Error::NoSuchSection`] if the song lacks it.
    pub fn go_to_section(&self, section: usize) -> Result<(), Error> {
        self.session().go_to_section(section)
    }

    /// The changes of song and section that were played under host sync, to save with a project.
    pub fn landings(&self) -> Landings {
        self.session().remote.landings()
    }

    /// Replaces the landings. Fill the playlist and go to the current song first.
    ///
    /// The points are put in order. Those that are not finite are left out, and so are any after
    /// the first [`Landings::MAX_POINTS`].
    pub fn set_landings(&self, landings: &Landings) {
        self.session().remote.send_landings(landings.tidied());
    }
}

impl Core {
    pub(super) fn current_song(&self) -> Option<SongId> {
        Session::lock(&self.session).document().ok().map(|document| document.id)
    }
}
