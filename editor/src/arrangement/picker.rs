//! A track's instrument, and the list that overrides it.

use egui::{
    Align2, Key, Modifiers, Popup, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder,
    WidgetInfo, vec2,
};
use tactus_model::Command;
use tactus_synth::{Patch, general_midi_name};

use super::row::Row;
use crate::chart::Block;
use crate::desk::Desk;
use crate::theme;
use crate::widgets::menu::{self, Item};
use crate::widgets::{self, Icon, text};

/// General MIDI's groups of eight programs, and then the drums.
#[rustfmt::skip]
const FAMILIES: [&str; 17] = [
    "Pianos", "Tuned percussion", "Organs", "Guitars", "Basses", "Strings", "Ensembles", "Brass",
    "Reeds", "Pipes", "Synth leads", "Synth pads", "Synth effects", "World", "Percussion",
    "Sound effects", "Drum kits",
];
const FAMILY: egui::Vec2 = vec2(120.0, 18.0);
const LIST: egui::Vec2 = vec2(270.0, FAMILIES.len() as f32 * FAMILY.y);
const CHEVRON: f32 = 14.0;
/// General MIDI's Acoustic Snare, which tells kits apart best.
const SNARE: u8 = 38;

/// The open list.
#[derive(Default)]
pub struct Picker {
    search: String,
    /// The family that is listed while nothing is searched for.
    family: usize,
    /// The track's own instrument and the live track when the list opened, for Escape to bring back.
    before: (Option<Patch>, Option<usize>),
    /// Whether the list is to scroll to the instrument that plays.
    reveal: bool,
}

type Instrument<'a> = (Patch, &'a str);

impl Picker {
    pub fn show(&mut self, ui: &Ui, rect: Rect, row: Row<'_>) {
        let response = button(ui, rect, row);
        if response.clicked() {
            let before = (row.settings.strip.patch, row.desk.snapshot.status.controls.live_track);
            *self = Self {
                search: String::new(),
                family: family_of(playing(row)),
                before,
                reveal: true,
            };
        }
        menu::show(&response, FAMILY.x + 6.0 + LIST.x, |ui| self.contents(ui, row));
    }

