//! The cost of a model at one station: the misfit of its data, plus what is known beforehand.

use super::response::Response;
use crate::earth::{Model, Parameter, ParameterName, Prior};
use crate::inversion::problem::Scope;
use crate::inversion::{KnownThickness, Setup, Site};
use crate::survey::{Coefficients, Component, Reading};

/// Cauchy's scale in units of the error: 95 % as efficient as least squares where the noise is Gaussian.
const ROBUST_SCALE: f64 = 2.385;

/// A residual of more errors than this is a spike, which a robust fit may set aside.
const SPIKE: f64 = 5.0;
/// A fixed total thickness is a prior whose error is this share of it, and is met exactly after the fit.
const TOTAL_TOLERANCE: f64 = 1e-3;

/// A calibrated coil pair, and the places of its in-phase and quadrature among the data.
#[derive(Clone, Copy)]
pub(super) struct CalibratedPair {
    pub data: [usize; 2],
    pub coefficients: Coefficients,
}

impl CalibratedPair {
    pub fn reading(&self, site: &Site) -> Reading {
        self.data
            .map(|datum| site.data[datum].observed.get())
            .into()
    }
}

pub struct Objective {
    response: Response,
    pub parameters: Vec<Parameter>,
    pub free: Vec<usize>,
    /// The bounds of x.
    pub limits: Vec<(f64, f64)>,
    pub observed: Vec<f64>,
    /// One over each datum's whole error; zero if it is not used.
    pub weights: Vec<f64>,
    pub used: usize,
    /// The model and data of the last evaluation.
    pub model: Model,
    pub predicted: Vec<f64>,
    /// For each datum, its slopes by x at the last linearisation.
    pub(super) jacobian: Vec<f64>,
    /// Sums of thicknesses that are known.
    sums: Vec<KnownThickness>,
    fixed_sums: usize,
    pub(super) calibrations: Vec<CalibratedPair>,
    pub(super) robust: bool,
    height: Option<usize>,
    pub(super) has_many_heights: bool,
    row: Vec<f64>,
    remembered: Vec<f64>,
}

impl Objective {
    /// Computes every response exactly.
    pub fn new(setup: &Setup) -> Self {
        Self::for_stations(setup, None)
    }

    /// Reads the responses from a table, where there are stations enough for that to pay.
    pub fn for_stations(setup: &Setup, scope: Option<Scope>) -> Self {
        let calibrated = setup.em_pairs().filter_map(|(pair, data)| {
            Some(CalibratedPair {
                data,
                coefficients: pair.calibration?,
            })
        });
        let count = setup.data_count();
        let mut objective = Self {
            response: Response::new(setup, scope),
            parameters: Vec::new(),
            free: Vec::new(),
            limits: Vec::new(),
            observed: vec![0.0; count],
            weights: vec![0.0; count],
            used: 0,
            model: setup.model(),
            predicted: vec![0.0; count],
            jacobian: vec![0.0; count * setup.free.len()],
            sums: Vec::new(),
            fixed_sums: 0,
            calibrations: calibrated.collect(),
            robust: setup.robust,
            height: setup.layout.position(ParameterName::SensorHeight),
            has_many_heights: scope.is_some_and(|scope| !scope.has_one_height()),
            row: Vec::new(),
            remembered: Vec::new(),
        };
        objective.adopt(setup);
        objective
    }

    /// Takes the parameters of another setup with the same problem.
    pub fn adopt(&mut self, setup: &Setup) {
        self.parameters.clone_from(&setup.parameters);
        self.free.clone_from(&setup.free);
        self.model = setup.model();
        self.limits = self
            .free
            .iter()
            .map(|&column| self.parameters[column].limits())
            .collect();
        let total = |value| KnownThickness {
            layers: setup.layout.thicknesses(),
            prior: Prior {
                value,
                error: TOTAL_TOLERANCE * value,
            },
        };
        self.sums = setup.total_m.map(total).into_iter().collect();
        self.fixed_sums = self.sums.len();
        self.row = vec![0.0; self.free.len()];
    }

    pub fn load(&mut self, site: &Site) {
        for ((datum, observed), weight) in site
            .data
            .iter()
            .zip(&mut self.observed)
            .zip(&mut self.weights)
        {
            (*observed, *weight) = datum
                .used()
                .map_or((0.0, 0.0), |(value, noise)| (value, noise.recip()));
        }
        self.used = self.weights.iter().filter(|&&weight| weight > 0.0).count();
        for pair in &self.calibrations {
            let variance = pair.coefficients.variance(pair.reading(site));
            for (datum, component) in pair.data.into_iter().zip(Component::BOTH) {
                if let Some((_, noise)) = site.data[datum].used() {
                    self.weights[datum] = (noise.powi(2) + variance[component]).sqrt().recip();
                }
            }
        }
        self.set_height(site.height_m);
        self.sums.truncate(self.fixed_sums);
        self.sums.extend(site.known.iter().cloned());
    }

