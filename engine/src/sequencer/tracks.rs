//! The settings of each track.

use std::sync::atomic::Ordering;

use tactus_synth::Strip;

use super::Sequencer;
use super::document::Document;
use crate::controls::{RecordChannel, TrackSettings};
use crate::error::Error;

/// Tracks, counted from 0. Their settings follow them through edits and undo.
impl Sequencer {
    /// Whether a track is muted; `false` for one that the song lacks.
    pub fn track_mute(&self, track: usize) -> bool {
        self.settings_of(track).is_ok_and(|settings| settings.mute)
    }

    /// Muting ends the track's own notes. Unmuting chases it.
    pub fn set_track_mute(&self, track: usize, mute: bool) -> Result<(), Error> {
        self.state().change_track(track, |settings| settings.mute = mute)
    }

    /// Whether a track is solo; `false` for one that the song lacks.
    pub fn track_solo(&self, track: usize) -> bool {
        self.settings_of(track).is_ok_and(|settings| settings.solo)
    }

    /// While any track is solo, the solo tracks alone play, muted or not.
    pub fn set_track_solo(&self, track: usize, solo: bool) -> Result<(), Error> {
        self.state().change_track(track, |settings| settings.solo = solo)
    }

    /// Sets a track's volume, pan and instrument in the synth. Only the first
    /// [`STRIPS`](tactus_synth::STRIPS) tracks have a strip there.
    pub fn set_track_strip(&self, track: usize, strip: Strip) -> Result<(), Error> {
        self.state().change_track(track, |settings| settings.strip = strip)
    }

    /// Arms a track, so that it records one channel of the input or all of it.
    pub fn record_enable(&self, track: usize, channel: RecordChannel) -> Result<(), Error> {
        if let RecordChannel::Only(channel @ 16..) = channel {
            return Err(Error::NoSuchChannel(channel));
        }
        let arm = |settings: &mut TrackSettings| settings.record = Some(channel);
        self.writer().between_takes(|_| self.state().change_track(track, arm))?;
        self.wake();
        Ok(())
    }

    /// Disarms a track, or with `None` all of them. What it has recorded stays.
    pub fn record_disable(&self, track: Option<usize>) {
        self.writer().between_takes(|_| {
            let mut state = self.state();
            let all = state.document().map(Document::all_settings).unwrap_or_default();
            for (index, settings) in all.iter().enumerate() {
                if settings.record.is_some() && track.is_none_or(|track| track == index) {
                    // The index has just been read from the song, so it is not refused.
                    let _ = state.change_track(index, |settings| settings.record = None);
                }
            }
        });
    }

    /// The settings of every track.
    pub fn track_settings(&self) -> Vec<TrackSettings> {
        self.state().document().map(Document::all_settings).unwrap_or_default()
    }

    /// The peak amplitude of a track since this was last asked, before the player's gain.
    pub fn take_peak(&self, track: usize) -> f32 {
        self.shared
            .peaks
            .get(track)
            .map_or(0.0, |peak| f32::from_bits(peak.swap(0, Ordering::Relaxed)))
    }

    fn settings_of(&self, track: usize) -> Result<TrackSettings, Error> {
        let state = self.state();
        let document = state.document()?;
        Ok(document.settings(document.sequence.track(track)?))
    }
}
