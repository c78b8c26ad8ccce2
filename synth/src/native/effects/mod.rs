//! The effects. They run one block behind the voices, so that a note that starts within a block has
//! reached their inputs by then. The equalizer on the outputs alone keeps up with the voices.
//!
//! A song with no effect settings gets the `standard` `reverb` and `chorus`. Each effect that a song
//! does set is a `chain` of `blocks`.

mod blocks;
mod chain;
mod chorus;
mod delay;
mod reverb;
mod standard;

use std::ops::Range;

use blocks::Moment;
use chain::Chain;
use chorus::Chorus;
use reverb::Reverb;
use standard::Return;

use super::bus::ChannelId;
use super::channel::Channel;
use super::equalizer::Equalizer;
use super::mixer::{FEEDS, Mixer, PAIRS};
use super::simd::{Block, Kernel, Lanes, TILES};
use crate::midi::controller as cc;
use crate::midi::effects::{Bands, EffectId, FULL_SEND, Feed, Setup};

/// The effects that parts can be inserted in, in the order of the mixer's feeds.
pub(super) const PART_EFFECTS: [EffectId; FEEDS] =
    [EffectId::Variation, EffectId::FirstInsertion, EffectId::SecondInsertion];

/// The seconds that the two lines of an echo hold: in GS's reverb, and in each of [`PART_EFFECTS`].
/// Only the stereo types use the second line, and their times are shorter.
const REVERB_ECHO: [f32; 2] = [0.45, 0.0];
const PART_ECHOES: [[f32; 2]; FEEDS] = [[1.49, 0.745], [1.0, 0.5], [0.75, 0.5]];

/// Which parts go through an effect whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inserted {
    Nowhere,
    In(ChannelId),
    InSeveral,
}

impl Inserted {
    pub fn and(self, channel: ChannelId) -> Self {
        if self == Self::Nowhere { Self::In(channel) } else { Self::InSeveral }
    }
}

pub(super) struct Effects {
    rate: f32,
    standard_reverb: Return<Reverb>,
    standard_chorus: Return<Chorus>,
    /// The song's own reverb and chorus, in the order of the mixer's sends.
    sent: [Chain; 2],
    /// One for each of [`PART_EFFECTS`].
    parts: [(Chain, Inserted); FEEDS],
    /// Whether any of the chains is awake or has a setup that the sends go to.
    has_work: bool,
    /// One for each pair of outputs, all alike.
    equalizers: [Equalizer<5>; PAIRS],
}

impl Effects {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            standard_reverb: Return::new(rate),
            standard_chorus: Return::new(rate),
            sent: [Chain::new(rate, REVERB_ECHO, true), Chain::new(rate, [0.0; 2], false)],
            parts: PART_ECHOES.map(|longest| (Chain::new(rate, longest, true), Inserted::Nowhere)),
            has_work: false,
            equalizers: [Equalizer::default(); PAIRS],
        }
    }

    pub fn set_levels(&mut self, reverb: f32, chorus: f32) {
        (self.standard_reverb.target, self.standard_chorus.target) = (reverb, chorus);
        (self.sent[0].level, self.sent[1].level) = (reverb, chorus);
    }

    /// Takes the song's reverb and chorus, its [`PART_EFFECTS`] and its equalizer. An effect that
    /// loses its setup rings out as it was.
    pub fn set_up(
        &mut self,
        sent: [Option<Setup>; 2],
        parts: [Option<Setup>; FEEDS],
        inserted: [Inserted; FEEDS],
        bands: &Bands,
    ) {
        self.sent.iter_mut().zip(sent).for_each(|(chain, setup)| chain.set_up(setup));
        for ((part, setup), inserted) in self.parts.iter_mut().zip(parts).zip(inserted) {
            part.0.set_up(setup);
            part.1 = inserted;
        }
        self.equalizers.iter_mut().for_each(|equalizer| equalizer.tune(bands, self.rate));
        self.has_work = true;
    }

    fn chains(&mut self) -> impl Iterator<Item = &mut Chain> {
        self.sent.iter_mut().chain(self.parts.iter_mut().map(|part| &mut part.0))
    }

    /// Whether the standard effects are. The others keep the mixer's block sounding while they work.
    pub fn is_asleep(&self) -> bool {
        !self.standard_reverb.is_awake() && !self.standard_chorus.is_awake()
    }

    /// Cuts the tails.
    pub fn reset(&mut self) {
        self.standard_reverb.sleep();
        self.standard_chorus.sleep();
        self.chains().for_each(Chain::sleep);
        self.equalizers.iter_mut().for_each(Equalizer::clear);
    }

    pub fn has_equalizer(&self) -> bool {
        !self.equalizers[0].is_flat()
    }
}

