//! What a voice knows of the note that started it.

use super::motion::Glide;
use crate::native::bus::Bus;

/// What the voices of one note-on share.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(in crate::native) struct Note {
    pub bus: Bus,
    /// The place of the bank that holds the sample.
    pub bank: u8,
    /// As the message has it.
    pub key: u8,
    /// The key that the bank is asked for.
    pub sounding_key: u8,
    /// The key whose pitch it has: `key` after any key shift.
    pub scale_key: u8,
    pub velocity: u8,
    pub drum: bool,
    /// A drum that the standard lets ring after its note-off.
    pub is_one_shot: bool,
    /// Struck with the soft pedal down.
    pub soft: bool,
    /// Sounded by the release of a later key in mono mode, not by a note-on.
    pub resumed: bool,
    pub glide: Glide,
    /// Tells the note from its neighbours in time.
    pub serial: u32,
    /// The number of the preset in its bank.
    pub preset: u32,
}
