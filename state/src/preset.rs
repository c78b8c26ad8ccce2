//! A state that plays a song as a player with given settings would.

use std::path::PathBuf;

use tactus_engine::{
    ChangePoint, Controls, Division, LoopCount, Message, RecordMode, Sequence, SongEnd, SyncOutput,
    SyncSource, Tempo, Tick, TrackSettings,
};
use tactus_synth::{Quality, SynthKind};

use crate::container::SavedState;
use crate::contents::{BankLayer, Contents, EmbeddedSong};
use crate::parameter::{self, Choice, Number, Switch, Value, Values};

/// A song and how to play it, in the engine's terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// The song.
    pub song: EmbeddedSong,
    /// The settings. `rate` is the plugin's Tempo Rate on every clock, and `host_rate` is not read.
    /// On the internal clock, Play is turned on. Rate Memory is on, as in a new instance.
    pub controls: Controls,
    /// Where playing begins, at the host's first beat.
    pub start: Tick,
    /// A tempo in place of the song's, from `start` to the song's next change of tempo.
    pub tempo: Option<Tempo>,
    /// The muted tracks, from 0.
    pub muted: Vec<usize>,
    /// The solo tracks, from 0.
    pub soloed: Vec<usize>,
    /// The bank's path. It should be absolute, since a host's working folder is anywhere.
    pub bank: Option<PathBuf>,
    /// The banks that lie over it, lowest first.
    pub layers: Vec<BankLayer>,
    /// The voice engine.
    pub synth: SynthKind,
}

/// A setting that the plugin has no counterpart for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PresetError {
    /// A value is outside its parameter's range.
    #[error("the plugin's {parameter} goes from {range}")]
    OutOfRange {
        /// The parameter's name.
        parameter: &'static str,
        /// Its limits, in words.
        range: &'static str,
    },
    /// A loop point's tick is lost in the parameter's 24 bits.
    #[error("the plugin's loop points are not fine enough to fall on tick {0} of this song")]
    LoopTooFine(Tick),
    /// A tempo was given for a clock that does not use the song's.
    #[error("under this sync the tempo is the host's; sync to host time or the internal clock")]
    TempoUnused,
    /// A start was given for a clock on which its distance in beats is not known.
    #[error("a start tick needs the internal clock, or host tempo and a song that has beats")]
    StartUnknown,
    /// The song refused an edit, or has no such track.
    #[error("{0}")]
    Song(String),
}

impl Preset {
    /// The song with the settings of a new instance, which follows the host's tempo.
    pub fn new(song: EmbeddedSong) -> Self {
        let mut controls = Controls::default();
        controls.sync_source = SyncSource::ALL[parameter::SYNC.default];
        Self {
            song,
            controls,
            start: Tick::ZERO,
            tempo: None,
            muted: Vec::new(),
            soloed: Vec::new(),
            bank: None,
            layers: Vec::new(),
            synth: SynthKind::default(),
        }
    }

    /// The state that plays like this, or the first setting that no state can hold.
    pub fn into_state(mut self) -> Result<SavedState, PresetError> {
        let mut values = Writer::default();
        self.write_clock(&mut values)?;
        self.write_loop(&mut values)?;
        self.write_sound(&mut values)?;
        self.write_practice(&mut values)?;
        let tracks = self.track_settings()?;
        for (track, settings) in tracks.iter().enumerate().take(parameter::TRACKS) {
            values.0.insert(parameter::mute_id(track), Value::Bool(settings.mute));
            values.0.insert(parameter::solo_id(track), Value::Bool(settings.solo));
        }
        if let Some(tempo) = self.tempo {
            if follows_beats(self.controls.sync_source) {
                return Err(PresetError::TempoUnused);
            }
            write_tempo(&mut self.song.sequence, self.start, tempo)?;
        }
        let Self { song, start, bank, layers, synth, .. } = self;
        // The preset is itself a file that holds the song, so replacing the song loses nothing.
        let (song, modified) = (Some(song), Some(false));
        let contents =
            Contents { song, modified, tracks, start, bank, layers, synth, ..Contents::default() };
        Ok(SavedState { parameters: values.0, contents })
    }

    fn write_clock(&self, values: &mut Writer) -> Result<(), PresetError> {
        let Controls { sync_source, sync_output, rate, .. } = self.controls;
        values.choice(parameter::SYNC, SyncSource::ALL, sync_source);
        values.choice(parameter::CLOCK_OUT, SyncOutput::ALL, sync_output);
        values.switch(parameter::MTC_REAL_TIME, self.controls.time_code_real_time);
        values.switch(parameter::RATE_MEMORY, parameter::RATE_MEMORY.default);
        values.switch(parameter::PLAY, sync_source == SyncSource::Internal);
        values.real(parameter::RATE, rate.factor().log2(), "25% to 400%")?;

        let mut offset = self.controls.start_offset;
        if self.start > Tick::ZERO && sync_source != SyncSource::Internal {
            let has_beats = matches!(self.song.sequence.division(), Division::Ppq(_));
            if sync_source != SyncSource::HostTempo || !has_beats {
                return Err(PresetError::StartUnknown);
            }
            offset -= self.start.0 as f64 / self.ticks_per_quarter() / rate.factor();
        }
        values.real(parameter::START_OFFSET, offset, "-8192 to 8192 beats")
    }

