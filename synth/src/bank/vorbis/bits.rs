//! Reads a packet bit by bit, the lowest first.

pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    /// In bits.
    position: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The next 32 bits, with zeros past the end.
    #[inline]
    pub fn peek(&self) -> u32 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        (word >> (self.position % 8)) as u32
    }

    /// Moves on, unless the packet ends first.
    #[inline]
    pub fn skip(&mut self, count: u32) -> Option<()> {
        self.position += count as usize;
        (self.position <= 8 * self.bytes.len()).then_some(())
    }

    /// A number of up to 32 bits.
    pub fn read(&mut self, count: u32) -> Option<usize> {
        let value = u64::from(self.peek()) & ((1 << count) - 1);
        self.skip(count).map(|()| value as usize)
    }

    pub fn flag(&mut self) -> Option<bool> {
        self.read(1).map(|bit| bit == 1)
    }

    /// An index into a list of `length`.
    pub fn index(&mut self, count: u32, length: usize) -> Option<usize> {
        self.read(count).filter(|&index| index < length)
    }

    /// A count of `count` bits, stored less one, and then that many items.
    pub fn list<T>(
        &mut self,
        count: u32,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        (0..=self.read(count)?).map(|_| item(self)).collect()
    }
}

/// How many bits it takes to write `value`.
pub(super) fn width(value: usize) -> u32 {
    usize::BITS - value.leading_zeros()
}
