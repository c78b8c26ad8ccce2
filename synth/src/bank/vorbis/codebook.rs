//! Codebooks: Huffman codes for numbers and for vectors (section 3).

use super::bits::{Bits, width};

/// Codewords up to this long are found in one look-up.
const TABLE_BITS: u32 = 10;

pub(super) struct Codebook {
    /// How many values an entry stands for, at least 1.
    pub dimensions: usize,
    /// By the next bits of a packet. Where a codeword is longer than those, its length is 0.
    table: Box<[Code; 1 << TABLE_BITS]>,
    /// The longer codewords, first bit highest, in rising order.
    long: Vec<(u32, Code)>,
    /// Each entry's vector, if the book has them.
    vectors: Vec<f32>,
}

#[derive(Clone, Copy, Default)]
struct Code {
    entry: u16,
    length: u8,
}

impl Codebook {
    /// Reads a codebook, and takes its values from `budget`, which bounds memory and time.
    pub fn read(bits: &mut Bits, budget: &mut usize) -> Option<Self> {
        bits.read(24).filter(|&sync| sync == 0x56_4342)?;
        let dimensions = bits.read(16).filter(|&count| count > 0)?;
        let entries = bits.index(24, 1 << 16)?;
        *budget = budget.checked_sub(entries * dimensions)?;

        let table = Box::new([Code::default(); _]);
        let mut book = Self { dimensions, table, long: Vec::new(), vectors: Vec::new() };
        book.assign_codewords(&read_lengths(bits, entries)?)?;
        book.vectors = read_vectors(bits, entries, dimensions)?;
        Some(book)
    }

    /// Gives each entry in turn the lowest free codeword of its length.
    fn assign_codewords(&mut self, lengths: &[u8]) -> Option<()> {
        // The free branch of the tree at each depth: there is never more than one.
        let mut free = [None; 33];
        free[0] = Some(0_u32);
        let is_alone = lengths.iter().filter(|&&length| length > 0).count() == 1;
        for (entry, &length) in (0..=u16::MAX).zip(lengths).filter(|&(_, &length)| length > 0) {
            let code = Code { entry, length };
            let length = usize::from(length);
            let (depth, word) = (0..=length).rev().find_map(|at| Some((at, free[at].take()?)))?;
            for (below, branch) in free.iter_mut().enumerate().take(length + 1).skip(depth + 1) {
                *branch = Some(word | 1 << (32 - below));
            }
            if is_alone {
                self.table.fill(code);
            } else if length <= TABLE_BITS as usize {
                let slots = self.table[word.reverse_bits() as usize..].iter_mut();
                slots.step_by(1 << length).for_each(|slot| *slot = code);
            } else {
                self.long.push((word, code));
            }
        }
        self.long.sort_unstable_by_key(|&(word, _)| word);
        Some(())
    }

    /// Reads an entry's number. `None` at the end of the packet.
    #[inline]
    pub fn number(&self, bits: &mut Bits) -> Option<usize> {
        let next = bits.peek();
        let mut code = self.table[next as usize % (1 << TABLE_BITS)];
        if code.length == 0 {
            code = self.long_code(next.reverse_bits())?;
        }
        bits.skip(code.length.into()).map(|()| code.entry.into())
    }

    #[cold]
    fn long_code(&self, next: u32) -> Option<Code> {
        let after = self.long.partition_point(|&(word, _)| word <= next);
        Some(self.long[after.checked_sub(1)?].1)
    }

    /// Reads vectors and adds them to `values`, one after another.
    pub fn add_vectors(&self, bits: &mut Bits, values: &mut [f32]) -> Option<()> {
        match self.dimensions {
            1 => self.add_vectors_of(1, bits, values),
            2 => self.add_vectors_of(2, bits, values),
            4 => self.add_vectors_of(4, bits, values),
            8 => self.add_vectors_of(8, bits, values),
            size => self.add_vectors_of(size, bits, values),
        }
    }

    /// Inlined, so that each usual size has a loop of its own.
    #[inline(always)]
    fn add_vectors_of(&self, size: usize, bits: &mut Bits, values: &mut [f32]) -> Option<()> {
        for values in values.chunks_exact_mut(size) {
            let first = self.number(bits)? * size;
            let vector = self.vectors.get(first..first + size)?;
            values.iter_mut().zip(vector).for_each(|(value, part)| *value += part);
        }
        Some(())
    }

    /// Reads vectors and adds them to `values`, interleaved.
    pub fn add_interleaved_vectors(&self, bits: &mut Bits, values: &mut [f32]) -> Option<()> {
        let count = values.len() / self.dimensions;
        for start in 0..count {
            let vector = self.vectors.chunks_exact(self.dimensions).nth(self.number(bits)?)?;
            let spread = values[start..].iter_mut().step_by(count);
            spread.zip(vector).for_each(|(value, part)| *value += part);
        }
        Some(())
    }
}

/// The length of each entry's codeword, from 1 to 32, or 0 where it is unused.
fn read_lengths(bits: &mut Bits, entries: usize) -> Option<Vec<u8>> {
    let mut lengths = Vec::with_capacity(entries);
    let ordered = bits.flag()?;
    if ordered {
        for length in bits.read(5)? as u8 + 1..=32 {
            let left = entries - lengths.len();
            lengths.resize(lengths.len() + bits.index(width(left), left + 1)?, length);
        }
    } else {
        let sparse = bits.flag()?;
        for _ in 0..entries {
            lengths.push(if sparse && !bits.flag()? { 0 } else { bits.read(5)? as u8 + 1 });
        }
    }
    (lengths.len() == entries).then_some(lengths)
}

fn read_vectors(bits: &mut Bits, entries: usize, dimensions: usize) -> Option<Vec<f32>> {
    let is_lattice = match bits.read(4)? {
        0 => return Some(Vec::new()),
        1 => true,
        2 => false,
        _ => return None,
    };
    let (minimum, step) = (float(bits.read(32)?), float(bits.read(32)?));
    let (value_bits, cumulative) = (bits.read(4)? as u32 + 1, bits.flag()?);
    let fits = |&side: &usize| side.checked_pow(dimensions as u32).is_some_and(|n| n <= entries);
    let count = if is_lattice { (1..).take_while(fits).count() } else { entries * dimensions };
    let levels = (0..count).map(|_| Some(minimum + step * bits.read(value_bits)? as f32));
    let levels: Vec<f32> = levels.collect::<Option<_>>()?;

    let mut vectors = Vec::with_capacity(entries * dimensions);
    for entry in 0..entries {
        let (mut digits, mut base) = (entry, 0.0);
        for _ in 0..dimensions {
            let value = base + levels[if is_lattice { digits % count } else { vectors.len() }];
            vectors.push(value);
            digits /= count;
            if cumulative {
                base = value;
            }
        }
    }
    Some(vectors)
}

/// The specification's own 32-bit floating-point format.
fn float(bits: usize) -> f32 {
    let size = (bits & 0x1f_ffff) as f64 * 2_f64.powi((bits >> 21 & 0x3ff) as i32 - 788);
    (if bits >> 31 == 0 { size } else { -size }) as f32
}
