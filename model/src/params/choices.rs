//! The options of the parameters that are lists. Their ids and order are `tactus-state`'s.

use nice_plug::prelude::Enum;
use tactus_engine::{FrameRate, SyncOutput, SyncSource};

/// The clock that the song follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum Sync {
    /// Its own, run by the Play parameter.
    #[id = "internal"]
    Internal,
    /// The host's beats.
    #[default]
    #[id = "host_tempo"]
    #[name = "Host Tempo"]
    HostTempo,
    /// The host's seconds, through the song's tempos.
    #[id = "host_time"]
    #[name = "Host Time"]
    HostTime,
    /// MIDI clock from the input.
    #[id = "midi_clock"]
    #[name = "MIDI Clock"]
    MidiClock,
    /// MIDI time code from the input.
    #[id = "time_code"]
    #[name = "MIDI Time Code"]
    TimeCode,
}

impl From<Sync> for SyncSource {
    fn from(sync: Sync) -> Self {
        match sync {
            Sync::Internal => Self::Internal,
            Sync::HostTempo => Self::HostTempo,
            Sync::HostTime => Self::HostTime,
            Sync::MidiClock => Self::MidiClock,
            Sync::TimeCode => Self::TimeCode,
        }
    }
}

/// The clock that is sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum ClockOut {
    /// None.
    #[default]
    #[id = "off"]
    Off,
    /// MIDI clock.
    #[id = "midi_clock"]
    #[name = "MIDI Clock"]
    MidiClock,
    /// Time code at 24 frames a second.
    #[id = "mtc_24"]
    #[name = "MTC 24 fps"]
    Fps24,
    /// Time code at 25 frames a second.
    #[id = "mtc_25"]
    #[name = "MTC 25 fps"]
    Fps25,
    /// Time code at 29.97 frames a second, drop-frame.
    #[id = "mtc_29_97_drop"]
    #[name = "MTC 29.97 fps drop"]
    Fps2997Drop,
    /// Time code at 30 frames a second.
    #[id = "mtc_30"]
    #[name = "MTC 30 fps"]
    Fps30,
}

impl From<ClockOut> for SyncOutput {
    fn from(clock: ClockOut) -> Self {
        match clock {
            ClockOut::Off => Self::None,
            ClockOut::MidiClock => Self::MidiClock,
            ClockOut::Fps24 => Self::TimeCode(FrameRate::Fps24),
            ClockOut::Fps25 => Self::TimeCode(FrameRate::Fps25),
            ClockOut::Fps2997Drop => Self::TimeCode(FrameRate::Fps2997Drop),
            ClockOut::Fps30 => Self::TimeCode(FrameRate::Fps30),
        }
    }
}

/// What a take does to the events that it passes over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum RecordMode {
    /// It erases them.
    #[default]
    #[id = "replace"]
    Replace,
    /// It adds to them.
    #[id = "overdub"]
    Overdub,
}

impl From<RecordMode> for tactus_engine::RecordMode {
    fn from(mode: RecordMode) -> Self {
        match mode {
            RecordMode::Replace => Self::Replace,
            RecordMode::Overdub => Self::Overdub,
        }
    }
}

/// How samples are interpolated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum Quality {
    /// By a cubic.
    #[default]
    #[id = "standard"]
    Standard,
    /// By a band-limited sinc.
    #[id = "best"]
    Best,
}

impl From<Quality> for tactus_synth::Quality {
    fn from(choice: Quality) -> Self {
        match choice {
            Quality::Standard => Self::Standard,
            Quality::Best => Self::Best,
        }
    }
}

/// Where a change of song or section lands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum ChangePoint {
    /// On the frame on which it is asked for.
    #[default]
    #[id = "at_once"]
    #[name = "At Once"]
    AtOnce,
    /// On the song's next beat.
    #[id = "next_beat"]
    #[name = "Next Beat"]
    NextBeat,
    /// On the song's next bar.
    #[id = "next_bar"]
    #[name = "Next Bar"]
    NextBar,
}

impl From<ChangePoint> for tactus_engine::ChangePoint {
    fn from(choice: ChangePoint) -> Self {
        match choice {
            ChangePoint::AtOnce => Self::AtOnce,
            ChangePoint::NextBeat => Self::NextBeat,
            ChangePoint::NextBar => Self::NextBar,
        }
    }
}

/// What follows a song's end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum SongEnd {
    /// Silence.
    #[default]
    #[id = "stop"]
    Stop,
    /// The next song, if there is one.
    #[id = "next"]
    #[name = "Next Song"]
    Next,
    /// The same song.
    #[id = "repeat_song"]
    #[name = "Repeat Song"]
    RepeatSong,
    /// The next song, and after the last the first.
    #[id = "repeat_list"]
    #[name = "Repeat List"]
    RepeatList,
}

impl From<SongEnd> for tactus_engine::SongEnd {
    fn from(choice: SongEnd) -> Self {
        match choice {
            SongEnd::Stop => Self::Stop,
            SongEnd::Next => Self::Next,
            SongEnd::RepeatSong => Self::RepeatSong,
            SongEnd::RepeatList => Self::RepeatList,
        }
    }
}

/// The MIDI messages that choose a song or a section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Enum)]
pub enum MidiControl {
    /// None.
    #[default]
    #[id = "off"]
    Off,
    /// Program changes.
    #[id = "programs"]
    #[name = "Program Changes"]
    Programs,
    /// Keys.
    #[id = "keys"]
    Keys,
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;

    use tactus_state::parameter::{self, Choice};

    use super::*;

    fn assert_is<T, M>(spec: Choice, meanings: &[M])
    where
        T: Enum + Default + Into<M>,
        M: PartialEq + Debug,
    {
        assert_eq!((T::ids(), T::default().to_index()), (Some(spec.options), spec.default));
        let meant: Vec<M> = (0..spec.options.len()).map(|i| T::from_index(i).into()).collect();
        assert_eq!(meant, meanings);
    }

    #[test]
    fn each_option_means_what_a_preset_means_by_it() {
        use tactus_engine::RecordMode::{Overdub, Replace};
        assert_is::<Sync, _>(parameter::SYNC, SyncSource::ALL);
        assert_is::<ClockOut, _>(parameter::CLOCK_OUT, SyncOutput::ALL);
        assert_is::<RecordMode, _>(parameter::RECORD_MODE, &[Replace, Overdub]);
        assert_is::<Quality, _>(parameter::QUALITY, tactus_synth::Quality::ALL);
        use tactus_engine::ChangePoint::{AtOnce, NextBar, NextBeat};
        assert_is::<ChangePoint, _>(parameter::CHANGE_POINT, &[AtOnce, NextBeat, NextBar]);
        use tactus_engine::SongEnd::{Next, RepeatList, RepeatSong, Stop};
        assert_is::<SongEnd, _>(parameter::SONG_END, &[Stop, Next, RepeatSong, RepeatList]);
        let controls = [MidiControl::Off, MidiControl::Programs, MidiControl::Keys];
        assert_is::<MidiControl, _>(parameter::SONG_CONTROL, &controls);
    }
}
