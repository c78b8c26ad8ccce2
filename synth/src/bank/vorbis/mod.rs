//! Decodes the Ogg Vorbis streams of an SF3: one channel, floor type 1 (Vorbis I specification).
//!
//! Decoding is nearly all of an SF3's load time, and the permissively licensed decoder, `lewton`,
//! is several times slower and allocates whatever a damaged header claims, which aborts the host.
//! The tests compare this one with it.

mod bits;
mod codebook;
mod floor;
mod residue;
mod setup;
mod transform;

use std::io::Cursor;

use super::fields::u32_at;
use bits::Bits;
use setup::Setup;

/// What is wrong with a stream, as the end of a sentence about it.
pub(super) type Fault = &'static str;

const DAMAGED: Fault = "is damaged";

/// How many points a stream decodes to: the position that its last page gives.
pub(super) fn length(mut stream: &[u8]) -> Result<usize, Fault> {
    let mut position = Err("is not Ogg Vorbis");
    while let Some((header, rest)) = stream.split_first_chunk::<27>() {
        if !header.starts_with(b"OggS") {
            break;
        }
        let (segments, rest) = rest.split_at_checked(header[26].into()).ok_or("is cut short")?;
        let body: usize = segments.iter().copied().map(usize::from).sum();
        stream = rest.get(body..).ok_or("is cut short")?;
        position = Ok(u32_at(header, 6) as usize);
    }
    position.and_then(|count| if count == 0 { Err("is empty") } else { Ok(count) })
}

/// Decodes one stream after another.
#[derive(Default)]
pub(super) struct Decoder {
    /// Recent setups, by the header packets they came from. A bank's streams share a few.
    known: Vec<([Vec<u8>; 2], Setup)>,
}

impl Decoder {
    const REMEMBERED: usize = 8;

    /// Fills `points` from the start of `stream`.
    pub fn decode(&mut self, stream: &[u8], mut points: &mut [i16]) -> Result<(), Fault> {
        let mut reader = ogg::PacketReader::new(Cursor::new(stream));
        let mut packet = || reader.read_packet_expected().map(|it| it.data).map_err(|_| DAMAGED);
        let (identification, _comments, codebooks) = (packet()?, packet()?, packet()?);
        let setup = self.setup([identification, codebooks])?;

        let mut spectrum = Vec::new();
        let (mut block, mut previous) = (Vec::new(), Vec::new());
        while !points.is_empty() {
            let packet = packet()?;
            let Some(long) = setup.read_spectrum(&mut Bits::new(&packet), &mut spectrum) else {
                continue;
            };
            setup.transforms[usize::from(long)].invert(&mut spectrum, &mut block);
            if !previous.is_empty() {
                let both_long = long && previous.len() == block.len();
                let slope = setup.transforms[usize::from(both_long)].slope();
                overlap(&mut previous, &block, slope, &mut points);
            }
            std::mem::swap(&mut block, &mut previous);
        }
        Ok(())
    }

    fn setup(&mut self, headers: [Vec<u8>; 2]) -> Result<&mut Setup, Fault> {
        let entry = match self.known.iter().position(|known| known.0 == headers) {
            Some(index) => self.known.remove(index),
            None => Setup::read(&headers[0], &headers[1]).map(|setup| (headers, setup))?,
        };
        self.known.truncate(Self::REMEMBERED - 1);
        self.known.insert(0, entry);
        Ok(&mut self.known[0].1)
    }
}

/// Puts out the points from the middle of the `previous` block to the middle of the `next`.
fn overlap(previous: &mut [f32], next: &[f32], slope: &[f32], points: &mut &mut [i16]) {
    let middle = previous.len() / 2;
    let (ending, beginning) = (&mut previous[middle..], &next[..next.len() / 2]);
    let before = (ending.len() - slope.len()) / 2;
    let skipped = (beginning.len() - slope.len()) / 2;
    let fades = slope.iter().zip(slope.iter().rev());
    for ((old, new), (rise, fall)) in
        ending[before..].iter_mut().zip(&beginning[skipped..]).zip(fades)
    {
        *old = *old * fall + new * rise;
    }
    for values in [&ending[..before + slope.len()], &beginning[skipped + slope.len()..]] {
        let now = points.split_off_mut(..values.len().min(points.len())).unwrap_or_default();
        for (point, value) in now.iter_mut().zip(values) {
            // Adding 1.5 × 2²³ leaves the rounded integer in the low bits, in vector instructions.
            *point = ((32768.0 * value).clamp(-32768.0, 32767.0) + 12_582_912.0).to_bits() as i16;
        }
    }
}
