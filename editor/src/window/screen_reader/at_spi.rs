//! Linux. The adapter's threads run until the process ends. So a plugin starts them in its host only
//! for a user who asks, and then stays loaded.

#![allow(unsafe_code)]

use std::env;
use std::mem::MaybeUninit;

use accesskit_unix::Adapter;
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;

use super::Line;

pub struct Bridge(Adapter);

impl Bridge {
    pub(super) fn new(_: &WindowContext, embedded: bool, line: &Line) -> Option<Self> {
        let is_asked_for =
            || env::var_os("ACCESSIBILITY_ENABLED").is_some_and(|value| value == "1");
        (!embedded || is_asked_for() && stay_loaded())
            .then(|| Self(Adapter::new(line.clone(), line.clone(), line.clone())))
    }

    pub fn update(&mut self, tree: TreeUpdate, has_focus: bool) {
        self.0.update_if_active(|| tree);
        self.0.update_window_focus_state(has_focus);
    }
}

/// Keeps this library in memory even if the host unloads it, and tells whether that has worked.
fn stay_loaded() -> bool {
    let mut library = MaybeUninit::<libc::Dl_info>::uninit();
    let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
    // SAFETY: `dladdr` fills `library` unless it gives 0, with the name of a file that is loaded
    // already. So `dlopen` runs no code.
    unsafe {
        libc::dladdr(stay_loaded as *const libc::c_void, library.as_mut_ptr()) != 0
            && !libc::dlopen(library.assume_init().dli_fname, flags).is_null()
    }
}
