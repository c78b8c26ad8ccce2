//! The editor's own controls. Each has a name for screen readers and tests.

mod button;
mod dial;
mod focus;
mod icon;
pub mod menu;
pub mod text;

use egui::{Align, AsIdSalt, Layout, Rect, Response, Ui, UiBuilder};

pub use self::button::{Button, segments, switch};
pub use self::dial::{Change, Dial, Look};
pub use self::focus::{claim_keys, focus_ring, is_claimed, take_key};
pub use self::icon::Icon;

/// Lays controls out from the left of `rect`, centred on its height.
pub fn row(ui: &mut Ui, name: impl AsIdSalt, rect: Rect) -> Ui {
    let layout = Layout::left_to_right(Align::Center);
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(layout))
}

/// A [`row`] in the last `width` points of `rect`.
pub fn row_at_right(ui: &mut Ui, name: &str, rect: Rect, width: f32) -> Ui {
    row(ui, name, rect.with_min_x(rect.right() - width))
}

/// Lays controls out from the right of `rect`, centred on its height. Tab goes through them in that
/// order too, so several are better off in a [`row_at_right`].
pub fn row_from_right(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    let layout = Layout::right_to_left(Align::Center);
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(layout))
}

/// Gives a control a tooltip. Asking egui whether to show it is dear, so it is asked only under the
/// pointer.
pub fn with_tip(response: Response, contents: impl FnOnce(&mut Ui)) -> Response {
    if !response.contains_pointer() {
        return response;
    }
    response.on_hover_ui(|ui| {
        ui.set_max_width(ui.spacing().tooltip_width);
        contents(ui);
    })
}
