//! How a song's own effects are connected. The conformance tests measure their times and rates.

use super::*;
use crate::Strip;

const DISTORTION: [u8; 2] = [0x49, 0];

/// With the standard effects on, and no reverb send.
fn rig(zone: Zone, points: Vec<i16>) -> Rig {
    let mut rig = Rig::new(zone, points);
    rig.0.configure(Settings::default());
    rig.control(91, 0);
    rig
}

/// Channel 1 goes through this XG variation effect.
fn inserted(kind: [u8; 2]) -> Rig {
    let mut rig = rig(looped(), sine());
    rig.send(&xg([2, 1, 0x40], &kind)).send(&xg([2, 1, 0x5A], &[0, 0]));
    rig
}

/// One message of each kind that the switch covers.
fn every_setting() -> [Vec<u8>; 7] {
    [
        gs([0x40, 1, 0x30], &[0]),
        gs([0x40, 1, 0x38], &[5]),
        xg([2, 1, 0x5A], &[1]),
        xg([8, 0, 0x11], &[20]),
        xg([3, 0, 0x0C], &[1]),
        gs([0x40, 2, 1], &[70]),
        gs([0x40, 0x43, 0x20], &[0]),
    ]
}

/// Channels 1 to 3 play, with every send up.
fn ensemble(settings: &[Vec<u8>]) -> Rig {
    let mut rig = rig(looped(), sine());
    settings.iter().for_each(|message| _ = rig.send(message));
    for channel in 0..3 {
        [91, 93, 94].into_iter().for_each(|number| _ = rig.send(&[0xB0 + channel, number, 90]));
        rig.0.send(strip(channel.into()), &[0x90 + channel, 60 + 3 * channel, 100]);
    }
    rig
}

#[test]
fn the_switch_leaves_the_standard_effects_and_can_bring_the_songs_back() {
    let standard = ensemble(&[GM_ON.to_vec(), vec![0xB0, 7, 127]]).frames(RATE / 2);
    let own = ensemble(&every_setting()).frames(RATE / 2);
    assert!(own != standard);
    let mut rig = ensemble(&every_setting());
    rig.0.set_song_effects(false);
    assert!(rig.frames(RATE / 2) == standard);
    let mut rig = ensemble(&every_setting());
    [false, true].into_iter().for_each(|on| rig.0.set_song_effects(on));
    assert!(rig.frames(RATE / 2) == own);
}

#[test]
fn a_reset_brings_back_the_standard_effects() {
    let settings = [&every_setting()[..], &[GS_RESET.to_vec()]].concat();
    assert!(
        ensemble(&settings).frames(RATE / 2) == ensemble(&[GS_RESET.to_vec()]).frames(RATE / 2)
    );
}

#[test]
fn gs_default_hall_is_the_standard_reverb() {
    let hall = [gs([0x40, 1, 0x30], &[4])];
    let [own, standard] = [&hall[..], &[]].map(|it| energy(&split(&mut ensemble(it), RATE)[0]));
    assert_near(10.0 * (own / standard).log10(), 0.0, 0.1);
}

#[test]
fn with_every_effect_the_pairs_and_the_stems_add_up_to_the_mix() {
    let mix = ensemble(&every_setting()).frames(RATE / 2);
    let pairs = split(&mut ensemble(&every_setting()), RATE / 2);
    let stems = [0, 1, 2].map(|heard| {
        let mut rig = ensemble(&every_setting());
        for id in (0..3).filter(|&index| index != heard).filter_map(StripId::new) {
            rig.0.set_strip(id, Strip { gain: 0.0, ..Strip::default() });
        }
        rig.frames(RATE / 2)
    });
    for (frame, mixed) in mix.into_iter().enumerate() {
        assert_near(pairs.iter().step_by(2).map(|left| left[frame]).sum(), mixed, 1e-5);
        assert_near(stems.iter().map(|stem| stem[frame]).sum(), mixed, 1e-5);
    }
}

#[test]
fn an_inserted_effect_stays_on_its_parts_pair_and_feeds_its_sends() {
    let sounding = |rig: &mut Rig| {
        let outputs = split(rig.on_key(60), 5000);
        Vec::from_iter((0..34).filter(|&index| peak(&outputs[index]) > 1e-9))
    };
    assert_eq!(sounding(&mut inserted(DISTORTION)), [2, 3]);
    assert_eq!(sounding(inserted(DISTORTION).control(91, 60)), [0, 1, 2, 3]);
    assert_eq!(sounding(inserted(DISTORTION).control(10, 0)), [2]);
}

