//! The parameters, and what they mean to the engine. Their ids and ranges are `tactus-state`'s.

mod any;
mod choices;
mod per_song;
mod text;

use nice_plug::prelude::{BoolParam, EnumParam, FloatParam, IntParam};
use tactus_engine::{Controls, Division, LoopCount, Rate};
use tactus_state::parameter::{self, Switch, TRACKS};

pub use self::any::AnyParam;
pub(crate) use self::any::SWITCH_BITS;
pub use self::choices::{ChangePoint, ClockOut, MidiControl, Quality, RecordMode, SongEnd, Sync};

/// What a host may automate. Any thread may read them.
#[expect(missing_docs, reason = "`tactus_state::parameter` describes each, with its unit")]
pub struct Params {
    pub rate: FloatParam,
    pub sync: EnumParam<Sync>,
    pub start_offset: FloatParam,
    pub play: BoolParam,
    pub transpose: IntParam,
    pub gain: FloatParam,
    pub loop_on: BoolParam,
    pub loop_start: FloatParam,
    pub loop_end: FloatParam,
    pub loop_count: IntParam,
    pub chase_notes: BoolParam,
    pub record: BoolParam,
    pub record_mode: EnumParam<RecordMode>,
    pub sound: BoolParam,
    pub midi_out: BoolParam,
    pub clock_out: EnumParam<ClockOut>,
    pub reverb: FloatParam,
    pub chorus: FloatParam,
    pub polyphony: IntParam,
    pub mute: [BoolParam; TRACKS],
    pub solo: [BoolParam; TRACKS],
    pub rate_memory: BoolParam,
    pub mtc_real_time: BoolParam,
    pub limiter: BoolParam,
    pub song_effects: BoolParam,
    pub quality: EnumParam<Quality>,
    pub metronome: BoolParam,
    pub metronome_level: FloatParam,
    pub count_in: IntParam,
    pub trainer_step: FloatParam,
    pub trainer_target: FloatParam,
    pub song: IntParam,
    pub section: IntParam,
    pub change_point: EnumParam<ChangePoint>,
    pub song_end: EnumParam<SongEnd>,
    pub song_control: EnumParam<MidiControl>,
    pub section_control: EnumParam<MidiControl>,
    pub control_channel: IntParam,
}

impl Default for Params {
    fn default() -> Self {
        let switch = |spec: Switch| text::switch(spec.name, spec.default);
        let tracks =
            |verb| std::array::from_fn(|i| text::switch(format!("{verb} {}", i + 1), false));
        Self {
            rate: text::rate(parameter::RATE),
            sync: EnumParam::new(parameter::SYNC.name, Sync::default()),
            start_offset: text::start_offset(),
            play: switch(parameter::PLAY),
            transpose: text::transpose(),
            gain: text::gain(),
            loop_on: switch(parameter::LOOP),
            loop_start: text::loop_start(),
            loop_end: text::loop_end(),
            loop_count: text::loop_count(),
            chase_notes: switch(parameter::CHASE_NOTES),
            record: switch(parameter::RECORD),
            record_mode: EnumParam::new(parameter::RECORD_MODE.name, RecordMode::default()),
            sound: switch(parameter::SOUND),
            midi_out: switch(parameter::MIDI_OUT),
            clock_out: EnumParam::new(parameter::CLOCK_OUT.name, ClockOut::default()),
            reverb: text::percent(parameter::REVERB),
            chorus: text::percent(parameter::CHORUS),
            polyphony: text::polyphony(),
            mute: tracks("Mute"),
            solo: tracks("Solo"),
            rate_memory: switch(parameter::RATE_MEMORY),
            mtc_real_time: switch(parameter::MTC_REAL_TIME),
            limiter: switch(parameter::LIMITER),
            song_effects: switch(parameter::SONG_EFFECTS),
            quality: EnumParam::new(parameter::QUALITY.name, Quality::default()),
            metronome: switch(parameter::METRONOME),
            metronome_level: text::percent(parameter::METRONOME_LEVEL),
            count_in: text::count_in(),
            trainer_step: text::trainer_step(),
            trainer_target: text::rate(parameter::TRAINER_TARGET),
            song: text::plain(parameter::SONG),
            section: text::section(),
            change_point: EnumParam::new(parameter::CHANGE_POINT.name, ChangePoint::default()),
            song_end: EnumParam::new(parameter::SONG_END.name, SongEnd::default()),
            song_control: EnumParam::new(parameter::SONG_CONTROL.name, MidiControl::default()),
            section_control: EnumParam::new(
                parameter::SECTION_CONTROL.name,
                MidiControl::default(),
            ),
            control_channel: text::plain(parameter::CONTROL_CHANNEL),
        }
    }
}

impl Params {
    /// The tempo rate, where 2 is twice as fast.
    pub fn rate_factor(&self) -> f64 {
        rate_of(&self.rate).factor()
    }

    /// Sets every control that has a parameter, for a song of this division.
    pub(crate) fn write_controls(&self, controls: &mut Controls, division: Division) {
        controls.sync_source = self.sync.value().into();
        controls.sync_output = self.clock_out.value().into();
        controls.time_code_real_time = self.mtc_real_time.value();
        controls.rate_memory = self.rate_memory.value();
        controls.rate = rate_of(&self.rate);
        controls.host_rate = controls.rate;
        controls.start_offset = self.start_offset.value().into();
        controls.transpose = self.transpose.value() as i8;
        controls.chase_notes = self.chase_notes.value();

        let end = self.loop_end.value();
        controls.loop_start = parameter::loop_point(self.loop_start.value(), division);
        controls.loop_end = (end > 0.0).then(|| parameter::loop_point(end, division));
        controls.loop_count = match self.loop_count.value() {
            _ if !self.loop_on.value() => LoopCount::OFF,
            count if count == parameter::LOOP_COUNT.max => LoopCount::Forever,
            count => LoopCount::Times(count.unsigned_abs()),
        };

        controls.metronome = self.metronome.value();
        controls.metronome_level = self.metronome_level.value() / 100.0;
        controls.count_in_bars = self.count_in.value() as u8;
        // In tenths of a percent, as it is shown.
        controls.trainer_step = (f64::from(self.trainer_step.value()) * 10.0).round() / 1000.0;
        controls.trainer_target = rate_of(&self.trainer_target);
        controls.change_point = self.change_point.value().into();
        controls.song_end = self.song_end.value().into();

        controls.record_new_track = self.record.value();
        controls.record_mode = self.record_mode.value().into();

        let db = self.gain.value();
        controls.gain = if db > parameter::GAIN.min { 10_f32.powf(db / 20.0) } else { 0.0 };
        controls.limiter = self.limiter.value();
        controls.song_effects = self.song_effects.value();
        controls.quality = self.quality.value().into();
        controls.sound = self.sound.value();
        controls.synth.reverb = self.reverb.value() / 100.0;
        controls.synth.chorus = self.chorus.value() / 100.0;
        controls.synth.polyphony = self.polyphony.value() as usize;
    }
}

/// Rounded to the contract's thousandth of a percent, so that 150% is exactly one and a half though
/// its logarithm is not exact.
fn rate_of(octaves: &FloatParam) -> Rate {
    Rate::from_milli_percent((f64::from(octaves.value()).exp2() * 100_000.0).round() as i32)
}
