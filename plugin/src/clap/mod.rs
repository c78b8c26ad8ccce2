//! The CLAP entry point. It is nice-plug's wrapper, with these calls passing through here first:
//!
//! - `process`, whose events [`events`] mends in both directions, and whose outputs [`ports`]
//!   completes;
//! - a state load, which nice-plug refuses without a word when it is not JSON;
//! - the main-thread callback, since nice-plug never tells a host that the state has changed.
//!
//! It lists the plugin twice, since many hosts cannot choose a layout of outputs: the second entry
//! begins with a pair for each channel.
#![expect(unsafe_code, reason = "this is the plugin's C interface")]

mod events;
mod ports;

use std::cell::UnsafeCell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::audio_ports::{CLAP_EXT_AUDIO_PORTS, clap_plugin_audio_ports};
use clap_sys::ext::audio_ports_config::{
    CLAP_EXT_AUDIO_PORTS_CONFIG, clap_plugin_audio_ports_config,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state, clap_plugin_state};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::clap_istream;
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use self::events::Events;
use self::ports::Ports;
use crate::{Model, Tactus};

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(get_plugin_count),
    get_plugin_descriptor: Some(get_plugin_descriptor),
    create_plugin: Some(create_plugin),
};

/// In the order of the layouts that they begin with.
static DESCRIPTORS: LazyLock<[clap_plugin_descriptor; 2]> = LazyLock::new(|| {
    static STRINGS: OnceLock<PluginDescriptor> = OnceLock::new();
    let stereo =
        *STRINGS.get_or_init(PluginDescriptor::for_plugin::<Tactus>).clap_plugin_descriptor();
    let (id, name) = (c"tactus.player.16-outs".as_ptr(), c"Tactus 16 Outs".as_ptr());
    [stereo, clap_plugin_descriptor { id, name, ..stereo }]
});

/// What the host's pointer to a plugin points at.
#[repr(C)]
struct Instance {
    /// The functions that the host calls. Its `plugin_data` is nice-plug's, so that those which are
    /// not replaced work unchanged.
    outer: clap_plugin,
    /// nice-plug's functions.
    inner: clap_plugin,
    host: Host,
    model: Arc<Model>,
    /// Whether the host has yet to be told of a change to the state.
    dirty: Arc<AtomicBool>,
    state: OnceLock<(clap_plugin_state, clap_plugin_state)>,
    /// Used by `activate` and `process`, which CLAP never runs at the same time.
    audio: UnsafeCell<(Events, Ports)>,
}

#[derive(Clone, Copy)]
struct Host(*const clap_host);

// SAFETY: CLAP lets any thread call `request_callback`, and no other is called off the main thread.
unsafe impl Send for Host {}

impl Host {
    /// # Safety
    /// The instance must not have been destroyed.
    unsafe fn request_callback(self) {
        // SAFETY: a host outlives its instances.
        unsafe { (*self.0).request_callback.map(|request| request(self.0)) };
    }

    /// # Safety
    /// As above, and this must be the main thread.
    unsafe fn mark_dirty(self) -> Option<()> {
        // SAFETY: a host outlives its instances, and answers this id with this type or with null.
        unsafe {
            let state = (*self.0).get_extension?(self.0, CLAP_EXT_STATE.as_ptr());
            state.cast::<clap_host_state>().as_ref()?.mark_dirty?(self.0);
        }
        Some(())
    }
}

/// # Safety
/// `plugin` must come from [`create_plugin`] and not have been destroyed, as CLAP demands of every
/// call below that takes one.
unsafe fn instance<'a>(plugin: *const clap_plugin) -> &'a Instance {
    // SAFETY: `outer` is the first field of a `repr(C)` instance.
    unsafe { &*plugin.cast() }
}

/// # Safety
/// `id` must be null or a C string.
unsafe fn is(id: *const c_char, expected: &CStr) -> bool {
    // SAFETY: it is not null, and so is a C string.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == expected
}

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } {
        (&raw const FACTORY).cast()
    } else {
        ptr::null()
    }
}

extern "C" fn get_plugin_count(_: *const clap_plugin_factory) -> u32 {
    DESCRIPTORS.len() as u32
}

