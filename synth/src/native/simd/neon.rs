//! 128-bit registers with NEON, which every 64-bit ARM processor has.

#![allow(unsafe_code)]

use std::arch::aarch64::*;

use bytemuck::{Pod, Zeroable, must_cast};

use super::vector::{Registers, operators};
use super::{Block, Kernel, Register, Stride, Vector};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Neon(float32x4_t);

macro_rules! apply {
    ($function:path, $($register:expr),*) => {
        // SAFETY: the instructions are there, as the module says, and touch no memory.
        unsafe { Neon($function($($register.0),*)) }
    };
}

operators!(Neon, apply: vaddq_f32, vsubq_f32, vmulq_f32, vdivq_f32);

impl Vector for Neon {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        // SAFETY: the instructions are there, as the module says.
        Self(unsafe { vdupq_n_f32(value) })
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        apply!(vfmaq_f32, term, self, factor)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        apply!(vminnmq_f32, self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        apply!(vmaxnmq_f32, self, other)
    }

    #[inline(always)]
    fn louder(self, other: Self) -> Self {
        apply!(vabsq_f32, self).max(apply!(vabsq_f32, other))
    }

    #[inline(always)]
    fn greatest(self) -> f32 {
        // SAFETY: the instructions are there, as the module says.
        unsafe { vmaxnmvq_f32(self.0) }
    }
}

impl Register for Neon {
    #[inline(never)]
    fn run(kernel: impl Kernel) {
        kernel.run::<Registers<Self, 4>>();
    }

    #[inline(always)]
    fn load_frames(rows: &[Block], quad: usize) -> [Self; 4] {
        transpose([0, 1, 2, 3].map(|row| rows[row].registers()[quad]))
    }

    #[inline(always)]
    fn store_frames(frames: [Self; 4], rows: &mut [Block], quad: usize) {
        for (row, values) in rows.iter_mut().zip(transpose(frames)) {
            row.registers_mut()[quad] = values;
        }
    }

    #[inline(always)]
    fn sums([a, b, c, d]: [Self; 4]) -> [f32; 4] {
        let (early, late) = (apply!(vpaddq_f32, a, b), apply!(vpaddq_f32, c, d));
        must_cast(apply!(vpaddq_f32, early, late))
    }

    #[inline(always)]
    fn resample(points: &[i16], stride: Stride, block: &mut Block) {
        if !stride.fits(points) {
            return;
        }
        // SAFETY: the instructions are there, and `fits` is what the function asks for.
        unsafe {
            if stride.step <= 12 * (Stride::ONE / 7) {
                resample::<true>(points, stride, block);
            } else {
                resample::<false>(points, stride, block);
            }
        }
    }
}

#[inline(always)]
fn transpose([a, b, c, d]: [Neon; 4]) -> [Neon; 4] {
    let (ac_low, ac_high) = (apply!(vzip1q_f32, a, c), apply!(vzip2q_f32, a, c));
    let (bd_low, bd_high) = (apply!(vzip1q_f32, b, d), apply!(vzip2q_f32, b, d));
    [
        apply!(vzip1q_f32, ac_low, bd_low),
        apply!(vzip2q_f32, ac_low, bd_low),
        apply!(vzip1q_f32, ac_high, bd_high),
        apply!(vzip2q_f32, ac_high, bd_high),
    ]
}

/// Up to a major sixth up (`NEAR`), eight frames find their points within two registers, and table
/// lookups deal them out. Beyond that, each frame's points are loaded by themselves.
///
/// # Safety
/// `stride.fits(points)`.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn resample<const NEAR: bool>(points: &[i16], stride: Stride, block: &mut Block) {
    let offsets =
        [[0_u32, 1, 2, 3], [4, 5, 6, 7]].map(|it| vmulq_n_u32(must_cast(it), stride.step));
    let top_bytes = must_cast([3_u8, 3, 7, 7, 11, 11, 15, 15, 19, 19, 23, 23, 27, 27, 31, 31]);
    for (eighth, frames) in block.registers_mut().as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let (first, fraction) = stride.place(8 * eighth);
        let [early, late] = offsets.map(|offsets| vaddq_u32(vdupq_n_u32(fraction), offsets));
        let [a, b, c, d] = if NEAR {
            let places = uint8x16x2_t(vreinterpretq_u8_u32(early), vreinterpretq_u8_u32(late));
            let index = vqtbl2q_u8(places, top_bytes);
            let bytes = vmlaq_u8(must_cast([0x0100_u16; 8]), index, vdupq_n_u8(2));
            [0, 1, 2, 3].map(|tap| {
                // SAFETY: nineteen points from a frame's first are within the slack.
                let near = unsafe { vld1q_u8_x2(points.as_ptr().add(first + tap).cast()) };
                vreinterpretq_s16_u8(vqtbl2q_u8(near, bytes))
            })
        } else {
            let taps: [[i16; 4]; 8] = std::array::from_fn(|frame| {
                let first = stride.place(8 * eighth + frame).0;
                // SAFETY: a frame's four points are within the reach.
                unsafe { points.as_ptr().add(first).cast::<[i16; 4]>().read() }
            });
            // SAFETY: the load is of exactly `taps`.
            let int16x8x4_t(a, b, c, d) = unsafe { vld4q_s16(taps.as_ptr().cast()) };
            [a, b, c, d]
        };
        *frames = [
            cubic([a, b, c, d].map(|tap| vget_low_s16(tap)), early),
            cubic([a, b, c, d].map(|tap| vget_high_s16(tap)), late),
        ];
    }
}

/// The terms of the cubic, from three differences.
#[inline]
#[target_feature(enable = "neon")]
fn cubic([a, b, c, d]: [int16x4_t; 4], places: uint32x4_t) -> Neon {
    let (rise, first) = (vsubl_s16(c, b), vsubl_s16(c, a));
    let third = vmlsq_n_s32(vsubl_s16(d, a), rise, 3);
    let second = vsubq_s32(vaddq_s32(rise, rise), vaddq_s32(first, third));
    let fraction = vandq_u32(places, vdupq_n_u32(Stride::MASK));
    let t = Neon(vcvtq_n_f32_u32::<{ Stride::BITS as i32 }>(fraction));
    let [third, second, first, level] =
        [third, second, first, vshll_n_s16::<1>(b)].map(|term| Neon(vcvtq_f32_s32(term)));
    third.mul_add(t, second).mul_add(t, first).mul_add(t, level)
}
