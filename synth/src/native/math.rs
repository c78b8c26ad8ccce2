//! Units of the SoundFont specification, and quick powers and logarithms.

use std::f32::consts::{LN_2, LOG2_10, LOG10_2, SQRT_2};

use wide::f32x4;

/// Cents and timecents in a doubling.
pub(super) const OCTAVE: f32 = 1200.0;
/// Doublings of amplitude in a centibel.
pub(super) const CENTIBEL: f32 = LOG2_10 / 200.0;
/// The frequency of 0 absolute cents, in hertz.
pub(super) const ZERO_CENTS: f32 = 8.175_799;

/// Adding this rounds to a whole number, which is then the low bits of the sum.
const ROUNDER: f32 = 12_582_912.0;

/// The nearest whole numbers, without needing more than SSE2.
#[inline(always)]
pub(super) fn round(values: f32x4) -> f32x4 {
    values + ROUNDER - ROUNDER
}

/// Two to a power, which must be within ±126, to 2 parts in ten million. Exact at 0.
#[inline(always)]
pub(super) fn exp2_within(power: f32) -> f32 {
    let rounded = power + ROUNDER;
    let x = power - (rounded - ROUNDER);
    let square = x * x;
    let high = (x * 0.001_326_473 + 0.009_671_513) * square + (x * 0.055_507_336 + 0.240_222_42);
    let near_one = high * square + (x * LN_2 + 1.0);
    f32::from_bits(near_one.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// Two to any power, held within the normal numbers.
#[inline]
pub(super) fn exp2(power: f32) -> f32 {
    exp2_within(power.clamp(-120.0, 120.0))
}

/// The binary logarithm of a number that is not negative, to a millionth; about -127 for 0.
#[inline]
pub(super) const fn log2(value: f32) -> f32 {
    let exponent = (value * SQRT_2).to_bits().cast_signed() >> 23;
    let near_one = f32::from_bits(value.to_bits().wrapping_sub(((exponent - 127) << 23) as u32));
    let x = (near_one - 1.0) / (near_one + 1.0);
    let square = x * x;
    let series = 2.885_39 + square * (0.961_796_7 + square * (0.577_078 + square * 0.412_198_6));
    (exponent - 127) as f32 + x * series
}

/// The specification's convex curve over 0 to 1: the square law's decibels, of 96.
#[inline]
pub(super) const fn convex(x: f32) -> f32 {
    (1.0 + (40.0 / 96.0 * LOG10_2) * log2(x.max(1e-6))).clamp(0.0, 1.0)
}

/// The sine of `x` right angles, for `x` from 0 to 1.
#[inline]
pub(super) fn quarter_sine(x: f32) -> f32 {
    let square = x * x;
    x * (1.570_791 + square * (-0.645_892_8 + square * (0.079_434_34 - square * 0.004_333_095)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_approximations_agree_with_the_standard_library() {
        for x in (0..=1000).map(|n| n as f32 / 1000.0) {
            let power = 60.0 * x - 30.03;
            assert!((exp2(power) / power.exp2() - 1.0).abs() < 4e-7, "{power}");
            assert!((log2(power.exp2()) - power).abs() < 4e-6, "{power}");
            assert!((quarter_sine(x) - (x * std::f32::consts::FRAC_PI_2).sin()).abs() < 2e-6);
        }
        assert_eq!((exp2(0.0), log2(1.0), convex(0.0), convex(1.0)), (1.0, 0.0, 0.0, 1.0));
    }
}
