//! The rules that the Sequencer, TempoControl and ToneControl contracts state.

use std::time::Duration;

use tactus_engine::{
    Error, LoopCount, Rate, RecordChannel, Sequencer, SyncOutput, SyncSource, Tempo, Tick, format,
};

use crate::rig::{BEAT, RATE, Rig};
use crate::songs::{beats, song};

/// Version 1, then middle C for a quarter note.
const ONE_TONE: &[u8] = &[0xFE, 1, 60, 16];

#[test]
fn a_new_sequencer_has_the_contracts_defaults() {
    let (sequencer, _player) = Sequencer::new(RATE);
    assert!(!sequencer.is_open() && !sequencer.is_running() && !sequencer.is_recording());
    assert!(sequencer.sequence().is_none() && !sequencer.track_mute(0) && !sequencer.track_solo(0));
    assert_eq!((sequencer.tick_length(), sequencer.time_length()), (Tick(0), Duration::ZERO));
    assert_eq!((sequencer.tempo().bpm(), sequencer.rate().factor()), (120.0, 1.0));
    assert_eq!(
        (sequencer.loop_start(), sequencer.loop_end(), sequencer.loop_count()),
        (Tick(0), None, LoopCount::Times(0))
    );
    assert_eq!(
        (sequencer.sync_source(), sequencer.sync_output()),
        (SyncSource::Internal, SyncOutput::None)
    );
}

#[test]
fn a_closed_sequencer_takes_a_song_but_refuses_the_transport() {
    let (sequencer, _player) = Sequencer::new(RATE);
    sequencer.set_sequence(song([beats(4)]));
    assert_eq!(sequencer.time_length(), Duration::from_secs(2));
    for call in
        [Sequencer::start, Sequencer::stop, Sequencer::start_recording, Sequencer::stop_recording]
    {
        assert!(matches!(call(&sequencer), Err(Error::Closed)));
    }
}

#[test]
fn closing_stops_playback_and_a_reopened_sequencer_goes_on_from_there() {
    let mut rig = Rig::playing(song([beats(2)]));
    rig.run(BEAT / 4);
    rig.close();
    rig.run(BEAT);
    assert_eq!((rig.releases(), rig.is_running()), (vec![(BEAT / 4, 0)], false));
    rig.open().unwrap();
    rig.start().unwrap();
    rig.run_to_end();
    assert_eq!(rig.onsets().last(), Some(&(2 * BEAT, 1)));
}

#[test]
fn starting_needs_a_song() {
    let rig = Rig::playing(song([beats(1)]));
    rig.clear_sequence();
    assert!(!rig.is_running());
    assert!(matches!(rig.start(), Err(Error::NoSequence)));
}

#[test]
fn it_runs_from_the_start_until_the_song_ends() {
    let mut rig = Rig::playing(song([beats(2)]));
    assert!(rig.is_running());
    rig.run(2 * BEAT);
    assert!(rig.is_running());
    rig.run(1);
    assert_eq!((rig.is_running(), rig.tick_position()), (false, Tick(200)));
    rig.set_tick_position(Tick(0));
    rig.start().unwrap();
    rig.run_to_end();
    assert_eq!(rig.keys(), [0, 1, 0, 1]);
}

#[test]
fn a_position_is_told_back_at_once_and_held_to_the_song() {
    let mut rig = Rig::new(song([beats(4).tempo(100, 60.0)]));
    rig.set_time_position(Duration::from_millis(1500));
    for _before_and_after_the_player_obeys in 0..2 {
        assert_eq!((rig.tick_position(), rig.tempo().bpm()), (Tick(200), 60.0));
        rig.run(64);
    }
    rig.set_tick_position(Tick(u64::MAX));
    assert_eq!(rig.time_position(), Duration::from_millis(3500));
    rig.set_time_position(Duration::MAX);
    assert_eq!(rig.tick_position(), Tick(400));
}

#[test]
fn a_set_tempo_overrides_the_event_at_the_position_and_lasts_to_the_next() {
    let mut rig = Rig::new(song([beats(4).tempo(0, 120.0).tempo(200, 240.0)]));
    rig.set_tempo(Tempo::from_milli_bpm(60_000));
    rig.start().unwrap();
    rig.run_to_end();
    assert_eq!(rig.onsets(), [(0, 0), (48_000, 1), (96_000, 2), (108_000, 3)]);
}

#[test]
fn a_rewind_brings_the_files_tempo_back_and_a_move_forward_does_not() {
    let mut rig = Rig::playing(song([beats(8).tempo(0, 120.0)]));
    rig.set_tempo(Tempo::from_bpm(140.0));
    rig.run(BEAT);
    for (tick, milli_bpm) in [(500, 140_000), (0, 120_000)] {
        rig.set_tick_position(Tick(tick));
        assert_eq!(rig.tempo().milli_bpm(), milli_bpm);
        rig.run(64);
        assert_eq!(rig.tempo().milli_bpm(), milli_bpm);
    }
}

