//! Conditional chunks: small stack programs by which a bank keeps one version of a region for
//! level 1 players and another for level 2.

use crate::bank::fields::u32_at;

/// Whether a `cdl ` chunk's program says yes. One that cannot be run says no.
pub(super) fn holds(program: &[u8]) -> bool {
    evaluate(program).is_some_and(|value| value != 0)
}

fn evaluate(mut program: &[u8]) -> Option<u32> {
    let mut stack = Vec::new();
    while let Some(code) = program.split_off(..2) {
        let value = match u16::from_le_bytes([code[0], code[1]]) {
            0x0f => u32::from(stack.pop()? == 0),
            0x10 => u32_at(program.split_off(..4)?, 0),
            0x11 => answer(program.split_off(..16)?).unwrap_or(0),
            0x12 => answer(program.split_off(..16)?).is_some().into(),
            code => operate(code, stack.pop()?, stack.pop()?)?,
        };
        stack.push(value);
    }
    stack.pop()
}

fn operate(code: u16, top: u32, below: u32) -> Option<u32> {
    Some(match code {
        0x01 => top & below,
        0x02 => top | below,
        0x03 => top ^ below,
        0x04 => top.wrapping_add(below),
        0x05 => top.wrapping_sub(below),
        0x06 => top.wrapping_mul(below),
        0x07 => top.checked_div(below)?,
        0x08 => (top != 0 && below != 0).into(),
        0x09 => (top != 0 || below != 0).into(),
        0x0a => (top < below).into(),
        0x0b => (top <= below).into(),
        0x0c => (top > below).into(),
        0x0d => (top >= below).into(),
        0x0e => (top == below).into(),
        _ => return None,
    })
}

/// Our answer to a question about the player. The first field of its GUID tells them apart.
fn answer(guid: &[u8]) -> Option<u32> {
    const GM_IN_HARDWARE: u32 = 0x178f_2f24;
    const XG_IN_HARDWARE: u32 = 0x178f_2f26;
    const SUPPORTS_LEVEL_1: u32 = 0x178f_2f27;
    const SUPPORTS_LEVEL_2: u32 = 0xf145_99e5;
    const SAMPLE_MEMORY: u32 = 0x178f_2f28;
    const PLAYBACK_RATE: u32 = 0x2a91_f713;
    match u32_at(guid, 0) {
        GM_IN_HARDWARE..=XG_IN_HARDWARE => Some(0),
        SUPPORTS_LEVEL_1 | SUPPORTS_LEVEL_2 => Some(1),
        SAMPLE_MEMORY => Some(u32::MAX),
        PLAYBACK_RATE => Some(48_000),
        _ => None,
    }
}
