//! Modulator records, and the links between them.

use crate::bank::fields::u16_at;
use crate::bank::{Curve, Generator, Input, MAX_MODULATORS, Modulator, Source, Target};

/// The bit of a destination that makes the rest of it the index of another modulator.
const LINK: u16 = 0x8000;

/// The "initial pitch" that the specification's pitch-wheel modulator targets has no generator;
/// editors write this unused number for it.
const PITCH: u16 = 59;

/// Reads one zone's modulators, ordered so that each link points to a later one.
///
/// As the specification asks, it ignores those with an unknown source, target or transform, links
/// that dangle or run in a circle, and link sources that nothing feeds.
pub(super) fn read(records: &[[u8; 10]]) -> Vec<Modulator> {
    let all: Vec<Option<Modulator>> =
        records.iter().take(2 * MAX_MODULATORS).map(modulator).collect();

    // How many links lie between a modulator and the generator at the end of its chain.
    let depth = |mut index: usize| {
        for depth in 0..all.len() {
            let Target::Link(next) = all[index]?.target else { return Some(depth) };
            index = next.into();
            (*all.get(index)?).filter(|next| next.source.input == Input::Link)?;
        }
        None
    };
    let mut order: Vec<(usize, usize, Modulator)> =
        (0..all.len()).filter_map(|index| Some((depth(index)?, index, all[index]?))).collect();
    order.sort_by_key(|&(depth, ..)| std::cmp::Reverse(depth));

    let mut sorted = Vec::with_capacity(order.len());
    let mut places = vec![0; all.len()];
    let mut fed = vec![false; all.len()];
    for (_, index, modulator) in order {
        if modulator.source.input == Input::Link && !fed[index] {
            continue;
        }
        if let Target::Link(target) = modulator.target {
            fed[usize::from(target)] = true;
        }
        places[index] = sorted.len() as u8;
        sorted.push(modulator);
    }
    for modulator in &mut sorted {
        if let Target::Link(target) = &mut modulator.target {
            *target = places[usize::from(*target)];
        }
    }
    sorted
}

fn modulator(record: &[u8; 10]) -> Option<Modulator> {
    let target = match u16_at(record, 2) {
        PITCH => Target::Generator(Generator::FineTune),
        link if link & LINK != 0 => Target::Link(u8::try_from(link & !LINK).ok()?),
        number => Target::Generator(Generator::from_number(number)?),
    };
    let absolute = match u16_at(record, 8) {
        0 => false,
        2 => true,
        _ => return None,
    };
    Some(Modulator {
        source: source(u16_at(record, 0))?,
        amount_source: source(u16_at(record, 6)).filter(|source| source.input != Input::Link)?,
        target,
        amount: u16_at(record, 4) as i16,
        absolute,
    })
}

fn source(bits: u16) -> Option<Source> {
    let input = match (bits & 0x80 != 0, (bits & 0x7f) as u8) {
        (false, 0) => return Some(Source::ONE),
        (false, 2) => Input::Velocity,
        (false, 3) => Input::Key,
        (false, 10) => Input::KeyPressure,
        (false, 13) => Input::ChannelPressure,
        (false, 14) => Input::PitchWheel,
        (false, 16) => Input::PitchWheelRange,
        (false, 127) => Input::Link,
        (false, _) | (true, 0 | 6 | 32 | 38 | 98..=101 | 120..) => return None,
        (true, number) => Input::Controller(number),
    };
    let curves = [Curve::Linear, Curve::Concave, Curve::Convex, Curve::Switch];
    let curve = *curves.get(usize::from(bits >> 10))?;
    Some(Source { input, curve, bipolar: bits & 0x200 != 0, descending: bits & 0x100 != 0 })
}
