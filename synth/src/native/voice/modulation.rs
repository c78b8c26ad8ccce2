//! What modulators add to generators (SoundFont 2.04, sections 8.2 and 9.5).

use super::Note;
use crate::bank::{
    Curve, Generator, Generators, Input, MAX_MODULATORS, Modulator, Region, Source, Target,
};
use crate::native::channel::Channel;
use crate::native::math::convex;

/// A region's generators and modulators, copied so that a voice borrows nothing from its bank.
pub(super) struct Modulation {
    generators: Generators<f32>,
    /// The instrument's and then the preset's; allocated once, for the most there can be.
    modulators: Vec<Modulator>,
    /// A bit for each controller that a modulator reads.
    controllers: u128,
    /// The note's own, unless the region fixes them.
    pub key: u8,
    velocity: u8,
}

impl Default for Modulation {
    fn default() -> Self {
        Self {
            generators: Generators([0.0; Generator::COUNT]),
            modulators: Vec::with_capacity(2 * MAX_MODULATORS),
            controllers: 0,
            key: 0,
            velocity: 0,
        }
    }
}

impl Modulation {
    pub fn load(&mut self, region: Region, note: &Note) {
        self.generators = region.generators();
        let fixed = |generator| u8::try_from(self.generators[generator] as i32).ok();
        self.key = fixed(Generator::Key).unwrap_or(note.sounding_key).min(127);
        self.velocity = fixed(Generator::Velocity).unwrap_or(note.velocity).min(127);
        self.modulators.clear();
        let mut controllers = 0;
        for list in region.modulators() {
            let (base, list) = (self.modulators.len(), &list[..list.len().min(MAX_MODULATORS)]);
            self.modulators.extend_from_slice(list);
            for (modulator, copy) in list.iter().zip(&mut self.modulators[base..]) {
                if let Target::Link(index) = modulator.target {
                    copy.target = Target::Link(index.saturating_add(base as u8));
                }
                for source in [&modulator.source, &modulator.amount_source] {
                    if let Input::Controller(number) = source.input {
                        controllers |= 1 << (number & 127);
                    }
                }
            }
        }
        self.controllers = controllers;
    }

    /// Whether the bank gives this controller a meaning of its own.
    pub fn reads(&self, controller: u8) -> bool {
        self.controllers >> controller & 1 == 1
    }

    /// The generators as the channel now has them, not yet clamped.
    pub fn evaluate(&self, note: &Note, channel: &Channel) -> Generators<f32> {
        let mut generators = self.generators;
        channel.parameters.apply(&mut generators);
        let mut links = [0.0; 2 * MAX_MODULATORS];
        for (index, modulator) in self.modulators.iter().enumerate() {
            let link = links.get(index).copied().unwrap_or_default();
            let mut value = f32::from(modulator.amount)
                * self.read(modulator.source, note, channel, link)
                * self.read(modulator.amount_source, note, channel, link);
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
                    if let Some(sum) = links.get_mut(usize::from(target)) {
                        *sum += value;
                    }
                }
            }
        }
        generators
    }

    #[inline(always)]
    fn read(&self, source: Source, note: &Note, channel: &Channel, link: f32) -> f32 {
        let byte = |value: u8| map(source, value.into(), 128.0);
        match source.input {
            Input::One => 1.0,
            Input::Velocity => byte(self.velocity),
            Input::Key => byte(self.key),
            Input::KeyPressure => byte(channel.key_pressure(note.key)),
            Input::ChannelPressure => byte(channel.pressure),
            Input::Controller(number) => byte(channel.controller(number)),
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
fn bend(curve: Curve, x: f32) -> f32 {
    if curve == Curve::Convex { convex(x) } else { 1.0 - convex(1.0 - x) }
}
