//! What a render shows while it runs.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tactus_synth::Bank;

use crate::terminal;

/// The steps of the bar that one song fills.
const SONG: u64 = 1 << 32;

/// One bar for all songs, drawn only on a terminal, and the lines above it.
pub struct Progress {
    bar: ProgressBar,
    is_quiet: bool,
    /// What there is to say of the bank, until a song is about to use it.
    bank_lines: Mutex<Vec<(&'static str, String)>>,
}

impl Progress {
    pub fn new(songs: usize, is_quiet: bool, bank: &Bank, origin: &str) -> Self {
        let bar =
            if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(songs as u64 * SONG) };
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left") {
            bar.set_style(style);
        }
        let name = (!is_quiet).then(|| ("bank", format!("{} ({origin})", bank.name())));
        let warnings = bank.warnings().iter().map(|text| ("warning", format!("{origin}: {text}")));
        let bank_lines = Mutex::new(name.into_iter().chain(warnings).collect());
        Self { bar: bar.with_finish(ProgressFinish::AndClear), is_quiet, bank_lines }
    }

    /// Takes the bar away while `print` runs.
    pub fn aside(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    /// Says which bank is in use, the first time.
    pub fn name_bank(&self) {
        let mut lines = self.bank_lines.lock().unwrap_or_else(PoisonError::into_inner);
        self.aside(|| lines.drain(..).for_each(|(label, line)| terminal::say(label, line)));
    }

    /// Moves the bar by a fraction of one song.
    pub fn advance(&self, fraction: f64) {
        self.bar.inc((fraction * SONG as f64) as u64);
    }

    pub fn finished(&self, path: &Path, seconds: f64, peak: f32, can_clip: bool) {
        let decibels = 20.0 * peak.log10();
        self.aside(|| {
            if !self.is_quiet {
                let level =
                    if peak > 0.0 { format!("peak {decibels:.1} dBFS") } else { "silent".into() };
                let length = terminal::clock(seconds);
                terminal::say("wrote", format_args!("{} ({length}, {level})", path.display()));
            }
            if can_clip && peak > 1.0 {
                let excess = (decibels * 10.0).ceil() / 10.0;
                terminal::warn(path, format_args!("clipped; lower --gain by {excess} dB"));
            }
        });
    }
}