    fn write_loop(&self, values: &mut Writer) -> Result<(), PresetError> {
        let Controls { loop_start, loop_end, loop_count, .. } = self.controls;
        // An end of zero would read as the song's end; such a loop has no length, and is off.
        values
            .switch(parameter::LOOP, loop_count != LoopCount::OFF && loop_end != Some(Tick::ZERO));
        if let LoopCount::Times(times @ 1..) = loop_count {
            let counted = Number { max: parameter::LOOP_COUNT.max - 1, ..parameter::LOOP_COUNT };
            values.whole(counted, times.into(), "0 to 255, or for ever")?;
        }
        let points = [(parameter::LOOP_START, Some(loop_start)), (parameter::LOOP_END, loop_end)];
        for (spec, tick) in points {
            let Some(tick) = tick else { continue };
            let beats = tick.0 as f64 / self.ticks_per_quarter();
            values.real(spec, beats, "0 to 8192 beats")?;
            if parameter::loop_point(beats as f32, self.song.sequence.division()) != tick {
                return Err(PresetError::LoopTooFine(tick));
            }
        }
        Ok(())
    }

    fn write_sound(&self, values: &mut Writer) -> Result<(), PresetError> {
        let Controls { transpose, gain, synth, .. } = self.controls;
        values.whole(parameter::TRANSPOSE, transpose.into(), "-24 to 24 semitones")?;
        if gain == 0.0 {
            values.0.insert(parameter::GAIN.id.to_owned(), Value::F32(parameter::GAIN.min));
        } else {
            let audible = Number { min: parameter::GAIN.min + 0.01, ..parameter::GAIN };
            let db = (2000.0 * f64::from(gain).log10()).round() / 100.0;
            values.real(audible, db, "-59.99 to 20 dB")?;
        }
        values.real(parameter::REVERB, (synth.reverb * 100.0).into(), "0% to 200%")?;
        values.real(parameter::CHORUS, (synth.chorus * 100.0).into(), "0% to 200%")?;
        values.whole(parameter::POLYPHONY, synth.polyphony as i64, "1 to 1024 voices")?;
        values.switch(parameter::SOUND, self.controls.sound);
        values.switch(parameter::LIMITER, self.controls.limiter);
        values.switch(parameter::SONG_EFFECTS, self.controls.song_effects);
        values.choice(parameter::QUALITY, Quality::ALL, self.controls.quality);
        values.switch(parameter::CHASE_NOTES, self.controls.chase_notes);
        values.switch(parameter::RECORD, self.controls.record_new_track);
        let modes = [RecordMode::Replace, RecordMode::Overdub];
        values.choice(parameter::RECORD_MODE, &modes, self.controls.record_mode);
        Ok(())
    }

    fn write_practice(&self, values: &mut Writer) -> Result<(), PresetError> {
        let Controls {
            metronome,
            metronome_level,
            count_in_bars,
            trainer_step,
            trainer_target,
            ..
        } = self.controls;
        let points = [ChangePoint::AtOnce, ChangePoint::NextBeat, ChangePoint::NextBar];
        values.choice(parameter::CHANGE_POINT, &points, self.controls.change_point);
        let ends = [SongEnd::Stop, SongEnd::Next, SongEnd::RepeatSong, SongEnd::RepeatList];
        values.choice(parameter::SONG_END, &ends, self.controls.song_end);
        values.switch(parameter::METRONOME, metronome);
        values.real(parameter::METRONOME_LEVEL, (metronome_level * 100.0).into(), "0% to 100%")?;
        values.whole(parameter::COUNT_IN, count_in_bars.into(), "0 to 8 bars")?;
        values.real(parameter::TRAINER_STEP, trainer_step * 100.0, "0% to 32%")?;
        values.real(parameter::TRAINER_TARGET, trainer_target.factor().log2(), "25% to 400%")
    }

    fn track_settings(&self) -> Result<Vec<TrackSettings>, PresetError> {
        for &track in self.muted.iter().chain(&self.soloed) {
            self.song.sequence.track(track)?;
        }
        let mut tracks = vec![TrackSettings::default(); self.song.sequence.tracks().len()];
        self.muted.iter().for_each(|&track| tracks[track].mute = true);
        self.soloed.iter().for_each(|&track| tracks[track].solo = true);
        Ok(tracks)
    }

    fn ticks_per_quarter(&self) -> f64 {
        self.song.sequence.division().ticks_per_quarter()
    }
}

fn follows_beats(source: SyncSource) -> bool {
    matches!(source, SyncSource::HostTempo | SyncSource::MidiClock)
}

