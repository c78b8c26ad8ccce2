//! Four 128-bit vectors, which every processor has: SSE2 on x86, NEON on ARM.

use std::hint::black_box;

use bytemuck::cast;
use wide::{f32x4, i16x8, i32x4};

use super::{BLOCK, Block, Kernel, LANES, Lanes, NEIGHBOURS, Stride, operators, prefetch};

const WEIGHTS: [[i32x4; 2]; 4] = [weights(0), weights(1), weights(2), weights(3)];

const fn weights(power: usize) -> [i32x4; 2] {
    [i32x4::splat(NEIGHBOURS[power][0]), i32x4::splat(NEIGHBOURS[power][1])]
}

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
        prefetch::next_block(points, stride);
        // All the loads come first, so that they wait for memory together.
        let mut taps = [[0_i16; 4]; BLOCK];
        for (frame, taps) in taps.iter_mut().enumerate() {
            let first = stride.place(frame).0;
            let Some(four) = points.get(first..first + 4) else { return };
            taps.copy_from_slice(four);
        }

        let step = stride.step.cast_signed();
        let mut places = i32x4::from([0, step, 2 * step, 3 * step]) + stride.fraction.cast_signed();
        // Hidden from the optimiser, which would trade some of the products for slower shuffles.
        let weights = black_box(&WEIGHTS);
        for (frames, &taps) in block.0.as_chunks_mut().0.iter_mut().zip(taps.as_chunks::<4>().0) {
            let [a, b, c, d]: [[i32; 2]; 4] = cast(taps);
            let early: i16x8 = cast([a[0], b[0], c[0], d[0]]);
            let late: i16x8 = cast([a[1], b[1], c[1], d[1]]);
            let term =
                |[a, b]: [i32x4; 2]| f32x4::from_i32x4(early.dot(cast(a)) + late.dot(cast(b)));
            let t = f32x4::from_i32x4(places & i32x4::splat(Stride::MASK.cast_signed()))
                * (1.0 / Stride::ONE as f32);
            let high = term(weights[0]).mul_add(t, term(weights[1]));
            let low =
                term(weights[2]).mul_add(t, f32x4::from_i32x4(early.dot(cast(weights[3][0]))));
            *frames = high.mul_add(t * t, low).to_array();
            places += i32x4::splat(4 * step);
        }
    }
}
