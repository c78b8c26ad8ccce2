//! The units that songs are measured in.

use std::fmt;
use std::time::Duration;

/// A position or a length in a song, in the song's own [`Division`](crate::Division).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tick(pub u64);

impl Tick {
    /// The start of a song.
    pub const ZERO: Self = Self(0);
    /// The latest tick that an event can have: over 4,000 years at 120 BPM and 960 to the quarter.
    pub const MAX: Self = Self((1 << 48) - 1);
}

impl fmt::Display for Tick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A place in a song that may lie between two ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Position {
    pub tick: Tick,
    /// How far it is on the way to the next tick, from 0 to 1.
    pub fraction: f64,
}

impl Position {
    pub fn from_ticks(ticks: f64) -> Self {
        Self { tick: Tick(ticks as u64), fraction: ticks.max(0.0).fract() }
    }

    pub fn ticks(self) -> f64 {
        self.tick.0 as f64 + self.fraction
    }

    pub fn nearest_tick(self) -> Tick {
        Tick(self.tick.0 + u64::from(self.fraction >= 0.5))
    }

    /// This position, or `end` if that comes first.
    pub fn no_later_than(self, end: Tick) -> Self {
        if self.tick < end { self } else { end.into() }
    }
}

impl From<Tick> for Position {
    fn from(tick: Tick) -> Self {
        Self { tick, fraction: 0.0 }
    }
}

/// The length of a quarter note. Always finite and positive.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Tempo {
    /// Microseconds to the quarter. Not a whole number, because few tempos in BPM are.
    micros: f64,
}

impl Tempo {
    /// 120 BPM, which holds until a song says otherwise.
    pub const DEFAULT: Self = Self { micros: 500_000.0 };
    /// The slowest tempo that can be set on a sequencer, 10 BPM. A file may go below it.
    pub const SLOWEST: Self = Self { micros: MICROS_PER_MINUTE / 10.0 };
    /// The fastest tempo that can be set on a sequencer, 1000 BPM. A file may go above it.
    pub const FASTEST: Self = Self { micros: MICROS_PER_MINUTE / 1000.0 };

    /// The longest quarter that a MIDI file's three bytes hold.
    pub(crate) const MAX_MICROS: f64 = 0xFF_FFFF as f64;

    /// From microseconds to the quarter note, held to what a MIDI file can say. Zero or less is no
    /// tempo, and gives the slowest.
    pub fn from_mpq(micros: f64) -> Self {
        Self {
            micros: if micros > 0.0 {
                micros.clamp(1.0, Self::MAX_MICROS)
            } else {
                Self::MAX_MICROS
            },
        }
    }

    /// From quarter notes to the minute, with the limits of [`Tempo::from_mpq`].
    pub fn from_bpm(bpm: f64) -> Self {
        Self::from_mpq(MICROS_PER_MINUTE / bpm.clamp(0.0, MICROS_PER_MINUTE))
    }

    /// From thousandths of a quarter note to the minute.
    pub fn from_milli_bpm(milli_bpm: i32) -> Self {
        Self::from_bpm(f64::from(milli_bpm) / 1000.0)
    }

    /// Microseconds to the quarter note.
    pub fn mpq(self) -> f64 {
        self.micros
    }

    /// Quarter notes to the minute.
    pub fn bpm(self) -> f64 {
        MICROS_PER_MINUTE / self.micros
    }

    /// Thousandths of a quarter note to the minute, rounded.
    pub fn milli_bpm(self) -> i32 {
        (self.bpm() * 1000.0).round() as i32
    }

    /// The nearest tempo that can be set on a sequencer.
    pub(crate) fn settable(self) -> Self {
        Self { micros: self.micros.clamp(Self::FASTEST.micros, Self::SLOWEST.micros) }
    }
}

impl Default for Tempo {
    fn default() -> Self {
        Self::DEFAULT
    }
}

const MICROS_PER_MINUTE: f64 = 60_000_000.0;

/// How fast a song plays against its own tempo. Always from [`Rate::MIN`] to [`Rate::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rate(f64);

