//! The bar ruler, where the loop is dragged out.

use std::ops::Range;

use egui::{
    Align2, Color32, CursorIcon, Painter, PointerButton, Rect, Role, Sense, Ui, WidgetInfo, pos2,
};
use tactus_engine::{NoteGrid, Tick};
use tactus_model::Command;

use super::view::Axis;
use crate::chart::Chart;
use crate::desk::Desk;
use crate::theme;
use crate::widgets::{self, Button, Icon};

pub const BARS_HEIGHT: f32 = 30.0;
/// The least width of a legend that has room for controls beside its names, in points.
pub const WIDE_LEGEND: f32 = 300.0;
/// The least room between bar numbers, and between beat lines, in points.
const NUMBER_SPACING: f64 = 44.0;
const BEAT_SPACING: f64 = 14.0;
/// How near to an edge of the loop a drag takes hold of it, in points.
const GRIP: f32 = 6.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Snap {
    #[default]
    Bars,
    Beats,
}

impl Snap {
    /// The song's end counts as a line too.
    pub fn apply(self, chart: &Chart, tick: Tick) -> Tick {
        let line =
            if self == Self::Bars { chart.nearest_bar(tick) } else { chart.nearest_beat(tick) };
        let end_is_nearer = chart.length.0.abs_diff(tick.0) < line.0.abs_diff(tick.0);
        if end_is_nearer { chart.length } else { line.min(chart.length) }
    }

    /// The line before a tick, and the one after it.
    pub fn neighbours(self, chart: &Chart, tick: Tick) -> [Tick; 2] {
        let beat = chart.bars.bar_at(tick).beat_length;
        let grid =
            NoteGrid::new(&chart.bars, if self == Self::Bars { f64::INFINITY } else { beat });
        [grid.floor(Tick(tick.0.saturating_sub(1))), grid.after(tick).min(chart.length)]
    }
}

#[derive(Default)]
pub struct Ruler {
    pub snap: Snap,
    /// The end of the loop that a drag leaves in place.
    anchor: Option<Tick>,
}

impl Ruler {
    /// Gives the loop to draw, and whether it is on.
    pub fn interact(
        &mut self,
        ui: &Ui,
        rect: Rect,
        axis: Axis,
        desk: &Desk,
        chart: &Chart,
    ) -> (Range<Tick>, bool) {
        let response = ui.interact(rect, ui.make_persistent_id("ruler"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, "Ruler"));
        widgets::focus_ring(ui, &response.clone().with_new_rect(rect.shrink(2.0)));
        let (params, range) = (desk.params(), desk.snapshot.loop_range(chart.length));
        let on = params.loop_on.value();
        let shown = on || range != (Tick::ZERO..chart.length);
        let opposite_edge = |x: f32| {
            let edges = [(range.end, range.start), (range.start, range.end)];
            edges
                .into_iter()
                .find(|&(edge, _)| shown && (axis.x(edge) - x).abs() <= GRIP)
                .map(|edge| edge.1)
        };
        if response.hover_pos().is_some_and(|pointer| opposite_edge(pointer.x).is_some()) {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        let response = response.on_hover_text("Click to go there, drag to loop, scroll to zoom");
        let Some(pointer) = response.interact_pointer_pos() else { return (range, on) };
        if response.clicked() {
            desk.send(Command::Seek(axis.tick(pointer.x).min(chart.length)));
        }
        if response.drag_started_by(PointerButton::Primary) {
            let x = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer).x;
            self.anchor =
                Some(opposite_edge(x).unwrap_or_else(|| self.snap.apply(chart, axis.tick(x))));
        }
        let moving = self.snap.apply(chart, axis.tick(pointer.x));
        let dragging = response.dragged_by(PointerButton::Primary)
            || response.drag_stopped_by(PointerButton::Primary);
        let Some(anchor) = self.anchor.filter(|&anchor| dragging && anchor != moving) else {
            return (range, on);
        };
        let range = anchor.min(moving)..anchor.max(moving);
        desk.send(Command::DragLoop(range.clone()));
        (range, true)
    }
}

