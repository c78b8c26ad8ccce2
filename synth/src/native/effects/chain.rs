//! One of a song's own effects: the blocks that its recipe names, in a row. A block that is not
//! named is not run, and a chain with nothing to say sleeps.

use super::blocks::{Drive, Echo, Leveller, Moment, Phaser, Space, Stereo, Sweep, Wah};
use super::blocks::{blend, peak, tremolo};
use super::standard::LEVEL_SMOOTHING;
use crate::midi::effects::{Feed, Recipe, Setup};
use crate::native::equalizer::Equalizer;
use crate::native::simd::{BLOCK, Block, Lanes, TILES};

/// An output below this, -120 dB, is silence.
const SILENCE: f32 = 1e-6;
/// The seconds that sound can spend in a chain unheard, its echo apart.
const HIDDEN: f32 = 0.35;
/// The seconds in which the blocks that depend on level follow a track's fader.
const FADER_SMOOTHING: f32 = 0.004;

pub(super) struct Chain {
    rate: f32,
    /// The latest, which is kept after the song has taken it back, for the tail.
    setup: Setup,
    is_set_up: bool,
    /// The user's level for the effect.
    pub level: f32,
    /// Left and right at the end of the last block.
    gains: [f32; 2],
    fader: f32,
    /// Blocks of silence until the chain sleeps; 0 while it does, and then it is clear.
    awake: u32,
    patience: u32,
    leveller: Leveller,
    wah: Wah,
    drive: Drive,
    equalizer: Equalizer<5>,
    phaser: Phaser,
    sweep: Sweep,
    echo: Echo,
    space: Option<Space>,
}

impl Chain {
    /// `longest_echo` is in seconds, for each of the echo's lines.
    pub fn new(rate: f32, longest_echo: [f32; 2], has_room: bool) -> Self {
        Self {
            rate,
            setup: Setup {
                recipe: Recipe::default(),
                feed: Feed::Send,
                gains: [0.0; 2],
                sends: [0.0; 3],
            },
            is_set_up: false,
            level: 1.0,
            gains: [0.0; 2],
            fader: 1.0,
            awake: 0,
            patience: 0,
            leveller: Leveller::default(),
            wah: Wah::default(),
            drive: Drive::default(),
            equalizer: Equalizer::default(),
            phaser: Phaser::default(),
            sweep: Sweep::new(rate),
            echo: Echo::new(rate, longest_echo),
            space: has_room.then(|| Space::new(rate)),
        }
    }

