//! Which instrument of which bank a song's numbers reach.

use super::*;
use crate::BankStack;
use crate::bank::Generator::FineTune;

/// Each preset is a bank, a program, and the cents that tell it from the others.
fn tuned(presets: &[(u16, u8, i16)]) -> Arc<Bank> {
    let preset =
        |&(bank, program, cents)| (Patch { bank, program }, looped().set(FineTune, cents), sine());
    bank(&Vec::from_iter(presets.iter().map(preset)))
}

/// The cents of the preset that plays.
fn heard(stack: &[(&Arc<Bank>, u8)], reset: &[u8], selection: [u8; 3]) -> i16 {
    let stack: BankStack = stack.iter().map(|&(bank, offset)| (bank.clone(), offset)).collect();
    let mut rig = Rig(NativeSynth::new(&stack, RATE as u32));
    rig.send(reset).control(91, 0).select(selection).on_key(60).cents().round() as i16
}

#[test]
fn a_missing_instrument_falls_back_to_the_nearest() {
    let base = tuned(&[(0, 4, 10), (8, 4, 20), (0, 8, 30), (128, 0, 40), (128, 24, 50)]);
    let overlay = tuned(&[(0, 8, 60)]);
    let asked =
        [(8, 4, 20), (9, 4, 20), (16, 4, 10), (0, 7, 10), (0, 8, 60), (120, 25, 50), (120, 48, 40)];
    for (bank, program, cents) in asked {
        assert_eq!(heard(&[(&base, 0), (&overlay, 0)], GS_RESET, [bank, 0, program]), cents);
    }
}

#[test]
fn bank_127_does_not_fall_back_to_the_drums_of_bank_120() {
    let (base, own) = (tuned(&[(0, 0, 10), (120, 0, 20), (120, 8, 30)]), tuned(&[(120, 0, 40)]));
    assert_eq!(heard(&[(&base, 0), (&own, 0)], GS_RESET, [127, 0, 0]), 10);
    assert_eq!(heard(&[(&base, 0)], GS_RESET, [0, 0, 8]), 10);
}

#[test]
fn xg_and_gm2_voices_find_their_own_sound_in_a_gs_bank() {
    let (steel, twelve_string, mandolin) = (10, 20, 30);
    let base = tuned(&[(0, 25, steel), (8, 25, twelve_string), (16, 25, mandolin)]);
    let voice = |reset, high, low| heard(&[(&base, 0)], reset, [high, low, 25]);
    assert_eq!(
        [16, 35, 40, 96].map(|low| voice(XG_ON, 0, low)),
        [steel, twelve_string, steel, mandolin]
    );
    assert_eq!([1, 2, 3].map(|low| voice(GS_RESET, 121, low)), [twelve_string, mandolin, steel]);
}

#[test]
fn a_bank_with_xgs_numbers_is_played_by_them() {
    let others = (0..8).map(|program| (64, program, 0));
    let base = tuned(&Vec::from_iter(others.chain([(0, 25, 10), (16, 25, 20), (96, 25, 30)])));
    assert_eq!([16, 96].map(|low| heard(&[(&base, 0)], XG_ON, [0, low, 25])), [20, 30]);
}

#[test]
fn a_songs_own_bank_is_reached_by_the_songs_numbers_in_any_mode() {
    let (base, own) = (tuned(&[(0, 0, 10), (1, 0, 20)]), tuned(&[(1, 0, 30)]));
    let stack = [(&base, 0), (&own, 0)];
    assert_eq!(heard(&stack, GM_ON, [1, 0, 0]), 30);
    assert_eq!(heard(&stack, XG_ON, [0, 1, 0]), 30);
    // To GS, the low byte chooses a module's map and not a variation.
    assert_eq!(heard(&stack, GS_RESET, [0, 1, 0]), 10);
    assert_eq!(heard(&stack[..1], GM_ON, [1, 0, 0]), 10);
}

#[test]
fn upper_banks_come_first_and_offsets_move_all_but_kits() {
    let bottom = tuned(&[(0, 0, 10), (0, 1, 11), (128, 0, 12)]);
    let (piano, game) = (tuned(&[(0, 0, 20)]), tuned(&[(0, 1, 30), (2, 1, 31), (128, 0, 32)]));
    let stack = [(&bottom, 0), (&piano, 0), (&game, 5)];
    let asked = [[0, 0, 0], [0, 0, 1], [5, 0, 1], [7, 0, 1], [5, 0, 0], [120, 0, 0]];
    assert_eq!(asked.map(|selection| heard(&stack, GS_RESET, selection)), [20, 11, 30, 31, 20, 32]);
}

#[test]
fn each_of_the_most_banks_plays_its_own_samples() {
    let level = |index: usize| 1000 * (index as i16 + 1);
    let banks = (0..BankStack::MAX_BANKS)
        .map(|index| (bank(&[(Patch::default(), looped(), vec![level(index); 100])]), index as u8));
    let mut rig = Rig(NativeSynth::new(&banks.collect(), RATE as u32));
    for index in 0..BankStack::MAX_BANKS {
        rig.control(7, 127).control(91, 0).select([index as u8, 0, 0]).on_key(60);
        assert_near(rig.level(), decibels(f32::from(level(index)) / 16384.0), 0.01);
    }
}

#[test]
fn a_songs_bank_plays_new_notes_while_the_last_songs_ring_on() {
    let at = |point: i16| bank(&[(Patch::default(), looped(), vec![point; 1000])]);
    let [first, second, third] = [8192, 4096, 2048].map(at);
    let mut rig = Rig::new(looped(), steady());
    let mut play = |own: Option<&Arc<Bank>>, key: u8| {
        let given_back = rig.0.set_song_bank(own);
        (given_back, (8.0 * peak(&rig.on_key(key).settled()) / LEVEL).round())
    };
    assert!(matches!(play(Some(&first), 60), (None, 4.0)));
    assert!(matches!(play(None, 61), (None, 12.0)));
    assert!(matches!(play(Some(&first), 62), (None, 16.0)));
    assert!(matches!(play(Some(&second), 63), (None, 18.0)));
    let (given_back, level) = play(Some(&third), 64);
    assert!(Arc::ptr_eq(&given_back.unwrap(), &first));
    assert_eq!((level, rig.0.voices()), (11.0, 3));
}
