//! 128-bit registers, through the `wide` library. They serve an x86 processor without AVX2, and
//! any other kind.

#![allow(unsafe_code)]

use std::hint::black_box;

use bytemuck::cast;
use wide::{f32x4, i16x8, i32x4};

use super::stride::NEIGHBOURS;
use super::vector::Registers;
use super::{Block, Kernel, Register, Stride, Vector};

const WEIGHTS: [[i32x4; 2]; 4] = [weights(0), weights(1), weights(2), weights(3)];

const fn weights(power: usize) -> [i32x4; 2] {
    [i32x4::splat(NEIGHBOURS[power][0]), i32x4::splat(NEIGHBOURS[power][1])]
}

impl Vector for f32x4 {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::splat(value)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.fast_min(other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.fast_max(other)
    }

    #[inline(always)]
    fn louder(self, other: Self) -> Self {
        self.abs().fast_max(other.abs())
    }

    #[inline(always)]
    fn greatest(self) -> f32 {
        let [a, b, c, d] = self.to_array();
        a.max(b).max(c.max(d))
    }
}

impl Register for f32x4 {
    #[inline(never)]
    fn run(kernel: impl Kernel) {
        kernel.run::<Registers<Self, 4>>();
    }

    #[inline(always)]
    fn load_frames(rows: &[Block], quad: usize) -> [Self; 4] {
        Self::transpose([0, 1, 2, 3].map(|row| rows[row].registers()[quad]))
    }

    #[inline(always)]
    fn store_frames(frames: [Self; 4], rows: &mut [Block], quad: usize) {
        for (row, values) in rows.iter_mut().zip(Self::transpose(frames)) {
            row.registers_mut()[quad] = values;
        }
    }

    #[inline(always)]
    fn sums(registers: [Self; 4]) -> [f32; 4] {
        let [a, b, c, d] = Self::transpose(registers);
        ((a + b) + (c + d)).to_array()
    }

    #[inline(always)]
    fn resample(points: &[i16], stride: Stride, block: &mut Block) {
        if !stride.fits(points) {
            return;
        }
        let step = stride.step.cast_signed();
        let mut places = i32x4::from([0, step, 2 * step, 3 * step]) + stride.fraction.cast_signed();
        // Hidden from the optimiser, which would trade some of the products for slower shuffles.
        let weights = *black_box(&WEIGHTS);
        for (quad, frames) in block.registers_mut::<Self>().iter_mut().enumerate() {
            let [early, late, ..] = Self::transpose([0, 1, 2, 3].map(|frame| {
                let first = stride.place(4 * quad + frame).0;
                // SAFETY: the stride fits, so eight points from a frame's first are within the slack.
                unsafe { points.as_ptr().add(first).cast::<Self>().read_unaligned() }
            }));
            let [early, late]: [i16x8; 2] = [cast(early), cast(late)];
            let term =
                |[a, b]: [i32x4; 2]| Self::from_i32x4(early.dot(cast(a)) + late.dot(cast(b)));
            let t = Self::from_i32x4(places & i32x4::splat(Stride::MASK.cast_signed()))
                * (1.0 / Stride::ONE as f32);
            let level = Self::from_i32x4(early.dot(cast(weights[3][0])));
            let high = term(weights[0]).mul_add(t, term(weights[1]));
            *frames = high.mul_add(t, term(weights[2])).mul_add(t, level);
            places += i32x4::splat(4 * step);
        }
    }
}
