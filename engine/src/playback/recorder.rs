//! The audio thread's side of recording: input, with its tick, goes into a ring.

use rtrb::Producer;

use crate::controls::RecordMode;
use crate::link::{Piece, SongId, TakeEntry};
use crate::sequence::{Action, ChannelMessage};
use crate::units::Tick;

/// The end of the ring is kept for note-offs and the marks around passes, so that a full ring loses
/// whole notes and never the end of one.
const RESERVE: usize = 4096;

pub(crate) struct Recorder {
    ring: Producer<TakeEntry>,
    recording: bool,
    in_pass: bool,
    lost: u64,
}

impl Recorder {
    pub fn new(ring: Producer<TakeEntry>) -> Self {
        Self { ring, recording: false, in_pass: false, lost: 0 }
    }

    pub fn is_recording(&self) -> bool {
        self.recording
    }

    pub fn is_in_pass(&self) -> bool {
        self.in_pass
    }

    /// How many input messages found the ring full.
    pub fn lost(&self) -> u64 {
        self.lost
    }

    /// Begins a stretch of unbroken playing, and with the first one a take.
    pub fn begin_pass(&mut self, song: SongId, tick: Tick, mode: RecordMode, into_new_track: bool) {
        (self.recording, self.in_pass) = (true, true);
        self.push(TakeEntry::Pass { song, tick, mode, into_new_track });
    }

    pub fn end_pass(&mut self, tick: Tick) {
        if std::mem::take(&mut self.in_pass) {
            self.push(TakeEntry::PassEnd(tick));
        }
    }

    pub fn end_take(&mut self, tick: Tick) {
        self.end_pass(tick);
        if std::mem::take(&mut self.recording) {
            self.push(TakeEntry::TakeEnd);
        }
    }

    pub fn record(&mut self, tick: Tick, bytes: &[u8]) {
        let action = ChannelMessage::from_bytes(bytes).map(ChannelMessage::action);
        let reserve = if matches!(action, Some(Action::NoteOff { .. })) { 0 } else { RESERVE };
        let pieces = Piece::split(bytes);
        if self.ring.slots() < pieces.len() + reserve {
            self.lost += 1;
        } else {
            pieces.for_each(|piece| self.push(TakeEntry::Input(tick, piece)));
        }
    }

    fn push(&mut self, entry: TakeEntry) {
        self.lost += u64::from(self.ring.push(entry).is_err());
    }
}
