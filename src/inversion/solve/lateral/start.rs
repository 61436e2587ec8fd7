//! Where the lateral solver starts.

use super::chain::Chain;
use super::walk::Walk;
use crate::inversion::solve::normal::Normal;
use std::ops::RangeInclusive;

/// Neighbours on either side. The median of nine stations has under half the scatter of one.
const NEIGHBOURS: usize = 4;
/// A rise in cost that noise cannot explain, even off the floor of a narrow valley: one datum missed by 100σ.
const FAR_WORSE: f64 = 1e4;

/// A station's own best model may lie far along a curved valley. Its neighbours' median is a better start, and keeps
/// a step where it is. Over a narrow lead or ridge the median fits far worse, and is not taken.
pub fn start_from_medians(chain: &mut dyn Chain, stations: &mut [Normal], walk: &Walk) {
    let own_models: Vec<Vec<f64>> = stations.iter().map(|station| station.x.clone()).collect();
    let (mut trial, mut values) = (Normal::default(), Vec::new());
    for (i, station) in stations.iter_mut().enumerate() {
        let nearby = &own_models[neighbourhood(walk, i)];
        trial.x.clear();
        for (j, &(low, high)) in chain.limits(i).iter().enumerate() {
            values.clear();
            values.extend(nearby.iter().map(|x| x[j]));
            trial.x.push(lower_median(&mut values).max(low).min(high));
        }
        chain.linearise(i, &mut trial);
        if trial.cost < station.cost + FAR_WORSE {
            std::mem::swap(station, &mut trial);
        }
    }
}

/// The station and its neighbours, as far as the ties are unbroken.
fn neighbourhood(walk: &Walk, station: usize) -> RangeInclusive<usize> {
    let before = (0..NEIGHBOURS).take_while(|&back| walk.is_tied(station - back));
    let after = (1..=NEIGHBOURS).take_while(|&ahead| walk.is_tied(station + ahead));
    station - before.count()..=station + after.count()
}

/// Always one of the values, so never halfway across an edge.
fn lower_median(values: &mut [f64]) -> f64 {
    let middle = (values.len() - 1) / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
