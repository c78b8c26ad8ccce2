//! Tactus as a program of its own.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use nice_plug::prelude::nice_export_standalone_with_args;
use tactus_engine::format::printable;
use tactus_plugin::{ClockOut, Launch, Sync, Tactus};

/// Plays MIDI files and tone sequences through a SoundFont, in a window of its own.
#[derive(Parser)]
#[command(name = "tactus-app", version)]
struct Options {
    /// A song to play, a bank, or both
    #[arg(value_name = "FILE", num_args = 0..=2)]
    files: Vec<PathBuf>,
    /// Open the song without playing it
    #[arg(long)]
    paused: bool,
    /// Play with no window, until interrupted
    #[arg(long)]
    no_window: bool,
    /// The clock to follow; the host is JACK's transport
    #[arg(long, value_name = "CLOCK", default_value = "internal")]
    sync: Clock,

    /// The audio and MIDI system; auto tries JACK, then the platform's own
    #[arg(long, short, default_value = "auto", value_parser = BACKENDS, help_heading = "Audio")]
    backend: String,
    /// The device to play on; an unknown name lists them (not JACK)
    #[arg(long, value_name = "NAME", help_heading = "Audio")]
    output_device: Option<String>,
    /// Frames a second (not JACK)
    #[arg(long, short = 'r', value_name = "HZ", default_value_t = 48_000, help_heading = "Audio")]
    #[arg(value_parser = clap::value_parser!(u32).range(8_000..=384_000))]
    sample_rate: u32,
    /// Frames to a block (not JACK)
    #[arg(long, short, value_name = "FRAMES", default_value_t = 512, help_heading = "Audio")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=8192))]
    period_size: u32,

    /// The device or JACK port to take MIDI from
    #[arg(long, value_name = "NAME", help_heading = "MIDI")]
    midi_input: Option<String>,
    /// The device or JACK port to send MIDI to
    #[arg(long, value_name = "NAME", help_heading = "MIDI")]
    midi_output: Option<String>,
    /// Send the song's events to the MIDI output
    #[arg(long, help_heading = "MIDI")]
    midi_out: bool,
    /// Send MIDI clock, or time code at 25 frames a second
    #[arg(long, value_name = "KIND", help_heading = "MIDI")]
    clock_out: Option<SentClock>,
}

const BACKENDS: [&str; 4] = ["auto", "jack", NATIVE_BACKEND, "dummy"];
const NATIVE_BACKEND: &str = cfg_select! {
    target_os = "windows" => { "wasapi" }
    target_os = "macos" => { "core-audio" }
    _ => { "alsa" }
};

#[derive(Clone, Copy, ValueEnum)]
enum Clock {
    Internal,
    HostTempo,
    HostTime,
    #[value(name = "midi-clock")]
    Midi,
    Mtc,
}

#[derive(Clone, Copy, ValueEnum)]
enum SentClock {
    Midi,
    Mtc,
}

fn main() -> ExitCode {
    let options = Options::parse();
    for file in &options.files {
        if let Err(error) = file.metadata() {
            eprintln!("tactus-app: {}: {error}", printable(&file.to_string_lossy()));
            return ExitCode::FAILURE;
        }
    }
    if cfg!(target_os = "linux") && !options.no_window && std::env::var_os("DISPLAY").is_none() {
        eprintln!("tactus-app: there is no X11 display; --no-window plays without one");
        return ExitCode::FAILURE;
    }
    #[cfg(unix)]
    end_on_interrupt();
    tactus_plugin::launch(options.launch());
    match nice_export_standalone_with_args::<Tactus, _>(options.wrapper_arguments()) {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    }
}

/// Keeps Ctrl-C from nice-plug, which ignores it while there is a window, and without one can hang
/// in leaving JACK. To be called before there are other threads, since they inherit the mask.
#[cfg(unix)]
#[expect(unsafe_code, reason = "signals are a C interface")]
fn end_on_interrupt() {
    // SAFETY: the set is plain data, which `sigemptyset` makes valid before it is used.
    let interrupt = unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, libc::SIGINT);
        libc::pthread_sigmask(libc::SIG_BLOCK, &set, std::ptr::null_mut());
        set
    };
    // SAFETY: both pointers outlive the wait, and `_exit` may be called from any thread.
    std::thread::spawn(move || unsafe {
        libc::sigwait(&interrupt, &mut 0);
        libc::_exit(128 + libc::SIGINT)
    });
}

impl Options {
    fn launch(&self) -> Launch {
        Launch {
            files: self.files.clone(),
            sync: match self.sync {
                Clock::Internal => Sync::Internal,
                Clock::HostTempo => Sync::HostTempo,
                Clock::HostTime => Sync::HostTime,
                Clock::Midi => Sync::MidiClock,
                Clock::Mtc => Sync::TimeCode,
            },
            clock_out: match self.clock_out {
                None => ClockOut::Off,
                Some(SentClock::Midi) => ClockOut::MidiClock,
                Some(SentClock::Mtc) => ClockOut::Fps25,
            },
            midi_out: self.midi_out,
            play: !self.paused && !self.files.is_empty(),
            no_window: self.no_window,
        }
    }

    /// The same wishes, in the words of nice-plug's standalone wrapper.
    fn wrapper_arguments(&self) -> Vec<String> {
        let (rate, period) = self.jack_format().unwrap_or((self.sample_rate, self.period_size));
        let mut arguments = vec![
            "tactus-app".to_owned(),
            format!("--backend={}", self.backend),
            format!("--sample-rate={rate}"),
            format!("--period-size={period}"),
        ];
        // Each backend heeds its own of these and passes over the others.
        let names = [
            ("output-device", &self.output_device),
            ("midi-input", &self.midi_input),
            ("connect-jack-midi-input", &self.midi_input),
            ("midi-output", &self.midi_output),
            ("connect-jack-midi-output", &self.midi_output),
        ];
        let given =
            names.iter().filter_map(|(flag, name)| Some(format!("--{flag}={}", name.as_ref()?)));
        arguments.extend(given);
        arguments
    }

    /// JACK's sample rate and period. The wrapper would activate the plugin with those of its own
    /// arguments instead, and all would sound at the wrong pitch and speed.
    fn jack_format(&self) -> Option<(u32, u32)> {
        if !matches!(self.backend.as_str(), "auto" | "jack") {
            return None;
        }
        let (client, _) =
            jack::Client::new("tactus-probe", jack::ClientOptions::NO_START_SERVER).ok()?;
        Some((client.sample_rate(), client.buffer_size()))
    }
}
