//! Loading and editing the song.

use std::io::Read;
use std::sync::Arc;

use super::Sequencer;
use super::document::Document;
use crate::error::Error;
use crate::format;
use crate::playback::Score;
use crate::sequence::Sequence;

/// The song.
impl Sequencer {
    /// Replaces the song, and rewinds. Playback that is running goes on in the new song.
    ///
    /// Track settings, loop points and the undo history belong to a song, and are cleared.
    pub fn set_sequence(&self, sequence: Sequence) {
        let mut document = Document::new(sequence);
        let score = document.score();
        self.state().load(Some(document), score);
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
        self.state().load(None, Score::none());
    }

    /// The song. A take that goes on is in it up to a moment ago, without the keys still down.
    pub fn sequence(&self) -> Option<Arc<Sequence>> {
        self.gathered().document.as_ref().map(|document| Arc::clone(&document.sequence))
    }

    /// The song to save: a take that goes on is in it as if it had been stopped now.
    pub fn sequence_with_take(&self) -> Option<Arc<Sequence>> {
        self.state().sequence_with_take()
    }

    /// A number that changes whenever the song does: by a load, an edit, a take or an undo.
    pub fn revision(&self) -> u64 {
        self.gathered().revision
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
        self.state().between_takes(|state| {
            let current = state.document().map(|document| Sequence::clone(&document.sequence));
            let mut sequence = current.unwrap_or_default();
            let result = edit(&mut sequence)?;
            let document = state.document_or_empty();
            if sequence != *document.sequence {
                document.remember();
                document.sequence = Arc::new(sequence);
                state.publish();
            }
            Ok(result)
        })
    }

    /// Takes back the last edit or take, and tells whether there was one.
    pub fn undo(&self) -> bool {
        self.travel(Document::undo)
    }

    /// Brings back what was last undone, and tells whether there was anything.
    pub fn redo(&self) -> bool {
        self.travel(Document::redo)
    }

    /// Whether there is anything to undo.
    pub fn can_undo(&self) -> bool {
        self.gathered().document().is_ok_and(Document::can_undo)
    }

    /// Whether there is anything to redo.
    pub fn can_redo(&self) -> bool {
        self.gathered().document().is_ok_and(Document::can_redo)
    }

    fn travel(&self, step: fn(&mut Document) -> bool) -> bool {
        self.state().between_takes(|state| {
            let moved = state.document.as_mut().is_some_and(step);
            if moved {
                state.publish();
            }
            moved
        })
    }
}
