//! How much each station counts in a survey's statistics.

use crate::inversion::{Plan, Results, StationResult};
use crate::process::distribution;

/// The length of track that each row stands for.
pub fn weights(plan: &Plan) -> Vec<f64> {
    plan.survey().map_or(vec![1.0; plan.rows()], |survey| {
        distribution::weights(&survey.track)
    })
}

/// The same with nothing for a poor fit, whose thickness may be far off: readings that no ice can give all pile up at
/// the response's peak. If every fit is poor they all count, since nothing else would be left.
pub fn trusted_weights(results: Results) -> Vec<f64> {
    let mut weights = weights(results.plan);
    let is_trusted = |station: StationResult| {
        weights[station.row] > 0.0 && !station.fit().is_poor() && station.thickness_m().is_some()
    };
    if results.stations().any(is_trusted) {
        for station in results.stations().filter(|one| one.fit().is_poor()) {
            weights[station.row] = 0.0;
        }
    }
    weights
}
