//! A voice's place in its sample, and the points that it reads there.

use std::array::from_fn;

use crate::bank::{LoopMode, SampleData, Span};
use crate::native::simd::{Block, Stride, cubic, prefetch};

/// A bank's points, borrowed once for many voices.
pub(in crate::native) struct Points<'a> {
    pub(super) high: &'a [i16],
    pub(super) low: Option<&'a [u8]>,
}

impl Points<'_> {
    pub const NONE: Self = Self { high: &[], low: None };

    /// Copies the points from the `first`, with their low bytes as fractions.
    #[inline(always)]
    fn copy(&self, first: usize, to: &mut [f32]) {
        let high = self.high.get(first..first + to.len()).unwrap_or_default();
        for (to, &high) in to.iter_mut().zip(high) {
            *to = high.into();
        }
        for (to, &low) in to.iter_mut().zip(self.low.and_then(|it| it.get(first..)).unwrap_or(&[]))
        {
            *to += f32::from(low) / 256.0;
        }
    }
}

impl<'a> From<&'a SampleData> for Points<'a> {
    fn from(data: &'a SampleData) -> Self {
        Self { high: data.points(), low: data.low_bytes() }
    }
}

/// A speed, in points a frame, in fixed point.
#[inline(always)]
pub(super) fn step(speed: f32) -> u64 {
    // The sum's last bit is worth 2^-24, so the bits that the speed adds to it are the answer.
    const BASE: f64 = (1 << (52 - Stride::BITS)) as f64;
    (f64::from(speed) + BASE).to_bits() - BASE.to_bits()
}

#[derive(Clone, Debug, Default)]
pub(in crate::native) struct Playhead {
    /// The first of the four points that the next frame depends on, with [`Stride::BITS`] of
    /// fraction. The frame lies between the second and the third.
    position: u64,
    /// Where the sample ends or, while it loops, the loop does.
    limit: u32,
    /// 0 while the sample does not loop.
    loop_length: u32,
    /// The first point that has been played, which may be the start of the loop.
    start: u32,
    has_looped: bool,
    /// Where the sample ends, if a release leaves the loop.
    end_after_release: Option<u32>,
}

impl Playhead {
    pub fn new(span: Span) -> Self {
        let (limit, loop_length) = match span.mode {
            LoopMode::Off => (span.end, 0),
            _ => (span.loop_end, span.loop_end - span.loop_start),
        };
        Self {
            position: u64::from(span.start.saturating_sub(1)) << Stride::BITS,
            limit,
            loop_length,
            start: span.start,
            has_looped: false,
            end_after_release: (span.mode == LoopMode::UntilRelease).then_some(span.end),
        }
    }

    pub fn release(&mut self) {
        if let Some(end) = self.end_after_release {
            (self.limit, self.loop_length) = (end, 0);
        }
    }

    /// Moves on, and tells whether any of the sample is left.
    #[inline(always)]
    pub fn advance(&mut self, step: u64, frames: usize) -> bool {
        self.position += step * frames as u64;
        let first = self.first();
        if first < self.limit() {
            return true;
        }
        let Some(looped) = self.looped(first) else { return false };
        self.position -= ((first - looped) as u64) << Stride::BITS;
        (self.start, self.has_looped) = (self.start.min(self.limit - self.loop_length), true);
        true
    }

    #[inline(always)]
    pub fn prefetch(&self, points: &Points) {
        prefetch(points.high, self.first());
    }

    /// Where the frames of the next block fall, from the first of the four points.
    #[inline(always)]
    pub fn stride(&self, step: u64) -> Stride {
        Stride { fraction: self.position as u32 & Stride::MASK, step: step as u32 }
    }

