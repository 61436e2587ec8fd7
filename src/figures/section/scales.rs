//! The depth and the colours that suit a whole survey, so that they stay as the view moves.

use crate::earth::Model;
use crate::figures::lines::{log_depths_m, stride};
use crate::inversion::{ModelKind, Results, StationResult};
use crate::numeric::statistics::quantile;

/// So many stations stand for the survey.
const SAMPLED_STATIONS: usize = 2000;
/// This share of the models may lie beyond each end of a scale.
const OUTLYING: f64 = 0.02;
/// The depth over that of the deepest interface, which leaves room to see the half-space.
const DEPTH_ROOM: f64 = 1.25;
const DEPTH_WITHOUT_INTERFACES_M: f64 = 5.0;
/// From cold ice to sea water: every EM section over ice has the same colours.
const OVER_ICE_S_M: (f64, f64) = (0.005, 3.5);
/// Elsewhere the colours reach this factor beyond the models, and span at most this ratio.
const COLOUR_ROOM: f64 = 1.5;
const WIDEST_RATIO: f64 = 1e5;

#[derive(Clone, Copy)]
pub struct Scales {
    pub depth_m: f64,
    /// Where the depth axis begins, if it is logarithmic.
    pub log_top_m: Option<f64>,
    pub conductivity_s_m: (f64, f64),
}

impl Scales {
    pub fn new(results: Results) -> Self {
        let (plan, models) = (results.plan, sampled_models(results));
        let room = if plan.kind == ModelKind::Smooth {
            1.0
        } else {
            DEPTH_ROOM
        };
        let bases_m = models.iter().map(|model| model.depths().last());
        let keels_m = || sample(results).map(|station| station.thickness_m());
        let deepest_m = match plan.kind {
            ModelKind::Ridge => quantile(keels_m(), 1.0 - OUTLYING),
            _ => quantile(bases_m, 1.0 - OUTLYING),
        };
        let is_em_over_ice = plan.is_over_ice() && !plan.surveys.is_empty();
        let shallowest_m = quantile(models.iter().map(|model| model.depths().next()), OUTLYING);
        let log_ends_m = (shallowest_m.zip(deepest_m))
            .filter(|_| plan.kind.preset().is_none())
            .and_then(|(first_m, last_m)| log_depths_m(plan, first_m, last_m));
        let linear_m = deepest_m
            .filter(|&depth_m| depth_m > 0.0)
            .map_or(DEPTH_WITHOUT_INTERFACES_M, |depth_m| room * depth_m);
        Self {
            depth_m: log_ends_m.map_or(linear_m, |[_, bottom_m]| bottom_m),
            log_top_m: log_ends_m.map(|[top_m, _]| top_m),
            conductivity_s_m: conductivity_range(&models)
                .filter(|_| !is_em_over_ice)
                .unwrap_or(OVER_ICE_S_M),
        }
    }
}

fn sample(results: Results<'_>) -> impl Iterator<Item = StationResult<'_>> + Clone {
    let rows = results.plan.rows();
    let sampled = (0..rows).step_by(stride(rows, SAMPLED_STATIONS));
    sampled.map(move |row| results.station(row))
}

/// Poor fits count only if there are no others.
fn sampled_models(results: Results) -> Vec<Model> {
    let sample = sample(results);
    let good: Vec<Model> = sample
        .clone()
        .filter(|station| !station.fit().is_poor())
        .filter_map(|station| station.model())
        .collect();
    if good.is_empty() {
        sample.filter_map(|station| station.model()).collect()
    } else {
        good
    }
}

fn conductivity_range(models: &[Model]) -> Option<(f64, f64)> {
    let values = models.iter().flat_map(Model::conductivities).copied();
    let low = quantile(values.clone(), OUTLYING)?;
    let high = quantile(values, 1.0 - OUTLYING)?;
    Some((
        low.max(high / WIDEST_RATIO) / COLOUR_ROOM,
        high * COLOUR_ROOM,
    ))
}
