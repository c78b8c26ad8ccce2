//! Counts the audio thread's calls to the C allocator. This program's `malloc` stands before the C
//! library's for every library that it loads, so the plugin is watched as it was built, wrapper
//! and all.
#![expect(unsafe_code, reason = "it replaces C functions")]

use std::cell::Cell;
use std::ffi::{c_int, c_void};

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Runs `call`, and fails if it allocated or freed in the audio thread's role.
pub fn guarded<T>(call: impl FnOnce() -> T) -> T {
    let before = CALLS.get();
    let result = call();
    let calls = CALLS.get() - before;
    assert_eq!(calls, 0, "the audio thread called the allocator");
    result
}

/// The bytes that the whole process has allocated and not freed.
pub fn bytes_in_use() -> usize {
    // SAFETY: it takes nothing and gives numbers.
    let [_, _, _, _, mapped, _, _, in_arenas, ..] = unsafe { mallinfo2() }.0;
    mapped + in_arenas
}

#[repr(C)]
struct MallocInfo([usize; 10]);

unsafe extern "C" {
    fn __libc_malloc(size: usize) -> *mut c_void;
    fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __libc_free(block: *mut c_void);
    fn mallinfo2() -> MallocInfo;
}

fn count() {
    if tactus_host::is_audio_thread() {
        CALLS.set(CALLS.get() + 1);
    }
}

macro_rules! counted {
    ($name:ident = $original:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
            count();
            // SAFETY: the original has the same contract.
            unsafe { $original($($argument),*) }
        }
    };
}

counted!(malloc = __libc_malloc(size: usize) -> *mut c_void);
counted!(calloc = __libc_calloc(number: usize, size: usize) -> *mut c_void);
counted!(realloc = __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void);
counted!(free = __libc_free(block: *mut c_void));

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(block: *mut *mut c_void, align: usize, size: usize) -> c_int {
    const ENOMEM: c_int = 12;
    count();
    // SAFETY: the caller gives a place for the pointer, and a valid alignment.
    unsafe {
        *block = __libc_memalign(align, size);
        if (*block).is_null() { ENOMEM } else { 0 }
    }
}

/// The host's part of this call allocates nothing, so what is counted is the plugin's own.
#[test]
#[should_panic(expected = "the audio thread called the allocator")]
fn the_guard_trips_on_an_allocation_inside_the_plugin() {
    let mut instance = crate::rig::instance();
    guarded(|| tactus_host::as_audio_thread(|| instance.save_state(std::io::sink()))).unwrap();
}
