//! Turns a real track, which stands still, bends and has many readings a metre, into steps of about a metre.

use crate::process::usual_gap_m;
use crate::survey::{Field, Track};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Stations within this distance are one step. It is a little under a metre, so that readings a metre apart stay apart.
const STEP_M: f64 = 0.9;
/// A step whose middle is this near the last one's, as after a halt, joins it.
const LEAST_STEP_M: f64 = 0.3;
/// Across a longer gap than this, nothing can be said of the shape of the ice.
const LONGEST_STEP_M: f64 = 12.0;
/// A track turns where its headings over these lengths before and after differ by more than these angles, in degrees.
/// The shorter length finds corners, and is still long against the scatter of GPS positions; the longer finds curves.
const TURNS: [(f64, f64); 2] = [(4.0, 50.0), (12.0, 45.0)];

/// Consecutive stations that are taken as one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub rows: Range<usize>,
    /// Means over those of its stations that have a model.
    pub distance_m: f64,
    pub thickness_m: f64,
    pub height_m: f64,
    /// The thickness's 1σ from noise.
    pub error_m: f64,
}

/// What the layered model says of one station.
#[derive(Clone, Copy)]
pub struct Layered {
    pub thickness_m: f64,
    pub error_m: f64,
    pub height_m: f64,
}

/// A step while its stations are being added up.
#[derive(Clone, Default)]
struct Sums {
    rows: Range<usize>,
    start_m: f64,
    count: f64,
    distance: f64,
    thickness: f64,
    height: f64,
    error: f64,
}

impl Sums {
    fn add(&mut self, other: &Self) {
        self.rows.end = other.rows.end;
        self.count += other.count;
        self.distance += other.distance;
        self.thickness += other.thickness;
        self.height += other.height;
        self.error += other.error;
    }

    fn step(&self) -> Step {
        Step {
            rows: self.rows.clone(),
            distance_m: self.distance / self.count,
            thickness_m: self.thickness / self.count,
            height_m: self.height / self.count,
            error_m: self.error / self.count / self.count.sqrt(),
        }
    }
}

/// A walk ends at a gap longer than this.
pub fn longest_gap_m(track: &Track) -> f64 {
    usual_gap_m(track).min(LONGEST_STEP_M)
}

/// The unbroken walks of one line of a track, each as steps of about a metre across the ridges. Empty without distances.
pub fn walks(
    track: &Track,
    line: Range<usize>,
    gap_m: f64,
    sine: f64,
    layered: impl Fn(usize) -> Option<Layered>,
) -> Vec<Vec<Step>> {
    let Some(distances) = track.column(Field::Distance) else {
        return Vec::new();
    };
    let (mut walks, mut walk, mut last_m) = (Vec::new(), Walk::default(), f64::INFINITY);
    for row in line {
        let (Some(distance), Some(found)) = (distances[row].get(), layered(row)) else {
            continue;
        };
        if distance - last_m > gap_m {
            walks.push(std::mem::take(&mut walk).finish());
        }
        last_m = distance;
        let station = Sums {
            rows: row..row + 1,
            start_m: distance,
            count: 1.0,
            distance,
            thickness: found.thickness_m,
            height: found.height_m,
            error: found.error_m,
        };
        walk.add(station, sine);
    }
    walks.push(walk.finish());
    walks
}

/// A walk while its stations come in.
#[derive(Default)]
struct Walk {
    steps: Vec<Step>,
    /// The step after those, which a halt may still add to, and the one after it that stations are being added to.
    last: Option<Sums>,
    open: Option<Sums>,
}

impl Walk {
    fn add(&mut self, station: Sums, sine: f64) {
        match &mut self.open {
            Some(step) if (station.distance - step.start_m) * sine < STEP_M => step.add(&station),
            _ => {
                self.close();
                self.open = Some(station);
            }
        }
    }

    fn close(&mut self) {
        let Some(step) = self.open.take() else { return };
        match &mut self.last {
            Some(last)
                if step.distance / step.count - last.distance / last.count < LEAST_STEP_M =>
            {
                last.add(&step)
            }
            _ => self
                .steps
                .extend(self.last.replace(step).map(|last| last.step())),
        }
    }

    fn finish(mut self) -> Vec<Step> {
        self.close();
        self.steps.extend(self.last.map(|last| last.step()));
        self.steps.shrink_to_fit();
        self.steps
    }
}

/// The steps within `reach_m` of one of them.
pub fn around(steps: &[Step], index: usize, reach_m: f64) -> Range<usize> {
    let here = steps[index].distance_m;
    let is_near = |step: &&Step| (step.distance_m - here).abs() <= reach_m;
    index - steps[..index].iter().rev().take_while(is_near).count()
        ..index + steps[index..].iter().take_while(is_near).count()
}

/// Whether the track turns at a step. One whose positions lie on a single axis turns where it goes back.
pub fn turns_at(track: &Track, steps: &[Step], index: usize) -> bool {
    let place = |index: usize| {
        steps[index]
            .rows
            .clone()
            .find_map(|row| match track.plane() {
                Some(axes) => track.point(axes, row),
                None => Some([track.get(Field::X, row)?, 0.0]),
            })
    };
    let turn_degrees = |reach_m: f64| {
        let near = around(steps, index, reach_m);
        let (first, last) = (near.start, near.end - 1);
        let shorter_m = (steps[index].distance_m - steps[first].distance_m)
            .min(steps[last].distance_m - steps[index].distance_m);
        let ([x0, y0], [x1, y1], [x2, y2]) = (place(first)?, place(index)?, place(last)?);
        let (before, after) = ([x1 - x0, y1 - y0], [x2 - x1, y2 - y1]);
        let angle = libm::atan2(
            before[0] * after[1] - before[1] * after[0],
            before[0] * after[0] + before[1] * after[1],
        );
        (shorter_m >= 0.5 * reach_m).then_some(angle.abs().to_degrees())
    };
    TURNS
        .iter()
        .any(|&(reach_m, limit)| turn_degrees(reach_m) > Some(limit))
}
