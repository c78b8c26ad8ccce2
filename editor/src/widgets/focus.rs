//! The keyboard's focus: showing it, and deciding who gets a key.

use egui::{
    Context, FocusDirection, Id, Key, LayerId, Modifiers, Order, Response, Stroke, StrokeKind, Ui,
};

use crate::theme;

/// Shows which control the Tab key has reached, and scrolls it into view.
pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.has_focus() {
        let stroke = Stroke::new(1.5, theme::TEXT);
        // On top, so that what is drawn later does not hide it; inside, so that no clip cuts it.
        let layer = LayerId::new(Order::Tooltip, Id::unique("focus ring"));
        let painter = ui.ctx().layer_painter(layer).with_clip_rect(ui.clip_rect());
        painter.rect_stroke(response.rect, theme::RADIUS, stroke, StrokeKind::Inside);
    }
}

/// Shows a control's focus, and keeps the keys that work it from doing anything else.
pub(super) fn hold_focus(ui: &Ui, response: &Response) {
    if !ui.memory(|memory| memory.has_focus(response.id)) {
        return;
    }
    focus_ring(ui, response);
    claim_keys(response);
    if response.has_focus() {
        // The Enter that opens a dialog must not answer it as well.
        take_key(ui, Modifiers::NONE, Key::Enter);
    }
}

/// While this control has the focus, the arrows and the like are no shortcuts.
pub fn claim_keys(response: &Response) {
    if response.has_focus() {
        response.ctx.data_mut(|data| data.insert_temp(claimant(), response.id));
    }
}

/// Whether a key belongs to a menu or to the control that has the focus, and is no shortcut.
pub fn is_claimed(context: &Context, key: Key) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Backspace, Delete, End, Enter, Home};
    let claimant = context.data(|data| data.get_temp::<Id>(claimant()));
    let has_focus = claimant.is_some_and(|id| context.memory(|memory| memory.has_focus(id)));
    let claimed = [ArrowUp, ArrowDown, ArrowLeft, ArrowRight, Home, End, Enter, Delete, Backspace];
    let in_menu = egui::Popup::is_any_open(context);
    (has_focus || in_menu) && claimed.contains(&key) || in_menu && key == Key::Escape
}

/// Whether a key was pressed. If so it does nothing more: an arrow leaves the focus where it is.
pub fn take_key(ui: &Ui, modifiers: Modifiers, key: Key) -> bool {
    let is_behind_dialog = !ui.memory(|memory| memory.allows_interaction(ui.layer_id()));
    let pressed = !is_behind_dialog && ui.input_mut(|input| input.consume_key(modifiers, key));
    if pressed {
        ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    }
    pressed
}

fn claimant() -> Id {
    Id::unique("claims the keys")
}
