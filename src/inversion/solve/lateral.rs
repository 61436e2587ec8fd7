//! Laterally constrained inversion. Each x is a random walk along the track, with heavy-tailed steps so that an edge
//! stays an edge. How rough each walk is comes from the data, by MacKay's rule for the evidence.

use super::Normal;
use super::banded::Banded;
use crate::numeric::matrix::dot;

const MOST_ITERATIONS: usize = 30;
/// The roughness and the edges are adapted in the first iterations, this many times each, and then left alone.
const ADAPTING_ITERATIONS: usize = 6;
const ROUNDS: usize = 3;
/// A step of this many variances has half the weight.
const EDGE: f64 = 6.0;
/// No walk is taken to be smoother than this in x, for one usual step.
const LEAST_ROUGHNESS: f64 = 2e-4;
const LONGEST_STEP: f64 = 1.0;
/// Keeps the system sound where neither data nor neighbours see a parameter.
const LEAST_DAMPING: f64 = 0.01;

/// The stations, in order along the track.
pub trait Chain {
    /// The distance from the station before, in usual steps; `None` where the two are not tied.
    fn step(&self, station: usize) -> Option<f64>;
    /// The bounds of x.
    fn limits(&self, station: usize) -> &[(f64, f64)];
    fn linearise(&mut self, station: usize, normal: &mut Normal);
}

struct Solver<'a> {
    chain: &'a mut dyn Chain,
    stations: &'a mut [Normal],
    system: Banded,
    /// The variance of each x over one usual step.
    roughness: Vec<f64>,
    /// One over each step's length, and the factor on that which lets an edge through.
    closeness: Vec<f64>,
    edges: Vec<f64>,
    damping: Vec<f64>,
}

