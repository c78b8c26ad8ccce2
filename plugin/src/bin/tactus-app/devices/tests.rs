//! The parts that need no device. `tests/host/jack.rs` and `tests/host/alsa.rs` have the others.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use tactus_engine::{ChannelMessage, Division, Sequence, Tick, Track, format};
use tactus_model::{
    Backend, ClockOut, Command, DeviceChoice, DeviceRequest, Model, Processor, Sync,
};

use super::Devices;
use super::blocks::Blocks;
use super::midi::Cables;
use super::queue::{Reader, Writer, queue};
use super::seat::Seat;

const RATE: u32 = 48_000;

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "on MinGW it misses the `const`")]
    static ALLOCATOR_CALLS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[expect(unsafe_code, reason = "an allocator is unsafe to write")]
// SAFETY: each call goes on to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATOR_CALLS.set(ALLOCATOR_CALLS.get() + 1);
        // SAFETY: as the caller promises.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        ALLOCATOR_CALLS.set(ALLOCATOR_CALLS.get() + 1);
        // SAFETY: as the caller promises.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// A model that is set to play an hour-long note at 120 BPM.
fn playing() -> (Arc<Model>, Processor) {
    let mut track = Track::new();
    track.add(Tick(0), ChannelMessage::note_on(0, 60, 100));
    track.add(Tick(7200 * 480), ChannelMessage::note_off(0, 60));
    let song = Sequence::from_tracks(Division::ppq(480), [track]).unwrap();
    let (model, processor) = stopped();
    let (name, bytes) = ("long.mid".to_owned(), format::write_smf(&song));
    model.send(Command::OpenBytes { name, bytes, play: false }).unwrap();
    model.wait();
    model.set(&model.params().play, true);
    (model, processor)
}

/// A model with no song, whose one instrument is a square wave.
fn stopped() -> (Arc<Model>, Processor) {
    let (model, processor) = Model::new();
    let folder = tempfile::tempdir().unwrap();
    let square = [[20_000; 50], [-20_000; 50]].repeat(4).concat();
    let bank = tactus_material::sound_font("Square", &[("Square", 0, 0)], &square, 100..300);
    std::fs::write(folder.path().join("bank.sf2"), bank).unwrap();
    model.open(folder.path().join("bank.sf2"));
    model.wait();
    model.set(&model.params().sync, Sync::Internal);
    (model, processor)
}

/// Stereo blocks, with the far ends of their MIDI input and output.
fn blocks(mut processor: Processor) -> (Blocks, Writer, Reader) {
    let (seat, input, output) = (Arc::new(Seat::empty()), queue(), queue());
    processor.activate(RATE.into());
    seat.fill(Box::new(processor));
    let cables = Cables { epoch: Instant::now(), input: Some(input.1), output: Some(output.0) };
    (Blocks::new(&seat, cables, RATE, 2), input.0, output.1)
}

fn seconds(frames: usize) -> f64 {
    frames as f64 / f64::from(RATE)
}

#[test]
fn buffers_of_any_length_give_the_same_sound_and_allocate_nothing() {
    let play = |lengths: &[usize]| {
        let (model, processor) = playing();
        model.set(&model.params().midi_out, true);
        let (mut blocks, mut input, _output) = blocks(processor);
        input.push(seconds(3000), &[0x91, 72, 100]);
        let (mut sound, mut done) = (vec![0_f32; 2 * 10_000], 0);
        let calls = ALLOCATOR_CALLS.get();
        for length in lengths {
            blocks.fill(&mut sound[2 * done..][..2 * length], seconds(done + length), 0.0);
            done += length;
        }
        assert_eq!(ALLOCATOR_CALLS.get(), calls);
        sound
    };
    let whole = play(&[10_000]);
    assert!(whole.iter().any(|sample| sample.abs() > 0.01));
    assert!(whole == play(&[1, 0, 441, 5000, 480, 4078]));
}

#[test]
fn a_key_sounds_one_buffer_after_it_was_struck() {
    let (mut blocks, mut input, _) = blocks(stopped().1);
    let mut sound = vec![0_f32; 2 * 4800];
    input.push(1.075, &[0x90, 60, 100]);
    blocks.fill(&mut sound, 1.1, 0.0);
    let onset = sound.iter().position(|&sample| sample != 0.0).unwrap() / 2;
    assert!(onset.abs_diff(3600) <= 1, "{onset}");
}

