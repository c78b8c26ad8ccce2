//! Mends a block's events on their way between a CLAP host and nice-plug, on the audio thread.

use std::cell::Cell;
use std::{mem, ptr, slice};

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::process::clap_process;

/// Room for any event that is copied here.
#[repr(C)]
#[derive(Clone, Copy)]
union Copied {
    header: clap_event_header,
    transport: clap_event_transport,
}

impl Copied {
    /// # Safety
    /// `event` must point at a whole event.
    unsafe fn of(event: *const clap_event_header) -> Option<Self> {
        // SAFETY: every field is a number, and the header tells how many bytes there are to read.
        unsafe {
            let (mut copy, size) = (mem::zeroed::<Self>(), (*event).size as usize);
            (size <= size_of::<Self>()).then(|| {
                ptr::copy_nonoverlapping(event.cast::<u8>(), (&raw mut copy).cast(), size);
                copy
            })
        }
    }
}

pub(super) struct Events {
    pub sample_rate: f64,
    /// Notes and MIDI from blocks of no frames, which nice-plug would drop, note-offs and all.
    /// Its capacity never changes; when it is full, the oldest makes way.
    waiting: Vec<Copied>,
}

impl Events {
    pub fn new() -> Self {
        Self { sample_rate: 48_000.0, waiting: Vec::with_capacity(1024) }
    }

    /// Calls `process` with the block, its two lists of events replaced.
    ///
    /// # Safety
    /// The block must be as CLAP describes it.
    pub unsafe fn around<T>(
        &mut self,
        block: &clap_process,
        process: impl FnOnce(&clap_process) -> T,
    ) -> T {
        // SAFETY: a list is null or valid for the whole call.
        let (host_inputs, host_outputs) =
            unsafe { (block.in_events.as_ref(), block.out_events.as_ref()) };
        let is_empty = block.frames_count == 0;
        let inputs = Inputs {
            host: host_inputs,
            first: if is_empty { &[] } else { &self.waiting },
            sample_rate: self.sample_rate,
            transports: [const { Cell::new(None) }; 2],
        };
        let outputs = Outputs { host: host_outputs, latest: Cell::new(0) };
        let in_events = clap_input_events {
            ctx: (&raw const inputs).cast_mut().cast(),
            size: Some(input_count),
            get: Some(input),
        };
        let out_events = clap_output_events {
            ctx: (&raw const outputs).cast_mut().cast(),
            try_push: Some(output),
        };
        let result =
            process(&clap_process { in_events: &in_events, out_events: &out_events, ..*block });

        if !is_empty {
            self.waiting.clear();
        } else if let Some(list @ clap_input_events { size: Some(size), get: Some(get), .. }) =
            host_inputs
        {
            // SAFETY: the list is valid, and gives null or a whole event for each index.
            unsafe { (0..size(list)).for_each(|index| self.keep(get(list, index))) };
        }
        result
    }

    /// # Safety
    /// `event` must be null or point at a whole event.
    unsafe fn keep(&mut self, event: *const clap_event_header) {
        const KEPT: [u16; 4] =
            [CLAP_EVENT_NOTE_ON, CLAP_EVENT_NOTE_OFF, CLAP_EVENT_NOTE_CHOKE, CLAP_EVENT_MIDI];
        // SAFETY: as the caller promises.
        let copy =
            unsafe { kind(event).filter(|k| KEPT.contains(k)).and_then(|_| Copied::of(event)) };
        if let Some(mut copy) = copy {
            copy.header.time = 0;
            if self.waiting.len() == self.waiting.capacity() {
                self.waiting.remove(0);
            }
            self.waiting.push(copy);
        }
    }
}

/// The type of an event of CLAP's own.
///
/// # Safety
/// `event` must be null or point at a whole event.
unsafe fn kind(event: *const clap_event_header) -> Option<u16> {
    // SAFETY: as the caller promises.
    let header = unsafe { event.as_ref() }?;
    (header.space_id == CLAP_CORE_EVENT_SPACE_ID).then_some(header.type_)
}

struct Inputs<'a> {
    host: Option<&'a clap_input_events>,
    /// What comes before the host's events.
    first: &'a [Copied],
    sample_rate: f64,
    /// The last two transport events, with their indexes: nice-plug looks at the next one while it
    /// still points at the one in force.
    transports: [Cell<Option<(u32, clap_event_transport)>>; 2],
}

