//! Turns the notes of a lane into one mesh, with no more detail than the screen can show.

use std::borrow::Borrow;
use std::ops::RangeInclusive;

use egui::{Color32, Mesh, Rangef, Rect, pos2};

use super::view::Axis;
use crate::chart::{Block, Notes};
use crate::theme;

/// The least height of a note, and the grain of a crowded lane, in points.
const GRAIN: f32 = 2.0;
/// A lane is crowded above this many notes to each point of its width.
const CROWDED: f32 = 3.0;

/// Where the keys lie on the screen.
#[derive(Clone, Copy, PartialEq)]
pub struct Pitch {
    middle_key: f32,
    middle_y: f32,
    /// Points to the semitone.
    step: f32,
    note_height: f32,
}

impl Pitch {
    /// Scales a lane to its own range, but at least an octave.
    pub fn new(keys: &RangeInclusive<u8>, lane: Rangef) -> Self {
        let room = lane.span() - 2.0 * (lane.span() * 0.1).min(16.0);
        let intervals = f32::from(keys.end() - keys.start()).max(12.0);
        let note_height = (room / (intervals + 1.0)).clamp(GRAIN, 16.0);
        Self {
            middle_key: (f32::from(*keys.start()) + f32::from(*keys.end())) / 2.0,
            middle_y: lane.center(),
            step: ((room - note_height) / intervals).min(note_height),
            note_height,
        }
    }

    /// A row of `step` points for each key, from the highest at `top` down.
    pub fn of_keyboard(top: f32, step: f32) -> Self {
        Self { middle_key: 127.0, middle_y: top + step / 2.0, step, note_height: step }
    }

    pub fn step(&self) -> f32 {
        self.step
    }

    /// How many semitones a y lies below the middle key. Unlike the y, that stays as the view scrolls.
    pub fn depth(&self, y: f32) -> f32 {
        (y - self.middle_y) / self.step
    }

    pub fn at_depth(&self, depth: f32) -> f32 {
        self.middle_y + depth * self.step
    }

    /// The nearest that there is.
    pub fn key(&self, y: f32) -> u8 {
        (self.middle_key - self.depth(y)).round().clamp(0.0, 127.0) as u8
    }

    pub fn y(&self, key: u8) -> Rangef {
        let centre = self.middle_y - (f32::from(key) - self.middle_key) * self.step;
        Rangef::point(centre).expand(self.note_height / 2.0)
    }
}

/// All that a lane's picture depends on, beside its notes and which are selected.
#[derive(Clone, Copy, PartialEq)]
pub struct Sketch {
    pub axis: Axis,
    pub pitch: Pitch,
    /// Keys outside it are left out.
    pub lane: Rangef,
    /// Of a note, in points.
    pub least_width: f32,
    pub pixels_per_point: f32,
    pub colour: Color32,
}

/// Notes on one row that are too close to tell apart, in pixels from the left edge.
#[derive(Clone, Copy)]
struct Run {
    left: i32,
    right: i32,
    velocity: u8,
    selected: bool,
}

impl Sketch {
    /// Notes that are too small to tell apart join into runs, so the size of the mesh is bounded
    /// by the lane's area. The time taken grows with the notes in view.
    pub fn mesh(&self, notes: &Notes, selected: Option<&[bool]>) -> Mesh {
        let ticks = self.axis.ticks();
        let is_selected = |index: usize| selected.is_some_and(|selected| selected[index]);
        self.mesh_of(notes.count_starting(&ticks), notes.within(ticks), is_selected)
    }

