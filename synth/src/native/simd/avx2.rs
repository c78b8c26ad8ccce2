//! 256-bit registers, with AVX2 and FMA.
//!
//! [`Avx2`] is private, and reaches a kernel only through [`Detected::run`]. So wherever one of
//! its methods runs, the processor has these instructions.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable, must_cast};
use wide::f32x4;

use super::stride::{ALTERNATES, NEIGHBOURS};
use super::vector::{Registers, operators};
use super::{Block, Kernel, Register, Stride, Vector};

/// Proof that the processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub(in crate::native) struct Detected(());

impl Detected {
    pub(super) fn new() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn run(self, kernel: impl Kernel) {
        Avx2::run(kernel);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Avx2(__m256);

macro_rules! apply {
    ($function:path, $($register:expr),*) => {
        // SAFETY: the instructions are there, as the module says, and touch no memory.
        unsafe { Avx2($function($($register.0),*)) }
    };
}

operators!(Avx2, apply: _mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps, _mm256_div_ps);

impl Vector for Avx2 {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        // SAFETY: the instructions are there, as the module says.
        Self(unsafe { _mm256_set1_ps(value) })
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        apply!(_mm256_fmadd_ps, self, factor, term)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        apply!(_mm256_min_ps, self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        apply!(_mm256_max_ps, self, other)
    }

    #[inline(always)]
    fn louder(self, other: Self) -> Self {
        let sign = Self::splat(-0.0);
        apply!(_mm256_andnot_ps, sign, self).max(apply!(_mm256_andnot_ps, sign, other))
    }

    #[inline(always)]
    fn greatest(self) -> f32 {
        // SAFETY: the instructions are there, as the module says.
        unsafe {
            let four =
                _mm_max_ps(_mm256_castps256_ps128(self.0), _mm256_extractf128_ps::<1>(self.0));
            let two = _mm_max_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_max_ss(two, _mm_movehdup_ps(two)))
        }
    }
}

impl Register for Avx2 {
    #[inline(always)]
    fn run(kernel: impl Kernel) {
        #[inline(never)]
        #[target_feature(enable = "avx2,fma")]
        fn run_avx2(kernel: impl Kernel) {
            kernel.run::<Registers<Avx2, 2>>();
        }
        // SAFETY: the instructions are there, as the module says.
        unsafe { run_avx2(kernel) }
    }

    #[inline(always)]
    fn load_frames(rows: &[Block], quad: usize) -> [Self; 4] {
        let mut quads = [Self::splat(0.0); 4];
        for (row, pair) in quads.iter_mut().enumerate() {
            let low: &[f32; 4] = &rows[row].0.as_chunks().0[quad];
            let high: &[f32; 4] = &rows[row + 4].0.as_chunks().0[quad];
            // SAFETY: the instructions are there, and each load is of four numbers.
            pair.0 = unsafe { _mm256_loadu2_m128(high.as_ptr(), low.as_ptr()) };
        }
        transpose(quads)
    }

    #[inline(always)]
    fn store_frames(frames: [Self; 4], rows: &mut [Block], quad: usize) {
        let (low, high) = rows.split_at_mut(4);
        for ((low, high), pair) in low.iter_mut().zip(high).zip(transpose(frames)) {
            let low: &mut [f32; 4] = &mut low.0.as_chunks_mut().0[quad];
            let high: &mut [f32; 4] = &mut high.0.as_chunks_mut().0[quad];
            // SAFETY: the instructions are there, and each store is of four numbers.
            unsafe { _mm256_storeu2_m128(high.as_mut_ptr(), low.as_mut_ptr(), pair.0) };
        }
    }

    #[inline(always)]
    fn sums(registers: [Self; 4]) -> [f32; 4] {
        let [a, b, c, d] = transpose(registers);
        let [low, high]: [f32x4; 2] = must_cast((a + b) + (c + d));
        (low + high).to_array()
    }

