//! The small parts of [`Contents`] as JSON. The names here are the saved format, and so are kept
//! apart from the types that the rest of the project may rename.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tactus_engine::format::TextEncoding;
use tactus_engine::{
    Landing, Landings, LoopCount, Rate, RecordChannel, Sequence, Sequencer, SongSettings, Tick,
    TrackSettings,
};
use tactus_synth::{Patch, Strip};

use crate::contents::{BankLayer, Contents, EmbeddedSong, Fields, SongBank, SongInfo};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SettingsJson {
    song_name: String,
    song_path: Option<SavedPath>,
    song_format: String,
    song_warnings: Vec<String>,
    song_loop: Option<[u64; 2]>,
    song_bank_offset: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    song_modified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    song_encoding: Option<String>,
    tracks: Vec<Track>,
    #[serde(skip_serializing_if = "Option::is_none")]
    song_settings: Option<SongSettingsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    playlist: Option<PlaylistJson>,
    start: u64,
    bank: Option<SavedPath>,
    /// Each with its offset.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bank_layers: Vec<(SavedPath, u8)>,
    synth: String,
    editor_size: Option<[f32; 2]>,
}

impl SettingsJson {
    pub fn new(contents: &Contents) -> Self {
        let song = contents.song.as_ref();
        let info = song.map(|song| song.info.clone()).unwrap_or_default();
        Self {
            song_name: info.name,
            song_path: info.path.as_deref().map(SavedPath::new),
            song_format: info.format,
            song_warnings: info.warnings,
            song_loop: info.marked_loop.map(|ticks| [ticks.start.0, ticks.end.0]),
            song_bank_offset: song.and_then(|song| Some(song.bank.as_ref()?.offset)).unwrap_or(0),
            song_modified: contents.modified,
            song_encoding: info.encoding.map(|encoding| encoding.id().to_owned()),
            tracks: contents.tracks.iter().map(Track::new).collect(),
            song_settings: (contents.settings != SongSettings::default())
                .then(|| SongSettingsJson::new(contents.settings)),
            playlist: PlaylistJson::new(contents),
            start: contents.start.0,
            bank: contents.bank.as_deref().map(SavedPath::new),
            bank_layers: contents
                .layers
                .iter()
                .map(|layer| (SavedPath::new(&layer.path), layer.offset))
                .collect(),
            synth: contents.synth.name().to_owned(),
            editor_size: contents.editor_size.filter(|size| size.iter().all(|n| n.is_finite())),
        }
    }

    pub fn to_json(&self) -> String {
        // Only a map with keys that are not strings could fail.
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn from_json(json: &str) -> serde_json::Result<Self> {
        serde_json::from_str(json)
    }

    pub fn into_contents(self, sequence: Option<Sequence>, song_bank: Option<Vec<u8>>) -> Contents {
        let info = SongInfo {
            name: self.song_name,
            path: self.song_path.map(SavedPath::into_path),
            format: self.song_format,
            warnings: self.song_warnings,
            marked_loop: self.song_loop.map(|[start, end]| Tick(start)..Tick(end)),
            encoding: self.song_encoding.as_deref().and_then(TextEncoding::from_id),
            ..SongInfo::default()
        };
        let playlist = self.playlist.unwrap_or_default();
        let offset = self.song_bank_offset;
        let bank = song_bank.map(|bytes| SongBank { bytes: bytes.into(), offset });
        Contents {
            song: sequence.map(|sequence| EmbeddedSong { info, sequence, bank }),
            tracks: self.tracks.iter().map(Track::settings).collect(),
            settings: self.song_settings.map(SongSettingsJson::settings).unwrap_or_default(),
            other_songs: vec![Fields::new(); playlist.other_songs.min(Sequencer::MAX_SONGS)],
            place: playlist.place,
            landings: playlist.landings(),
            start: Tick(self.start),
            bank: self.bank.map(SavedPath::into_path),
            layers: self
                .bank_layers
                .into_iter()
                .map(|(path, offset)| BankLayer { path: path.into_path(), offset })
                .collect(),
            synth: self.synth.parse().unwrap_or_default(),
            editor_size: self.editor_size,
            modified: self.song_modified,
            ..Contents::default()
        }
    }
}

/// What a song keeps in a playlist.
#[derive(Serialize, Deserialize)]
struct SongSettingsJson {
    transpose: i8,
    /// In thousandths of a percent.
    rate: i32,
    loop_start: u64,
    loop_end: Option<u64>,
    /// None is for ever.
    loop_count: Option<u32>,
}

impl SongSettingsJson {
    fn new(settings: SongSettings) -> Self {
        Self {
            transpose: settings.transpose,
            rate: settings.rate.milli_percent(),
            loop_start: settings.loop_start.0,
            loop_end: settings.loop_end.map(|end| end.0),
            loop_count: match settings.loop_count {
                LoopCount::Times(times) => Some(times),
                LoopCount::Forever => None,
            },
        }
    }

