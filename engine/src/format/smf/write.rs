//! Writing a Standard MIDI File.

use super::{FRAME_RATES, HEADER_DATA, HEADER_ID, MAX_DELTA, TRACK_ID, extension};
use crate::{Division, Message, MetaKind, Sequence, Tick, Track};

/// A Standard MIDI File of the sequence: format 0 if it has one track, else format 1.
///
/// [`read`](crate::format::read) gives the same sequence back, fractions of a microsecond in its
/// tempos included. The exceptions are what no MIDI file can hold: more than 32,767 ticks to the
/// quarter are scaled to that many, and events that reading would mend come back mended.
pub fn write_smf(sequence: &Sequence) -> Vec<u8> {
    let (division, scale) = match sequence.division() {
        Division::Ppq(ticks) => {
            let written = ticks.get().min(0x7FFF);
            (written.to_be_bytes(), (written.into(), ticks.get().into()))
        }
        Division::Smpte(rate, ticks) => {
            let code = FRAME_RATES.into_iter().find(|&(known, _)| known == rate);
            ([code.map_or(0, |(_, code)| code.cast_unsigned()), ticks.get()], (1, 1))
        }
    };
    let tracks = sequence.tracks();
    let mut file = HEADER_ID.to_vec();
    file.extend((HEADER_DATA as u32).to_be_bytes());
    file.extend(u16::from(tracks.len() != 1).to_be_bytes());
    file.extend((tracks.len() as u16).to_be_bytes());
    file.extend(division);
    for track in tracks {
        TrackWriter { file: &mut file, scale, time: 0, running_status: None }.write(track);
    }
    file
}

struct TrackWriter<'a> {
    file: &'a mut Vec<u8>,
    /// So many of the file's ticks to so many of the sequence's.
    scale: (u64, u64),
    /// In the file's ticks.
    time: u64,
    running_status: Option<u8>,
}

impl TrackWriter<'_> {
    fn write(mut self, track: &Track) {
        self.file.extend(TRACK_ID);
        self.file.extend([0; 4]);
        let start = self.file.len();
        for event in track.events() {
            self.delta(event.tick);
            self.message(event.message);
        }
        self.delta(track.end());
        self.meta(MetaKind::END_OF_TRACK, &[]);
        let length = (self.file.len() - start) as u32;
        self.file[start - 4..start].copy_from_slice(&length.to_be_bytes());
    }

    fn delta(&mut self, tick: Tick) {
        let time = (tick.0 * self.scale.0 + self.scale.1 / 2) / self.scale.1;
        while time - self.time > MAX_DELTA {
            self.number(MAX_DELTA);
            self.meta(extension::KIND, extension::SPACER);
            self.time += MAX_DELTA;
        }
        self.number(time - self.time);
        self.time = time;
    }

    fn message(&mut self, message: Message<'_>) {
        match message {
            Message::Channel(message) => {
                let bytes = message.bytes();
                let is_running = self.running_status.replace(bytes[0]) == Some(bytes[0]);
                // With its status, an event cannot spell the start of another track.
                let is_running = is_running && self.file.last() != TRACK_ID.first();
                self.file.extend(&bytes[usize::from(is_running)..]);
            }
            Message::SysEx([0xF0, data @ ..]) => self.with_length(&[0xF0], data),
            Message::SysEx(data) => self.with_length(&[0xF7], data),
            Message::Tempo(tempo) => {
                let micros = tempo.mpq().round();
                if micros != tempo.mpq() {
                    self.meta(extension::KIND, &extension::exact_tempo_data(tempo));
                    self.number(0);
                }
                self.meta(MetaKind::TEMPO, &(micros as u32).to_be_bytes()[1..]);
            }
            Message::Meta(kind, data) => self.meta(kind, data),
        }
    }

    fn meta(&mut self, kind: MetaKind, data: &[u8]) {
        self.with_length(&[0xFF, kind.0], data);
    }

    fn with_length(&mut self, head: &[u8], data: &[u8]) {
        self.running_status = None;
        self.file.extend(head);
        self.number(data.len() as u64);
        self.file.extend(data);
    }

    /// Seven bits to the byte, highest first, with the top bit set in all but the last.
    fn number(&mut self, value: u64) {
        for group in (1..=value.max(1).ilog2() / 7).rev() {
            self.file.push((value >> (7 * group)) as u8 | 0x80);
        }
        self.file.push(value as u8 & 0x7F);
    }
}
