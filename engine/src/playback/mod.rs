//! The sequencer proper, as the audio thread runs it. Nothing here allocates after it is made.
//!
//! A call changes the state at once, but sends nothing: it notes what is [`Owed`], and the next
//! frame settles that. So any number of calls between two frames cost one release and one chase.

mod change;
mod chase;
mod count_in;
mod held;
mod itinerary;
mod locate;
mod looping;
mod metronome;
mod notifier;
mod outlet;
mod playhead;
mod playlist;
mod recorder;
mod restore;
mod running;
mod settle;
mod shadow;
mod songs;
mod step;
mod sync;
mod trainer;

use change::PendingChange;
use chase::Chaser;
pub(crate) use count_in::Accent;
use held::HeldNotes;
use itinerary::{Itinerary, Origin};
use looping::Looping;
use metronome::Metronome;
pub(crate) use notifier::Notifier;
pub(crate) use outlet::{Outlet, route};
use playhead::Playhead;
pub(crate) use recorder::Recorder;
use shadow::Shadow;
use songs::Songs;
pub(crate) use trainer::Trainer;

use crate::clock::{Clock, Frame, SyncSender};
use crate::controls::Controls;
use crate::playlist::SongSettings;
use crate::score::{Score, Tracks};
use crate::sequence::ChannelMessage;
use crate::status::Status;
use crate::transport::{SetTempo, Transport, Trigger};
use crate::units::{Position, Rate, Tempo, Tick};

/// What the receivers have yet to be told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Owed {
    /// The position has moved.
    jump: bool,
    /// The song has been edited.
    edit: bool,
    /// All state has to be sent again.
    resend: bool,
    /// All state has to be sent out again, but not to the synth.
    echo: bool,
    /// All state has to be taken back.
    undo: bool,
    /// The player has been reset. So the synth is at power-on already, and needs no undo.
    was_reset: bool,
    /// A bit for each port on which a song that has been left may still ring.
    left_ports: u32,
}

pub(crate) struct Playback {
    pub controls: Controls,
    pub clock: Clock,
    pub recorder: Recorder,
    pub notifier: Notifier,
    score: Box<Score>,
    head: Playhead,
    /// The first cue that has not been played.
    cursor: usize,
    looping: Looping,
    held: HeldNotes,
    shadow: Shadow,
    chaser: Chaser,
    sender: SyncSender,
    owed: Owed,
    transport: Transport,
    /// Whether a master runs up to the song's start, where the synth is to be told of it.
    awaits_start: bool,
    /// Where the song stands while it is halted under a master.
    halted_at: Option<Position>,
    metronome: Metronome,
    songs: Songs,
    request: PendingChange,
    /// The settings of a song that has begun, until the player's owner has been told.
    started_with: Option<SongSettings>,
    itinerary: Itinerary,
    /// Where what plays under an external clock began.
    origin: Origin,
    /// Until this frame a host may still be sending the automation of its last jump.
    repeats_until: Frame,
    /// The frame on which one song last followed another's end.
    went_on_at: Option<Frame>,
}

impl Playback {
    pub fn new(sample_rate: u32, recorder: Recorder, notifier: Notifier) -> Self {
        let (controls, score) = (Controls::default(), Box::new(Score::none()));
        Self {
            controls,
            clock: Clock::new(sample_rate),
            recorder,
            notifier,
            head: Playhead::new(&score.timeline),
            score,
            cursor: 0,
            looping: Looping::new(&controls),
            held: HeldNotes::new(),
            shadow: Shadow::new(),
            chaser: Chaser::new(),
            sender: SyncSender::default(),
            owed: Owed::default(),
            transport: Transport::default(),
            awaits_start: false,
            halted_at: None,
            metronome: Metronome::default(),
            songs: Songs::new(),
            request: PendingChange::default(),
            started_with: None,
            itinerary: Itinerary::new(),
            origin: Origin::default(),
            repeats_until: 0,
            went_on_at: None,
        }
    }

    pub fn score(&self) -> &Score {
        &self.score
    }

    pub fn tracks_mut(&mut self) -> &mut Tracks {
        &mut self.score.tracks
    }

    /// Moves the position, unless an external clock decides it.
    pub fn seek(&mut self, position: Position) {
        if self.select_clock() {
            self.move_to(position.no_later_than(self.score.timeline.length));
        }
    }

    /// Sets the tempo, unless an external clock or SMPTE time decides it.
    pub fn set_tempo(&mut self, tempo: Tempo) {
        if self.select_clock() && self.score.timeline.sequence.division().follows_tempo() {
            self.head.set_tempo(&self.score.timeline, tempo.settable(), self.clock.time());
        }
    }

    /// Tells a synth that has missed the song so far everything again.
    pub fn resend(&mut self) {
        self.owed.resend = true;
        self.score.tracks.mark_strips_changed();
    }

    /// Tells everything again to all but the synth.
    pub fn echo(&mut self) {
        self.owed.echo = true;
    }

