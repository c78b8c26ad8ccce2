//! The high bytes of bank select that mean more than a variation.

/// GM2's drum kits.
pub const GM2_DRUMS: u8 = 120;
/// GM2's instruments.
pub const GM2_MELODY: u8 = 121;
/// XG's sound effects, one to a program.
pub const XG_EFFECT_VOICES: u8 = 64;
/// XG's sound effects, one to a key.
pub const XG_EFFECT_KITS: u8 = 126;
/// XG's drum kits.
pub const XG_DRUMS: u8 = 127;
