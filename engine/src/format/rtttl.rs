//! RTTTL ringtones as people type them: `Name:d=4,o=5,b=120:8c,8e,g.,p`.

use super::song::sequence_of;
use super::text::{excerpt, lines, printable};
use super::tones::Melody;
use super::warning::{Fault, Warnings};
use super::{Error, Format, Limit, Song};
use crate::{Division, Tempo, Tick, Track};

const QUARTER: u16 = 960;
const WHOLE: u64 = 4 * QUARTER as u64;
/// In percent: the format has no dynamics.
const VOLUME: u8 = 100;

/// Reads one ringtone, or a list of them as tracks that play one after another.
pub(super) fn read(text: &str) -> Result<Song, Error> {
    let mut reader = Reader::default();
    for (number, line) in lines(text) {
        let line = line.trim().trim_matches(['"', '\'', '“', '”']);
        let is_comment = line.starts_with("//") || line.starts_with('#') && !line.contains(':');
        if !is_comment {
            reader.line(line).map_err(|problem| match problem {
                Problem::Typing(problem) => Error::syntax(number, problem),
                Problem::Refusal(error) => error,
            })?;
        }
    }
    reader.finish_ringtone();
    if reader.tones == 0 && reader.has_settings {
        return Err(Error::syntax(lines(text).count(), "the ringtone has no notes"));
    } else if reader.tones == 0 {
        return Err(Error::Unrecognized);
    }
    let sequence = sequence_of(Division::ppq(QUARTER), reader.tracks)?;
    Ok(Song { warnings: reader.warnings.finish(), ..Song::new(Format::Rtttl, sequence) })
}

enum Problem {
    Typing(String),
    Refusal(Error),
}

/// What holds for the notes that follow.
struct Settings {
    duration: u64,
    octave: u64,
    tempo: Tempo,
}

impl Default for Settings {
    fn default() -> Self {
        Self { duration: 4, octave: 6, tempo: Tempo::from_bpm(63.0) }
    }
}

#[derive(Default)]
struct Reader {
    tracks: Vec<Track>,
    warnings: Warnings,
    tones: u64,
    /// Whether there has been a setting, which no other kind of text is likely to have.
    has_settings: bool,
    name: String,
    settings: Settings,
    /// Whether notes may come: text before the first head is a title or a remark.
    is_open: bool,
    /// Begun by the ringtone's first note.
    melody: Option<Melody>,
}

impl Reader {
    /// A ringtone may be wrapped anywhere between its items, so a line holds any part of one.
    fn line(&mut self, line: &str) -> Result<(), Problem> {
        let sections: Vec<_> = line.split(':').map(str::trim).collect();
        // The name may have colons of its own, so the settings are what ends it.
        let settings = sections.iter().skip(1).position(|text| is_settings(text));
        let settings = settings.or_else(|| {
            let empty = sections.iter().skip(1).position(|text| text.is_empty());
            empty.filter(|_| !is_settings(sections[0]))
        });
        let rest = match (settings, &sections[..]) {
            (Some(last_of_name), _) => {
                let name: Vec<_> = line.split(':').take(last_of_name + 1).collect();
                self.begin_ringtone(&name.join(":"));
                &sections[last_of_name + 1..]
            }
            (None, [name, notes]) if is_notes(notes) && !is_settings(name) && !is_notes(name) => {
                self.begin_ringtone(name);
                &sections[1..]
            }
            // With a list of notes after it, the middle is mistyped settings.
            (None, [name, _, notes]) if is_notes(notes) => {
                self.begin_ringtone(name);
                self.has_settings = true;
                &sections[1..]
            }
            (None, [first, ..]) if self.is_open || is_settings(first) => &sections[..],
            _ => return Ok(()),
        };
        self.is_open = true;
        rest.iter().try_for_each(|section| self.items(section))
    }

    fn begin_ringtone(&mut self, name: &str) {
        self.finish_ringtone();
        self.name = printable(name);
    }

    fn items(&mut self, text: &str) -> Result<(), Problem> {
        for item in split_items(text) {
            if !self.is_open {
                break;
            }
            // Spaces part items where each piece is one, as in `c d e`, and not as in `8 c #`.
            let is_item = |word| Note::parse(word).is_some() || setting(word).is_some();
            if item.split_whitespace().all(is_item) {
                item.split_whitespace().try_for_each(|word| self.item(word))?;
            } else {
                self.item(&item.split_whitespace().collect::<String>())?;
            }
        }
        Ok(())
    }

    fn item(&mut self, item: &str) -> Result<(), Problem> {
        let blame = |problem: &str| Problem::Typing(format!("\"{}\" {problem}", excerpt(item)));
        if let Some((name, value)) = setting(item) {
            self.has_settings = true;
            return self.set(name, value).map_err(blame);
        }
        let Some(note) = Note::parse(item) else {
            if !self.has_settings && self.tones == 0 {
                // What looked like a name was a heading in some other text.
                self.is_open = false;
                return Ok(());
            }
            return Err(blame("is neither a note, such as 8c#6, nor a setting, such as b=120"));
        };
        let length = note.length(&self.settings).map_err(blame)?;
        let key = note.key(&self.settings).map_err(blame)?;
        self.tones += 1;
        Limit::Tones.check(self.tones).map_err(Problem::Refusal)?;
        let start = self.tracks.last().map_or(Tick::ZERO, Track::end);
        let begin = || Melody::new(&self.name, start, self.settings.tempo);
        self.melody.get_or_insert_with(begin).play(key, length, VOLUME);
        Ok(())
    }