/// Makes `tempo` the only tempo event on its tick, held to what can be set on a sequencer.
fn write_tempo(sequence: &mut Sequence, tick: Tick, tempo: Tempo) -> Result<(), PresetError> {
    let tempo = Tempo::from_mpq(tempo.mpq().clamp(Tempo::FASTEST.mpq(), Tempo::SLOWEST.mpq()));
    for track in 0..sequence.tracks().len() {
        let events = sequence.track_mut(track)?;
        events.retain(|_, event| event.tick != tick || !matches!(event.message, Message::Tempo(_)));
        if track == 0 {
            events.add(tick, Message::Tempo(tempo));
        }
    }
    Ok(())
}

impl From<tactus_engine::Error> for PresetError {
    fn from(error: tactus_engine::Error) -> Self {
        Self::Song(error.to_string())
    }
}

#[derive(Default)]
struct Writer(Values);

impl Writer {
    fn real(
        &mut self,
        spec: Number<f32>,
        value: f64,
        range: &'static str,
    ) -> Result<(), PresetError> {
        if !(spec.min..=spec.max).contains(&(value as f32)) {
            return Err(PresetError::OutOfRange { parameter: spec.name, range });
        }
        self.0.insert(spec.id.to_owned(), Value::F32(value as f32));
        Ok(())
    }

    fn whole(
        &mut self,
        spec: Number<i32>,
        value: i64,
        range: &'static str,
    ) -> Result<(), PresetError> {
        if !(spec.min.into()..=spec.max.into()).contains(&value) {
            return Err(PresetError::OutOfRange { parameter: spec.name, range });
        }
        self.0.insert(spec.id.to_owned(), Value::I32(value as i32));
        Ok(())
    }

    fn switch(&mut self, spec: Switch, on: bool) {
        self.0.insert(spec.id.to_owned(), Value::Bool(on));
    }

    /// `meanings` are in the order of the parameter's options.
    fn choice<T: PartialEq>(&mut self, spec: Choice, meanings: &[T], chosen: T) {
        if let Some((option, _)) = spec.options.iter().zip(meanings).find(|(_, m)| **m == chosen) {
            self.0.insert(spec.id.to_owned(), Value::String((*option).to_owned()));
        }
    }
}

#[cfg(test)]
mod tests {
    use tactus_engine::{Rate, format};

    use super::*;

    /// Three quarter notes at 120 BPM, in one track.
    fn preset() -> Preset {
        Preset::new(EmbeddedSong::new("x", format::read(b"x:d=4,o=5,b=120:e,2c").unwrap()))
    }

    fn refusal(change: impl FnOnce(&mut Preset)) -> String {
        let mut preset = preset();
        change(&mut preset);
        preset.into_state().unwrap_err().to_string()
    }

    #[test]
    fn a_plain_preset_has_the_parameters_of_a_new_instance() {
        let values = preset().into_state().unwrap().parameters;
        let new = Values::from([("rate_memory".to_owned(), Value::Bool(true))]);
        assert_eq!(parameter::complete(&values), parameter::complete(&new));
    }

    #[test]
    fn a_start_under_host_tempo_becomes_an_offset_in_host_beats() {
        let mut preset = preset();
        preset.start = Tick(preset.ticks_per_quarter() as u64);
        preset.controls.rate = Rate::from_factor(2.0);
        assert_eq!(preset.into_state().unwrap().parameters["start_offset"], Value::F32(-0.5));
    }

    #[test]
    fn what_follows_the_song_and_where_a_change_lands_are_kept() {
        let mut preset = preset();
        (preset.controls.song_end, preset.controls.change_point) =
            (SongEnd::RepeatSong, ChangePoint::NextBar);
        let values = preset.into_state().unwrap().parameters;
        let expected = ["repeat_song", "next_bar"].map(|id| Value::String(id.into()));
        assert_eq!(["song_end", "change_point"].map(|id| values[id].clone()), expected);
    }

    #[test]
    fn a_tempo_is_written_into_the_song() {
        let mut preset = preset();
        preset.controls.sync_source = SyncSource::HostTime;
        preset.tempo = Some(Tempo::from_bpm(60.0));
        let song = preset.into_state().unwrap().contents.song.unwrap();
        assert_eq!(song.sequence.duration().as_millis(), 3000);
    }

    #[test]
    fn what_the_plugin_cannot_do_is_refused_with_its_limit() {
        assert!(refusal(|p| p.controls.rate = Rate::from_factor(4.01)).contains("25% to 400%"));
        assert!(refusal(|p| p.controls.loop_count = LoopCount::Times(256)).contains("255"));
        assert!(refusal(|p| p.controls.loop_end = Some(Tick::MAX)).contains("8192 beats"));
        assert!(refusal(|p| p.controls.gain = 0.001).contains("-59.99"));
        assert!(refusal(|p| p.muted = vec![1]).contains("no track 2"));
        assert!(refusal(|p| p.tempo = Some(Tempo::DEFAULT)).contains("the host's"));
        let start_in_time = |p: &mut Preset| {
            (p.controls.sync_source, p.start) = (SyncSource::HostTime, Tick(1));
        };
        assert!(refusal(start_in_time).contains("start tick"));
    }
}
