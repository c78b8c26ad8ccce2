//! `tactus render` of one song.

use tactus_engine::{ChannelMessage, Message, Tick};

use crate::support::*;

/// The samples of a beat, in both channels.
const BEAT_SAMPLES: usize = 2 * BEAT as usize;

#[test]
fn audio_begins_at_frame_0_and_ends_when_its_tail_has() {
    let folder = Folder::new();
    let samples = folder.render("duet.mid --solo 2");
    let first = samples.iter().position(|&sample| sample != 0.0).unwrap();
    assert!((2 * BEAT_SAMPLES..2 * BEAT_SAMPLES + 16).contains(&first), "{first}");
    assert!(samples.len() > 4 * BEAT_SAMPLES + 4800);
    assert!(peak(&samples) > 0.01 && peak(&samples[samples.len() - 200..]) < 1e-4);
    assert_eq!(folder.render("duet.mid --tail 0").len(), 4 * BEAT_SAMPLES);
}

#[test]
fn mary_had_a_little_lamb_sounds_for_seven_and_a_quarter_seconds() {
    let folder = Folder::new();
    let mary = "FE01 FD1E FB00 4008 3E08 3C08 4008 4008 4008 4008 FF08 FA00
                F900 3E08 3E08 3E08 FF08 4008 4308 4308 FF08 F900 3E08 3E08 4008 3E08 3C08";
    folder.write("mary.txt", mary);
    let samples = folder.render("mary.txt --tail 0");
    assert_eq!(samples.len(), 2 * 48 * 7250);
    assert!(peak(&samples[samples.len() - 960..]) > 0.01);
}

#[test]
fn silence_lasts_exactly_as_long_as_the_song() {
    let folder = Folder::new();
    assert_eq!(folder.render("duet.mid --mute 1,2 --loop 0:100"), [0.0; 5 * BEAT_SAMPLES]);
    folder.write("empty.mid", midi_file([]));
    assert_eq!(folder.render("empty.mid"), [0.0; 0]);
}

#[test]
fn the_block_size_changes_no_sample() {
    let folder = Folder::new();
    let usual = folder.render("duet.mid --rate 333");
    for size in [1, 61, 100_000] {
        assert!(
            folder.render(&format!("duet.mid --rate 333 --block-size {size}")) == usual,
            "{size}"
        );
    }
}

#[test]
fn each_bit_depth_is_within_half_a_step_of_floating_point() {
    let folder = Folder::new();
    let exact = folder.render("duet.mid --sample-rate 22050");
    for bits in [16, 24] {
        folder.succeed(&format!("render duet.mid -o n.wav --sample-rate 22050 --bit-depth {bits}"));
        let spec = hound::WavReader::open(folder.path("n.wav")).unwrap().spec();
        assert_eq!((spec.channels, spec.sample_rate, spec.bits_per_sample), (2, 22_050, bits));
        let rounded = folder.samples("n.wav");
        let errors: Vec<_> = rounded.iter().zip(&exact).map(|(a, b)| a - b).collect();
        assert!(rounded.len() == exact.len() && peak(&errors) <= 0.5_f32.powi(bits.into()));
    }
}

#[test]
fn gain_is_in_decibels() {
    let folder = Folder::new();
    let ratio = peak(&folder.render("duet.mid --gain -20")) / peak(&folder.render("duet.mid"));
    assert!((ratio - 0.1).abs() < 1e-4, "{ratio}");
}

#[test]
fn without_effects_the_tail_is_shorter() {
    let folder = Folder::new();
    let mut track = part("", 0, 0, &[60]);
    track.add(Tick(0), ChannelMessage::controller(0, 91, 127));
    folder.write("wet.mid", midi_file([track]));
    let dry = folder.render("wet.mid --no-effects");
    assert!(dry.len() + BEAT_SAMPLES < folder.render("wet.mid").len());
    assert!(dry == folder.render("wet.mid --reverb 0 --chorus 0"));
}

#[test]
fn without_its_own_effect_settings_a_song_has_the_standard_reverb() {
    let folder = Folder::new();
    let mut track = part("", 0, 10, &[60]);
    folder.write("plain.mid", midi_file([track.clone()]));
    // GS: the reverb is Room 1.
    let room = [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x01, 0x30, 0x00, 0x0F, 0xF7];
    track.add(Tick(0), Message::SysEx(&room));
    folder.write("room.mid", midi_file([track]));
    let plain = folder.render("plain.mid");
    assert!(folder.render("room.mid") != plain);
    assert!(folder.render("room.mid --no-song-effects") == plain);
}

