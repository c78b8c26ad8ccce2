//! A file dialog inside the window. It needs no portal or toolkit, and leaves the host running.

use std::path::{Path, PathBuf};

use egui::{Align2, Key, Modifiers, Rect, ScrollArea, Ui, UiBuilder, vec2};
use tactus_model::paths::{file_name, has_extension};

use super::dialog;
use super::folder::{self, Entry, Folder, Found};
use super::task::Task;
use crate::background::{Background, Pending};
use crate::theme;
use crate::widgets::menu::{self, Item};
use crate::widgets::{self, Button, Icon, text};

const SIZE: egui::Vec2 = vec2(660.0, 420.0);
const PLACES_WIDTH: f32 = 140.0;
const BUTTON: egui::Vec2 = vec2(92.0, 30.0);

pub enum Outcome {
    Open,
    Cancelled,
    Chosen(PathBuf),
    /// Files and folders for the playlist.
    Added(Vec<PathBuf>),
}

pub struct Browser {
    pub task: Task,
    folder: Folder,
    places: Vec<Entry>,
    /// A search or a path when opening, a name or a path when saving.
    typed: String,
    selected: Option<PathBuf>,
    /// What was selected before that and still is, where several may be.
    also_selected: Vec<PathBuf>,
    /// The file that the user has been warned of replacing.
    replacing: Option<PathBuf>,
    problem: String,
    looking: Option<Pending<Found>>,
    /// Whether it is what was typed that is being looked at.
    looking_at_typed: bool,
    finding_places: Option<Pending<Vec<Entry>>>,
}

impl Browser {
    /// Opens in the folder of `near`.
    pub fn new(background: &Background, task: Task, near: Option<&Path>) -> Self {
        let (near, extensions) = (near.map(PathBuf::from), task.extensions());
        let look = move || folder::look(folder::start(near.as_deref()), extensions);
        Self {
            typed: task.destination().map(|way| way.name.clone()).unwrap_or_default(),
            task,
            folder: Folder::default(),
            places: Vec::new(),
            selected: None,
            also_selected: Vec::new(),
            replacing: None,
            problem: String::new(),
            looking: Some(background.run(look)),
            looking_at_typed: false,
            finding_places: Some(background.run(folder::places)),
        }
    }

    pub fn show(&mut self, context: &egui::Context, background: &Background) -> Outcome {
        if let Some(places) = Pending::take(&mut self.finding_places) {
            self.places = places;
        }
        if let Some(path) = Pending::take(&mut self.looking).and_then(|found| self.take(found)) {
            context.request_repaint();
            return Outcome::Chosen(path);
        }
        let response = dialog(context, "browser").show(context, |ui| {
            let (_, rect) = ui.allocate_space(SIZE);
            let (head, rest) = rect.split_top_bottom_at_y(rect.top() + 38.0);
            let (body, foot) = rest.split_top_bottom_at_y(rest.bottom() - 78.0);
            let (places, list) = body.split_left_right_at_x(body.left() + PLACES_WIDTH);
            self.head(ui, head.with_max_y(head.top() + theme::CONTROL), background);
            self.places(ui, places.with_max_x(places.right() - 10.0), background);
            self.list(ui, list, background);
            self.foot(ui, foot, background)
        });
        if response.should_close() { Outcome::Cancelled } else { response.inner }
    }

    /// Acts on what was found in the background, and gives the path if that is the user's choice.
    fn take(&mut self, found: Found) -> Option<PathBuf> {
        let saving = self.task.is_saving();
        let warned = self.replacing.take();
        self.problem.clear();
        match found {
            Found::Folder(folder) => {
                (self.folder, self.selected, self.also_selected) = (folder, None, Vec::new());
                if self.looking_at_typed || !saving {
                    self.typed.clear();
                }
            }
            Found::File(path) if saving && warned.as_ref() != Some(&path) => {
                self.problem = format!("{} exists already.", file_name(&path));
                self.replacing = Some(path);
            }
            Found::File(path) => return Some(path),
            Found::Nothing(path) if saving && self.looking_at_typed => return Some(path),
            Found::Nothing(path) => {
                self.problem = format!("There is no {} here.", file_name(&path))
            }
            Found::Unreadable(problem) => self.problem = problem,
        }
        None
    }

