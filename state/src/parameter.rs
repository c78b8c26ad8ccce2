//! The plugin's parameters. Projects and automation lanes refer to these ids, ranges and orders of
//! options, so none may ever change.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tactus_engine::{Division, Tick};

/// A parameter that moves in a straight line between two values.
#[derive(Clone, Copy, Debug)]
pub struct Number<T> {
    /// What a project calls it.
    pub id: &'static str,
    /// What people call it.
    pub name: &'static str,
    /// The lowest value.
    pub min: T,
    /// The highest value.
    pub max: T,
    /// The value in a new instance.
    pub default: T,
}

/// A parameter that is on or off.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    /// What a project calls it.
    pub id: &'static str,
    /// What people call it.
    pub name: &'static str,
    /// The value in a new instance.
    pub default: bool,
}

/// A parameter that is one of a list.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// What a project calls it.
    pub id: &'static str,
    /// What people call it.
    pub name: &'static str,
    /// What a project calls each option.
    pub options: &'static [&'static str],
    /// The index of the option in a new instance.
    pub default: usize,
}

/// The tempo rate in octaves, which makes its travel logarithmic: -2 is 25% and 2 is 400%.
pub const RATE: Number<f32> =
    Number { id: "rate", name: "Tempo Rate", min: -2.0, max: 2.0, default: 0.0 };
/// The clock that the song follows.
pub const SYNC: Choice = Choice {
    id: "sync",
    name: "Sync",
    options: &["internal", "host_tempo", "host_time", "midi_clock", "time_code"],
    default: 1,
};
/// The host beat on which the song begins. The span is a power of two, as are the loop points', so
/// that whole beats and their halves pass through a host's 0 to 1 unchanged.
pub const START_OFFSET: Number<f32> =
    Number { id: "start_offset", name: "Start Offset", min: -8192.0, max: 8192.0, default: 0.0 };
/// Runs the internal clock.
pub const PLAY: Switch = Switch { id: "play", name: "Play", default: false };
/// Semitones added to every note but drums.
pub const TRANSPOSE: Number<i32> =
    Number { id: "transpose", name: "Transpose", min: -24, max: 24, default: 0 };
/// Decibels. The lowest value is silence.
pub const GAIN: Number<f32> =
    Number { id: "gain", name: "Gain", min: -60.0, max: 20.0, default: 0.0 };
/// Turns the loop on.
pub const LOOP: Switch = Switch { id: "loop", name: "Loop", default: false };
/// Quarter notes from the start of the song.
pub const LOOP_START: Number<f32> =
    Number { id: "loop_start", name: "Loop Start", min: 0.0, max: 8192.0, default: 0.0 };
/// Quarter notes from the start of the song. Zero stands for the song's end.
pub const LOOP_END: Number<f32> = Number { id: "loop_end", name: "Loop End", ..LOOP_START };
/// How often playback jumps back. The highest value stands for ever.
pub const LOOP_COUNT: Number<i32> =
    Number { id: "loop_count", name: "Loop Count", min: 0, max: 256, default: 256 };
/// Restarts the notes that span the place where playback starts.
pub const CHASE_NOTES: Switch = Switch { id: "chase_notes", name: "Chase Notes", default: true };
/// Records into the armed tracks, or into a new one.
pub const RECORD: Switch = Switch { id: "record", name: "Record", default: false };
/// What a take does to the events that it passes over.
pub const RECORD_MODE: Choice =
    Choice { id: "record_mode", name: "Record Mode", options: &["replace", "overdub"], default: 0 };
/// Turns the built-in synth on.
pub const SOUND: Switch = Switch { id: "sound", name: "Sound", default: true };
/// Sends the song's events to the host.
pub const MIDI_OUT: Switch = Switch { id: "midi_out", name: "MIDI Out", default: false };
/// The clock that is sent to the host.
pub const CLOCK_OUT: Choice = Choice {
    id: "clock_out",
    name: "Clock Out",
    options: &["off", "midi_clock", "mtc_24", "mtc_25", "mtc_29_97_drop", "mtc_30"],
    default: 0,
};
/// Percent of the standard level.
pub const REVERB: Number<f32> =
    Number { id: "reverb", name: "Reverb", min: 0.0, max: 200.0, default: 100.0 };
