//! Tactus as a program of its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `options` | The command line |
//! | `devices` | Audio and MIDI devices, which run the model's blocks |
//! | `ending` | What a signal does |
//! | `memory` | What is kept from one run to the next |
//! | `terminal` | Text for the user, who on Windows may have no terminal |

#![windows_subsystem = "windows"]

mod devices;
mod ending;
mod memory;
mod options;
mod terminal;

use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use tactus_engine::format::printable;
use tactus_model::{AudioDevice, Backend, Command, DeviceChoice, Model, SongEnd, Sync};

use crate::devices::Devices;
use crate::memory::Memory;
use crate::options::Options;
use crate::terminal::Stream;

fn main() -> ExitCode {
    terminal::attach();
    let options = match Options::try_parse() {
        Ok(options) => options,
        // Help and the version come this way too.
        Err(error) => {
            let stream = if error.use_stderr() { Stream::Errors } else { Stream::Output };
            stream.tell(&error.to_string());
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    match run(&options) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            Stream::Errors.tell(&format!("tactus-app: {}\n", printable(&error)));
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<(), String> {
    if options.list_devices {
        Stream::Output.tell(&device_list(options.devices(DeviceChoice::default()).backend)?);
        return Ok(());
    }
    for file in &options.files {
        file.metadata().map_err(|error| format!("{}: {error}", file.display()))?;
    }
    if cfg!(target_os = "linux") && !options.no_window && std::env::var_os("DISPLAY").is_none() {
        return Err("there is no X11 display; --no-window plays without one".to_owned());
    }

    let (model, processor) = Model::new();
    // A run with no window is a script's, which must neither depend on the last run nor undo it.
    let memory = Memory(tactus_editor::settings_folder().filter(|_| !options.no_window));
    model.set(&model.params().sync, Sync::Internal);
    model.set(&model.params().song_end, SongEnd::Next);
    // No mixer follows, so nothing else would keep a loud song from clipping.
    model.set(&model.params().limiter, true);
    let begins_afresh = options.names_a_song();
    if !begins_afresh {
        memory.restore(&model);
    }
    options.apply(&model);

    let theirs = memory.clone();
    let remember = move |choice: &DeviceChoice, model: &Model| theirs.keep_devices(choice, model);
    let devices = Devices::new(Arc::clone(&model), processor, remember);
    let devices = devices.map_err(|error| format!("cannot start a thread: {error}"))?;
    let finish = {
        let (devices, memory, model) = (devices.clone(), memory.clone(), Arc::clone(&model));
        move || {
            devices.close();
            model.send(Command::CancelExport).ok();
            memory.keep(&model, begins_afresh);
            model.wait_for_export();
        }
    };
    ending::on_signals(!options.no_window, finish.clone())?;
    start(&devices, options, memory.devices(&model), &model)?;
    if options.no_window {
        loop {
            std::thread::park();
        }
    }
    let shown = tactus_plugin::run_window(model);
    finish();
    shown.map_err(|error| format!("cannot open a window: {error}"))
}

/// A backend that is named has to start. A remembered device may well have been unplugged.
fn start(
    devices: &Devices,
    options: &Options,
    remembered: DeviceChoice,
    model: &Model,
) -> Result<(), String> {
    let (wanted, named) = (options.devices(remembered), options.devices(DeviceChoice::default()));
    let in_use = devices.choose(wanted.clone()).or_else(|error| {
        if wanted == named {
            return Err(error);
        }
        let in_use = devices.choose(named)?;
        model.report(format!("{error} Playing on {in_use} instead."));
        Ok(in_use)
    })?;
    terminal::log(&format!("Playing on {in_use}"));
    Ok(())
}

/// The devices of one backend, or of each that can be reached, as the options that choose them.
fn device_list(backend: Option<Backend>) -> Result<String, String> {
    let list = |backend: Backend| {
        let offer = devices::offer(backend)?;
        let mut lines = Vec::new();
        for AudioDevice { id, name } in offer.outputs {
            lines.push(format!("--output-device \"{id}\"  ({name})"));
        }
        for (side, names) in [("input", offer.midi_inputs), ("output", offer.midi_outputs)] {
            lines.extend(names.iter().map(|name| format!("--midi-{side} \"{name}\"")));
        }
        let lines: String = lines.iter().map(|line| format!("  {}\n", printable(line))).collect();
        Ok(format!("{backend}\n{lines}"))
    };
    match backend {
        Some(backend) => list(backend),
        None => Ok([Backend::Jack, Backend::Native].into_iter().flat_map(list).collect()),
    }
}
