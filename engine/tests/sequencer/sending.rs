//! Sending MIDI clock and time code.

use tactus_engine::{Division, FrameRate, LoopCount, Sequence, SyncOutput, Tick};

use crate::rig::{BEAT, Rig};
use crate::songs::{part, song, song_in};

fn sending(output: SyncOutput, song: Sequence) -> Rig {
    let mut rig = Rig::playing(song);
    rig.set_sync_output(output);
    rig.block = 333;
    rig
}

fn frames_of(rig: &Rig, status: u8) -> Vec<u64> {
    rig.sent.iter().filter(|sent| sent.bytes[0] == status).map(|sent| sent.frame).collect()
}

/// Everything but pulses and quarter frames.
fn transport(rig: &Rig) -> Vec<(u64, &[u8])> {
    rig.sent
        .iter()
        .filter(|sent| !matches!(sent.bytes[0], 0xF8 | 0xF1))
        .map(|sent| (sent.frame, &sent.bytes[..]))
        .collect()
}

#[test]
fn clock_has_24_pulses_to_the_quarter_through_a_tempo_change_between_two_of_them() {
    let mut rig = sending(SyncOutput::MidiClock, song([part().tempo(110, 60.0).end(200)]));
    rig.run_to_end();
    // Pulse n lies 1000 n frames in at 120 BPM; from frame 26,400 on everything takes twice as long.
    let expected: Vec<_> =
        (0..48).map(|n| n * 1000).map(|frame: u64| frame + frame.saturating_sub(26_400)).collect();
    assert_eq!(frames_of(&rig, 0xF8), expected);
    assert_eq!(transport(&rig), [(0, &[0xFA][..]), (69_600, &[0xFC])]);
}

#[test]
fn a_start_in_mid_song_names_the_next_sixteenth_and_pulses_from_there() {
    let mut rig = sending(SyncOutput::MidiClock, song([part().end(9000)]));
    rig.set_tick_position(Tick(3210));
    rig.run(BEAT);
    assert_eq!(transport(&rig), [(0, &[0xF2, 1, 1][..]), (0, &[0xFB])]);
    assert_eq!(frames_of(&rig, 0xF8)[..2], [15 * 240, 15 * 240 + 1000]);
}

#[test]
fn clock_stays_even_across_wraps_and_names_the_position_where_it_can() {
    for (start, end, positions) in [(100, 200, 3), (101, 177, 0)] {
        let mut rig = sending(SyncOutput::MidiClock, song([part().end(300)]));
        rig.set_loop(Tick(start), Some(Tick(end))).unwrap();
        rig.set_loop_count(LoopCount::Times(3));
        rig.run_to_end();
        let frames = (300 + 3 * (end - start)) * 240;
        assert_eq!(frames_of(&rig, 0xF8), (0..frames).step_by(1000).collect::<Vec<_>>());
        assert_eq!(frames_of(&rig, 0xF2).len(), positions);
    }
}

#[test]
fn time_code_keeps_real_time_through_tempo_changes_at_each_frame_rate() {
    let rates = [
        (FrameRate::Fps24, 24.0, 0),
        (FrameRate::Fps25, 25.0, 1),
        (FrameRate::Fps2997Drop, 30.0 / 1.001, 2),
        (FrameRate::Fps30, 30.0, 3),
    ];
    for (rate, per_second, code) in rates {
        // Half a second, then two.
        let mut rig = sending(
            SyncOutput::TimeCode(rate),
            song_in(Division::ppq(24), [part().tempo(24, 30.0).end(48)]),
        );
        rig.run_to_end();
        let count = (2.5 * 4.0 * per_second as f32).ceil() as u32;
        let expected: Vec<_> =
            (0..count).map(|n| (f64::from(n) * 12_000.0 / per_second).round() as u64).collect();
        assert_eq!(frames_of(&rig, 0xF1), expected, "{rate:?}");
        assert_eq!(rig.sent[0].bytes, [0xF0, 0x7F, 0x7F, 1, 1, code << 5, 0, 0, 0, 0xF7]);
    }
}

#[test]
fn time_code_jumps_with_a_wrap_and_loses_no_quarter_frame() {
    let mut rig = sending(SyncOutput::TimeCode(FrameRate::Fps25), song([part().end(400)]));
    rig.set_loop(Tick(200), Some(Tick(300))).unwrap();
    rig.set_loop_count(LoopCount::Times(1));
    rig.run_to_end();
    assert_eq!(frames_of(&rig, 0xF1), (0..5 * BEAT).step_by(480).collect::<Vec<_>>());
    assert_eq!(transport(&rig)[1], (3 * BEAT, &[0xF0, 0x7F, 0x7F, 1, 1, 0x20, 0, 1, 0, 0xF7][..]));
}
