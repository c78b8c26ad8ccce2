//! A stream's headers, and the reading of its audio packets by them (section 4).

use super::bits::{Bits, width};
use super::codebook::Codebook;
use super::floor::Floor;
use super::residue::Residue;
use super::transform::Transform;
use super::{DAMAGED, Fault};

/// The most values that a stream's codebooks hold together. Real encoders stay under a tenth.
const MAX_CODEBOOK_VALUES: usize = 1 << 21;

pub(super) struct Setup {
    /// For short blocks and for long ones.
    pub transforms: [Transform; 2],
    books: Vec<Codebook>,
    floors: Vec<Floor>,
    residues: Vec<Residue>,
    modes: Vec<Mode>,
    scratch: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Mode {
    long: bool,
    floor: usize,
    residue: usize,
}

impl Setup {
    pub fn read(identification: &[u8], codebooks: &[u8]) -> Result<Self, Fault> {
        let fields = identification.strip_prefix(b"\x01vorbis\0\0\0\0").ok_or("is not Vorbis")?;
        let &[channels, .., sizes, _] = fields.first_chunk::<19>().ok_or(DAMAGED)?;
        if channels != 1 {
            return Err("is not mono");
        }
        let (short, long) = (sizes & 15, sizes >> 4);
        if short < 6 || short > long || long > 13 {
            return Err(DAMAGED);
        }
        let transforms = [short, long].map(|power| Transform::new(1 << power));
        let mut bits = Bits::new(codebooks.strip_prefix(b"\x05vorbis").ok_or(DAMAGED)?);
        Self::read_tables(&mut bits, transforms).ok_or("has a damaged or obsolete Vorbis header")
    }

    fn read_tables(bits: &mut Bits, transforms: [Transform; 2]) -> Option<Self> {
        let mut budget = MAX_CODEBOOK_VALUES;
        let books = bits.list(8, |bits| Codebook::read(bits, &mut budget))?;
        let _placeholders = bits.list(6, |bits| bits.index(16, 1))?;
        let floors = bits.list(6, |bits| Floor::read(bits, books.len()))?;
        let residues = bits.list(6, |bits| Residue::read(bits, books.len()))?;
        let mappings = bits.list(6, |bits| read_mapping(bits, floors.len(), residues.len()))?;
        let modes = bits.list(6, |bits| {
            let long = bits.flag()?;
            bits.index(32, 1)?;
            let &(floor, residue) = mappings.get(bits.read(8)?)?;
            Some(Mode { long, floor, residue })
        })?;
        let setup = Self { transforms, books, floors, residues, modes, scratch: Vec::new() };
        bits.flag()?.then_some(setup)
    }

    /// Reads an audio packet, and tells whether its block is long. `None` for any other packet.
    pub fn read_spectrum(&mut self, bits: &mut Bits, spectrum: &mut Vec<f32>) -> Option<bool> {
        bits.index(1, 1)?;
        let mode = *self.modes.get(bits.read(width(self.modes.len() - 1))?)?;
        if mode.long {
            // The sizes of the neighbouring blocks, which are known from their own packets.
            bits.skip(2)?;
        }
        spectrum.clear();
        spectrum.resize(self.transforms[usize::from(mode.long)].slope().len(), 0.0);
        let floor = &self.floors[mode.floor];
        if let Some(curve) = floor.read_curve(bits, &self.books) {
            self.residues[mode.residue].add_to(spectrum, bits, &self.books, &mut self.scratch);
            floor.apply(&curve, spectrum);
        }
        Some(mode.long)
    }
}

/// The floor and the residue that a mapping gives the one channel.
fn read_mapping(bits: &mut Bits, floors: usize, residues: usize) -> Option<(usize, usize)> {
    bits.index(16, 1)?;
    let submaps = if bits.flag()? { bits.read(4)? + 1 } else { 1 };
    // No coupling of channels, and two reserved bits.
    bits.index(3, 1)?;
    let chosen = if submaps > 1 { bits.read(4)? } else { 0 };
    let all = (0..submaps).map(|_| {
        bits.skip(8)?;
        Some((bits.index(8, floors)?, bits.index(8, residues)?))
    });
    all.collect::<Option<Vec<_>>>()?.get(chosen).copied()
}
