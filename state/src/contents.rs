//! All that a project holds of an instance besides its parameters.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use tactus_engine::{Sequence, Tick, TrackSettings, format};
use tactus_synth::SynthKind;

use crate::events;
use crate::record::Record;

/// Rises when a state holds something that an older release would misread. An addition that older
/// releases may pass over leaves it as it is.
const FORMAT_VERSION: u64 = 1;

const VERSION_FIELD: &str = "format_version";
/// The CRC-32 of the three fields below, in hex.
const CHECKSUM_FIELD: &str = "checksum";
/// A [`Record`] as JSON.
const SETTINGS_FIELD: &str = "settings";
/// What [`events::encode`] gives, in Base64.
const SONG_FIELD: &str = "song";
/// The bytes of a [`SongBank`], in Base64.
const SONG_BANK_FIELD: &str = "song_bank";

/// Named strings, the form in which a plugin's wrapper keeps [`Contents`].
pub type Fields = BTreeMap<String, String>;

/// All that a project holds of an instance besides its parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents {
    /// The song, whole.
    pub song: Option<Song>,
    /// The settings of the song's tracks, from the first. Where a track has a mute and a solo
    /// parameter, those rule.
    pub tracks: Vec<TrackSettings>,
    /// Where the internal clock starts.
    pub start: Tick,
    /// The bank that the user chose, whether or not it is there.
    pub bank: Option<PathBuf>,
    /// The voice engine.
    pub synth: SynthKind,
    /// The editor's width and height in logical pixels, once it has been resized.
    pub editor_size: Option<[f32; 2]>,
}

/// A song as a project embeds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Song {
    /// What is shown about it.
    pub info: SongInfo,
    /// The music, with its edits and takes.
    pub sequence: Sequence,
    /// The bank that came in its file.
    pub bank: Option<SongBank>,
}

/// What is shown about a song.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SongInfo {
    /// Its file's name.
    pub name: String,
    /// Where it was opened from. It is never read from there again.
    pub path: Option<PathBuf>,
    /// The name of its file's format.
    pub format: String,
    /// What was wrong with its file.
    pub warnings: Vec<String>,
    /// The loop that its file marks.
    pub marked_loop: Option<Range<Tick>>,
}

/// The bank inside an `.rmi` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SongBank {
    /// The bank, as it would be in a file of its own.
    pub bytes: Arc<[u8]>,
    /// What to add to the bank number of each melodic preset.
    pub offset: u8,
}

impl Song {
    /// A song that has just been read from a file of this name.
    pub fn new(name: impl Into<String>, song: format::Song) -> Self {
        let info = SongInfo {
            name: name.into(),
            path: None,
            format: song.format.to_string(),
            warnings: song.warnings.iter().map(ToString::to_string).collect(),
            marked_loop: song.marked_loop,
        };
        let bank = song.bank.map(|bank| SongBank { bytes: bank.bytes, offset: bank.bank_offset });
        Self { info, sequence: song.sequence, bank }
    }
}

/// Why a saved state is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its format version is higher than this release's.
    #[error(
        "the state was saved by a newer Tactus, in format {0}; this one reads format \
         {FORMAT_VERSION}, so update it"
    )]
    Newer(u64),
    /// It is not as it was saved.
    #[error("the saved state is damaged: {0}")]
    Damaged(String),
}

impl Contents {
    /// The same contents always give the same fields.
    pub fn to_fields(&self) -> Fields {
        let mut fields = Fields::new();
        fields.insert(VERSION_FIELD.to_owned(), FORMAT_VERSION.to_string());
        fields.insert(SETTINGS_FIELD.to_owned(), Record::new(self).to_json());
        if let Some(song) = &self.song {
            fields.insert(SONG_FIELD.to_owned(), BASE64.encode(events::encode(&song.sequence)));
            if let Some(bank) = &song.bank {
                fields.insert(SONG_BANK_FIELD.to_owned(), BASE64.encode(&bank.bytes));
            }
        }
        fields.insert(CHECKSUM_FIELD.to_owned(), checksum(&fields));
        fields
    }