/// Percent of the standard level.
pub const CHORUS: Number<f32> = Number { id: "chorus", name: "Chorus", ..REVERB };
/// The most voices that sound at once.
pub const POLYPHONY: Number<i32> =
    Number { id: "polyphony", name: "Polyphony", min: 1, max: 1024, default: 256 };
/// Whether a locate under an automated rate lands where playing did.
pub const RATE_MEMORY: Switch = Switch { id: "rate_memory", name: "Rate Memory", default: true };
/// Whether time code runs at its true frame rate, whatever the song's speed.
pub const MTC_REAL_TIME: Switch =
    Switch { id: "mtc_real_time", name: "MTC Real Time", default: false };
/// Holds the output within full scale.
pub const LIMITER: Switch = Switch { id: "limiter", name: "Limiter", default: false };
/// Whether a song's own settings of reverb, chorus and other effects are obeyed.
pub const SONG_EFFECTS: Switch = Switch { id: "song_effects", name: "Song Effects", default: true };
/// How samples are interpolated.
pub const QUALITY: Choice =
    Choice { id: "quality", name: "Quality", options: &["standard", "best"], default: 0 };
/// Clicks the song's beats.
pub const METRONOME: Switch = Switch { id: "metronome", name: "Metronome", default: false };
/// Percent of full scale, for the count-in too.
pub const METRONOME_LEVEL: Number<f32> =
    Number { id: "metronome_level", name: "Metronome Level", min: 0.0, max: 100.0, default: 50.0 };
/// Bars that are clicked before the song starts.
pub const COUNT_IN: Number<i32> =
    Number { id: "count_in", name: "Count-in", min: 0, max: 8, default: 0 };
/// Percentage points that the rate moves by on each pass of the loop. Zero turns the trainer off.
pub const TRAINER_STEP: Number<f32> =
    Number { id: "trainer_step", name: "Trainer Step", min: 0.0, max: 32.0, default: 0.0 };
/// The rate at which the trainer stops, in octaves as [`RATE`] is.
pub const TRAINER_TARGET: Number<f32> =
    Number { id: "trainer_target", name: "Trainer Target", ..RATE };
/// The song of the playlist that is asked for, from 1.
pub const SONG: Number<i32> = Number { id: "song", name: "Song", min: 1, max: 512, default: 1 };
/// The section that is asked for, from 1. Zero asks for none.
pub const SECTION: Number<i32> =
    Number { id: "section", name: "Section", min: 0, max: 64, default: 0 };
/// Where a change of song or section lands.
pub const CHANGE_POINT: Choice = Choice {
    id: "change_point",
    name: "Change",
    options: &["at_once", "next_beat", "next_bar"],
    default: 0,
};
/// What follows a song's end.
pub const SONG_END: Choice = Choice {
    id: "song_end",
    name: "At Song End",
    options: &["stop", "next", "repeat_song", "repeat_list"],
    default: 0,
};
/// The MIDI messages that choose a song.
pub const SONG_CONTROL: Choice = Choice {
    id: "song_control",
    name: "Song by MIDI",
    options: &["off", "programs", "keys"],
    default: 0,
};
/// The MIDI messages that choose a section.
pub const SECTION_CONTROL: Choice =
    Choice { id: "section_control", name: "Section by MIDI", ..SONG_CONTROL };
/// The channel that those come on, from 1.
pub const CONTROL_CHANNEL: Number<i32> =
    Number { id: "control_channel", name: "Control Channel", min: 1, max: 16, default: 16 };

/// How many tracks have a mute and a solo parameter. Both are off in a new instance.
pub const TRACKS: usize = 32;

/// The id of the parameter that mutes a track, counted from 0.
pub fn mute_id(track: usize) -> String {
    format!("mute_{}", track + 1)
}

/// The id of the parameter that solos a track, counted from 0.
pub fn solo_id(track: usize) -> String {
    format!("solo_{}", track + 1)
}

/// The tick that a value of [`LOOP_START`] or [`LOOP_END`] stands for.
pub fn loop_point(beats: f32, division: Division) -> Tick {
    Tick((f64::from(beats) * division.ticks_per_quarter()).round() as u64)
}

