//! The synth, with its gain, its limiter and its on-off switch.

use std::ops::Range;
use std::sync::Arc;

use tactus_synth::{Bank, Limiter, Quality, STRIPS, Settings, Strip, StripId, Synth};

use super::click::Click;
use crate::controls::Controls;
use crate::handoff::BoxedSynth;
use crate::playback::Accent;

/// How long a change of gain takes.
const RAMP_SECONDS: f32 = 0.005;
/// +60 dB.
const MAX_GAIN: f32 = 1000.0;

pub(super) struct Sound {
    synth: Option<BoxedSynth>,
    /// What the synth has been told, with whether to obey the song's effects; `None` for nothing yet.
    settings: Option<(Settings, bool, Quality)>,
    strips: Box<[Strip]>,
    gain: Ramp,
    click: Click,
    sample_rate: u32,
    limiter: Limiter,
    is_limiting: bool,
    /// Whether the sound is off and has faded, so that the synth rests.
    asleep: bool,
}

/// A gain on its way to a target.
#[derive(Default)]
struct Ramp {
    /// `None` until the first block, which begins at its gain.
    target: Option<f32>,
    /// The change from frame to frame.
    step: f32,
    frames_left: usize,
    length: usize,
}

impl Sound {
    pub fn new(sample_rate: u32) -> Self {
        let strips = vec![Strip::default(); STRIPS].into();
        let mut sound = Self {
            synth: None,
            settings: None,
            strips,
            gain: Ramp::default(),
            click: Click::default(),
            sample_rate,
            limiter: Limiter::new(sample_rate),
            is_limiting: false,
            asleep: false,
        };
        sound.set_sample_rate(sample_rate);
        sound
    }

    pub fn set_sample_rate(&mut self, sample_rate: u32) {
        self.sample_rate = sample_rate;
        self.gain.length = ((sample_rate as f32 * RAMP_SECONDS) as usize).max(1);
        self.limiter = Limiter::new(sample_rate);
    }

    /// Gives back the old synth.
    pub fn replace(&mut self, synth: BoxedSynth) -> Option<BoxedSynth> {
        self.settings = None;
        self.strips.fill(Strip::default());
        self.synth.replace(synth)
    }

    /// The synth, if it is to hear messages.
    pub fn synth(&mut self) -> Option<&mut (dyn Synth + 'static)> {
        self.synth.as_mut().filter(|_| !self.asleep).map(|synth| &mut ***synth)
    }

    pub fn voices(&self) -> usize {
        self.synth.as_ref().map_or(0, |synth| synth.voices())
    }

    pub fn reset(&mut self) {
        self.click = Click::default();
        (self.gain.target, self.gain.frames_left) = (None, 0);
        self.limiter.reset();
        if let Some(synth) = self.synth() {
            synth.reset();
        }
    }

    /// Takes up the settings. Tells whether the synth has woken, and so has missed messages.
    pub fn configure(&mut self, controls: &Controls) -> bool {
        let gain =
            if controls.sound && controls.gain > 0.0 { controls.gain.min(MAX_GAIN) } else { 0.0 };
        self.gain.aim(gain);
        if std::mem::replace(&mut self.is_limiting, controls.limiter) != controls.limiter {
            self.limiter.reset();
        }
        let asleep = !controls.sound && self.gain.frames_left == 0;
        let woke = self.asleep && !asleep;
        if let Some(synth) = &mut self.synth {
            let settings = (controls.synth, controls.song_effects, controls.quality);
            if self.settings.replace(settings) != Some(settings) {
                synth.configure(controls.synth);
                synth.set_song_effects(controls.song_effects);
                synth.set_quality(controls.quality);
            }
            if asleep && !self.asleep {
                synth.reset();
            }
        }
        self.asleep = asleep;
        woke
    }

    pub fn set_strips(&mut self, strips: impl Iterator<Item = Strip>) {
        let Some(synth) = &mut self.synth else { return };
        let wanted = strips.chain(std::iter::repeat(Strip::default()));
        for ((id, strip), wanted) in (0..).map_while(StripId::new).zip(&mut self.strips).zip(wanted)
        {
            if *strip != wanted {
                *strip = wanted;
                synth.set_strip(id, wanted);
            }
        }
    }

    /// Gives back a bank that the synth has let go.
    pub fn set_song_bank(&mut self, bank: Option<&Arc<Bank>>) -> Option<Arc<Bank>> {
        self.synth.as_mut()?.set_song_bank(bank)
    }

    /// Begins a click of the metronome on the next frame.
    pub fn click(&mut self, accent: Accent, level: f32) {
        self.click.strike(accent, level, self.sample_rate);
    }

    pub fn render(&mut self, outputs: &mut [&mut [f32]], frames: Range<usize>) {
        match self.synth() {
            _ if outputs.is_empty() => {}
            Some(synth) => {
                synth.render(outputs, frames.clone());
                outputs.iter_mut().for_each(|output| self.gain.apply(&mut output[frames.clone()]));
            }
            None => outputs.iter_mut().for_each(|output| output[frames.clone()].fill(0.0)),
        }
        self.click.add_to(outputs, frames.clone());
        if self.is_limiting {
            self.limiter.process(outputs, frames.clone());
        }
        self.gain.frames_left = self.gain.frames_left.saturating_sub(frames.len());
    }
}

impl Ramp {
    fn aim(&mut self, target: f32) {
        if let Some(old) = self.target.replace(target).filter(|&old| old != target) {
            let now = old - self.step * self.frames_left as f32;
            (self.step, self.frames_left) = ((target - now) / self.length as f32, self.length);
        }
    }

    fn apply(&self, samples: &mut [f32]) {
        let target = self.target.unwrap_or(1.0);
        let (ramp, rest) = samples.split_at_mut(self.frames_left.min(samples.len()));
        for (sample, left) in ramp.iter_mut().zip((0..self.frames_left).rev()) {
            *sample *= target - self.step * left as f32;
        }
        if target != 1.0 {
            rest.iter_mut().for_each(|sample| *sample *= target);
        }
    }
}
