//! A delay line that is written and read a block at a time.

use crate::native::simd::{BLOCK, Block, LANES, Lanes};

/// How many frames in a row can be read from any place.
pub(super) const SPAN: usize = 2 * BLOCK;

pub(super) struct Delay {
    /// A ring, and after it a copy of its first [`SPAN`] frames, so that no read has to wrap.
    blocks: Box<[Block]>,
    /// The blocks of the ring.
    length: usize,
    /// The block that is written next.
    next: usize,
}

impl Delay {
    /// A line that can be read up to `longest` frames back.
    pub fn new(longest: usize) -> Self {
        let length = longest.max(SPAN).div_ceil(BLOCK);
        Self { blocks: vec![Block::SILENT; length + SPAN / BLOCK].into(), length, next: 0 }
    }

    pub fn clear(&mut self) {
        self.blocks.fill(Block::SILENT);
        self.next = 0;
    }

    /// The frames from `back` frames before the next one to be written.
    #[inline(always)]
    pub fn read(&self, back: usize) -> &[f32; SPAN] {
        let next = self.next * BLOCK;
        let first = if back > next { next + self.length * BLOCK } else { next }.wrapping_sub(back);
        let frames: &[f32] = bytemuck::cast_slice(&self.blocks);
        frames.get(first..).and_then(<[f32]>::first_chunk).unwrap_or(&[0.0; SPAN])
    }

    #[inline(always)]
    pub fn write(&mut self, block: &Block) {
        *self.next_block() = *block;
        self.advance();
    }

    /// The block to write, before [`Delay::advance`].
    #[inline(always)]
    pub fn next_block(&mut self) -> &mut Block {
        &mut self.blocks[self.next]
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        if self.next < SPAN / BLOCK {
            self.blocks[self.length + self.next] = self.blocks[self.next];
        }
        self.next = if self.next + 1 == self.length { 0 } else { self.next + 1 };
    }
}

/// The vector that starts `first` frames into a span.
#[inline(always)]
pub(super) fn tap<V: Lanes>(span: &[f32; SPAN], first: usize) -> V {
    V::load(span[first..].first_chunk().unwrap_or(&[0.0; LANES]))
}
