//! The settings of a sequencer.

mod change;

pub(crate) use change::ControlsChange;
use tactus_synth::{Quality, Settings, Strip};

use crate::error::Error;
use crate::sequence::FrameRate;
use crate::units::{Rate, Tick};

/// The settings that a host may automate. Any values are safe in any combination.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// The clock to follow.
    pub sync_source: SyncSource,
    /// The clock to send.
    pub sync_output: SyncOutput,
    /// Whether time code is sent at its true frame rate, whatever the song's speed. Under a host it
    /// is then the host's seconds. Otherwise each start, jump and wrap sets it to the time in the
    /// song, which on the internal clock is divided by the rate.
    pub time_code_real_time: bool,
    /// The tempo factor. It applies on the internal clock alone.
    pub rate: Rate,
    /// Scales the host's clock before the sequencer sees it.
    pub host_rate: Rate,
    /// Whether to remember where a changing `host_rate` took the song, so that a host that locates
    /// or cycles lands where playing did. Otherwise, and where nothing is remembered, it lands on
    /// (host position − start offset) × rate. Playing from the start is the same either way.
    ///
    /// [`Sequencer::rate_path`](crate::Sequencer::rate_path) gives what is remembered.
    pub rate_memory: bool,
    /// Where the song begins on an external clock, in beats. Time code counts two to the second.
    pub start_offset: f64,
    /// Semitones added to every note but drums. Notes pushed off the keyboard are left out.
    pub transpose: i8,
    /// Whether notes that span a new position sound from there. Drums never do.
    pub chase_notes: bool,
    /// The first tick of the loop.
    pub loop_start: Tick,
    /// Where the loop wraps; `None` is the song's end. So is a tick beyond that, except while a
    /// take makes the song longer. A loop that does not end after its start does not loop.
    pub loop_end: Option<Tick>,
    /// How often the loop wraps.
    pub loop_count: LoopCount,
    /// How much each wrap of the loop moves the rate's factor towards `trainer_target`, up or down.
    /// Zero is off, and any other step counts as at least 0.001. A stop, a move or another loop
    /// begins again from `rate` or `host_rate`, which stay as they were set.
    ///
    /// It does not act under MIDI clock or time code, which have no rate.
    pub trainer_step: f64,
    /// The rate at which the trainer stops.
    pub trainer_target: Rate,
    /// Whether to click on each beat of the song's meter. In 6/8, 9/8 and the like a beat is three
    /// of the signature's. The click is added to the first pair of outputs, and is no MIDI message.
    pub metronome: bool,
    /// The linear level of the click, up to 1. Neither `gain` nor `sound` acts on it.
    pub metronome_level: f32,
    /// How many bars to click before playing starts, with or without `metronome`. For a start in
    /// mid-bar, the beats before it in that bar are counted too.
    ///
    /// The song cannot make an external clock wait. There these bars lie before the start offset,
    /// and sound as far as the master plays through them.
    pub count_in_bars: u8,
    /// Where a change of song or section lands while the song plays.
    pub change_point: ChangePoint,
    /// What follows the end of a song.
    pub song_end: SongEnd,
    /// What recording does with a track's earlier events.
    pub record_mode: RecordMode,
    /// Whether, while no track is armed, a take with a note in it goes into a new track.
    pub record_new_track: bool,
    /// The track whose port and strip live input plays through. With `None` it is the first armed
    /// track that takes the channel, else the first track with notes on that channel.
    pub live_track: Option<usize>,
    /// Whether the synth sounds. Events are sent either way.
    pub sound: bool,
    /// The linear gain of the synth's output.
    pub gain: f32,
    /// Whether a [`Limiter`](tactus_synth::Limiter) holds the output within full scale.
    pub limiter: bool,
    /// Whether the song's own settings of reverb, chorus and other effects are obeyed.
    pub song_effects: bool,
    /// How the synth interpolates its samples.
    pub quality: Quality,
    /// The synth's effect levels and polyphony.
    pub synth: Settings,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            sync_source: SyncSource::Internal,
            sync_output: SyncOutput::None,
            time_code_real_time: false,
            rate: Rate::NORMAL,
            host_rate: Rate::NORMAL,
            rate_memory: false,
            start_offset: 0.0,
            transpose: 0,
            chase_notes: true,
            loop_start: Tick::ZERO,
            loop_end: None,
            loop_count: LoopCount::OFF,
            trainer_step: 0.0,
            trainer_target: Rate::NORMAL,
            metronome: false,
            metronome_level: 0.5,
            count_in_bars: 0,
            change_point: ChangePoint::AtOnce,
            song_end: SongEnd::Stop,
            record_mode: RecordMode::Replace,
            record_new_track: false,
            live_track: None,
            sound: true,
            gain: 1.0,
            limiter: false,
            song_effects: true,
            quality: Quality::Standard,
            synth: Settings::default(),
        }
    }
}

