//! How the standard reverb and chorus, which a song gets until it sets its own, join the mix.

use crate::native::simd::{BLOCK, Block, Lanes, TILES};

/// The seconds in which an effect's level can move by 1.
pub(super) const LEVEL_SMOOTHING: f32 = 0.02;

/// Mono in, stereo out.
pub(super) trait Effect {
    /// The seconds after its last input in which the output falls by 120 dB.
    const TAIL: f32;

    fn new(rate: f32) -> Self;
    /// Forgets every input.
    fn clear(&mut self);
    fn process<V: Lanes>(&mut self, send: &Block) -> [[V; TILES]; 2];
}

/// An effect with a level, which sleeps while it has nothing to say.
pub(super) struct Return<E> {
    effect: E,
    level: f32,
    pub target: f32,
    /// The most that the level moves in a block.
    slew: f32,
    /// In blocks.
    tail: u32,
    /// Blocks until the effect sleeps; 0 while it does, and then it is clear.
    awake: u32,
}

impl<E: Effect> Return<E> {
    pub fn new(rate: f32) -> Self {
        let blocks = rate / BLOCK as f32;
        let (slew, tail) = ((LEVEL_SMOOTHING * blocks).recip(), (E::TAIL * blocks) as u32 + 3);
        Self { effect: E::new(rate), level: 1.0, target: 1.0, slew, tail, awake: 0 }
    }

    pub fn is_awake(&self) -> bool {
        self.awake > 0
    }

    pub fn sleep(&mut self) {
        if std::mem::take(&mut self.awake) > 0 {
            self.effect.clear();
        }
    }

    /// Adds the effect to `output` and clears the send. Tells whether it added anything.
    #[inline(always)]
    pub fn run<V: Lanes>(&mut self, send: &mut Block, output: &mut [Block; 2]) -> bool {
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
                    output.add(tile, wet * Block::ramp(tile, from, self.level));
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
