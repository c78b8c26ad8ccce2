//! A CLAP host's events and transport, in the model's terms. It runs on the audio thread.

use std::slice;

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use tactus_engine::HostTransport;
use tactus_model::{Inbox, Params};
use tactus_synth::midi::kind;

use crate::ids::ParamIds;
use crate::numbers::{below, seven_bits};

/// What CLAP puts for a channel, key or note id that is not given.
const ANY: i32 = -1;

/// `offline` leaves the cycle out: a bounce plays through it, though a host may still report it.
pub(super) fn transport(event: &clap_event_transport, offline: bool) -> Option<HostTransport> {
    let has = |flag| event.flags & flag != 0;
    let in_beats = |position: i64| position as f64 / CLAP_BEATTIME_FACTOR as f64;
    let beats = has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then(|| in_beats(event.song_pos_beats));
    let seconds = has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE)
        .then(|| event.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64);
    let playing = has(CLAP_TRANSPORT_IS_PLAYING);
    (playing || beats.is_some() || seconds.is_some()).then_some(HostTransport {
        playing,
        recording: has(CLAP_TRANSPORT_IS_RECORDING),
        bpm: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(event.tempo),
        beats,
        seconds,
        cycle_beats: (has(CLAP_TRANSPORT_IS_LOOP_ACTIVE) && beats.is_some() && !offline)
            .then(|| (in_beats(event.loop_start_beats), in_beats(event.loop_end_beats))),
    })
}

pub(super) struct Reader {
    /// For each channel, the note id of each key that is down. CLAP may end a note by its id alone,
    /// or many at once.
    down: Box<[[Option<i32>; 128]]>,
}

impl Reader {
    pub fn new() -> Self {
        Self { down: vec![[None; 128]; 16].into() }
    }

    /// # Safety
    /// `list` must be null or as CLAP describes it.
    pub unsafe fn read(
        &mut self,
        list: *const clap_input_events,
        (ids, params): (&ParamIds, &Params),
        offline: bool,
        inbox: &mut Inbox,
    ) {
        // SAFETY: the list gives null or a whole event for each index, and an event is read as the
        // type that its header names.
        unsafe {
            let Some(&clap_input_events { size: Some(size), get: Some(get), .. }) = list.as_ref()
            else {
                return;
            };
            for event in (0..size(list)).map(|index| get(list, index)) {
                let is_core =
                    |header: &&clap_event_header| header.space_id == CLAP_CORE_EVENT_SPACE_ID;
                let Some(&clap_event_header { time, type_, .. }) = event.as_ref().filter(is_core)
                else {
                    continue;
                };
                match type_ {
                    CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => {
                        self.note(&*event.cast(), inbox);
                    }
                    CLAP_EVENT_NOTE_EXPRESSION => key_pressure(&*event.cast(), inbox),
                    CLAP_EVENT_MIDI => {
                        self.midi(time, (*event.cast::<clap_event_midi>()).data, ANY, inbox)
                    }
                    CLAP_EVENT_MIDI_SYSEX => {
                        let clap_event_midi_sysex { buffer, size, .. } = *event.cast();
                        if !buffer.is_null() {
                            inbox.midi(time, slice::from_raw_parts(buffer, size as usize));
                        }
                    }
                    CLAP_EVENT_PARAM_VALUE => {
                        let clap_event_param_value { param_id, value, .. } = *event.cast();
                        if let Some(param) = ids.find(param_id, params) {
                            inbox.value(time, param, value as f32 / param.steps() as f32);
                        }
                    }
                    CLAP_EVENT_PARAM_MOD => {
                        let clap_event_param_mod { param_id, amount, .. } = *event.cast();
                        if let Some(param) = ids.find(param_id, params) {
                            inbox.modulation(time, param, amount as f32 / param.steps() as f32);
                        }
                    }
                    CLAP_EVENT_TRANSPORT => {
                        if let Some(transport) = transport(&*event.cast(), offline) {
                            inbox.transport(time, transport);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn note(&mut self, note: &clap_event_note, inbox: &mut Inbox) {
        let (time, type_) = (note.header.time, note.header.type_);
        let (channel, key) = (below(note.channel, 16), below(note.key, 128));
        let velocity = seven_bits(note.velocity);
        match (type_, channel, key) {
            (CLAP_EVENT_NOTE_ON, _, Some(key)) => {
                // In MIDI a velocity of 0 would end the note, and in CLAP it does not.
                self.midi(
                    time,
                    [kind::NOTE_ON | channel.unwrap_or(0), key, velocity.max(1)],
                    note.note_id,
                    inbox,
                );
            }
            (CLAP_EVENT_NOTE_ON, _, None) => {}
            (CLAP_EVENT_NOTE_OFF, Some(channel), Some(key)) => {
                self.midi(time, [kind::NOTE_OFF | channel, key, velocity], ANY, inbox);
            }
            _ => {
                for (its_channel, keys) in (0..).zip(&mut self.down) {
                    for (its_key, down) in (0..).zip(keys) {
                        let is_meant = |id: &mut i32| {
                            (note.note_id < 0 || *id == note.note_id)
                                && channel.is_none_or(|channel| channel == its_channel)
                                && key.is_none_or(|key| key == its_key)
                        };
                        if down.take_if(is_meant).is_some() {
                            inbox.midi(time, &[kind::NOTE_OFF | its_channel, its_key, 64]);
                        }
                    }
                }
            }
        }
    }

    fn midi(&mut self, time: u32, bytes: [u8; 3], note_id: i32, inbox: &mut Inbox) {
        let [status, key, velocity] = bytes;
        if let kind @ (kind::NOTE_ON | kind::NOTE_OFF) = kind::of(status) {
            self.down[usize::from(status & 0x0F)][usize::from(key & 0x7F)] =
                (kind == kind::NOTE_ON && velocity > 0).then_some(note_id);
        }
        inbox.midi(time, &bytes);
    }
}

fn key_pressure(event: &clap_event_note_expression, inbox: &mut Inbox) {
    if let (CLAP_NOTE_EXPRESSION_PRESSURE, Some(key)) = (event.expression_id, below(event.key, 128))
    {
        let status = kind::KEY_PRESSURE | below(event.channel, 16).unwrap_or(0);
        inbox.midi(event.header.time, &[status, key, seven_bits(event.value)]);
    }
}
