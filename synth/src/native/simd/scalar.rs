//! One number at a time: the plain statement of what the vector code computes.

use super::Stride;

/// The Catmull-Rom curve through four points, `fraction` of the way from the second to the third,
/// at twice their scale.
#[inline]
pub(in crate::native) fn cubic([a, b, c, d]: [f32; 4], fraction: u32) -> f32 {
    let t = fraction as f32 / Stride::ONE as f32;
    2.0 * b + t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
pub(super) use reference::Scalar;

#[cfg(test)]
mod reference {
    use std::array::from_fn;

    use super::super::vector::{Registers, operators};
    use super::super::{Block, Kernel, LANES, Register, Stride, Vector};

    #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(transparent)]
    pub struct Scalar(f32);

    macro_rules! apply {
        ($function:path, $($register:expr),*) => {
            Scalar($function($($register.0),*))
        };
    }

    operators!(Scalar, apply: f32::add, f32::sub, f32::mul, f32::div);

    impl Vector for Scalar {
        fn splat(value: f32) -> Self {
            Self(value)
        }

        fn mul_add(self, factor: Self, term: Self) -> Self {
            self * factor + term
        }

        fn min(self, other: Self) -> Self {
            apply!(f32::min, self, other)
        }

        fn max(self, other: Self) -> Self {
            apply!(f32::max, self, other)
        }

        fn louder(self, other: Self) -> Self {
            Self(self.0.abs().max(other.0.abs()))
        }

        fn greatest(self) -> f32 {
            self.0
        }
    }

    impl Register for Scalar {
        fn run(kernel: impl Kernel) {
            kernel.run::<Registers<Self, LANES>>();
        }

        fn load_frames(rows: &[Block], quad: usize) -> [Self; 4] {
            from_fn(|frame| Self(rows[0].0[4 * quad + frame]))
        }

        fn store_frames(frames: [Self; 4], rows: &mut [Block], quad: usize) {
            rows[0].registers_mut()[4 * quad..][..4].copy_from_slice(&frames);
        }

        fn sums(registers: [Self; 4]) -> [f32; 4] {
            registers.map(|register| register.0)
        }

        fn resample(points: &[i16], stride: Stride, block: &mut Block) {
            assert!(stride.fits(points));
            block.0 = from_fn(|frame| {
                let (first, fraction) = stride.place(frame);
                super::cubic(from_fn(|tap| points[first + tap].into()), fraction)
            });
        }
    }
}
