//! A song with its playback settings written into it.

use std::num::NonZeroU8;

use proptest::prelude::*;
use tactus_engine::synth::{self, Bank, DrumParts, Patch, Strip, SynthKind};
use tactus_engine::{
    Division, Error, FrameRate, Heard, LoopCount, Message, MetaKind, Rate, Rendition, Sequence,
    Tempo, Tick, TrackSettings, format,
};

use crate::properties::{config, tracks};
use crate::receiver::Receiver;
use crate::rig::{RATE, Rig, Sent};
use crate::songs::{GM_ON, Part, XG_ON, beats, notes, part, settings, song, song_in};

const FLUTE: Patch = Patch { bank: 0, program: 73 };

fn looped(start: u64, end: Option<u64>, count: LoopCount) -> Rendition {
    let mut rendition = Rendition::default();
    let controls = &mut rendition.controls;
    (controls.loop_start, controls.loop_end, controls.loop_count) =
        (Tick(start), end.map(Tick), count);
    rendition
}

fn with_strips(strips: &[Strip]) -> Rendition {
    let mut rendition = Rendition::default();
    rendition.tracks = vec![TrackSettings::default(); strips.len()];
    rendition.tracks.iter_mut().zip(strips).for_each(|(track, &strip)| track.strip = strip);
    rendition
}

fn gain(gain: f32) -> Strip {
    Strip { gain, ..Strip::default() }
}

fn picked(patch: Patch) -> Strip {
    Strip { patch: Some(patch), ..Strip::default() }
}

fn started(rendition: &Rendition, song: &Sequence) -> Rig {
    let (sequencer, player) = rendition.play(song, RATE).unwrap();
    Rig { sequencer, player, block: 1 << 16, frame: 0, sent: Vec::new(), audio: None }
}

fn played(rendition: &Rendition, song: &Sequence) -> Vec<Sent> {
    let mut rig = started(rendition, song);
    rig.run_to_end();
    rig.sent
}

/// The frame, port and bytes of each note-on and note-off. Those of one frame are sorted.
fn keys(sent: &[Sent]) -> Vec<(u64, u8, &[u8])> {
    let keys = sent.iter().filter(|sent| sent.is_note_on() || sent.is_note_off());
    let mut keys: Vec<_> = keys.map(|sent| (sent.frame, sent.port, &sent.bytes[..])).collect();
    keys.sort_unstable();
    keys
}

fn metas(song: &Sequence, wanted: MetaKind) -> Vec<(u64, &[u8])> {
    let events = song.tracks().iter().flat_map(|track| track.events());
    let data = events.filter_map(|event| match event.message {
        Message::Meta(kind, data) if kind == wanted => Some((event.tick.0, data)),
        _ => None,
    });
    data.collect()
}

fn tells(heard: &Heard, words: &str) -> bool {
    heard.losses.iter().any(|loss| loss.contains(words))
}

fn renditions() -> impl Strategy<Value = Rendition> {
    let switches = prop::collection::vec((prop::bool::weighted(0.2), prop::bool::weighted(0.1)), 3);
    let points = (0..60_u64, prop::option::of(0..64_u64), 0..4_u32);
    let tempo = prop::option::of(30.0..300.0);
    let rate = prop_oneof![Just(1.0), 0.01..0.03, 0.3..3.0];
    let start = prop_oneof![Just(0), 0..60_u64];
    let trainer = prop::option::of((0.01..0.4, 0.3..3.0));
    (points, switches, -70..70_i8, rate, tempo, start, any::<bool>(), trainer).prop_map(
        |((from, to, count), switches, transpose, rate, tempo, start, chase_notes, trainer)| {
            let mut rendition = looped(from, to, LoopCount::Times(count));
            rendition.tracks = vec![TrackSettings::default(); 3];
            for (track, switches) in rendition.tracks.iter_mut().zip(switches) {
                (track.mute, track.solo) = switches;
            }
            let controls = &mut rendition.controls;
            (controls.transpose, controls.chase_notes) = (transpose, chase_notes);
            controls.rate = Rate::from_factor(rate);
            if let Some((step, target)) = trainer {
                (controls.trainer_step, controls.trainer_target) =
                    (step, Rate::from_factor(target));
            }
            (rendition.tempo, rendition.start) = (tempo.map(Tempo::from_bpm), Tick(start));
            rendition
        },
    )
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn played_plainly_it_sends_the_same_notes_on_the_same_frames_to_a_receiver_in_the_same_state(
        song in tracks(),
        rendition in renditions(),
    ) {
        let heard = rendition.write_out(&song).unwrap().sequence;
        let (expected, found) = (played(&rendition, &song), played(&Rendition::default(), &heard));
        prop_assert_eq!(keys(&found), keys(&expected));
        for frame in expected.iter().filter(|sent| sent.is_note_on()).map(|sent| sent.frame) {
            let [found, expected] = [&found, &expected]
                .map(|sent| Receiver::after(&sent[..sent.partition_point(|it| it.frame <= frame)]));
            prop_assert_eq!(found, expected, "on frame {}", frame);
        }
    }
}

