//! All that decides how the song is heard, at one moment.

use std::sync::Arc;

use tactus_engine::{Division, Error, Message, Rate, Rendition, Sequence, SyncSource, Tempo, Tick};

use crate::sheets::UNTITLED;
use crate::{Loaded, Model};

/// It is taken when the user asks, so what is changed during an export is no part of it.
pub(super) struct Hearing {
    song: Arc<Sequence>,
    /// The tempo of a master that counts beats, which takes the place of all the song's.
    masters_tempo: Option<Tempo>,
    pub rendition: Rendition,
    pub loaded: Arc<Loaded>,
}

impl Hearing {
    /// `None` with no song. It does not walk the song.
    pub fn of(model: &Model) -> Option<Self> {
        let (song, status) = (model.sequence()?, model.sequencer().status());
        let mut rendition = Rendition::default();
        rendition.tracks = model.inner.track_settings();
        rendition.tracks.truncate(song.tracks().len());
        model.params().write_controls(&mut rendition.controls, song.division());
        // Whoever has turned it off to hear other instruments still wants sound in a file.
        rendition.controls.sound = true;
        if matches!(status.source, SyncSource::MidiClock | SyncSource::TimeCode) {
            (rendition.controls.rate, rendition.controls.trainer_step) = (Rate::NORMAL, 0.0);
        }
        let bpm = match status.source {
            SyncSource::HostTempo => status.bpm / status.rate.factor(),
            SyncSource::MidiClock => status.bpm,
            _ => 0.0,
        };
        let has_beats = matches!(song.division(), Division::Ppq(_));
        let masters_tempo = (has_beats && bpm > 0.0).then(|| Tempo::from_bpm(bpm));
        Some(Self { song, masters_tempo, rendition, loaded: model.inner.loaded.get() })
    }

    /// The song, at the master's tempo if it follows one.
    pub fn song(&self) -> Result<Sequence, Error> {
        let mut song = Sequence::clone(&self.song);
        let Some(tempo) = self.masters_tempo else { return Ok(song) };
        for index in 0..song.tracks().len() {
            let track = song.track_mut(index)?;
            track.retain(|_, event| !matches!(event.message, Message::Tempo(_)));
            if index == 0 {
                track.add(Tick::ZERO, Message::Tempo(tempo));
            }
        }
        Ok(song)
    }

    /// Says that the song's tempos are not in a file, if that is so.
    pub fn remark_on_tempo(&self) -> Option<String> {
        let bpm = self.masters_tempo?.bpm() * self.rendition.controls.rate.factor();
        Some(format!("it keeps to the {} BPM that it follows now", (bpm * 100.0).round() / 100.0))
    }

    /// The song's name with no extension, fit to be part of a file's.
    pub fn file_stem(&self) -> String {
        let name = self.loaded.song.as_ref().map_or("", |song| &song.name);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let is_allowed = |c: &char| !c.is_control() && !r#"/\:*?"<>|"#.contains(*c);
        // At four bytes each, this many leave room for a track's name within any system's limit.
        let stem: String = stem.chars().filter(is_allowed).take(28).collect();
        Some(stem.trim_matches(['.', ' '])).filter(|it| !it.is_empty()).unwrap_or(UNTITLED).into()
    }
}

/// A notice, with what the user should know of the result.
pub(super) fn with_remarks(notice: String, remarks: &[String]) -> String {
    if remarks.is_empty() { notice } else { format!("{notice}: {}", remarks.join("; ")) }
}
