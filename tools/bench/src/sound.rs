//! The cost of making sound.

use std::process::Command;

use anyhow::{Result, ensure};
use tactus_synth::{Bank, Quality};

use crate::fluid::FluidSynth;
use crate::peers::{self, Peer, Tactus};
use crate::report::{self, Goal, cpu_seconds, figure, section, target};
use crate::script::{self, Script};
use crate::{RATE, SF2, SF3};

const SMALL_SF2: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
const BLOCK: usize = 512;
const POLYPHONY: usize = 256;

fn scripts(nth: usize) -> Result<Vec<Script>> {
    Ok(script::songs(nth)?.iter().map(Script::new).collect())
}

fn time(script: &Script, peer: &mut dyn Peer, block: usize) -> f64 {
    peer.reset();
    cpu_seconds(|| script.play(peer, block))
}

pub fn songs() -> Result<()> {
    let scripts = scripts(4)?;
    let length: f64 = scripts.iter().map(Script::seconds).sum();
    section(&format!(
        "{} songs, {length:.0} s, FluidR3_GM, 48 kHz, 256 voices, effects on",
        scripts.len()
    ));
    let mut fluid = FluidSynth::new(SF2, POLYPHONY)?;
    let mut rusty = peers::rustysynth(SF2, POLYPHONY)?;
    let mut fork = peers::rustysynth_ext(SF2, POLYPHONY)?;
    let mut tactus = Tactus::new(&Bank::open(SF2)?, POLYPHONY)?;

    // Song by song, so that a change in the machine's speed falls on all alike.
    let mut totals = [0.0; 5];
    for script in &scripts {
        let times = [
            time(script, &mut fluid, BLOCK),
            time(script, &mut *rusty, BLOCK),
            time(script, &mut tactus, BLOCK),
            time(script, &mut *fork, BLOCK),
            time(script, &mut tactus, 64),
        ];
        totals.iter_mut().zip(times).for_each(|(total, time)| *total += time);
    }
    let [fluid_time, rusty, tactus, fork, short_blocks] = totals;
    figure(
        &format!("FluidSynth {} (4-point)", fluid.version()),
        length / fluid_time,
        "x real time",
    );
    figure("rustysynth (linear)", length / rusty, "x real time");
    figure("rustysynth-ext (linear)", length / fork, "x real time");
    figure("Tactus (4-point)", length / tactus, "x real time");
    target("Tactus to FluidSynth", fluid_time / tactus, "x", Goal::AtLeast(5.0));
    figure("Tactus to rustysynth", rusty / tactus, "x");
    target("Tactus to rustysynth-ext", fork / tactus, "x", Goal::AtLeast(2.0));
    target("cost in 64-frame blocks to 512", short_blocks / tactus, "x", Goal::AtMost(1.3));
    Ok(())
}

/// The songs on Tactus alone, for a profiler.
pub fn alone() -> Result<()> {
    section(&format!("The songs on Tactus alone, vectors: {}", report::vectors()));
    let scripts = scripts(4)?;
    let length: f64 = scripts.iter().map(Script::seconds).sum();
    for (name, path) in [("FluidR3_GM", SF2), ("MuseScore General", SF3)] {
        let mut tactus = Tactus::new(&Bank::open(path)?, POLYPHONY)?;
        let seconds: f64 = scripts.iter().map(|script| time(script, &mut tactus, BLOCK)).sum();
        figure(name, length / seconds, "x real time");
    }
    Ok(())
}

/// [`path`] on each instruction set. The synth reads its choice from the environment, and takes the
/// widest where the processor lacks the one named.
pub fn vectors() -> Result<()> {
    let sets: &[&str] = if cfg!(target_arch = "aarch64") {
        &["neon", "portable"]
    } else {
        &["avx512", "avx2", "portable"]
    };
    for name in sets {
        let child =
            Command::new(std::env::current_exe()?).arg("path").env("TACTUS_SIMD", name).output()?;
        ensure!(child.status.success(), "{}", String::from_utf8_lossy(&child.stderr));
        String::from_utf8_lossy(&child.stdout).lines().skip(1).for_each(|line| println!("{line}"));
    }
    Ok(())
}

/// The songs in both qualities beside FluidSynth, on one instruction set.
pub fn path() -> Result<()> {
    section(&format!("The songs with vectors: {}", report::vectors()));
    let bank = Bank::open(SF2)?;
    let (mut standard, mut best) = (Tactus::new(&bank, POLYPHONY)?, Tactus::new(&bank, POLYPHONY)?);
    best.0.set_quality(Quality::Best);
    let mut fluid = FluidSynth::new(SF2, POLYPHONY)?;
    let (mut length, mut totals) = (0.0, [0.0; 3]);
    for script in scripts(4)? {
        length += script.seconds();
        let peers: [&mut dyn Peer; 3] = [&mut standard, &mut fluid, &mut best];
        totals.iter_mut().zip(peers).for_each(|(total, peer)| *total += time(&script, peer, BLOCK));
    }
    let [standard, fluid, best] = totals;
    figure("standard quality", length / standard, "x real time");
    figure("standard quality to FluidSynth", fluid / standard, "x");
    target("best quality to FluidSynth", fluid / best, "x", Goal::AtLeast(2.0));
    Ok(())
}

