//! Tone sequences: the format of `ToneControl` in Java's Mobile Media API.

mod grid;
mod hex;
mod melody;
mod parse;
mod phrase;
mod write;

use std::ops::RangeInclusive;

pub(super) use hex::from_hex;
pub(super) use melody::Melody;
pub use parse::read_tones;
pub use write::{WrittenTones, write_tones};

const SILENCE: i8 = -1;
const VERSION: i8 = -2;
const TEMPO: i8 = -3;
const RESOLUTION: i8 = -4;
const BLOCK_START: i8 = -5;
const BLOCK_END: i8 = -6;
const PLAY_BLOCK: i8 = -7;
const SET_VOLUME: i8 = -8;
const REPEAT: i8 = -9;

/// A tempo is written as a quarter of its BPM.
const TEMPO_MODIFIERS: RangeInclusive<u8> = 5..=127;
const DEFAULT_TEMPO_MODIFIER: u8 = 30;
/// Units of duration to the whole note.
const DEFAULT_RESOLUTION: u8 = 64;
/// In percent.
const FULL_VOLUME: u8 = 100;

/// Whether `bytes` begin with the version tag, and not with the byte-order mark that shares it.
pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.first() == Some(&VERSION.cast_unsigned()) && bytes.get(1) != Some(&0xFF)
}
