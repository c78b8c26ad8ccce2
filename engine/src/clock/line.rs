//! A clock's time as a straight line over audio frames.

use crate::units::Time;

/// A count of audio frames since the player was made.
pub(crate) type Frame = u64;

/// Time is always computed from the anchor, so no rounding adds up, and it is the same at any
/// block size.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Line {
    pub origin: Frame,
    /// The time at `origin`.
    pub time: Time,
    /// The time that one frame takes; zero while the clock stands.
    pub speed: Time,
    /// A time that the clock does not reach, where it has to wait for its master.
    pub limit: Option<Time>,
}

impl Line {
    pub fn new(origin: Frame, time: Time, speed: Time) -> Self {
        Self { origin, time, speed, limit: None }
    }

    pub fn at(&self, frame: Frame) -> Time {
        self.limited(self.unlimited_at(frame))
    }

    /// Everything before this time is due on `frame` or earlier: an event plays on the frame
    /// nearest to it. The horizon lies a hair short of half a frame ahead, so that an event exactly
    /// between two frames goes to the later one whichever way its time was rounded.
    pub fn horizon(&self, frame: Frame) -> Time {
        self.limited(self.unlimited_at(frame) + self.reach())
    }

    /// The horizon of the frame before: the earliest time that is due on `frame`.
    pub fn edge(&self, frame: Frame) -> Time {
        self.unlimited_at(frame) + self.reach() - self.speed
    }

    /// How many frames after `frame` a time is due, if the line gets there.
    pub fn frames_until(&self, time: Time, frame: Frame) -> u64 {
        if self.speed.0 <= 0 || self.limit.is_some_and(|limit| time >= limit) {
            return u64::MAX;
        }
        match u128::try_from((time - self.unlimited_at(frame) - self.reach()).0) {
            Ok(ahead) => (ahead / self.speed.0 as u128 + 1).try_into().unwrap_or(u64::MAX),
            Err(_) => 0,
        }
    }

    /// The line that carries on from `frame` at another speed.
    pub fn bent(&self, frame: Frame, speed: Time) -> Self {
        Self::new(frame, self.at(frame), speed)
    }

    /// A thousandth of a frame: more than any rounding, and less than anything audible.
    pub fn hair(&self) -> Time {
        Time(self.speed.0 >> 10)
    }

    fn reach(&self) -> Time {
        Time(self.speed.0 >> 1) - self.hair()
    }

    fn unlimited_at(&self, frame: Frame) -> Time {
        self.time + self.speed * frame.saturating_sub(self.origin)
    }

    fn limited(&self, time: Time) -> Time {
        self.limit.map_or(time, |limit| time.min(limit))
    }
}

/// What a master clock is doing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    pub line: Line,
    pub rolling: bool,
    /// Set when the clock has jumped, to the earliest time that is still to be played.
    pub jump: Option<Time>,
}

impl Motion {
    /// Jumps to the start of a line.
    pub fn locate(&mut self, line: Line) {
        *self = Self { line, rolling: line.speed.0 > 0, jump: Some(line.edge(line.origin)) };
    }

    pub fn halt(&mut self, now: Frame) {
        self.line = self.line.bent(now, Time::ZERO);
        self.rolling = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_due_on_its_nearest_frame_and_a_tie_on_the_later() {
        let line = Line::new(10, Time::ZERO, Time(1 << 20));
        let frame_of = |frames: f64| line.frames_until(line.speed.scaled(frames), 10);
        assert_eq!([-3.0, 0.0, 0.49, 0.5, 7.0, 7.5].map(frame_of), [0, 0, 0, 1, 7, 8]);
    }

    #[test]
    fn a_line_waits_at_its_limit() {
        let line = Line { limit: Some(Time(5000)), ..Line::new(0, Time::ZERO, Time(1000)) };
        assert_eq!((line.at(9), line.frames_until(Time(5000), 0)), (Time(5000), u64::MAX));
    }
}
