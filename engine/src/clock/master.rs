//! Where an external clock's master is, before any rate has acted on that.

use super::{Clock, unit};
use crate::units::Time;

impl Clock {
    /// The master's position at a time on the clock that is due on this frame.
    pub fn master_at(&self, time: Time) -> Time {
        if self.follows_host() { self.host.position(self.now, time - self.time()) } else { time }
    }

    /// The master's position at the start offset.
    pub fn master_start(&self) -> Time {
        if self.follows_host() { self.host.offset() } else { Time::ZERO }
    }

    /// About how far a master moves in a frame.
    pub fn master_frame(&self) -> Time {
        self.pace.frame
    }

    /// How far the master is beyond a position, or the start offset; and whether that is in the
    /// song's time already, because the rates on the way are remembered or the clock has none.
    pub fn time_since(&self, position: Option<f64>) -> (Time, bool) {
        let from = position
            .map_or(self.master_start(), |position| unit(self.pace.counts_beats).scaled(position));
        let passed = self.master_at(self.time()) - from;
        if !self.follows_host() {
            return (passed, true);
        }
        let remembered = self.host.remembered_since(from, self.now);
        (remembered.unwrap_or(passed), remembered.is_some())
    }

    /// A time in quarter notes on a clock that counts beats, and otherwise in seconds.
    pub fn number(&self, time: Time) -> f64 {
        time.0 as f64 / unit(self.pace.counts_beats).0 as f64
    }
}
