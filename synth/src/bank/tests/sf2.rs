use super::files::{Font, bag, chunk};
use super::{generators, points, regions, span};
use crate::Patch;
use crate::bank::Generator::*;
use crate::bank::{Bank, BankError, Generator, Generators, LoopMode, PADDING};

#[test]
fn a_sample_comes_with_its_points_and_tuning() {
    let bank = Font::plain().load();
    let region = regions(&bank, 60, 100)[0];
    assert_eq!(points(&bank, region), Vec::from_iter(1..=100));
    let sample = region.sample();
    assert_eq!((sample.rate, sample.root_key, sample.correction), (22_050, 69, -5));
    assert_eq!((bank.name(), bank.warnings()), ("Test", &[][..]));
}

#[test]
fn the_padding_around_the_samples_is_silent() {
    let bank = Font::plain().load();
    let points = bank.data().points();
    assert_eq!([&points[..PADDING], &points[PADDING + 100..]], [[0; PADDING]; 2]);
}

#[test]
fn a_local_zone_replaces_the_global_one_and_a_preset_adds_to_an_instrument() {
    let preset = vec![bag().set(Pan, 1).set(FineTune, 2), bag().set(Pan, 10).instrument(0)];
    let instrument = vec![bag().set(Pan, 100).set(FineTune, 20), bag().set(Pan, 300).sample(0)];
    let generators = generators(&Font::new(preset, instrument).load());
    assert_eq!([generators[Pan], generators[FineTune]], [310.0, 22.0]);
    assert_eq!([generators[FilterCutoff], generators[VolEnvAttack]], [13500.0, -12000.0]);
}

#[test]
fn a_preset_cannot_set_what_belongs_to_a_sample() {
    let preset = bag().set(StartOffset, 5).set(SampleModes, 1).set(RootKey, 9).instrument(0);
    let generators = generators(&Font::new(vec![preset], vec![bag().sample(0)]).load());
    assert_eq!([StartOffset, SampleModes, RootKey].map(|it| generators[it]), [0.0, 0.0, -1.0]);
}

#[test]
fn attenuation_counts_four_tenths() {
    let preset = vec![bag().set(Attenuation, 50).instrument(0)];
    let bank = Font::new(preset, vec![bag().set(Attenuation, 100).sample(0)]).load();
    assert_eq!(generators(&bank)[Attenuation], 60.0);
}

#[test]
fn a_note_must_be_in_the_ranges_of_both_levels() {
    let instrument = vec![bag().velocities(50, 127), bag().keys(55, 80).sample(0)];
    let bank = Font::new(vec![bag().keys(40, 60).instrument(0)], instrument).load();
    let notes = [(55, 50), (60, 127), (54, 100), (61, 100), (58, 49)];
    assert_eq!(notes.map(|(key, velocity)| regions(&bank, key, velocity).len()), [1, 1, 0, 0, 0]);
}

#[test]
fn unknown_and_misplaced_generators_are_ignored() {
    let zone = bag().raw(14, 7).raw(999, 7).set(Pan, 1).set(Pan, 2).sample(0).set(Pan, 3);
    let late_global = bag().set(FineTune, 50);
    let generators = generators(&Font::with_instrument(vec![zone, late_global]).load());
    assert_eq!([generators[Pan], generators[FineTune]], [2.0, 0.0]);
}

#[test]
fn sample_modes_select_the_loop() {
    let modes = [0, 1, 2, 3].map(|mode| {
        let bank = Font::with_instrument(vec![bag().set(SampleModes, mode).sample(0)]).load();
        span(regions(&bank, 60, 100)[0]).mode
    });
    assert_eq!(modes, [LoopMode::Off, LoopMode::Continuous, LoopMode::Off, LoopMode::UntilRelease]);
}

#[test]
fn offsets_move_the_ends_and_the_loop() {
    let zone = bag().set(StartOffset, 3).set(EndOffset, -4).set(SampleModes, 1);
    let zone = zone.set(LoopStartOffset, -32_763).set(LoopStartCoarseOffset, 1);
    let bank = Font::with_instrument(vec![zone.set(LoopEndOffset, -6).sample(0)]).load();
    let span = span(regions(&bank, 60, 100)[0]);
    let places = [span.start, span.end, span.loop_start, span.loop_end];
    assert_eq!(places.map(|place| place as usize - PADDING), [3, 96, 25, 74]);
}

#[test]
fn no_offset_takes_a_span_outside_its_sample() {
    let bank = Font::plain().load();
    let sample = regions(&bank, 60, 100)[0].sample();
    let amounts = [f32::NAN, f32::MIN, -90.0, -59.0, -1.0, 0.0, 59.0, 90.0, f32::MAX];
    for case in 0..amounts.len().pow(5) {
        let mut generators = Generators([0.0; Generator::COUNT]);
        let moved = [StartOffset, EndOffset, LoopStartOffset, LoopEndOffset, EndCoarseOffset];
        for (digit, generator) in (0..).zip(moved) {
            generators[generator] = amounts[case / amounts.len().pow(digit) % amounts.len()];
        }
        generators[SampleModes] = (case % 2) as f32;
        let Some(span) = sample.span(&generators) else { continue };
        let first = PADDING as u32;
        assert!(first <= span.start.min(span.loop_start) && span.end <= first + 100, "{span:?}");
        assert!(span.start < span.loop_end && span.loop_end <= span.end, "{span:?}");
        assert!(span.mode == LoopMode::Off || span.loop_start + 2 <= span.loop_end, "{span:?}");
    }
}

