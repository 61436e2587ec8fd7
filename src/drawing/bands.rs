//! What lies between an upper and a lower edge: the layers of a section, and intervals.

use super::clip::{along, visible_outline, visible_pieces};
use super::layout::{Area, text_width};
use super::lines::length;
use super::pen::{Anchor, Paint, Pen};
use super::texture::draw_texture;
use super::theme::{Colour, ColourMap, Theme};
use crate::numeric::{Maybe, linear_steps};
use crate::screen::{Axis, Ink, Mark, Material, Point};

/// An edge at infinity is taken to be this far out, which is beyond any panel.
const FAR: f64 = 1e6;
/// A band that is nowhere thicker than this, as an absent layer is, is not drawn.
const THINNEST: f64 = 0.05;
const EDGE_WIDTH: f64 = 0.9;
/// An edge that is more than this many times as long as its panel is wide is drawn fainter.
const JAGGED_LENGTH: f64 = 5.0;
/// A layer is named where it is this thick all along its name. More than the second is no better.
const NAME_ROOM: [f64; 2] = [15.0, 44.0];
const NAME_PLACES: usize = 12;
const NAME_MARGIN: f64 = 6.0;

/// The two edges at one place.
#[derive(Clone, Copy)]
struct Upright {
    top: Point,
    bottom: Point,
}

impl Upright {
    fn new(two: &[Point]) -> Option<Self> {
        let [one, other] = [two[0], two[1]].map(|[x, y]| [x, y.clamp(-FAR, FAR)]);
        let is_missing = (one[0] + one[1] + other[1]).is_nan();
        let [top, bottom] = if one[1] <= other[1] {
            [one, other]
        } else {
            [other, one]
        };
        (!is_missing).then_some(Self { top, bottom })
    }

    fn x(self) -> f64 {
        self.top[0]
    }

    fn toward(self, other: Self, share: f64) -> Self {
        Self {
            top: along(self.top, other.top, share),
            bottom: along(self.bottom, other.bottom, share),
        }
    }
}

/// An unbroken piece of a band, from left to right.
struct Run {
    /// The position of its first upright among all of the band's.
    first: usize,
    uprights: Vec<Upright>,
}

fn runs(points: &[Point]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (position, two) in points.chunks_exact(2).enumerate() {
        match (Upright::new(two), runs.last_mut()) {
            (None, _) => {}
            (Some(upright), Some(run)) if run.first + run.uprights.len() == position => {
                run.uprights.push(upright)
            }
            (Some(upright), _) => runs.push(Run {
                first: position,
                uprights: vec![upright],
            }),
        }
    }
    runs.retain(|run| (run.uprights.iter()).any(|one| one.bottom[1] - one.top[1] > THINNEST));
    runs
}

fn outline(uprights: &[Upright], area: Area) -> Vec<Point> {
    let tops = uprights.iter().map(|one| one.top);
    let bottoms = uprights.iter().rev().map(|one| one.bottom);
    visible_outline(tops.chain(bottoms).collect(), area)
}

impl Run {
    /// The top and bottom of what is inside the band and the area all the way from `left` to `right`.
    fn room(&self, left: f64, right: f64, area: Area) -> Option<[f64; 2]> {
        let all = &self.uprights;
        let (left_end, right_end) = (all[0].x(), all[all.len() - 1].x());
        if left < left_end.max(area.left) || right >= right_end.min(area.right) {
            return None;
        }
        let [after_left, after_right] =
            [left, right].map(|x| all.partition_point(|one| one.x() <= x));
        let at = |x: f64, after: usize| {
            let (from, to) = (*all.get(after.checked_sub(1)?)?, *all.get(after)?);
            Some(from.toward(to, (x - from.x()) / (to.x() - from.x())))
        };
        let ends = [at(left, after_left)?, at(right, after_right)?];
        let narrowed = |[top, bottom]: [f64; 2], one: &Upright| {
            [top.max(one.top[1]), bottom.min(one.bottom[1])]
        };
        let crossed = all.get(after_left..after_right)?.iter().chain(&ends);
        Some(crossed.fold([area.top, area.bottom], narrowed))
    }
}

fn room(runs: &[Run], left: f64, right: f64, area: Area) -> Option<[f64; 2]> {
    let begun = runs.partition_point(|run| run.uprights[0].x() <= left);
    runs[..begun].last()?.room(left, right, area)
}

