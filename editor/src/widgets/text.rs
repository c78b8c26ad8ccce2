//! Single lines of text that never outgrow their room.

use std::sync::Arc;
use std::time::Duration;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo,
};

use crate::theme;

/// No line of the editor has room for more characters, and a file's names can run to megabytes.
const LONGEST: usize = 300;

/// `text` on one line of at most `width` points, ending in an ellipsis if it was cut.
pub fn fit(
    painter: &Painter,
    text: &str,
    font: FontId,
    colour: Color32,
    width: f32,
) -> Arc<Galley> {
    let line = match text.len() <= LONGEST && !text.contains(char::is_control) {
        true => text.to_owned(),
        false => text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect(),
    };
    let mut job = LayoutJob::simple_singleline(line, font, colour);
    job.wrap = TextWrapping::truncate_at_width(width.max(0.0));
    painter.layout_job(job)
}

pub fn width(painter: &Painter, text: &str, font: FontId) -> f32 {
    fit(painter, text, font, theme::TEXT, f32::INFINITY).size().x.ceil()
}

/// Paints `text` within `rect`, and gives the room that it took.
pub fn paint(
    painter: &Painter,
    rect: Rect,
    align: Align2,
    text: &str,
    font: FontId,
    colour: Color32,
) -> Rect {
    let galley = fit(painter, text, font, colour, rect.width());
    let taken = align.align_size_within_rect(galley.size(), rect);
    painter.galley(taken.min, galley, colour);
    taken
}

/// Adds a line of text to a layout.
pub fn label(ui: &mut Ui, text: &str, font: FontId, colour: Color32) -> Response {
    let galley = fit(ui.painter(), text, font, colour, ui.available_width());
    let (rect, response) = ui.allocate_exact_size(galley.size(), Sense::hover());
    ui.painter().galley(rect.min, galley, colour);
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    response
}

/// Gives painted text a place in the accessibility tree, and a response to hang a tooltip on.
pub fn announce(ui: &Ui, rect: Rect, name: &str, text: impl Fn() -> String) -> Response {
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text()));
    response
}

/// Paints running figures with every digit as wide as a zero, so that they do not tremble.
/// `at` is the middle of their left edge; the result is the x of their right edge.
pub fn figures(painter: &Painter, at: Pos2, text: &str, font: &FontId, colour: Color32) -> f32 {
    let shape = |c: char| painter.layout_no_wrap(c.into(), font.clone(), colour);
    let digit = shape('0').size().x;
    text.chars().fold(at.x, |x, c| {
        let galley = shape(c);
        let cell = if c.is_ascii_digit() { digit } else { galley.size().x };
        painter.galley(Pos2::new(x + cell / 2.0, at.y) - galley.size() / 2.0, galley, colour);
        x + cell
    })
}

/// "1 note", "2 notes".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "3:07", or "1:03:07".
pub fn clock(time: Duration) -> String {
    match (time.as_secs() / 3600, time.as_secs() / 60 % 60, time.as_secs() % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// The number in what was typed, with a point or a comma, and whatever unit around it.
pub fn number(typed: &str) -> Option<f64> {
    let typed = typed.replace(',', ".").replace('−', "-");
    typed.trim_matches(|c: char| c.is_alphabetic() || c.is_whitespace() || c == '%').parse().ok()
}
