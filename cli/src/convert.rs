//! `tactus convert`: from any format to a MIDI file or a tone sequence.

use std::path::PathBuf;

use tactus_engine::format::{self, Limit};

use crate::args::{self, SongOptions};
use crate::failure::{Blame, Failure};
use crate::source::Source;

#[derive(clap::Args)]
pub struct Args {
    /// A song in any format, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .mid or .jts
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The track to make a .jts of [default: the first with a melody]
    #[arg(long, value_name = "N", value_parser = args::track)]
    track: Option<usize>,
    #[command(flatten)]
    song: SongOptions,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let usage = |problem| Failure::Usage(format!("{}: {problem}", args.output.display()));
    let to_tones = match &args::extension(&args.output)[..] {
        "jts" => true,
        "mid" | "midi" | "smf" | "kar" if args.track.is_none() => false,
        "mid" | "midi" | "smf" | "kar" => return Err(usage("--track is for writing a .jts")),
        "wav" => return Err(usage("`tactus render` writes audio; convert writes .mid or .jts")),
        _ => return Err(usage("the output's name must end in .mid or .jts")),
    };
    let mut source = Source::open(&args.input, &args.song)?;
    let bytes = if to_tones { tones(&mut source, args.track)? } else { midi_file(&mut source) };
    if source.song.bank.is_some() {
        source.warnings.push("the song's own bank is left out: only an .rmi can hold one".into());
    }
    source.save_result(&args.output, &bytes)
}

fn tones(source: &mut Source, track: Option<usize>) -> Result<Vec<u8>, Failure> {
    if let Some(track) = track {
        source.sequence().track(track).blame(&source.path)?;
    }
    let written = format::write_tones(source.sequence(), track).blame(&source.path)?;
    source.warnings.extend(written.losses);
    Ok(written.bytes)
}

fn midi_file(source: &mut Source) -> Vec<u8> {
    let bytes = format::write_smf(source.sequence());
    if bytes.len() as u64 > Limit::Bytes.value() {
        source.warnings.push(format!("the result is over the {} that Tactus reads", Limit::Bytes));
    }
    bytes
}
