//! Folders and `.m3u` files, as the songs that they list.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tactus_engine::format;

use super::files::cannot;
use crate::paths::{LIST_EXTENSIONS, file_name, has_extension};

/// How many folders deep songs are looked for.
const DEEPEST: usize = 8;
/// How many entries of folders are looked at, so that a whole disk dropped by mistake ends soon.
const MOST_ENTRIES: usize = 100_000;
const LONGEST_M3U: u64 = 1 << 20;

pub(super) fn is_list(path: &Path) -> bool {
    path.is_dir() || has_extension(path, LIST_EXTENSIONS)
}

/// The files that these paths stand for, in order, and a message for each list that cannot be read.
/// A list gives no more than `most`.
pub(super) fn expand(paths: &[PathBuf], most: usize) -> (Vec<PathBuf>, Vec<String>) {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for path in paths {
        let listed = match (path.is_dir(), is_list(path)) {
            (true, _) => in_folder(path, DEEPEST, &mut { MOST_ENTRIES }),
            (false, true) => in_m3u(path),
            (false, false) => Ok(vec![path.clone()]),
        };
        match listed {
            Ok(listed) if listed.is_empty() => {
                failures.push(cannot("open", &file_name(path), "there is no song in it"))
            }
            Ok(listed) => files.extend(listed.into_iter().take(most)),
            Err(error) => failures.push(cannot("open", &file_name(path), error)),
        }
    }
    (files, failures)
}

/// The folder's songs by name, and then those of each folder in it.
fn in_folder(folder: &Path, depth: usize, entries_left: &mut usize) -> io::Result<Vec<PathBuf>> {
    let mut entries: Vec<_> = fs::read_dir(folder)?.flatten().take(*entries_left).collect();
    *entries_left -= entries.len();
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(|entry| natural_order(&entry.file_name().to_string_lossy()));
    // A link to a folder is not followed, since it may lead round in a circle.
    let (folders, files): (Vec<_>, Vec<_>) =
        entries.iter().partition(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let files = files.iter().map(|entry| entry.path());
    let mut songs: Vec<_> = files.filter(|path| is_song(path)).collect();
    for folder in folders.iter().filter(|_| depth > 0) {
        songs.extend(in_folder(&folder.path(), depth - 1, entries_left).unwrap_or_default());
    }
    Ok(songs)
}

/// A text file may hold a ringtone, but in a folder of songs it is more likely about them.
fn is_song(path: &Path) -> bool {
    has_extension(path, format::EXTENSIONS) && !has_extension(path, &["txt"]) && path.is_file()
}

/// Sorts "Song 2" before "song 10".
fn natural_order(name: &str) -> String {
    let name: Vec<char> = name.to_lowercase().chars().collect();
    let runs =
        name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    runs.map(|run| {
        if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>20}") } else { run }
    })
    .collect()
}

fn in_m3u(path: &Path) -> io::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LONGEST_M3U + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LONGEST_M3U {
        return Err(io::Error::other("it is over 1 MiB long, which no list of songs is"));
    }
    // Older players wrote the Windows code page. A byte-order mark overrules either.
    let assumed =
        if str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    let (text, ..) = assumed.decode(&bytes);
    let lines = text.split(['\n', '\r']).map(|line| line.trim().trim_matches('"'));
    let folder = path.parent().unwrap_or(Path::new(""));
    Ok(lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| find(line, folder))
        .collect())
}

/// The file that a line of a list means. A list made on another machine names its songs by paths
/// that are not here, but they are often beside it.
fn find(line: &str, folder: &Path) -> PathBuf {
    let path = match line.strip_prefix("file://") {
        Some(url) => percent_encoding::percent_decode_str(url.trim_start_matches("localhost"))
            .decode_utf8_lossy(),
        None => line.into(),
    };
    let slashed = path.replace('\\', "/");
    let name = slashed.rsplit('/').next().unwrap_or_default();
    // In a URL, a Windows drive comes after a slash.
    let guesses =
        [&*path, &slashed, slashed.trim_start_matches('/'), name].map(|guess| folder.join(guess));
    guesses.iter().find(|guess| guess.is_file()).unwrap_or(&guesses[1]).clone()
}
