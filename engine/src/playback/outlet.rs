//! Where the messages of one frame go.

use tactus_synth::{Route, StripId, Synth};

use crate::handoff::SoundingKeys;
use crate::status::SentEvent;
use crate::units::Tick;

pub(crate) struct Outlet<'a> {
    pub synth: Option<&'a mut (dyn Synth + 'static)>,
    pub sent: &'a mut dyn FnMut(SentEvent<'_>),
    pub keys: &'a SoundingKeys,
    /// In the block.
    pub frame: usize,
    pub tick: Tick,
}

impl Outlet<'_> {
    /// Sends a message to the synth and out. `track` is where it stands in the song, if it does.
    pub fn send(&mut self, route: Route, track: Option<usize>, bytes: &[u8]) {
        self.sound(route, bytes);
        self.report(route.port, track, bytes);
    }

    /// Sends a message to the synth alone.
    pub fn sound(&mut self, route: Route, bytes: &[u8]) {
        if let Some(strip) = route.strip {
            self.keys.observe(strip, bytes);
        }
        if let Some(synth) = &mut self.synth {
            synth.send(route, bytes);
        }
    }

    /// Tells the synth that the song starts here.
    pub fn mark_start(&mut self) {
        if let Some(synth) = &mut self.synth {
            synth.mark_start();
        }
    }

    /// Sends a message out alone.
    pub fn report(&mut self, port: u8, track: Option<usize>, bytes: &[u8]) {
        (self.sent)(SentEvent { frame: self.frame, tick: self.tick, track, port, bytes });
    }
}

/// The route of a track's messages, or of those that belong to no track.
pub(crate) fn route(port: u8, track: Option<usize>) -> Route {
    Route { port, strip: track.and_then(StripId::new) }
}
