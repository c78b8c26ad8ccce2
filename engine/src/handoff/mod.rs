//! Everything that passes between a [`Sequencer`](crate::Sequencer) and its
//! [`Player`](crate::Player).
//!
//! | Way | Carries | When it is full |
//! | --- | --- | --- |
//! | commands, a queue | calls, in order | the calling side adds a larger ring |
//! | mailboxes | each song, a synth, a rate path | the newest replaces one not yet taken |
//! | retired, a ring | old songs, synths, banks, paths and rings, to be dropped | the commands wait |
//! | notices, a ring | events for listeners | the event is counted as lost |
//! | take, a ring | recorded input | the message is counted as lost; note-offs have a reserve |
//! | report, three boxes | the status | the newest replaces one not yet read |
//! | rate log, four boxes | the path that was played | the newest replaces one not yet read |
//! | peaks and keys, atomics | each strip's level and sounding keys | it never is |
//! | landings, three boxes | where changes of song landed | the newest replaces one not yet read |
//!
//! Mute and solo do not travel: both halves hold the same [`Switches`](crate::score::Switches).
//! So it is with a song's [`KeptSettings`](crate::score::KeptSettings).

mod keys;
mod landings;
mod queue;
mod rate_path;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use atomicbox::{AtomicBox, AtomicOptionBox};
pub(crate) use keys::SoundingKeys;
pub(crate) use landings::{LandingsReader, LandingsWriter};
pub(crate) use queue::{Received, Receiver, Sender};
pub(crate) use rate_path::{GivenPath, PathReader, PathWriter};
use rtrb::{Consumer, Producer, RingBuffer};
use tactus_synth::{Bank, STRIPS, Synth};

use crate::controls::{ControlsChange, RecordMode};
use crate::error::MAX_SONGS;
use crate::playlist::{Landing, Reorder, SongSettings};
use crate::score::{Score, SongId, TrackRouting};
use crate::sequence::{ChannelMessage, Sequence};
use crate::status::Status;
use crate::transport::{SetTempo, Starter, Transport, Trigger};
use crate::units::{Position, Tempo, Tick, Time};

const COMMANDS: usize = 1024;
/// Room for every ring that the commands can outgrow, since each is twice the last, and for a whole
/// playlist that is replaced.
const RETIRED: usize = 64 + 2 * MAX_SONGS;
const NOTICES: usize = 4096;
/// Two minutes of a saturated MIDI cable, or ten of a hundred notes a second: a host that renders
/// offline can deliver that much between two looks of the sequencer's thread.
const TAKE: usize = 131_072;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Command {
    /// A score has been put in a mailbox, for the song at an index of the playlist.
    Score {
        index: usize,
        mailbox: usize,
        song: SongId,
    },
    Reorder(Reorder),
    /// Begins the song at an index now. The settings come along, since its score may have been
    /// replaced before it arrived.
    BeginSong(usize, SongSettings),
    GoToSong(usize),
    GoToSection(usize),
    /// Forgets the landings. The new ones follow one by one.
    ClearLandings {
        first_song: usize,
        counts_beats: bool,
    },
    Landing(Landing),
    /// Live input through a track.
    Play(usize, ChannelMessage),
    /// A synth is in the mailbox, unless an earlier command has taken it.
    Synth,
    /// The rate path of this number has been put in its mailbox.
    RatePath(u64),
    /// An edit has changed the song's tempos from this time in it on.
    Retimed(Time),
    Controls(ControlsChange),
    Routing {
        index: usize,
        track: usize,
        routing: TrackRouting,
    },
    /// A track's mute or solo has changed.
    Switched,
    Transport(Trigger),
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
    Bank(Arc<Bank>),
    RatePath(Box<GivenPath>),
    Ring(queue::Ring<Command>),
}

pub(crate) enum Notice {
    Meta { sequence: Arc<Sequence>, track: usize, index: usize },
    Controller { tick: Tick, track: usize, message: ChannelMessage },
    End(Tick),
}

/// What is settled when a take begins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TakeKind {
    pub starter: Starter,
    pub mode: RecordMode,
    pub into_new_track: bool,
}

/// Tells a pass from the others that a player has recorded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PassId(u32);

impl PassId {
    pub fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TakeEntry {
    /// A stretch of unbroken playing begins.
    Pass {
        id: PassId,
        song: SongId,
        tick: Tick,
        kind: TakeKind,
    },
    Input(Tick, Piece),
    /// A message that only ends or repeats something, and so is no playing by itself.
    Sequel(Tick, ChannelMessage),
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
    /// What the calling side needs to work out the effect of further commands.
    pub transport: Transport,
    pub set_tempo: SetTempo,
    pub has_song: bool,
    /// Whether the clock moves.
    pub rolling: bool,
    /// The song that lies at the start offset, and whether any landing is remembered.
    pub first_song: usize,
    pub has_landings: bool,
    /// The pass that is being recorded.
    pub pass: Option<PassId>,
}

pub(crate) struct Shared {
    /// A mailbox for each song. It keeps that one wherever it is moved in the playlist.
    pub scores: Box<[AtomicOptionBox<Score>]>,
    pub synth: AtomicOptionBox<Box<dyn Synth>>,
    /// Each side owns one more box, and trades it for this one: so no box is ever shared.
    pub report: AtomicBox<Report>,
    /// The bits of each strip's peak since it was last taken. Positive floats order as their bits.
    pub peaks: [AtomicU32; STRIPS],
    pub keys: SoundingKeys,
}

/// The order of every exchange of boxes.
pub(crate) const EXCHANGE: Ordering = Ordering::AcqRel;

pub(crate) struct ControlEnd {
    pub shared: Arc<Shared>,
    pub commands: Sender<Command>,
    pub retired: Consumer<Retired>,
    pub notices: Consumer<Notice>,
    pub take: Consumer<TakeEntry>,
    pub rate_path: PathReader,
    pub landings: LandingsReader,
}

pub(crate) struct AudioEnd {
    pub shared: Arc<Shared>,
    pub commands: Receiver<Command>,
    pub retired: Producer<Retired>,
    pub notices: Producer<Notice>,
    pub take: Producer<TakeEntry>,
    pub rate_path: PathWriter,
    pub landings: LandingsWriter,
}

pub(crate) fn ends() -> (ControlEnd, AudioEnd) {
    let shared = Arc::new(Shared {
        scores: (0..MAX_SONGS).map(|_| AtomicOptionBox::new(None)).collect(),
        synth: AtomicOptionBox::new(None),
        report: AtomicBox::new(Box::default()),
        peaks: [const { AtomicU32::new(0) }; STRIPS],
        keys: SoundingKeys::new(),
    });
    let (commands, retired) = (queue::queue(COMMANDS), RingBuffer::new(RETIRED));
    let (notices, take) = (RingBuffer::new(NOTICES), RingBuffer::new(TAKE));
    let (rate_path, landings) = (rate_path::ends(), landings::ends());
    (
        ControlEnd {
            shared: shared.clone(),
            commands: commands.0,
            retired: retired.1,
            notices: notices.1,
            take: take.1,
            rate_path: rate_path.0,
            landings: landings.0,
        },
        AudioEnd {
            shared,
            commands: commands.1,
            retired: retired.0,
            notices: notices.0,
            take: take.0,
            rate_path: rate_path.1,
            landings: landings.1,
        },
    )
}
