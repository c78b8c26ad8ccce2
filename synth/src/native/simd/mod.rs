//! Vectors, on the widest instructions that the processor has.
//!
//! Signal code is written once, as a [`Kernel`] generic over [`Lanes`] and their [`Register`], and
//! [`InstructionSet::run`] compiles it for each instruction set. All that a kernel calls with a
//! vector type must be `#[inline(always)]` and free of closures, or it is compiled without those
//! instructions.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod prefetch;
mod scalar;
mod vector;

use bytemuck::{Pod, Zeroable};

pub(super) use prefetch::prefetch;
pub(super) use scalar::cubic;
pub(super) use vector::{Lanes, Register, Vector};

/// The lanes of a vector.
pub(super) const LANES: usize = 16;
/// The frames of a [`Block`], and so between two steps of envelopes and LFOs.
pub(super) const BLOCK: usize = 64;
/// The vectors in a [`Block`].
pub(super) const TILES: usize = BLOCK / LANES;

/// The numbers of the lanes.
pub(super) const RAMP: [f32; LANES] =
    [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

/// One signal for [`BLOCK`] frames.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Block(pub [f32; BLOCK]);

impl Block {
    pub const SILENT: Self = Self([0.0; BLOCK]);
    /// How far through the block each frame is, from 0 to 1.
    pub const PROGRESS: Self = {
        let (mut block, mut frame) = (Self::SILENT, 0);
        while frame < BLOCK {
            block.0[frame] = frame as f32 / BLOCK as f32;
            frame += 1;
        }
        block
    };

    #[inline(always)]
    pub fn get<V: Lanes>(&self, tile: usize) -> V {
        V::load(&self.0.as_chunks().0[tile])
    }

    #[inline(always)]
    pub fn set<V: Lanes>(&mut self, tile: usize, value: V) {
        value.store(&mut self.0.as_chunks_mut().0[tile]);
    }

    #[inline(always)]
    pub fn tiles<V: Lanes>(&self) -> [V; TILES] {
        [self.get(0), self.get(1), self.get(2), self.get(3)]
    }

    #[inline(always)]
    pub fn from_tiles<V: Lanes>(tiles: [V; TILES]) -> Self {
        let mut block = Self::SILENT;
        for (tile, value) in tiles.into_iter().enumerate() {
            block.set(tile, value);
        }
        block
    }

    #[inline(always)]
    pub fn add<V: Lanes>(&mut self, tile: usize, value: V) {
        self.set(tile, self.get::<V>(tile) + value);
    }

    #[inline(always)]
    pub fn registers<R: Register>(&self) -> &[R] {
        bytemuck::must_cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    pub fn registers_mut<R: Register>(&mut self) -> &mut [R] {
        bytemuck::must_cast_slice_mut(std::slice::from_mut(self))
    }
}

/// Where the frames of a block fall among the points of a sample, in fixed point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride {
    /// How far the first frame is past the second point; below [`Stride::ONE`].
    pub fraction: u32,
    /// From one frame to the next; below [`Stride::LIMIT`].
    pub step: u32,
}

impl Stride {
    pub const BITS: u32 = 24;
    pub const ONE: u32 = 1 << Self::BITS;
    pub const MASK: u32 = Self::ONE - 1;
    /// Four octaves up. Below it the places of a vector's frames fit in 32 bits.
    pub const LIMIT: u32 = 16 * Self::ONE;
    /// How many points past those it needs a vector load may touch.
    pub const SLACK: usize = 64;

    /// The index of a frame's first point, and the frame's fraction.
    #[inline(always)]
    pub fn place(self, frame: usize) -> (usize, u32) {
        let place = u64::from(self.fraction) + frame as u64 * u64::from(self.step);
        ((place >> Self::BITS) as usize, place as u32 & Self::MASK)
    }

    /// How many points a block depends on.
    #[inline(always)]
    pub fn reach(self) -> usize {
        self.place(BLOCK - 1).0 + 4
    }

    /// Whether every load of [`Register::resample`] stays inside `points`.
    #[inline(always)]
    fn fits(self, points: &[i16]) -> bool {
        self.step < Self::LIMIT && self.reach() + Self::SLACK <= points.len()
    }
}

/// The Catmull-Rom cubic, doubled so that it is whole: for each power of the fraction from the
/// third down, the weights of the four points.
const CUBIC: [[i16; 4]; 4] = [[-1, 3, -3, 1], [2, -5, 4, -1], [-1, 0, 1, 0], [0, 2, 0, 0]];

/// [`CUBIC`] for instructions that weigh the two halves of a lane, given which points share a lane.
const fn paired_cubic([a, b]: [usize; 2], [c, d]: [usize; 2]) -> [[i32; 2]; 4] {
    let (mut pairs, mut power) = ([[0; 2]; 4], 0);
    while power < 4 {
        let weights = CUBIC[power];
        pairs[power] = [pair(weights[a], weights[b]), pair(weights[c], weights[d])];
        power += 1;
    }
    pairs
}

/// The points as they lie in memory.
const NEIGHBOURS: [[i32; 2]; 4] = paired_cubic([0, 1], [2, 3]);
/// Cheaper where a shuffle deals the points out anyway: the last two powers need one pair each.
#[cfg(target_arch = "x86_64")]
const ALTERNATES: [[i32; 2]; 4] = paired_cubic([0, 2], [1, 3]);

/// What [`Register::resample`] gives for a full-scale point.
pub(super) const FULL_SCALE: f32 = 65536.0;

/// Two numbers as the halves of one lane.
#[inline(always)]
const fn pair(low: i16, high: i16) -> i32 {
    (high as i32) << 16 | low.cast_unsigned() as i32
}

/// Work that can be done with any kind of vector.
pub(super) trait Kernel {
    /// Must be `#[inline(always)]`.
    fn run<V: Lanes>(self);
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(super) enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Detected),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Detected),
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
    #[cfg(test)]
    Scalar,
}

impl InstructionSet {
    /// The fastest, or the one that `TACTUS_SIMD` names if the processor has it.
    pub fn choose() -> Self {
        let wanted = std::env::var("TACTUS_SIMD").unwrap_or_default();
        let named = Self::available().find(|set| set.name() == wanted);
        named.or_else(|| Self::available().next()).unwrap_or(Self::Portable)
    }

    /// Fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let sets = [
            #[cfg(target_arch = "x86_64")]
            avx512::Detected::new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Detected::new().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            Some(Self::Neon),
            Some(Self::Portable),
        ];
        sets.into_iter().flatten()
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon => "neon",
            Self::Portable => "portable",
            #[cfg(test)]
            Self::Scalar => "scalar",
        }
    }

    pub fn run(self, kernel: impl Kernel) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(detected) => detected.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => detected.run(kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => neon::Neon::run(kernel),
            Self::Portable => wide::f32x4::run(kernel),
            #[cfg(test)]
            Self::Scalar => scalar::Scalar::run(kernel),
        }
    }
}

#[cfg(test)]
mod tests;
