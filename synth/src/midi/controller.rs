//! Controller numbers and their power-on values.

pub(crate) const BANK: u8 = 0;
pub(crate) const MODULATION: u8 = 1;
pub(crate) const PORTAMENTO_TIME: u8 = 5;
pub(crate) const DATA: u8 = 6;
pub(crate) const VOLUME: u8 = 7;
pub(crate) const BALANCE: u8 = 8;
pub(crate) const PAN: u8 = 10;
pub(crate) const EXPRESSION: u8 = 11;
pub(crate) const BANK_LOW: u8 = 32;
pub(crate) const DATA_LOW: u8 = 38;
pub(crate) const SUSTAIN: u8 = 64;
pub(crate) const PORTAMENTO: u8 = 65;
pub(crate) const SOSTENUTO: u8 = 66;
pub(crate) const SOFT: u8 = 67;
pub(crate) const LEGATO: u8 = 68;
pub(crate) const VARIATION: u8 = 70;
pub(crate) const RESONANCE: u8 = 71;
pub(crate) const RELEASE_TIME: u8 = 72;
pub(crate) const ATTACK_TIME: u8 = 73;
pub(crate) const BRIGHTNESS: u8 = 74;
pub(crate) const DECAY_TIME: u8 = 75;
pub(crate) const VIBRATO_RATE: u8 = 76;
pub(crate) const VIBRATO_DEPTH: u8 = 77;
pub(crate) const VIBRATO_DELAY: u8 = 78;
pub(crate) const LAST_SOUND_CONTROLLER: u8 = 79;
pub(crate) const PORTAMENTO_CONTROL: u8 = 84;
pub(crate) const REVERB: u8 = 91;
pub(crate) const CHORUS: u8 = 93;
pub(crate) const DATA_INCREMENT: u8 = 96;
pub(crate) const DATA_DECREMENT: u8 = 97;
pub(crate) const NRPN_LOW: u8 = 98;
pub(crate) const NRPN: u8 = 99;
pub(crate) const RPN_LOW: u8 = 100;
pub(crate) const RPN: u8 = 101;
pub(crate) const ALL_SOUND_OFF: u8 = 120;
pub(crate) const RESET_CONTROLLERS: u8 = 121;
pub(crate) const ALL_NOTES_OFF: u8 = 123;
pub(crate) const OMNI_OFF: u8 = 124;
pub(crate) const OMNI_ON: u8 = 125;
pub(crate) const MONO: u8 = 126;
pub(crate) const POLY: u8 = 127;

/// The high bytes of the GS and XG NRPNs whose low byte is a drum key.
pub(crate) mod drum {
    pub(crate) const PITCH: u8 = 0x18;
    pub(crate) const LEVEL: u8 = 0x1A;
    pub(crate) const PAN: u8 = 0x1C;
    pub(crate) const REVERB: u8 = 0x1D;
    pub(crate) const CHORUS: u8 = 0x1E;
}

/// The value that a controller has at power-on and after a system reset.
pub const fn controller_default(number: u8) -> u8 {
    match number {
        VOLUME => 100,
        BALANCE | PAN | VARIATION..=LAST_SOUND_CONTROLLER => 64,
        REVERB => 40,
        EXPRESSION | NRPN_LOW..=RPN => 127,
        _ => 0,
    }
}

/// The data entry (controller 6) that undoes an NRPN, given the high byte of its number.
pub const fn nrpn_default(high: u8) -> u8 {
    match high {
        drum::LEVEL | drum::REVERB | drum::CHORUS => 127,
        _ => 64,
    }
}
