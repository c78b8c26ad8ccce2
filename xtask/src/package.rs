//! Packs a release into one archive.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::bundle::{Standalone, bundle, bundles};
use crate::shell::{cargo, copy, output, release_program, remove, root, run, target};
use crate::{licences, setup};

/// Each shell, and the name under which it looks for a command's completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "tactus.bash"),
    ("fish", "tactus.fish"),
    ("powershell", "_tactus.ps1"),
    ("zsh", "_tactus"),
];

pub fn package() -> Result<()> {
    setup::require(&[setup::BUILD])?;
    bundle(Standalone::With)?;

    let triple = host_triple()?;
    let name = format!("tactus-{}-{triple}", env!("CARGO_PKG_VERSION"));
    let packages = target()?.join("package");
    let folder = packages.join(&name);
    remove(&folder)?;
    fs::create_dir_all(folder.join("completions"))?;

    let tactus = release_program("tactus")?;
    let programs = [tactus.clone(), release_program("tactus-app")?];
    let sources = ["LICENSE", "README.md", "docs", "examples"].map(|name| root().join(name));
    for path in bundles()?.into_iter().chain(programs).chain(sources) {
        copy(&path, &folder.join(path.file_name().unwrap_or_default()))?;
    }
    for (shell, file) in COMPLETIONS {
        let script = output(Command::new(&tactus).args(["completions", shell]))?;
        fs::write(folder.join("completions").join(file), script)?;
    }
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), licences::notices(&triple)?)?;

    let kind = if cfg!(any(windows, target_os = "macos")) { "zip" } else { "tar.gz" };
    let archive = format!("{name}.{kind}");
    remove(&packages.join(&archive))?;
    let mut tar = Command::new(tar());
    if cfg!(target_os = "linux") {
        tar.args(["--owner=0", "--group=0", "--sort=name"]);
    }
    run(tar.current_dir(&packages).args(["-a", "-c", "-f", &archive, &name]))?;
    remove(&folder)?;
    println!("Wrote {}", packages.join(archive).display());
    Ok(())
}

fn host_triple() -> Result<String> {
    let version = output(&mut cargo("--version --verbose"))?;
    let triple = version.lines().find_map(|line| line.strip_prefix("host: "));
    Ok(triple.context("cargo does not name its host")?.to_owned())
}

/// The tar of Windows and macOS writes zip files. Git's, which may come first on PATH, does not.
fn tar() -> PathBuf {
    match env::var_os("SystemRoot") {
        Some(system) if cfg!(windows) => PathBuf::from(system).join("System32").join("tar.exe"),
        _ => "tar".into(),
    }
}
