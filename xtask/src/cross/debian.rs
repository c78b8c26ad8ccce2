//! Debian's newest Rust, `rustc-web`, which comes with the source of its standard library and so
//! can serve any target. It is unpacked into a folder, because its packages would displace the
//! system's own Rust if they were installed.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::platform::Platform;
use crate::setup;
use crate::shell::{copy, output, remove, root, run};

const PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-clippy", "rust-web-src"];

pub struct DebianRust {
    /// Holds the packages' files in `rust`, and what is built with them in `build`.
    folder: PathBuf,
}

impl DebianRust {
    pub fn find(folder: &Path) -> Option<Self> {
        folder.join("rust").is_dir().then(|| Self { folder: folder.to_owned() })
    }

    pub fn unpack(folder: &Path) -> Result<Self> {
        setup::update_package_lists();
        let (own, libraries) = with_dependencies()?;
        setup::require(&[&libraries.iter().map(String::as_str).collect::<Vec<_>>()])?;

        // It gets its name last, so that a run that was cut short is begun again.
        let staged = folder.join("staged");
        remove(&staged)?;
        fs::create_dir_all(&staged)?;
        let download = ["-q", "-o", "APT::Sandbox::User=root", "download"];
        run(Command::new("apt-get").current_dir(&staged).args(download).args(own))?;
        for package in files_in(&staged, &["deb"])? {
            run(Command::new("dpkg-deb").arg("--extract").args([&package, &staged]))?;
            remove(&package)?;
        }
        fs::rename(staged, folder.join("rust"))?;
        Ok(Self { folder: folder.to_owned() })
    }

    /// Builds the standard library for a target, unless that has been done.
    pub fn add_target(&self, target: Platform) -> Result<()> {
        let libraries = self.usr().join("lib/rustlib").join(target.0).join("lib");
        if libraries.is_dir() {
            return Ok(());
        }
        // Cargo builds the standard library only on the way to a crate, so here is an empty one.
        let scratch = self.folder.join("std");
        let staged = scratch.join("staged");
        remove(&scratch)?;
        fs::create_dir_all(&staged)?;
        let manifest = "[package]\nname = 'empty'\nedition = '2024'\n\
                        [lib]\npath = 'lib.rs'\n[workspace]\n";
        fs::write(scratch.join("Cargo.toml"), manifest)?;
        fs::write(scratch.join("lib.rs"), "")?;
        run(self
            .cargo("build --release -Zbuild-std=std,panic_unwind,panic_abort,test,proc_macro")
            .args(["--target", target.0, "--target-dir", "."])
            .current_dir(&scratch))?;
        for file in files_in(&scratch.join(target.0).join("release/deps"), &["rlib", "rmeta"])? {
            copy(&file, &staged.join(file.file_name().unwrap_or_default()))?;
        }
        if target == Platform::WINDOWS {
            // MinGW programs are linked between these two objects.
            let sources = self.usr().join("lib/rustlib/src/rust/library/rtstartup");
            for source in ["rsbegin.rs", "rsend.rs"] {
                run(self
                    .program("rustc")
                    .args(["--target", target.0, "--emit=obj", "--out-dir"])
                    .args([&staged, &sources.join(source)]))?;
            }
        }
        fs::create_dir_all(libraries.with_file_name(""))?;
        fs::rename(staged, libraries)?;
        remove(&scratch).map(drop)
    }

    /// Cargo at the top of the checkout, with these words as its first arguments.
    pub fn cargo(&self, words: &str) -> Command {
        // Left to find clippy, cargo prefers rustup's, if that is installed but not on the path.
        let is_clippy = words.starts_with("clippy");
        let mut cargo = self.program(if is_clippy { "cargo-clippy" } else { "cargo" });
        cargo.current_dir(root()).args(words.split_whitespace());
        cargo.env("CARGO_TARGET_DIR", self.output_folder());
        cargo
    }

    /// Apart from the usual one, since two compilers would build over each other's work.
    pub fn output_folder(&self) -> PathBuf {
        self.folder.join("build")
    }

    fn usr(&self) -> PathBuf {
        self.folder.join("rust/usr")
    }

    fn program(&self, name: &str) -> Command {
        let programs = self.usr().join("bin");
        let mut path = programs.clone().into_os_string();
        path.extend([":".into(), env::var_os("PATH").unwrap_or_default()]);
        let libraries = self.usr().join(format!("lib/{}-linux-gnu", env::consts::ARCH));
        let mut command = Command::new(programs.join(name));
        command.env("PATH", path).env("LD_LIBRARY_PATH", libraries).env_remove("CARGO");
        // A stable compiler builds the standard library only if this is set.
        command.env("RUSTC_BOOTSTRAP", "1");
        command
    }
}

/// The packages of Rust itself, and the system's libraries that they need. Some have a version in
/// their name, so apt is asked for them.
fn with_dependencies() -> Result<(Vec<String>, Vec<String>)> {
    let (mut own, mut libraries) = (PACKAGES.map(str::to_owned).to_vec(), Vec::new());
    let mut asked = 0;
    while asked < own.len() {
        let mut apt = Command::new("apt-cache");
        apt.env("LC_ALL", "C").args(["depends", "--important"]).args(&own[asked..]);
        let listing = output(&mut apt).context("this system has no package rustc-web")?;
        asked = own.len();
        for name in listing.lines().filter_map(|line| line.strip_prefix("  Depends: ")) {
            let list = if name.contains("-web") { &mut own } else { &mut libraries };
            // A name in angle brackets stands for any of several, such as a C compiler.
            if !name.starts_with('<') && !list.iter().any(|known| known == name) {
                list.push(name.to_owned());
            }
        }
    }
    Ok((own, libraries))
}

fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<Result<Vec<_>>>()?;
    files.retain(|file| extensions.iter().any(|&wanted| file.extension() == Some(wanted.as_ref())));
    Ok(files)
}
