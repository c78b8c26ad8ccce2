//! Sample headers, and the points they refer to.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::bank::fields::{text, u16_at, u32_at};
use crate::bank::load::Progress;
use crate::bank::sample::silence;
use crate::bank::{BankError, PADDING, Sample, SampleData, vorbis};

/// The type bit of a sample in Ogg Vorbis.
const COMPRESSED: u16 = 0x10;

/// The type bit of a sample that lives in a sound card's ROM.
const IN_ROM: u16 = 0x8000;

/// How many points a byte of sample data may decode to, over a whole bank. Real banks stay under
/// 20; the limit keeps a small file from claiming gigabytes.
const MAX_POINTS_PER_BYTE: usize = 256;

/// A sample, or what is wrong with it.
pub(super) type Playable = Result<Sample, String>;

/// A record of the `shdr` table.
pub(super) struct Header {
    name: String,
    /// In points of the sample data, or in bytes of it if compressed.
    extent: Range<u32>,
    /// In points: of the sample data, or of the sample itself if compressed.
    looped: Range<u32>,
    rate: u32,
    key: u8,
    correction: i8,
    kind: u16,
}

impl Header {
    pub fn read(record: &[u8; 46]) -> Self {
        Self {
            name: text(&record[..20]),
            extent: u32_at(record, 20)..u32_at(record, 24),
            looped: u32_at(record, 28)..u32_at(record, 32),
            rate: u32_at(record, 36),
            key: record[40],
            correction: record[41] as i8,
            kind: u16_at(record, 44),
        }
    }

    pub fn is_compressed(&self) -> bool {
        self.kind & COMPRESSED != 0
    }

    /// The sample where it lies in the plain sample data of an SF2.
    pub fn in_place(&self, smpl: &[u8]) -> Playable {
        let count = self.bytes(smpl)?.len() / 2;
        Ok(self.placed(PADDING + self.extent.start as usize, count))
    }

    fn bytes<'a>(&self, smpl: &'a [u8]) -> Result<&'a [u8], String> {
        if self.kind & IN_ROM != 0 {
            return Err(self.fault("is in a sound card's ROM"));
        }
        if self.rate == 0 {
            return Err(self.fault("has no sample rate"));
        }
        let (start, end) = (self.extent.start as usize, self.extent.end as usize);
        let bytes = if self.is_compressed() {
            // Writers disagree on whether the end is the last byte or the one after it.
            smpl.get(start..end.saturating_add(1).min(smpl.len()))
        } else {
            smpl.get(start.saturating_mul(2)..end.saturating_mul(2))
        };
        match bytes {
            None => Err(self.fault("lies outside the sample data")),
            Some([]) => Err(self.fault("is empty")),
            Some(bytes) => Ok(bytes),
        }
    }

    /// The sample, with its `count` points at `first` in the bank's data.
    fn placed(&self, first: usize, count: usize) -> Sample {
        let origin = if self.is_compressed() { 0 } else { i64::from(self.extent.start) };
        let [start, end] = [self.looped.start, self.looped.end].map(|at| i64::from(at) - origin);
        let sample = Sample {
            points: first as u32..(first + count) as u32,
            looped: 0..0,
            rate: self.rate,
            root_key: if self.key < 128 { self.key } else { 60 },
            correction: self.correction,
        };
        sample.with_loop(start..end)
    }

    fn fault(&self, fault: &str) -> String {
        format!("sample \"{}\" {fault}", self.name)
    }
}

/// One sample to decode, and where its points and its fate go.
struct Job<'a> {
    header: &'a Header,
    bytes: &'a [u8],
    points: &'a mut [i16],
    outcome: &'a mut Playable,
}

/// Decodes all the samples of an SF3, on every core.
pub(super) fn decode(
    headers: &[Header],
    smpl: &[u8],
    progress: Progress,
) -> Result<(SampleData, Vec<Playable>), BankError> {
    let (mut outcomes, total) = lay_out(headers, smpl)?;
    let mut buffer = silence(total)?;

    let mut jobs = Vec::new();
    let mut rest = &mut buffer[PADDING..];
    for (header, outcome) in headers.iter().zip(&mut outcomes) {
        if let (Ok(sample), Ok(bytes)) = (&outcome, header.bytes(smpl)) {
            let (points, after) = rest.split_at_mut(sample.points.len());
            rest = &mut after[PADDING..];
            jobs.push(Job { header, bytes, points, outcome });
        }
    }
    // The longest first, so that no core is left alone with a long one at the end.
    jobs.sort_by_key(|job| Reverse(job.points.len()));

    let workers = thread::available_parallelism().map_or(1, usize::from).min(jobs.len());
    let queue = Mutex::new((jobs.into_iter(), 0));
    let work = |progress: Progress| {
        let mut decoder = vorbis::Decoder::default();
        loop {
            let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
            let (Some(job), done) = (queue.0.next(), queue.1) else { break };
            queue.1 += job.points.len();
            drop(queue);
            progress(done as f32 / total as f32);
            job.run(&mut decoder);
        }
    };
    thread::scope(|scope| {
        for _ in 1..workers {
            // If no thread can be had, this one does all the work.
            let _ = thread::Builder::new().spawn_scoped(scope, || work(&mut |_| {}));
        }
        work(progress);
    });
    drop(queue);
    Ok((SampleData::from_padded(buffer), outcomes))
}

/// Gives each sample its place in the decoded data, and counts the points of that.
fn lay_out(headers: &[Header], smpl: &[u8]) -> Result<(Vec<Playable>, usize), BankError> {
    let limit = smpl.len().saturating_mul(MAX_POINTS_PER_BYTE);
    let mut total = PADDING;
    let mut samples = Vec::with_capacity(headers.len());
    for header in headers {
        let count = header.bytes(smpl).and_then(|bytes| match vorbis::length(bytes) {
            _ if !header.is_compressed() => Ok(bytes.len() / 2),
            Ok(count) if count > limit => Err(header.fault("claims an impossible length")),
            length => length.map_err(|fault| header.fault(fault)),
        });
        samples.push(count.map(|count| {
            let sample = header.placed(total, count);
            total += count + PADDING;
            sample
        }));
        if total > limit + 2 * PADDING {
            return Err(BankError::TooLarge("its samples claim 256 points a byte or more"));
        }
    }
    Ok((samples, total))
}

impl Job<'_> {
    fn run(self, decoder: &mut vorbis::Decoder) {
        if !self.header.is_compressed() {
            for (point, bytes) in self.points.iter_mut().zip(self.bytes.as_chunks().0) {
                *point = i16::from_le_bytes(*bytes);
            }
        } else if let Err(fault) = decoder.decode(self.bytes, self.points) {
            *self.outcome = Err(self.header.fault(fault));
        }
    }
}