#[test]
fn a_drive_adds_odd_harmonics_and_levels_the_sound() {
    let roland = || {
        let mut rig = rig(looped(), sine());
        rig.send(&gs([0x40, 3, 0], &[1, 0x10])).send(&gs([0x40, 3, 0x17], &[0]));
        rig.send(&gs([0x40, 0x41, 0x22], &[1]));
        rig
    };
    for mut rig in [inserted(DISTORTION), inserted([0x4A, 0]), inserted([0x4B, 0]), roland()] {
        let audio = rig.on_key(60).settled();
        let partial = |n: f32| {
            let angle = |at: usize| TAU * n * (at % 100) as f32 / 100.0;
            let sum = |f: fn(f32) -> f32| {
                audio.iter().enumerate().map(|(at, x)| x * f(angle(at))).sum::<f32>()
            };
            sum(f32::sin).hypot(sum(f32::cos))
        };
        assert!(partial(3.0) > partial(1.0) / 10.0 && partial(2.0) < partial(1.0) / 1000.0);
        // 6 dB less at the input.
        let loud = energy(&audio);
        assert!(energy(&rig.control(11, 90).settled()) > loud * 0.7);
    }
}

#[test]
fn a_tracks_fader_changes_the_level_of_a_drive_and_not_its_tone() {
    let full = inserted(DISTORTION).on_key(60).settled();
    let mut rig = inserted(DISTORTION);
    rig.0.set_strip(StripId::new(0).unwrap(), Strip { gain: 0.1, ..Strip::default() });
    for (quiet, full) in rig.on_key(60).settled().into_iter().zip(full) {
        assert_near(quiet, 0.1 * full, 1e-6);
    }
}

#[test]
fn a_compressor_divides_a_change_of_level_by_its_ratio() {
    // A ratio of 5, and 6 dB less at the input.
    let mut rig = inserted([0x53, 0]);
    rig.on_key(60).frames(RATE / 2);
    let loud = rig.level();
    rig.control(11, 90).frames(RATE / 2);
    assert_near(loud - rig.level(), 5.98 / 5.0, 0.1);
}

#[test]
fn a_part_that_is_all_reverb_is_nearly_as_loud_as_it_was() {
    let burst = |rig: &mut Rig| energy(&rig.on_key(60).stereo(2 * RATE).concat());
    // Noise, since a room answers each single pitch differently.
    let noise =
        || Vec::from_iter((0..9000_i32).map(|at| ((at * at % 8191 * at) % 8191 - 4095) as i16));
    let soft = || Zone::instrument().set(crate::bank::Generator::FilterCutoff, 8000);
    let dry = burst(&mut rig(soft(), noise()));
    for kind in [0x01, 0x09, 0x0A, 0x0B] {
        let mut rig = rig(soft(), noise());
        rig.send(&xg([2, 1, 0x40], &[kind, 0])).send(&xg([2, 1, 0x54], &[0, 127]));
        let wet = burst(rig.send(&xg([2, 1, 0x5B], &[0])));
        assert_near(10.0 * (wet / dry).log10(), -3.0, 4.0);
    }
}

#[test]
fn a_type_that_is_not_built_passes_dry_a_block_later() {
    let dry = rig(looped(), sine()).on_key(60).frames(1000);
    assert_eq!(inserted([0x50, 0]).on_key(60).frames(1064)[64..], dry);
}

#[test]
fn controller_94_needs_a_gs_reset_or_a_shared_variation_and_drums_have_a_share_of_it() {
    let drums = |messages: &[&[u8]]| {
        let kit = Patch { bank: Patch::DRUM_BANK, program: 0 };
        let mut rig = Rig::on(bank(&[(kit, Zone::instrument(), sine())]), None, RATE);
        messages.iter().for_each(|message| _ = rig.send(message));
        rig.select([120, 0, 0]).control(94, 127);
        rig
    };
    let echo = |rig: &mut Rig| peak(&rig.on_key(60).frames(RATE / 2)[2000..]);
    let echoes = |messages: &[&[u8]]| echo(&mut drums(messages));
    let shared = xg([2, 1, 0x5A], &[1]);
    assert!(echoes(&[GS_RESET]) > 0.01 && echoes(&[XG_ON, &shared]) > 0.01);
    assert_eq!([echoes(&[]), echoes(&[GM_ON]), echoes(&[XG_ON])], [0.0; 3]);
    let halved = echo(drums(&[XG_ON, &shared]).send(&xg([0x31, 60, 7], &[64])));
    assert_near(halved / echoes(&[XG_ON, &shared]), 64.0 / 127.0, 1e-4);
}