    #[inline(always)]
    fn resample(points: &[i16], stride: Stride, block: &mut Block) {
        if !stride.fits(points) {
            return;
        }
        // SAFETY: the instructions are there, and `fits` is what all three functions ask for.
        unsafe {
            if stride.step <= 4 * Stride::ONE / 3 {
                resample_near::<false>(points, stride, block);
            } else if stride.step <= 5 * Stride::ONE / 3 {
                resample_near::<true>(points, stride, block);
            } else {
                resample_far(points, stride, block);
            }
        }
    }
}

/// Transposes the four-by-four matrix in each 128-bit half.
#[inline(always)]
fn transpose([a, b, c, d]: [Avx2; 4]) -> [Avx2; 4] {
    let (ab_low, ab_high) = (apply!(_mm256_unpacklo_ps, a, b), apply!(_mm256_unpackhi_ps, a, b));
    let (cd_low, cd_high) = (apply!(_mm256_unpacklo_ps, c, d), apply!(_mm256_unpackhi_ps, c, d));
    [
        apply!(_mm256_shuffle_ps::<0x44>, ab_low, cd_low),
        apply!(_mm256_shuffle_ps::<0xEE>, ab_low, cd_low),
        apply!(_mm256_shuffle_ps::<0x44>, ab_high, cd_high),
        apply!(_mm256_shuffle_ps::<0xEE>, ab_high, cd_high),
    ]
}

/// Up to a fourth up, four frames find their points within 128 bits, and up to a major sixth within
/// those and the 128 from one point on (`WIDE`). Shuffles deal them out.
///
/// # Safety
/// `stride.fits(points)`.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn resample_near<const WIDE: bool>(points: &[i16], stride: Stride, block: &mut Block) {
    let step = _mm256_set1_epi32(stride.step.cast_signed());
    let within_half = _mm256_mullo_epi32(step, _mm256_setr_epi32(0, 1, 2, 3, 0, 1, 2, 3));
    let mut halves = _mm256_add_epi32(
        _mm256_set1_epi32(stride.fraction.cast_signed()),
        _mm256_blend_epi32::<0xF0>(_mm256_setzero_si256(), _mm256_slli_epi32::<2>(step)),
    );
    let top_bytes = _mm_setr_epi32(0x0303_0303, 0x0707_0707, 0x0B0B_0B0B, 0x0F0F_0F0F);
    let mut deal = |eighth: usize| {
        let mask = _mm256_set1_epi32(Stride::MASK.cast_signed());
        let places = _mm256_add_epi32(_mm256_and_si256(halves, mask), within_half);
        halves = _mm256_add_epi32(halves, _mm256_slli_epi32::<3>(step));
        let index = _mm256_shuffle_epi8(places, _mm256_broadcastsi128_si256(top_bytes));
        let index = _mm256_add_epi8(index, index);
        let [low, high] = [0, 4].map(|frame| stride.place(8 * eighth + frame).0);
        let pairs = [0, 1].map(|point| {
            let (loaded, shuffled) = if WIDE { (point, 0) } else { (0, point as i32) };
            let bytes = _mm256_set1_epi32(0x0504_0100 + shuffled * 0x0202_0202);
            // SAFETY: nine points from a frame's first are within the slack.
            let near = unsafe {
                let from = points.as_ptr().add(loaded);
                _mm256_loadu2_m128i(from.add(high).cast(), from.add(low).cast())
            };
            _mm256_shuffle_epi8(near, _mm256_add_epi8(index, bytes))
        });
        (pairs, places)
    };
    // The next points are dealt while the last are weighed, so that neither waits.
    let mut next = deal(0);
    let [most @ .., last] = block.registers_mut::<Avx2>() else { return };
    for (eighth, frames) in most.iter_mut().enumerate() {
        let (pairs, places) = std::mem::replace(&mut next, deal(eighth + 1));
        frames.0 = cubic(pairs, ALTERNATES, places);
    }
    last.0 = cubic(next.0, ALTERNATES, next.1);
}

/// Loads each frame's points by themselves.
///
/// # Safety
/// `stride.fits(points)`.
#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) unsafe fn resample_far(points: &[i16], stride: Stride, block: &mut Block) {
    let step = _mm256_set1_epi32(stride.step.cast_signed());
    let mut places = _mm256_add_epi32(
        _mm256_set1_epi32(stride.fraction.cast_signed()),
        _mm256_mullo_epi32(step, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)),
    );
    for (eighth, frames) in block.0.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let mut taps = [0_i64; 8];
        for (frame, taps) in taps.iter_mut().enumerate() {
            let first = stride.place(8 * eighth + frame).0;
            // SAFETY: a frame's four points are within the reach.
            *taps = unsafe { points.as_ptr().add(first).cast::<i64>().read_unaligned() };
        }
        let [a, b, c, d, e, f, g, h] = taps;
        let first = _mm256_castsi256_ps(_mm256_setr_epi64x(a, b, e, f));
        let second = _mm256_castsi256_ps(_mm256_setr_epi64x(c, d, g, h));
        let early = _mm256_castps_si256(_mm256_shuffle_ps::<0x88>(first, second));
        let late = _mm256_castps_si256(_mm256_shuffle_ps::<0xDD>(first, second));
        // SAFETY: the store fills `frames`.
        unsafe { _mm256_storeu_ps(frames.as_mut_ptr(), cubic([early, late], NEIGHBOURS, places)) };
        places = _mm256_add_epi32(places, _mm256_slli_epi32::<3>(step));
    }
}

/// Each lane of `early` holds two of a frame's points, and of `late` the other two.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn cubic([early, late]: [__m256i; 2], weights: [[i32; 2]; 4], places: __m256i) -> __m256 {
    let term = |[a, b]: [i32; 2]| {
        _mm256_cvtepi32_ps(_mm256_add_epi32(
            _mm256_madd_epi16(early, _mm256_set1_epi32(a)),
            _mm256_madd_epi16(late, _mm256_set1_epi32(b)),
        ))
    };
    let fraction = _mm256_and_si256(places, _mm256_set1_epi32(Stride::MASK.cast_signed()));
    let t = _mm256_mul_ps(_mm256_cvtepi32_ps(fraction), _mm256_set1_ps(1.0 / Stride::ONE as f32));
    let sum = _mm256_fmadd_ps(term(weights[0]), t, term(weights[1]));
    _mm256_fmadd_ps(_mm256_fmadd_ps(sum, t, term(weights[2])), t, term(weights[3]))
}
