//! `tactus events`: the sequencer's output as text.

use std::io::{self, Write};
use std::path::PathBuf;

use tactus_engine::SentEvent;

use crate::args::{Playback, SongOptions};
use crate::failure::{Blame, Failure};
use crate::performance::Performance;
use crate::source::Source;
use crate::terminal;

/// In frames. With no sound to make, a block costs the same however long it is.
const BLOCK: u32 = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// A song in any format, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    song: SongOptions,
    #[command(flatten)]
    playback: Playback,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let playback = &args.playback;
    let mut source = Source::open(&args.file, &args.song)?;
    let settings = playback.finite_settings(&mut source)?;
    let mut performance =
        Performance::start(source.sequence(), &settings, playback.sample_rate, None)
            .blame(&source.path)?;
    source.report_warnings();

    let block = u64::from(playback.block_size.unwrap_or(BLOCK));
    let end = playback.frames().unwrap_or(u64::MAX);
    terminal::print(|out| {
        while !performance.has_ended() && performance.frame() < end {
            let frames = block.min(end - performance.frame());
            print_block(&mut performance, frames as usize, out)?;
        }
        performance.stop();
        print_block(&mut performance, 1, out)
    })
}

fn print_block(
    performance: &mut Performance,
    frames: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut outcome = Ok(());
    performance.play(&mut [], frames, |frame, event| {
        if outcome.is_ok() {
            outcome = print_event(frame, event, out);
        }
    });
    outcome
}

fn print_event(frame: u64, event: SentEvent<'_>, out: &mut dyn Write) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        frame: u64,
        tick: u64,
        track: Option<usize>,
        port: u8,
        bytes: &'a [u8],
    }
    let SentEvent { tick, track, port, bytes, .. } = event;
    let line = Line { frame, tick: tick.0, track: track.map(|index| index + 1), port, bytes };
    serde_json::to_writer(&mut *out, &line)?;
    out.write_all(b"\n")
}