/// Holds down notes of the strings, two voices each, over four octaves, with the cutoff lowered.
fn hold(peer: &mut dyn Peer, voices: usize) {
    let channels = (0..16).filter(|&channel| channel != 9);
    for channel in channels.clone() {
        peer.send(channel.into(), [0xC0 + channel, 48, 0]);
        // The SoundFont NRPN for the cutoff: 4096 cents down.
        for [number, value] in [[99, 120], [98, 8], [38, 0], [6, 48]] {
            peer.send(channel.into(), [0xB0 + channel, number, value]);
        }
    }
    for (note, channel) in (0..voices / 2).zip(channels.cycle()) {
        peer.send(channel.into(), [0x90 + channel, 36 + (note % 49) as u8, 100]);
    }
    Script::rest(0.5).play(peer, BLOCK);
}

pub fn voices() -> Result<()> {
    section("Sustained, filtered voices");
    let bank = Bank::open(SF2)?;
    for (voices, seconds) in [(256, 4.0), (1024, 1.0)] {
        let (mut fluid, mut tactus) = (FluidSynth::new(SF2, voices)?, Tactus::new(&bank, voices)?);
        hold(&mut fluid, voices);
        hold(&mut tactus, voices);
        let (rest, rounds) = (Script::rest(seconds), 5);
        let (mut theirs, mut ours) = (0.0, 0.0);
        for _ in 0..rounds {
            theirs += cpu_seconds(|| rest.play(&mut fluid, BLOCK));
            ours += cpu_seconds(|| rest.play(&mut tactus, BLOCK));
        }
        let sounding = (fluid.voices(), tactus.0.voices());
        ensure!(sounding == (voices, voices), "{sounding:?} voices sounded, not {voices}");
        let nanoseconds = 1e9 / (f64::from(rounds * RATE) * seconds * voices as f64);
        figure(&format!("{voices}: FluidSynth"), theirs * nanoseconds, "ns a voice and frame");
        figure(&format!("{voices}: Tactus"), ours * nanoseconds, "ns a voice and frame");
        target(&format!("{voices}: Tactus to FluidSynth"), theirs / ours, "x", Goal::AtLeast(5.0));
    }
    Ok(())
}

/// The voices of [`voices`] on Tactus alone, for a tool that counts instructions. The difference
/// between two lengths leaves out the loading.
pub fn held() -> Result<()> {
    let seconds = std::env::var("TACTUS_SECONDS").map_or(Ok(1.0), |it| it.parse())?;
    section(&format!("{POLYPHONY} voices held for {seconds} s, vectors: {}", report::vectors()));
    let mut tactus = Tactus::new(&Bank::open(SF2)?, POLYPHONY)?;
    hold(&mut tactus, POLYPHONY);
    let (rest, frames) = (Script::rest(seconds), seconds * f64::from(RATE));
    let cost = cpu_seconds(|| rest.play(&mut tactus, BLOCK)) / (frames * POLYPHONY as f64);
    figure("Tactus", 1e9 * cost, "ns a voice and frame");
    Ok(())
}

/// Denormal numbers would show as a later part of a tail that costs more than the first.
pub fn tails() -> Result<()> {
    section("Ten seconds after 256 voices are released");
    let mut tactus = Tactus::new(&Bank::open(SF2)?, POLYPHONY)?;
    let (second, mut costs) = (Script::rest(1.0), [0.0; 10]);
    for _ in 0..20 {
        tactus.reset();
        hold(&mut tactus, POLYPHONY);
        (0..16).for_each(|channel| tactus.send(0, [0xB0 + channel, 123, 0]));
        costs.iter_mut().for_each(|cost| *cost += cpu_seconds(|| second.play(&mut tactus, BLOCK)));
    }
    let dearest = costs[1..].iter().copied().fold(0.0, f64::max);
    target("dearest later second to the first", dearest / costs[0], "x", Goal::AtMost(1.0));
    Ok(())
}

/// How near every song comes to clipping.
pub fn peaks() -> Result<()> {
    section("Peaks of all the songs");
    let scripts = scripts(1)?;
    let banks = [
        ("FluidR3_GM", Some(SF2)),
        ("MuseScore General", Some(SF3)),
        ("TimGM6mb", Some(SMALL_SF2)),
        ("built-in", None),
    ];
    for (name, path) in banks {
        let bank = path.map_or_else(|| Ok(Bank::built_in()), Bank::open)?;
        let mut tactus = Tactus::new(&bank, POLYPHONY)?;
        let mut peaks = Vec::new();
        for script in &scripts {
            let mut peak = 0.0_f32;
            tactus.reset();
            script.listen(&mut tactus, BLOCK, |left, right| {
                peak = left.iter().chain(right).fold(peak, |peak, frame| frame.abs().max(peak));
            });
            peaks.push(20.0 * f64::from(peak).log10());
        }
        peaks.sort_by(f64::total_cmp);
        let highest = peaks[peaks.len() - 1];
        figure(&format!("{name}: median"), peaks[peaks.len() / 2], "dBFS");
        target(&format!("{name}: highest"), highest, "dBFS", Goal::AtMost(0.0));
    }
    Ok(())
}
