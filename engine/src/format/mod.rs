//! Song files: reading every format that Tactus plays, and writing MIDI, `.rmi` and `.jts` files.
//!
//! [`read`] tells a format by its content. What it can mend, it mends and reports in
//! [`Song::warnings`]; what it cannot, it refuses with an [`Error`] that names the cause.
//!
//! ```
//! use tactus_engine::format;
//!
//! let song = format::read(b"Doorbell:d=4,o=5,b=120:e,2c")?;
//! assert_eq!(song.sequence.duration().as_millis(), 1500);
//!
//! let midi_file = format::write_smf(&song.sequence);
//! assert_eq!(format::read(&midi_file)?.sequence, song.sequence);
//! # Ok::<(), format::Error>(())
//! ```

mod credits;
mod edit;
mod error;
mod imelody;
mod length;
mod loops;
mod lyrics;
mod nokia;
mod programs;
mod rmid;
mod rtttl;
mod save;
mod smf;
mod song;
mod sp_midi;
mod text;
pub mod tone_tags;
mod tones;
mod warning;
mod xmf;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use credits::{Credits, credits};
pub use error::{Error, Limit};
pub use length::sounding_length;
pub(crate) use loops::is_loop_marker;
pub use loops::marked_loop;
pub use lyrics::{Chord, Lyric, Singer, chords, lyrics};
pub(crate) use lyrics::{XF_LYRICS, is_tag};
pub use rmid::write_rmi;
pub use save::{Replacement, save};
pub use smf::write_smf;
pub use song::{EmbeddedBank, Format, Song};
pub use sp_midi::scale_polyphony;
pub use text::{OriginalText, TextEncoding, printable};
pub use tones::{ToneBlock, ToneLayout, WrittenTones, read_tones, write_tones};
pub use warning::Warning;

/// The usual extensions of song files, for file dialogs. Reading never looks at a file's name.
pub const EXTENSIONS: &[&str] = &[
    "mid", "midi", "smf", "kar", "rmi", "xmf", "mxmf", "jts", "rtttl", "rtx", "rtt", "imy", "ota",
    "ott", "hex", "txt",
];

/// Channel 10, counted from 0.
pub(crate) const DRUM_CHANNEL: u8 = 9;

/// Reads a song in any format.
///
/// # Errors
/// If the bytes are no song, are broken beyond repair, or are over a [`Limit`].
pub fn read(bytes: &[u8]) -> Result<Song, Error> {
    Limit::Bytes.check(bytes.len() as u64)?;
    match bytes {
        [] => Err(Error::Empty),
        _ if smf::begins(bytes) => smf::read(bytes),
        _ if rmid::begins(bytes) => rmid::read(bytes),
        _ if xmf::begins(bytes) => xmf::read(bytes),
        _ if tones::begins(bytes) => tones::read_song(bytes, Format::Tones),
        _ if nokia::begins(bytes) => nokia::read(bytes),
        _ if let Some(what) = foreign_format(bytes) => Err(Error::Foreign(what)),
        _ if smf::find_header(bytes).is_some() => smf::read(bytes),
        _ => read_document(bytes),
    }
}

/// Reads one of the formats that people type.
fn read_document(bytes: &[u8]) -> Result<Song, Error> {
    let (text, encoding) = text::decode_document(bytes).ok_or(Error::Unrecognized)?;
    if text.trim().is_empty() {
        return Err(Error::Empty);
    }
    if let Some(dump) = tones::from_hex(&text, tones::begins) {
        return tones::read_song(&dump?, Format::TonesHex);
    }
    if let Some(dump) = tones::from_hex(&text, nokia::begins) {
        return nokia::read(&dump?);
    }
    let mut song = if imelody::begins(&text) { imelody::read(&text) } else { rtttl::read(&text) }?;
    song.keep_text(OriginalText::of_document(&song.sequence, encoding));
    Ok(song)
}

/// Reads a song from a file.
///
/// # Errors
/// As for [`file_bytes`] and [`read`].
pub fn read_file(path: impl AsRef<Path>) -> Result<Song, Error> {
    read(&file_bytes(path)?)
}

/// Reads a song from a stream, but no further than [`Limit::Bytes`].
///
/// # Errors
/// If the stream fails, and as for [`read`].
pub fn read_from(reader: impl Read) -> Result<Song, Error> {
    read(&read_bounded(reader, 0)?)
}

/// The contents of a song file, for those who keep them beside what [`read`] makes of them.
///
/// # Errors
/// If the path is a folder or cannot be read. A file over [`Limit::Bytes`] is refused unread.
pub fn file_bytes(path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
    save::refuse_folder(path.as_ref())?;
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    Limit::Bytes.check(size)?;
    read_bounded(file, size as usize)
}

fn read_bounded(reader: impl Read, expected: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(expected);
    reader.take(Limit::Bytes.value() + 1).read_to_end(&mut bytes)?;
    Limit::Bytes.check(bytes.len() as u64)?;
    Ok(bytes)
}

/// Names the files that people take for songs.
fn foreign_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: &[(usize, &[u8], &str)] = &[
        (8, b"sfbk", "a SoundFont bank"),
        (8, b"DLS ", "a DLS bank"),
        (8, b"WAVE", "a WAV recording"),
        (0, b"ID3\x03", "an MP3 recording"),
        (0, b"ID3\x04", "an MP3 recording"),
        (0, b"OggS", "an Ogg recording"),
        (0, b"fLaC", "a FLAC recording"),
        (0, b"PK\x03\x04", "a ZIP archive"),
        (0, b"\x1F\x8B", "a gzip archive"),
        (0, b"Rar!\x1A", "a RAR archive"),
        (0, b"MMMD\0", "a SMAF ringtone"),
        (0, b"melo\0", "an MFi ringtone"),
        (0, b"IREZ\0", "a Beatnik RMF song"),
        (8, b"XDIRINFO", "an XMIDI song"),
        (0, b"MUS\x1A", "a DMX MUS song"),
        (0, b"Finale(R)", "a Finale score"),
        (0, b"SMF2CLIP", "a MIDI 2.0 clip"),
        (0, b"<!doctype html", "a web page"),
        (0, b"<html", "a web page"),
        (0, b"<?xml", "an XML document"),
    ];
    let found = SIGNATURES.iter().find(|(offset, signature, _)| {
        let there = bytes.get(*offset..offset + signature.len());
        there.is_some_and(|there| there.eq_ignore_ascii_case(signature))
    });
    found.map(|&(.., what)| what)
}
