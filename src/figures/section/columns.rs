//! The stations that stand for a section's columns.

use super::plot::SectionPlot;
use super::strata::{Stratum, tops_m};
use crate::figures::lines::{BREAK, stride};
use crate::inversion::StationResult;
use crate::numeric::sort_by_number;
use crate::screen::Point;
use std::ops::Range;

/// With more stations in view than this, a column stands for several.
pub(super) const MOST_COLUMNS: usize = 600;
/// There are then so many, each about two pixels wide. Finer ones would only be a blur.
const BINS: usize = 360;
/// A column's median is taken over at most so many of its stations.
const MOST_SAMPLED: usize = 63;
/// Stations more than this many usual steps apart have a gap of the track between them.
const REACH_IN_STEPS: f64 = 10.0;
/// Soundings are not joined: each is a pillar that reaches this far to either side.
const PILLAR_REACH: f64 = 0.42;

pub(super) struct Column<'a> {
    pub rows: Range<usize>,
    pub place: f64,
    /// From where to where it stands for the track.
    pub span: [f64; 2],
    /// Whether the section runs on to the column before it, and to the one after.
    pub is_joined: [bool; 2],
    /// The station of median thickness, and the top of each stratum under it. `None` if no station has a model.
    pub found: Option<(StationResult<'a>, Vec<f64>)>,
}

/// The stretches in which some stations are meant. `share` gives their share of a column's.
pub(super) fn strip(columns: &[Column], share: impl Fn(&Column) -> f64) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for column in columns {
        let share = share(column);
        let [from, to] = column.span.map(|end| [end, share]);
        match points.last_mut() {
            _ if share == 0.0 => {}
            Some(last) if *last == from => *last = to,
            _ => points.extend([from, to]),
        }
    }
    points
}

impl Column<'_> {
    pub fn share(&self, is_meant: impl Fn(usize) -> bool) -> f64 {
        self.rows.clone().filter(|&row| is_meant(row)).count() as f64 / self.rows.len() as f64
    }

    /// The places at which a line passes it, with `None` for a break.
    fn places(&self) -> impl Iterator<Item = Option<f64>> {
        let [begins, ends] = self.is_joined.map(|is_joined| !is_joined);
        let [from, to] = self.span;
        let all = [
            (begins, Some(from)),
            (true, Some(self.place)),
            (ends, Some(to)),
            (ends, None),
        ];
        all.into_iter().filter(|one| one.0).map(|one| one.1)
    }
}

/// Something of each column at each place where a line passes it, and `None` where the line breaks.
pub(super) fn traced<T: Copy>(
    columns: &[Column],
    of: impl Fn(StationResult, &[f64]) -> Option<T>,
) -> Vec<Option<(f64, T)>> {
    let mut all = Vec::new();
    for column in columns {
        if let Some((station, tops_m)) = &column.found {
            let own = of(*station, tops_m);
            all.extend(column.places().map(|place| place.zip(own)));
        }
    }
    all
}

pub(super) fn line(
    columns: &[Column],
    depth_m: impl Fn(StationResult, &[f64]) -> Option<f64>,
) -> Vec<Point> {
    let points = traced(columns, depth_m).into_iter();
    points.map(|one| one.map_or(BREAK, Point::from)).collect()
}

/// The points of a band between two depths.
pub(super) fn band(
    columns: &[Column],
    depths_m: impl Fn(StationResult, &[f64]) -> Option<[f64; 2]>,
) -> Vec<Point> {
    let pair =
        |one: Option<(f64, [f64; 2])>| one.map_or([BREAK; 2], |(x, ends)| ends.map(|y| [x, y]));
    traced(columns, depths_m)
        .into_iter()
        .flat_map(pair)
        .collect()
}

impl<'a> SectionPlot<'a> {
    /// The rows and the place of each column, with one beyond either end of the view.
    fn bins(&self) -> Vec<(Range<usize>, f64)> {
        let (rows, along) = (self.rows_in_view(), &self.along);
        if rows.len() <= MOST_COLUMNS {
            let wider = rows.start.saturating_sub(1)..along.count.min(rows.end + 1);
            return wider.map(|row| (row..row + 1, along.place(row))).collect();
        }
        // The bins are counted from zero and not from the view's edge, so that they hold the same stations in a pan.
        let width = self.column_width();
        let first = (self.window.0 / width).floor() - 1.0;
        let bin = |number: usize| {
            let [from, to] = [0.0, 1.0].map(|end| (first + number as f64 + end) * width);
            (along.after(from)..along.after(to), (from + to) / 2.0)
        };
        let bins = (0..BINS + 3).map(bin);
        bins.filter(|(rows, _)| !rows.is_empty()).collect()
    }

    fn column_width(&self) -> f64 {
        (self.window.1 - self.window.0) / BINS as f64
    }

    fn median_station(&self, rows: Range<usize>) -> Option<StationResult<'a>> {
        let step = stride(rows.len(), MOST_SAMPLED);
        let stations = rows.step_by(step).map(|row| self.results.station(row));
        let mut solved: Vec<(StationResult, f64)> = (stations.filter(|one| one.fit().has_model()))
            .map(|one| (one, one.thickness_m().unwrap_or(f64::INFINITY)))
            .collect();
        sort_by_number(&mut solved, |one| one.1);
        Some(solved.get(solved.len() / 2)?.0)
    }

    pub(super) fn columns(&self, strata: &[Stratum]) -> Vec<Column<'a>> {
        let is_track = self.results.plan.survey().is_some();
        let step = self.along.step().max(self.column_width());
        let gap = (REACH_IN_STEPS * self.along.step()).max(2.5 * step);
        let reach = if is_track { step / 2.0 } else { PILLAR_REACH };
        let mut columns: Vec<Column> = Vec::new();
        for (rows, place) in self.bins() {
            let station = self.median_station(rows.clone());
            let mut column = Column {
                rows,
                place,
                span: [place - reach, place + reach],
                is_joined: [false; 2],
                found: station.and_then(|station| Some((station, tops_m(strata, station)?))),
            };
            let is_near = |before: &&mut Column| is_track && place - before.place <= gap;
            if let Some(before) = columns.last_mut().filter(is_near) {
                let middle = (before.place + place) / 2.0;
                let are_joined = before.found.is_some() && column.found.is_some();
                (before.span[1], before.is_joined[1]) = (middle, are_joined);
                (column.span[0], column.is_joined[0]) = (middle, are_joined);
            }
            columns.push(column);
        }
        columns
    }
}
