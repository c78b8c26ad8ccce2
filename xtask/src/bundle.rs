//! Builds a release.

use std::path::PathBuf;

use anyhow::Result;

use crate::shell::{cargo, remove, root, run, target};

/// Whether to build `tactus-app`, which alone needs system libraries.
#[derive(Clone, Copy, PartialEq)]
pub enum Standalone {
    With,
    Without,
}

/// The CLAP and the VST3 that [`bundle`] makes.
pub fn bundles() -> Result<[PathBuf; 2]> {
    let folder = target()?.join("bundled");
    Ok(["Tactus.clap", "Tactus.vst3"].map(|name| folder.join(name)))
}

/// Builds the plugin and the programs, and lays the plugin out as hosts expect.
pub fn bundle(standalone: Standalone) -> Result<()> {
    // One build serves all. The linker leaves the standalone's audio drivers out of the plugin,
    // which never calls them.
    let mut build = cargo("build --release -p tactus-plugin -p tactus -p tactus-host");
    if standalone == Standalone::With {
        build.args(["--features", "tactus-plugin/standalone"]);
    }
    run(&mut build)?;

    // Writing over a library would crash a host that has it loaded; removing it does not.
    for old in bundles()? {
        remove(&old)?;
    }
    // The bundler looks for `bundler.toml` in the current folder.
    std::env::set_current_dir(root())?;
    nice_plug_xtask::bundle(&target()?, "tactus-plugin", &["--release".to_owned()], false)
}
