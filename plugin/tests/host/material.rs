//! The songs and the bank that the tests play.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tactus_engine::{ChannelMessage, Division, Message, Sequence, Tempo, Tick, Track, format};
use tactus_state::{Preset, Song, SongInfo};

/// Ticks to the quarter note, in every song here.
pub const PPQ: u64 = 480;

/// A track with a short note on each of `beats`, whose key is 60 plus the beat, within an octave.
pub fn notes(channel: u8, beats: impl IntoIterator<Item = u64>) -> Track {
    let mut track = Track::new();
    for beat in beats {
        let key = 60 + (beat % 12) as u8;
        track.add(Tick(beat * PPQ), ChannelMessage::note_on(channel, key, 100));
        track.add(Tick(beat * PPQ + PPQ / 4), ChannelMessage::note_off(channel, key));
        track.set_end(Tick((beat + 1) * PPQ));
    }
    track
}

/// A note on each of twelve beats: two at 60 BPM, and the rest at 150.
pub fn scale() -> Track {
    let mut track = notes(0, 0..12);
    track.add(Tick(0), Message::Tempo(Tempo::from_bpm(60.0)));
    track.add(Tick(2 * PPQ), Message::Tempo(Tempo::from_bpm(150.0)));
    track
}

/// When a beat of [`scale`] falls by its own tempos.
pub fn scale_seconds(beat: u64) -> f64 {
    beat.min(2) as f64 + beat.saturating_sub(2) as f64 * 0.4
}

/// A program change, then middle C for sixteen beats.
pub fn drone() -> Track {
    let mut track = Track::new();
    track.add(Tick(0), ChannelMessage::program(0, 19));
    track.add(Tick(0), ChannelMessage::note_on(0, 60, 100));
    track.add(Tick(16 * PPQ), ChannelMessage::note_off(0, 60));
    track
}

pub fn sequence(tracks: impl IntoIterator<Item = Track>) -> Sequence {
    Sequence::from_tracks(Division::ppq(PPQ as u16), tracks).unwrap()
}

/// These tracks on [`bank`], with no effects, following the host's tempo.
pub fn preset(tracks: impl IntoIterator<Item = Track>) -> Preset {
    let info = SongInfo { name: "test.mid".to_owned(), ..SongInfo::default() };
    let mut preset = Preset::new(Song { info, sequence: sequence(tracks), bank: None });
    preset.bank = Some(bank().to_owned());
    (preset.controls.synth.reverb, preset.controls.synth.chorus) = (0.0, 0.0);
    preset
}

/// The file of a [`bank_bytes`] at full level.
pub fn bank() -> &'static Path {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cosine.sf2");
        let bytes = bank_bytes(1.0);
        if std::fs::read(&path).ok().as_ref() != Some(&bytes) {
            format::save(&path, &bytes).unwrap();
        }
        path
    });
    &PATH
}

/// A SoundFont whose one instrument and one drum kit are an endless cosine. It begins at its peak
/// and ends with its key, so that an onset can be read to the frame and a stuck note stays audible.
pub fn bank_bytes(level: f64) -> Vec<u8> {
    const CYCLE: u32 = 100;
    const LENGTH: u32 = 4 * CYCLE;
    const INSTRUMENT: u16 = 41;
    const SAMPLE: u16 = 53;
    const LOOP_MODE: u16 = 54;
    const DELAY: u16 = 33;
    const ATTACK: u16 = 34;
    const AT_ONCE: u16 = i16::MIN as u16;

    let chunk = |id: &[u8], data: &[u8]| [id, &(data.len() as u32).to_le_bytes(), data].concat();
    let list = |id: &[u8], parts: &[Vec<u8>]| chunk(b"LIST", &[id, &parts.concat()].concat());
    let words = |words: &[u16]| words.iter().flat_map(|w| w.to_le_bytes()).collect::<Vec<u8>>();
    let named =
        |name: &str, rest: &[u16]| [format!("{name:\0<20}").into_bytes(), words(rest)].concat();
    let header = |name, bank, bag| named(name, &[0, bank, bag, 0, 0, 0, 0, 0, 0]);

    let point =
        |i| (level * 30_000.0 * (TAU * f64::from(i) / f64::from(CYCLE)).cos()) as i16 as u16;
    let points: Vec<u16> = (0..LENGTH).map(point).chain([0; 46]).collect();
    let [end, loop_start, loop_end] = [LENGTH, CYCLE, 3 * CYCLE].map(|point| point as u16);
    let sample = named("Cosine", &[0, 0, end, 0, loop_start, 0, loop_end, 0, 44_000, 0, 69, 0, 1]);
    let hydra = [
        chunk(
            b"phdr",
            &[header("Cosine", 0, 0), header("Kit", 128, 1), header("EOP", 0, 2)].concat(),
        ),
        chunk(b"pbag", &words(&[0, 0, 1, 0, 2, 0])),
        chunk(b"pmod", &[0; 10]),
        chunk(b"pgen", &words(&[INSTRUMENT, 0, INSTRUMENT, 0, 0, 0])),
        chunk(b"inst", &[named("Cosine", &[0]), named("EOI", &[1])].concat()),
        chunk(b"ibag", &words(&[0, 0, 4, 0])),
        chunk(b"imod", &[0; 10]),
        chunk(b"igen", &words(&[DELAY, AT_ONCE, ATTACK, AT_ONCE, LOOP_MODE, 1, SAMPLE, 0, 0, 0])),
        chunk(b"shdr", &[sample, named("EOS", &[0; 13])].concat()),
    ];
    let form = [
        b"sfbk".to_vec(),
        list(b"INFO", &[chunk(b"ifil", &words(&[2, 1])), chunk(b"INAM", b"Cosine\0\0")]),
        list(b"sdta", &[chunk(b"smpl", &words(&points))]),
        list(b"pdta", &hydra),
    ];
    chunk(b"RIFF", &form.concat())
}
