//! A value to drag, to step by arrow keys, to type, or to double-click back to its default.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, CursorIcon, Event, FontId, Id, Key, Modifiers, Order, Painter, PointerButton,
    Rect, Response, Role, Sense, Stroke, TextEdit, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::focus::{hold_focus, take_key};
use super::text;
use crate::theme;

/// How much finer a drag is with Shift held.
const FINE: f64 = 0.1;
/// How many points of a drag an arrow key is worth.
const KEY_STEP: f64 = 8.0;
/// The least width of the field that a value is typed in, in points.
const ENTRY_WIDTH: f32 = 58.0;

/// What the user did to a [`Dial`].
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// By the pointer or by an arrow key.
    Dragged(f64),
    Typed(String),
    Reset,
}

#[derive(Clone, Copy)]
pub enum Look {
    /// The value as text in a well.
    Field,
    /// Running figures, in a well that the caller paints.
    Figures,
    /// A field with a bar that runs to the value from this one.
    Slider { origin: f64 },
    /// A fader whose groove is a level meter, filled to `level` from 0 to 1.
    Fader { level: f32, colour: Color32 },
    /// A knob that rests in the middle.
    Knob,
}

pub struct Dial<'a> {
    pub name: &'a str,
    pub tip: &'a str,
    pub look: Look,
    pub size: Vec2,
    pub font: FontId,
    pub ink: Color32,
    /// Makes a field stand out, for a value that must not be overlooked.
    pub lit: bool,
    /// The value as people read it.
    pub text: String,
    pub value: f64,
    pub range: RangeInclusive<f64>,
    /// How much the value changes for each point that the pointer moves right or up.
    pub speed: f64,
    /// The values one step down and one up, where [`KEY_STEP`] would not do.
    pub neighbours: Option<[f64; 2]>,
    pub enabled: bool,
}

/// A value being typed.
#[derive(Clone)]
struct Entry {
    text: String,
    /// When the click that began it came, in egui's seconds.
    began: f64,
    /// Whether a key began it, so that the dial is to have the focus back.
    by_key: bool,
    /// Whether anything was typed. The value may move by itself meanwhile.
    is_edited: bool,
}

impl<'a> Dial<'a> {
    /// A field for a value from 0 to 1.
    pub fn new(name: &'a str, tip: &'a str, width: f32) -> Self {
        Self {
            name,
            tip,
            look: Look::Field,
            size: vec2(width, theme::CONTROL),
            font: theme::BODY,
            ink: theme::TEXT,
            lit: false,
            text: String::new(),
            value: 0.0,
            range: 0.0..=1.0,
            speed: 1.0 / 240.0,
            neighbours: None,
            enabled: true,
        }
    }

