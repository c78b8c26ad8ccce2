//! Standard output, and messages on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tactus_engine::format::printable;

use crate::failure::{Blame, Failure};

/// Writes a command's result. A reader that has seen enough, such as `head`, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.blame(Path::new("standard output")),
    }
}

/// Writes one line to standard error. Names of files and banks may hold anything, so it is cleaned.
pub fn say(label: &str, message: impl Display) {
    let line = format!("{label}: {}\n", printable(&message.to_string()));
    io::stderr().write_all(line.as_bytes()).ok();
}

pub fn warn(path: &Path, warning: impl Display) {
    say("warning", format_args!("{}: {warning}", path.display()));
}

/// A length of time as `m:ss.cc`, with hours before it if there are any.
pub fn clock(seconds: f64) -> String {
    let hundredths = (seconds * 100.0).round() as u64;
    let (minutes, seconds) = (hundredths / 6000, (hundredths % 6000) as f64 / 100.0);
    match minutes / 60 {
        0 => format!("{minutes}:{seconds:05.2}"),
        hours => format!("{hours}:{:02}:{seconds:05.2}", minutes % 60),
    }
}
