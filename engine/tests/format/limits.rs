//! Songs that are too large, and small ones that would be slow if read naively.

use tactus_engine::format;

use crate::files::*;
use crate::tones::{PLAY_BLOCK, REPEAT, SET_VOLUME, block};

/// Blocks 0 to `last`, each of which plays the one before it twice.
fn doubling(first: &[i8], last: i8) -> Vec<i8> {
    let doubles = (1..=last).flat_map(|n| block(n, &[PLAY_BLOCK, n - 1, PLAY_BLOCK, n - 1]));
    block(0, first).into_iter().chain(doubles).collect()
}

#[test]
fn a_file_or_a_stream_over_64_mib_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((64 << 20) + 1).unwrap();
    for outcome in [format::read_file(file.path()), format::read_from(std::io::repeat(0))] {
        assert_eq!(outcome.unwrap_err().to_string(), "the song is over the limit of 64 MiB");
    }
}

#[test]
fn more_than_20_million_events_are_refused() {
    let file = one_track(&[&[0, 0xC0, 0], &[0, 0].repeat(20_000_000)]);
    assert!(refusal(&file).ends_with("limit of 20 million events"));
}

#[test]
fn more_than_65535_tracks_are_refused() {
    let with_tracks = |count| [header(1, 1), track(&[]).repeat(count)].concat();
    assert_eq!(read(&with_tracks(65_535)).sequence.tracks().len(), 65_535);
    assert!(refusal(&with_tracks(65_536)).ends_with("limit of 65,535 tracks"));
}

#[test]
fn a_million_tones_are_read_and_one_more_is_refused() {
    let million =
        [block(0, &[REPEAT, 100, -1, 1].repeat(100)), [PLAY_BLOCK, 0].repeat(100)].concat();
    // A 64th note at 120 BPM lasts 1/32 s.
    assert_eq!(read(&tones(&million)).sequence.duration().as_secs(), 1_000_000 / 32);
    assert!(refusal(&tones(&[&million[..], &[60, 1]].concat())).ends_with("1 million tones"));
}

#[test]
fn nested_blocks_are_counted_before_they_are_expanded() {
    let blocks = doubling(&[60, 1], 99);
    assert!(refusal(&tones(&[&blocks[..], &[PLAY_BLOCK, 99]].concat())).ends_with("million tones"));
    let unplayed = read(&tones(&[&blocks[..], &[PLAY_BLOCK, 3]].concat()));
    assert_eq!(keys(&unplayed.sequence), [60; 8]);
}

#[test]
fn blocks_with_no_tone_take_no_time_however_often_they_play() {
    let body = [&doubling(&[SET_VOLUME, 50], 127)[..], &[PLAY_BLOCK, 127, 60, 1]].concat();
    assert_eq!(read(&tones(&body)).sequence, read(&tones(&[SET_VOLUME, 50, 60, 1])).sequence);
}

#[test]
fn blocks_may_nest_a_hundred_thousand_deep() {
    let depth = 100_000;
    let growing = [block(0, &[60, 1]), block(0, &[PLAY_BLOCK, 0, 60, 1]).repeat(depth)].concat();
    let song = read(&tones(&[&growing[..], &[PLAY_BLOCK, 0]].concat())).sequence;
    assert_eq!(song.tracks()[0].note_count(), depth + 1);

    // Walking the whole chain for each tone would take 10^10 steps.
    let chain = [block(0, &[60, 1]), block(0, &[PLAY_BLOCK, 0]).repeat(depth)].concat();
    let song = read(&tones(&[chain, [PLAY_BLOCK, 0].repeat(depth)].concat())).sequence;
    assert_eq!(song.tracks()[0].note_count(), depth);
}
