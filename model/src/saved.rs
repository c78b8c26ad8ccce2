//! Saves a model in a project, and loads it from one. Both are the host's calls.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use tactus_engine::{Error, PlaylistEntry, Sequencer, SongId, Tick, TrackSettings};
use tactus_state::{BankLayer, Contents, EarlierSong, EmbeddedSong, Fields, SongInfo};
use tactus_synth::BankChoice;

use crate::command::MAX_SONGS;
use crate::inner::{Inner, Outcome, Project, Ticket};
use crate::loaded::Modified;
use crate::modified::Baseline;
use crate::sheets::{Sheet, UNTITLED};
use crate::{AnyParam, Model, lock};

/// How much of a playlist is loaded while the host waits, in bytes of its saved form: an evening's
/// set. The rest is loaded in the background.
const LOADED_AT_ONCE: usize = 2 << 20;

impl Model {
    /// All that a project holds of this instance besides its parameters.
    pub fn save_state(&self) -> Fields {
        let (inner, sequencer) = (&self.inner, self.sequencer());
        let project = lock(&inner.project);
        // Saving a project that this release could not read must not empty it.
        if let (None, Some(refused)) = (&self.sequence(), &project.refused) {
            return refused.clone();
        }
        inner.copy_switches_to_sequencer();
        if self.signals().has_unkept_settings.load(Ordering::Acquire) {
            inner.keep_song_settings();
        }

        // The song that the project opens with is the one that the Song parameter names.
        let (mut songs, current) = (sequencer.playlist(), sequencer.current_song());
        let named =
            (self.params().song.value() as usize - 1).min(songs.len() + project.unlisted.len() - 1);
        let first = if project.unlisted.is_empty() { songs.get(named).copied() } else { current };
        songs.retain(|&id| Some(id) != first);
        let has_playlist = !songs.is_empty() || !project.unlisted.is_empty();
        let mut other_songs: Vec<_> =
            songs.iter().map(|&id| inner.song_contents(id, true).to_fields()).collect();
        for (index, fields) in &project.unlisted {
            let among_others = index - usize::from(*index > named);
            other_songs.insert(among_others.min(other_songs.len()), fields.clone());
        }

        let loaded = inner.loaded.get();
        let layers = loaded
            .layers
            .iter()
            .map(|layer| BankLayer { path: layer.path.clone(), offset: layer.offset });
        let contents = Contents {
            other_songs,
            place: named,
            landings: project.landings.clone().unwrap_or_else(|| sequencer.landings()),
            start: Tick(self.signals().start.load(Ordering::Relaxed)),
            rate_path: if first == current { sequencer.rate_path() } else { Default::default() },
            bank: project.bank.clone(),
            layers: layers.collect(),
            synth: loaded.synth,
            editor_size: self.editor_size(),
            ..first.map(|id| inner.song_contents(id, has_playlist)).unwrap_or_default()
        };
        contents.to_fields()
    }

    /// Takes a value that a host sets from its main thread while no blocks run.
    pub fn set_while_idle(&self, param: AnyParam<'_>, normalized: f32) {
        if param.set_normalized(normalized) && self.params().is_kept_by_songs(param) {
            self.inner.keep_song_settings();
        }
    }

    /// How many states have been loaded and not refused.
    pub fn states_loaded(&self) -> u32 {
        self.signals().states.load(Ordering::Acquire)
    }