    fn set(&mut self, name: char, value: &str) -> Result<(), &'static str> {
        match name {
            'd' => {
                let duration = value.parse().ok().filter(|&duration| is_duration(duration));
                self.settings.duration = duration.ok_or(BAD_DURATION)?;
            }
            'o' => {
                let octave = value.parse().ok().filter(|&octave| octave <= 9);
                self.settings.octave = octave.ok_or("is not an octave from 0 to 9")?;
            }
            'b' => {
                let bpm = value.parse().ok().filter(|bpm| (4.0..=10_000.0).contains(bpm));
                let tempo = Tempo::from_bpm(bpm.ok_or("is not a tempo from 4 to 10000 BPM")?);
                self.settings.tempo = tempo;
                if let Some(melody) = &mut self.melody {
                    melody.set_tempo(tempo);
                }
            }
            _ => self.warnings.add(Fault::RingtoneSetting(name), Some(self.tracks.len()), None),
        }
        Ok(())
    }

    fn finish_ringtone(&mut self) {
        self.tracks.extend(self.melody.take().map(Melody::finish));
        self.settings = Settings::default();
    }
}

fn split_items(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ';']).map(str::trim).filter(|item| !item.is_empty())
}

/// The letter and the value of a setting such as `b=120`.
fn setting(item: &str) -> Option<(char, &str)> {
    let (name, value) = item.split_once('=')?;
    match name.trim().as_bytes() {
        [letter] if letter.is_ascii_alphabetic() && !value.is_empty() => {
            Some((letter.to_ascii_lowercase().into(), value))
        }
        _ => None,
    }
}

fn is_settings(text: &str) -> bool {
    split_items(text).any(|item| setting(item).is_some())
}

/// Whether `text` is a list of notes. A single one might be any letter in any text.
fn is_notes(text: &str) -> bool {
    text.contains(',') && split_items(text).all(|item| Note::parse(item).is_some())
}

const BAD_DURATION: &str = "does not have a duration such as 1, 2, 4, 8, 16, 32 or 64";

fn is_duration(duration: u64) -> bool {
    matches!(duration, 1 | 2 | 3 | 4 | 6 | 8 | 12 | 16 | 24 | 32 | 48 | 64)
}

/// A note or a rest as it is typed.
struct Note {
    duration: Option<u64>,
    /// Semitones above the octave's C.
    pitch: Option<i64>,
    octave: Option<u64>,
    dots: usize,
}

impl Note {
    fn parse(item: &str) -> Option<Self> {
        // The standard puts the dot last, and half of all ringtones put it before the octave.
        let dots = item.matches('.').count();
        let item = item.replace('.', "").to_ascii_lowercase();
        let is_digit = |c: char| c.is_ascii_digit();
        let (duration, rest) = item.split_at(item.find(|c| !is_digit(c))?);
        let (name, octave) = rest.split_at(rest.find(is_digit).unwrap_or(rest.len()));
        let (letter, shift) = match *name.chars().take(3).collect::<Vec<_>>() {
            [letter] => (letter, 0),
            [letter, '#' | '_' | '♯'] | ['#', letter] => (letter, 1),
            [letter, 'b' | '♭'] => (letter, -1),
            _ => return None,
        };
        let pitch = match letter {
            'p' => None,
            'h' => Some(11),
            'a'..='g' => Some("c.d.ef.g.a.b".find(letter)? as i64),
            _ => return None,
        };
        let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse()).transpose().ok();
        let (duration, octave) = (number(duration)?, number(octave)?);
        Some(Self { duration, pitch: pitch.map(|pitch| pitch + shift), octave, dots })
    }

    fn length(&self, settings: &Settings) -> Result<Tick, &'static str> {
        let duration = Some(self.duration.unwrap_or(settings.duration));
        let plain = WHOLE / duration.filter(|&d| is_duration(d)).ok_or(BAD_DURATION)?;
        match self.dots {
            0 => Ok(Tick(plain)),
            1 => Ok(Tick(plain * 3 / 2)),
            2 => Ok(Tick(plain * 7 / 4)),
            _ => Err("has more than two dots"),
        }
    }

    /// The MIDI key, where `a4` is 440 Hz.
    fn key(&self, settings: &Settings) -> Result<Option<u8>, &'static str> {
        let Some(pitch) = self.pitch else { return Ok(None) };
        let octave = self.octave.unwrap_or(settings.octave).min(10) as i64;
        let key = u8::try_from(12 * (octave + 1) + pitch).ok().filter(|&key| key <= 127);
        key.map(Some).ok_or("is above g9, the highest note")
    }
}
