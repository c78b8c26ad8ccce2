//! VST3 has no events for controllers, pressure, bend or programs: a host sends each as the value of
//! a hidden parameter. Hosts also restore, resend and flush those as they do any parameter, which
//! would overrule the song's own mix. This tells the two apart.

use std::sync::atomic::{AtomicU32, Ordering};

use tactus_synth::midi::{controller, kind};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_ as Flags;
use vst3::Steinberg::Vst::{CtrlNumber, ParamID, ParamValue, ParameterInfo, kRootUnitId};

use super::{text, units};
use crate::numbers::{below, seven_bits};

/// The default of every hidden parameter, and what a host is told whenever it asks. No MIDI value
/// lies exactly here, since their ranges have an odd number of steps.
pub(super) const AT_REST: ParamValue = 0.5;

// VST3's numbers for what is no controller.
const PRESSURE: u8 = 128;
const BEND: u8 = 129;
const PROGRAM: u8 = 130;

/// All but the programs come first, channel by channel, and end at the highest id that VST3 allows.
const PER_CHANNEL: usize = PROGRAM as usize;
const BEFORE_PROGRAMS: usize = 16 * PER_CHANNEL;
const FIRST_ID: ParamID = (1 << 31) - BEFORE_PROGRAMS as ParamID;
const FIRST_PROGRAM_ID: ParamID = FIRST_ID - 16;

/// No song or player sets this many of one channel's controllers on a single frame.
const MORE_THAN_MUSIC: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MidiParam {
    channel: u8,
    number: u8,
}

impl MidiParam {
    pub const COUNT: usize = BEFORE_PROGRAMS + 16;

    /// How many values [`Self::turn`] has.
    pub const TURNS: u8 = 3;

    pub fn at(index: usize) -> Option<Self> {
        let (channel, number) = match index.checked_sub(BEFORE_PROGRAMS) {
            None => (index / PER_CHANNEL, (index % PER_CHANNEL) as u8),
            Some(channel) => (channel, PROGRAM),
        };
        (channel < 16).then_some(Self { channel: channel as u8, number })
    }

    pub fn with_id(id: ParamID) -> Option<Self> {
        match id {
            FIRST_PROGRAM_ID..FIRST_ID => {
                Self::at(BEFORE_PROGRAMS + (id - FIRST_PROGRAM_ID) as usize)
            }
            FIRST_ID..0x8000_0000 => Self::at((id - FIRST_ID) as usize),
            _ => None,
        }
    }

    pub fn assigned(channel: i16, number: CtrlNumber) -> Option<Self> {
        Some(Self { channel: below(channel, 16)?, number: below(number, PROGRAM + 1)? })
    }

    pub fn id(self) -> ParamID {
        match self.number {
            PROGRAM => FIRST_PROGRAM_ID + ParamID::from(self.channel),
            _ => FIRST_ID + self.index() as ParamID,
        }
    }

    /// `marks_programs` is whether a program's parameter says that it is one.
    pub fn info(self, marks_programs: bool) -> ParameterInfo {
        let what = match self.number {
            PRESSURE => "Channel Pressure".to_owned(),
            BEND => "Pitch Bend".to_owned(),
            PROGRAM => "Program".to_owned(),
            number => format!("CC {number}"),
        };
        let title = text(&format!("MIDI Ch. {} {what}", self.channel + 1));
        let (steps, unit, flags) = match self.number {
            PROGRAM if marks_programs => {
                (127, units::of_channel(self.channel), Flags::kIsProgramChange)
            }
            _ => (0, kRootUnitId, Flags::kIsReadOnly),
        };
        ParameterInfo {
            id: self.id(),
            title,
            shortTitle: title,
            units: text(""),
            stepCount: steps,
            defaultNormalizedValue: AT_REST,
            unitId: unit,
            flags: flags | Flags::kIsHidden,
        }
    }

    /// A value on MIDI's own scale.
    pub fn plain(self, value: ParamValue) -> u16 {
        match self.number {
            BEND => (value.clamp(0.0, 1.0) * 16_383.0).round() as u16,
            _ => seven_bits(value).into(),
        }
    }

    /// The reverse of [`Self::plain`].
    pub fn normalized(self, plain: ParamValue) -> ParamValue {
        (plain / f64::from(self.plain(1.0))).clamp(0.0, 1.0)
    }

    /// Where its message comes among those of one frame.
    pub fn turn(self) -> u8 {
        match self.number {
            controller::RESET_CONTROLLERS => 0,
            PROGRAM | controller::DATA | controller::DATA_LOW => 2,
            _ => 1,
        }
    }

