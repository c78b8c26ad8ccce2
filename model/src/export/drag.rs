//! The temporary file that a drag out of the window carries.
//!
//! No desktop tells when a receiver has finished with it, and a host may read it after the plugin
//! has gone. So each file stays, and a later drag clears the old ones away.

use std::cmp::Reverse;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tactus_engine::format;

use super::hearing::{Hearing, with_remarks};
use crate::Model;
use crate::command::cannot;
use crate::paths::file_name;

/// Each file has a folder of its own, so that it can have the song's name.
const PREFIX: &str = "tactus-drag-";
const LIFETIME: Duration = Duration::from_secs(24 * 3600);
const MOST_KEPT: usize = 64;

impl Model {
    /// A job that writes the song or a track, as it is heard now, into a temporary MIDI file. It gives
    /// the file, or shows an error. It walks the song, so it is not for the window's thread.
    pub fn file_to_drag(&self, track: Option<usize>) -> impl FnOnce() -> Option<PathBuf> + use<> {
        let (hearing, inner) = (Hearing::of(self), Arc::clone(&self.inner));
        move || match write(&hearing?, track, &std::env::temp_dir()) {
            Ok((path, remarks)) => {
                if !remarks.is_empty() {
                    inner.notify(with_remarks(file_name(&path), &remarks));
                }
                Some(path)
            }
            Err(error) => {
                inner.loaded.report(cannot("drag", "the song", error));
                None
            }
        }
    }
}

fn write(
    hearing: &Hearing,
    track: Option<usize>,
    temporary: &Path,
) -> Result<(PathBuf, Vec<String>), Box<dyn Error>> {
    let (song, remarks) = hearing.written_out(track)?;
    let part = match track {
        Some(track) => tactus_export::file_name_part(&hearing.song()?, track),
        None => String::new(),
    };
    sweep(temporary);
    let mut builder = tempfile::Builder::new();
    // The temporary folder is shared with other users.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let folder = builder.prefix(PREFIX).tempdir_in(temporary)?;
    let name = format!("{}{part}.mid", hearing.file_stem());
    fs::write(folder.path().join(&name), format::write_smf(&song))?;
    Ok((folder.keep().join(name), remarks))
}

/// Makes room for one more. What cannot be removed is another user's, or in use.
fn sweep(temporary: &Path) {
    let entries = fs::read_dir(temporary).into_iter().flatten().flatten();
    let mut folders: Vec<_> = entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX))
        .filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path())))
        .collect();
    folders.sort_by_key(|&(made, _)| Reverse(made));
    for (newer, (made, folder)) in folders.into_iter().enumerate() {
        if newer + 1 >= MOST_KEPT || made.elapsed().is_ok_and(|age| age > LIFETIME) {
            fs::remove_dir_all(folder).ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(folder: &Path) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn the_files_of_earlier_drags_do_not_pile_up() {
        let temporary = tempfile::tempdir().unwrap();
        fs::create_dir(temporary.path().join("another program's")).unwrap();
        for number in 0..100 {
            fs::create_dir(temporary.path().join(format!("{PREFIX}{number}"))).unwrap();
        }
        sweep(temporary.path());
        assert_eq!(count(temporary.path()), 1 + 63);
        assert!(temporary.path().join("another program's").exists());
    }

    /// Windows does not open a folder as a file, to set its time.
    #[cfg(unix)]
    #[test]
    fn a_dragged_file_stays_for_a_day() {
        let temporary = tempfile::tempdir().unwrap();
        let [recent, old] = [23, 25].map(|hours| {
            let folder = temporary.path().join(format!("{PREFIX}{hours}"));
            fs::create_dir(&folder).unwrap();
            let made = std::time::SystemTime::now() - Duration::from_secs(hours * 3600);
            fs::File::open(&folder).unwrap().set_modified(made).unwrap();
            folder
        });
        sweep(temporary.path());
        assert!(recent.exists() && !old.exists());
    }
}