#[test]
fn transposing_moves_notes_and_the_key_signature_but_no_drums() {
    let c_major = Message::Meta(MetaKind::KEY_SIGNATURE, &[0, 0]);
    let song = song([part().message(0, c_major).note(0, 50, 60), part().note_on(9, 0, 50, 36)]);
    let mut rendition = Rendition::default();
    rendition.controls.transpose = 3;
    let Heard { sequence, losses, .. } = rendition.write_out(&song).unwrap();
    assert_eq!([notes(&sequence, 0), notes(&sequence, 1)], [[(0, 50, 63)], [(0, 50, 36)]]);
    // E flat major has three flats.
    assert_eq!(metas(&sequence, MetaKind::KEY_SIGNATURE), [(0, &[-3_i8 as u8, 0][..])]);
    assert!(losses.is_empty(), "{losses:?}");
}

#[test]
fn a_muted_track_keeps_its_name_and_lyrics_which_repeat_with_the_loop() {
    let voice = part().message(0, Message::Meta(MetaKind::TRACK_NAME, b"Voice")).note(100, 150, 60);
    let song = song([voice.message(100, Message::Meta(MetaKind::LYRIC, b"la")), beats(4)]);
    let mut rendition = looped(0, Some(400), LoopCount::Times(2));
    rendition.tracks.push(TrackSettings::default());
    rendition.tracks[0].mute = true;
    let heard = rendition.write_out(&song).unwrap().sequence;
    assert_eq!(metas(&heard, MetaKind::TRACK_NAME), [(0, &b"Voice"[..])]);
    assert_eq!(metas(&heard, MetaKind::LYRIC), [100, 500, 900].map(|tick| (tick, &b"la"[..])));
    assert_eq!((notes(&heard, 0).len(), notes(&heard, 1).len(), heard.length().0), (0, 12, 1200));
}

#[test]
fn a_title_is_written_once_whether_playing_starts_after_it_or_loops_over_it() {
    let song = song([beats(4).message(0, Message::Meta(MetaKind::TEXT, b"{#Title=Air}"))]);
    let mut late = Rendition::default();
    late.start = Tick(200);
    for rendition in [late, looped(0, Some(400), LoopCount::Times(2))] {
        let heard = rendition.write_out(&song).unwrap().sequence;
        assert_eq!(metas(&heard, MetaKind::TEXT), [(0, &b"{#Title=Air}"[..])]);
    }
}

#[test]
fn each_pass_begins_in_the_meter_and_on_the_bar_line_that_it_has_in_the_song() {
    let three_four = Message::Meta(MetaKind::TIME_SIGNATURE, &[3, 2, 24, 8]);
    let song = song([beats(10).message(800, three_four)]);
    // One bar of four beats, then two beats of a bar of three.
    let heard = looped(400, Some(1000), LoopCount::Times(1)).write_out(&song).unwrap().sequence;
    let bars =
        [2, 3, 4].map(|index| heard.bar_map().bar(index)).map(|bar| (bar.start.0, bar.beats));
    assert_eq!(bars, [(800, 3), (1000, 4), (1400, 3)]);
}

#[test]
fn an_endless_loop_is_one_pass_whose_markers_replace_those_of_the_file() {
    let song = song([beats(8).message(100, Message::Meta(MetaKind::MARKER, b"LOOP START"))]);
    let heard = looped(200, Some(600), LoopCount::Forever).write_out(&song).unwrap();
    assert_eq!(format::marked_loop(&heard.sequence), Some(Tick(200)..Tick(600)));
    assert_eq!(notes(&heard.sequence, 0), notes(&song, 0));
    assert!(tells(&heard, "endless"));
}

#[test]
fn a_loop_of_too_many_events_is_refused() {
    let long = [&[0xF0][..], &[0; 40_000], &[0xF7]].concat();
    for (song, count) in [(song([beats(1)]), u32::MAX), (song([beats(1).raw(5, &long)]), 500)] {
        let written = looped(0, None, LoopCount::Times(count)).write_out(&song);
        assert!(matches!(written, Err(Error::LoopTooLong)));
    }
}

