//! Turns voices into a block of audio: interpolation, then filters, then gains and sums.

use super::filter::{FILTER_GAIN, Filter, FilterBank};
use super::simd::{BLOCK, Block, Kernel, LANES, Lanes, TILES};
use super::voice::{Bus, Clock, Mix, Points, Source, Voice, Window};
use crate::midi::CHANNELS;
use crate::{STRIPS, StripId};

/// How many voices go through each stage before the next: their signals fit the first-level cache.
const BATCH: usize = 64;
/// Filtered voices fill rows from the front and the others from the back. The spare rows keep the
/// last bank of filters clear of the others.
const ROWS: usize = BATCH + LANES;
/// The stereo pairs of the larger output layout.
pub(super) const PAIRS: usize = 1 + CHANNELS;

/// The block that is being played out.
pub(super) struct Mixer {
    /// The main pair, then a pair for each channel.
    pub pairs: [[Block; 2]; PAIRS],
    /// A bit for each pair that is not silent.
    pub sounding: u32,
    /// For the reverb and the chorus.
    pub sends: [Block; 2],
    meters: Meters,
    rows: [Block; ROWS],
    parts: [Part; BATCH],
    filters: [FilterBank; BATCH / LANES],
    window: Window,
}

/// A voice that is heard in this block.
#[derive(Clone, Copy, Default)]
struct Part {
    mix: Mix,
    bus: Bus,
    row: u8,
}

struct Meters {
    peaks: [f32; STRIPS],
    /// A bit for each strip that has a peak.
    sounded: [u64; STRIPS / 64],
}

impl Mixer {
    pub fn new() -> Self {
        Self {
            pairs: [[Block::SILENT; 2]; PAIRS],
            sounding: 0,
            sends: [Block::SILENT; 2],
            meters: Meters { peaks: [0.0; STRIPS], sounded: [0; STRIPS / 64] },
            rows: [Block::SILENT; ROWS],
            parts: [Part::default(); BATCH],
            filters: Default::default(),
            window: Window::EMPTY,
        }
    }

    /// Silences the pairs, for the next block.
    #[inline(always)]
    pub fn clear(&mut self) {
        while self.sounding != 0 {
            self.pairs[self.sounding.trailing_zeros() as usize] = [Block::SILENT; 2];
            self.sounding &= self.sounding - 1;
        }
    }

    pub fn take_peaks(&mut self, report: &mut dyn FnMut(StripId, f32)) {
        for (word, bits) in self.meters.sounded.iter_mut().enumerate() {
            while *bits != 0 {
                let index = 64 * word + bits.trailing_zeros() as usize;
                *bits &= *bits - 1;
                let peak = std::mem::take(&mut self.meters.peaks[index]);
                if let Some(strip) = StripId::new(index) {
                    report(strip, peak);
                }
            }
        }
    }

    /// Plays a batch into rows and filters it. Returns how many parts are heard.
    #[inline(always)]
    fn play<V: Lanes>(&mut self, voices: &mut [Box<Voice>], pass: &Pass) -> usize {
        let (mut heard, mut filtered) = (0, 0);
        let mut owners = [0_u8; BATCH];
        for (index, voice) in voices.iter_mut().enumerate() {
            if pass.offset > 0 && !voice.is_new {
                continue;
            }
            let row = if voice.is_filtered { filtered } else { ROWS - 1 - (heard - filtered) };
            let points = pass.banks[usize::from(voice.note.bank & 1)];
            let source = Source { points, window: &mut self.window, clock: pass.clock };
            let (part, block) = (&mut self.parts[heard], &mut self.rows[row]);
            if !voice.play::<V>(pass.offset, source, block, &mut part.mix) {
                continue;
            }
            (part.bus, part.row) = (voice.note.bus, row as u8);
            heard += 1;
            if voice.is_filtered {
                if voice.filter.state[1].is_nan() {
                    voice.filter.state[1] = block.0[0];
                }
                part.mix.amplitude[0] /= FILTER_GAIN;
                part.mix.amplitude[1] /= FILTER_GAIN;
                self.filters[filtered / LANES].set(filtered % LANES, &voice.filter);
                owners[filtered] = index as u8;
                filtered += 1;
            }
        }

        // A lane with no voice gets a closed filter, whose output is steady whatever its row holds.
        for row in filtered..filtered.next_multiple_of(LANES) {
            self.filters[row / LANES].set(row % LANES, &Filter::default());
        }
        let banks = self.filters.iter_mut().zip(self.rows.as_chunks_mut().0);
        for ((filters, rows), owners) in banks.zip(owners[..filtered].chunks(LANES)) {
            filters.process::<V>(rows);
            for (lane, &owner) in owners.iter().enumerate() {
                voices[usize::from(owner)].filter.state = filters.state(lane);
            }
        }
        heard
    }

