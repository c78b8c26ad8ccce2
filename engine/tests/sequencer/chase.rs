//! What a seek sends.

use tactus_engine::synth::{self, Bank, Route, Synth, SynthKind};
use tactus_engine::{LoopCount, Message, MetaKind, Sequence, Tick};

use crate::rig::{BEAT, Rig};
use crate::songs::{GM_ON, GS_RESET, Part, XG_ON, part, song};
use crate::sound::sounding;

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

fn xg(body: &[u8]) -> Vec<u8> {
    [&[0xF0, 0x43, 0x10, 0x4C], body, &[0xF7]].concat()
}

#[test]
fn an_effects_parameter_is_sent_again_after_its_type_has_undone_it() {
    let (hall, room, time) = (xg(&[2, 1, 0, 1, 0]), xg(&[2, 1, 0, 2, 0]), xg(&[2, 1, 2, 40]));
    let track = saying(&[&hall, &time, MASTER_VOLUME]).raw(100, &room).raw(101, &time);
    assert_eq!(chased(song([track]), true, 50), [hall, time]);
}

#[test]
fn a_type_that_is_chosen_again_undoes_its_parameter() {
    let (hall, time) = (xg(&[2, 1, 0, 1, 0]), xg(&[2, 1, 2, 40]));
    let mut rig = Rig::new(song([saying(&[&hall, &time]).raw(500, &hall)]));
    let sent = [100, 600].map(|tick| {
        rig.set_tick_position(Tick(tick));
        rig.run(1);
        rig.take_bytes()
    });
    assert_eq!(sent, [vec![hall.clone(), time], vec![hall]]);
}

#[test]
fn a_drums_pitch_is_chased_only_from_its_kits_program_change_on() {
    let pitch: [&[u8]; 3] = [&[0xB9, 99, 0x18], &[0xB9, 98, 38], &[0xB9, 6, 70]];
    let mut rig = Rig::new(song([saying(&pitch).raw(100, &[0xC9, 0]).raw(200, pitch[2])]));
    let entered = [300, 150, 50].map(|tick| {
        rig.set_tick_position(Tick(tick));
        rig.run(1);
        Vec::from_iter(rig.take_bytes().iter().filter(|it| it[..2] == [0xB9, 6]).map(|it| it[2]))
    });
    assert_eq!(entered, [[70], [64], [70]]);
}

/// Messages that set the same things in different ways, or undo each other.
fn sound_settings() -> Vec<Vec<Vec<u8>>> {
    let gs = |body: &[u8]| [&[0xF0, 0x41, 0x10, 0x42, 0x12], body, &[0, 0xF7]].concat();
    let universal = |body: &[u8]| [&[0xF0, 0x7F, 0x7F], body, &[0xF7]].concat();
    let nrpn = |channel: u8, [high, low, value]: [u8; 3]| {
        [(99, high), (98, low), (6, value)]
            .map(|(cc, value)| vec![0xB0 + channel, cc, value])
            .to_vec()
    };
    let mut all = vec![vec![XG_ON.to_vec()], vec![vec![0xB0, 94, 100]]];
    for n in 0..2 {
        let sysex = [
            xg(&[2, 1, 0, 1 + n, 0]),
            xg(&[2, 1, 2, 5 + 30 * n]),
            xg(&[2, 1, 2, 9, 3 + n]),
            xg(&[2, 1, 0x40, [5, 0x49][usize::from(n)], 0]),
            xg(&[2, 1, 0x42, 0, 30 + 50 * n]),
            xg(&[2, 1, 0x5A, n, 0]),
            xg(&[2, 0x40, 0, 1 + n]),
            xg(&[2, 0x40, 1, 54 + 20 * n]),
            xg(&[8, 0, 0x72, 20 + 80 * n]),
            xg(&[0x30, 38, 0, 60 + 8 * n]),
            xg(&[0x30, 38, 2, 40 + 50 * n]),
            xg(&[8, 9, 3, 8 * n]),
            gs(&[0x40, 1, 0x38, 1 + 4 * n]),
            gs(&[0x40, 1, 0x3D, 9 + 20 * n]),
            universal(&[4, 5, 1, 1, 1, 1, 1, 0, n]),
            universal(&[4, 5, 1, 1, 1, 1, 1, 1, 20 + 60 * n]),
            universal(&[8, 2, 0, 1, 60, 61 + n, 0, 0]),
            universal(&[8, 2, 0, 2, 59, 50, 0, 0, 60, 55 + n, 0, 0]),
            universal(&[9, 1, 0, 0, 66 + n]),
            universal(&[0x0A, 1, 9, 38, 7, 30 + 20 * n]),
        ];
        all.extend(sysex.map(|message| vec![message]));
        all.push(vec![vec![0xC9, 8 * n]]);
        all.extend([nrpn(9, [0x18, 38, 58 + 12 * n]), nrpn(9, [0x1F, 38, 60 * n])]);
        all.extend([nrpn(0, [1, 0x30, 10 + 100 * n]), nrpn(0, [1, 0x34, 20 + 10 * n])]);
    }
    all
}

