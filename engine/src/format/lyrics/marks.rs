//! The marks among the words: line breaks, ruby, tags and escapes.

use std::str::Chars;

use super::lyric::{Lyric, Singer};
use crate::Tick;
use crate::format::text::{is_control, is_kana};

/// Which marks a song uses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// Returns end lines. As in a `.kar` file, a first `/` begins a line and a first `\` a verse.
    Plain,
    /// RP-026, known by its tags in braces: also ruby in brackets, and escapes such as `\r`.
    Tagged,
    /// Yamaha's XF: `<` begins a page, `/` a line, `^` is a space, and ruby is in brackets.
    Xf,
}

/// The lyrics so far.
pub(super) struct LyricReader {
    dialect: Dialect,
    lyrics: Vec<Lyric>,
    /// The syllable being read.
    next: Lyric,
    /// The line breaks that await the next character.
    breaks: usize,
    /// What closes the ruby that is open. Ruby may run on over several events.
    ruby_end: Option<char>,
}

impl LyricReader {
    pub fn new(dialect: Dialect) -> Self {
        let next = Lyric { tick: Tick::ZERO, text: String::new(), ruby: None, singer: None };
        Self { dialect, lyrics: Vec::new(), next, breaks: 0, ruby_end: None }
    }

    /// Reads the text of one event.
    pub fn add(&mut self, tick: Tick, singer: Option<Singer>, text: &str) {
        (self.next.tick, self.next.singer) = (tick, singer);
        let text = text.replace("\r\n", "\n");
        let mut rest = self.after_first_marks(&text).chars();
        while let Some(character) = rest.next() {
            self.read(character, &mut rest);
        }
        self.end_syllable();
    }

    pub fn finish(self) -> Vec<Lyric> {
        self.lyrics
    }

    fn after_first_marks<'a>(&mut self, mut text: &'a str) -> &'a str {
        // A tag such as `{@JP}` names an encoding, and one such as `{#Title=...}` the song.
        while text.starts_with("{@") || text.starts_with("{#") {
            text = text.split_once('}').map_or("", |(_, rest)| rest);
        }
        let is_escape = self.dialect == Dialect::Tagged && escaped(text.chars().nth(1)).is_some();
        let (breaks, rest) = match (text.strip_prefix('\\'), text.strip_prefix('/')) {
            _ if self.dialect == Dialect::Xf => (0, text),
            (Some(verse), _) if !is_escape => (2, verse),
            (_, Some(line)) => (1, line),
            _ => (0, text),
        };
        self.break_line(self.breaks.max(breaks));
        rest
    }

    fn read(&mut self, character: char, rest: &mut Chars<'_>) {
        use Dialect::{Plain, Tagged, Xf};
        let following = rest.clone().next();
        // Brackets that no dialect claims are ruby only as Japanese has it: kana after a word.
        let is_reading = following.is_some_and(is_kana) && !self.next.text.is_ascii();
        match (self.dialect, character) {
            _ if self.ruby_end == Some(character) => self.ruby_end = None,
            (_, '\r' | '\n') => self.break_line(self.breaks + 1),
            (Xf, '/') => self.break_line(self.breaks.max(1)),
            (Xf, '<') => self.break_line(2),
            // A place to break a line on a narrow screen, and an indent.
            (Xf, '%' | '>') => {}
            (Xf, '^') | (_, '\t') => self.write(' '),
            (Xf, '\\') => rest.next().into_iter().for_each(|literal| self.write(literal)),
            (Tagged, '\\') if let Some(meant) = escaped(following) => {
                rest.next();
                match meant {
                    '\n' => self.break_line(self.breaks + 1),
                    _ => self.write(meant),
                }
            }
            (Xf | Tagged, '[') => self.begin_ruby(']'),
            (Plain, '[') if is_reading => self.begin_ruby(']'),
            (Xf, '(') if is_reading => self.begin_ruby(')'),
            _ => self.write(character),
        }
    }

    /// A line break also ends ruby that was never closed, so that it swallows no more.
    fn break_line(&mut self, breaks: usize) {
        if breaks > self.breaks {
            (self.breaks, self.ruby_end) = (breaks, None);
        }
    }

    fn begin_ruby(&mut self, end: char) {
        self.end_syllable();
        self.ruby_end = Some(end);
    }

    fn write(&mut self, character: char) {
        if is_control(character) {
            return;
        }
        if self.ruby_end.is_some() {
            if let Some(last) = self.lyrics.last_mut() {
                last.ruby.get_or_insert_default().push(character);
            }
            return;
        }
        let breaks = std::mem::take(&mut self.breaks).min(2);
        if breaks > 0 {
            self.end_syllable();
        }
        if !self.lyrics.is_empty() {
            self.next.text.extend(std::iter::repeat_n('\n', breaks));
        }
        self.next.text.push(character);
    }

    fn end_syllable(&mut self) {
        if !self.next.text.is_empty() {
            let text = std::mem::take(&mut self.next.text);
            self.lyrics.push(Lyric { text, ruby: None, ..self.next });
        }
    }
}

/// What the character after a backslash stands for in RP-026.
fn escaped(character: Option<char>) -> Option<char> {
    match character? {
        'r' | 'n' => Some('\n'),
        't' => Some(' '),
        literal @ ('\\' | '[' | ']' | '{' | '}') => Some(literal),
        _ => None,
    }
}
