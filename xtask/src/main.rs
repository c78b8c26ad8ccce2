//! The project's own commands, run as `cargo xtask COMMAND`.

mod bundle;
mod install;
mod licences;
mod package;
mod setup;
mod shell;
mod test;

use std::process::ExitCode;

use anyhow::Result;

use crate::shell::{cargo, run};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  install          Build, install both plugins for this user, and play an example
  uninstall        Remove both plugins
  bundle           Build the plugins into target/bundled, and the programs into target/release
  package          Write an archive of a release into target/package
  test             Run every check and test
  bench [ARGS]     Measure Tactus beside other synths; ARGS go to the benchmark

Each command first installs the system packages that it lacks.";

/// What other nice-plug projects need after `bundle`, and people type from habit.
const IMPLIED: [&str; 3] = ["-p", "tactus-plugin", "--release"];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let result = match arguments[..] {
        ["install"] => install::install(),
        ["uninstall"] => install::uninstall(),
        ["bundle", ref rest @ ..] if rest.iter().all(|word| IMPLIED.contains(word)) => {
            setup::require(&[setup::BUILD]).and_then(|()| bundle::bundle(bundle::Standalone::With))
        }
        ["package"] => package::package(),
        ["test"] => test::test(),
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

fn bench(arguments: &[&str]) -> Result<()> {
    setup::require(&[setup::SOUND, setup::PEERS])?;
    run(cargo("run --release --package tactus-bench --").args(arguments))
}
