//! Makes a synth of either kind.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use crate::native::NativeSynth;
use crate::rusty::RustySynth;
use crate::{Bank, BankStack, Synth};

/// Which voice engine plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SynthKind {
    /// Our own, which follows the SoundFont 2.04 specification.
    #[default]
    Native,
    /// The `rustysynth` library, which has no modulators and one stereo output.
    Rustysynth,
}

impl SynthKind {
    /// Every kind, the default first.
    pub const ALL: [Self; 2] = [Self::Native, Self::Rustysynth];

    /// The name that it displays as and is parsed from.
    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Rustysynth => "rustysynth",
        }
    }

    /// The sample rates that it can run at, in hertz.
    pub fn sample_rates(self) -> RangeInclusive<u32> {
        match self {
            Self::Native => 8_000..=384_000,
            Self::Rustysynth => 16_000..=192_000,
        }
    }
}

impl fmt::Display for SynthKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for SynthKind {
    type Err = SynthError;

    fn from_str(name: &str) -> Result<Self, SynthError> {
        let kind = Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name));
        kind.ok_or_else(|| SynthError::UnknownKind(name.to_owned()))
    }
}

/// Why a synth could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SynthError {
    /// No [`SynthKind`] has this name.
    #[error("there is no synth named {0:?}: choose native or rustysynth")]
    UnknownKind(String),
    /// The sample rate is outside [`SynthKind::sample_rates`].
    #[error(
        "the {kind} synth runs at {} to {} Hz, not at {sample_rate} Hz",
        kind.sample_rates().start(),
        kind.sample_rates().end()
    )]
    SampleRate {
        /// The synth asked for.
        kind: SynthKind,
        /// The rate asked for, in hertz.
        sample_rate: u32,
    },
    /// rustysynth cannot play the bank. The native synth plays every [`Bank`].
    #[error("rustysynth cannot play \"{bank}\" ({cause}); the native synth can")]
    BankRefused {
        /// The bank's name, or those of a stack's banks.
        bank: String,
        /// What stands in the way.
        cause: String,
    },
    /// The stack has this many banks, which is more than [`BankStack::MAX_BANKS`].
    #[error("{0} banks are too many: a synth plays up to {max}", max = BankStack::MAX_BANKS)]
    TooManyBanks(usize),
}

/// Makes a synth that plays `bank`. The instruments of an `overlay`, such as an `.rmi` file's own
/// bank, take the place of those with the same patch.
///
/// This allocates, and so does dropping the synth: do both off the audio thread.
///
/// # Errors
///
/// If the synth does not run at this sample rate, or is rustysynth and cannot play the bank.
pub fn create(
    kind: SynthKind,
    bank: &Arc<Bank>,
    overlay: Option<&Arc<Bank>>,
    sample_rate: u32,
) -> Result<Box<dyn Synth>, SynthError> {
    let banks = [bank].into_iter().chain(overlay).map(|bank| (bank.clone(), 0));
    create_stacked(kind, &banks.collect(), sample_rate)
}

/// Like [`create`], for any number of banks. An empty stack plays [`Bank::built_in`].
///
/// # Errors
///
/// As for [`create`], and if the stack has more than [`BankStack::MAX_BANKS`].
pub fn create_stacked(
    kind: SynthKind,
    stack: &BankStack,
    sample_rate: u32,
) -> Result<Box<dyn Synth>, SynthError> {
    match stack.stacked().len() {
        0 => return create(kind, &Bank::built_in(), None, sample_rate),
        count if count > BankStack::MAX_BANKS => return Err(SynthError::TooManyBanks(count)),
        _ => {}
    }
    if !kind.sample_rates().contains(&sample_rate) {
        return Err(SynthError::SampleRate { kind, sample_rate });
    }
    match kind {
        SynthKind::Native => Ok(Box::new(NativeSynth::new(stack, sample_rate))),
        SynthKind::Rustysynth => {
            let synth = RustySynth::new(stack, sample_rate);
            let bank = Vec::from_iter(stack.stacked().iter().map(|it| it.bank.name())).join(" + ");
            let refused = |cause| SynthError::BankRefused { bank, cause };
            Ok(Box::new(synth.map_err(refused)?))
        }
    }
}
