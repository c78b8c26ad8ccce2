//! A bank that is named on the command line.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use tactus_synth::{Bank, BankError};

/// `FILE`, or `FILE@N` for a bank whose instruments move up by N bank numbers.
#[derive(Clone)]
pub struct BankFile {
    pub path: PathBuf,
    pub offset: u8,
}

impl BankFile {
    /// A file that has the whole name, `@` and all, is taken as it is.
    pub fn parse(whole: PathBuf) -> Result<Self, &'static str> {
        let parts =
            whole.to_str().filter(|_| !whole.exists()).and_then(|text| text.rsplit_once('@'));
        match parts {
            Some((path, digits))
                if !digits.is_empty() && digits.bytes().all(|d| d.is_ascii_digit()) =>
            {
                let offset = digits.parse().ok().filter(|&offset| offset <= 127);
                Ok(Self { path: path.into(), offset: offset.ok_or("a bank offset is 0 to 127")? })
            }
            _ => Ok(Self { path: whole, offset: 0 }),
        }
    }

    pub fn open(&self) -> Result<Arc<Bank>, BankError> {
        // `Bank::open` would say only that it is no bank.
        if self.path.is_dir() {
            let error = io::Error::new(io::ErrorKind::IsADirectory, "this is a folder, not a file");
            return Err(error.into());
        }
        Bank::open(&self.path)
    }
}

impl fmt::Display for BankFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offset {
            0 => write!(f, "{}", self.path.display()),
            offset => write!(f, "{}, at bank offset {offset}", self.path.display()),
        }
    }
}
