//! The command line.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use tactus_model::paths::is_bank;
use tactus_model::{Backend, ClockOut, Command, DeviceChoice, Model, Sync};

/// Plays MIDI files and tone sequences through a SoundFont, in a window of its own.
#[derive(Parser)]
#[command(name = "tactus-app", version)]
pub struct Options {
    /// Songs, folders and .m3u lists to play in turn, and a bank to play them with
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Open the song without playing it
    #[arg(long)]
    paused: bool,
    /// Play with no window, until interrupted
    #[arg(long)]
    pub no_window: bool,
    /// The clock to follow, at first the internal one; the host is JACK's transport
    #[arg(long, value_name = "CLOCK")]
    sync: Option<Clock>,
    /// List the audio and MIDI devices, and end
    #[arg(long)]
    pub list_devices: bool,

    /// The audio and MIDI system; auto tries JACK, then the platform's own
    #[arg(long, short, value_parser = BACKENDS, help_heading = "Audio")]
    backend: Option<String>,
    /// The device to play on, by name or id (not JACK)
    #[arg(long, value_name = "NAME", help_heading = "Audio")]
    output_device: Option<String>,
    /// Frames a second, in place of the device's own (not JACK)
    #[arg(long, short = 'r', value_name = "HZ", help_heading = "Audio")]
    #[arg(value_parser = clap::value_parser!(u32).range(8_000..=384_000))]
    sample_rate: Option<u32>,
    /// Frames to a block, in place of the device's own (not JACK)
    #[arg(long, short, value_name = "FRAMES", help_heading = "Audio")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=8192))]
    period_size: Option<u32>,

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

const BACKENDS: [&str; 4] =
    ["auto", Backend::Jack.name(), Backend::Native.name(), Backend::Dummy.name()];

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

impl Options {
    /// The devices that are named, and for the rest those that are remembered.
    pub fn devices(&self, mut remembered: DeviceChoice) -> DeviceChoice {
        if let Some(name) = &self.backend {
            let backend = Backend::ALL.into_iter().find(|backend| backend.name() == name);
            // One system's devices mean nothing to another.
            if backend != remembered.backend {
                remembered = DeviceChoice { backend, ..DeviceChoice::default() };
            }
        }
        DeviceChoice {
            backend: remembered.backend,
            output: self.output_device.clone().or(remembered.output),
            sample_rate: self.sample_rate.or(remembered.sample_rate),
            period: self.period_size.or(remembered.period),
            midi_input: self.midi_input.clone().or(remembered.midi_input),
            midi_output: self.midi_output.clone().or(remembered.midi_output),
        }
    }

    pub fn names_a_song(&self) -> bool {
        !self.files.iter().all(|file| is_bank(file))
    }

    /// Opens the files, and sets the parameters that are named.
    pub fn apply(&self, model: &Model) {
        if !self.files.is_empty() {
            model.send(Command::AddSongs(self.files.clone())).ok();
        }
        // Else a song would begin on the default bank while its own is still loading.
        model.wait();
        let params = model.params();
        if let Some(clock) = self.sync {
            model.set(
                &params.sync,
                match clock {
                    Clock::Internal => Sync::Internal,
                    Clock::HostTempo => Sync::HostTempo,
                    Clock::HostTime => Sync::HostTime,
                    Clock::Midi => Sync::MidiClock,
                    Clock::Mtc => Sync::TimeCode,
                },
            );
        }
        match self.clock_out {
            Some(SentClock::Midi) => model.set(&params.clock_out, ClockOut::MidiClock),
            Some(SentClock::Mtc) => model.set(&params.clock_out, ClockOut::Fps25),
            None => {}
        }
        model.set(&params.midi_out, self.midi_out || params.midi_out.value());
        model.set(&params.play, !self.paused && self.names_a_song());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_replaces_one_remembered_device_and_another_backend_all_of_them() {
        let (backend, keys) = (Some(Backend::Jack), Some("keys".to_owned()));
        let remembered = DeviceChoice { backend, midi_input: keys, ..DeviceChoice::default() };
        let devices = |line: &str| Options::parse_from(line.split(' ')).devices(remembered.clone());
        assert_eq!(devices("app -b jack"), remembered);
        assert_eq!(devices("app -p 64"), DeviceChoice { period: Some(64), ..remembered.clone() });
        assert_eq!(devices("app -b auto"), DeviceChoice::default());
    }

    #[test]
    fn files_and_folders_make_a_playlist_that_plays() {
        let (folder, model) = (tempfile::tempdir().unwrap(), Model::new().0);
        let demo = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/demo.mid");
        for name in ["a.mid", "b.mid"] {
            std::fs::copy(demo, folder.path().join(name)).unwrap();
        }
        Options::parse_from(["app", demo, folder.path().to_str().unwrap(), demo]).apply(&model);
        let loaded = model.snapshot().loaded;
        let names = Vec::from_iter(loaded.playlist.iter().map(|song| song.name.as_str()));
        assert_eq!(names, ["demo.mid", "a.mid", "b.mid", "demo.mid"]);
        assert!(model.params().play.value());
    }
}
