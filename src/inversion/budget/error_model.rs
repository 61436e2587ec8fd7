//! What has been done about a survey's unknowns, and how uncertain they still are.

use super::SurveyPrior;
use super::{Departure, Departures, SensorState, SensorTerm, SurveyValues, Uncertainties};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorModel {
    pub uncertainties: Uncertainties,
    /// For each coil pair of the setup, which of the uncertainties' coils it is. A ladder has each at many heights.
    pub coil_of_pair: Vec<usize>,
    /// The corrections that the readings get, and the departures that the stations are modelled with.
    pub applied: SurveyValues,
    /// The state whose prior the rest is in terms of.
    pub state: SensorState,
    /// The best values of that prior's amplitudes, and their covariance.
    pub amplitudes: Vec<f64>,
    pub covariance: Vec<f64>,
    /// 1σ of thickness between a station and a drill hole, beyond all other errors, where the holes show it.
    pub unevenness_m: f64,
    /// A layer under the ice that the readings cannot resolve, and whose thickness takes its prior from the drill holes.
    pub hidden_layer: Option<usize>,
}

impl ErrorModel {
    /// Before any data: nothing is applied, and the sensor is taken to have drifted.
    pub fn before_data(uncertainties: Uncertainties, coil_of_pair: Vec<usize>) -> Self {
        let state = SensorState::Drifted;
        let modes = uncertainties.prior(state).modes.len();
        Self {
            applied: SurveyValues::zero(uncertainties.coils.len()),
            uncertainties,
            coil_of_pair,
            state,
            amplitudes: vec![0.0; modes],
            covariance: (0..modes * modes)
                .map(|at| f64::from(at % (modes + 1) == 0))
                .collect(),
            unevenness_m: 0.0,
            hidden_layer: None,
        }
    }

    pub fn prior(&self) -> SurveyPrior {
        self.uncertainties.prior(self.state)
    }

    /// The expected products of the errors in the applied values, row by row: their covariance, and where the best
    /// values were not applied, the product of what that leaves out.
    pub fn second_moment(&self) -> Vec<f64> {
        let prior = self.prior();
        let (size, modes) = (self.applied.0.len(), prior.modes.len());
        let best = prior.values(&self.amplitudes);
        let left_out: Vec<f64> = best
            .0
            .iter()
            .zip(&self.applied.0)
            .map(|(best, applied)| best - applied)
            .collect();
        let mut moment: Vec<f64> = (0..size * size)
            .map(|at| left_out[at / size] * left_out[at % size])
            .collect();
        let about_zero = SurveyPrior {
            mean: SurveyValues(vec![0.0; size]),
            modes: prior.modes.clone(),
        };
        for (mode, covariances) in prior
            .modes
            .iter()
            .zip(self.covariance.chunks_exact(modes.max(1)))
        {
            let moves_with = about_zero.values(covariances);
            for (row, shift) in moment.chunks_exact_mut(size).zip(&mode.shift.0) {
                row.iter_mut()
                    .zip(&moves_with.0)
                    .for_each(|(entry, other)| *entry += shift * other);
            }
        }
        moment
    }

    /// Adds the slopes of a weighted sum of one coil pair's two misfits (modelled less corrected) by the survey's
    /// unknowns. Each pair of values is the in-phase's, and then the quadrature's.
    ///
    /// With corrected = A exp(iP) (measured + offset), a rise of ln A or P moves the corrected reading by itself or by i
    /// times itself. The modelled response stands for that reading, since it has no noise.
    #[inline]
    pub fn add_slopes(
        slopes: &mut SurveyValues,
        weights: [f64; 2],
        coil: usize,
        factor: Complex64,
        response: Complex64,
        by_departure: [&Departures; 2],
    ) {
        for (slope, which) in slopes.0[..Departure::ALL.len()]
            .iter_mut()
            .zip(Departure::ALL)
        {
            *slope += weights[0] * by_departure[0][which] + weights[1] * by_departure[1][which];
        }
        let turned = |value: Complex64| Complex64::new(-value.im, value.re);
        let own =
            &mut slopes.0[SurveyValues::place(coil, SensorTerm::ALL[0])..][..SensorTerm::ALL.len()];
        for (slope, term) in own.iter_mut().zip(SensorTerm::ALL) {
            let change = match term {
                SensorTerm::InphaseOffset => factor,
                SensorTerm::QuadratureOffset => turned(factor),
                SensorTerm::LnGain => response,
                SensorTerm::Phase => turned(response),
            };
            *slope -= weights[0] * change.re + weights[1] * change.im;
        }
    }
}
