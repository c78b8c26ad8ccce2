//! A song with the settings of its playback written into it, so that it plays alike anywhere.
//!
//! | Module | Job |
//! | --- | --- |
//! | `passes` | Which stretches of the song are played, in what order |
//! | `transcript` | What a player sends on the way: transposed, muted and chased |
//! | `sharing`, `strips`, `instrument` | Each track's volume, pan and instrument, as messages |
//! | `conductor` | Tempo, meter, key, lyrics and markers |

mod conductor;
mod instrument;
mod passes;
mod sharing;
mod strips;
mod transcript;

use self::passes::Passes;
use self::transcript::{Body, Entry};
use crate::{
    Controls, Error, Event, LoopCount, Message, MetaKind, Player, Sequence, Sequencer, SongEnd,
    SyncSource, Tempo, Tick, Track, TrackSettings, format,
};

/// One way to play a song on the internal clock.
///
/// ```
/// use tactus_engine::{ChannelMessage, Division, Rate, Rendition, Sequence, Tick, Track};
///
/// let mut track = Track::new();
/// track.add(Tick(0), ChannelMessage::note_on(0, 60, 100));
/// track.add(Tick(480), ChannelMessage::note_off(0, 60));
/// let song = Sequence::from_tracks(Division::ppq(480), [track])?;
///
/// let mut rendition = Rendition::default();
/// rendition.controls.transpose = 3;
/// rendition.controls.rate = Rate::from_factor(0.5);
/// let heard = rendition.write_out(&song)?.sequence;
/// assert_eq!(heard.track(0)?.notes()[0].key, 63);
/// assert_eq!(heard.duration().as_secs_f64(), 1.0);
/// # Ok::<(), tactus_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rendition {
    /// Rate, transposition, loop and sound. The clock to follow, and what follows the song's
    /// end, are passed over.
    pub controls: Controls,
    /// Mute, solo and strip of each track. Tracks beyond the list have the defaults.
    pub tracks: Vec<TrackSettings>,
    /// Where playing begins.
    pub start: Tick,
    /// A tempo that is set at the start. It holds until the song's next, or until the loop wraps.
    pub tempo: Option<Tempo>,
}

/// A song as it is heard: see [`Rendition::write_out`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Heard {
    /// Played with the default settings, it sends the same notes at the same times.
    pub sequence: Sequence,
    /// What a MIDI file cannot say, or says only roughly, as phrases for a person.
    pub losses: Vec<String>,
}

impl Rendition {
    /// The most events that the repeats of a loop may come to. Each repeat counts as one too, and
    /// so does every four bytes of SysEx or text.
    pub const MAX_REPEATED_EVENTS: u64 = 4_000_000;

    /// Whether mute and solo let a track sound.
    pub fn plays_track(&self, track: usize) -> bool {
        let own = self.settings(track);
        if self.has_solo() { own.solo } else { !own.mute }
    }

    /// A sequencer that has started on a song with these settings, and its player. It has no synth.
    ///
    /// # Errors
    /// [`Error::NoSuchTrack`] if there are settings for more tracks than the song has, and
    /// [`Error::Thread`] if the system has no thread to give.
    pub fn play(&self, song: &Sequence, sample_rate: u32) -> Result<(Sequencer, Player), Error> {
        let (sequencer, player) = Sequencer::new(sample_rate);
        sequencer.open()?;
        sequencer.set_sequence(song.clone());
        sequencer.update_controls(|controls| {
            let (sync_source, song_end) = (SyncSource::Internal, SongEnd::Stop);
            *controls = Controls { sync_source, song_end, ..self.controls };
        });
        for (track, settings) in self.tracks.iter().enumerate() {
            sequencer.set_track_mute(track, settings.mute)?;
            sequencer.set_track_solo(track, settings.solo)?;
            sequencer.set_track_strip(track, settings.strip)?;
        }
        sequencer.set_tick_position(self.start);
        if let Some(tempo) = self.tempo {
            sequencer.set_tempo(tempo);
        }
        sequencer.start()?;
        Ok((sequencer, player))
    }

    /// The song with these settings written into it. Its tracks keep their numbers and names.
    ///
    /// Rate, tempo and the trainer go into the tempo map; volume, pan and instrument into controllers and
    /// programs. A counted loop is written out, with what the player sends at each wrap. An endless
    /// one stays one pass, between markers named `loopStart` and `loopEnd`.
    ///
    /// # Errors
    /// [`Error::LoopTooLong`] beyond [`Self::MAX_REPEATED_EVENTS`], and as for [`Self::play`].
    pub fn write_out(&self, song: &Sequence) -> Result<Heard, Error> {
        self.write(song, None)
    }

