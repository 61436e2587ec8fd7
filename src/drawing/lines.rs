//! Lines: cut at the axes, dashed, or filled where they zigzag too densely to be followed.

use super::clip::visible_pieces;
use super::layout::{Area, distance};
use super::pen::{Paint, Pen};
use super::theme::Colour;
use crate::numeric::statistics::extent;
use crate::screen::{Point, Stroke};

/// What lies on an axis is drawn, though rounding may have put it this far outside.
pub(super) const EDGE_TOLERANCE: f64 = 0.5;

/// A series of more points than this, and so many times as long as it is wide, looks like a band.
const DENSE_POINTS: usize = 200;
const DENSE_LENGTH_RATIO: f64 = 10.0;

/// A longer line is a zigzag, whose dashes would be slow to draw and look like a line anyway.
const LONGEST_DASHED: f64 = 2700.0;

pub(super) fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|two| distance(two[0], two[1])).sum()
}

/// The outline of a series that looks like a band. Filling it is many times quicker than drawing the line.
fn envelope(points: &[Point]) -> Option<Vec<Point>> {
    const HALF_LINE_WIDTH: f64 = 0.5;
    let width = points.last()?[0] - points[0][0];
    let is_dense = points.len() > DENSE_POINTS && length(points) > DENSE_LENGTH_RATIO * width;
    if !is_dense || !points.is_sorted_by_key(|point| point[0]) {
        return None;
    }
    let (mut upper, mut lower) = (Vec::new(), Vec::new());
    for three in points.windows(3).step_by(2) {
        let x = three[1][0];
        let (top, bottom) = extent(three.iter().map(|point| point[1]))?;
        upper.push([x, top - HALF_LINE_WIDTH]);
        lower.push([x, bottom + HALF_LINE_WIDTH]);
    }
    upper.extend(lower.into_iter().rev());
    Some(upper)
}

pub(super) fn draw_line(
    pen: &mut Pen,
    points: &[Point],
    stroke: Stroke,
    colour: Colour,
    area: Area,
) {
    let (mut lines, mut outlines) = (Vec::new(), Vec::new());
    for piece in visible_pieces(points, area.grown(EDGE_TOLERANCE)) {
        match envelope(&piece) {
            Some(outline) => outlines.push(outline),
            None => lines.push(piece),
        }
    }
    let is_zigzag = |line: &Vec<Point>| length(line) > LONGEST_DASHED;
    let paint = match stroke {
        Stroke::Bold => Paint::Line(colour, 2.0),
        Stroke::Thin => Paint::Line(colour, 1.0),
        Stroke::Faint => Paint::Line(colour.faded(0.4), 1.0),
        Stroke::Dashed if lines.iter().any(is_zigzag) => Paint::Line(colour.faded(0.55), 1.0),
        Stroke::Dashed => Paint::Dashes(colour, 1.3),
    };
    pen.paths(&lines, paint);
    let opacity = if stroke == Stroke::Thin { 0.6 } else { 0.35 };
    pen.paths(&outlines, Paint::Fill(colour.faded(opacity)));
}
