//! The Ogg Vorbis streams of an SF3.

use std::error::Error;
use std::io::Cursor;

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};

/// How many points a stream decodes to: the position that its last page gives.
pub(super) fn length(mut stream: &[u8]) -> Option<usize> {
    let mut position = 0;
    while let Some((header, rest)) = stream.split_first_chunk::<27>() {
        if !header.starts_with(b"OggS") {
            break;
        }
        let (segments, rest) = rest.split_at_checked(header[26].into())?;
        stream = rest.get(segments.iter().copied().map(usize::from).sum::<usize>()..)?;
        position = u64::from_le_bytes(*header[6..].first_chunk()?);
    }
    usize::try_from(position).ok().filter(|&count| count > 0)
}

/// Decodes one stream after another.
#[derive(Default)]
pub(super) struct Decoder {
    /// The codebooks met so far, by the packets they came from. A bank's streams share a few.
    known: Vec<([Vec<u8>; 2], IdentHeader, SetupHeader)>,
}

impl Decoder {
    /// Fills `points` from the first channel.
    pub fn decode(&mut self, stream: &[u8], mut points: &mut [i16]) -> Result<(), Box<dyn Error>> {
        let mut reader = ogg::PacketReader::new(Cursor::new(stream));
        let mut packet = || reader.read_packet_expected().map(|packet| packet.data);
        let (ident, _comments, setup) = (packet()?, packet()?, packet()?);
        let key = [ident, setup];
        let index = match self.known.iter().position(|known| known.0 == key) {
            Some(index) => index,
            None => {
                let ident = read_header_ident(&key[0])?;
                let sizes = (ident.blocksize_0, ident.blocksize_1);
                let setup = read_header_setup(&key[1], ident.audio_channels, sizes)?;
                self.known.truncate(15);
                self.known.push((key, ident, setup));
                self.known.len() - 1
            }
        };
        let (_, ident, setup) = &self.known[index];
        let mut window = PreviousWindowRight::new();
        while !points.is_empty() {
            let channels: Vec<Vec<f32>> =
                read_audio_packet_generic(ident, setup, &packet()?, &mut window)?;
            let decoded = channels.first().ok_or("it has no channel")?;
            let (now, later) = points.split_at_mut(decoded.len().min(points.len()));
            for (point, &value) in now.iter_mut().zip(decoded) {
                *point = (value * 32768.0 + 0.5f32.copysign(value)) as i16;
            }
            points = later;
        }
        Ok(())
    }
}
