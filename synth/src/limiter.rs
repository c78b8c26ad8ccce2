//! Keeps audio within full scale.

use std::ops::Range;

/// In seconds: how long the gain stays down after a peak, which is longer than the period of any
/// note, so that a steady tone is not distorted; and the time constant of its return.
const HOLD: f32 = 0.05;
const RELEASE: f32 = 0.15;
/// What a peak that is too high is brought down to, -0.2 dB. The margin lets the peaks that follow,
/// which are often a little higher, pass whole.
const CEILING: f32 = 0.977;
/// A gain this close to 1 is 1.
const RECOVERED: f32 = 1e-5;

/// A peak limiter with no latency. Audio that never passes full scale comes out bit for bit as it
/// went in, and none comes out above it.
///
/// It turns the gain down on the very frame that would be too loud, holds it for 50 ms, and lets it
/// return over about half a second. The result does not depend on how calls split the frames, and no
/// method allocates.
///
/// ```
/// let (mut left, mut right) = ([0.5, 2.0, 0.5], [0.0, 1.0, 0.0]);
/// tactus_synth::Limiter::new(48_000).process(&mut [&mut left, &mut right], 0..3);
/// assert!(left[0] == 0.5 && left[1] <= 1.0 && left[1] == 2.0 * right[1]);
/// ```
#[derive(Clone, Debug)]
pub struct Limiter {
    /// In frames.
    hold: u32,
    /// What is left of the reduction after a frame of release.
    release: f32,
    /// One less the gain; 0 at rest.
    reduction: f32,
    frames_held: u32,
}

impl Limiter {
    /// A limiter at rest, for audio at this rate in hertz.
    pub fn new(sample_rate: u32) -> Self {
        let rate = sample_rate.max(1) as f32;
        let (hold, release) = ((HOLD * rate) as u32, (-1.0 / (RELEASE * rate)).exp());
        Self { hold, release, reduction: 0.0, frames_held: 0 }
    }

    /// Forgets every peak.
    pub fn reset(&mut self) {
        (self.reduction, self.frames_held) = (0.0, 0);
    }

    /// Limits `frames` of the outputs, which are left and right in turn, as
    /// [`Synth::render`](crate::Synth::render) fills them. One that is too short is left out.
    ///
    /// One gain serves all. It keeps each output within full scale, and the sum of each side too, so
    /// that the pairs add up to a limited stereo mix.
    pub fn process(&mut self, outputs: &mut [&mut [f32]], frames: Range<usize>) {
        if self.reduction == 0.0 && loudest(outputs, &frames, peak) <= 1.0 {
            return;
        }
        for frame in frames.clone() {
            let level = loudest(outputs, &frames, |output| output[frame - frames.start]);
            let gain = self.gain_for(level);
            for output in outputs.iter_mut().filter(|output| frames.end <= output.len()) {
                let limited = output[frame] * gain;
                output[frame] = if limited.is_nan() { 0.0 } else { limited.clamp(-1.0, 1.0) };
            }
        }
    }

    fn gain_for(&mut self, level: f32) -> f32 {
        if self.frames_held > 0 {
            self.frames_held -= 1;
        } else {
            self.reduction *= self.release;
            self.reduction = if self.reduction < RECOVERED { 0.0 } else { self.reduction };
        }
        let level = level.min(f32::MAX);
        if level * (1.0 - self.reduction) > 1.0 {
            (self.reduction, self.frames_held) = (1.0 - CEILING / level, self.hold);
        } else if self.reduction > 0.0 && level * (1.0 - self.reduction) > 0.99 * CEILING {
            self.frames_held = self.hold;
        }
        1.0 - self.reduction
    }
}

/// The greatest size among a value of each output and the sums of those values on each side.
fn loudest(outputs: &[&mut [f32]], frames: &Range<usize>, value: impl Fn(&[f32]) -> f32) -> f32 {
    let (mut sums, mut greatest) = ([0.0_f32; 2], 0.0_f32);
    for (index, output) in outputs.iter().enumerate() {
        let value = output.get(frames.clone()).map_or(0.0, &value);
        sums[index % 2] += value;
        greatest = greatest.max(value.abs());
    }
    greatest.max(sums[0].abs()).max(sums[1].abs())
}

fn peak(frames: &[f32]) -> f32 {
    // The bits of numbers that are not negative sort as the numbers do, and compare as vectors.
    let bits = frames.iter().map(|frame| frame.abs().to_bits()).max();
    f32::from_bits(bits.unwrap_or(0).min(f32::INFINITY.to_bits()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: usize = 48_000;

    /// A tone of 100 Hz for a second at each of these amplitudes.
    fn tone(amplitudes: &[f32]) -> Vec<f32> {
        let sine = |frame: usize| (std::f32::consts::TAU * (frame % 480) as f32 / 480.0).sin();
        (0..amplitudes.len() * RATE).map(|frame| amplitudes[frame / RATE] * sine(frame)).collect()
    }

    fn limited(mut outputs: Vec<Vec<f32>>, block: usize) -> Vec<Vec<f32>> {
        let (mut limiter, length) = (Limiter::new(RATE as u32), outputs[0].len());
        let mut slices = Vec::from_iter(outputs.iter_mut().map(Vec::as_mut_slice));
        for start in (0..length).step_by(block) {
            limiter.process(&mut slices, start..length.min(start + block));
        }
        outputs
    }

    #[test]
    fn audio_up_to_full_scale_is_untouched() {
        let input = vec![tone(&[1.0]), tone(&[0.3])];
        assert!(limited(input.clone(), 512) == input);
    }

    #[test]
    fn a_loud_tone_is_turned_down_whole_and_the_gain_comes_back() {
        let input = tone(&[0.5, 2.0, 0.5, 0.5, 0.5]);
        let output = limited(vec![input.clone()], 512).remove(0);
        assert!(peak(&output) <= 1.0);
        assert!(output[..RATE] == input[..RATE] && output[4 * RATE..] == input[4 * RATE..]);
        // From its first crest on, it is the same tone at one gain.
        let gain = output[RATE + 120] / 2.0;
        assert!((RATE + 120..2 * RATE).all(|at| (output[at] - gain * input[at]).abs() < 1e-6));
        assert!(gain >= CEILING / 2.0 - 1e-6);
    }

    #[test]
    fn the_result_is_the_same_at_any_block_size() {
        let input = vec![tone(&[3.0, 0.9, 1.2]), tone(&[0.1, 1.5, 0.2])];
        let whole = limited(input.clone(), 3 * RATE);
        assert!([1, 7, 4096].into_iter().all(|block| limited(input.clone(), block) == whole));
    }

    #[test]
    fn many_pairs_add_up_to_the_limited_mix() {
        let pairs = limited(vec![tone(&[0.25]); 16], 64);
        let mix = limited(vec![tone(&[2.0]); 2], 64);
        assert!((0..RATE).all(|at| (8.0 * pairs[0][at] - mix[0][at]).abs() < 1e-3));
    }

    #[test]
    fn what_is_no_number_comes_out_as_one() {
        for wild in [f32::INFINITY, f32::NEG_INFINITY, f32::NAN] {
            let output = limited(vec![vec![0.5, wild, 0.5]], 64).remove(0);
            assert!(output.iter().all(|frame| frame.abs() <= 1.0), "{output:?}");
        }
    }

    #[test]
    fn an_output_that_is_too_short_is_left_alone() {
        let (mut left, mut right) = ([4.0; 8], [4.0; 2]);
        Limiter::new(0).process(&mut [&mut left, &mut right], 0..8);
        assert!(peak(&left) <= 1.0 && right == [4.0; 2]);
    }
}