    fn visit(&mut self, background: &Background, path: PathBuf) {
        let extensions = self.task.extensions();
        self.looking = Some(background.run(move || folder::look(path, extensions)));
        self.looking_at_typed = false;
    }

    /// Enter, or the main button.
    fn submit(&mut self, background: &Background) {
        let typed = self.typed.trim();
        let searched = (!self.task.is_saving() && !typed.is_empty())
            .then(|| self.matches().min_by_key(|entry| entry.name != typed))
            .flatten();
        if let Some(path) = self.selected.clone().or(searched.map(|entry| entry.path.clone())) {
            self.visit(background, path);
        } else if !typed.is_empty() {
            let path = folder::resolve(&self.folder.path, typed);
            let (saving, extensions) = (self.task.is_saving(), self.task.extensions());
            let asks_to_enter =
                typed.ends_with(std::path::is_separator) || typed.ends_with(['.', '~']);
            self.looking_at_typed = true;
            self.looking = Some(background.run(move || {
                // A folder that is to be made gets a number if its name is taken.
                if saving && extensions.is_empty() && path.is_dir() && !asks_to_enter {
                    return Found::Nothing(path);
                }
                let bare = saving && !has_extension(&path, extensions) && !path.is_dir();
                let added = extensions.first().filter(|_| bare);
                let path = path.with_added_extension(added.unwrap_or(&""));
                folder::look(path, extensions)
            }));
        }
    }

    fn matches(&self) -> impl Iterator<Item = &Entry> {
        let search = if self.task.is_saving() { "" } else { self.typed.trim() }.to_lowercase();
        let entries = self.folder.entries.iter();
        entries
            .filter(move |entry| search.is_empty() || entry.name.to_lowercase().contains(&search))
    }

    fn head(&mut self, ui: &mut Ui, rect: Rect, background: &Background) {
        let (title, font) = (self.task.title(), theme::strong(15.0));
        text::paint(ui.painter(), rect, Align2::LEFT_CENTER, title, font, theme::TEXT);
        let ui = &mut widgets::row(ui, "head", rect.with_min_x(rect.left() + PLACES_WIDTH));
        let parent = self.folder.path.parent().map(PathBuf::from);
        let up = Button::icon(Icon::Up, "Parent folder").enabled(parent.is_some()).show(ui);
        if let Some(parent) = parent.filter(|_| up.clicked()) {
            self.visit(background, parent);
        }
        // Of a long path, the end says the most.
        let path = self.folder.path.to_string_lossy();
        let cut = path.char_indices().rev().nth(64).map(|(at, _)| format!("…{}", &path[at..]));
        text::label(ui, cut.as_deref().unwrap_or(&path), theme::BODY, theme::DIM);
    }

    fn places(&mut self, ui: &mut Ui, rect: Rect, background: &Background) {
        let ui = &mut ui.new_child(UiBuilder::new().id_salt("places").max_rect(rect));
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut picked = None;
        ScrollArea::vertical().show(ui, |ui| {
            for place in &self.places {
                let item = Item::new(&place.name).icon(Icon::Folder);
                if item.chosen(place.path == self.folder.path).show(ui).clicked() {
                    picked = Some(place.path.clone());
                }
            }
        });
        if let Some(path) = picked {
            self.visit(background, path);
        }
    }

