//! Real songs leave headroom at the default gain.

use std::sync::Arc;

use tactus_synth::{Bank, SynthKind};

use crate::score::Score;
use crate::{FLUID_R3, MUSESCORE_GENERAL, TIM_GM, if_present};

const OPENMSX: &str = "/usr/share/games/openttd/baseset/openmsx";

/// Plays each song whose file name `is_wanted`.
fn assert_unclipped(kind: SynthKind, bank: &Arc<Bank>, is_wanted: fn(&str) -> bool) {
    let Some(folder) = if_present(OPENMSX) else { return };
    let mut peaks = Vec::new();
    for entry in folder.read_dir().unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        if name.ends_with(".mid") && is_wanted(&name) {
            peaks.push((20.0 * Score::read(&entry.path()).play(kind, bank).peak().log10(), name));
        }
    }
    peaks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [quietest, median, loudest] = [0, peaks.len() / 2, peaks.len() - 1].map(|at| &peaks[at]);
    println!(
        "{kind}, {}: {} songs peak from {:.1} through {:.1} to {:.1} dB ({})",
        bank.name(),
        peaks.len(),
        quietest.0,
        median.0,
        loudest.0,
        loudest.1,
    );
    assert!(quietest.0 > -30.0 && loudest.0 < 0.0, "{peaks:?}");
}

fn banks(paths: &[&str]) -> Vec<Arc<Bank>> {
    let present = paths.iter().filter_map(if_present);
    present.map(|path| Bank::open(path).unwrap()).chain([Bank::built_in()]).collect()
}

#[test]
fn the_loudest_song_does_not_clip() {
    for bank in banks(&[FLUID_R3]) {
        assert_unclipped(SynthKind::Native, &bank, |name| name == "ttsong_iii_imuh3.mid");
    }
}

#[test]
#[ignore = "renders 31 songs with each of four banks"]
fn no_song_clips_with_any_bank() {
    for bank in banks(&[FLUID_R3, MUSESCORE_GENERAL, TIM_GM]) {
        assert_unclipped(SynthKind::Native, &bank, |_| true);
    }
}

#[test]
#[ignore = "renders 31 songs with the slower synth"]
fn no_song_clips_with_rustysynth() {
    for bank in banks(&[FLUID_R3]) {
        assert_unclipped(SynthKind::Rustysynth, &bank, |_| true);
    }
}
