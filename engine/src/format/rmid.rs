//! `.rmi`: a MIDI file in a RIFF container, often with a bank of its own.

use encoding_rs::Encoding;
use tactus_synth::riff::Chunk;

use super::{EmbeddedBank, Error, Format, Song, smf};

pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID")
}

pub(super) fn read(file: &[u8]) -> Result<Song, Error> {
    // Writers get the container's length wrong more often than that of anything in it.
    let root = Chunk { id: *b"RIFF", offset: 0, data: &file[8..], missing: 0 };
    let info = |id| Some(root.list(b"INFO")?.child(id)?.data);
    let encoding = info(b"MENC").and_then(|label| {
        Encoding::for_label_no_replacement(label.split(|&byte| byte == 0).next()?)
    });
    let bank = root.list(b"sfbk").or_else(|| root.list(b"DLS "));

    // A data chunk that nothing follows may be longer than it says.
    let data = root.child(b"data").map_or(12..file.len(), |data| data.range());
    let is_last = !root.children().any(|chunk| chunk.offset > data.start && chunk.missing == 0);
    let padded_end = data.end + data.len() % 2;
    let end = if is_last && padded_end < file.len() { file.len() } else { data.end };
    let song = smf::read(file, data.start..end, encoding)?;

    let bank = bank.map(|bank| EmbeddedBank {
        bytes: file[bank.offset..bank.range().end].into(),
        bank_offset: match info(b"DBNK") {
            Some(&[offset @ 0..=127, 0]) => offset,
            // Sound cards kept bank 0 for their own sounds and loaded a song's SoundFont into 1.
            _ => u8::from(bank.form() == Some(*b"sfbk")),
        },
    });
    Ok(Song { format: Format::Rmid, bank, ..song })
}
