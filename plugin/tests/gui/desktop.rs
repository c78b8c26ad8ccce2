//! An X server for one test, and what the test can see and do on it.

use std::env;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, MapState, PropMode,
    Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// Set, to a folder for its files, in the process that runs a test's body.
const FOLDER: &str = "TACTUS_GUI_TEST_FOLDER";
/// Only a failure takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The editor's colours.
pub const PANEL: u32 = 0x1C_1F25;
pub const POPUP: u32 = 0x24_282F;
pub const ACCENT: u32 = 0xF4_B44E;
/// A first track with no notes is folded away.
const FIRST_TRACKS: [u32; 2] = [0x6C_C5B8, 0xEE_947C];

/// Ends its process when dropped.
pub struct Running(pub Child);

impl Running {
    /// Through the shell, since a bare system has no `kill` program.
    pub fn signal(&self, name: &str) {
        let command = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Desktop {
    pub x: RustConnection,
    pub root: Window,
    pub folder: PathBuf,
}

/// Runs the calling test again in a process of its own, with its own X server and settings folder.
/// A window finds its display in the environment, and memory and threads are counted by process.
pub fn on_own_desktop(test: impl FnOnce(&Desktop)) {
    if let Some(folder) = env::var_os(FOLDER) {
        let (x, screen) = RustConnection::connect(None).unwrap();
        let root = x.setup().roots[screen].root;
        return test(&Desktop { x, root, folder: folder.into() });
    }
    let server = Command::new("Xvfb")
        .args(["-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn();
    let mut server = Running(server.expect("the GUI tests need Xvfb"));
    let mut display = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut display).unwrap();

    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
        .arg("--include-ignored")
        .env(FOLDER, folder.path())
        .env("XDG_CONFIG_HOME", folder.path())
        .env("TMPDIR", folder.path())
        .env("DISPLAY", format!(":{}", display.trim()))
        .env("TACTUS_BANK_PATH", "")
        .output()
        .unwrap();
    // Unlike a kill, this lets the server remove its socket.
    server.signal("TERM");
    server.0.wait().unwrap();
    let [said, complained] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    eprint!("{complained}");
    assert!(output.status.success() && said.contains("1 passed"), "{}\n{said}", output.status);
}

/// Asks until there is an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    wait_for(what, || holds().then_some(()));
}

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)
}

impl Desktop {
    /// A copy of an example song under another name.
    pub fn copy(&self, example_name: &str, name: &str) -> PathBuf {
        let path = self.folder.canonicalize().unwrap().join(name);
        std::fs::copy(example(example_name), &path).unwrap();
        path
    }

    /// The editor lists a song as recent once it has loaded it.
    pub fn latest_song(&self) -> Option<PathBuf> {
        let json = std::fs::read(self.folder.join("tactus/recent.json")).ok()?;
        Some(serde_json::from_slice::<serde_json::Value>(&json).ok()?["songs"][0].as_str()?.into())
    }

    pub fn atom(&self, name: &str) -> Atom {
        self.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    pub fn property(&self, window: Window, name: &str) -> Option<u32> {
        let request = self.x.get_property(false, window, self.atom(name), AtomEnum::ANY, 0, 1);
        request.unwrap().reply().ok()?.value32()?.next()
    }

    pub fn set_property(&self, window: Window, name: &str, values: &[u32]) {
        let (mode, name) = (PropMode::REPLACE, self.atom(name));
        self.x
            .change_property32(mode, window, name, AtomEnum::ATOM, values)
            .unwrap()
            .check()
            .unwrap();
    }

    /// A new top-level window at the screen's corner, not yet shown, that listens to keys.
    pub fn window(&self, width: u16, height: u16) -> Window {
        let (window, class) = (self.x.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
        let attributes =
            CreateWindowAux::new().event_mask(EventMask::KEY_PRESS).background_pixel(0);
        let made = self.x.create_window(
            0,
            window,
            self.root,
            0,
            0,
            width,
            height,
            0,
            class,
            0,
            &attributes,
        );
        made.unwrap().check().unwrap();
        window
    }

    pub fn children(&self, window: Window) -> Vec<Window> {
        self.x.query_tree(window).unwrap().reply().unwrap().children
    }

    /// Waits for a child of `parent` that has drawn the editor's top bar.
    pub fn editor_in(&self, parent: Window) -> Window {
        let is_shown = |window| {
            let attributes = self.x.get_window_attributes(window).unwrap().reply();
            attributes.is_ok_and(|attributes| attributes.map_state == MapState::VIEWABLE)
        };
        wait_for("the editor to draw", || {
            let mut children = self.children(parent).into_iter();
            children.find(|&child| is_shown(child) && self.pixel(child, 2, 2) == Some(PANEL))
        })
    }

    pub fn size(&self, window: Window) -> (u16, u16) {
        let geometry = self.x.get_geometry(window).unwrap().reply().unwrap();
        (geometry.width, geometry.height)
    }

    /// As 0xRRGGBB.
    pub fn pixel(&self, window: Window, x: i16, y: i16) -> Option<u32> {
        let image =
            self.x.get_image(ImageFormat::Z_PIXMAP, window, x, y, 1, 1, !0).unwrap().reply();
        Some(u32::from_le_bytes(*image.ok()?.data.first_chunk()?) & 0xFF_FFFF)
    }

    /// Whether the first track's stripe shows at the left edge.
    pub fn shows_tracks(&self, editor: Window) -> bool {
        (180..260)
            .step_by(10)
            .any(|y| self.pixel(editor, 1, y).is_some_and(|it| FIRST_TRACKS.contains(&it)))
    }

    /// Moves the real pointer or presses real keys, in xdotool's words.
    pub fn user(&self, actions: &str) {
        let status =
            Command::new("timeout").args(["120", "xdotool"]).args(actions.split(' ')).status();
        assert!(status.unwrap().success(), "xdotool is missing, or could not do {actions}");
    }
}
