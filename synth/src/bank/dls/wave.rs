//! The wave pool, and how each wave is to be played.

use crate::bank::fields::{u16_at, u32_at};
use crate::bank::{BankBuilder, Sample};
use crate::riff::Chunk;

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const EXTENSIBLE: u16 = 0xfffe;

pub(super) struct Pool {
    /// Each wave, or what is wrong with it, by rising byte offset in the pool.
    waves: Vec<(usize, Result<Wave, String>)>,
    /// The offset of the wave that each index means.
    cues: Vec<usize>,
}

pub(super) struct Wave {
    pub sample: Sample,
    pub playback: Playback,
}

/// The contents of a `wsmp` chunk.
#[derive(Clone, Copy)]
pub(super) struct Playback {
    pub key: u8,
    pub cents: f32,
    /// In centibels.
    pub gain: f32,
    pub loop_start: i64,
    pub loop_end: i64,
    /// As the SoundFont generator counts them.
    pub sample_modes: i16,
}

impl Pool {
    pub fn read(wvpl: &Chunk, ptbl: Option<Chunk>, builder: &mut BankBuilder) -> Self {
        let origin = wvpl.range().start + 4;
        let lists = wvpl.children().filter(|list| list.form().is_some());
        let waves: Vec<_> =
            lists.map(|list| (list.offset - origin, wave(&list, builder))).collect();
        let cues = match ptbl.and_then(|ptbl| ptbl.data.get(u32_at(ptbl.data, 0) as usize..)) {
            Some(table) => table.chunks_exact(4).map(|cue| u32_at(cue, 0) as usize).collect(),
            None => waves.iter().map(|&(offset, _)| offset).collect(),
        };
        Self { waves, cues }
    }

    pub fn wave(&self, index: u32) -> Result<&Wave, String> {
        let cue = self.cues.get(index as usize);
        let place = cue.and_then(|cue| self.waves.binary_search_by_key(cue, |wave| wave.0).ok());
        let (_, wave) = &self.waves[place.ok_or_else(|| format!("there is no wave {index}"))?];
        wave.as_ref().map_err(|fault| format!("wave {index} {fault}"))
    }
}

fn wave(list: &Chunk, builder: &mut BankBuilder) -> Result<Wave, String> {
    let format = list.child(b"fmt ").ok_or("has no format")?.data;
    let data = list.child(b"data").ok_or("has no data")?.data;
    let (channels, rate, bits) = (u16_at(format, 2), u32_at(format, 4), u16_at(format, 14));
    let encoding = match u16_at(format, 0) {
        EXTENSIBLE => u16_at(format, 24),
        encoding => encoding,
    };
    let point: fn(&[u8]) -> i16 = match (encoding, bits) {
        (PCM, 8) => |bytes| (i16::from(bytes[0]) - 128) << 8,
        (PCM, 16 | 24 | 32) => |bytes| u16_at(bytes, bytes.len() - 2) as i16,
        (FLOAT, 32) => |bytes| (f32::from_bits(u32_at(bytes, 0)) * 32768.0).round() as i16,
        (A_LAW, 8) => |bytes| expand_a_law(bytes[0]),
        _ => return Err(format!("has an unsupported encoding ({encoding}, {bits} bits)")),
    };
    if rate == 0 || channels == 0 {
        return Err("has no sample rate or no channel".to_owned());
    }

    // DLS waves are mono by rule; any other is mixed down.
    let width = usize::from(bits / 8);
    let mix = |frame: &[u8]| {
        let sum: i32 = frame.chunks_exact(width).map(|bytes| i32::from(point(bytes))).sum();
        (sum / i32::from(channels)) as i16
    };
    let points: Vec<i16> = data.chunks_exact(width * usize::from(channels)).map(mix).collect();
    if points.is_empty() {
        return Err("is empty".to_owned());
    }
    let playback = list.child(b"wsmp").map_or(Playback::PLAIN, |wsmp| Playback::read(wsmp.data));
    Ok(Wave { sample: builder.sample(&points, 0..0, rate, playback.key), playback })
}

/// ITU-T G.711: a sign, three bits of exponent and four of mantissa, every other bit inverted.
fn expand_a_law(byte: u8) -> i16 {
    let byte = i16::from(byte ^ 0x55);
    let (exponent, mantissa) = (byte >> 4 & 7, (byte & 15) << 4 | 8);
    let size = if exponent == 0 { mantissa } else { (mantissa | 0x100) << (exponent - 1) };
    if byte & 0x80 == 0 { -size } else { size }
}

impl Playback {
    const PLAIN: Self =
        Self { key: 60, cents: 0.0, gain: 0.0, loop_start: 0, loop_end: 0, sample_modes: 0 };

    pub fn read(wsmp: &[u8]) -> Self {
        let first_loop = wsmp.get(u32_at(wsmp, 0) as usize..).unwrap_or_default();
        let loop_start = i64::from(u32_at(first_loop, 8));
        Self {
            key: u16_at(wsmp, 4).min(127) as u8,
            cents: f32::from(u16_at(wsmp, 6) as i16),
            gain: u32_at(wsmp, 8) as i32 as f32 / 65536.0,
            loop_start,
            loop_end: loop_start + i64::from(u32_at(first_loop, 12)),
            sample_modes: match (u32_at(wsmp, 16), u32_at(first_loop, 4)) {
                (0, _) => 0,
                (_, 0) => 1,
                (_, _) => 3,
            },
        }
    }
}
