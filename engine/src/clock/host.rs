//! Following a plugin host's transport.

use super::line::{Frame, Line, Motion};
use super::{BEAT, Pace};
use crate::units::Time;

/// What a host says of its transport at the first frame of a block.
///
/// A value that is not finite, or far beyond any project's, counts as not given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HostTransport {
    /// Whether the transport moves.
    pub playing: bool,
    /// Whether the host records.
    pub recording: bool,
    /// Quarter notes to the minute.
    pub bpm: Option<f64>,
    /// The position in quarter notes; below zero during a pre-roll.
    pub beats: Option<f64>,
    /// The position in seconds.
    pub seconds: Option<f64>,
    /// The start and end of the host's cycle in quarter notes, while it is on. The song wraps at the
    /// end even where the host does not begin a new block there.
    pub cycle_beats: Option<(f64, f64)>,
}

/// The largest position that is believed, in beats or seconds.
const FARTHEST: f64 = 1e9;

impl HostTransport {
    pub(super) fn believable(self) -> Self {
        let position = |value: Option<f64>| value.filter(|value| value.abs() < FARTHEST);
        Self {
            bpm: self.bpm.filter(|bpm| (0.1..=10_000.0).contains(bpm)),
            beats: position(self.beats),
            seconds: position(self.seconds),
            cycle_beats: self
                .cycle_beats
                .filter(|&(from, to)| -FARTHEST < from && from < to && to < FARTHEST),
            ..self
        }
    }

    /// Whether there is anything to follow.
    pub(super) fn has_time(&self) -> bool {
        self.playing || self.beats.is_some() || self.seconds.is_some()
    }
}

/// How far a host's position may stray from its tempo without counting as a jump.
const SLACK: Time = Time::from_millis(4);
/// The longest block over which a change of tempo can have gone unreported.
const LONGEST_BLOCK: u64 = 8192;

/// Tells a host's jumps from its drift, and integrates the rate in between.
#[derive(Debug, Default)]
pub(super) struct HostClock {
    /// The host's own position. It is anchored anew only when the host departs from it, so a steady
    /// host gives the same times at any block size.
    host: Line,
    /// The host's speed before its last change.
    earlier_speed: Time,
    /// The song's start on the host's clock.
    offset: Time,
    rate: f64,
    cycle: Option<(Time, Time)>,
    /// When the song wrapped at the cycle's end, if the host has not reported since.
    wrapped: Option<Frame>,
}

/// A host's report on the clock's own scale.
struct Reading {
    /// The position, as the host gives it.
    exact: Option<Time>,
    /// The position as derived from the other unit; good to start from, not to follow.
    derived: Option<Time>,
    speed: Time,
    offset: Time,
    cycle: Option<(Time, Time)>,
}

impl Reading {
    fn new(transport: &HostTransport, pace: &Pace) -> Self {
        let tempo = transport.bpm.unwrap_or(120.0) / 120.0;
        let seconds = transport.seconds.map(Time::from_seconds);
        let beat = if pace.counts_beats { BEAT } else { BEAT.scaled(1.0 / tempo) };
        let beats = transport.beats.map(|beats| beat.scaled(beats));
        let cycle = transport.cycle_beats.map(|(from, to)| (beat.scaled(from), beat.scaled(to)));
        let offset = beat.scaled(pace.start_offset);
        if pace.counts_beats {
            let derived = seconds.map(|seconds| seconds.scaled(tempo));
            Self { exact: beats, derived, speed: pace.frame.scaled(tempo), offset, cycle }
        } else {
            // Beats tell where the cycle lies in seconds only in a project with one tempo.
            let steady = beats.zip(seconds).is_some_and(|(a, b)| (a - b).abs() < pace.frame);
            Self {
                exact: seconds,
                derived: beats,
                speed: pace.frame,
                offset,
                cycle: cycle.filter(|_| steady),
            }
        }
    }
}

