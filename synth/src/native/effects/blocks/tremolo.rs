//! Tremolo and automatic pan.

use super::signal::{Moment, Stereo, lfo};
use crate::midi::effects::Tremolo;
use crate::native::simd::{Block, Lanes, TILES};

#[inline(always)]
pub fn tremolo<V: Lanes>(tremolo: &Tremolo, signal: &mut Stereo, moment: Moment) {
    let (from, to) = (gains(tremolo, moment), gains(tremolo, moment.end()));
    for (side, block) in signal.iter_mut().enumerate() {
        for tile in 0..TILES {
            block.set(tile, block.get::<V>(tile) * Block::ramp(tile, from[side], to[side]));
        }
    }
}

fn gains(&Tremolo { wave, rate, depth, spread }: &Tremolo, moment: Moment) -> [f32; 2] {
    let value = |ahead: f32| lfo(wave, moment.phase(rate) + ahead).clamp(-1.0, 1.0);
    match spread {
        Some(spread) => [0.0, spread].map(|ahead| 1.0 - depth * 0.5 * (1.0 + value(ahead))),
        None => [-depth, depth].map(|depth| (1.0 + depth * value(0.0)).sqrt()),
    }
}
