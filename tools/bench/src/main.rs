//! `cargo xtask bench [SECTION]...`: measures Tactus beside other synths, in one run.
//!
//! Every figure is the CPU time of one thread unless its row says otherwise, and every comparison
//! is a ratio of figures taken moments apart.

mod engine;
mod flood;
mod fluid;
mod loading;
mod peers;
mod report;
mod script;
mod sound;
mod unplayed;

use std::alloc::System;

use anyhow::{Result, bail};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// In hertz.
const RATE: u32 = 48_000;
const SF2: &str = "/usr/share/sounds/sf2/FluidR3_GM.sf2";
const SF3: &str = "/usr/share/sounds/sf3/MuseScore_General_Lite.sf3";
const SONGS: &str = "/usr/share/games/openttd/baseset/openmsx";

/// A name, whether it runs when none is named, and the work.
type Section = (&'static str, bool, fn() -> Result<()>);

const SECTIONS: &[Section] = &[
    ("memory", true, loading::memory),
    ("load", true, loading::first_sound),
    ("songs", true, sound::songs),
    ("voices", true, sound::voices),
    ("vectors", true, sound::vectors),
    ("flood", true, flood::flood),
    ("tails", true, sound::tails),
    ("stopped", true, engine::stopped),
    ("blocks", true, engine::blocks),
    ("sequencer", true, engine::sequencer),
    ("alone", false, sound::alone),
    ("path", false, sound::path),
    ("held", false, sound::held),
    ("peaks", false, sound::peaks),
    ("unplayed", false, unplayed::count),
];

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|&(name, ..)| name).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("there is no section {unknown:?}: choose from {}", names.join(", "));
    }
    report::header();
    for &(name, by_default, run) in SECTIONS {
        if wanted.iter().any(|wanted| wanted == name) || wanted.is_empty() && by_default {
            run()?;
        }
    }
    Ok(())
}