impl Inputs<'_> {
    /// nice-plug adds the time since the block began to any transport, even one that came in
    /// mid-block and has that time in it already. Each step of a tempo ramp would be a jump.
    fn as_of_block_start(
        &self,
        index: u32,
        mut event: clap_event_transport,
    ) -> *const clap_event_header {
        if event.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 {
            let seconds = f64::from(event.header.time) / self.sample_rate;
            let beats = seconds * event.tempo / 60.0;
            let less = |position: i64, span: f64| position.saturating_sub(span.round() as i64);
            event.song_pos_beats = less(event.song_pos_beats, beats * CLAP_BEATTIME_FACTOR as f64);
            event.song_pos_seconds =
                less(event.song_pos_seconds, seconds * CLAP_SECTIME_FACTOR as f64);
        }
        let held = |slot: usize| self.transports[slot].get().map(|(index, _)| index);
        let slot = match [held(0), held(1)] {
            [first, _] if first == Some(index) => 0,
            [_, second] if second == Some(index) => 1,
            [first, second] => usize::from(second < first),
        };
        self.transports[slot].set(Some((index, event)));
        // SAFETY: the cell is only ever written through `set`, on this thread.
        let held = unsafe { &*self.transports[slot].as_ptr() };
        held.as_ref().map_or(ptr::null(), |(_, event)| ptr::from_ref(event).cast())
    }
}

unsafe extern "C" fn input_count(list: *const clap_input_events) -> u32 {
    // SAFETY: `Events::around` made the list, and keeps all that it points at alive.
    unsafe {
        let inputs = &*(*list).ctx.cast::<Inputs>();
        let from_host = inputs.host.and_then(|host| Some(host.size?(host)));
        inputs.first.len() as u32 + from_host.unwrap_or(0)
    }
}

unsafe extern "C" fn input(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as in `input_count`; and an event is cast to the type that its header names.
    unsafe {
        let inputs = &*(*list).ctx.cast::<Inputs>();
        if let Some(event) = inputs.first.get(index as usize) {
            return ptr::from_ref(event).cast();
        }
        let event =
            inputs.host.and_then(|host| Some(host.get?(host, index - inputs.first.len() as u32)));
        let event = event.unwrap_or(ptr::null());
        match kind(event) {
            Some(CLAP_EVENT_TRANSPORT) => inputs.as_of_block_start(index, *event.cast()),
            // nice-plug panics on this, and passes over a null event.
            Some(CLAP_EVENT_MIDI_SYSEX)
                if (*event.cast::<clap_event_midi_sysex>()).buffer.is_null() =>
            {
                ptr::null()
            }
            _ => event,
        }
    }
}

struct Outputs<'a> {
    host: Option<&'a clap_output_events>,
    /// The frame of the last event.
    latest: Cell<u32>,
}

unsafe extern "C" fn output(
    list: *const clap_output_events,
    event: *const clap_event_header,
) -> bool {
    // SAFETY: as in `input`; and the host copies an event before `try_push` returns.
    unsafe {
        let outputs = &*(*list).ctx.cast::<Outputs>();
        let (Some(host @ clap_output_events { try_push: Some(push), .. }), Some(mut copy)) =
            (outputs.host, Copied::of(event))
        else {
            return false;
        };
        // CLAP wants events in order, and nice-plug puts the editor's gestures after a block's
        // notes with the time of its first frame.
        copy.header.time = copy.header.time.max(outputs.latest.get());
        outputs.latest.set(copy.header.time);

        // nice-plug can only send clock and time code as SysEx, but CLAP has them as plain MIDI.
        if kind(event) == Some(CLAP_EVENT_MIDI_SYSEX) {
            let sysex = &*event.cast::<clap_event_midi_sysex>();
            if let bytes @ [0xF1..=0xFF, ..] =
                slice::from_raw_parts(sysex.buffer, sysex.size as usize)
            {
                let size = size_of::<clap_event_midi>() as u32;
                let midi = clap_event_midi {
                    header: clap_event_header { size, type_: CLAP_EVENT_MIDI, ..copy.header },
                    port_index: sysex.port_index,
                    data: [0, 1, 2].map(|index| bytes.get(index).copied().unwrap_or(0)),
                };
                return push(host, (&raw const midi).cast());
            }
        }
        push(host, (&raw const copy).cast())
    }
}
