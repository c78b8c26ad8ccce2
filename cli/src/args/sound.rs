//! How a song sounds.

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use tactus_engine::Controls;
use tactus_synth::{BankStack, Quality, Settings, SynthKind};

use super::bank::BankFile;
use super::number;
use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Sound")]
pub struct Sound {
    /// An SF2, SF3 or DLS bank; give several to lay each over those before it, and FILE@N to move
    /// its instruments up N banks [default: the system's General MIDI bank, or the built-in one]
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(BankFile::parse))]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    soundfont: Vec<BankFile>,
    /// The voice engine
    #[arg(long, default_value_t, value_parser = synth_kinds())]
    pub synth: SynthKind,
    /// How samples are interpolated; best adds no images and does not alias, and takes more CPU
    #[arg(long, default_value = Quality::default().name(), value_parser = qualities())]
    quality: Quality,
    /// Louder or softer, in decibels
    #[arg(long, value_name = "DB", default_value = "0", allow_hyphen_values = true)]
    #[arg(value_parser = number(-120.0..=60.0, " dB"))]
    gain: f64,
    /// The level of the reverb, 0 to 200
    #[arg(long, value_name = "PERCENT", default_value = "100")]
    #[arg(value_parser = number(0.0..=200.0, "%"))]
    reverb: f64,
    /// The level of the chorus, 0 to 200
    #[arg(long, value_name = "PERCENT", default_value = "100")]
    #[arg(value_parser = number(0.0..=200.0, "%"))]
    chorus: f64,
    /// Turn all effects off
    #[arg(long, conflicts_with_all = ["reverb", "chorus"])]
    no_effects: bool,
    /// Play with the standard reverb and chorus, whatever effects the song sets up
    #[arg(long)]
    no_song_effects: bool,
    /// Click on each beat of the song's meter
    #[arg(long)]
    metronome: bool,
    /// The level of the metronome and the count-in, 0 to 100
    #[arg(long, value_name = "PERCENT", default_value = "50")]
    #[arg(value_parser = number(0.0..=100.0, "%"))]
    metronome_level: f64,
    /// The most voices that sound at once
    #[arg(long, value_name = "N", default_value_t = Settings::default().polyphony as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=Settings::MAX_POLYPHONY as i64))]
    polyphony: u16,
}

impl Sound {
    /// The lowest bank, and those that lie over it in order. A bank with an offset leaves the
    /// usual instruments to another, so if the first has one, the lowest is the default: `None`.
    pub fn bank_files(&self) -> Result<(Option<&BankFile>, &[BankFile]), Failure> {
        // Places are kept for the default bank and for a song's own.
        const MOST: usize = BankStack::MAX_BANKS - 2;
        match &self.soundfont[..] {
            all if all.len() > MOST => {
                Err(Failure::Usage(format!("--soundfont can be given {MOST} times at most")))
            }
            [lowest, layers @ ..] if lowest.offset == 0 => Ok((Some(lowest), layers)),
            layers => Ok((None, layers)),
        }
    }

    pub fn apply(&self, controls: &mut Controls) {
        let level = |percent: f64| if self.no_effects { 0.0 } else { percent as f32 / 100.0 };
        controls.gain = 10_f32.powf(self.gain as f32 / 20.0);
        controls.metronome = self.metronome;
        controls.metronome_level = self.metronome_level as f32 / 100.0;
        controls.synth.reverb = level(self.reverb);
        controls.synth.chorus = level(self.chorus);
        controls.song_effects = !self.no_song_effects && !self.no_effects;
        controls.quality = self.quality;
        controls.synth.polyphony = self.polyphony.into();
    }
}

fn qualities() -> impl TypedValueParser<Value = Quality> {
    let named = |name: String| Quality::ALL.iter().copied().find(|it| it.name() == name);
    let names = PossibleValuesParser::new(Quality::ALL.iter().map(|quality| quality.name()));
    names.map(move |name| named(name).unwrap_or_default())
}

fn synth_kinds() -> impl TypedValueParser<Value = SynthKind> {
    PossibleValuesParser::new(SynthKind::ALL.map(SynthKind::name)).try_map(|name| name.parse())
}
