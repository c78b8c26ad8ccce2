//! The status bar, and the card that shows an error.

use egui::{
    Align2, Area, Frame, Id, Label, Margin, Order, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo,
    vec2,
};
use tactus_model::paths::file_name;
use tactus_model::{BankOrigin, Command, Modified};

use super::desk::Desk;
use super::files::{Files, Purpose};
use super::widgets::{self, Button, Icon, menu, text};
use super::{playlist, theme};

pub const HEIGHT: f32 = 30.0;
const BUTTON: f32 = 22.0;
/// A damaged file can have a warning for every event.
const MOST_WARNINGS: usize = 200;
/// A notice stays for this many seconds, and for as long again as its letters take to read.
const NOTICE_TIME: f64 = 4.0;
/// In letters a second.
const READING_SPEED: f64 = 20.0;

#[derive(Default)]
pub struct StatusBar {
    /// The notice that shows, and egui's time when it came.
    notice: Option<(String, f64)>,
}

impl StatusBar {
    /// Tells whether the song's details were asked for.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, desk: &Desk, files: &mut Files) -> bool {
        let (left, right) = rect.split_left_right_at_x(rect.right() - 150.0);
        load(ui, right, desk);
        self.time_notice(ui, desk);

        let ui = &mut widgets::row(ui, "status", left.with_max_x(left.right() - 12.0));
        ui.spacing_mut().item_spacing.x = 8.0;
        export(ui, desk);
        if let Some(busy) = &desk.snapshot.loaded.busy {
            progress(ui, &busy.name, busy.progress);
        } else if let Some(hint) = desk.current_hint() {
            text::label(ui, hint, theme::SMALL, theme::ACCENT);
        } else if let Some(name) = playlist::pending_name(desk) {
            text::label(ui, &format!("Next: {name}"), theme::SMALL, theme::ACCENT);
        } else if let Some(notice) = &desk.snapshot.loaded.notice {
            let (_, icon) = ui.allocate_space(vec2(12.0, 12.0));
            Icon::Check.paint(ui.painter(), icon.center(), 13.0, theme::GREEN);
            text::label(ui, notice, theme::SMALL, theme::GREEN).on_hover_text(notice);
        } else if desk.snapshot.loaded.export.is_none() {
            warnings(ui, desk);
            let asked = unplayed(ui, desk);
            offered_bank(ui, desk);
            if !missing_bank(ui, desk, files) {
                text::label(ui, &summary(desk), theme::SMALL, theme::DIM);
            }
            return asked;
        }
        false
    }

    /// Dismisses the notice once there has been time to read it.
    fn time_notice(&mut self, ui: &Ui, desk: &Desk) {
        let Some(notice) = &desk.snapshot.loaded.notice else { return self.notice = None };
        let now = ui.input(|input| input.time);
        self.notice.take_if(|(timed, _)| timed != notice);
        let (_, since) = self.notice.get_or_insert_with(|| (notice.clone(), now));
        match *since + NOTICE_TIME + notice.len() as f64 / READING_SPEED - now {
            left if left > 0.0 => ui.ctx().request_repaint_after_secs(left as f32),
            _ => desk.send(Command::DismissNotice),
        }
    }
}

/// Tells whether its button was clicked.
fn unplayed(ui: &mut Ui, desk: &Desk) -> bool {
    let unplayed = &desk.booklet().unplayed;
    if unplayed.is_empty() {
        return false;
    }
    let name = format!("{} not played", text::count(unplayed.len(), "feature"));
    small_button(&name).ink(theme::DIM).tip(&unplayed.join("\n")).show(ui).clicked()
}

fn offered_bank(ui: &mut Ui, desk: &Desk) {
    let Some(path) = &desk.snapshot.loaded.offered_bank else { return };
    let tip = format!("{} lies beside the song. Put it on top of the bank", file_name(path));
    let button = small_button("Add the song's bank").with_icon(Icon::Keys).tip(&tip);
    if button.show(ui).clicked() {
        desk.send(Command::AddBank(path.clone()));
    }
}

/// Tells whether one is missing.
fn missing_bank(ui: &mut Ui, desk: &Desk, files: &mut Files) -> bool {
    let loaded = &desk.snapshot.loaded;
    let layer = loaded.layers.iter().position(|layer| layer.bank.is_none());
    let (path, purpose) = match (&loaded.missing_bank, layer) {
        (Some(path), _) => (path, Purpose::Bank),
        (None, Some(layer)) => (&loaded.layers[layer].path, Purpose::MissingLayer(layer)),
        (None, None) => return false,
    };
    if small_button("Find the bank…").with_icon(Icon::Warning).show(ui).clicked() {
        files.browse(desk, purpose);
    }
    let message = format!("{} is missing, so another bank plays.", file_name(path));
    text::label(ui, &message, theme::SMALL, theme::ACCENT).on_hover_text(path.to_string_lossy());
    true
}

fn small_button(name: &str) -> Button<'_> {
    Button::new(name).font(theme::SMALL).ink(theme::ACCENT).height(BUTTON)
}

