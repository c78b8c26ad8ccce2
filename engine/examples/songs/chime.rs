//! A chime and its echo, in every construct that a tone sequence has.

use tactus_engine::format::tone_tags::*;

const G4: u8 = 67;
const A4: u8 = 69;
const C5: u8 = 72;
const D5: u8 = 74;
const E5: u8 = 76;
const G5: u8 = 79;
const C6: u8 = 84;

/// Durations at 96 to the whole note.
const TRIPLET: u8 = 8;
const EIGHTH: u8 = 12;
const QUARTER: u8 = 24;
const HALF: u8 = 48;

const CALL: u8 = 0;
const CALL_AND_ECHO: u8 = 1;

pub fn bytes() -> Vec<u8> {
    let lines: &[&[u8]] = &[
        &[VERSION, 1, TEMPO, 120 / 4, RESOLUTION, 96],
        &[BLOCK_START, CALL],
        &[G4, TRIPLET, C5, TRIPLET, D5, TRIPLET, G5, EIGHTH, E5, EIGHTH],
        &[BLOCK_END, CALL],
        &[BLOCK_START, CALL_AND_ECHO],
        &[SET_VOLUME, 100, PLAY_BLOCK, CALL, SET_VOLUME, 60, PLAY_BLOCK, CALL, SET_VOLUME, 100],
        &[BLOCK_END, CALL_AND_ECHO],
        &[PLAY_BLOCK, CALL_AND_ECHO],
        &[A4, EIGHTH, C5, EIGHTH, E5, EIGHTH, C5, EIGHTH, D5, QUARTER, SILENCE, QUARTER],
        &[PLAY_BLOCK, CALL_AND_ECHO],
        &[REPEAT, 3, G5, TRIPLET, E5, EIGHTH, G5, EIGHTH, C6, HALF],
    ];
    lines.concat()
}