const REALS: &[Number<f32>] = &[
    RATE,
    START_OFFSET,
    GAIN,
    LOOP_START,
    LOOP_END,
    REVERB,
    CHORUS,
    METRONOME_LEVEL,
    TRAINER_STEP,
    TRAINER_TARGET,
];
const WHOLES: &[Number<i32>] =
    &[TRANSPOSE, LOOP_COUNT, POLYPHONY, COUNT_IN, SONG, SECTION, CONTROL_CHANNEL];
const SWITCHES: &[Switch] = &[
    PLAY,
    LOOP,
    CHASE_NOTES,
    RECORD,
    SOUND,
    MIDI_OUT,
    MTC_REAL_TIME,
    LIMITER,
    SONG_EFFECTS,
    METRONOME,
    // A project saved without it locates by the formula, and must go on doing so.
    Switch { default: false, ..RATE_MEMORY },
];
const CHOICES: &[Choice] =
    &[SYNC, RECORD_MODE, CLOCK_OUT, CHANGE_POINT, SONG_END, SONG_CONTROL, SECTION_CONTROL, QUALITY];

/// A parameter's value, as a project holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Value {
    /// Of a [`Number<f32>`].
    F32(f32),
    /// Of a [`Number<i32>`].
    I32(i32),
    /// Of a [`Switch`].
    Bool(bool),
    /// One of the options of a [`Choice`].
    String(String),
}

/// Values by parameter id.
pub type Values = BTreeMap<String, Value>;

/// Gives every parameter a valid value: the saved one held to its range, or the default where
/// none of the right kind is saved. So a state sounds the same whatever was loaded before it.
pub fn complete(saved: &Values) -> Values {
    let mut values = Values::new();
    for &Number { id, min, max, default, .. } in REALS {
        let value = match saved.get(id) {
            Some(Value::F32(value)) if !value.is_nan() => value.clamp(min, max),
            _ => default,
        };
        values.insert(id.to_owned(), Value::F32(value));
    }
    for &Number { id, min, max, default, .. } in WHOLES {
        let value = match saved.get(id) {
            Some(&Value::I32(value)) => value.clamp(min, max),
            _ => default,
        };
        values.insert(id.to_owned(), Value::I32(value));
    }
    for &Choice { id, options, default, .. } in CHOICES {
        let value = match saved.get(id) {
            Some(Value::String(option)) if options.contains(&option.as_str()) => option,
            _ => options[default],
        };
        values.insert(id.to_owned(), Value::String(value.to_owned()));
    }
    let switches = SWITCHES.iter().map(|switch| (switch.id.to_owned(), switch.default));
    let tracks = (0..TRACKS).flat_map(|track| [(mute_id(track), false), (solo_id(track), false)]);
    for (id, default) in switches.chain(tracks) {
        let value = match saved.get(&id) {
            Some(&Value::Bool(value)) => value,
            _ => default,
        };
        values.insert(id, Value::Bool(value));
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rate_memory_is_off_in_a_state_that_does_not_name_it() {
        assert_eq!(complete(&Values::new())["rate_memory"], Value::Bool(false));
    }

    #[test]
    fn values_that_no_parameter_can_have_are_mended() {
        let saved = Values::from([
            ("rate".to_owned(), Value::F32(f32::NAN)),
            ("gain".to_owned(), Value::F32(1e30)),
            ("transpose".to_owned(), Value::I32(i32::MIN)),
            ("sync".to_owned(), Value::I32(99)),
            ("clock_out".to_owned(), Value::String("sundial".to_owned())),
            ("mute_32".to_owned(), Value::Bool(true)),
            ("mute_33".to_owned(), Value::Bool(true)),
        ]);
        let values = complete(&saved);
        assert_eq!(values["rate"], Value::F32(0.0));
        assert_eq!(values["gain"], Value::F32(20.0));
        assert_eq!(values["transpose"], Value::I32(-24));
        assert_eq!(values["sync"], Value::String("host_tempo".to_owned()));
        assert_eq!(values["clock_out"], Value::String("off".to_owned()));
        assert_eq!(values["mute_32"], Value::Bool(true));
        assert_eq!(values["sound"], Value::Bool(true));
        assert!(!values.contains_key("mute_33"));
    }
}
