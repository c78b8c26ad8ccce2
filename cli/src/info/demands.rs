//! What a song asks of a synth: its mode, and which tracks play drums. Any track can give any
//! channel a kit, so this follows all messages in the order of playing.

use std::collections::BTreeSet;

use tactus_engine::{Action, Event, Message, Sequence};
use tactus_synth::{DrumParts, Patch, Survey};

/// What the notes of one track play.
#[derive(Clone, Default)]
pub struct Played {
    /// The programs of its drum kits, from 0.
    pub kits: BTreeSet<u8>,
    pub has_melody: bool,
}

pub fn listen(sequence: &Sequence) -> (Vec<Played>, Survey) {
    let mut tracks = vec![Played::default(); sequence.tracks().len()];
    let (mut parts, mut survey) = (DrumParts::default(), Survey::default());
    for (track, port, Event { message, .. }) in sequence.playing_order(|_| true) {
        let bytes = match &message {
            Message::Channel(message) => message.bytes(),
            Message::SysEx(bytes) => bytes,
            Message::Meta(..) | Message::Tempo(_) => continue,
        };
        parts.observe(port, bytes);
        survey.observe(port, bytes);
        if let Message::Channel(message) = message
            && let Action::NoteOn { .. } = message.action()
        {
            let Patch { bank, program } = parts.patch(port, message.channel());
            if bank == Patch::DRUM_BANK {
                tracks[track].kits.insert(program);
            } else {
                tracks[track].has_melody = true;
            }
        }
    }
    (tracks, survey)
}

/// The name that GS and GM2 give a kit, or else its program from 1.
pub fn kit_name(program: u8) -> String {
    let name = match program {
        0 => "Standard",
        8 => "Room",
        16 => "Power",
        24 => "Electronic",
        25 => "Analog",
        32 => "Jazz",
        40 => "Brush",
        48 => "Orchestra",
        56 => "SFX",
        _ => return format!("kit {}", program + 1),
    };
    format!("{name} kit")
}