    pub fn is_set_up(&self) -> bool {
        self.is_set_up
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn set_up(&mut self, setup: Option<Setup>) {
        self.is_set_up = setup.is_some();
        let Some(setup) = setup.filter(|setup| *setup != self.setup) else { return };
        if self.awake > 0 {
            self.clear_all_but(&setup.recipe);
        }
        let Recipe { bands, echo, room, .. } = &setup.recipe;
        self.equalizer.tune(bands, self.rate);
        let mut hidden = HIDDEN * self.rate;
        if let Some(echo) = echo {
            // What comes by a send is a block late already.
            let late = if setup.feed == Feed::Send { BLOCK } else { 0 };
            hidden += self.echo.tune(echo, self.rate, late) as f32;
        }
        if let (Some(room), Some(space)) = (room, &mut self.space) {
            space.tune(room, self.rate);
        }
        (self.setup, self.patience) = (setup, hidden as u32 / BLOCK as u32 + 1);
    }

    pub fn sleep(&mut self) {
        if std::mem::take(&mut self.awake) > 0 {
            self.clear_all_but(&Recipe::default());
            self.equalizer.clear();
        }
    }

    /// Empties the blocks that are in use, unless `next` goes on with them.
    fn clear_all_but(&mut self, next: &Recipe) {
        let now = &self.setup.recipe;
        if next.compressor.is_none() {
            self.leveller = Leveller::default();
        }
        if next.wah.is_none() {
            self.wah = Wah::default();
        }
        if next.drive.is_none() {
            self.drive = Drive::default();
        }
        if next.phaser.is_none() {
            self.phaser = Phaser::default();
        }
        if now.sweep.is_some() && now.sweep.map(|it| it.is_mono) != next.sweep.map(|it| it.is_mono)
        {
            self.sweep.clear();
        }
        if now.echo.is_some() && now.echo.map(|it| it.inputs) != next.echo.map(|it| it.inputs) {
            self.echo.clear();
        }
        if now.room.is_some() && next.room.is_none() {
            self.space.iter_mut().for_each(Space::clear);
        }
    }

    /// The effect's next block, unless it sleeps. The fader of `moment` is 0 where it is not known.
    #[inline(always)]
    pub fn run<V: Lanes>(&mut self, input: Option<Stereo>, mut moment: Moment) -> Option<Stereo> {
        let is_heard = self.level > 0.0;
        let has_input = match &input {
            Some(input) => is_heard && peak::<V>(input) > 0.0,
            None => false,
        };
        if self.awake == 1 && !has_input || !is_heard && self.gains == [0.0; 2] {
            self.sleep();
        }
        let fader = if moment.fader > 0.0 { moment.fader } else { self.fader };
        if self.awake > 0 {
            self.fader += (fader - self.fader) * moment.share_of(FADER_SMOOTHING);
        } else if has_input {
            self.gains = self.targets();
            self.fader = if moment.fader > 0.0 { fader } else { 1.0 };
        } else {
            return None;
        }
        moment.fader = self.fader;

        let dry = input.unwrap_or([Block::SILENT; 2]);
        let mut signal = dry;
        self.run_blocks::<V>(&mut signal, moment);
        blend::<V>(&mut signal, &dry, self.setup.recipe.mix);
        let is_busy = has_input || peak::<V>(&signal) > SILENCE;
        self.awake = if is_busy { self.patience } else { self.awake - 1 };
        Some(signal)
    }

    #[inline(always)]
    fn run_blocks<V: Lanes>(&mut self, signal: &mut Stereo, moment: Moment) {
        let recipe = &self.setup.recipe;
        if let Some(compressor) = &recipe.compressor {
            self.leveller.run::<V>(compressor, signal, moment);
        }
        if let Some(wah) = &recipe.wah {
            self.wah.run::<V>(wah, signal, moment);
        }
        if let Some(drive) = &recipe.drive {
            self.drive.run(drive, signal, moment);
        }
        self.equalizer.run_blocks(signal);
        if let Some(phaser) = &recipe.phaser {
            self.phaser.run(phaser, signal, moment);
        }
        if let Some(sweep) = &recipe.sweep {
            self.sweep.run::<V>(sweep, signal, moment);
        }
        if let Some(recipe) = &recipe.tremolo {
            tremolo::<V>(recipe, signal, moment);
        }
        if let Some(echo) = &recipe.echo {
            self.echo.run::<V>(echo, signal);
        }
        if let (Some(room), Some(space)) = (&recipe.room, &mut self.space) {
            space.run::<V>(room, signal);
        }
    }

    fn targets(&self) -> [f32; 2] {
        self.setup.gains.map(|gain| gain * self.level)
    }

    /// Adds what [`Chain::run`] gave to a pair of outputs, at the effect's level and pan.
    #[inline(always)]
    pub fn add_to<V: Lanes>(&mut self, outputs: &mut Stereo, signal: &Stereo) {
        let (slew, targets) = (BLOCK as f32 / (LEVEL_SMOOTHING * self.rate), self.targets());
        for side in 0..2 {
            let from = self.gains[side];
            self.gains[side] = targets[side].clamp(from - slew, from + slew);
            for tile in 0..TILES {
                let gain = Block::ramp(tile, from, self.gains[side]);
                outputs[side].add(tile, signal[side].get::<V>(tile) * gain);
            }
        }
    }
}
