//! The normal equations of the whole chain, (H + w P + damping) δ = g - w P x. H and g are the stations' own, and P is
//! the matrix of the ties: xᵀP x = Σ p Δ².

use super::chain::Chain;
use super::walk::Walk;
use crate::inversion::solve::banded::Banded;
use crate::inversion::solve::normal::{Normal, pin};

/// Keeps the system sound where neither data nor neighbours see a parameter. It is a prior of ±10 in x.
pub const LEAST_DAMPING: f64 = 0.01;

/// Each way of solving gives `None` if the matrix is singular.
pub struct System {
    unknowns: usize,
    banded: Banded,
}

impl System {
    pub fn new(unknowns: usize) -> Self {
        Self {
            unknowns,
            banded: Banded::new(unknowns),
        }
    }

    /// What was last solved for, with the inverse of its matrix.
    pub fn solution(&self) -> &Banded {
        &self.banded
    }

    /// Solves for the next Gauss-Newton step, with a damping for each station.
    pub fn solve_step(
        &mut self,
        chain: &dyn Chain,
        stations: &[Normal],
        walk: &Walk,
        strength: f64,
        damping: &[f64],
    ) -> Option<()> {
        self.assemble(stations, walk, strength, |station| damping[station]);
        self.pin_at_bounds(chain, stations);
        self.banded.solve().then_some(())
    }

    /// Solves for the covariance, which neither damping nor bounds may shrink.
    pub fn solve_covariance(
        &mut self,
        stations: &[Normal],
        walk: &Walk,
        strength: f64,
    ) -> Option<()> {
        self.assemble(stations, walk, strength, |_| LEAST_DAMPING);
        self.banded.solve().then_some(())
    }

    /// Solves for the change in x that a change in the gradients would cause.
    pub fn solve_response(
        &mut self,
        stations: &[Normal],
        walk: &Walk,
        strength: f64,
        gradient_change: Vec<f64>,
    ) -> Option<()> {
        self.assemble(stations, walk, strength, |_| LEAST_DAMPING);
        self.banded.vector = gradient_change;
        self.banded.solve().then_some(())
    }

    fn assemble(
        &mut self,
        stations: &[Normal],
        walk: &Walk,
        strength: f64,
        damping: impl Fn(usize) -> f64,
    ) {
        let (k, banded) = (self.unknowns, &mut self.banded);
        banded.ties.clear();
        banded.blocks.clear();
        banded.vector.clear();
        for (i, station) in stations.iter().enumerate() {
            banded.ties.extend(walk.ties(i, strength));
            banded.blocks.extend(&station.hessian);
            banded.vector.extend(&station.gradient);
            for j in 0..k {
                let at = i * k + j;
                let (diagonal, tie) = (at * k + j, banded.ties[at]);
                banded.blocks[diagonal] += tie + damping(i);
                if i > 0 {
                    // A tie pulls its two stations toward each other.
                    let pull = tie * (station.x[j] - stations[i - 1].x[j]);
                    banded.blocks[diagonal - k * k] += tie;
                    banded.vector[at] -= pull;
                    banded.vector[at - k] += pull;
                }
            }
        }
    }

    /// Holds still each unknown that stands at a bound and is pushed against it.
    fn pin_at_bounds(&mut self, chain: &dyn Chain, stations: &[Normal]) {
        let k = self.unknowns;
        for (i, station) in stations.iter().enumerate() {
            let block = &mut self.banded.blocks[i * k * k..][..k * k];
            let push = &mut self.banded.vector[i * k..][..k];
            for (j, &(low, high)) in chain.limits(i).iter().enumerate() {
                let x = station.x[j];
                if (x <= low && push[j] <= 0.0) || (x >= high && push[j] >= 0.0) {
                    pin(j, block, push);
                }
            }
        }
    }
}
