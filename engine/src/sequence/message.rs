//! The things that a track can say.

use tactus_synth::midi::kind;

use crate::units::{Tempo, Tick};

/// A message and its place in a track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event<'a> {
    /// When it happens.
    pub tick: Tick,
    /// What happens.
    pub message: Message<'a>,
}

/// One message of a track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message<'a> {
    /// A note, controller or other message to one channel.
    Channel(ChannelMessage),
    /// A whole system-exclusive message, from its `F0` to its `F7`.
    SysEx(&'a [u8]),
    /// A change of tempo.
    Tempo(Tempo),
    /// Any other meta event, with its data. Text is UTF-8.
    Meta(MetaKind, &'a [u8]),
}

impl From<ChannelMessage> for Message<'_> {
    fn from(message: ChannelMessage) -> Self {
        Self::Channel(message)
    }
}

/// The type byte of a meta event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MetaKind(pub u8);

impl MetaKind {
    /// Any text; karaoke files keep their lyrics in it.
    pub const TEXT: Self = Self(0x01);
    /// A copyright notice.
    pub const COPYRIGHT: Self = Self(0x02);
    /// The name of a track, or in the first track of the song.
    pub const TRACK_NAME: Self = Self(0x03);
    /// The name of an instrument.
    pub const INSTRUMENT_NAME: Self = Self(0x04);
    /// A syllable to sing.
    pub const LYRIC: Self = Self(0x05);
    /// The name of a place in the song.
    pub const MARKER: Self = Self(0x06);
    /// A cue for stage or screen.
    pub const CUE_POINT: Self = Self(0x07);
    /// The MIDI port of the track's later events, in one byte.
    pub const PORT: Self = Self(0x21);
    /// The end of a track. A [`Track`](crate::Track) keeps it as its length, not as an event.
    pub const END_OF_TRACK: Self = Self(0x2F);
    /// A tempo in three bytes. A [`Track`](crate::Track) keeps it as a [`Message::Tempo`].
    pub const TEMPO: Self = Self(0x51);
    /// Beats to the bar, then the power of two that is the beat's note value.
    pub const TIME_SIGNATURE: Self = Self(0x58);
    /// Sharps or flats, then major or minor.
    pub const KEY_SIGNATURE: Self = Self(0x59);
    /// A maker's id, then data of its own. XF keeps its chords in these.
    pub(crate) const SEQUENCER_SPECIFIC: Self = Self(0x7F);

    /// Whether the event's data is text.
    pub fn is_text(self) -> bool {
        (0x01..=0x0F).contains(&self.0)
    }
}

/// A valid MIDI channel message. Constructors hold channels to 15 and data bytes to 127.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChannelMessage([u8; 3]);

/// What a [`ChannelMessage`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are MIDI's own data bytes")]
pub enum Action {
    /// A key goes up. A note-on with velocity 0 is one too.
    NoteOff { key: u8, velocity: u8 },
    /// A key goes down, with a velocity of at least 1.
    NoteOn { key: u8, velocity: u8 },
    /// Pressure on one key.
    KeyPressure { key: u8, pressure: u8 },
    /// A control change or channel mode message.
    Controller { number: u8, value: u8 },
    /// A program change, from 0.
    Program(u8),
    /// Pressure on the whole channel.
    Pressure(u8),
    /// Pitch bend from 0 to 16383, at rest at 8192.
    Bend(u16),
}

impl Action {
    pub(crate) const CENTRED_BEND: Self = Self::Bend(8192);
}

impl ChannelMessage {
    /// The message that does `action` on `channel`.
    pub fn new(channel: u8, action: Action) -> Self {
        let (status, first, second) = match action {
            Action::NoteOff { key, velocity } => (kind::NOTE_OFF, key, velocity),
            Action::NoteOn { key, velocity } => (kind::NOTE_ON, key, velocity),
            Action::KeyPressure { key, pressure } => (kind::KEY_PRESSURE, key, pressure),
            Action::Controller { number, value } => (kind::CONTROLLER, number, value),
            Action::Program(program) => (kind::PROGRAM, program, 0),
            Action::Pressure(pressure) => (kind::PRESSURE, pressure, 0),
            Action::Bend(bend) => {
                let bend = bend.min(0x3FFF);
                (kind::BEND, (bend & 0x7F) as u8, (bend >> 7) as u8)
            }
        };
        Self([status | channel.min(15), first.min(127), second.min(127)])
    }

    /// A note-on.
    pub fn note_on(channel: u8, key: u8, velocity: u8) -> Self {
        Self::new(channel, Action::NoteOn { key, velocity })
    }

    /// A note-off, with the middle velocity that MIDI asks of senders that have none.
    pub fn note_off(channel: u8, key: u8) -> Self {
        Self::new(channel, Action::NoteOff { key, velocity: 64 })
    }

    /// A control change.
    pub fn controller(channel: u8, number: u8, value: u8) -> Self {
        Self::new(channel, Action::Controller { number, value })
    }

    /// A program change.
    pub fn program(channel: u8, program: u8) -> Self {
        Self::new(channel, Action::Program(program))
    }

    /// The channel message at the start of `bytes`, if a whole and valid one is there.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        match *bytes {
            [status @ kind::PROGRAM..kind::BEND, first @ 0..=127, ..] => {
                Some(Self([status, first, 0]))
            }
            [status @ kind::NOTE_OFF..kind::SYSEX, first @ 0..=127, second @ 0..=127, ..] => {
                Some(Self([status, first, second]))
            }
            _ => None,
        }
    }

    /// The two or three bytes on the wire.
    pub fn bytes(&self) -> &[u8] {
        if matches!(self.0[0], kind::PROGRAM..kind::BEND) { &self.0[..2] } else { &self.0 }
    }

    /// The channel, from 0.
    pub fn channel(self) -> u8 {
        self.0[0] & 0x0F
    }

    /// What the message does.
    pub fn action(self) -> Action {
        let [status, first, second] = self.0;
        match kind::of(status) {
            kind::NOTE_ON if second > 0 => Action::NoteOn { key: first, velocity: second },
            kind::NOTE_OFF | kind::NOTE_ON => Action::NoteOff { key: first, velocity: second },
            kind::KEY_PRESSURE => Action::KeyPressure { key: first, pressure: second },
            kind::CONTROLLER => Action::Controller { number: first, value: second },
            kind::PROGRAM => Action::Program(first),
            kind::PRESSURE => Action::Pressure(first),
            _ => Action::Bend(u16::from(second) << 7 | u16::from(first)),
        }
    }

    /// The same note or key-pressure message for another key.
    pub(crate) fn with_key(self, key: u8) -> Self {
        Self([self.0[0], key & 0x7F, self.0[2]])
    }

    pub(crate) fn raw(self) -> [u8; 3] {
        self.0
    }

    /// Takes back what [`Self::raw`] gave.
    pub(crate) fn from_raw(bytes: [u8; 3]) -> Self {
        Self(bytes)
    }
}