    /// The same for about `count` notes in the order of their starts. Each comes with whatever
    /// `is_selected` knows it by.
    pub fn mesh_of<T>(
        &self,
        count: usize,
        notes: impl Iterator<Item = (T, impl Borrow<Block>)>,
        is_selected: impl Fn(T) -> bool,
    ) -> Mesh {
        let crowded = count as f32 > CROWDED * self.axis.screen.span();
        let grain = (GRAIN * self.pixels_per_point).round() as i32;
        let (row_grain, bridge) = if crowded { (grain, grain) } else { (1, 0) };
        let pitch = self.pitch;
        let least = (self.least_width * self.pixels_per_point).round() as i32;
        let height = (pitch.note_height * self.pixels_per_point).round() as i32;
        // For each key in view, the first of those that share its row of pixels, and so its run.
        let (mut rows, mut tops) = ([None; 128], [0; 128]);
        let mut below = None;
        for key in (0..128).filter(|&key| pitch.y(key).intersects(self.lane)) {
            let top = pitch.y(key).min * self.pixels_per_point / row_grain as f32;
            let top = top.round() as i32 * row_grain;
            below = below.filter(|&row: &u8| tops[usize::from(row)] == top).or(Some(key));
            (rows[usize::from(key)], tops[usize::from(key)]) = (below, top);
        }

        let mut mesh = Mesh::default();
        if !crowded {
            mesh.reserve_vertices(4 * count);
            mesh.reserve_triangles(2 * count);
        }
        let mut runs = [None::<Run>; 128];
        let scale = self.axis.scale() * f64::from(self.pixels_per_point);
        let width = f64::from(self.axis.screen.span() * self.pixels_per_point);
        let pixel = |tick: u64| {
            ((tick as i64 as f64 - self.axis.start) * scale).clamp(-1.0, width + 1.0) as i32
        };
        for (tag, note) in notes {
            let &Block { start, end, key, velocity, .. } = note.borrow();
            let Some(row) = rows[usize::from(key & 0x7F)] else { continue };
            let row = usize::from(row & 0x7F);
            let selected = is_selected(tag);
            let left = pixel(start);
            let right = pixel(end).max(left + least);
            match &mut runs[row] {
                Some(run) if left <= run.right + bridge && (crowded || right - left <= grain) => {
                    run.right = run.right.max(right);
                    run.velocity = run.velocity.max(velocity);
                    run.selected |= selected;
                }
                slot => {
                    if let Some(run) = slot.replace(Run { left, right, velocity, selected }) {
                        self.add(&mut mesh, run, tops[row], height, grain);
                    }
                }
            }
        }
        for (run, top) in runs.into_iter().zip(tops) {
            run.into_iter().for_each(|run| self.add(&mut mesh, run, top, height, grain));
        }
        mesh
    }

    fn add(&self, mesh: &mut Mesh, run: Run, top: i32, height: i32, grain: i32) {
        // A pixel's gap tells repeated notes and neighbouring keys apart, where there is room.
        let trim = |length: i32| if length > 2 * grain { length - 1 } else { length };
        let origin = (self.axis.screen.min * self.pixels_per_point).round();
        let corner = pos2(origin + run.left as f32, top as f32);
        let size = egui::vec2(trim(run.right - run.left) as f32, trim(height) as f32);
        let colour = match run.selected {
            true => Color32::WHITE,
            false => {
                theme::BACKGROUND.lerp_to_gamma(self.colour, 0.55 + f32::from(run.velocity) / 282.0)
            }
        };
        mesh.add_colored_rect(Rect::from_min_size(corner, size) / self.pixels_per_point, colour);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sketch(span: f64) -> Sketch {
        let axis = Axis { start: 0.0, span, screen: Rangef::new(0.0, 800.0) };
        let lane = Rangef::new(0.0, 40.0);
        let pitch = Pitch::new(&(0..=127), lane);
        Sketch { axis, pitch, lane, least_width: 1.0, pixels_per_point: 1.0, colour: theme::BLUE }
    }

    #[test]
    fn repeated_notes_stay_apart_when_there_is_room() {
        let note =
            |i: u64| Block { start: i * 100, end: i * 100 + 100, key: 60, ..Block::default() };
        let mesh = sketch(800.0).mesh(&Notes::new((0..3).map(note)), None);
        let edges: Vec<_> =
            mesh.vertices.chunks(4).map(|quad| (quad[0].pos.x, quad[3].pos.x)).collect();
        assert_eq!(edges, [(0.0, 99.0), (100.0, 199.0), (200.0, 299.0)]);
    }

    #[test]
    fn a_crowd_of_notes_takes_no_more_shapes_than_the_lane_has_room_for() {
        let note =
            |i: u64| Block { start: i, end: i + 1, key: (i * i % 127) as u8, ..Block::default() };
        for count in [3_000, 20_000, 200_000] {
            let mesh = sketch(count as f64).mesh(&Notes::new((0..count).map(note)), None);
            // Twenty rows of two points, and a run with its gap is at least four points wide.
            assert!((1..=20 * 800 / 4).contains(&(mesh.vertices.len() / 4)), "{count}");
        }
    }
}
