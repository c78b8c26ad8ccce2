//! Every way that files come and go: drops, pastes, the browser, recent files, and the question before
//! unsaved work is replaced.

mod browser;
mod drop;
mod folder;
mod paste;
mod question;
mod recent;
mod task;

use std::path::{Path, PathBuf};

use egui::{Color32, Event, Frame, Id, Modal, Ui};
use tactus_engine::format::EXTENSIONS;
use tactus_model::paths::{file_name, has_extension};
use tactus_model::{BankOrigin, Command};

use self::browser::{Browser, Outcome};
use self::drop::Sorted;
pub use self::question::Replacement;
use self::question::{Answer, AtRisk};
pub use self::recent::{Recent, settings_folder};
use self::task::Task;
pub use self::task::{Destination, Purpose};
use super::background::Pending;
use super::desk::Desk;
use super::widgets::menu::Item;

pub const EXAMPLE: &[u8] = include_bytes!("../../../examples/demo.mid");

pub struct Files {
    recent: Recent,
    browser: Option<Browser>,
    /// The song that was current when the browser opened.
    song_serial: u64,
    /// Waits for the user's word, because the song has changes.
    unconfirmed: Option<Replacement>,
    /// Waits for the song to be saved, which was the user's answer.
    after_save: Option<Replacement>,
    /// Drops and pastes, oldest first, while the disk is asked which are folders.
    sorting: Vec<Option<Pending<Sorted>>>,
    songs_added: bool,
}

impl Files {
    pub fn new(desk: &Desk, recent: Option<PathBuf>) -> Self {
        let recent = Recent::new(&desk.background, recent);
        Self {
            recent,
            browser: None,
            song_serial: 0,
            unconfirmed: None,
            after_save: None,
            sorting: Vec::new(),
            songs_added: false,
        }
    }

    pub fn recent_songs(&self) -> &[PathBuf] {
        &self.recent.lists().songs
    }

    pub fn recent_banks(&self) -> &[PathBuf] {
        &self.recent.lists().banks
    }

    /// Whether a dialog is open.
    pub fn is_asking(&self) -> bool {
        self.browser.is_some() || self.unconfirmed.is_some()
    }

    /// Whether the user has sent songs to the playlist since this was last asked.
    pub fn take_songs_added(&mut self) -> bool {
        std::mem::take(&mut self.songs_added)
    }

    pub fn browse(&mut self, desk: &Desk, purpose: Purpose) {
        self.open_browser(desk, Task::Open(purpose));
    }

    /// Has the user choose where a file goes.
    pub fn ask_where(&mut self, desk: &Desk, destination: Destination) {
        self.open_browser(desk, Task::Save { ways: vec![destination], chosen: 0 });
    }

    /// Offers to save the song as it is heard, or else as it is written.
    pub fn save_song(&mut self, desk: &Desk) {
        self.open_browser(
            desk,
            Task::Save { ways: vec![as_heard(desk), original(desk)], chosen: 0 },
        );
    }

    /// Saves a track as it is heard, like the file that dragging it out gives.
    pub fn save_track(&mut self, desk: &Desk, track: usize) {
        let name = format!("{}, track {}.mid", stem(desk), track + 1);
        let command = move |path| Command::SaveHeardTrack { track, path };
        self.ask_where(desk, Destination::new("Save track", name, &["mid"], command));
    }

    /// Saves a track's melody as a tone sequence.
    pub fn save_tones(&mut self, desk: &Desk, track: usize) {
        let name = format!("{}, track {}.jts", stem(desk), track + 1);
        let command = move |path| Command::SaveTones { track, path };
        self.ask_where(desk, Destination::new("Save as tones", name, &["jts"], command));
    }

    fn open_browser(&mut self, desk: &Desk, task: Task) {
        let loaded = &desk.snapshot.loaded;
        let near = if task.is_for_a_bank() {
            let present = loaded.bank.as_ref().and_then(|bank| bank.path.as_ref());
            loaded.missing_bank.as_ref().or(present).or(self.recent_banks().first())
        } else {
            let present = loaded.song.as_ref().and_then(|song| song.path.as_ref());
            present.or(self.recent_songs().first())
        };
        self.browser = Some(Browser::new(&desk.background, task, near.map(PathBuf::as_path)));
        self.song_serial = loaded.song_serial;
    }

