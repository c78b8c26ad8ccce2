//! Playing what is due on a frame: cues, beats, clock pulses, the loop's wrap, a change and the
//! song's end.

use super::Playback;
use super::held::transposed;
use super::looping::Wrap;
use super::outlet::{Outlet, route};
use super::trainer::passes_begun;
use crate::clock::SyncSender;
use crate::sequence::{Action, Beat, ChannelMessage, Event, Message};
use crate::timeline::slot::Key;
use crate::timeline::{Cue, CueKind};
use crate::transport::Trigger;
use crate::units::{Position, Tick, Time};

enum Step {
    /// The song's start, after a master's run-up.
    Start,
    Cue(Cue),
    Pulse(Position),
    /// Telling the followers of MIDI clock that a wrap is about to come.
    Foretell(Wrap),
    Beat(Beat),
    Wrap(Wrap),
    /// The change of song or section that was asked for.
    Change,
    /// The end, where this song follows.
    GoOn(usize),
    End,
}

impl Playback {
    /// Sends everything that is due, and tells how many frames may pass before the next call.
    /// After a change of song or section none may: it is to be called again for the same frame.
    pub fn play_frame(&mut self, out: &mut Outlet<'_>) -> u64 {
        let Some(mut frames) = self.settle(out) else { return 0 };
        if !self.clock.is_rolling() && !self.metronome.holds_song() {
            return frames.max(1);
        }
        frames = frames.min(self.play_count_in());
        let horizon = self.clock.horizon();
        while let Some((time, step)) = self.next_step() {
            if time >= horizon {
                frames = frames.min(self.clock.frames_until(time));
                break;
            }
            match step {
                Step::Start => {
                    self.awaits_start = false;
                    out.mark_start();
                }
                Step::Cue(cue) => self.play_cue(cue, out),
                Step::Pulse(position) => {
                    out.tick = position.tick;
                    self.send_sync(out, SyncSender::pulse);
                }
                Step::Foretell(Wrap { start, end, .. }) => {
                    out.tick = self.position().tick;
                    self.send_sync(out, |sender, to| sender.foretell((start, end), to));
                }
                Step::Wrap(wrap) => self.wrap(wrap, time, horizon, out),
                Step::Beat(beat) => self.play_beat(beat, horizon),
                Step::Change => {
                    self.land_request(time.max(self.head.played()));
                    return 0;
                }
                // However short the songs, one follows another only once in a frame.
                Step::GoOn(_) if self.went_on_at == Some(self.clock.now()) => return 1,
                Step::GoOn(song) => {
                    self.went_on_at = Some(self.clock.now());
                    self.notifier.end_of_song(self.looping.playlist_end(&self.score.timeline));
                    self.land(song, 0, time.max(self.head.played()));
                    return 0;
                }
                Step::End => self.finish(out),
            }
        }
        frames.min(self.poll_sync_output(out)).max(1)
    }

    /// Lets frames pass: no more than [`Self::play_frame`] allowed.
    pub fn advance(&mut self, frames: u64) {
        self.clock.advance(frames);
        if self.clock.is_rolling() && self.halted_at.is_none() {
            self.head.mark_played(self.clock.last_horizon());
        }
    }

    /// The song that follows this one's end.
    pub(super) fn next_song(&self) -> Option<usize> {
        self.songs.after(self.songs.current(), self.controls.song_end)
    }

    fn next_step(&self) -> Option<(Time, Step)> {
        if !self.transport.ran() {
            // A master runs on beyond the song's end, and the bars with it.
            let runs_on = self.transport.has_ended() && self.clock.is_rolling();
            let due = self.request.due.filter(|_| runs_on && self.halted_at.is_none())?;
            return Some((self.head.time_at(due), Step::Change));
        }
        let (bound, last) = self.last_step();
        let step = self.next_step_up_to(bound, last);
        let start = self.awaits_start.then(|| (self.head.time_at(self.next_tick()), Step::Start));
        let step =
            start.filter(|(at, _)| step.as_ref().is_none_or(|(time, _)| at <= time)).or(step);
        let beat = self.metronome.next.filter(|beat| beat.tick < bound);
        let beat = beat.map(|beat| (self.head.time_at(beat.tick), Step::Beat(beat)));
        beat.filter(|(at, _)| step.as_ref().is_none_or(|(time, _)| at < time)).or(step)
    }

    /// What ends this stretch of playing, and on which tick.
    fn last_step(&self) -> (Tick, Option<Step>) {
        let timeline = &self.score.timeline;
        match (self.request.due, self.looping.next_wrap(timeline.length)) {
            (Some(due), wrap) => (wrap.map_or(due, |wrap| wrap.end.min(due)), Some(Step::Change)),
            (None, Some(wrap)) => (wrap.end, Some(Step::Wrap(wrap))),
            // A take goes on beyond the end, and makes the song longer.
            (None, None) if self.transport.is_in_pass() => (Tick::MAX, None),
            (None, None) => match self.next_song() {
                Some(song) => (self.looping.playlist_end(timeline), Some(Step::GoOn(song))),
                None => (timeline.length, Some(Step::End)),
            },
        }
    }

