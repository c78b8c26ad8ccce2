//! What a tick is a fraction of.

use std::num::{NonZeroU8, NonZeroU16};

use crate::units::{Tempo, Time};

/// How a song's ticks divide time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Division {
    /// Ticks to the quarter note: the tempo decides how long one lasts.
    Ppq(NonZeroU16),
    /// Ticks to the film or video frame: tempo events have no effect.
    Smpte(FrameRate, NonZeroU8),
}

impl Division {
    /// This many ticks to the quarter note; zero counts as one.
    pub const fn ppq(ticks: u16) -> Self {
        Self::Ppq(match NonZeroU16::new(ticks) {
            Some(ticks) => ticks,
            None => NonZeroU16::MIN,
        })
    }

    /// Ticks to the quarter note. A song in SMPTE time has none, and counts as 120 BPM.
    pub fn ticks_per_quarter(self) -> f64 {
        match self {
            Self::Ppq(ticks) => ticks.get().into(),
            Self::Smpte(rate, ticks) => rate.per_second() * f64::from(ticks.get()) / 2.0,
        }
    }

    /// Whether tempo events change the length of a tick.
    pub(crate) fn follows_tempo(self) -> bool {
        matches!(self, Self::Ppq(_))
    }

    /// How long a tick lasts at a tempo.
    pub(crate) fn tick_length(self, tempo: Tempo) -> Time {
        let (whole, ticks) = match self {
            Self::Ppq(ticks) => (Time::from_micros(tempo.mpq()), i128::from(ticks.get())),
            Self::Smpte(rate, ticks) => (rate.frame_length(), i128::from(ticks.get())),
        };
        Time((whole.0 + ticks / 2) / ticks)
    }
}

impl Default for Division {
    fn default() -> Self {
        Self::ppq(960)
    }
}

/// The frame rates of SMPTE and MIDI time code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameRate {
    /// 24 frames a second.
    Fps24,
    /// 25 frames a second.
    Fps25,
    /// 29.97 frames a second, numbered by the drop-frame rule.
    Fps2997Drop,
    /// 30 frames a second.
    Fps30,
}

impl FrameRate {
    /// Frames a second.
    pub fn per_second(self) -> f64 {
        if self == Self::Fps2997Drop { 30_000.0 / 1001.0 } else { self.nominal() as f64 }
    }

    /// How many frame numbers a second of time code has.
    pub(crate) fn nominal(self) -> u64 {
        match self {
            Self::Fps24 => 24,
            Self::Fps25 => 25,
            Self::Fps2997Drop | Self::Fps30 => 30,
        }
    }

    pub(crate) fn frame_length(self) -> Time {
        let second = Time::from_millis(if self == Self::Fps2997Drop { 1001 } else { 1000 });
        Time(second.0 / i128::from(self.nominal()))
    }
}
