//! Sending MIDI clock and time code.
//!
//! Pulses are placed in the song, in fractions of ticks, and played like its events. So they keep
//! their place through tempo changes and block edges with no care of their own.

use super::midi_clock::{
    CONTINUE, PULSE, PULSES_PER_QUARTER, PULSES_PER_SIXTEENTH, SONG_POSITION, START, STOP,
};
use super::smpte::{TimeCode, quarter_frame, quarter_length};
use crate::controls::SyncOutput;
use crate::sequence::FrameRate;
use crate::timeline::Timeline;
use crate::units::{Position, Tick, Time};

/// The last sixteenth that Song Position can name.
const LAST_SIXTEENTH: u64 = 0x3FFF;
/// How near, in pulses, a position must be to a pulse to count as on it.
const ON_THE_PULSE: f64 = 1e-6;

#[derive(Debug, Default)]
pub(crate) struct SyncSender {
    /// What is being sent; `None` while the song stands.
    output: SyncOutput,
    /// The number of the next pulse or quarter frame.
    count: u64,
    /// How many ticks of loop the pulses have run on through, since they last agreed with the song.
    looped: u64,
    /// Where the next one lies in the song, in ticks.
    next: Option<f64>,
}

impl SyncSender {
    pub fn output(&self) -> SyncOutput {
        self.output
    }

    /// Where the next pulse lies in the song, in ticks.
    pub fn next(&self) -> Option<f64> {
        self.next
    }

    /// Tells the followers that the song runs from `tick`.
    pub fn start(
        &mut self,
        output: SyncOutput,
        tick: f64,
        timeline: &Timeline,
        send: &mut dyn FnMut(&[u8]),
    ) {
        *self = Self { output, ..Self::default() };
        match output {
            SyncOutput::None => {}
            SyncOutput::MidiClock => {
                let pulses = tick / pulse_length(timeline) - ON_THE_PULSE;
                let sixteenths = (pulses / PULSES_PER_SIXTEENTH as f64).ceil() as u64;
                self.count = sixteenths * PULSES_PER_SIXTEENTH;
                if sixteenths == 0 {
                    send(&[START]);
                } else {
                    let position = sixteenths.min(LAST_SIXTEENTH);
                    send(&[SONG_POSITION, (position & 0x7F) as u8, (position >> 7) as u8]);
                    send(&[CONTINUE]);
                }
            }
            SyncOutput::TimeCode(rate) => {
                let time = timeline.tempo_map.time_of(Position::from_ticks(tick));
                self.count =
                    (time.seconds() / quarter_length(rate).seconds() - ON_THE_PULSE).ceil() as u64;
                send(&self.full_frame(rate));
            }
        }
        self.place(timeline);
    }

    /// Tells the followers that the song has stopped.
    pub fn stop(&mut self, send: &mut dyn FnMut(&[u8])) {
        match self.output {
            SyncOutput::None => {}
            SyncOutput::MidiClock => send(&[STOP]),
            SyncOutput::TimeCode(rate) => send(&self.full_frame(rate)),
        }
        *self = Self::default();
    }

    /// Follows the song back by `ticks` to the loop's `start`.
    ///
    /// Song Position can only name a sixteenth. Where the loop does not fit that grid, MIDI clock
    /// keeps its even pulse and says nothing of the jump.
    pub fn wrap(
        &mut self,
        start: Tick,
        ticks: u64,
        timeline: &Timeline,
        send: &mut dyn FnMut(&[u8]),
    ) {
        if self.output == SyncOutput::MidiClock {
            self.looped += ticks;
            self.place(timeline);
            let pulse = pulse_length(timeline);
            let sixteenths = start.0 as f64 / (pulse * PULSES_PER_SIXTEENTH as f64);
            let in_phase =
                self.next.is_some_and(|next| (next - start.0 as f64).abs() < pulse * ON_THE_PULSE);
            if !in_phase || (sixteenths - sixteenths.round()).abs() > ON_THE_PULSE {
                return;
            }
            send(&[STOP]);
        }
        self.start(self.output, start.0 as f64, timeline, send);
    }

    /// Sends the pulse that [`Self::next`] told of.
    pub fn pulse(&mut self, timeline: &Timeline, send: &mut dyn FnMut(&[u8])) {
        match self.output {
            SyncOutput::None => {}
            SyncOutput::MidiClock => send(&[PULSE]),
            SyncOutput::TimeCode(rate) => send(&quarter_frame(rate, self.count)),
        }
        self.count += 1;
        self.place(timeline);
    }

    fn place(&mut self, timeline: &Timeline) {
        self.next = match self.output {
            SyncOutput::None => None,
            SyncOutput::MidiClock => {
                let quarter = timeline.sequence.division().ticks_per_quarter();
                Some(self.count as f64 * quarter / PULSES_PER_QUARTER as f64 - self.looped as f64)
            }
            SyncOutput::TimeCode(rate) => {
                Some(ticks_at(quarter_length(rate) * self.count, timeline))
            }
        };
    }

    fn full_frame(&self, rate: FrameRate) -> [u8; 10] {
        TimeCode { rate, frame: self.count / 4 }.full_frame()
    }
}

/// In ticks.
fn pulse_length(timeline: &Timeline) -> f64 {
    timeline.sequence.division().ticks_per_quarter() / PULSES_PER_QUARTER as f64
}

/// A time that only rounding keeps off a tick gives that tick, so that a quarter frame on a loop's
/// end belongs to the next pass alone.
fn ticks_at(time: Time, timeline: &Timeline) -> f64 {
    let span = timeline.tempo_map.span_at_time(time);
    let ticks = span.tick.0 as f64 + span.ticks_in(time - span.time);
    if (ticks - ticks.round()).abs() < ON_THE_PULSE { ticks.round() } else { ticks }
}
