//! The sequencer's calls, obeyed in the order in which they were made.

use std::sync::Arc;

use rtrb::Producer;

use super::sound::Sound;
use crate::error::MAX_SONGS;
use crate::handoff::{Command, EXCHANGE, PathWriter, Received, Receiver, Retired, Shared};
use crate::playback::Playback;
use crate::score::{Score, SongId};
use crate::sequence::ChannelMessage;

/// The most that one command retires: a score or path that was never used, and one that was.
const MOST_RETIRED: usize = 2;

pub(super) struct Inbox {
    shared: Arc<Shared>,
    commands: Receiver<Command>,
    retired: Producer<Retired>,
    /// For each mailbox, a new song that was in it before its command's turn.
    early: Box<[Option<Box<Score>>]>,
    /// A message to play live through a track. The commands after it wait until it has been.
    pub live: Option<(usize, ChannelMessage)>,
    pub rate_path: PathWriter,
    done: u64,
}

impl Inbox {
    pub fn new(
        shared: Arc<Shared>,
        commands: Receiver<Command>,
        retired: Producer<Retired>,
        rate_path: PathWriter,
    ) -> Self {
        let early = (0..MAX_SONGS).map(|_| None).collect();
        Self { shared, commands, retired, early, live: None, rate_path, done: 0 }
    }

    /// How many commands have been obeyed.
    pub fn done(&self) -> u64 {
        self.done
    }

    pub fn obey_all(&mut self, playback: &mut Playback, sound: &mut Sound) {
        self.commands.look();
        self.go_on(playback, sound);
    }

    /// Obeys the commands that had come when the block began, up to the next one that plays live.
    pub fn go_on(&mut self, playback: &mut Playback, sound: &mut Sound) {
        while self.live.is_none()
            && self.retired.slots() >= MOST_RETIRED
            && let Some(received) = self.commands.receive()
        {
            match received {
                Received::Value(command) => {
                    self.obey(command, playback, sound);
                    self.done += 1;
                }
                Received::Spent(ring) => self.retire(Some(Retired::Ring(ring))),
            }
        }
    }

    fn obey(&mut self, command: Command, playback: &mut Playback, sound: &mut Sound) {
        match command {
            Command::Score { index, mailbox, song } => self.load(index, mailbox, song, playback),
            Command::Reorder(reorder) => self.retire(playback.reorder(reorder).map(Retired::Score)),
            Command::BeginSong(index, settings) => {
                playback.go_to_song(index, true);
                playback.start_with(settings);
            }
            Command::GoToSong(index) => playback.go_to_song(index, false),
            Command::GoToSection(section) => playback.go_to_section(section),
            Command::ClearLandings { first_song, counts_beats } => {
                playback.rewrite_itinerary().clear(first_song, counts_beats);
            }
            Command::Landing(landing) => playback.rewrite_itinerary().push(landing),
            Command::Play(track, message) => self.live = Some((track, message)),
            Command::Synth => {
                if let Some(synth) = self.shared.synth.take(EXCHANGE) {
                    self.retire(sound.replace(synth).map(Retired::Synth));
                    playback.resend();
                }
            }
            Command::RatePath(number) => {
                for spent in self.rate_path.take(number, playback.clock.rate_memory()) {
                    self.retire(spent.map(Retired::RatePath));
                }
            }
            Command::Retimed(from) => playback.clock.rate_memory().retime(from),
            Command::Controls(change) => change.apply(&mut playback.controls),
            Command::Routing { index, track, routing } => {
                if let Some(score) = playback.score_mut(index) {
                    score.tracks.route(track, routing);
                }
            }
            Command::Switched => playback.tracks_mut().mark_switched(),
            Command::Transport(trigger) => playback.call(trigger),
            Command::Seek(position) => playback.seek(position),
            Command::Tempo(tempo) => playback.set_tempo(tempo),
            Command::Listen(interest) => playback.notifier.interest = interest,
        }
    }

    /// A mailbox holds only the newest score. A later edit of `song` stands in for the one that
    /// was meant, but a later song waits, so that calls made before it never act on it.
    fn load(&mut self, index: usize, mailbox: usize, song: SongId, playback: &mut Playback) {
        if let Some(newest) = self.shared.scores[mailbox].take(EXCHANGE) {
            let unplayed = self.early[mailbox].replace(newest);
            self.retire(unplayed.map(Retired::Score));
        }
        if let Some(score) = self.early[mailbox].take_if(|score| score.song == Some(song)) {
            self.retire(playback.load(index, score).map(Retired::Score));
        }
        // If this edit came early, the routings since then were meant for another order of tracks.
        if let Some(score) = playback.score_mut(index).filter(|score| score.song == Some(song)) {
            score.tracks.take_given();
        }
    }

    pub fn retire(&mut self, retired: Option<Retired>) {
        if let Some(Err(full)) = retired.map(|retired| self.retired.push(retired)) {
            // Only a bank can find no room, after a thousand songs between two looks of the
            // sequencer's thread. A leak beats a free on this one.
            std::mem::forget(full);
        }
    }
}
