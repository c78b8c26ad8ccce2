//! Mute and solo between their owner and their parameters, and the transport under a host.

use tactus_engine::{HostTransport, Tick};
use tactus_state::Contents;

use super::rig::{Rig, track};
use crate::{Command, Edit, Refusal};

/// As a host sets it while no block runs.
fn mute_by_host(rig: &Rig, track: usize) {
    let params = rig.model.params();
    params.any(&params.mute[track]).unwrap().set_normalized(1.0);
}

/// The muted tracks, on which the sequencer and the parameters must agree.
fn muted(rig: &Rig) -> Vec<usize> {
    let muted: Vec<_> = (0..40).filter(|&track| rig.model.sequencer().track_mute(track)).collect();
    for (track, param) in rig.model.params().mute.iter().enumerate() {
        assert_eq!(param.value(), muted.contains(&track), "track {track}");
    }
    muted
}

#[test]
fn a_mute_follows_its_track_through_edit_and_undo_into_and_out_of_the_parameters() {
    let mut rig = Rig::with((0..34).map(track));
    rig.send(Command::SetMute { track: 32, on: true });
    mute_by_host(&rig, 2);
    let steps = [
        (Command::Edit(Edit::RemoveTrack(0)), [1, 31]),
        (Command::Undo, [2, 32]),
        (Command::Redo, [1, 31]),
    ];
    for (command, expected) in steps {
        rig.send(command);
        assert_eq!(muted(&rig), expected);
        rig.play();
        assert_eq!(muted(&rig), expected);
    }
}

#[test]
fn the_mute_parameters_reach_a_saved_state_and_rule_a_loaded_one_with_no_block_running() {
    let rig = Rig::with([track(60), track(61)]);
    mute_by_host(&rig, 1);
    let state = rig.model.save_state();
    assert!(Contents::from_fields(&state).unwrap().tracks[1].mute);

    let other = Rig::empty();
    mute_by_host(&other, 0);
    other.model.load_state(&state);
    assert_eq!(muted(&other), [0]);
}

#[test]
fn pause_and_seek_are_refused_under_the_hosts_clock_and_the_song_follows_on() {
    let mut rig = Rig::with([track(60)]);
    let play_from = |rig: &mut Rig, beats| {
        let (bpm, beats) = (Some(120.0), Some(beats));
        rig.transport = Some(HostTransport { playing: true, bpm, beats, ..Default::default() });
        rig.play();
    };
    play_from(&mut rig, 0.0);
    assert_eq!(rig.model.send(Command::TogglePlay), Err(Refusal::PlayFollowsClock));
    assert_eq!(rig.model.send(Command::Seek(Tick(900))), Err(Refusal::PositionFollowsClock));
    play_from(&mut rig, 0.2);
    // A block is a fifth of a beat.
    let status = rig.model.snapshot().status;
    assert!(status.running && status.tick.0.abs_diff(40) <= 1, "{status:?}");
}

#[test]
fn live_input_stays_with_its_track_when_others_come_and_go() {
    let rig = Rig::with((60..63).map(track));
    rig.send(Command::SetLiveTrack(Some(2)));
    let remove = |track| Command::Edit(Edit::RemoveTrack(track));
    for (command, live) in [(remove(0), Some(1)), (Command::Undo, Some(2)), (remove(2), None)] {
        rig.send(command);
        assert_eq!(rig.model.sequencer().status().controls.live_track, live);
    }
}
