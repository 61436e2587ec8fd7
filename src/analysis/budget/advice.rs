//! What a crew could still do, and the error that each action would leave.
//!
//! A measurement y = Hθ + e of the survey's unknowns, with errors of covariance R, takes M Hᵀ (H M Hᵀ + R)⁻¹ H M from
//! their second moment M, whatever value it gives. So its worth is known before it is made.

use super::sample::{Member, Sample};
use super::sources::left_out;
use crate::Keyed;
use crate::inversion::budget::{Departure, ErrorModel, SensorState, SurveyValues};
use crate::numeric::matrix::{dot, factorise, solve};
use crate::numeric::sort_by_number;

keyed_enum! {
    /// Something that a crew can do about the error.
    Remedy {
        DrillHoles = "holes", "Three new drill holes, in thin, usual and thick ice,";
        Ladder = "ladder", "A ladder calibration";
        Height = "height", "Measuring the sensor's mean height to 5 mm";
        Water = "water", "Measuring the water's conductivity at the floe";
        IceConductivity = "ice", "Measuring the ice's conductivity on a core";
        LooseIceConductivity = "loose-ice", "Measuring the conductivity of the slush or platelets";
        ProbeSnow = "snow", "Probing the snow along the track";
        Average = "average", "Averaging four readings for each station";
    }
}

/// The holes are at these quantiles of thickness: far enough apart to tell an offset from a gain, and short of the ridges.
const HOLE_QUANTILES: [f64; 3] = [0.1, 0.5, 0.9];
/// The 1σ errors of what a crew can measure: a tape in a hole, a ruler at a dozen places, a hand-held conductivity
/// meter (as a share), a core's salinity and temperature, and a bucket of slush (as a share).
const HOLE_ERROR_M: f64 = 0.02;
const HEIGHT_ERROR_M: f64 = 0.005;
const WATER_ERROR: f64 = 0.005;
const ICE_ERROR_S_M: f64 = 0.007;
const LOOSE_ICE_ERROR: f64 = 0.1;
const AVERAGED_READINGS: f64 = 4.0;

/// An action, and the rms error of a station's total thickness after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Advice {
    pub remedy: Remedy,
    pub error_m: f64,
}

/// Linear data on the survey's unknowns: the rows of H, and R.
struct Measurement {
    rows: Vec<Vec<f64>>,
    covariance: Vec<f64>,
    /// Whether a fit follows, which applies the best values and so removes the bias of having left them out.
    is_fitted: bool,
}

fn unit_row(size: usize, place: usize) -> Vec<f64> {
    (0..size).map(|other| f64::from(other == place)).collect()
}

impl Measurement {
    fn of_departure(errors: &ErrorModel, which: Departure, error: f64) -> Self {
        Self {
            rows: vec![unit_row(errors.applied.0.len(), which as usize)],
            covariance: vec![error * error],
            is_fitted: false,
        }
    }

    /// A hole measures its station's common error, blurred by the tape and by all that is the station's own.
    fn of_holes(sample: &Sample) -> Self {
        let mut by_thickness: Vec<&Member> = sample.members.iter().collect();
        sort_by_number(&mut by_thickness, |one| one.thickness_m);
        let count = HOLE_QUANTILES.len();
        let (mut rows, mut covariance) = (Vec::new(), vec![0.0; count * count]);
        for (hole, quantile) in HOLE_QUANTILES.into_iter().enumerate() {
            let member = by_thickness[(quantile * by_thickness.len() as f64) as usize];
            rows.push(member.errors.slopes.0.clone());
            covariance[hole * count + hole] =
                HOLE_ERROR_M.powi(2) + member.own_in_a_mean + sample.errors.unevenness_m.powi(2);
        }
        Self {
            rows,
            covariance,
            is_fitted: true,
        }
    }

