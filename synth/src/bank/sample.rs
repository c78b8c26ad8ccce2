//! Sample data, and the bounds that keep a voice inside it.

use std::ops::Range;

use super::{BankError, Generator, Generators};

/// How many points before a [`Span`]'s start and after its end can always be read.
///
/// They are silence or a neighbouring sample's points.
pub(crate) const PADDING: usize = 64;

/// The points of all the samples of a bank.
pub(crate) struct SampleData {
    /// An SF2 is read whole into this and played in place, so that it is never copied.
    buffer: Vec<i16>,
    /// In points of `buffer`, with padding.
    points: Range<usize>,
    /// In bytes of `buffer`, with padding.
    low_bytes: Option<Range<usize>>,
}

impl SampleData {
    /// Takes points that begin and end with [`PADDING`] of silence.
    pub(super) fn from_padded(buffer: Vec<i16>) -> Self {
        Self { points: 0..buffer.len(), buffer, low_bytes: None }
    }

    /// Takes a file's little-endian points, and the low bytes that follow them, where they lie.
    /// The ranges are in bytes of the file.
    pub(super) fn in_place(file: FileBuffer, words: Range<usize>, low: Option<usize>) -> Self {
        let mut buffer = file.buffer;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut buffer);
        let count = words.len() / 2;
        let from = FileBuffer::MARGIN + words.start;
        let first = from / 2;
        if from % 2 == 1 {
            bytes.copy_within(from..from + 2 * count, 2 * first);
        }
        let points = first - PADDING..first + count + PADDING;
        let low_bytes = low.map(|low| {
            let (from, to) = (FileBuffer::MARGIN + low, 2 * points.end + PADDING);
            bytes.copy_within(from..from + count, to);
            bytes[to - PADDING..to].fill(0);
            bytes[to + count..][..PADDING].fill(0);
            to - PADDING..to + count + PADDING
        });
        buffer[points.start..first].fill(0);
        buffer[first + count..points.end].fill(0);
        if cfg!(target_endian = "big") {
            buffer[points.clone()].iter_mut().for_each(|point| *point = point.swap_bytes());
        }
        Self { buffer, points, low_bytes }
    }

    /// The upper 16 bits of each point.
    pub fn points(&self) -> &[i16] {
        &self.buffer[self.points.clone()]
    }

    /// In a 24-bit bank, the lowest 8 bits of each of [`SampleData::points`].
    pub fn low_bytes(&self) -> Option<&[u8]> {
        Some(&bytemuck::cast_slice(&self.buffer)[self.low_bytes.clone()?])
    }
}

/// A whole file, aligned and with room around it for [`SampleData::in_place`].
pub(super) struct FileBuffer {
    buffer: Vec<i16>,
    length: usize,
}

impl FileBuffer {
    /// Bytes on each side: enough for the padding of the points and of their low bytes.
    const MARGIN: usize = 4 * PADDING;

    /// `length` zero bytes, if there is the memory.
    pub fn new(length: usize) -> Result<Self, BankError> {
        let points = length.div_ceil(2) + Self::MARGIN;
        Ok(Self { buffer: silence(points)?, length })
    }

    pub fn bytes(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.buffer)[Self::MARGIN..][..self.length]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.buffer)[Self::MARGIN..][..self.length]
    }
}

/// `count` zero points, if there is the memory and a `u32` can index them.
pub(super) fn silence(count: usize) -> Result<Vec<i16>, BankError> {
    if u32::try_from(count).is_err() {
        return Err(BankError::TooLarge("its samples come to more than 8 GiB"));
    }
    let points = bytemuck::try_zeroed_vec(count);
    let points = points.map_err(|()| BankError::TooLarge("there is not enough memory for it"))?;
    #[cfg(target_os = "linux")]
    ask_for_large_pages(&points);
    Ok(points)
}

/// Taking a large bank's memory a small page at a time would be half the work of loading it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_large_pages(points: &[i16]) {
    const PAGE: usize = 2 << 20;
    let start = points.as_ptr().cast::<u8>();
    let skipped = start.align_offset(PAGE);
    let length = size_of_val(points).saturating_sub(skipped) / PAGE * PAGE;
    if length > 0 {
        // SAFETY: the range lies within `points`, and this advice changes none of its contents.
        unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// One recording. Positions are indices into [`SampleData::points`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sample {
    /// Never empty, and at least [`PADDING`] from both ends of the data.
    pub(super) points: Range<u32>,
    /// As the file has it, which may be anywhere: a zone's offsets can move it into the sample.
    pub(super) looped: Range<i64>,
    /// In hertz, above 0.
    pub rate: u32,
    /// The key, below 128, that plays the sample at its own pitch unless a zone names another.
    pub root_key: u8,
    /// Cents to add on playback.
    pub correction: i8,
}

/// The points that a voice plays: `start < end`, and where `mode` loops,
/// `loop_start + 2 <= loop_end <= end`. Ends are exclusive. An offset may put `start` inside the
/// loop, but never at or past its end. Without a loop, the loop is `start..end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
    pub loop_start: u32,
    pub loop_end: u32,
    pub mode: LoopMode,
}

/// How a voice treats its loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LoopMode {
    /// Plays once, to the end.
    Off,
    /// Loops for as long as it sounds.
    Continuous,
    /// Loops while the key is down, then plays on to the end.
    UntilRelease,
}

impl Sample {
    /// This recording with another loop, counted from its first point.
    pub(super) fn with_loop(self, looped: Range<i64>) -> Self {
        let first = i64::from(self.points.start);
        Self { looped: first + looped.start..first + looped.end, ..self }
    }

    /// What a voice with these generators, modulated or not, plays. `None` if nothing is left.
    pub fn span(&self, generators: &Generators<f32>) -> Option<Span> {
        use Generator::*;
        let (first, last) = (i64::from(self.points.start), i64::from(self.points.end));
        let place = |base: i64, fine: Generator, coarse: Generator| {
            let offset = |generator| i64::from(generators[generator] as i32);
            (base + offset(fine) + 32768 * offset(coarse)).clamp(first, last) as u32
        };
        let start = place(first, StartOffset, StartCoarseOffset);
        let end = place(last, EndOffset, EndCoarseOffset);
        let loop_start = place(self.looped.start, LoopStartOffset, LoopStartCoarseOffset);
        let loop_end = place(self.looped.end, LoopEndOffset, LoopEndCoarseOffset);
        let (loop_start, loop_end) = (loop_start.min(loop_end), loop_start.max(loop_end));

        let mode = match generators[SampleModes] as i32 & 3 {
            _ if loop_end - loop_start < 2 || start >= loop_end => LoopMode::Off,
            1 => LoopMode::Continuous,
            3 => LoopMode::UntilRelease,
            _ => LoopMode::Off,
        };
        match mode {
            LoopMode::Off if start >= end => None,
            LoopMode::Off => Some(Span { start, end, loop_start: start, loop_end: end, mode }),
            _ => Some(Span { start, end: end.max(loop_end), loop_start, loop_end, mode }),
        }
    }
}
