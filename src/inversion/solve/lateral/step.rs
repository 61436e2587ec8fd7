//! One iteration's moves. Each station takes or refuses its own part of the step, and has its own damping
//! (Marquardt 1963), so that a difficult one does not hold back the track.

use super::chain::{Chain, LONGEST_MOVE};
use super::system::LEAST_DAMPING;
use crate::inversion::solve::banded::Banded;
use crate::inversion::solve::normal::Normal;
use crate::numeric::matrix::dot;

/// A move of under 0.01σ is not worth a forward model. Like the next two, this is in units of σ².
const NEGLIGIBLE_MOVE: f64 = 1e-4;
/// The track has settled when its stations move by less than about a sixth of their errors,
const SETTLED_MEAN_MOVE: f64 = 0.03;
/// and none by more than about 3σ of its own data.
const SETTLED_LARGEST_MOVE: f64 = 10.0;
/// One more iteration repairs a miss in a curved valley, so a move is refused only if its cost is this many times
/// what was expected,
const GROSS_MISS_FACTOR: f64 = 3.0;
/// and this much more, which is far beyond the χ² of a station that fits.
const GROSS_MISS_MARGIN: f64 = 300.0;
/// Damping rises faster after a refused move than it falls after a taken one, so that the two cannot cycle.
const DAMPING_RISE: f64 = 10.0;
const DAMPING_FALL: f64 = 4.0;
/// A refused move counts as at least 0.001 long in x, which keeps its damping finite.
const LEAST_SQUARE_LENGTH: f64 = 1e-6;

/// How far the stations tried to move in one iteration, in units of σ².
#[derive(Default)]
pub struct Progress {
    /// Against the errors with ties. Each station counts for at most one, so that a few cannot decide for all.
    total: f64,
    /// Against a station's own data.
    largest: f64,
}

impl Progress {
    pub fn has_settled(&self, stations: usize) -> bool {
        self.total < SETTLED_MEAN_MOVE * stations as f64 && self.largest < SETTLED_LARGEST_MOVE
    }
}

pub struct Stepper {
    damping: Vec<f64>,
    /// Working memory: one station's move, and where it leads.
    step: Vec<f64>,
    trial: Normal,
}

impl Stepper {
    pub fn new(stations: usize, unknowns: usize) -> Self {
        Self {
            damping: vec![LEAST_DAMPING; stations],
            step: vec![0.0; unknowns],
            trial: Normal::default(),
        }
    }

    pub fn damping(&self) -> &[f64] {
        &self.damping
    }

    pub fn damp_at_least(&mut self, least: f64) {
        for damping in &mut self.damping {
            *damping = damping.max(least);
        }
    }

    /// Moves each station whose cost behaves as expected, and damps the others.
    pub fn advance(
        &mut self,
        chain: &mut dyn Chain,
        stations: &mut [Normal],
        solution: &Banded,
    ) -> Progress {
        let k = self.step.len();
        let mut progress = Progress::default();
        for (i, station) in stations.iter_mut().enumerate() {
            let variance = &solution.variance[i * k..][..k];
            self.step.copy_from_slice(&solution.vector[i * k..][..k]);
            slide_along_bounds(
                &mut self.step,
                &station.x,
                chain.limits(i),
                solution.covariance(i),
            );
            let extra_damping = self.propose(&station.x, chain.limits(i), variance);

            let against_errors = square_in_sigmas(&self.step, variance);
            let curvature = quadratic_form(&station.hessian, &self.step);
            let against_data = curvature / chain.weight(i);
            if against_errors + against_data < NEGLIGIBLE_MOVE {
                continue;
            }
            progress.total += against_errors.min(1.0);
            progress.largest = progress.largest.max(against_data);

            chain.linearise(i, &mut self.trial);
            let expected = station.cost - 2.0 * dot(&station.gradient, &self.step) + curvature;
            let gross_miss = GROSS_MISS_FACTOR * expected.max(station.cost) + GROSS_MISS_MARGIN;
            let damping = &mut self.damping[i];
            if self.trial.cost < gross_miss {
                std::mem::swap(station, &mut self.trial);
                *damping = (*damping / DAMPING_FALL + extra_damping).max(LEAST_DAMPING);
            } else {
                // At least as stiff as a prior whose 1σ is the refused move.
                let square_length = dot(&self.step, &self.step).max(LEAST_SQUARE_LENGTH);
                *damping = (*damping * DAMPING_RISE).max(1.0 / square_length);
            }
        }
        progress
    }

    /// Shortens the step to the longest move and to the bounds, and puts the trial at its end. Gives the damping that
    /// would have shortened it as much, so that next time one wild unknown does not stall the rest.
    fn propose(&mut self, x: &[f64], limits: &[(f64, f64)], variance: &[f64]) -> f64 {
        let wildest = (0..x.len())
            .max_by(|&a, &b| self.step[a].abs().total_cmp(&self.step[b].abs()))
            .unwrap_or(0);
        let share = (LONGEST_MOVE / self.step[wildest].abs()).min(1.0);
        self.trial.x.clear();
        for (j, &(low, high)) in limits.iter().enumerate() {
            let end = (x[j] + share * self.step[j]).max(low).min(high);
            self.trial.x.push(end);
            self.step[j] = end - x[j];
        }
        // A damping μ shortens a move by 1 / (1 + μ variance).
        (1.0 / share - 1.0) / variance[wildest]
    }
}

/// An unknown that cannot leave its bound takes its part of the others' moves back with it: δ - C[j] δⱼ / Cⱼⱼ is the
/// best step with δⱼ = 0.
fn slide_along_bounds(step: &mut [f64], x: &[f64], limits: &[(f64, f64)], covariance: &[f64]) {
    let k = step.len();
    for (j, &(low, high)) in limits.iter().enumerate() {
        if (x[j] <= low && step[j] < 0.0) || (x[j] >= high && step[j] > 0.0) {
            let row = &covariance[j * k..][..k];
            let excess = step[j] / row[j];
            for (change, covariance) in step.iter_mut().zip(row) {
                *change -= excess * covariance;
            }
        }
    }
}

/// Σ δ² / σ²
fn square_in_sigmas(step: &[f64], variance: &[f64]) -> f64 {
    let squares = step.iter().zip(variance);
    squares
        .map(|(change, variance)| change.powi(2) / variance)
        .sum()
}

/// δᵀH δ
fn quadratic_form(hessian: &[f64], step: &[f64]) -> f64 {
    let rows = hessian.chunks_exact(step.len());
    rows.zip(step)
        .map(|(row, change)| change * dot(row, step))
        .sum()
}
