//! Writing a stereo file in place of another.

mod flac;
mod wav;

use std::io::{self, BufWriter, Seek};
use std::ops::Range;
use std::path::Path;

use tactus_engine::format::Replacement;
use wide::f32x4;

use crate::{Error, Frame, Options};

/// The format of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// Uncompressed, and with loop points.
    Wav,
    /// Compressed without loss.
    Flac,
}

impl Container {
    /// The one that a path's extension names, in any case.
    pub fn of(path: &Path) -> Option<Self> {
        match &path.extension()?.to_string_lossy().to_lowercase()[..] {
            "wav" | "wave" => Some(Self::Wav),
            "flac" => Some(Self::Flac),
            _ => None,
        }
    }

    /// The usual extension, with no dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }

    /// The most frames that a file can count.
    pub(crate) fn most_frames(self, depth: BitDepth) -> u64 {
        match self {
            Self::Wav => (u64::from(u32::MAX) - wav::MOST_OTHER_BYTES) / (2 * depth as u64 / 8),
            Self::Flac => (1 << 36) - 1,
        }
    }
}

/// The bits of a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitDepth {
    /// As on a CD.
    Int16 = 16,
    /// As in a studio.
    Int24 = 24,
    /// Floating point, which holds any level.
    Float = 32,
}

impl BitDepth {
    /// The integer that 1.0 would be, which is one more than the highest there is.
    pub(crate) fn full_scale(self) -> Option<f32> {
        (self != Self::Float).then(|| (1 << (self as u32 - 1)) as f32)
    }
}

/// Takes the next frames of a file.
pub type Sink<'a> = &'a mut dyn FnMut(&[Frame]) -> Result<(), Error>;
/// The frames of a file that repeat, if any do.
pub type LoopPoints = Option<Range<u64>>;

/// Writes the frames that `produce` gives to its sink. If it fails, whatever was at `path` stays.
pub fn write(
    path: &Path,
    options: &Options,
    produce: impl FnOnce(Sink<'_>) -> Result<LoopPoints, Error>,
) -> Result<(), Error> {
    let mut file = Replacement::create(path)?;
    // Both formats have their length at the start, where it is filled in last.
    let name = options.container.extension().to_uppercase();
    file.rewind()
        .map_err(|_| io::Error::other(format!("a {name} file cannot be written to a pipe")))?;
    let mut buffer = BufWriter::with_capacity(1 << 18, file);
    match options.container {
        Container::Wav => wav::write(&mut buffer, options, produce)?,
        Container::Flac => flac::write(&mut buffer, options, produce)?,
    }
    Ok(buffer.into_inner().map_err(io::IntoInnerError::into_error)?.commit()?)
}

/// Fills `samples`, rounding halves away from zero.
fn to_integers(frames: &[Frame], full_scale: f32, samples: &mut Vec<i32>) {
    let round = |four: [f32; 4]| {
        let four = f32x4::from(four);
        let scaled = (four & four.simd_eq(four)) * full_scale;
        let scaled = scaled.fast_max((-full_scale).into()).fast_min((full_scale - 1.0).into());
        (scaled + f32x4::splat(0.5_f32.next_down()).copysign(scaled)).fast_trunc_int().to_array()
    };
    let (fours, last) = frames.as_flattened().as_chunks();
    samples.clear();
    samples.extend(fours.iter().flat_map(|&four| round(four)));
    if let &[left, right] = last {
        samples.extend(&round([left, right, 0.0, 0.0])[..2]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_are_rounded_to_the_nearest_integer_within_full_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        for full_scale in [32_768.0_f32, 8_388_608.0] {
            let halves = [0.5, 1.5, 4_194_304.5, 8_388_606.5].map(|it| it / full_scale);
            let edges = halves.into_iter().flat_map(|it| [it.next_down(), it, it.next_up()]);
            let any = (0..10_000).map(|_| 1.1 * random.f32().powi(3));
            for sample in edges.chain(any).chain([1.0, f32::INFINITY, f32::NAN]) {
                let nearest = [sample, -sample].map(|it| {
                    (it * full_scale).round().clamp(-full_scale, full_scale - 1.0) as i32
                });
                let mut samples = Vec::new();
                to_integers(&[[sample, -sample]; 3], full_scale, &mut samples);
                assert_eq!(samples, nearest.repeat(3), "{sample}");
            }
        }
    }
}