impl Rate {
    /// The song's own speed, 100%.
    pub const NORMAL: Self = Self(1.0);
    /// 1%.
    pub const MIN: Self = Self(0.01);
    /// 10,000%.
    pub const MAX: Self = Self(100.0);

    /// From a factor, where 2 is twice as fast, held to the limits. NaN gives the normal rate.
    pub fn from_factor(factor: f64) -> Self {
        if factor.is_nan() { Self::NORMAL } else { Self(factor.clamp(Self::MIN.0, Self::MAX.0)) }
    }

    /// From thousandths of a percent, where 100,000 is the song's own speed.
    pub fn from_milli_percent(milli_percent: i32) -> Self {
        Self::from_factor(f64::from(milli_percent) / 100_000.0)
    }

    /// The factor, where 2 is twice as fast.
    pub fn factor(self) -> f64 {
        self.0
    }

    /// Thousandths of a percent, rounded.
    pub fn milli_percent(self) -> i32 {
        (self.0 * 100_000.0).round() as i32
    }
}

impl Default for Rate {
    fn default() -> Self {
        Self::NORMAL
    }
}

/// A point on a clock, or the span between two, in 2⁻⁴⁰ microseconds.
///
/// So fine a grain lets a tick and an audio frame each be a whole number: the rounding of either
/// adds up to less than a microsecond in 10¹² of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(pub i128);

impl Time {
    pub const ZERO: Self = Self(0);
    const MICROSECOND: i128 = 1 << 40;

    pub const fn from_millis(millis: i128) -> Self {
        Self(millis * 1000 * Self::MICROSECOND)
    }

    pub fn from_micros(micros: f64) -> Self {
        Self((micros * Self::MICROSECOND as f64).round() as i128)
    }

    pub fn from_seconds(seconds: f64) -> Self {
        Self::from_micros(seconds * 1e6)
    }

    pub fn from_duration(duration: Duration) -> Self {
        let nanos = duration.as_nanos().min(1 << 80) as i128;
        Self(nanos * Self::MICROSECOND / 1000)
    }

    pub fn seconds(self) -> f64 {
        self.0 as f64 / (Self::MICROSECOND as f64 * 1e6)
    }

    /// To the nearest nanosecond; a time before zero gives zero.
    pub fn duration(self) -> Duration {
        let nanos = (self.0.max(0) * 1000 + Self::MICROSECOND / 2) / Self::MICROSECOND;
        // Each block's status has one, and dividing 128 bits is slow.
        u64::try_from(nanos).map_or_else(
            |_| Duration::new((nanos / 1_000_000_000) as u64, (nanos % 1_000_000_000) as u32),
            Duration::from_nanos,
        )
    }

    pub fn scaled(self, factor: f64) -> Self {
        if factor == 1.0 { self } else { Self((self.0 as f64 * factor).round() as i128) }
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }
}

impl std::ops::Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl std::ops::Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl std::ops::Mul<u64> for Time {
    type Output = Self;
    fn mul(self, count: u64) -> Self {
        Self(self.0 * i128::from(count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tempo_units_agree() {
        let tempo = Tempo::from_milli_bpm(150_000);
        assert_eq!((tempo.bpm(), tempo.mpq(), tempo.milli_bpm()), (150.0, 400_000.0, 150_000));
    }

    #[test]
    fn what_is_no_tempo_gives_the_slowest() {
        for bpm in [0.0, -0.0, -3.0, f64::NAN, f64::NEG_INFINITY] {
            assert_eq!(Tempo::from_bpm(bpm).settable(), Tempo::SLOWEST, "{bpm}");
        }
        assert_eq!(Tempo::from_bpm(f64::INFINITY).settable(), Tempo::FASTEST);
    }

    #[test]
    fn a_duration_survives_the_trip_through_time() {
        for nanos in [0, 1, 999, 7_250_000_000, 36_000_000_000_001] {
            let duration = Duration::from_nanos(nanos);
            assert_eq!(Time::from_duration(duration).duration(), duration);
        }
    }
}
