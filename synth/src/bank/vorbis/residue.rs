//! Residues: the fine structure of a block's spectrum (section 8).

use std::ops::Range;

use super::bits::Bits;
use super::codebook::Codebook;

const PASSES: usize = 8;

pub(super) struct Residue {
    /// Type 0. With one channel, types 1 and 2 are the same.
    interleaved: bool,
    /// The part of the spectrum that is coded.
    extent: Range<usize>,
    partition_size: usize,
    /// The codebook whose entries give the classes of several partitions.
    class_book: usize,
    /// For each class, its codebook in each pass.
    classes: Vec<[Option<u8>; PASSES]>,
    /// How many passes any class uses.
    passes: usize,
}

impl Residue {
    pub fn read(bits: &mut Bits, books: usize) -> Option<Self> {
        let interleaved = bits.index(16, 3)? == 0;
        let extent = bits.read(24)?..bits.read(24)?;
        let (partition_size, count) = (bits.read(24)? + 1, bits.read(6)? + 1);
        let class_book = bits.index(8, books)?;
        let masks = (0..count)
            .map(|_| Some(bits.read(3)? | if bits.flag()? { bits.read(5)? << 3 } else { 0 }));
        let masks: Vec<usize> = masks.collect::<Option<_>>()?;

        let mut classes = vec![[None; PASSES]; count];
        let mut passes = 0;
        for (class, mask) in classes.iter_mut().zip(masks) {
            for pass in (0..PASSES).filter(|pass| mask >> pass & 1 == 1) {
                class[pass] = Some(bits.index(8, books)? as u8);
                passes = passes.max(pass + 1);
            }
        }
        Some(Self { interleaved, extent, partition_size, class_book, classes, passes })
    }

    /// Adds a block's residue to `spectrum`. An encoder may end the packet early; then this returns
    /// `None`, and what was read stands. `classes` is scratch space.
    pub fn add_to(
        &self,
        spectrum: &mut [f32],
        bits: &mut Bits,
        books: &[Codebook],
        classes: &mut Vec<u8>,
    ) -> Option<()> {
        let end = self.extent.end.min(spectrum.len());
        let coded = spectrum.get_mut(self.extent.start..end)?;
        classes.clear();
        for pass in 0..self.passes {
            for (index, values) in coded.chunks_exact_mut(self.partition_size).enumerate() {
                if index == classes.len() {
                    self.read_classes(bits, &books[self.class_book], classes)?;
                }
                let Some(book) = self.classes[usize::from(classes[index])][pass] else { continue };
                let book = &books[usize::from(book)];
                if self.interleaved {
                    book.add_interleaved_vectors(bits, values)?;
                } else {
                    book.add_vectors(bits, values)?;
                }
            }
        }
        Some(())
    }

    /// One entry's digits, the highest first, are the classes of the next partitions.
    fn read_classes(&self, bits: &mut Bits, book: &Codebook, classes: &mut Vec<u8>) -> Option<()> {
        let (mut digits, base) = (book.number(bits)? as u32, self.classes.len() as u32);
        let known = classes.len();
        classes.resize(known + book.dimensions, 0);
        for class in classes[known..].iter_mut().rev() {
            (*class, digits) = ((digits % base) as u8, digits / base);
        }
        Some(())
    }
}
