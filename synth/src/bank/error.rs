//! Why a bank was refused, and what was passed over in one that was not.

use std::io;

/// Why a bank could not be loaded. The message gives the cause; the caller knows the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BankError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is something else.
    #[error("not a SoundFont (SF2, SF3) or DLS bank")]
    NotABank,
    /// The file ends before the bank does.
    #[error("the bank is cut short: {missing} bytes are missing after byte {length}")]
    Truncated {
        /// The bytes that are there.
        length: usize,
        /// How many more the header promises.
        missing: usize,
    },
    /// The bank's structure is damaged.
    #[error("damaged bank: expected {expected} at byte {offset}")]
    Malformed {
        /// From the start of the bank.
        offset: usize,
        /// What should have been there.
        expected: String,
    },
    /// The bank uses something that cannot be played.
    #[error("unsupported bank: {0}")]
    Unsupported(String),
    /// The bank is over a limit.
    #[error("the bank is too large: {0}")]
    TooLarge(&'static str),
    /// Nothing in the bank can be played.
    #[error("the bank has no playable instrument{}", cause.as_ref().map(|cause| format!(": {cause}")).unwrap_or_default())]
    Empty {
        /// The first fault found, if there was one.
        cause: Option<String>,
    },
}

impl BankError {
    pub(super) const OUT_OF_MEMORY: Self = Self::TooLarge("there is not enough memory for it");
}

/// The faults that a reader passed over. A ruined bank has thousands, so only the first are kept.
#[derive(Default)]
pub(super) struct Warnings {
    kept: Vec<String>,
    dropped: usize,
}

impl Warnings {
    const KEPT: usize = 50;

    pub fn push(&mut self, warning: std::fmt::Arguments) {
        if self.kept.len() < Self::KEPT {
            self.kept.push(warning.to_string());
        } else {
            self.dropped += 1;
        }
    }

    pub fn into_lines(mut self) -> Vec<String> {
        if self.dropped > 0 {
            self.kept.push(format!("and {} more faults", self.dropped));
        }
        self.kept
    }
}
