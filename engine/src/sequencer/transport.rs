//! Starting, stopping, position, tempo and sync.

use std::time::Duration;

use super::Sequencer;
use crate::controls::{SyncOutput, SyncSource};
use crate::error::Error;
use crate::link::Command;
use crate::sequence::TempoMap;
use crate::status::Status;
use crate::units::{Position, Rate, Tempo, Tick};

/// Transport. Under an external clock it is the master that starts, stops and moves the song.
impl Sequencer {
    /// Plays from the current position. It needs an open sequencer and a song.
    pub fn start(&self) -> Result<(), Error> {
        self.begin(Command::Start, |status| status.running = true)
    }

    /// Stops recording and playback, ends all notes, and begins the loop's count anew. It needs an
    /// open sequencer.
    pub fn stop(&self) -> Result<(), Error> {
        self.check_open()?;
        self.halt();
        Ok(())
    }

    /// Whether the song is playing: from a start until a stop or the song's end.
    pub fn is_running(&self) -> bool {
        self.status().running
    }

    /// Plays, and records the player's input into the armed tracks. It needs an open sequencer and
    /// a song, which may be empty. The take goes on beyond the song's end.
    pub fn start_recording(&self) -> Result<(), Error> {
        self.begin(Command::Record(true), |status| {
            (status.running, status.recording) = (true, true)
        })
    }

    /// Stops recording. Playback goes on. It needs an open sequencer.
    pub fn stop_recording(&self) -> Result<(), Error> {
        self.check_open()?;
        self.state().remote.switch(Command::Record(false), |status| status.recording = false);
        Ok(())
    }

    /// Whether input is being recorded.
    pub fn is_recording(&self) -> bool {
        self.status().recording
    }

    /// The length of the song; zero with none.
    pub fn tick_length(&self) -> Tick {
        self.state().length()
    }

    /// The position.
    pub fn tick_position(&self) -> Tick {
        self.status().tick
    }

    /// Moves the position, at most to the song's end.
    pub fn set_tick_position(&self, tick: Tick) {
        self.seek(|_| tick.into());
    }

    /// The length of the song at its own tempos; zero with none.
    pub fn time_length(&self) -> Duration {
        let state = self.state();
        state
            .document()
            .map_or(Duration::ZERO, |document| document.tempo_map.time_at(state.length()))
    }

    /// The position in the song's own time, whatever the rate.
    pub fn time_position(&self) -> Duration {
        self.status().time
    }

    /// Moves the position, at most to the song's end.
    pub fn set_time_position(&self, time: Duration) {
        self.seek(|map| map.position_at(time));
    }

    pub(super) fn halt(&self) {
        let stopped = |status: &mut Status| (status.running, status.recording) = (false, false);
        self.state().remote.switch(Command::Stop, stopped);
    }

    fn check_open(&self) -> Result<(), Error> {
        if self.is_open() { Ok(()) } else { Err(Error::Closed) }
    }

    fn begin(&self, command: Command, effect: fn(&mut Status)) -> Result<(), Error> {
        self.check_open()?;
        let mut state = self.state();
        state.document()?;
        state.remote.switch(command, effect);
        Ok(())
    }

    fn seek(&self, to: impl FnOnce(&TempoMap) -> Position) {
        let state = &mut *self.state();
        if let Some(document) = &state.document {
            let position = to(&document.tempo_map).no_later_than(document.sequence.length());
            state.remote.seek(position, &document.tempo_map, true);
        }
    }
}

/// Tempo and sync.
impl Sequencer {
    /// The tempo at the position, without the rate.
    pub fn tempo(&self) -> Tempo {
        self.status().tempo
    }

    /// Sets the tempo until the song's next tempo event or a rewind, and gives what was set: it is
    /// held between [`Tempo::SLOWEST`] and [`Tempo::FASTEST`].
    ///
    /// Under an external clock, and in a song in SMPTE time, the tempo stays as it is.
    pub fn set_tempo(&self, tempo: Tempo) -> Tempo {
        let mut state = self.state();
        let fixed =
            state.document().is_ok_and(|document| !document.sequence.division().follows_tempo());
        if !fixed && state.remote.is_internal() {
            state.remote.set_tempo(tempo.settable());
            return tempo.settable();
        }
        state.remote.status().tempo
    }

    /// The tempo factor. It is [`Rate::NORMAL`] under an external clock.
    pub fn rate(&self) -> Rate {
        let status = self.status();
        if status.source == SyncSource::Internal { status.controls.rate } else { Rate::NORMAL }
    }

    /// Sets the tempo factor, and gives what was set: under an external clock, [`Rate::NORMAL`].
    /// To scale a host's clock, use [`Controls::host_rate`](crate::Controls::host_rate).
    pub fn set_rate(&self, rate: Rate) -> Rate {
        let remote = &mut self.state().remote;
        let rate = if remote.is_internal() { rate } else { Rate::NORMAL };
        remote.configure(|controls| controls.rate = rate);
        rate
    }

    /// The clock that was chosen to follow.
    pub fn sync_source(&self) -> SyncSource {
        self.controls().sync_source
    }

    /// Chooses the clock to follow. An external one sets the tempo factor to [`Rate::NORMAL`].
    pub fn set_sync_source(&self, source: SyncSource) {
        self.update_controls(|controls| {
            controls.sync_source = source;
            if source != SyncSource::Internal {
                controls.rate = Rate::NORMAL;
            }
        });
    }

    /// The clock that is sent.
    pub fn sync_output(&self) -> SyncOutput {
        self.controls().sync_output
    }

    /// Chooses the clock to send.
    pub fn set_sync_output(&self, output: SyncOutput) {
        self.update_controls(|controls| controls.sync_output = output);
    }
}
