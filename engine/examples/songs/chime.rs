//! A chime and its echo, in every construct that a tone sequence has.

const SILENCE: i8 = -1;
const VERSION: i8 = -2;
const TEMPO: i8 = -3;
const RESOLUTION: i8 = -4;
const BLOCK_START: i8 = -5;
const BLOCK_END: i8 = -6;
const PLAY_BLOCK: i8 = -7;
const SET_VOLUME: i8 = -8;
const REPEAT: i8 = -9;

const G4: i8 = 67;
const A4: i8 = 69;
const C5: i8 = 72;
const D5: i8 = 74;
const E5: i8 = 76;
const G5: i8 = 79;
const C6: i8 = 84;

/// Durations at 96 to the whole note.
const TRIPLET: i8 = 8;
const EIGHTH: i8 = 12;
const QUARTER: i8 = 24;
const HALF: i8 = 48;

const CALL: i8 = 0;
const CALL_AND_ECHO: i8 = 1;

pub fn bytes() -> Vec<u8> {
    let lines: &[&[i8]] = &[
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
    lines.concat().into_iter().map(i8::cast_unsigned).collect()
}
