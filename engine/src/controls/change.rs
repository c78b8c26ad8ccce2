//! A change to some of the controls, which leaves the others as the player has them.

use tactus_synth::{Quality, Settings};

use super::{ChangePoint, Controls, LoopCount, RecordMode, SongEnd, SyncOutput, SyncSource};
use crate::units::{Rate, Tick};

/// Takes the fields of [`Controls`], then those of its `synth`. It does not compile if one is
/// missing.
macro_rules! controls_change {
    ({ $($field:ident: $type:ty,)* } synth: { $($synth_field:ident: $synth_type:ty,)* }) => {
        /// The new value of each control that changes.
        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct ControlsChange {
            $(pub $field: Option<$type>,)*
            $(pub $synth_field: Option<$synth_type>,)*
        }

        impl ControlsChange {
            pub fn between(old: &Controls, new: Controls) -> Self {
                let Controls { $($field,)* synth: Settings { $($synth_field,)* } } = new;
                Self {
                    $($field: ($field != old.$field).then_some($field),)*
                    $($synth_field: ($synth_field != old.synth.$synth_field).then_some($synth_field),)*
                }
            }

            pub fn apply(&self, controls: &mut Controls) {
                $(controls.$field = self.$field.unwrap_or(controls.$field);)*
                let synth = &mut controls.synth;
                $(synth.$synth_field = self.$synth_field.unwrap_or(synth.$synth_field);)*
            }
        }
    };
}

controls_change! {
    {
        sync_source: SyncSource,
        sync_output: SyncOutput,
        time_code_real_time: bool,
        rate: Rate,
        host_rate: Rate,
        rate_memory: bool,
        start_offset: f64,
        transpose: i8,
        chase_notes: bool,
        loop_start: Tick,
        loop_end: Option<Tick>,
        loop_count: LoopCount,
        trainer_step: f64,
        trainer_target: Rate,
        metronome: bool,
        metronome_level: f32,
        count_in_bars: u8,
        change_point: ChangePoint,
        song_end: SongEnd,
        record_mode: RecordMode,
        record_new_track: bool,
        live_track: Option<usize>,
        sound: bool,
        gain: f32,
        limiter: bool,
        song_effects: bool,
        quality: Quality,
    }
    synth: {
        reverb: f32,
        chorus: f32,
        polyphony: usize,
    }
}