impl HostClock {
    /// Takes the report for the block that begins `now`. With `anew`, it counts as a jump.
    pub fn follow(
        &mut self,
        transport: &HostTransport,
        pace: &Pace,
        anew: bool,
        now: Frame,
        motion: &mut Motion,
    ) {
        let reading = Reading::new(transport, pace);
        let speed = if transport.playing { reading.speed } else { Time::ZERO };
        let expected = self.host.at(now);
        let runs_on = transport.playing && motion.rolling;
        let position = reading.exact.or(reading.derived.filter(|_| !runs_on)).unwrap_or(expected);
        let drift = position - expected;
        let steady = if runs_on {
            self.is_drift(drift, speed, now)
        } else {
            let same = (drift, reading.offset, pace.rate) == (Time::ZERO, self.offset, self.rate);
            same && !transport.playing && !motion.rolling
        };
        (self.cycle, self.wrapped) = (reading.cycle, None);
        if anew || !steady {
            (self.offset, self.rate, self.earlier_speed) = (reading.offset, pace.rate, speed);
            self.locate(Line::new(now, position, speed), motion);
        } else if speed != self.host.speed || drift.abs() * 4 > speed {
            let time = motion.line.at(now) + drift.scaled(self.rate);
            motion.line = Line::new(now, time, speed.scaled(self.rate));
            self.earlier_speed = self.host.speed;
            self.host = Line::new(now, position, speed);
        }
    }

    /// Changes the rate without a jump.
    pub fn set_rate(&mut self, rate: f64, now: Frame, motion: &mut Motion) {
        if rate != self.rate {
            self.rate = rate;
            motion.line = motion.line.bent(now, self.host.speed.scaled(rate));
        }
    }

    /// The transport as it must be by `now`, for following anew in mid-block.
    pub fn advanced(transport: &HostTransport, seconds: f64) -> HostTransport {
        let seconds = if transport.playing { seconds } else { 0.0 };
        let beats = seconds * transport.bpm.unwrap_or(120.0) / 60.0;
        HostTransport {
            beats: transport.beats.map(|start| start + beats),
            seconds: transport.seconds.map(|start| start + seconds),
            ..*transport
        }
    }

    /// Wraps if the cycle ends on this frame, and tells in how many frames it next does.
    pub fn poll(&mut self, now: Frame, motion: &mut Motion) -> u64 {
        // A host that is already beyond the end plays on, and so does a cycle of a few frames.
        let inside = |&(start, end): &(Time, Time)| {
            self.host.edge(now) <= end && end - start > self.host.speed * 16
        };
        let Some((start, end)) = self.cycle.filter(inside) else { return u64::MAX };
        if self.host.frames_until(end, now) == 0 {
            self.wrapped = Some(now);
            self.locate(Line::new(now, self.host.at(now) - end + start, self.host.speed), motion);
        }
        self.host.frames_until(end, now)
    }

    fn locate(&mut self, host: Line, motion: &mut Motion) {
        self.host = host;
        let time = (host.time - self.offset).scaled(self.rate);
        motion.locate(Line::new(host.origin, time, host.speed.scaled(self.rate)));
    }

    /// Whether a change of tempo within the last block explains a departure from the line. Hosts
    /// report the tempo at a block's start, middle or end, so the change before counts too.
    fn is_drift(&self, drift: Time, speed: Time, now: Frame) -> bool {
        let frames = (now - self.host.origin).min(LONGEST_BLOCK);
        let latest = (speed - self.host.speed) * frames;
        let recent = now - self.host.origin <= LONGEST_BLOCK;
        let before = (self.host.speed - self.earlier_speed) * if recent { frames } else { 0 };
        // Some hosts wrap their cycle only between blocks, and so later than we did.
        let late_wrap = self.host.speed * self.wrapped.map_or(0, |wrapped| now - wrapped);
        let most = latest.abs().max(before.abs()) + SLACK;
        (Time::ZERO - most - late_wrap..=most).contains(&drift)
    }
}
