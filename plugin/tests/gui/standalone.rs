//! `tactus-app`.

use std::path::Path;
use std::process::Command;

use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask, Window};

use crate::desktop::{ACCENT, Desktop, POPUP, Running, on_own_desktop, wait_for, wait_until};
use crate::xdnd::Drag;

/// On the face of the play button, and on the frame that shows while files hover.
const PLAY_BUTTON: (i16, i16) = (59, 90);
pub const DROP_FRAME: (i16, i16) = (9, 300);

fn app() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tactus-app"));
    command.args(["--backend", "dummy"]);
    command
}

pub fn start(files: &[&Path]) -> Running {
    Running(app().args(files).spawn().unwrap())
}

/// As a window manager does it.
fn close(desktop: &Desktop, window: Window) {
    let close = [desktop.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0];
    let close = ClientMessageEvent::new(32, window, desktop.atom("WM_PROTOCOLS"), close);
    desktop.x.send_event(false, window, EventMask::NO_EVENT, close).unwrap().check().unwrap();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn needs_tools_a_dropped_mid_and_a_dropped_jts_are_loaded() {
    on_own_desktop(|desktop| {
        let mut app = start(&[]);
        let window = desktop.editor_in(desktop.root);
        let is_lit = || desktop.pixel(window, DROP_FRAME.0, DROP_FRAME.1) == Some(ACCENT);
        let songs =
            [desktop.copy("demo.mid", "Café 100% 夜.mid"), desktop.copy("chime.jts", "Звон 2.jts")];

        let drag = Drag::enter(desktop, window, &[&songs[0]]);
        wait_until("the highlight", is_lit);
        drag.leave();
        wait_until("the highlight to go", || !is_lit());
        assert!(!desktop.shows_tracks(window));

        for song in &songs {
            Drag::enter(desktop, window, &[song]).release();
            wait_until("the song to load", || desktop.latest_song().as_ref() == Some(song));
            wait_until("its tracks", || desktop.shows_tracks(window));
        }

        close(desktop, window);
        assert!(wait_for("the program to end", || app.0.try_wait().unwrap()).success());
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn needs_tools_a_named_song_plays_until_the_space_bar_and_an_interrupt_ends_the_program() {
    on_own_desktop(|desktop| {
        let mut app = start(&[&desktop.copy("demo.mid", "song.mid")]);
        let window = desktop.editor_in(desktop.root);
        let is_playing = || desktop.pixel(window, PLAY_BUTTON.0, PLAY_BUTTON.1) == Some(ACCENT);
        wait_until("the song to play", || is_playing() && desktop.shows_tracks(window));
        desktop.user("mousemove 700 400 key space");
        wait_until("it to pause", || !is_playing());
        desktop.user("key space");
        wait_until("it to go on", is_playing);

        app.signal("INT");
        assert_eq!(wait_for("the program to end", || app.0.try_wait().unwrap()).code(), Some(130));
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn needs_tools_an_edited_song_is_asked_about_at_each_close_until_the_answer_is_quit() {
    on_own_desktop(|desktop| {
        let mut app = start(&[]);
        let mut window = desktop.editor_in(desktop.root);
        // Start an empty song.
        desktop.user("mousemove 728 481 click 1");
        wait_until("its track", || desktop.shows_tracks(window));
        let asking = || {
            let mut windows = desktop.children(desktop.root).into_iter();
            windows.find(|&window| desktop.pixel(window, 740, 330) == Some(POPUP))
        };
        let cancel = |window| {
            desktop.user("mousemove 505 385 click 1");
            wait_until("the song to be there still", || desktop.shows_tracks(window));
        };

        close(desktop, window);
        window = wait_for("the question", asking);
        cancel(window);
        desktop.user("key ctrl+q");
        assert_eq!(wait_for("the question", asking), window);
        cancel(window);
        close(desktop, window);
        wait_for("the question", asking);
        desktop.user("mousemove 595 385 click 1");
        assert!(wait_for("the program to end", || app.0.try_wait().unwrap()).success());
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn needs_tools_a_song_that_no_file_has_comes_back_after_a_logout() {
    on_own_desktop(|desktop| {
        let mut app = start(&[]);
        let window = desktop.editor_in(desktop.root);
        // Start an empty song.
        desktop.user("mousemove 728 481 click 1");
        wait_until("its track", || desktop.shows_tracks(window));
        app.signal("TERM");
        wait_for("the program to end", || app.0.try_wait().unwrap());
        wait_until("its window to go", || !desktop.children(desktop.root).contains(&window));

        let _app = start(&[]);
        let window = desktop.editor_in(desktop.root);
        wait_until("the track to be back", || desktop.shows_tracks(window));
    });
}

#[test]
fn a_missing_file_is_refused_by_name() {
    let output = app().arg("no such song.mid").output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(message.starts_with("tactus-app: no such song.mid: No such file"), "{message}");
}
