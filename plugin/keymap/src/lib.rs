//! What baseview uses of `xkbcommon-dl`, with one change: making a keyboard state releases the
//! caller's reference to the keyboard map.
//!
//! baseview 0.4.2 never releases it, which would cost a host 72 kB each time the editor opens. A
//! baseview that does would free it twice, so that is held to this release.
#![cfg(target_os = "linux")]
#![expect(unsafe_code, reason = "this wraps a C library")]

pub use real::{
    XkbCommon, xkb_context_flags, xkb_key_direction, xkb_keycode_t, xkb_keymap_compile_flags,
    xkb_state,
};

/// The functions of libxkbcommon, if it is installed.
pub fn xkbcommon_option() -> Option<&'static XkbCommon> {
    real::XKBCOMMON_OPTION.as_ref()
}

/// The part for X11.
pub mod x11 {
    use std::sync::LazyLock;

    use real::x11::XKBCOMMON_X11_OPTION;
    pub use real::x11::xcb_connection_t;
    use real::{xkb_context, xkb_keymap, xkb_keymap_compile_flags, xkb_state};

    type Connection = *mut xcb_connection_t;

    /// Functions of libxkbcommon-x11.
    pub struct XkbCommonX11 {
        /// As in the library.
        pub xkb_x11_get_core_keyboard_device_id: unsafe extern "C" fn(Connection) -> i32,
        /// As in the library.
        pub xkb_x11_keymap_new_from_device: unsafe extern "C" fn(
            *mut xkb_context,
            Connection,
            i32,
            xkb_keymap_compile_flags,
        ) -> *mut xkb_keymap,
        /// As in the library, but it takes over the caller's reference to the map.
        pub xkb_x11_state_new_from_device:
            unsafe fn(*mut xkb_keymap, Connection, i32) -> *mut xkb_state,
    }

    /// The functions of libxkbcommon-x11, if it is installed.
    pub fn xkbcommon_x11_option() -> Option<&'static XkbCommonX11> {
        static FUNCTIONS: LazyLock<Option<XkbCommonX11>> = LazyLock::new(|| {
            XKBCOMMON_X11_OPTION.as_ref().map(|real| XkbCommonX11 {
                xkb_x11_get_core_keyboard_device_id: *real.xkb_x11_get_core_keyboard_device_id,
                xkb_x11_keymap_new_from_device: *real.xkb_x11_keymap_new_from_device,
                xkb_x11_state_new_from_device: state_taking_map,
            })
        });
        FUNCTIONS.as_ref()
    }

    unsafe fn state_taking_map(
        map: *mut xkb_keymap,
        connection: Connection,
        device: i32,
    ) -> *mut xkb_state {
        let (Some(common), Some(x11)) = (super::xkbcommon_option(), XKBCOMMON_X11_OPTION.as_ref())
        else {
            return std::ptr::null_mut();
        };
        // SAFETY: the caller passes what the C function asks for, and gives up its reference to the
        // map. The state holds one of its own.
        unsafe {
            let state = (x11.xkb_x11_state_new_from_device)(map, connection, device);
            (common.xkb_keymap_unref)(map);
            state
        }
    }
}
