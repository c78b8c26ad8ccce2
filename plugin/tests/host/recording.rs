//! Takes reach the saved state, with no editor ever open.

use tactus_engine::{RecordChannel, Tick};
use tactus_host::{Input, Told, Transport};

use crate::daw::{Daw, FORMATS, sending};
use crate::material::{PPQ, notes, preset};
use crate::rig::{RATE, Rig, contents, instance, save};

/// Key 72 on a channel, from half a second to three quarters: beat 1 to 1.5 at 120 BPM.
fn phrase(channel: u8) -> [(usize, Input); 2] {
    [
        (RATE / 2, Input::Midi([0x90 | channel, 72, 90])),
        (3 * RATE / 4, Input::Midi([0x80 | channel, 72, 0])),
    ]
}

/// The beat and key of each saved note, by track.
fn saved_notes(rig: &mut Rig) -> Vec<Vec<(f64, u8)>> {
    let sequence = contents(&save(&mut rig.instance)).song.unwrap().sequence;
    let beat = |tick: Tick| tick.0 as f64 / sequence.division().ticks_per_quarter();
    let notes = sequence.tracks().iter().map(|track| {
        track.channel_messages().filter_map(|(tick, message)| match message.action() {
            tactus_engine::Action::NoteOn { key, .. } => Some((beat(tick), key)),
            _ => None,
        })
    });
    notes.map(Iterator::collect).collect()
}

#[test]
fn a_take_in_an_empty_instance_is_saved_and_plays_in_the_next() {
    let mut empty = instance();
    empty.set("Record", "On").unwrap();
    empty.set("MIDI Out", "On").unwrap();
    let mut rig = Rig::activate(empty);
    rig.transport().recording = true;
    rig.run_with(RATE, &phrase(0));
    // The host is still recording, as it is when it saves by itself.
    assert_eq!(saved_notes(&mut rig), [[(1.0, 72)]]);

    let mut next = instance();
    next.load_state(&save(&mut rig.instance)).unwrap();
    let played = Rig::activate(next).run(RATE);
    assert_eq!(played.frames_of(&[0x90, 72, 90]), [RATE as u64 / 2]);
}

#[test]
fn nothing_is_recorded_unless_the_host_records() {
    let mut rig = Rig::new(preset([notes(0, [0])]), &[]);
    let arm = [(0, rig.change("Record", "On"))];
    rig.run(512);
    rig.run_with(RATE, &[&arm[..], &phrase(0)].concat());
    assert_eq!(saved_notes(&mut rig), [[(0.0, 60)]]);
}

#[test]
fn a_track_that_was_saved_armed_takes_its_channel_by_replace_or_overdub() {
    let replaced = vec![(1.0, 72), (3.0, 63)];
    let overdubbed = vec![(0.0, 60), (1.0, 72), (3.0, 63)];
    for (mode, expected) in [("Replace", replaced), ("Overdub", overdubbed)] {
        let mut state = preset([notes(4, [0, 3])]).into_state().unwrap();
        state.contents.tracks[0].record = Some(RecordChannel::Only(4));
        let mut armed = instance();
        armed.load_state(&state.to_clap()).unwrap();
        armed.set("Record Mode", mode).unwrap();
        let mut rig = Rig::activate(armed);

        rig.transport().recording = true;
        let mut input = [phrase(4), phrase(5)].concat();
        input.sort_by_key(|(frame, _)| *frame);
        rig.run_with(RATE, &input);
        rig.transport().recording = false;
        rig.run(512);
        assert_eq!(saved_notes(&mut rig), [expected], "{mode}");
    }
}

#[test]
fn on_the_internal_clock_the_record_parameter_starts_and_ends_a_take() {
    let mut rig = Rig::new(preset([notes(0, [0, 7])]), &[("Sync", "Internal")]);
    rig.run(512);
    let [on, off] = ["On", "Off"].map(|text| [(0, rig.change("Record", text))]);
    rig.run_with(RATE, &[&on[..], &phrase(1)].concat());
    let after = rig.run_with(4 * RATE, &[&off[..], &phrase(2)].concat());
    assert_eq!(saved_notes(&mut rig), [vec![(0.0, 60), (7.0, 67)], vec![(1.0, 72)]]);
    assert!(after.onsets().is_empty(), "Play is off, so the song stops with the take");
}

#[test]
fn record_that_is_turned_on_in_the_first_block_starts_a_take() {
    let mut rig = Rig::activate(crate::rig::instance());
    let on =
        [("Sync", "Internal"), ("Record", "On")].map(|(name, text)| (0, rig.change(name, text)));
    rig.run_with(RATE, &[&on[..], &phrase(1)].concat());
    assert_eq!(rig.instance.text("Record").unwrap(), "On");
    assert_eq!(saved_notes(&mut rig), [vec![(1.0, 72)]]);
}

#[test]
fn ten_minutes_of_a_hundred_notes_a_second_are_all_saved() {
    let mut rig = Rig::new(preset([notes(0, [0])]), &[("Record", "On"), ("Sound", "Off")]);
    rig.block = 8192;
    rig.transport().recording = true;
    let second: Vec<_> = (0..200)
        .map(|i| (i * RATE / 200, Input::Midi([[0x90, 0x80][i % 2], (i / 2) as u8, 64])))
        .collect();
    for _ in 0..600 {
        rig.run_with(RATE, &second);
    }
    let sequence = contents(&save(&mut rig.instance)).song.unwrap().sequence;
    assert_eq!(sequence.tracks()[1].note_count(), 60_000);
    assert!(sequence.length() >= Tick(1199 * PPQ));
}

#[test]
fn record_turns_off_and_the_host_is_told_when_a_reset_ends_the_take() {
    for format in FORMATS {
        let mut daw = Daw::open(format, &sending(preset([notes(0, [0, 7])])).to_json());
        let [sync, record] =
            [("Sync", "Internal"), ("Record", "On")].map(|(name, text)| daw.change(name, text));
        let Input::Parameter(id, _) = record else { unreachable!() };
        daw.run(Transport::playing(120.0), 4096, &[(0, sync), (1024, record)]);
        assert_eq!(daw.text("Record"), "On");
        daw.reset();
        daw.run(Transport::playing(120.0), 512, &[]);
        assert!(
            daw.text("Record") == "Off" && daw.told().contains(&Told::Value(id, 0.0)),
            "{format:?}"
        );
    }
}

#[test]
fn a_take_marks_the_project_as_changed_with_no_window_open() {
    for format in FORMATS {
        let mut daw = Daw::open(format, &sending(preset([notes(0, [0])])).to_json());
        let recording = Transport { recording: true, ..Transport::playing(120.0) };
        let record = (0, daw.change("Record", "On"));
        daw.run(recording, RATE, &[&[record][..], &phrase(0)].concat());
        // The take is written on a thread of its own.
        let told = (0..6000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            daw.told().contains(&Told::Dirty)
        });
        assert!(told, "{format:?}");
    }
}
