//! Far more notes than there are voices.

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};

use super::*;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

fn with_polyphony(polyphony: usize) -> Rig {
    let mut rig = Rig::new(looped().set(Generator::VolEnvRelease, 8000), steady());
    rig.0.configure(Settings { reverb: 0.0, chorus: 0.0, polyphony });
    rig
}

/// The level of notes of these velocities, each against the loudest that there is.
fn sum_of(velocities: impl Iterator<Item = u8>) -> f32 {
    velocities.map(|velocity| (f32::from(velocity) / 127.0).powi(2)).sum()
}

#[test]
fn the_loudest_notes_outlast_any_flood() {
    // In one frame, and a few frames apart, which has the voices fade and finish meanwhile.
    for (polyphony, wait) in [(1, 0), (100, 0), (1024, 0), (100, 1), (1024, 1), (1024, 9)] {
        let (mut rig, mut kept) = (with_polyphony(polyphony), Vec::new());
        for note in 0..6000_usize {
            let velocity = (1 + note * note % 8191 % 127) as u8;
            rig.0.send(strip(note / 128), &[0x90, (note % 128) as u8, velocity]);
            if kept.len() == polyphony {
                kept.remove(0);
            }
            kept.insert(kept.partition_point(|&other| other < velocity), velocity);
            rig.frames(wait);
            assert_eq!(rig.0.voices(), kept.len());
        }
        let expected = sum_of(kept.into_iter());
        assert_near(peak(&rig.settled()) / LEVEL / expected, 1.0, 1e-3);
    }
}

#[test]
fn a_note_that_is_let_go_in_a_full_block_is_the_next_to_give_way() {
    let mut rig = with_polyphony(3);
    rig.send(&[0x90, 60, 127]).send(&[0x90, 61, 100]).send(&[0x90, 62, 20]);
    rig.frames(1000);
    // The first steal ranks the voices, and only then does the pedal take over the loudest.
    rig.send(&[0x90, 63, 110]).control(64, 127).off_key(60).send(&[0x90, 64, 90]);
    assert_near(peak(&rig.settled()) / LEVEL, sum_of([100, 110, 90].into_iter()), 1e-3);
}

#[test]
fn a_flood_allocates_nothing_and_leaves_no_voice_behind() {
    let mut rig = with_polyphony(1024);
    let (mut left, mut right) = ([0.0; 64], [0.0; 64]);
    let violations = violation_count();
    assert_no_alloc(|| {
        for note in 0..40_000_usize {
            let (route, key) = (strip(note % 50), (note * 37 % 128) as u8);
            rig.0.send(route, &[0x90, key, (1 + note % 127) as u8]);
            rig.0.send(route, &[0xB0, 64, (note % 128) as u8]);
            rig.0.send(route, &[0x80, key, 0]);
            // Thousands in one frame, and then thousands in one block.
            let frames = if note % 10_000 < 6000 { 0 } else { usize::from(note % 80 == 0) };
            rig.0.render(&mut [&mut left, &mut right], 0..frames);
        }
    });
    assert_eq!((violation_count(), rig.0.voices()), (violations, 1024));
    rig.control(120, 0).frames(1000);
    assert!(rig.0.is_idle());
}
