//! A plot as data: panels, axes and marks, and what touching them does.

use super::action::Action;
use super::axis::{Axis, MARGIN};
use super::change::TextSetting;
use crate::numeric::Maybe;

use serde::{Deserialize, Serialize};

pub type Point = [f64; 2];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub title: String,
    /// In CSS pixels, on a wide and on a narrow screen.
    pub heights: [f64; 2],
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// Left, top, right and bottom as shares of the figure, on a wide and on a narrow screen.
    pub frames: [[f64; 4]; 2],
    pub x: Axis,
    pub y: Axis,
    pub colours: Option<Axis>,
    /// The scales of layers that have their own, from the top down.
    pub layer_colours: Vec<Axis>,
    /// Whether a metre must be as long across as up.
    pub is_map: bool,
    pub marks: Vec<Mark>,
    pub tap: Tap,
    /// The whole extent of x, if the panel can be panned and zoomed.
    pub zoom: Option<(f64, f64)>,
    /// Whether a drag marks a stretch, and does not pan.
    pub brush: bool,
    pub handles: Vec<Handle>,
    /// Other ways to show it.
    pub switches: Vec<Switch>,
    /// What a reader must know that the legend cannot say, in whole sentences.
    pub remark: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Switch {
    pub label: String,
    pub is_on: bool,
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tap {
    Nothing,
    Station,
    Nearest(Vec<(Point, Action)>),
}

/// A line that can be dragged across itself. The value set is the coordinate less `offset`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Handle {
    pub ends: [Point; 2],
    pub moves_x: bool,
    pub offset: f64,
    pub setting: TextSetting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ink {
    Text,
    Muted,
    /// White with a dark edge whatever the theme, for dots over an image.
    White,
    Series(usize),
    Material(Material),
    /// A band over a section, which shows on ice and on water.
    Interval,
    Unresolved,
    Poor,
    /// Marks the open station, and is not printed.
    Cursor,
}

/// What a section draws in a colour and texture of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Material {
    Snow,
    Slush,
    Sail,
    Ice,
    Platelets,
    Rubble,
    Water,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stroke {
    Bold,
    Thin,
    Dashed,
    Faint,
}

/// Cells that fill the panel, row by row from its top.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    pub width: usize,
    /// [`Image::EMPTY`], [`Image::GREY`], or from 2 to 255 along the colour axis.
    pub cells: Vec<u8>,
    /// From 0, fully seen, to 3.
    pub fading: Vec<u8>,
}

impl Image {
    pub const EMPTY: u8 = 0;
    pub const GREY: u8 = 1;

    pub fn cell(colours: &Axis, value: impl Into<Maybe>) -> u8 {
        match value.into().get() {
            Some(value) => 2 + (colours.share(value).clamp(0.0, 1.0) * 253.0) as u8,
            None => Self::EMPTY,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    /// Broken at each point that is not finite.
    Line(Stroke),
    Dots,
    Rings,
    /// A line from each even point to the next: error bars.
    Sticks,
    /// A rectangle from each even point to the next.
    Boxes,
    /// Dots coloured by these values on the colour axis; without values, a cloud of specks.
    Shaded(Vec<Maybe>),
    Image(Image),
    /// Between two edges, from left to right: each even point and the next are those at one place. A pair with a
    /// missing number breaks it, and an edge may be infinite.
    Band,
    /// A band coloured by a value for each pair, on one of [`Panel::layer_colours`] or else on the panel's.
    Graded(Option<usize>, Vec<Maybe>),
    /// Stretches along the x axis, from each even point to the next. Their y is the share of the stations meant.
    Strip,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    /// For the legend; may be empty.
    pub name: String,
    pub ink: Ink,
    pub shape: Shape,
    pub points: Vec<Point>,
}

/// The breaks of a line are NaN, and must not make an unchanged figure count as new.
impl PartialEq for Mark {
    fn eq(&self, other: &Self) -> bool {
        let bits = |point: &Point| point.map(f64::to_bits);
        (&self.name, self.ink, &self.shape) == (&other.name, other.ink, &other.shape)
            && self
                .points
                .iter()
                .map(bits)
                .eq(other.points.iter().map(bits))
    }
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        let frames = [[0.0, 0.0, 1.0, 1.0]; 2];
        Self {
            frames,
            x,
            y,
            colours: None,
            layer_colours: Vec::new(),
            is_map: false,
            marks: Vec::new(),
            tap: Tap::Nothing,
            zoom: None,
            brush: false,
            handles: Vec::new(),
            switches: Vec::new(),
            remark: String::new(),
        }
    }

    /// Whether it is filled with a picture, and so has no grid.
    pub fn is_section(&self) -> bool {
        self.marks.iter().any(|mark| {
            matches!(mark.ink, Ink::Material(_))
                || matches!(mark.shape, Shape::Image(_) | Shape::Graded(..))
        })
    }

    /// A panel whose axes hold all its marks.
    pub fn around(x: (&str, bool), y: (&str, bool), marks: Vec<Mark>) -> Self {
        let axis = |(label, log): (&str, bool), i: usize| {
            Axis::new(
                label,
                marks
                    .iter()
                    .flat_map(|mark| &mark.points)
                    .map(|point| point[i]),
                log,
                MARGIN,
            )
        };
        let (x, y) = (axis(x, 0), axis(y, 1));
        Self {
            marks,
            ..Self::new(x, y)
        }
    }

    pub fn add(
        &mut self,
        name: impl Into<String>,
        ink: Ink,
        shape: Shape,
        points: impl IntoIterator<Item = Point>,
    ) {
        self.marks.push(Mark::new(name, ink, shape, points));
    }

    pub fn framed(self, wide: [f64; 4], narrow: [f64; 4]) -> Self {
        Self {
            frames: [wide, narrow],
            ..self
        }
    }

    /// The full width, between two shares of the height.
    pub fn band(self, top: f64, bottom: f64) -> Self {
        self.framed([0.0, top, 1.0, bottom], [0.0, top, 1.0, bottom])
    }

    pub fn downward(self) -> Self {
        Self {
            y: self.y.down(),
            ..self
        }
    }
}

impl Mark {
    pub fn new(
        name: impl Into<String>,
        ink: Ink,
        shape: Shape,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self {
            name: name.into(),
            ink,
            shape,
            points: points.into_iter().collect(),
        }
    }
}

impl Figure {
    pub fn single(title: &str, panel: Panel) -> Self {
        Self {
            title: title.into(),
            heights: [320.0, 300.0],
            panels: vec![panel],
        }
    }

    /// Panels side by side, or on a narrow screen one above the other.
    pub fn across(title: &str, panels: Vec<Panel>) -> Self {
        let count = panels.len() as f64;
        let place = |(i, panel): (usize, Panel)| {
            let (from, to) = (i as f64 / count, (i + 1) as f64 / count);
            panel.framed([from, 0.0, to, 1.0], [0.0, from, 1.0, to])
        };
        Self {
            title: title.into(),
            heights: [360.0, 270.0 * count],
            panels: panels.into_iter().enumerate().map(place).collect(),
        }
    }

    /// Those of all its panels.
    pub fn remarks(&self) -> String {
        let remarks = self.panels.iter().map(|panel| panel.remark.as_str());
        let remarks: Vec<&str> = remarks.filter(|remark| !remark.is_empty()).collect();
        remarks.join(" ")
    }
}
