//! WAV, with a header by `hound`, and the `smpl` chunk that samplers and game engines take loop points from.

use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::ops::Range;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::{BitDepth, LoopPoints, Sink, to_integers};
use crate::{Error, Frame, Options};

/// Room for the header and the `smpl` chunk.
pub const MOST_OTHER_BYTES: u64 = 256;

pub fn write(
    file: &mut (impl Write + Seek),
    &Options { depth, sample_rate, .. }: &Options,
    produce: impl FnOnce(Sink<'_>) -> Result<LoopPoints, Error>,
) -> Result<(), Error> {
    let sample_format =
        if depth == BitDepth::Float { SampleFormat::Float } else { SampleFormat::Int };
    let spec = WavSpec { channels: 2, sample_rate, bits_per_sample: depth as u16, sample_format };
    // `hound` takes a call for each sample, which would cost a tenth of a render.
    let mut header = Cursor::new(Vec::new());
    WavWriter::new(&mut header, spec).and_then(WavWriter::finalize).map_err(io::Error::other)?;
    let header = header.into_inner();
    file.write_all(&header)?;
    let (mut length, mut samples, mut bytes) = (0, Vec::new(), Vec::new());
    let points = produce(&mut |frames| {
        encode(frames, depth, &mut samples, &mut bytes);
        length += bytes.len();
        Ok(file.write_all(&bytes)?)
    })?;
    let sampler = points.map_or_else(Vec::new, |points| sampler_chunk(points, sample_rate));
    file.write_all(&sampler)?;

    // A chunk's size stands just before its data. The file is a chunk too.
    let whole = header.len() + length + sampler.len();
    for (start, size) in [(header.len(), length), (8, whole - 8)] {
        file.seek(SeekFrom::Start(start as u64 - 4))?;
        file.write_all(&u32::try_from(size).map_err(io::Error::other)?.to_le_bytes())?;
    }
    Ok(())
}

fn encode(frames: &[Frame], depth: BitDepth, samples: &mut Vec<i32>, bytes: &mut Vec<u8>) {
    bytes.resize(2 * frames.len() * (depth as usize / 8), 0);
    let Some(full_scale) = depth.full_scale() else {
        return put::<4>(frames.as_flattened().iter().map(|it| it.to_bits().cast_signed()), bytes);
    };
    to_integers(frames, full_scale, samples);
    let samples = samples.iter().copied();
    if depth == BitDepth::Int24 { put::<3>(samples, bytes) } else { put::<2>(samples, bytes) }
}

/// Puts the `N` lowest bytes of each sample, least first.
fn put<const N: usize>(samples: impl Iterator<Item = i32>, bytes: &mut [u8]) {
    for (bytes, sample) in bytes.as_chunks_mut::<N>().0.iter_mut().zip(samples) {
        bytes.copy_from_slice(&sample.to_le_bytes()[..N]);
    }
}

fn sampler_chunk(points: Range<u64>, sample_rate: u32) -> Vec<u8> {
    const MIDDLE_C: u32 = 60;
    // Maker, product, nanoseconds a frame, root key and its fraction, SMPTE format and offset, the
    // number of loops, and that of further bytes.
    let sampler = [0, 0, 1_000_000_000 / sample_rate, MIDDLE_C, 0, 0, 0, 1, 0];
    // Its name, forwards, the first and the last frame, a fraction, and for ever.
    let only_loop = [0, 0, points.start as u32, points.end as u32 - 1, 0, 0];
    let data: Vec<u8> = sampler.into_iter().chain(only_loop).flat_map(u32::to_le_bytes).collect();
    [&b"smpl"[..], &(data.len() as u32).to_le_bytes(), &data].concat()
}
