//! The prior that ties the stations: each unknown is a random walk along the track, with heavy-tailed steps so that
//! an edge stays an edge.
//!
//! Over a distance d, unknown j changes by Δⱼ, and its tie is the precision p = e / (rⱼ d). The roughness r
//! belongs to the whole track, and the edge weight e to one step and all its unknowns. Both are estimated from the data.

use super::chain::{Chain, LONGEST_MOVE};
use crate::inversion::solve::banded::Banded;
use crate::inversion::solve::normal::Normal;

/// No walk is taken to be smoother than a change of 0.02 % in one usual step, which keeps the ties finite on level ice.
const LEAST_ROUGHNESS: f64 = 2e-4 * 2e-4;
/// Nor rougher than a factor of e in one usual step, where the ties already do nothing.
const GREATEST_ROUGHNESS: f64 = 1.0;
/// The stations' own models differ mostly by noise, so the first roughness is this many times below their scatter.
const SCATTER_OVER_ROUGHNESS: f64 = 10.0;
/// One adaptation changes a roughness by at most this factor, since the early ones rest on a poor linearisation.
const GREATEST_CHANGE: f64 = 10.0;
/// Stands in for the number of measured steps where the data see none, so that nothing is divided by zero.
const FEWEST_MEASURED_STEPS: f64 = 1e-3;
/// A step whose squares add up to this many variances has half the weight: about 2.4σ in one unknown, as in the
/// robust misfit.
const EDGE_VARIANCES: f64 = 6.0;
/// A step's variance is this many times 1/p. In Student's t the precision of a step is itself uncertain: it has a gamma
/// distribution of mean p and shape n/2, with n = `EDGE_VARIANCES`, and so its inverse has the mean n / (n - 2) / p.
pub const STEP_VARIANCE_FACTOR: f64 = EDGE_VARIANCES / (EDGE_VARIANCES - 2.0);
/// A tie below this share of the usual one lets the model change freely, as across an edge or a long gap.
const LOOSE_TIE: f64 = 0.1;

pub struct Walk {
    /// r: the variance of each unknown over one usual step.
    roughness: Vec<f64>,
    /// 1/d for the step that leads to each station; zero where it is not tied to the one before.
    closeness: Vec<f64>,
    /// e for the same steps: near one on even ice, and small across an edge.
    edge_weights: Vec<f64>,
}

impl Walk {
    /// A walk without edges, from the scatter of the stations' own models.
    pub fn first_guess(chain: &dyn Chain, stations: &[Normal], unknowns: usize) -> Self {
        let count = stations.len();
        let closeness: Vec<f64> = (0..count)
            .map(|i| match chain.step(i) {
                Some(distance) if i > 0 => distance.recip(),
                _ => 0.0,
            })
            .collect();
        let first_roughness = |j: usize| {
            let square =
                |i: usize| (stations[i].x[j] - stations[i - 1].x[j]).powi(2) * closeness[i];
            let scatter = (1..count).map(square).sum::<f64>() / count as f64;
            (scatter / SCATTER_OVER_ROUGHNESS).max(LEAST_ROUGHNESS)
        };
        Self {
            roughness: (0..unknowns).map(first_roughness).collect(),
            closeness,
            edge_weights: vec![1.0; count],
        }
    }

    /// Whether there is such a station, and it is tied to the one before.
    pub fn is_tied(&self, station: usize) -> bool {
        self.closeness.get(station).is_some_and(|&tie| tie > 0.0)
    }

    /// Whether the station's model may be quite unlike the one before.
    pub fn is_loose(&self, station: usize) -> bool {
        self.closeness[station] * self.edge_weights[station] < LOOSE_TIE
    }

    /// `strength` times p, for each unknown of the step that leads to the station.
    pub fn ties(&self, station: usize, strength: f64) -> impl Iterator<Item = f64> {
        let weight = strength * self.closeness[station] * self.edge_weights[station];
        self.roughness.iter().map(move |variance| weight / variance)
    }

    /// Estimates the roughness and the edges anew, from where a solution with ties of full strength would lead.
    pub fn adapt(&mut self, stations: &[Normal], solution: &Banded) {
        let unknowns = self.roughness.len();
        let destination = |i: usize, j: usize| {
            let change = solution.vector[i * unknowns + j];
            stations[i].x[j] + change.clamp(-LONGEST_MOVE, LONGEST_MOVE)
        };
        // Δ²/d
        let square = |i: usize, j: usize| {
            (destination(i, j) - destination(i - 1, j)).powi(2) * self.closeness[i]
        };
        let tied = (1..stations.len()).filter(|&i| self.closeness[i] > 0.0);

        // The roughness of greatest evidence (MacKay 1992) is r = Σ e Δ²/d / γ, where γ = Σ (1 - p var Δ) counts the
        // steps that the data, rather than the prior, have measured.
        for (j, roughness) in self.roughness.iter_mut().enumerate() {
            let (mut squares, mut measured_steps) = (0.0, 0.0);
            for i in tied.clone() {
                let at = i * unknowns + j;
                squares += self.edge_weights[i] * square(i, j);
                measured_steps += 1.0 - solution.ties[at] * solution.step_variance[at];
            }
            *roughness = (squares / measured_steps.max(FEWEST_MEASURED_STEPS))
                .clamp(*roughness / GREATEST_CHANGE, *roughness * GREATEST_CHANGE)
                .clamp(LEAST_ROUGHNESS, GREATEST_ROUGHNESS);
        }

        // The weight that makes least squares fit Student's t (Lange et al. 1989), scaled to one for no step:
        // e = 1 / (1 + Σⱼ Δⱼ² / (rⱼ d) / n), where n is the degrees of freedom plus the number of unknowns.
        for i in tied {
            let variances: f64 = (0..unknowns)
                .map(|j| square(i, j) / self.roughness[j])
                .sum();
            self.edge_weights[i] = 1.0 / (1.0 + variances / EDGE_VARIANCES);
        }
    }
}
