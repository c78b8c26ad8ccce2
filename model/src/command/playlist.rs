//! The playlist, and the settings that each of its songs keeps.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use tactus_engine::{Error, PlaylistEntry, Sequencer, SongId, TrackSettings};
use tactus_state::parameter::SONG;

use super::Refusal;
use super::files::{cannot, read_song};
use super::song_lists;
use crate::inner::{Inner, Outcome, Project, Ticket};
use crate::lock;
use crate::modified::Baseline;
use crate::paths::{file_name, is_bank};
use crate::sheets::Sheet;

/// As many as the Song parameter can choose from.
pub(crate) const MAX_SONGS: usize = SONG.max as usize;

impl Inner {
    /// Opens all that can be opened, and then tells of the first that could not.
    pub(super) fn add_songs(&self, ticket: Ticket, paths: &[PathBuf]) -> Outcome {
        self.loaded.update(|loaded| loaded.error = None);
        let (files, mut failures) = song_lists::expand(paths, MAX_SONGS + 1);
        self.keep_song_settings();
        for (done, path) in files.iter().enumerate() {
            if ticket != self.ticket() {
                return Ok(());
            }
            self.show_busy(&file_name(path), Some(done as f32 / files.len() as f32));
            if is_bank(path) {
                failures.extend(self.open_bank(ticket, path).err());
            } else if self.sequencer.playlist().len() < MAX_SONGS {
                failures.extend(self.add_song(ticket, path).err());
            } else {
                let cause = format!("a playlist holds {MAX_SONGS} songs");
                failures.insert(
                    0,
                    cannot("add", &format!("{} and those after it", file_name(path)), cause),
                );
                break;
            }
        }
        self.host.touch();
        match &failures[..] {
            [] => Ok(()),
            [only] => Err(only.clone()),
            [first, rest @ ..] => Err(format!("{first}. {} more could not be opened.", rest.len())),
        }
    }

    fn add_song(&self, ticket: Ticket, path: &Path) -> Outcome {
        let song = read_song(path)?;
        if self.loaded.get().playlist.is_empty() && !self.sequencer.is_recording() {
            return self.replace_song(ticket, Some(song));
        }
        let mut entry = PlaylistEntry::new(song.sequence);
        if let Some(marked) = &song.info.marked_loop {
            (entry.settings.loop_start, entry.settings.loop_end) = (marked.start, Some(marked.end));
        }
        let baseline = Baseline::InFile(Arc::clone(&entry.sequence));
        let sheet = Sheet::new(Some(song.info), song.bank, baseline, &entry.sequence);
        let added =
            self.change(ticket, |project| self.insert_song(project, usize::MAX, entry, sheet));
        added.unwrap_or(Ok(())).map_err(|error| cannot("add", &file_name(path), error))
    }

    pub fn insert_song(
        &self,
        _: &mut Project,
        index: usize,
        mut entry: PlaylistEntry,
        sheet: Sheet,
    ) -> Result<(), Error> {
        entry.bank.clone_from(&sheet.loaded_bank);
        let id = self.sequencer.insert_song(index, entry)?;
        lock(&self.sheets).insert(id, sheet);
        self.publish_sheets();
        Ok(())
    }

    /// The songs at these places, as the user sees the list now.
    pub(super) fn songs_at(&self, wanted: impl Fn(usize) -> bool) -> Vec<SongId> {
        let songs = self.sequencer.playlist().into_iter().enumerate();
        songs.filter_map(|(index, id)| wanted(index).then_some(id)).collect()
    }

    /// The last song of all leaves an empty one in its place.
    pub(super) fn remove_songs(&self, ticket: Ticket, songs: &[SongId]) -> Outcome {
        if self.sequencer.playlist() == songs && songs.len() == 1 {
            return self.replace_song(ticket, None);
        }
        self.change_list(ticket, |sequencer| {
            for &id in songs {
                if sequencer.playlist().len() > 1 && sequencer.remove_song(id).is_ok() {
                    lock(&self.sheets).remove(&id);
                }
            }
        });
        Ok(())
    }

    pub(super) fn move_songs(&self, ticket: Ticket, songs: &[SongId], to: usize) -> Outcome {
        // One that has gone meanwhile needs no place.
        self.change_list(ticket, |sequencer| {
            songs.iter().for_each(|&id| _ = sequencer.move_song(id, to))
        });
        Ok(())
    }

    fn change_list(&self, ticket: Ticket, change: impl FnOnce(&Sequencer)) {
        let begun = self.change(ticket, |project| {
            let begun = self.may_begin_a_song(change);
            self.show_current_song(project);
            self.publish_sheets();
            begun
        });
        if let Some(begun) = begun {
            self.show_song_settings(begun);
            self.name_current_song();
            self.host.touch();
        }
    }

    pub(super) fn go_to_song(&self, index: usize) -> Result<(), Refusal> {
        if self.signals.listing.load(Ordering::Acquire) {
            return Err(Refusal::PlaylistIsLoading);
        }
        let mut exists = false;
        let begun = self.may_begin_a_song(|sequencer| exists = sequencer.go_to_song(index).is_ok());
        if exists {
            self.signals.start.store(0, Ordering::Relaxed);
            self.show_song_settings(begun);
            self.set(&self.params.song, index as i32 + 1);
            self.signals.songs.fetch_add(1, Ordering::Release);
        }
        Ok(())
    }

    pub(super) fn step_song(&self, by: isize) -> Result<(), Refusal> {
        let status = self.sequencer.status();
        let index = status.pending_song.unwrap_or(status.song).checked_add_signed(by);
        index.map_or(Ok(()), |index| self.go_to_song(index))
    }

    /// Makes the Song parameter name the current song, where a bounce is to begin.
    pub fn name_current_song(&self) {
        let (songs, current) = (self.sequencer.playlist(), self.sequencer.current_song());
        let index = songs.iter().position(|&id| Some(id) == current);
        if let (Some(index), false) = (index, self.signals.listing.load(Ordering::Acquire)) {
            self.set(&self.params.song, index as i32 + 1);
        }
    }

    /// Makes a call, and gives the settings of the song's tracks if it has made another current.
    fn may_begin_a_song(&self, call: impl FnOnce(&Sequencer)) -> Option<Vec<TrackSettings>> {
        let before = self.sequencer.current_song();
        self.copy_switches_to_sequencer();
        call(&self.sequencer);
        (self.sequencer.current_song() != before).then(|| self.sequencer.track_settings())
    }

    /// Gives the parameters the settings of a song that has begun. The audio thread does the same,
    /// but it may not be running.
    fn show_song_settings(&self, tracks: Option<Vec<TrackSettings>>) {
        let Some(tracks) = tracks else { return };
        let kept =
            self.sequencer.current_song().and_then(|id| self.sequencer.song_settings(id).ok());
        for (param, normalized) in
            self.params.changes_for(kept.unwrap_or_default(), self.division())
        {
            self.host.set(param, normalized);
        }
        self.copy_switches_to_parameters(&tracks);
    }

    /// Has the current song keep the key, rate and loop that the parameters have now.
    pub fn keep_song_settings(&self) {
        if let Some(id) = self.sequencer.current_song() {
            self.sequencer.set_song_settings(id, self.params.song_settings(self.division())).ok();
        }
    }
}