    /// Returns with song, bank and synth ready for the next block, or with all as it was.
    /// The parameters must have been set from the same state.
    pub fn load_state(&self, fields: &Fields) {
        let (inner, sequencer) = (&self.inner, self.sequencer());
        let mut project = lock(&inner.project);
        let mut contents = match Contents::from_fields(fields) {
            Ok(contents) => contents,
            Err(error) => {
                if self.sequence().is_none() && !fields.is_empty() {
                    project.refused = Some(fields.clone());
                }
                return self
                    .report(format!("Cannot load the project: {error}. Nothing has changed."));
            }
        };
        inner.void_tickets();
        inner.host.outdate_values();
        inner.loaded.update(|loaded| (loaded.error, loaded.synth) = (None, contents.synth));
        inner.show_bank(BankChoice::load(contents.bank.as_deref()));
        inner.restore_layers(std::mem::take(&mut contents.layers));
        (project.bank, project.refused) = (contents.bank.take(), None);

        let has_playlist = !contents.other_songs.is_empty();
        self.signals().listing.store(has_playlist, Ordering::Release);
        inner.restore_first_song(&mut project, &mut contents);
        inner.make_synth(&project);
        if has_playlist {
            inner.restore_song_parameters(&contents);
        }
        // The audio thread may not run to pass the parameters on.
        let division = inner.division();
        sequencer.update_controls(|controls| self.params().write_controls(controls, division));
        inner.keep_song_settings();
        inner.copy_switches_to_sequencer();
        inner.locate(contents.start);
        // This comes after the song and the controls, since a change of those drops a path.
        sequencer.set_rate_path(contents.rate_path);
        *lock(&inner.editor_size) = contents.editor_size;

        let places = (0..).filter(|&index| index != contents.place);
        project.unlisted = places.zip(contents.other_songs).take(MAX_SONGS - 1).collect();
        project.landings = Some(contents.landings);
        let mut bytes = 0;
        while let Some(size) =
            (bytes < LOADED_AT_ONCE).then(|| inner.list_next(&mut project)).flatten()
        {
            bytes += size;
        }
        self.signals().states.fetch_add(1, Ordering::Release);
        if project.landings.is_some() {
            self.queue_for_playlist(Inner::list_the_rest);
        }
    }
}

impl Inner {
    /// The contents of a project with this song alone, and nothing else set.
    fn song_contents(&self, id: SongId, in_playlist: bool) -> Contents {
        let Ok(entry) = self.sequencer.song(id) else { return Contents::default() };
        let sheets = lock(&self.sheets);
        let is_a_song =
            |sheet: &&Sheet| sheet.info.is_some() || !entry.sequence.tracks().is_empty();
        let Some(sheet) = sheets.get(&id).filter(is_a_song) else { return Contents::default() };
        let modified =
            Some(sheet.baseline.compare(&entry.sequence)).filter(|&it| it != Modified::Unknown);
        let before_take = entry.before_take.as_ref().or(sheet.before_take.as_ref());
        let before_take =
            before_take.filter(|before| **before != entry.sequence).map(|before| EarlierSong {
                is_in_file: sheet.baseline.compare(before) == Modified::No,
                sequence: (**before).clone(),
            });
        let untitled = || SongInfo { name: UNTITLED.to_owned(), ..SongInfo::default() };
        Contents {
            song: Some(EmbeddedSong {
                info: sheet.info.as_deref().cloned().unwrap_or_else(untitled),
                sequence: (*entry.sequence).clone(),
                bank: sheet.bank.clone(),
            }),
            modified: modified.map(|modified| modified == Modified::Yes),
            before_take,
            tracks: entry.tracks,
            // A song by itself has the parameters' settings.
            settings: if in_playlist { entry.settings } else { Default::default() },
            ..Contents::default()
        }
    }

    /// Makes a state's song the only one, so that Undo leads to what it was before its last take.
    fn restore_first_song(&self, project: &mut Project, contents: &mut Contents) {
        let current = self.sequencer.current_song();
        for id in self.sequencer.playlist().into_iter().filter(|&id| Some(id) != current) {
            self.sequencer.remove_song(id).ok();
            lock(&self.sheets).remove(&id);
        }
        let Some((entry, mut sheet)) = take_song(contents) else {
            _ = self.set_song(project, None);
            return;
        };
        sheet.before_take.clone_from(&entry.before_take);
        _ = self.set_sheet(
            project,
            (**entry.before_take.as_ref().unwrap_or(&entry.sequence)).clone(),
            sheet,
        );
        if entry.before_take.is_some() {
            let redo_take = |song: &mut _| {
                *song = (*entry.sequence).clone();
                Ok(())
            };
            // An edit fails only if its closure does.
            self.quietly(project, |sequencer| sequencer.edit(redo_take)).ok();
            self.change_sheet(|_| {});
        }
        for (track, settings) in entry.tracks.into_iter().enumerate() {
            // Only the settings of a track that the song lacks are refused.
            apply(&self.sequencer, track, settings).ok();
        }
    }

