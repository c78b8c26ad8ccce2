//! The path that a song took under an automated rate, as a value to save and to show.

use super::curve::{self, RatePoint};
use crate::clock;
use crate::controls::{Controls, LoopCount};
use crate::units::{Rate, Tick, Time};

/// The largest position that a path may hold, in quarter notes or seconds.
const FARTHEST: f64 = 1e12;

/// Where the song was at each position of the host, as it was played under an automated rate.
///
/// It is made of *stretches*, each of two points or more, with gaps where nothing was played. See
/// [`Controls::rate_memory`] for how it is gathered and used.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RatePath {
    basis: RateBasis,
    points: Vec<RatePoint>,
}

/// The settings that a [`RatePath`] was played under.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateBasis {
    /// Whether the song followed the host's beats, and not its seconds.
    pub counts_beats: bool,
    /// As [`Controls::start_offset`].
    pub start_offset: f64,
    /// As [`Controls::loop_start`].
    pub loop_start: Tick,
    /// As [`Controls::loop_end`].
    pub loop_end: Option<Tick>,
    /// As [`Controls::loop_count`].
    pub loop_count: LoopCount,
}

/// Why some numbers are no [`RatePath`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RatePathError {
    /// There are this many points, which is over [`RatePath::MAX_POINTS`].
    #[error("the rate path has {0} points, and may have {max}", max = RatePath::MAX_POINTS)]
    TooLong(usize),
    /// The start offset is not a finite number.
    #[error("the rate path's start offset is not a finite number")]
    Offset,
    /// The point with this index has a position or a rate that no song can have.
    #[error("point {0} of the rate path has a position or a rate that is out of range")]
    OutOfRange(usize),
    /// The point with this index does not come after the one before it.
    #[error("point {0} of the rate path does not come after the one before it")]
    OutOfOrder(usize),
    /// The stretch that stops at this index has one point, or no end.
    #[error("the stretch of the rate path up to point {0} has one point, or no end")]
    Incomplete(usize),
}

impl RatePath {
    /// The most points that a path has. One that would grow longer loses the points that say least.
    pub const MAX_POINTS: usize = 8192;

    /// A path from what [`Self::basis`] and [`Self::points`] gave.
    ///
    /// # Errors
    /// If there are too many points, if a number is not finite or is out of range, if the points
    /// run backwards, or if a stretch is incomplete.
    pub fn new(basis: RateBasis, points: Vec<RatePoint>) -> Result<Self, RatePathError> {
        if points.len() > Self::MAX_POINTS {
            return Err(RatePathError::TooLong(points.len()));
        }
        if !basis.start_offset.is_finite() {
            return Err(RatePathError::Offset);
        }
        for (index, point) in points.iter().enumerate() {
            let rates = Rate::MIN.factor()..=Rate::MAX.factor();
            let is_near = point.host.abs() < FARTHEST && point.song.abs() < FARTHEST;
            if !is_near || !rates.contains(&point.rate) {
                return Err(RatePathError::OutOfRange(index));
            }
            let before = points[..index].last();
            let follows = |before: &RatePoint| match before.ends {
                true => before.host <= point.host,
                false => before.host < point.host && before.song <= point.song,
            };
            if !before.is_none_or(follows) {
                return Err(RatePathError::OutOfOrder(index));
            }
            let stands_alone = point.ends && before.is_none_or(|before| before.ends);
            if stands_alone || (!point.ends && index + 1 == points.len()) {
                return Err(RatePathError::Incomplete(index));
            }
        }
        Ok(Self::unchecked(basis, points))
    }

    pub(super) fn unchecked(basis: RateBasis, points: Vec<RatePoint>) -> Self {
        if points.is_empty() { Self::default() } else { Self { basis, points } }
    }

    /// Whether it has no points. All empty paths are equal.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    /// The points, in the order of the host's positions.
    pub fn points(&self) -> &[RatePoint] {
        &self.points
    }

    /// The settings that it was played under.
    pub fn basis(&self) -> RateBasis {
        self.basis
    }

    /// The song's position at a position of the host, if that lies on a stretch.
    #[doc(hidden)]
    pub fn song_at(&self, host: f64) -> Option<f64> {
        curve::point_near(&self.points, host, curve::ROUNDING).map(|point| point.song)
    }
}

impl RateBasis {
    pub(in crate::clock) fn new(
        controls: &Controls,
        counts_beats: bool,
        start_offset: f64,
    ) -> Self {
        let Controls { loop_start, loop_end, loop_count, .. } = *controls;
        Self { counts_beats, start_offset, loop_start, loop_end, loop_count }
    }

    /// The time on the clock that a position of 1 stands for.
    pub(super) fn unit(&self) -> Time {
        clock::unit(self.counts_beats)
    }

    /// How far beyond its ends a stretch holds, in the path's unit: a host may run on as it stops.
    pub(super) fn reach(&self) -> f64 {
        0.25 / self.unit().seconds()
    }

    /// The loop's start and end in a song of some length, and its count, if it wraps at all.
    pub(super) fn active_loop(&self, length: Tick) -> Option<(Tick, Tick, LoopCount)> {
        let end = self.loop_end.map_or(length, |end| end.min(length));
        let wraps = self.loop_count != LoopCount::OFF && self.loop_start < end;
        wraps.then_some((self.loop_start, end, self.loop_count))
    }
}

impl Default for RateBasis {
    fn default() -> Self {
        Self::new(&Controls::default(), false, 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(points: &[(f64, f64, f64, bool)]) -> Result<RatePath, RatePathError> {
        let points =
            points.iter().map(|&(host, song, rate, ends)| RatePoint { host, song, rate, ends });
        RatePath::new(RateBasis::default(), points.collect())
    }

    const FIRST: (f64, f64, f64, bool) = (0.0, 0.0, 1.0, false);

    #[test]
    fn a_path_is_straight_where_the_rate_holds_and_curved_where_it_does_not() {
        // From 2 to 4 the rate goes evenly from 1 to 3.
        let path = path(&[FIRST, (2.0, 2.0, 1.0, false), (4.0, 6.0, 3.0, true)]).unwrap();
        let songs = [-0.1, 1.5, 3.0, 4.0, 4.1, f64::NAN].map(|host| path.song_at(host));
        assert_eq!(songs, [None, Some(1.5), Some(3.5), Some(6.0), None, None]);
    }

    #[test]
    fn numbers_that_no_playing_gives_are_refused_with_the_cause() {
        use RatePathError::*;
        for (second, error) in [
            ((f64::NAN, 1.0, 1.0, true), OutOfRange(1)),
            ((1.0, 1e300, 1.0, true), OutOfRange(1)),
            ((1.0, 1.0, 0.0, true), OutOfRange(1)),
            ((0.0, 1.0, 1.0, true), OutOfOrder(1)),
            ((1.0, -1.0, 1.0, true), OutOfOrder(1)),
            ((1.0, 1.0, 1.0, false), Incomplete(1)),
        ] {
            assert_eq!(path(&[FIRST, second]), Err(error));
        }
        assert_eq!(path(&[(0.0, 0.0, 1.0, true)]), Err(Incomplete(0)));
        assert_eq!(path(&[FIRST; 8193]), Err(TooLong(8193)));
        let basis = RateBasis { start_offset: f64::INFINITY, ..RateBasis::default() };
        assert_eq!(RatePath::new(basis, Vec::new()), Err(Offset));
    }
}
