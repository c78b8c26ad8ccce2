//! Where live input sounds.

use tactus_synth::Route;

use crate::playback::{Outlet, Playback, route};
use crate::sequence::{Action, ChannelMessage};

const SUSTAIN: u8 = 64;
/// The sustain pedal is remembered like one more key.
const PEDAL: usize = 128;

/// Remembers the route of each key that is down, so that it comes up on the same one even if
/// another track has been chosen meanwhile.
pub(super) struct LiveRoutes {
    down: Box<[[Option<Route>; PEDAL + 1]]>,
}

impl LiveRoutes {
    pub fn new() -> Self {
        Self { down: vec![[None; PEDAL + 1]; 16].into() }
    }

    pub fn clear(&mut self) {
        self.down.fill([None; PEDAL + 1]);
    }

    /// Sounds a message, and tells on which port.
    pub fn play(
        &mut self,
        message: ChannelMessage,
        playback: &Playback,
        out: &mut Outlet<'_>,
    ) -> u8 {
        let channel = message.channel();
        let chosen = chosen_route(channel, playback);
        let (index, up, goes_down) = match message.action() {
            Action::NoteOn { key, .. } => {
                (key.into(), ChannelMessage::note_off(channel, key), true)
            }
            Action::NoteOff { key, .. } => (key.into(), message, false),
            Action::Controller { number: SUSTAIN, value } => {
                (PEDAL, ChannelMessage::controller(channel, SUSTAIN, 0), value >= 64)
            }
            _ => {
                out.sound(chosen, message.bytes());
                return chosen.port;
            }
        };
        let earlier = &mut self.down[usize::from(channel)][index];
        let route = if goes_down { chosen } else { earlier.unwrap_or(chosen) };
        if let Some(earlier) = earlier.filter(|&earlier| earlier != route) {
            out.sound(earlier, up.bytes());
        }
        // A key keeps its route when it comes up, in case it was struck more than once.
        *earlier = (goes_down || index != PEDAL).then_some(route);
        out.sound(route, message.bytes());
        route.port
    }
}

fn chosen_route(channel: u8, playback: &Playback) -> Route {
    let score = playback.score();
    let ports = &score.timeline.ports;
    let chosen = playback.controls.live_track.filter(|&track| track < ports.len());
    match chosen.or(score.tracks.first_armed(channel)) {
        Some(track) => route(ports[track], Some(track)),
        None => route(0, score.timeline.first_track[usize::from(channel)].map(usize::from)),
    }
}