    /// A ladder leaves the errors of a sensor that has drifted since, so only a raw one gains by it.
    fn of_ladder(errors: &ErrorModel) -> Option<Self> {
        if errors.state != SensorState::Raw {
            return None;
        }
        let drift = errors.uncertainties.prior(SensorState::Drifted);
        let product = |i: usize, j: usize| -> f64 {
            let term = |shift: &SurveyValues| shift.0[i] * shift.0[j];
            drift.modes.iter().map(|mode| term(&mode.shift)).sum()
        };
        let size = errors.applied.0.len();
        let terms: Vec<usize> = (Departure::ALL.len()..size)
            .filter(|&term| product(term, term) > 0.0)
            .collect();
        let mut covariance = Vec::new();
        for &row in &terms {
            covariance.extend(terms.iter().map(|&column| product(row, column)));
        }
        Some(Self {
            rows: terms.iter().map(|&term| unit_row(size, term)).collect(),
            covariance,
            is_fitted: false,
        })
    }

    /// The rms error that would be left. `None` if the data are not independent.
    fn error_left_m(self, sample: &Sample) -> Option<f64> {
        let (count, size) = (self.rows.len(), sample.errors.applied.0.len());
        let removed = if self.is_fitted {
            left_out(sample.errors)
        } else {
            vec![0.0; size]
        };
        let times_moment = |row: &Vec<f64>| -> Vec<f64> {
            let moments = sample.second_moment.chunks_exact(size).zip(&removed);
            moments
                .map(|(moment, bias)| dot(moment, row) - bias * dot(&removed, row))
                .collect()
        };
        let moment_rows: Vec<Vec<f64>> = self.rows.iter().map(times_moment).collect();
        let mut factors = self.covariance;
        for (at, entry) in factors.iter_mut().enumerate() {
            *entry += dot(&moment_rows[at / count], &self.rows[at % count]);
        }
        let variance_left = |factors: &[f64], member: &Member| {
            let slopes = &member.errors.slopes.0;
            let shared: Vec<f64> = moment_rows.iter().map(|row| dot(row, slopes)).collect();
            let mut solved = shared.clone();
            solve(factors, &mut solved);
            let gain = dot(&removed, slopes).powi(2) + dot(&shared, &solved);
            (member.errors.common - gain).max(0.0) + member.errors.own()
        };
        factorise(&mut factors, count)
            .then(|| sample.rms_error_m(|member| variance_left(&factors, member)))
    }
}

/// `None` if the remedy does not apply to this survey.
fn error_left_m(remedy: Remedy, sample: &Sample) -> Option<f64> {
    let errors = sample.errors;
    let measured = |which: Departure, error: f64| {
        let is_uncertain = errors.uncertainties.common[which] > 0.0;
        is_uncertain
            .then(|| Measurement::of_departure(errors, which, error).error_left_m(sample))?
    };
    match remedy {
        Remedy::DrillHoles => Measurement::of_holes(sample).error_left_m(sample),
        Remedy::Ladder => Measurement::of_ladder(errors)?.error_left_m(sample),
        Remedy::Height => measured(Departure::Height, HEIGHT_ERROR_M),
        Remedy::Water => measured(Departure::Water, WATER_ERROR),
        Remedy::IceConductivity => measured(Departure::Ice, ICE_ERROR_S_M),
        Remedy::LooseIceConductivity => measured(Departure::LooseIce, LOOSE_ICE_ERROR),
        Remedy::ProbeSnow => {
            let can_gain = |member: &Member| member.share_if_probed.is_some();
            let left =
                |member: &Member| member.errors.variance() * member.share_if_probed.unwrap_or(1.0);
            let applies = sample.members.iter().any(can_gain);
            applies.then(|| sample.rms_error_m(left))
        }
        Remedy::Average => Some(sample.rms_error_m(|member| {
            member.errors.variance() - member.errors.noise * (1.0 - AVERAGED_READINGS.recip())
        })),
    }
}

/// Every remedy that applies, the best first.
pub(super) fn ranked(sample: &Sample) -> Vec<Advice> {
    let advice = |&remedy: &Remedy| {
        let error_m = error_left_m(remedy, sample).filter(|error| error.is_finite())?;
        Some(Advice { remedy, error_m })
    };
    let mut all: Vec<Advice> = Remedy::ALL.iter().filter_map(advice).collect();
    sort_by_number(&mut all, |one| one.error_m);
    all
}
