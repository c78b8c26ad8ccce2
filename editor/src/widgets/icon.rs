//! Icons, drawn as shapes so that they are sharp at any scale.

use std::f32::consts::PI;

use egui::{Color32, Painter, Pos2, Shape, Stroke, Vec2, vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Icon {
    Play,
    Pause,
    Rewind,
    Record,
    Loop,
    Undo,
    Redo,
    Plus,
    Minus,
    Fit,
    Follow,
    Settings,
    Chevron,
    More,
    Close,
    Check,
    Up,
    Folder,
    Note,
    Keys,
    Warning,
    Drop,
    Pencil,
    Rows,
    Down,
    Enlarge,
    Flag,
    List,
    Metronome,
    Previous,
    Next,
}

/// Draws on a grid of 16 units a side, with its origin in the middle.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    unit: f32,
    colour: Color32,
}

impl Icon {
    /// Paints the icon in a square of `size` points.
    pub fn paint(self, painter: &Painter, centre: Pos2, size: f32, colour: Color32) {
        let pen = Pen { painter, centre, unit: size / 16.0, colour };
        match self {
            Self::Play => pen.fill(&[[-4.0, -6.0], [6.0, 0.0], [-4.0, 6.0]]),
            Self::Pause => {
                pen.bar([-4.5, -5.5], [-1.5, 5.5]);
                pen.bar([1.5, -5.5], [4.5, 5.5]);
            }
            Self::Rewind => {
                pen.bar([-5.0, -5.0], [-3.0, 5.0]);
                pen.fill(&[[5.0, -5.0], [5.0, 5.0], [-3.0, 0.0]]);
            }
            Self::Record => pen.dot([0.0, 0.0], 5.0),
            Self::Loop => {
                for s in [1.0, -1.0] {
                    let turned = |points: &[[f32; 2]]| -> Vec<_> {
                        points.iter().map(|[x, y]| [x * s, y * s]).collect()
                    };
                    pen.line(&turned(&[[-6.0, 0.5], [-6.0, -2.0], [-4.5, -3.5], [3.0, -3.5]]));
                    pen.fill(&turned(&[[2.5, -6.5], [6.5, -3.5], [2.5, -0.5]]));
                }
            }
            Self::Undo | Self::Redo => {
                let s = if self == Self::Undo { 1.0 } else { -1.0 };
                let bend = (0..=8).map(|step| Vec2::angled(PI * (step as f32 / 8.0 - 0.5)));
                let mut path = vec![[-5.5 * s, -2.5]];
                path.extend(bend.map(|v| [(1.5 + 4.0 * v.x) * s, 1.5 + 4.0 * v.y]));
                path.push([-2.0 * s, 5.5]);
                pen.line(&path);
                pen.line(&[[-2.5 * s, -5.5], [-5.5 * s, -2.5], [-2.5 * s, 0.5]]);
            }
            Self::Plus => {
                pen.line(&[[-5.0, 0.0], [5.0, 0.0]]);
                pen.line(&[[0.0, -5.0], [0.0, 5.0]]);
            }
            Self::Minus => pen.line(&[[-5.0, 0.0], [5.0, 0.0]]),
            Self::Fit => {
                pen.line(&[[-6.0, 0.0], [6.0, 0.0]]);
                pen.line(&[[-3.0, -3.0], [-6.0, 0.0], [-3.0, 3.0]]);
                pen.line(&[[3.0, -3.0], [6.0, 0.0], [3.0, 3.0]]);
            }
            Self::Follow => {
                pen.line(&[[-6.5, 0.0], [2.0, 0.0]]);
                pen.line(&[[-1.5, -3.5], [2.0, 0.0], [-1.5, 3.5]]);
                pen.line(&[[5.5, -6.0], [5.5, 6.0]]);
            }
            Self::Settings => {
                for [x, y] in [[2.5, -4.5], [-2.5, 0.0], [1.0, 4.5]] {
                    pen.line(&[[-6.5, y], [6.5, y]]);
                    pen.dot([x, y], 2.0);
                }
            }
            Self::Chevron => pen.line(&[[-4.0, -2.0], [0.0, 2.0], [4.0, -2.0]]),
            Self::More => [-4.5, 0.0, 4.5].into_iter().for_each(|y| pen.dot([0.0, y], 1.3)),
            Self::Pencil => {
                pen.fill(&[[-6.5, 6.5], [-5.7, 2.7], [1.2, -4.2], [4.2, -1.2], [-2.7, 5.7]]);
                pen.fill(&[[2.2, -5.2], [3.8, -6.8], [6.8, -3.8], [5.2, -2.2]]);
            }
            Self::Rows => {
                [-4.5, -1.5, 1.5, 4.5].into_iter().for_each(|y| pen.line(&[[-5.5, y], [5.5, y]]))
            }
            Self::Close => {
                pen.line(&[[-4.0, -4.0], [4.0, 4.0]]);
                pen.line(&[[4.0, -4.0], [-4.0, 4.0]]);
            }
            Self::Check => pen.line(&[[-5.0, 0.0], [-1.5, 3.5], [5.0, -4.0]]),
            Self::Up | Self::Down => {
                let s = if self == Self::Up { 1.0 } else { -1.0 };
                pen.line(&[[0.0, 6.0 * s], [0.0, -5.0 * s]]);
                pen.line(&[[-4.5, -s], [0.0, -5.5 * s], [4.5, -s]]);
            }
            Self::Enlarge => {
                for [x, y] in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
                    pen.line(&[[2.5 * x, 6.0 * y], [6.0 * x, 6.0 * y], [6.0 * x, 2.5 * y]]);
                }
            }
            Self::List => {
                for y in [-4.5, 0.0, 4.5] {
                    pen.dot([-5.5, y], 1.2);
                    pen.line(&[[-2.0, y], [6.5, y]]);
                }
            }
            Self::Metronome => {
                pen.outline(&[[-2.2, -6.5], [1.8, -6.5], [5.5, 6.5], [-5.9, 6.5]]);
                pen.line(&[[-0.2, 3.0], [6.5, -4.5]]);
            }
            Self::Previous => pen.line(&[[2.0, -4.5], [-2.5, 0.0], [2.0, 4.5]]),
            Self::Next => pen.line(&[[-2.0, -4.5], [2.5, 0.0], [-2.0, 4.5]]),
            Self::Flag => {
                pen.line(&[[-4.0, -6.5], [-4.0, 6.5]]);
                pen.fill(&[[-4.0, -6.5], [6.0, -2.75], [-4.0, 1.0]]);
            }
            Self::Folder => {
                pen.fill(&[[-7.0, -5.5], [-2.0, -5.5], [0.0, -3.0], [-7.0, -3.0]]);
                pen.bar([-7.0, -3.5], [7.0, 5.5]);
            }
            Self::Note => {
                pen.line(&[[-2.0, 4.5], [-2.0, -4.5], [5.5, -6.0], [5.5, 3.0]]);
                pen.dot([-3.8, 4.5], 2.5);
                pen.dot([3.7, 3.0], 2.5);
            }
            Self::Keys => {
                pen.outline(&[[-6.5, -5.5], [6.5, -5.5], [6.5, 5.5], [-6.5, 5.5]]);
                for x in [-2.2, 2.2] {
                    pen.line(&[[x, 0.0], [x, 5.5]]);
                    pen.bar([x - 1.4, -5.5], [x + 1.4, 1.0]);
                }
            }
            Self::Warning => {
                pen.outline(&[[0.0, -6.0], [7.0, 6.0], [-7.0, 6.0]]);
                pen.line(&[[0.0, -1.8], [0.0, 1.8]]);
                pen.dot([0.0, 3.6], 0.9);
            }
            Self::Drop => {
                pen.line(&[[0.0, -7.0], [0.0, 2.5]]);
                pen.line(&[[-3.5, -1.0], [0.0, 2.5], [3.5, -1.0]]);
                pen.line(&[[-6.5, 2.0], [-6.5, 6.5], [6.5, 6.5], [6.5, 2.0]]);
            }
        }
    }
}

impl Pen<'_> {
    fn at(&self, [x, y]: [f32; 2]) -> Pos2 {
        self.centre + vec2(x, y) * self.unit
    }

    fn path(&self, points: &[[f32; 2]]) -> Vec<Pos2> {
        points.iter().map(|&point| self.at(point)).collect()
    }

    fn stroke(&self) -> Stroke {
        Stroke::new((1.5 * self.unit).clamp(1.3, 2.5), self.colour)
    }

    fn line(&self, points: &[[f32; 2]]) {
        self.painter.line(self.path(points), self.stroke());
    }

    fn outline(&self, points: &[[f32; 2]]) {
        self.painter.add(Shape::closed_line(self.path(points), self.stroke()));
    }

    fn fill(&self, points: &[[f32; 2]]) {
        self.painter.add(Shape::convex_polygon(self.path(points), self.colour, Stroke::NONE));
    }

    fn bar(&self, from: [f32; 2], to: [f32; 2]) {
        let rect = egui::Rect::from_min_max(self.at(from), self.at(to));
        self.painter.rect_filled(rect, 1, self.colour);
    }

    fn dot(&self, at: [f32; 2], radius: f32) {
        self.painter.circle_filled(self.at(at), radius * self.unit, self.colour);
    }
}
