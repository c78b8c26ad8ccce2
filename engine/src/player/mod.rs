//! The audio thread's half: the sequencer joined to a synth.

mod live;
mod sound;
mod thru;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use live::LiveRoutes;
use rtrb::{Consumer, Producer};
use sound::Sound;
use thru::Thru;

use crate::clock::{Clock, HostTransport};
use crate::controls::Controls;
use crate::link::{AudioEnd, Command, EXCHANGE, Report, Retired, Shared};
use crate::playback::{Notifier, Outlet, Playback, Recorder, route};
use crate::sequence::{ChannelMessage, Division};
use crate::status::{SentEvent, Status};
use crate::units::Tick;

/// How often the meters are read, in frames.
const METER_INTERVAL: usize = 512;

/// Plays a [`Sequencer`](crate::Sequencer)'s song. It belongs to the audio thread: no method
/// allocates, frees, locks or blocks. Drop it on another thread.
///
/// For each block, call [`begin_block`](Self::begin_block), apply any automation, then
/// [`render`](Self::render). Where there is input, render up to each message's frame and
/// [`receive`](Self::receive) it there. The result does not depend on the size of the blocks.
pub struct Player {
    playback: Playback,
    sound: Sound,
    live: LiveRoutes,
    thru: Thru,
    /// Whether there has been a reset since the last frame.
    was_reset: bool,
    shared: Arc<Shared>,
    commands: Consumer<Command>,
    retired: Producer<Retired>,
    commands_done: u64,
    report: Box<Report>,
    reports: u64,
    /// Where in the block the last render ended.
    frame: usize,
    unmetered: usize,
}

impl Player {
    pub(crate) fn new(sample_rate: u32, end: AudioEnd) -> Self {
        Self {
            playback: Playback::new(
                sample_rate,
                Recorder::new(end.take),
                Notifier::new(end.notices),
            ),
            sound: Sound::new(sample_rate),
            live: LiveRoutes::new(),
            thru: Thru::new(),
            was_reset: false,
            shared: end.shared,
            commands: end.commands,
            retired: end.retired,
            commands_done: 0,
            report: Box::default(),
            reports: 0,
            frame: 0,
            unmetered: 0,
        }
    }

    /// Begins a block: takes the host's transport, if it has one, and the sequencer's calls.
    pub fn begin_block(&mut self, transport: Option<HostTransport>) {
        self.frame = 0;
        self.playback.clock.set_transport(transport);
        // Only those that are there now, so that a busy caller cannot keep the block from beginning.
        for _ in 0..self.commands.slots() {
            let Ok(&command) = self.commands.peek() else { break };
            if matches!(command, Command::Score | Command::Synth) && self.retired.is_full() {
                break;
            }
            self.obey(command);
            self.commands_done += u64::from(self.commands.pop().is_ok());
        }
    }

