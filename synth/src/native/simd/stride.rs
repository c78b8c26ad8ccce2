//! What every instruction set needs to interpolate a sample.

use super::BLOCK;

/// Where the frames of a block fall among the points of a sample, in fixed point.
#[derive(Clone, Copy, Debug)]
pub(in crate::native) struct Stride {
    /// How far the first frame is past the second point; below [`Stride::ONE`].
    pub fraction: u32,
    /// From one frame to the next. The cubic takes only those below [`Stride::LIMIT`].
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

    /// Whether every load of `Register::resample` stays inside `points`.
    #[inline(always)]
    pub(super) fn fits(self, points: &[i16]) -> bool {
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
pub(super) const NEIGHBOURS: [[i32; 2]; 4] = paired_cubic([0, 1], [2, 3]);
/// Cheaper where a shuffle deals the points out anyway: the last two powers need one pair each.
#[cfg(target_arch = "x86_64")]
pub(super) const ALTERNATES: [[i32; 2]; 4] = paired_cubic([0, 2], [1, 3]);

/// What `Register::resample` gives for a full-scale point.
pub(in crate::native) const FULL_SCALE: f32 = 65536.0;

/// Two numbers as the halves of one lane.
#[inline(always)]
pub(super) const fn pair(low: i16, high: i16) -> i32 {
    (high as i32) << 16 | low.cast_unsigned() as i32
}