fn summary(desk: &Desk) -> String {
    let mut parts = Vec::new();
    if desk.snapshot.status.lost_input > 0 {
        let lost = text::count(desk.snapshot.status.lost_input as usize, "message");
        parts.push(format!("Input came too fast to record: {lost} lost"));
    }
    parts.extend(desk.booklet().byline());
    parts.extend(desk.snapshot.loaded.song.as_ref().map(|song| song.format.clone()));
    parts.extend(desk.booklet().mode.map(|mode| mode.to_string()));
    if let Some(chart) = desk.chart() {
        parts.push(text::count(chart.lanes.len(), "track"));
        parts.push(text::count(chart.lanes.iter().map(|lane| lane.notes.len()).sum(), "note"));
    }
    if desk.snapshot.loaded.modified == Modified::Yes {
        parts.push("Edited".into());
    }
    let origin = desk.snapshot.loaded.bank.as_ref().map(|bank| bank.origin);
    let sound = match origin {
        _ if !desk.params().sound.value() => Some("Built-in sound is off"),
        _ if desk.snapshot.loaded.song_bank.is_some() => Some("The song's own bank plays first"),
        Some(BankOrigin::System) => Some("Bank found on this system"),
        Some(BankOrigin::BuiltIn) => Some("Built-in bank: drop a SoundFont for a richer sound"),
        _ => None,
    };
    parts.extend(sound.map(String::from));
    let mut summary = parts.join("  ·  ");
    summary.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    summary
}

/// It stands before all else, so that it can be cancelled at any time.
fn export(ui: &mut Ui, desk: &Desk) {
    let Some(export) = &desk.snapshot.loaded.export else { return };
    if small_button("Cancel the export").text("Cancel").show(ui).clicked() {
        desk.send(Command::CancelExport);
    }
    let what = format!("Exporting {}, {}%", export.name, export.percent);
    progress(ui, &what, Some(f32::from(export.percent) / 100.0));
}

/// `done` is from 0 to 1, where it is known.
fn progress(ui: &mut Ui, what: &str, done: Option<f32>) {
    let (rect, response) = ui.allocate_exact_size(vec2(120.0, 6.0), Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: done.map(f64::from),
        ..WidgetInfo::labeled(Role::ProgressIndicator, true, "Progress")
    });
    let (from, to) = done.map_or_else(
        || {
            ui.ctx().request_repaint();
            let from = (ui.input(|input| input.time * 3.0).sin() as f32 + 1.0) * 0.35;
            (from, from + 0.3)
        },
        |done| (0.0, done.clamp(0.0, 1.0)),
    );
    let filled = egui::lerp(rect.x_range(), from)..=egui::lerp(rect.x_range(), to);
    ui.painter().rect_filled(rect, 3, theme::BACKGROUND);
    ui.painter().rect_filled(Rect::from_x_y_ranges(filled, rect.y_range()), 3, theme::ACCENT);
    text::label(ui, what, theme::SMALL, theme::TEXT);
}

fn warnings(ui: &mut Ui, desk: &Desk) {
    let of_song = desk.snapshot.loaded.song.as_ref().map_or(&[][..], |song| &song.warnings);
    let of_bank = desk.snapshot.loaded.bank.as_ref().map_or(&[][..], |info| info.bank.warnings());
    let count = of_song.len() + of_bank.len();
    if count == 0 {
        return;
    }
    let name = text::count(count, "warning");
    let button = small_button(&name).with_icon(Icon::Warning).tip("What was mended or passed over");
    menu::show(&button.show(ui), 460.0, |ui| {
        ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
            for (title, warnings) in [("In the song", of_song), ("In the bank", of_bank)] {
                if !warnings.is_empty() {
                    menu::heading(ui, title);
                }
                for warning in warnings.iter().take(MOST_WARNINGS) {
                    let margin = Margin::symmetric(8, 4);
                    Frame::new()
                        .inner_margin(margin)
                        .show(ui, |ui| ui.add(Label::new(warning).wrap()));
                }
            }
        });
    });
}

fn load(ui: &Ui, rect: Rect, desk: &Desk) {
    let (voices, cpu) = rect.split_left_right_at_x(rect.left() + 80.0);
    let items = [
        (voices, format!("Voices {}", desk.snapshot.status.voices), "Voices sounding now"),
        (
            cpu,
            format!("CPU {:.0}%", desk.snapshot.cpu_percent),
            "The share of one core that the sound takes",
        ),
    ];
    for (room, value, tip) in items {
        text::paint(ui.painter(), room, Align2::LEFT_CENTER, &value, theme::SMALL, theme::DIM);
        text::announce(ui, room, tip, || value.clone()).on_hover_text(tip);
    }
}

/// Floats at the foot of `over` until it is dismissed.
pub fn show_error(ui: &Ui, over: Rect, desk: &Desk) {
    let Some(error) = &desk.snapshot.loaded.error else { return };
    let area = Area::new(Id::unique("error"))
        .order(Order::Middle)
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(over.center_bottom() - vec2(0.0, 18.0));
    area.show(ui.ctx(), |ui| {
        let frame = Frame::popup(ui.style()).stroke((1.0, theme::RED)).inner_margin(10);
        frame.show(ui, |ui| {
            let galley = ui.painter().layout(error.clone(), theme::BODY, theme::TEXT, 560.0);
            let size = vec2(galley.size().x + 76.0, galley.size().y.max(theme::CONTROL));
            let (_, rect) = ui.allocate_space(size);
            Icon::Warning.paint(
                ui.painter(),
                rect.left_center() + vec2(12.0, 0.0),
                17.0,
                theme::RED,
            );
            let at = rect.left_center() + vec2(32.0, -galley.size().y / 2.0);
            ui.painter().galley(at, galley, theme::TEXT);
            let alert = ui.interact(rect, ui.make_persistent_id("message"), Sense::hover());
            alert.widget_info(|| WidgetInfo::labeled(Role::Alert, true, error));
            let row = &mut widgets::row_from_right(ui, "dismiss", rect);
            if Button::icon(Icon::Close, "Dismiss").quiet().show(row).clicked() {
                desk.send(Command::DismissError);
            }
        });
    });
}
