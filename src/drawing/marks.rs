//! One series of a panel: its line, dots, boxes or band.

use super::bands::{draw_band, draw_graded};
use super::clip::visible_pieces;
use super::layout::Area;
use super::lines::{EDGE_TOLERANCE, draw_line};
use super::pen::{Paint, Pen};
use super::theme::{Colour, ColourMap, Theme};
use crate::numeric::Maybe;
use crate::screen::{Axis, Ink, Mark, Panel, Point, Shape, Stroke};

const DOT_RADIUS: f64 = 3.4;
/// More dots than this would merge at their full size, and are drawn small.
const MOST_LARGE_DOTS: usize = 150;
const SMALL_DOT_RADIUS: f64 = 2.0;
/// What is white has a dark edge this wide, and so shows on ice and on water.
const EDGE_WIDTH: f64 = 1.0;
const WHITE_LINE_WIDTH: f64 = 1.4;
const RING_RADIUS: f64 = 4.5;
const RING_WIDTH: f64 = 1.2;
const SHADED_DOT_RADIUS: f64 = 3.0;
const SPECK_RADIUS: f64 = 1.8;

/// What a mark is drawn on.
pub(super) struct Ground<'a> {
    /// Nothing is drawn outside it.
    pub area: Area,
    /// That of lines and dots.
    pub theme: Theme,
    pub panel: &'a Panel,
}

impl Ground<'_> {
    fn shows(&self, point: Point) -> bool {
        self.area.grown(EDGE_TOLERANCE).holds(point)
    }

    fn shown(&self, points: &[Point]) -> Vec<Point> {
        let points = points.iter().copied();
        points.filter(|&point| self.shows(point)).collect()
    }

    /// A layer's own scale, or the panel's.
    fn scale(&self, layer: Option<usize>) -> Option<(&Axis, ColourMap)> {
        Some(match layer {
            Some(layer) => (
                self.panel.layer_colours.get(layer)?,
                ColourMap::Layer(layer),
            ),
            None => (self.panel.colours.as_ref()?, ColourMap::Section),
        })
    }
}

fn draw_dots(pen: &mut Pen, points: &[Point], ink: Ink, ground: &Ground) {
    let radius = if points.len() > MOST_LARGE_DOTS {
        SMALL_DOT_RADIUS
    } else {
        DOT_RADIUS
    };
    let shown = ground.shown(points);
    if ink == Ink::White {
        let edge = Paint::Fill(Theme::LIGHT.ink(Ink::Text));
        pen.circles(&shown, radius + EDGE_WIDTH, edge);
    }
    pen.circles(&shown, radius, Paint::Fill(ground.theme.ink(ink)));
}

fn draw_sticks(pen: &mut Pen, ends: &[Point], ink: Ink, ground: &Ground) {
    let visible = |two| visible_pieces(two, ground.area.grown(EDGE_TOLERANCE));
    let sticks: Vec<Vec<Point>> = ends.chunks_exact(2).flat_map(visible).collect();
    let colour = ground.theme.ink(ink);
    if matches!(ink, Ink::White | Ink::Interval) {
        let width = WHITE_LINE_WIDTH + 2.0 * EDGE_WIDTH;
        pen.paths(&sticks, Paint::Line(Theme::LIGHT.ink(Ink::Text), width));
        pen.paths(&sticks, Paint::Line(colour, WHITE_LINE_WIDTH));
    } else {
        pen.paths(&sticks, Paint::Line(colour, 1.0));
    }
}

/// At least a pixel wide, so that a thin one is not lost.
pub(super) fn box_outline(area: Area) -> Vec<Point> {
    let right = area.right.max(area.left + 1.0);
    Area { right, ..area }.corners()
}

fn draw_boxes(pen: &mut Pen, corners: &[Point], ink: Ink, ground: &Ground) {
    // The first series is the result, and the others are fainter so that it shows through them.
    let opacity = if ink == Ink::Series(0) { 0.6 } else { 0.3 };
    let visible = |two: &[Point]| ground.area.part_between(two[0], two[1]);
    let boxes = corners.chunks_exact(2).filter_map(visible);
    let outlines: Vec<Vec<Point>> = (boxes.filter(|area| area.width() > 0.0))
        .map(box_outline)
        .collect();
    pen.paths(&outlines, Paint::Fill(ground.theme.ink(ink).faded(opacity)));
}

fn draw_shaded(pen: &mut Pen, points: &[Point], values: &[Maybe], ink: Ink, ground: &Ground) {
    let Some(axis) = ground.panel.colours.as_ref().filter(|_| !values.is_empty()) else {
        let speck = Paint::Fill(ground.theme.ink(ink).faded(0.35));
        return pen.circles(&ground.shown(points), SPECK_RADIUS, speck);
    };
    let colour = |value: &Maybe| Some(ColourMap::Dots.step(axis, value.get()?));
    let dots: Vec<(Point, Option<Colour>)> =
        (points.iter().copied().zip(values.iter().map(colour)))
            .filter(|&(point, _)| ground.shows(point))
            .collect();
    for run in dots.chunk_by(|one, next| one.1 == next.1) {
        let (radius, colour) = match run[0].1 {
            Some(colour) => (SHADED_DOT_RADIUS, colour),
            None => (SMALL_DOT_RADIUS, ground.theme.ink(Ink::Muted)),
        };
        let centres: Vec<Point> = run.iter().map(|dot| dot.0).collect();
        pen.circles(&centres, radius, Paint::Fill(colour));
    }
}

/// Draws in a mark's style at points of the screen, which are its own or those of its sample in the legend.
pub(super) fn draw_mark(pen: &mut Pen, mark: &Mark, points: &[Point], ground: &Ground) {
    let colour = ground.theme.ink(mark.ink);
    match &mark.shape {
        Shape::Line(Stroke::Bold) if ground.panel.is_section() => {
            // A white edge sets it off from the water.
            let pieces = visible_pieces(points, ground.area);
            pen.paths(&pieces, Paint::Line(ground.theme.paper().faded(0.7), 3.4));
            pen.paths(&pieces, Paint::Line(colour, 1.8));
        }
        Shape::Line(stroke) => draw_line(pen, points, *stroke, colour, ground.area),
        Shape::Sticks => draw_sticks(pen, points, mark.ink, ground),
        Shape::Rings => {
            let ring = Paint::Line(colour, RING_WIDTH);
            pen.circles(&ground.shown(points), RING_RADIUS, ring);
        }
        Shape::Dots => draw_dots(pen, points, mark.ink, ground),
        Shape::Boxes => draw_boxes(pen, points, mark.ink, ground),
        Shape::Shaded(values) => draw_shaded(pen, points, values, mark.ink, ground),
        Shape::Band => draw_band(pen, mark, points, ground.area),
        Shape::Graded(layer, values) => {
            draw_graded(pen, points, values, ground.scale(*layer), ground.area)
        }
        // The panel draws these, under its marks and below them.
        Shape::Image(_) | Shape::Strip => {}
    }
}
