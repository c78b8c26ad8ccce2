//! The cost of far more notes than there are voices.

use std::time::{Duration, Instant};

use anyhow::Result;
use tactus_synth::Bank;

use crate::peers::{Peer, Tactus};
use crate::report::{Goal, figure, section, target};
use crate::script::Script;
use crate::{RATE, SF2};

const NOTES: usize = 288_000;
const SECONDS: usize = 5;
const CHORDS: usize = 1000;
const POLYPHONIES: [usize; 2] = [256, 1024];

/// A chord every 5 ms, of any piano keys on 15 channels, each held for a tenth of a second.
fn script() -> Script {
    let (mut random, frames) = (fastrand::Rng::with_seed(1), SECONDS * RATE as usize);
    let events = (0..NOTES).flat_map(|note| {
        let (start, channel) = (note * CHORDS / NOTES * frames / CHORDS, random.u8(10..25) % 16);
        let (key, velocity) = (random.u8(21..109), random.u8(30..128));
        let end = start + RATE as usize / 10;
        let track = usize::from(channel);
        [(start, track, [0x90 + channel, key, velocity]), (end, track, [0x80 + channel, key, 0])]
    });
    Script::of(events.collect(), frames)
}

/// Tells the wall time of rendering from that of the messages. A thread's own clock is too slow to
/// read so often.
struct Timed {
    synth: Tactus,
    rendering: Duration,
}

impl Peer for Timed {
    fn reset(&mut self) {
        self.synth.reset();
        self.rendering = Duration::ZERO;
    }

    fn send(&mut self, track: usize, message: [u8; 3]) {
        self.synth.send(track, message);
    }

    fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let start = Instant::now();
        self.synth.render(left, right);
        self.rendering += start.elapsed();
    }
}

pub fn flood() -> Result<()> {
    section(&format!("{NOTES} notes in {SECONDS} s, in wall time"));
    let (bank, script) = (Bank::open(SF2)?, script());
    // The whole, and the messages alone.
    let mut least = [[f64::MAX; 2]; POLYPHONIES.len()];
    for _ in 0..5 {
        for (polyphony, least) in POLYPHONIES.into_iter().zip(&mut least) {
            let mut peer =
                Timed { synth: Tactus::new(&bank, polyphony)?, rendering: Duration::ZERO };
            let start = Instant::now();
            script.play(&mut peer, 512);
            let whole = start.elapsed();
            for (least, time) in least.iter_mut().zip([whole, whole - peer.rendering]) {
                *least = least.min(time.as_secs_f64());
            }
        }
    }
    for (polyphony, [whole, messages]) in POLYPHONIES.into_iter().zip(least) {
        figure(&format!("{polyphony} voices"), 100.0 * whole / SECONDS as f64, "% of real time");
        figure(
            &format!("{polyphony}: starting and ending a note"),
            1e9 * messages / NOTES as f64,
            "ns",
        );
    }
    target(
        "cost of a note at 1024 voices to 256",
        least[1][1] / least[0][1],
        "x",
        Goal::AtMost(1.3),
    );
    Ok(())
}
