//! What moves by itself while a note sounds: envelopes, LFOs and portamento. Times are in frames.

use crate::native::math::convex;

/// The hold, decay, sustain and release of an envelope: a level that waits at 1, then falls in a
/// straight line to a floor.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Envelope {
    pub level: f32,
    wait: f32,
    floor: f32,
    /// The fall in a frame.
    rate: f32,
}

/// How an [`Envelope`] falls. Controllers can change this while it does.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slopes {
    /// The fall in a frame.
    pub decay: f32,
    pub sustain: f32,
    /// The fall in a frame.
    pub release: f32,
}

impl Envelope {
    pub fn new(wait: f32) -> Self {
        Self { level: 1.0, wait, floor: 0.0, rate: 0.0 }
    }

    pub fn follow(&mut self, slopes: Slopes, released: bool) {
        if released {
            (self.wait, self.floor, self.rate) = (0.0, 0.0, slopes.release);
        } else {
            (self.floor, self.rate) = (slopes.sustain.min(self.level), slopes.decay);
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: f32) -> f32 {
        let falling = count_down(&mut self.wait, frames);
        self.level = at_least(self.level - self.rate * falling, self.floor);
        self.level
    }
}

/// The delay and attack of an envelope: a straight line from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Attack {
    /// Negative during the delay.
    pub elapsed: f32,
    pub length: f32,
}

impl Attack {
    pub const OVER: Self = Self { elapsed: 1.0, length: 1.0 };

    #[inline(always)]
    pub fn is_over(self) -> bool {
        self.elapsed >= self.length
    }

    pub fn linear(self) -> f32 {
        (self.elapsed / self.length).clamp(0.0, 1.0)
    }

    /// The modulation envelope's attack, which rises fast and then levels off.
    pub fn convex(self) -> f32 {
        convex(self.linear())
    }
}

/// A triangle between -1 and 1, which rests at 0 for a delay and then rises.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lfo {
    wait: f32,
    /// In periods, from -0.5 to 0.5; the peak is at 0.
    phase: f32,
    /// Periods a frame.
    pub rate: f32,
}

impl Lfo {
    pub fn new(delay: f32) -> Self {
        Self { wait: delay, phase: -0.25, rate: 0.0 }
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: f32) -> f32 {
        // Adding and subtracting this rounds to a whole number.
        const ROUNDER: f32 = 12_582_912.0;
        let phase = self.phase + self.rate * count_down(&mut self.wait, frames);
        self.phase = phase - (phase + ROUNDER - ROUNDER);
        1.0 - 4.0 * self.phase.abs()
    }
}

/// A pitch that slides to the note's own.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::native) struct Glide {
    /// Octaves a frame.
    rate: f32,
    left: f32,
}

impl Glide {
    pub fn new(semitones_away: f32, frames: f32) -> Self {
        Self { rate: semitones_away / 12.0 / frames, left: frames }
    }

    /// The octaves that are left to go.
    #[inline(always)]
    pub(super) fn advance(&mut self, frames: f32) -> f32 {
        count_down(&mut self.left, frames);
        self.rate * self.left
    }
}

/// Spends `frames` on a wait, and returns those left over.
#[inline(always)]
fn count_down(wait: &mut f32, frames: f32) -> f32 {
    let left = *wait - frames;
    *wait = at_least(left, 0.0);
    *wait - left
}

/// `f32::max` without its care for NaN, which takes one instruction in place of three.
#[inline(always)]
fn at_least(value: f32, floor: f32) -> f32 {
    if value > floor { value } else { floor }
}
