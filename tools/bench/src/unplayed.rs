//! How many songs of a collection ask for something that the synth does not play.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tactus_engine::format;

use crate::report::{figure, section};

/// Names the folders, in the form of `PATH`.
const FOLDERS: &str = "TACTUS_SONGS";

pub fn count() -> Result<()> {
    let folders =
        std::env::var_os(FOLDERS).with_context(|| format!("set {FOLDERS} to folders of songs"))?;
    let mut paths = Vec::new();
    for folder in std::env::split_paths(&folders) {
        find_songs(&folder, &mut paths)?;
    }
    let (mut songs, mut affected, mut counts) = (0_u32, 0_u32, BTreeMap::<_, u32>::new());
    for song in paths.iter().filter_map(|path| format::read_file(path).ok()) {
        let survey = song.sequence.survey();
        songs += 1;
        affected += u32::from(!survey.unplayed().is_empty());
        survey.unplayed().iter().for_each(|&what| *counts.entry(what).or_default() += 1);
    }
    section(&format!("What {songs} songs ask for that is not played"));
    counts.into_iter().for_each(|(what, count)| figure(what, count.into(), "songs"));
    figure("Any of these", affected.into(), "songs");
    figure("Their share", 100.0 * f64::from(affected) / f64::from(songs), "%");
    Ok(())
}

fn find_songs(folder: &Path, songs: &mut Vec<PathBuf>) -> Result<()> {
    for entry in folder.read_dir().with_context(|| folder.display().to_string())? {
        let path = entry?.path();
        if path.is_dir() {
            find_songs(&path, songs)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mid")) {
            songs.push(path);
        }
    }
    Ok(())
}
