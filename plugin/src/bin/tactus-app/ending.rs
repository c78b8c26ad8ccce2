//! Lets the program finish its work when it is told to end.

/// The status of a program that Ctrl-C has ended: 128, and the number of that signal.
const INTERRUPTED: i32 = 130;

/// Runs `finish` on a thread of its own at Ctrl-C, or at the SIGTERM of a logout, and then ends.
/// With a window, so does the closing of its terminal. Without one that is left to `nohup`.
#[cfg(unix)]
pub fn on_signals(has_window: bool, finish: impl Fn() + Send + 'static) -> Result<(), String> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::low_level;

    let signals = signal_hook::iterator::Signals::new(
        [SIGINT, SIGTERM].into_iter().chain(has_window.then_some(SIGHUP)),
    );
    let mut signals = signals.map_err(|error| error.to_string())?;
    let end = move || {
        let signal = signals.forever().next();
        finish();
        if let Some(signal @ (SIGTERM | SIGHUP)) = signal {
            low_level::emulate_default_handler(signal).ok();
        }
        // The usual `exit` would unload the graphics driver under the thread that draws.
        low_level::exit(INTERRUPTED)
    };
    std::thread::Builder::new().spawn::<_, ()>(end).map(drop).map_err(|error| error.to_string())
}

/// Runs `finish` on a thread of its own at Ctrl-C, and then ends.
#[cfg(not(unix))]
pub fn on_signals(_has_window: bool, finish: impl Fn() + Send + 'static) -> Result<(), String> {
    let end = move || {
        finish();
        std::process::exit(INTERRUPTED);
    };
    ctrlc::set_handler(end).map_err(|error| error.to_string())
}
