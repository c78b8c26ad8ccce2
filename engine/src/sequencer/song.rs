//! Loading and editing the song.

use std::io::Read;
use std::sync::Arc;

use tactus_synth::Bank;

use super::Sequencer;
use super::document::Document;
use super::writer::Writer;
use crate::error::Error;
use crate::format;
use crate::sequence::Sequence;
use crate::timeline::Timeline;
use crate::timeline::slot::Registry;
use crate::transport::Trigger;

/// The song.
impl Sequencer {
    /// Replaces the song, and rewinds. Playback that is running goes on in the new song.
    ///
    /// Track settings, loop points, the rate path and the undo history belong to a song, and are
    /// cleared.
    pub fn set_sequence(&self, sequence: Sequence) {
        self.set_sequence_with_bank(sequence, None);
    }

    /// The same for a song with [a bank of its own](crate::PlaylistEntry::bank).
    pub fn set_sequence_with_bank(&self, mut sequence: Sequence, bank: Option<Arc<Bank>>) {
        sequence.inherit_ids(&Sequence::default());
        let mut registry = Registry::default();
        let timeline = Timeline::new(Arc::new(sequence), &mut registry);
        self.writer().load(timeline, registry, bank);
    }

    /// Replaces the song with one in any format that [`format::read`] knows, and tells what had to
    /// be mended in it.
    ///
    /// # Errors
    /// [`Error::Format`] if it cannot be read. The current song then plays on.
    pub fn read_sequence(&self, reader: impl Read) -> Result<Vec<format::Warning>, Error> {
        let song = format::read_from(reader)?;
        self.set_sequence(song.sequence);
        Ok(song.warnings)
    }

    /// Replaces the song with a tone sequence.
    ///
    /// # Errors
    /// [`Error::Playing`] while the song plays, and [`Error::Format`] if the bytes are not valid.
    pub fn set_tone_sequence(&self, bytes: &[u8]) -> Result<(), Error> {
        if self.is_running() {
            return Err(Error::Playing);
        }
        self.set_sequence(format::read_tones(bytes)?);
        Ok(())
    }

    /// Stops, and unloads the song. Another song of the playlist takes its place, if there is one.
    pub fn clear_sequence(&self) {
        self.session().remote.call(Trigger::Pause);
        self.writer().unload();
    }

    /// The song. A take is in it up to a moment ago, without the keys still down.
    pub fn sequence(&self) -> Option<Arc<Sequence>> {
        self.session().document().ok().map(|document| Arc::clone(&document.sequence))
    }

    /// The song to save: it has all that was recorded, and a take that goes on is in it as if it
    /// had been stopped now.
    pub fn sequence_with_take(&self) -> Option<Arc<Sequence>> {
        let mut writer = self.writer();
        writer.song_with_take(self.current_song()?)
    }

    /// The song as it was before the last take that erased something, which may be under way. There
    /// is none if no take has since the song was loaded, or while that take is undone.
    ///
    /// To let an undo bring it back after a reload, load it, then [`edit`](Self::edit) it into the
    /// song that was saved.
    pub fn sequence_before_take(&self) -> Option<Arc<Sequence>> {
        let mut writer = self.writer();
        writer.song_before_take(self.current_song()?)
    }

    /// Sets the function to call whenever an edit, an undo, a redo or a take changes the song. A
    /// load does not call it.
    ///
    /// For a call it runs on the caller's thread, before the call returns. For a take it runs on
    /// the sequencer's thread or within [`Self::poll`], at most ten times a second and at the
    /// take's end. It may call the sequencer. When this returns, no other thread is in the earlier
    /// function.
    pub fn on_change(&self, callback: Option<Box<dyn Fn() + Send + Sync>>) {
        self.core.watcher.replace(callback.map(Arc::from));
    }

    /// A number that changes whenever the song does: by a load, an edit, a take or an undo, or
    /// because another song of the playlist has become current.
    pub fn revision(&self) -> u64 {
        self.session().revision
    }

    /// Edits the song, also while it plays: notes that stay in it sound on, or in a track that
    /// changes its place are struck again. With no song, it edits an empty one.
    ///
    /// `edit` must not call the sequencer.
    ///
    /// ```
    /// # use tactus_engine::{ChannelMessage, Sequencer, Tick, Track};
    /// # let (sequencer, _player) = Sequencer::new(48_000);
    /// sequencer.edit(|song| {
    ///     let index = song.add_track(Track::new())?;
    ///     song.track_mut(index)?.add(Tick(0), ChannelMessage::program(0, 40));
    ///     Ok(())
    /// })?;
    /// assert!(sequencer.undo());
    /// # Ok::<(), tactus_engine::Error>(())
    /// ```
    ///
    /// # Errors
    /// The error that `edit` returns. Nothing changes then.
    pub fn edit<R>(
        &self,
        edit: impl FnOnce(&mut Sequence) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.between_takes(|writer| {
            let id = self.current_song();
            let old = id.and_then(|id| writer.song(id));
            let mut song = old.as_deref().cloned().unwrap_or_default();
            let result = edit(&mut song)?;
            if old.as_deref() != Some(&song) {
                writer.write_new(id, song, Document::remember);
            }
            Ok(result)
        })
    }

    /// Takes back the last edit or take, and tells whether there was one.
    pub fn undo(&self) -> bool {
        self.travel(Document::earlier, Document::step_back)
    }

    /// Brings back what was last undone, and tells whether there was anything.
    pub fn redo(&self) -> bool {
        self.travel(Document::later, Document::step_on)
    }

    /// Whether there is anything to undo.
    pub fn can_undo(&self) -> bool {
        self.session().document().is_ok_and(|document| document.earlier().is_some())
    }

    /// Whether there is anything to redo.
    pub fn can_redo(&self) -> bool {
        self.session().document().is_ok_and(|document| document.later().is_some())
    }

    pub(super) fn between_takes<R>(&self, change: impl FnOnce(&mut Writer) -> R) -> R {
        self.core.write(|writer| writer.between_takes(change))
    }

    fn travel(&self, to: fn(&Document) -> Option<&Arc<Sequence>>, step: fn(&mut Document)) -> bool {
        self.between_takes(|writer| {
            let found =
                self.session().document().ok().and_then(|it| Some((it.id, to(it)?.clone())));
            found.map(|(id, song)| writer.write(Some(id), song, step)).is_some()
        })
    }
}
