//! Scalable Polyphony MIDI: a ringtone that says which channels a phone with few voices drops.

use tactus_synth::midi::kind::{SYSEX, SYSEX_END};

use super::edit::edit_tracks;
use super::programs::selections;
use super::warning::{Fault, Warnings};
use crate::{Message, Note, Sequence, Tick, Track};

/// The bank and the program, from 0, whose notes run a phone's vibrator.
const VIBRATOR: ([u8; 2], u8) = ([121, 6], 124);

/// Leaves out of an SP-MIDI song the channels that its author would have a synth of so many voices
/// drop, and tells how many notes that was. Any other song stays as it is.
pub fn scale_polyphony(sequence: &mut Sequence, voices: usize) -> usize {
    let tables = voice_tables(sequence);
    if tables.is_empty() {
        return 0;
    }
    remove_notes(sequence, |note| {
        let table = tables[..tables.partition_point(|&(tick, _)| tick <= note.start)].last();
        table.is_some_and(|(_, needs)| {
            needs[usize::from(note.channel)].is_none_or(|needed| usize::from(needed) > voices)
        })
    })
}

pub(super) fn is_sp_midi(sequence: &Sequence) -> bool {
    !voice_tables(sequence).is_empty()
}

/// Leaves out what even a phone with voices to spare does not sound.
pub(super) fn keep_what_a_phone_sounds(sequence: &mut Sequence, warnings: &mut Warnings) {
    if remove_vibration(sequence) > 0 {
        warnings.add(Fault::Vibration, None, None);
    }
    if scale_polyphony(sequence, usize::MAX) > 0 {
        warnings.add(Fault::UnlistedChannels, None, None);
    }
}

/// The song as a plain one, if it has gained notes that its tables would silence when it is read.
pub(super) fn without_outgrown_tables(sequence: &Sequence) -> Option<Sequence> {
    let mut tried = is_sp_midi(sequence).then(|| sequence.clone())?;
    if remove_vibration(&mut tried) + scale_polyphony(&mut tried, usize::MAX) == 0 {
        return None;
    }
    let mut plain = sequence.clone();
    edit_tracks(&mut plain, |_, track| track.retain(|_, event| table_in(event.message).is_none()));
    Some(plain)
}

/// Leaves out the notes that would be heard as a telephone's bell, and tells how many there were.
fn remove_vibration(sequence: &mut Sequence) -> usize {
    let mut changes: [Vec<(Tick, bool)>; 16] = Default::default();
    for change in selections(sequence) {
        let vibrates = (change.bank, change.program) == VIBRATOR;
        changes[usize::from(change.channel)].push((change.tick, vibrates));
    }
    remove_notes(sequence, |note| {
        let changes = &changes[usize::from(note.channel)];
        let before = &changes[..changes.partition_point(|&(tick, _)| tick <= note.start)];
        before.last().is_some_and(|&(_, vibrates)| vibrates)
    })
}

fn remove_notes(sequence: &mut Sequence, is_unwanted: impl Fn(&Note) -> bool) -> usize {
    let mut removed = 0;
    edit_tracks(sequence, |_, track| {
        let before = track.note_count();
        track.remove_notes(&is_unwanted);
        removed += before - track.note_count();
    });
    removed
}

/// Each Maximum Instantaneous Polyphony message, in order: for each channel, the voices that it
/// and all more important channels need together. A channel that is not listed never plays.
fn voice_tables(sequence: &Sequence) -> Vec<(Tick, [Option<u8>; 16])> {
    let events = sequence.tracks().iter().flat_map(Track::events);
    let tables = events.filter_map(|event| Some((event.tick, table_in(event.message)?)));
    let mut tables: Vec<_> = tables.collect();
    tables.sort_by_key(|&(tick, _)| tick);
    tables
}

/// `None` too for a message that is cut short, or lists a channel twice or none at all.
fn table_in(message: Message<'_>) -> Option<[Option<u8>; 16]> {
    let Message::SysEx([SYSEX, 0x7F, _, 0x0B, 0x01, pairs @ .., SYSEX_END]) = message else {
        return None;
    };
    let (pairs @ [_, ..], []) = pairs.as_chunks() else { return None };
    let mut needs = [None; 16];
    for &[channel, voices] in pairs {
        if needs.get_mut(usize::from(channel))?.replace(voices).is_some() {
            return None;
        }
    }
    Some(needs)
}
