//! "Paper Boats": twenty bars in D major for a General MIDI band.

use std::ops::Range;

use tactus_engine::{Division, Error, Message, MetaKind, Sequence, Tempo, Track};

use crate::part::{Part, QUARTER, at, key};

/// The first bar of each section.
const INTRO: u64 = 0;
const VERSE: u64 = 2;
const CHORUS: u64 = 10;
const ENDING: u64 = 18;
const LAST: u64 = 19;

/// Each bar's bass note, then its chord in close position.
const HARMONY: [&str; 20] = [
    "d2 a3 d4 f#4",
    "g1 b3 d4 g4",
    // Verse
    "d2 a3 d4 f#4",
    "c#2 a3 c#4 e4",
    "b1 b3 d4 f#4",
    "g1 b3 d4 g4",
    "f#1 a3 d4 f#4",
    "e2 b3 e4 g4",
    "g1 b3 d4 g4",
    "a1 a3 c#4 e4",
    // Chorus
    "g1 b3 d4 g4",
    "a1 c#4 e4 a4",
    "f#1 c#4 f#4 a4",
    "b1 b3 d4 f#4",
    "g1 b3 d4 g4",
    "e2 b3 e4 g4",
    "a1 a3 c#4 e4",
    "d2 a3 d4 f#4",
    // Ending
    "g1 b3 d4 g4",
    "d2 a3 d4 f#4",
];

/// The number, bass note and chord of some bars.
fn harmony(bars: Range<u64>) -> impl Iterator<Item = (u64, u8, [u8; 3])> {
    bars.map(|bar| {
        let keys: Vec<_> = HARMONY[bar as usize].split(' ').map(key).collect();
        (bar, keys[0], [keys[1], keys[2], keys[3]])
    })
}

pub fn song() -> Result<Sequence, Error> {
    let parts = [
        flute(),
        clarinet(),
        horn(),
        held_chords(Part::new("Choir", 4, 53).mixed(70, 72, 80), CHORUS + 4..LAST + 1, 0),
        glockenspiel(),
        harp(),
        piano(),
        picked_guitar(),
        strummed_guitar(),
        held_chords(Part::new("Violins", 11, 49).mixed(68, 36, 70), CHORUS..LAST + 1, 12),
        cello(),
        held_chords(Part::new("Pad", 13, 95).mixed(66, 64, 80), INTRO..CHORUS, 0),
        bass(),
        drums(),
        percussion(),
    ];
    let tracks = [conductor()].into_iter().chain(parts.map(|part| part.track));
    Sequence::from_tracks(Division::ppq(QUARTER), tracks)
}

fn conductor() -> Track {
    let mut track = Track::new();
    let start = at(INTRO, 0);
    track.add(start, Message::Meta(MetaKind::TRACK_NAME, b"Paper Boats"));
    track.add(start, Message::Meta(MetaKind::TIME_SIGNATURE, &[4, 2, 24, 8]));
    track.add(start, Message::Meta(MetaKind::KEY_SIGNATURE, &[2, 0]));
    for (tick, bpm) in
        [(start, 108), (at(CHORUS, 0), 120), (at(ENDING, 0), 100), (at(ENDING, 4), 80)]
    {
        track.add(tick, Message::Tempo(Tempo::from_mpq(f64::from(60_000_000 / bpm))));
    }
    for (bar, name) in [
        (INTRO, "Intro"),
        (VERSE, "Verse"),
        (VERSE, "loopStart"),
        (CHORUS, "Chorus"),
        (ENDING, "Ending"),
        (ENDING, "loopEnd"),
    ] {
        track.add(at(bar, 0), Message::Meta(MetaKind::MARKER, name.as_bytes()));
    }
    track.set_end(at(LAST + 1, 0));
    track
}