    fn index(self) -> usize {
        match (usize::from(self.channel), self.number) {
            (channel, PROGRAM) => BEFORE_PROGRAMS + channel,
            (channel, number) => channel * PER_CHANNEL + usize::from(number),
        }
    }

    fn message(self, value: ParamValue) -> [u8; 3] {
        let plain = self.plain(value);
        let (low, high) = ((plain & 0x7F) as u8, (plain >> 7) as u8);
        match self.number {
            PRESSURE => [kind::PRESSURE | self.channel, low, 0],
            BEND => [kind::BEND | self.channel, low, high],
            PROGRAM => [kind::PROGRAM | self.channel, low, 0],
            number => [kind::CONTROLLER | self.channel, number, low],
        }
    }

    /// Whether it only ends notes, which is never wrong to obey and always wrong to lose.
    fn ends_notes(self, value: ParamValue) -> bool {
        matches!(self.number, controller::ALL_SOUND_OFF | controller::ALL_NOTES_OFF)
            || (controller::HOLD_PEDALS.contains(&self.number) && value < AT_REST)
    }
}

/// How many hidden parameters have a value on a block's first frame.
#[derive(Default)]
pub(super) struct Census {
    controllers: [u8; 16],
    programs: u8,
    /// The value that the programs have, unless they differ.
    program: Option<ParamValue>,
}

impl Census {
    pub fn count(&mut self, param: MidiParam, value: ParamValue) {
        if param.number == PROGRAM {
            self.program =
                Some(value).filter(|&value| self.programs == 0 || self.program == Some(value));
            self.programs = self.programs.saturating_add(1);
        } else {
            let count = &mut self.controllers[usize::from(param.channel)];
            *count = count.saturating_add(1);
        }
    }

    /// Whether a value is one of a whole list that the host is sending.
    pub fn is_wholesale(&self, param: MidiParam) -> bool {
        self.controllers[usize::from(param.channel)] >= MORE_THAN_MUSIC
            || (param.number == PROGRAM && self.programs >= 16 && self.program.is_some())
    }
}

/// How a value has reached the audio thread.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arrival {
    /// As MIDI does.
    Alone,
    /// In a block of no frames, which is how hosts flush parameters.
    Flushed,
    /// With all its kind.
    Wholesale,
}

/// What has become of each hidden parameter since the instance was made, or loaded a state. The
/// main thread and the audio thread both write it.
pub(super) struct MidiParams(Box<[AtomicU32]>);

/// No value has come. Any other content but [`PLAYED`] and [`BENT`] is the bits of a value that the
/// host has shown to the controller.
const UNTOUCHED: u32 = u32::MAX;
/// A message has come.
const PLAYED: u32 = u32::MAX - 1;
/// The last message was a bend away from the centre.
const BENT: u32 = u32::MAX - 2;

impl MidiParams {
    pub fn new() -> Self {
        Self((0..MidiParam::COUNT).map(|_| AtomicU32::new(UNTOUCHED)).collect())
    }

    /// A state has been loaded, and the host may restore its own copy of the values.
    pub fn expect_restoring(&self) {
        self.0.iter().for_each(|history| history.store(UNTOUCHED, Ordering::Relaxed));
    }

    /// The host has given the controller a value. MIDI reaches the audio thread first, so one that
    /// comes here first is being restored.
    pub fn shown(&self, param: MidiParam, value: ParamValue) {
        let is_unplayed = |history| !matches!(history, PLAYED | BENT);
        let show = |history| is_unplayed(history).then_some((value as f32).to_bits());
        self.0[param.index()].fetch_update(Ordering::Relaxed, Ordering::Relaxed, show).ok();
    }

    /// The MIDI message that a value stands for, if it stands for one.
    pub fn message(
        &self,
        param: MidiParam,
        value: ParamValue,
        arrival: Arrival,
    ) -> Option<[u8; 3]> {
        let history = &self.0[param.index()];
        let before = history.load(Ordering::Relaxed);
        if before == (value as f32).to_bits() {
            history.store(UNTOUCHED, Ordering::Relaxed);
            return None;
        }
        let is_midi = match arrival {
            _ if !value.is_finite() => false,
            Arrival::Wholesale => false,
            // Some hosts take this for the centre of the wheel, so it does end a bend.
            _ if value == AT_REST => before == BENT,
            Arrival::Flushed => param.ends_notes(value),
            Arrival::Alone => true,
        };
        is_midi.then(|| {
            let is_bent = param.number == BEND && param.plain(value) != 8192;
            history.store(if is_bent { BENT } else { PLAYED }, Ordering::Relaxed);
            param.message(value)
        })
    }
}
