//! Bringing playback up to date before a frame: following the clock, then paying what is owed.

use std::mem;

use super::chase::{Reason, Target};
use super::outlet::Outlet;
use super::restore::Restorer;
use super::tracks::Changes;
use super::{Owed, Playback};
use crate::controls::{RecordMode, SyncOutput};
use crate::units::Tick;

impl Playback {
    /// Gives the number of frames for which the clock needs no other look.
    pub fn settle(&mut self, out: &mut Outlet<'_>) -> u64 {
        let frames = self.follow_clock();
        let was_running = mem::replace(&mut self.running, self.clock.is_rolling() && !self.ended);
        self.running &= self.score.song.is_some();
        self.follow_recording(was_running);
        let replacing =
            self.recorder.is_recording() && self.controls.record_mode == RecordMode::Replace;
        let changes = self.score.tracks.refresh(replacing);

        let mut owed = mem::take(&mut self.owed);
        owed.resend |= self.running && !was_running;
        let output = if self.running { self.controls.sync_output } else { SyncOutput::None };
        let disturbed = owed != Owed::default() || was_running != self.running || changes.is_some();
        if !disturbed && output == self.sender.output() {
            return frames;
        }

        let position = self.position();
        out.tick = position.nearest_tick();
        if owed.jump || owed.resend || was_running != self.running {
            self.begin_anew(owed, out);
        } else {
            self.adjust(owed.edit, changes.unwrap_or_default(), out);
        }
        if owed.echo && self.running && !owed.resend {
            let synth = out.synth.take();
            self.shadow.doubt_all();
            self.chase(Reason::Change, out);
            out.synth = synth;
        }
        if owed.jump || output != self.sender.output() {
            let send = &mut |bytes: &[u8]| out.report(0, None, bytes);
            self.sender.stop(send);
            let from = position.ticks().min(self.next_tick().0 as f64);
            self.sender.start(output, from, &self.score.timeline, send);
        }
        frames
    }

    fn follow_clock(&mut self) -> u64 {
        self.select_clock();
        let length = self.score.timeline.length;
        if self.looping.configure(&self.controls) {
            self.looping.place(self.next_tick(), length);
        }
        let frames = self.clock.update(self.play && self.score.song.is_some());
        if let Some(time) = self.clock.take_jump() {
            self.locate(time);
        }
        if self.ended {
            let within = self.next_tick() <= length || self.looping.next_wrap(length).is_some();
            self.ended = !within && !self.wants_to_record();
        }
        frames
    }

    fn wants_to_record(&self) -> bool {
        let has_track = self.score.tracks.any_armed() || self.controls.record_new_track;
        self.record || (has_track && self.clock.host_records())
    }

    fn follow_recording(&mut self, was_running: bool) {
        if was_running && !self.running {
            self.record = false;
        }
        if !(self.running && self.wants_to_record()) {
            if self.recorder.is_recording() {
                self.recorder.end_take(self.next_tick());
            }
        } else if !self.recorder.is_in_pass() {
            self.begin_pass(self.next_tick());
        }
    }

    pub(super) fn begin_pass(&mut self, tick: Tick) {
        if let Some(song) = self.score.song {
            self.recorder.begin_pass(
                song,
                tick,
                self.controls.record_mode,
                self.controls.record_new_track,
            );
        }
    }

    /// Ends all that sounds, and sets the receivers up for the position.
    fn begin_anew(&mut self, owed: Owed, out: &mut Outlet<'_>) {
        let spared = if owed.spare_synth { out.synth.take() } else { None };
        self.release(out);
        if owed.undo {
            Restorer { shadow: &mut self.shadow, out }.unset_all();
        }
        if spared.is_some() {
            out.synth = spared;
        }
        if owed.resend {
            self.shadow.doubt_all();
        }
        if self.running {
            self.resume(self.next_tick(), out);
        } else if owed.resend || (owed.jump && !self.ended) {
            self.chase(Reason::Standing, out);
        }
    }

    /// Follows a mute or an edit, leaving the other notes alone.
    fn adjust(&mut self, edited: bool, changes: Changes, out: &mut Outlet<'_>) {
        let tracks = &self.score.tracks;
        self.held.release_unheard(|track| tracks.is_heard(track), out);
        // While recording, the edit is the take itself, and its controllers have sounded already.
        let edited = edited && !self.recorder.is_recording();
        if !self.running {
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
