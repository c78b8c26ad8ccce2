//! The notes that are down. Every note-on goes through here, so every one gets its note-off.

use super::outlet::{Outlet, route};
use crate::sequence::ChannelMessage;
use crate::timeline::{Cue, Timeline};

/// With this many notes down, the oldest is released to make room.
const CAPACITY: usize = 4096;
/// How many notes that span a new position are considered, counting back from it.
const MOST_RESTARTED: usize = 1024;
/// How many events of one track and tick are searched for a note after an edit.
const MOST_SEARCHED: usize = 256;

pub(super) struct HeldNotes {
    /// In the order of their places. Allocated once.
    notes: Vec<Held>,
    /// Room for the notes to restart. Allocated once.
    spanning: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Held {
    /// The index of the note-on's cue.
    place: u32,
    cue: Cue,
    channel: u8,
    /// The key that was sent, after transposing.
    key: u8,
    /// Whether an edit has taken the note out of the song.
    removed: bool,
}

impl HeldNotes {
    pub fn new() -> Self {
        Self { notes: Vec::with_capacity(CAPACITY), spanning: Vec::with_capacity(MOST_RESTARTED) }
    }

    /// Plays a note-on cue. `track` is what it is reported under.
    pub fn start(
        &mut self,
        place: usize,
        cue: Cue,
        transpose: i8,
        track: Option<usize>,
        out: &mut Outlet<'_>,
    ) {
        let Some(message) =
            cue.channel_message().and_then(|message| transposed(cue, message, transpose))
        else {
            return;
        };
        if self.notes.len() == CAPACITY {
            self.notes.remove(0).release(out);
        }
        let place = place as u32;
        let note =
            Held { place, cue, channel: message.channel(), key: message.raw()[1], removed: false };
        match self.notes.last() {
            Some(last) if last.place > place => {
                self.notes.insert(self.notes.partition_point(|note| note.place < place), note);
            }
            _ => self.notes.push(note),
        }
        out.send(note.route(), track, message.bytes());
    }

    /// Plays a note-off cue, if its note is down.
    pub fn end(&mut self, cue: Cue, message: ChannelMessage, out: &mut Outlet<'_>) {
        let Ok(index) = self.find(cue.link) else { return };
        let note = self.notes.remove(index);
        let (route, message) = (note.route(), message.with_key(note.key));
        // The synth ended this note when its key was struck again, and would now cut the new one.
        let same_key = |other: &Held| {
            (other.key, other.channel) == (note.key, note.channel) && other.route() == route
        };
        if !(cue.is_overlapped() && self.notes[index..].iter().any(same_key)) {
            out.sound(route, message.bytes());
        }
        out.report(route.port, Some(cue.track()), message.bytes());
    }

    pub fn release_all(&mut self, out: &mut Outlet<'_>) {
        self.notes.drain(..).for_each(|note| note.release(out));
    }

    /// Releases the notes that an edit removed, and those of tracks that are not `heard`.
    pub fn release_unheard(&mut self, heard: impl Fn(usize) -> bool, out: &mut Outlet<'_>) {
        self.notes.retain(|note| {
            let stays = !note.removed && heard(note.cue.track());
            if !stays {
                note.release(out);
            }
            stays
        });
    }

    /// Starts the notes of the `wanted` tracks that begin before cue `before` and end on or after
    /// cue `until`.
    pub fn restart(
        &mut self,
        timeline: &Timeline,
        (before, until): (usize, usize),
        transpose: i8,
        wanted: impl Fn(usize) -> bool,
        out: &mut Outlet<'_>,
    ) {
        let cues = &timeline.cues;
        self.spanning.extend(timeline.sounding.spanning(cues, before, until).take(MOST_RESTARTED));
        while let Some(place) = self.spanning.pop() {
            if wanted(cues[place].track()) && self.find(place as u32).is_err() {
                self.start(place, cues[place], transpose, None, out);
            }
        }
    }

    /// Finds each note again in an edited timeline that has been played up to `cursor`.
    pub fn carry_over(&mut self, timeline: &Timeline, cursor: usize) {
        let played = &timeline.cues[..cursor];
        let mut from = 0;
        for note in &mut self.notes {
            let first = played.partition_point(|cue| cue.stamp < note.cue.stamp).max(from);
            let found = (first..cursor.min(first + MOST_SEARCHED)).find(|&place| {
                played[place].is_same_as(note.cue) && played[place].link as usize >= cursor
            });
            note.removed |= found.is_none();
            note.place = found.unwrap_or(from) as u32;
            from = found.map_or(from, |place| place + 1);
        }
    }

    fn find(&self, place: u32) -> Result<usize, usize> {
        self.notes.binary_search_by_key(&place, |note| note.place)
    }
}

impl Held {
    fn route(&self) -> tactus_synth::Route {
        route(self.cue.port(), Some(self.cue.track()))
    }

    fn release(&self, out: &mut Outlet<'_>) {
        out.send(self.route(), None, ChannelMessage::note_off(self.channel, self.key).bytes());
    }
}

/// A note or key-pressure message moved by some semitones, unless that takes it off the keyboard.
pub(super) fn transposed(
    cue: Cue,
    message: ChannelMessage,
    semitones: i8,
) -> Option<ChannelMessage> {
    let key = message.raw()[1].checked_add_signed(if cue.is_drums() { 0 } else { semitones })?;
    (key < 128).then(|| message.with_key(key))
}