    pub(super) fn set_height(&mut self, height_m: Option<f64>) {
        if let (Some(column), Some(height)) = (self.height, height_m) {
            let parameter = &mut self.parameters[column];
            parameter.prior = parameter.prior.map(|prior| Prior {
                value: height,
                ..prior
            });
            parameter.value = height;
            self.model.values_mut()[column] = height;
        }
    }

    pub fn parameter(&self, index: usize) -> &Parameter {
        &self.parameters[self.free[index]]
    }

    pub fn x_from_model(&self, model: &Model) -> Vec<f64> {
        self.free
            .iter()
            .map(|&column| self.parameters[column].x_from_value(model.values()[column]))
            .collect()
    }

    pub fn model_from_x(&mut self, x: &[f64]) -> Model {
        self.set_model(x);
        self.model.clone()
    }

    /// The locked and starting values, at this station's height.
    pub fn starting_model(&self) -> Model {
        let layout = self.model.layout();
        Model::from_fn(layout, |name| self.parameters[layout.index(name)].value)
    }

    pub fn is_within_limits(&self, x: &[f64]) -> bool {
        x.iter()
            .zip(&self.limits)
            .all(|(x, &(low, high))| (low..=high).contains(x))
    }

    pub fn clamp(&self, x: &mut [f64]) {
        x.iter_mut()
            .zip(&self.limits)
            .for_each(|(x, &(low, high))| *x = x.max(low).min(high));
    }

    pub fn set_model(&mut self, x: &[f64]) {
        for (&column, &x) in self.free.iter().zip(x) {
            self.model.values_mut()[column] = self.parameters[column].value_from_x(x);
        }
    }

    /// A residual's cost, and the factor on its square in the normal equations.
    #[inline(always)]
    pub(super) fn loss(&self, residual: f64) -> (f64, f64) {
        if !self.robust {
            return (residual * residual, 1.0);
        }
        let size = (residual / ROBUST_SCALE).powi(2);
        (ROBUST_SCALE.powi(2) * size.ln_1p(), 1.0 / (1.0 + size))
    }

    #[inline]
    pub fn residuals<'a>(&'a self, predicted: &'a [f64]) -> impl Iterator<Item = f64> + Clone + 'a {
        self.observed
            .iter()
            .zip(predicted)
            .zip(&self.weights)
            .map(|((observed, predicted), weight)| (observed - predicted) * weight)
    }

    #[inline]
    pub fn misfit(&self, predicted: &[f64]) -> f64 {
        self.residuals(predicted)
            .map(|residual| self.loss(residual).0)
            .sum()
    }

    /// The misfit of the last evaluation in units of the errors. A robust fit may set aside a quarter of the data.
    pub fn rms(&self) -> f64 {
        let squares = self
            .residuals(&self.predicted)
            .map(|residual| residual * residual);
        let spikes = squares
            .clone()
            .filter(|&square| self.robust && square > SPIKE.powi(2));
        let (count, set_aside) = (spikes.clone().count(), spikes.sum::<f64>());
        let (count, set_aside) = if 4 * count <= self.used {
            (count, set_aside)
        } else {
            (0, 0.0)
        };
        ((squares.sum::<f64>() - set_aside) / (self.used - count) as f64)
            .max(0.0)
            .sqrt()
    }

    /// Calls `each` with the residual of every prior, and its row of the Jacobian in `self.row`.
    pub(super) fn priors(&mut self, mut each: impl FnMut(f64, &[f64])) {
        for (index, &column) in self.free.iter().enumerate() {
            let parameter = &self.parameters[column];
            if let Some(prior) = parameter.prior.filter(|_| !parameter.locked) {
                self.row.fill(0.0);
                let value = self.model.values()[column];
                let (residual, slope) = parameter.prior_scale.pull(prior, value);
                self.row[index] = slope * (value + parameter.shift);
                each(residual, &self.row);
            }
        }
        for KnownThickness { layers, prior } in &self.sums {
            for (slope, &column) in self.row.iter_mut().zip(&self.free) {
                let moves = layers.contains(&column) && !self.parameters[column].locked;
                *slope = if moves {
                    (self.model.values()[column] + self.parameters[column].shift) / prior.error
                } else {
                    0.0
                };
            }
            each(
                (prior.value - self.model.values()[layers.clone()].iter().sum::<f64>())
                    / prior.error,
                &self.row,
            );
        }
    }

