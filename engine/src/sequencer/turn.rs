//! Lets one thread at a time call the listeners.

use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use super::lock;

/// A lock that the thread which holds it is refused, where a plain one would hang: a listener may
/// itself call `poll`.
#[derive(Default)]
pub(super) struct Turn {
    gate: Mutex<()>,
    holder: Mutex<Option<ThreadId>>,
}

pub(super) struct TurnGuard<'a> {
    turn: &'a Turn,
    _gate: MutexGuard<'a, ()>,
}

impl Turn {
    /// Waits for the turn, unless this thread has it already.
    pub fn enter(&self) -> Option<TurnGuard<'_>> {
        if self.is_ours() {
            return None;
        }
        let gate = lock(&self.gate);
        *lock(&self.holder) = Some(thread::current().id());
        Some(TurnGuard { turn: self, _gate: gate })
    }

    pub fn is_ours(&self) -> bool {
        let holder = *lock(&self.holder);
        holder.is_some_and(|holder| holder == thread::current().id())
    }
}

impl Drop for TurnGuard<'_> {
    fn drop(&mut self) {
        *lock(&self.turn.holder) = None;
    }
}
