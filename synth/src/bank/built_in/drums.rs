//! The built-in drum kit: for each key, its exclusive class and the tones that it layers.

use super::tone::{Tone, ringing};
use super::wave::Wave::*;

// Sounds of one class cut each other off.
const FREE: i16 = 0;
const HI_HAT: i16 = 1;
const WHISTLE: i16 = 2;
const GUIRO: i16 = 3;
const CUICA: i16 = 4;
const TRIANGLE: i16 = 5;
const SURDO: i16 = 6;

const BEATER: Tone = ringing(Noise, -6.0, 0.06).filter(3000.0);
const CLAP: Tone = ringing(Rush, 0.0, 0.1);

/// A drumhead, whose pitch falls as it slackens after the stroke.
const fn head(hertz: f32, decay: f32) -> Tone {
    ringing(Sine, 0.0, decay).at(hertz).swoop(5.0, decay / 8.0)
}

const fn kick(hertz: f32) -> Tone {
    head(hertz, 0.8).swoop(19.0, 0.05)
}

const fn wood(hertz: f32) -> Tone {
    ringing(Triangle, -2.0, 0.22).at(hertz)
}

const fn bell(hertz: f32, decay: f32) -> Tone {
    ringing(Triangle, -6.0, decay).at(hertz)
}

const fn shaker(attack: f32, decay: f32) -> Tone {
    ringing(Hiss, -3.0, decay).swell(attack, decay)
}

const fn scraper(rate: f32, decay: f32) -> Tone {
    ringing(Rush, -7.0, decay).tremolo(10.0, rate)
}

