//! Mute, solo and arming: which tracks are heard.

use crate::controls::TrackSettings;

/// Allocated with the timeline that it belongs to.
pub(crate) struct Tracks {
    /// The settings when the timeline was built.
    given: Vec<TrackSettings>,
    states: Vec<State>,
    armed: usize,
    /// For each input channel, the first armed track that takes it.
    first_armed: [Option<usize>; 16],
    /// What [`Self::refresh`] last went by; `None` once a setting has changed.
    refreshed: Option<bool>,
    /// Whether the synth has yet to be given the strips.
    strips_changed: bool,
}

#[derive(Clone, Copy)]
struct State {
    settings: TrackSettings,
    /// Whether mute and solo let it through.
    open: bool,
    /// Whether it is open, and no take is replacing it.
    heard: bool,
    /// Whether the last refresh opened it.
    returned: bool,
}

/// What a refresh found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Changes {
    pub silenced: bool,
    pub returned: bool,
}

impl Tracks {
    pub fn new(given: Vec<TrackSettings>) -> Self {
        let states = vec![
            State {
                settings: TrackSettings::default(),
                open: true,
                heard: true,
                returned: false
            };
            given.len()
        ];
        let mut tracks = Self {
            given,
            states,
            armed: 0,
            first_armed: [None; 16],
            refreshed: None,
            strips_changed: true,
        };
        tracks.take_given();
        tracks
    }

    /// Goes back to the settings that came with the timeline.
    pub fn take_given(&mut self) {
        for track in 0..self.given.len() {
            let given = self.given[track];
            self.change(track, |settings| *settings = given);
        }
    }

    /// Notes which tracks were heard before an edit. One that has `moved` sounds through another
    /// strip now, so it returns as if it had been muted.
    pub fn follow_on(&mut self, earlier: &Self, moved: impl Fn(usize) -> bool) {
        for (track, (state, old)) in self.states.iter_mut().zip(&earlier.states).enumerate() {
            (state.open, state.heard) = (old.open && !moved(track), old.heard);
        }
    }

    /// Does nothing for a track that the song lacks.
    pub fn change(&mut self, track: usize, change: impl FnOnce(&mut TrackSettings)) {
        let Some(State { settings, .. }) = self.states.get_mut(track) else { return };
        let old = *settings;
        change(settings);
        if *settings != old {
            self.armed = self.armed + usize::from(settings.record.is_some())
                - usize::from(old.record.is_some());
            self.refreshed = None;
            self.strips_changed |= settings.strip != old.strip;
        }
    }

    pub fn mark_strips_changed(&mut self) {
        self.strips_changed = true;
    }

    pub fn take_strips_changed(&mut self) -> bool {
        std::mem::take(&mut self.strips_changed)
    }

    /// Works out which tracks are heard, if a setting has changed. While `replacing`, the armed
    /// tracks are not.
    pub(super) fn refresh(&mut self, replacing: bool) -> Option<Changes> {
        if self.refreshed.replace(replacing) == Some(replacing) {
            return None;
        }
        let any_solo = self.states.iter().any(|state| state.settings.solo);
        let mut changes = Changes::default();
        for state in &mut self.states {
            let TrackSettings { mute, solo, record, .. } = state.settings;
            let open = if any_solo { solo } else { !mute };
            let heard = open && !(replacing && record.is_some());
            // At the end of a take nothing returns: what would has just been overwritten.
            state.returned = open && !state.open;
            changes.returned |= state.returned;
            changes.silenced |= state.heard && !heard;
            (state.open, state.heard) = (open, heard);
        }
        self.first_armed = std::array::from_fn(|channel| {
            let takes = |state: &State| {
                state.settings.record.is_some_and(|input| input.takes(channel as u8))
            };
            (self.armed > 0).then(|| self.states.iter().position(takes)).flatten()
        });
        Some(changes)
    }

    pub fn is_heard(&self, track: usize) -> bool {
        self.states.get(track).is_some_and(|state| state.heard)
    }

    /// Whether a track's programs and settings apply. They do while a take replaces its notes, so
    /// that the musician hears the track's instrument.
    pub fn is_open(&self, track: usize) -> bool {
        self.states.get(track).is_some_and(|state| state.open)
    }

    pub fn has_returned(&self, track: usize) -> bool {
        self.states.get(track).is_some_and(|state| state.returned)
    }

    pub fn any_armed(&self) -> bool {
        self.armed > 0
    }

    pub fn first_armed(&self, channel: u8) -> Option<usize> {
        self.first_armed[usize::from(channel)]
    }

    pub fn settings(&self) -> impl Iterator<Item = &TrackSettings> {
        self.states.iter().map(|state| &state.settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(settings: [(bool, bool); 3]) -> [bool; 3] {
        let settings =
            settings.map(|(mute, solo)| TrackSettings { mute, solo, ..TrackSettings::default() });
        let mut tracks = Tracks::new(settings.to_vec());
        tracks.refresh(false);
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