    /// Scales the free thicknesses so that they add up to a fixed total exactly. One at a bound stays there, unless
    /// all are.
    pub fn meet_total(&mut self, x: &mut [f64]) {
        /// The total counts as met within this share of it.
        const ROUNDING: f64 = 1e-12;
        let Some(KnownThickness {
            layers,
            prior: total,
        }) = self.sums.first().filter(|_| self.fixed_sums > 0).cloned()
        else {
            return;
        };
        // A pass that brings a thickness to its bound leaves the rest to the others.
        for _ in layers.clone() {
            self.set_model(x);
            let values = self.model.values();
            let missing_m = total.value - values[layers.clone()].iter().sum::<f64>();
            let is_movable =
                |&i: &usize| layers.contains(&self.free[i]) && !self.parameter(i).locked;
            let mut moving: Vec<usize> = (0..x.len()).filter(is_movable).collect();
            let is_inside = |&i: &usize| self.limits[i].0 < x[i] && x[i] < self.limits[i].1;
            if moving.iter().any(is_inside) {
                moving.retain(is_inside);
            }
            let moving_m: f64 = moving.iter().map(|&i| values[self.free[i]]).sum();
            if missing_m.abs() < ROUNDING * total.value || moving_m == 0.0 {
                return;
            }
            for i in moving {
                let scaled_m = values[self.free[i]] * (1.0 + missing_m / moving_m);
                x[i] = self.parameter(i).x_from_value(scaled_m);
            }
        }
    }

    /// Infinite where the response cannot be computed.
    pub fn cost(&mut self, x: &[f64]) -> f64 {
        self.set_model(x);
        self.response.predict((x, &self.model), &mut self.predicted);
        let mut cost = self.misfit(&self.predicted);
        self.priors(|residual, _| cost += residual * residual);
        if cost.is_nan() { f64::INFINITY } else { cost }
    }

    /// The data at `x`, from the problem even if there is a table.
    pub(super) fn predict_exactly(&mut self, x: &[f64]) -> &[f64] {
        self.set_model(x);
        self.response
            .problem
            .predict(&self.model, &mut self.predicted, None);
        &self.predicted
    }

    /// Keeps the last linearisation for [`Self::recall`].
    pub fn remember(&mut self) {
        self.remembered.clear();
        for part in [self.model.values(), &self.predicted, &self.jacobian] {
            self.remembered.extend_from_slice(part);
        }
    }

    pub fn recall(&mut self) {
        let mut rest = &self.remembered[..];
        for part in [
            self.model.values_mut(),
            &mut self.predicted,
            &mut self.jacobian,
        ] {
            part.copy_from_slice(&rest[..part.len()]);
            rest = &rest[part.len()..];
        }
    }

    /// Takes the data and their slopes at `x`.
    #[inline]
    pub(super) fn predict_with_slopes(&mut self, x: &[f64]) {
        self.set_model(x);
        let free = self
            .free
            .iter()
            .map(|&column| (column, &self.parameters[column]));
        self.response.predict_with_slopes(
            (x, &self.model),
            free,
            &mut self.predicted,
            &mut self.jacobian,
        );
    }

    /// The table's cell that the last evaluation was read from. The cost has a small step from one cell to the next.
    pub(super) fn cell(&self) -> Option<usize> {
        self.response.cell
    }

    /// The derivatives of a datum by x at the last linearisation, times `scale`.
    #[inline]
    pub fn slopes(&self, datum: usize, scale: f64, row: &mut [f64]) {
        let own = &self.jacobian[datum * self.free.len()..][..self.free.len()];
        row.iter_mut()
            .zip(own)
            .for_each(|(slope, own)| *slope = own * scale);
    }

    /// The derivatives by x of the sum of some layers' thicknesses, at the last evaluation.
    pub fn slopes_of_sum(&self, layers: std::ops::Range<usize>) -> Vec<f64> {
        let slope = |&column: &usize| {
            let parameter = &self.parameters[column];
            if layers.contains(&column) && !parameter.locked {
                self.model.values()[column] + parameter.shift
            } else {
                0.0
            }
        };
        self.free.iter().map(slope).collect()
    }

    /// The square of a datum's weight at the last evaluation.
    pub fn influence(&self, datum: usize) -> f64 {
        self.weights[datum].powi(2)
            * self
                .loss((self.observed[datum] - self.predicted[datum]) * self.weights[datum])
                .1
    }
}
