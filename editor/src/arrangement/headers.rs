//! The head of each track: its name, instrument, switches and menu.

use std::collections::HashMap;

use egui::{Align2, Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use tactus_engine::RecordChannel;
use tactus_model::{Command, Edit};

use super::mixer::{self, Meter};
use super::picker::Picker;
use super::row::{Row, TrackRequest};
use crate::chart::Channel;
use crate::widgets::menu::{self, Item};
use crate::widgets::{self, Button, Icon, text};
use crate::{export, theme};

pub const WIDTH: f32 = 364.0;
/// What a header uses of its row, however high that is. In a lower row it is compact: one line.
const CONTENT_HEIGHT: f32 = 32.0;
const SWITCH: f32 = 20.0;
/// The three switches and the menu's button, with their gaps.
const SWITCHES_WIDTH: f32 = 3.0 * (SWITCH + 2.0) + 16.0 + 4.0;
const MENU_WIDTH: f32 = 232.0;

#[derive(Default)]
pub struct Headers {
    meters: HashMap<usize, Meter>,
    picker: Picker,
}

impl Headers {
    /// Forgets the meters of all other tracks.
    pub fn keep_to(&mut self, tracks: impl Iterator<Item = usize> + Clone) {
        self.meters.retain(|&track, _| tracks.clone().any(|shown| shown == track));
    }

    /// Shows one header in `whole`, as far as that lies within `clip`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        whole: Rect,
        clip: Rect,
        row: Row<'_>,
    ) -> Option<TrackRequest> {
        let compact = whole.height() < CONTENT_HEIGHT;
        let height = CONTENT_HEIGHT.min(whole.height() - 1.0);
        let centre = whole.center() - vec2(0.0, if compact { 0.5 } else { 0.0 });
        let content = Rect::from_center_size(centre, vec2(WIDTH - 8.0, height));
        let controls = content.with_min_x(content.right() - SWITCHES_WIDTH - mixer::width(compact));
        let ui = &mut widgets::row(ui, ("header", row.track), controls);
        ui.set_clip_rect(clip);
        let background = background(ui, whole, row);
        let mut request = number(ui, whole, row).then_some(TrackRequest::Edit);
        let names = content.with_min_x(whole.left() + 34.0).with_max_x(controls.left() - 6.0);
        self.names(ui, names, compact, row);

        ui.spacing_mut().item_spacing.x = 2.0;
        mixer::show(ui, row, self.meters.entry(row.track).or_default(), compact);
        ui.add_space(4.0);
        let height = SWITCH.min(height - 2.0);
        switches(ui, row, height);
        let name = row.name_of("Menu");
        let more = Button::icon(Icon::More, &name).tip("More").quiet().size(16.0, height).show(ui);
        menu::show(&more, MENU_WIDTH, |ui| track_menu(ui, row, &mut request));
        menu::fill(Popup::context_menu(&background), MENU_WIDTH, |ui| {
            track_menu(ui, row, &mut request)
        });
        request
    }

    fn names(&mut self, ui: &Ui, rect: Rect, compact: bool, row: Row<'_>) {
        let (upper, lower) = match compact {
            true => rect.split_left_right_at_x(rect.center().x),
            false => rect.split_top_bottom_at_y(rect.center().y + 1.0),
        };
        let ink = if row.lane.notes.len() > 0 || row.is_live() { theme::TEXT } else { theme::DIM };
        let font = theme::strong(if compact { 11.0 } else { 12.0 });
        text::paint(ui.painter(), upper, Align2::LEFT_CENTER, &row.title(), font, ink);
        if compact {
            return self.picker.show(ui, lower.with_min_x(lower.left() + 4.0), row);
        }

        let lower = lower.translate(vec2(0.0, -1.0));
        let channel = channel_label(&row.lane.channels);
        let taken = text::paint(
            ui.painter(),
            lower,
            Align2::LEFT_CENTER,
            &channel,
            theme::SMALL,
            theme::DIM,
        );
        text::announce(ui, taken, "channel", || row.name_of(&channel));
        let indent = if channel.is_empty() { 0.0 } else { 6.0 };
        self.picker.show(ui, lower.with_min_x(taken.right() + indent), row);
    }
}

/// Whether Tab has just come to a control of the header that lies in `whole`.
pub fn has_gained_focus(ui: &Ui, whole: Rect) -> bool {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    focused.is_some_and(|it| {
        it.gained_focus() && it.layer_id == ui.layer_id() && whole.contains(it.rect.center())
    })
}

fn background(ui: &Ui, rect: Rect, row: Row<'_>) -> Response {
    let response = ui.interact(rect, ui.make_persistent_id("header"), Sense::click_and_drag());
    export::drag_out(&response, row.desk, Some(row.track));
    let (live, name) = (row.is_live(), &row.title());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, live, row.name_of(name)));
    if response.clicked() {
        row.desk.send(Command::SetLiveTrack((!live).then_some(row.track)));
    }
    let (painter, colour) = (ui.painter(), theme::track_colour(row.track));
    if live {
        painter.rect_filled(rect, 0, theme::PANEL.lerp_to_gamma(colour, 0.1));
    }
    painter.hline(rect.x_range(), rect.bottom() - 0.5, theme::HAIRLINE);
    painter.rect_filled(
        rect.with_max_x(rect.left() + 3.0).with_max_y(rect.bottom() - 1.0),
        0,
        colour,
    );
    widgets::focus_ring(ui, &response.clone().with_new_rect(rect.shrink(2.0)));
    if !response.contains_pointer() {
        return response;
    }
    response.on_hover_ui_at_pointer(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        text::label(ui, name, theme::strong(13.0), theme::TEXT);
        ui.weak(if live {
            "MIDI input plays this track."
        } else {
            "Click to play it from MIDI input."
        });
        ui.weak("Drag it into a DAW or a folder, as a MIDI file.");
    })
}

