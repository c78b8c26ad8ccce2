//! Buttons, switches and segmented choices.

use egui::{Align2, Color32, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::focus::hold_focus;
use super::{Icon, text, with_tip};
use crate::theme;

const PADDING: f32 = 10.0;
const ICON: f32 = 14.0;
const GAP: f32 = 6.0;

#[must_use]
pub struct Button<'a> {
    name: &'a str,
    text: &'a str,
    icon: Option<Icon>,
    tip: &'a str,
    font: FontId,
    /// As wide as its contents, unless given.
    width: Option<f32>,
    height: f32,
    fill: Color32,
    ink: Color32,
    /// For a toggle: whether it is on.
    on: Option<bool>,
    lit: Color32,
    menu: bool,
    enabled: bool,
    sense: Sense,
}

impl<'a> Button<'a> {
    /// A button that shows its name.
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            text: name,
            icon: None,
            tip: "",
            font: theme::BODY,
            width: None,
            height: theme::CONTROL,
            fill: theme::RAISED,
            ink: theme::TEXT,
            on: None,
            lit: theme::ACCENT,
            menu: false,
            enabled: true,
            sense: Sense::click(),
        }
    }

    /// A button that shows only an icon, and its name as a tooltip.
    pub fn icon(icon: Icon, name: &'a str) -> Self {
        Self { text: "", icon: Some(icon), tip: name, ..Self::new(name) }
    }

    /// Shows other text than the name.
    pub fn text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn with_icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub fn tip(self, tip: &'a str) -> Self {
        Self { tip, ..self }
    }

    pub fn font(self, font: FontId) -> Self {
        Self { font, ..self }
    }

    pub fn size(self, width: f32, height: f32) -> Self {
        Self { width: Some(width), height, ..self }
    }

    pub fn height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    pub fn ink(self, ink: Color32) -> Self {
        Self { ink, ..self }
    }

    /// Has no face until the pointer is over it.
    pub fn quiet(self) -> Self {
        Self { fill: Color32::TRANSPARENT, ink: theme::DIM, ..self }
    }

    /// The one thing that a view invites.
    pub fn primary(self) -> Self {
        Self { fill: theme::ACCENT, ink: theme::BACKGROUND, font: theme::strong(13.0), ..self }
    }

    /// A toggle, which has this colour while it is on.
    pub fn toggle(self, on: bool, lit: Color32) -> Self {
        Self { on: Some(on), lit, ..self }
    }

    /// Shows that a menu opens from it.
    pub fn menu(self) -> Self {
        Self { menu: true, ..self }
    }

    /// Has it sense a drag as well as a click.
    pub fn draggable(self, draggable: bool) -> Self {
        Self { sense: if draggable { Sense::click_and_drag() } else { Sense::click() }, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let lay_out = |ui: &Ui, width| {
            text::fit(ui.painter(), self.text, self.font.clone(), Color32::PLACEHOLDER, width)
        };
        let whole = (!self.text.is_empty()).then(|| lay_out(ui, f32::INFINITY));
        let text_width = whole.as_ref().map_or(0.0, |whole| whole.size().x.ceil());
        let icon_width = self.icon.map_or(0.0, |_| ICON + GAP);
        let chevron_width = if self.menu { ICON + 2.0 } else { 0.0 };
        let natural = match self.text {
            "" => theme::CONTROL + 2.0,
            _ => icon_width + text_width + chevron_width + 2.0 * PADDING,
        };
        let (_, rect) = ui.allocate_space(vec2(self.width.unwrap_or(natural), self.height));
        let sense = if self.enabled { self.sense } else { Sense::hover() };
        let response = ui.interact(rect, ui.make_persistent_id(self.name), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.on,
            current_text_value: self.menu.then(|| self.text.into()),
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.name)
        });

        let (fill, ink) = self.colours(response.hovered());
        let painter = ui.painter();
        if fill != Color32::TRANSPARENT {
            painter.rect_filled(rect, theme::RADIUS, fill);
        }
        match self.icon {
            Some(icon) if self.text.is_empty() => {
                icon.paint(painter, rect.center(), (rect.height() * 0.55).clamp(12.0, 17.0), ink);
            }
            icon => {
                let spare = (rect.width() - icon_width - text_width) / 2.0;
                let left = rect.left() + if self.menu { PADDING } else { spare.max(0.0) };
                if let Some(icon) = icon {
                    icon.paint(painter, pos2(left + ICON / 2.0, rect.center().y), ICON, ink);
                }
                let right =
                    rect.right() - if self.menu { chevron_width + PADDING - 1.0 } else { -1.0 };
                let room = Rect::from_x_y_ranges(left + icon_width..=right, rect.y_range());
                let line = whole.filter(|_| text_width <= room.width());
                let line = line.unwrap_or_else(|| lay_out(ui, room.width()));
                let taken = Align2::LEFT_CENTER.align_size_within_rect(line.size(), room);
                painter.galley(taken.min, line, ink);
            }
        }
        if self.menu {
            let centre = rect.right_center() - vec2(PADDING + 3.0, 0.0);
            Icon::Chevron.paint(painter, centre, 12.0, theme::DIM);
        }
        hold_focus(ui, &response);
        if self.tip.is_empty() { response } else { with_tip(response, |ui| _ = ui.label(self.tip)) }
    }

    /// The face and what is drawn on it.
    fn colours(&self, hovered: bool) -> (Color32, Color32) {
        let bare = self.fill == Color32::TRANSPARENT;
        let brighten = |fill: Color32| fill.lerp_to_gamma(Color32::WHITE, 0.16);
        match (self.enabled, self.on == Some(true), hovered) {
            (false, true, _) => (self.lit.gamma_multiply(0.14), self.lit.gamma_multiply(0.7)),
            (false, ..) if bare => (self.fill, theme::FAINT.gamma_multiply(0.7)),
            (false, ..) => (theme::RAISED.gamma_multiply(0.5), theme::FAINT),
            (true, true, _) if bare => (self.lit.gamma_multiply(0.14), self.lit),
            (true, true, true) => (brighten(self.lit), theme::BACKGROUND),
            (true, true, false) => (self.lit, theme::BACKGROUND),
            (true, false, true) if self.fill == theme::ACCENT => (brighten(self.fill), self.ink),
            (true, false, true) if self.ink == theme::DIM => (theme::HOVERED, theme::TEXT),
            (true, false, true) => (theme::HOVERED, self.ink),
            (true, false, false) => (self.fill, self.ink),
        }
    }
}

