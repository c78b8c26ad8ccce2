//! The dialog that exports audio.

use egui::Key;

use super::rig::{Rig, part};
use crate::export;

fn ask(rig: &mut Rig, track: Option<usize>) {
    export::ask(&rig.ui.ctx, track);
    rig.settle();
}

/// Types a path over the name that the browser offers, and waits for the export.
fn export_to(rig: &mut Rig, name: &str) {
    rig.click("Export…");
    rig.press(egui::Modifiers::COMMAND, Key::A);
    rig.enter(&rig.folder.path().join(name).to_string_lossy());
    rig.model.wait_for_export();
    rig.settle();
}

#[test]
fn a_track_is_exported_in_the_chosen_format_which_the_next_export_offers_again() {
    let mut rig = Rig::with([part(0), part(1)]);
    rig.model.set(&rig.params().rate, 2.0);
    ask(&mut rig, Some(1));
    assert!(rig.shows("This track alone"));
    for choice in ["32-bit float", "FLAC", "44.1 kHz"] {
        rig.click(choice);
    }
    assert!(!rig.shows("32-bit float"));
    export_to(&mut rig, "second");
    assert!(rig.shows("Exported second.flac"));
    // After the tag, a block's head and ten bytes of sizes: 20 bits of rate, then one less than the
    // channels in 3 and than the depth in 5.
    let file = std::fs::read(rig.folder.path().join("second.flac")).unwrap();
    let format = u32::from_be_bytes(file[18..22].try_into().unwrap()) >> 4;
    assert_eq!(format, 44_100 << 8 | 1 << 5 | 23);

    for folder in ["parts", "parts (2)"] {
        ask(&mut rig, None);
        rig.click("Stems");
        export_to(&mut rig, "parts");
        assert!(rig.folder.path().join(folder).join("Test-02.flac").is_file());
    }
}

#[test]
fn escape_closes_the_dialog_and_with_no_song_it_does_not_open() {
    let mut rig = Rig::with([part(0)]);
    ask(&mut rig, None);
    assert!(rig.shows("Export…"));
    rig.tap(Key::Escape);
    assert!(!rig.shows("Export…"));

    let mut rig = Rig::empty();
    ask(&mut rig, None);
    assert!(!rig.shows("Export…"));
}
