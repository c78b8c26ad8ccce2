//! The stack of banks.

use tactus_synth::Patch;

use super::rig::{Rig, part, smf};

/// A bank with one instrument, as program 1.
fn bank_of(instrument: &str) -> Vec<u8> {
    tactus_material::sound_font("One", &[(instrument, 0, 0)], &[0x3000; 100], 0..100)
}

fn add(rig: &mut Rig, file: &str, instrument: &str) {
    let path = rig.file(file, &bank_of(instrument));
    rig.click("Bank");
    rig.click("Add a bank on top…");
    rig.enter(&path.display().to_string());
}

fn first_program(rig: &Rig, bank: u16) -> Option<String> {
    let loaded = rig.model.snapshot().loaded;
    loaded.stack.instrument_name(Patch { bank, program: 0 }).map(String::from)
}

#[test]
fn banks_are_stacked_reordered_offset_and_removed() {
    let mut rig = Rig::empty();
    add(&mut rig, "a.sf2", "Upright");
    add(&mut rig, "b.sf2", "Tack");
    assert_eq!(rig.value("Bank"), "Small.sf2 + 2");
    assert_eq!(first_program(&rig, 0).unwrap(), "Tack");

    rig.click("Bank");
    assert!(rig.rect("Remove b.sf2").top() < rig.rect("Remove a.sf2").top());
    assert!(!rig.is_enabled("Raise b.sf2") && !rig.is_enabled("Lower a.sf2"));
    rig.click("Raise a.sf2");
    assert_eq!(first_program(&rig, 0).unwrap(), "Upright");
    rig.type_into("Offset of a.sf2", "128");
    assert!(rig.shows("from 0 to 127"));
    rig.type_into("Offset of a.sf2", "8");
    assert_eq!([0, 8].map(|bank| first_program(&rig, bank).unwrap()), ["Tack", "Upright"]);
    rig.click("Remove b.sf2");
    assert_eq!(first_program(&rig, 0).unwrap(), "Grand");
}

#[test]
fn a_missing_bank_keeps_its_place_in_the_stack_and_is_named() {
    let mut rig = Rig::empty();
    add(&mut rig, "Gone.sf2", "Upright");
    let state = rig.model.save_state();
    std::fs::remove_file(rig.folder.path().join("Gone.sf2")).unwrap();
    let mut other = Rig::empty();
    other.model.load_state(&state);
    other.settle();
    assert!(other.shows("Gone.sf2 is missing"));
    other.click("Bank");
    assert!(other.shows("Missing: Gone.sf2"));
    other.click("Remove Gone.sf2");
    assert!(!other.shows("Gone.sf2"));
}

#[test]
fn a_missing_bank_that_is_found_again_has_its_place_and_offset() {
    let mut rig = Rig::empty();
    add(&mut rig, "Gone.sf2", "Upright");
    add(&mut rig, "Top.sf2", "Tack");
    rig.click("Bank");
    rig.type_into("Offset of Gone.sf2", "8");
    let [gone, moved] = ["Gone.sf2", "Moved.sf2"].map(|name| rig.folder.path().join(name));
    std::fs::rename(gone, &moved).unwrap();
    let mut other = Rig::empty();
    other.model.load_state(&rig.model.save_state());
    other.settle();
    other.click("Find the bank…");
    other.enter(&moved.display().to_string());
    assert_eq!([0, 8].map(|bank| first_program(&other, bank).unwrap()), ["Tack", "Upright"]);
    assert!(other.model.snapshot().loaded.layers[0].path == moved && !other.shows("is missing"));
}

#[test]
fn a_bank_with_the_name_of_the_song_is_offered_until_it_is_taken() {
    let mut rig = Rig::empty();
    rig.file("castle.sf2", &bank_of("Organ"));
    rig.drop_files(&[&rig.file("castle.mid", &smf([part(0)]))]);
    assert_eq!(first_program(&rig, 0).unwrap(), "Grand");
    rig.click("Add the song's bank");
    assert_eq!(first_program(&rig, 0).unwrap(), "Organ");
    assert!(!rig.shows("Add the song's bank"));
}