/// An on and off switch. A click is the caller's to act on.
pub fn switch(ui: &mut Ui, name: &str, on: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(32.0, 18.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Switch, true, on, name));
    let (track, knob, side) = match on {
        true => (theme::ACCENT, theme::BACKGROUND, 7.0),
        false => (theme::HOVERED, theme::DIM, -7.0),
    };
    ui.painter().rect_filled(rect, 9, track);
    ui.painter().circle_filled(rect.center() + vec2(side, 0.0), 6.0, knob);
    hold_focus(ui, &response);
    response
}

/// A few choices side by side. Gives the one that was clicked.
pub fn segments(ui: &mut Ui, names: &[&str], chosen: usize, size: egui::Vec2) -> Option<usize> {
    let (_, whole) = ui.allocate_space(size);
    ui.painter().rect_filled(whole, theme::RADIUS, theme::BACKGROUND);
    let each = vec2(size.x / names.len() as f32, whole.height());
    let mut clicked = None;
    for (index, &name) in names.iter().enumerate() {
        let rect = Rect::from_min_size(whole.min + vec2(each.x * index as f32, 0.0), each);
        let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
        let on = index == chosen;
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, on, name));
        if on {
            ui.painter().rect_filled(rect.shrink(2.0), 4, theme::HOVERED);
        }
        let ink = if on || response.hovered() { theme::TEXT } else { theme::DIM };
        let font = FontId::proportional(12.0);
        text::paint(ui.painter(), rect, Align2::CENTER_CENTER, name, font, ink);
        hold_focus(ui, &response);
        clicked = clicked.or(response.clicked().then_some(index));
    }
    clicked
}