    fn contents(&mut self, ui: &mut Ui, row: Row<'_>) {
        let mut all = row.desk.snapshot.loaded.stack.instruments();
        all.sort_by_key(|&(patch, _)| (family_of(patch), patch.program, patch.bank));
        let entered = ui.input(|input| input.key_pressed(Key::Enter)) && !self.reveal;
        let current = self.keys(ui, &all, row);
        menu::entry(ui, "Search instruments", "Search by name or number", &mut self.search);
        ui.add_space(6.0);
        let own = Item::new("As in the file").chosen(row.settings.strip.patch.is_none());
        if own.detail(&file_instrument(row)).picked(ui) {
            return choose(row, None);
        }
        menu::separator(ui);

        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), LIST.y));
        self.families(ui, rect, &all);
        let listed =
            self.found(&all).filter(|it| self.is_searching() || family_of(it.0) == self.family);
        let listed: Vec<_> = listed.collect();
        let list =
            &mut ui.new_child(UiBuilder::new().max_rect(rect.with_min_x(rect.right() - LIST.x)));
        let mut picked = self.list(list, &listed, current);
        if entered && self.is_searching() {
            let stepped_to = listed.iter().find(|it| Some(it.0) == row.settings.strip.patch);
            picked = stepped_to.or(listed.first()).map(|it| it.0);
        }
        if picked.is_some() {
            choose(row, picked);
        }
        if picked.is_some() || entered && !listed.is_empty() {
            ui.close();
        }
    }

    /// Up and Down try the instruments, and Left and Right the families. Gives the one that plays.
    fn keys(&mut self, ui: &Ui, all: &[Instrument<'_>], row: Row<'_>) -> Patch {
        let (current, pressed) = (playing(row), |key| widgets::take_key(ui, Modifiers::NONE, key));
        if ui.input(|input| input.key_pressed(Key::Escape))
            && row.settings.strip.patch != self.before.0
        {
            choose(row, self.before.0);
            row.desk.send(Command::SetLiveTrack(self.before.1));
        }
        let found: Vec<_> = self.found(all).map(|it| it.0).collect();
        let first_from = |family| found.iter().position(|&it| family_of(it) >= family);
        let in_sight =
            |it: &Patch| *it == current && (self.is_searching() || family_of(*it) == self.family);
        let (at, top) = (
            found.iter().position(in_sight),
            first_from(if self.is_searching() { 0 } else { self.family }),
        );
        let next = if pressed(Key::ArrowDown) {
            at.map(|at| at + 1).or(top)
        } else if pressed(Key::ArrowUp) {
            at.map_or(top, |at| at.checked_sub(1))
        } else if self.search.is_empty() && pressed(Key::ArrowRight) {
            first_from(self.family + 1)
        } else if self.search.is_empty() && pressed(Key::ArrowLeft) {
            found.iter().map(|&it| family_of(it)).rfind(|&it| it < self.family).and_then(first_from)
        } else {
            None
        };
        let Some(&patch) = next.and_then(|next| found.get(next)) else { return current };
        (self.family, self.reveal) = (family_of(patch), true);
        choose(row, Some(patch));
        // A song that plays is its own audition.
        if !row.desk.snapshot.status.running {
            let keys = &row.lane.notes.keys;
            let key = if patch.bank == Patch::DRUM_BANK {
                SNARE
            } else {
                keys.start().midpoint(*keys.end())
            };
            let channel = row.chart.channel_for(row.track);
            row.audition(Block { key, velocity: 100, channel, ..Block::default() });
        }
        patch
    }

    fn families(&mut self, ui: &Ui, rect: Rect, all: &[Instrument<'_>]) {
        for (family, name) in FAMILIES.into_iter().enumerate() {
            let rect = Rect::from_min_size(rect.min + vec2(0.0, FAMILY.y * family as f32), FAMILY);
            let any = all.iter().any(|it| family_of(it.0) == family);
            let sense = if any { Sense::CLICK } else { Sense::hover() };
            let response = ui.interact(rect, ui.make_persistent_id(name), sense);
            if response.clicked() {
                (self.family, self.search) = (family, String::new());
            }
            let shown = family == self.family && !self.is_searching();
            response.widget_info(|| WidgetInfo::selected(Role::Tab, any, shown, name));
            if shown {
                ui.painter().rect_filled(rect, 4, theme::HOVERED);
            }
            let ink = match (any, shown || response.hovered()) {
                (false, _) => theme::FAINT,
                (true, false) => theme::DIM,
                (true, true) => theme::TEXT,
            };
            let (room, font) = (rect.shrink2(vec2(8.0, 0.0)), egui::FontId::proportional(12.0));
            text::paint(ui.painter(), room, Align2::LEFT_CENTER, name, font, ink);
        }
    }

    /// Gives the instrument that is clicked.
    fn list(&mut self, ui: &mut Ui, listed: &[Instrument<'_>], current: Patch) -> Option<Patch> {
        if listed.is_empty() {
            let _ = Item::new("No instrument matches").enabled(false).show(ui);
        }
        let mut area = ScrollArea::vertical().id_salt((&self.search, self.family));
        // A popup's first pass only measures it.
        if !ui.is_sizing_pass() && std::mem::take(&mut self.reveal) {
            let at = listed.iter().position(|it| it.0 == current).unwrap_or(0) as f32;
            let most = listed.len() as f32 * menu::ROW - LIST.y;
            area = area
                .vertical_scroll_offset(((at + 0.5) * menu::ROW - LIST.y / 2.0).min(most).max(0.0));
        }
        let mut picked = None;
        area.show_rows(ui, menu::ROW, listed.len(), |ui, rows| {
            for &(patch, name) in &listed[rows] {
                let item = Item::new(name).chosen(patch == current).without_focus();
                if item.detail(&address(patch)).show(ui).clicked() {
                    picked = Some(patch);
                }
            }
        });
        picked
    }

    fn is_searching(&self) -> bool {
        !self.search.trim().is_empty()
    }

    /// Every word must be in the bank's name for the instrument or General MIDI's, or be its number.
    fn found<'a>(&self, all: &[Instrument<'a>]) -> impl Iterator<Item = Instrument<'a>> {
        let words = self.search.to_lowercase();
        all.iter().copied().filter(move |&(patch, name)| {
            words.split_whitespace().all(|word| {
                word.parse() == Ok(patch.program + 1)
                    || [name, standard_name(patch)]
                        .iter()
                        .any(|it| it.to_lowercase().contains(word))
            })
        })
    }
}

