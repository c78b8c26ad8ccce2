//! The VST3 in DawDreamer, a host built on JUCE. The checks are in `in_dawdreamer.py`.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::material::{preset, scale};
use crate::rig::library_path;

fn check(name: &str) {
    let Some(python) = env::var_os("TACTUS_PYTHON") else {
        return eprintln!("skipped: TACTUS_PYTHON does not name a Python with dawdreamer");
    };
    let folder = tempfile::tempdir().unwrap();
    let binaries = folder.path().join(format!("Tactus.vst3/Contents/{}-linux", env::consts::ARCH));
    fs::create_dir_all(&binaries).unwrap();
    std::os::unix::fs::symlink(library_path().canonicalize().unwrap(), binaries.join("Tactus.so"))
        .unwrap();
    let preset = preset([scale()]).into_state().unwrap().to_vstpreset();
    fs::write(folder.path().join("scale.vstpreset"), preset).unwrap();

    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/host/in_dawdreamer.py");
    let output = Command::new(python).arg(script).arg(name).arg(folder.path()).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success(), "{}\n{out}{errors}", output.status);
    print!("{out}");
}

#[test]
fn at_97_bpm_a_song_with_other_tempos_sounds_within_a_frame_of_the_hosts_beats() {
    check("beats");
}

#[test]
fn rate_automation_takes_effect_without_a_jump() {
    check("automation");
}

#[test]
fn a_project_sounds_the_same_bounced_again_and_after_save_and_reload() {
    check("reload");
}
