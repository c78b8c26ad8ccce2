//! The loop points that game music carries.

use std::ops::Range;

use crate::{Action, Message, MetaKind, Sequence, Tick};

/// The loop that a song marks, by the first of these conventions that it uses:
///
/// 1. markers or cue points named `loopStart` and `loopEnd`, in any case;
/// 2. controller 116 at the start and 117 at the end;
/// 3. controller 110 at the start and, after it, 111 at the end;
/// 4. controller 111 at the start.
///
/// Where only one point is marked, the song's start or end is the other. A start or a lone point at
/// the very end, within a 128th note, is how a song says that it does not loop.
pub fn marked_loop(sequence: &Sequence) -> Option<Range<Tick>> {
    let [mut starts, mut ends, mut cc110, mut cc111, mut cc116, mut cc117] = [const { vec![] }; 6];
    for event in sequence.tracks().iter().flat_map(|track| track.events()) {
        let points = match event.message {
            Message::Meta(MetaKind::MARKER | MetaKind::CUE_POINT, name) => match name {
                _ if spells(name, b"loopstart") => &mut starts,
                _ if spells(name, b"loopend") => &mut ends,
                _ => continue,
            },
            Message::Channel(message) => match message.action() {
                Action::Controller { number: 110, .. } => &mut cc110,
                Action::Controller { number: 111, .. } => &mut cc111,
                Action::Controller { number: 116, .. } => &mut cc116,
                Action::Controller { number: 117, .. } => &mut cc117,
                _ => continue,
            },
            _ => continue,
        };
        points.push(event.tick);
    }

    let length = sequence.length();
    // Writers put the end of a track a tick or so after its last event.
    let slack = (sequence.division().ticks_per_quarter() / 32.0).ceil() as u64;
    let is_very_end = |tick: Tick| tick.0 + slack >= length.0;
    let between = |starts: &[Tick], ends: &[Tick]| {
        let start = starts.iter().copied().min().unwrap_or_default();
        let end = ends.iter().copied().filter(|&end| end > start).min().unwrap_or(length);
        let says_no_loop = is_very_end(start) || starts.is_empty() && is_very_end(end);
        (!says_no_loop).then_some(start..end)
    };
    if !starts.is_empty() || !ends.is_empty() {
        between(&starts, &ends)
    } else if !cc116.is_empty() || !cc117.is_empty() {
        between(&cc116, &cc117)
    } else if cc110.iter().min().is_some_and(|start| cc111.iter().any(|end| end > start)) {
        between(&cc110, &cc111)
    } else {
        between(&[*cc111.iter().max()?], &[])
    }
}

/// Whether `name` is `word` in any case, and with any spaces or punctuation.
fn spells(name: &[u8], word: &[u8]) -> bool {
    let letters = name.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    letters.map(u8::to_ascii_lowercase).eq(word.iter().copied())
}