#[rustfmt::skip]
pub(super) const KIT: &[(u8, i16, &[Tone])] = &[
    (27, FREE, &[head(300.0, 0.2).swoop(36.0, 0.03)]), // high Q
    (28, FREE, &[ringing(Rush, 0.0, 0.3)]), // slap
    (29, FREE, &[ringing(Rush, 0.0, 0.6).sweep(600.0, 4000.0, 0.08)]), // scratch push
    (30, FREE, &[ringing(Rush, 0.0, 0.6).sweep(4000.0, 600.0, 0.08)]), // scratch pull
    (31, FREE, &[wood(2100.0), BEATER]), // sticks
    (32, FREE, &[ringing(Square, -8.0, 0.05).at(1000.0)]), // square click
    (33, FREE, &[wood(1400.0)]), // metronome click
    (34, FREE, &[wood(1400.0), bell(2100.0, 1.5)]), // metronome bell
    (35, FREE, &[kick(48.0), BEATER]), // bass drums
    (36, FREE, &[kick(56.0), BEATER]),
    (37, FREE, &[wood(520.0), BEATER]), // side stick
    (38, FREE, &[head(185.0, 0.45), ringing(Noise, 0.0, 0.65).filter(8000.0)]), // snare
    (39, FREE, &[CLAP, CLAP.after(0.011), ringing(Rush, 0.0, 0.6).after(0.023)]),
    (40, FREE, &[head(220.0, 0.35), ringing(Noise, 0.0, 0.55).filter(11_000.0)]), // electric snare
    (41, FREE, &[head(78.0, 1.5).pan(-0.5), BEATER]), // toms, between the hi-hats
    (42, HI_HAT, &[ringing(Metal, -1.0, 0.25).pan(0.3)]),
    (43, FREE, &[head(94.0, 1.4).pan(-0.3), BEATER]),
    (44, HI_HAT, &[ringing(Metal, -3.0, 0.25).swell(0.008, 0.25).pan(0.3)]),
    (45, FREE, &[head(112.0, 1.3).pan(-0.1), BEATER]),
    (46, HI_HAT, &[ringing(Metal, -7.0, 1.8).pan(0.3)]),
    (47, FREE, &[head(134.0, 1.2).pan(0.1), BEATER]),
    (48, FREE, &[head(160.0, 1.1).pan(0.3), BEATER]),
    (49, FREE, &[ringing(Metal, -4.0, 4.5).pan(0.3), ringing(Noise, -9.0, 2.0).filter(7000.0)]), // crash
    (50, FREE, &[head(190.0, 1.0).pan(0.5), BEATER]),
    (51, FREE, &[ringing(Metal, -9.0, 4.0).up(3.0).pan(-0.3), ringing(Hiss, -13.0, 0.15)]), // ride
    (52, FREE, &[ringing(Metal, -3.0, 3.0).up(-7.0).pan(-0.3)]), // Chinese cymbal
    (53, FREE, &[bell(2350.0, 2.0), ringing(Metal, -14.0, 2.5).pan(-0.3)]), // ride bell
    (54, FREE, &[ringing(Metal, -2.0, 0.7).up(5.0).tremolo(4.0, 30.0)]), // tambourine
    (55, FREE, &[ringing(Metal, -5.0, 2.2).up(4.0)]), // splash
    (56, FREE, &[bell(560.0, 0.8), bell(835.0, 0.6)]), // cowbell
    (57, FREE, &[ringing(Metal, -4.0, 5.0).up(-2.0).pan(-0.3), ringing(Noise, -9.0, 2.0).filter(6000.0)]),
    (58, FREE, &[scraper(28.0, 2.5)]), // vibraslap
    (59, FREE, &[ringing(Metal, -9.0, 4.0).up(1.0).pan(-0.3), ringing(Hiss, -13.0, 0.15)]),
    (60, FREE, &[head(420.0, 0.3).pan(0.4)]), // bongos
    (61, FREE, &[head(310.0, 0.35).pan(0.4)]),
    (62, FREE, &[head(330.0, 0.15).pan(-0.3), BEATER]), // congas
    (63, FREE, &[head(290.0, 0.6).pan(-0.3)]),
    (64, FREE, &[head(205.0, 0.7).pan(-0.3)]),
    (65, FREE, &[head(390.0, 0.7), bell(1050.0, 0.4), BEATER]), // timbales
    (66, FREE, &[head(270.0, 0.8), bell(730.0, 0.5), BEATER]),
    (67, FREE, &[bell(920.0, 0.9), bell(2410.0, 0.4)]), // agogos
    (68, FREE, &[bell(690.0, 0.9), bell(1810.0, 0.4)]),
    (69, FREE, &[shaker(0.025, 0.3)]), // cabasa
    (70, FREE, &[shaker(0.008, 0.2)]), // maracas
    (71, WHISTLE, &[bell(2500.0, 0.8).tremolo(4.0, 35.0)]),
    (72, WHISTLE, &[bell(2200.0, 2.5).tremolo(4.0, 35.0)]),
    (73, GUIRO, &[scraper(60.0, 0.4)]),
    (74, GUIRO, &[scraper(40.0, 1.4)]),
    (75, FREE, &[wood(2450.0)]), // claves
    (76, FREE, &[wood(950.0)]), // wood blocks
    (77, FREE, &[wood(700.0)]),
    (78, CUICA, &[bell(750.0, 0.6).swoop(-7.0, 0.08)]),
    (79, CUICA, &[bell(330.0, 1.0).swoop(9.0, 0.2)]),
    (80, TRIANGLE, &[ringing(Sine, -11.0, 0.35).at(4400.0)]),
    (81, TRIANGLE, &[ringing(Sine, -11.0, 4.0).at(4400.0)]),
    (82, FREE, &[shaker(0.015, 0.25)]),
    (83, FREE, &[ringing(Metal, -4.0, 1.5).up(7.0).tremolo(5.0, 18.0)]), // jingle bell
    (84, FREE, &[bell(3100.0, 4.0).swoop(9.0, 0.8).tremolo(4.0, 16.0)]), // bell tree
    (85, FREE, &[wood(1800.0), wood(1900.0).after(0.02)]), // castanets
    (86, SURDO, &[head(85.0, 0.4)]),
    (87, SURDO, &[head(70.0, 2.0)]),
];
