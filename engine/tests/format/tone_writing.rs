//! Making tone sequences of tracks.

use tactus_engine::format::{self, WrittenTones};
use tactus_engine::{ChannelMessage, Message, Sequence, Tempo};

use crate::files::*;
use crate::tones::{REPEAT, RESOLUTION, SET_VOLUME, TEMPO};

/// A song of notes given by start, end and key, with more events.
fn melody(notes: &[(u64, u64, u8)], more: &[(u64, Message<'static>)]) -> Sequence {
    let events = notes.iter().flat_map(|&(start, end, key)| {
        [(start, ChannelMessage::note_on(0, key, 127)), (end, ChannelMessage::note_off(0, key))]
    });
    let events = events.map(|(tick, message)| (tick, message.into()));
    sequence(&more.iter().copied().chain(events).collect::<Vec<_>>(), 0)
}

fn write(sequence: &Sequence) -> (Sequence, Vec<String>) {
    let written = format::write_tones(sequence, None).expect("there is a melody");
    (read(&written.bytes).sequence, written.losses)
}

/// The most that a note's start or end differs between two songs, in milliseconds.
fn greatest_shift(a: &Sequence, b: &Sequence) -> f64 {
    let edges = |song: &Sequence| {
        let map = song.tempo_map();
        let ticks = song.tracks()[0].notes().into_iter().flat_map(|note| [note.start, note.end]);
        ticks.map(|tick| map.time_at(tick).as_secs_f64() * 1e3).collect::<Vec<_>>()
    };
    assert_eq!(keys(a), keys(b));
    edges(a).into_iter().zip(edges(b)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn a_plain_tone_sequence_comes_back_byte_for_byte() {
    let bytes = tones(&[TEMPO, 35, RESOLUTION, 64, 60, 8, SET_VOLUME, 37, REPEAT, 4, 62, 3, -1, 9]);
    let WrittenTones { bytes: written, losses, .. } =
        format::write_tones(&read(&bytes).sequence, None).unwrap();
    assert_eq!((written, losses), (bytes, vec![]));
}

#[test]
fn triplets_and_long_rests_are_exact() {
    let song = melody(&[(0, 32, 60), (32, 64, 62), (64, 96, 64), (9600, 9624, 65)], &[]);
    let (tones, losses) = write(&song);
    assert!(greatest_shift(&song, &tones) < 1e-3 && losses.is_empty(), "{losses:?}");
}

#[test]
fn a_tempo_that_cannot_be_written_keeps_its_timing_and_is_reported() {
    let steps =
        [(0, 97.0), (96, 194.0)].map(|(at, bpm)| (at, Message::Tempo(Tempo::from_bpm(bpm))));
    let song = melody(&[(0, 96, 60), (96, 192, 62)], &steps);
    let (tones, losses) = write(&song);
    assert!(greatest_shift(&song, &tones) < 1e-3);
    // 96 is the nearest multiple of 4, and 24 units at a resolution of 97 are then a beat at 97.
    assert_eq!(losses, ["the tempo is written as 96 BPM, with durations to match"]);
}

#[test]
fn loose_timing_is_rounded_without_drift_by_no_more_than_is_reported() {
    let loose: Vec<_> = (0..500).map(|i| (i * 193 + i % 7, i * 193 + 150 + i % 11, 60)).collect();
    let song = melody(&loose, &[(0, Message::Tempo(Tempo::from_bpm(131.3)))]);
    let (tones, losses) = write(&song);
    let shift = greatest_shift(&song, &tones);
    // The longest note lasts 0.76 s, so a unit of 6 ms is fine enough to hold it in one tone.
    assert!(shift < 4.0, "{shift}");
    assert!(
        losses[0].ends_with(&format!("rounded in time, by at most {shift:.1} ms")),
        "{losses:?}"
    );
}

#[test]
fn the_top_line_is_kept_and_the_rest_is_reported() {
    let drum = [(0, ChannelMessage::note_on(9, 99, 90).into())];
    let bend = [(0, ChannelMessage::from_bytes(&[0xE0, 0, 0]).unwrap().into())];
    let played = [(0, 96, 60), (0, 96, 72), (24, 48, 55), (96, 216, 74), (192, 288, 71)];
    let (tones, losses) = write(&melody(&played, &[drum, bend].concat()));
    let expected = melody(&[(0, 96, 72), (96, 192, 74), (192, 288, 71)], &[]);
    assert!(greatest_shift(&expected, &tones) < 1e-3);
    let counts: Vec<_> = losses.iter().map(|loss| &loss[..15]).collect();
    assert_eq!(
        counts,
        ["1 note of drums", "2 notes dropped", "1 note cut shor", "1 event dropped"]
    );
}

#[test]
fn the_first_melodic_track_is_taken_unless_another_is_named() {
    let drums = track(&[&[0, 0x99, 36, 100, 9, 36, 0]]);
    let song = read(&[header(1, 3), drums, track(&[C, D]), track(&[C])].concat()).sequence;
    let (tones, losses) = write(&song);
    assert_eq!((keys(&tones), &losses[0][..]), (vec![60, 62], "2 notes outside track 2 dropped"));
    assert_eq!(keys(&read(&format::write_tones(&song, Some(2)).unwrap().bytes).sequence), [60]);
    let refusal = format::write_tones(&song, Some(0)).unwrap_err();
    assert_eq!(refusal.to_string(), "track 1 has no melody");
}
