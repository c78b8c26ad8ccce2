//! How loud a file is, and the gain that normalizes it.

use ebur128::{EbuR128, Mode};

use crate::{Error, Frame};

/// The level to bring a song to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// The highest sample, in dBFS.
    Peak(f64),
    /// The loudness of the whole song by ITU-R BS.1770, in LUFS.
    Loudness(f64),
}

/// Measures a song for a [`Target`].
pub struct Meter {
    target: Target,
    peak: f32,
    /// Only where the target is a loudness, since it costs time.
    loudness: Option<EbuR128>,
    /// The frames that are lacking for one window of the loudness meter.
    lacking: usize,
}

impl Meter {
    pub fn new(target: Target, sample_rate: u32) -> Result<Self, Error> {
        let is_loudness = matches!(target, Target::Loudness(_));
        let loudness = is_loudness.then(|| EbuR128::new(2, sample_rate, Mode::I)).transpose();
        // A window is 400 ms, and the meter rounds it up to four whole steps.
        let lacking = 4 * sample_rate.div_ceil(10) as usize;
        Ok(Self { target, peak: 0.0, loudness: loudness?, lacking })
    }

    pub fn add(&mut self, frames: &[Frame]) -> Result<(), Error> {
        self.peak = peak(self.peak, frames);
        self.lacking = self.lacking.saturating_sub(frames.len());
        let Some(meter) = &mut self.loudness else { return Ok(()) };
        Ok(meter.add_frames_f32(frames.as_flattened())?)
    }

    /// The factor that brings the song to the target, or `None` if it is too soft to measure.
    pub fn gain(mut self) -> Result<Option<f32>, Error> {
        self.add(&vec![[0.0; 2]; self.lacking])?;
        let (Target::Peak(wanted) | Target::Loudness(wanted)) = self.target;
        let measured = match &self.loudness {
            Some(meter) => meter.loudness_global()?,
            None => 20.0 * f64::from(self.peak).log10(),
        };
        let gain = 10_f64.powf((wanted - measured) / 20.0) as f32;
        // Rounding must not take a peak of exactly full scale over it.
        let is_over = self.loudness.is_none() && gain * self.peak > 1.0;
        Ok(gain.is_finite().then_some(if is_over { gain.next_down() } else { gain }))
    }
}

/// The greater of a peak so far and that of more frames.
pub fn peak(so_far: f32, frames: &[Frame]) -> f32 {
    // The bits of numbers that are not negative sort as the numbers do, and compare as vectors.
    let bits = frames.as_flattened().iter().map(|sample| sample.abs().to_bits().cast_signed());
    so_far.max(f32::from_bits(bits.fold(0, i32::max).cast_unsigned()))
}
