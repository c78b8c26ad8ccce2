//! Messages that nice-plug has no event for: SysEx, clock and time code.
#![expect(unsafe_code, reason = "a host reads an event's bytes after the call that passed them")]

use std::borrow::{Borrow, BorrowMut};
use std::cell::Cell;

use nice_plug::prelude::SysExMessage;

/// The longest message that can come in, or leave the standalone.
const OWNED: usize = 512;

/// One whole message, as bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Raw(Bytes);

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "the audio thread cannot allocate a box")]
enum Bytes {
    Owned([u8; OWNED], usize),
    /// Part of a [`Lender`].
    Lent(*const [u8]),
}

// SAFETY: a lent message never leaves the `process` call that made it: see `Lender::lend`.
unsafe impl Send for Raw {}
// SAFETY: as for `Send`.
unsafe impl Sync for Raw {}

impl Raw {
    pub(super) fn bytes(&self) -> &[u8] {
        match &self.0 {
            Bytes::Owned(bytes, length) => &bytes[..*length],
            // SAFETY: `Lender::lend` is only called by those who promise this.
            Bytes::Lent(bytes) => unsafe { &**bytes },
        }
    }
}

impl SysExMessage for Raw {
    type Buffer = Self;

    fn from_buffer(bytes: &[u8]) -> Option<Self> {
        let mut owned = [0; OWNED];
        owned.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(Self(Bytes::Owned(owned, bytes.len())))
    }

    fn as_buffer(&self) -> (Self, usize) {
        (self.clone(), self.bytes().len())
    }
}

impl Borrow<[u8]> for Raw {
    fn borrow(&self) -> &[u8] {
        self.bytes()
    }
}

/// nice-plug asks for this, and never calls it.
impl BorrowMut<[u8]> for Raw {
    fn borrow_mut(&mut self) -> &mut [u8] {
        match &mut self.0 {
            Bytes::Owned(bytes, length) => &mut bytes[..*length],
            Bytes::Lent(_) => &mut [],
        }
    }
}

/// Keeps outgoing messages readable after they are sent. nice-plug would hand the host a pointer
/// into its stack, and a VST3 host follows that pointer only after `process` has returned.
pub(super) struct Lender {
    /// A ring. It is never told where a host's block ends, so it holds far more than one sends.
    bytes: Box<[Cell<u8>]>,
    next: usize,
}

impl Lender {
    pub fn new() -> Self {
        Self { bytes: vec![Cell::new(0); 1 << 17].into(), next: 0 }
    }

    /// A message of these parts, one after another, unless it is longer than the ring.
    ///
    /// # Safety
    /// The message and its clones must be dropped before the lender is used again or dropped.
    pub unsafe fn lend(&mut self, parts: &[&[u8]]) -> Option<Raw> {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        let start = if self.next + length <= self.bytes.len() { self.next } else { 0 };
        let cells = self.bytes.get(start..start + length)?;
        for (cell, &byte) in cells.iter().zip(parts.iter().copied().flatten()) {
            cell.set(byte);
        }
        self.next = start + length;
        Some(Raw(Bytes::Lent(std::ptr::slice_from_raw_parts(cells.as_ptr().cast(), length))))
    }
}
