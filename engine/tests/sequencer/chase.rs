//! What a seek sends.

use tactus_engine::{LoopCount, Message, MetaKind, Sequence, Tick};

use crate::rig::{BEAT, Rig};
use crate::songs::{GM_ON, GS_RESET, Part, XG_ON, part, song};

const MASTER_VOLUME: &[u8] = &[0xF0, 0x7F, 0x7F, 4, 1, 0, 80, 0xF7];

/// What is sent on starting at `to`, after playing the whole song if `played`.
fn chased(song: Sequence, played: bool, to: u64) -> Vec<Vec<u8>> {
    let mut rig = Rig::playing(song);
    if played {
        rig.run(rig.tick_length().0 * 240 - 1);
        rig.sent.clear();
    }
    rig.set_tick_position(Tick(to));
    rig.run(1);
    rig.take_bytes()
}

/// The messages one tick apart, in a track of 1000.
fn saying(messages: &[&[u8]]) -> Part {
    (0..).zip(messages).fold(part(), |part, (tick, bytes)| part.raw(tick, bytes)).end(1000)
}

#[test]
fn the_last_value_of_each_kind_is_sent_in_file_order_after_the_last_reset() {
    let before: [&[u8]; 3] = [&[0xB0, 10, 1], GM_ON, &[0xB0, 7, 1]];
    let kept: [&[u8]; 6] =
        [XG_ON, MASTER_VOLUME, &[0xE0, 1, 2], &[0xB0, 7, 3], &[0xD0, 9], &[0xB0, 64, 127]];
    assert_eq!(chased(song([saying(&[&before[..], &kept].concat())]), false, 500), kept);
}

#[test]
fn a_program_gets_the_bank_that_came_before_it_and_a_later_bank_still_waits() {
    let messages: [&[u8]; 4] = [&[0xB0, 0, 8], &[0xB0, 32, 1], &[0xC0, 5], &[0xB0, 0, 16]];
    assert_eq!(chased(song([saying(&messages)]), false, 500), messages);
}

#[test]
fn each_parameter_is_selected_before_its_data_and_the_last_selection_stays() {
    let controllers = [
        (101, 0),
        (100, 0),
        (6, 12),
        (38, 50),
        (99, 120),
        (98, 8),
        (38, 1),
        (6, 2),
        (96, 0),
        (101, 127),
        (100, 127),
    ];
    let messages = controllers.map(|(number, value)| [0xB0, number, value]);
    assert_eq!(chased(song([saying(&messages.each_ref().map(|m| &m[..]))]), false, 500), messages);
}

#[test]
fn reset_all_controllers_takes_back_gestures_but_not_volume() {
    let track = saying(&[&[0xB0, 7, 3], &[0xB0, 1, 99], &[0xE0, 0, 0], &[0xB0, 121, 0]]);
    assert_eq!(chased(song([track]), false, 500), [[0xB0, 7, 3]]);
}

#[test]
fn a_seek_back_returns_to_their_defaults_what_the_song_sets_later() {
    let track =
        part().raw(600, &[0xB0, 7, 3]).raw(600, &[0xC0, 9]).raw(600, &[0xB0, 126, 1]).end(1000);
    assert_eq!(
        chased(song([track]), true, 500),
        [&[0xB0, 7, 100][..], &[0xB0, 127, 0], &[0xC0, 0]]
    );
}

#[test]
fn only_a_reset_takes_back_a_sysex() {
    let track = || part().raw(10, &[0xB0, 7, 3]).raw(600, MASTER_VOLUME).end(1000);
    assert_eq!(chased(song([track()]), true, 500), [GM_ON, GS_RESET, &[0xB0, 7, 3]]);
    assert_eq!(chased(song([track().raw(0, XG_ON)]), true, 500), [XG_ON, &[0xB0, 7, 3]]);
}

#[test]
fn a_wrap_to_the_songs_own_reset_sends_no_other() {
    let mut rig = Rig::playing(song([part().raw(0, XG_ON).raw(5, &[0xB0, 7, 3]).end(100)]));
    rig.set_loop_count(LoopCount::Times(1));
    rig.run_to_end();
    assert_eq!(rig.take_bytes(), [XG_ON, &[0xB0, 7, 3], XG_ON, &[0xB0, 7, 3]]);
}

#[test]
fn notes_that_span_the_target_restart_but_not_drums_nor_those_that_end_on_it() {
    let track = part().note(0, 900, 1).note(0, 500, 2).note_on(9, 0, 900, 3).note(500, 600, 4);
    assert_eq!(chased(song([track]), false, 500), [[0x90, 1, 100], [0x90, 4, 100]]);
}

#[test]
fn notes_do_not_restart_with_chase_notes_off_or_after_all_notes_off() {
    assert!(
        chased(song([part().note(0, 900, 1).raw(100, &[0xB0, 123, 0])]), false, 500).is_empty()
    );
    let mut rig = Rig::playing(song([part().note(0, 900, 1)]));
    rig.update_controls(|controls| controls.chase_notes = false);
    rig.set_tick_position(Tick(500));
    rig.run_to_end();
    assert!(rig.sent.is_empty());
}

#[test]
fn a_long_note_is_found_behind_a_hundred_thousand_others() {
    let track =
        (1..100_000).fold(part().raw(0, &[0x90, 1, 100]), |part, tick| part.note(tick, tick, 2));
    assert_eq!(chased(song([track.raw(200_000, &[0x80, 1, 0])]), false, 150_000), [[0x90, 1, 100]]);
}

#[test]
fn each_port_has_its_own_channels() {
    let second = part().message(0, Message::Meta(MetaKind::PORT, &[3])).raw(1, &[0xC0, 2]);
    let mut rig = Rig::playing(song([saying(&[&[0xC0, 1]]), second]));
    rig.set_tick_position(Tick(500));
    rig.run(1);
    assert_eq!(
        rig.sent.iter().map(|sent| (sent.port, sent.bytes[1])).collect::<Vec<_>>(),
        [(0, 1), (3, 2)]
    );
}

#[test]
fn a_seek_while_stopped_sets_the_sounds_up_but_presses_nothing() {
    let mut rig = Rig::new(song([saying(&[&[0xC0, 5], &[0xB0, 64, 127]]).note(5, 900, 60)]));
    rig.set_tick_position(Tick(500));
    rig.run(BEAT);
    assert_eq!(rig.take_bytes(), [[0xC0, 5]]);
}

#[test]
fn a_receiver_that_joins_late_is_told_everything_and_no_note_is_cut() {
    let mut rig = Rig::playing(song([saying(&[GS_RESET, &[0xC0, 5]]).note(5, 900, 60)]));
    rig.run(BEAT);
    rig.sent.clear();
    rig.player.resend();
    rig.run(1);
    assert_eq!(rig.take_bytes(), [GS_RESET, &[0xC0, 5]]);
}
