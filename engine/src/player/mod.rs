//! The audio thread's half: the sequencer joined to a synth.

mod click;
mod early;
mod hands;
mod inbox;
mod live;
mod playlist;
mod sound;
mod thru;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use inbox::Inbox;
use live::Live;
use sound::Sound;
use tactus_synth::midi::kind;

use crate::clock::{Clock, HostTransport};
use crate::controls::Controls;
use crate::handoff::{AudioEnd, EXCHANGE, LandingsWriter, Report, Retired, Shared};
use crate::playback::{Notifier, Outlet, Playback, Recorder};
use crate::score::TrackSwitch;
use crate::sequence::{ChannelMessage, Division};
use crate::status::{SentEvent, Status};
use crate::transport::Trigger;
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
    live: Live,
    inbox: Inbox,
    shared: Arc<Shared>,
    landings: LandingsWriter,
    report: Box<Report>,
    reports: u64,
    /// Where in the block the last render ended.
    frame: usize,
    /// Frames since the meters were last read.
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
            live: Live::new(),
            inbox: Inbox::new(Arc::clone(&end.shared), end.commands, end.retired, end.rate_path),
            shared: end.shared,
            landings: end.landings,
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
        self.inbox.obey_all(&mut self.playback, &mut self.sound);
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
    ///
    /// Input never resets the song. Channel mode messages, system resets, note-offs and controllers
    /// at their power-on values end only what the input itself began, since hosts send them
    /// unasked. So a panic button ends the live notes and the song plays on; a stop ends the
    /// song's.
    pub fn receive(&mut self, bytes: &[u8], mut sent: impl FnMut(SentEvent<'_>)) {
        self.receive_to(bytes, &mut sent);
    }

    /// The settings, to automate. Writing the same values again costs nothing.
    pub fn controls_mut(&mut self) -> &mut Controls {
        &mut self.playback.controls
    }

    /// Mutes a track, if the song has it. This is the same setting as the
    /// [`Sequencer`](crate::Sequencer)'s: the later call decides, and it follows the track through
    /// edits.
    pub fn set_track_mute(&mut self, track: usize, mute: bool) {
        self.playback.tracks_mut().switch(track, TrackSwitch::Mute, mute);
    }

    /// Solos a track, in the manner of [`Self::set_track_mute`].
    pub fn set_track_solo(&mut self, track: usize, solo: bool) {
        self.playback.tracks_mut().switch(track, TrackSwitch::Solo, solo);
    }

    /// Starts the internal clock, or follows the master again after the sequencer's `stop`. With no
    /// song, playback begins when one arrives.
    pub fn start(&mut self) {
        self.playback.call(Trigger::Start);
    }

    /// Stops the internal clock, and ends what [`Self::start_recording`] began. Unlike the
    /// sequencer's `stop`, it leaves a master in charge, and a host's take running.
    pub fn stop(&mut self) {
        self.playback.call(Trigger::Pause);
    }

    /// Starts recording, and the internal clock. Under a master, the take begins when that runs.
    pub fn start_recording(&mut self) {
        self.playback.call(Trigger::Record);
    }

    /// Ends what [`Self::start_recording`] began. Playback goes on, and so does a host's take.
    pub fn stop_recording(&mut self) {
        self.playback.call(Trigger::Withdraw);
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
    ///
    /// A move between this and the next frame is no rewind: a tempo that was set holds again,
    /// unless a tempo event lies between the two places. So a second bounce is the same as the
    /// first.
    pub fn reset(&mut self) {
        self.playback.reset();
        self.sound.reset();
        self.live.reset();
        self.shared.keys.clear();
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

    /// Gives the synth its settings before anything is sent to it.
    fn prepare(&mut self) {
        if self.sound.configure(&self.playback.controls) {
            self.playback.resend();
        }
        if self.playback.tracks_mut().take_strips_changed() {
            let score = self.playback.score();
            self.sound.set_strips(score.tracks.strips());
            self.inbox.retire(self.sound.set_song_bank(score.bank.as_ref()).map(Retired::Bank));
        }
    }

    fn render_to(
        &mut self,
        outputs: &mut [&mut [f32]],
        frames: Range<usize>,
        sent: &mut dyn FnMut(SentEvent<'_>),
    ) {
        let end = outputs.iter().map(|output| output.len()).fold(frames.end, usize::min);
        self.frame = frames.start;
        self.play_calls(sent);
        self.prepare();
        while self.frame < end {
            let (playback, live, mut out) = self.parts(sent);
            let count = playback.play_frame(&mut out);
            live.settle(playback, &mut out);
            if let Some(accent) = self.playback.take_click() {
                self.sound.click(accent, self.playback.controls.metronome_level);
            }
            if count == 0 {
                self.prepare();
                continue;
            }
            let count = count.min((end - self.frame) as u64);
            let next = self.frame + count as usize;
            self.sound.render(outputs, self.frame..next);
            self.playback.advance(count);
            self.frame = next;
        }
        // Without a frame, the transport has not yet acted on the calls, and a report would be
        // wrong.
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
        self.play_calls(sent);
        self.play_live(bytes, None, sent);
    }

    /// Plays what the sequencer has asked to be played live, each in its turn among the calls.
    fn play_calls(&mut self, sent: &mut dyn FnMut(SentEvent<'_>)) {
        while let Some((track, message)) = self.inbox.live.take() {
            self.play_live(message.bytes(), Some(track), sent);
            self.inbox.go_on(&mut self.playback, &mut self.sound);
        }
    }

    fn play_live(
        &mut self,
        bytes: &[u8],
        track: Option<usize>,
        sent: &mut dyn FnMut(SentEvent<'_>),
    ) {
        loop {
            self.prepare();
            let (playback, _, mut out) = self.parts(sent);
            if playback.settle(&mut out).is_some() {
                break;
            }
        }
        let (playback, live, mut out) = self.parts(sent);
        match (ChannelMessage::from_bytes(bytes), bytes) {
            (Some(message), _) => live.play(message, track, playback, &mut out),
            (None, [kind::SYSEX, .., kind::SYSEX_END]) => {
                live.play_sysex(bytes, playback, &mut out)
            }
            _ => {}
        }
    }

    /// The parts that send messages, and where those of the present frame go.
    fn parts<'a>(
        &'a mut self,
        sent: &'a mut dyn FnMut(SentEvent<'_>),
    ) -> (&'a mut Playback, &'a mut Live, Outlet<'a>) {
        let (synth, keys) = (self.sound.synth(), &self.shared.keys);
        let out = Outlet { synth, sent, keys, frame: self.frame, tick: Tick::ZERO };
        (&mut self.playback, &mut self.live, out)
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
        self.inbox.rate_path.publish(self.playback.clock.rate_memory().log());
        let itinerary = self.playback.itinerary();
        let landings = itinerary.landings();
        self.landings.publish(landings, itinerary.revision(), self.inbox.done());
        self.reports += 1;
        *self.report = Report {
            serial: self.reports,
            commands_done: self.inbox.done(),
            status: self.status(),
            transport: self.playback.transport(),
            set_tempo: self.playback.tempo_that_was_set(),
            has_song: self.playback.score().song.is_some(),
            rolling: self.playback.clock.is_rolling(),
            first_song: landings.first_song,
            has_landings: !landings.points.is_empty(),
            pass: self.playback.pass(),
        };
        self.shared.report.swap_mut(&mut self.report, EXCHANGE);
    }
}
