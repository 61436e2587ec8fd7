//! Tells a sounding from a line along which the array moves.

use super::block::Block;
use super::positions::{Points, Positions, distances_m, electrodes};
use crate::formats::column::Role;
use crate::formats::input::Input;
use crate::formats::report::Report;
use crate::numeric::statistics::{median, quantile};
use crate::{Result, Topic};
use std::collections::{BTreeMap, BTreeSet};

/// An array that stands in this many places is rolled along a cable; in fewer, it is a sounding that was repeated.
const PLACES_OF_A_LINE: usize = 5;
/// Readings at one spacing that differ by less than this from place to place may be from layered ground.
const LAYERED_SCATTER: f64 = 0.1;
/// Readings differ by this much even where the ground does not.
const NOISE: f64 = 0.03;
/// Distances and places are the same if they agree to this, in m.
const PRECISION_M: f64 = 0.01;

struct Reading {
    points: Points,
    rhoa_ohm_m: f64,
}

/// What makes two arrays alike, wherever they stand.
type Shape = [Option<i64>; 4];

/// How the readings of like arrays differ from place to place.
struct Variation {
    most_places: usize,
    /// Two thirds of the readings are within this |ln ratio| of the median of their shape.
    scatter: f64,
}

fn readings(block: &Block, positions: Positions, rows: &[usize]) -> Vec<Reading> {
    let reading = |&row: &usize| {
        let points = positions.points(block.sheet, row).ok()?;
        let from_resistance =
            || Some(block.resistance(row)? * electrodes(points).ok()?.geometric_factor_m());
        let rhoa = block
            .value(Role::Resistivity, row)
            .or_else(from_resistance)?;
        Some(Reading {
            points,
            rhoa_ohm_m: rhoa.abs(),
        })
    };
    rows.iter().filter_map(reading).collect()
}

/// x + √2 y in steps of the precision, which puts the places on any straight line in order.
fn place([x, y, _]: [f64; 3]) -> i64 {
    ((x + std::f64::consts::SQRT_2 * y) / PRECISION_M).round() as i64
}

/// `None` if no shape stands in more than one place.
fn variation(readings: &[Reading], shape: impl Fn(Points) -> Shape) -> Option<Variation> {
    let mut alike: BTreeMap<Shape, Vec<&Reading>> = BTreeMap::new();
    for reading in readings {
        alike
            .entry(shape(reading.points))
            .or_default()
            .push(reading);
    }
    let (mut most_places, mut departures) = (1, Vec::new());
    for readings in alike.values() {
        // `collect` would put a sorting routine of its own into the download.
        let mut places = BTreeSet::new();
        places.extend((readings.iter()).map(|one| one.points.map(|point| point.map(place))));
        let values = readings.iter().map(|one| one.rhoa_ohm_m);
        if let Some(usual) = median(values.clone()).filter(|_| places.len() > 1) {
            most_places = most_places.max(places.len());
            departures.extend(values.map(|rhoa| (rhoa / usual).ln().abs()));
        }
    }
    Some(Variation {
        most_places,
        scatter: quantile(departures, 0.68)?,
    })
}

fn by_distances(readings: &[Reading]) -> Option<Variation> {
    variation(readings, |points| {
        distances_m(points).map(|distance| Some((distance? / PRECISION_M).round() as i64))
    })
}

/// Over rough ground no two distances are equal, but a rolled array keeps its count of electrodes between A, B, M and N.
fn by_order(readings: &[Reading]) -> Option<Variation> {
    let points = readings.iter().flat_map(|one| one.points).flatten();
    let places: Vec<i64> = points
        .map(place)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let number = |point| places.partition_point(|&other| other < place(point)) as i64;
    variation(readings, |points| {
        let first = points.into_iter().flatten().next().map_or(0, number);
        points.map(|point| Some(number(point?) - first))
    })
}

pub(super) fn check(
    input: &Input,
    block: &Block,
    positions: Positions,
    rows: &[usize],
    report: &mut Report,
) -> Result<()> {
    report.follow(Topic::MovingArray);
    let readings = readings(block, positions, rows);
    let rolled = by_order(&readings).filter(|found| found.most_places >= PLACES_OF_A_LINE);
    let Some(Variation {
        most_places,
        scatter,
    }) = rolled.or_else(|| by_distances(&readings))
    else {
        return Ok(());
    };
    let found = format!(
        "The same array stands in up to {most_places} places, and its readings differ by about {:.0} % between them.",
        100.0 * scatter.exp_m1()
    );
    let together = "All are kept, and one layered model is fitted to them.";
    if most_places >= PLACES_OF_A_LINE
        && scatter > LAYERED_SCATTER
        && input.options.moving_array.is_none()
    {
        let text = format!(
            "{found} This is a 2D ERT line, not a sounding, and needs a 2D code such as pyGIMLi or ResIPy. Icesonde \
             can only fit one layered model to all of it. Should it?"
        );
        return input.stop_or_assume(
            input.ask(Topic::MovingArray, text, &["together"]),
            together,
            report,
        );
    }
    if scatter > NOISE {
        report.warn(format!("{found} {together}"));
    } else {
        report.assume(format!("{found} {together}"));
    }
    Ok(())
}