/// The track's number, which turns into a pencil that opens it. Tells whether that was clicked.
fn number(ui: &Ui, whole: Rect, row: Row<'_>) -> bool {
    let centre = whole.left_center() + vec2(18.0, 0.0);
    let rect = Rect::from_center_size(centre, vec2(22.0, (whole.height() - 2.0).min(22.0)));
    let response = ui.interact(rect, ui.make_persistent_id("edit"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, row.name_of("Edit notes")));
    let painter = ui.painter();
    let across = whole.with_max_x(ui.ctx().content_rect().right());
    let pointer = ui.ctx().pointer_hover_pos().filter(|at| ui.clip_rect().y_range().contains(at.y));
    if response.has_focus()
        || pointer.is_some_and(|at| across.contains(at) && at.y < across.bottom())
    {
        painter.rect_filled(
            rect,
            theme::RADIUS,
            if response.hovered() { theme::HOVERED } else { theme::RAISED },
        );
        Icon::Pencil.paint(painter, centre, 13.0, theme::TEXT);
    } else if row.is_live() {
        Icon::Keys.paint(painter, centre, 14.0, theme::track_colour(row.track));
    } else {
        painter.text(centre, Align2::CENTER_CENTER, row.track + 1, theme::SMALL, theme::DIM);
    }
    widgets::focus_ring(ui, &response);
    widgets::with_tip(response, |ui| _ = ui.label("Open or close the piano roll")).clicked()
}

fn switches(ui: &mut Ui, row: Row<'_>, height: f32) {
    let Row { desk, track, settings, .. } = row;
    let mut switch = |control, text: &str, tip, on, colour| {
        let name = row.name_of(control);
        let button =
            Button::new(&name).text(text).tip(tip).font(theme::strong(11.0)).ink(theme::DIM);
        button.size(SWITCH, height).toggle(on, colour).show(ui).clicked()
    };
    if switch("Mute", "M", "Mute", settings.mute, theme::BLUE) {
        desk.send(Command::SetMute { track, on: !settings.mute });
    }
    if switch("Solo", "S", "Solo", settings.solo, theme::ACCENT) {
        desk.send(Command::SetSolo { track, on: !settings.solo });
    }
    let text = match settings.record {
        Some(RecordChannel::Only(channel)) => (channel + 1).to_string(),
        _ => "R".into(),
    };
    let tip = "Arm for recording. The track's menu sets one channel";
    if switch("Arm", &text, tip, settings.record.is_some(), theme::RED) {
        let channel = settings.record.is_none().then_some(RecordChannel::All);
        desk.send(Command::Arm { track, channel });
    }
}

fn track_menu(ui: &mut Ui, row: Row<'_>, request: &mut Option<TrackRequest>) {
    let Row { desk, track, lane, settings, .. } = row;
    if Item::new("Select its notes").enabled(lane.notes.len() > 0).picked(ui) {
        *request = Some(TrackRequest::SelectNotes);
    }
    if Item::new("Split it by channel").enabled(lane.channels.len() > 1).picked(ui) {
        desk.send(Command::Edit(Edit::SplitByChannel(track)));
    }
    if Item::new("Delete track").picked(ui) {
        desk.send(Command::Edit(Edit::RemoveTrack(track)));
    }
    menu::separator(ui);
    if Item::new("Export as audio…").enabled(lane.notes.len() > 0).picked(ui) {
        export::ask(ui.ctx(), Some(track));
    }
    if Item::new("Save as MIDI file…").picked(ui) {
        *request = Some(TrackRequest::SaveMidi);
    }
    if Item::new("Save as tone sequence…").enabled(lane.notes.len() > 0).picked(ui) {
        *request = Some(TrackRequest::SaveTones);
    }
    menu::separator(ui);
    menu::heading(ui, "Arm to record from");
    let choice = |ui: &mut Ui, button: Button<'_>, channel, width| {
        let button = button.font(theme::SMALL).size(width, 24.0);
        if button.toggle(settings.record == Some(channel), theme::RED).show(ui).clicked() {
            desk.send(Command::Arm { track, channel: Some(channel) });
            ui.close();
        }
    };
    choice(&mut menu_line(ui, "all"), Button::new("All channels"), RecordChannel::All, 222.0);
    for (name, channels) in [("low", 0..8), ("high", 8..16)] {
        let line = &mut menu_line(ui, name);
        for channel in channels {
            let number = (channel + 1).to_string();
            let name = format!("Channel {number}");
            choice(line, Button::new(&name).text(&number), RecordChannel::Only(channel), 26.0);
        }
    }
}

fn menu_line(ui: &mut Ui, name: &str) -> Ui {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), menu::ROW));
    let mut line = widgets::row(ui, name, rect.shrink2(vec2(5.0, 0.0)));
    line.spacing_mut().item_spacing.x = 2.0;
    line
}

/// "Ch 10", "Ch B3" on the second port, or "9 ch".
fn channel_label(channels: &[Channel]) -> String {
    match *channels {
        [] => String::new(),
        [Channel { port: 0, number }] => format!("Ch {}", number + 1),
        [Channel { port, number }] => format!("Ch {}{}", char::from(b'A' + port), number + 1),
        _ => format!("{} ch", channels.len()),
    }
}