impl Controls {
    /// The rate that applies under a clock, if it has one.
    pub(crate) fn rate_under(&self, source: SyncSource) -> Option<Rate> {
        match source {
            SyncSource::Internal => Some(self.rate),
            SyncSource::HostTempo | SyncSource::HostTime => Some(self.host_rate),
            SyncSource::MidiClock | SyncSource::TimeCode => None,
        }
    }

    pub(crate) fn trains(&self) -> bool {
        self.trainer_step.abs() > 0.0
    }
}

/// The clock that a sequencer follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SyncSource {
    /// Its own, through the song's tempo map.
    #[default]
    Internal,
    /// The host's beats, one to the quarter note. The song's tempo map is not used. A song in
    /// SMPTE time follows the host's seconds instead.
    HostTempo,
    /// The host's seconds, through the song's tempo map.
    HostTime,
    /// MIDI clock from the input, 24 pulses to the quarter note.
    MidiClock,
    /// MIDI time code from the input, through the song's tempo map.
    TimeCode,
}

impl SyncSource {
    /// Every source that a sequencer can follow.
    pub const ALL: &[Self] =
        &[Self::Internal, Self::HostTempo, Self::HostTime, Self::MidiClock, Self::TimeCode];
}

/// The clock that a sequencer sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SyncOutput {
    /// None.
    #[default]
    None,
    /// MIDI clock, with Start, Continue, Stop and Song Position.
    MidiClock,
    /// MIDI time code: the time in the song, as quarter frames and full frames.
    TimeCode(FrameRate),
}

impl SyncOutput {
    /// Every kind of clock that a sequencer can send.
    pub const ALL: &[Self] = &[
        Self::None,
        Self::MidiClock,
        Self::TimeCode(FrameRate::Fps24),
        Self::TimeCode(FrameRate::Fps25),
        Self::TimeCode(FrameRate::Fps2997Drop),
        Self::TimeCode(FrameRate::Fps30),
    ];
}

/// How often playback jumps from the loop's end back to its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopCount {
    /// This many times, so the loop is heard once more than that. Then the song goes on.
    Times(u32),
    /// Until stopped.
    Forever,
}

impl LoopCount {
    /// No looping.
    pub const OFF: Self = Self::Times(0);
}

/// Where a change of song or section lands. A loop's wrap that comes first lands it too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangePoint {
    /// On the next frame.
    #[default]
    AtOnce,
    /// On the next beat, as the metronome counts them.
    NextBeat,
    /// On the next bar line.
    NextBar,
}

/// What follows the end of a song. One that is followed by a song ends at its
/// [`sounding_length`](crate::format::sounding_length), unless a loop reaches further.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SongEnd {
    /// Nothing.
    #[default]
    Stop,
    /// The playlist's next song, if there is one.
    Next,
    /// The same song.
    RepeatSong,
    /// The playlist's next song, and after the last the first.
    RepeatList,
}

/// What recording does with the events that a track already has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RecordMode {
    /// They are silent during the take, and erased where it passes, provided that a note is played
    /// on the track's channel. In a take that the host starts they are heard until that note.
    /// Around a loop, a pass with a note replaces the passes before it.
    #[default]
    Replace,
    /// They stay, and every pass adds to them.
    Overdub,
}

/// The input that an armed track records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordChannel {
    /// Every channel, and SysEx.
    All,
    /// One channel, from 0.
    Only(u8),
}

impl RecordChannel {
    pub(crate) fn checked(self) -> Result<Self, Error> {
        match self {
            Self::Only(channel @ 16..) => Err(Error::NoSuchChannel(channel)),
            _ => Ok(self),
        }
    }

    pub(crate) fn takes(self, channel: u8) -> bool {
        self == Self::All || self == Self::Only(channel)
    }
}

/// The settings of one track.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TrackSettings {
    /// Whether the track's channel messages are left out. Its tempo and SysEx still apply.
    pub mute: bool,
    /// While any track is solo, the solo tracks alone play, muted or not.
    pub solo: bool,
    /// Volume, pan and instrument.
    pub strip: Strip,
    /// What the track records, if it is armed.
    pub record: Option<RecordChannel>,
}
