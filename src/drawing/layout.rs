//! Where a figure's panels and legends stand, in CSS pixels.

use crate::screen::{Axis, Figure, Handle, Mark, Panel, Point, Shape};

/// Below this width two panels side by side are too small to read, and a figure takes its narrow form.
const NARROW_BELOW: f64 = 540.0;

// Room around the axes: for numbers and a label, for a colour bar with its own, or only to keep panels apart.
const Y_LABEL_ROOM: f64 = 60.0;
const X_LABEL_ROOM: f64 = 42.0;
const COLOUR_BAR_ROOM: f64 = 72.0;
const TOP_GAP: f64 = 8.0;
const RIGHT_GAP: f64 = 14.0;
const BOTTOM_GAP: f64 = 6.0;
/// Each strip between a panel and its x axis.
pub(super) const STRIP_HEIGHT: f64 = 8.0;
/// However little room there is, the axes keep a length, since positions are divided by it.
const SHORTEST_AXIS: f64 = 10.0;

const LEGEND_ROW: f64 = 18.0;
/// From the top of a panel to the middle of its legend's first row, and from that of the last to the axes.
const ABOVE_LEGEND: f64 = 11.0;
const BELOW_LEGEND: f64 = 12.0;
/// An entry's sample and the gap after its name.
const LEGEND_SAMPLE_ROOM: f64 = 32.0;
/// An entry may reach this far past its panel, as that is only the gap after its name.
const LEGEND_OVERHANG: f64 = 8.0;
/// Text cannot be measured without a browser, so every letter counts as a wide one.
const LETTER_WIDTH: f64 = 6.4;
/// Names come from users' files. One of this length still fits on a phone.
const MOST_LEGEND_LETTERS: usize = 30;

