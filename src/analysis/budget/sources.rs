//! Shares out a station's variance among the sources of error.
//!
//! With g the thickness's slopes by the prior's amplitudes and C their posterior covariance, the common variance gᵀCg
//! has two parts. An amplitude that is truly 1σ leaves an error of (Cg)ₖ after the fit,
//! and that belongs to its mode's source. What remains is the noise that the fit has put into its corrections, and
//! counts as calibration. Before any data C is the identity, and each mode has its plain share gₖ².

use super::sample::Sample;
use super::station::StationErrors;
use crate::Keyed;
use crate::inversion::budget::{Departure, ErrorModel, ErrorSource, SurveyPrior};
use crate::numeric::matrix::dot;
use crate::numeric::sort_by_number;

/// A smaller error would be written as zero.
const LEAST_M: f64 = 0.0005;

/// The rms over the stations of the 1σ error that one source gives their total thickness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SourceError {
    pub source: ErrorSource,
    /// The part that all stations share.
    pub common_m: f64,
    /// The part that changes from station to station, and averages away.
    pub local_m: f64,
}

impl SourceError {
    pub fn total_m(self) -> f64 {
        self.common_m.hypot(self.local_m)
    }
}

/// A number for each [`ErrorSource`].
#[derive(Clone)]
struct BySource(Vec<f64>);

impl BySource {
    fn zero() -> Self {
        Self(vec![0.0; ErrorSource::ALL.len()])
    }

    fn add(&mut self, source: ErrorSource, term: f64) {
        self.0[source as usize] += term;
    }

    /// Adds `total`, in the proportions of `shares`.
    fn add_shared(&mut self, shares: &Self, total: f64) {
        let whole: f64 = shares.0.iter().sum();
        if whole > 0.0 {
            for (sum, share) in self.0.iter_mut().zip(&shares.0) {
                *sum += total * share / whole;
            }
        }
    }
}

/// The best values of the survey's unknowns, less those that were applied.
pub(super) fn left_out(errors: &ErrorModel) -> Vec<f64> {
    let best = errors.prior().values(&errors.amplitudes);
    let pairs = best.0.iter().zip(&errors.applied.0);
    pairs.map(|(best, applied)| best - applied).collect()
}

/// The variances of a station's common error.
fn common_variances(
    errors: &ErrorModel,
    prior: &SurveyPrior,
    left_out: &[f64],
    station: &StationErrors,
) -> BySource {
    let slopes = prior.by_amplitudes(&station.slopes.0);
    let rows = errors.covariance.chunks_exact(slopes.len().max(1));
    let left_by_mode: Vec<f64> = rows.map(|row| dot(row, &slopes)).collect();
    let mut variances = BySource::zero();
    for (mode, left) in prior.modes.iter().zip(&left_by_mode) {
        variances.add(mode.source, left * left);
    }
    let from_the_fit = dot(&slopes, &left_by_mode) - dot(&left_by_mode, &left_by_mode);
    variances.add(ErrorSource::Calibration, from_the_fit.max(0.0));

    // Best values that were not applied leave a bias. Its terms can cancel, so they share the square of their sum.
    let mut biases = BySource::zero();
    for (place, slope) in station.slopes.0.iter().enumerate() {
        let departure = Departure::ALL.get(place);
        let source = departure.map_or(ErrorSource::Calibration, |which| which.source());
        biases.add(source, slope * left_out[place]);
    }
    let squares = BySource(biases.0.iter().map(|bias| bias * bias).collect());
    variances.add_shared(&squares, biases.0.iter().sum::<f64>().powi(2));
    variances
}

/// Each source that gives an error worth naming, the largest first.
pub(super) fn by_source(sample: &Sample) -> Vec<SourceError> {
    let (prior, left_out) = (sample.errors.prior(), left_out(sample.errors));
    let (mut common, mut local) = (BySource::zero(), BySource::zero());
    let total_weight: f64 = sample.members.iter().map(|member| member.weight).sum();
    for member in &sample.members {
        let (station, share) = (&member.errors, member.weight / total_weight);
        let shares = common_variances(sample.errors, &prior, &left_out, station);
        common.add_shared(&shares, share * station.common);
        local.add(ErrorSource::Noise, share * station.noise);
        for which in Departure::ALL {
            local.add(which.source(), share * station.local[which]);
        }
    }
    local.add(ErrorSource::Unevenness, sample.errors.unevenness_m.powi(2));

    let error = |&source: &ErrorSource| SourceError {
        source,
        common_m: common.0[source as usize].sqrt(),
        local_m: local.0[source as usize].sqrt(),
    };
    let mut sources: Vec<SourceError> = ErrorSource::ALL.iter().map(error).collect();
    sources.retain(|one| one.total_m() >= LEAST_M);
    sort_by_number(&mut sources, |one| -one.total_m());
    sources
}
