//! Bounces are repeatable and agree with the command line, and an unloaded plugin is gone.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tactus_engine::{ChannelMessage, Message, SyncSource, Tick, format};
use tactus_host::{Library, Transport};
use tactus_state::{EmbeddedSong, Preset};

use crate::material::{bank, notes, preset, scale};
use crate::rig::{
    RATE, Rig, alone, command_line, frame_of, framed, instance, library_path, peak, state_of,
};

fn demo() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/demo.mid")
}

#[test]
fn two_bounces_of_one_project_are_bit_identical() {
    for sync in [SyncSource::HostTempo, SyncSource::HostTime, SyncSource::Internal] {
        let mut preset = Preset::new(EmbeddedSong::new("demo", format::read_file(demo()).unwrap()));
        preset.controls.sync_source = sync;
        let mut rig = Rig::new(preset.clone(), &[]);
        let automation = [
            (0, rig.change("Tempo Rate", "400%")),
            (0, rig.change("Gain", "0")),
            (70_001, rig.change("Tempo Rate", "73%")),
            (90_000, rig.change("Gain", "-9")),
        ];
        let first = rig.run_with(3 * RATE, &automation);
        assert!(first.peak() > 0.01);

        rig.processor().reset();
        *rig.transport() = Transport::playing(120.0);
        assert!(rig.run_with(3 * RATE, &automation).audio == first.audio, "again, {sync:?}");

        let mut other = Rig::new(preset, &[]);
        other.block = 333;
        assert!(other.run_with(3 * RATE, &automation) == first, "elsewhere, {sync:?}");
    }
}

/// Ardour resets nothing before an export, and runs up to the start for as long as its latency.
#[test]
fn a_bounce_does_not_depend_on_how_long_the_host_has_stood_or_run_up() {
    let mut track = notes(0, 1..4);
    // An XG reset, and a flanger for the chorus.
    for bytes in [&[0x00, 0x00, 0x7E, 0x00][..], &[0x02, 0x01, 0x20, 0x43, 0x00]] {
        track.add(Tick(0), Message::SysEx(&[&[0xF0, 0x43, 0x10, 0x4C], bytes, &[0xF7]].concat()));
    }
    track.add(Tick(1), ChannelMessage::controller(0, 93, 127));
    let mut preset = preset([track]);
    preset.controls.synth.chorus = 1.0;
    for (beat, run_up) in [(0.0, 0), (0.0, 752), (0.0, 5001), (1.125, 0)] {
        let [direct, late] = [(0, 0), (12_345, run_up)].map(|(stood, run_up)| {
            let mut rig = Rig::new(preset.clone(), &[]);
            rig.transport().playing = false;
            rig.run(stood);
            *rig.transport() =
                Transport::playing(120.0).at(beat - run_up as f64 / frame_of(1.0, 120.0));
            rig.run(run_up + RATE).audio[0].split_off(run_up)
        });
        assert!(peak(&direct) > 0.01 && late == direct, "from beat {beat}, after {run_up} frames");
    }
}

#[test]
#[ignore = "needs the command line, which `cargo test --workspace` builds"]
fn needs_tools_a_presets_bounce_is_what_the_command_line_renders() {
    let tactus = command_line();
    let folder = tempfile::tempdir().unwrap();
    let [wav, preset] = ["out.wav", "out.vstpreset"].map(|name| folder.path().join(name));
    let cases = [
        ("host-time", "--rate 330 --gain -7.5 --mute 2,3"),
        ("host-time", "--tempo 400 --solo 2 --no-effects --synth rustysynth"),
        ("host-time", "--rate 400 --loop 500:3001 --loop-count 2 --clock-out mtc"),
        ("internal", "--start 7777 --tempo 170 --rate 125"),
    ];
    for (sync, flags) in cases {
        let run = |command: &str, out: &Path, more: &[&str]| {
            let mut tactus = Command::new(&tactus);
            tactus.arg(command).arg(demo()).arg("-o").arg(out).arg("--soundfont").arg(bank());
            let output = tactus.args(flags.split(' ')).args(more).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        };
        run("render", &wav, &["--bit-depth", "32", "--duration", "4"]);
        run("preset", &preset, &["--sync", sync]);

        let file = fs::read(&preset).unwrap();
        let mut instance = instance();
        instance.load_state(&framed(&file[48..file.len() - 28])).unwrap();
        let bounce = Rig::activate(instance).run(3 * RATE);
        assert!(bounce.peak() > 0.001, "{flags}");
        let mut rendered = hound::WavReader::open(&wav).unwrap().into_samples::<f32>();
        for frame in 0..3 * RATE {
            for channel in &bounce.audio {
                let difference = (channel[frame] - rendered.next().unwrap().unwrap()).abs();
                assert!(difference < 1e-6, "{flags}: off by {difference} on frame {frame}");
            }
        }
    }
}

#[test]
fn unloading_leaves_no_thread_behind() {
    alone(&[], || {
        let threads = || fs::read_dir("/proc/self/task").unwrap().count();
        let before = threads();
        let library = Library::load(library_path()).unwrap();
        let mut rigs = [(); 3].map(|()| Rig::activate(library.instantiate().unwrap()));
        for rig in &mut rigs {
            rig.instance.load_state(&state_of(preset([scale()]))).unwrap();
            rig.run(4096);
        }
        assert!(threads() > before);
        drop((rigs, library));
        // A thread that has been joined is listed until the kernel has finished with it.
        let gone = (0..100).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(1));
            threads() == before
        });
        assert!(gone, "{} threads are left", threads() - before);
    });
}
