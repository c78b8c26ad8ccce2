//! What a path tells of its file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tactus_synth::Bank;

/// The extensions of files that list songs.
pub const LIST_EXTENSIONS: &[&str] = &["m3u", "m3u8"];

/// The last part of a path, or all of it if it is a root.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Whether a path ends in one of these extensions, in either case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

/// A file that cannot be read is no bank. Tried as a song, it is refused with the cause.
pub fn is_bank(path: &Path) -> bool {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(12).read_to_end(&mut start)).ok();
    Bank::sniff(&start)
}
