//! Four 128-bit vectors, which every processor has: SSE2 on x86, NEON on ARM.

use bytemuck::cast;
use wide::{f32x4, i16x8, i32x4};

use super::{Block, Kernel, LANES, Lanes, NEIGHBOURS, Stride, operators};

#[inline(never)]
pub(super) fn run(kernel: impl Kernel) {
    kernel.run::<Vector>();
}

#[derive(Clone, Copy)]
struct Vector([f32x4; 4]);

macro_rules! each {
    ($function:path, $($vector:expr),*) => {
        Vector([
            $function($($vector.0[0]),*),
            $function($($vector.0[1]),*),
            $function($($vector.0[2]),*),
            $function($($vector.0[3]),*),
        ])
    };
}

operators!(each: f32x4::add, f32x4::sub, f32x4::mul, f32x4::div);

impl Lanes for Vector {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([f32x4::splat(value); 4])
    }

    #[inline(always)]
    fn load(values: &[f32; LANES]) -> Self {
        Self(cast(*values))
    }

    #[inline(always)]
    fn store(self, values: &mut [f32; LANES]) {
        *values = cast(self.0);
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        each!(f32x4::mul_add, self, factor, term)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        each!(f32x4::fast_min, self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        each!(f32x4::fast_max, self, other)
    }

    #[inline(always)]
    fn louder(self, other: Self) -> Self {
        each!(f32x4::abs, self).max(each!(f32x4::abs, other))
    }

    #[inline(always)]
    fn greatest(self) -> f32 {
        let [a, b, c, d] = self.0;
        let [a, b, c, d] = a.fast_max(b).fast_max(c.fast_max(d)).to_array();
        a.max(b).max(c.max(d))
    }

    #[inline(always)]
    fn load_frames(rows: &[Block; LANES], quad: usize) -> [Self; 4] {
        let mut frames = [Self::splat(0.0); 4];
        for (part, rows) in rows.as_chunks::<4>().0.iter().enumerate() {
            let mut quads = [f32x4::ZERO; 4];
            for (values, row) in quads.iter_mut().zip(rows) {
                *values = f32x4::from_array(row.0.as_chunks().0[quad]);
            }
            for (frame, values) in frames.iter_mut().zip(f32x4::transpose(quads)) {
                frame.0[part] = values;
            }
        }
        frames
    }

    #[inline(always)]
    fn store_frames([a, b, c, d]: [Self; 4], rows: &mut [Block; LANES], quad: usize) {
        for (part, rows) in rows.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let quads = f32x4::transpose([a.0[part], b.0[part], c.0[part], d.0[part]]);
            for (row, values) in rows.iter_mut().zip(quads) {
                row.0.as_chunks_mut().0[quad] = values.to_array();
            }
        }
    }

    #[inline(always)]
    fn resample(points: &[i16], stride: Stride, block: &mut Block) {
        if !stride.fits(points) {
            return;
        }
        let step = stride.step.cast_signed();
        let mut places = i32x4::splat(stride.fraction.cast_signed())
            + i32x4::from_array([0, step, 2 * step, 3 * step]);
        for (quad, frames) in block.0.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let mut taps = [[0_i32; 2]; 4];
            for (frame, taps) in taps.iter_mut().enumerate() {
                let first = stride.place(4 * quad + frame).0;
                let four = points.get(first..first + 4).and_then(<[i16]>::first_chunk::<4>);
                *taps = cast(*four.unwrap_or(&[0; 4]));
            }
            let [a, b, c, d] = taps;
            let early: i16x8 = cast([a[0], b[0], c[0], d[0]]);
            let late: i16x8 = cast([a[1], b[1], c[1], d[1]]);
            let fraction = f32x4::from_i32x4(places & i32x4::splat(Stride::MASK.cast_signed()))
                * f32x4::splat(1.0 / Stride::ONE as f32);
            let mut sum = term(early, late, NEIGHBOURS[0]);
            for &weights in &NEIGHBOURS[1..] {
                sum = sum.mul_add(fraction, term(early, late, weights));
            }
            *frames = sum.to_array();
            places += i32x4::splat(4 * step);
        }
    }
}

/// The weighted sum of each frame's first two points and last two.
#[inline(always)]
fn term(early: i16x8, late: i16x8, [a, b]: [i32; 2]) -> f32x4 {
    f32x4::from_i32x4(early.dot(cast(i32x4::splat(a))) + late.dot(cast(i32x4::splat(b))))
}
