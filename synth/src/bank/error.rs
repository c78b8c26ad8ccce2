//! Why a bank was refused, and what was passed over in one that was not.

use std::{fmt, io};

/// Why a bank could not be loaded. The message gives the cause; the caller knows the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BankError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Another program was writing to the file.
    #[error("the file changed while it was being read")]
    Changed,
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
    /// The bank is over a limit.
    #[error("the bank is too large: {0}")]
    TooLarge(&'static str),
    /// Nothing in the bank can be played, for the reason given.
    #[error("the bank has no playable instrument: {0}")]
    Empty(String),
}

/// The faults that a reader passed over. A ruined bank has thousands, so only the first are kept.
#[derive(Default)]
pub(super) struct Warnings {
    kept: Vec<String>,
    dropped: usize,
}

impl Warnings {
    const KEPT: usize = 50;

    pub fn push(&mut self, warning: fmt::Arguments) {
        if self.kept.len() < Self::KEPT {
            let warning = warning.to_string();
            if !self.kept.contains(&warning) {
                self.kept.push(warning);
            }
        } else {
            self.dropped += 1;
        }
    }

    /// Reports a region of `instrument` that is left out.
    pub fn skipped_region(&mut self, instrument: &str, cause: impl fmt::Display) {
        self.push(format_args!("skipped a region of \"{instrument}\": {cause}"));
    }

    pub fn into_lines(mut self) -> Vec<String> {
        if self.dropped > 0 {
            self.kept.push(format!("and {} more faults", self.dropped));
        }
        self.kept
    }
}
