//! What can be drawn on, and the strokes that figures are made of. Lengths are CSS pixels.

use super::layout::Area;
use super::raster::Raster;
use super::theme::{Colour, Theme};
use crate::screen::{Ink, Point};

pub const TYPE_SIZE: f64 = 12.0;
pub const TYPE_FAMILY: &str = "Helvetica, Arial, sans-serif";
const HAIRLINE: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Paint {
    Fill(Colour),
    /// With its width.
    Line(Colour, f64),
    Dashes(Colour, f64),
}

impl Paint {
    /// The length of a dash, and of the gap after it.
    pub const DASH: [f64; 2] = [6.0, 3.0];
}

/// Which point of a text is given. Vertically it is always the middle.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads from the bottom up.
    Upright,
}

/// A canvas or an SVG document. Each call takes many shapes of one paint, since changing the paint is what costs.
pub trait Surface {
    fn paths(&mut self, pieces: &[Vec<Point>], paint: Paint);
    fn circles(&mut self, centres: &[Point], radius: f64, paint: Paint);
    fn text(&mut self, text: &str, at: Point, anchor: Anchor, colour: Colour);
    /// Stretched over the area, with sharp edges between the cells.
    fn image(&mut self, raster: &Raster, area: Area);

    /// The nearest coordinate at which a hairline is sharp.
    fn sharp(&self, coordinate: f64) -> f64 {
        coordinate
    }
}

/// What a figure is drawn for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Medium {
    Screen,
    /// Without grips or cursor.
    Paper,
    /// Without text too.
    Sketch,
}

pub(super) struct Pen<'a> {
    pub surface: &'a mut dyn Surface,
    pub theme: Theme,
    pub medium: Medium,
}

impl Pen<'_> {
    pub fn paths(&mut self, pieces: &[Vec<Point>], paint: Paint) {
        if !pieces.is_empty() {
            self.surface.paths(pieces, paint);
        }
    }

    pub fn circles(&mut self, centres: &[Point], radius: f64, paint: Paint) {
        if !centres.is_empty() {
            self.surface.circles(centres, radius, paint);
        }
    }

    /// Level and upright lines of axes and grids.
    pub fn hairlines(&mut self, lines: &[[Point; 2]], colour: Colour) {
        let sharp = |end: &Point| end.map(|coordinate| self.surface.sharp(coordinate));
        let pieces: Vec<Vec<Point>> = lines
            .iter()
            .map(|ends| ends.iter().map(sharp).collect())
            .collect();
        self.paths(&pieces, Paint::Line(colour, HAIRLINE));
    }

    pub fn rectangle(&mut self, area: Area, colour: Colour) {
        self.paths(&[area.corners()], Paint::Fill(colour));
    }

    pub fn coloured_text(&mut self, text: &str, at: Point, anchor: Anchor, colour: Colour) {
        if !text.is_empty() && self.medium != Medium::Sketch {
            self.surface.text(text, at, anchor, colour);
        }
    }

    pub fn text(&mut self, text: &str, at: Point, anchor: Anchor) {
        self.coloured_text(text, at, anchor, self.theme.ink(Ink::Text));
    }
}