#[test]
fn low_bytes_line_up_with_their_points() {
    let after_smpl = chunk(b"sm24", &Vec::from_iter(101..=200));
    let bank = Font { after_smpl, ..Font::plain() }.load();
    let padded = [vec![0; PADDING], Vec::from_iter(101..=200), vec![0; PADDING]].concat();
    assert_eq!(bank.data().low_bytes().unwrap(), padded);
    assert_eq!(points(&bank, regions(&bank, 60, 100)[0]), Vec::from_iter(1..=100));
}

#[test]
fn low_bytes_of_the_wrong_length_are_dropped_with_a_warning() {
    let bank = Font { after_smpl: chunk(b"sm24", &[1; 50]), ..Font::plain() }.load();
    assert!(bank.data().low_bytes().is_none());
    assert_eq!(bank.warnings(), ["the 24-bit data does not match the samples: playing 16 bits"]);
}

#[test]
fn an_unknown_unpadded_chunk_before_the_samples_does_not_shift_them() {
    let mut bytes = Font::plain().bytes();
    bytes.splice(12..12, *b"junk\x01\0\0\0x");
    let length = bytes.len() as u32 - 8;
    bytes[4..8].copy_from_slice(&length.to_le_bytes());
    let bank = Bank::from_bytes(&bytes, 0).unwrap();
    assert_eq!(points(&bank, regions(&bank, 60, 100)[0]), Vec::from_iter(1..=100));
}

#[test]
fn bad_regions_are_skipped_with_a_warning_each() {
    let zones = (0..6).map(|index| bag().sample(index)).chain([bag().sample(40)]).collect();
    let mut font = Font::new(vec![bag().instrument(0), bag().instrument(7)], zones);
    font.samples.extend([
        ([50, 101, 0, 0, 22_050], 1),
        ([50, 50, 0, 0, 22_050], 1),
        ([0, 100, 0, 0, 0], 1),
        ([0, 100, 0, 0, 22_050], 0x8001),
        ([90, 10, 0, 0, 22_050], 1),
    ]);
    let bank = font.load();
    assert_eq!(regions(&bank, 60, 100).len(), 1);
    let expected = [
        r#"skipped a region of "Strings": sample "Ramp" lies outside the sample data"#,
        r#"skipped a region of "Strings": sample "Ramp" is empty"#,
        r#"skipped a region of "Strings": sample "Ramp" has no sample rate"#,
        r#"skipped a region of "Strings": sample "Ramp" is in a sound card's ROM"#,
        r#"skipped a region of "Strings": there is no sample 40"#,
        r#"skipped a region of "Preset 0:0": there is no instrument 7"#,
    ];
    assert_eq!(bank.warnings(), expected);
}

#[test]
fn a_bank_with_nothing_to_play_is_refused_with_the_first_fault() {
    let error = Bank::from_bytes(&Font::with_instrument(vec![bag().sample(9)]).bytes(), 0);
    assert!(matches!(error, Err(BankError::Empty(cause)) if cause.ends_with("no sample 9")));
}

#[test]
fn a_missing_table_is_named_with_its_offset() {
    let mut bytes = Font::plain().bytes();
    let find = |id: &[u8; 4]| bytes.array_windows().position(|window| window == id).unwrap();
    let (pdta, igen) = (find(b"pdta") - 8, find(b"igen"));
    bytes[igen] = b'x';
    let expected = format!("damaged bank: expected a \"igen\" chunk in the list at byte {pdta}");
    assert_eq!(Bank::from_bytes(&bytes, 0).unwrap_err().to_string(), expected);
}

#[test]
fn tables_too_long_for_their_indices_are_followed() {
    let zone = |pan| (0..30).fold(bag(), |zone, _| zone.set(Pan, pan)).sample(0);
    let mut font = Font::new(vec![bag().instrument(2999)], Vec::new());
    font.instruments = (0..3000).map(|pan| vec![zone(pan)]).collect();
    assert_eq!(generators(&font.load())[Pan], 2999.0);
}

#[test]
fn presets_are_listed_in_order_and_the_first_of_twins_stays() {
    let zone = |pan| vec![bag().set(Pan, pan).instrument(0)];
    let presets = vec![(128, 0, zone(0)), (0, 5, zone(0)), (0, 0, zone(1)), (0, 0, zone(2))];
    let bank = Font { presets, ..Font::plain() }.load();
    let names = Vec::from_iter(bank.instruments().map(|(_, name)| name));
    assert_eq!(names, ["Preset 0:0", "Preset 0:5", "Preset 128:0"]);
    assert_eq!(generators(&bank)[Pan], 1.0);
    assert_eq!(bank.instrument_name(Patch { bank: 0, program: 5 }), Some("Preset 0:5"));
}

#[test]
fn one_note_starts_a_bounded_number_of_voices() {
    let bank = Font::new(vec![bag().instrument(0); 300], vec![bag().sample(0); 300]).load();
    assert_eq!(regions(&bank, 60, 100).len(), 128);
    assert_eq!(bank.warnings(), [r#"skipped a region of "Preset 0:0": it has over 65536"#]);
}

#[test]
fn control_characters_never_reach_a_name() {
    assert_eq!(Font { name: " Evil\x1b[2J\n", ..Font::plain() }.load().name(), "Evil [2J");
}
