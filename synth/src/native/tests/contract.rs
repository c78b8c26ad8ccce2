//! What [`Synth`] promises, on random instruments and random MIDI.

use super::*;
use crate::bank::{Curve, Input, Modulator, Source};
use crate::native::simd::InstructionSet;
use crate::{Quality, Strip};

/// A seeded xorshift generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn byte(&mut self) -> u8 {
        let any = self.below(128) as u8;
        self.pick(&[0, 127, 64, any, any, any])
    }

    fn amount(&mut self) -> i16 {
        self.below(65536) as i16 >> self.below(12)
    }

    fn source(&mut self) -> Source {
        use Input::*;
        let input =
            self.pick(&[One, Velocity, Key, PitchWheel, PitchWheelRange, Link, Controller(1)]);
        let curve = self.pick(&[Curve::Linear, Curve::Concave, Curve::Convex, Curve::Switch]);
        Source { input, curve, bipolar: self.below(2) == 0, descending: self.below(2) == 0 }
    }

    /// Instruments whose generators and modulators take any value at all.
    fn wild_bank(&mut self) -> Arc<Bank> {
        let mut preset = |program| {
            let mut zone = looped();
            for _ in 0..self.below(12) {
                let modulator =
                    Modulator::new(self.source(), self.pick(Generator::ALL), self.amount());
                zone = zone.set(self.pick(Generator::ALL), self.amount());
                zone = zone.modulate(&[Modulator { amount_source: self.source(), ..modulator }]);
            }
            let points = (0..self.below(3000) >> self.below(9)).map(|_| self.amount());
            (Patch { bank: 0, program }, zone, points.chain([1]).collect())
        };
        bank(&(0..128).map(&mut preset).collect::<Vec<_>>())
    }

    /// A GS or XG message for an effect, a part or a drum.
    fn setting(&mut self, channel: u8) -> Vec<u8> {
        let (any, low, data) =
            (self.below(128) as u8, self.below(32) as u8, [self.byte(), self.byte()]);
        let xg_kind = [self.pick(&[low % 24, 0x40 + low]), self.pick(&[0, 0, 1, 8])];
        let gs_kind = [
            self.pick(&[1, 1, 1, 2, 0x11]),
            self.pick(&[0, 0x10, 0x20, 0x30, 0x40, 0x50]) + low % 7,
        ];
        match self.below(14) {
            0 => xg([2, 1, self.pick(&[0x00, 0x20, 0x40, 0x40])], &xg_kind),
            1 => xg([2, 1, any], &data),
            2 => xg([2, 1, 0x5A], &[low % 2, channel]),
            3 => xg([3, low % 2, 0], &xg_kind),
            4 => xg([3, any % 2, 0x0C], &[channel]),
            5 => xg([self.pick(&[2, 3]), self.pick(&[0, 0x40]), low], &data),
            6 => xg([8, channel, any], &data[..1]),
            7 => xg([0x30, any, low], &data),
            8 => gs([0x40, 1, self.pick(&[0x30, 0x38, 0x50])], &[low % 10]),
            9 => gs([0x40, 1, 0x30 + any % 44], &data),
            10 => gs([0x40, 3, 0], &gs_kind),
            11 => gs([0x40, self.pick(&[2, 3, 3]), low], &data),
            12 => gs([0x40, 0x41 + channel, self.pick(&[0x20, 0x22])], &[low % 2]),
            _ => gs([0x40, 0x21 + channel, any], &data),
        }
    }

    /// Messages, each with the frames to wait after it.
    fn song(&mut self, length: usize) -> Vec<(Route, Vec<u8>, usize)> {
        let mut event = |_| {
            let (channel, key) = (self.pick(&[0, 1, 2, 9]), self.byte());
            let common = self
                .pick(&[1, 6, 7, 10, 38, 64, 71, 74, 91, 93, 94, 68, 84, 98, 99, 100, 101, key]);
            let message = match self.below(100) {
                0 if self.below(4) == 0 => GS_RESET.to_vec(),
                0 => self.setting(channel),
                1..3 => gs([0x40, self.byte(), self.byte()], &[self.byte()]),
                3..15 => self.setting(channel),
                15..45 => vec![0x90 + channel, key, self.byte()],
                45..75 => vec![0xB0 + channel, common, self.byte()],
                _ => vec![self.pick(&[0x80, 0xA0, 0xC0, 0xD0, 0xE0]) + channel, key, self.byte()],
            };
            (strip(self.below(3)), message, self.below(2) * self.below(150))
        };
        (0..length).map(&mut event).collect()
    }
}

