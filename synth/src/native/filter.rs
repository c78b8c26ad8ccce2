//! The resonant low-pass filter, for sixteen voices at once.
//!
//! It is a state-variable filter with trapezoidal integrators: its response is that of the
//! two-pole filter of the SoundFont specification, and it stays stable however fast it is swept.

use super::simd::{BLOCK, Block, LANES, Lanes, TILES};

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
    from: [f32; LANES],
    to: [f32; LANES],
    damping: [f32; LANES],
    band: [f32; LANES],
    low: [f32; LANES],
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

    /// Filters each row in place.
    #[inline(always)]
    pub fn process<V: Lanes>(&mut self, rows: &mut [Block; LANES]) {
        let (from, damping) = (V::load(&self.from), V::load(&self.damping));
        let sweep = V::load(&self.to) - from;
        let mut weights = [[from; 3]; TILES];
        for (tile, weights) in weights.iter_mut().enumerate() {
            let angle = sweep.mul_add(V::splat((tile as f32 + 0.5) / TILES as f32), from);
            *weights = coefficients(angle, damping);
        }

        // Each frame waits for the last, so the next four are loaded and the last four stored
        // meanwhile.
        let mut state = [V::load(&self.band), V::load(&self.low)];
        let mut done = recur(V::load_frames(rows, 0), &mut state, &weights[0]);
        let mut next = V::load_frames(rows, 1);
        for quad in 1..QUADS - 1 {
            let frames = std::mem::replace(&mut next, V::load_frames(rows, quad + 1));
            let frames = recur(frames, &mut state, &weights[quad * TILES / QUADS]);
            V::store_frames(std::mem::replace(&mut done, frames), rows, quad - 1);
        }
        let last = recur(next, &mut state, &weights[TILES - 1]);
        V::store_frames(done, rows, QUADS - 2);
        V::store_frames(last, rows, QUADS - 1);
        state[0].store(&mut self.band);
        state[1].store(&mut self.low);
    }
}

/// Filters four frames.
#[inline(always)]
fn recur<V: Lanes>(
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
fn coefficients<V: Lanes>(angle: V, damping: V) -> [V; 3] {
    // The Padé approximant of the tangent, left as a fraction so that one division serves.
    let square = angle * angle;
    let above = angle * (square - V::splat(105.0)).mul_add(square, V::splat(945.0));
    let below = square.mul_add(V::splat(15.0), V::splat(-420.0)).mul_add(square, V::splat(945.0));
    let scale = V::splat(2.0) / below.mul_add(below, above * below.mul_add(damping, above));
    [(scale * below).mul_add(below, V::splat(-1.0)), scale * above * below, scale * above * above]
}
