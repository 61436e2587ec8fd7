//! Stations spread along the track, which stand for all of it.

use super::station::{Lineariser, StationErrors};
use crate::analysis::weights::trusted_weights;
use crate::earth::ParameterName;
use crate::inversion::budget::ErrorModel;
use crate::inversion::{Method, Results, StationResult};

use crate::survey::Field;

/// The errors change by less than their own size from station to station, so this many fix their mean to a few per cent.
const MOST_STATIONS: usize = 200;

pub(super) struct Member {
    /// The length of track that it stands for.
    pub weight: f64,
    pub thickness_m: f64,
    pub is_resolved: bool,
    /// They add up to the station's interval, less the unevenness.
    pub errors: StationErrors,
    /// The variance of its own that it adds to a mean. Ties move errors between neighbours, and leave their sum.
    pub own_in_a_mean: f64,
    /// The share of its variance that probing the snow would leave.
    pub share_if_probed: Option<f64>,
}

pub(super) struct Sample<'a> {
    pub members: Vec<Member>,
    pub errors: &'a ErrorModel,
    pub second_moment: Vec<f64>,
    /// Of all stations but poor fits, weighted by distance.
    pub mean_m: f64,
    /// So many stations of equal weight would average their own errors as well as these do: (Σw)² / Σw².
    pub effective_count: f64,
}

/// A station that has a thickness, and the length of track that it stands for.
#[derive(Clone, Copy)]
struct Weighted {
    row: usize,
    weight: f64,
    thickness_m: f64,
}

/// One station for each equal length of track, with the weight of those that were passed over.
fn spread(all: &[Weighted], total_weight: f64) -> Vec<Weighted> {
    if all.len() <= MOST_STATIONS {
        return all.to_vec();
    }
    let (mut chosen, mut weight) = (Vec::new(), 0.0);
    for one in all {
        weight += one.weight;
        if weight >= total_weight / MOST_STATIONS as f64 {
            chosen.push(Weighted { weight, ..*one });
            weight = 0.0;
        }
    }
    chosen
}

fn member(lineariser: &mut Lineariser, station: StationResult, weight: f64) -> Option<Member> {
    let (found, linear) = (station.thickness()?, lineariser.errors(station)?);
    let is_tied = station.plan.is_lateral();
    let variance = (found.half_width().powi(2) - lineariser.errors.unevenness_m.powi(2)).max(0.0);
    let errors = linear.clone().matched_to(variance, is_tied);
    let mut layers = station.plan.layers_drilled_as(Field::Drilled);
    Some(Member {
        weight,
        thickness_m: found.value,
        // Several layers can each be unresolved, and their sum known as closely as a resolved parameter is.
        is_resolved: found.high - found.low <= found.low / 2.0
            || layers.all(|layer| station.is_resolved(ParameterName::Thickness(layer))),
        own_in_a_mean: if is_tied { linear.own() } else { errors.own() },
        share_if_probed: lineariser
            .errors_if_probed(station)
            .map(|probed| probed.variance() / linear.variance()),
        errors,
    })
}

impl<'a> Sample<'a> {
    /// `None` unless the rows are EM stations whose total thickness has an interval with the whole error.
    pub fn new(results: Results<'a>) -> Option<Self> {
        results.plan.survey()?;
        let first = results.stations().next()?;
        if !matches!(first.setup().method, Method::Layers | Method::Lateral(_)) {
            return None;
        }
        let mut lineariser = Lineariser::new(first)?;

        let weighted = |(station, weight): (StationResult, f64)| {
            let thickness_m = station.thickness()?.value;
            (weight > 0.0 && thickness_m.is_finite()).then_some(Weighted {
                row: station.row,
                weight,
                thickness_m,
            })
        };
        let weights = trusted_weights(results);
        let all: Vec<Weighted> = results
            .stations()
            .zip(weights)
            .filter_map(weighted)
            .collect();
        let sum = |term: fn(&Weighted) -> f64| all.iter().map(term).sum::<f64>();
        let total_weight = sum(|one| one.weight);

        let members: Vec<Member> = spread(&all, total_weight)
            .iter()
            .filter_map(|one| member(&mut lineariser, results.station(one.row), one.weight))
            .collect();
        (!members.is_empty()).then(|| Self {
            members,
            errors: lineariser.errors,
            second_moment: lineariser.second_moment,
            mean_m: sum(|one| one.weight * one.thickness_m) / total_weight,
            effective_count: total_weight.powi(2) / sum(|one| one.weight.powi(2)),
        })
    }

    /// Leaves out the stations whose thickness is unresolved, unless all are: one of them would outweigh all the rest.
    /// Gives the share of the track that is left out.
    pub fn keep_resolved(&mut self) -> f64 {
        if !self.members.iter().any(|member| member.is_resolved) {
            return 0.0;
        }
        let left_out = self.mean(|member| f64::from(!member.is_resolved));
        self.members.retain(|member| member.is_resolved);
        left_out
    }

    /// Along the track.
    pub fn mean(&self, term: impl Fn(&Member) -> f64) -> f64 {
        let (mut sum, mut weight) = (0.0, 0.0);
        for member in &self.members {
            sum += member.weight * term(member);
            weight += member.weight;
        }
        sum / weight
    }

    /// The rms error of a station, if its variance without the unevenness is this.
    pub fn rms_error_m(&self, variance: impl Fn(&Member) -> f64) -> f64 {
        (self.mean(variance) + self.errors.unevenness_m.powi(2)).sqrt()
    }
}