fn flute() -> Part {
    let mut part = Part::new("Flute", 1, 74).mixed(108, 64, 60);
    let verse = "
        -:1 a4:1:We_ d5:2:fold_ e5:1:the_ f#5:2:light_ f#5:1:in_
        e5:2:pa c#5:1:per_ a4:4:boats/ -:1
        -:1 b4:1:and_ d5:2:set_ e5:1:them_ f#5:2:on_ e5:1:the_ | d5:6:stream./ -:2
        -:1 a4:1:The_ d5:2:wa e5:1:ter_ f#5:2:hums_ a5:1:a_ | g5:2:row_ f#5:1:of_ e5:4:notes/ -:1
        -:1 d5:1:as_ b4:2:ea d5:1:sy_ g5:2:as_ f#5:1:a_ | e5:6:dream.//";
    let chorus = "
        b5:3:Round_ a5:1:and_ g5:2:round_ d5:2:the_ | e5:2:ri f#5:1:ver_ a5:4:goes,/ -:1
        a5:3:keep f#5:1:ing_ e5:2:per c#5:2:fect_ | d5:1:time./ e5:1 f#5:5 -:1
        g5:3:Eve f#5:1:ry_ g5:2:lit b5:2:tle_ | b5:2:lan a5:1:tern_ g5:4:knows/ -:1
        a5:3:how_ g5:1:to_ f#5:2:find_ e5:2:the_ | d5:7:rhyme.";
    part.line(VERSE, 84, verse);
    part.line(CHORUS, 94, chorus);
    part.line(ENDING, 74, "-:2 b4:2 d5:2 e5:2 | f#5:8");
    part
}

fn clarinet() -> Part {
    let mut part = Part::new("Clarinet", 2, 72).mixed(84, 80, 60);
    part.line(VERSE + 3, 68, "-:4 b4:1 a4:1 g4:2 | f#4:4");
    part.line(VERSE + 7, 72, "-:4 a4:1 b4:1 c#5:2");
    part.line(CHORUS, 72, "d5:3 c#5:1 b4:4 | c#5:2 d5:1 e5:4 -:1 | c#5:4 a4:4 | b4:1 c#5:1 d5:5");
    part.line(
        CHORUS + 4,
        76,
        "b4:3 a4:1 b4:2 d5:2 | g5:2 f#5:1 e5:4 -:1 | c#5:4 a4:2 g4:2 | f#4:7",
    );
    part
}

fn horn() -> Part {
    let mut part = Part::new("Horn", 3, 61).mixed(80, 48, 70);
    part.line(CHORUS, 72, "g3:4 b3:4 | a3:4 c#4:4 | c#4:8 | d4:4 b3:2 c#4:2");
    part.line(CHORUS + 4, 80, "d4:8 | e4:4 g4:4 | e4:4 c#4:4 | d4:8 | d4:8 | a3:8");
    part
}

fn glockenspiel() -> Part {
    let mut part = Part::new("Glockenspiel", 5, 10).mixed(72, 92, 70);
    part.line(INTRO, 70, "a5:1 d6:2 e6:1 f#6:4 | g6:2 f#6:1 d6:5");
    part.line(CHORUS + 1, 66, "-:5 e6:1 c#6:2 | -:8 | -:4 b5:1 d6:1 f#6:2");
    part.line(CHORUS + 7, 70, "a5:1 d6:2 e6:1 f#6:4 | -:8 | d6:8");
    part
}

fn harp() -> Part {
    let mut part = Part::new("Harp", 6, 47).mixed(88, 28, 70);
    let keys = |names: &str| names.split(' ').map(key).collect::<Vec<_>>();
    part.roll(at(VERSE - 1, 4), 4, 120, &keys("g3 b3 d4 e4 g4 b4 d5 e5"), 64);
    part.roll(at(CHORUS - 1, 4), 4, 80, &keys("a3 b3 c#4 e4 f#4 a4 b4 c#5 e5 f#5 a5"), 76);
    part.roll(at(LAST, 0), 8, 80, &keys("d3 a3 d4 e4 f#4 a4 d5 e5 f#5 a5"), 72);
    part
}

fn piano() -> Part {
    let mut part = Part::new("Piano", 7, 1).mixed(96, 56, 45);
    for (bar, bass, chord) in harmony(INTRO..LAST + 1) {
        part.note(at(bar, 0), 8, bass + 12, 62);
        let rhythm: &[_] = match bar {
            VERSE..CHORUS => &[(0, 3, 62), (3, 5, 56)],
            CHORUS..ENDING => &[(0, 3, 78), (3, 3, 72), (6, 2, 66)],
            _ => &[(0, 8, 64)],
        };
        for &(eighth, length, velocity) in rhythm {
            part.roll(at(bar, eighth), length, 0, &chord, velocity);
        }
    }
    part
}

fn picked_guitar() -> Part {
    let mut part = Part::new("Nylon Guitar", 8, 25).mixed(88, 88, 45);
    for (bar, bass, [low, middle, high]) in harmony(INTRO..CHORUS).chain(harmony(ENDING..LAST)) {
        let picks = [bass + 12, low, middle, high, low + 12, high, middle, low];
        for (eighth, key) in (0..).zip(picks) {
            let rings = if eighth == 3 || eighth > 6 { 1 } else { 2 };
            part.note(at(bar, eighth), rings, key, if eighth % 4 == 0 { 76 } else { 64 });
        }
    }
    part
}

