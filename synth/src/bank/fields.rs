//! Fields that the readers of all formats take from chunks.

use super::BankError;
use crate::riff::Chunk;

/// A name from a bank file: up to the first NUL, UTF-8 or else Latin-1, with no control characters.
pub(super) fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let bytes = &bytes[..bytes.len().min(256)];
    let text = match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    };
    text.replace(char::is_control, " ").trim().to_owned()
}

/// The little-endian number at `offset`, or 0 past the end.
pub(super) fn u16_at(bytes: &[u8], offset: usize) -> u16 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().map_or(0, u16::from_le_bytes)
}

/// The little-endian number at `offset`, or 0 past the end.
pub(super) fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().map_or(0, u32::from_le_bytes)
}

/// The name in a list's `INFO`, or nothing.
pub(super) fn info_name(list: &Chunk) -> String {
    let name = list.list(b"INFO").and_then(|info| info.child(b"INAM"));
    name.map(|name| text(name.data)).unwrap_or_default()
}

/// The chunk with this id, or the list of this type, that `parent` must have.
pub(super) fn required<'a>(parent: &Chunk<'a>, id: &[u8; 4]) -> Result<Chunk<'a>, BankError> {
    parent.child(id).or_else(|| parent.list(id)).ok_or_else(|| BankError::Malformed {
        offset: parent.offset,
        expected: format!("a \"{}\" chunk in the list", text(id)),
    })
}