    pub fn show(self, ui: &mut Ui) -> Option<Change> {
        let (_, rect) = ui.allocate_space(self.size);
        let id = ui.make_persistent_id(self.name);
        // An entry whose field has gone, with its menu say, is forgotten.
        let entry = ui.data_mut(|data| data.remove_temp::<Option<Entry>>(id)).flatten();
        if let Some(entry) = entry.filter(|_| ui.memory(|memory| memory.has_focus(entry_id(id)))) {
            return self.type_in(ui, rect, id, entry);
        }

        let sense = if self.enabled { Sense::click_and_drag() } else { Sense::hover() };
        let response = ui.interact(rect, id, sense);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(self.text.clone()),
            ..WidgetInfo::labeled(Role::Slider, self.enabled, self.name)
        });
        self.paint(ui.painter(), rect, self.enabled && (response.hovered() || response.dragged()));
        hold_focus(ui, &response);
        self.explain(&response);
        if response.double_clicked() {
            return Some(Change::Reset);
        }
        if response.clicked() {
            self.begin_entry(ui, &response, None);
        } else if response.has_focus() {
            return self.keys(ui, &response);
        }
        self.drag(ui, &response).map(Change::Dragged)
    }

    fn keys(&self, ui: &Ui, response: &Response) -> Option<Change> {
        let pressed = |key| take_key(ui, Modifiers::NONE, key);
        if pressed(Key::Delete) || pressed(Key::Backspace) {
            return Some(Change::Reset);
        }
        if let Some(typed) = ui.input(|input| number_typed(&input.events)) {
            self.begin_entry(ui, response, Some(typed));
        }
        // In a menu, Up and Down go from row to row.
        let vertical = |key| ui.layer_id().order != Order::Foreground && pressed(key);
        let step = KEY_STEP * self.speed;
        let [down, up] = self.neighbours.unwrap_or([self.value - step, self.value + step]);
        let stepped = if pressed(Key::ArrowLeft) || vertical(Key::ArrowDown) {
            Some(down)
        } else {
            (pressed(Key::ArrowRight) || vertical(Key::ArrowUp)).then_some(up)
        };
        let stepped = stepped.map(|to| to.clamp(*self.range.start(), *self.range.end()));
        stepped.or_else(|| self.drag(ui, response)).map(Change::Dragged)
    }

    /// A drag keeps its own value, since a host answers late and a stepped value would stick.
    fn drag(&self, ui: &Ui, response: &Response) -> Option<f64> {
        let id = response.id.with("drag");
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(id, self.value));
        }
        let delta = response.drag_delta();
        if delta == Vec2::ZERO {
            return None;
        }
        let speed = self.speed * if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        let from = ui.data(|data| data.get_temp(id)).unwrap_or(self.value);
        let value = (from + f64::from(delta.x - delta.y) * speed)
            .clamp(*self.range.start(), *self.range.end());
        ui.data_mut(|data| data.insert_temp(id, value));
        Some(value)
    }

    fn explain(&self, response: &Response) {
        let hides_value = matches!(self.look, Look::Fader { .. } | Look::Knob);
        if response.dragged() && hides_value {
            response.show_tooltip_text(&self.text);
            return;
        }
        let response = super::with_tip(response.clone(), |ui| {
            let value = if hides_value { format!(": {}", self.text) } else { String::new() };
            ui.label(format!("{}{value}", self.tip));
            if self.enabled {
                let how = "Drag, or click to type. Double-click resets.";
                ui.label(egui::RichText::new(how).font(theme::SMALL).color(theme::DIM));
            }
        });
        if self.enabled {
            response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        }
    }

    /// Begins with what was `typed`, or else with the present value, selected.
    fn begin_entry(&self, ui: &Ui, response: &Response, typed: Option<String>) {
        let (id, kept) = (response.id, typed.as_ref().map_or(0, |typed| typed.chars().count()));
        let entry = Entry {
            is_edited: typed.is_some(),
            text: typed.unwrap_or_else(|| self.text.clone()),
            began: ui.input(|input| input.time),
            by_key: !response.clicked_by(PointerButton::Primary),
        };
        let mut state = TextEdit::load_state(ui.ctx(), entry_id(id)).unwrap_or_default();
        let rest = CCursorRange::two(CCursor::new(kept), CCursor::new(entry.text.chars().count()));
        state.cursor.set_char_range(Some(rest));
        state.store(ui.ctx(), entry_id(id));
        ui.data_mut(|data| data.insert_temp(id, Some(entry)));
        ui.memory_mut(|memory| memory.request_focus(entry_id(id)));
        ui.ctx().request_repaint();
    }

    fn type_in(&self, ui: &mut Ui, rect: Rect, id: Id, mut entry: Entry) -> Option<Change> {
        let size = vec2(rect.width().max(ENTRY_WIDTH), rect.height());
        let rect = Rect::from_min_size(rect.right_top() - vec2(size.x, 0.0), size);
        let field = TextEdit::singleline(&mut entry.text)
            .id(entry_id(id))
            .font(self.font.clone())
            .align(Align2::CENTER_CENTER)
            .margin(vec2(2.0, 0.0));
        let response = ui.place(rect, field).accessible_name(self.name);
        entry.is_edited |= response.changed();

        // The first half of a double click opens the field, so the second half lands here.
        let window = ui.ctx().options(|options| options.input_options.max_double_click_delay);
        let doubled = ui.input(|input| {
            input.pointer.button_double_clicked(PointerButton::Primary)
                && input.time - entry.began <= window
        });
        if doubled && ui.rect_contains_pointer(rect) {
            response.surrender_focus();
            return Some(Change::Reset);
        }
        if ui.memory(|memory| memory.has_focus(response.id)) {
            ui.data_mut(|data| data.insert_temp(id, Some(entry)));
            return None;
        }
        let cancelled = ui.input(|input| input.key_pressed(Key::Escape));
        if entry.by_key && take_key(ui, Modifiers::NONE, Key::Enter) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        (!cancelled && entry.is_edited).then_some(Change::Typed(entry.text))
    }

    /// Where a value lies in the range, from 0 to 1.
    fn fraction(&self, value: f64) -> f32 {
        egui::remap_clamp(value, self.range.clone(), 0.0..=1.0) as f32
    }

    fn paint_edge(&self, painter: &Painter, rect: Rect, hot: bool) {
        if hot || self.lit {
            let colour = if self.lit { theme::ACCENT.gamma_multiply(0.6) } else { theme::HOVERED };
            painter.rect_stroke(rect, theme::RADIUS, (1.0, colour), egui::StrokeKind::Inside);
        }
    }

    fn paint(&self, painter: &Painter, rect: Rect, hot: bool) {
        let at = self.fraction(self.value);
        let handle = if hot { theme::TEXT } else { theme::DIM };
        match self.look {
            Look::Field | Look::Slider { .. } => {
                let tint = if self.lit { 0.16 } else { 0.0 };
                let well = theme::BACKGROUND.lerp_to_gamma(theme::ACCENT, tint);
                painter.rect_filled(rect, theme::RADIUS, well);
                self.paint_edge(painter, rect, hot);
                if let Look::Slider { origin } = self.look {
                    let groove = rect.shrink2(vec2(5.0, 0.0)).x_range();
                    let [from, to] = [self.fraction(origin), at].map(|at| egui::lerp(groove, at));
                    let (y, span) = (rect.bottom() - 2.0, from.min(to) - 1.0..=from.max(to) + 1.0);
                    painter.hline(groove, y, (2.0, theme::RAISED));
                    painter.hline(
                        span,
                        y,
                        (2.0, if self.enabled { theme::ACCENT } else { theme::FAINT }),
                    );
                }
                let ink = match (self.enabled, self.lit) {
                    (false, _) => theme::FAINT,
                    (true, true) => theme::ACCENT,
                    (true, false) => self.ink,
                };
                text::paint(
                    painter,
                    rect,
                    Align2::CENTER_CENTER,
                    &self.text,
                    self.font.clone(),
                    ink,
                );
            }
            Look::Figures => {
                self.paint_edge(painter, rect, hot);
                let at = rect.left_center() + vec2(10.0, 0.0);
                text::figures(&painter.with_clip_rect(rect), at, &self.text, &self.font, self.ink);
            }
            Look::Fader { level, colour } => {
                let groove = Rect::from_center_size(rect.center(), vec2(rect.width() - 4.0, 6.0));
                painter.rect_filled(groove, 3, theme::BACKGROUND);
                if level > 0.0 {
                    let colour = if level < 1.0 { colour } else { theme::RED };
                    let right = egui::lerp(groove.x_range(), level.min(1.0));
                    painter.rect_filled(groove.with_max_x(right), 3, colour);
                }
                let centre = pos2(egui::lerp(groove.x_range(), at), rect.center().y);
                painter.rect_filled(Rect::from_center_size(centre, vec2(4.0, 14.0)), 2, handle);
            }
            Look::Knob => {
                let (centre, radius) = (rect.center(), 8.0);
                let towards = |at: f32| Vec2::angled(PI * (0.75 + 1.5 * at));
                painter.circle_filled(centre, radius + 1.0, theme::BACKGROUND);
                if (at - 0.5).abs() > 0.005 {
                    let steps = (0..=12).map(|step| egui::lerp(0.5..=at, step as f32 / 12.0));
                    let arc = steps.map(|at| centre + towards(at) * radius).collect();
                    painter.line(arc, Stroke::new(2.0, theme::ACCENT));
                }
                let needle = [centre + towards(at), centre + towards(at) * (radius - 1.0)];
                painter.line_segment(needle, (2.0, handle));
            }
        }
    }
}

/// All the text of a frame's events, if it begins as a number does.
fn number_typed(events: &[Event]) -> Option<String> {
    let texts = events.iter().filter_map(|event| match event {
        Event::Text(text) => Some(text.as_str()),
        _ => None,
    });
    let typed: String = texts.collect();
    typed.starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c)).then_some(typed)
}

fn entry_id(dial: Id) -> Id {
    dial.with("entry")
}