fn strummed_guitar() -> Part {
    let mut part = Part::new("Steel Guitar", 9, 26).mixed(76, 100, 40);
    for (bar, _, [low, middle, high]) in harmony(CHORUS..ENDING) {
        for (eighth, length) in [(0, 2), (2, 1), (3, 2), (5, 1), (6, 1), (7, 1)] {
            if eighth % 2 == 0 {
                part.roll(at(bar, eighth), length, 10, &[middle - 12, low, middle, high], 74);
            } else {
                part.roll(at(bar, eighth), length, 8, &[high, middle, low], 60);
            }
        }
    }
    part
}

fn held_chords(mut part: Part, bars: Range<u64>, shift: u8) -> Part {
    for (bar, _, chord) in harmony(bars) {
        part.roll(at(bar, 0), 8, 0, &chord.map(|key| key + shift), 68);
    }
    part
}

fn cello() -> Part {
    let mut part = Part::new("Cello", 12, 43).mixed(80, 76, 60);
    part.line(VERSE + 4, 68, "a3:6 f#3:2 | g3:6 a3:2 | b3:4 d4:4 | c#4:4 a3:4");
    part.line(ENDING, 66, "b3:4 g3:4 | f#3:8");
    part
}

fn bass() -> Part {
    let mut part = Part::new("Bass", 14, 34).mixed(100, 64, 10);
    for (bar, root, _) in harmony(VERSE..LAST + 1) {
        let figure: &[_] = match bar {
            VERSE..CHORUS => &[(0, 3, 0, 86), (3, 1, 0, 68), (4, 3, 0, 78)],
            CHORUS..ENDING => &[(0, 3, 0, 96), (3, 1, 0, 78), (4, 2, 7, 86), (6, 2, 12, 80)],
            _ => &[(0, 8, 0, 84)],
        };
        for &(eighth, length, interval, velocity) in figure {
            part.note(at(bar, eighth), length, root + interval, velocity);
        }
    }
    part
}

const KICK: u8 = 36;
const SIDE_STICK: u8 = 37;
const SNARE: u8 = 38;
const HI_HAT: u8 = 42;
const LOW_TOM: u8 = 45;
const HIGH_TOM: u8 = 48;
const CRASH: u8 = 49;
const RIDE: u8 = 51;
const TAMBOURINE: u8 = 54;
const SHAKER: u8 = 70;
const TRIANGLE: u8 = 81;

fn drums() -> Part {
    let mut part = Part::new("Drums", 10, 1).mixed(96, 64, 35);
    for bar in VERSE..CHORUS - 1 {
        part.strokes(bar, KICK, "6... ..4. 5... ....");
        part.strokes(bar, SIDE_STICK, ".... 5... .... 5...");
        part.strokes(bar, HI_HAT, "4.2. 4.2. 4.2. 4.3.");
    }
    part.strokes(CHORUS - 1, KICK, "6... ..4. 5... ....");
    part.strokes(CHORUS - 1, SNARE, ".... 5... 45.. ....");
    part.strokes(CHORUS - 1, HIGH_TOM, ".... .... ..55 ....");
    part.strokes(CHORUS - 1, LOW_TOM, ".... .... .... 6.66");
    for bar in CHORUS..ENDING {
        part.strokes(bar, KICK, "7... ..5. 6... ....");
        part.strokes(bar, SNARE, ".... 6... .... 6..2");
        part.strokes(bar, RIDE, "5.3. 5.3. 5.3. 5.3.");
    }
    for (bar, strength) in [(CHORUS, "6"), (CHORUS + 4, "5"), (ENDING, "4")] {
        part.strokes(bar, CRASH, strength);
    }
    part.strokes(LAST, KICK, "5");
    part
}

fn percussion() -> Part {
    let mut part = Part::new("Percussion", 10, 1);
    for bar in VERSE + 4..ENDING {
        part.strokes(bar, SHAKER, "3121 3121 3121 3122");
    }
    for bar in CHORUS..ENDING {
        part.strokes(bar, TAMBOURINE, ".... 4... .... 4...");
    }
    for bar in [INTRO, LAST] {
        part.strokes(bar, TRIANGLE, "3");
    }
    part
}
