//! Saves the song as it is written.

use std::path::{self, Path, PathBuf};
use std::sync::Arc;

use tactus_engine::Sequence;
use tactus_engine::format::{self, EmbeddedBank};
use tactus_state::{EmbeddedSong, SongBank};

use super::files::cannot;
use crate::inner::{Inner, Outcome};
use crate::lock;
use crate::modified::Baseline;
use crate::paths::{file_name, has_extension};

/// The bytes of a song's file: an `.rmi` with the song's own bank if `path` ends so, else a MIDI file.
/// With them comes what to add to the notice, if the bank is left out.
pub(crate) fn song_file(
    path: &Path,
    sequence: &Sequence,
    bank: Option<&SongBank>,
    is_own_file: bool,
) -> (Vec<u8>, &'static str) {
    if has_extension(path, &["rmi"]) {
        let bank = bank.map(|bank| EmbeddedBank::new(Arc::clone(&bank.bytes), bank.offset));
        // The album, the picture and the like are in the file alone.
        let bytes = match is_own_file.then(|| format::read_file(path)) {
            Some(Ok(mut own)) => {
                (own.sequence, own.bank) = (sequence.clone(), bank);
                own.to_rmi()
            }
            _ => format::write_rmi(sequence, bank.as_ref()),
        };
        (bytes, "")
    } else {
        (
            format::write_smf(sequence),
            bank.map_or("", |_| ", without its own bank: an .rmi file keeps that"),
        )
    }
}

/// A song as it was when the user asked to save it.
pub(super) struct Saving {
    path: PathBuf,
    serial: u64,
    sequence: Option<Arc<Sequence>>,
    bank: Option<SongBank>,
    /// Whether `path` is where the song came from.
    is_own_file: bool,
}

impl Inner {
    /// The current song's own bank.
    pub(crate) fn own_bank(&self) -> Option<SongBank> {
        let id = self.sequencer.current_song()?;
        lock(&self.sheets).get(&id)?.bank.clone()
    }

    /// Takes the song as it is now. Another may be current by the time that it is saved.
    pub(super) fn saving(&self, path: PathBuf, sequence: Option<Arc<Sequence>>) -> Saving {
        let loaded = self.loaded.get();
        let source = loaded.song.as_ref().and_then(|song| song.path.clone());
        let is_own_file = source.is_some() && source == path::absolute(&path).ok();
        Saving { path, serial: loaded.song_serial, sequence, bank: self.own_bank(), is_own_file }
    }

    pub(super) fn save_song(&self, saving: Saving) -> Outcome {
        let Saving { ref path, serial, sequence, bank, is_own_file } = saving;
        let name = file_name(path);
        self.show_busy(&name, None);
        let sequence = sequence.ok_or_else(|| cannot("save", &name, "there is no song"))?;
        let (bytes, remark) = song_file(path, &sequence, bank.as_ref(), is_own_file);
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
