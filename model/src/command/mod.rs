//! All that a user can ask of a model. Each module below holds the rules for one group.

mod banks;
mod editing;
mod exporting;
mod files;
mod keys;
mod looping;
mod picked_notes;
mod playlist;
mod saving;
mod song_lists;
mod text;
mod tracks;
mod transport;

use std::ops::Range;
use std::path::PathBuf;

use tactus_engine::format::TextEncoding;
use tactus_engine::{RecordChannel, Tempo, Tick};
use tactus_synth::{Patch, SynthKind};

pub use self::editing::Edit;
pub use self::exporting::{AudioExport, ExportPart};
pub(crate) use self::files::cannot;
pub use self::looping::LoopPoint;
pub use self::picked_notes::PickedNotes;
pub(crate) use self::playlist::MAX_SONGS;
pub(crate) use self::saving::song_file;
pub use self::transport::Refusal;
use crate::inner::Inner;
use crate::{DeviceRequest, Model};

/// Something that a user asks of a model. Tracks count from 0.
///
/// Commands about files and the song's notes run in order on a thread of their own, and those about
/// the playlist on another; the others hold when [`Model::send`] returns. One that fails leaves all as it was, and shows an error.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Command {
    /// Opens a song in the current one's place, or a bank, whichever the file's content is. A folder
    /// or an `.m3u` file is added to the playlist.
    Open(PathBuf),
    /// Opens a song that is in memory, and may play it if the clock is Tactus's own.
    OpenBytes { name: String, bytes: Vec<u8>, play: bool },
    /// Takes the current song out.
    CloseSong,
    /// Saves the song as it is written, with a take under way: as an `.rmi` file with the song's own
    /// bank if the name ends so, else as a MIDI file. That becomes its file.
    SaveSong(PathBuf),
    /// Saves the song with key, rate, mutes, strips and loop written into it. Like
    /// [`Command::SaveSong`] it goes by the extension, but the file does not become the song's.
    SaveHeard(PathBuf),
    /// Saves one track likewise, with the song's tempos.
    SaveHeardTrack { track: usize, path: PathBuf },
    /// Renders the song as it is heard now, on a thread that nothing else waits for.
    ExportAudio(AudioExport),
    /// Calls that off, and leaves no file.
    CancelExport,
    /// Saves the melody of one track as a tone sequence.
    SaveTones { track: usize, path: PathBuf },
    /// Reads the song's texts in another encoding, as one step to undo. `None` is the guess.
    SetEncoding(Option<TextEncoding>),
    /// Opens a bank, and makes it the project's.
    OpenBank(PathBuf),
    /// Forgets the project's bank, and plays the system's or the built-in one.
    UseDefaultBank,
    /// Lays a bank over those in use.
    AddBank(PathBuf),
    /// Gives a layer another file, as when its own has moved. Its place and offset stay.
    ReplaceBank { bank: usize, path: PathBuf },
    /// Takes one of [`Loaded::layers`](crate::Loaded::layers) away.
    RemoveBank(usize),
    /// Gives a layer another place.
    MoveBank { from: usize, to: usize },
    /// Moves a layer's instruments up by so many bank numbers.
    SetBankOffset { bank: usize, offset: u8 },
    /// Changes the voice engine.
    SetSynth(SynthKind),
    /// Takes the error away.
    DismissError,
    /// Takes the notice away.
    DismissNotice,
    /// Passes a request on to the standalone's driver.
    Devices(DeviceRequest),

    /// Adds files, folders and `.m3u` files to the end of the playlist. A bank among them is opened.
    AddSongs(Vec<PathBuf>),
    /// Goes to a song of the playlist, when the Change parameter says.
    GoToSong(usize),
    /// Goes so many songs on, or back, from the one that is current or about to be.
    StepSong(isize),
    /// Goes to one of the song's [sections](tactus_engine::Sequence::sections), likewise.
    GoToSection(usize),
    /// Takes a song out of the playlist.
    RemoveSong(usize),
    /// Gives a song another place in the playlist.
    MoveSong { from: usize, to: usize },
    /// Takes out every song but the current one.
    ClearPlaylist,

    /// Changes the song, as one step to undo. It is dropped if another song comes first.
    Edit(Edit),
    /// Takes back the last edit or take.
    Undo,
    /// Brings back what was last undone.
    Redo,

    /// Plays, from the top if the song has ended; or pauses, and ends a take.
    TogglePlay,
    /// Seeks. The internal clock also starts there in a bounce, and when the project is reopened.
    Seek(Tick),
    /// Goes to the start of the loop while that is on and has been entered, else to the top.
    Rewind,
    /// Sets the rate so that this many beats to the minute are heard just now.
    SetBpm(f64),
    /// Sets the start offset so that the song begins where the host's playhead is.
    StartAtPlayhead,
    /// Sets a tempo in place of the song's, until its next change.
    SetTempo(Tempo),
    /// Forgets how the rate was played.
    ClearRateMemory,

    /// Moves one end of the loop and turns it on, at once or as a step of a drag.
    MoveLoopPoint { point: LoopPoint, to: Tick, dragging: bool },
    /// Sets the loop and turns it on, as a step of a drag.
    DragLoop(Range<Tick>),
    /// Sets the loop that the song's file marks, and turns it on or off.
    UseMarkedLoop { on: bool },

    /// Mutes a track, or lets it sound.
    SetMute { track: usize, on: bool },
    /// Makes a track solo, or ends that.
    SetSolo { track: usize, on: bool },
    /// Sets a track's volume, as a factor.
    SetGain { track: usize, gain: f32 },
    /// Sets a track's pan, from -1 at the left to 1 at the right.
    SetPan { track: usize, pan: f32 },
    /// Gives a track an instrument, which live input then plays too; `None` is the file's.
    SetInstrument { track: usize, patch: Option<Patch> },
    /// Arms a track for recording, or with `None` disarms it.
    Arm { track: usize, channel: Option<RecordChannel> },
    /// Sends live input through a track; `None` leaves the choice to the engine.
    SetLiveTrack(Option<usize>),
    /// Plays a key through a track, or with a velocity of 0 lets it go.
    PlayKey { track: usize, channel: u8, key: u8, velocity: u8 },
    /// Chooses the track whose keys [`Snapshot::keys`](crate::Snapshot::keys) shows.
    WatchKeys(Option<usize>),

    /// Sets the parameter at an [index](crate::AnyParam::index), at once or as a step of a drag.
    SetParameter { index: usize, normalized: f32, dragging: bool },
    /// Ends the gestures that the steps of a drag have begun.
    EndDrag,
}

