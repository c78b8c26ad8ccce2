//! A reverb: all-pass diffusers into a feedback network of sixteen delay lines.
//!
//! Every delay is at least a block long, so that each step works on a whole block.

use std::array::from_fn;

use super::delay::{Delay, SPAN, tap};
use super::standard::Effect;
use crate::midi::effects::Room;
use crate::native::simd::{BLOCK, Block, LANES, Lanes, Register, TILES};

const LINES: usize = 16;
/// In seconds, in the largest room; the lines between them are spaced evenly in ratio.
const SHORTEST_LINE: f32 = 0.017;
const LONGEST_LINE: f32 = 0.083;
/// In seconds.
const DIFFUSERS: [f32; 4] = [0.003_1, 0.004_7, 0.007_9, 0.012_3];
/// The lines that take the input upside down, in a pattern unlike any row of the mixing matrix.
const INVERTED: u16 = 0b0111_1000_1000_1000;
/// The rows of the mixing matrix that are heard on the left and the right.
const OUTPUTS: [usize; 2] = [5, 14];
const INPUT_GAIN: f32 = 0.36;
/// A constant input, far below hearing, that keeps the lines from decaying into denormal numbers.
const ANTI_DENORMAL: f32 = 1e-18;

pub(super) struct Reverb {
    diffusers: [(Delay, usize); DIFFUSERS.len()],
    lines: [Line; LINES],
    /// The frames between the two taps that damp the treble.
    spacing: usize,
    input_gain: f32,
    diffusion: f32,
    signals: [Block; LINES],
}

struct Line {
    delay: Delay,
    length: usize,
    /// The weights of the earlier tap and the later.
    weights: [f32; 2],
}

/// The frames of each diffuser and line, in a room of this size.
fn lengths(size: f32, rate: f32) -> ([usize; DIFFUSERS.len()], [usize; LINES]) {
    // Primes, all different, so that no two echoes keep falling together.
    let mut last = BLOCK;
    let mut frames = |seconds: f32| {
        last = next_prime(((seconds * size * rate) as usize).max(last + 1));
        last
    };
    let diffusers = DIFFUSERS.map(&mut frames);
    let line = |index| (LONGEST_LINE / SHORTEST_LINE).powf(index as f32 / (LINES - 1) as f32);
    (diffusers, from_fn(|index| frames(SHORTEST_LINE * line(index))))
}

impl Reverb {
    /// Takes the room's size, which is at most 1, its diffusion and its decays.
    pub fn tune(&mut self, room: &Room, rate: f32) {
        let (diffusers, lines) = lengths(room.size, rate);
        self.diffusers.iter_mut().zip(diffusers).for_each(|(it, length)| it.1 = length);
        for (line, length) in self.lines.iter_mut().zip(lines) {
            // The mixing matrix multiplies by the root of its size.
            let gain = |decay| 1e-3_f32.powf(length as f32 / rate / decay) / (LINES as f32).sqrt();
            let (bass, treble) = (gain(room.decay), gain(room.treble_decay));
            (line.length, line.weights) = (length, [(bass - treble) / 2.0, (bass + treble) / 2.0]);
        }
        // A smaller room has more echoes in the same time, and would be louder.
        (self.input_gain, self.diffusion) = (INPUT_GAIN * room.size.sqrt(), room.diffusion);
    }
}

impl Effect for Reverb {
    const TAIL: f32 = 2.0 * Room::HALL.decay;

    fn new(rate: f32) -> Self {
        let (diffusers, lines) = lengths(1.0, rate);
        let spacing = ((rate / 24_000.0).round() as usize).clamp(1, BLOCK);
        let line = |length| Line { delay: Delay::new(length + spacing), length, weights: [0.0; 2] };
        let mut reverb = Self {
            diffusers: diffusers.map(|length| (Delay::new(length), length)),
            lines: lines.map(line),
            spacing,
            input_gain: 0.0,
            diffusion: 0.0,
            signals: [Block::SILENT; LINES],
        };
        reverb.tune(&Room::HALL, rate);
        reverb
    }

    fn clear(&mut self) {
        self.diffusers.iter_mut().for_each(|(delay, _)| delay.clear());
        self.lines.iter_mut().for_each(|line| line.delay.clear());
    }

