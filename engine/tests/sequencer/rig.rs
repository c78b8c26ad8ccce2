//! A sequencer with its player, run block by block under an allocation guard.

use std::ops::Deref;

use assert_no_alloc::{AllocDisabler, assert_no_alloc, permit_alloc, violation_count};
use tactus_engine::{HostTransport, Player, SentEvent, Sequence, Sequencer};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

pub const RATE: u32 = 48_000;
/// Frames to the quarter note at 120 BPM.
pub const BEAT: u64 = 24_000;

/// A message that was sent, with its frame counted from the rig's first.
#[derive(Clone, Debug, PartialEq)]
pub struct Sent {
    pub frame: u64,
    pub tick: u64,
    pub track: Option<usize>,
    pub port: u8,
    pub bytes: Vec<u8>,
}

impl Sent {
    pub fn is_note_on(&self) -> bool {
        matches!(self.bytes[..], [0x90..=0x9F, _, 1..=127])
    }

    pub fn is_note_off(&self) -> bool {
        matches!(self.bytes[..], [0x80..=0x8F, ..] | [0x90..=0x9F, _, 0])
    }
}

pub struct Rig {
    pub sequencer: Sequencer,
    pub player: Player,
    pub block: u64,
    pub frame: u64,
    pub sent: Vec<Sent>,
    /// The left channel, if it is being kept.
    pub audio: Option<Vec<f32>>,
}

impl Deref for Rig {
    type Target = Sequencer;

    fn deref(&self) -> &Sequencer {
        &self.sequencer
    }
}

/// Runs what the audio thread would, and fails if it allocates or frees.
pub fn guarded<R>(work: impl FnOnce() -> R) -> R {
    let before = violation_count();
    let result = assert_no_alloc(work);
    assert_eq!(violation_count(), before, "the audio thread allocated or freed");
    result
}

fn keep(sent: &mut Vec<Sent>, first_frame: u64) -> impl FnMut(SentEvent<'_>) {
    move |SentEvent { frame, tick, track, port, bytes, .. }| {
        let frame = first_frame + frame as u64;
        permit_alloc(|| {
            sent.push(Sent { frame, tick: tick.0, track, port, bytes: bytes.to_vec() })
        });
    }
}

impl Rig {
    pub fn at_rate(rate: u32, song: Sequence) -> Self {
        let (sequencer, player) = Sequencer::new(rate);
        sequencer.set_sequence(song);
        sequencer.open().unwrap();
        Self { sequencer, player, block: 512, frame: 0, sent: Vec::new(), audio: None }
    }

    pub fn new(song: Sequence) -> Self {
        Self::at_rate(RATE, song)
    }

    pub fn playing(song: Sequence) -> Self {
        let rig = Self::new(song);
        rig.start().unwrap();
        rig
    }

    /// Runs one block.
    pub fn process(&mut self, transport: Option<HostTransport>, frames: u64) {
        let count = frames as usize;
        let mut buffers = self.audio.is_some().then(|| [vec![0.0; count], vec![0.0; count]]);
        let mut outputs: Vec<&mut [f32]> =
            buffers.iter_mut().flatten().map(|b| &mut b[..]).collect();
        guarded(|| {
            self.player.begin_block(transport);
            self.player.render(&mut outputs, 0..count, keep(&mut self.sent, self.frame));
        });
        if let (Some(audio), Some([left, _])) = (&mut self.audio, buffers) {
            audio.extend(left);
        }
        self.frame += frames;
    }

    /// Runs with a transport for each block, given the frames since this call began.
    pub fn run_with(
        &mut self,
        frames: u64,
        mut transport: impl FnMut(u64) -> Option<HostTransport>,
    ) {
        for done in (0..frames).step_by(self.block as usize) {
            self.process(transport(done), self.block.min(frames - done));
        }
    }

    pub fn run(&mut self, frames: u64) {
        self.run_with(frames, |_| None);
    }

    /// Runs under a host that plays steadily from a beat.
    pub fn run_host(&mut self, bpm: f64, from_beat: f64, frames: u64) {
        self.run_with(frames, |done| {
            Some(playing(bpm, from_beat + done as f64 / 48_000.0 * bpm / 60.0))
        });
    }

    pub fn run_to_end(&mut self) {
        while self.is_running() {
            self.run(self.block);
        }
    }

    /// Gives the player a message on the next frame.
    pub fn input_under(&mut self, transport: Option<HostTransport>, bytes: &[u8]) {
        guarded(|| {
            self.player.begin_block(transport);
            self.player.receive(bytes, keep(&mut self.sent, self.frame));
        });
    }

    pub fn input(&mut self, bytes: &[u8]) {
        self.input_under(None, bytes);
    }

    /// What has been sent since the last call.
    pub fn take_bytes(&mut self) -> Vec<Vec<u8>> {
        self.sent.drain(..).map(|sent| sent.bytes).collect()
    }

    /// The frame and key of every note-on.
    pub fn onsets(&self) -> Vec<(u64, u8)> {
        self.sent
            .iter()
            .filter(|sent| sent.is_note_on())
            .map(|sent| (sent.frame, sent.bytes[1]))
            .collect()
    }

    /// The frame and key of every note-off.
    pub fn releases(&self) -> Vec<(u64, u8)> {
        self.sent
            .iter()
            .filter(|sent| sent.is_note_off())
            .map(|sent| (sent.frame, sent.bytes[1]))
            .collect()
    }

    pub fn keys(&self) -> Vec<u8> {
        self.onsets().into_iter().map(|(_, key)| key).collect()
    }
}

/// The transport of a host that has had one tempo all along.
pub fn playing(bpm: f64, beats: f64) -> HostTransport {
    let seconds = Some(beats * 60.0 / bpm);
    HostTransport {
        playing: true,
        bpm: Some(bpm),
        beats: Some(beats),
        seconds,
        ..HostTransport::default()
    }
}

#[test]
#[should_panic(expected = "the audio thread allocated")]
fn the_guard_trips_on_an_allocation() {
    guarded(|| std::hint::black_box(Box::new(1)));
}
