//! Asks for a voice's points before they are needed. Processors foresee a few streams through
//! memory by themselves, but not hundreds.

#![allow(unsafe_code)]

/// The points in a cache line.
const LINE: usize = 32;
/// At a sample's own speed these hold this block's points, and the next's. That many are taken
/// whatever the speed, since a branch on it would be mispredicted.
const LINES: usize = 6;

/// Prefetches from the `first` point on, wherever that is.
#[inline(always)]
pub(in crate::native) fn prefetch(points: &[i16], first: usize) {
    for line in 0..LINES {
        prefetch_line(points.as_ptr().wrapping_add(first + line * LINE));
    }
}

#[inline(always)]
fn prefetch_line(point: *const i16) {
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
