//! Bringing playback up to date before a frame: following the clock, then sending what is owed.

use std::mem;

use tactus_synth::PORTS;

use super::chase::{Reason, Target};
use super::outlet::{Outlet, route};
use super::restore::{RESET, Restorer};
use super::{Owed, Playback};
use crate::score::Changes;
use crate::transport::{Conditions, Trigger};
use crate::units::Tick;

impl Playback {
    /// Sends what the calls and the clock have made necessary since the last frame. Gives the
    /// number of frames that may pass before the clock has to be followed again.
    ///
    /// `None` means that another song has begun. The synth is to get its strips and its bank, and
    /// then this is to be called again.
    pub fn settle(&mut self, out: &mut Outlet<'_>) -> Option<u64> {
        let was_running = self.transport.ran();
        let frames = self.follow_clock();
        let running = self.transport.ran();
        self.owed.resend |= running && !was_running;
        if self.score.tracks.strips_changed() {
            return None;
        }
        let changes = self.score.tracks.refresh(self.recorder.replacing());

        let owed = mem::take(&mut self.owed);
        if owed == Owed::default() && was_running == running && changes.is_none() {
            self.follow_sync_output(false, out);
            return Some(frames);
        }

        out.tick = self.position().nearest_tick();
        if owed.jump || owed.resend || was_running != running {
            self.begin_anew(owed, out);
        } else {
            self.adjust(owed.edit, changes.unwrap_or_default(), out);
        }
        if owed.echo && running && !owed.resend {
            let synth = out.synth.take();
            self.shadow.doubt_all();
            self.chase(Reason::Change, out);
            out.synth = synth;
        }
        self.follow_sync_output(owed.jump, out);
        Some(frames)
    }

    fn follow_clock(&mut self) -> u64 {
        self.select_clock();
        self.follow_halt();
        let (length, has_song) = (self.score.timeline.length, self.score.song.is_some());
        if self.looping.configure(&self.controls, self.take_fills_loop()) {
            self.looping.place(self.next_tick(), length);
        }
        self.clock.configure_rate_memory(&self.controls, &self.score.timeline);
        self.follow_count_in(self.transport.plays() && has_song);
        if self.itinerary.has_any_ahead() && self.transport.ran() {
            self.itinerary.reach(self.whereabouts(self.clock.time()));
        }
        let play = self.transport.plays() && has_song && !self.metronome.holds_song();
        let frames = self.clock.update(play);
        let jump = self.clock.take_jump().filter(|_| self.halted_at.is_none());
        // A song that plays up to its end finds that out in `finish`.
        let may_be_beyond = jump.is_some() || self.transport.has_ended();
        if let Some(time) = jump {
            self.locate(time);
        }
        if self.request.is_some() {
            self.follow_request(jump.is_some());
        }
        if self.controls.trains() || self.head.speed() != 1.0 {
            let speed = self.trainer().speed(self.looping.trained());
            self.head.set_speed(&self.score.timeline, speed, self.clock.time());
        }
        self.follow_metronome(None);
        let length = self.score.timeline.length;
        self.shift(Trigger::Frame(Conditions {
            rolling: self.clock.is_rolling() && has_song,
            beyond_end: may_be_beyond
                && self.next_tick() > length
                && self.looping.next_wrap(length).is_none()
                && self.next_song().is_none(),
            host_records: self.host_records(),
        }));
        frames
    }

    /// Ends all that sounds, and sets the receivers up for the position.
    fn begin_anew(&mut self, owed: Owed, out: &mut Outlet<'_>) {
        let spared = if owed.was_reset { out.synth.take() } else { None };
        self.release(out);
        // A reset frees the synth's tails from their channels, so that they keep their volume and
        // pitch while the next song sets its own.
        for port in (0..PORTS as u8).filter(|port| owed.left_ports >> port & 1 == 1) {
            RESET.iter().for_each(|bytes| out.sound(route(port, None), bytes));
        }
        if owed.undo {
            Restorer { shadow: &mut self.shadow, out }.unset_all();
        }
        if spared.is_some() {
            out.synth = spared;
        }
        if owed.resend {
            self.shadow.doubt_all();
        }
        self.awaits_start = self.transport.ran() && self.is_before_start();
        if self.transport.ran() {
            out.mark_start();
            self.resume(self.next_tick(), out);
        } else if owed.resend || (owed.jump && !self.transport.has_ended()) {
            self.chase(Reason::Standing, out);
        }
    }

    /// Follows a mute or an edit, leaving the other notes alone.
    fn adjust(&mut self, edited: bool, changes: Changes, out: &mut Outlet<'_>) {
        let tracks = &self.score.tracks;
        self.held.release_unheard(|track| tracks.is_heard(track), out);
        // While a take writes, the edit is the take itself, and its controllers have sounded
        // already.
        let edited = edited && !self.take_writes();
        if !self.transport.ran() {
            if edited || changes.returned {
                self.chase(Reason::Standing, out);
            }
        } else if edited || changes.returned {
            self.chase(Reason::Change, out);
            self.restart_notes(self.next_tick(), true, out);
        } else if changes.silenced {
            self.chase(Reason::Mute, out);
        }
    }

    pub(super) fn release(&mut self, out: &mut Outlet<'_>) {
        self.held.release_all(out);
        Restorer { shadow: &mut self.shadow, out }.lift_pedals(&self.score.timeline.slots);
    }

    /// Makes the receivers sound as if the song had played up to `tick`.
    pub(super) fn resume(&mut self, tick: Tick, out: &mut Outlet<'_>) {
        self.chase(Reason::Jump(tick), out);
        self.restart_notes(tick, false, out);
    }

    fn chase(&mut self, reason: Reason, out: &mut Outlet<'_>) {
        let (timeline, tracks) = (&self.score.timeline, &self.score.tracks);
        let target = Target { timeline, tracks, cursor: self.cursor as u32, reason };
        self.chaser.chase(&target, &mut Restorer { shadow: &mut self.shadow, out });
    }

    fn restart_notes(&mut self, tick: Tick, returned_only: bool, out: &mut Outlet<'_>) {
        let (timeline, tracks) = (&self.score.timeline, &self.score.tracks);
        if self.controls.chase_notes && tick < timeline.length {
            let wanted =
                |track| tracks.is_heard(track) && (!returned_only || tracks.has_returned(track));
            let places = (self.cursor, timeline.first_at(Tick(tick.0 + 1)));
            self.held.restart(timeline, places, self.controls.transpose, wanted, out);
        }
    }
}
