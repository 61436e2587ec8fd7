//! A solved station's estimates, with intervals that hold the noise and whatever else the setup asks for.

use super::solver::Loaded;
use crate::earth::ParameterName;
use crate::inversion::Estimate;
use crate::inversion::solve::Variance;
use crate::numeric::matrix::{dot, invert};

/// In linearised errors of a sum.
const FAR_BEYOND: f64 = 5.0;

/// What a solver knows of the noise in a station's x.
pub(super) struct Noise<'a> {
    pub x: &'a [f64],
    /// The 68 % range of each.
    pub ranges: &'a [(f64, f64)],
    /// The covariance of x, by which a change in the data that all stations share moves it.
    pub covariance: &'a [f64],
    /// The same for a change at this station alone, where its neighbours resist that.
    pub own_covariance: Option<&'a [f64]>,
    /// The factor on those variances from a misfit that is too large.
    pub scale: f64,
    /// The errors from the calibration, where the ranges hold them already.
    pub systematic: &'a [f64],
}

impl Loaded<'_> {
    /// The variances of the value whose slopes by x are `slopes`: from noise, and from everything else.
    fn variances(&mut self, noise: &Noise, slopes: &[f64]) -> (f64, Variance) {
        let times = |matrix: &[f64]| {
            let rows = matrix.chunks_exact(slopes.len());
            rows.map(|row| dot(row, slopes)).collect::<Vec<f64>>()
        };
        let response = times(noise.own_covariance.unwrap_or(noise.covariance));
        let shared_response = noise.own_covariance.map(|_| times(noise.covariance));
        (
            noise.scale * dot(&response, slopes),
            self.other_variance(&response, shared_response.as_deref()),
        )
    }

    /// The same for one of the x.
    fn variances_of_x(&mut self, noise: &Noise, place: usize) -> (f64, Variance) {
        let row = place * noise.x.len()..(place + 1) * noise.x.len();
        let response = &noise.own_covariance.unwrap_or(noise.covariance)[row.clone()];
        let shared_response = noise.own_covariance.map(|_| &noise.covariance[row]);
        (
            noise.scale * response[place],
            self.other_variance(response, shared_response),
        )
    }

    /// From the covariance times a value's slopes: the station's own, and where that differs, the one for shared errors.
    fn other_variance(&mut self, response: &[f64], shared_response: Option<&[f64]>) -> Variance {
        let Some(propagation) = self.propagation.as_deref_mut() else {
            return Variance::default();
        };
        let mut other = propagation.variance(self.objective, response);
        if let Some(response) = shared_response {
            other.common = propagation.variance(self.objective, response).common;
        }
        other
    }

    fn unevenness_m(&self) -> f64 {
        self.setup
            .errors
            .as_ref()
            .map_or(0.0, |errors| errors.unevenness_m)
    }

    /// A free parameter. Where the fit is far from linear, as at the peak of a response, the other errors reach no
    /// further than noise of their size would.
    fn parameter(&mut self, noise: &Noise, place: usize) -> Estimate {
        let parameter = *self.objective.parameter(place);
        let (x, (mut low, mut high), mut systematic) =
            (noise.x[place], noise.ranges[place], noise.systematic[place]);
        let value = parameter.value_from_x(x);
        if self.propagation.is_some() {
            let (from_noise, other) = self.variances_of_x(noise, place);
            let is_main = self
                .setup
                .main_layer()
                .and_then(|layer| self.setup.place_among_free(ParameterName::Thickness(layer)))
                == Some(place);
            let uneven = if is_main {
                self.unevenness_m() / (value + parameter.shift)
            } else {
                0.0
            };
            let widened = |reach: f64| {
                // A value that the data do not see at all has no variance in the truncated covariance.
                let linearity = if noise.own_covariance.is_some() || from_noise <= 0.0 {
                    1.0
                } else {
                    (reach * reach / from_noise).min(1.0)
                };
                let added = (other.common + other.local) * linearity;
                (reach * reach + added + uneven * uneven).sqrt()
            };

            (low, high, systematic) = (
                x - widened(x - low),
                x + widened(high - x),
                other.common.sqrt(),
            );
        }
        Estimate {
            value,
            low: parameter.value_from_x(low),
            high: parameter.value_from_x(high),
            systematic: systematic * (value + parameter.shift),
        }
    }

    /// The sum of the drilled layers, which is far better known than any of them, and nearly linear.
    fn drilled_sum(&mut self, noise: &Noise, estimates: &[Estimate]) -> Estimate {
        let slopes = self.objective.slopes_of_sum(self.setup.drilled.clone());
        let value: f64 = self.objective.model.thicknesses()[self.setup.drilled.clone()]
            .iter()
            .sum();
        let (from_noise, other) = self.variances(noise, &slopes);
        let error = (from_noise + other.common + other.local + self.unevenness_m().powi(2)).sqrt();
        let linear = Estimate {
            value,
            low: (value - error).max(0.0),
            high: value + error,
            systematic: other.common.sqrt(),
        };
        // The covariance leaves out what the data do not see at all. That shows as one layer which alone can be far
        // thicker than the sum, and then the layers' own ranges are all that is known.
        let places = self
            .setup
            .drilled
            .clone()
            .filter_map(|layer| self.setup.place_among_free(ParameterName::Thickness(layer)));
        let layers: Vec<Estimate> = places.map(|place| estimates[place]).collect();
        if layers
            .iter()
            .all(|layer| layer.high <= value + FAR_BEYOND * error)
        {
            return linear;
        }
        let reach = |part: fn(&Estimate) -> f64| {
            layers
                .iter()
                .map(|layer| part(layer) - layer.value)
                .sum::<f64>()
        };
        Estimate {
            low: (value + reach(|layer| layer.low)).max(0.0),
            high: value + reach(|layer| layer.high),
            ..linear
        }
    }

    /// One for each free parameter, and then the drilled layers' sum if the setup has one.
    /// The objective must have been linearised last at x.
    pub fn estimates(&mut self, noise: &Noise) -> Vec<Estimate> {
        if let Some(propagation) = self.propagation.as_deref_mut() {
            propagation.look_up(self.objective, noise.x);
        }
        let mut estimates: Vec<Estimate> = (0..noise.x.len())
            .map(|place| self.parameter(noise, place))
            .collect();
        if self.setup.sums_layers() {
            estimates.push(self.drilled_sum(noise, &estimates));
        }
        estimates
    }
}

/// A tied station's covariance, of which the lateral solver gives the diagonal: its own, with the curvature that its
/// ties add to each unknown.
pub(super) fn tied_covariance(hessian: &[f64], alone: &[f64], tied_variance: &[f64]) -> Vec<f64> {
    let n = tied_variance.len();
    let (mut curvature, mut covariance) = (hessian.to_vec(), alone.to_vec());
    for (i, variance) in tied_variance.iter().enumerate() {
        curvature[i * n + i] += (variance.recip() - alone[i * n + i].recip()).max(0.0);
    }
    invert(&mut curvature, &mut covariance, n);
    covariance
}
