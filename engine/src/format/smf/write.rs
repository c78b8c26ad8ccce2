//! Writing a Standard MIDI File, with `midly`.

use midly::{Fps, MetaMessage, MidiMessage, PitchBend, Timing, TrackEvent, TrackEventKind};
use tactus_synth::midi::kind;

use super::{CHUNK_HEADER, HEADER_DATA, MAX_DELTA, extension};
use crate::{Action, ChannelMessage, Division, FrameRate, Message, Sequence, Tempo, Tick, Track};

/// The bytes of a file before its first track.
const HEADER: usize = CHUNK_HEADER + HEADER_DATA;

/// A Standard MIDI File of the sequence: format 0 if it has one track, else format 1.
///
/// [`read`](crate::format::read) gives the same sequence back, fractions of a microsecond in its
/// tempos included. The exceptions are what no MIDI file can hold: more than 32,767 ticks to the
/// quarter are scaled to that many, and events that reading would mend come back mended. An
/// SP-MIDI table is left out if it would silence a note.
///
/// # Panics
/// If one event has 256 MiB of data, which is more than its length can say.
pub fn write_smf(sequence: &Sequence) -> Vec<u8> {
    let plain = crate::format::sp_midi::without_outgrown_tables(sequence);
    let sequence = plain.as_ref().unwrap_or(sequence);
    let (timing, scale) = match sequence.division() {
        Division::Ppq(ticks) => {
            let written = ticks.get().min(0x7FFF);
            (Timing::Metrical(written.into()), (written.into(), ticks.get().into()))
        }
        Division::Smpte(rate, ticks) => (Timing::Timecode(fps(rate), ticks.get()), (1, 1)),
    };
    let tracks = sequence.tracks();
    let format =
        if tracks.len() == 1 { midly::Format::SingleTrack } else { midly::Format::Parallel };
    let header = midly::Header::new(format, timing);
    let write = |tracks: &[&[TrackEvent<'_>]]| {
        let mut file = Vec::new();
        midly::write(&header, tracks.iter().copied(), &mut file).expect("every length fits");
        file
    };

    // midly's events are thrice the size of ours, so it is given one track at a time.
    let mut file = write(&vec![&[][..]; tracks.len()]);
    file.truncate(HEADER);
    for track in tracks {
        let exact_tempos: Vec<_> = inexact_tempos(track).map(extension::exact_tempo_data).collect();
        let events = Vec::with_capacity(track.len() + exact_tempos.len() + 1);
        let writer = TrackWriter { events, scale, time: 0 };
        file.extend(&write(&[&writer.finish(track, &exact_tempos)])[HEADER..]);
    }
    file
}

fn fps(rate: FrameRate) -> Fps {
    match rate {
        FrameRate::Fps24 => Fps::Fps24,
        FrameRate::Fps25 => Fps::Fps25,
        FrameRate::Fps2997Drop => Fps::Fps29,
        FrameRate::Fps30 => Fps::Fps30,
    }
}

/// The tempos that whole microseconds cannot hold.
fn inexact_tempos(track: &Track) -> impl Iterator<Item = Tempo> {
    track.events().filter_map(|event| match event.message {
        Message::Tempo(tempo) if is_inexact(tempo) => Some(tempo),
        _ => None,
    })
}

fn is_inexact(tempo: Tempo) -> bool {
    tempo.mpq().fract() != 0.0
}

struct TrackWriter<'a> {
    events: Vec<TrackEvent<'a>>,
    /// So many of the file's ticks to so many of the sequence's.
    scale: (u64, u64),
    /// Of the last event, in the file's ticks.
    time: u64,
}

impl<'a> TrackWriter<'a> {
    /// `exact_tempos` has the data of the event that goes before each of the [`inexact_tempos`].
    fn finish(mut self, track: &'a Track, exact_tempos: &'a [Vec<u8>]) -> Vec<TrackEvent<'a>> {
        let mut exact_tempos = exact_tempos.iter();
        for event in track.events() {
            let kind = match event.message {
                Message::Channel(message) => {
                    if self.could_spell_track_id(event.tick, message) {
                        self.push(event.tick, extension_event(extension::SPACER));
                    }
                    channel_event(message)
                }
                Message::SysEx([kind::SYSEX, data @ ..]) => TrackEventKind::SysEx(data),
                Message::SysEx(data) => TrackEventKind::Escape(data),
                Message::Tempo(tempo) => {
                    if is_inexact(tempo)
                        && let Some(data) = exact_tempos.next()
                    {
                        self.push(event.tick, extension_event(data));
                    }
                    TrackEventKind::Meta(MetaMessage::Tempo((tempo.mpq().round() as u32).into()))
                }
                Message::Meta(kind, data) => {
                    TrackEventKind::Meta(MetaMessage::Unknown(kind.0, data))
                }
            };
            self.push(event.tick, kind);
        }
        self.push(track.end(), TrackEventKind::Meta(MetaMessage::EndOfTrack));
        self.events
    }

    fn push(&mut self, tick: Tick, kind: TrackEventKind<'a>) {
        let mut delta = self.delta_to(tick);
        self.time += delta;
        while delta > MAX_DELTA {
            let kind = extension_event(extension::SPACER);
            self.events.push(TrackEvent { delta: (MAX_DELTA as u32).into(), kind });
            delta -= MAX_DELTA;
        }
        self.events.push(TrackEvent { delta: (delta as u32).into(), kind });
    }

    fn delta_to(&self, tick: Tick) -> u64 {
        (tick.0 * self.scale.0 + self.scale.1 / 2) / self.scale.1 - self.time
    }

    /// Whether a delta time and a message under running status begin like `MTrk`, which a reader
    /// would take for the next track.
    fn could_spell_track_id(&self, tick: Tick, message: ChannelMessage) -> bool {
        matches!(message.bytes(), [_, b'T'] | [_, b'T', b'r'])
            && self.delta_to(tick) == u64::from(b'M')
    }
}

fn extension_event(data: &[u8]) -> TrackEventKind<'_> {
    TrackEventKind::Meta(MetaMessage::SequencerSpecific(data))
}

fn channel_event(message: ChannelMessage) -> TrackEventKind<'static> {
    let channel = message.channel();
    let message = match message.action() {
        Action::NoteOff { key, velocity } if kind::of(message.bytes()[0]) == kind::NOTE_OFF => {
            MidiMessage::NoteOff { key: key.into(), vel: velocity.into() }
        }
        // A note-on of velocity 0 stays one.
        Action::NoteOn { key, velocity } | Action::NoteOff { key, velocity } => {
            MidiMessage::NoteOn { key: key.into(), vel: velocity.into() }
        }
        Action::KeyPressure { key, pressure } => {
            MidiMessage::Aftertouch { key: key.into(), vel: pressure.into() }
        }
        Action::Controller { number, value } => {
            MidiMessage::Controller { controller: number.into(), value: value.into() }
        }
        Action::Program(program) => MidiMessage::ProgramChange { program: program.into() },
        Action::Pressure(pressure) => MidiMessage::ChannelAftertouch { vel: pressure.into() },
        Action::Bend(bend) => MidiMessage::PitchBend { bend: PitchBend(bend.into()) },
    };
    TrackEventKind::Midi { channel: channel.into(), message }
}