#[test]
fn the_dry_level_counts_only_while_the_variation_is_shared() {
    let mut rig = rig(looped(), sine());
    assert_near(rig.send(&xg([8, 0, 0x11], &[64])).on_key(60).level(), 0.0, 0.01);
    assert_near(rig.send(&xg([2, 1, 0x5A], &[1])).level(), decibels(64.0 / 127.0), 0.01);
}

#[test]
fn the_equalizers_have_their_gains_and_a_gs_part_can_pass_by() {
    // A bell of 6 dB at 500 Hz, heard at 500 Hz.
    let mut bell = rig(looped(), sine());
    bell.send(&xg([2, 0x40, 5], &[70, 28, 20])).rpn(1, 112, 0);
    assert_near(bell.on_key(60).level(), 6.0, 0.02);

    let mut shelf = rig(looped(), steady());
    assert_near(shelf.send(&gs([0x40, 2, 1], &[58])).on_key(60).level(), -6.0, 0.02);
    assert_near(shelf.send(&gs([0x40, 0x41, 0x20], &[0])).level(), 0.0, 0.02);
}

#[test]
fn an_equalizer_delays_nothing() {
    let mut rig = rig(looped(), steady());
    rig.send(&gs([0x40, 2, 3], &[70])).frames(100);
    assert!(rig.on_key(60).frames(1)[0] > 0.0);
}

#[test]
fn a_type_resets_the_parameters_that_came_before_it() {
    let (kind, time) = (xg([2, 1, 0], &[2, 0]), xg([2, 1, 2], &[60]));
    let audio = |settings: &[Vec<u8>]| ensemble(settings).frames(RATE / 4);
    assert!(audio(&[time.clone(), kind.clone()]) == audio(std::slice::from_ref(&kind)));
    assert!(audio(&[kind.clone(), time]) != audio(&[kind]));
}

#[test]
fn effects_follow_the_lowest_port_that_sets_them() {
    let (room, plate) = (gs([0x40, 1, 0x30], &[0]), gs([0x40, 1, 0x30], &[5]));
    let mut rig = ensemble(std::slice::from_ref(&room));
    [&plate[..], GS_RESET]
        .into_iter()
        .for_each(|it| rig.0.send(Route { port: 1, strip: None }, it));
    assert!(rig.frames(RATE / 4) == ensemble(&[room]).frames(RATE / 4));
}

#[test]
fn every_type_is_about_as_loud_as_its_input_and_ends_in_sleep_with_no_denormal() {
    // Sixteen harmonics, at the level of an ordinary part.
    let saw = Vec::from_iter((0..1000).map(|at| (at % 40 - 20) * 400 + 200));
    let yamaha = (0..0x70).map(|high| [xg([2, 1, 0x40], &[high, 0]), xg([2, 1, 0x5A], &[0, 0])]);
    let kinds = (0..0x74)
        .map(|low| [1, low])
        .chain((0..13).flat_map(|low| [2, 4, 0x11].map(|high| [high, low])));
    let roland = kinds.map(|kind| [gs([0x40, 3, 0], &kind), gs([0x40, 0x41, 0x22], &[1])]);
    let bank = bank(&[(Patch::default(), looped(), saw)]);
    let mut rig = Rig::on(bank, None, 16_000);
    let dry = energy(&rig.on_key(36).stereo(16_000).concat());
    for settings in yamaha.chain(roland) {
        rig.0.reset();
        settings.iter().for_each(|message| _ = rig.send(message));
        let wet = energy(&rig.control(7, 127).on_key(36).stereo(16_000).concat());
        let gain = 10.0 * (wet / dry).log10();
        assert!((-9.0..9.0).contains(&gain), "{:02X?}: {gain} dB", settings[0]);
        rig.off_key(36);
        let seconds = (0..40).take_while(|_| {
            assert!(!rig.frames(16_000).iter().any(|frame| frame.is_subnormal()));
            !rig.0.is_idle()
        });
        assert!(seconds.count() < 40, "{:02X?}", settings[0]);
    }
}
