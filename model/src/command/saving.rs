//! Saves the song as it is written.

use std::path::{self, Path};
use std::sync::Arc;

use tactus_engine::Sequence;
use tactus_engine::format::{self, EmbeddedBank};
use tactus_state::{EmbeddedSong, SongBank};

use super::files::cannot;
use crate::inner::{Inner, Outcome};
use crate::lock;
use crate::modified::Baseline;
use crate::paths::file_name;

/// The bytes of a song's file: an `.rmi` with the song's own bank if `path` ends so, else a MIDI file.
/// With them comes what to add to the notice, if the bank is left out.
pub(crate) fn song_file(
    path: &Path,
    sequence: &Sequence,
    bank: Option<&SongBank>,
) -> (Vec<u8>, &'static str) {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rmi")) {
        let bank = bank.map(|bank| EmbeddedBank::new(Arc::clone(&bank.bytes), bank.offset));
        (format::write_rmi(sequence, bank.as_ref()), "")
    } else {
        (
            format::write_smf(sequence),
            bank.map_or("", |_| ", without its own bank: an .rmi file keeps that"),
        )
    }
}

impl Inner {
    /// `sequence` is what song number `serial` was when the user asked.
    pub(super) fn save_song(
        &self,
        path: &Path,
        serial: u64,
        sequence: Option<Arc<Sequence>>,
    ) -> Outcome {
        let name = file_name(path);
        self.show_busy(&name, None);
        let sequence = sequence.ok_or_else(|| cannot("save", &name, "there is no song"))?;
        let bank = lock(&self.project).song_bank.clone().filter(|_| serial == self.song_serial());
        let (bytes, remark) = song_file(path, &sequence, bank.as_ref());
        format::save(path, &bytes).map_err(|error| cannot("save", &name, error))?;

        // Format, warnings and marked loop are those of the new file.
        let read = format::read(&bytes).map_err(|error| cannot("read back", &name, error))?;
        self.notify(format!("Saved {name}{remark}"));
        let mut info = EmbeddedSong::new(name, read).info;
        info.path = path::absolute(path).ok();
        let project = lock(&self.project);
        if serial == self.song_serial() {
            self.loaded.update(|loaded| loaded.chosen_song = info.path.clone());
            self.change_sheet(|sheet| {
                // A wrong guess has been written out as it read, so only the first file can mend it.
                if let Some(old) = &sheet.info {
                    (info.original_text, info.encoding) = (old.original_text.clone(), old.encoding);
                }
                (sheet.info, sheet.baseline) = (Some(Arc::new(info)), Baseline::InFile(sequence));
            });
            drop(project);
            self.host.touch();
        }
        Ok(())
    }

    pub(super) fn save_tones(&self, path: &Path, sequence: &Sequence, track: usize) -> Outcome {
        let name = file_name(path);
        let tones = format::write_tones(sequence, Some(track))
            .map_err(|error| cannot("save", &name, error))?;
        format::save(path, &tones.bytes).map_err(|error| cannot("save", &name, error))?;
        self.notify(match tones.losses.join("; ") {
            losses if losses.is_empty() => format!("Saved {name}"),
            losses => format!("Saved {name}: {losses}"),
        });
        Ok(())
    }
}
