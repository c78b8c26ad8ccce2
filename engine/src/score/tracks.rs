//! Mute, solo and arming: which tracks are heard.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tactus_synth::Strip;

use crate::controls::RecordChannel;

/// The one place where a track's mute and solo are kept. Both halves set them, so both hold this.
#[derive(Debug, Default)]
pub(crate) struct Switches([AtomicBool; 2]);

#[derive(Clone, Copy, Debug)]
pub(crate) enum TrackSwitch {
    Mute,
    Solo,
}

impl Switches {
    pub fn get(&self, switch: TrackSwitch) -> bool {
        self.0[switch as usize].load(Ordering::Relaxed)
    }

    /// Tells whether that was a change.
    pub fn set(&self, switch: TrackSwitch, on: bool) -> bool {
        self.0[switch as usize].swap(on, Ordering::Relaxed) != on
    }
}

/// What a track sounds through, and what it records. Only the calling side sets these.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct TrackRouting {
    pub strip: Strip,
    pub record: Option<RecordChannel>,
}

/// What a take does to armed tracks, as a bit for each input channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Replacing {
    /// The tracks that record these are not heard.
    pub silenced: u16,
    /// The tracks that record these are being erased too.
    pub erased: u16,
}

/// Allocated with the timeline that it belongs to.
pub(crate) struct Tracks {
    entries: Vec<ScoreTrack>,
    armed: usize,
    /// For each input channel, the first armed track that takes it.
    first_armed: [Option<usize>; 16],
    /// What [`Self::refresh`] last went by; `None` once a setting has changed.
    refreshed: Option<Replacing>,
    /// Whether the synth has yet to be given the strips, and with them the song's bank.
    strips_changed: bool,
}

struct ScoreTrack {
    switches: Arc<Switches>,
    /// The routing when the timeline was built.
    given: TrackRouting,
    routing: TrackRouting,
    audibility: Audibility,
    /// Whether the last refresh made it heard again.
    returned: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Audibility {
    Heard,
    /// Mute or solo leaves it out.
    Muted,
    /// A take would replace it, but no note has been played.
    Silenced,
    Erased,
}

/// What a refresh found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Changes {
    pub silenced: bool,
    pub returned: bool,
}

impl Tracks {
    pub fn new(tracks: impl IntoIterator<Item = (Arc<Switches>, TrackRouting)>) -> Self {
        let entry = |(switches, routing)| ScoreTrack {
            switches,
            given: routing,
            routing,
            audibility: Audibility::Heard,
            returned: false,
        };
        let entries: Vec<_> = tracks.into_iter().map(entry).collect();
        let armed = entries.iter().filter(|entry| entry.routing.record.is_some()).count();
        Self { entries, armed, first_armed: [None; 16], refreshed: None, strips_changed: true }
    }

    /// Goes back to the routings that came with the timeline.
    pub fn take_given(&mut self) {
        for track in 0..self.entries.len() {
            self.route(track, self.entries[track].given);
        }
    }

    /// Notes which tracks were heard before an edit. One that has `moved` sounds through another
    /// strip, so it returns as if it had been muted.
    pub fn follow_on(&mut self, earlier: &Self, moved: impl Fn(usize) -> bool) {
        for (track, (entry, old)) in self.entries.iter_mut().zip(&earlier.entries).enumerate() {
            entry.audibility = if moved(track) { Audibility::Muted } else { old.audibility };
        }
    }

    /// Does nothing for a track that the song lacks.
    pub fn route(&mut self, track: usize, new: TrackRouting) {
        let Some(entry) = self.entries.get_mut(track) else { return };
        let old = std::mem::replace(&mut entry.routing, new);
        if new != old {
            self.armed =
                self.armed + usize::from(new.record.is_some()) - usize::from(old.record.is_some());
            self.refreshed = None;
            self.strips_changed |= new.strip != old.strip;
        }
    }

    /// Does nothing for a track that the song lacks.
    pub fn switch(&mut self, track: usize, switch: TrackSwitch, on: bool) {
        if self.entries.get(track).is_some_and(|entry| entry.switches.set(switch, on)) {
            self.mark_switched();
        }
    }

