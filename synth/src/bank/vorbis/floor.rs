//! Floor type 1: a block's spectral envelope, as straight lines in decibels (section 7).

use std::sync::LazyLock;

use super::bits::{Bits, width};
use super::codebook::Codebook;

/// The most points that a floor has.
const MAX_POINTS: usize = 65;

/// The amplitude of each height: 256 even steps up from about -140 dB.
static AMPLITUDES: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|height| 1.064_986_3e-7_f64.powf(1.0 - height as f64 / 255.0) as f32)
});

pub(super) struct Floor {
    /// The class of each group of points.
    partitions: Vec<usize>,
    classes: Vec<Class>,
    /// The steps of [`AMPLITUDES`] in one unit of height, from 1 to 4.
    multiplier: i32,
    /// Each point's place in the spectrum, in the order that packets give them. No two are equal.
    places: Vec<i32>,
    /// From the third point on, the nearest earlier points below and above it.
    neighbours: Vec<(usize, usize)>,
    /// The points from the lowest place up.
    rising: Vec<usize>,
}

struct Class {
    points: usize,
    /// The codebook whose entry chooses among `books`, if there is a choice.
    selector: Option<usize>,
    /// A power of two of them.
    books: Vec<Option<usize>>,
}

/// One block's heights, for the points that the line passes through.
pub(super) type Curve = [Option<i32>; MAX_POINTS];

impl Floor {
    pub fn read(bits: &mut Bits, books: usize) -> Option<Self> {
        bits.read(16).filter(|&kind| kind == 1)?;
        let partitions: Vec<usize> =
            (0..bits.read(5)?).map(|_| bits.read(4)).collect::<Option<_>>()?;
        let classes = 0..partitions.iter().max().map_or(0, |class| class + 1);
        let classes: Vec<Class> =
            classes.map(|_| Class::read(bits, books)).collect::<Option<_>>()?;
        let multiplier = bits.read(2)? as i32 + 1;

        let place_bits = bits.read(4)? as u32;
        let mut places = vec![0, 1 << place_bits];
        let mut neighbours = Vec::new();
        for _ in 0..partitions.iter().map(|&class| classes[class].points).sum() {
            let place = bits.read(place_bits)? as i32;
            if places.contains(&place) || places.len() == MAX_POINTS {
                return None;
            }
            let earlier = 0..places.len();
            let below =
                earlier.clone().filter(|&it| places[it] < place).max_by_key(|&it| places[it]);
            let above = earlier.filter(|&it| places[it] > place).min_by_key(|&it| places[it]);
            neighbours.push((below?, above?));
            places.push(place);
        }
        let mut rising: Vec<usize> = (0..places.len()).collect();
        rising.sort_by_key(|&point| places[point]);
        Some(Self { partitions, classes, multiplier, places, neighbours, rising })
    }

    /// Reads a block's curve. `None` means that the block is silent.
    pub fn read_curve(&self, bits: &mut Bits, books: &[Codebook]) -> Option<Curve> {
        bits.flag().filter(|&sounds| sounds)?;
        let range = [256, 128, 86, 64][self.multiplier as usize - 1];
        let mut heights = [0; MAX_POINTS];
        let mut slots = heights.iter_mut();
        for slot in slots.by_ref().take(2) {
            *slot = bits.read(width(range as usize - 1))? as i32;
        }
        for class in self.partitions.iter().map(|&class| &self.classes[class]) {
            let mut choices = class.selector.map_or(Some(0), |book| books[book].number(bits))?;
            for slot in slots.by_ref().take(class.points) {
                if let Some(book) = class.books[choices & (class.books.len() - 1)] {
                    *slot = books[book].number(bits)? as i32;
                }
                choices >>= class.books.len().trailing_zeros();
            }
        }

        // From the third on, a height is coded as a departure from the line between its neighbours.
        let mut used = [false; MAX_POINTS];
        used[..2].fill(true);
        for (point, &(below, above)) in (2..).zip(&self.neighbours) {
            let run = self.places[above] - self.places[below];
            let along = self.places[point] - self.places[below];
            let expected = heights[below] + (heights[above] - heights[below]) * along / run;
            let (coded, headroom) = (heights[point], range - expected);
            let departure = if coded < 2 * headroom.min(expected) {
                coded >> 1 ^ -(coded & 1)
            } else if headroom > expected {
                coded - expected
            } else {
                headroom - 1 - coded
            };
            heights[point] = (expected + departure * coded.signum()).clamp(0, range - 1);
            for index in [below, above, point] {
                used[index] |= coded != 0;
            }
        }
        Some(std::array::from_fn(|point| used[point].then_some(heights[point] * self.multiplier)))
    }

    /// Multiplies `spectrum` by the curve.
    pub fn apply(&self, curve: &Curve, spectrum: &mut [f32]) {
        let amplitudes = &*AMPLITUDES;
        let points =
            self.rising.iter().filter_map(|&at| Some((self.places[at] as usize, curve[at]?)));
        let (mut from, mut height) = (0, curve[0].unwrap_or(0));
        let length = spectrum.len();
        for (to, next) in points.skip(1) {
            // The specification's line is `rise × steps / run`, rounded towards zero. With 32
            // bits of fraction, rounded up, a running sum gives exactly that.
            let rise = next - height;
            let slope = (u64::from(rise.unsigned_abs()) << 32).div_ceil((to - from) as u64) as i64;
            let (mut level, slope) = match rise {
                0.. => (i64::from(height) << 32, slope),
                _ => (i64::from(height) << 32 | 0xffff_ffff, -slope),
            };
            for value in &mut spectrum[from.min(length)..to.min(length)] {
                *value *= amplitudes[usize::from((level >> 32) as u8)];
                level += slope;
            }
            (from, height) = (to, next);
        }
        let last = amplitudes[usize::from(height as u8)];
        spectrum[from.min(length)..].iter_mut().for_each(|value| *value *= last);
    }
}

impl Class {
    fn read(bits: &mut Bits, books: usize) -> Option<Self> {
        let (points, choice_bits) = (bits.read(3)? + 1, bits.read(2)?);
        let selector = if choice_bits > 0 { Some(bits.index(8, books)?) } else { None };
        let choices = (0..1 << choice_bits).map(|_| Some(bits.index(8, books + 1)?.checked_sub(1)));
        Some(Self { points, selector, books: choices.collect::<Option<_>>()? })
    }
}
