//! What the VST3 wrapper carries, seen through its own interfaces.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::{mem, ptr, slice};

use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::Event_::EventTypes_;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::kPlaying;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk, tresult};
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};
use tactus_engine::{Message, SyncOutput, SyncSource, Tick};
use tactus_plugin::Tactus;
use tactus_state::Preset;
use tactus_state::parameter::Value;

use crate::guard::guarded;
use crate::material::{notes, preset, scale};
use crate::midi::{Messages, clock, frames_of, time_code};
use crate::rig::{RATE, assert_within_a_frame, contents, frame_of, framed, peak};
use crate::state::{FIXTURE_PARAMETERS, fixture_contents};

/// The length of the one block that a test runs.
const FRAMES: usize = 3 * RATE / 2;

struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, size: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; size as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap();
        // SAFETY: the plugin gives room for `size` bytes, and for the count.
        unsafe {
            ptr::copy(bytes.as_ptr(), buffer.cast(), count);
            *done = count as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, size: i32, done: *mut i32) -> tresult {
        // SAFETY: the plugin gives `size` bytes, and room for the count.
        unsafe {
            self.0
                .borrow_mut()
                .write_all(slice::from_raw_parts(buffer.cast(), size as usize))
                .unwrap();
            *done = size;
        }
        kResultOk
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let from =
            [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        let now = self.0.borrow_mut().seek(from[mode as usize]).unwrap();
        // SAFETY: the plugin gives null, or room for the position.
        if let Some(position) = unsafe { position.as_mut() } {
            *position = now as i64;
        }
        kResultOk
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the same pointer, with the same promise.
        unsafe { self.seek(0, 1, position) }
    }
}

/// Like the SDK's own list, it keeps events and not the bytes that they point at.
struct Events(RefCell<Vec<Event>>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        // SAFETY: the plugin gives room for an event.
        unsafe { event.write(self.0.borrow()[index as usize]) };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin gives an event.
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

fn with_stream(bytes: Vec<u8>, call: impl FnOnce(*mut IBStream) -> tresult) -> Vec<u8> {
    let stream = ComWrapper::new(Stream(RefCell::new(Cursor::new(bytes))));
    assert_eq!(call(stream.as_com_ref().unwrap().as_ptr()), kResultOk);
    stream.0.take().into_inner()
}

fn loaded(json: Vec<u8>) -> Wrapper<Tactus> {
    let plugin = Wrapper::new();
    // SAFETY: the stream lives through the call.
    with_stream(json, |stream| unsafe { IComponentTrait::setState(&plugin, stream) });
    plugin
}

/// Plays one block into so many pairs, with MIDI Out on and these data events. Gives the audio, and
/// the note-ons and data events that were sent.
fn run(preset: Preset, pairs: usize, data: &[(usize, Vec<u8>)]) -> (Vec<Vec<f32>>, Messages) {
    let mut state = preset.into_state().unwrap();
    state.parameters.insert("midi_out".to_owned(), Value::Bool(true));
    let plugin = loaded(state.to_json());
    let mut audio = vec![vec![f32::NAN; FRAMES]; 2 * pairs];
    let mut channels: Vec<*mut f32> =
        audio.iter_mut().map(|channel| channel.as_mut_ptr()).collect();

    // SAFETY: zero is a valid value of each of these plain structures, an event is read as the type
    // that it names, and all that a pointer here points at outlives its use.
    unsafe {
        let data_event = |(frame, bytes): &(usize, Vec<u8>)| Event {
            sampleOffset: *frame as i32,
            r#type: EventTypes_::kDataEvent as u16,
            __field0: Event__type0 {
                data: DataEvent { size: bytes.len() as u32, r#type: 0, bytes: bytes.as_ptr() },
            },
            ..mem::zeroed()
        };
        let inputs = ComWrapper::new(Events(RefCell::new(data.iter().map(data_event).collect())));
        let outputs = ComWrapper::new(Events(RefCell::new(Vec::with_capacity(4096))));
        let bus = |pair: &mut [*mut f32]| AudioBusBuffers {
            numChannels: 2,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: pair.as_mut_ptr() },
        };
        let mut buses: Vec<_> = channels.chunks_mut(2).map(bus).collect();
        let mut context = ProcessContext { state: kPlaying as _, ..mem::zeroed() };
        let mut block = ProcessData {
            numSamples: FRAMES as i32,
            numOutputs: pairs as i32,
            outputs: buses.as_mut_ptr(),
            inputEvents: inputs.as_com_ref().unwrap().as_ptr(),
            outputEvents: outputs.as_com_ref().unwrap().as_ptr(),
            processContext: &raw mut context,
            ..mem::zeroed()
        };
        let mut setup = ProcessSetup {
            maxSamplesPerBlock: FRAMES as i32,
            sampleRate: RATE as f64,
            ..mem::zeroed()
        };
        let mut stereo = [SpeakerArr::kStereo; 17];
        let results = [
            plugin.setBusArrangements(stereo.as_mut_ptr(), 0, stereo.as_mut_ptr(), pairs as i32),
            plugin.setupProcessing(&raw mut setup),
            plugin.setActive(1),
            plugin.setProcessing(1),
            guarded(|| tactus_host::as_audio_thread(|| plugin.process(&raw mut block))),
        ];
        assert_eq!(results, [kResultOk; 5]);

        let sent = outputs.0.take().into_iter().filter_map(|event| {
            let bytes = match event.r#type.into() {
                EventTypes_::kNoteOnEvent => vec![0x90, event.__field0.noteOn.pitch as u8],
                EventTypes_::kDataEvent => slice::from_raw_parts(
                    event.__field0.data.bytes,
                    event.__field0.data.size as usize,
                )
                .to_vec(),
                _ => return None,
            };
            Some((event.sampleOffset as usize, bytes))
        });
        (audio, sent.collect())
    }
}