    /// The saved parameters are those of the song that was playing, which may have been another.
    /// The host reads them again after a load, and so is not told.
    fn restore_song_parameters(&self, contents: &Contents) {
        let changes = self.params.changes_for(contents.settings, self.division());
        changes.for_each(|(param, normalized)| _ = param.set_normalized(normalized));
        let tracks = self
            .sequencer
            .track_settings()
            .into_iter()
            .chain(std::iter::repeat(TrackSettings::default()));
        for ((mute, solo), track) in self.params.switches().zip(tracks) {
            mute.set_normalized(track.mute.into());
            solo.set_normalized(track.solo.into());
        }
    }

    /// Puts the next of a state's other songs in the playlist, and gives the size of its saved form.
    /// After the last it finishes the playlist, and gives nothing.
    fn list_next(&self, project: &mut Project) -> Option<usize> {
        let Some((index, fields)) = project.unlisted.pop_front() else {
            project.landings.take().inspect(|landings| self.sequencer.set_landings(landings));
            self.signals.listing.store(false, Ordering::Release);
            return None;
        };
        let listed = Contents::from_fields(&fields).map_err(|error| error.to_string()).and_then(
            |mut contents| {
                let (entry, sheet) = take_song(&mut contents).unwrap_or_else(blank_song);
                self.insert_song(project, index, entry, sheet).map_err(|error| error.to_string())
            },
        );
        if let Err(error) = listed {
            self.loaded
                .report(format!("Song {} of the playlist is left empty: {error}", index + 1));
            // It keeps its place, so that automation still names the right songs.
            let (entry, sheet) = blank_song();
            self.insert_song(project, index, entry, sheet).ok();
        }
        Some(fields.values().map(String::len).sum())
    }

    fn list_the_rest(&self, ticket: Ticket) -> Outcome {
        let total = lock(&self.project).unlisted.len() as f32;
        let next = |project: &mut Project| self.list_next(project).map(|_| project.unlisted.len());
        while let Some(left) = self.change(ticket, next).flatten() {
            self.show_busy("the playlist", Some(1.0 - left as f32 / total));
        }
        Ok(())
    }
}

/// Takes the song out of a state, as the sequencer and the model each keep it.
fn take_song(contents: &mut Contents) -> Option<(PlaylistEntry, Sheet)> {
    let EmbeddedSong { info, sequence, bank } = contents.song.take()?;
    let mut entry = PlaylistEntry::new(sequence);
    let before = contents.before_take.take();
    let is_in_file = before.as_ref().is_some_and(|before| before.is_in_file);
    entry.before_take = before.map(|before| Arc::new(before.sequence));
    (entry.settings, entry.tracks) = (contents.settings, std::mem::take(&mut contents.tracks));
    let baseline = match (contents.modified, &entry.before_take) {
        (None, _) => Baseline::Uncertain(Arc::clone(&entry.sequence)),
        (Some(false), _) => Baseline::InFile(Arc::clone(&entry.sequence)),
        (_, Some(before)) if is_in_file => Baseline::InFile(Arc::clone(before)),
        _ => Baseline::Gone,
    };
    let sheet = Sheet::new(Some(info), bank, baseline, &entry.sequence);
    Some((entry, sheet))
}

fn blank_song() -> (PlaylistEntry, Sheet) {
    (PlaylistEntry::new(tactus_engine::Sequence::default()), Sheet::blank())
}

fn apply(sequencer: &Sequencer, track: usize, settings: TrackSettings) -> Result<(), Error> {
    if settings != TrackSettings::default() {
        sequencer.set_track_mute(track, settings.mute)?;
        sequencer.set_track_solo(track, settings.solo)?;
        sequencer.set_track_strip(track, settings.strip)?;
    }
    settings.record.map_or(Ok(()), |channel| sequencer.record_enable(track, channel))
}
