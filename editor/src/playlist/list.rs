//! The songs in rows. Only those in view are laid out, and all are one control for the keyboard.

use egui::{
    Align2, Key, Modifiers, PointerButton, Rect, Response, Role, ScrollArea, Sense, StrokeKind, Ui,
    WidgetInfo, pos2, vec2,
};
use tactus_engine::SongId;
use tactus_model::{Command, Listed, Modified};

use super::aim;
use crate::desk::Desk;
use crate::files::{Files, Replacement};
use crate::theme;
use crate::widgets::{self, Button, Icon, text};

const ROW: f32 = 36.0;
/// How fast a drag past the list's end scrolls it: points a frame, for each point beyond.
const DRAG_SCROLL: f32 = 0.3;

#[derive(Default)]
pub struct List {
    /// The song that the keys act on, if it is not the one that plays.
    marked: Option<SongId>,
    /// The row that was last scrolled into view.
    revealed: Option<usize>,
    dragged: Option<usize>,
    wants_focus: bool,
}

impl List {
    pub fn take_focus(&mut self) {
        self.wants_focus = true;
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, files: &mut Files) {
        let songs = &desk.snapshot.loaded.playlist;
        ScrollArea::vertical().auto_shrink(false).show_viewport(ui, |ui, view| {
            let (_, all) = ui.allocate_space(vec2(ui.available_width(), ROW * songs.len() as f32));
            let place = |index: usize| {
                Rect::from_min_size(all.min + vec2(0.0, ROW * index as f32), vec2(all.width(), ROW))
            };
            let response = ui.interact(all, ui.make_persistent_id("list"), Sense::click_and_drag());
            response.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Songs"));
            // A new layer is first laid out unseen, and can hold no focus then.
            if !ui.is_sizing_pass() && !files.is_asking() && std::mem::take(&mut self.wants_focus) {
                response.request_focus();
            }
            self.pointer(ui, &response, desk);
            widgets::claim_keys(&response);
            if response.has_focus() {
                self.keys(ui, desk, files);
            }
            let cursor = self.cursor(desk);
            if !ui.is_sizing_pass() && self.revealed.replace(cursor) != Some(cursor) {
                ui.scroll_to_rect(place(cursor), None);
            }

            let first = (view.top() / ROW) as usize;
            let in_view = (view.bottom() / ROW).ceil() as usize;
            for (index, song) in songs.iter().enumerate().take(in_view).skip(first) {
                let has_cursor = response.has_focus() && index == cursor;
                let lifted = self.dragged.map(|dragged| dragged == index);
                let hot = lifted.unwrap_or_else(|| ui.rect_contains_pointer(place(index)));
                row(ui, place(index), desk, index, song, hot);
                if has_cursor {
                    let (rect, stroke) = (place(index), (1.5, theme::TEXT));
                    ui.painter().rect_stroke(rect, theme::RADIUS, stroke, StrokeKind::Inside);
                }
                if hot && lifted.is_none() && remove_button(ui, place(index), song) {
                    files.replace_song(desk, Replacement::WithoutSong(index));
                }
            }
        });
    }

    fn cursor(&self, desk: &Desk) -> usize {
        let songs = &desk.snapshot.loaded.playlist;
        let marked = self.marked.and_then(|id| songs.iter().position(|song| song.id == id));
        marked.unwrap_or_else(|| aim(desk)).min(songs.len() - 1)
    }

