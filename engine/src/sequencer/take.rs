//! A take, and the song that results from it.

use std::ops::Range;

use super::erase::{Pedals, erase, is_note, is_release};
use crate::controls::{RecordChannel, RecordMode};
use crate::sequence::{ChannelMessage, Event, Message, MetaKind, Sequence, Track};
use crate::units::Tick;

const NEW_TRACK_NAME: &[u8] = b"Recording";

/// All the input of one recording. A loop's wrap or a seek begins another pass.
pub(super) struct Take {
    mode: RecordMode,
    into_new_track: bool,
    passes: Vec<Pass>,
}

struct Pass {
    start: Tick,
    /// `None` while it goes on.
    end: Option<Tick>,
    input: Track,
}

/// How far a pass that goes on has got, and what to do with the keys that are down there.
#[derive(Clone, Copy)]
pub(super) enum Until {
    /// They are left out for now.
    Preview(Tick),
    /// They end there.
    End(Tick),
}

impl Take {
    pub fn new(mode: RecordMode, into_new_track: bool) -> Self {
        Self { mode, into_new_track, passes: Vec::new() }
    }

    pub fn begin_pass(&mut self, start: Tick) {
        // Going round a loop in silence leaves nothing to remember.
        if let [.., before, last] = &self.passes[..]
            && last.input.is_empty()
            && (before.start, before.end) == (last.start, last.end)
        {
            self.passes.pop();
        }
        self.passes.push(Pass { start, end: None, input: Track::new() });
    }

    pub fn end_pass(&mut self, end: Tick) {
        if let Some(pass) = self.passes.last_mut() {
            pass.end = Some(end.max(pass.start));
        }
    }

    /// A take with the same settings that goes on from `tick`.
    pub fn continued(&self, tick: Tick) -> Self {
        let mut next = Self::new(self.mode, self.into_new_track);
        next.begin_pass(tick);
        next
    }

    /// Whether the pass that goes on has input that a preview up to `tick` leaves out.
    pub fn has_input_from(&self, tick: Tick) -> bool {
        self.passes.last().is_some_and(|pass| pass.input.first_at(tick) < pass.input.len())
    }

    pub fn add(&mut self, tick: Tick, bytes: &[u8]) {
        let Some(pass) = self.passes.last_mut() else { return };
        // An external clock may step back a little; the order of playing must not.
        let tick = tick.max(pass.start).max(pass.input.end());
        let message =
            ChannelMessage::from_bytes(bytes).map_or(Message::SysEx(bytes), Message::Channel);
        pass.input.add(tick, message);
    }

    /// `song` with the take in it. `armed` tells what each of its tracks records.
    pub fn apply(
        &self,
        song: &Sequence,
        armed: &[Option<RecordChannel>],
        until: Until,
    ) -> Sequence {
        let mut song = song.clone();
        for (index, channel) in armed.iter().enumerate() {
            let (Some(channel), Ok(track)) = (channel, song.track_mut(index)) else { continue };
            if self.mode == RecordMode::Replace {
                let setup = track.events().take_while(|event| !is_note(event.message)).count();
                erase(track, self.passes.iter().map(|pass| pass.span(until)), setup);
            }
            lay_over(track, &self.played(*channel, until));
        }
        if self.into_new_track && armed.iter().all(Option::is_none) {
            let played = self.played(RecordChannel::All, until);
            if !played.is_empty() {
                let mut track = Track::new();
                track.add(Tick::ZERO, Message::Meta(MetaKind::TRACK_NAME, NEW_TRACK_NAME));
                // A song with no room for another track takes it in its last.
                let index = song.add_track(track).unwrap_or(Sequence::MAX_TRACKS - 1);
                song.track_mut(index).into_iter().for_each(|track| lay_over(track, &played));
            }
        }
        song
    }

    /// What remains of all passes on one input.
    fn played(&self, channel: RecordChannel, until: Until) -> Track {
        let mut played = Track::new();
        let mut layers = Vec::new();
        for pass in &self.passes {
            let events = pass.events(channel, until);
            if self.mode == RecordMode::Overdub {
                layers.extend(events);
            } else if events.iter().any(|event| !is_release(event.message)) {
                erase(&mut played, [pass.span(until)], 0);
                played.merge(events);
            }
        }
        played.merge(layers);
        played.set_end(self.passes.iter().filter_map(|pass| pass.end).max().unwrap_or_default());
        played
    }
}

fn lay_over(track: &mut Track, played: &Track) {
    if !played.is_empty() {
        track.merge(played.events());
        track.set_end(track.end().max(played.end()));
    }
}

impl Pass {
    fn span(&self, until: Until) -> Range<Tick> {
        let (Until::Preview(now) | Until::End(now)) = until;
        self.start..self.end.unwrap_or(now.max(self.input.end()).max(self.start))
    }

    /// The input on one channel, with every note and pedal that it begins ended within the pass.
    fn events(&self, channel: RecordChannel, until: Until) -> Vec<Event<'_>> {
        let end = self.span(until).end;
        let preview = match (self.end, until) {
            (None, Until::Preview(now)) => Some(now),
            _ => None,
        };
        let mut keep: Vec<_> = self.input.events().map(|event| !is_note(event.message)).collect();
        let mut closing = Vec::new();
        for note in self.input.notes() {
            let whole = note.off.is_some() && preview.is_none_or(|now| note.end < now);
            keep[note.on] = whole || preview.is_none();
            match note.off {
                Some(off) => keep[off] = whole,
                None => closing.push(ChannelMessage::note_off(note.channel, note.key)),
            }
        }
        let mut pedals = Pedals::default();
        self.input.events().for_each(|event| pedals.observe(event.message));
        closing.extend(pedals.lift());
        let closing =
            closing.into_iter().map(|message| Event { tick: end, message: message.into() });
        // What begins on a loop's end would sound on the last pass alone.
        let last = self.end.map_or(end, |end| Tick(end.0.saturating_sub(1)).max(self.start));
        let inside =
            |event: Event<'_>| event.tick.min(if is_release(event.message) { end } else { last });
        (self.input.events().zip(keep))
            .filter(|&(event, keep)| keep && preview.is_none_or(|now| event.tick < now))
            .map(|(event, _)| Event { tick: inside(event), ..event })
            .chain(closing.filter(|_| preview.is_none()))
            .filter(|event| match event.message {
                Message::Channel(message) => channel.takes(message.channel()),
                _ => channel == RecordChannel::All,
            })
            .collect()
    }
}
