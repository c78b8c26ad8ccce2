//! The host's transport, in the engine's terms.

use nice_plug::prelude::{PluginApi, Transport};
use tactus_engine::HostTransport;

/// Gives only what the host has said. nice-plug's accessors would derive seconds from beats at the
/// present tempo, and so turn each change of tempo into a jump.
pub(crate) fn read(transport: &Transport, api: PluginApi, offline: bool) -> Option<HostTransport> {
    let from_frames = |frames: i64| frames as f64 / f64::from(transport.sample_rate);
    let seconds = transport.pos_seconds.or(transport.pos_samples.map(from_frames));
    let beats =
        if api == PluginApi::Standalone { jack_beats(transport) } else { transport.pos_beats };
    (transport.playing || beats.is_some() || seconds.is_some()).then_some(HostTransport {
        playing: transport.playing,
        recording: transport.recording,
        bpm: transport.tempo,
        beats,
        seconds,
        // A bounce plays through a cycle, though a host may still report it.
        cycle_beats: transport.loop_range_beats.filter(|_| !offline),
    })
}

/// JACK counts bars and beats from 1. nice-plug counts them from 0, and takes every bar for four
/// quarters. Where a beat is a quarter, the true position can be had back.
fn jack_beats(transport: &Transport) -> Option<f64> {
    let bar = f64::from(transport.bar_number?);
    let in_bar = transport.pos_beats? - 4.0 * bar - 1.0;
    let bar_length = f64::from(transport.time_sig_numerator?);
    (transport.time_sig_denominator? == 4).then_some((bar - 1.0) * bar_length + in_bar)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_that_says_nothing_has_no_transport() {
        assert_eq!(read(&Transport::new(48_000.0), PluginApi::Clap, false), None);
    }

    #[test]
    fn half_way_through_beat_2_of_jacks_bar_3_in_waltz_time_is_beat_7_and_a_half() {
        let transport = Transport {
            time_sig_numerator: Some(3),
            time_sig_denominator: Some(4),
            bar_number: Some(3),
            pos_beats: Some(3.0 * 4.0 + 2.0 + 0.5),
            ..Transport::new(48_000.0)
        };
        assert_eq!(read(&transport, PluginApi::Standalone, false).unwrap().beats, Some(7.5));
    }
}