    /// Like [`Self::write_out`], but gives a song of one track, muted or not. That has the track's
    /// notes, all else that its channels are sent, and the song's tempos, meter, markers and lyrics.
    ///
    /// # Errors
    /// [`Error::NoSuchTrack`] if the song lacks it, and as for [`Self::write_out`].
    pub fn write_out_track(&self, song: &Sequence, track: usize) -> Result<Heard, Error> {
        song.track(track)?;
        let mut audible = self.clone();
        audible.let_play(track);
        audible.write(song, Some(track))
    }

    /// Makes a track sound, and leaves the others as they are.
    #[doc(hidden)]
    pub fn let_play(&mut self, track: usize) {
        if track >= Sequence::MAX_TRACKS {
            return;
        }
        let solo = self.has_solo();
        self.tracks.resize(self.tracks.len().max(track + 1), TrackSettings::default());
        (self.tracks[track].mute, self.tracks[track].solo) = (false, solo);
    }

    fn write(&self, song: &Sequence, only: Option<usize>) -> Result<Heard, Error> {
        let mut losses = Vec::new();
        let passes = Passes::new(self, song.length())?;
        let mut entries = transcript::take(self, song, &passes)?;
        if let Some(track) = only {
            transcript::keep_track(&mut entries, track);
        }
        let entries = strips::write(entries, self, &mut losses);

        let count = if only.is_some() { 1 } else { song.tracks().len() };
        let mut tracks: Vec<_> = (0..count).map(|_| Track::new()).collect();
        let (division, stretch) =
            conductor::write(self, song, &passes, only, &mut tracks, &mut losses)?;
        merge_entries(&mut tracks, &entries, stretch, only.is_some());
        losses.extend(self.unwritten(song));
        Ok(Heard { sequence: Sequence::from_tracks(division, tracks)?, losses })
    }

    /// The settings that are heard, and that no MIDI message stands for.
    fn unwritten(&self, song: &Sequence) -> impl Iterator<Item = String> {
        let (set, usual) = (self.controls, Controls::default());
        let levels = |controls: Controls| (controls.synth.reverb, controls.synth.chorus);
        let names_chords = set.transpose % 12 != 0 && !format::chords(song).is_empty();
        let is_endless = set.loop_count == LoopCount::Forever;
        let told = [
            (set.gain != usual.gain, "the overall gain is not written"),
            (levels(set) != levels(usual), "the levels of reverb and chorus are not written"),
            (!set.song_effects, "the song's own effect settings stay in, though they are off"),
            (names_chords, "the names of the chords stay in the song's own key"),
            (is_endless && set.trains(), "the trainer's steps are not written"),
            (set.metronome || set.count_in_bars > 0, "the metronome's clicks are not written"),
            (
                is_endless && self.tempo.is_some(),
                "the tempo that was set is written, and does not end with the loop",
            ),
        ];
        told.into_iter().filter(|&(applies, _)| applies).map(|(_, words)| words.to_owned())
    }

    fn settings(&self, track: usize) -> TrackSettings {
        self.tracks.get(track).copied().unwrap_or_default()
    }

    fn has_solo(&self) -> bool {
        self.tracks.iter().any(|track| track.solo)
    }
}

/// Adds the messages after what the tracks have on each tick, with a port event wherever a track
/// changes port. A track that is `alone` takes them all, and needs no port unless it uses several.
fn merge_entries(tracks: &mut [Track], entries: &[Entry], stretch: u64, alone: bool) {
    let has_ports = !alone || entries.windows(2).any(|pair| pair[0].port != pair[1].port);
    let mut events = vec![(0, Vec::new()); tracks.len()];
    for entry in entries {
        let (port, events) = &mut events[if alone { 0 } else { entry.track }];
        let tick = Tick(entry.tick * stretch);
        if has_ports && std::mem::replace(port, entry.port) != entry.port {
            // A track that keeps to one port says so at its start, where programs look for it.
            let tick = if events.is_empty() { Tick::ZERO } else { tick };
            let message = Message::Meta(MetaKind::PORT, std::slice::from_ref(&entry.port));
            events.push(Event { tick, message });
        }
        let message = match &entry.body {
            Body::Channel(message) => Message::Channel(*message),
            Body::SysEx(bytes) => Message::SysEx(bytes),
        };
        events.push(Event { tick, message });
    }
    tracks.iter_mut().zip(events).for_each(|(track, (_, events))| track.merge(events));
}
