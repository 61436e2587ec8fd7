//! The bias of the most probable section x̂, which comes from the curvature of the forward model.
//!
//! A small gain in smoothness at every station adds up along the line, and drags it along what the data hardly see.
//! The gradient g(x) - w P x is zero at x̂, and zero on average at the truth x̂ + b. To second order in their difference,
//! whose covariance is V,
//!
//! ```text
//! (H + w P) b = s,    sᵢ = ½ Σₘₙ Vᵢₘₙ ∂²gᵢ / ∂xₘ∂xₙ
//! ```
//!
//! The gradient shift s is the mean of a station's gradient over its covariance, less the gradient at the centre.
//! Where the data all but lose a combination of the unknowns, the expansion overstates the bias.

use super::chain::Chain;
use super::system::System;
use super::walk::Walk;
use crate::inversion::solve::normal::Normal;
use crate::numeric::matrix::factorise;
use std::ops::Range;

/// The gradient shift costs two forward models for each unknown and the bias changes slowly along the track, so one
/// station stands for a group of up to this many.
const LARGEST_GROUP: usize = 5;
/// A second difference reaches no further than this in x, so that higher derivatives do not enter.
const LONGEST_PROBE: f64 = 0.1;
/// An axis is left out if less than this share of 1σ can be probed: the expansion then says nothing of its mean.
const SHORTEST_PROBE_SHARE: f64 = 0.2;

/// b for each x, from each station's block of V. `None` if the system is singular.
pub fn bias(
    chain: &mut dyn Chain,
    stations: &[Normal],
    covariances: &[f64],
    walk: &Walk,
    strength: f64,
    system: &mut System,
) -> Option<Vec<f64>> {
    let k = stations.first()?.x.len();
    let groups = groups(walk, stations.len());

    // A group's whole shift acts on the station where it was measured. Most of it lies across that station's valley;
    // at a neighbour, whose valley runs a little differently, it would push along the floor and feign a large bias.
    let (mut shifts, mut trial) = (vec![0.0; stations.len() * k], Normal::default());
    for group in &groups {
        let i = group.start + group.len() / 2;
        let covariance = &covariances[i * k * k..][..k * k];
        let shift = gradient_shift(chain, i, &stations[i], covariance, &mut trial);
        for j in 0..k {
            shifts[i * k + j] = shift[j] * group.len() as f64;
        }
    }
    system.solve_response(stations, walk, strength, shifts)?;

    // That station then responds more than the others, so all take the group's mean.
    let response = &system.solution().vector;
    let mut bias = vec![0.0; response.len()];
    for group in groups {
        for j in 0..k {
            let total: f64 = group.clone().map(|i| response[i * k + j]).sum();
            for i in group.clone() {
                bias[i * k + j] = total / group.len() as f64;
            }
        }
    }
    Some(bias)
}

/// Cuts the track into runs of stations that have like models.
fn groups(walk: &Walk, stations: usize) -> Vec<Range<usize>> {
    let mut groups: Vec<Range<usize>> = Vec::new();
    for i in 0..stations {
        match groups.last_mut() {
            Some(group) if group.len() < LARGEST_GROUP && !walk.is_loose(i) => group.end += 1,
            _ => groups.push(i..i + 1),
        }
    }
    groups
}

/// With axes a such that V = Σ a aᵀ, and a share t of each, s = Σ (g(x + t a) + g(x - t a) - 2 g(x)) / 2t².
fn gradient_shift(
    chain: &mut dyn Chain,
    index: usize,
    station: &Normal,
    covariance: &[f64],
    trial: &mut Normal,
) -> Vec<f64> {
    let k = station.x.len();
    let mut shift = vec![0.0; k];
    let Some(axes) = cholesky_columns(covariance, k) else {
        return shift;
    };
    for axis in axes.chunks_exact(k) {
        let share = probe_share(&station.x, axis, chain.limits(index));
        if share <= SHORTEST_PROBE_SHARE {
            continue;
        }
        for length in [-share, share] {
            trial.x.clear();
            trial
                .x
                .extend((0..k).map(|j| station.x[j] + length * axis[j]));
            chain.linearise(index, trial);
            for (j, shift) in shift.iter_mut().enumerate() {
                *shift += (trial.gradient[j] - station.gradient[j]) / (2.0 * share * share);
            }
        }
    }
    shift
}

/// The columns of L √D, where L D Lᵀ is the covariance. `None` if rounding has left it not positive definite.
fn cholesky_columns(covariance: &[f64], k: usize) -> Option<Vec<f64>> {
    let mut factors = covariance.to_vec();
    if !factorise(&mut factors, k) {
        return None;
    }
    let mut columns = vec![0.0; k * k];
    for (j, column) in columns.chunks_exact_mut(k).enumerate() {
        let deviation = factors[j * k + j].powf(-0.5);
        column[j] = deviation;
        for row in j + 1..k {
            column[row] = deviation * factors[row * k + j];
        }
    }
    Some(columns)
}

/// The share of an axis, at most all of it, that stays short and within the bounds in both directions.
fn probe_share(x: &[f64], axis: &[f64], limits: &[(f64, f64)]) -> f64 {
    let mut share = 1.0_f64;
    for (j, &(low, high)) in limits.iter().enumerate() {
        let is_free = low < high;
        if is_free {
            let room = (x[j] - low).min(high - x[j]).min(LONGEST_PROBE);
            share = share.min(room / axis[j].abs());
        }
    }
    share
}
