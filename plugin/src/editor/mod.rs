//! The editor window.
//!
//! - `handle` and `window` join it to the host and the desktop; all else is plain egui.
//! - `app` lays out the parts, which reach the plugin through `link` and see the song as `song`.
//! - `header`, `transport`, `timeline`, `lyrics`, `status`, `welcome` and `files` are the parts.
//! - `theme` and `widgets` give them their look.

mod app;
mod automation;
mod files;
mod handle;
mod header;
mod link;
mod lyrics;
mod settings;
mod song;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod transport;
mod welcome;
mod widgets;
mod window;
mod worker;

pub use self::handle::Editor;

/// In points, as every size here.
const DEFAULT_SIZE: egui::Vec2 = egui::vec2(1120.0, 720.0);
const SMALLEST_SIZE: egui::Vec2 = egui::vec2(880.0, 520.0);
/// Guards against a damaged project.
const LARGEST_SIZE: egui::Vec2 = egui::vec2(7680.0, 4320.0);
