//! Test songs, written out.

use tactus_engine::{Action, ChannelMessage, Division, Message, Sequence, Tempo, Tick, Track};

/// Ticks to the quarter note. At 120 BPM and 48 kHz a tick is 240 frames.
pub const PPQ: u64 = 100;
pub const TICK: u64 = 240;

pub const GM_ON: &[u8] = &[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7];
pub const GS_RESET: &[u8] = &[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41, 0xF7];
pub const XG_ON: &[u8] = &[0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7];

/// Writes a track.
#[derive(Default)]
pub struct Part(pub Track);

pub fn part() -> Part {
    Part::default()
}

impl Part {
    /// A channel message or a SysEx.
    pub fn raw(mut self, tick: u64, bytes: &[u8]) -> Self {
        self.0.add(
            Tick(tick),
            ChannelMessage::from_bytes(bytes).map_or(Message::SysEx(bytes), Message::Channel),
        );
        self
    }

    pub fn note_on(self, channel: u8, start: u64, end: u64, key: u8) -> Self {
        self.raw(start, &[0x90 | channel, key, 100]).raw(end, &[0x80 | channel, key, 0])
    }

    pub fn note(self, start: u64, end: u64, key: u8) -> Self {
        self.note_on(0, start, end, key)
    }

    pub fn tempo(self, tick: u64, bpm: f64) -> Self {
        self.message(tick, Message::Tempo(Tempo::from_bpm(bpm)))
    }

    pub fn message(mut self, tick: u64, message: Message<'_>) -> Self {
        self.0.add(Tick(tick), message);
        self
    }

    pub fn end(mut self, tick: u64) -> Self {
        self.0.set_end(Tick(tick));
        self
    }
}

pub fn song(parts: impl IntoIterator<Item = Part>) -> Sequence {
    song_in(Division::ppq(PPQ as u16), parts)
}

pub fn song_in(division: Division, parts: impl IntoIterator<Item = Part>) -> Sequence {
    Sequence::from_tracks(division, parts.into_iter().map(|part| part.0)).unwrap()
}

/// A note of half a beat on every beat. Its key is the beat's number.
pub fn beats(count: u64) -> Part {
    (0..count)
        .fold(part(), |part, beat| part.note(beat * PPQ, beat * PPQ + PPQ / 2, (beat % 128) as u8))
        .end(count * PPQ)
}

/// The start, end and key of each note of a track.
pub fn notes(song: &Sequence, track: usize) -> Vec<(u64, u64, u8)> {
    let notes = song.tracks()[track].notes();
    assert!(notes.iter().all(|note| note.off.is_some()), "a note is never released");
    notes.iter().map(|note| (note.start.0, note.end.0, note.key)).collect()
}

/// The tick and bytes of each channel message of a track that is not a note.
pub fn settings(song: &Sequence, track: usize) -> Vec<(u64, Vec<u8>)> {
    let messages = song.tracks()[track].channel_messages();
    messages
        .filter(|(_, message)| {
            !matches!(message.action(), Action::NoteOn { .. } | Action::NoteOff { .. })
        })
        .map(|(tick, message)| (tick.0, message.bytes().to_vec()))
        .collect()
}