#[test]
fn a_song_in_smpte_time_takes_its_rate_as_a_tempo() {
    let division = Division::Smpte(FrameRate::Fps2997Drop, NonZeroU8::new(7).unwrap());
    let song = song_in(division, [beats(9).tempo(0, 33.0)]);
    let mut rendition = Rendition::default();
    assert_eq!(rendition.write_out(&song).unwrap().sequence.division(), division);
    rendition.controls.rate = Rate::from_factor(0.7);
    let heard = rendition.write_out(&song).unwrap();
    let read = format::read(&format::write_smf(&heard.sequence)).unwrap().sequence;
    assert_eq!(keys(&played(&Rendition::default(), &read)), keys(&played(&rendition, &song)));
    assert!(tells(&heard, "SMPTE"));
}

#[test]
fn a_quarter_of_the_amplitude_is_half_the_volume_however_the_song_sets_that() {
    let xg_volume = [0xF0, 0x43, 0x10, 0x4C, 8, 0, 0x0B, 60, 0xF7];
    let track = part().note(0, 5, 60).raw(10, &[0xB0, 7, 80]).raw(20, XG_ON).note(30, 50, 60);
    let heard = with_strips(&[gain(0.25)]).write_out(&song([track.raw(40, &xg_volume)])).unwrap();
    let volumes = [(0, 50), (10, 40), (30, 50), (40, 30)];
    assert_eq!(settings(&heard.sequence, 0), volumes.map(|(tick, it)| (tick, vec![0xB0, 7, it])));
    assert!(heard.losses.is_empty(), "{:?}", heard.losses);
}

#[test]
fn a_volume_beyond_the_highest_and_the_overall_gain_are_told() {
    let mut rendition = with_strips(&[gain(4.0)]);
    rendition.controls.gain = 0.5;
    let heard = rendition.write_out(&song([beats(1)])).unwrap();
    assert_eq!(settings(&heard.sequence, 0), [(0, vec![0xB0, 7, 127])]);
    assert!(tells(&heard, "track 1 is softer") && tells(&heard, "overall gain"));
}

/// The channel, the instrument and the velocity of each note.
fn voices(song: &Sequence) -> Vec<(u8, Patch, u8)> {
    let mut parts = DrumParts::default();
    let sent = played(&Rendition::default(), song).into_iter().filter_map(|sent| {
        parts.observe(sent.port, &sent.bytes);
        let channel = sent.bytes[0] & 0x0F;
        sent.is_note_on().then(|| (channel, parts.patch(sent.port, channel), sent.bytes[2]))
    });
    sent.collect()
}

#[test]
fn a_picked_instrument_outlasts_programs_and_resets_in_every_standard() {
    let (kit, variation) = (Patch { bank: 128, program: 8 }, Patch { bank: 8, program: 4 });
    for (reset, channel, patch) in [(GM_ON, 0, FLUTE), (GM_ON, 9, FLUTE), (GM_ON, 0, variation)]
        .into_iter()
        .chain([(XG_ON, 0, variation), (XG_ON, 0, kit), (GM_ON, 9, kit)])
    {
        let note = |part: Part, tick| part.note_on(channel, tick, tick + 5, 60);
        let track =
            note(note(note(part(), 0).raw(10, reset), 20).raw(30, &[0xC0 | channel, 5]), 40);
        let heard = with_strips(&[picked(patch)]).write_out(&song([track])).unwrap();
        assert_eq!(voices(&heard.sequence), [(channel, patch, 100); 3], "{:?}", heard.losses);
    }
}

#[test]
fn a_track_that_shares_its_channel_moves_to_a_free_one_with_the_controllers() {
    let first = part().raw(0, &[0xC0, 19]).raw(5, &[0xE0, 0, 96]).note(10, 20, 60);
    let song = song([first, part().note(30, 40, 64), part().note_on(1, 50, 60, 40)]);
    let heard = with_strips(&[Strip::default(), picked(FLUTE)]).write_out(&song).unwrap();
    let program = |program| Patch { bank: 0, program };
    let expected = [(0, program(19), 100), (2, FLUTE, 100), (1, program(0), 100)];
    assert_eq!(voices(&heard.sequence), expected);
    assert!(settings(&heard.sequence, 0).contains(&(5, vec![0xE2, 0, 96])));
    assert_eq!(heard.losses, ["track 2 moves to channel 3 from 1"]);
}

