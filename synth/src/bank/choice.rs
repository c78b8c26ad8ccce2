//! Settles on a bank, so that a player is never silent for want of set-up.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use super::folders::Places;
use super::load::Progress;
use super::{Bank, BankError};
use crate::Patch;

/// The bank to play, and how it was arrived at. It displays as the bank's name and its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BankChoice {
    /// The bank in use.
    pub bank: Arc<Bank>,
    /// Where it came from.
    pub source: BankSource,
    /// Why the bank that the user chose is not in use, if it is not.
    pub problem: Option<BankProblem>,
}

/// Where the bank in use came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BankSource {
    /// The file that the user chose.
    Chosen(PathBuf),
    /// The chosen file is gone, and this one in the usual folders has its name.
    FoundByName(PathBuf),
    /// A General MIDI bank in the usual folders.
    System(PathBuf),
    /// [`Bank::built_in`].
    BuiltIn,
}

/// A chosen bank that could not be loaded. It displays as the path and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {error}", path.display())]
#[non_exhaustive]
pub struct BankProblem {
    /// The path as it was chosen.
    pub path: PathBuf,
    /// The cause.
    pub error: Arc<BankError>,
}

impl BankChoice {
    /// Loads the first of these that works: the `chosen` file; if that is missing, a file of the
    /// same name in the usual folders; a General MIDI bank in the usual folders; the built-in bank.
    ///
    /// The environment variable `TACTUS_BANK_PATH`, a list of folders and files in the form of
    /// `PATH`, replaces the usual folders. When it is empty, none is searched.
    pub fn load(chosen: Option<&Path>) -> Self {
        Self::load_with_progress(chosen, |_| {})
    }

    /// Like [`BankChoice::load`], and reports as [`Bank::open_with_progress`] does for each file.
    pub fn load_with_progress(chosen: Option<&Path>, mut progress: impl FnMut(f32)) -> Self {
        Self::among(&Places::usual(), chosen, &mut progress)
    }

    pub(super) fn among(places: &Places, chosen: Option<&Path>, progress: Progress) -> Self {
        let mut open = |path: &Path| Bank::open_with_progress(path, &mut *progress);
        let mut problem = None;
        if let Some(path) = chosen {
            let error = match open(path) {
                Ok(bank) => return Self { bank, source: BankSource::Chosen(path.into()), problem },
                Err(error) => BankProblem { path: path.into(), error: Arc::new(error) },
            };
            if error.is_missing() {
                for namesake in places.namesakes(path) {
                    if let Ok(bank) = open(&namesake) {
                        return Self { bank, source: BankSource::FoundByName(namesake), problem };
                    }
                }
            }
            problem = Some(error);
        }

        // A file that is listed by itself was put there on purpose, so it need not prove itself.
        let listed = |path: &PathBuf| places.single_files().any(|file| file == path);
        let mut candidates = places.general_midi_candidates();
        candidates.extend(places.single_files().cloned());
        for path in candidates {
            if let Ok(bank) = open(&path)
                && (listed(&path) || is_general_midi(&bank))
            {
                return Self { bank, source: BankSource::System(path), problem };
            }
        }
        Self { bank: Bank::built_in(), source: BankSource::BuiltIn, problem }
    }
}

fn is_general_midi(bank: &Bank) -> bool {
    let drums = Patch { bank: Patch::DRUM_BANK, program: 0 };
    let programs = (0..128).map(|program| Patch { bank: 0, program });
    programs.chain([drums]).all(|patch| bank.preset(patch).is_some())
}

impl BankSource {
    /// The file that was loaded. The built-in bank has none.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Chosen(path) | Self::FoundByName(path) | Self::System(path) => Some(path),
            Self::BuiltIn => None,
        }
    }
}

impl BankProblem {
    /// Whether there is no such file, as opposed to one that cannot be used.
    pub fn is_missing(&self) -> bool {
        use io::ErrorKind::{InvalidFilename, NotADirectory, NotFound};
        matches!(&*self.error, BankError::Io(error)
            if matches!(error.kind(), NotFound | NotADirectory | InvalidFilename))
    }
}

impl fmt::Display for BankChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} ({})", self.bank.name(), self.source)
    }
}

impl fmt::Display for BankSource {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Chosen(path) => write!(formatter, "{}", path.display()),
            Self::FoundByName(path) => write!(formatter, "found by name at {}", path.display()),
            Self::System(path) => write!(formatter, "the system's bank, {}", path.display()),
            Self::BuiltIn => formatter.write_str("built-in"),
        }
    }
}
