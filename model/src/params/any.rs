//! The parameters as a list, for those who know them by number.
#![expect(unsafe_code, reason = "nice-plug names a parameter of any type by a raw pointer")]

use std::marker::PhantomData;

use nice_plug::prelude::{Param, ParamPtr};
use tactus_state::parameter::{self, TRACKS};

use super::Params;

/// How many parameters come before the first mute.
const LEADING: usize = 19;

/// The [bits](AnyParam::bit) of all mutes and solos.
pub(crate) const SWITCH_BITS: u128 = ((1 << (2 * TRACKS)) - 1) << LEADING;

/// A parameter of any type. All but [`Self::id`] and the two about text suit the audio thread.
#[derive(Clone, Copy)]
pub struct AnyParam<'a> {
    pointer: ParamPtr,
    index: usize,
    id: &'static str,
    group: &'static str,
    params: PhantomData<&'a Params>,
}

impl Params {
    /// The parameter at a place in the list. Hosts know these places, so new ones go at the end.
    pub fn get(&self, index: usize) -> Option<AnyParam<'_>> {
        let leading: [_; LEADING] = [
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
        let trailing = [
            (parameter::RATE_MEMORY.id, self.rate_memory.as_ptr(), ""),
            (parameter::MTC_REAL_TIME.id, self.mtc_real_time.as_ptr(), "MIDI"),
            (parameter::LIMITER.id, self.limiter.as_ptr(), "Sound"),
            (parameter::SONG_EFFECTS.id, self.song_effects.as_ptr(), "Sound"),
            (parameter::METRONOME.id, self.metronome.as_ptr(), "Practice"),
            (parameter::METRONOME_LEVEL.id, self.metronome_level.as_ptr(), "Practice"),
            (parameter::COUNT_IN.id, self.count_in.as_ptr(), "Practice"),
            (parameter::TRAINER_STEP.id, self.trainer_step.as_ptr(), "Practice"),
            (parameter::TRAINER_TARGET.id, self.trainer_target.as_ptr(), "Practice"),
            (parameter::SONG.id, self.song.as_ptr(), "Playlist"),
            (parameter::SECTION.id, self.section.as_ptr(), "Playlist"),
            (parameter::CHANGE_POINT.id, self.change_point.as_ptr(), "Playlist"),
            (parameter::SONG_END.id, self.song_end.as_ptr(), "Playlist"),
            (parameter::SONG_CONTROL.id, self.song_control.as_ptr(), "Playlist"),
            (parameter::SECTION_CONTROL.id, self.section_control.as_ptr(), "Playlist"),
            (parameter::CONTROL_CHANNEL.id, self.control_channel.as_ptr(), "Playlist"),
            (parameter::QUALITY.id, self.quality.as_ptr(), "Sound"),
        ];
        let (id, pointer, group) = match index.checked_sub(LEADING) {
            None => leading[index],
            Some(track @ ..TRACKS) => ("", self.mute[track].as_ptr(), "Mute"),
            Some(rest) if rest < 2 * TRACKS => ("", self.solo[rest - TRACKS].as_ptr(), "Solo"),
            Some(rest) => *trailing.get(rest - 2 * TRACKS)?,
        };
        Some(AnyParam { pointer, index, id, group, params: PhantomData })
    }

    /// Every parameter, in order.
    pub fn iter(&self) -> impl Iterator<Item = AnyParam<'_>> {
        (0..).map_while(|index| self.get(index))
    }

    /// The mute and the solo of each track that has them.
    pub(crate) fn switches(&self) -> impl Iterator<Item = (AnyParam<'_>, AnyParam<'_>)> {
        (LEADING..LEADING + TRACKS).filter_map(|mute| self.get(mute).zip(self.get(mute + TRACKS)))
    }

    /// One of the fields as an entry of the list.
    pub fn any(&self, param: &impl Param) -> Option<AnyParam<'_>> {
        self.iter().find(|any| any.pointer == param.as_ptr())
    }
}

impl AnyParam<'_> {
    /// Its place in the list.
    pub fn index(self) -> usize {
        self.index
    }

    /// What a project calls it.
    pub fn id(self) -> String {
        match self.group {
            "Mute" => parameter::mute_id(self.index - LEADING),
            "Solo" => parameter::solo_id(self.index - LEADING - TRACKS),
            _ => self.id.to_owned(),
        }
    }

    /// The heading that a host lists it under; empty for none.
    pub fn group(self) -> &'static str {
        self.group
    }

    /// Its bit in a set of parameters.
    pub(crate) fn bit(self) -> u128 {
        1 << self.index
    }

    /// For nice-plug. It is good for as long as the parameters are.
    pub fn pointer(self) -> ParamPtr {
        self.pointer
    }

    /// What people call it.
    pub fn name(&self) -> &str {
        // SAFETY: the parameters are borrowed, so the pointer is good.
        unsafe { self.pointer.name() }
    }

    /// How many steps lie between its ends; 1 for one that moves freely.
    pub fn steps(self) -> usize {
        // SAFETY: as in `name`.
        unsafe { self.pointer.step_count() }.unwrap_or(1)
    }

    /// Its value from 0 to 1, without a host's modulation.
    pub fn normalized(self) -> f32 {
        // SAFETY: as in `name`.
        unsafe { self.pointer.unmodulated_normalized_value() }
    }

    /// Its value from 0 to 1, as it is heard.
    pub fn modulated(self) -> f32 {
        // SAFETY: as in `name`.
        unsafe { self.pointer.modulated_normalized_value() }
    }

    /// Sets its value without telling the host, and tells whether it has changed. What is no number
    /// changes nothing.
    pub fn set_normalized(self, normalized: f32) -> bool {
        // SAFETY: as in `name`; and the value is kept in atomics.
        normalized.is_finite() && unsafe { self.pointer._internal_set_normalized_value(normalized) }
    }

    /// Sets how far a host's modulation moves it, on the scale of 0 to 1.
    pub fn modulate(self, offset: f32) {
        if offset.is_finite() {
            // SAFETY: as in `set_normalized`.
            unsafe { self.pointer._internal_modulate_value(offset) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parameter_has_a_bit_and_is_one_that_a_state_holds() {
        let mut ids: Vec<_> = Params::default().iter().map(AnyParam::id).collect();
        assert!(ids.len() <= u128::BITS as usize);
        ids.sort();
        assert!(parameter::complete(&Default::default()).keys().eq(&ids));
    }
}
