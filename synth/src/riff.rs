//! The chunk reader for every RIFF container: SoundFont, DLS and RMID.

use std::ops::Range;

/// The bytes of a chunk's id and length.
const HEADER: usize = 8;

/// One chunk. Its data never reaches past its parent's end.
#[derive(Clone, Copy, Debug)]
pub struct Chunk<'a> {
    /// The four-character id.
    pub id: [u8; 4],
    /// Where the chunk's header begins, in bytes from the start of the file.
    pub offset: usize,
    /// The contents, without the header.
    pub data: &'a [u8],
    /// How many more bytes the header claims than its parent holds; 0 in a whole file.
    pub missing: usize,
}

impl<'a> Chunk<'a> {
    /// The `RIFF` chunk that `file` begins with, if it does.
    pub fn root(file: &'a [u8]) -> Option<Self> {
        Chunks { rest: file, offset: 0 }.next().filter(|chunk| &chunk.id == b"RIFF")
    }

    /// The type of a `RIFF` or `LIST` chunk, such as `sfbk` or `INFO`.
    pub fn form(&self) -> Option<[u8; 4]> {
        self.data.first_chunk().copied().filter(|_| matches!(&self.id, b"RIFF" | b"LIST"))
    }

    /// The chunks inside a `RIFF` or `LIST` chunk. Other chunks have none.
    pub fn children(&self) -> Chunks<'a> {
        let rest = if self.form().is_some() { &self.data[4..] } else { &[] };
        Chunks { rest, offset: self.offset + HEADER + 4 }
    }

    /// The first child with this id.
    pub fn child(&self, id: &[u8; 4]) -> Option<Self> {
        self.children().find(|chunk| &chunk.id == id)
    }

    /// The first `RIFF` or `LIST` child of this type.
    pub fn list(&self, form: &[u8; 4]) -> Option<Self> {
        self.children().find(|chunk| chunk.form().as_ref() == Some(form))
    }

    /// Where [`Chunk::data`] lies in the file.
    pub fn range(&self) -> Range<usize> {
        self.offset + HEADER..self.offset + HEADER + self.data.len()
    }
}

/// A run of sibling chunks.
#[derive(Clone, Debug)]
pub struct Chunks<'a> {
    rest: &'a [u8],
    offset: usize,
}

impl<'a> Iterator for Chunks<'a> {
    type Item = Chunk<'a>;

    fn next(&mut self) -> Option<Chunk<'a>> {
        let (&id, rest) = self.rest.split_first_chunk()?;
        let (&length, rest) = rest.split_first_chunk()?;
        let claimed = u32::from_le_bytes(length) as usize;
        let (data, rest) = rest.split_at(claimed.min(rest.len()));
        let chunk = Chunk { id, offset: self.offset, data, missing: claimed - data.len() };

        // An odd length is followed by a pad byte, which SF3 writers and others leave out.
        let padded = claimed % 2 == 1 && !rest.is_empty() && !begins_with_chunk(rest);
        self.rest = &rest[usize::from(padded)..];
        self.offset = chunk.range().end + usize::from(padded);
        Some(chunk)
    }
}

/// Whether `bytes` begin with a printable id and a length that fits.
fn begins_with_chunk(bytes: &[u8]) -> bool {
    let Some((&[a, b, c, d, length @ ..], rest)) = bytes.split_first_chunk::<HEADER>() else {
        return false;
    };
    [a, b, c, d].iter().all(|byte| (b' '..=b'~').contains(byte))
        && u32::from_le_bytes(length) as usize <= rest.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contents(file: &[u8]) -> Vec<([u8; 4], usize, &[u8])> {
        let children = Chunk::root(file).unwrap().children();
        children.map(|chunk| (chunk.id, chunk.offset, chunk.data)).collect()
    }

    #[test]
    fn an_odd_chunk_is_read_with_or_without_its_pad_byte() {
        let padded = b"RIFF\x18\0\0\0formone \x01\0\0\0a\0two \x02\0\0\0bc";
        assert_eq!(contents(padded), [(*b"one ", 12, &b"a"[..]), (*b"two ", 22, b"bc")]);
        let bare = b"RIFF\x17\0\0\0formone \x01\0\0\0atwo \x02\0\0\0bc";
        assert_eq!(contents(bare), [(*b"one ", 12, &b"a"[..]), (*b"two ", 21, b"bc")]);
    }

    #[test]
    fn a_chunk_is_cut_at_the_end_of_its_parent() {
        let file = b"RIFF\x0e\0\0\0formdata\x09\0\0\0abOUTSIDE";
        let chunk = Chunk::root(file).unwrap().child(b"data").unwrap();
        assert_eq!((chunk.data, chunk.missing), (&b"ab"[..], 7));
    }

    #[test]
    fn other_files_have_no_root() {
        assert!(Chunk::root(b"MThd\0\0\0\x06\0\0\0\x01\0\x60").is_none());
        assert!(Chunk::root(b"RIFF").is_none());
    }
}