/// What a note and a drum sound like after these messages.
fn sound_after<'a>(synth: &mut dyn Synth, messages: impl Iterator<Item = &'a Vec<u8>>) -> Vec<f32> {
    synth.reset();
    let probe: [&[u8]; 4] = [&[0xB0, 93, 99], &[0xD0, 99], &[0x90, 60, 99], &[0x99, 38, 99]];
    messages.map(Vec::as_slice).chain(probe).for_each(|it| synth.send(Route::default(), it));
    let mut left = vec![0.0; 1600];
    synth.render(&mut [&mut left], 0..1600);
    left
}

#[test]
fn after_any_seeks_the_effects_drums_and_tunings_are_those_of_playing_through() {
    seeks_agree_with_playing_through(&sound_settings());
}

#[test]
fn after_any_seeks_a_kit_has_the_set_up_of_playing_through() {
    let is_for_drums = |kind: &Vec<Vec<u8>>| {
        matches!(
            kind[0][..],
            [0xB9 | 0xC9, ..] | [_, 0x43, _, _, 0x30, ..] | [_, 0x43, _, _, 8, 9, ..]
        )
    };
    let all = Vec::from_iter(sound_settings().into_iter().filter(is_for_drums));
    seeks_agree_with_playing_through(&all);
    // A SysEx makes the chase send more, which could hide a fault in the rest.
    seeks_agree_with_playing_through(&Vec::from_iter(
        all.into_iter().filter(|it| it[0][0] != 0xF0),
    ));
}

fn seeks_agree_with_playing_through(settings: &[Vec<Vec<u8>>]) {
    let mut seed = 1_u64;
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % limit
    };
    let mut synth = synth::create(SynthKind::Native, &Bank::built_in(), None, 8000).unwrap();
    for round in 0..120 {
        // A song keeps to a few kinds of message, so that they meet often.
        let kinds = Vec::from_iter((0..12).map(|_| &settings[below(settings.len())]));
        let mut messages = vec![GS_RESET.to_vec()];
        messages.extend((0..50).flat_map(|_| kinds[below(kinds.len())].clone()));
        let mut rig = Rig::new(song([saying(&Vec::from_iter(messages.iter().map(Vec::as_slice)))]));
        let mut sent = Vec::new();
        for _ in 0..8 {
            let tick = 1 + below(messages.len());
            rig.set_tick_position(Tick(tick as u64));
            rig.run(1);
            sent.extend(rig.take_bytes());
            let expected = sound_after(&mut *synth, messages[..tick].iter());
            assert!(
                sound_after(&mut *synth, sent.iter()) == expected,
                "round {round}: {sent:02X?} is not {:02X?}",
                &messages[..tick]
            );
        }
    }
}

#[test]
fn undoing_a_sysex_does_not_give_a_song_with_no_reset_the_delay_of_gs() {
    let echo = |first: &[u8]| {
        // A square wave, which stops at once.
        let track = part().raw(0, first).raw(0, &[0xC0, 80]).raw(0, &[0xB0, 94, 127]);
        let mut rig = sounding(song([track.note(10, 20, 60).raw(500, MASTER_VOLUME).end(1000)]));
        for tick in [600, 0] {
            rig.set_tick_position(Tick(tick));
            rig.run(1);
        }
        rig.level()
    };
    assert!(echo(GS_RESET) > 0.01);
    assert_eq!(echo(&[0xB0, 7, 100]), 0.0);
}
