//! Clocks. Each turns its master into one thing: a line of time over audio frames.
//!
//! A clock that counts beats gives the time they would take at 120 BPM, and runs faster or slower
//! than real time as the tempo asks. So the sequencer treats all clocks alike.

mod host;
mod line;
mod master;
mod midi_clock;
mod pulse;
mod rate;
mod send;
mod smpte;
mod time_code;

use host::HostClock;
pub use host::HostTransport;
use line::Motion;
pub(crate) use line::{Frame, Line};
use midi_clock::MidiClockFollower;
pub use rate::{RateBasis, RatePath, RatePathError, RatePoint};
pub(crate) use rate::{RateLog, RateMemory};
pub(crate) use send::{Sending, Signal, SyncSender};
use time_code::TimeCodeFollower;

use crate::controls::{Controls, SyncSource};
use crate::timeline::Timeline;
use crate::units::Time;

/// A quarter note on a clock that counts beats.
const BEAT: Time = Time::from_millis(500);

/// The time on a clock that a position of 1 stands for: a quarter note, or a second.
fn unit(counts_beats: bool) -> Time {
    if counts_beats { BEAT } else { Time::from_millis(1000) }
}

/// What the clocks need to know of the player's settings.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Pace {
    /// The real time that a frame takes.
    frame: Time,
    counts_beats: bool,
    /// In beats.
    start_offset: f64,
    rate: f64,
}

impl Pace {
    fn frames_in(&self, time: Time) -> u64 {
        (time.0 / self.frame.0) as u64
    }
}

#[derive(Debug)]
enum Master {
    Internal,
    Host,
    MidiClock(MidiClockFollower),
    TimeCode(TimeCodeFollower),
}

/// The clock in effect, and the count of frames.
#[derive(Debug)]
pub(crate) struct Clock {
    now: Frame,
    source: SyncSource,
    master: Master,
    /// It is followed while the master is [`Master::Host`].
    host: HostClock,
    pace: Pace,
    motion: Motion,
    /// The host's last report, and the frame that it was for.
    report: Option<(HostTransport, Frame)>,
    /// Whether that report has yet to be followed.
    unread: bool,
    /// Whether the song has to find its place on an external clock again.
    lost: bool,
}

