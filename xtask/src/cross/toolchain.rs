//! A Rust that has the standard library of another platform.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::debian::DebianRust;
use crate::platform::Platform;
use crate::setup;
use crate::shell::{cargo, output, output_folder, root, succeeds_within};

/// How long rustup may take over a standard library, which is some 30 MB. With no way to its
/// server it can wait for minutes.
const RUSTUP_PATIENCE: Duration = Duration::from_secs(120);

pub struct Toolchain {
    targets: Vec<Platform>,
    /// Used where the user's own Rust cannot be given the targets.
    debian: Option<DebianRust>,
    /// Whether cargo takes the standard library from its source. For a check that is quick.
    from_source: bool,
}

impl Toolchain {
    /// One that can check code for these platforms.
    pub fn to_check(targets: &[Platform]) -> Result<Self> {
        let debian = choose(targets)?;
        Ok(Self { targets: targets.to_vec(), from_source: debian.is_some(), debian })
    }

    /// One that can build and link for a platform.
    pub fn to_build(platform: Platform) -> Result<Self> {
        match platform {
            Platform::WINDOWS => setup::require(&[setup::MINGW])?,
            Platform::ARM_LINUX if !platform.runs_here()? => setup::require(&[setup::ARM_GCC])?,
            _ => {}
        }
        let targets = platform.parts();
        let debian = choose(&targets)?;
        if let Some(debian) = &debian {
            targets.iter().try_for_each(|&target| debian.add_target(target))?;
        }
        Ok(Self { targets, debian, from_source: false })
    }

    /// Cargo with these words as its first arguments, and then the targets.
    pub fn cargo(&self, words: &str) -> Command {
        let mut command = self.debian.as_ref().map_or_else(|| cargo(words), |it| it.cargo(words));
        for target in &self.targets {
            command.args(["--target", target.0]);
        }
        if self.from_source {
            command.arg("-Zbuild-std=std,panic_unwind,test");
        }
        if self.targets.contains(&Platform::ARM_LINUX) && !cfg!(target_arch = "aarch64") {
            command.env(Platform::ARM_LINUX.setting("LINKER"), "aarch64-linux-gnu-gcc");
        }
        command
    }

    /// The folder of each target's release build.
    pub fn release_folders(&self) -> Result<Vec<PathBuf>> {
        let folder =
            self.debian.as_ref().map_or_else(output_folder, |it| Ok(it.output_folder()))?;
        Ok(self.targets.iter().map(|target| folder.join(target.0).join("release")).collect())
    }
}

/// Gives Debian's Rust, unless the user's own has the targets or rustup can add them.
fn choose(targets: &[Platform]) -> Result<Option<DebianRust>> {
    let folder = super::folder()?;
    let sysroot = output(Command::new("rustc").current_dir(root()).args(["--print", "sysroot"]))?;
    let libraries = Path::new(sysroot.trim()).join("lib/rustlib");
    if targets.iter().all(|target| libraries.join(target.0).join("lib").is_dir()) {
        return Ok(None);
    }
    // It is there only if rustup has failed before, which is not worth waiting for again.
    if let Some(debian) = DebianRust::find(&folder) {
        return Ok(Some(debian));
    }
    let mut rustup = Command::new("rustup");
    rustup.current_dir(root()).args(["target", "add"]).args(targets.iter().map(|target| target.0));
    if succeeds_within(&mut rustup, RUSTUP_PATIENCE) {
        return Ok(None);
    }
    ensure!(cfg!(target_os = "linux"), "Rust lacks the target: add it with `rustup target add`");
    eprintln!("rustup could not add the target, so Debian's Rust goes into {}", folder.display());
    let debian = DebianRust::unpack(&folder);
    debian.map(Some).context("neither rustup nor Debian's packages give a Rust for the target")
}
