//! The audio thread: one block, from the host's events to the player's.

mod deck;
mod inbox;
mod midi_out;
mod steering;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use tactus_engine::{HostTransport, Player, SentEvent};

use self::deck::Deck;
pub use self::inbox::Inbox;
use self::inbox::Input;
use self::midi_out::MidiOut;
use crate::{AnyParam, Model};

/// How quickly the CPU meter follows the load, in seconds.
const METER_SECONDS: f32 = 0.3;

/// The part of an instance that belongs to the audio thread. Only [`Self::activate`] allocates.
///
/// For each block, fill the [`inbox`](Self::inbox) and call [`process`](Self::process).
pub struct Processor {
    inbox: Inbox,
    deck: Deck,
    midi_out: MidiOut,
}

impl Processor {
    pub(crate) fn new(player: Player, model: Arc<Model>) -> Self {
        Self { inbox: Inbox::default(), deck: Deck::new(player, model), midi_out: MidiOut::new() }
    }

    /// Runs on the main thread, and may wait for a bank.
    pub fn activate(&mut self, sample_rate: f64) {
        self.deck.activate((sample_rate.round() as u32).max(1));
        self.reset();
    }

    /// Cuts all sound as of the next block, which brings the parameters to begin with.
    pub fn reset(&mut self) {
        self.deck.must_reset = true;
        self.inbox.clear();
    }

    /// Where the next block's input goes.
    pub fn inbox(&mut self) -> &mut Inbox {
        &mut self.inbox
    }

    /// Plays a block into `outputs`, which are as [`Player::render`] takes them. `send` hands the
    /// host a MIDI message with its frame, and tells whether there was room for it.
    pub fn process(
        &mut self,
        transport: Option<HostTransport>,
        frames: usize,
        outputs: &mut [&mut [f32]],
        mut send: impl FnMut(usize, &[u8]) -> bool,
    ) {
        let Some(last) = frames.checked_sub(1) else { return self.flush() };
        let began = Instant::now();
        let Self { inbox, deck, midi_out } = self;
        let mut inputs = inbox.in_order(last as u32).peekable();
        let (mut frame, mut report) = (0, Some(transport));
        while frame < frames {
            let mut has_changed = frame == 0;
            let is_setting =
                |(at, input): &(usize, Input<'_>)| *at == frame && !matches!(input, Input::Midi(_));
            while let Some((_, input)) = inputs.next_if(is_setting) {
                has_changed = true;
                match input {
                    Input::Transport(transport) => report = Some(Some(transport)),
                    _ => deck.set(input),
                }
            }
            if has_changed {
                deck.obey(report.take());
                if midi_out.open(deck.model.params().midi_out.value(), |bytes| send(frame, bytes)) {
                    deck.player.resend();
                }
            }
            let mut sent = |event: SentEvent<'_>| {
                midi_out.send(event.bytes, |bytes| send(event.frame.max(frame), bytes));
            };
            while let Some((_, Input::Midi(bytes))) = inputs.next_if(|(at, _)| *at == frame) {
                if !deck.steer(bytes) {
                    deck.player.receive(bytes, &mut sent);
                }
            }
            let until = inputs.peek().map_or(frames, |(at, _)| *at);
            deck.player.render(outputs, frame..until, &mut sent);
            deck.follow_song();
            frame = until;
        }
        drop(inputs);
        inbox.clear();
        deck.keep_record_true();
        self.meter(began, frames);
    }

    /// Takes input that comes with no frames to play. Values hold at once; MIDI waits for a block.
    pub fn flush(&mut self) {
        self.inbox.in_order(u32::MAX).for_each(|(_, input)| self.deck.set(input));
        self.deck.tell_of_unkept_settings();
        self.inbox.hold_midi_over();
    }

    /// The next of the parameters that have changed by themselves, for the host to be told of after a block.
    pub fn take_changed(&mut self) -> Option<AnyParam<'_>> {
        let changed = &mut self.deck.changed;
        let param = (*changed != 0)
            .then(|| self.deck.model.params().get(changed.trailing_zeros() as usize))??;
        *changed &= !param.bit();
        Some(param)
    }

    fn meter(&self, began: Instant, frames: usize) {
        let seconds = frames as f32 / self.deck.sample_rate as f32;
        let meter = &self.deck.model.signals().cpu_load;
        let load = meter.load(Ordering::Relaxed);
        let busy = began.elapsed().as_secs_f32();
        let smoothed = (load * METER_SECONDS + busy) / (METER_SECONDS + seconds);
        meter.store(smoothed.min(1.0), Ordering::Relaxed);
    }
}
