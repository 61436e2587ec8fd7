//! Drill holes in the survey's fit: what their error of place costs, and how well each is predicted from the others.

use super::Candidate;
use super::fit::{Fitted, Fitter, Posterior, Stations};
use crate::inversion::budget::ErrorModel;
use crate::inversion::jobs::solver::{StationJob, StationSolver};
use crate::inversion::jobs::stations;
use crate::inversion::outcome::HolePrediction;
use crate::inversion::{Effort, Setup, Site};
use crate::numeric::statistics::rms;

/// The sum of the drilled layers by EM alone.
fn thickness_m(stations: &mut Stations, site: &Site) -> Option<f64> {
    stations.fit(
        &Site {
            known: Vec::new(),
            ..site.clone()
        },
        None,
    )?;
    Some(
        stations.objective.model.thicknesses()[stations.setup.drilled.clone()]
            .iter()
            .sum(),
    )
}

/// Widens each hole's error by how much the ice changes over its error of place, as its neighbours show.
pub(super) fn add_errors_of_place(candidate: &mut Candidate, stations: &mut Stations) {
    for sampled in candidate
        .sites
        .iter_mut()
        .filter(|sampled| !sampled.neighbours.is_empty())
    {
        let Some(here_m) = thickness_m(stations, &sampled.site) else {
            continue;
        };
        let change =
            |(site, share): &(Site, f64)| Some((thickness_m(stations, site)? - here_m) * share);
        let place_error_m = rms(sampled.neighbours.iter().map(change)).unwrap_or(0.0);
        sampled
            .site
            .widen_holes(&stations.setup.drilled, place_error_m);
    }
}

/// Predicts the thickness at one hole from a fit without it: its part of the equations is exchanged for that of its
/// readings alone, and the station is then inverted as any other.
fn predict(
    fitter: &Fitter,
    fitted: &Fitted,
    errors: &ErrorModel,
    index: usize,
    solver: &mut StationSolver,
) -> Option<HolePrediction> {
    let (sampled, hypothesis) = (&fitter.candidate.sites[index], &fitted.hypothesis);
    let setup = &fitter.candidate.setup;
    let hole = sampled
        .site
        .known
        .iter()
        .find(|known| known.layers == setup.drilled)?
        .prior;
    let (member, alone) = (
        fitted.members[index].as_ref()?,
        Site {
            known: Vec::new(),
            ..sampled.site.clone()
        },
    );

    let values = hypothesis.prior.values(&fitted.linearised_at);
    let mut stations = fitter.stations(&values);
    let best = stations.fit(&alone, Some(&member.x))?;
    let mut equations = fitted.equations.clone();
    equations.add(&member.reduced.equations, -1.0);
    equations.add(
        &stations
            .reduce(&alone, &best, &hypothesis.local, &values)?
            .equations,
        1.0,
    );
    let without = Posterior::new(
        &hypothesis.prior,
        &errors.uncertainties.least,
        &equations,
        &fitted.linearised_at,
    )?;

    let errors = ErrorModel {
        applied: hypothesis.prior.values(&without.amplitudes),
        amplitudes: without.amplitudes,
        covariance: without.covariance,
        ..errors.clone()
    };
    let mut setup = Setup {
        errors: Some(errors.into()),
        effort: Effort::Exhaustive,
        ..setup.clone()
    };
    let others = fitter
        .candidate
        .sites
        .iter()
        .filter(|other| other.row != sampled.row);
    setup.take_hidden_layer_from_holes(others.map(|other| &other.site));
    let job = StationJob {
        scope: None,
        sites: vec![setup.corrected(alone)],
        setups: vec![setup],
        wanted: 0..1,
        first: 0,
    };
    let found = stations::solve(solver, &job).drilled_thickness(0, &job.setups[0])?;
    Some(HolePrediction {
        row: sampled.row,
        drilled_m: hole.value,
        drilled_error_m: hole.error,
        found,
    })
}

/// `errors` must be in terms of the fit's prior.
pub(super) fn leave_one_out(
    fitter: &Fitter,
    fitted: &Fitted,
    errors: &ErrorModel,
) -> Vec<HolePrediction> {
    let mut solver = StationSolver::default();
    (0..fitter.candidate.sites.len())
        .filter_map(|index| predict(fitter, fitted, errors, index, &mut solver))
        .collect()
}
