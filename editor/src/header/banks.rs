//! The bank's name, and its menu with the banks that are stacked over it.

use egui::{Align2, Ui, vec2};
use tactus_model::paths::file_name;
use tactus_model::{BankOrigin, Command, Layer};

use super::{BUTTON, open_button, recent};
use crate::desk::Desk;
use crate::files::{Files, Purpose};
use crate::theme;
use crate::widgets::menu::{self, Item};
use crate::widgets::{self, Button, Change, Dial, Icon, text};

const MENU_WIDTH: f32 = 380.0;
const LAYER_ROW: f32 = 30.0;
const OFFSET_WIDTH: f32 = 58.0;
const ICON_BUTTON: f32 = 24.0;
/// A bank number has seven bits.
const MOST_OFFSET: f64 = 127.0;

pub fn show(ui: &mut Ui, width: f32, desk: &Desk, files: &mut Files) {
    let loaded = &desk.snapshot.loaded;
    let path = loaded.bank.as_ref().and_then(|info| info.path.as_deref());
    // A bank's own name is often a leftover, and people know it by its file's.
    let lowest = (loaded.bank.as_ref())
        .map_or("No bank yet".into(), |info| path.map_or(info.bank.name().into(), file_name));
    let name = match loaded.layers.len() {
        0 => lowest.clone(),
        more => format!("{lowest} + {more}"),
    };
    let tip = match path {
        Some(path) => format!("The bank that the instruments come from\n{}", path.display()),
        None => "The bank that the instruments come from".into(),
    };
    let button = Button::new("Bank").text(&name).with_icon(Icon::Keys).menu().tip(&tip);
    menu::show(&button.size(width, BUTTON).show(ui), MENU_WIDTH, |ui| {
        menu::scrolling(ui, |ui| {
            stack(ui, desk, &lowest);
            items(ui, desk, files);
        });
    });
    if open_button(ui, "Open a bank") {
        files.browse(desk, Purpose::Bank);
    }
}

fn items(ui: &mut Ui, desk: &Desk, files: &mut Files) {
    let loaded = &desk.snapshot.loaded;
    if Item::new("Open bank…").picked(ui) {
        files.browse(desk, Purpose::Bank);
    }
    if Item::new("Add a bank on top…").picked(ui) {
        files.browse(desk, Purpose::Layer);
    }
    let chosen = loaded.bank.as_ref().is_some_and(|info| info.origin == BankOrigin::Chosen);
    let default = Item::new("Use the default bank");
    if default.enabled(chosen || loaded.missing_bank.is_some()).picked(ui) {
        desk.send(Command::UseDefaultBank);
    }
    if let Some(path) = recent(ui, files.recent_banks()) {
        desk.send(Command::OpenBank(path));
    }
}

/// From the top down, if there is more than one bank.
fn stack(ui: &mut Ui, desk: &Desk, lowest: &str) {
    let loaded = &desk.snapshot.loaded;
    if loaded.layers.is_empty() && loaded.song_bank.is_none() {
        return;
    }
    let fixed = |ui: &mut Ui, name: &str| {
        let rect = ui.allocate_space(vec2(ui.available_width(), LAYER_ROW)).1;
        text::label(
            &mut widgets::row(ui, name, rect.shrink2(vec2(8.0, 0.0))),
            name,
            theme::BODY,
            theme::DIM,
        );
    };
    menu::note(ui, "An instrument comes from the highest bank that has it.");
    if loaded.song_bank.is_some() {
        fixed(ui, "The song's own bank");
    }
    for (index, one) in loaded.layers.iter().enumerate().rev() {
        layer(ui, desk, index, one);
    }
    fixed(ui, lowest);
    menu::separator(ui);
}

fn layer(ui: &mut Ui, desk: &Desk, bank: usize, layer: &Layer) {
    let layers = &desk.snapshot.loaded.layers;
    let rect = ui.allocate_space(vec2(ui.available_width(), LAYER_ROW)).1.shrink2(vec2(8.0, 0.0));
    let controls = 40.0 + OFFSET_WIDTH + 3.0 * ICON_BUTTON + 8.0;
    // Named for its file, so that the focus moves with it. One file may lie in the stack twice.
    let copy = layers[..bank].iter().filter(|other| other.path == layer.path).count();
    let ui = &mut widgets::row(ui, (&layer.path, copy), rect);
    let name = file_name(&layer.path);
    let (label, ink) = match layer.bank {
        Some(_) => (name.clone(), theme::TEXT),
        None => (format!("Missing: {name}"), theme::RED),
    };
    let room = rect.with_max_x(rect.right() - controls);
    text::label(&mut widgets::row(ui, "name", room), &label, theme::BODY, ink)
        .on_hover_text(layer.path.to_string_lossy());

    let ui = &mut widgets::row_at_right(ui, "controls", rect, controls);
    ui.spacing_mut().item_spacing.x = 2.0;
    let caption = ui.allocate_space(vec2(40.0, LAYER_ROW)).1.translate(vec2(-4.0, 0.0));
    text::paint(ui.painter(), caption, Align2::RIGHT_CENTER, "Offset", theme::SMALL, theme::DIM);
    offset(ui, desk, bank, &format!("Offset of {name}"), layer.offset);
    let actions = [
        (
            Icon::Up,
            "Raise",
            (bank + 1 < layers.len()).then(|| Command::MoveBank { from: bank, to: bank + 1 }),
        ),
        (Icon::Down, "Lower", bank.checked_sub(1).map(|to| Command::MoveBank { from: bank, to })),
        (Icon::Close, "Remove", Some(Command::RemoveBank(bank))),
    ];
    for (icon, verb, command) in actions {
        let name = format!("{verb} {name}");
        let button = Button::icon(icon, &name).quiet().size(ICON_BUTTON, ICON_BUTTON);
        if let (true, Some(command)) =
            (button.enabled(command.is_some()).show(ui).clicked(), command)
        {
            desk.send(command);
        }
    }
}

fn offset(ui: &mut Ui, desk: &Desk, bank: usize, name: &str, present: u8) {
    let dial = Dial {
        text: present.to_string(),
        value: present.into(),
        range: 0.0..=MOST_OFFSET,
        speed: 1.0 / 8.0,
        ..Dial::new(
            name,
            "What is added to the bank number of each of its instruments",
            OFFSET_WIDTH,
        )
    };
    let offset = match dial.show(ui) {
        Some(Change::Dragged(to)) => to,
        Some(Change::Typed(text)) => match text::number(&text) {
            Some(to @ 0.0..=MOST_OFFSET) => to,
            _ => return desk.hint("A bank's offset is a number from 0 to 127."),
        },
        Some(Change::Reset) => 0.0,
        None => return,
    };
    let offset = offset.round() as u8;
    if offset != present {
        desk.send(Command::SetBankOffset { bank, offset });
    }
}