#[test]
fn midi_clock_is_due_when_its_frame_is_heard() {
    let (model, processor) = playing();
    model.set(&model.params().clock_out, ClockOut::MidiClock);
    let (mut blocks, _, mut output) = blocks(processor);
    blocks.fill(&mut [0_f32; 2 * 4800], 7.0, 0.25);
    let sent = std::iter::from_fn(|| output.pop_before(f64::MAX).map(|(at, bytes)| (at, bytes[0])));
    let pulses = sent.filter(|&(_, status)| status == 0xF8);
    let frames = pulses.map(|(time, _)| ((time - 7.25) * f64::from(RATE)).round());
    // At 120 BPM there are 48 pulses to the second. The first waits a millisecond after Start.
    assert_eq!(Vec::from_iter(frames), [48.0, 1000.0, 2000.0, 3000.0, 4000.0]);
}

fn dummy(sample_rate: u32) -> DeviceChoice {
    DeviceChoice {
        backend: Some(Backend::Dummy),
        sample_rate: Some(sample_rate),
        ..DeviceChoice::default()
    }
}

/// Waits until the song has got past a tick, and fails if it is ever before `least`.
fn passes(model: &Model, least: Tick, tick: Tick) {
    let has_passed = (0..6000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        let position = model.sequencer().tick_position();
        assert!(position >= least, "{position:?}");
        position > tick
    });
    assert!(has_passed, "the song stands still");
}

#[test]
fn a_song_goes_on_from_its_place_after_a_change_of_rate_and_after_a_choice_that_fails() {
    let (model, processor) = playing();
    let devices = Devices::new(Arc::clone(&model), processor, |_, _| ()).unwrap();
    assert_eq!(devices.choose(dummy(48_000)).unwrap().sample_rate, 48_000);
    passes(&model, Tick(0), Tick(200));

    assert_eq!(devices.choose(dummy(22_050)).unwrap().sample_rate, 22_050);
    passes(&model, Tick(200), Tick(model.sequencer().tick_position().0 + 100));

    let output = Some("no such device".to_owned());
    let absent = DeviceChoice { backend: Some(Backend::Native), output, ..DeviceChoice::default() };
    assert!(devices.choose(absent).is_err());
    passes(&model, Tick(300), Tick(model.sequencer().tick_position().0 + 100));
    devices.close();
}

#[test]
fn a_midi_device_that_is_not_there_is_reported_until_it_is_no_longer_chosen() {
    let (model, processor) = stopped();
    let devices = Devices::new(Arc::clone(&model), processor, |_, _| ()).unwrap();
    devices
        .choose(DeviceChoice { midi_input: Some("no such keys".to_owned()), ..dummy(RATE) })
        .unwrap();
    assert!(model.snapshot().loaded.error.as_ref().unwrap().contains("\"no such keys\""));
    devices.choose(dummy(RATE)).unwrap();
    assert_eq!(model.snapshot().loaded.error, None);
    devices.close();
}

#[test]
fn a_choice_in_the_window_is_shown_and_remembered_only_if_it_works() {
    let ((model, processor), (keep, remembered)) = (stopped(), std::sync::mpsc::channel());
    let remember = move |choice: &DeviceChoice, _: &Model| keep.send(choice.clone()).unwrap();
    let devices = Devices::new(Arc::clone(&model), processor, remember).unwrap();
    devices.choose(dummy(RATE)).unwrap();
    let output = Some("no such device".to_owned());
    let absent = DeviceChoice { backend: Some(Backend::Native), output, ..DeviceChoice::default() };
    for choice in [dummy(22_050), absent] {
        model.send(Command::Devices(DeviceRequest::Choose(choice))).unwrap();
    }
    devices.close();

    assert_eq!(Vec::from_iter(remembered), [dummy(22_050)]);
    let loaded = model.snapshot().loaded;
    let setup = loaded.devices.as_ref().unwrap();
    assert_eq!((&setup.chosen, setup.in_use.sample_rate), (&dummy(22_050), 22_050));
    assert!(loaded.error.as_ref().unwrap().contains("no such device"));
}
