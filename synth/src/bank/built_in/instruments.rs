//! The built-in instruments: for each set of programs, counted from 0, the tones that it layers.

use super::tone::{Tone, damped, held, ringing};
use super::wave::Wave::*;

const STRINGS: Tone = held(Bowed, -7.0).swell(0.08, 0.9).filter(10.0);
const CHOIR: Tone = held(Voice, -6.0).swell(0.1, 0.9);
const PAD: Tone = held(Saw, -7.0).swell(0.35, 2.5).filter(4.0);
const BRASS: Tone = held(Brass, -3.0).swell(0.025, 0.25).sweep(12.0, 7.0, 0.3).swoop(-0.3, 0.08);

#[rustfmt::skip]
pub(super) const INSTRUMENTS: &[(&[u8], &[Tone])] = &[
    // Pianos. The second string is a shade sharp and outlasts the first.
    (&[0, 1, 2, 3], &[
        damped(Struck, -9.0, 5.0).sweep(16.0, 4.0, 1.0),
        damped(Struck, -17.0, 18.0).up(0.02).sweep(8.0, 3.0, 3.0),
    ]),
    (&[4, 5], &[damped(Flute, -3.0, 12.0).sweep(8.0, 1.5, 1.5), damped(Sine, -21.0, 0.8).up(33.7)]),
    (&[6, 7], &[damped(Pulse, -4.0, 7.0).sweep(40.0, 12.0, 1.5)]),
    // Chromatic percussion: a fundamental, and the overtones of a bar or a tube.
    (&[8, 9, 10, 98], &[ringing(Sine, -4.0, 6.0), ringing(Sine, -13.0, 2.0).up(17.6), ringing(Sine, -19.0, 0.8).up(29.2)]),
    (&[11], &[damped(Sine, -4.0, 12.0).tremolo(2.0, 5.0), damped(Sine, -16.0, 2.5).up(24.0)]),
    (&[12, 13, 108], &[ringing(Sine, -1.0, 1.8), ringing(Sine, -10.0, 0.4).up(24.0)]),
    (&[14], &[ringing(Sine, -8.0, 9.0), ringing(Sine, -9.0, 7.0).up(12.1), ringing(Sine, -11.0, 5.0).up(18.8), ringing(Sine, -15.0, 3.0).up(24.6)]),
    // Organs, and free reeds.
    (&[16, 17, 18], &[held(Organ, -4.0).tremolo(0.8, 6.5)]),
    (&[19], &[held(Organ, -6.0).swell(0.04, 1.0), held(Organ, -11.0).up(12.02).swell(0.03, 1.0)]),
    (&[20, 21, 22, 23], &[held(Pulse, -6.0).swell(0.025, 0.15).filter(14.0), held(Saw, -12.0).up(0.07).swell(0.025, 0.15).filter(10.0)]),
    // Guitars.
    (&[24, 26], &[damped(Plucked, -2.0, 7.0).sweep(12.0, 2.5, 0.6)]),
    (&[15, 25, 27], &[damped(Plucked, -3.0, 9.0).sweep(36.0, 6.0, 1.2)]),
    (&[28, 45], &[damped(Plucked, -1.0, 1.0).sweep(10.0, 2.0, 0.12)]),
    (&[29, 30], &[damped(Square, -9.0, 30.0).filter(14.0), damped(Reed, -11.0, 30.0).up(0.05).filter(16.0)]),
    (&[31], &[damped(Flute, -5.0, 7.0)]),
    // Basses.
    (&[32, 33, 35], &[damped(Plucked, 0.0, 6.0).swell(0.004, 0.2).sweep(6.0, 2.0, 0.4)]),
    (&[34, 36, 37], &[damped(Plucked, 0.0, 6.0).swell(0.002, 0.2).sweep(24.0, 3.5, 0.25)]),
    (&[38, 39], &[damped(Saw, -2.0, 12.0).swell(0.002, 0.15).sweep(20.0, 2.5, 0.25)]),
    // Strings.
    (&[40, 41, 42, 43, 110], &[held(Bowed, -3.0).swell(0.05, 0.4).filter(14.0).vibrato(14)]),
    (&[44], &[STRINGS.tremolo(4.0, 9.0).pan(-0.4), STRINGS.up(0.06).tremolo(4.0, 11.0).pan(0.4)]),
    (&[46], &[ringing(Plucked, -3.0, 5.0).sweep(7.0, 1.8, 0.5)]),
    (&[47], &[ringing(Sine, -3.0, 2.0).swoop(0.6, 0.1), ringing(Sine, -6.0, 1.4).up(7.0), ringing(Noise, 0.0, 0.5).filter(500.0)]),
    // Ensembles.
    (&[48, 49, 50, 51], &[STRINGS.up(-0.05).vibrato(6).pan(-0.5), STRINGS.up(0.05).pan(0.5)]),
    (&[52, 53, 54, 85, 91], &[CHOIR.up(-0.04).vibrato(12).pan(-0.4), CHOIR.up(0.04).pan(0.4)]),
    (&[55], &[ringing(Saw, -4.0, 1.5), ringing(Bowed, -4.0, 1.5).up(-12.0), ringing(Noise, -11.0, 0.6).filter(3000.0)]),
    // Brass.
    (&[56, 57], &[BRASS]),
    (&[58, 60], &[held(Saw, -2.0).swell(0.04, 0.35).sweep(4.0, 2.5, 0.3)]),
    (&[59], &[held(Pulse, -6.0).swell(0.02, 0.2).filter(16.0)]),
    (&[61, 62, 63], &[BRASS.pan(-0.3), held(Saw, -9.0).up(0.07).swell(0.04, 0.3).filter(9.0).pan(0.5)]),
    // Reeds.
    (&[64, 65, 66, 67], &[held(Reed, -3.0).swell(0.02, 0.2).filter(11.0).vibrato(10)]),
    (&[68, 69, 70], &[held(Pulse, -4.0).swell(0.02, 0.2).filter(6.0).vibrato(6)]),
    (&[71], &[held(Square, -3.0).swell(0.025, 0.2).filter(5.5)]),
    // Pipes, with their breath.
    (&[72, 73, 74], &[held(Flute, -3.0).swell(0.04, 0.25).vibrato(9), damped(Noise, -27.0, 1.0).filter(3000.0)]),
    (&[75, 76, 77, 82, 83], &[held(Triangle, -3.0).swell(0.04, 0.3).vibrato(9), damped(Noise, -15.0, 0.7).filter(2500.0)]),
    (&[78, 79], &[held(Sine, -3.0).swell(0.03, 0.2).vibrato(16)]),
    // Leads. The square plays tone sequences, so it is plain: steady, in tune, quick to stop.
    (&[80], &[held(Square, -4.0).swell(0.001, 0.03)]),
    (&[81, 84], &[held(Saw, -4.0)]),
    (&[86], &[held(Saw, -6.0), held(Saw, -9.0).up(7.0)]),
    (&[87], &[held(Saw, -6.0), held(Square, -8.0).up(-12.0).filter(6.0)]),
    // Pads.
    (&[89, 90, 92, 94], &[PAD.up(-0.06).pan(-0.6), PAD.up(0.06).pan(0.6)]),
    (&[88, 93, 100], &[PAD, damped(Organ, -10.0, 5.0).up(12.03).swell(0.002, 2.5)]),
    (&[95], &[PAD.sweep(1.5, 14.0, 2.5).pan(-0.5), PAD.up(0.08).sweep(1.5, 10.0, 3.5).pan(0.5)]),
    // Synth effects.
    (&[96, 99, 102], &[damped(Plucked, -6.0, 5.0).swell(0.002, 2.5).pan(-0.4), damped(Triangle, -11.0, 9.0).up(12.0).after(0.18).swell(0.002, 2.5).tremolo(6.0, 5.5).pan(0.5)]),
    (&[97, 101, 103], &[PAD.sweep(14.0, 3.0, 3.0).vibrato(20), PAD.up(7.0).tremolo(4.0, 3.0)]),
    // Ethnic.
    (&[104], &[damped(Pulse, -5.0, 9.0).swell(0.002, 2.0).sweep(6.0, 30.0, 0.25).swoop(-0.5, 0.1)]),
    (&[105, 106, 107], &[ringing(Reed, -2.0, 2.5).sweep(30.0, 5.0, 0.3).swoop(0.3, 0.05)]),
    (&[109, 111], &[held(Pulse, -5.0).swell(0.015, 0.15)]),
    // Percussive.
    (&[112], &[ringing(Sine, -5.0, 3.0).up(12.0), ringing(Sine, -9.0, 1.5).up(26.9), ringing(Metal, -19.0, 0.4)]),
    (&[113, 115], &[ringing(Sine, -1.0, 0.35).up(12.0), ringing(Sine, -8.0, 0.2).up(27.4)]),
    (&[114], &[ringing(Flute, -3.0, 2.5), ringing(Sine, -7.0, 1.6).up(12.15).swell(0.03, 1.6)]),
    (&[116, 117, 118], &[ringing(Sine, 0.0, 0.9).up(-17.0).swoop(7.0, 0.15), ringing(Noise, -5.0, 0.25).filter(1500.0)]),
    (&[119], &[damped(Metal, 0.0, 0.1).swell(1.4, 0.1)]),
    // Sound effects.
    (&[120, 121], &[damped(Rush, 0.0, 1.0).swell(0.04, 0.3).filter(2500.0)]),
    (&[122], &[held(Rush, -3.0).swell(0.8, 4.0).filter(1800.0).tremolo(6.0, 0.2)]),
    (&[123], &[held(Sine, -8.0).up(36.0).vibrato(400).tremolo(10.0, 11.0)]),
    (&[124], &[held(Triangle, -9.0).at(1300.0).tremolo(8.0, 20.0), held(Sine, -11.0).at(1700.0).tremolo(8.0, 20.0)]),
    (&[125], &[held(Rush, -7.0).swell(0.5, 2.0).filter(500.0).tremolo(10.0, 12.0)]),
    (&[126], &[held(Rush, 0.0).swell(0.5, 2.5).filter(3500.0).tremolo(2.0, 13.0)]),
    (&[127], &[ringing(Rush, 0.0, 1.2).sweep(9000.0, 600.0, 0.25)]),
];
