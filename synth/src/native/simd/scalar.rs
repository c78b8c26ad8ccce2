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
pub(super) use reference::Vector;

#[cfg(test)]
mod reference {
    use std::array::from_fn;

    use super::super::{Block, LANES, Lanes, Stride, operators};

    #[derive(Clone, Copy)]
    pub struct Vector([f32; LANES]);

    macro_rules! each {
        ($function:path, $($vector:expr),*) => {
            Vector(from_fn(|lane| $function($($vector.0[lane]),*)))
        };
    }

    operators!(each: f32::add, f32::sub, f32::mul, f32::div);

    impl Lanes for Vector {
        fn splat(value: f32) -> Self {
            Self([value; LANES])
        }

        fn load(values: &[f32; LANES]) -> Self {
            Self(*values)
        }

        fn store(self, values: &mut [f32; LANES]) {
            *values = self.0;
        }

        fn mul_add(self, factor: Self, term: Self) -> Self {
            self * factor + term
        }

        fn min(self, other: Self) -> Self {
            each!(f32::min, self, other)
        }

        fn max(self, other: Self) -> Self {
            each!(f32::max, self, other)
        }

        fn louder(self, other: Self) -> Self {
            each!(f32::abs, self).max(each!(f32::abs, other))
        }

        fn greatest(self) -> f32 {
            self.0.into_iter().fold(f32::MIN, f32::max)
        }

        fn load_frames(rows: &[Block; LANES], quad: usize) -> [Self; 4] {
            from_fn(|frame| Self(from_fn(|lane| rows[lane].0[4 * quad + frame])))
        }

        fn store_frames(frames: [Self; 4], rows: &mut [Block; LANES], quad: usize) {
            for (frame, vector) in frames.iter().enumerate() {
                for (row, value) in rows.iter_mut().zip(vector.0) {
                    row.0[4 * quad + frame] = value;
                }
            }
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