/// As VST3 must carry it: whatever is not SysEx, between `F0` and `F7`.
fn as_sysex(messages: Messages) -> Messages {
    let frame = |bytes: Vec<u8>| {
        if bytes[0] == 0xF0 { bytes } else { [&[0xF0], &bytes[..], &[0xF7]].concat() }
    };
    messages.into_iter().map(|(time, bytes)| (time, frame(bytes))).collect()
}

fn clocked(source: SyncSource, output: SyncOutput) -> Preset {
    let mut preset = preset([scale()]);
    (preset.controls.sync_source, preset.controls.sync_output) = (source, output);
    preset
}

#[test]
fn sysex_can_still_be_read_when_the_block_is_over() {
    let dumps = [0x11, 0x22].map(|byte| [&[0xF0, 0x7D][..], &[byte; 1000], &[0xF7]].concat());
    let mut track = notes(0, [0]);
    track.add(Tick(10), Message::SysEx(&dumps[0]));
    track.add(Tick(20), Message::SysEx(&dumps[1]));
    let (_, sent) = run(preset([track]), 1, &[]);
    assert_eq!(dumps.map(|dump| frames_of(&sent, &dump)), [[500], [1000]]);
}

#[test]
fn clock_and_time_code_go_out_in_sysex_framing() {
    let (_, sent) = run(clocked(SyncSource::HostTime, SyncOutput::MidiClock), 1, &[]);
    assert_eq!(frames_of(&sent, &[0xF0, 0xFA, 0xF7]), [0]);
    let pulses = (0..36).map(|pulse| frame_of(f64::from(pulse) / 24.0, 60.0));
    assert_within_a_frame(&frames_of(&sent, &[0xF0, 0xF8, 0xF7]), pulses);

    let output = SyncOutput::TimeCode(tactus_engine::FrameRate::Fps25);
    let (_, mut sent) = run(clocked(SyncSource::HostTime, output), 1, &[]);
    sent.retain(|(_, bytes)| bytes[0] == 0xF0);
    assert_eq!(sent, as_sysex(time_code()));
}

#[test]
fn clock_and_time_code_are_followed_in_sysex_framing() {
    let cases =
        [(SyncSource::MidiClock, clock(), 100.0), (SyncSource::TimeCode, time_code(), 60.0)];
    for (source, messages, bpm) in cases {
        let (_, sent) = run(clocked(source, SyncOutput::None), 1, &as_sysex(messages));
        assert_within_a_frame(&frames_of(&sent, &[0x90, 61]), [frame_of(1.0, bpm)]);
    }
}

#[test]
fn a_host_that_asks_for_17_pairs_gets_one_for_each_channel() {
    let (audio, _) = run(preset([notes(4, [0])]), 17, &[]);
    assert_eq!(Vec::from_iter((0..34).filter(|&channel| peak(&audio[channel]) > 0.0)), [10, 11]);
}

#[test]
fn the_first_releases_vst3_state_loads_whole() {
    let file: &[u8] = include_bytes!("fixtures/0.1.0.vstpreset");
    let class = format!(
        "{:032X}",
        u128::from_be_bytes(<Tactus as nice_plug::prelude::Vst3Plugin>::VST3_CLASS_ID)
    );
    assert_eq!(&file[8..40], class.as_bytes());
    let plugin = loaded(file[48..file.len() - 28].to_vec());
    // SAFETY: the stream lives through the call.
    let saved = framed(&with_stream(Vec::new(), |stream| unsafe {
        IComponentTrait::getState(&plugin, stream)
    }));
    assert_eq!(contents(&saved), fixture_contents());

    let mut clap = crate::rig::instance();
    clap.load_state(&saved).unwrap();
    for (name, text) in FIXTURE_PARAMETERS {
        assert_eq!(clap.text(name).unwrap(), text);
    }
}
