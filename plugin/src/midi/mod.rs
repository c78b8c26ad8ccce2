//! Between nice-plug's events and MIDI's bytes, on the audio thread.

mod inlet;
mod outlet;
mod raw;

pub(crate) use inlet::Inlet;
pub(crate) use outlet::Outlet;
pub use raw::Raw;

/// What nice-plug gives to a plugin and takes from it.
pub(crate) type Event = nice_plug::prelude::NoteEvent<Raw>;

/// How many keys there are on all 16 channels.
const KEYS: usize = 16 * 128;

/// A number below [`KEYS`] for a key on the channel of a status byte.
fn key_index(status: u8, key: u8) -> usize {
    usize::from(status & 0x0F) << 7 | usize::from(key & 0x7F)
}

/// The note-off for what [`key_index`] gave.
fn note_off(index: usize) -> [u8; 3] {
    [0x80 | (index >> 7) as u8, (index & 0x7F) as u8, 64]
}

/// The message that `bytes` begin with, less the padding that wrappers add to short ones.
fn unpadded(bytes: &[u8]) -> &[u8] {
    let length = match bytes.first() {
        None | Some(0xF0) => bytes.len(),
        Some(0xC0..=0xDF | 0xF1 | 0xF3) => 2,
        Some(0xF4..) => 1,
        Some(_) => 3,
    };
    bytes.get(..length).unwrap_or(bytes)
}
