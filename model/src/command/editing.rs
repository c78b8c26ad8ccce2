//! Changes to the song's tracks and notes, and their history.

use tactus_engine::{Error, Message, MetaKind, Note, Sequence, Sequencer, Tick, Track, TrackId};

use super::picked_notes::{PickedNotes, index_of};
use crate::Model;
use crate::inner::{Inner, Outcome, Ticket};

/// A change to the song.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Adds a track, named by its number, after the others.
    AddTrack,
    /// Deletes a track.
    RemoveTrack(usize),
    /// Gives each channel of a track a track of its own.
    SplitByChannel(usize),
    /// Adds notes to a track, if that is still there.
    #[expect(missing_docs, reason = "the variant describes its fields")]
    AddNotes { track: TrackId, notes: Vec<Note> },
    /// Makes each of the held notes the one at its index in `to`.
    #[expect(missing_docs, reason = "the variant describes its fields")]
    ChangeNotes { held: PickedNotes, to: Vec<Note> },
    /// Deletes notes, of one track or of several.
    DeleteNotes(Vec<PickedNotes>),
}

impl Edit {
    fn apply(self, song: &mut Sequence) -> Result<(), Error> {
        match self {
            Self::AddTrack => {
                let mut track = Track::new();
                let name = format!("Track {}", song.tracks().len() + 1);
                track.add(Tick::ZERO, Message::Meta(MetaKind::TRACK_NAME, name.as_bytes()));
                song.add_track(track).map(drop)
            }
            Self::RemoveTrack(track) => song.remove_track(track).map(drop),
            Self::SplitByChannel(track) => song.split_by_channel(track),
            Self::AddNotes { track, notes } => match index_of(song, track) {
                Some(index) => song.track_mut(index).map(|track| track.add_notes(notes)),
                None => Ok(()),
            },
            Self::ChangeNotes { held, to } => held.change(song, to),
            Self::DeleteNotes(held) => held.iter().try_for_each(|held| held.remove(song)),
        }
    }
}

impl Model {
    pub(super) fn edit(&self, edit: Edit) {
        self.rewrite(|sequencer| sequencer.edit(|song| edit.apply(song)));
    }

    pub(super) fn undo(&self) {
        self.rewrite(|sequencer| Ok(sequencer.undo()));
    }

    pub(super) fn redo(&self) {
        self.rewrite(|sequencer| Ok(sequencer.redo()));
    }

    /// Laying a large song out anew takes a while, so it is the worker's job.
    fn rewrite<R>(&self, call: impl FnOnce(&Sequencer) -> Result<R, Error> + Send + 'static) {
        let serial = self.inner.song_serial();
        self.queue(move |inner, ticket| inner.rewrite(ticket, serial, call));
    }
}

impl Inner {
    pub(super) fn rewrite<R>(
        &self,
        ticket: Ticket,
        serial: u64,
        call: impl FnOnce(&Sequencer) -> Result<R, Error>,
    ) -> Outcome {
        if serial != self.song_serial() {
            return Ok(());
        }
        let revision = self.sequencer.revision();
        let done = self.change(ticket, |project| {
            self.copy_switches_to_sequencer();
            let live = self.sequencer.status().controls.live_track;
            let id_at = |index: usize| Some(self.sequencer.sequence()?.tracks().get(index)?.id());
            let before = live.and_then(id_at);
            let outcome = self.quietly(project, call);
            // The live track is known by its index, which may have come to mean another.
            if live.and_then(id_at) != before {
                let song = self.sequencer.sequence().unwrap_or_default();
                self.set_live_track(before.and_then(|id| index_of(&song, id)));
            }
            (outcome, self.sequencer.track_settings())
        });
        let Some((outcome, tracks)) = done else { return Ok(()) };
        if self.sequencer.revision() != revision {
            self.copy_switches_to_parameters(&tracks);
            self.song_has_changed();
        }
        outcome.map(drop).map_err(|error| error.to_string())
    }
}