    /// Reads all of the fields, or refuses them.
    pub fn from_fields(fields: &Fields) -> Result<Self, Error> {
        let damaged = |cause: &str| Error::Damaged(cause.to_owned());
        match fields.get(VERSION_FIELD).and_then(|version| version.parse().ok()) {
            Some(FORMAT_VERSION) => {}
            Some(version) if version > FORMAT_VERSION => return Err(Error::Newer(version)),
            _ => return Err(damaged("it is cut short, or is not a state of Tactus")),
        }
        if fields.get(CHECKSUM_FIELD) != Some(&checksum(fields)) {
            return Err(damaged("its checksum does not match"));
        }
        let bytes = |field| {
            let decoded = fields.get(field).map(|text| BASE64.decode(text)).transpose();
            decoded.map_err(|error| Error::Damaged(format!("{field}: {error}")))
        };
        let sequence = bytes(SONG_FIELD)?
            .map(|bytes| events::decode(&bytes).ok_or_else(|| damaged("its song cannot be read")))
            .transpose()?;
        let settings = fields.get(SETTINGS_FIELD).map_or("", String::as_str);
        let record = Record::from_json(settings)
            .map_err(|error| Error::Damaged(format!("{SETTINGS_FIELD}: {error}")))?;
        Ok(record.into_contents(sequence, bytes(SONG_BANK_FIELD)?))
    }
}

fn checksum(fields: &Fields) -> String {
    let mut hasher = crc32fast::Hasher::new();
    for name in [SETTINGS_FIELD, SONG_FIELD, SONG_BANK_FIELD] {
        hasher.update(fields.get(name).map_or("", String::as_str).as_bytes());
    }
    format!("{:08x}", hasher.finalize())
}

#[cfg(test)]
mod tests {
    use tactus_engine::RecordChannel;
    use tactus_synth::{Patch, Strip};

    use super::*;

    fn full() -> Contents {
        // 60,000,000 / 124 is no whole number of microseconds.
        let mut song = Song::new("着メロ.rtttl", format::read(b"x:d=4,o=5,b=124:e,2c").unwrap());
        song.info.path = Some("songs/着メロ.rtttl".into());
        song.info.warnings = vec!["a \"quoted\" warning".to_owned()];
        song.info.marked_loop = Some(Tick(3)..Tick(9));
        song.bank = Some(SongBank { bytes: (0..=255).collect(), offset: 1 });
        let mut track = TrackSettings::default();
        (track.mute, track.solo, track.record) = (true, true, Some(RecordChannel::Only(9)));
        track.strip = Strip { gain: 0.1, pan: -0.3, patch: Some(Patch { bank: 128, program: 8 }) };
        Contents {
            song: Some(song),
            tracks: vec![track],
            start: Tick(7),
            bank: Some(r"C:\Banks\Piano.sf2".into()),
            synth: SynthKind::Rustysynth,
            editor_size: Some([1024.0, 640.5]),
        }
    }

    #[test]
    fn contents_come_back_exactly() {
        for contents in [Contents::default(), full()] {
            assert_eq!(Contents::from_fields(&contents.to_fields()), Ok(contents));
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_path_that_is_not_unicode_comes_back() {
        use std::os::unix::ffi::OsStrExt;
        let bank = Some(std::ffi::OsStr::from_bytes(b"/banks/fl\xFBte.sf2").into());
        let contents = Contents { bank, ..Contents::default() };
        assert_eq!(Contents::from_fields(&contents.to_fields()), Ok(contents));
    }

    #[test]
    fn any_field_that_is_changed_or_lost_is_noticed() {
        let whole = full().to_fields();
        for name in whole.keys() {
            let [mut changed, mut lost] = [whole.clone(), whole.clone()];
            changed.get_mut(name).unwrap().replace_range(..1, "Z");
            lost.remove(name);
            for fields in [changed, lost] {
                assert!(matches!(Contents::from_fields(&fields), Err(Error::Damaged(_))), "{name}");
            }
        }
    }

    #[test]
    fn a_newer_format_is_told_from_damage() {
        let fields = Fields::from([(VERSION_FIELD.to_owned(), "2".to_owned())]);
        assert_eq!(Contents::from_fields(&fields), Err(Error::Newer(2)));
    }
}
