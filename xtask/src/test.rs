//! Every check of the project.

use std::time::Instant;

use anyhow::Result;

use crate::shell::{cargo, root, run};
use crate::{licences, setup};

pub fn test() -> Result<()> {
    let began = Instant::now();
    setup::require(&[setup::BUILD, setup::SOUND, setup::WINDOW, setup::PEERS, setup::TEST])?;
    setup::rust_components()?;
    let python = setup::python()?;

    run(&mut cargo("fmt --all --check"))?;
    if root().join("fuzz").exists() {
        run(&mut cargo("fmt --check --manifest-path fuzz/Cargo.toml"))?;
    }
    licences::check()?;
    // Every step takes the whole workspace with its tests. Cargo then gives each dependency one
    // set of features, and so checks it once and builds it once.
    run(&mut cargo("clippy --workspace --all-targets --all-features -- -D warnings"))?;
    run(&mut cargo("check --workspace --all-targets"))?;
    run(cargo("test --workspace --all-features --no-fail-fast").env("TACTUS_PYTHON", python))?;

    let seconds = began.elapsed().as_secs();
    eprintln!("All checks passed in {} min {} s.", seconds / 60, seconds % 60);
    Ok(())
}