    fn settings(self) -> SongSettings {
        let mut settings = SongSettings::default();
        (settings.transpose, settings.rate) = (self.transpose, Rate::from_milli_percent(self.rate));
        (settings.loop_start, settings.loop_end) = (Tick(self.loop_start), self.loop_end.map(Tick));
        settings.loop_count = self.loop_count.map_or(LoopCount::Forever, LoopCount::Times);
        settings
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct PlaylistJson {
    /// How many there are. Each has fields of its own.
    other_songs: usize,
    place: usize,
    first_song: usize,
    counts_beats: bool,
    /// The bits of the host's position, the song and the section.
    landings: Vec<(u64, usize, usize)>,
}

impl PlaylistJson {
    /// A song by itself, with no section ever asked for, has none.
    fn new(contents: &Contents) -> Option<Self> {
        let Landings { first_song, counts_beats, ref points } = contents.landings;
        (!contents.other_songs.is_empty() || !points.is_empty()).then(|| Self {
            other_songs: contents.other_songs.len(),
            place: contents.place,
            first_song,
            counts_beats,
            landings: points
                .iter()
                .map(|point| (point.host.to_bits(), point.song, point.section))
                .collect(),
        })
    }

    fn landings(&self) -> Landings {
        let points = self.landings.iter().map(|&(host, song, section)| Landing {
            host: f64::from_bits(host),
            song,
            section,
        });
        Landings {
            first_song: self.first_song,
            counts_beats: self.counts_beats,
            points: points.collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Track {
    mute: bool,
    solo: bool,
    gain: f32,
    pan: f32,
    /// The bank and the program.
    patch: Option<(u16, u8)>,
    armed: bool,
    /// The one channel that is recorded, if not all.
    armed_channel: Option<u8>,
}

impl Track {
    fn new(settings: &TrackSettings) -> Self {
        // JSON has no NaN, and one bad number must not cost a project its song.
        let finite = |value: f32, default| if value.is_finite() { value } else { default };
        Self {
            mute: settings.mute,
            solo: settings.solo,
            gain: finite(settings.strip.gain, 1.0),
            pan: finite(settings.strip.pan, 0.0),
            patch: settings.strip.patch.map(|patch| (patch.bank, patch.program)),
            armed: settings.record.is_some(),
            armed_channel: match settings.record {
                Some(RecordChannel::Only(channel)) => Some(channel),
                _ => None,
            },
        }
    }

    fn settings(&self) -> TrackSettings {
        let patch = self.patch.map(|(bank, program)| Patch { bank, program });
        let mut settings = TrackSettings::default();
        settings.mute = self.mute;
        settings.solo = self.solo;
        settings.strip = Strip { gain: self.gain, pan: self.pan, patch };
        settings.record =
            self.armed.then(|| self.armed_channel.map_or(RecordChannel::All, RecordChannel::Only));
        settings
    }
}

/// A path is text wherever it can be, so that another system can look its file's name up.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum SavedPath {
    Text(String),
    Bytes(Vec<u8>),
}

impl SavedPath {
    fn new(path: &Path) -> Self {
        match path.to_str() {
            Some(text) => Self::Text(text.to_owned()),
            None => Self::Bytes(path.as_os_str().as_encoded_bytes().to_vec()),
        }
    }

    fn into_path(self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            #[cfg(unix)]
            Self::Bytes(bytes) => {
                <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
            }
            #[cfg(not(unix))]
            Self::Bytes(bytes) => String::from_utf8_lossy(&bytes).into_owned().into(),
        }
    }
}
