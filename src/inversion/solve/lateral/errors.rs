//! The errors of a laterally constrained section: its variance, and the square of its bias.
//!
//! C = (H + w P)⁻¹ would be the covariance if the ice were as rough as ties of strength w suppose. It is as rough as the
//! walk says, whatever w is. The error is C times the noise in g, whose covariance is H, less C times the ties' pull on
//! the true steps. Those have the variance c/p (`STEP_VARIANCE_FACTOR`), so their pull has the covariance c w² P, and
//!
//! ```text
//! V = C (H + c w² P) C = C - (1 - c w) C w P C,    where C w P C = -w dC/dw
//! ```
//!
//! So the strength decides how good the section is, but not how often its intervals hold. As for any smoother, they
//! hold on average along the track, and not at each station (Nychka 1988).

use super::bias::bias;
use super::chain::Chain;
use super::system::System;
use super::walk::{STEP_VARIANCE_FACTOR, Walk};
use crate::inversion::solve::normal::Normal;

/// The relative change in strength for dC/dw: small enough to be right to 1 %, and no smaller, for rounding.
const STRENGTH_STEP: f64 = 0.01;

/// Variance plus squared bias for each x, or `None` if the system is singular.
pub fn mean_square_errors(
    chain: &mut dyn Chain,
    stations: &[Normal],
    walk: &Walk,
    strength: f64,
    system: &mut System,
) -> Option<Vec<f64>> {
    let k = stations.first()?.x.len();
    let covariances = error_covariances(stations, walk, strength, system)?;
    let biases = bias(chain, stations, &covariances, walk, strength, system)?;
    let mut errors = Vec::with_capacity(biases.len());
    for (covariance, bias) in covariances.chunks_exact(k * k).zip(biases.chunks_exact(k)) {
        errors.extend((0..k).map(|j| covariance[j * k + j] + bias[j].powi(2)));
    }
    Some(errors)
}

/// Each station's block of V, one after the other.
fn error_covariances(
    stations: &[Normal],
    walk: &Walk,
    strength: f64,
    system: &mut System,
) -> Option<Vec<f64>> {
    system.solve_covariance(stations, walk, strength)?;
    let mut covariances = system.solution().covariances().to_vec();
    system.solve_covariance(stations, walk, strength * (1.0 + STRENGTH_STEP))?;
    let stiffer = system.solution().covariances();

    let k = stations.first()?.x.len();
    let overstated_share = 1.0 - STEP_VARIANCE_FACTOR * strength;
    for (block, stiffer) in covariances
        .chunks_exact_mut(k * k)
        .zip(stiffer.chunks_exact(k * k))
    {
        // Stiffer ties cannot raise a variance, but on a rigid section rounding can. The ties of a weight near a million
        // would magnify that into a negative V, so C stands in.
        let is_rounding = (0..k).any(|j| stiffer[j * k + j] > block[j * k + j]);
        if is_rounding && overstated_share < 0.0 {
            continue;
        }
        for (covariance, stiffer) in block.iter_mut().zip(stiffer) {
            let from_ties = (*covariance - stiffer) / STRENGTH_STEP;
            *covariance -= overstated_share * from_ties;
        }
    }
    Some(covariances)
}