    /// Begins again from the position, for a synth that has been reset.
    pub fn reset(&mut self) {
        (self.owed.undo, self.owed.was_reset, self.owed.jump) = (true, true, true);
        self.clock.relocate();
        self.sender.reset();
        self.metronome.stop();
        self.itinerary.forget_choice();
        self.request = self.request.without_what_waits();
        // The keys that are down are forgotten, so the pass that holds them ends.
        if self.transport.is_in_pass() {
            self.shift(Trigger::Jump);
        }
    }

    pub fn position(&self) -> Position {
        let position = self.halted_at.unwrap_or_else(|| self.head.position(self.clock.time()));
        if self.transport.has_ended() {
            position.no_later_than(self.score.timeline.length)
        } else {
            position
        }
    }

    pub fn tempo_that_was_set(&self) -> SetTempo {
        self.head.set_tempo
    }

    /// What the song has last sent to the control that a message sets.
    pub fn songs_own(&self, port: u8, message: ChannelMessage) -> Option<ChannelMessage> {
        self.shadow.last_message(port, message)
    }

    pub fn tempo(&self) -> Tempo {
        self.head.tempo()
    }

    pub fn status(&self) -> Status {
        let (position, speed) = (self.position(), self.head.speed());
        let rate = self.controls.rate_under(self.clock.source()).unwrap_or_default();
        let status = Status {
            tick: position.tick,
            time: self.score.timeline.tempo_map.time_of(position).duration(),
            tempo: self.head.tempo(),
            bpm: self.head.clock_tempo().bpm() * self.clock.pace() * speed,
            rate: Rate::from_factor(rate.factor() * speed),
            count_in: self.count_in_beats_left(),
            song: self.songs.current(),
            section: self.score.timeline.sections.index_at(position.tick),
            pending_song: self.request.song.filter(|&song| song != self.songs.current()),
            pending_section: self.request.section,
            source: self.clock.source(),
            controls: self.controls,
            lost_notifications: self.notifier.lost(),
            lost_input: self.recorder.lost(),
            ..Status::default()
        };
        status.with_transport(self.transport, self.score.song.is_some())
    }

    /// Takes up the choice of clock, and tells whether it is the internal one. That carries on from
    /// where the last clock left the song.
    pub fn select_clock(&mut self) -> bool {
        let earlier = self.clock.time();
        // The songs of a playlist share one clock, so one in SMPTE time goes by beats there too.
        let follows_tempo =
            self.score.timeline.sequence.division().follows_tempo() || self.songs.count() > 1;
        if self.clock.select(&self.controls, follows_tempo) {
            let position = self.halted_at.unwrap_or_else(|| self.head.position(earlier));
            self.move_to(position.no_later_than(self.score.timeline.length));
        }
        self.clock.is_internal()
    }

    /// The first tick that has not been played.
    fn next_tick(&self) -> Tick {
        // A change of tempo can shift the playhead's reckoning by a tick; the cursor is exact.
        let cues = &self.score.timeline.cues;
        let after_last =
            self.cursor.checked_sub(1).and_then(|last| cues.get(last)).map(|cue| cue.tick().0 + 1);
        let next = cues.get(self.cursor).map_or(Tick(u64::MAX), |cue| cue.tick());
        self.head.next_tick().max(Tick(after_last.unwrap_or(0))).min(next)
    }

    fn move_to(&mut self, position: Position) {
        self.shift(Trigger::Jump);
        let now = self.clock.time();
        let from = (!self.owed.was_reset).then(|| self.head.position(now).tick);
        self.head.seek(&self.score.timeline, from, position, now);
        self.looping.clear_count();
        self.halted_at = self.halted_at.map(|_| position);
        self.arrive();
    }

    fn arrive(&mut self) {
        let next_tick = self.head.next_tick();
        self.cursor = self.score.timeline.first_at(next_tick);
        self.looping.place(next_tick, self.score.timeline.length);
        self.metronome.jump();
        self.postpone_request(Tick(next_tick.0 + 1));
        self.owed.jump = true;
    }

    /// Goes on in an edited song from the same place, with the notes that it still has.
    fn carry_over(&mut self, old: &Score, next_tick: Tick) {
        self.metronome.next = None;
        self.postpone_request(next_tick);
        let Score { timeline, tracks, .. } = &mut *self.score;
        self.cursor = timeline.first_at(next_tick);
        self.held.carry_over(timeline, self.cursor);
        self.looping.place(next_tick, timeline.length);
        let [new_tracks, old_tracks] = [timeline, &old.timeline].map(|t| t.sequence.tracks());
        tracks.follow_on(&old.tracks, |track| new_tracks[track].id != old_tracks[track].id);
        self.owed.edit = true;
        if timeline.timing == old.timeline.timing || self.halted_at.is_some() {
            return;
        }
        let same_ticks = timeline.sequence.division() == old.timeline.sequence.division();
        self.sender.retime(same_ticks);
        if self.clock.is_internal() || (self.clock.counts_beats() && same_ticks) {
            self.head.retime(timeline, self.clock.time());
        } else {
            self.clock.relocate();
        }
    }
}
