//! Finds the notes that span a point of the song, without reading the song up to there.

use super::Cue;

/// How many cues, and then how many groups of them, one entry sums up.
const FAN: usize = 64;

/// For each run of cues, the latest cue at which one of its notes ends. Drums are left out.
#[derive(Default)]
pub(crate) struct SoundingIndex {
    groups: Vec<u32>,
    regions: Vec<u32>,
}

impl SoundingIndex {
    pub fn new(cues: &[Cue]) -> Self {
        let groups: Vec<_> = cues
            .chunks(FAN)
            .map(|run| run.iter().map(|&cue| end_of(cue)).fold(0, u32::max))
            .collect();
        let regions = groups.chunks(FAN).map(|run| run.iter().copied().fold(0, u32::max)).collect();
        Self { groups, regions }
    }

    /// The note-ons before cue `before` that end on or after cue `until`, the latest first.
    pub fn spanning<'a>(
        &'a self,
        cues: &'a [Cue],
        before: usize,
        until: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        let until = until.max(1) as u32;
        let children =
            |parent: usize, count: usize| (parent * FAN..count.min((parent + 1) * FAN)).rev();
        (0..before.div_ceil(FAN * FAN))
            .rev()
            .filter(move |&region| self.regions[region] >= until)
            .flat_map(move |region| children(region, before.div_ceil(FAN)))
            .filter(move |&group| self.groups[group] >= until)
            .flat_map(move |group| children(group, before))
            .filter(move |&place| end_of(cues[place]) >= until)
    }
}

fn end_of(cue: Cue) -> u32 {
    if cue.is_note_on() && !cue.is_drums() { cue.link } else { 0 }
}
