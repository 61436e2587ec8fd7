//! A panel's frame, grid, ticks and labels, and its colour bar.

use super::layout::{Area, Placed, strip_room, text_width};
use super::pen::{Anchor, Pen};
use super::theme::ColourMap;
use crate::numeric::text::significant;
use crate::screen::{Axis, Ink, Point};

// The room that each tick gets along its axis, so that the numbers never touch.
const X_TICK_SPACING: f64 = 70.0;
const Y_TICK_SPACING: f64 = 32.0;
const BAR_TICK_SPACING: f64 = 32.0;
const NAME_GAP: f64 = 10.0;
/// Names on an axis come from users' files, and are cut to this length.
const MOST_NAME_LETTERS: usize = 14;

// Distances out from the frame. They fit in the room that the layout leaves.
const TICK_LENGTH: f64 = 4.0;
const X_NUMBERS_OUT: f64 = 14.0;
const X_LABEL_OUT: f64 = 31.0;
const Y_NUMBERS_OUT: f64 = 7.0;
const Y_LABEL_OUT: f64 = 51.0;
const BAR_OUT: f64 = 8.0;
const BAR_WIDTH: f64 = 11.0;
const BAR_NUMBERS_OUT: f64 = 23.0;
const BAR_LABEL_OUT: f64 = 64.0;

/// With this many bands a colour bar looks continuous.
const BAR_BANDS: u32 = 48;

/// Large numbers are written with k or M, unless that would take more than one decimal.
fn tick_text(value: f64, ticks: &[f64], log: bool) -> String {
    let are_multiples_of = |step: f64| log || ticks.iter().all(|tick| tick % step == 0.0);
    let largest = if log {
        value
    } else {
        ticks.iter().map(|tick| tick.abs()).fold(0.0, f64::max)
    };
    if value == 0.0 {
        "0".into()
    } else if largest >= 1e6 && are_multiples_of(1e5) {
        format!("{}M", significant(value / 1e6, 8))
    } else if largest >= 1e4 && are_multiples_of(100.0) {
        format!("{}k", significant(value / 1e3, 8))
    } else {
        significant(value, 10)
    }
}

/// Round values with their text, for an axis of this length.
fn numbers(axis: &Axis, length: f64, spacing: f64) -> Vec<(f64, String)> {
    let ticks = axis.ticks(length / spacing);
    let written = |&tick: &f64| (tick, tick_text(tick, &ticks, axis.log));
    ticks.iter().map(written).collect()
}

/// As many of an axis's names as there is room for.
fn names(axis: &Axis, length: f64) -> Vec<(f64, String)> {
    let cut = |(name, place): (&String, u32)| {
        let name: String = name.chars().take(MOST_NAME_LETTERS).collect();
        (f64::from(place), name)
    };
    let shown: Vec<(f64, String)> = (axis.names.iter().zip(1..).map(cut))
        .filter(|(place, _)| (0.0..=1.0).contains(&axis.share(*place)))
        .collect();
    let widest = (shown.iter().map(|(_, name)| text_width(name))).fold(0.0, f64::max);
    let apart = length * (axis.share(1.0) - axis.share(0.0));
    let every = ((widest + NAME_GAP) / apart).ceil().max(1.0);
    shown.into_iter().step_by(every as usize).collect()
}

/// The lines of both axes, which are drawn together.
#[derive(Default)]
struct Rules {
    grid: Vec<[Point; 2]>,
    ticks: Vec<[Point; 2]>,
}

fn write_x_axis(pen: &mut Pen, placed: &Placed, rules: &mut Rules) {
    let (axis, area) = (&placed.x, placed.area);
    let foot = area.bottom + strip_room(placed.panel);
    let ticks = if axis.names.is_empty() {
        numbers(axis, area.width(), X_TICK_SPACING)
    } else {
        names(axis, area.width())
    };
    for (tick, text) in ticks {
        let x = placed.screen_x(tick);
        rules.grid.push([[x, area.top], [x, area.bottom]]);
        rules.ticks.push([[x, foot], [x, foot + TICK_LENGTH]]);
        if !axis.label.is_empty() {
            pen.text(&text, [x, foot + X_NUMBERS_OUT], Anchor::Middle);
        }
    }
    let [middle, _] = area.centre();
    pen.text(&axis.label, [middle, foot + X_LABEL_OUT], Anchor::Middle);
}

fn write_y_axis(pen: &mut Pen, placed: &Placed, rules: &mut Rules) {
    let (axis, area) = (&placed.y, placed.area);
    for (tick, text) in numbers(axis, area.height(), Y_TICK_SPACING) {
        let y = placed.screen_y(tick);
        rules.grid.push([[area.left, y], [area.right, y]]);
        rules
            .ticks
            .push([[area.left - TICK_LENGTH, y], [area.left, y]]);
        pen.text(&text, [area.left - Y_NUMBERS_OUT, y], Anchor::End);
    }
    let [_, middle] = area.centre();
    let at = [area.left - Y_LABEL_OUT, middle];
    pen.text(&axis.label, at, Anchor::Upright);
}

pub(super) fn draw_axes(pen: &mut Pen, placed: &Placed, with_grid: bool) {
    let mut rules = Rules::default();
    write_x_axis(pen, placed, &mut rules);
    write_y_axis(pen, placed, &mut rules);
    if with_grid {
        pen.hairlines(&rules.grid, pen.theme.grid());
    }
    let frame = Area {
        bottom: placed.area.bottom + strip_room(placed.panel),
        ..placed.area
    };
    let corners = frame.corners();
    let side = |i: usize| [corners[i], corners[(i + 1) % corners.len()]];
    rules.ticks.extend((0..corners.len()).map(side));
    pen.hairlines(&rules.ticks, pen.theme.ink(Ink::Muted));
}

/// Stands to the right of an area.
pub(super) fn draw_colour_bar(pen: &mut Pen, axis: &Axis, map: ColourMap, beside: Area) {
    let y = |share: f64| beside.bottom - share * beside.height();
    let left = beside.right + BAR_OUT;
    for band in 0..BAR_BANDS {
        let share = |part: f64| ((f64::from(band) + part) / f64::from(BAR_BANDS)).min(1.0);
        // Each band reaches under the next, or the paper would show between them.
        let area = Area::between([left, y(share(0.0))], [left + BAR_WIDTH, y(share(2.0))]);
        pen.rectangle(area, map.colour(axis, share(0.5)));
    }
    for (tick, text) in numbers(axis, beside.height(), BAR_TICK_SPACING) {
        let at = [beside.right + BAR_NUMBERS_OUT, y(axis.share(tick))];
        pen.text(&text, at, Anchor::Start);
    }
    let at = [beside.right + BAR_LABEL_OUT, y(0.5)];
    pen.text(&axis.label, at, Anchor::Upright);
}
