//! Files dragged over the window.

use std::path::{Path, PathBuf};

use egui::{Align2, Id, LayerId, Order, Rect, Stroke, StrokeKind, Ui, vec2};
use tactus_engine::format::EXTENSIONS;
use tactus_model::paths::{LIST_EXTENSIONS, file_name, has_extension};

use super::task::BANK_EXTENSIONS;
use crate::theme;
use crate::widgets::{Icon, text};

/// A song may have these, but so may a read-me.
const DOUBTFUL_EXTENSIONS: &[&str] = &["txt", "hex"];

/// What is taken from a drop. Names decide only this; what a file holds is told from its content
/// when it is opened.
#[derive(Debug, PartialEq)]
pub struct Sorted {
    /// Songs, folders and lists.
    pub songs: Vec<PathBuf>,
    pub banks: Vec<PathBuf>,
    /// Whether `songs` are for the playlist, and do not take the place of the present song.
    pub adds: bool,
    /// How many files are left out.
    pub others: usize,
}

impl Sorted {
    pub fn new(paths: &[PathBuf], has_playlist: bool, is_folder: impl Fn(&Path) -> bool) -> Self {
        let holds_many = |path: &Path| has_extension(path, LIST_EXTENSIONS) || is_folder(path);
        let all = |test: &dyn Fn(&Path) -> bool| -> Vec<_> {
            paths.iter().filter(|path| test(path)).cloned().collect()
        };
        let is_song = |path: &Path| has_extension(path, EXTENSIONS);
        let is_bank = |path: &Path| has_extension(path, BANK_EXTENSIONS);
        let mut songs = all(&|path| {
            is_song(path) && !has_extension(path, DOUBTFUL_EXTENSIONS) || holds_many(path)
        });
        if songs.is_empty() {
            songs = all(&is_song);
        }
        if songs.is_empty() {
            songs.extend(paths.iter().find(|path| !is_bank(path)).cloned());
        }
        let banks = all(&is_bank);
        Self {
            adds: has_playlist || songs.len() > 1 || songs.iter().any(|path| holds_many(path)),
            others: paths.len().saturating_sub(songs.len() + banks.len()),
            songs,
            banks,
        }
    }

    /// `None` if nothing looks like a song or a bank.
    fn invitation(&self) -> Option<&'static str> {
        let is_known = |path: &PathBuf| {
            has_extension(path, EXTENSIONS)
                || has_extension(path, LIST_EXTENSIONS)
                || may_be_folder(path)
        };
        match (self.songs.iter().any(is_known), self.banks.len()) {
            (true, _) if self.adds => Some("Drop to add to the playlist"),
            (true, 0) => Some("Drop to load this song"),
            (true, _) => Some("Drop to load this song and bank"),
            (false, 0) => None,
            (false, 1) => Some("Drop to load this bank"),
            (false, _) => Some("Drop to stack these banks"),
        }
    }
}

/// A guess, for the window's thread, which must not ask the disk.
fn may_be_folder(path: &Path) -> bool {
    path.extension().is_none()
}

/// Lights the window up while files are held over it.
pub fn show_hover(ui: &Ui, has_playlist: bool) {
    let paths: Vec<_> = ui.input(|input| {
        input.raw.hovered_files.iter().filter_map(|file| file.path.clone()).collect()
    });
    if paths.is_empty() {
        return;
    }
    let sorted = Sorted::new(&paths, has_playlist, may_be_folder);
    let (icon, colour, invitation) = match sorted.invitation() {
        Some(invitation) => (Icon::Drop, theme::ACCENT, invitation),
        None => (Icon::Warning, theme::DIM, "This does not look like a song or a bank"),
    };
    let window = ui.ctx().content_rect();
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::unique("drop")));
    painter.rect_filled(window, 0, theme::BACKGROUND.gamma_multiply(0.8));
    painter.rect_stroke(window.shrink(8.0), 10, (2.0, colour), StrokeKind::Inside);

    let card = Rect::from_center_size(window.center(), vec2(560.0, 230.0));
    painter.rect(card, 12, theme::POPUP, Stroke::new(1.0, theme::HOVERED), StrokeKind::Inside);
    icon.paint(&painter, card.center() - vec2(0.0, 44.0), 38.0, colour);
    let names: Vec<_> =
        sorted.songs.iter().chain(&sorted.banks).take(12).map(|path| file_name(path)).collect();
    let line =
        |y| Rect::from_center_size(card.center() + vec2(0.0, y), vec2(card.width() - 40.0, 30.0));
    let centred = Align2::CENTER_CENTER;
    text::paint(&painter, line(12.0), centred, invitation, theme::strong(22.0), theme::TEXT);
    text::paint(&painter, line(46.0), centred, &names.join("  +  "), theme::BODY, theme::DIM);
    text::announce(ui, card, "drop", || invitation.into());
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted(names: &[&str]) -> Sorted {
        Sorted::new(&names.iter().map(PathBuf::from).collect::<Vec<_>>(), false, may_be_folder)
    }

    #[test]
    fn the_files_of_a_folder_give_its_songs_and_its_bank() {
        let (songs, banks) = (vec!["b.mid".into(), "c.kar".into()], vec!["Piano.SF2".into()]);
        assert_eq!(
            sorted(&["cover.png", "readme.txt", "Piano.SF2", "b.mid", "c.kar"]),
            Sorted { songs, banks, adds: true, others: 2 }
        );
    }

    #[test]
    fn one_song_replaces_the_present_one_and_a_folder_or_a_list_is_added() {
        let adds = [&["a.mid", "readme.txt"][..], &["bell.txt"], &["Songs"], &["set.M3U"]];
        assert_eq!(adds.map(|names| sorted(names).adds), [false, false, true, true]);
    }
}