/// Both sides, in calls of at most `longest` frames.
fn play(synth: &mut NativeSynth, song: &[(Route, Vec<u8>, usize)], longest: usize) -> Vec<f32> {
    let length = song.iter().map(|&(.., wait)| wait).sum();
    let (mut left, mut right, mut now) = (vec![f32::NAN; length], vec![f32::NAN; length], 0);
    for (route, message, wait) in song {
        synth.send(*route, message);
        synth.render(&mut [&mut left, &mut right], now..now);
        for start in (now..now + wait).step_by(longest) {
            synth.render(&mut [&mut left, &mut right], start..(start + longest).min(now + wait));
        }
        now += wait;
    }
    [left, right].concat()
}

fn bits(signal: &[f32]) -> Vec<u32> {
    signal.iter().map(|frame| frame.to_bits()).collect()
}

#[test]
fn the_audio_does_not_depend_on_how_calls_split_the_frames() {
    let mut song = Dice(1).song(1500);
    // Long enough for every tail to end, and the synth to idle.
    song[700] = (strip(0), GS_RESET.to_vec(), 20 * 8000 + 7);
    for &quality in Quality::ALL {
        let new = || NativeSynth { quality, ..synth([Bank::built_in()], 8000) };
        let render = |longest| bits(&play(&mut new(), &song, longest));
        let whole = render(usize::MAX / 2);
        for longest in [1, 7, 64, 100] {
            assert!(render(longest) == whole, "{quality:?} in calls of {longest} frames");
        }
    }
}

#[test]
fn after_a_reset_the_synth_sounds_as_new() {
    let (mut dice, mut synth) = (Dice(2), synth([Bank::built_in()], 44_100));
    let song = dice.song(500);
    let first = play(&mut synth, &song, 512);
    play(&mut synth, &dice.song(777), 512);
    synth.reset();
    assert_eq!(synth.voices(), 0);
    assert!(peak(&first) > 0.01 && bits(&play(&mut synth, &song, 512)) == bits(&first));
}

#[test]
fn every_instruction_set_sounds_as_the_scalar_code_does() {
    let song = Dice(3).song(2000);
    for &quality in Quality::ALL {
        let render = |instructions| {
            let mut synth =
                NativeSynth { instructions, quality, ..synth([Bank::built_in()], 48_000) };
            play(&mut synth, &song, 512)
        };
        let expected = render(InstructionSet::Scalar);
        for set in InstructionSet::available() {
            let error: Vec<f32> = render(set).iter().zip(&expected).map(|(a, b)| a - b).collect();
            assert!(decibels(peak(&error) / peak(&expected)) < -90.0, "{set:?} {quality:?}");
        }
    }
}

#[test]
fn no_bank_or_message_makes_a_frame_that_is_not_finite() {
    for seed in 1..=16 {
        let mut dice = Dice(seed * 0x9E37_79B9);
        let rate = dice.pick(&[8000, 44_100, 384_000]);
        let mut synth = synth([dice.wild_bank()], rate);
        synth.set_quality(if seed > 12 { Quality::Best } else { Quality::Standard });
        let polyphony = dice.pick(&[0, 8, 256]);
        synth.configure(Settings { reverb: f32::INFINITY, chorus: f32::NAN, polyphony });
        let wild = Strip { gain: f32::INFINITY, pan: f32::NAN, patch: None };
        synth.set_strip(StripId::new(1).unwrap(), wild);
        let audio = play(&mut synth, &dice.song(3000), 512);
        assert!(audio.iter().all(|frame| frame.is_finite()) && peak(&audio) > 0.0, "seed {seed}");
        assert!(synth.voices() <= polyphony.max(1));
    }
}