    /// A click goes to a song, and a drag moves it.
    fn pointer(&mut self, ui: &Ui, list: &Response, desk: &Desk) {
        let songs = desk.snapshot.loaded.playlist.len();
        let rows_down = |y: f32| (y - list.rect.top()) / ROW;
        let row_at = |y| (rows_down(y) as usize).min(songs - 1);
        let Some(pointer) = list.interact_pointer_pos() else { return self.dragged = None };
        if list.clicked() {
            self.marked = None;
            list.request_focus();
            desk.send(Command::GoToSong(row_at(pointer.y)));
        }
        if list.drag_started_by(PointerButton::Primary) {
            self.dragged = ui.input(|input| input.pointer.press_origin()).map(|at| row_at(at.y));
        }
        let Some(from) = self.dragged else { return };
        let seen = ui.clip_rect().y_range().clamp(pointer.y);
        let gap = (rows_down(seen).round() as usize).min(songs);
        let to = gap - usize::from(gap > from);
        if list.drag_stopped() && to != from {
            desk.send(Command::MoveSong { from, to });
        }
        let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Foreground, list.id));
        let y = ui.clip_rect().y_range().clamp(list.rect.top() + ROW * gap as f32);
        painter.hline(list.rect.x_range(), y, (2.0, theme::ACCENT));
        if seen != pointer.y {
            ui.scroll_with_delta(vec2(0.0, (seen - pointer.y) * DRAG_SCROLL));
            ui.ctx().request_repaint();
        }
    }

    fn keys(&mut self, ui: &Ui, desk: &Desk, files: &mut Files) {
        let (songs, cursor) = (&desk.snapshot.loaded.playlist, self.cursor(desk));
        let pressed = |modifiers, key| widgets::take_key(ui, modifiers, key);
        for (key, step) in [(Key::ArrowUp, -1), (Key::ArrowDown, 1)] {
            let to = cursor.saturating_add_signed(step).min(songs.len() - 1);
            if pressed(Modifiers::ALT, key) {
                desk.send(Command::MoveSong { from: cursor, to });
            } else if pressed(Modifiers::SHIFT, key) {
                self.marked = Some(songs[to].id);
            } else if pressed(Modifiers::NONE, key) {
                self.marked = None;
                desk.send(Command::StepSong(step));
            }
        }
        for (key, to) in [(Key::Enter, cursor), (Key::Home, 0), (Key::End, songs.len() - 1)] {
            if pressed(Modifiers::NONE, key) {
                self.marked = None;
                desk.send(Command::GoToSong(to));
            }
        }
        if pressed(Modifiers::NONE, Key::Delete) || pressed(Modifiers::NONE, Key::Backspace) {
            // The mark passes to a neighbour, lest a second press take the song that plays.
            let neighbour = songs.get(cursor + 1).unwrap_or(&songs[cursor.saturating_sub(1)]);
            self.marked = self.marked.map(|_| neighbour.id);
            files.replace_song(desk, Replacement::WithoutSong(cursor));
        }
    }
}

/// A `hot` row is under the pointer, and leaves room for its button.
fn row(ui: &Ui, rect: Rect, desk: &Desk, index: usize, song: &Listed, hot: bool) {
    let (painter, status) = (ui.painter(), &desk.snapshot.status);
    let (present, pending) = (index == status.song, Some(index) == status.pending_song);
    if present || hot {
        let fill = if present { theme::ACCENT.gamma_multiply(0.14) } else { theme::RAISED };
        painter.rect_filled(rect, theme::RADIUS, fill);
    }
    let (number, rest) = rect.split_left_right_at_x(rect.left() + 30.0);
    let (names, end) = rest.split_left_right_at_x(rest.right() - 46.0);
    let small = |room, align, words: &str, ink| {
        text::paint(painter, room, align, words, theme::SMALL, ink);
    };
    small(number, Align2::CENTER_CENTER, &(index + 1).to_string(), theme::DIM);
    if song.modified == Modified::Yes {
        painter.circle_filled(pos2(rect.left() + 6.0, rect.top() + 7.0), 2.5, theme::ACCENT);
    }
    let ink = if present || pending { theme::ACCENT } else { theme::TEXT };
    let (upper, lower) = names.split_top_bottom_at_y(names.center().y + 1.0);
    let (room, align) = match song.title {
        Some(_) => (upper, Align2::LEFT_BOTTOM),
        None => (names, Align2::LEFT_CENTER),
    };
    text::paint(painter, room, align, &song.name, theme::BODY, ink);
    song.title.iter().for_each(|title| small(lower, Align2::LEFT_TOP, title, theme::DIM));
    let end = end.translate(vec2(-6.0, 0.0));
    match (hot, pending) {
        (false, true) => small(end, Align2::RIGHT_CENTER, "Next", theme::ACCENT),
        (false, _) => small(end, Align2::RIGHT_CENTER, &text::clock(song.duration), theme::DIM),
        (true, _) => {}
    }
    let name = || format!("{}. {}{}", index + 1, song.name, if pending { ", next" } else { "" });
    ui.interact(rect, ui.make_persistent_id(song.id), Sense::hover())
        .widget_info(|| WidgetInfo::selected(Role::ListBoxOption, true, present, name()));
}

fn remove_button(ui: &mut Ui, row: Rect, song: &Listed) -> bool {
    let name = format!("Remove {}", song.name);
    let ui = &mut widgets::row_from_right(ui, "remove", row.shrink2(vec2(4.0, 0.0)));
    Button::icon(Icon::Close, &name).quiet().size(24.0, 24.0).show(ui).clicked()
}
