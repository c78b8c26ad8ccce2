//! Opens and closes songs.

use std::fmt::Display;
use std::path::{self, Path};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use tactus_engine::{Sequence, format};
use tactus_state::EmbeddedSong;
use tactus_synth::Bank;

use crate::inner::{Inner, Outcome, Project, Ticket};
use crate::loaded::Busy;
use crate::lock;
use crate::modified::Baseline;
use crate::paths::{file_name, is_bank};
use crate::sheets::Sheet;

impl Inner {
    pub fn song_serial(&self) -> u64 {
        self.loaded.get().song_serial
    }

    pub(super) fn open(&self, ticket: Ticket, path: &Path) -> Outcome {
        if is_bank(path) { self.open_bank(ticket, path) } else { self.open_song(ticket, path) }
    }

    fn open_song(&self, ticket: Ticket, path: &Path) -> Outcome {
        if !self.begin(ticket, &file_name(path)) {
            return Ok(());
        }
        self.replace_song(ticket, Some(read_song(path)?))
    }

    pub(super) fn open_bytes(
        &self,
        ticket: Ticket,
        name: &str,
        bytes: &[u8],
        play: bool,
    ) -> Outcome {
        if !self.begin(ticket, name) {
            return Ok(());
        }
        let read = format::read(bytes).map_err(|error| cannot("open", name, error))?;
        self.replace_song(ticket, Some(EmbeddedSong::new(name, read)))?;
        if play && self.has_own_clock() && ticket == self.ticket() {
            self.set(&self.params.play, true);
        }
        Ok(())
    }

    /// A song that the user opens starts with no mute or solo, and with its own loop ready but off.
    pub(super) fn replace_song(&self, ticket: Ticket, song: Option<EmbeddedSong>) -> Outcome {
        let chosen = song.as_ref().and_then(|song| song.info.path.clone());
        let beside = chosen.as_deref().and_then(Bank::beside);
        let changed = self.change(ticket, |project| {
            let has_another_bank = self.set_song(project, song);
            self.loaded.update(|loaded| {
                (loaded.chosen_song, loaded.offered_bank, loaded.error) = (chosen, beside, None);
                loaded.withdraw_offer_in_use();
            });
            if has_another_bank {
                self.follow_song_bank(project);
            }
            self.signals.start.store(0, Ordering::Relaxed);
            self.signals.songs.fetch_add(1, Ordering::Release);
        });
        if changed.is_some() {
            self.copy_switches_to_parameters(&[]);
            self.use_marked_loop(false);
            self.keep_song_settings();
            self.host.touch();
        }
        Ok(())
    }

    /// Puts a song as its file has it, or none, in the current one's place. Tells whether its own
    /// bank is another.
    #[must_use]
    pub fn set_song(&self, project: &mut Project, song: Option<EmbeddedSong>) -> bool {
        let Some(EmbeddedSong { info, sequence, bank }) = song else {
            return self.set_sheet(project, Sequence::default(), Sheet::blank());
        };
        // Clones share their events, so this costs next to nothing.
        let baseline = Baseline::InFile(Arc::new(sequence.clone()));
        let sheet = Sheet::new(Some(info), bank, baseline, &sequence);
        self.set_sheet(project, sequence, sheet)
    }

    /// The same for any song.
    #[must_use]
    pub fn set_sheet(&self, project: &mut Project, sequence: Sequence, sheet: Sheet) -> bool {
        self.sequencer.set_sequence_with_bank(sequence, sheet.loaded_bank.clone());
        let (songs, current) = (self.sequencer.playlist(), self.sequencer.current_song());
        let mut sheets = lock(&self.sheets);
        sheets.retain(|id, _| songs.contains(id));
        sheets.extend(current.map(|id| (id, sheet)));
        drop(sheets);
        self.follow_current_song(project)
    }

    /// Shows that a file is being opened, unless the ticket is void already.
    pub(super) fn begin(&self, ticket: Ticket, name: &str) -> bool {
        self.show_busy(name, None);
        ticket == self.ticket()
    }

    pub fn show_busy(&self, name: &str, progress: Option<f32>) {
        self.loaded.update(|loaded| loaded.busy = Some(Busy { name: name.to_owned(), progress }));
    }
}

pub(crate) fn cannot(verb: &str, name: &str, cause: impl Display) -> String {
    format!("Cannot {verb} {name}: {cause}")
}

/// Reads a song that remembers where it came from.
pub(super) fn read_song(path: &Path) -> Result<EmbeddedSong, String> {
    let name = file_name(path);
    let read = format::read_file(path).map_err(|error| cannot("open", &name, error))?;
    let mut song = EmbeddedSong::new(name, read);
    song.info.path = path::absolute(path).ok();
    Ok(song)
}