/// Where a layer has most room for its name, and of equal places the leftmost.
fn name_place(runs: &[Run], name: &str, area: Area) -> Option<Area> {
    let (width, [least, ample]) = (text_width(name) + 2.0 * NAME_MARGIN, NAME_ROOM);
    let mut best: Option<(f64, Area)> = None;
    let last = area.right - width - NAME_MARGIN;
    for left in linear_steps(area.left + NAME_MARGIN, last, NAME_PLACES) {
        let Some([top, bottom]) = room(runs, left, left + width, area) else {
            continue;
        };
        let (height, middle) = ((bottom - top).min(ample), (top + bottom) / 2.0);
        if height >= least && best.is_none_or(|(most, _)| height > most) {
            let [above, below] = [middle - least / 2.0, middle + least / 2.0];
            best = Some((height, Area::between([left, above], [left + width, below])));
        }
    }
    best.map(|(_, place)| place)
}

fn draw_edges(pen: &mut Pen, runs: &[Run], edge: fn(&Upright) -> Point, ink: Ink, area: Area) {
    let visible = |run: &Run| {
        let line: Vec<Point> = run.uprights.iter().map(edge).collect();
        visible_pieces(&line, area)
    };
    let pieces: Vec<Vec<Point>> = runs.iter().flat_map(visible).collect();
    // At full strength a jagged edge would cover the layers with its own colour.
    let total: f64 = pieces.iter().map(|piece| length(piece)).sum();
    let tenths = (10.0 * JAGGED_LENGTH * area.width() / total).round();
    let colour = Theme::LIGHT.ink(ink).faded(tenths.clamp(2.0, 10.0) / 10.0);
    pen.paths(&pieces, Paint::Line(colour, EDGE_WIDTH));
}

/// The texture, the name and the upper edge. Each layer's lower edge is the next one's upper.
fn finish_material(pen: &mut Pen, runs: &[Run], material: Material, name: &str, area: Area) {
    let place = name_place(runs, name, area);
    draw_texture(pen, material, area, &|centre, radius| {
        let [x, y] = centre;
        let is_clear = place.is_none_or(|place| !place.grown(radius).holds(centre));
        let fits = |[top, bottom]: [f64; 2]| top <= y - radius && y + radius <= bottom;
        is_clear && room(runs, x - radius, x + radius, area).is_some_and(fits)
    });
    if let Some(place) = place {
        let ink = match material {
            Material::Water => Ink::White,
            _ => Ink::Text,
        };
        pen.coloured_text(name, place.centre(), Anchor::Middle, Theme::LIGHT.ink(ink));
    }
    draw_edges(pen, runs, |one| one.top, Ink::Text, area);
}

pub(super) fn draw_band(pen: &mut Pen, mark: &Mark, points: &[Point], area: Area) {
    let runs = runs(points);
    let outlines: Vec<Vec<Point>> = (runs.iter().map(|run| outline(&run.uprights, area)))
        .filter(|outline| !outline.is_empty())
        .collect();
    let colour = match mark.ink {
        Ink::Material(_) | Ink::Unresolved => pen.theme.ink(mark.ink),
        // However wide it is, it must neither hide the layers nor look like one.
        Ink::Interval => Colour::VEIL.faded(0.38),
        ink => pen.theme.ink(ink).faded(0.25),
    };
    pen.paths(&outlines, Paint::Fill(colour));
    match mark.ink {
        Ink::Material(material) => finish_material(pen, &runs, material, &mark.name, area),
        Ink::Interval => {
            draw_edges(pen, &runs, |one| one.top, mark.ink, area);
            draw_edges(pen, &runs, |one| one.bottom, mark.ink, area);
        }
        _ => {}
    }
}

/// Each upright's colour reaches half way to its neighbours. One without a value is grey.
pub(super) fn draw_graded(
    pen: &mut Pen,
    points: &[Point],
    values: &[Maybe],
    scale: Option<(&Axis, ColourMap)>,
    area: Area,
) {
    let coloured = |position: usize| {
        let (axis, map) = scale?;
        Some(map.step(axis, values.get(position)?.get()?))
    };
    let colour = |position| coloured(position).unwrap_or(Colour::GREY);
    let runs = runs(points);
    for Run { first, uprights } in &runs {
        let colours: Vec<Colour> = (*first..).take(uprights.len()).map(colour).collect();
        let mut start: usize = 0;
        for alike in colours.chunk_by(|one, next| one == next) {
            let before = uprights[start.saturating_sub(1)].toward(uprights[start], 0.5);
            // It reaches under the next piece, or the ground would show between them.
            let end = uprights.len().min(start + alike.len() + 1);
            let piece = outline(&[&[before], &uprights[start..end]].concat(), area);
            if !piece.is_empty() {
                pen.paths(&[piece], Paint::Fill(alike[0]));
            }
            start += alike.len();
        }
    }
    draw_edges(pen, &runs, |one| one.top, Ink::Text, area);
}