    fn next_step_up_to(&self, bound: Tick, last: Option<Step>) -> Option<(Time, Step)> {
        let (wrap, plays_bound) = match last {
            Some(Step::Wrap(wrap)) => (Some(wrap), wrap.plays_end),
            Some(Step::Change) => (None, false),
            _ => (None, true),
        };
        let cue = self.score.timeline.cues.get(self.cursor).copied();
        let cue = cue.filter(|cue| cue.tick() < bound || (plays_bound && cue.tick() == bound));
        let tick = cue.map_or(bound, Cue::tick);
        match self.sender.next() {
            Some(pulse) if pulse <= tick.0 as f64 && pulse < bound.0 as f64 => {
                let position = Position::from_ticks(pulse);
                Some((self.head.time_of(position), Step::Pulse(position)))
            }
            _ => {
                let time = self.head.time_at(tick);
                let foretelling = wrap.and_then(|wrap| self.foretelling(wrap));
                foretelling
                    .filter(|&(at, _)| at < time)
                    .or(Some((time, cue.map(Step::Cue).or(last)?)))
            }
        }
    }

    fn foretelling(&self, wrap: Wrap) -> Option<(Time, Step)> {
        let notice =
            self.sender.notice((wrap.start, wrap.end), &self.clock, &self.score.timeline)?;
        Some((self.head.time_at(wrap.end) - notice, Step::Foretell(wrap)))
    }

    fn play_cue(&mut self, cue: Cue, out: &mut Outlet<'_>) {
        let timeline = &self.score.timeline;
        out.tick = cue.tick();
        match cue.kind() {
            CueKind::Channel(message) => self.play_message(cue, message, out),
            CueKind::SysEx(slot) => {
                let bytes = timeline.sysex(cue);
                if let Some(id) = slot {
                    self.shadow.observe_sysex(cue.port(), id, bytes);
                }
                out.send(route(cue.port(), Some(cue.track())), Some(cue.track()), bytes);
            }
            CueKind::Tempo => {
                if let Some(Event { tick, message: Message::Tempo(tempo) }) = timeline.event(cue) {
                    self.head.play_tempo_event(timeline, tick, tempo);
                }
                self.notifier.meta(timeline, cue);
            }
            CueKind::Meta => self.notifier.meta(timeline, cue),
        }
        self.cursor += 1;
    }

    fn play_message(&mut self, cue: Cue, message: ChannelMessage, out: &mut Outlet<'_>) {
        let (port, track, transpose) = (cue.port(), Some(cue.track()), self.controls.transpose);
        let tracks = &self.score.tracks;
        let message = match message.action() {
            // A note that is down ends even if this track is muted: it may have begun in another.
            Action::NoteOff { .. } if cue.link != Cue::UNLINKED => {
                return self.held.end(cue, message, out);
            }
            _ if !tracks.is_heard(cue.track())
                && (!tracks.is_open(cue.track()) || Key::is_played(message)) =>
            {
                return;
            }
            Action::NoteOn { .. } => {
                return self.held.start(self.cursor, cue, transpose, track, out);
            }
            Action::NoteOff { .. } | Action::KeyPressure { .. } => {
                transposed(cue, message, transpose)
            }
            action => {
                self.shadow.observe(port, message);
                if let Some(parameter) = self.score.timeline.slots.parameter(cue.link) {
                    self.shadow.observe_parameter(port, message.channel(), parameter);
                }
                if let Action::Controller { number, .. } = action {
                    self.notifier.controller(cue, number, message);
                }
                Some(message)
            }
        };
        if let Some(message) = message {
            out.send(route(port, track), track, message.bytes());
        }
    }

    /// A loop shorter than a frame wraps once a frame, and counts the passes that it leaves out.
    fn wrap(&mut self, wrap: Wrap, time: Time, horizon: Time, out: &mut Outlet<'_>) {
        out.tick = wrap.end;
        self.release(out);
        let timeline = &self.score.timeline;
        let map = timeline.map(self.clock.counts_beats());
        let pass = map.exact_time_at(wrap.end) - map.exact_time_at(wrap.start);
        let pass = pass.scaled(1.0 / self.head.speed());
        let wraps = self.looping.take_wraps(passes_begun(horizon - time, pass));
        let speed = self.trainer().speed(self.looping.trained());
        self.head.set_speed(timeline, speed, time);
        self.head.rewind(timeline, wrap.start, time + pass * wraps.saturating_sub(1));
        self.cursor = timeline.first_at(wrap.start);
        self.follow_metronome(Some(wrap.start));
        out.tick = wrap.start;
        let ticks = (wrap.end.0 - wrap.start.0).saturating_mul(wraps);
        self.send_sync(out, |sender, to| sender.wrap(wrap.start, ticks, to));
        self.resume(wrap.start, out);
        if self.transport.is_in_pass() {
            self.recorder.end_pass(wrap.end);
            self.begin_pass(wrap.start);
        }
    }

    fn finish(&mut self, out: &mut Outlet<'_>) {
        // A take that has just ended may have run past the end, and not be in this score yet.
        let end = self.score.timeline.length.max(self.head.next_tick());
        out.tick = end;
        self.release(out);
        self.send_sync(out, SyncSender::stop);
        self.notifier.end_of_song(end);
        if self.clock.is_internal() {
            self.shift(Trigger::End);
            self.metronome.stop();
            self.clock.update(false);
            self.head.rest(&self.score.timeline, end, self.clock.time());
            self.looping.clear_count();
            self.looping.place(end, self.score.timeline.length);
        } else {
            self.shift(Trigger::EndUnderMaster);
        }
    }
}
