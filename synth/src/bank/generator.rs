//! Generators: the numbered settings of a SoundFont zone (SoundFont 2.04, section 8.1).

use std::ops::{Index, IndexMut};

/// Declares [`Generator`] from rows of name, number and default.
macro_rules! generators {
    ($($name:ident = $number:literal, $default:literal;)*) => {
        /// A setting of a voice, with the number, meaning and unit that the specification gives.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Generator {
            $($name = $number,)*
        }

        impl Generator {
            /// Every generator, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The generator with this number. Ranges, indices and unused numbers have none.
            pub fn from_number(number: u16) -> Option<Self> {
                match number {
                    $($number => Some(Self::$name),)*
                    _ => None,
                }
            }

            /// The value in an instrument that does not set it.
            pub fn default_amount(self) -> i16 {
                match self {
                    $(Self::$name => $default,)*
                }
            }
        }
    };
}

generators! {
    StartOffset = 0, 0;
    EndOffset = 1, 0;
    LoopStartOffset = 2, 0;
    LoopEndOffset = 3, 0;
    StartCoarseOffset = 4, 0;
    ModLfoToPitch = 5, 0;
    VibLfoToPitch = 6, 0;
    ModEnvToPitch = 7, 0;
    FilterCutoff = 8, 13500;
    FilterQ = 9, 0;
    ModLfoToCutoff = 10, 0;
    ModEnvToCutoff = 11, 0;
    EndCoarseOffset = 12, 0;
    ModLfoToVolume = 13, 0;
    ChorusSend = 15, 0;
    ReverbSend = 16, 0;
    Pan = 17, 0;
    ModLfoDelay = 21, -12000;
    ModLfoFrequency = 22, 0;
    VibLfoDelay = 23, -12000;
    VibLfoFrequency = 24, 0;
    ModEnvDelay = 25, -12000;
    ModEnvAttack = 26, -12000;
    ModEnvHold = 27, -12000;
    ModEnvDecay = 28, -12000;
    ModEnvSustain = 29, 0;
    ModEnvRelease = 30, -12000;
    KeyToModEnvHold = 31, 0;
    KeyToModEnvDecay = 32, 0;
    VolEnvDelay = 33, -12000;
    VolEnvAttack = 34, -12000;
    VolEnvHold = 35, -12000;
    VolEnvDecay = 36, -12000;
    VolEnvSustain = 37, 0;
    VolEnvRelease = 38, -12000;
    KeyToVolEnvHold = 39, 0;
    KeyToVolEnvDecay = 40, 0;
    LoopStartCoarseOffset = 45, 0;
    Key = 46, -1;
    Velocity = 47, -1;
    Attenuation = 48, 0;
    LoopEndCoarseOffset = 50, 0;
    CoarseTune = 51, 0;
    FineTune = 52, 0;
    SampleModes = 54, 0;
    ScaleTuning = 56, 100;
    ExclusiveClass = 57, 0;
    RootKey = 58, -1;
}

impl Generator {
    /// One more than the highest number.
    pub const COUNT: usize = 59;

    /// Whether a preset may add to it. Those that address the sample belong to instruments alone.
    pub fn is_allowed_in_presets(self) -> bool {
        !matches!(self as u8, 0..=4 | 12 | 45..=47 | 50 | 54 | 57 | 58)
    }
}

/// A value for each generator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Generators<T>(pub [T; Generator::COUNT]);

impl Generators<i16> {
    /// What a preset zone starts from: it adds nothing.
    pub const ZERO: Self = Self([0; Generator::COUNT]);

    /// What an instrument zone starts from.
    pub fn defaults() -> Self {
        let mut amounts = Self::ZERO;
        for &generator in Generator::ALL {
            amounts[generator] = generator.default_amount();
        }
        amounts
    }
}

impl<T> Index<Generator> for Generators<T> {
    type Output = T;

    fn index(&self, generator: Generator) -> &T {
        &self.0[generator as usize]
    }
}

impl<T> IndexMut<Generator> for Generators<T> {
    fn index_mut(&mut self, generator: Generator) -> &mut T {
        &mut self.0[generator as usize]
    }
}