extern "C" fn get_plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    DESCRIPTORS.get(index as usize).map_or(ptr::null(), ptr::from_ref)
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: both ids are C strings.
    let index = DESCRIPTORS.iter().position(|known| unsafe { is(id, CStr::from_ptr(known.id)) });
    let (Some(index), false) = (index, host.is_null()) else { return ptr::null() };
    // SAFETY: the host's pointer is valid until the instance is destroyed.
    let wrapper = unsafe { Wrapper::<Tactus>::new(host) };
    let answer = Arc::new(OnceLock::new());
    (wrapper.task_executor.lock())(Arc::clone(&answer));
    let Some(model) = answer.get().cloned() else { return ptr::null() };
    let inner = *wrapper.clap_plugin.borrow();
    // nice-plug's `destroy` takes this reference back.
    std::mem::forget(wrapper);
    // SAFETY: the wrapper is alive.
    unsafe { select_layout(&inner, index) };

    let (host, dirty) = (Host(host), Arc::new(AtomicBool::new(false)));
    let flag = Arc::clone(&dirty);
    model.on_touch(Some(Box::new(move || {
        flag.store(true, Ordering::Release);
        // SAFETY: `destroy` takes this closure away first.
        unsafe { host.request_callback() };
    })));
    let outer = clap_plugin {
        desc: &raw const DESCRIPTORS[index],
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..inner
    };
    let (state, audio) = (OnceLock::new(), UnsafeCell::new((Events::new(), Ports::default())));
    Box::into_raw(Box::new(Instance { outer, inner, host, model, dirty, state, audio })).cast()
}

/// # Safety
/// `plugin` must be nice-plug's, and not be active.
unsafe fn select_layout(plugin: &clap_plugin, layout: usize) -> Option<bool> {
    // SAFETY: nice-plug answers this id with this type, and needs no `init` before either call.
    unsafe {
        let layouts = plugin.get_extension?(plugin, CLAP_EXT_AUDIO_PORTS_CONFIG.as_ptr());
        let layouts = layouts.cast::<clap_plugin_audio_ports_config>().as_ref()?;
        Some(layouts.select?(plugin, layout as u32))
    }
}

/// # Safety
/// `plugin` must be nice-plug's.
unsafe fn output_ports(plugin: &clap_plugin) -> Option<u32> {
    // SAFETY: nice-plug answers this id with this type.
    unsafe {
        let ports = plugin.get_extension?(plugin, CLAP_EXT_AUDIO_PORTS.as_ptr());
        Some(ports.cast::<clap_plugin_audio_ports>().as_ref()?.count?(plugin, false))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the box that `create_plugin` let go of, and the host's last call.
    unsafe {
        let this = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        this.model.on_touch(None);
        if let Some(destroy) = this.inner.destroy {
            destroy(&this.inner);
        }
    }
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, min: u32, max: u32) -> bool {
    // SAFETY: see `instance`. An inactive plugin does not process, so `audio` is not in use.
    unsafe {
        let this = instance(plugin);
        let (events, ports) = &mut *this.audio.get();
        events.sample_rate = rate;
        *ports = Ports::new(output_ports(&this.inner).unwrap_or(0) as usize, max as usize);
        this.inner.activate.is_some_and(|activate| activate(plugin, rate, min, max))
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: see `instance`. One thread processes at a time, and the block is valid meanwhile.
    unsafe {
        let this = instance(plugin);
        let (Some(process), Some(block)) = (this.inner.process, block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        let (events, ports) = &mut *this.audio.get();
        events.around(block, |block| ports.around(block, |block| process(plugin, block)))
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: see `instance`. The host calls this on the main thread.
    unsafe {
        let this = instance(plugin);
        if let Some(callback) = this.inner.on_main_thread {
            callback(plugin);
        }
        if this.dirty.swap(false, Ordering::Acquire) {
            this.host.mark_dirty();
        }
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: see `instance`. nice-plug answers the state extension's id with that type.
    unsafe {
        let this = instance(plugin);
        let extension = this.inner.get_extension.map_or(ptr::null(), |get| get(plugin, id));
        if extension.is_null() || !is(id, CLAP_EXT_STATE) {
            return extension;
        }
        let inner = *extension.cast::<clap_plugin_state>();
        let outer = clap_plugin_state { load: Some(load_state), ..inner };
        (&raw const this.state.get_or_init(|| (outer, inner)).0).cast()
    }
}

unsafe extern "C" fn load_state(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: see `instance`. The stream is passed on as it came.
    unsafe {
        let this = instance(plugin);
        let states = || this.model.signals().states.load(Ordering::Acquire);
        let before = states();
        let load = this.state.get().and_then(|(_, inner)| inner.load);
        if !load.is_some_and(|load| load(plugin, stream)) {
            // No fields at all are refused with the message that fits.
            this.model.load_state(&Default::default(), |_, _| {});
        }
        states() != before
    }
}
