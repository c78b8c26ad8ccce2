//! Writing a stereo WAV file in place of another.

use std::io::{self, BufWriter, Seek};
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};
use tactus_engine::format::Replacement;

use crate::failure::{Blame, Failure};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum BitDepth {
    #[value(name = "16")]
    Int16 = 16,
    #[value(name = "24")]
    Int24 = 24,
    #[value(name = "32")]
    Float = 32,
}

impl BitDepth {
    /// The most frames whose bytes, with a header, a WAV file's 32 bits can count.
    pub fn most_frames(self) -> u64 {
        (u64::from(u32::MAX) - 128) / (2 * self as u64 / 8)
    }
}

/// Takes the next frames of a file.
pub type Sink<'a> = &'a mut dyn FnMut(&[[f32; 2]]) -> Result<(), Failure>;

/// Writes the frames that `produce` gives to its sink, and tells their peak. If it fails, whatever
/// was at `path` stays.
pub fn write(
    path: &Path,
    depth: BitDepth,
    sample_rate: u32,
    produce: impl FnOnce(Sink<'_>) -> Result<(), Failure>,
) -> Result<f32, Failure> {
    let mut file = Replacement::create(path).blame(path)?;
    file.rewind().map_err(|_| Failure::of(path, "a WAV file cannot be written to a pipe"))?;
    let sample_format =
        if depth == BitDepth::Float { SampleFormat::Float } else { SampleFormat::Int };
    let spec = WavSpec { channels: 2, sample_rate, bits_per_sample: depth as u16, sample_format };
    let mut writer =
        WavWriter::new(BufWriter::with_capacity(1 << 18, &mut file), spec).blame(path)?;

    let mut peak = 0_f32;
    produce(&mut |frames| {
        let samples = frames.as_flattened();
        peak = samples.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
        write_samples(&mut writer, depth, samples).blame(path)
    })?;
    writer.finalize().blame(path)?;
    file.commit().blame(path)?;
    Ok(peak)
}

fn write_samples(
    writer: &mut WavWriter<impl io::Write + Seek>,
    depth: BitDepth,
    samples: &[f32],
) -> hound::Result<()> {
    const FULL_16: f32 = (1 << 15) as f32;
    const FULL_24: f32 = (1 << 23) as f32;
    match depth {
        BitDepth::Int16 => {
            let mut block = writer.get_i16_writer(samples.len() as u32);
            samples.iter().for_each(|sample| block.write_sample((sample * FULL_16).round() as i16));
            block.flush()
        }
        BitDepth::Int24 => samples.iter().try_for_each(|sample| {
            writer.write_sample((sample * FULL_24).round().clamp(-FULL_24, FULL_24 - 1.0) as i32)
        }),
        BitDepth::Float => samples.iter().try_for_each(|&sample| writer.write_sample(sample)),
    }
}
