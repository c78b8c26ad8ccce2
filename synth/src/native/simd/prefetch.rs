//! Asks for a voice's next points a block before they are needed. Processors foresee a few streams
//! through memory by themselves, but not hundreds.

#![allow(unsafe_code)]

use super::{BLOCK, Stride};

/// The points in a cache line.
const LINE: usize = 32;

/// Prefetches the block after the one that `stride` places in `points`.
#[inline(always)]
pub(super) fn next_block(points: &[i16], stride: Stride) {
    let span = stride.place(BLOCK).0;
    // This block's own loads reach a line into the next.
    let first = points.as_ptr().wrapping_add(span + LINE);
    // Three lines whatever the speed, since a branch on it would be mispredicted.
    for line in 0..3 {
        prefetch(first.wrapping_add(line * LINE));
    }
    for line in 3..=span / LINE {
        prefetch(first.wrapping_add(line * LINE));
    }
}

#[inline(always)]
fn prefetch(point: *const i16) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it is harmless at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(point.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every 64-bit ARM has the instruction, and it is harmless at any address.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) point, options(nostack, readonly, preserves_flags));
    }
    _ = point;
}
