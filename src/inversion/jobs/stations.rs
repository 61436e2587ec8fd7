//! Stations solved one by one.

use super::branches::{self, Chosen};
use super::intervals::Noise;
use super::solver::{Loaded, StationJob, StationSolver, linear_ranges};
use crate::earth::ParameterName;
use crate::inversion::outcome::StationTable;
use crate::inversion::solve::{Termination, pick_interface, smooth};
use crate::inversion::{Effort, Fit, Method, Smoothing, Status};
use crate::numeric::Maybe;

/// A minimum whose x lies this near the interval is the same solution, met from another start.
const SAME_SOLUTION: f64 = 0.02;

pub(super) fn solve(solver: &mut StationSolver, job: &StationJob) -> StationTable {
    let mut table = job.empty_table();
    solver.prepare(&job.setups[0], job.scope);
    let chosen = branches::choose(solver, job);
    for index in job.wanted.clone() {
        let station = solver.load(job, index);
        match &station.setup.method {
            _ if station.objective.used == 0 => table.push_without_model(Status::LeftOut),
            Method::Smooth(smoothing) => many_layers(station, smoothing, &mut table),
            Method::Layers | Method::Lateral(_) => {
                few_layers(station, chosen.at(index), &mut table)
            }
        }
    }
    table
}

fn many_layers(mut station: Loaded, smoothing: &Smoothing, table: &mut StationTable) {
    let (termination, mut best, covariance) = smooth(
        station.objective,
        smoothing,
        &mut station.search.catalogue,
        station.site,
    );
    if termination == Termination::NotFinite {
        return table.push_without_model(Status::Failed);
    }
    station.objective.linearise(&mut best);
    let interface = pick_interface(&station.objective.model);
    let fit = Fit {
        interface_m: Maybe::from(interface.map(|found| found.depth_m)).narrowed(),
        width_m: Maybe::from(interface.map(|found| found.width_m)).narrowed(),
        ..station.judge(&best.x, termination)
    };
    let (x, scale, systematic) = (
        &best.x,
        station.variance_scale(fit),
        &vec![0.0; best.x.len()],
    );
    let ranges = &linear_ranges(
        x,
        covariance
            .iter()
            .step_by(x.len() + 1)
            .map(|variance| variance * scale),
        systematic,
    );
    let noise = Noise {
        x,
        ranges,
        covariance: &covariance,
        own_covariance: None,
        scale,
        systematic,
    };
    table.push(fit, station.estimates(&noise).into_iter());
}

fn few_layers(mut station: Loaded, chosen: Option<&Chosen>, table: &mut StationTable) {
    let termination = match chosen {
        Some(chosen) => chosen.restore(station.search),
        None => station
            .search
            .run(station.objective, station.setup, station.site),
    };
    if termination == Termination::NotFinite {
        return table.push_without_model(Status::Failed);
    }
    station.objective.linearise(&mut station.search.best);
    let mut fit = station.judge(&station.search.best.x, termination);
    station.objective.remember();
    station.intervals.is_hurried = station.setup.effort != Effort::Exhaustive;
    station
        .intervals
        .find(station.objective, station.site, &station.search.best);
    fit.second_m = Maybe::from(second_solution_m(&station)).narrowed();
    fit.reason = fit.second_m.get().and(chosen).map(|chosen| chosen.reason);
    // The search for the intervals has left the objective elsewhere.
    station.objective.recall();
    // They are lent out, so that the station can go on working with its other parts.
    let (best, intervals) = (
        std::mem::take(&mut station.search.best),
        std::mem::take(station.intervals),
    );
    let noise = Noise {
        x: &best.x,
        ranges: &intervals.ranges,
        covariance: &intervals.covariance,
        own_covariance: None,
        scale: intervals.cost_of_one_sigma,
        systematic: &intervals.systematic,
    };
    table.push(fit, station.estimates(&noise).into_iter());
    (station.search.best, *station.intervals) = (best, intervals);
}

/// The main layer's thickness in the best minimum that lies outside its interval, and yet fits as well.
fn second_solution_m(station: &Loaded) -> Option<f64> {
    let place = station
        .setup
        .place_among_free(ParameterName::Thickness(station.setup.main_layer()?))?;
    let (low, high) = station.intervals.ranges[place];
    let most_cost = station.search.best.cost + station.intervals.cost_of_one_sigma;
    let is_separate = |x: f64| !(low - SAME_SOLUTION..=high + SAME_SOLUTION).contains(&x);
    let rivals = station
        .search
        .others
        .iter()
        .filter(|other| other.cost < most_cost && is_separate(other.x[place]));
    let best = rivals.min_by(|a, b| a.cost.total_cmp(&b.cost))?;
    Some(
        station
            .objective
            .parameter(place)
            .value_from_x(best.x[place]),
    )
}
