//! A survey's results as a whole: its thickness distributions, and how it compares with its drill holes.

use super::budget::without_hole;
use super::weights::trusted_weights;
use crate::earth::ParameterName;
use crate::inversion::{Estimate, HolePrediction, Results, StationResult};
use crate::numeric::statistics::{mean, rms};
use crate::process::distribution::Distribution;
use crate::survey::Field;

/// An inverted thickness beside a drilled one.
#[derive(Clone, Copy, Debug)]
pub struct HoleComparison {
    pub drilled_m: f64,
    /// 1σ, where it counts in the comparison.
    pub drilled_error_m: f64,
    pub found_m: f64,
    /// The 68 % interval, where the model gives one.
    pub interval: Option<Estimate>,
    pub is_resolved: bool,
}

/// How well inverted thicknesses agree with drilled ones.
#[derive(Clone, Copy, Debug)]
pub struct HoleScore {
    pub bias_m: f64,
    pub rms_m: f64,
    /// How many intervals hold the drilled value, and how many thicknesses are resolved.
    pub held: usize,
    pub resolved: usize,
}

impl HoleComparison {
    /// `None` unless the station has both a hole and a thickness.
    pub fn at(station: StationResult) -> Option<Self> {
        let mut layers = station.plan.layers_drilled_as(Field::Drilled);
        let error_m = station
            .measured(Field::DrilledError)
            .filter(|&error| error > 0.0)
            .unwrap_or(station.plan.settings.drilled_error_m());
        // Intervals of noise alone are not meant to hold the truth, so nothing is added to them.
        let is_whole = station.setup().errors.is_some();
        Some(Self {
            drilled_m: station.measured(Field::Drilled)?,
            drilled_error_m: if is_whole { error_m } else { 0.0 },
            found_m: station.thickness_m()?,
            interval: station.thickness(),
            is_resolved: layers.all(|layer| station.is_resolved(ParameterName::Thickness(layer))),
        })
    }

    fn with_prediction(self, found: Estimate) -> Self {
        Self {
            found_m: found.value,
            interval: Some(found),
            ..self
        }
    }

    /// Whether the interval reaches the drilled value, once the hole's own error is added to it.
    pub fn is_held(&self) -> bool {
        self.interval.is_some_and(|found| {
            let end = if self.drilled_m < found.value {
                found.low
            } else {
                found.high
            };
            (self.drilled_m - found.value).abs() <= (end - found.value).hypot(self.drilled_error_m)
        })
    }
}

/// What the thicknesses that are compared with drill holes know of those holes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HoleUse {
    Unused,
    /// The holes were data, and each is compared with a fit that did not have it.
    LeftOutInTurn,
    /// Each was a prior at its station, so the agreement is no check.
    Priors,
}

/// A survey against its drill holes.
pub struct HoleCheck {
    pub usage: HoleUse,
    pub holes: Vec<HoleComparison>,
}

impl HoleCheck {
    /// A track that has a drilled thickness at every station is thinned to so many, since each is fitted again.
    const MOST_REFITTED: usize = 200;

    pub fn new(results: Results) -> Self {
        let plan = results.plan;
        let has_holes = plan
            .survey()
            .is_some_and(|survey| survey.track.has(Field::Drilled));
        let as_inverted = || results.stations().filter_map(HoleComparison::at).collect();
        let (usage, holes) = if !has_holes {
            (HoleUse::Unused, Vec::new())
        } else if !plan.has_hole_priors() {
            (HoleUse::Unused, as_inverted())
        } else if plan.setup(0).errors.is_none() {
            (HoleUse::Priors, as_inverted())
        } else {
            (HoleUse::LeftOutInTurn, Self::left_out_in_turn(results))
        };
        Self { usage, holes }
    }

    fn left_out_in_turn(results: Results) -> Vec<HoleComparison> {
        let predicted = |hole: &HolePrediction| {
            let compared = HoleComparison {
                drilled_error_m: hole.drilled_error_m,
                ..HoleComparison::at(results.station(hole.row))?
            };
            Some(compared.with_prediction(hole.found))
        };
        if let Some(fit) = results.survey_fit().filter(|fit| !fit.holes.is_empty()) {
            return fit.holes.iter().filter_map(predicted).collect();
        }
        let is_drilled = |station: &StationResult| {
            HoleComparison::at(*station).is_some_and(|hole| hole.interval.is_some())
        };
        let drilled = results.stations().filter(is_drilled);
        let step = drilled.clone().count().div_ceil(Self::MOST_REFITTED);
        let stations: Vec<StationResult> = drilled.step_by(step.max(1)).collect();
        let refitted = stations.iter().zip(without_hole(&stations));
        refitted
            .filter_map(|(&station, found)| {
                Some(HoleComparison::at(station)?.with_prediction(found?))
            })
            .collect()
    }
}

impl HoleScore {
    /// `None` without holes.
    pub fn new(holes: &[HoleComparison]) -> Option<Self> {
        let errors = holes.iter().map(|hole| hole.found_m - hole.drilled_m);
        Some(Self {
            bias_m: mean(errors.clone())?,
            rms_m: rms(errors)?,
            held: holes.iter().filter(|hole| hole.is_held()).count(),
            resolved: holes.iter().filter(|hole| hole.is_resolved).count(),
        })
    }
}

pub struct Summary {
    /// How many stations have each status, in words.
    pub tally: String,
    pub poor_fits: usize,
    /// Of ice and snow together, and where snow was probed, of the ice alone. Poor fits are left out.
    pub total: Option<Distribution>,
    pub without_snow: Option<Distribution>,
    pub holes: HoleCheck,
}

impl Summary {
    pub fn new(results: Results) -> Self {
        let weights = trusted_weights(results);
        let has = |field| {
            results
                .plan
                .survey()
                .is_some_and(|survey| survey.track.has(field))
        };
        let without_snow = || {
            Distribution::new(
                results
                    .stations()
                    .map(StationResult::thickness_without_snow_m),
                &weights,
            )
        };
        Self {
            tally: results.tally(),
            poor_fits: results
                .stations()
                .filter(|station| station.fit().is_poor())
                .count(),
            total: Distribution::new(results.stations().map(StationResult::thickness_m), &weights),
            without_snow: has(Field::Snow).then(without_snow).flatten(),
            holes: HoleCheck::new(results),
        }
    }
}
