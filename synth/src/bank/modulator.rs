//! Modulators: routes from controllers to generators (SoundFont 2.04, sections 8.2 to 8.4).

use super::Generator;

/// The most modulators that one zone keeps, which bounds the work of a note-on.
pub(crate) const MAX_MODULATORS: usize = 64;

/// Adds `amount × source × amount_source` to its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Modulator {
    pub source: Source,
    pub amount_source: Source,
    pub target: Target,
    /// In the target generator's unit. Attenuation counts in full here, not 0.4 times.
    pub amount: i16,
    /// Whether the product's absolute value is taken.
    pub absolute: bool,
}

/// Where a modulator's output goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Generator(Generator),
    /// The [`Input::Link`] source of the modulator at this index, always later in the same list.
    Link(u8),
}

/// An input and its mapping to 0..1 or -1..1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    pub input: Input,
    pub curve: Curve,
    /// Maps to -1..1 in place of 0..1.
    pub bipolar: bool,
    /// Runs from the maximum down.
    pub descending: bool,
}

/// What a source reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    /// The constant 1, whatever the mapping.
    One,
    Velocity,
    Key,
    KeyPressure,
    ChannelPressure,
    PitchWheel,
    /// In semitones, of 127.
    PitchWheelRange,
    /// The sum of the modulators that target this one, of 32768.
    Link,
    /// A MIDI controller, below 120.
    Controller(u8),
}

/// The shape of a source's mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Curve {
    Linear,
    Concave,
    Convex,
    Switch,
}

impl Source {
    /// No source: the constant 1.
    pub const ONE: Self = Self::linear(Input::One);

    /// From 0 up to 1.
    pub const fn linear(input: Input) -> Self {
        Self { input, curve: Curve::Linear, bipolar: false, descending: false }
    }

    /// From -1 up to 1.
    pub const fn centred(input: Input) -> Self {
        Self { bipolar: true, ..Self::linear(input) }
    }

    /// From 1 down to 0, such that 96 dB of attenuation makes amplitude the input's square.
    pub const fn loudness(input: Input) -> Self {
        Self { curve: Curve::Concave, descending: true, ..Self::linear(input) }
    }
}

impl Modulator {
    /// What every instrument zone has unless it overrides them.
    ///
    /// As in FluidSynth, which today's banks are voiced on, velocity does not move the cutoff, and
    /// pan spans 500 each way, the generator's whole range.
    pub const DEFAULTS: [Self; 9] = [
        Self::new(Source::loudness(Input::Velocity), Generator::Attenuation, 960),
        Self::new(Source::linear(Input::ChannelPressure), Generator::VibLfoToPitch, 50),
        Self::new(Source::linear(Input::Controller(1)), Generator::VibLfoToPitch, 50),
        Self::new(Source::loudness(Input::Controller(7)), Generator::Attenuation, 960),
        Self::new(Source::centred(Input::Controller(10)), Generator::Pan, 500),
        Self::new(Source::loudness(Input::Controller(11)), Generator::Attenuation, 960),
        Self::new(Source::linear(Input::Controller(91)), Generator::ReverbSend, 200),
        Self::new(Source::linear(Input::Controller(93)), Generator::ChorusSend, 200),
        Self {
            amount_source: Source::linear(Input::PitchWheelRange),
            ..Self::new(Source::centred(Input::PitchWheel), Generator::FineTune, 12700)
        },
    ];

    /// A route from one source to a generator.
    pub const fn new(source: Source, generator: Generator, amount: i16) -> Self {
        let target = Target::Generator(generator);
        Self { source, amount_source: Source::ONE, target, amount, absolute: false }
    }

    /// Whether this takes the place of `other`. Each chain of links stands for itself.
    fn overrides(&self, other: &Self) -> bool {
        (self.source, self.amount_source, self.target)
            == (other.source, other.amount_source, other.target)
            && matches!(self.target, Target::Generator(_))
    }
}

/// Lays a zone's own modulators over those it inherits, and drops any that then have no effect.
///
/// In both lists, as in the result, a link points to a later modulator of its own list.
pub(super) fn merge(inherited: &[Modulator], own: &[Modulator]) -> Vec<Modulator> {
    let mut all: Vec<Modulator> = inherited.iter().chain(own).copied().collect();
    for modulator in &mut all[inherited.len()..] {
        if let Target::Link(target) = &mut modulator.target {
            *target = target.saturating_add(inherited.len() as u8);
        }
    }

    // Backwards, so that the fate of a link's target is known before the link's.
    let mut kept = vec![false; all.len()];
    for (index, modulator) in all.iter().enumerate().rev() {
        let overridden = all[index + 1..].iter().any(|later| later.overrides(modulator));
        let reaches = match modulator.target {
            Target::Link(target) => kept.get(usize::from(target)) == Some(&true),
            Target::Generator(_) => true,
        };
        kept[index] = !overridden && reaches && modulator.amount != 0;
    }

    let indices: Vec<usize> = (0..all.len()).filter(|&it| kept[it]).take(MAX_MODULATORS).collect();
    let renumbered = |&index: &usize| {
        let mut modulator = all[index];
        if let Target::Link(target) = &mut modulator.target {
            *target = indices.binary_search(&usize::from(*target)).ok()? as u8;
        }
        Some(modulator)
    };
    // A link whose target is past the limit would leave a gap, so the list ends there.
    indices.iter().map_while(renumbered).collect()
}
