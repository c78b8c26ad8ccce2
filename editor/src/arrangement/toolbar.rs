//! The controls above the tracks and their notes.

use egui::{Rect, Ui};
use tactus_engine::Tick;
use tactus_model::{Command, Edit, LoopPoint};

use super::ruler::Snap;
use super::time_band::{TimeBand, ZOOM_STEP};
use crate::chart::Chart;
use crate::desk::Desk;
use crate::theme;
use crate::widgets::{self, Button, Change, Dial, Icon, text};

pub const HEIGHT: f32 = 40.0;

/// What is left for the caller to do.
pub enum Clicked {
    AddTrack,
    Back,
    Delete,
}

/// `selected` counts notes.
pub fn editing(
    ui: &mut Ui,
    rect: Rect,
    in_roll: bool,
    selected: usize,
    desk: &Desk,
    chart: &Chart,
) -> Option<Clicked> {
    let left = &mut widgets::row(ui, "editing", rect);
    let mut clicked = None;
    if in_roll {
        let back = Button::new("All tracks")
            .with_icon(Icon::Previous)
            .tip("Close the piano roll (Escape)");
        clicked = back.show(left).clicked().then_some(Clicked::Back);
    } else if Button::new("Add track").with_icon(Icon::Plus).show(left).clicked() {
        desk.send(Command::Edit(Edit::AddTrack));
        clicked = Some(Clicked::AddTrack);
    }
    let mut playing = chart.lanes.iter().enumerate().filter(|(_, lane)| lane.notes.len() > 0);
    if selected > 0 {
        let name = format!("Delete {}", text::count(selected, "note"));
        if Button::new(&name).ink(theme::RED).show(left).clicked() {
            clicked = Some(Clicked::Delete);
        }
    } else if let (Some((track, lane)), None, false) = (playing.next(), playing.next(), in_roll)
        && lane.channels.len() > 1
    {
        let split =
            Button::new("Split by channel").tip("Give each part a track, to mute or mix it");
        if split.show(left).clicked() {
            desk.send(Command::Edit(Edit::SplitByChannel(track)));
        }
    }

    let (ui, snapshot) = (&mut icons_at_right(ui, "history", rect, 2), &desk.snapshot);
    if Button::icon(Icon::Undo, "Undo").quiet().enabled(snapshot.can_undo).show(ui).clicked() {
        desk.send(Command::Undo);
    }
    if Button::icon(Icon::Redo, "Redo").quiet().enabled(snapshot.can_redo).show(ui).clicked() {
        desk.send(Command::Redo);
    }
    clicked
}

fn icons_at_right(ui: &mut Ui, name: &str, rect: Rect, count: usize) -> Ui {
    let mut row = widgets::row_at_right(ui, name, rect, count as f32 * (theme::CONTROL + 2.0));
    row.spacing_mut().item_spacing.x = 0.0;
    row
}

pub fn looping(ui: &mut Ui, rect: Rect, desk: &Desk, chart: &Chart, snap: Snap) {
    let ui = &mut widgets::row(ui, "loop", rect);
    let (params, range) = (desk.params(), desk.snapshot.loop_range(chart.length));
    let on = params.loop_on.value();
    let toggle = Button::new("Loop").with_icon(Icon::Loop).tip("Drag in the ruler to set the loop");
    if toggle.toggle(on, theme::ACCENT).show(ui).clicked() {
        desk.set(&params.loop_on, !on);
    }

    let point = |ui: &mut Ui, name, tip, text, tick: Tick, limits: [Tick; 2], point| {
        let dial = Dial {
            text,
            value: tick.0 as f64,
            range: 0.0..=chart.length.0 as f64,
            speed: chart.quarter() / if snap == Snap::Bars { 2.0 } else { 8.0 },
            neighbours: Some(snap.neighbours(chart, tick).map(|tick| tick.0 as f64)),
            ..Dial::new(name, tip, 52.0)
        };
        let allowed = |tick: &Tick| (limits[0]..=limits[1]).contains(tick);
        let move_to = |to, dragging| desk.send(Command::MoveLoopPoint { point, to, dragging });
        match dial.show(ui) {
            Some(Change::Dragged(to)) => {
                if let Some(tick) = Some(snap.apply(chart, Tick(to as u64))).filter(allowed) {
                    move_to(tick, true);
                }
            }
            Some(Change::Typed(text)) => {
                match chart.parse_place(&text).map(|tick| tick.min(chart.length)) {
                    Some(tick) if allowed(&tick) => move_to(tick, false),
                    Some(_) => desk.hint("A loop must start before it ends."),
                    None => desk.hint("Type a bar, or a bar and a beat such as 5.3."),
                }
            }
            Some(Change::Reset) if point == LoopPoint::Start => move_to(Tick::ZERO, false),
            Some(Change::Reset) => move_to(Tick::MAX, false),
            None => {}
        }
    };
    let limits = [Tick::ZERO, Tick(range.end.0.saturating_sub(1))];
    let tip = "The bar and beat where the loop starts";
    point(ui, "Loop start", tip, chart.place(range.start), range.start, limits, LoopPoint::Start);
    text::label(ui, "to", theme::SMALL, theme::DIM);
    let end = if range.end == chart.length { "End".into() } else { chart.place(range.end) };
    let (tip, limits) =
        ("The bar and beat where the loop turns back", [Tick(range.start.0 + 1), chart.length]);
    point(ui, "Loop end", tip, end, range.end, limits, LoopPoint::End);
    text::label(ui, "repeat", theme::SMALL, theme::DIM);
    let count =
        Dial::new("Loop count", "How often the loop turns back: a number, or Forever", 64.0);
    desk.dial(ui, &params.loop_count, count);
}

/// `compact` is `None` while there are no rows.
pub fn viewing(ui: &mut Ui, rect: Rect, time: &mut TimeBand, compact: Option<&mut bool>) {
    let ui = &mut icons_at_right(ui, "zoom", rect, 4 + usize::from(compact.is_some()));
    if let Some(compact) = compact {
        let button = Button::icon(Icon::Rows, "Compact rows").quiet();
        *compact ^= button.toggle(*compact, theme::ACCENT).show(ui).clicked();
    }
    let button = Button::icon(Icon::Follow, "Follow the playhead").quiet();
    time.follow ^= button.toggle(time.follow, theme::ACCENT).show(ui).clicked();
    let there_is_more = time.view.span() < time.view.extent();
    if Button::icon(Icon::Minus, "Zoom out").quiet().enabled(there_is_more).show(ui).clicked() {
        time.zoom(1.0 / ZOOM_STEP);
    }
    if Button::icon(Icon::Plus, "Zoom in").quiet().show(ui).clicked() {
        time.zoom(ZOOM_STEP);
    }
    let fit = Button::icon(Icon::Fit, "Show the whole song").quiet();
    if fit.enabled(!time.view.shows_all()).show(ui).clicked() {
        time.view.show_all();
    }
}
