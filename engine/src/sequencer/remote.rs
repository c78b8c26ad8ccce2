//! The calling side's picture of the player: what it last reported, and what it has yet to obey.

use std::collections::VecDeque;
use std::sync::Arc;

use rtrb::{Consumer, Producer};
use tactus_synth::Synth;

use crate::controls::{Controls, SyncSource};
use crate::link::{Command, EXCHANGE, Report, Retired, Shared};
use crate::playback::Score;
use crate::sequence::TempoMap;
use crate::status::Status;
use crate::units::{Position, Tempo};

pub(super) struct Remote {
    shared: Arc<Shared>,
    commands: Producer<Command>,
    retired: Consumer<Retired>,
    /// Commands that found the ring full.
    backlog: VecDeque<Command>,
    /// How many commands there have been.
    sent: u64,
    /// The count at the last command that changed the position or tempo, the running state, and
    /// the controls. Until the player has got that far, its word on each is out of date.
    moved: u64,
    switched: u64,
    configured: u64,
    report: Box<Report>,
    last_report: u64,
    status: Status,
}

impl Remote {
    pub fn new(
        shared: Arc<Shared>,
        commands: Producer<Command>,
        retired: Consumer<Retired>,
    ) -> Self {
        Self {
            shared,
            commands,
            retired,
            backlog: VecDeque::new(),
            sent: 0,
            moved: 0,
            switched: 0,
            configured: 0,
            report: Box::default(),
            last_report: 0,
            status: Status { bpm: Tempo::DEFAULT.bpm(), ..Status::default() },
        }
    }

    /// The status as it will be once the player has obeyed every command.
    pub fn status(&mut self) -> Status {
        self.shared.report.swap_mut(&mut self.report, EXCHANGE);
        let Report { serial, commands_done, mut status } = *self.report;
        if serial > self.last_report {
            let ours = self.status;
            if commands_done < self.moved {
                (status.tick, status.time) = (ours.tick, ours.time);
                (status.tempo, status.bpm) = (ours.tempo, ours.bpm);
            }
            if commands_done < self.switched {
                (status.running, status.recording) = (ours.running, ours.recording);
            }
            if commands_done < self.configured {
                (status.controls, status.source) = (ours.controls, ours.source);
            }
            (self.status, self.last_report) = (status, serial);
        }
        self.status
    }

    pub fn is_internal(&mut self) -> bool {
        self.status().source == SyncSource::Internal
    }

    pub fn send(&mut self, command: Command) {
        self.backlog.push_back(command);
        self.sent += 1;
        self.tidy();
    }

    /// Hands over what is waiting, and drops what has come back.
    pub fn tidy(&mut self) {
        while self.retired.pop().is_ok() {}
        while self.backlog.pop_front_if(|command| self.commands.push(*command).is_ok()).is_some() {}
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    pub fn send_score(&mut self, score: Score) {
        self.shared.score.store(Some(Box::new(score)), EXCHANGE);
        self.send(Command::Score);
    }

    pub fn send_synth(&mut self, synth: Box<dyn Synth>) {
        self.shared.synth.store(Some(Box::new(synth)), EXCHANGE);
        self.send(Command::Synth);
    }

    pub fn configure(&mut self, change: impl FnOnce(&mut Controls)) {
        let old = self.status().controls;
        let mut controls = old;
        change(&mut controls);
        if controls.sync_source != old.sync_source {
            self.status.source = controls.sync_source;
        }
        self.status.controls = controls;
        self.foresee_bpm();
        self.send(Command::Controls(controls));
        self.configured = self.sent;
    }

    /// Sends a command that starts or stops something, with its effect under the internal clock.
    pub fn switch(&mut self, command: Command, effect: impl FnOnce(&mut Status)) {
        let internal = self.is_internal();
        self.send(command);
        if internal {
            effect(&mut self.status);
            self.switched = self.sent;
        }
    }

    /// `same_song` tells that a tempo which was set may last through the move.
    pub fn seek(&mut self, position: Position, map: &TempoMap, same_song: bool) {
        let from = self.status().tick;
        if same_song && !self.is_internal() {
            return;
        }
        let span = map.span_at(position.tick);
        if !(same_song && (span.tick..=position.tick).contains(&from)) {
            self.status.tempo = span.tempo;
        }
        (self.status.tick, self.status.time) = (position.tick, map.time_of(position).duration());
        self.foresee_bpm();
        self.send(Command::Seek(position));
        self.moved = self.sent;
    }

    pub fn set_tempo(&mut self, tempo: Tempo) {
        self.status.tempo = tempo;
        self.foresee_bpm();
        self.send(Command::Tempo(tempo));
        self.moved = self.sent;
    }

    fn foresee_bpm(&mut self) {
        if self.status.source == SyncSource::Internal {
            self.status.bpm = self.status.tempo.bpm() * self.status.controls.rate.factor();
        }
    }
}
