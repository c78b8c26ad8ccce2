//! Reads folders for the browser. All of this touches the disk, so it runs in the background.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tactus_model::paths::{file_name, has_extension};

pub struct Entry {
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
}

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// Folders first, then by name.
    pub entries: Vec<Entry>,
}

/// What there is at a path.
pub enum Found {
    Folder(Folder),
    File(PathBuf),
    Nothing(PathBuf),
    Unreadable(String),
}

/// A folder lists its files with these extensions only.
pub fn look(path: PathBuf, extensions: &[&str]) -> Found {
    let listed = match fs::metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Found::Nothing(path),
        Ok(metadata) if !metadata.is_dir() => return Found::File(path),
        _ => fs::read_dir(&path),
    };
    let listed = match listed {
        Ok(listed) => listed,
        Err(error) => return Found::Unreadable(format!("{}: {error}", file_name(&path))),
    };
    let mut entries: Vec<_> = listed
        .flatten()
        .map(|entry| entry.path())
        .map(|path| Entry { name: file_name(&path), is_folder: path.is_dir(), path })
        .filter(|entry| !entry.name.starts_with('.'))
        .filter(|entry| entry.is_folder || has_extension(&entry.path, extensions))
        .collect();
    entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Found::Folder(Folder { path, entries })
}

/// The folder of `near`, or what is left of it, or else the home folder.
pub fn start(near: Option<&Path>) -> PathBuf {
    let near = near.and_then(|near| std::path::absolute(near).ok());
    let existing = near.iter().flat_map(|near| near.ancestors()).find(|folder| folder.is_dir());
    let below_root = existing.filter(|folder| folder.parent().is_some()).map(PathBuf::from);
    below_root.or_else(env::home_dir).unwrap_or_else(|| "/".into())
}

/// The usual folders that this machine has.
pub fn places() -> Vec<Entry> {
    let mut places = Vec::new();
    if let Some(home) = env::home_dir() {
        places.push(("Home".to_owned(), home.clone()));
        let usual = ["Desktop", "Documents", "Downloads", "Music"];
        places.extend(usual.map(|name| (name.to_owned(), home.join(name))));
    }
    if cfg!(target_os = "windows") {
        places.extend(('C'..='Z').map(|drive| (format!("{drive}:"), format!("{drive}:\\").into())));
    } else {
        let drives = if cfg!(target_os = "macos") { "/Volumes" } else { "/media" };
        places.extend([("Drives".into(), drives.into()), ("Computer".into(), "/".into())]);
    }
    let existing = places.into_iter().filter(|(_, path)| path.is_dir());
    existing.map(|(name, path)| Entry { name, path, is_folder: true }).collect()
}

/// The path that `typed` means in `folder`, with `~` for the home folder.
pub fn resolve(folder: &Path, typed: &str) -> PathBuf {
    match (Path::new(typed).strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(typed),
    }
}
