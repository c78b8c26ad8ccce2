use crate::Patch;
use crate::bank::{Bank, general_midi_name};

#[test]
fn every_general_midi_program_answers_every_key() {
    let bank = Bank::built_in();
    for program in 0..128 {
        let preset = bank.preset(Patch { bank: 0, program }).unwrap();
        assert_eq!(Some(preset.name.as_str()), general_midi_name(program));
        assert!((0..128).all(|key| preset.regions(key, 1).next().is_some()), "program {program}");
    }
}

#[test]
fn the_kit_has_every_gs_drum() {
    let bank = Bank::built_in();
    let kit = bank.preset(Patch { bank: Patch::DRUM_BANK, program: 0 }).unwrap();
    assert!((27..=87).all(|key| kit.regions(key, 1).next().is_some()));
}

#[test]
fn its_samples_take_under_half_a_megabyte() {
    assert!(size_of_val(Bank::built_in().data().points()) < 512 << 10);
}