#[test]
fn drum_tracks_on_one_channel_take_volume_as_velocity_and_kits_note_by_note() {
    let song =
        song([0, 10].map(|at| part().note_on(9, at, at + 5, 36).note_on(9, at + 20, 50, 38)));
    let [standard, brushes] = [0, 40].map(|program| Patch { bank: 128, program });
    let strip = Strip { gain: 0.25, pan: 0.5, patch: Some(brushes) };
    let heard = with_strips(&[Strip::default(), strip]).write_out(&song).unwrap();
    assert_eq!(voices(&heard.sequence), [(9, standard, 100), (9, brushes, 50)].repeat(2));
    assert!(tells(&heard, "track 2 shares its channel, so its pan is not written"));
}

#[test]
fn a_picked_kit_is_selected_before_its_set_up_and_again_where_the_song_undoes_that() {
    let pitch: [&[u8]; 3] = [&[0xB9, 99, 0x18], &[0xB9, 98, 38], &[0xB9, 6, 70]];
    let level: [&[u8]; 1] = [&[0xF0, 0x43, 0x10, 0x4C, 0x30, 38, 2, 40, 0xF7]];
    for set_up in [&pitch[..], &level] {
        let track = set_up.iter().fold(part(), |track, bytes| track.raw(1, bytes));
        let song = song([track.note_on(9, 10, 15, 38).raw(20, &[0xC9, 0]).note_on(9, 30, 35, 38)]);
        let heard = with_strips(&[picked(Patch { bank: 128, program: 40 })]).write_out(&song);
        let sent = played(&Rendition::default(), &heard.unwrap().sequence);
        let order = sent.iter().filter_map(|sent| match &sent.bytes[..] {
            [0xC9, 40] => Some("kit"),
            bytes if set_up.last() == Some(&bytes) => Some("set-up"),
            _ => sent.is_note_on().then_some("note"),
        });
        assert_eq!(Vec::from_iter(order), ["kit", "set-up", "note", "kit", "note"]);
    }
}

#[test]
fn one_track_comes_with_the_tempo_and_with_what_others_send_to_its_channel() {
    let conductor = part().tempo(0, 60.0).raw(0, &[0xC1, 73]).raw(0, &[0xC2, 5]);
    let name = |name| part().message(0, Message::Meta(MetaKind::TRACK_NAME, name));
    let song = song([
        conductor,
        name(b"Lead").note_on(1, 0, 100, 72),
        name(b"Pad").note_on(1, 0, 200, 48),
    ]);
    let mut rendition = with_strips(&[Strip::default(); 2]);
    rendition.tracks[1].mute = true;
    let heard = rendition.write_out_track(&song, 1).unwrap().sequence;
    assert_eq!((heard.tracks().len(), heard.duration().as_secs_f64()), (1, 2.0));
    assert_eq!(metas(&heard, MetaKind::TRACK_NAME), [(0, &b"Lead"[..])]);
    assert_eq!((notes(&heard, 0), voices(&heard)), (vec![(0, 100, 72)], vec![(1, FLUTE, 100)]));
    assert_eq!(settings(&heard, 0).len(), 1);
}

#[test]
fn it_sounds_as_the_song_does_under_volume_pan_and_instrument() {
    let audio = |rendition: &Rendition, song: &Sequence| {
        let mut rig = started(rendition, song);
        rig.set_synth(synth::create(SynthKind::Native, &Bank::built_in(), None, RATE).unwrap());
        rig.audio = Some(Vec::new());
        rig.run(36_000);
        rig.audio.unwrap()
    };
    let song = song([part().raw(0, &[0xB0, 10, 32]).note(0, 80, 60), part().note(20, 90, 67)]);
    let mut rendition =
        with_strips(&[gain(0.49), Strip { gain: 1.21, pan: 0.5, patch: Some(FLUTE) }]);
    rendition.controls.transpose = -2;
    let heard = rendition.write_out(&song).unwrap().sequence;
    let (expected, found) = (audio(&rendition, &song), audio(&Rendition::default(), &heard));
    let error: f32 = expected.iter().zip(&found).map(|(a, b)| (a - b).powi(2)).sum();
    let energy: f32 = expected.iter().map(|sample| sample.powi(2)).sum();
    // One step of pan in 128 changes a level by about 1%, which is 40 dB down.
    assert!(error < energy * 1e-4, "{error} against {energy}");
}