    /// Plays `frames` of the block. It overwrites those frames of the outputs, and hands every
    /// message to `sent`.
    ///
    /// The outputs are as [`Synth::render`](tactus_synth::Synth::render) takes them, or none for
    /// messages alone. Frames beyond the shortest output are left out.
    pub fn render(
        &mut self,
        outputs: &mut [&mut [f32]],
        frames: Range<usize>,
        mut sent: impl FnMut(SentEvent<'_>),
    ) {
        self.render_to(outputs, frames, &mut sent);
    }

    /// Takes one whole MIDI message from the input, on the frame after the last one rendered.
    ///
    /// Notes, controllers and SysEx play the synth; while recording they also go into the take and
    /// to `sent`. MIDI clock and time code drive the song, if it follows them.
    pub fn receive(&mut self, bytes: &[u8], mut sent: impl FnMut(SentEvent<'_>)) {
        self.receive_to(bytes, &mut sent);
    }

    /// The settings, to automate. Writing the same values again costs nothing.
    pub fn controls_mut(&mut self) -> &mut Controls {
        &mut self.playback.controls
    }

    /// Mutes a track, if the song has it. The [`Sequencer`](crate::Sequencer) does not learn of
    /// this, and its own setting returns with the next edit: so automation repeats it every block.
    pub fn set_track_mute(&mut self, track: usize, mute: bool) {
        self.playback.tracks_mut().change(track, |settings| settings.mute = mute);
    }

    /// Solos a track, in the manner of [`Self::set_track_mute`].
    pub fn set_track_solo(&mut self, track: usize, solo: bool) {
        self.playback.tracks_mut().change(track, |settings| settings.solo = solo);
    }

    /// Starts the internal clock. With no song, playback begins when one arrives.
    pub fn start(&mut self) {
        self.playback.start();
    }

    /// Stops recording and the internal clock.
    pub fn stop(&mut self) {
        self.playback.stop();
    }

    /// Starts recording, and the internal clock.
    pub fn start_recording(&mut self) {
        self.playback.set_recording(true);
    }

    /// Stops recording. Playback goes on.
    pub fn stop_recording(&mut self) {
        self.playback.set_recording(false);
    }

    /// Moves the position, unless an external clock decides it.
    pub fn set_tick_position(&mut self, tick: Tick) {
        self.playback.seek(tick.into());
    }

    /// Changes the length of a frame. The synth has to be replaced by one made for this rate.
    pub fn set_sample_rate(&mut self, sample_rate: u32) {
        self.playback.clock.set_sample_rate(sample_rate);
        self.sound.set_sample_rate(sample_rate);
    }

    /// Cuts all sound, so that what follows is what a new player would give from this position.
    pub fn reset(&mut self) {
        self.playback.reset();
        self.sound.reset();
        self.live.clear();
        self.was_reset = true;
    }

    /// Sends the programs and controllers of the position again, for a receiver that was connected
    /// in mid-song. The synth is not disturbed.
    pub fn resend(&mut self) {
        self.playback.echo();
    }

    /// The state of playback.
    pub fn status(&self) -> Status {
        Status { voices: self.sound.voices(), ..self.playback.status() }
    }

    /// The division of the song that is playing.
    pub fn division(&self) -> Division {
        self.playback.score().timeline.sequence.division()
    }

    /// The length of the song that is playing.
    pub fn length(&self) -> Tick {
        self.playback.score().timeline.length
    }

    fn obey(&mut self, command: Command) {
        let playback = &mut self.playback;
        let mut retired = None;
        match command {
            Command::Score => {
                retired = self
                    .shared
                    .score
                    .take(EXCHANGE)
                    .map(|score| Retired::Score(playback.load(score)));
                // If it was taken early, the commands since were meant for an older score.
                playback.tracks_mut().take_given();
            }
            Command::Synth => {
                if let Some(synth) = self.shared.synth.take(EXCHANGE) {
                    retired = self.sound.replace(synth).map(Retired::Synth);
                    playback.resend();
                }
            }
            Command::Controls(controls) => playback.controls = controls,
            Command::Track(track, new) => {
                playback.tracks_mut().change(track, |settings| *settings = new)
            }
            Command::Start => playback.start(),
            Command::Stop => playback.stop(),
            Command::Record(record) => playback.set_recording(record),
            Command::Seek(position) => playback.seek(position),
            Command::Tempo(tempo) => playback.set_tempo(tempo),
            Command::Listen(interest) => playback.notifier.interest = interest,
        }
        if let Some(Err(full)) = retired.map(|retired| self.retired.push(retired)) {
            // The caller has checked for room. Were it wrong, a leak would beat a free on this thread.
            std::mem::forget(full);
        }
    }

    /// Gives the synth its settings before anything is sent to it.
    fn prepare(&mut self) {
        if self.sound.configure(&self.playback.controls) {
            self.playback.resend();
        }
        if self.playback.tracks_mut().take_strips_changed() {
            self.sound.set_strips(self.playback.score().tracks.settings());
        }
    }

    fn render_to(
        &mut self,
        outputs: &mut [&mut [f32]],
        frames: Range<usize>,
        sent: &mut dyn FnMut(SentEvent<'_>),
    ) {
        let end = outputs.iter().map(|output| output.len()).fold(frames.end, usize::min);
        self.prepare();
        self.frame = frames.start;
        while self.frame < end {
            let mut out =
                Outlet { synth: self.sound.synth(), sent, frame: self.frame, tick: Tick::ZERO };
            let count = self.playback.play_frame(&mut out).min((end - self.frame) as u64);
            if std::mem::take(&mut self.was_reset) || !self.playback.recorder.is_recording() {
                self.thru.release(&mut out);
            }
            let next = self.frame + count as usize;
            self.sound.render(outputs, self.frame..next);
            self.playback.advance(count);
            self.frame = next;
        }
        // A block of no frames has settled nothing, so it has nothing true to report.
        if frames.start < end {
            self.publish(end - frames.start);
        }
    }

    fn receive_to(&mut self, bytes: &[u8], sent: &mut dyn FnMut(SentEvent<'_>)) {
        if Clock::is_timing(bytes) {
            self.playback.select_clock();
            let bpm = self.playback.tempo().bpm();
            return self.playback.clock.receive(bytes, bpm);
        }
        self.prepare();
        let mut out =
            Outlet { synth: self.sound.synth(), sent, frame: self.frame, tick: Tick::ZERO };
        self.playback.settle(&mut out);
        let message = ChannelMessage::from_bytes(bytes);
        let (port, bytes) = match (&message, bytes) {
            (Some(message), _) => {
                (self.live.play(*message, &self.playback, &mut out), message.bytes())
            }
            (None, [0xF0, .., 0xF7]) => {
                out.sound(route(0, None), bytes);
                (0, bytes)
            }
            _ => return,
        };
        if self.playback.recorder.is_recording() {
            out.tick = self.playback.position().nearest_tick();
            self.playback.recorder.record(out.tick, bytes);
            match message {
                Some(message) => self.thru.pass(port, message, &mut out),
                None => out.report(port, None, bytes),
            }
        }
    }

    fn publish(&mut self, frames: usize) {
        self.unmetered += frames;
        if self.unmetered >= METER_INTERVAL
            && let Some(synth) = self.sound.synth()
        {
            self.unmetered = 0;
            synth.take_peaks(&mut |strip, peak| {
                self.shared.peaks[strip.index()].fetch_max(peak.abs().to_bits(), Ordering::Relaxed);
            });
        }
        self.reports += 1;
        *self.report = Report {
            serial: self.reports,
            commands_done: self.commands_done,
            status: self.status(),
        };
        self.shared.report.swap_mut(&mut self.report, EXCHANGE);
    }
}