impl Model {
    /// Carries a command out. It never waits for a disk.
    ///
    /// # Errors
    /// If the command makes no sense just now. Nothing has changed then.
    pub fn send(&self, command: Command) -> Result<(), Refusal> {
        let inner = &self.inner;
        let is_kept_by_song = match command {
            Command::SetParameter { index, .. } => {
                inner.params.get(index).is_some_and(|param| inner.params.is_kept_by_songs(param))
            }
            Command::MoveLoopPoint { .. }
            | Command::DragLoop(_)
            | Command::UseMarkedLoop { .. }
            | Command::SetBpm(_) => true,
            _ => false,
        };
        match command {
            Command::Open(path) => self.open(path),
            Command::OpenBytes { name, bytes, play } => {
                self.queue(move |inner, ticket| inner.open_bytes(ticket, &name, &bytes, play));
            }
            Command::CloseSong => self.remove_songs(|index| index == inner.sequencer.status().song),
            Command::SaveSong(path) => {
                let saving = inner.saving(path, self.sequence());
                self.queue(move |inner, _| inner.save_song(saving));
            }
            Command::SaveHeard(path) => self.save_heard(path, None),
            Command::SaveHeardTrack { track, path } => self.save_heard(path, Some(track)),
            Command::ExportAudio(export) => self.export_audio(export),
            Command::CancelExport => self.exporter.cancel(),
            Command::SaveTones { track, path } => {
                let sequence = self.sequence().unwrap_or_default();
                self.queue(move |inner, _| inner.save_tones(&path, &sequence, track));
            }
            Command::SetEncoding(encoding) => self.set_encoding(encoding),
            Command::AddBank(path) => {
                self.queue(move |inner, ticket| inner.add_layer(ticket, &path))
            }
            Command::ReplaceBank { bank, path } => {
                self.queue(move |inner, ticket| inner.replace_layer(ticket, bank, &path))
            }
            Command::RemoveBank(index) => {
                self.queue(move |inner, ticket| inner.remove_layer(ticket, index))
            }
            Command::MoveBank { from, to } => {
                self.queue(move |inner, ticket| inner.move_layer(ticket, from, to))
            }
            Command::SetBankOffset { bank, offset } => {
                self.queue(move |inner, ticket| inner.offset_layer(ticket, bank, offset))
            }
            Command::OpenBank(path) => {
                self.queue(move |inner, ticket| inner.open_bank(ticket, &path));
            }
            Command::UseDefaultBank => self.queue(Inner::use_default_bank),
            Command::SetSynth(kind) => {
                self.queue(move |inner, ticket| inner.set_synth(ticket, kind))
            }
            Command::Devices(request) => _ = inner.driver.get().map(|driver| driver(request)),
            Command::DismissError => inner.loaded.update(|loaded| loaded.error = None),
            Command::DismissNotice => inner.loaded.update(|loaded| loaded.notice = None),

            Command::AddSongs(paths) => self.add_songs(paths),
            Command::GoToSong(index) => inner.go_to_song(index)?,
            Command::StepSong(by) => inner.step_song(by)?,
            // A section that has just been edited away is no error.
            Command::GoToSection(index) => _ = inner.sequencer.go_to_section(index),
            Command::RemoveSong(song) => self.remove_songs(|index| index == song),
            Command::MoveSong { from, to } => {
                let song = inner.songs_at(|index| index == from);
                self.queue_for_playlist(move |inner, ticket| inner.move_songs(ticket, &song, to));
            }
            Command::ClearPlaylist => {
                self.remove_songs(|index| index != inner.sequencer.status().song)
            }

            Command::Edit(edit) => self.edit(edit),
            Command::Undo => self.undo(),
            Command::Redo => self.redo(),

            Command::TogglePlay => inner.toggle_play()?,
            Command::Seek(tick) => inner.seek(tick)?,
            Command::Rewind => inner.rewind()?,
            Command::SetBpm(bpm) => inner.set_bpm(bpm)?,
            Command::StartAtPlayhead => inner.start_at_playhead()?,
            Command::SetTempo(tempo) => _ = inner.sequencer.set_tempo(tempo),
            Command::ClearRateMemory => inner.clear_rate_memory(),

            Command::MoveLoopPoint { point, to, dragging } => {
                inner.place_loop_point(point, to, dragging);
            }
            Command::DragLoop(range) => inner.drag_loop(&range),
            Command::UseMarkedLoop { on } => inner.use_marked_loop(on),

            Command::SetMute { track, on } => inner.set_mute(track, on),
            Command::SetSolo { track, on } => inner.set_solo(track, on),
            Command::SetGain { track, gain } => {
                inner.change_strip(track, |strip| strip.gain = gain)
            }
            Command::SetPan { track, pan } => inner.change_strip(track, |strip| strip.pan = pan),
            Command::SetInstrument { track, patch } => inner.set_instrument(track, patch),
            Command::Arm { track, channel } => inner.arm(track, channel),
            Command::SetLiveTrack(track) => inner.set_live_track(track),
            Command::PlayKey { track, channel, key, velocity } => {
                inner.play_key(track, channel, key, velocity)
            }
            Command::WatchKeys(track) => inner.watch_keys(track),

            Command::SetParameter { index, normalized, dragging } => {
                match inner.params.get(index) {
                    Some(param) if dragging => inner.host.drag(param, normalized),
                    Some(param) => inner.host.set(param, normalized),
                    None => {}
                }
            }
            Command::EndDrag => inner.host.release(),
        }
        if is_kept_by_song {
            inner.keep_song_settings();
        }
        Ok(())
    }

    /// The same as [`Command::Open`], which is never refused.
    pub fn open(&self, path: impl Into<PathBuf>) {
        let path = path.into();
        if song_lists::is_list(&path) {
            return self.add_songs(vec![path]);
        }
        self.queue(move |inner, ticket| inner.open(ticket, &path));
    }

    fn add_songs(&self, paths: Vec<PathBuf>) {
        self.queue_for_playlist(move |inner, ticket| inner.add_songs(ticket, &paths));
    }

    fn remove_songs(&self, wanted: impl Fn(usize) -> bool) {
        let songs = self.inner.songs_at(wanted);
        self.queue_for_playlist(move |inner, ticket| inner.remove_songs(ticket, &songs));
    }
}
