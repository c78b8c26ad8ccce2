//! What is kept from one run to the next, in the user's settings folder.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tactus_engine::format;
use tactus_model::{DeviceChoice, Model};
use tactus_state::Fields;

const DEVICES: &str = "devices.json";
const PROJECT: &str = "standalone.json";

/// With no folder it recalls nothing, and keeps nothing. Its failures are reported, and stop nothing.
#[derive(Clone)]
pub struct Memory(pub Option<PathBuf>);

/// What a host would keep of the plugin.
#[derive(Serialize, Deserialize)]
struct LastRun {
    /// Each value by its parameter's id, from 0 to 1.
    params: BTreeMap<String, f32>,
    fields: Fields,
    /// Whether it has a playlist or unsaved work.
    #[serde(default)]
    is_precious: bool,
}

impl Memory {
    /// The devices that were last chosen in the window.
    pub fn devices(&self, model: &Model) -> DeviceChoice {
        self.read(DEVICES, model).unwrap_or_default()
    }

    pub fn keep_devices(&self, choice: &DeviceChoice, model: &Model) {
        self.write(DEVICES, choice, model);
    }

    /// Brings back the songs, banks and parameters of the last run, with nothing playing.
    pub fn restore(&self, model: &Model) {
        let Some(LastRun { params: values, fields, .. }) = self.read(PROJECT, model) else {
            return;
        };
        let params = model.params();
        for param in params.iter() {
            values.get(&param.id()).map(|&value| param.set_normalized(value));
        }
        model.set(&params.play, false);
        model.set(&params.record, false);
        model.load_state(&fields);
    }

    /// A run that `began_afresh` only to play one song leaves a playlist or unsaved work in place.
    pub fn keep(&self, model: &Model, began_afresh: bool) {
        let is_precious = model.would_lose_work() || model.sequencer().playlist().len() > 1;
        let last_is_precious =
            || self.read(PROJECT, model).is_some_and(|it: LastRun| it.is_precious);
        if began_afresh && !is_precious && last_is_precious() {
            return;
        }
        let params = model.params().iter().map(|param| (param.id(), param.normalized())).collect();
        self.write(PROJECT, &LastRun { params, fields: model.save_state(), is_precious }, model);
    }

    fn read<T: DeserializeOwned>(&self, name: &str, model: &Model) -> Option<T> {
        let file = self.0.as_ref()?.join(name);
        match fs::read(&file).and_then(|json| Ok(serde_json::from_slice(&json)?)) {
            Ok(value) => return Some(value),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => model.report(format!("Cannot read {}: {error}.", file.display())),
        }
        None
    }

    fn write(&self, name: &str, value: &impl Serialize, model: &Model) {
        let Some(folder) = &self.0 else { return };
        let file = folder.join(name);
        let written = fs::create_dir_all(folder)
            .and_then(|()| format::save(&file, &serde_json::to_vec_pretty(value)?));
        if let Err(error) = written {
            model.report(format!("Cannot write {}: {error}.", file.display()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_song_and_the_parameters_come_back_stopped() {
        let folder = tempfile::tempdir().unwrap();
        let memory = Memory(Some(folder.path().join("settings")));
        let (last, next) = (Model::new().0, Model::new().0);
        last.open(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/demo.mid"));
        last.wait();
        last.set(&last.params().transpose, -5);
        last.set(&last.params().play, true);
        memory.keep(&last, false);

        memory.restore(&next);
        assert!(next.sequence().is_some() && next.sequence() == last.sequence());
        assert_eq!((next.params().transpose.value(), next.params().play.value()), (-5, false));
        assert!(!next.would_lose_work());
    }

    #[test]
    fn playing_one_named_song_replaces_another_but_not_a_playlist() {
        let folder = tempfile::tempdir().unwrap();
        let memory = Memory(Some(folder.path().to_owned()));
        let remembered_after = |names: &[&str], began_afresh| {
            let (last, next) = (Model::new().0, Model::new().0);
            let examples = PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples"));
            let songs = names.iter().map(|name| examples.join(name)).collect();
            last.send(tactus_model::Command::AddSongs(songs)).unwrap();
            memory.keep(&last, began_afresh);
            memory.restore(&next);
            next.wait();
            Vec::from_iter(next.snapshot().loaded.playlist.iter().map(|song| song.name.clone()))
        };
        let both = ["demo.mid", "chime.jts"];
        assert_eq!(remembered_after(&["demo.mid"], true), ["demo.mid"]);
        assert_eq!(remembered_after(&["chime.jts"], true), ["chime.jts"]);
        assert_eq!(remembered_after(&both, true), both);
        assert_eq!(remembered_after(&["chime.jts"], true), both);
        assert_eq!(remembered_after(&["chime.jts"], false), ["chime.jts"]);
    }

    #[test]
    fn a_missing_file_is_no_news_and_a_damaged_one_is_reported() {
        let (folder, model) = (tempfile::tempdir().unwrap(), Model::new().0);
        let memory = Memory(Some(folder.path().to_owned()));
        assert_eq!(memory.devices(&model), DeviceChoice::default());
        assert_eq!(model.snapshot().loaded.error, None);

        fs::write(folder.path().join(DEVICES), "{\"period\": -1}").unwrap();
        assert_eq!(memory.devices(&model), DeviceChoice::default());
        assert!(model.snapshot().loaded.error.as_ref().unwrap().contains(DEVICES));
    }
}
