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
/// Where only one point is marked, the song's start or end is the other. A lone point at the very
/// end is how a song says that it does not loop.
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
    if !starts.is_empty() || !ends.is_empty() {
        between(&starts, &ends, length)
    } else if !cc116.is_empty() || !cc117.is_empty() {
        between(&cc116, &cc117, length)
    } else if cc110.iter().min().is_some_and(|start| cc111.iter().any(|end| end > start)) {
        between(&cc110, &cc111, length)
    } else {
        between(&[*cc111.iter().max()?], &[], length)
    }
}

/// From the first start to the first end after it.
fn between(starts: &[Tick], ends: &[Tick], length: Tick) -> Option<Range<Tick>> {
    let start = starts.iter().copied().min().unwrap_or_default();
    let end = ends.iter().copied().filter(|&end| end > start).min().unwrap_or(length);
    (start < end && (!starts.is_empty() || end < length)).then_some(start..end)
}

/// Whether `name` is `word` in any case, and with any spaces or punctuation.
fn spells(name: &[u8], word: &[u8]) -> bool {
    let letters = name.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    letters.map(u8::to_ascii_lowercase).eq(word.iter().copied())
}