    /// Asks first if edits or a take would be lost.
    pub fn replace_song(&mut self, desk: &Desk, replacement: Replacement) {
        self.after_save = None;
        if AtRisk::of(&replacement, &desk.snapshot).is_nothing() {
            replace(desk, replacement);
        } else {
            self.ask_before(replacement);
        }
    }

    pub fn ask_before(&mut self, replacement: Replacement) {
        (self.browser, self.unconfirmed) = (None, Some(replacement));
    }

    pub fn show(&mut self, ui: &Ui, desk: &Desk) {
        self.update_recent(desk);
        // The name that is being chosen is for the song that was there.
        let has_moved_on = desk.snapshot.loaded.song_serial != self.song_serial;
        if self.browser.take_if(|browser| has_moved_on && browser.task.is_saving()).is_some() {
            self.after_save = None;
            desk.hint("Another song has begun, so nothing was saved.");
        }
        // After a save that was cancelled or has failed, the song stays.
        let save_is_over = self.browser.is_none() && desk.snapshot.loaded.jobs == 0;
        if let Some(replacement) = self.after_save.take_if(|_| save_is_over)
            && !desk.snapshot.has_unsaved_work()
        {
            self.replace_song(desk, replacement);
        }
        if let Some(mut browser) = self.browser.take() {
            match browser.show(ui.ctx(), &desk.background) {
                Outcome::Open => self.browser = Some(browser),
                Outcome::Cancelled => {}
                Outcome::Chosen(path) => self.take_choice(desk, browser.task, path),
                Outcome::Added(paths) => self.add_songs(desk, paths),
            }
        } else {
            self.confirm(ui.ctx(), desk);
        }
        drop::show_hover(ui, desk.has_playlist());
        let dropped: Vec<PathBuf> = ui
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().into()).collect());
        self.open_all(desk, &dropped);
        if let Some(sorted) = self.sorting.first_mut().and_then(Pending::take) {
            self.open_sorted(desk, sorted);
        }
        self.sorting.retain(Option::is_some);
    }

    /// Opens the files that pasted text names. To be called when no text field wants it.
    pub fn take_paste(&mut self, ui: &Ui, desk: &Desk) {
        let pasted = ui.input(|input| {
            input.events.iter().find_map(|event| match event {
                Event::Paste(text) => Some(paste::paths(text)),
                _ => None,
            })
        });
        match pasted.as_deref() {
            Some([]) => {
                desk.hint("To paste a song or a bank, first copy its file or its whole path.")
            }
            Some(paths) => self.open_all(desk, paths),
            None => {}
        }
    }

    fn take_choice(&mut self, desk: &Desk, task: Task, path: PathBuf) {
        match task {
            Task::Open(Purpose::Song) => self.replace_song(desk, Replacement::File(path)),
            Task::Open(Purpose::Bank) => desk.send(Command::OpenBank(path)),
            Task::Open(Purpose::Layer) => desk.send(Command::AddBank(path)),
            Task::Open(Purpose::MissingLayer(bank)) => {
                desk.send(Command::ReplaceBank { bank, path })
            }
            Task::Open(Purpose::Playlist) => self.add_songs(desk, vec![path]),
            Task::Save { mut ways, chosen } => desk.send(ways.swap_remove(chosen).command(path)),
        }
    }

    fn open_all(&mut self, desk: &Desk, paths: &[PathBuf]) {
        if paths.is_empty() {
            return;
        }
        self.browser = None;
        let (paths, has_playlist) = (paths.to_vec(), desk.has_playlist());
        let sort = move || Sorted::new(&paths, has_playlist, Path::is_dir);
        self.sorting.push(Some(desk.background.run(sort)));
    }

    fn open_sorted(&mut self, desk: &Desk, Sorted { mut songs, banks, adds, others }: Sorted) {
        for (index, bank) in banks.into_iter().enumerate() {
            desk.send(if index == 0 { Command::Open(bank) } else { Command::AddBank(bank) });
        }
        if adds && !songs.is_empty() {
            self.add_songs(desk, songs);
        } else if let Some(song) = songs.pop() {
            self.replace_song(desk, Replacement::File(song));
        }
        if others > 0 {
            desk.hint("Files that are neither songs nor banks were left out.");
        }
    }

    fn add_songs(&mut self, desk: &Desk, paths: Vec<PathBuf>) {
        desk.send(Command::AddSongs(paths));
        self.songs_added = true;
    }

    fn update_recent(&mut self, desk: &Desk) {
        let loaded = &desk.snapshot.loaded;
        let bank = loaded.bank.as_ref().filter(|bank| bank.origin == BankOrigin::Chosen);
        let bank = bank.and_then(|bank| bank.path.as_deref());
        self.recent.update(&desk.background, loaded.chosen_song.as_deref(), bank);
    }

    fn confirm(&mut self, context: &egui::Context, desk: &Desk) {
        let Some(replacement) = self.unconfirmed.take() else { return };
        match question::ask(dialog(context, "confirm"), context, &desk.snapshot, &replacement) {
            None => self.unconfirmed = Some(replacement),
            Some(Answer::Save) => {
                self.ask_where(desk, original(desk));
                self.after_save = Some(replacement);
            }
            Some(Answer::Discard) => replace(desk, replacement),
            Some(Answer::Cancel) => {}
        }
    }
}

