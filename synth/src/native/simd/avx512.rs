//! 512-bit registers. VNNI is asked for too, which leaves the first AVX-512 processors, whose
//! clock drops under these instructions, to AVX2.
//!
//! [`Avx512`] is private, and reaches a kernel only through [`Detected::run`]. So wherever one of
//! its methods runs, the processor has these instructions.

#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable, must_cast};
use wide::f32x4;

use super::stride::{ALTERNATES, pair};
use super::vector::{Registers, operators};
use super::{Block, Kernel, LANES, Register, Stride, TILES, Vector, avx2};

/// Proof that the processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub(in crate::native) struct Detected(());

impl Detected {
    pub(super) fn new() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vnni");
        avx2::Detected::new().and(present.then_some(Self(())))
    }

    pub(super) fn run(self, kernel: impl Kernel) {
        Avx512::run(kernel);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Avx512(__m512);

macro_rules! apply {
    ($function:path, $($register:expr),*) => {
        // SAFETY: the instructions are there, as the module says, and touch no memory.
        unsafe { Avx512($function($($register.0),*)) }
    };
}

operators!(Avx512, apply: _mm512_add_ps, _mm512_sub_ps, _mm512_mul_ps, _mm512_div_ps);

impl Vector for Avx512 {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        // SAFETY: the instructions are there, as the module says.
        Self(unsafe { _mm512_set1_ps(value) })
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        apply!(_mm512_fmadd_ps, self, factor, term)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        apply!(_mm512_min_ps, self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        apply!(_mm512_max_ps, self, other)
    }

    #[inline(always)]
    fn louder(self, other: Self) -> Self {
        apply!(_mm512_range_ps::<0b1011>, self, other)
    }

    #[inline(always)]
    fn greatest(self) -> f32 {
        // SAFETY: the instructions are there, as the module says.
        unsafe { _mm512_reduce_max_ps(self.0) }
    }
}

impl Register for Avx512 {
    #[inline(always)]
    fn run(kernel: impl Kernel) {
        #[inline(never)]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")]
        fn run_avx512(kernel: impl Kernel) {
            kernel.run::<Registers<Avx512, 1>>();
        }
        // SAFETY: the instructions are there, as the module says.
        unsafe { run_avx512(kernel) }
    }

    #[inline(always)]
    fn load_frames(rows: &[Block], quad: usize) -> [Self; 4] {
        let mut quads = [Self::splat(0.0); 4];
        for (row, quads) in quads.iter_mut().enumerate() {
            let [a, b, c, d]: [&[f32; 4]; 4] = [
                &rows[row].0.as_chunks().0[quad],
                &rows[row + 4].0.as_chunks().0[quad],
                &rows[row + 8].0.as_chunks().0[quad],
                &rows[row + 12].0.as_chunks().0[quad],
            ];
            // SAFETY: the instructions are there, and each load is of four numbers.
            quads.0 = unsafe {
                let low = _mm512_castps256_ps512(_mm256_loadu2_m128(b.as_ptr(), a.as_ptr()));
                _mm512_insertf32x8::<1>(low, _mm256_loadu2_m128(d.as_ptr(), c.as_ptr()))
            };
        }
        transpose(quads)
    }

    #[inline(always)]
    fn store_frames(frames: [Self; 4], rows: &mut [Block], quad: usize) {
        for (row, quads) in transpose(frames).into_iter().enumerate() {
            // SAFETY: the instructions are there, as the module says.
            let quads = unsafe { whole(quads.0) };
            let quads: [[f32; 4]; 4] = must_cast(quads);
            for (quarter, values) in quads.into_iter().enumerate() {
                rows[row + 4 * quarter].0.as_chunks_mut().0[quad] = values;
            }
        }
    }

    #[inline(always)]
    fn sums(registers: [Self; 4]) -> [f32; 4] {
        let [a, b, c, d] = transpose(registers);
        let [a, b, c, d]: [f32x4; 4] = must_cast((a + b) + (c + d));
        ((a + c) + (b + d)).to_array()
    }

    #[inline(always)]
    fn resample(points: &[i16], stride: Stride, block: &mut Block) {
        if !stride.fits(points) {
            return;
        }
        // SAFETY: the instructions are there, and `fits` is what all three functions ask for.
        unsafe {
            if stride.step <= 29 * (Stride::ONE / 15) {
                resample_near::<false>(points, stride, block);
            } else if stride.step <= 4 * Stride::ONE {
                resample_near::<true>(points, stride, block);
            } else {
                avx2::resample_far(points, stride, block);
            }
        }
    }
}

/// Transposes the four-by-four matrix in each 128-bit quarter.
#[inline(always)]
fn transpose([a, b, c, d]: [Avx512; 4]) -> [Avx512; 4] {
    let (ab_low, ab_high) = (apply!(_mm512_unpacklo_ps, a, b), apply!(_mm512_unpackhi_ps, a, b));
    let (cd_low, cd_high) = (apply!(_mm512_unpacklo_ps, c, d), apply!(_mm512_unpackhi_ps, c, d));
    [
        apply!(_mm512_shuffle_ps::<0x44>, ab_low, cd_low),
        apply!(_mm512_shuffle_ps::<0xEE>, ab_low, cd_low),
        apply!(_mm512_shuffle_ps::<0x44>, ab_high, cd_high),
        apply!(_mm512_shuffle_ps::<0xEE>, ab_high, cd_high),
    ]
}

/// Hides a register from the optimiser, which would shuffle each of its quarters apart.
#[inline]
#[target_feature(enable = "avx512f")]
fn whole(mut register: __m512) -> __m512 {
    // SAFETY: there is no instruction in it.
    unsafe {
        asm!("/* {} */", inout(zmm_reg) register, options(pure, nomem, nostack, preserves_flags))
    };
    register
}

/// Sixteen frames find their points within one vector up to nearly an octave up, and within two (`WIDE`)
/// up to two octaves. A permutation deals them out, far faster than a gather would.
///
/// # Safety
/// `stride.fits(points)`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
unsafe fn resample_near<const WIDE: bool>(points: &[i16], stride: Stride, block: &mut Block) {
    let lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let offsets = _mm512_mullo_epi32(_mm512_set1_epi32(stride.step.cast_signed()), lanes);
    let top_bytes = _mm512_setr4_epi32(0x0303_0303, 0x0707_0707, 0x0B0B_0B0B, 0x0F0F_0F0F);

    // Each step is taken for all four vectors before the next, so that none waits for the last.
    let mut pairs = [[offsets; 2]; TILES];
    let mut fractions = [Avx512::splat(0.0); TILES];
    for (tile, (pairs, t)) in pairs.iter_mut().zip(&mut fractions).enumerate() {
        let (first, fraction) = stride.place(LANES * tile);
        let places = _mm512_add_epi32(_mm512_set1_epi32(fraction.cast_signed()), offsets);
        let fraction = _mm512_and_si512(places, _mm512_set1_epi32(Stride::MASK.cast_signed()));
        *t = Avx512(_mm512_cvtepi32_ps(fraction)) * Avx512::splat(1.0 / Stride::ONE as f32);
        // A permutation looks at the low bits of each index alone.
        let index = _mm512_shuffle_epi8(places, top_bytes);
        let index = _mm512_add_epi16(index, _mm512_set1_epi32(pair(0, 2)));
        for (shift, pair) in pairs.iter_mut().enumerate() {
            // SAFETY: 65 points from a frame's first are within the slack.
            *pair = unsafe {
                let from = points.as_ptr().add(first + shift);
                let near = _mm512_loadu_epi16(from);
                if WIDE {
                    _mm512_permutex2var_epi16(near, index, _mm512_loadu_epi16(from.add(32)))
                } else {
                    _mm512_permutexvar_epi16(index, near)
                }
            };
        }
    }
    let mut sums = fractions;
    for (power, [a, b]) in ALTERNATES.into_iter().enumerate() {
        for ((sum, [early, late]), t) in sums.iter_mut().zip(pairs).zip(fractions) {
            let term = Avx512(_mm512_cvtepi32_ps(_mm512_add_epi32(
                _mm512_madd_epi16(early, _mm512_set1_epi32(a)),
                _mm512_madd_epi16(late, _mm512_set1_epi32(b)),
            )));
            *sum = if power == 0 { term } else { sum.mul_add(t, term) };
        }
    }
    *block = must_cast(sums);
}
