//! Saves the song, or one track, as it is heard.

use std::path::PathBuf;

use tactus_engine::{Error, Sequence, format};

use super::hearing::{Hearing, with_remarks};
use crate::Model;
use crate::command::{cannot, song_file};
use crate::paths::file_name;

impl Hearing {
    /// The song or one track with the settings written into it, and what to say of that.
    pub fn written_out(&self, track: Option<usize>) -> Result<(Sequence, Vec<String>), Error> {
        let (song, rendition) = (self.song()?, &self.rendition);
        let heard = match track {
            Some(track) => rendition.write_out_track(&song, track)?,
            None => rendition.write_out(&song)?,
        };
        Ok((heard.sequence, self.remark_on_tempo().into_iter().chain(heard.losses).collect()))
    }
}

impl Model {
    pub(crate) fn save_heard(&self, path: PathBuf, track: Option<usize>) {
        let (hearing, bank) = (Hearing::of(self), self.inner.own_bank());
        self.queue(move |inner, _| {
            let name = file_name(&path);
            inner.show_busy(&name, None);
            let hearing = hearing.ok_or_else(|| cannot("save", &name, "there is no song"))?;
            let (song, remarks) =
                hearing.written_out(track).map_err(|error| cannot("save", &name, error))?;
            let (bytes, on_bank) = song_file(&path, &song, bank.as_ref(), false);
            format::save(&path, &bytes).map_err(|error| cannot("save", &name, error))?;
            let how = if name.contains("as heard") { "" } else { " as heard" };
            inner.notify(with_remarks(format!("Saved {name}{how}{on_bank}"), &remarks));
            Ok(())
        });
    }
}
