//! A voice's work in each block. The mixer takes many voices through each step before the next, so
//! that the processor can overlap them.

use wide::f32x4;

use super::articulation::ENVELOPE_RANGE;
use super::motion::{Attack, ENVELOPE, Glide, VOLUME};
use super::{Playhead, Points, Stage, Voice};
use crate::native::math::log2;
use crate::native::simd::{BLOCK, Block, Register};

/// A way to interpolate a sample.
pub(in crate::native) trait Reader {
    /// Interpolates the next block, at `step` points a frame, without moving on.
    fn read<R: Register>(
        &mut self,
        playhead: &Playhead,
        points: &Points,
        step: u64,
        block: &mut Block,
    );
}

/// What only a block with an attack or a change of gains in it needs.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::native) struct Transition {
    /// The change of the gains over the block.
    pub gains: [f32; 4],
    /// A further factor, held within 0 and 1: its value at the first frame, and its change a frame.
    pub attack: [f32; 2],
}

impl Voice {
    /// The first step: moves to the end of the block, from `offset` frames into it. Returns the
    /// binary logarithms of the amplitude, speed and cutoff there.
    #[inline(always)]
    pub fn advance(&mut self, offset: usize, points: &Points) -> f32x4 {
        self.playhead.prefetch(points);
        if self.is_steady {
            self.routing.apply(self.motion.advance(BLOCK as f32))
        } else {
            self.advance_unsteadily(offset)
        }
    }

    #[inline(never)]
    fn advance_unsteadily(&mut self, offset: usize) -> f32x4 {
        if self.stage == Stage::Ending && self.youth == 0 {
            self.release();
        }
        let frames = (BLOCK - offset) as u32;
        let sounding =
            if self.stage == Stage::Finished { 0 } else { frames.saturating_sub(self.delay) };
        self.delay = self.delay.saturating_sub(frames);
        self.youth = self.youth.saturating_sub(frames);
        self.onset = (BLOCK as u32 - sounding) as u8;

        self.delay_send[0] = self.delay_send[1];
        self.is_in_transition = self.smoothing > 0 || !self.volume_attack.is_over();
        if self.is_in_transition {
            self.transition.attack = [1.0, 0.0];
            if !self.volume_attack.is_over() {
                let Attack { elapsed, length } = self.volume_attack;
                let first = (elapsed + 1.0 - f32::from(self.onset)) / length;
                self.transition.attack = [first, length.recip()];
                self.volume_attack.elapsed += sounding as f32;
            }
            let before = self.gains;
            if self.smoothing > 0 {
                self.smooth();
            }
            self.transition.gains = (self.gains - before).to_array();
        } else {
            self.threshold = self.threshold_at(self.gains);
        }

        self.is_sent = self.delay_send != [0.0; 2];

        let mut sources = self.motion.advance(frames as f32);
        if !self.envelope_attack.is_over() {
            self.envelope_attack.elapsed += frames as f32;
            sources *= f32x4::from([1.0, self.envelope_attack.convex(), 1.0, 1.0]);
        }
        let glide = self.note.glide.advance(frames as f32);
        self.is_steady = !self.is_in_transition
            && self.envelope_attack.is_over()
            && (glide, self.youth) == (0.0, 0)
            && self.stage != Stage::Ending;
        self.routing.apply(sources) + f32x4::from([0.0, glide, 0.0, 0.0])
    }

    fn release(&mut self) {
        self.stage = if self.delay > 0 { Stage::Finished } else { Stage::Released };
        if !self.volume_attack.is_over() {
            let reached = self.volume_attack.linear();
            self.amplitudes[1] *= reached;
            self.motion.set_level(VOLUME, (1.0 + log2(reached) / ENVELOPE_RANGE).max(0.0));
        }
        if !self.envelope_attack.is_over() {
            self.motion.set_level(ENVELOPE, self.envelope_attack.convex());
        }
        (self.volume_attack, self.envelope_attack) = (Attack::OVER, Attack::OVER);
        self.motion.follow(&self.pace, true);
        self.playhead.release();
        if let Some((semitones, frames)) = self.last_scoop {
            self.key_pitch += semitones / 12.0;
            self.routing.base += f32x4::from([0.0, semitones / 12.0, 0.0, 0.0]);
            self.note.glide = Glide::new(self.note.glide.semitones_away() - semitones, frames);
        }
    }

    /// The second step, with the amplitude, speed and cutoff. If the voice is heard in this block,
    /// interpolates it into `block` and returns true.
    #[inline(always)]
    pub fn play<R: Register>(
        &mut self,
        &[amplitude, speed, cutoff, _]: &[f32; 4],
        points: &Points,
        reader: &mut impl Reader,
        block: &mut Block,
    ) -> bool {
        let before = self.amplitudes[1];
        self.amplitudes = [before, amplitude];
        self.filter.sweep = [self.filter.sweep[1], cutoff];
        if self.is_new {
            (self.is_new, self.filter.sweep[0]) = (false, cutoff);
        }

        let (step, onset) = (super::playhead::step(speed), usize::from(self.onset).min(BLOCK));
        let is_heard = before + amplitude > self.threshold && onset < BLOCK;
        if is_heard {
            reader.read::<R>(&self.playhead, points, step, block);
            if onset > 0 {
                delay(block, onset);
            }
            if self.has_tone {
                self.tone.run_blocks(std::array::from_mut(block));
            }
        }
        if !self.playhead.advance(step, BLOCK - onset) || self.motion.level(VOLUME) <= 0.0 {
            self.stage = Stage::Finished;
        }
        is_heard
    }
}

#[cold]
fn delay(block: &mut Block, frames: usize) {
    block.0.copy_within(..BLOCK - frames, frames);
    block.0[..frames].fill(0.0);
}
