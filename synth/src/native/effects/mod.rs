//! Reverb and chorus. They run one block behind the voices, so that a note that starts within a
//! block has reached their sends by then.

mod chorus;
mod delay;
mod reverb;

use chorus::Chorus;
use reverb::Reverb;

use super::mixer::{Mixer, progress};
use super::simd::{BLOCK, Block, Kernel, Lanes, TILES};

/// The seconds in which an effect's level can move by 1.
const LEVEL_SMOOTHING: f32 = 0.02;

/// Mono in, stereo out.
trait Effect {
    /// The seconds after its last input in which the output falls by 120 dB.
    const TAIL: f32;

    fn new(rate: f32) -> Self;
    /// Forgets every input.
    fn clear(&mut self);
    fn process<V: Lanes>(&mut self, send: &Block) -> [[V; TILES]; 2];
}

/// An effect with a level, which sleeps while it has nothing to say.
struct Return<E> {
    effect: E,
    level: f32,
    target: f32,
    /// The most that the level moves in a block.
    slew: f32,
    /// In blocks.
    tail: u32,
    /// Blocks until the effect sleeps; 0 while it does, and then it is clear.
    awake: u32,
}

impl<E: Effect> Return<E> {
    fn new(rate: f32) -> Self {
        let blocks = rate / BLOCK as f32;
        let (slew, tail) = ((LEVEL_SMOOTHING * blocks).recip(), (E::TAIL * blocks) as u32 + 3);
        Self { effect: E::new(rate), level: 1.0, target: 1.0, slew, tail, awake: 0 }
    }

    fn sleep(&mut self) {
        if std::mem::take(&mut self.awake) > 0 {
            self.effect.clear();
        }
    }

    /// Adds the effect to `output` and clears the send. Tells whether it added anything.
    #[inline(always)]
    fn run<V: Lanes>(&mut self, send: &mut Block, output: &mut [Block; 2]) -> bool {
        if self.awake == 0 {
            self.level = self.target;
        }
        let [a, b, c, d] = send.tiles::<V>();
        let peak = a.louder(b).louder(c.louder(d));
        if peak.greatest() > 0.0 && self.target > 0.0 {
            self.awake = self.tail;
        }
        let is_awake = self.awake > 0;
        if is_awake {
            let from = self.level;
            self.level = self.target.clamp(from - self.slew, from + self.slew);
            for (output, wet) in output.iter_mut().zip(self.effect.process::<V>(send)) {
                for (tile, wet) in wet.into_iter().enumerate() {
                    let change = V::splat(self.level - from);
                    output.add(tile, wet * progress::<V>(tile).mul_add(change, V::splat(from)));
                }
            }
            if self.awake == 1 || self.level == 0.0 {
                self.sleep();
            } else {
                self.awake -= 1;
            }
        }
        *send = Block::SILENT;
        is_awake
    }
}

pub(super) struct Effects {
    reverb: Return<Reverb>,
    chorus: Return<Chorus>,
}

impl Effects {
    pub fn new(rate: f32) -> Self {
        Self { reverb: Return::new(rate), chorus: Return::new(rate) }
    }

    pub fn set_levels(&mut self, reverb: f32, chorus: f32) {
        (self.reverb.target, self.chorus.target) = (reverb, chorus);
    }

    pub fn is_asleep(&self) -> bool {
        self.reverb.awake == 0 && self.chorus.awake == 0
    }

    /// Cuts the tails.
    pub fn reset(&mut self) {
        self.reverb.sleep();
        self.chorus.sleep();
    }
}

/// Starts the mixer's next block with the effects' answer to the last.
pub(super) struct BeginBlock<'a> {
    pub effects: &'a mut Effects,
    pub mixer: &'a mut Mixer,
}

impl Kernel for BeginBlock<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { effects, mixer } = self;
        mixer.clear();
        let ([reverb, chorus], main) = (&mut mixer.sends, &mut mixer.pairs[0]);
        let sounds = effects.reverb.run::<V>(reverb, main) | effects.chorus.run::<V>(chorus, main);
        mixer.sounding |= u32::from(sounds);
    }
}
