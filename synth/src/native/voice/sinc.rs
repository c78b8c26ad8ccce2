//! Band-limited interpolation: a windowed sinc of 32 points, which is stretched over more of them
//! as a sample is played faster, so that what would pass half the sample rate is left out.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::Reader;
use super::playhead::{Playhead, Points};
use crate::native::simd::{BLOCK, Block, FULL_SCALE, Kernel, LANES, Lanes, Register, Stride};

/// The points under the sinc at a sample's own speed, and at any lower.
const TAPS: usize = 32;
/// The places between two points for which the unstretched sinc is tabled. Those between them are
/// interpolated.
const PHASES: usize = 64;
/// The shape of the window. It trades the depth of the stop band, here over 85 dB, for the width of
/// the slope, here from 0.41 to 0.59 of the sample rate.
const STEEPNESS: f64 = 9.4;
/// There are eight stretches to an octave: those that the top three bits of a speed can tell.
const STRETCH_BITS: u32 = 3;
/// The work grows with the speed, so above this many octaves up the cubic takes over.
const OCTAVES: u32 = 6;
const LONGEST_REACH: usize = (BLOCK + TAPS) << OCTAVES;

/// One for each stretch. They take 0.6 MB, which all synths share.
static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| {
    let shape = Shape::new();
    (0..=OCTAVES << STRETCH_BITS).map(|index| Table::new(&shape, index)).collect()
});

/// Half of the windowed sinc, so finely that straight lines may join its values.
struct Shape(Vec<f64>);

impl Shape {
    /// Values from one zero crossing to the next.
    const DENSITY: usize = 512;

    fn new() -> Self {
        let half = TAPS / 2 * Self::DENSITY;
        let value = |index: usize| {
            let angle = PI * index as f64 / Self::DENSITY as f64;
            let height = (1.0 - (index as f64 / half as f64).powi(2)).sqrt();
            let window = (STEEPNESS * (height - 1.0)).exp();
            if index == 0 { 1.0 } else { window * angle.sin() / angle }
        };
        Self((0..=half).map(value).collect())
    }

    fn at(&self, crossings: f64) -> f64 {
        let place = crossings.abs() * Self::DENSITY as f64;
        let index = place as usize;
        let Some(&[a, b]) = self.0.get(index..index + 2) else { return 0.0 };
        a + (b - a) * (place - index as f64)
    }
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Tile([f32; LANES]);

/// The weights of one stretch.
struct Table {
    /// A whole number of tiles.
    taps: usize,
    /// The bits of a fraction that lie below its phase, and what the lowest is worth in phases.
    shift: u32,
    phase_step: f32,
    /// A row of `taps` for each phase, and one more for the first phase of the next point.
    rows: Vec<Tile>,
}

impl Table {
    fn new(shape: &Shape, index: u32) -> Self {
        let (octaves, eighths) = (index >> STRETCH_BITS, index % (1 << STRETCH_BITS));
        let stretch =
            f64::from(((1 << STRETCH_BITS) + eighths) << octaves) / f64::from(1 << STRETCH_BITS);
        let taps = ((TAPS as f64 * stretch) as usize).next_multiple_of(LANES);
        // A stretched sinc is smoother.
        let phases = PHASES >> octaves;
        let mut rows = vec![Tile([0.0; LANES]); (phases + 1) * taps / LANES];
        let weights: &mut [f32] = bytemuck::cast_slice_mut(&mut rows);
        for (phase, row) in weights.chunks_mut(taps).enumerate() {
            let middle = (taps / 2 - 1) as f64 + phase as f64 / phases as f64;
            let mut sum = 0.0;
            for (tap, weight) in (0..).zip(&mut *row) {
                *weight = shape.at((f64::from(tap) - middle) * stretch.recip()) as f32;
                sum += f64::from(*weight);
            }
            // A steady level passes unchanged, at the scale of the cubic.
            let scale = (f64::from(FULL_SCALE) / 32768.0 / sum) as f32;
            row.iter_mut().for_each(|weight| *weight *= scale);
        }
        let shift = Stride::BITS - phases.ilog2();
        Self { taps, shift, phase_step: 1.0 / (1 << shift) as f32, rows }
    }

