//! The project's own commands, run as `cargo xtask COMMAND`.

mod cross;
mod install;
mod platform;
mod release;
mod setup;
mod shell;
mod test;

use std::process::ExitCode;

use anyhow::{Result, ensure};

use crate::platform::Platform;
use crate::shell::{cargo, run};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  install          Build, install both plugins for this user, and play an example
  uninstall        Remove both plugins
  bundle           Build the plugins into target/bundled, and the programs into target/release
  package          Write an archive of a release into target/package
  test             Run every check and test
  check            Run clippy on the code as Windows and macOS see it
  bench [ARGS]     Measure Tactus beside other synths; ARGS go to the benchmark

bundle, package, test and check take --target TARGET, for another platform:

  x86_64-pc-windows-gnu       Built with MinGW, and tested under Wine
  aarch64-unknown-linux-gnu   Tested under qemu
  aarch64-apple-darwin        Checked with clippy
  universal-apple-darwin      For ARM and Intel at once; built on a Mac only

Each command first installs the system packages that it lacks.";

/// What other plugins' bundlers need after `bundle`, and people type from habit.
const IMPLIED: [&str; 3] = ["-p", "tactus-plugin", "--release"];

fn main() -> ExitCode {
    let mut arguments: Vec<&str> = std::env::args().skip(1).map(|word| &*word.leak()).collect();
    let platform = match arguments.first() {
        Some(&("bundle" | "package" | "test" | "check")) => take_target(&mut arguments),
        _ => None,
    };
    let result = match arguments[..] {
        ["install"] => install::install(),
        ["uninstall"] => install::uninstall(),
        ["bundle", ref rest @ ..] if rest.iter().all(|word| IMPLIED.contains(word)) => {
            release::bundle(platform).map(drop)
        }
        ["package"] => release::package(platform),
        ["test"] => test::test(platform),
        ["check"] => cross::check(&platform.map_or(test::CHECKED.to_vec(), Platform::parts)),
        ["bench", ref rest @ ..] => bench(rest),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Takes `--target TARGET` or `--target=TARGET` out of the arguments.
fn take_target(arguments: &mut Vec<&'static str>) -> Option<Platform> {
    let at = arguments.iter().position(|word| word.starts_with("--target"))?;
    let (triple, words) = match arguments[at..] {
        ["--target", triple, ..] => (triple, 2),
        _ => (arguments[at].strip_prefix("--target=")?, 1),
    };
    arguments.drain(at..at + words);
    Some(Platform(triple))
}

fn bench(arguments: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the benchmark needs Linux");
    setup::require(&[setup::SOUND, setup::PEERS])?;
    run(cargo("run --release --package tactus-bench --").args(arguments))
}