    #[inline(always)]
    fn process<V: Lanes>(&mut self, send: &Block) -> [[V; TILES]; 2] {
        let mut input = [V::splat(0.0); TILES];
        for (tile, input) in input.iter_mut().enumerate() {
            *input =
                send.get::<V>(tile).mul_add(V::splat(self.input_gain), V::splat(ANTI_DENORMAL));
        }
        for (delay, length) in &mut self.diffusers {
            let (span, mut fed) = (delay.read(*length), Block::SILENT);
            for (tile, signal) in input.iter_mut().enumerate() {
                let delayed: V = tap(span, tile * LANES);
                let inner = delayed.mul_add(V::splat(self.diffusion), *signal);
                fed.set(tile, inner);
                *signal = inner.mul_add(V::splat(-self.diffusion), delayed);
            }
            delay.write(&fed);
        }

        let mut wet = [Block::SILENT; 2];
        self.circulate::<V::Register>(&Block::from_tiles(input), &mut wet);
        [wet[0].tiles(), wet[1].tiles()]
    }
}

impl Reverb {
    /// Feeds every line to every other, losing nothing, through a Hadamard matrix: first among each
    /// four neighbours, and then among every fourth. Four lines at a time fit in any registers.
    #[inline(always)]
    fn circulate<R: Register>(&mut self, input: &Block, wet: &mut [Block; 2]) {
        let spacing = self.spacing.min(BLOCK);
        let signals = self.signals.as_chunks_mut::<4>().0;
        for (lines, signals) in self.lines.as_chunks::<4>().0.iter().zip(&mut *signals) {
            let (mut spans, mut weights) = ([&[0.0; SPAN]; 4], [[0.0; 2]; 4]);
            for ((line, span), weights) in lines.iter().zip(&mut spans).zip(&mut weights) {
                (*span, *weights) = (line.delay.read(line.length + spacing), line.weights);
            }
            for index in 0..BLOCK / R::WIDTH {
                let mut heard = [R::splat(0.0); 4];
                for ((heard, span), weights) in heard.iter_mut().zip(spans).zip(weights) {
                    let earlier = R::read(&span[index * R::WIDTH..]) * R::splat(weights[0]);
                    let later = R::read(&span[index * R::WIDTH + spacing..]);
                    *heard = later.mul_add(R::splat(weights[1]), earlier);
                }
                for (signal, mixed) in signals.iter_mut().zip(hadamard(heard)) {
                    signal.registers_mut()[index] = mixed;
                }
            }
        }

        let [a, b, c, d] = self.lines.as_chunks_mut::<4>().0 else { return };
        for column in 0..4 {
            let mut next = [
                a[column].delay.next_block(),
                b[column].delay.next_block(),
                c[column].delay.next_block(),
                d[column].delay.next_block(),
            ];
            let mut signs = [1.0; 4];
            for (row, sign) in signs.iter_mut().enumerate() {
                *sign -= 2.0 * f32::from(INVERTED >> (4 * row + column) & 1);
            }
            for (index, &input) in input.registers::<R>().iter().enumerate() {
                let mut heard = [input; 4];
                for (heard, signals) in heard.iter_mut().zip(&*signals) {
                    *heard = signals[column].registers()[index];
                }
                let mixed = hadamard(heard);
                for (wet, output) in wet.iter_mut().zip(OUTPUTS) {
                    if output % 4 == column {
                        wet.registers_mut()[index] = mixed[output / 4];
                    }
                }
                for ((next, mixed), sign) in next.iter_mut().zip(mixed).zip(signs) {
                    next.registers_mut()[index] = input.mul_add(R::splat(sign), mixed);
                }
            }
        }
        for line in &mut self.lines {
            line.delay.advance();
        }
    }
}

#[inline(always)]
fn hadamard<R: Register>([a, b, c, d]: [R; 4]) -> [R; 4] {
    let (a, b, c, d) = (a + b, a - b, c + d, c - d);
    [a + c, b + d, a - c, b - d]
}

fn next_prime(from: usize) -> usize {
    let is_prime = |&n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    (from..).find(is_prime).unwrap_or(from)
}