fn replace(desk: &Desk, replacement: Replacement) {
    match replacement {
        Replacement::File(path) => desk.send(Command::Open(path)),
        Replacement::Example => {
            desk.send(Command::OpenBytes {
                name: "Example".into(),
                bytes: EXAMPLE.into(),
                play: true,
            });
        }
        Replacement::Nothing => desk.send(Command::CloseSong),
        Replacement::WithoutSong(index) => desk.send(Command::RemoveSong(index)),
        Replacement::OnlyThisSong => desk.send(Command::ClearPlaylist),
        Replacement::Quit => desk.quit(),
    }
}

fn as_heard(desk: &Desk) -> Destination {
    let way = ["As heard", "A copy with your key, rate, mutes, mix and instruments"];
    midi_file(desk, " (as heard)", way, Command::SaveHeard)
}

fn original(desk: &Desk) -> Destination {
    let way = ["Original", "With your edits and takes, but none of the settings"];
    midi_file(desk, "", way, Command::SaveSong)
}

/// A song with a bank of its own keeps that only as an `.rmi` file.
fn midi_file(
    desk: &Desk,
    suffix: &str,
    way: [&'static str; 2],
    command: fn(PathBuf) -> Command,
) -> Destination {
    let extensions = match desk.snapshot.loaded.song_bank {
        Some(_) => &["rmi", "mid", "midi", "kar"],
        None => &["mid", "midi", "kar", "rmi"],
    };
    let name = format!("{}{suffix}.{}", stem(desk), extensions[0]);
    let mut destination = Destination::new("Save as MIDI", name, extensions, command);
    destination.way = way;
    destination
}

/// The song's name without its extension.
pub fn stem(desk: &Desk) -> String {
    let song = Path::new(desk.snapshot.loaded.song.as_ref().map_or("Untitled", |song| &song.name));
    file_name(&if has_extension(song, EXTENSIONS) { song.with_extension("") } else { song.into() })
}

pub fn dialog(context: &egui::Context, name: &str) -> Modal {
    let frame = Frame::popup(&context.global_style()).inner_margin(18);
    Modal::new(Id::unique(name)).frame(frame).backdrop_color(Color32::from_black_alpha(140))
}

/// A menu of files. Gives the one that was picked.
pub fn list(ui: &mut Ui, paths: &[PathBuf]) -> Option<PathBuf> {
    let mut picked = None;
    for path in paths {
        let folder = path.parent().map(file_name).unwrap_or_default();
        if Item::new(&file_name(path)).detail(&folder).picked(ui) {
            picked = Some(path.clone());
        }
    }
    picked
}
