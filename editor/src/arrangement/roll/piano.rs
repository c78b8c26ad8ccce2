//! The keyboard beside the notes. Its keys light as they sound, and can be played.

use egui::{
    Align2, Color32, FontId, Key, Modifiers, Painter, PointerButton, Rangef, Rect, Response, Role,
    Sense, Ui, WidgetInfo, vec2,
};
use tactus_engine::Tick;

use super::{Plane, Roll, names};
use crate::arrangement::row::Row;
use crate::chart::Block;
use crate::theme;
use crate::widgets::{self, text};

const WHITE_KEY: Color32 = Color32::from_rgb(0xC9, 0xCA, 0xC8);
/// The lengths of the keys, in points.
const WHITE_LENGTH: f32 = 76.0;
const BLACK_LENGTH: f32 = 46.0;
/// The least height of a row that has room for a name.
const NAMED_HEIGHT: f32 = 10.0;

impl Roll {
    /// `pointed` is the key of the row that the pointer is on.
    pub(super) fn piano(
        &mut self,
        ui: &Ui,
        rect: Rect,
        plane: Plane,
        pointed: Option<u8>,
        row: Row<'_>,
    ) {
        let drums = self.is_drums(row);
        let response = ui.interact(rect, ui.make_persistent_id("piano"), Sense::drag());
        self.play(ui, &response, plane, row);
        // The roll shows the notes as they are written, and the keys light beside them.
        let transpose = row.transposition(self.brush.channel);
        let sounding = row.desk.snapshot.keys;
        let lit = match u32::try_from(transpose) {
            Ok(up) => sounding.unbounded_shr(up),
            Err(_) => sounding.unbounded_shl(transpose.unsigned_abs().into()),
        };
        let is_lit = |key: u8| lit >> key & 1 == 1;
        response.widget_info(|| {
            let lit: Vec<_> =
                (0..128).filter(|&key| is_lit(key)).map(|it| names::of(it, drums)).collect();
            WidgetInfo {
                current_text_value: Some(lit.join(", ")),
                ..WidgetInfo::labeled(Role::Canvas, true, "Keyboard")
            }
        });

        let painter = ui.painter_at(rect);
        let hovered = response.hover_pos().map(|at| plane.pitch.key(at.y));
        let named = hovered.or(pointed).or(response.has_focus().then_some(self.brush.key));
        let colour = |key| is_lit(key).then_some(theme::track_colour(row.track));
        if drums {
            paint_drums(&painter, rect, plane, named, colour);
        } else {
            paint_keys(&painter, rect, plane, named, colour);
        }
        widgets::focus_ring(ui, &response.with_new_rect(rect.shrink(2.0)));
    }

    /// The pointer plays the key under it. With the focus, Up and Down go from key to key.
    fn play(&mut self, ui: &Ui, response: &Response, plane: Plane, row: Row<'_>) {
        widgets::claim_keys(response);
        let note = |roll: &Self| roll.new_note(Tick::ZERO, roll.brush.key, row.chart);
        if let Some(at) =
            response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary))
        {
            let key = plane.pitch.key(at.y);
            if std::mem::replace(&mut self.brush.key, key) != key || response.drag_started() {
                row.play(note(self), 0.0);
            }
        }
        for (key, by) in [(Key::ArrowUp, 1), (Key::ArrowDown, -1), (Key::Enter, 0)] {
            if response.has_focus() && widgets::take_key(ui, Modifiers::NONE, key) {
                self.brush.key = self.brush.key.saturating_add_signed(by).min(127);
                row.play(note(self), 0.4);
                self.reveal = Some(Block { end: Tick::MAX.0, ..note(self) });
            }
        }
    }
}

fn paint_keys(
    painter: &Painter,
    rect: Rect,
    plane: Plane,
    named: Option<u8>,
    lit: impl Fn(u8) -> Option<Color32>,
) {
    let (pitch, left) = (plane.pitch, rect.right() - WHITE_LENGTH);
    let keys = plane.keys().start().saturating_sub(1)..=(plane.keys().end() + 1).min(127);
    for key in keys.clone().filter(|&key| !names::is_black(key)) {
        // A white key reaches to the middle of the black ones beside it.
        let reach = |other: u8| if names::is_black(other) { pitch.step() / 2.0 } else { 0.0 };
        let y = pitch.y(key);
        let y = Rangef::new(y.min - reach(key + 1), y.max + reach(key + 11) - 1.0);
        let face = Rect::from_x_y_ranges(left..=rect.right() - 1.0, y);
        painter.rect_filled(face, 1, lit(key).unwrap_or(WHITE_KEY));
    }
    for key in keys.clone().filter(|&key| names::is_black(key)) {
        let face = Rect::from_x_y_ranges(left..=left + BLACK_LENGTH, pitch.y(key));
        painter.rect_filled(face, 1, lit(key).unwrap_or(theme::BACKGROUND));
    }
    for key in keys {
        let room = Rangef::point(pitch.y(key).center()).expand(8.0);
        let room = Rect::from_x_y_ranges(rect.left()..=left - 8.0, room);
        let crowded = |named: u8| f32::from(named.abs_diff(key)) * pitch.step() < room.height();
        let ink = match named {
            Some(named) if named == key => theme::TEXT,
            _ if key % 12 == 0 && !named.is_some_and(crowded) => theme::DIM,
            _ => continue,
        };
        text::paint(painter, room, Align2::RIGHT_CENTER, &names::of(key, false), theme::SMALL, ink);
    }
}

fn paint_drums(
    painter: &Painter,
    rect: Rect,
    plane: Plane,
    named: Option<u8>,
    lit: impl Fn(u8) -> Option<Color32>,
) {
    for key in plane.keys() {
        let pad = Rect::from_x_y_ranges(rect.x_range(), plane.pitch.y(key));
        let rest = if key % 2 == 0 { theme::POPUP } else { theme::PANEL };
        painter.rect_filled(pad, 0, lit(key).unwrap_or(rest));
    }
    for key in plane.keys().filter(|&key| plane.pitch.step() >= NAMED_HEIGHT || named == Some(key))
    {
        let room =
            Rect::from_x_y_ranges(rect.x_range(), plane.pitch.y(key)).shrink2(vec2(8.0, 0.0));
        let ink = match (lit(key), named == Some(key)) {
            (Some(_), _) => theme::BACKGROUND,
            (None, true) => theme::TEXT,
            (None, false) => theme::DIM,
        };
        let font = FontId::proportional(10.5);
        text::paint(painter, room, Align2::RIGHT_CENTER, &names::of(key, true), font, ink);
    }
}
