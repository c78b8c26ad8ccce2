//! A song being played on the internal clock, as fast as it can be.

use tactus_engine::{Error, Player, SentEvent, Sequence, Sequencer};
use tactus_synth::Synth;

use crate::args::Settings;

pub struct Performance {
    /// Kept for as long as its player plays.
    _sequencer: Sequencer,
    player: Player,
    frame: u64,
}

impl Performance {
    /// Without a synth there are only messages.
    pub fn start(
        sequence: &Sequence,
        settings: &Settings,
        sample_rate: u32,
        synth: Option<Box<dyn Synth>>,
    ) -> Result<Self, Error> {
        let (sequencer, player) = Sequencer::new(sample_rate);
        sequencer.open()?;
        sequencer.set_sequence(sequence.clone());
        if let Some(synth) = synth {
            sequencer.set_synth(synth);
        }
        sequencer.update_controls(|controls| *controls = settings.controls);
        for &track in &settings.muted {
            sequencer.set_track_mute(track, true)?;
        }
        for &track in &settings.soloed {
            sequencer.set_track_solo(track, true)?;
        }
        sequencer.set_tick_position(settings.start);
        if let Some(tempo) = settings.tempo {
            sequencer.set_tempo(tempo);
        }
        sequencer.start()?;
        Ok(Self { _sequencer: sequencer, player, frame: 0 })
    }

    /// Plays one block, and hands each message to `sent` with its frame since the start.
    pub fn play(
        &mut self,
        outputs: &mut [&mut [f32]],
        frames: usize,
        mut sent: impl FnMut(u64, SentEvent<'_>),
    ) {
        let start = self.frame;
        self.player.begin_block(None);
        self.player.render(outputs, 0..frames, |event| sent(start + event.frame as u64, event));
        self.frame += frames as u64;
    }

    /// How many frames have been played.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    pub fn has_ended(&self) -> bool {
        self.frame > 0 && !self.player.status().running
    }

    /// The next block releases what is held.
    pub fn stop(&mut self) {
        self.player.stop();
    }
}