    /// The index of the least stretch that is enough for a step.
    fn index(step: u64) -> usize {
        let Some(over) = step.checked_sub(1).filter(|&it| it >= Stride::ONE.into()) else {
            return 0;
        };
        let octaves = over.ilog2() - Stride::BITS;
        let eighths = (over >> (over.ilog2() - STRETCH_BITS)) % (1 << STRETCH_BITS);
        (octaves << STRETCH_BITS) as usize + eighths as usize + 1
    }

    /// `taps` is the table's, and is given so that a caller can make it a constant.
    #[inline(always)]
    fn resample<R: Register>(
        &self,
        taps: usize,
        points: &[f32],
        stride: Stride,
        block: &mut Block,
    ) {
        let (rows, length): (&[R], _) = (bytemuck::must_cast_slice(&self.rows), taps / R::WIDTH);
        let (Some(last_point), Some(last_row)) =
            (points.len().checked_sub(taps), rows.len().checked_sub(2 * length))
        else {
            return;
        };
        // Each frame's first point, its row, and how far it is from there to the next row.
        let (mut firsts, mut starts, mut betweens) = ([0; BLOCK], [0; BLOCK], [0.0; BLOCK]);
        for frame in 0..BLOCK {
            let (first, fraction) = stride.place(frame);
            firsts[frame] = first as u32;
            starts[frame] = (fraction >> self.shift) * length as u32;
            betweens[frame] = (fraction % (1 << self.shift)) as i32 as f32 * self.phase_step;
        }
        for (quad, frames) in block.0.as_chunks_mut().0.iter_mut().enumerate() {
            let mut sums = [R::splat(0.0); 4];
            for (frame, sum) in (4 * quad..).zip(&mut sums) {
                let (first, start) = (firsts[frame] as usize, starts[frame] as usize);
                if first > last_point || start > last_row {
                    return;
                }
                let points = &points[first..][..taps];
                let (before, after) = rows[start..][..2 * length].split_at(length);
                let (mut early, mut late) =
                    (R::read(points) * before[0], R::read(points) * after[0]);
                for index in 1..length {
                    let points = R::read(&points[index * R::WIDTH..]);
                    early = points.mul_add(before[index], early);
                    late = points.mul_add(after[index], late);
                }
                *sum = (late - early).mul_add(R::splat(betweens[frame]), early);
            }
            *frames = R::sums(sums);
        }
    }
}

/// The [`Reader`] of [`Quality::Best`](crate::Quality::Best).
pub(in crate::native) struct Sinc {
    tables: &'static [Table],
    /// The points of one block, in a row.
    row: Box<[f32]>,
}

impl Sinc {
    /// The first one builds the tables.
    pub fn new() -> Self {
        // Not zeros, which the system would provide only when the audio thread first touches them.
        Self { tables: &TABLES, row: vec![1.0; LONGEST_REACH + 1].into() }
    }
}

impl Reader for Sinc {
    #[inline(always)]
    fn read<R: Register>(
        &mut self,
        playhead: &Playhead,
        points: &Points,
        step: u64,
        block: &mut Block,
    ) {
        match self.tables.get(Table::index(step)) {
            Some(table) => {
                let stride = playhead.stride(step);
                R::run(Read { table, row: &mut self.row, playhead, points, stride, block });
            }
            None => playhead.read_sparse(points, step, block),
        }
    }
}

struct Read<'a> {
    table: &'a Table,
    row: &'a mut [f32],
    playhead: &'a Playhead,
    points: &'a Points<'a>,
    stride: Stride,
    block: &'a mut Block,
}

impl Kernel for Read<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { table, row, playhead, points, stride, block } = self;
        let Some(row) = row.get_mut(..stride.place(BLOCK - 1).0 + table.taps) else { return };
        playhead.lay_out(points, table.taps / 2, row);
        if table.taps == TAPS {
            table.resample::<V::Register>(TAPS, row, stride, block);
        } else {
            table.resample::<V::Register>(table.taps, row, stride, block);
        }
    }
}
