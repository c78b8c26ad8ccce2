//! The loop's settings, checked against the song.

use super::Sequencer;
use crate::controls::{Controls, LoopCount};
use crate::error::Error;
use crate::units::Tick;

/// The loop. A pass lasts from its start to its end; notes that begin on an explicit end sound on
/// the last pass alone.
impl Sequencer {
    /// The first tick of the loop.
    pub fn loop_start(&self) -> Tick {
        self.controls().loop_start
    }

    /// Sets the first tick of the loop. It must lie within the song, and not after the loop's end.
    pub fn set_loop_start(&self, start: Tick) -> Result<(), Error> {
        self.change_loop(|controls| (start, controls.loop_end))
    }

    /// Where the loop wraps; `None` is the song's end.
    pub fn loop_end(&self) -> Option<Tick> {
        self.controls().loop_end
    }

    /// Sets where the loop wraps. It must lie within the song, and not before the loop's start.
    pub fn set_loop_end(&self, end: Option<Tick>) -> Result<(), Error> {
        self.change_loop(|controls| (controls.loop_start, end))
    }

    /// Sets both ends of the loop, wherever it was before.
    pub fn set_loop(&self, start: Tick, end: Option<Tick>) -> Result<(), Error> {
        self.change_loop(|_| (start, end))
    }

    /// How often the loop wraps.
    pub fn loop_count(&self) -> LoopCount {
        self.controls().loop_count
    }

    /// Sets how often the loop wraps. Playback that is beyond the loop's end goes on to the song's.
    pub fn set_loop_count(&self, count: LoopCount) {
        self.update_controls(|controls| controls.loop_count = count);
    }

    fn change_loop(
        &self,
        points: impl FnOnce(&Controls) -> (Tick, Option<Tick>),
    ) -> Result<(), Error> {
        let mut state = self.state();
        let (start, end) = points(&state.remote.status().controls);
        let length = state.length();
        if let Some(tick) = [Some(start), end].into_iter().flatten().find(|&tick| tick > length) {
            return Err(Error::LoopOutsideSong { tick, length });
        }
        if let Some(end) = end.filter(|&end| end < start) {
            return Err(Error::LoopBackwards { start, end });
        }
        state.remote.configure(|controls| (controls.loop_start, controls.loop_end) = (start, end));
        Ok(())
    }
}
