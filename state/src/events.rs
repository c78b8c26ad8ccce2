//! A sequence as bytes, exactly: a MIDI file would round a tone sequence's tempo, and reading one
//! back would mend notes that a user left as they are on purpose.
//!
//! Numbers are unsigned LEB128. The division is a frame-rate code, 0 for none, and the ticks. Then
//! comes the number of tracks and, for each, its end, its number of events and the events: ticks
//! since the last one, then a channel message or one of the tags below with its data.

use std::num::NonZeroU8;

use tactus_engine::{
    ChannelMessage, Division, FrameRate, Message, MetaKind, Sequence, Tempo, Tick, Track,
};

/// A length and the bytes.
const SYSEX: u8 = 0;
/// Microseconds to the quarter, as a little-endian `f64`.
const TEMPO: u8 = 1;
/// The kind, a length and the bytes.
const META: u8 = 2;

/// In the order of their codes, from 1.
const FRAME_RATES: [FrameRate; 4] =
    [FrameRate::Fps24, FrameRate::Fps25, FrameRate::Fps2997Drop, FrameRate::Fps30];

pub(crate) fn encode(sequence: &Sequence) -> Vec<u8> {
    let mut out = Vec::new();
    let (code, ticks) = match sequence.division() {
        Division::Ppq(ticks) => (0, ticks.get()),
        Division::Smpte(rate, ticks) => {
            (1 + FRAME_RATES.iter().take_while(|&&other| other != rate).count(), ticks.get().into())
        }
    };
    put_number(&mut out, code as u64);
    put_number(&mut out, ticks.into());
    put_number(&mut out, sequence.tracks().len() as u64);
    for track in sequence.tracks() {
        put_number(&mut out, track.end().0);
        put_number(&mut out, track.len() as u64);
        let mut last = Tick::ZERO;
        for event in track.events() {
            put_number(&mut out, event.tick.0 - last.0);
            last = event.tick;
            match event.message {
                Message::Channel(message) => out.extend(message.bytes()),
                Message::SysEx(bytes) => put_data(&mut out, &[SYSEX], bytes),
                Message::Meta(kind, bytes) => put_data(&mut out, &[META, kind.0], bytes),
                Message::Tempo(tempo) => {
                    out.push(TEMPO);
                    out.extend(tempo.mpq().to_le_bytes());
                }
            }
        }
    }
    out
}

fn put_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn put_data(out: &mut Vec<u8>, tag: &[u8], data: &[u8]) {
    out.extend(tag);
    put_number(out, data.len() as u64);
    out.extend(data);
}

/// Gives nothing unless every byte is accounted for.
pub(crate) fn decode(bytes: &[u8]) -> Option<Sequence> {
    let mut reader = Reader(bytes);
    let division = match (reader.number()?, reader.number()?) {
        (0, ticks) => Division::Ppq(u16::try_from(ticks).ok()?.try_into().ok()?),
        (code, ticks) => Division::Smpte(
            *FRAME_RATES.get(usize::try_from(code - 1).ok()?)?,
            NonZeroU8::new(ticks.try_into().ok()?)?,
        ),
    };
    let mut sequence = Sequence::new(division);
    for _ in 0..reader.number()? {
        sequence.add_track(reader.track()?).ok()?;
    }
    reader.0.is_empty().then_some(sequence)
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn track(&mut self) -> Option<Track> {
        let end = Tick(self.number()?);
        let mut track = Track::new();
        let mut tick = 0_u64;
        for _ in 0..self.number()? {
            tick = tick.checked_add(self.number()?)?;
            track.add(Tick(tick), self.message()?);
        }
        track.set_end(end);
        Some(track)
    }

    fn message(&mut self) -> Option<Message<'a>> {
        if let Some(message) = ChannelMessage::from_bytes(self.0) {
            self.0.split_off(..message.bytes().len())?;
            return Some(message.into());
        }
        match self.byte()? {
            SYSEX => Some(Message::SysEx(self.data()?)),
            META => Some(Message::Meta(MetaKind(self.byte()?), self.data()?)),
            TEMPO => {
                let micros = f64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?);
                Some(Message::Tempo(Tempo::from_mpq(micros)))
            }
            _ => None,
        }
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn data(&mut self) -> Option<&'a [u8]> {
        let length = usize::try_from(self.number()?).ok()?;
        self.0.split_off(..length)
    }

    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_of_everything(division: Division) -> Sequence {
        let mut track = Track::new();
        track.add(Tick(0), Message::Meta(MetaKind::TRACK_NAME, "Флейта".as_bytes()));
        track.add(Tick(0), Message::SysEx(&[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7]));
        track.add(Tick(0), Message::Tempo(Tempo::from_bpm(124.0)));
        track.add(Tick(127), ChannelMessage::program(3, 80));
        track.add(Tick(1 << 40), ChannelMessage::note_on(15, 127, 1));
        track.set_end(Tick::MAX);
        Sequence::from_tracks(division, [track, Track::new()]).unwrap()
    }

    #[test]
    fn a_sequence_comes_back_exactly() {
        let smpte = FRAME_RATES.map(|rate| Division::Smpte(rate, NonZeroU8::MAX));
        for division in smpte.into_iter().chain([Division::ppq(1), Division::ppq(u16::MAX)]) {
            let sequence = one_of_everything(division);
            assert_eq!(decode(&encode(&sequence)), Some(sequence));
        }
    }

    #[test]
    fn bytes_that_are_missing_or_left_over_are_refused() {
        let mut bytes = encode(&one_of_everything(Division::default()));
        for length in 0..bytes.len() {
            assert_eq!(decode(&bytes[..length]), None, "cut to {length} bytes");
        }
        bytes.push(0);
        assert_eq!(decode(&bytes), None);
    }

    #[test]
    fn whatever_a_changed_byte_decodes_to_is_a_valid_sequence() {
        let whole = encode(&one_of_everything(Division::default()));
        for index in 0..whole.len() {
            for byte in 0..=u8::MAX {
                let mut bytes = whole.clone();
                bytes[index] = byte;
                if let Some(sequence) = decode(&bytes) {
                    assert_eq!(decode(&encode(&sequence)), Some(sequence));
                }
            }
        }
    }
}
