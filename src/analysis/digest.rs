//! What a campaign keeps of one survey, which is little enough to hold for hundreds.

use super::statistics::Statistics;
use super::weights::weights;
use crate::formats::time::{is_dated, iso};
use crate::inversion::{Results, StationResult};
use crate::survey::{Field, Track};

/// A track is drawn from so many places on a map of the whole campaign.
const PLACES: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Digest {
    /// Of the first station, in seconds from 1970.
    pub start_s: Option<f64>,
    pub stations: usize,
    pub length_m: Option<f64>,
    /// `None` if no station has a thickness.
    pub thickness: Option<Statistics>,
    /// The share of the track over ridges and edges, where they were looked for.
    pub ridge_share: Option<f64>,
    /// The mean of the probed depths.
    pub snow_m: Option<f64>,
    /// Latitudes and longitudes along the track.
    pub places: Vec<[f64; 2]>,
}

fn mean_along(
    results: Results,
    weights: &[f64],
    value: fn(StationResult) -> Option<f64>,
) -> Option<f64> {
    let (mut sum, mut length) = (0.0, 0.0);
    for (station, weight) in results.stations().zip(weights) {
        if let Some(value) = value(station) {
            (sum, length) = (sum + weight * value, length + weight);
        }
    }
    (length > 0.0).then(|| sum / length)
}

fn places(track: &Track) -> Vec<[f64; 2]> {
    let fixes =
        (0..track.len()).filter_map(|row| track.point([Field::Latitude, Field::Longitude], row));
    let step = fixes.clone().count().div_ceil(PLACES);
    fixes.step_by(step.max(1)).collect()
}

impl Digest {
    pub fn new(results: Results) -> Self {
        let (plan, weights) = (results.plan, weights(results.plan));
        let track = plan.survey().map(|survey| &survey.track);
        let length_m = track.and_then(Track::length_m);
        let is_rough =
            |station: StationResult| Some(f64::from(station.crossings().is_rough(station.row)));
        Self {
            start_s: track.and_then(|track| track.values(Field::Time).find(|&time| is_dated(time))),
            stations: plan.rows(),
            length_m,
            thickness: Statistics::new(results),
            ridge_share: mean_along(results, &weights, is_rough)
                .filter(|_| length_m.is_some() && plan.looks_for_ridges()),
            snow_m: mean_along(results, &weights, |station| station.measured(Field::Snow)),
            places: track.map_or(Vec::new(), places),
        }
    }

    /// As ISO 8601 writes it.
    pub fn date(&self) -> Option<String> {
        Some(iso(self.start_s?).split_once('T')?.0.into())
    }
}