    /// The bank's points from the first of the four, if the next `reach` of them are played in a
    /// row. There are [`Stride::SLACK`] more.
    #[inline(always)]
    pub fn straight<'a>(&self, points: &'a [i16], reach: usize) -> Option<&'a [i16]> {
        let first = self.first();
        points.get(first..first + reach + Stride::SLACK).filter(|_| first + reach <= self.limit())
    }

    /// Fills `row` with the points as they are played, with `before` of them before the next frame.
    /// Before the start and past the end there is silence.
    #[inline(always)]
    pub fn lay_out(&self, points: &Points, before: usize, mut row: &mut [f32]) {
        let (limit, length) = (i64::from(self.limit), i64::from(self.loop_length));
        let (start, has_looped) = (i64::from(self.start), self.has_looped && length > 0);
        let mut index = self.first() as i64 + 2 - before as i64;
        while !row.is_empty() {
            if length > 0 && (index >= limit || has_looped && index < limit - length) {
                index = limit - length + (index - limit).rem_euclid(length);
            } else if index < start && !has_looped || index >= limit {
                let count = if index < start { (start - index) as usize } else { row.len() };
                let Some(silence) = row.split_off_mut(..count.min(row.len())) else { return };
                silence.fill(0.0);
                index += count as i64;
                continue;
            }
            let count = row.len().min((limit - index) as usize);
            let Some(run) = row.split_off_mut(..count) else { return };
            points.copy(index as usize, run);
            index = limit;
        }
    }

    #[inline(always)]
    fn limit(&self) -> usize {
        self.limit as usize
    }

    #[inline(always)]
    fn first(&self) -> usize {
        (self.position >> Stride::BITS) as usize
    }

    /// The point in the loop that an index at or past the limit stands for.
    #[inline]
    fn looped(&self, index: usize) -> Option<usize> {
        let length = self.loop_length as usize;
        Some(self.limit() - length + (index - self.limit()).checked_rem(length)?)
    }

    /// Fills `wanted` with the points as they are played, from the first of the four.
    #[inline(never)]
    pub fn unroll<T: Copy + Into<i16>>(&self, points: &[T], wanted: &mut [i16]) {
        let copy = |from: usize, to: &mut [i16]| {
            let source = points.get(from..self.limit()).unwrap_or_default();
            to.iter_mut().zip(source).for_each(|(to, &point)| *to = point.into());
            source.len().min(to.len())
        };
        let straight = copy(self.first(), wanted);
        let rest = &mut wanted[straight..];
        let mut filled = copy((self.limit - self.loop_length) as usize, rest);
        if filled == 0 {
            rest.fill(0);
        }
        while (1..rest.len()).contains(&filled) {
            let count = filled.min(rest.len() - filled);
            rest.copy_within(..count, filled);
            filled += count;
        }
    }

    /// Reads a frame at a time, for pitches so high that a block would span too many points.
    #[cold]
    pub fn read_sparse(&self, points: &Points, step: u64, block: &mut Block) {
        let point = |index: usize| {
            let index = if index < self.limit() { index } else { self.looped(index)? };
            let low = points.low.and_then(|low| low.get(index)).map_or(0.0, |&low| f32::from(low));
            Some(f32::from(*points.high.get(index)?) + low / 256.0)
        };
        block.0 = from_fn(|frame| {
            let position = self.position + step * frame as u64;
            let first = (position >> Stride::BITS) as usize;
            cubic(from_fn(|tap| point(first + tap).unwrap_or(0.0)), position as u32 & Stride::MASK)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::native::simd::{InstructionSet, Kernel, Lanes};
    use crate::native::voice::{Cubic, Reader, Sinc};

    struct Read<'a, I>(I, &'a Playhead, &'a Points<'a>, u64, &'a mut Block);

    impl<I: Reader> Kernel for Read<'_, I> {
        #[inline(always)]
        fn run<V: Lanes>(mut self) {
            self.0.read::<V::Register>(self.1, self.2, self.3, self.4);
        }
    }

    #[test]
    fn a_24_bit_ramp_keeps_its_lowest_bits() {
        let ramp = || (0..3000).map(|point: i32| 37 * point - 25_000);
        let high: Vec<i16> = ramp().map(|value| (value >> 8) as i16).collect();
        let low: Vec<u8> = ramp().map(|value| value as u8).collect();
        let points = Points { high: &high, low: Some(&low) };
        let mut playhead = Playhead::new(Span {
            start: 100,
            end: 2900,
            loop_start: 100,
            loop_end: 2900,
            mode: LoopMode::Off,
        });
        playhead.advance(1 << 24, 500);
        for set in InstructionSet::available() {
            for speed in [0.75, 20.5] {
                let (mut blocks, step) = ([Block::SILENT; 2], (speed * 16_777_216.0) as u64);
                set.run(Read(Cubic::NEW, &playhead, &points, step, &mut blocks[0]));
                set.run(Read(Sinc::new(), &playhead, &points, step, &mut blocks[1]));
                for (frame, got) in blocks.iter().flat_map(|block| block.0.into_iter().enumerate())
                {
                    let expected = 37.0 * (600.0 + speed * frame as f32) - 25_000.0;
                    assert!((128.0 * got - expected).abs() < 0.1, "{set:?}: {got} at {frame}");
                }
            }
        }
    }
}
