//! Adds the signals of a batch to their buses and sends, and each bus to its outputs.

use super::batch::Batch;
use super::{Diversion, FEEDS, Mixer, Pass};
use crate::native::bus::Bus;
use crate::native::filter::FILTER_GAIN;
use crate::native::simd::{BLOCK, Block, Kernel, LANES, Lanes, Register, TILES};
use crate::native::voice::Voice;

/// What a pass has summed so far.
pub(super) struct Sums {
    /// Left and right of the open bus, and then reverb and chorus of all.
    blocks: [Block; 4],
    open: Option<Bus>,
}

impl Sums {
    #[inline(always)]
    pub fn begin(mixer: &Mixer) -> Self {
        let [reverb, chorus] = mixer.sends;
        Self { blocks: [Block::SILENT, Block::SILENT, reverb, chorus], open: None }
    }

    #[inline(always)]
    pub fn end<V: Lanes>(&mut self, mixer: &mut Mixer, pass: &Pass) {
        let [left, right, reverb, chorus] = &mut self.blocks;
        if let Some(bus) = self.open {
            mixer.close::<V>(bus, [left, right], pass);
        }
        mixer.sends = [*reverb, *chorus];
    }
}

/// Leaves the last bus open, since the next batch may have more of its voices.
pub(super) struct AddBatch<'a> {
    pub sums: &'a mut Sums,
    pub mixer: &'a mut Mixer,
    pub batch: &'a Batch,
    pub voices: &'a [Voice],
    pub pass: &'a Pass<'a>,
}

/// The widest registers can hold all the sums. With any others they are best left in memory.
const fn holds_sums<V: Lanes>() -> bool {
    V::Register::WIDTH == LANES
}

impl Kernel for AddBatch<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { sums, mixer, batch, voices, pass } = self;
        let mut held = sums.blocks;
        let [left, right, reverb, chorus] =
            if holds_sums::<V>() { &mut held } else { &mut sums.blocks };
        for (slot, row) in batch.heard() {
            let Some(voice) = voices.get(slot) else { break };
            if let Some(last) = sums.open.replace(voice.note.bus)
                && last != voice.note.bus
            {
                mixer.close::<V>(last, [left, right], pass);
            }
            let (gains, mut signal) = (voice.gains.as_array(), with_envelope::<V>(row, voice));
            if voice.is_in_transition {
                attack(&mut signal, voice.transition.attack);
                let changes = &voice.transition.gains;
                add_ramp(left, signal, gains[0] - changes[0], gains[0]);
                add_ramp(right, signal, gains[1] - changes[1], gains[1]);
                add_ramp(reverb, signal, gains[2] - changes[2], gains[2]);
                add_ramp(chorus, signal, gains[3] - changes[3], gains[3]);
            } else {
                add(left, signal, gains[0]);
                add(right, signal, gains[1]);
                add(reverb, signal, gains[2]);
                add(chorus, signal, gains[3]);
            }
            if voice.is_sent {
                mixer.fed[0] = true;
                send_to_delay(&mut mixer.feeds[0], signal, voice);
            }
        }
        if holds_sums::<V>() {
            sums.blocks = held;
        }
    }
}

impl Mixer {
    /// Moves the sum of a bus to its pair of outputs or to its effect, and meters it.
    #[inline(always)]
    fn close<V: Lanes>(&mut self, bus: Bus, sides: [&mut Block; 2], pass: &Pass) {
        let pair = if pass.split { 1 + usize::from(bus.channel().number()) } else { 0 };
        self.sounding |= 1 << pair;
        let (outputs, gain) = match self.diversions[bus.channel().index()] {
            None => (&mut self.pairs[pair], 1.0),
            Some(Diversion { effect: None, dry }) => (&mut self.pairs[pair], dry),
            Some(Diversion { effect: Some(feed), .. }) => {
                let (feed, fader) =
                    (feed % FEEDS, pass.strips.get(bus.strip()).map_or(1.0, |it| it.gain));
                (self.fed[feed], self.faders[feed]) = (true, self.faders[feed].max(fader));
                (&mut self.feeds[feed], 1.0)
            }
        };
        let (mut highest, mut lowest) = (V::splat(0.0), V::splat(0.0));
        for (output, side) in outputs.iter_mut().zip(sides) {
            for tile in 0..TILES {
                let sum = side.get::<V>(tile);
                side.set(tile, V::splat(0.0));
                output.set(tile, sum.mul_add(V::splat(gain), output.get(tile)));
                (highest, lowest) = (highest.max(sum), lowest.min(sum));
            }
        }
        self.meters.hear(bus.strip(), highest.louder(lowest).greatest());
    }
}

#[inline(always)]
fn with_envelope<V: Lanes>(row: &Block, voice: &Voice) -> [V; TILES] {
    let scale = if voice.is_filtered { 1.0 / FILTER_GAIN } else { 1.0 };
    let (from, to) = (voice.amplitudes[0] * scale, voice.amplitudes[1] * scale);
    let change = V::splat(to - from);
    let mut amplitude = Block::ramp::<V>(0, from, to);
    let mut signal = row.tiles::<V>();
    for signal in &mut signal {
        *signal = *signal * amplitude;
        amplitude = amplitude + change * V::splat(LANES as f32 / BLOCK as f32);
    }
    signal
}

#[inline(always)]
fn attack<V: Lanes>(signal: &mut [V; TILES], [first, step]: [f32; 2]) {
    if first < 1.0 {
        for (tile, signal) in signal.iter_mut().enumerate() {
            let attack = V::ramp(first + step * (tile * LANES) as f32, step);
            *signal = *signal * attack.max(V::splat(0.0)).min(V::splat(1.0));
        }
    }
}

/// A sum in memory is left alone if it can be: each half of a stereo sample is silent on one side,
/// and most voices have no chorus.
#[inline(always)]
fn add<V: Lanes>(sum: &mut Block, signal: [V; TILES], gain: f32) {
    if holds_sums::<V>() || gain > 0.0 {
        for (tile, signal) in signal.into_iter().enumerate() {
            sum.set(tile, signal.mul_add(V::splat(gain), sum.get(tile)));
        }
    }
}

/// As [`add`], with a gain that moves over the block.
#[inline(always)]
fn add_ramp<V: Lanes>(sum: &mut Block, signal: [V; TILES], from: f32, to: f32) {
    if from + to > 0.0 {
        for (tile, signal) in signal.into_iter().enumerate() {
            let gain = Block::ramp(tile, from, to);
            sum.set(tile, signal.mul_add(gain, sum.get(tile)));
        }
    }
}

/// Adds a voice's share of its left and right to the feed of the delay.
#[inline(always)]
fn send_to_delay<V: Lanes>(feed: &mut [Block; 2], signal: [V; TILES], voice: &Voice) {
    for (side, feed) in feed.iter_mut().enumerate() {
        let gain = voice.gains.as_array()[side];
        let change = if voice.is_in_transition { voice.transition.gains[side] } else { 0.0 };
        add_ramp(feed, signal, (gain - change) * voice.delay_send[0], gain * voice.delay_send[1]);
    }
}