    /// Adds a bus to its pair of outputs, and meters it.
    #[inline(always)]
    fn flush<V: Lanes>(&mut self, bus: Bus, sums: &mut Sums<V>, split: bool) {
        let pair = if split { 1 + usize::from(bus.channel.number()) } else { 0 };
        self.sounding |= 1 << pair;
        let mut peak = V::splat(0.0);
        for (output, sum) in self.pairs[pair].iter_mut().zip(&mut sums.0) {
            for (tile, sum) in sum.iter_mut().enumerate() {
                output.add(tile, *sum);
                peak = peak.max(sum.abs());
                *sum = V::splat(0.0);
            }
        }
        if let Some(index) = bus.strip.map(StripId::index) {
            self.meters.peaks[index] = self.meters.peaks[index].max(peak.greatest());
            self.meters.sounded[index / 64] |= 1 << (index % 64);
        }
    }
}

/// Left and right of one bus, then reverb and chorus of all, kept in registers where they fit.
struct Sums<V>([[V; TILES]; 4]);

impl<V: Lanes> Sums<V> {
    #[inline(always)]
    fn add(&mut self, row: &Block, mix: &Mix) {
        let [amplitude, change] = mix.amplitude;
        let mut signal = [V::splat(0.0); TILES];
        for (tile, signal) in signal.iter_mut().enumerate() {
            let amplitude = progress::<V>(tile).mul_add(V::splat(change), V::splat(amplitude));
            *signal = row.get::<V>(tile) * amplitude;
        }
        if mix.is_changing {
            let [first, step] = mix.attack;
            for (tile, signal) in signal.iter_mut().enumerate() {
                let attack = V::ramp(first + step * (tile * LANES) as f32, step);
                *signal = *signal * attack.max(V::splat(0.0)).min(V::splat(1.0));
                for output in 0..4 {
                    let change = V::splat(mix.gain_changes[output]);
                    let gain = progress::<V>(tile).mul_add(change, V::splat(mix.gains[output]));
                    self.0[output][tile] = signal.mul_add(gain, self.0[output][tile]);
                }
            }
        } else {
            for (sums, gain) in self.0.iter_mut().zip(mix.gains) {
                for (sum, signal) in sums.iter_mut().zip(signal) {
                    *sum = signal.mul_add(V::splat(gain), *sum);
                }
            }
        }
    }
}

/// How far through the block each frame of a tile is, from 0 to 1.
#[inline(always)]
pub(super) fn progress<V: Lanes>(tile: usize) -> V {
    V::ramp(tile as f32 / TILES as f32, 1.0 / BLOCK as f32)
}

/// One pass over the voices.
pub(super) struct Pass<'a> {
    /// The frame of the block that is played next. Past 0, only new voices are added to the block.
    pub offset: usize,
    /// Whether each channel has its own pair of outputs.
    pub split: bool,
    pub banks: [Points<'a>; 2],
    pub clock: &'a Clock,
}

/// Adds voices, sorted by bus, to the mixer's block.
pub(super) struct MixVoices<'a> {
    pub mixer: &'a mut Mixer,
    pub voices: &'a mut [Box<Voice>],
    pub pass: Pass<'a>,
}

impl Kernel for MixVoices<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { mixer, voices, pass } = self;
        let mut sums = Sums([[V::splat(0.0); TILES]; 4]);
        let mut bus = None;
        for batch in voices.chunks_mut(BATCH) {
            for index in 0..mixer.play::<V>(batch, &pass) {
                let next = mixer.parts[index].bus;
                if let Some(last) = bus.replace(next)
                    && last != next
                {
                    mixer.flush(last, &mut sums, pass.split);
                }
                let part = &mixer.parts[index];
                sums.add(&mixer.rows[usize::from(part.row)], &part.mix);
            }
        }
        let Some(last) = bus else { return };
        mixer.flush(last, &mut sums, pass.split);
        for (send, sums) in mixer.sends.iter_mut().zip(&sums.0[2..]) {
            for (tile, &sum) in sums.iter().enumerate() {
                send.add(tile, sum);
            }
        }
    }
}
