//! A survey seen whole: its map, its thickness distribution, its drill holes, and its raw series.

use crate::analysis::summary::HoleComparison;
use crate::figures::along::Along;
use crate::figures::channels::channel_marks;
use crate::figures::lines::stride;
use crate::numeric::statistics::quantile;
use crate::process::Stretch;
use crate::process::distribution::Distribution;
use crate::screen::{Action, Axis, Figure, Ink, Mark, Panel, Point, Shape, Stroke, Tap};
use crate::survey::{EmSurvey, Field, Flag, Track};
use std::ops::Range;

const MAP_POINTS: usize = 1500;
/// One of so many points of the map can be tapped, which is still finer than a finger.
const TAP_STRIDE: usize = 3;
/// The map's colours span these quantiles, so that a few wild values do not take up the scale.
const COLOURED_QUANTILES: [f64; 2] = [0.01, 0.99];
/// A distribution is drawn until it has this share of the track, which cuts off a long, empty tail.
const DRAWN_SHARE: f64 = 0.998;
/// A track that keeps within this share of its length from a line is straight.
const STRAIGHT_WITHIN: f64 = 0.005;
const MOST_HOLES: usize = 600;

/// Whether points lie along the line from the first of them to the one furthest from it.
fn is_straight(points: impl Iterator<Item = Point> + Clone) -> bool {
    let Some([x0, y0]) = points.clone().next() else {
        return true;
    };
    let offsets = points.map(|[x, y]| [x - x0, y - y0]);
    let length = |[x, y]: Point| x.hypot(y);
    let further = |one, other| {
        if length(other) > length(one) {
            other
        } else {
            one
        }
    };
    let far = offsets.clone().fold([0.0; 2], further);
    // The cross product is a point's distance from the line, times the line's length.
    let off_line = offsets.map(|[x, y]| (x * far[1] - y * far[0]).abs());
    off_line.fold(0.0, f64::max) <= STRAIGHT_WITHIN * length(far).powi(2)
}

/// `None` without positions, and for a straight line that has no place on the globe: its map would say nothing.
/// Stations outside `in_view` are drawn grey.
pub fn map(
    track: &Track,
    label: &str,
    value: impl Fn(usize) -> Option<f64>,
    in_view: Range<usize>,
    tap: impl Fn(usize) -> Option<Action>,
) -> Option<Panel> {
    let (axes, [x_label, y_label]) = match track.plane() {
        Some(axes @ [Field::East, _]) => (axes, ["East (m)", "North (m)"]),
        Some(axes) => (axes, ["x (m)", "y (m)"]),
        None => (
            [Field::Longitude, Field::Latitude],
            ["Longitude", "Latitude"],
        ),
    };
    if !axes.iter().all(|&axis| track.has(axis)) {
        return None;
    }
    let located = |rows: Range<usize>| -> Vec<(usize, Point)> {
        let step = stride(rows.len(), MAP_POINTS);
        rows.step_by(step)
            .filter_map(|row| Some((row, track.point(axes, row)?)))
            .collect()
    };
    let (all, shown) = (located(0..track.len()), located(in_view));
    if !track.has(Field::Latitude) && is_straight(all.iter().map(|&(_, point)| point)) {
        return None;
    }
    let values = shown.iter().map(|&(row, _)| value(row).into()).collect();
    let marks = vec![
        Mark::new(
            "",
            Ink::Muted,
            Shape::Line(Stroke::Faint),
            all.iter().map(|&(_, point)| point),
        ),
        Mark::new(
            "",
            Ink::Text,
            Shape::Shaded(values),
            shown.iter().map(|&(_, point)| point),
        ),
    ];
    let ends =
        COLOURED_QUANTILES.map(|share| quantile(all.iter().map(|&(row, _)| value(row)), share));
    let targets = all
        .iter()
        .step_by(TAP_STRIDE)
        .filter_map(|&(row, point)| Some((point, tap(row)?)));
    Some(Panel {
        colours: Some(Axis::new(label, ends.into_iter().flatten(), false, 0.0)),
        is_map: track.plane().is_some(),
        tap: Tap::Nearest(targets.collect()),
        ..Panel::around((x_label, false), (y_label, false), marks)
    })
}

