//! What signal code can do with a vector, and what an instruction set has to provide.

use std::ops::{Add, Div, Mul, Sub};

use bytemuck::Pod;

use super::{Block, Kernel, LANES, RAMP, Stride};

/// Arithmetic, lane by lane, on a vector of any width.
pub(in crate::native) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn splat(value: f32) -> Self;
    /// `self * factor + term`, fused where the processor can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The greater of the two magnitudes.
    fn louder(self, other: Self) -> Self;
    /// The greatest lane.
    fn greatest(self) -> f32;
}

/// One register of an instruction set. The busiest loops work on these, since [`Lanes`] would not
/// fit in the registers of the narrower sets.
pub(in crate::native) trait Register: Vector + Pod {
    const WIDTH: usize = size_of::<Self>() / size_of::<f32>();

    /// Runs a kernel as a function of its own, which keeps its registers apart from the caller's.
    fn run(kernel: impl Kernel);

    /// Frames `4 * quad..4 * quad + 4` of the first [`Register::WIDTH`] rows: a register a frame,
    /// a lane a row.
    fn load_frames(rows: &[Block], quad: usize) -> [Self; 4];
    /// The reverse of [`Register::load_frames`].
    fn store_frames(frames: [Self; 4], rows: &mut [Block], quad: usize);
    /// The sum of each register's lanes.
    fn sums(registers: [Self; 4]) -> [f32; 4];

    /// Interpolates a block from `points`, which must hold [`Stride::reach`] and
    /// [`Stride::SLACK`] points; otherwise `block` is left as it is.
    fn resample(points: &[i16], stride: Stride, block: &mut Block);

    /// The first [`Register::WIDTH`] values, or zeros if there are too few.
    #[inline(always)]
    fn read(values: &[f32]) -> Self {
        match values.get(..Self::WIDTH) {
            Some(values) => bytemuck::pod_read_unaligned(bytemuck::cast_slice(values)),
            None => Self::splat(0.0),
        }
    }

    /// The reverse of [`Register::read`].
    #[inline(always)]
    fn write(self, values: &mut [f32]) {
        if let Some(values) = values.get_mut(..Self::WIDTH) {
            values.copy_from_slice(bytemuck::must_cast_slice(&[self]));
        }
    }
}

/// A vector of [`LANES`] numbers, in as many registers as that takes.
pub(in crate::native) trait Lanes: Vector {
    type Register: Register;

    fn load(values: &[f32; LANES]) -> Self;
    fn store(self, values: &mut [f32; LANES]);

    /// `first`, `first + step`, and so on.
    #[inline(always)]
    fn ramp(first: f32, step: f32) -> Self {
        Self::load(&RAMP).mul_add(Self::splat(step), Self::splat(first))
    }
}

/// The [`Lanes`] of an instruction set whose `N` registers hold them.
#[derive(Clone, Copy)]
pub(super) struct Registers<R, const N: usize>([R; N]);

macro_rules! each_register {
    ($($method:ident($($operand:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(mut self, $($operand: Self),*) -> Self {
            for index in 0..N {
                self.0[index] = self.0[index].$method($($operand.0[index]),*);
            }
            self
        }
    )*};
}

macro_rules! each_operator {
    ($($operator:ident $method:ident),*) => {$(
        impl<R: Register, const N: usize> $operator for Registers<R, N> {
            type Output = Self;

            each_register!($method(other));
        }
    )*};
}

each_operator!(Add add, Sub sub, Mul mul, Div div);

impl<R: Register, const N: usize> Vector for Registers<R, N> {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([R::splat(value); N])
    }

    each_register!(mul_add(factor, term), min(other), max(other), louder(other));

    #[inline(always)]
    fn greatest(self) -> f32 {
        let mut greatest = self.0[0];
        for index in 1..N {
            greatest = greatest.max(self.0[index]);
        }
        greatest.greatest()
    }
}

impl<R: Register, const N: usize> Lanes for Registers<R, N> {
    type Register = R;

    #[inline(always)]
    fn load(values: &[f32; LANES]) -> Self {
        Self(bytemuck::must_cast(*values))
    }

    #[inline(always)]
    fn store(self, values: &mut [f32; LANES]) {
        *values = bytemuck::must_cast(self.0);
    }
}

/// Implements the four arithmetic operators for a register, through a macro that takes a function
/// and both operands.
macro_rules! operators {
    ($type:ty, $apply:ident: $add:path, $sub:path, $mul:path, $div:path) => {
        operators!(@one $type, $apply, Add, add, $add);
        operators!(@one $type, $apply, Sub, sub, $sub);
        operators!(@one $type, $apply, Mul, mul, $mul);
        operators!(@one $type, $apply, Div, div, $div);
    };
    (@one $type:ty, $apply:ident, $operator:ident, $method:ident, $function:path) => {
        impl std::ops::$operator for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $apply!($function, self, other)
            }
        }
    };
}
pub(super) use operators;
