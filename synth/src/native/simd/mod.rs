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
mod stride;
mod vector;

use bytemuck::{Pod, Zeroable};

pub(super) use prefetch::prefetch;
pub(super) use scalar::cubic;
pub(super) use stride::{FULL_SCALE, Stride};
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
    const PROGRESS: Self = {
        let (mut block, mut frame) = (Self::SILENT, 0);
        while frame < BLOCK {
            block.0[frame] = frame as f32 / BLOCK as f32;
            frame += 1;
        }
        block
    };

    /// A tile of the straight line that leads from one value to another over a block.
    #[inline(always)]
    pub fn ramp<V: Lanes>(tile: usize, from: f32, to: f32) -> V {
        Self::PROGRESS.get::<V>(tile).mul_add(V::splat(to - from), V::splat(from))
    }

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
