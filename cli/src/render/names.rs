//! Where the files go.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf, is_separator};

use super::Args;
use crate::args::extension;
use crate::failure::Failure;

/// The characters of a track's name that go into a file's: short enough for any file system.
const NAME_LENGTH: usize = 32;

/// Where one song goes. Its stems are named after this too.
pub struct Output {
    pub path: PathBuf,
    /// The folder to make once there is something to put in it.
    pub folder: Option<PathBuf>,
}

/// The output of each input, no two of them the same.
pub fn outputs(args: &Args) -> Result<Vec<Output>, Failure> {
    let output = &args.output;
    let usage = |problem| Err(Failure::Usage(format!("{}: {problem}", output.display())));
    let is_folder = output.is_dir() || output.to_string_lossy().ends_with(is_separator);
    let is_one_song = args.files.len() == 1;
    match &extension(output)[..] {
        _ if is_folder => {}
        "wav" | "wave" if !is_one_song => return usage("several songs need a folder as output"),
        "wav" | "wave" => return Ok(vec![Output { path: output.clone(), folder: None }]),
        _ if !is_one_song || args.stems => {}
        // A device such as /dev/null has no extension; an ordinary file might be a song.
        "" if output.exists() && !output.is_file() => {
            return Ok(vec![Output { path: output.clone(), folder: None }]);
        }
        _ => return usage("the output's name must end in .wav, or in / for a folder"),
    }

    let mut taken = HashSet::new();
    let outputs = args.files.iter().map(|file| {
        let stem = file.file_stem().filter(|&stem| stem != "-").unwrap_or("song".as_ref());
        let mut name = stem.to_owned();
        let mut number = 1;
        // Some file systems do not tell names apart by case.
        while !taken.insert(name.to_string_lossy().to_lowercase()) {
            number += 1;
            name = joined(stem, &format!(" ({number})"));
        }
        Output { path: output.join(joined(&name, ".wav")), folder: Some(output.clone()) }
    });
    Ok(outputs.collect())
}

/// The file of a track's stem: `song-03-Bass.wav` beside `song.wav`.
pub fn stem(mix: &Path, track: usize, tracks: usize, name: &str) -> PathBuf {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.flat_map(|word| ["-", word]).collect();
    let name: String = name.chars().take(NAME_LENGTH).collect();
    let digits = tracks.to_string().len().max(2);
    let suffix = format!("-{:0digits$}{name}.wav", track + 1);
    mix.with_file_name(joined(mix.file_stem().unwrap_or_default(), &suffix))
}

fn joined(start: &std::ffi::OsStr, end: &str) -> OsString {
    [start, end.as_ref()].into_iter().collect()
}
