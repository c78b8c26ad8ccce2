//! The constants of `ToneControl`, for writing a tone sequence by hand.
//!
//! ```
//! use tactus_engine::format::read_tones;
//! use tactus_engine::format::tone_tags::{C4, REPEAT, SILENCE, TEMPO, VERSION};
//!
//! // At 60 BPM: middle C three times, then a rest, each 16 64ths long.
//! let song = read_tones(&[VERSION, 1, TEMPO, 60 / 4, REPEAT, 3, C4, 16, SILENCE, 16])?;
//! assert_eq!(song.duration().as_secs(), 4);
//! # Ok::<(), tactus_engine::format::Error>(())
//! ```

/// The note that is middle C.
pub const C4: u8 = 60;
/// The note that is a rest: -1 as a signed byte.
pub const SILENCE: u8 = 0xFF;
/// Begins a sequence, and is followed by 1.
pub const VERSION: u8 = 0xFE;
/// Followed by a quarter of the BPM, from 5 to 127.
pub const TEMPO: u8 = 0xFD;
/// Followed by the units of duration to a whole note, from 1 to 127.
pub const RESOLUTION: u8 = 0xFC;
/// Followed by the number of the block that begins, up to 127.
pub const BLOCK_START: u8 = 0xFB;
/// Followed by the number of the block that ends.
pub const BLOCK_END: u8 = 0xFA;
/// Followed by the number of a block that has been defined.
pub const PLAY_BLOCK: u8 = 0xF9;
/// Followed by a percentage.
pub const SET_VOLUME: u8 = 0xF8;
/// Followed by how often to play, from 2 to 127, then a note and its duration.
pub const REPEAT: u8 = 0xF7;
