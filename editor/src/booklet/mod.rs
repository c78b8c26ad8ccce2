//! What a song says besides its notes: words, chords, credits, and the instrument that it was
//! written for. It is built in the background, and never changes.

mod latest;
mod words;

use tactus_engine::format::{self, Chord, Credits};
use tactus_engine::{Sequence, Tick};
use tactus_synth::Standard;

pub use self::latest::LatestBooklet;
pub use self::words::{CUE_BEATS, Line, Words};

#[derive(Default)]
pub struct Booklet {
    pub credits: Credits,
    pub words: Words,
    /// In order.
    pub chords: Vec<Chord>,
    pub mode: Option<Standard>,
    /// What the song asks for that the synth does not play.
    pub unplayed: Vec<&'static str>,
}

impl Booklet {
    pub fn new(sequence: &Sequence) -> Self {
        let survey = sequence.survey();
        let quarter = sequence.division().ticks_per_quarter();
        Self {
            credits: format::credits(sequence),
            words: Words::new(&format::lyrics(sequence), &sequence.bar_map(), quarter),
            chords: format::chords(sequence),
            mode: survey.mode(),
            unplayed: survey.unplayed().to_vec(),
        }
    }

    /// "Title – Artist", or as much of that as the song has.
    pub fn byline(&self) -> Option<String> {
        let Credits { title, artist, .. } = &self.credits;
        title.iter().chain(artist).cloned().reduce(|title, artist| format!("{title} – {artist}"))
    }

    /// The chord that holds at a tick, and those that follow it.
    pub fn chords_at(&self, tick: Tick) -> (Option<&Chord>, &[Chord]) {
        let (begun, coming) =
            self.chords.split_at(self.chords.partition_point(|chord| chord.tick <= tick));
        (begun.last(), coming)
    }
}
