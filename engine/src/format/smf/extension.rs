//! Two sequencer-specific events that let a MIDI file hold any [`Sequence`](crate::Sequence)
//! exactly. Other programs pass over them.

use crate::{MetaKind, Tempo};

pub(super) const KIND: MetaKind = MetaKind::SEQUENCER_SPECIFIC;

/// Does nothing but carry a delta time, where a silence is too long for one. `7D` is the
/// manufacturer id that MIDI keeps for non-commercial use.
pub(super) const SPACER: &[u8] = b"\x7DTactus\x00";

/// Followed by the microseconds of the next tempo event before rounding, as a big-endian `f64`.
const EXACT_TEMPO: &[u8] = b"\x7DTactus\x01";

pub(super) fn exact_tempo_data(tempo: Tempo) -> Vec<u8> {
    [EXACT_TEMPO, &tempo.mpq().to_be_bytes()].concat()
}

pub(super) fn exact_tempo(data: &[u8]) -> Option<Tempo> {
    let micros = data.strip_prefix(EXACT_TEMPO)?.try_into().ok()?;
    Some(Tempo::from_mpq(f64::from_be_bytes(micros)))
}
