//! Turns the parameters into the player's settings and calls.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use nice_plug::prelude::BoolParam;
use tactus_engine::{Division, HostTransport, Player, SongSettings, SyncSource, Tick};
use tactus_state::parameter::TRACKS;
use tactus_synth::SynthKind;

use super::inbox::Input;
use super::steering::{self, Wish};
use crate::params::SWITCH_BITS;
use crate::{AnyParam, Model};

pub(super) struct Deck {
    pub player: Player,
    pub model: Arc<Model>,
    pub sample_rate: u32,
    /// Whether the host has asked for a reset since the last block.
    pub must_reset: bool,
    /// The parameters that have been changed from here, of which the host does not know yet.
    pub changed: u128,
    /// Those that the host has set for this frame.
    given: u128,
    /// Those of them that it has given a new value.
    moved: u128,
    host: Option<HostTransport>,
    seen: Seen,
}

/// The last values of what acts by changing. Each change becomes a call to the player, which alone
/// knows whether the song plays or records, and which tracks are muted.
#[derive(Clone, Copy, Default)]
struct Seen {
    states: u32,
    songs: u32,
    play: bool,
    record: bool,
    follows_host: bool,
    song: i32,
    section: i32,
    /// A bit for each track.
    mutes: u32,
    solos: u32,
}

impl Seen {
    /// Under host sync Record asks for no take: it makes the host's next recording ours too.
    fn asks_for_take(self) -> bool {
        self.record && !self.follows_host
    }
}

impl Deck {
    pub fn new(player: Player, model: Arc<Model>) -> Self {
        Self {
            player,
            model,
            sample_rate: 0,
            must_reset: true,
            changed: 0,
            given: 0,
            moved: 0,
            host: None,
            seen: Seen::default(),
        }
    }

    pub fn activate(&mut self, sample_rate: u32) {
        self.sample_rate = sample_rate;
        self.model.activate(sample_rate);
        self.player.set_sample_rate(sample_rate);
    }

    /// Gives a parameter what the host has sent for it.
    pub fn set(&mut self, input: Input<'_>) {
        let (Input::Value { param, .. } | Input::Modulation { param, .. }) = input else { return };
        let Some(param) = self.model.params().get(param) else { return };
        self.given |= param.bit();
        match input {
            Input::Value { normalized, .. } if param.set_normalized(normalized) => {
                self.moved |= param.bit()
            }
            Input::Modulation { offset, .. } => param.modulate(offset),
            _ => {}
        }
    }

    /// Gives the player the parameters as they are now, after the host's report if there is a new one.
    pub fn obey(&mut self, report: Option<Option<HostTransport>>) {
        let last = self.seen;
        self.look(report);
        let anew = std::mem::take(&mut self.must_reset) || self.seen.states != last.states;
        if self.seen.states != last.states {
            // A song that began before the state came is no longer there.
            self.player.take_song_start();
        }
        // The song comes first, since it brings settings of its own.
        self.choose_song(last, anew);
        self.follow_song();
        self.write_controls();
        self.follow_tracks((last.mutes, last.solos), self.seen.states != last.states);
        self.follow_transport(last, anew);
        if self.has_settings_to_keep() {
            let settings = SongSettings::of(self.player.controls_mut());
            self.player.set_song_settings(settings);
        }
        (self.given, self.moved) = (0, 0);
        self.tell_of_unkept_settings();
    }

    /// Reads what acts by changing, and has the player take its calls if a block begins.
    fn look(&mut self, report: Option<Option<HostTransport>>) {
        let (params, signals, seen) = (self.model.params(), self.model.signals(), &mut self.seen);
        (seen.play, seen.record) = (params.play.value(), params.record.value());
        seen.section = params.section.value();
        // These are read before the player takes its calls, since the model sets them after the call
        // that they go with: a mute after the edit that has moved its track.
        if self.given & SWITCH_BITS != 0 || report.is_some() {
            (seen.mutes, seen.solos) = (bits(&params.mute), bits(&params.solo));
        }
        if !signals.listing.load(Ordering::Acquire) {
            seen.song = params.song.value();
        }
        let source = params.sync.value().into();
        if let Some(host) = report {
            seen.states = signals.states.load(Ordering::Acquire);
            seen.songs = signals.songs.load(Ordering::Acquire);
            self.host = host;
            self.player.begin_block(host);
            let offset = host.and_then(|host| offset_at(host, source, self.player.division()));
            signals.host_offset.store(offset.unwrap_or(f64::NAN), Ordering::Relaxed);
        }
        seen.follows_host =
            self.host.is_some() && matches!(source, SyncSource::HostTempo | SyncSource::HostTime);
    }

    fn write_controls(&mut self) {
        let division = self.player.division();
        let controls = self.player.controls_mut();
        self.model.params().write_controls(controls, division);
        // No synth can be made for such a rate, and the last one would play out of tune.
        controls.sound &= SynthKind::Native.sample_rates().contains(&self.sample_rate);
    }

    /// With `anew` it also cuts all sound: a bounce must not depend on what was played before it.
    fn choose_song(&mut self, last: Seen, anew: bool) {
        let is_asked = anew || self.seen.song != last.song;
        if is_asked {
            // The clock and the place where a change lands may have been set on this very frame.
            self.follow_song();
            self.write_controls();
        }
        if anew {
            self.player.stop();
            self.player.reset();
        }
        if is_asked
            && self.player.song_count() > 1
            && !self.model.signals().listing.load(Ordering::Acquire)
        {
            self.player.go_to_song(self.seen.song.max(1) as usize - 1);
        }
    }

