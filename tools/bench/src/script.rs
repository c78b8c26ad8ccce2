//! Songs as plain lists of timed messages, so that every synth is fed alike.

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Context, Result};
use tactus_engine::{Sequence, format};

use crate::peers::Peer;
use crate::{RATE, SONGS};

/// Every `nth` song by name.
pub fn songs(nth: usize) -> Result<Vec<Sequence>> {
    let folder =
        std::fs::read_dir(SONGS).context("songs are needed: apt-get install openttd-openmsx")?;
    let mut paths: Vec<PathBuf> = folder.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "mid"));
    paths.sort();
    paths.iter().step_by(nth).map(|path| Ok(format::read_file(path)?.sequence)).collect()
}

pub struct Script {
    /// Frame, track and message, in order.
    events: Vec<(usize, usize, [u8; 3])>,
    frames: usize,
}

impl Script {
    pub fn new(song: &Sequence) -> Self {
        let tempo = song.tempo_map();
        let frame = |tick| (tempo.time_at(tick).as_secs_f64() * f64::from(RATE)) as usize;
        let mut events = Vec::new();
        for (index, track) in song.tracks().iter().enumerate() {
            for (tick, message) in track.channel_messages() {
                let bytes = std::array::from_fn(|n| message.bytes().get(n).copied().unwrap_or(0));
                events.push((frame(tick), index, bytes));
            }
        }
        Self::of(events, frame(song.length()))
    }

    /// Takes each message's frame and track, in any order.
    pub fn of(mut events: Vec<(usize, usize, [u8; 3])>, frames: usize) -> Self {
        events.sort_by_key(|&(frame, ..)| frame);
        Self { events, frames }
    }

    /// No messages, for this long.
    pub fn rest(seconds: f64) -> Self {
        Self { events: Vec::new(), frames: (seconds * f64::from(RATE)) as usize }
    }

    pub fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(RATE)
    }

    /// Plays in blocks of `block` frames, split at each message.
    pub fn play(&self, peer: &mut dyn Peer, block: usize) {
        self.listen(peer, block, |left, right| _ = black_box((left, right)));
    }

    /// As [`Script::play`], and hands over each piece.
    pub fn listen(&self, peer: &mut dyn Peer, block: usize, mut hear: impl FnMut(&[f32], &[f32])) {
        let (mut left, mut right) = (vec![0.0; block], vec![0.0; block]);
        let mut events = self.events.iter().peekable();
        for start in (0..self.frames).step_by(block) {
            let (mut now, end) = (start, self.frames.min(start + block));
            while now < end {
                while let Some(&(_, track, message)) = events.next_if(|event| event.0 <= now) {
                    peer.send(track, message);
                }
                let next = events.peek().map_or(end, |event| event.0.min(end));
                let piece = now - start..next - start;
                peer.render(&mut left[piece.clone()], &mut right[piece.clone()]);
                hear(&left[piece.clone()], &right[piece]);
                now = next;
            }
        }
    }
}