    /// A bit for each of the first 32 tracks that has a switch on.
    pub fn bits(&self, switch: TrackSwitch) -> u32 {
        let first = self.entries.iter().take(u32::BITS as usize);
        first.rev().fold(0, |bits, entry| bits << 1 | u32::from(entry.switches.get(switch)))
    }

    /// Makes the next refresh read every mute and solo again.
    pub fn mark_switched(&mut self) {
        self.refreshed = None;
    }

    pub fn mark_strips_changed(&mut self) {
        self.strips_changed = true;
    }

    pub fn strips_changed(&self) -> bool {
        self.strips_changed
    }

    pub fn take_strips_changed(&mut self) -> bool {
        std::mem::take(&mut self.strips_changed)
    }

    /// Works out which tracks are heard, if that may have changed.
    pub fn refresh(&mut self, replacing: Replacing) -> Option<Changes> {
        if self.refreshed.replace(replacing) == Some(replacing) {
            return None;
        }
        let any_solo = self.entries.iter().any(|entry| entry.switches.get(TrackSwitch::Solo));
        let mut changes = Changes::default();
        for entry in &mut self.entries {
            let (old, new) = (entry.audibility, entry.audibility_under(any_solo, replacing));
            // A track that was erased does not return: what would has just been overwritten.
            entry.returned = (old == Audibility::Muted && new != Audibility::Muted)
                || (old, new) == (Audibility::Silenced, Audibility::Heard);
            changes.returned |= entry.returned;
            changes.silenced |= old == Audibility::Heard && new != Audibility::Heard;
            entry.audibility = new;
        }
        self.first_armed = std::array::from_fn(|channel| {
            let takes = |entry: &ScoreTrack| entry.records_any(1 << channel);
            (self.armed > 0).then(|| self.entries.iter().position(takes)).flatten()
        });
        Some(changes)
    }

    pub fn is_heard(&self, track: usize) -> bool {
        self.entries.get(track).is_some_and(|entry| entry.audibility == Audibility::Heard)
    }

    /// Whether a track's programs and settings apply. They do while a take replaces its notes, so
    /// that the musician hears the track's instrument.
    pub fn is_open(&self, track: usize) -> bool {
        self.entries.get(track).is_some_and(|entry| entry.audibility != Audibility::Muted)
    }

    pub fn has_returned(&self, track: usize) -> bool {
        self.entries.get(track).is_some_and(|entry| entry.returned)
    }

    pub fn any_armed(&self) -> bool {
        self.armed > 0
    }

    pub fn first_armed(&self, channel: u8) -> Option<usize> {
        self.first_armed[usize::from(channel)]
    }

    pub fn strips(&self) -> impl Iterator<Item = Strip> {
        self.entries.iter().map(|entry| entry.routing.strip)
    }
}

impl ScoreTrack {
    fn audibility_under(&self, any_solo: bool, replacing: Replacing) -> Audibility {
        let is_on = |switch| self.switches.get(switch);
        let muted = if any_solo { !is_on(TrackSwitch::Solo) } else { is_on(TrackSwitch::Mute) };
        if muted {
            Audibility::Muted
        } else if self.records_any(replacing.erased) {
            Audibility::Erased
        } else if self.records_any(replacing.silenced) {
            Audibility::Silenced
        } else {
            Audibility::Heard
        }
    }

    /// `channels` has a bit for each.
    fn records_any(&self, channels: u16) -> bool {
        let among = |channel: &u8| channels >> channel & 1 == 1;
        self.routing.record.is_some_and(|input| (0..16).filter(among).any(|one| input.takes(one)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(settings: [(bool, bool); 3]) -> [bool; 3] {
        let mut tracks = Tracks::new(settings.map(|_| Default::default()));
        for (track, (mute, solo)) in settings.into_iter().enumerate() {
            tracks.switch(track, TrackSwitch::Mute, mute);
            tracks.switch(track, TrackSwitch::Solo, solo);
        }
        tracks.refresh(Replacing::default());
        [0, 1, 2].map(|track| tracks.is_heard(track))
    }

    #[test]
    fn without_a_solo_every_unmuted_track_is_heard() {
        assert_eq!(heard([(false, false), (true, false), (false, false)]), [true, false, true]);
    }

    #[test]
    fn solo_beats_mute() {
        assert_eq!(heard([(false, false), (true, true), (false, true)]), [false, true, true]);
    }
}