pub(super) fn text_width(text: &str) -> f64 {
    LETTER_WIDTH * text.chars().count() as f64
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    /// The smallest that holds two points.
    pub fn between(one: Point, other: Point) -> Self {
        Self {
            left: one[0].min(other[0]),
            top: one[1].min(other[1]),
            right: one[0].max(other[0]),
            bottom: one[1].max(other[1]),
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        [
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        ]
    }

    pub fn grown(self, margin: f64) -> Self {
        Self {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    /// Round its edge.
    pub(super) fn corners(self) -> Vec<Point> {
        vec![
            [self.left, self.top],
            [self.right, self.top],
            [self.right, self.bottom],
            [self.left, self.bottom],
        ]
    }

    pub fn holds(self, [x, y]: Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    /// What is inside of the rectangle between two corners. `None` if a corner is missing.
    pub(super) fn part_between(self, one: Point, other: Point) -> Option<Self> {
        let is_missing = one.iter().chain(&other).any(|value| value.is_nan());
        (!is_missing).then(|| Self::between(self.nearest(one), self.nearest(other)))
    }

    /// The point of the area that is nearest to this one.
    pub fn nearest(self, [x, y]: Point) -> Point {
        [
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        ]
    }
}

pub(super) struct LegendEntry<'a> {
    /// The left end of its sample.
    pub start: Point,
    pub name: String,
    pub mark: &'a Mark,
}

/// A panel with its place in the figure.
pub struct Placed<'a> {
    pub panel: &'a Panel,
    /// Inside the axes.
    pub area: Area,
    /// The panel's axes; those of a map are widened to one scale.
    pub x: Axis,
    pub y: Axis,
    pub(super) legend: Vec<LegendEntry<'a>>,
}

impl<'a> Placed<'a> {
    /// Filling an area, without room for axes or a legend.
    pub(super) fn bare(panel: &'a Panel, area: Area) -> Self {
        Self {
            panel,
            area,
            x: panel.x.clone(),
            y: panel.y.clone(),
            legend: Vec::new(),
        }
    }

    /// Turns a share of the y axis into a share of the height from the top, and back.
    fn flipped(&self, share: f64) -> f64 {
        if self.y.downward { share } else { 1.0 - share }
    }

    pub(super) fn screen_x(&self, x: f64) -> f64 {
        self.area.left + self.x.share(x) * self.area.width()
    }

    pub(super) fn screen_y(&self, y: f64) -> f64 {
        self.area.top + self.flipped(self.y.share(y)) * self.area.height()
    }

    pub fn screen_from_data(&self, [x, y]: Point) -> Point {
        [self.screen_x(x), self.screen_y(y)]
    }

    /// A place beyond the area counts as on its edge.
    pub fn data_from_screen(&self, point: Point) -> Point {
        let [x, y] = self.area.nearest(point);
        let across = (x - self.area.left) / self.area.width();
        let down = (y - self.area.top) / self.area.height();
        [self.x.value(across), self.y.value(self.flipped(down))]
    }

    /// The part of a handle's line that is inside the axes, with its grip at the centre. `None` if an end is missing.
    pub fn handle_line(&self, handle: &Handle) -> Option<Area> {
        let [from, to] = handle.ends.map(|end| self.screen_from_data(end));
        self.area.part_between(from, to)
    }
}

/// Picks from a pair of which the first is for a wide screen and the second for a narrow one.
fn for_width<T>([wide, narrow]: [T; 2], width: f64) -> T {
    if width < NARROW_BELOW { narrow } else { wide }
}

pub fn height(figure: &Figure, width: f64) -> f64 {
    for_width(figure.heights, width)
}

/// A panel's part of the figure, with its labels and legend.
fn frame(figure: &Figure, panel: &Panel, width: f64) -> Area {
    let [left, top, right, bottom] = for_width(panel.frames, width);
    let height = height(figure, width);
    Area {
        left: left * width,
        top: top * height,
        right: right * width,
        bottom: bottom * height,
    }
}

/// An entry for each name among the marks, in as many rows as they need.
fn legend(marks: &[Mark], frame: Area) -> Vec<LegendEntry<'_>> {
    let left = frame.left + Y_LABEL_ROOM;
    let (mut x, mut y) = (left, frame.top + ABOVE_LEGEND);
    let mut entries: Vec<LegendEntry> = Vec::new();
    for mark in marks {
        // Its colour bar names a graded band.
        let is_unnamed = mark.name.is_empty() || matches!(mark.shape, Shape::Graded(..));
        if is_unnamed || entries.iter().any(|entry| entry.mark.name == mark.name) {
            continue;
        }
        let name: String = mark.name.chars().take(MOST_LEGEND_LETTERS).collect();
        let length = LEGEND_SAMPLE_ROOM + text_width(&name);
        if x + length > frame.right + LEGEND_OVERHANG && x > left {
            (x, y) = (left, y + LEGEND_ROW);
        }
        entries.push(LegendEntry {
            start: [x, y],
            name,
            mark,
        });
        x += length;
    }
    entries
}

/// The height of the strips, which stand between a panel's area and its x axis.
pub(super) fn strip_room(panel: &Panel) -> f64 {
    let strips = panel.marks.iter().filter(|mark| mark.shape == Shape::Strip);
    STRIP_HEIGHT * strips.count() as f64
}

fn inside_axes(panel: &Panel, frame: Area, legend: &[LegendEntry], has_colour_bar: bool) -> Area {
    let left = frame.left + Y_LABEL_ROOM;
    let top = match legend.last() {
        Some(entry) => entry.start[1] + BELOW_LEGEND,
        None => frame.top + TOP_GAP,
    };
    let right_room = if has_colour_bar {
        COLOUR_BAR_ROOM
    } else {
        RIGHT_GAP
    };
    let bottom_room = if panel.x.label.is_empty() {
        BOTTOM_GAP
    } else {
        X_LABEL_ROOM
    };
    Area {
        left,
        top,
        right: (frame.right - right_room).max(left + SHORTEST_AXIS),
        bottom: (frame.bottom - bottom_room - strip_room(panel)).max(top + SHORTEST_AXIS),
    }
}

/// A map's axes, widened about their middles until a metre is as long across as up.
fn equally_scaled(panel: &Panel, area: Area) -> (Axis, Axis) {
    let span = |axis: &Axis| axis.value(1.0) - axis.value(0.0);
    let metres_per_pixel = (span(&panel.x) / area.width()).max(span(&panel.y) / area.height());
    let widened = |axis: &Axis, pixels: f64| {
        let (middle, half) = (axis.value(0.5), metres_per_pixel * pixels / 2.0);
        Axis::exact(&axis.label, (middle - half, middle + half))
    };
    (
        widened(&panel.x, area.width()),
        widened(&panel.y, area.height()),
    )
}

fn place_panel<'a>(figure: &Figure, panel: &'a Panel, width: f64) -> Placed<'a> {
    let own_frame = frame(figure, panel, width);
    // Panels one above the other share an x axis, so all leave room for a colour bar that any of them has.
    let has_colour_bar = figure.panels.iter().any(|other| {
        (other.colours.is_some() || !other.layer_colours.is_empty())
            && frame(figure, other, width).left == own_frame.left
    });
    let legend = legend(&panel.marks, own_frame);
    let area = inside_axes(panel, own_frame, &legend, has_colour_bar);
    let (x, y) = if panel.is_map {
        equally_scaled(panel, area)
    } else {
        (panel.x.clone(), panel.y.clone())
    };
    Placed {
        panel,
        area,
        x,
        y,
        legend,
    }
}

pub fn place(figure: &Figure, width: f64) -> Vec<Placed<'_>> {
    figure
        .panels
        .iter()
        .map(|panel| place_panel(figure, panel, width))
        .collect()
}
