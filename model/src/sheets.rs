//! What is known of each song in the playlist besides its music, which is the sequencer's.

use std::sync::Arc;
use std::time::Duration;

use tactus_engine::{Sequence, SongId, format};
use tactus_state::{SongBank, SongInfo};
use tactus_synth::Bank;

use crate::inner::{Inner, Project};
use crate::loaded::{Listed, Modified};
use crate::lock;
use crate::modified::Baseline;

pub(crate) struct Sheet {
    /// The song's file. A song begun by recording or editing has none.
    pub info: Option<Arc<SongInfo>>,
    /// The song's own bank as its file has it, and as it is played, if it can be.
    pub bank: Option<SongBank>,
    pub loaded_bank: Option<Arc<Bank>>,
    pub baseline: Baseline,
    /// The song before the last take, as a state brought it. The sequencer knows of later takes.
    pub before_take: Option<Arc<Sequence>>,
    title: Option<String>,
    duration: Duration,
    modified: Modified,
}

impl Sheet {
    pub fn new(
        mut info: Option<SongInfo>,
        bank: Option<SongBank>,
        baseline: Baseline,
        sequence: &Sequence,
    ) -> Self {
        let loaded_bank = bank.as_ref().map(|bank| Bank::from_bytes(&bank.bytes, bank.offset));
        let loaded_bank = loaded_bank.transpose().unwrap_or_else(|error| {
            let warning = format!("the song's own bank cannot be used: {error}");
            if let Some(info) = info.as_mut().filter(|info| !info.warnings.contains(&warning)) {
                info.warnings.push(warning);
            }
            None
        });
        Self {
            info: info.map(Arc::new),
            bank,
            loaded_bank,
            before_take: None,
            title: format::credits(sequence).title,
            duration: sequence.tempo_map().time_at(format::sounding_length(sequence)),
            modified: baseline.compare(sequence),
            baseline,
        }
    }

    /// For a song of no tracks and no file.
    pub fn blank() -> Self {
        Self::new(None, None, Baseline::InFile(Arc::default()), &Sequence::default())
    }
}

impl Inner {
    /// Changes the current song's sheet, and shows the change.
    pub fn change_sheet(&self, change: impl FnOnce(&mut Sheet)) {
        let id = self.sequencer.current_song();
        id.and_then(|id| lock(&self.sheets).get_mut(&id).map(change));
        self.compare_with_file(id);
        self.publish_sheets();
    }

    /// Finds out anew whether a song is modified.
    fn compare_with_file(&self, id: Option<SongId>) {
        // The current song is read in a way that a take under way does not wait for.
        let sequence = match id {
            _ if id == self.sequencer.current_song() => self.sequencer.sequence(),
            id => id.and_then(|id| self.sequencer.song(id).ok()).map(|entry| entry.sequence),
        };
        let mut sheets = lock(&self.sheets);
        if let (Some(sheet), Some(sequence)) = (id.and_then(|id| sheets.get_mut(&id)), sequence) {
            sheet.modified = sheet.baseline.compare(&sequence);
        }
    }

    /// Shows the playlist, and the current song's file.
    pub fn publish_sheets(&self) {
        // The lock is held throughout, so that an older answer never overwrites a newer.
        let sheets = lock(&self.sheets);
        let ids = self.sequencer.playlist();
        let listed = ids.iter().filter_map(|&id| {
            let Sheet { info, title, duration, modified, .. } = sheets.get(&id)?;
            let is_blank = info.is_none() && *modified == Modified::No && ids.len() == 1;
            let name = info.as_ref().map_or(UNTITLED, |info| &info.name).to_owned();
            (!is_blank).then(|| Listed {
                id,
                name,
                title: title.clone(),
                duration: *duration,
                modified: *modified,
            })
        });
        let playlist = listed.collect();
        let current = self.sequencer.current_song().and_then(|id| sheets.get(&id));
        self.loaded.update(|loaded| {
            loaded.playlist = playlist;
            loaded.modified = current.map_or(Modified::No, |sheet| sheet.modified);
            loaded.set_song(current.and_then(|sheet| sheet.info.clone()));
        });
    }

    /// Shows the current song if it has become another. Tells whether its own bank is another too.
    #[must_use]
    pub fn follow_current_song(&self, project: &mut Project) -> bool {
        let id = self.sequencer.current_song();
        let left = std::mem::replace(&mut project.song, id);
        if left == id {
            return false;
        }
        // Leaving a song ends a take in it.
        self.compare_with_file(left);
        let bank = id.and_then(|id| lock(&self.sheets).get(&id)?.loaded_bank.clone());
        let is_another_bank =
            bank.as_ref().map(Arc::as_ptr) != self.loaded.get().song_bank.as_ref().map(Arc::as_ptr);
        self.publish_sheets();
        self.loaded.update(|loaded| {
            (loaded.chosen_song, loaded.offered_bank, loaded.song_bank) = (None, None, bank);
            loaded.song_serial += 1;
        });
        is_another_bank
    }

    /// The same, with its bank taken up.
    pub fn show_current_song(&self, project: &mut Project) {
        if self.follow_current_song(project) {
            self.follow_song_bank(project);
        }
    }
}

/// The name of a song that has no file.
pub(crate) const UNTITLED: &str = "Untitled";
