//! Files built byte by byte, and ways to look at what is read from them.

use tactus_engine::format::{self, Song};
use tactus_engine::{Division, Message, Sequence, Tick, Track};

pub const END: &[u8] = &[0, 0xFF, 0x2F, 0];
/// Middle C, then D, a quarter note each. The second uses running status.
pub const C: &[u8] = &[0, 0x90, 60, 100, 96, 0x90, 60, 0];
pub const D: &[u8] = &[0, 62, 100, 96, 62, 0];
pub const C_AND_D: [(u64, u64, u8); 2] = [(0, 96, 60), (96, 192, 62)];
/// Where the first track's first event begins.
pub const FIRST_EVENT: usize = 14 + 8;

pub fn chunk(id: &[u8; 4], data: &[u8]) -> Vec<u8> {
    [id, &(data.len() as u32).to_be_bytes(), data].concat()
}

/// A header with 96 ticks to the quarter.
pub fn header(format: u8, tracks: u8) -> Vec<u8> {
    chunk(b"MThd", &[0, format, 0, tracks, 0, 96])
}

/// A track chunk of these events and an end.
pub fn track(events: &[&[u8]]) -> Vec<u8> {
    chunk(b"MTrk", &[&events.concat(), END].concat())
}

pub fn one_track(events: &[&[u8]]) -> Vec<u8> {
    [header(0, 1), track(events)].concat()
}

/// A meta event with no delta time.
pub fn meta(kind: u8, data: &[u8]) -> Vec<u8> {
    assert!(data.len() < 128);
    [&[0, 0xFF, kind, data.len() as u8], data].concat()
}

/// A tone sequence of version 1.
pub fn tones(body: &[i8]) -> Vec<u8> {
    [-2, 1].iter().chain(body).map(|byte| byte.cast_unsigned()).collect()
}

/// A song of one track with 96 ticks to the quarter, which ends no sooner than `end`.
pub fn sequence(events: &[(u64, Message<'_>)], end: u64) -> Sequence {
    let mut track = Track::new();
    events.iter().for_each(|&(tick, message)| track.add(Tick(tick), message));
    track.set_end(Tick(end));
    Sequence::from_tracks(Division::ppq(96), [track]).expect("one track")
}

#[track_caller]
pub fn read(bytes: &[u8]) -> Song {
    format::read(bytes).expect("the file reads")
}

#[track_caller]
pub fn refusal(bytes: &[u8]) -> String {
    format::read(bytes).expect_err("the file is refused").to_string()
}

/// The start, end and key of every note, track after track.
pub fn notes(sequence: &Sequence) -> Vec<(u64, u64, u8)> {
    let notes = sequence.tracks().iter().flat_map(Track::notes);
    notes.map(|note| (note.start.0, note.end.0, note.key)).collect()
}

pub fn keys(sequence: &Sequence) -> Vec<u8> {
    notes(sequence).into_iter().map(|(.., key)| key).collect()
}

pub fn warnings(song: &Song) -> Vec<String> {
    song.warnings.iter().map(ToString::to_string).collect()
}

/// Asserts that there is one warning for each of `expected`, and that it contains those words.
#[track_caller]
pub fn assert_warns(song: &Song, expected: &[&str]) {
    let found = warnings(song);
    let all_match = found.iter().zip(expected).all(|(found, words)| found.contains(words));
    assert!(found.len() == expected.len() && all_match, "{found:#?}");
}