impl Solver<'_> {
    fn solve(&mut self, weight: f64, for_variance: bool) -> bool {
        let (k, system) = (self.roughness.len(), &mut self.system);
        system.ties.clear();
        system.blocks.clear();
        system.vector.clear();
        for (i, station) in self.stations.iter().enumerate() {
            system
                .ties
                .extend(self.roughness.iter().map(|variance| weight * self.closeness[i] * self.edges[i] / variance));
            system.blocks.extend(&station.hessian);
            system.vector.extend(&station.gradient);
            for j in 0..k {
                let (at, diagonal) = (i * k + j, (i * k + j) * k + j);
                system.blocks[diagonal] += system.ties[at] + if for_variance { LEAST_DAMPING } else { self.damping[i] };
                if i > 0 {
                    let pull = system.ties[at] * (station.x[j] - self.stations[i - 1].x[j]);
                    system.blocks[diagonal - k * k] += system.ties[at];
                    system.vector[at] -= pull;
                    system.vector[at - k] += pull;
                }
            }
        }
        for (i, station) in self.stations.iter().enumerate().filter(|_| !for_variance) {
            for (j, &(low, high)) in self.chain.limits(i).iter().enumerate() {
                let push = system.vector[i * k + j];
                if (station.x[j] <= low && push <= 0.0) || (station.x[j] >= high && push >= 0.0) {
                    super::objective::pin(
                        j,
                        &mut system.blocks[i * k * k..][..k * k],
                        &mut system.vector[i * k..][..k],
                    );
                }
            }
        }
        system.solve()
    }

    /// Estimates the roughness and the edges anew, from where the last solution would lead.
    fn adapt(&mut self) {
        let k = self.roughness.len();
        let end = |i: usize, j: usize| self.stations[i].x[j] + self.system.vector[i * k + j];
        let square = |i: usize, j: usize| (end(i, j) - end(i - 1, j)).powi(2) * self.closeness[i];
        let tied = (1..self.stations.len()).filter(|&i| self.closeness[i] > 0.0);
        for j in 0..k {
            let spent: f64 = tied.clone().map(|i| self.edges[i] * square(i, j)).sum();
            let measured: f64 =
                tied.clone().map(|i| 1.0 - self.system.ties[i * k + j] * self.system.step_variance[i * k + j]).sum();
            let old = self.roughness[j];
            self.roughness[j] =
                (spent / measured.max(1e-3)).clamp(old / 10.0, old * 10.0).clamp(LEAST_ROUGHNESS.powi(2), 1.0);
        }
        for i in tied {
            self.edges[i] = 1.0 / (1.0 + (0..k).map(|j| square(i, j) / self.roughness[j]).sum::<f64>() / EDGE);
        }
    }

    /// Moves each station whose cost behaves as expected, and damps the others. Gives the mean size of the moves.
    fn advance(&mut self, trial: &mut Normal) -> f64 {
        let (k, mut moved) = (self.roughness.len(), 0.0);
        let mut step = vec![0.0; k];
        for (i, station) in self.stations.iter_mut().enumerate() {
            let wanted = &self.system.vector[i * k..][..k];
            let shrink = (LONGEST_STEP / wanted.iter().fold(0.0, |most: f64, step| most.max(step.abs()))).min(1.0);
            trial.x.clear();
            trial.x.extend(
                self.chain
                    .limits(i)
                    .iter()
                    .enumerate()
                    .map(|(j, &(low, high))| (station.x[j] + shrink * wanted[j]).max(low).min(high)),
            );
            (0..k).for_each(|j| step[j] = trial.x[j] - station.x[j]);
            let size = (0..k).map(|j| step[j].powi(2) / self.system.variance[i * k + j]).sum::<f64>();
            let curvature: f64 = (0..k).map(|j| step[j] * dot(&station.hessian[j * k..][..k], &step)).sum();
            if size + curvature < 1e-4 {
                continue;
            }
            moved += size.min(1.0);
            self.chain.linearise(i, trial);
            let expected = station.cost - 2.0 * dot(&station.gradient, &step) + curvature;
            // One more iteration repairs a miss in a curved valley, so only a gross one is refused.
            if trial.cost < 3.0 * expected.max(station.cost) + 300.0 {
                std::mem::swap(station, trial);
                self.damping[i] = (self.damping[i] / 4.0).max(LEAST_DAMPING);
            } else {
                self.damping[i] = (self.damping[i] * 10.0).max(1.0 / dot(&step, &step).max(1e-6));
            }
        }
        moved / self.stations.len() as f64
    }
}

/// Improves the stations' own best models in place. Gives the variance of each x, or `None` if the system is singular.
pub fn lateral(chain: &mut dyn Chain, stations: &mut [Normal], weight: f64) -> Option<Vec<f64>> {
    let (count, k) = (stations.len(), stations.first()?.x.len());
    let closeness: Vec<f64> = (0..count).map(|i| chain.step(i).filter(|_| i > 0).map_or(0.0, f64::recip)).collect();
    let first_roughness = |j: usize| {
        let squares = (1..count).map(|i| (stations[i].x[j] - stations[i - 1].x[j]).powi(2) * closeness[i]);
        (squares.sum::<f64>() / count as f64 / 10.0).max(LEAST_ROUGHNESS.powi(2))
    };
    let roughness = (0..k).map(first_roughness).collect();
    let system = Banded::new(k);
    let mut solver = Solver {
        chain,
        stations,
        system,
        roughness,
        closeness,
        edges: vec![1.0; count],
        damping: vec![LEAST_DAMPING; count],
    };
    let mut trial = Normal::default();
    for iteration in 0..MOST_ITERATIONS {
        let adapting = iteration < ADAPTING_ITERATIONS;
        for _ in 0..if adapting { ROUNDS - 1 } else { 0 } {
            solver.solve(1.0, false).then(|| solver.adapt())?;
        }
        solver.solve(if adapting { 1.0 } else { weight }, false).then_some(())?;
        if adapting {
            solver.adapt();
        }
        if solver.advance(&mut trial) < 0.01 && !adapting {
            break;
        }
    }
    solver.solve(weight, true).then_some(solver.system.variance)
}