fn button(ui: &Ui, rect: Rect, row: Row<'_>) -> Response {
    let chosen = row.settings.strip.patch;
    let name =
        chosen.map_or_else(|| file_instrument(row), |patch| instrument_name(row.desk, patch));
    let width = (text::width(ui.painter(), &name, theme::SMALL) + CHEVRON).min(rect.width());
    let rect = rect.with_max_x(rect.left() + width);
    let response = ui.interact(rect, ui.make_persistent_id("instrument"), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(name.clone()),
        ..WidgetInfo::labeled(Role::ComboBox, true, row.name_of("Instrument"))
    });
    let ink = match (chosen, response.hovered()) {
        (Some(_), _) => theme::ACCENT,
        (None, true) => theme::TEXT,
        (None, false) => theme::DIM,
    };
    let room = rect.with_max_x(rect.right() - CHEVRON);
    let taken = text::paint(ui.painter(), room, Align2::LEFT_CENTER, &name, theme::SMALL, ink);
    Icon::Chevron.paint(ui.painter(), taken.right_center() + vec2(8.0, 0.5), 9.0, ink);
    widgets::focus_ring(ui, &response);
    widgets::claim_keys(&response);
    if Popup::is_any_open(ui.ctx()) {
        return response;
    }
    widgets::with_tip(response, |ui| {
        _ = ui.label(format!("{name}\nClick to choose another instrument"))
    })
}

fn choose(row: Row<'_>, patch: Option<Patch>) {
    row.desk.send(Command::SetInstrument { track: row.track, patch });
}

/// The instrument that is heard. A bank that lacks a variation plays the plain program.
fn playing(row: Row<'_>) -> Patch {
    let patch = row.patch_on(row.chart.channel_for(row.track));
    match row.desk.snapshot.loaded.stack.instrument_name(patch) {
        Some(_) => patch,
        None if patch.bank == Patch::DRUM_BANK => Patch { program: 0, ..patch },
        None => Patch { bank: 0, ..patch },
    }
}

/// An index into [`FAMILIES`].
fn family_of(patch: Patch) -> usize {
    if patch.bank == Patch::DRUM_BANK { FAMILIES.len() - 1 } else { usize::from(patch.program / 8) }
}

fn address(patch: Patch) -> String {
    match patch.bank {
        0 => format!("{}", patch.program + 1),
        Patch::DRUM_BANK => format!("kit {}", patch.program + 1),
        bank => format!("bank {bank} · {}", patch.program + 1),
    }
}

fn standard_name(patch: Patch) -> &'static str {
    if patch.bank == Patch::DRUM_BANK {
        "Drum kit"
    } else {
        general_midi_name(patch.program).unwrap_or("")
    }
}

fn instrument_name(desk: &Desk, patch: Patch) -> String {
    desk.snapshot.loaded.stack.instrument_name(patch).unwrap_or(standard_name(patch)).into()
}

fn file_instrument(row: Row<'_>) -> String {
    match row.lane.channels[..] {
        [channel] => instrument_name(row.desk, row.file_patch_on(channel)),
        [] => "No instrument".into(),
        _ => "Several".into(),
    }
}
