//! The parameters, and what they mean to the engine. Their ids and ranges are `tactus-state`'s.

mod choices;
mod text;

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{
    BoolParam, EnumParam, FloatParam, IntParam, Param, ParamPtr, PluginState,
};
use tactus_engine::{Controls, Division, LoopCount, Rate};
use tactus_state::Contents;
use tactus_state::parameter::{self, Switch, TRACKS, Value};

pub use self::choices::{ClockOut, RecordMode, Sync};
use crate::{Launch, Model};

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
    /// nice-plug saves and loads the rest of the state through the parameters.
    model: Arc<Model>,
}

impl Params {
    /// The parameters of a new instance.
    pub fn new(model: Arc<Model>) -> Self {
        Self::launched(model, &Launch::default())
    }

    pub(crate) fn launched(model: Arc<Model>, launch: &Launch) -> Self {
        let switch = |spec: Switch| text::switch(spec.name, spec.default);
        let tracks =
            |verb| std::array::from_fn(|i| text::switch(format!("{verb} {}", i + 1), false));
        Self {
            rate: text::rate(),
            sync: EnumParam::new(parameter::SYNC.name, launch.sync),
            start_offset: text::start_offset(),
            play: text::switch(parameter::PLAY.name, launch.play),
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
            midi_out: text::switch(parameter::MIDI_OUT.name, launch.midi_out),
            clock_out: EnumParam::new(parameter::CLOCK_OUT.name, launch.clock_out),
            reverb: text::percent(parameter::REVERB),
            chorus: text::percent(parameter::CHORUS),
            polyphony: text::polyphony(),
            mute: tracks("Mute"),
            solo: tracks("Solo"),
            model,
        }
    }

    /// The tempo rate, where 2 is twice as fast.
    pub fn rate_factor(&self) -> f64 {
        self.tempo_rate().factor()
    }

    /// Rounded to the contract's thousandth of a percent, so that 150% is exactly one and a half
    /// though its logarithm is not exact.
    fn tempo_rate(&self) -> Rate {
        Rate::from_milli_percent((f64::from(self.rate.value()).exp2() * 100_000.0).round() as i32)
    }

    /// Sets every control that has a parameter, for a song of this division.
    pub(crate) fn write_controls(&self, controls: &mut Controls, division: Division) {
        controls.sync_source = self.sync.value().into();
        controls.sync_output = self.clock_out.value().into();
        controls.rate = self.tempo_rate();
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

        controls.record_new_track = self.record.value();
        controls.record_mode = self.record_mode.value().into();

        let db = self.gain.value();
        controls.gain = if db > parameter::GAIN.min { 10_f32.powf(db / 20.0) } else { 0.0 };
        controls.sound = self.sound.value();
        controls.synth.reverb = self.reverb.value() / 100.0;
        controls.synth.chorus = self.chorus.value() / 100.0;
        controls.synth.polyphony = self.polyphony.value() as usize;
    }
}

// SAFETY: every pointer is to a field of `self`, which the wrapper keeps alive in its `Arc`.
#[expect(unsafe_code)]
unsafe impl nice_plug::prelude::Params for Params {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let named = [
            (parameter::RATE.id, self.rate.as_ptr(), ""),
            (parameter::SYNC.id, self.sync.as_ptr(), ""),
            (parameter::START_OFFSET.id, self.start_offset.as_ptr(), ""),
            (parameter::PLAY.id, self.play.as_ptr(), ""),
            (parameter::TRANSPOSE.id, self.transpose.as_ptr(), ""),
            (parameter::GAIN.id, self.gain.as_ptr(), ""),
            (parameter::CHASE_NOTES.id, self.chase_notes.as_ptr(), ""),
            (parameter::LOOP.id, self.loop_on.as_ptr(), "Loop"),
            (parameter::LOOP_START.id, self.loop_start.as_ptr(), "Loop"),
            (parameter::LOOP_END.id, self.loop_end.as_ptr(), "Loop"),
            (parameter::LOOP_COUNT.id, self.loop_count.as_ptr(), "Loop"),
            (parameter::RECORD.id, self.record.as_ptr(), "Record"),
            (parameter::RECORD_MODE.id, self.record_mode.as_ptr(), "Record"),
            (parameter::SOUND.id, self.sound.as_ptr(), "Sound"),
            (parameter::REVERB.id, self.reverb.as_ptr(), "Sound"),
            (parameter::CHORUS.id, self.chorus.as_ptr(), "Sound"),
            (parameter::POLYPHONY.id, self.polyphony.as_ptr(), "Sound"),
            (parameter::MIDI_OUT.id, self.midi_out.as_ptr(), "MIDI"),
            (parameter::CLOCK_OUT.id, self.clock_out.as_ptr(), "MIDI"),
        ];
        let named = named.into_iter().map(|(id, param, group)| (id.to_owned(), param, group));
        let mutes = (0..TRACKS).map(|i| (parameter::mute_id(i), self.mute[i].as_ptr(), "Mute"));
        let solos = (0..TRACKS).map(|i| (parameter::solo_id(i), self.solo[i].as_ptr(), "Solo"));
        let all = named.chain(mutes).chain(solos);
        all.map(|(id, param, group)| (id, param, group.to_owned())).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.model.save_state()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.model.load_state(fields, |controls, division| self.write_controls(controls, division));
    }
}

/// Runs before nice-plug sets any parameter from a state. It would take any value, leave out what
/// is missing, and do so even if the rest of the state is then refused.
pub(crate) fn check_state(state: &mut PluginState) {
    let saved = std::mem::take(&mut state.params);
    if Contents::from_fields(&state.fields).is_err() {
        return;
    }
    let saved = saved.into_iter().map(|(id, value)| match value {
        ParamValue::F32(value) => (id, Value::F32(value)),
        ParamValue::I32(value) => (id, Value::I32(value)),
        ParamValue::Bool(value) => (id, Value::Bool(value)),
        ParamValue::String(value) => (id, Value::String(value)),
    });
    let valid = parameter::complete(&saved.collect()).into_iter().map(|(id, value)| match value {
        Value::F32(value) => (id, ParamValue::F32(value)),
        Value::I32(value) => (id, ParamValue::I32(value)),
        Value::Bool(value) => (id, ParamValue::Bool(value)),
        Value::String(value) => (id, ParamValue::String(value)),
    });
    state.params = valid.collect();
}
