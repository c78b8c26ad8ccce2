//! Interpolation by a cubic through four points.

use super::Reader;
use super::playhead::{Playhead, Points};
use crate::native::simd::{BLOCK, Block, Register, Stride};

const LONGEST_REACH: usize = BLOCK * (Stride::LIMIT >> Stride::BITS) as usize + 4;

/// The [`Reader`] of [`Quality::Standard`](crate::Quality::Standard).
pub(in crate::native) struct Cubic {
    /// The points of a block that does not lie in a row in its bank.
    row: [i16; LONGEST_REACH + Stride::SLACK],
}

impl Cubic {
    pub const NEW: Self = Self { row: [0; LONGEST_REACH + Stride::SLACK] };

    #[inline(always)]
    fn unroll<T>(&mut self, playhead: &Playhead, points: &[T], stride: Stride) -> &[i16]
    where
        T: Copy + Into<i16>,
    {
        playhead.unroll(points, &mut self.row[..stride.reach().min(LONGEST_REACH)]);
        &self.row
    }
}

impl Reader for Cubic {
    #[inline(always)]
    fn read<R: Register>(
        &mut self,
        playhead: &Playhead,
        points: &Points,
        step: u64,
        block: &mut Block,
    ) {
        if step >= Stride::LIMIT.into() {
            return playhead.read_sparse(points, step, block);
        }
        let stride = playhead.stride(step);
        let high = match playhead.straight(points.high, stride.reach()) {
            Some(high) => high,
            None => self.unroll(playhead, points.high, stride),
        };
        R::resample(high, stride, block);

        // Interpolation is linear in the points, so a 24-bit bank's low bytes can follow alone.
        if let Some(low) = points.low {
            let mut fine = Block::SILENT;
            R::resample(self.unroll(playhead, low, stride), stride, &mut fine);
            for (frames, &fine) in block.registers_mut::<R>().iter_mut().zip(fine.registers::<R>())
            {
                *frames = *frames + fine * R::splat(1.0 / 256.0);
            }
        }
    }
}
