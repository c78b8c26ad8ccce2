//! The standalone and the plugin, as a screen reader finds them through AT-SPI.

use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use crate::desktop::{Desktop, on_own_desktop};
use crate::embedded::{Hosted, library};

/// Has the screen reader start a program, press a button in it, and read its controls.
fn assert_is_read(desktop: &Desktop, program: &[&str], variables: &[(&str, &str)]) {
    // The system's Python is the one that has the bindings.
    let reader = ["--", "/usr/bin/python3", "-c", include_str!("screen_reader.py")];
    let output = Command::new("dbus-run-session")
        .args(reader)
        .args(program)
        .envs(variables.iter().copied())
        .env("XDG_RUNTIME_DIR", &desktop.folder)
        .env("GSETTINGS_BACKEND", "memory")
        .output()
        .unwrap();
    let [controls, complaints] =
        [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{complaints}");
    for control in ["button: Song", "button: Mute, track 2", ": Transpose"] {
        assert!(controls.lines().any(|line| line.ends_with(control)), "{control} in\n{controls}");
    }
}

#[test]
#[ignore = "needs Xvfb, D-Bus, at-spi2-core and Python's bindings for it"]
fn needs_tools_a_screen_reader_presses_a_button_and_finds_the_controls_by_name_and_role() {
    let standalone = [env!("CARGO_BIN_EXE_tactus-app"), "--backend", "dummy"];
    on_own_desktop(|desktop| assert_is_read(desktop, &standalone, &[]));
}

#[test]
#[ignore = "needs Xvfb, D-Bus, at-spi2-core and Python's bindings for it"]
fn needs_tools_a_plugin_is_read_for_a_user_who_asks_also_after_it_has_been_unloaded() {
    /// Set in the process that is the plugin's host.
    const HOST: &str = "TACTUS_TEST_HOST";
    on_own_desktop(|desktop| {
        if env::var_os(HOST).is_none() {
            let (program, test) = (env::current_exe().unwrap(), thread::current());
            let host = [
                program.to_str().unwrap(),
                "--exact",
                test.name().unwrap(),
                "--include-ignored",
                "--nocapture",
            ];
            return assert_is_read(
                desktop,
                &host,
                &[(HOST, ""), ("READER_WAITS_FOR", "has gone"), ("ACCESSIBILITY_ENABLED", "1")],
            );
        }
        let (mut first, processor) = Hosted::new(desktop, &library());
        first.open();
        first.instance.close_editor().unwrap();
        first.instance.deactivate(processor);
        drop(first);
        println!("The first has gone.");

        let (mut second, _processor) = Hosted::new(desktop, &library());
        second.open();
        loop {
            second.instance.idle().unwrap();
            thread::sleep(Duration::from_millis(10));
        }
    });
}
