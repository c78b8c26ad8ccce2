//! What modulators add to generators (SoundFont 2.04, sections 8.2 and 9.5).

use super::Note;
use crate::bank::{
    Curve, Generator, Generators, Input, MAX_MODULATORS, Modulator, Region, Source, Target,
};
use crate::native::channel::Channel;
use crate::native::math::convex;

/// What each value of a byte gives on the convex curve, and on the concave.
const CURVES: [[f32; 128]; 2] = {
    let (mut curves, mut value) = ([[0.0; 128]; 2], 0);
    while value < 128 {
        curves[0][value] = bend(Curve::Convex, value as f32 / 127.0);
        curves[1][value] = bend(Curve::Concave, value as f32 / 127.0);
        value += 1;
    }
    curves
};

/// What a region's modulators read.
pub(super) struct Modulation<'a> {
    note: &'a Note,
    channel: &'a Channel,
    /// A bit for each controller that a modulator has read.
    controllers: u128,
    /// The note's own, unless the region fixes them.
    pub key: u8,
    velocity: u8,
}

impl<'a> Modulation<'a> {
    /// Brings a region's `generators` to what the channel now makes of them, not yet clamped.
    pub fn apply(
        generators: &mut Generators<f32>,
        region: Region,
        note: &'a Note,
        channel: &'a Channel,
    ) -> Self {
        let fixed = |generator| u8::try_from(generators[generator] as i32).ok();
        let key = fixed(Generator::Key).unwrap_or(note.sounding_key).min(127);
        let velocity = fixed(Generator::Velocity).unwrap_or(note.velocity).min(127);
        let mut this = Self { note, channel, controllers: 0, key, velocity };
        channel.parameters.apply(generators);
        region.modulators().into_iter().for_each(|list| this.add(list, generators));
        this
    }

    /// Whether the bank gives this controller a meaning of its own.
    pub fn reads(&self, controller: u8) -> bool {
        self.controllers >> controller & 1 == 1
    }

    fn add(&mut self, modulators: &[Modulator], generators: &mut Generators<f32>) {
        let channel = self.channel;
        let mut links: Option<[f32; MAX_MODULATORS]> = None;
        for (index, modulator) in modulators.iter().enumerate().take(MAX_MODULATORS) {
            let link = links.as_ref().map_or(0.0, |links| links[index]);
            let mut value = f32::from(modulator.amount)
                * self.read(modulator.source, link)
                * self.read(modulator.amount_source, link);
            if modulator.absolute {
                value = value.abs();
            }
            match modulator.target {
                Target::Generator(Generator::VibLfoToPitch)
                    if modulator.source.input == Input::Controller(1) =>
                {
                    generators[Generator::VibLfoToPitch] += value
                        * channel.parameters.wheel_depth()
                        * channel.assignments.wheel_vibrato();
                }
                Target::Generator(Generator::VibLfoToPitch)
                    if modulator.source.input == Input::ChannelPressure
                        && channel.assignments.has_pressure() => {}
                Target::Generator(generator) => generators[generator] += value,
                Target::Link(target) => {
                    let links = links.get_or_insert([0.0; MAX_MODULATORS]);
                    if let Some(sum) = links.get_mut(usize::from(target)) {
                        *sum += value;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn read(&mut self, source: Source, link: f32) -> f32 {
        let (channel, byte) = (self.channel, |value: u8| map_byte(source, value));
        match source.input {
            Input::One => 1.0,
            Input::Velocity => byte(self.velocity),
            Input::Key => byte(self.key),
            Input::KeyPressure => byte(channel.key_pressure(self.note.key)),
            Input::ChannelPressure => byte(channel.pressure),
            Input::Controller(number) => {
                self.controllers |= 1 << (number & 127);
                byte(channel.controller(number))
            }
            Input::PitchWheel => map(source, channel.bend.into(), 16384.0),
            // Of 127, so that the default amount of 12700 makes a semitone 100 cents.
            Input::PitchWheelRange => {
                map(source, channel.parameters.bend_range() * (128.0 / 127.0), 128.0)
            }
            // A plain link passes its sum on whole, negative or not.
            Input::Link if source == Source::linear(Input::Link) => {
                (link / 32768.0).clamp(-1.0, 1.0)
            }
            Input::Link => map(source, link.clamp(0.0, 32767.0), 32768.0),
        }
    }
}

/// As [`map`] for a value of seven bits.
#[inline(always)]
fn map_byte(source: Source, value: u8) -> f32 {
    let curve = match source.curve {
        Curve::Convex if !source.bipolar => &CURVES[0],
        Curve::Concave if !source.bipolar => &CURVES[1],
        _ => return map(source, value.into(), 128.0),
    };
    curve[usize::from(if source.descending { !value } else { value } & 127)]
}

/// Maps a value of `0..range` through a source's direction, polarity and curve.
#[inline(always)]
fn map(source: Source, value: f32, range: f32) -> f32 {
    let top = range - 1.0;
    if source.bipolar {
        let offset = if source.descending { range / 2.0 - value } else { value - range / 2.0 };
        match source.curve {
            Curve::Linear => 2.0 * offset / range,
            Curve::Switch if (value >= range / 2.0) == source.descending => -1.0,
            Curve::Switch => 1.0,
            curve => bend(curve, (2.0 * offset.abs() / range).min(1.0)).copysign(offset),
        }
    } else {
        let value = if source.descending { top - value } else { value };
        match source.curve {
            Curve::Linear => value / range,
            Curve::Switch => f32::from(value >= range / 2.0),
            curve => bend(curve, (value / top).clamp(0.0, 1.0)),
        }
    }
}

#[inline]
const fn bend(curve: Curve, x: f32) -> f32 {
    if matches!(curve, Curve::Convex) { convex(x) } else { 1.0 - convex(1.0 - x) }
}