/// Paints the bar numbers in `ruler`, and their lines down through `lanes`.
pub fn paint_bars(
    painter: &Painter,
    ruler: Rect,
    lanes: Rect,
    [bar_line, beat_line]: [Color32; 2],
    axis: Axis,
    chart: &Chart,
) {
    let ticks = axis.ticks();
    let [first, last] =
        [ticks.start, ticks.end].map(|tick| chart.bars.bar_at(Tick(tick).min(Tick::MAX)).index);
    let digits = f64::from((last + 1).ilog10() + 1);
    let room = f64::from(axis.screen.span()) / NUMBER_SPACING.max(digits * 7.0 + 16.0);
    let step = (((last - first) as f64 / room).ceil() as u64).next_power_of_two();
    let mut numbered = f32::NEG_INFINITY;
    for index in (first / step * step..=last).step_by(step as usize) {
        let bar = chart.bars.bar(index);
        let x = painter.round_to_pixel_center(axis.x(bar.start));
        painter.vline(x, lanes.y_range(), (1.0, bar_line));
        painter.vline(x, ruler.top() + 8.0..=ruler.bottom(), (1.0, theme::HOVERED));
        // A short bar, or the window's edge, leaves no room for a number.
        if x >= numbered && x + 6.0 + 7.0 * digits as f32 <= ruler.right() {
            let at = pos2(x + 5.0, ruler.center().y);
            numbered =
                painter.text(at, Align2::LEFT_CENTER, index + 1, theme::SMALL, theme::DIM).right();
        }
        if step == 1 && bar.beat_length * axis.scale() >= BEAT_SPACING {
            let beats =
                (1..bar.beats).map(|beat| bar.start.0 + (f64::from(beat) * bar.beat_length) as u64);
            for tick in beats.map(Tick).filter(|&tick| tick < bar.end) {
                let x = painter.round_to_pixel_center(axis.x(tick));
                painter.vline(x, lanes.y_range(), (1.0, beat_line));
                painter.vline(x, ruler.bottom() - 5.0..=ruler.bottom(), (1.0, theme::HOVERED));
            }
        }
    }
}

pub fn paint_loop(
    painter: &Painter,
    ruler: Rect,
    lanes: Rect,
    axis: Axis,
    range: &Range<Tick>,
    on: bool,
) {
    let x = axis.x(range.start)..=axis.x(range.end);
    let colour = if on { theme::ACCENT } else { theme::FAINT };
    let band = Rect::from_x_y_ranges(x, ruler.y_range());
    painter.rect_filled(band, 0, colour.gamma_multiply(0.16));
    painter.rect_filled(band.with_max_y(band.top() + 3.0), 0, colour);
    for edge in [band.left() + 1.0, band.right() - 1.0] {
        painter.vline(edge, band.y_range(), (2.0, colour));
    }
    for edge in [band.left(), band.right()].into_iter().filter(|_| on) {
        painter.vline(edge, lanes.y_range(), (2.0, colour.gamma_multiply(0.45)));
    }
}

/// Offers the loop that the file marks, if it marks one.
pub fn marked_loop(ui: &mut Ui, desk: &Desk, chart: &Chart) {
    let Some(marked) =
        desk.snapshot.loaded.song.as_ref().and_then(|song| song.marked_loop.as_ref())
    else {
        return;
    };
    // A parameter's precision may move a point by a tick.
    let (range, near) =
        (desk.snapshot.loop_range(chart.length), |a: Tick, b: Tick| a.0.abs_diff(b.0) <= 1);
    let used = desk.params().loop_on.value()
        && near(marked.start, range.start)
        && near(marked.end, range.end);
    let button =
        Button::new("File's loop").with_icon(Icon::Loop).tip("Loop where the file marks it");
    if button.font(theme::SMALL).height(22.0).toggle(used, theme::ACCENT).show(ui).clicked() {
        desk.send(Command::UseMarkedLoop { on: !used });
    }
}
