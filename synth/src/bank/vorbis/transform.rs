//! The inverse MDCT, by way of a complex FFT of a quarter of the block's size.

use std::f64::consts::{FRAC_PI_2, PI};

/// Complex numbers with their parts kept apart, so that loops over them vectorise.
struct Parts {
    re: Vec<f32>,
    im: Vec<f32>,
}

impl Parts {
    /// `count` points on the unit circle, clockwise by these angles.
    fn turns(count: usize, angle: impl Fn(f64) -> f64) -> Self {
        let angles = (0..count).map(|index| angle(index as f64));
        let (re, im) = angles.map(|angle| (angle.cos() as f32, -angle.sin() as f32)).unzip();
        Self { re, im }
    }
}

/// The tables for one size of block.
pub(super) struct Transform {
    before: Parts,
    /// For each pass of the FFT but the last two.
    passes: Vec<Parts>,
    after: Parts,
    /// Where the FFT leaves each of its outputs.
    bit_reversed: Vec<u16>,
    slope: Vec<f32>,
    work: Parts,
}

impl Transform {
    /// For blocks of `size` points, a power of two from 64 to 8192.
    pub fn new(size: usize) -> Self {
        let (half, quarter) = (size as f64 / 2.0, size / 4);
        let spans = (2..quarter.ilog2()).rev().map(|power| 1 << power);
        let rise = |at| (FRAC_PI_2 * ((at as f64 + 0.5) / half * FRAC_PI_2).sin().powi(2)).sin();
        Self {
            before: Parts::turns(quarter, |index| PI * (index + 0.25) / half),
            passes: spans
                .map(|span| Parts::turns(span, |index| PI * index / span as f64))
                .collect(),
            after: Parts::turns(quarter, |index| PI * index / half),
            bit_reversed: (0..quarter as u16)
                .map(|at| at.reverse_bits() >> (16 - quarter.ilog2()))
                .collect(),
            slope: (0..size / 2).map(|at| rise(at) as f32).collect(),
            work: Parts::turns(quarter, |_| 0.0),
        }
    }

    /// The rising half of the block's window.
    pub fn slope(&self) -> &[f32] {
        &self.slope
    }

    /// Turns `spectrum`, which is overwritten, into a block of twice its length, not yet windowed.
    pub fn invert(&mut self, spectrum: &mut [f32], block: &mut Vec<f32>) {
        self.cosine_transform(spectrum);
        let (low, high) = spectrum.split_at(spectrum.len() / 2);
        block.clear();
        block.extend_from_slice(high);
        block.extend(spectrum.iter().rev().map(|value| -value));
        block.extend(low.iter().map(|value| -value));
    }

    /// The DCT of type IV, in place. Even values and reversed odd ones make the complex numbers.
    fn cosine_transform(&mut self, values: &mut [f32]) {
        let (pairs, _) = values.as_chunks_mut::<2>();
        let count = pairs.len();
        let (re, im) = (&mut self.work.re[..count], &mut self.work.im[..count]);

        let (cos, sin) = (&self.before.re[..count], &self.before.im[..count]);
        for at in 0..count {
            (re[at], im[at]) = turn((pairs[at][0], pairs[count - 1 - at][1]), cos[at], sin[at]);
        }
        for pass in &self.passes {
            butterflies(re, im, &pass.re, &pass.im);
        }
        for (re, im) in re.as_chunks_mut().0.iter_mut().zip(im.as_chunks_mut().0) {
            last_two_passes(re, im);
        }
        let (cos, sin) = (&self.after.re[..count], &self.after.im[..count]);
        for (at, &from) in self.bit_reversed[..count].iter().enumerate() {
            let (even, odd) =
                turn((re[usize::from(from)], im[usize::from(from)]), cos[at], sin[at]);
            (pairs[at][0], pairs[count - 1 - at][1]) = (even, -odd);
        }
    }
}

fn turn((re, im): (f32, f32), cos: f32, sin: f32) -> (f32, f32) {
    (re * cos - im * sin, re * sin + im * cos)
}

/// One pass of decimation in frequency. Kept out of line, where the compiler knows that the slices
/// do not overlap.
#[inline(never)]
fn butterflies(re: &mut [f32], im: &mut [f32], cos: &[f32], sin: &[f32]) {
    let span = cos.len();
    let sin = &sin[..span];
    for (re, im) in re.chunks_exact_mut(2 * span).zip(im.chunks_exact_mut(2 * span)) {
        let ((re_a, re_b), (im_a, im_b)) = (re.split_at_mut(span), im.split_at_mut(span));
        for at in 0..span {
            let difference = (re_a[at] - re_b[at], im_a[at] - im_b[at]);
            re_a[at] += re_b[at];
            im_a[at] += im_b[at];
            (re_b[at], im_b[at]) = turn(difference, cos[at], sin[at]);
        }
    }
}

/// A four-point FFT, which needs no multiplication, with its outputs in bit-reversed order.
fn last_two_passes(re: &mut [f32; 4], im: &mut [f32; 4]) {
    let [a, b, c, d] = [re[0] + re[2], re[1] + re[3], re[0] - re[2], im[1] - im[3]];
    let [e, f, g, h] = [im[0] + im[2], im[1] + im[3], im[0] - im[2], re[3] - re[1]];
    *re = [a + b, a - b, c + d, c - d];
    *im = [e + f, e - f, g + h, g - h];
}
