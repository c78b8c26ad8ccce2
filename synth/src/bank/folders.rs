//! Where banks are usually kept, and which of them are General MIDI sets.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// Replaces the usual places with a list in the form of `PATH`.
const OVERRIDE: &str = "TACTUS_BANK_PATH";

/// How many levels of subfolders are searched.
const DEPTH: usize = 2;

/// The most folder entries looked at in one place, in case it is a whole disk.
const MAX_ENTRIES: usize = 10_000;

/// How the names of well-known General MIDI banks begin, in lower case, the best default first.
const GENERAL_MIDI_NAMES: [&str; 8] = [
    "default-gm.",
    "default.",
    "fluidr3_gm.",
    "generaluser",
    "musescore_general",
    "timgm6mb.",
    "gm.dls",
    "gs_instruments.dls",
];

/// The folders, and single files, that are searched for banks.
pub(super) struct Places(pub Vec<PathBuf>);

impl Places {
    /// The user's own folders, then the system's.
    pub fn usual() -> Self {
        if let Some(list) = env::var_os(OVERRIDE) {
            let places = env::split_paths(&list).filter(|place| !place.as_os_str().is_empty());
            return Self(places.collect());
        }
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        let under = |base: Option<PathBuf>, folder: &str| base.map(|base| base.join(folder));
        let home = env::home_dir();
        let mut places = vec![under(home.clone(), "Documents/SoundFonts")];
        if cfg!(windows) {
            let windows = variable("SystemRoot").map(PathBuf::from);
            places.extend([
                under(variable("LOCALAPPDATA").map(PathBuf::from), "SoundFonts"),
                Some(r"C:\soundfonts".into()),
                under(windows, r"System32\drivers\gm.dls"),
            ]);
        } else if cfg!(target_os = "macos") {
            places.push(under(home, "Library/Audio/Sounds/Banks"));
            let system = [
                "/Library/Audio/Sounds/Banks",
                "/opt/homebrew/share/soundfonts",
                "/usr/local/share/soundfonts",
                "/System/Library/Components/CoreAudio.component/Contents/Resources/gs_instruments.dls",
            ];
            places.extend(system.map(|place| Some(place.into())));
        } else {
            let own = variable("XDG_DATA_HOME").map(PathBuf::from).or(under(home, ".local/share"));
            let shared = variable("XDG_DATA_DIRS").unwrap_or_default();
            let shared = env::split_paths(&shared).filter(|base| base.is_absolute());
            let standard = ["/usr/local/share", "/usr/share"].map(PathBuf::from);
            for base in own.into_iter().chain(shared).chain(standard) {
                let folders = ["soundfonts", "sounds/sf2", "sounds/sf3"];
                places.extend(folders.map(|folder| Some(base.join(folder))));
            }
        }
        Self(places.into_iter().flatten().collect())
    }

    /// The files with the same name as `path`, which may be another system's, in any letter case.
    pub fn namesakes(&self, path: &Path) -> impl Iterator<Item = PathBuf> {
        let path = path.to_string_lossy();
        let wanted = path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        self.files().filter(move |file| lower_case_name(file) == wanted)
    }

    /// The places that are single files, which stand for themselves.
    pub fn single_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.iter().filter(|place| place.is_file())
    }

    /// The files whose names suggest a General MIDI bank, the best first. Banks can be gigabytes,
    /// so others are not opened to find out.
    pub fn general_midi_candidates(&self) -> Vec<PathBuf> {
        let mut ranked: Vec<(usize, PathBuf)> =
            self.files().filter_map(|file| Some((rank(&lower_case_name(&file))?, file))).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, file)| file).collect()
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().flat_map(|place| {
            let mut files = Vec::new();
            collect(place, DEPTH + 1, &mut files, &mut { MAX_ENTRIES });
            files
        })
    }
}

fn collect(path: &Path, depth: usize, files: &mut Vec<PathBuf>, budget: &mut usize) {
    if path.is_file() {
        files.push(path.to_owned());
    } else if depth > 0
        && let Ok(entries) = fs::read_dir(path)
    {
        let mut entries: Vec<_> =
            entries.flatten().take(*budget).map(|entry| entry.path()).collect();
        *budget -= entries.len();
        entries.sort();
        entries.iter().for_each(|entry| collect(entry, depth - 1, files, budget));
    }
}

fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn rank(name: &str) -> Option<usize> {
    let (stem, "sf2" | "sf3" | "dls") = name.rsplit_once('.')? else { return None };
    let known = GENERAL_MIDI_NAMES.iter().position(|start| name.starts_with(start));
    let likely = stem.contains("gm") || stem.contains("general");
    known.or(likely.then_some(GENERAL_MIDI_NAMES.len()))
}
