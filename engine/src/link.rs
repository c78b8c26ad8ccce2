//! Everything that passes between a [`Sequencer`](crate::Sequencer) and its [`Player`](crate::Player).
//!
//! | Way | Carries | When it is full |
//! | --- | --- | --- |
//! | commands, a ring | calls | they wait on the calling side, in order |
//! | two mailboxes | a song, a synth | the newest replaces one not yet taken |
//! | retired, a ring | old songs and synths, to be dropped | the swap waits |
//! | notices, a ring | events for listeners | the event is counted as lost |
//! | take, a ring | recorded input | the message is counted as lost; note-offs have a reserve |
//! | report, three boxes | the status | the newest replaces one not yet read |

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use atomicbox::{AtomicBox, AtomicOptionBox};
use rtrb::{Consumer, Producer, RingBuffer};
use tactus_synth::{STRIPS, Synth};

use crate::controls::{Controls, RecordMode, TrackSettings};
use crate::playback::Score;
use crate::sequence::{ChannelMessage, Sequence};
use crate::status::Status;
use crate::units::{Position, Tempo, Tick};

const COMMANDS: usize = 1024;
const RETIRED: usize = 16;
const NOTICES: usize = 4096;
/// Two minutes of a saturated MIDI cable, or ten of a hundred notes a second: a host that renders
/// offline can deliver that much between two looks of the sequencer's thread.
const TAKE: usize = 131_072;

/// Tells a song, through all its edits, from the others that a sequencer has had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SongId(u32);

impl SongId {
    pub fn unique() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Command {
    /// A score is in the mailbox, unless an earlier command has taken it.
    Score,
    /// Likewise a synth.
    Synth,
    Controls(Controls),
    Track(usize, TrackSettings),
    Start,
    Stop,
    Record(bool),
    Seek(Position),
    Tempo(Tempo),
    Listen(Interest),
}

/// The events that have listeners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interest {
    pub meta: bool,
    /// A bit for each controller.
    pub controllers: u128,
}

impl Interest {
    pub fn has_controller(self, number: u8) -> bool {
        self.controllers >> number & 1 == 1
    }
}

/// A synth in a box of known size, as a mailbox needs.
pub(crate) type BoxedSynth = Box<Box<dyn Synth>>;

#[expect(dead_code, reason = "the values travel only to be dropped")]
pub(crate) enum Retired {
    Score(Box<Score>),
    Synth(BoxedSynth),
}

pub(crate) enum Notice {
    Meta { sequence: Arc<Sequence>, track: usize, index: usize },
    Controller { tick: Tick, track: usize, message: ChannelMessage },
    End(Tick),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TakeEntry {
    /// A stretch of unbroken playing begins.
    Pass {
        song: SongId,
        tick: Tick,
        mode: RecordMode,
        into_new_track: bool,
    },
    Input(Tick, Piece),
    PassEnd(Tick),
    TakeEnd,
}

/// A message, or a part of a long one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    bytes: [u8; Self::SIZE],
    len: u8,
    pub is_last: bool,
}

impl Piece {
    const SIZE: usize = 5;

    pub fn split(message: &[u8]) -> impl ExactSizeIterator<Item = Self> {
        message.chunks(Self::SIZE).enumerate().map(|(index, chunk)| {
            let mut bytes = [0; Self::SIZE];
            bytes[..chunk.len()].copy_from_slice(chunk);
            Self {
                bytes,
                len: chunk.len() as u8,
                is_last: (index + 1) * Self::SIZE >= message.len(),
            }
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

/// The player's status, and how far it has got with the commands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Report {
    /// Higher for a later report.
    pub serial: u64,
    pub commands_done: u64,
    pub status: Status,
}

pub(crate) struct Shared {
    pub score: AtomicOptionBox<Score>,
    pub synth: AtomicOptionBox<Box<dyn Synth>>,
    /// Each side owns one more box, and trades it for this one: so no box is ever shared.
    pub report: AtomicBox<Report>,
    /// The bits of each strip's peak since it was last taken. Positive floats order as their bits.
    pub peaks: [AtomicU32; STRIPS],
}

/// The order of every exchange of boxes.
pub(crate) const EXCHANGE: Ordering = Ordering::AcqRel;

pub(crate) struct ControlEnd {
    pub shared: Arc<Shared>,
    pub commands: Producer<Command>,
    pub retired: Consumer<Retired>,
    pub notices: Consumer<Notice>,
    pub take: Consumer<TakeEntry>,
}

pub(crate) struct AudioEnd {
    pub shared: Arc<Shared>,
    pub commands: Consumer<Command>,
    pub retired: Producer<Retired>,
    pub notices: Producer<Notice>,
    pub take: Producer<TakeEntry>,
}

pub(crate) fn link() -> (ControlEnd, AudioEnd) {
    let shared = Arc::new(Shared {
        score: AtomicOptionBox::new(None),
        synth: AtomicOptionBox::new(None),
        report: AtomicBox::new(Box::default()),
        peaks: [const { AtomicU32::new(0) }; STRIPS],
    });
    let (commands, retired) = (RingBuffer::new(COMMANDS), RingBuffer::new(RETIRED));
    let (notices, take) = (RingBuffer::new(NOTICES), RingBuffer::new(TAKE));
    (
        ControlEnd {
            shared: shared.clone(),
            commands: commands.0,
            retired: retired.1,
            notices: notices.1,
            take: take.1,
        },
        AudioEnd {
            shared,
            commands: commands.1,
            retired: retired.0,
            notices: notices.0,
            take: take.0,
        },
    )
}
