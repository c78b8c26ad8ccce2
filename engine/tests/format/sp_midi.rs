//! Scalable Polyphony MIDI.

use proptest::collection::vec;
use proptest::prelude::*;
use tactus_engine::format::{self, Format};

use crate::files::*;

/// The message of each channel and the voices that it needs with those before it.
fn table(pairs: &[u8]) -> Vec<u8> {
    [&[0, 0xF0, pairs.len() as u8 + 5, 0x7F, 0x7F, 0x0B, 0x01], pairs, &[0xF7]].concat()
}

/// A note on each channel, whose key is the channel's number.
fn notes_on(channels: impl IntoIterator<Item = u8>) -> Vec<u8> {
    channels.into_iter().flat_map(|n| [1, 0x90 + n, n, 100, 1, n, 0]).collect()
}

#[test]
fn a_channel_that_the_table_leaves_out_is_silent_until_a_later_table_has_it() {
    let song = read(&one_track(&[
        &table(&[0, 2, 2, 4]),
        &notes_on(0..3),
        &table(&[1, 1]),
        &notes_on(0..3),
    ]));
    assert_eq!((song.format, keys(&song.sequence)), (Format::SpMidi, vec![0, 2, 1]));
    assert_warns(&song, &["channels that the SP-MIDI table does not list"]);
}

#[test]
fn a_note_added_on_an_unlisted_channel_is_saved_and_the_table_is_not() {
    let mut song = read(&one_track(&[&table(&[0, 2]), &notes_on([0])])).sequence;
    assert_eq!(read(&format::write_smf(&song)).format, Format::SpMidi);
    song.add_track(read(&one_track(&[&notes_on([5])])).sequence.tracks()[0].clone()).unwrap();
    let saved = read(&format::write_smf(&song));
    assert_eq!((saved.format, keys(&saved.sequence)), (Format::Smf1, vec![0, 5]));
}

#[test]
fn a_broken_table_silences_nothing() {
    for pairs in [&[][..], &[0], &[0, 1, 0, 2], &[16, 1]] {
        let song = read(&one_track(&[&table(pairs), &notes_on(0..3)]));
        assert_eq!((song.format, keys(&song.sequence)), (Format::Smf0, vec![0, 1, 2]));
    }
}

#[test]
fn the_vibrator_makes_no_sound() {
    let select = |low| [0, 0xB1, 0, 121, 0, 32, low, 0, 0xC1, 124];
    let song = |low| read(&one_track(&[&table(&[0, 1, 1, 2]), &select(low), &notes_on(0..2)]));
    assert_eq!((keys(&song(6).sequence), keys(&song(1).sequence)), (vec![0], vec![0, 1]));
    assert_warns(&song(6), &["vibrator"]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_synth_plays_the_most_important_channels_that_fit_its_voices(
        order in Just((0..16).collect::<Vec<u8>>()).prop_shuffle(),
        needs in vec(1..8_u8, 16),
        voices in 1..130_usize,
    ) {
        let sums = needs.iter().scan(0, |sum, need| { *sum += need; Some(*sum) });
        let pairs: Vec<_> = order.iter().zip(sums).map(|(&channel, sum)| [channel, sum]).collect();
        let mut song = read(&one_track(&[&table(pairs.as_flattened()), &notes_on(order.clone())]));
        let fit = pairs.iter().take_while(|&&[_, sum]| usize::from(sum) <= voices).count();
        prop_assert_eq!(format::scale_polyphony(&mut song.sequence, voices), 16 - fit);
        prop_assert_eq!(keys(&song.sequence), &order[..fit]);
    }
}
