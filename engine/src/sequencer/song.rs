//! Loading and editing the song.

use std::io::Read;
use std::sync::Arc;

use super::Sequencer;
use super::document::Document;
use crate::error::Error;
use crate::format;
use crate::sequence::Sequence;
use crate::timeline::Timeline;
use crate::timeline::slot::Registry;

/// The song.
impl Sequencer {
    /// Replaces the song, and rewinds. Playback that is running goes on in the new song.
    ///
    /// Track settings, loop points and the undo history belong to a song, and are cleared.
    pub fn set_sequence(&self, sequence: Sequence) {
        let mut registry = Registry::default();
        let timeline = Timeline::new(Arc::new(sequence), &mut registry);
        self.writer().load(Some(timeline), registry);
    }

    /// Replaces the song with one in any format that [`format::read`] knows, and tells what had to
    /// be mended in it. After an error the current song plays on.
    pub fn read_sequence(&self, reader: impl Read) -> Result<Vec<format::Warning>, Error> {
        let song = format::read_from(reader)?;
        self.set_sequence(song.sequence);
        Ok(song.warnings)
    }

    /// Replaces the song with a tone sequence. This is refused while playing.
    pub fn set_tone_sequence(&self, bytes: &[u8]) -> Result<(), Error> {
        if self.is_running() {
            return Err(Error::Playing);
        }
        self.set_sequence(format::read_tones(bytes)?);
        Ok(())
    }

    /// Stops, and unloads the song.
    pub fn clear_sequence(&self) {
        self.halt();
        self.writer().load(None, Registry::default());
    }

    /// The song. A take is in it up to a moment ago, without the keys still down.
    pub fn sequence(&self) -> Option<Arc<Sequence>> {
        self.state().document.as_ref().map(|document| Arc::clone(&document.sequence))
    }

    /// The song to save: it has all that was recorded, and a take that goes on is in it as if it
    /// had been stopped now.
    pub fn sequence_with_take(&self) -> Option<Arc<Sequence>> {
        self.writer().song_with_take()
    }

    /// A number that changes whenever the song does: by a load, an edit, a take or an undo.
    pub fn revision(&self) -> u64 {
        self.state().revision
    }

    /// Edits the song, also while it plays: notes that stay in it sound on, or in a track that
    /// changes its place are struck again. With no song, it edits an empty one.
    ///
    /// If `edit` fails, nothing changes. It must not call the sequencer.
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
    pub fn edit<R>(
        &self,
        edit: impl FnOnce(&mut Sequence) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.writer().between_takes(|writer| {
            let old = writer.song();
            let mut song = old.as_deref().cloned().unwrap_or_default();
            let result = edit(&mut song)?;
            if old.as_deref() != Some(&song) {
                writer.write(Arc::new(song), Document::remember);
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
        self.state().document().is_ok_and(|document| document.earlier().is_some())
    }

    /// Whether there is anything to redo.
    pub fn can_redo(&self) -> bool {
        self.state().document().is_ok_and(|document| document.later().is_some())
    }

    fn travel(&self, to: fn(&Document) -> Option<&Arc<Sequence>>, step: fn(&mut Document)) -> bool {
        self.writer().between_takes(|writer| {
            let song = self.state().document.as_ref().and_then(to).cloned();
            song.map(|song| writer.write(song, step)).is_some()
        })
    }
}