/// Starts the mixer's next block with the effects' answer to the last.
pub(super) struct BeginBlock<'a> {
    pub effects: &'a mut Effects,
    pub mixer: &'a mut Mixer,
    pub channels: &'a [Channel],
    /// The frames since the song started, which set the phase of every LFO. So a stem hears the
    /// same sweep as the mix.
    pub frame: u64,
    /// Whether each channel has its own pair of outputs.
    pub split: bool,
}

impl Kernel for BeginBlock<'_> {
    #[inline(always)]
    fn run<V: Lanes>(mut self) {
        self.mixer.clear();
        if self.effects.has_work || self.mixer.fed != [false; FEEDS] {
            self.run_chains::<V>();
        }
        let Self { effects, mixer, .. } = self;
        let ([reverb, chorus], main) = (&mut mixer.sends, &mut mixer.pairs[0]);
        let sounds = effects.standard_reverb.run::<V>(reverb, main)
            | effects.standard_chorus.run::<V>(chorus, main);
        mixer.sounding |= u32::from(sounds);
        if effects.has_equalizer() {
            for (pair, equalizer) in effects.equalizers.iter_mut().enumerate() {
                mixer.sounding |= u32::from(equalizer.settle()) << pair;
            }
        }
    }
}

impl BeginBlock<'_> {
    /// Runs the song's own effects, each before those that it can send to.
    #[inline(always)]
    fn run_chains<V: Lanes>(&mut self) {
        let Self { effects, mixer, channels, frame, split } = self;
        let seconds = *frame as f64 / f64::from(effects.rate);
        effects.has_work = false;
        for index in (0..FEEDS + 2).rev() {
            let mut moment = Moment { rate: effects.rate, seconds, fader: 0.0 };
            let (chain, inserted, input) = if let Some(feed) = index.checked_sub(2) {
                let (chain, inserted) = &mut effects.parts[feed];
                moment.fader = std::mem::take(&mut mixer.faders[feed]);
                (chain, *inserted, mixer.take_feed(feed))
            } else {
                let chain = &mut effects.sent[index];
                effects.has_work |= chain.is_set_up();
                let send = &mut mixer.sends[index];
                let input = chain.is_set_up().then(|| [std::mem::replace(send, Block::SILENT); 2]);
                (chain, Inserted::Nowhere, input)
            };
            let Some(signal) = chain.run::<V>(input, moment) else { continue };
            effects.has_work = true;

            let (pair, sends) = match (inserted, chain.setup().feed) {
                (Inserted::In(id), feed) => {
                    let pair = if *split { 1 + usize::from(id.number()) } else { 0 };
                    let own =
                        matches!(feed, Feed::Part(_)).then(|| sends_of(&channels[id.index()]));
                    (pair, own.unwrap_or(chain.setup().sends))
                }
                _ => (0, chain.setup().sends),
            };
            chain.add_to::<V>(&mut mixer.pairs[pair], &signal);
            mixer.sounding |= 1 << pair;
            send::<V>(mixer, &signal, sends);
        }
    }
}

/// What an XG part's own controllers send on from the effect that it goes through.
fn sends_of(channel: &Channel) -> [f32; 3] {
    let [reverb, chorus] = [cc::REVERB, cc::CHORUS].map(|it| f32::from(channel.controller(it)));
    [reverb * FULL_SEND / 128.0, chorus * FULL_SEND / 128.0, channel.delay_send()]
}

/// Passes an effect's output to the reverb, the chorus and the delay.
#[inline(always)]
fn send<V: Lanes>(mixer: &mut Mixer, signal: &[Block; 2], [reverb, chorus, delay]: [f32; 3]) {
    for (send, gain) in mixer.sends.iter_mut().zip([reverb, chorus]) {
        if gain > 0.0 {
            let gain = V::splat(gain * std::f32::consts::FRAC_1_SQRT_2);
            for tile in 0..TILES {
                send.add(tile, (signal[0].get::<V>(tile) + signal[1].get(tile)) * gain);
            }
        }
    }
    if delay > 0.0 {
        mixer.fed[0] = true;
        for (feed, side) in mixer.feeds[0].iter_mut().zip(signal) {
            for tile in 0..TILES {
                feed.add(tile, side.get::<V>(tile) * V::splat(delay));
            }
        }
    }
}

/// Equalizes some frames of the mixer's block, which no later note can add to.
pub(super) struct Equalize<'a> {
    pub effects: &'a mut Effects,
    pub mixer: &'a mut Mixer,
    pub frames: Range<usize>,
}

impl Kernel for Equalize<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let pairs = self.mixer.pairs.iter_mut().zip(&mut self.effects.equalizers);
        for (pair, ([left, right], equalizer)) in pairs.enumerate() {
            if self.mixer.sounding >> pair & 1 == 1 {
                let [left, right] = [&mut left.0, &mut right.0];
                equalizer
                    .run_frames(&mut left[self.frames.clone()], &mut right[self.frames.clone()]);
            }
        }
    }
}
