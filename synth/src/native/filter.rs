//! The resonant low-pass filter, for a voice in each lane of a register.
//!
//! It is a state-variable filter with trapezoidal integrators: its response is that of the
//! two-pole filter of the SoundFont specification, and it stays stable however fast it is swept.

use super::simd::{BLOCK, Block, LANES, Register, TILES, Vector};

/// The filters of a [`FilterBank`]: two of the widest registers.
pub(super) const FILTERS: usize = 2 * LANES;
/// The groups of four frames in a block.
const QUADS: usize = BLOCK / 4;

/// What [`FilterBank::process`] multiplies a passed signal by.
pub(super) const FILTER_GAIN: f32 = 2.0;

/// Added to one frame in four, far below a sample's last bit, so that the state never decays
/// into denormal numbers.
const ANTI_DENORMAL: f32 = 1e-6;

/// One voice's filter.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Filter {
    /// The cutoff at the start and end of the block, as half its angle in radians a frame.
    pub sweep: [f32; 2],
    /// The reciprocal of Q.
    pub damping: f32,
    /// The band-pass and low-pass integrators.
    pub state: [f32; 2],
}

impl Filter {
    /// A state that is taken from the input, so that switching the filter in is not heard.
    pub const FROM_INPUT: [f32; 2] = [0.0, f32::NAN];
}

/// A filter in each lane. A lane that is not set is closed: its output is steady.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct FilterBank {
    from: [f32; FILTERS],
    to: [f32; FILTERS],
    damping: [f32; FILTERS],
    band: [f32; FILTERS],
    low: [f32; FILTERS],
}

impl FilterBank {
    #[inline(always)]
    pub fn set(&mut self, lane: usize, filter: &Filter, input: &Block) {
        [self.from[lane], self.to[lane]] = filter.sweep;
        self.damping[lane] = filter.damping;
        [self.band[lane], self.low[lane]] = filter.state;
        if filter.state[1].is_nan() {
            self.low[lane] = input.0[0];
        }
    }

    #[inline(always)]
    pub fn state(&self, lane: usize) -> [f32; 2] {
        [self.band[lane], self.low[lane]]
    }

    /// Filters the first `count` rows in place, and any others that share a register with them.
    #[inline(always)]
    pub fn process<R: Register>(&mut self, rows: &mut [Block; FILTERS], count: usize) {
        // Each frame waits for the last, so two registers take turns.
        let mut lane = 0;
        while lane + 2 * R::WIDTH <= FILTERS && lane + R::WIDTH < count {
            self.process_from::<R, 2>(lane, rows);
            lane += 2 * R::WIDTH;
        }
        if lane + R::WIDTH <= FILTERS && lane < count {
            self.process_from::<R, 1>(lane, rows);
        }
    }

    /// Filters the rows of `N` registers, from a lane on.
    #[inline(always)]
    fn process_from<R: Register, const N: usize>(
        &mut self,
        lane: usize,
        rows: &mut [Block; FILTERS],
    ) {
        let rows = &mut rows[lane..][..N * R::WIDTH];
        let mut states = [[R::splat(0.0); 2]; N];
        let mut weights = [[[R::splat(0.0); 3]; N]; TILES];
        for (index, state) in states.iter_mut().enumerate() {
            let lane = lane + index * R::WIDTH;
            *state = [R::read(&self.band[lane..]), R::read(&self.low[lane..])];
            let (from, damping) = (R::read(&self.from[lane..]), R::read(&self.damping[lane..]));
            let sweep = R::read(&self.to[lane..]) - from;
            for (tile, weights) in weights.iter_mut().enumerate() {
                let angle = sweep.mul_add(R::splat((tile as f32 + 0.5) / TILES as f32), from);
                weights[index] = coefficients(angle, damping);
            }
        }
        if let [state] = &mut states[..] {
            // With no other to take turns with, the next four frames are loaded and the last four
            // stored meanwhile.
            let mut done = recur(R::load_frames(rows, 0), state, &weights[0][0]);
            let mut next = R::load_frames(rows, 1);
            for quad in 1..QUADS - 1 {
                let frames = std::mem::replace(&mut next, R::load_frames(rows, quad + 1));
                let frames = recur(frames, state, &weights[quad * TILES / QUADS][0]);
                R::store_frames(std::mem::replace(&mut done, frames), rows, quad - 1);
            }
            let last = recur(next, state, &weights[TILES - 1][0]);
            R::store_frames(done, rows, QUADS - 2);
            R::store_frames(last, rows, QUADS - 1);
        } else {
            for quad in 0..QUADS {
                for (index, state) in states.iter_mut().enumerate() {
                    let rows = &mut rows[index * R::WIDTH..][..R::WIDTH];
                    let weights = &weights[quad * TILES / QUADS][index];
                    R::store_frames(recur(R::load_frames(rows, quad), state, weights), rows, quad);
                }
            }
        }
        for (index, [band, low]) in states.into_iter().enumerate() {
            band.write(&mut self.band[lane + index * R::WIDTH..]);
            low.write(&mut self.low[lane + index * R::WIDTH..]);
        }
    }
}

/// Filters four frames.
#[inline(always)]
fn recur<V: Vector>(
    mut frames: [V; 4],
    [band, low]: &mut [V; 2],
    &[keep, couple, follow]: &[V; 3],
) -> [V; 4] {
    frames[0] = frames[0] + V::splat(ANTI_DENORMAL);
    for frame in &mut frames {
        let error = *frame - *low;
        let next_low = error.mul_add(follow, band.mul_add(couple, *low));
        *band = error.mul_add(couple, *band * keep);
        *frame = *low + next_low;
        *low = next_low;
    }
    frames
}

/// With `g = tan(angle)` and `a = 1 / (1 + g * (g + damping))`: `2a - 1`, `2ag` and `2ag²`.
#[inline(always)]
fn coefficients<V: Vector>(angle: V, damping: V) -> [V; 3] {
    // The Padé approximant of the tangent, left as a fraction so that one division serves.
    let square = angle * angle;
    let above = angle * (square - V::splat(105.0)).mul_add(square, V::splat(945.0));
    let below = square.mul_add(V::splat(15.0), V::splat(-420.0)).mul_add(square, V::splat(945.0));
    let scale = V::splat(2.0) / below.mul_add(below, above * below.mul_add(damping, above));
    [(scale * below).mul_add(below, V::splat(-1.0)), scale * above * below, scale * above * above]
}