    fn list(&mut self, ui: &mut Ui, rect: Rect, background: &Background) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::BACKGROUND);
        let entries: Vec<_> = self.matches().collect();
        if entries.is_empty() && self.looking.is_none() {
            let note = match self.task {
                Task::Save { .. } => "No such files in this folder",
                _ if !self.typed.is_empty() => "Enter opens this path",
                _ if self.task.is_for_a_bank() => "No banks in this folder",
                _ => "No songs in this folder",
            };
            text::paint(ui.painter(), rect, Align2::CENTER_CENTER, note, theme::BODY, theme::DIM);
        }
        let ui = &mut ui.new_child(UiBuilder::new().id_salt("list").max_rect(rect.shrink(4.0)));
        ui.spacing_mut().item_spacing.y = 0.0;
        let file_icon = if self.task.is_for_a_bank() { Icon::Keys } else { Icon::Note };
        let stepped = self.step(ui, &entries);
        let mut clicked = stepped.map(|index| (entries[index], false));
        let area = ScrollArea::vertical().id_salt(&self.folder.path).auto_shrink(false);
        area.show_rows(ui, menu::ROW, entries.len(), |ui, rows| {
            if let Some(index) = stepped {
                let top = ui.cursor().top() + (index as f32 - rows.start as f32) * menu::ROW;
                ui.scroll_to_rect(ui.max_rect().with_min_y(top).with_max_y(top + menu::ROW), None);
            }
            for &entry in &entries[rows] {
                let icon = if entry.is_folder { Icon::Folder } else { file_icon };
                let item = Item::new(&entry.name).icon(icon).without_focus();
                let response = item.chosen(self.is_selected(entry)).show(ui);
                if response.clicked() {
                    clicked = Some((entry, response.double_clicked() || response.triple_clicked()));
                }
            }
        });
        let Some((entry, twice)) = clicked else { return };
        let (path, is_folder) = (entry.path.clone(), entry.is_folder);
        self.also_selected = self.kept_with(&path, &entries, ui.input(|input| input.modifiers));
        if self.task.is_saving() && !is_folder {
            self.typed = file_name(&path);
        }
        self.forget_warning();
        if twice && self.selected.as_ref() == Some(&path) {
            self.visit(background, path);
        } else {
            self.selected = Some(path);
        }
    }

    fn is_selected(&self, entry: &Entry) -> bool {
        self.selected.iter().chain(&self.also_selected).any(|path| *path == entry.path)
    }

    /// What stays selected at a click on `path`: all with Ctrl, and with Shift all on the way too.
    fn kept_with(&self, path: &Path, entries: &[&Entry], held: Modifiers) -> Vec<PathBuf> {
        if !self.task.takes_several() || !(held.shift || held.command) {
            return Vec::new();
        }
        let row = |path: &Path| entries.iter().position(|entry| entry.path == path);
        let way = match (self.selected.as_deref().and_then(row), row(path)) {
            (Some(from), Some(to)) if held.shift => from.min(to)..from.max(to),
            _ => 0..0,
        };
        let kept = entries
            .iter()
            .enumerate()
            .filter(|(row, entry)| way.contains(row) || self.is_selected(entry));
        kept.map(|(_, entry)| entry.path.clone()).collect()
    }

    /// What is selected; or else what the search has found, or the whole folder.
    fn to_add(&self) -> Vec<PathBuf> {
        let wanted = |entry: &&Entry| self.selected.is_none() || self.is_selected(entry);
        match (&self.selected, self.typed.trim()) {
            (None, "") => vec![self.folder.path.clone()],
            (None, typed) if self.matches().next().is_none() => {
                vec![folder::resolve(&self.folder.path, typed)]
            }
            _ => self.matches().filter(wanted).map(|entry| entry.path.clone()).collect(),
        }
    }

    /// The row that Up or Down has moved the selection to.
    fn step(&self, ui: &Ui, entries: &[&Entry]) -> Option<usize> {
        let last = entries.len().checked_sub(1)?;
        let present =
            || entries.iter().position(|entry| self.selected.as_ref() == Some(&entry.path));
        if widgets::take_key(ui, Modifiers::NONE, Key::ArrowDown) {
            return Some(present().map_or(0, |index| last.min(index + 1)));
        }
        widgets::take_key(ui, Modifiers::NONE, Key::ArrowUp)
            .then(|| present().map_or(last, |index| index.saturating_sub(1)))
    }

    fn foot(&mut self, ui: &mut Ui, rect: Rect, background: &Background) -> Outcome {
        let field = Rect::from_min_size(
            rect.min + vec2(PLACES_WIDTH, 10.0),
            vec2(rect.width() - PLACES_WIDTH, 28.0),
        );
        self.ways(&mut widgets::row(ui, "ways", field.with_min_x(rect.left())), background);
        let (name, hint) = match self.task.is_saving() {
            true => ("File name", "File name"),
            false => ("Search or path", "Search this folder, or type a path"),
        };
        let entry = menu::entry(&mut widgets::row(ui, "entry", field), name, hint, &mut self.typed);
        if entry.changed() {
            (self.selected, self.also_selected) = (None, Vec::new());
            self.forget_warning();
        }

        let line = rect.with_min_y(rect.bottom() - BUTTON.y);
        let width = 2.0 * BUTTON.x + ui.spacing().item_spacing.x;
        let (remark, ink) = match self.problem.as_str() {
            "" if self.task.takes_several() => ("Shift or Ctrl selects several", theme::DIM),
            "" => (self.task.destination().map_or("", |way| way.way[1]), theme::DIM),
            problem => (problem, theme::ACCENT),
        };
        if !remark.is_empty() {
            let room = line.with_max_x(line.right() - width - 10.0);
            text::label(&mut widgets::row(ui, "remark", room), remark, theme::BODY, ink);
        }

        let ui = &mut widgets::row_at_right(ui, "foot", line, width);
        if Button::new("Cancel").size(BUTTON.x, BUTTON.y).show(ui).clicked() {
            return Outcome::Cancelled;
        }
        let several = self.task.takes_several();
        let ready = several || self.selected.is_some() || !self.typed.trim().is_empty();
        let button = Button::new(self.action()).primary().size(BUTTON.x, BUTTON.y).enabled(ready);
        let clicked = button.show(ui).clicked();
        // An Enter that was meant for another button has been taken by it.
        let entered = widgets::take_key(ui, Modifiers::NONE, Key::Enter);
        if several && (clicked || entered && !self.also_selected.is_empty()) {
            return Outcome::Added(self.to_add());
        }
        if clicked || entered {
            self.submit(background);
        }
        Outcome::Open
    }

    fn action(&self) -> &'static str {
        let on_folder = self.matches().any(|entry| entry.is_folder && self.is_selected(entry));
        match self.task {
            Task::Save { .. } if self.replacing.is_some() => "Replace",
            Task::Save { .. } if !on_folder => "Save",
            _ if !self.task.takes_several() => "Open",
            _ if self.selected.is_some() => "Add",
            _ => "Add all",
        }
    }

    /// The choice between two ways of saving. The name changes with it, unless the user has typed one.
    fn ways(&mut self, ui: &mut Ui, background: &Background) {
        let Task::Save { ways, chosen } = &mut self.task else { return };
        let names: Vec<_> = ways.iter().map(|way| way.way[0]).collect();
        let size = vec2(PLACES_WIDTH - 10.0, theme::CONTROL);
        let picked = (names.len() > 1).then(|| widgets::segments(ui, &names, *chosen, size));
        let Some(picked) = picked.flatten() else { return };
        if self.typed == ways[*chosen].name {
            self.typed.clone_from(&ways[picked].name);
        }
        *chosen = picked;
        self.forget_warning();
        self.visit(background, self.folder.path.clone());
    }

    fn forget_warning(&mut self) {
        self.replacing = None;
        self.problem.clear();
    }
}