impl Clock {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            now: 0,
            source: SyncSource::Internal,
            master: Master::Internal,
            host: HostClock::default(),
            pace: Pace {
                frame: frame_length(sample_rate),
                counts_beats: false,
                start_offset: 0.0,
                rate: 1.0,
            },
            motion: Motion::default(),
            report: None,
            unread: false,
            lost: false,
        }
    }

    pub fn set_sample_rate(&mut self, sample_rate: u32) {
        self.pace.frame = frame_length(sample_rate);
        self.relocate();
    }

    pub fn set_transport(&mut self, transport: Option<HostTransport>) {
        let transport = transport.map(HostTransport::believable).filter(HostTransport::has_time);
        self.report = transport.map(|transport| (transport, self.now));
        self.unread = true;
    }

    /// Takes up the settings. Tells whether the clock is now another one.
    pub fn select(&mut self, controls: &Controls, song_follows_tempo: bool) -> bool {
        let source = match controls.sync_source {
            SyncSource::HostTempo | SyncSource::HostTime if self.report.is_none() => {
                SyncSource::Internal
            }
            source => source,
        };
        let offset = controls.start_offset;
        let pace = Pace {
            frame: self.pace.frame,
            counts_beats: source == SyncSource::MidiClock
                || (source == SyncSource::HostTempo && song_follows_tempo),
            start_offset: if offset.abs() < 1e9 { offset } else { 0.0 },
            rate: if source == SyncSource::Internal { controls.rate } else { controls.host_rate }
                .factor(),
        };
        self.lost |= (pace.counts_beats, pace.start_offset)
            != (self.pace.counts_beats, self.pace.start_offset);
        self.pace = pace;
        if source == self.source {
            return false;
        }
        (self.source, self.lost) = (source, true);
        self.motion = Motion::default();
        self.host.leave();
        self.master = match source {
            SyncSource::Internal => Master::Internal,
            SyncSource::HostTempo | SyncSource::HostTime => Master::Host,
            SyncSource::MidiClock => Master::MidiClock(MidiClockFollower::default()),
            SyncSource::TimeCode => Master::TimeCode(TimeCodeFollower::default()),
        };
        true
    }

    /// Tells the rate's memory what the song is played under, after [`Self::select`].
    pub fn configure_rate_memory(&mut self, controls: &Controls, timeline: &Timeline) {
        let Pace { counts_beats, start_offset, .. } = self.pace;
        let basis = (controls.rate_memory && self.follows_host())
            .then(|| RateBasis::new(controls, counts_beats, start_offset));
        self.host.memory.configure(basis, timeline.map(counts_beats), timeline.length);
    }

    pub fn rate_memory(&mut self) -> &mut RateMemory {
        &mut self.host.memory
    }

    /// Makes an external clock report its position as a jump.
    pub fn relocate(&mut self) {
        self.lost = true;
    }

    /// Brings the line up to this frame, and tells how many frames it holds for. `play` is whether
    /// the internal clock is to run.
    pub fn update(&mut self, play: bool) -> u64 {
        let Self { now, pace, motion, host, .. } = self;
        let (now, lost) = (*now, std::mem::take(&mut self.lost));
        let frames = match &mut self.master {
            Master::Internal => {
                let speed = if play { pace.frame.scaled(pace.rate) } else { Time::ZERO };
                if speed != motion.line.speed {
                    motion.line = motion.line.bent(now, speed);
                }
                motion.rolling = play;
                return u64::MAX;
            }
            Master::Host => {
                if let Some((transport, frame)) = self.report.filter(|_| self.unread || lost) {
                    let transport = transport.advanced((pace.frame * (now - frame)).seconds());
                    host.follow(transport, pace, lost, now, motion);
                    self.unread = false;
                }
                return host.poll(now, pace, motion);
            }
            Master::MidiClock(follower) => follower.poll(pace, now, motion),
            Master::TimeCode(follower) => follower.poll(pace, now, motion),
        };
        if lost {
            motion.jump.get_or_insert(motion.line.edge(now).min(motion.line.at(now)));
        }
        frames
    }

    /// Takes a message from the input. `bpm` is the song's own tempo.
    pub fn receive(&mut self, bytes: &[u8], bpm: f64) {
        let Self { now, pace, motion, .. } = self;
        match &mut self.master {
            Master::MidiClock(follower) => follower.receive(bytes, bpm, pace, *now, motion),
            Master::TimeCode(follower) => follower.receive(bytes, pace, *now, motion),
            Master::Internal | Master::Host => {}
        }
    }

    /// Whether a message is MIDI clock or time code, and so of no use to a synth or a take.
    pub fn is_timing(bytes: &[u8]) -> bool {
        matches!(bytes, [0xF1..=0xFF, ..]) || smpte::TimeCode::from_full_frame(bytes).is_some()
    }

    pub fn advance(&mut self, frames: u64) {
        self.now += frames;
        if self.follows_host() {
            self.host.reach(self.now, &self.motion);
        }
    }

    /// If the clock has jumped, the earliest time that is still to be played.
    pub fn take_jump(&mut self) -> Option<Time> {
        self.motion.jump.take()
    }

    pub fn source(&self) -> SyncSource {
        self.source
    }

    pub fn is_internal(&self) -> bool {
        self.source == SyncSource::Internal
    }

    pub fn follows_host(&self) -> bool {
        matches!(self.master, Master::Host)
    }

    pub fn counts_beats(&self) -> bool {
        self.pace.counts_beats
    }

    pub fn is_rolling(&self) -> bool {
        self.motion.rolling
    }

    pub fn host_records(&self) -> bool {
        self.report.is_some_and(|(transport, _)| transport.playing && transport.recording)
    }

    pub fn now(&self) -> Frame {
        self.now
    }

    pub fn frames_in(&self, real_time: Time) -> u64 {
        self.pace.frames_in(real_time)
    }

    pub fn line(&self) -> Line {
        self.motion.line
    }

    /// A line that goes on from this frame as the internal clock would.
    pub fn at_own_rate(&self, line: Line) -> Line {
        let speed = self.pace.frame.scaled(self.pace.rate);
        if speed == line.speed { line } else { line.bent(self.now, speed) }
    }

    /// The time on this frame.
    pub fn time(&self) -> Time {
        self.motion.line.at(self.now)
    }

    /// Everything before this time is due by this frame.
    pub fn horizon(&self) -> Time {
        self.motion.line.horizon(self.now)
    }

    /// Everything before this time was due before this frame. It holds after [`Self::advance`].
    pub fn last_horizon(&self) -> Time {
        self.motion.line.horizon(self.now.saturating_sub(1))
    }

    pub fn frames_until(&self, time: Time) -> u64 {
        self.motion.line.frames_until(time, self.now)
    }

    /// The real time that a time in the song stands for, where the song is at that time now.
    fn real_time(&self, song_time: Time) -> Time {
        match self.master {
            Master::Internal => song_time.scaled(1.0 / self.pace.rate),
            Master::Host => self.host.seconds(self.now, &self.pace),
            // The pace of these is a guess until some pulses have come.
            Master::MidiClock(_) | Master::TimeCode(_) => song_time,
        }
    }

    /// How fast the clock runs, or would run, against real time.
    pub fn pace(&self) -> f64 {
        match (&self.master, self.report) {
            (Master::Host, Some((transport, _))) if self.pace.counts_beats => {
                self.pace.rate * transport.bpm.unwrap_or(120.0) / 120.0 * self.host.haste()
            }
            (Master::Host, _) => self.pace.rate * self.host.haste(),
            (Master::Internal, _) => self.pace.rate,
            _ => self.motion.line.speed.seconds() / self.pace.frame.seconds(),
        }
    }
}

fn frame_length(sample_rate: u32) -> Time {
    Time(Time::from_millis(1000).0 / i128::from(sample_rate.max(1)))
}
