//! The points of lines that several plots draw.

use crate::inversion::Plan;
use crate::numeric::statistics::extent;
use crate::screen::Point;
use std::ops::Range;

/// A curve has about this many points across a panel, however many stations it stands for.
pub const COLUMNS: usize = 900;

/// Between two pieces of one line.
pub const BREAK: Point = [f64::NAN; 2];

/// A point of a line, which breaks where the value is missing.
pub fn point_or_break(x: f64, y: Option<f64>) -> Point {
    y.map_or(BREAK, |y| [x, y])
}

/// The step that leaves at most `most` of `count` things.
pub fn stride(count: usize, most: usize) -> usize {
    count.div_ceil(most).max(1)
}

/// A long series as the least and greatest value of each short run, so that no spike is lost.
pub fn thinned(
    rows: Range<usize>,
    place: impl Fn(usize) -> f64,
    value: impl Fn(usize) -> Option<f64>,
) -> Vec<Point> {
    if rows.len() <= COLUMNS {
        return rows
            .map(|row| point_or_break(place(row), value(row)))
            .collect();
    }
    let size = stride(rows.len(), COLUMNS / 2);
    let ends = |first: usize| match extent((first..rows.end.min(first + size)).map(&value)) {
        Some((least, most)) => [[place(first), least], [place(first), most]],
        None => [BREAK; 2],
    };
    rows.clone().step_by(size).flat_map(ends).collect()
}

/// The ends of a logarithmic depth axis, for DC soundings whose first and last interfaces are too far apart for a linear
/// one. Their spacings grow by factors, and so does what they resolve; that is not so for EM.
pub fn log_depths_m(plan: &Plan, first_m: f64, last_m: f64) -> Option<[f64; 2]> {
    const LEAST_RATIO: f64 = 20.0;
    const ROOM: f64 = 3.0;
    let spans_decades = first_m > 0.0 && last_m > LEAST_RATIO * first_m;
    (spans_decades && !plan.soundings.is_empty()).then(|| [first_m / ROOM, last_m * ROOM])
}

/// A value that holds between two depths.
#[derive(Clone, Copy)]
pub struct DepthStep {
    pub value: f64,
    pub top_m: f64,
    pub bottom_m: f64,
}

impl DepthStep {
    pub fn ends(self) -> [Point; 2] {
        [[self.value, self.top_m], [self.value, self.bottom_m]]
    }
}

/// A line of steps through layers.
pub fn steps(layers: impl IntoIterator<Item = DepthStep>) -> Vec<Point> {
    layers.into_iter().flat_map(DepthStep::ends).collect()
}