pub fn distribution(distribution: &Distribution, label: &str) -> Figure {
    let (bin, mut boxes) = (distribution.bin, Vec::new());
    let (mut drawn, mut fullest, mut bins) = (0.0, 0.0_f64, 0.0);
    for &share in &distribution.shares {
        if drawn >= DRAWN_SHARE {
            break;
        }
        boxes.extend([[bins * bin, 0.0], [(bins + 1.0) * bin, 100.0 * share]]);
        drawn += share;
        fullest = fullest.max(100.0 * share);
        bins += 1.0;
    }
    let top = 1.15 * fullest;
    let mut panel = Panel::new(
        Axis::exact(label, (0.0, bin * (bins + 1.0))),
        Axis::exact("Share of the track (%)", (0.0, top)),
    );
    panel.add("", Ink::Series(0), Shape::Boxes, boxes);
    for (name, ink, value) in [
        ("Mean", 1, distribution.mean),
        ("Median", 2, distribution.median),
        ("Mode", 3, distribution.mode),
    ] {
        panel.add(
            name,
            Ink::Series(ink),
            Shape::Line(Stroke::Bold),
            [[value, 0.0], [value, top]],
        );
    }
    Figure::single("Thickness distribution", panel)
}

pub fn against_holes(title: &str, holes: &[HoleComparison]) -> Figure {
    let holes = holes.iter().step_by(stride(holes.len(), MOST_HOLES));
    let dots = holes.clone().map(|hole| [hole.drilled_m, hole.found_m]);
    let bars = holes.filter_map(|hole| {
        let interval = hole.interval?;
        Some([
            [hole.drilled_m, interval.low],
            [hole.drilled_m, interval.high],
        ])
    });
    let axis = |label| Axis::linear(label, dots.clone().flatten());
    let mut panel = Panel::new(axis("Drilled (m)"), axis("Inverted (m)"));
    let diagonal = panel.x.ends().map(|end| [end, end]);
    panel.add("", Ink::Muted, Shape::Line(Stroke::Dashed), diagonal);
    panel.add("", Ink::Series(0), Shape::Sticks, bars.flatten());
    panel.add("", Ink::Series(0), Shape::Dots, dots);
    Figure::single(title, panel)
}

/// The stretches of stations that have a flag.
fn flagged(track: &Track, flag: Flag) -> Vec<Stretch> {
    let (mut stretches, mut before) = (Vec::new(), 0);
    for run in track.flags.chunk_by(|a, b| a.has(flag) == b.has(flag)) {
        if run[0].has(flag) {
            stretches.push((before + 1, before + run.len()));
        }
        before += run.len();
    }
    stretches
}

/// Boxes of the panel's full height. The legend names them only if there are any.
fn shade(panel: &mut Panel, name: &str, ink: Ink, stretches: &[Stretch]) {
    let [low, high] = panel.y.ends();
    let corners = |&(first, last): &Stretch| [[first as f64 - 0.5, low], [last as f64 + 0.5, high]];
    let name = if stretches.is_empty() { "" } else { name };
    panel.add(name, ink, Shape::Boxes, stretches.iter().flat_map(corners));
}

/// The raw readings by station number, with the stretches that have been marked.
pub fn series(
    survey: &EmSurvey,
    window: Option<(f64, f64)>,
    rungs: &[(usize, usize, f64)],
    splits: &[usize],
    brush: bool,
) -> Figure {
    let along = Along::by_number(survey.track.len());
    let window = along.window(window);
    let (y, lines) = channel_marks(survey, along.rows(window), &along);
    let mut panel = Panel {
        zoom: Some(along.whole()),
        brush,
        ..Panel::new(Axis::exact(along.label, window), y)
    };
    let rungs: Vec<Stretch> = rungs
        .iter()
        .map(|&(first, last, _)| (first, last))
        .collect();
    shade(
        &mut panel,
        "Left out",
        Ink::Muted,
        &flagged(&survey.track, Flag::Brushed),
    );
    shade(
        &mut panel,
        "Free air",
        Ink::Series(5),
        &flagged(&survey.track, Flag::FreeAir),
    );
    shade(&mut panel, "Rungs", Ink::Series(2), &rungs);
    let ends = panel.y.ends();
    let stick = |&station: &usize| ends.map(|y| [station as f64 - 0.5, y]);
    panel.add("", Ink::Text, Shape::Sticks, splits.iter().flat_map(stick));
    panel.marks.extend(lines);
    Figure {
        heights: [380.0; 2],
        ..Figure::single("Raw readings", panel)
    }
}