#[test]
fn a_tempo_set_between_ticks_makes_no_jump() {
    let mut rig = Rig::playing(song([beats(2)]));
    rig.run(BEAT - 100);
    rig.set_tempo(Tempo::from_mpq(1_000_000.0));
    rig.run_to_end();
    assert_eq!(rig.onsets()[1], (BEAT + 100, 1));
}

#[test]
fn setters_give_what_was_set_within_the_limits() {
    let rig = Rig::new(song([beats(1)]));
    for (asked, set) in
        [(0, 10_000), (-5, 10_000), (300_000, 300_000), (97_123, 97_123), (i32::MAX, 1_000_000)]
    {
        assert_eq!(rig.set_tempo(Tempo::from_milli_bpm(asked)).milli_bpm(), set);
    }
    for (asked, set) in [(0, 1000), (123_456, 123_456), (i32::MAX, 10_000_000)] {
        assert_eq!(rig.set_rate(Rate::from_milli_percent(asked)).milli_percent(), set);
    }
}

#[test]
fn tempo_and_rate_are_independent_factors() {
    let mut rig = Rig::playing(song([beats(2)]));
    rig.set_rate(Rate::from_factor(4.0));
    rig.set_tempo(Tempo::from_bpm(60.0));
    rig.run(BEAT / 2 + 1);
    assert_eq!((rig.tempo().bpm(), rig.rate().factor()), (60.0, 4.0));
    assert_eq!(rig.onsets()[1], (BEAT / 2, 1));
}

#[test]
fn the_rate_is_pinned_under_external_sync() {
    let rig = Rig::new(song([beats(1)]));
    rig.set_rate(Rate::from_factor(2.0));
    rig.set_sync_source(SyncSource::MidiClock);
    assert_eq!((rig.rate(), rig.set_rate(Rate::from_factor(3.0))), (Rate::NORMAL, Rate::NORMAL));
}

#[test]
fn loop_points_must_be_in_order_and_within_the_song() {
    let rig = Rig::new(song([beats(4)]));
    rig.set_loop_start(Tick(200)).unwrap();
    rig.set_loop_end(Some(Tick(200))).unwrap();
    assert!(matches!(rig.set_loop_start(Tick(201)), Err(Error::LoopBackwards { .. })));
    assert!(matches!(rig.set_loop_end(Some(Tick(199))), Err(Error::LoopBackwards { .. })));
    assert!(matches!(rig.set_loop_end(Some(Tick(401))), Err(Error::LoopOutsideSong { .. })));
    assert_eq!((rig.loop_start(), rig.loop_end()), (Tick(200), Some(Tick(200))));
    rig.set_loop_end(None).unwrap();
    assert!(matches!(rig.set_loop_start(Tick(401)), Err(Error::LoopOutsideSong { .. })));
}

#[test]
fn a_track_that_the_song_lacks_is_refused_by_its_number_from_one() {
    let rig = Rig::new(song([beats(1)]));
    let refusal = rig.set_track_mute(1, true).unwrap_err();
    assert_eq!(refusal.to_string(), "there is no track 2: the song has 1");
    assert!(!rig.track_mute(1));
    assert!(matches!(rig.record_enable(1, RecordChannel::All), Err(Error::NoSuchTrack { .. })));
    assert!(matches!(rig.record_enable(0, RecordChannel::Only(16)), Err(Error::NoSuchChannel(16))));
}

#[test]
fn a_tone_sequence_is_refused_while_playing_and_when_invalid() {
    let mut rig = Rig::playing(song([beats(8)]));
    assert!(matches!(rig.set_tone_sequence(ONE_TONE), Err(Error::Playing)));
    rig.stop().unwrap();
    assert!(matches!(rig.set_tone_sequence(&ONE_TONE[..3]), Err(Error::Format(_))));
    rig.set_tone_sequence(ONE_TONE).unwrap();
    rig.start().unwrap();
    rig.run_to_end();
    assert_eq!((rig.onsets(), rig.releases()), (vec![(0, 60)], vec![(BEAT, 60)]));
}

#[test]
fn a_bad_stream_leaves_the_song_playing_and_a_good_one_replaces_it() {
    let mut rig = Rig::playing(song([beats(8)]));
    rig.run(BEAT);
    assert!(matches!(rig.read_sequence(&b"no song"[..]), Err(Error::Format(_))));
    rig.run(BEAT);
    rig.read_sequence(&format::write_smf(&song([beats(1)]))[..]).unwrap();
    rig.run_to_end();
    assert_eq!(rig.onsets(), [(0, 0), (BEAT, 1), (2 * BEAT, 0)]);
}