    /// Gives the parameters the settings of a song that has begun, but for those that the host has
    /// set on this frame.
    pub fn follow_song(&mut self) {
        let Some(start) = self.player.take_song_start() else { return };
        let params = self.model.params();
        let switches = (0..).zip(params.switches()).flat_map(|(track, (mute, solo))| {
            [(mute, start.mutes), (solo, start.solos)]
                .map(|(param, bits)| (param, (bits >> track & 1) as f32))
        });
        let changes = params.changes_for(start.settings, self.player.division()).chain(switches);
        for (param, normalized) in changes.filter(|(param, _)| self.given & param.bit() == 0) {
            self.changed |= if param.set_normalized(normalized) { param.bit() } else { 0 };
        }
        (self.seen.mutes, self.seen.solos) = (bits(&params.mute), bits(&params.solo));
        self.follow_tracks((start.mutes, start.solos), false);
    }

    /// What the host sets while all stands is the user's wish for the song. While it plays, that
    /// may be automation, which must leave the song as the next bounce is to find it.
    fn has_settings_to_keep(&self) -> bool {
        let params = self.model.params();
        let is_kept =
            |param: AnyParam<'_>| self.given & param.bit() != 0 && params.is_kept_by_songs(param);
        self.given != 0
            && !self.host.is_some_and(|host| host.playing)
            && !self.player.status().running
            && params.iter().any(is_kept)
    }

    /// The project may be saved before there is another block.
    pub fn tell_of_unkept_settings(&self) {
        self.model
            .signals()
            .has_unkept_settings
            .store(self.has_settings_to_keep(), Ordering::Release);
    }

    /// `(mutes, solos)` is what the player has; with `all` that is not known.
    fn follow_tracks(&mut self, (mutes, solos): (u32, u32), all: bool) {
        let changed = |was: u32, now: u32| {
            let tracks = (0..TRACKS).filter(move |track| all || (was ^ now) >> track & 1 == 1);
            tracks.map(move |track| (track, now >> track & 1 == 1))
        };
        if all || (mutes, solos) != (self.seen.mutes, self.seen.solos) {
            changed(mutes, self.seen.mutes)
                .for_each(|(track, on)| self.player.set_track_mute(track, on));
            changed(solos, self.seen.solos)
                .for_each(|(track, on)| self.player.set_track_solo(track, on));
        }
    }

    fn follow_transport(&mut self, last: Seen, anew: bool) {
        let (player, now) = (&mut self.player, self.seen);
        let take_is_over = last.asks_for_take() && !now.asks_for_take();
        if anew {
            player.set_tick_position(Tick(self.model.signals().start.load(Ordering::Relaxed)));
            // A project must not begin to record because it was saved with Record on, and neither
            // must a reset. Only turning it on counts.
            let params = self.model.params();
            let is_turned = params.any(&params.record).is_some_and(|it| self.moved & it.bit() != 0);
            if now.asks_for_take() && is_turned && now.states == last.states {
                player.start_recording();
            }
        } else if take_is_over {
            player.stop_recording();
        } else if now.asks_for_take() && !last.record {
            player.start_recording();
        }
        let goes_to_section = now.section > 0 && (anew || now.section != last.section);
        if goes_to_section {
            player.go_to_section(now.section as usize - 1);
        }
        let has_moved = goes_to_section || (now.songs, now.song) != (last.songs, last.song);
        if now.play && (anew || !last.play || has_moved) {
            self.play();
        } else if !now.play && (last.play || take_is_over) {
            player.stop();
        }
    }

    /// Runs the internal clock, from the top if the song has ended.
    fn play(&mut self) {
        let status = self.player.status();
        if !status.recording && status.tick >= self.player.length() && status.tick > Tick::ZERO {
            self.player.set_tick_position(Tick::ZERO);
        }
        self.player.start();
    }

    /// Obeys a MIDI message that chooses a song or a section, and tells whether it was one.
    pub fn steer(&mut self, bytes: &[u8]) -> bool {
        match steering::wish(bytes, self.model.params()) {
            None => return false,
            Some(Wish::Song(index)) => self.player.go_to_song(index),
            Some(Wish::Section(index)) => self.player.go_to_section(index),
        }
        self.follow_song();
        if self.seen.play {
            self.play();
        }
        true
    }

    /// Turns Record off once the take that it asked for is over.
    pub fn keep_record_true(&mut self) {
        let params = self.model.params();
        if self.seen.asks_for_take()
            && !self.player.status().record_requested
            && let Some(record) = params.any(&params.record)
        {
            record.set_normalized(0.0);
            self.changed |= record.bit();
            let last = self.seen;
            self.seen.record = false;
            self.follow_transport(last, false);
        }
    }
}

/// The Start Offset at which a song begins where the host is. A clock of seconds takes it to be in
/// beats of the present tempo.
fn offset_at(host: HostTransport, source: SyncSource, division: Division) -> Option<f64> {
    let from_seconds = host.seconds.map(|seconds| seconds * host.bpm.unwrap_or(120.0) / 60.0);
    match (source, division) {
        (SyncSource::HostTempo, Division::Ppq(_)) => host.beats.or(from_seconds),
        _ => from_seconds.or(host.beats),
    }
}

fn bits(switches: &[BoolParam; TRACKS]) -> u32 {
    switches.iter().rev().fold(0, |bits, switch| bits << 1 | u32::from(switch.value()))
}