#[test]
fn the_best_quality_plays_the_same_song_at_any_block_size() {
    let folder = Folder::new();
    let (standard, best) = (folder.render("duet.mid"), folder.render("duet.mid --quality best"));
    let difference: Vec<f32> = standard.iter().zip(&best).map(|(a, b)| a - b).collect();
    assert!((f32::MIN_POSITIVE..0.1 * peak(&standard)).contains(&peak(&difference)));
    assert!(folder.render("duet.mid --quality best --block-size 37") == best);
    assert!(folder.render("duet.mid --quality standard") == standard);
}

#[test]
fn a_duration_cuts_or_pads_and_may_fade() {
    let folder = Folder::new();
    assert_eq!(folder.render("duet.mid --duration 9").len(), 18 * BEAT_SAMPLES);
    let cut = folder.render("duet.mid --duration 1");
    let faded = folder.render("duet.mid --duration 1 --fade 0.5");
    assert_eq!((cut.len(), faded.len()), (2 * BEAT_SAMPLES, 2 * BEAT_SAMPLES));
    assert!(cut[..BEAT_SAMPLES - 2] == faded[..BEAT_SAMPLES - 2]);
    let last_tenth = 2 * BEAT_SAMPLES - BEAT_SAMPLES / 10;
    assert!(peak(&faded[last_tenth..]) <= 0.01 * peak(&cut[last_tenth..]));
}

#[test]
fn a_long_silence_at_the_end_is_left_out_unless_a_loop_or_a_duration_covers_it() {
    let folder = Folder::new();
    let ending_at = |seconds: u64| {
        let mut track = part("", 0, 0, &[60, 62]);
        track.set_end(Tick(seconds * 200));
        folder.write("song.mid", midi_file([track]));
    };
    let seconds = |options: &str| {
        folder.render(&format!("song.mid --sample-rate 8000 --tail 0 {options}")).len() / 16_000
    };
    ending_at(11);
    assert_eq!(seconds(""), 11);
    ending_at(12);
    for (options, expected) in [
        ("", 1),
        ("--loop 0:200", 2),
        ("--loop 0:600", 6),
        ("--loop-count 1", 24),
        ("--duration 20", 20),
    ] {
        assert_eq!(seconds(options), expected, "{options}");
    }
    assert_eq!(folder.info("song.mid")["seconds"], 12.0);

    ending_at(1);
    let short = folder.render("song.mid");
    ending_at(3 * 86_400);
    assert!(folder.render("song.mid") == short);
}

#[test]
fn equal_tones_are_heard_apart() {
    let folder = Folder::new();
    folder.write("same.rtttl", "Same:d=4,o=5,b=120:e,e,e");
    let samples = folder.render("same.rtttl --no-effects");
    // Five milliseconds, in both channels.
    let window = 480;
    for onset in [BEAT_SAMPLES, 2 * BEAT_SAMPLES] {
        let (gap, tone) = (&samples[onset - window..onset], &samples[onset..][..4 * window]);
        assert!(peak(gap) < 0.05 * peak(tone), "{} {}", peak(gap), peak(tone));
    }
}

#[test]
fn an_sp_midi_song_drops_the_channels_that_the_polyphony_has_no_room_for() {
    let folder = Folder::new();
    let [mut lead, bass] = duet();
    lead.add(Tick(0), Message::SysEx(&[0xF0, 0x7F, 0x7F, 0x0B, 0x01, 0, 8, 1, 16, 0xF7]));
    folder.write("song.mid", midi_file([lead, bass]));
    assert!(folder.render("song.mid --polyphony 16") == folder.render("duet.mid --polyphony 16"));
    assert!(folder.render("song.mid --polyphony 15") == folder.render("duet.mid --mute 2"));
}

#[test]
fn a_song_of_days_needs_a_duration() {
    let folder = Folder::new();
    folder.write("days.mid", midi_file([part("", 0, 3 * 86_400 * 200, &[60])]));
    let refusal = folder.run("render days.mid -o out.wav");
    assert_eq!(refusal.code, Some(1));
    assert!(refusal.stderr.contains("limit of 3 hours") && refusal.stderr.contains("--duration"));
    assert!(folder.run("render days.mid -o out.wav --duration 7:00:00").stderr.contains("4 GiB"));
    assert_eq!(folder.render("days.mid --duration 0.5").len(), BEAT_SAMPLES);
}

#[test]
fn either_synth_plays_and_the_bank_is_named() {
    let folder = Folder::new();
    let [native, rusty] =
        ["native", "rustysynth"].map(|kind| folder.render(&format!("duet.mid --synth {kind}")));
    assert!(peak(&native) > 0.01 && peak(&rusty) > 0.01 && native != rusty);
    let said = folder.succeed("render duet.mid -o out.wav").stderr;
    assert!(said.starts_with("bank: ") && said.contains("built-in"), "{said}");
    assert_eq!(folder.succeed("render duet.mid -o out.wav --quiet").stderr, "");
}
