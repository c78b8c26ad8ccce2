use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::files::{Font, bag};
use crate::bank::folders::Places;
use crate::bank::{BankChoice, BankSource};

fn general_midi() -> Vec<u8> {
    let patches = (0..128).map(|program| (0, program)).chain([(128, 0)]);
    let presets = patches.map(|(bank, program)| (bank, program, vec![bag().instrument(0)]));
    Font { presets: presets.collect(), ..Font::plain() }.bytes()
}

fn put(folder: &TempDir, name: &str, contents: &[u8]) -> PathBuf {
    let path = folder.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, contents).unwrap();
    path
}

fn choose(place: impl AsRef<Path>, chosen: Option<&Path>) -> BankChoice {
    BankChoice::among(&Places(vec![place.as_ref().into()]), chosen, &mut |_| {})
}

#[test]
fn the_chosen_bank_comes_first() {
    let folder = TempDir::new().unwrap();
    put(&folder, "FluidR3_GM.sf2", &general_midi());
    let chosen = put(&folder, "harp.sf2", &Font::plain().bytes());
    let choice = choose(&folder, Some(&chosen));
    assert_eq!(choice.to_string(), format!("Test ({})", chosen.display()));
    assert!(choice.source == BankSource::Chosen(chosen) && choice.problem.is_none());
}

#[test]
fn a_project_from_another_machine_finds_its_bank_by_name() {
    let folder = TempDir::new().unwrap();
    let here = put(&folder, "strings/Harp.sf2", &Font::plain().bytes());
    for elsewhere in ["/Users/nobody/Banks/Harp.sf2", r"Q:\Banks\HARP.SF2"] {
        let choice = choose(&folder, Some(elsewhere.as_ref()));
        assert_eq!(choice.source, BankSource::FoundByName(here.clone()));
        assert!(choice.problem.is_none());
    }
}

#[test]
fn a_missing_bank_falls_back_and_keeps_its_path() {
    let folder = TempDir::new().unwrap();
    let system = put(&folder, "TimGM6mb.sf2", &general_midi());
    let gone = folder.path().join("gone.sf2");
    let choice = choose(&folder, Some(&gone));
    assert_eq!(choice.source, BankSource::System(system));
    let problem = choice.problem.unwrap();
    assert!(problem.is_missing() && problem.path == gone);
}

#[test]
fn a_bad_bank_is_reported_and_not_swapped_for_a_namesake() {
    let (folder, other) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    put(&folder, "harp.sf2", &Font::plain().bytes());
    let bad = put(&other, "harp.sf2", b"<html>Not found</html>");
    let choice = choose(&folder, Some(&bad));
    assert_eq!(choice.to_string(), "Tactus General MIDI (built-in)");
    let expected = format!("{}: not a SoundFont (SF2, SF3) or DLS bank", bad.display());
    assert_eq!(choice.problem.unwrap().to_string(), expected);
}

#[test]
fn the_best_known_whole_general_midi_bank_is_the_default() {
    let folder = TempDir::new().unwrap();
    put(&folder, "default-GM.sf2", b"damaged");
    put(&folder, "default.sf2", &Font::plain().bytes());
    let unknown = put(&folder, "A GM set.sf2", &general_midi());
    assert_eq!(choose(&folder, None).source, BankSource::System(unknown));
    let known = put(&folder, "gm.dls", &general_midi());
    assert_eq!(choose(&folder, None).source, BankSource::System(known));
}

#[test]
fn a_file_listed_by_itself_is_the_default_whatever_it_holds() {
    let folder = TempDir::new().unwrap();
    let harp = put(&folder, "harp.sf2", &Font::plain().bytes());
    assert_eq!(choose(&folder, None).source, BankSource::BuiltIn);
    assert_eq!(choose(&harp, None).source, BankSource::System(harp));
}
