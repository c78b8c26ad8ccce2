//! Events fall on their own frames.

use std::num::NonZeroU8;
use std::time::Duration;

use tactus_engine::{Division, FrameRate, Message, Rate, SyncSource, Tempo, Tick};

use crate::rig::{BEAT, Rig, playing};
use crate::songs::{PPQ, TICK, beats, part, song, song_in};

#[test]
fn events_follow_the_tempo_map_at_any_block_size() {
    for block in [1, 7, 64, 512, 100_000] {
        let mut rig = Rig::playing(song([beats(4), part().tempo(100, 60.0).tempo(200, 240.0)]));
        rig.block = block;
        rig.run_to_end();
        assert_eq!(rig.onsets(), [(0, 0), (24_000, 1), (72_000, 2), (84_000, 3)], "block {block}");
    }
}

#[test]
fn smpte_ticks_are_fractions_of_a_second_whatever_the_tempo() {
    let division = Division::Smpte(FrameRate::Fps25, NonZeroU8::new(40).unwrap());
    let mut rig = Rig::playing(song_in(division, [part().tempo(0, 33.0).note(1500, 1600, 60)]));
    rig.run_to_end();
    assert_eq!(rig.onsets(), [(72_000, 60)]);
}

#[test]
fn ten_hours_of_tempo_changes_stay_on_the_nearest_frame() {
    let (ppq, rate) = (96_u128, 44_100_u128);
    let (mut track, mut expected) = (part(), Vec::new());
    // In microseconds times ticks to the quarter, which is exact.
    let (mut tick, mut time) = (0, 0_u128);
    while time < 36_000 * 1_000_000 * ppq {
        let mpq = 400_003 + tick % 977 * 311;
        track = track.message(tick, Message::Tempo(Tempo::from_mpq(mpq as f64))).note(
            tick,
            tick + 1,
            60,
        );
        expected.push(((2 * time * rate + 1_000_000 * ppq) / (2_000_000 * ppq)) as u64);
        time += 385 * u128::from(mpq);
        tick += 385;
    }
    let mut rig = Rig::at_rate(rate as u32, song_in(Division::ppq(96), [track]));
    rig.block = 8191;
    rig.start().unwrap();
    rig.run_to_end();
    let onsets = rig.onsets();
    assert_eq!(onsets.len(), expected.len());
    // Only a time within a thousandth of the middle between two frames may go to the other.
    let off: Vec<_> =
        onsets.iter().zip(&expected).map(|(onset, &frame)| onset.0.abs_diff(frame)).collect();
    assert!(off.iter().all(|&frames| frames <= 1));
    assert!(off.iter().sum::<u64>() < expected.len() as u64 / 300);
}

#[test]
fn ten_hours_under_a_host_at_an_odd_rate_stay_within_a_frame() {
    let count = 58_200 * 137 / 100;
    let mut rig = Rig::new(song([beats(count)]));
    rig.update_controls(|controls| {
        controls.sync_source = SyncSource::HostTempo;
        controls.host_rate = Rate::from_factor(1.37);
    });
    rig.block = 8191;
    rig.run_host(97.0, 0.0, 36_000 * 48_000);
    let onsets = rig.onsets();
    assert_eq!(onsets.len() as u64, count);
    for (beat, (frame, _)) in onsets.into_iter().enumerate() {
        assert!(
            (frame as f64 - beat as f64 * 60.0 / 97.0 / 1.37 * 48_000.0).abs() < 0.51,
            "beat {beat}"
        );
    }
}

#[test]
fn the_rate_scales_time_from_where_it_is_set() {
    let mut rig = Rig::playing(song([beats(4)]));
    rig.run(BEAT + BEAT / 2);
    rig.set_rate(Rate::from_factor(2.0));
    rig.run_to_end();
    assert_eq!(rig.onsets(), [(0, 0), (24_000, 1), (42_000, 2), (54_000, 3)]);
}

#[test]
fn the_position_is_told_in_ticks_and_in_the_songs_own_time() {
    let mut rig = Rig::playing(song([beats(8).tempo(100, 60.0)]));
    rig.set_rate(Rate::from_factor(2.0));
    rig.run(BEAT / 2 + BEAT);
    assert_eq!(rig.tick_position(), Tick(2 * PPQ));
    assert_eq!(rig.time_position(), Duration::from_millis(1500));
    assert_eq!((rig.tempo().bpm(), rig.status().bpm), (60.0, 120.0));
}

#[test]
fn a_position_between_ticks_is_kept() {
    let mut rig = Rig::playing(song([beats(2)]));
    rig.update_controls(|controls| controls.chase_notes = false);
    rig.set_time_position(Duration::from_micros(497_500));
    rig.run(BEAT);
    assert_eq!(rig.onsets(), [(TICK / 2, 1)]);
}

#[test]
fn a_new_sample_rate_keeps_the_position() {
    let mut rig = Rig::playing(song([beats(3)]));
    rig.run(BEAT + BEAT / 2);
    rig.player.set_sample_rate(96_000);
    rig.run_to_end();
    assert_eq!(rig.onsets()[2], (60_000, 2));
}

#[test]
fn absurd_transports_and_settings_leave_no_note_stuck() {
    let odd =
        [f64::NAN, f64::INFINITY, -1e300, -9e8, -1.0, 0.0, 1e-300, 0.1, 3.0, 9999.0, 9e8, 1e300];
    let mut rig = Rig::new(song([beats(8)]));
    for (index, (a, b)) in odd.into_iter().flat_map(|a| odd.map(|b| (a, b))).enumerate() {
        rig.update_controls(|controls| {
            controls.sync_source = [SyncSource::HostTempo, SyncSource::HostTime][index / 5 % 2];
            controls.sync_output = tactus_engine::SyncOutput::ALL[index % 6];
            controls.host_rate = Rate::from_factor(b);
            controls.start_offset = odd[index / 7 % odd.len()];
            controls.loop_count = tactus_engine::LoopCount::Forever;
            controls.loop_end = [None, Some(Tick(1)), Some(Tick(u64::MAX))][index % 3];
        });
        rig.process(
            Some(tactus_engine::HostTransport { cycle_beats: Some((a, b)), ..playing(a, b) }),
            64,
        );
    }
    rig.set_sync_source(SyncSource::Internal);
    rig.run(1);
    assert!(!rig.onsets().is_empty());
    assert_eq!(rig.onsets().len(), rig.releases().len());
}
