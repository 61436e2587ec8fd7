//! EM and DC data over a model of any number of layers.

use super::Problem;
use super::recent_arrays::operator_for;
use crate::earth::{Model, ParameterName};
use crate::forward::{Accuracy, DcOperator, Electrodes, FdemOperator};
use crate::inversion::EmPair;
use crate::survey::Channel;
use num_complex::Complex64;

pub struct EmProblem {
    operator: FdemOperator,
    raised_m: Vec<f64>,
    /// A second instrument has a height of its own; the first takes the model's.
    own_height_m: Option<f64>,
    slopes: Vec<Complex64>,
}

impl EmProblem {
    pub fn new(pairs: &[EmPair], own_height_m: Option<f64>) -> Self {
        let coils: Vec<_> = pairs.iter().map(|pair| pair.coil).collect();
        let raised_m = pairs.iter().map(|pair| pair.raised_m).collect();
        Self {
            operator: FdemOperator::new(&coils, Accuracy::Survey),
            raised_m,
            own_height_m,
            slopes: Vec::new(),
        }
    }
}

impl Problem for EmProblem {
    fn data_count(&self) -> usize {
        Channel::count(self.raised_m.len())
    }

    fn predict(&mut self, model: &Model, data: &mut [f64], mut jacobian: Option<&mut [f64]>) {
        let (thickness, conductivity) = (model.thicknesses(), model.conductivities());
        let height_m = self
            .own_height_m
            .unwrap_or(model[ParameterName::SensorHeight]);
        // The operator gives its derivatives in the layout's order, as far as the height. EM does not see anisotropy.
        let (columns, height) = (
            model.values().len(),
            model.layout().index(ParameterName::SensorHeight),
        );
        self.slopes.resize(columns, Complex64::ZERO);
        for (pair, raised_m) in self.raised_m.iter().enumerate() {
            let slopes = jacobian.is_some().then_some(&mut self.slopes[..=height]);
            let response =
                self.operator
                    .response(pair, thickness, conductivity, height_m + raised_m, slopes);
            self.slopes[height + usize::from(self.own_height_m.is_none())..].fill(Complex64::ZERO);
            for channel in Channel::both_of(pair) {
                data[channel.position()] = channel.component.of(response);
                if let Some(jacobian) = &mut jacobian {
                    let row = &mut jacobian[channel.position() * columns..][..columns];
                    for (entry, &slope) in row.iter_mut().zip(&self.slopes) {
                        *entry = channel.component.of(slope);
                    }
                }
            }
        }
    }
}

/// A DC operator that gives ln ρa.
pub(super) struct LogOperator {
    operator: DcOperator,
    /// For each reading, the derivatives of ρa by each thickness and then each resistivity.
    pub slopes: Vec<f64>,
    pub apparent: Vec<f64>,
}

impl LogOperator {
    pub fn new(electrodes: &[Electrodes]) -> Self {
        Self {
            operator: operator_for(electrodes),
            slopes: Vec::new(),
            apparent: vec![0.0; electrodes.len()],
        }
    }

    pub fn predict(
        &mut self,
        thickness: &[f64],
        resistivity: &[f64],
        data: &mut [f64],
        with_slopes: bool,
    ) {
        self.slopes.resize(
            self.apparent.len() * (thickness.len() + resistivity.len()),
            0.0,
        );
        self.operator.response(
            thickness,
            resistivity,
            &mut self.apparent,
            with_slopes.then_some(&mut self.slopes[..]),
        );
        data.iter_mut()
            .zip(&self.apparent)
            .for_each(|(datum, apparent)| *datum = apparent.ln());
    }
}

/// Every layer above the half-space has the model's anisotropy factor f, and so acts with f t and f / σ.
pub struct DcProblem {
    operator: LogOperator,
    thickness: Vec<f64>,
    resistivity: Vec<f64>,
    per_conductivity: Vec<f64>,
}

impl DcProblem {
    pub fn new(electrodes: &[Electrodes]) -> Self {
        Self {
            operator: LogOperator::new(electrodes),
            thickness: Vec::new(),
            resistivity: Vec::new(),
            per_conductivity: Vec::new(),
        }
    }
}

impl Problem for DcProblem {
    fn data_count(&self) -> usize {
        self.operator.apparent.len()
    }

    fn predict(&mut self, model: &Model, data: &mut [f64], jacobian: Option<&mut [f64]>) {
        let (thickness, conductivity) = (model.thicknesses(), model.conductivities());
        let (f, half_space) = (model[ParameterName::Anisotropy], thickness.len());
        let factor = |layer: usize| if layer < half_space { f } else { 1.0 };
        self.thickness.clear();
        self.thickness.extend(thickness.iter().map(|t| f * t));
        self.per_conductivity.clear();
        self.per_conductivity
            .extend(conductivity.iter().map(|sigma| sigma.recip()));
        self.resistivity.clear();
        let horizontal = self.per_conductivity.iter().enumerate();
        self.resistivity
            .extend(horizontal.map(|(layer, rho)| factor(layer) * rho));
        self.operator
            .predict(&self.thickness, &self.resistivity, data, jacobian.is_some());

        let Some(jacobian) = jacobian else { return };
        let (layout, per_f) = (model.layout(), f.recip());
        let [height, anisotropy] =
            [ParameterName::SensorHeight, ParameterName::Anisotropy].map(|name| layout.index(name));
        // The operator's derivatives are in the layout's order too, but of ρa, and by resistivity.
        let slopes = self
            .operator
            .slopes
            .chunks_exact(layout.conductivities().end)
            .zip(&self.operator.apparent);
        for (row, (slopes, apparent)) in jacobian.chunks_exact_mut(model.values().len()).zip(slopes)
        {
            let (scale, mut by_ln_f) = (apparent.recip(), 0.0);
            for (layer, column) in layout.conductivities().enumerate() {
                let by_ln_resistivity = slopes[column] * self.resistivity[layer] * scale;
                row[column] = -by_ln_resistivity * self.per_conductivity[layer];
                if layer < half_space {
                    row[layer] = slopes[layer] * f * scale;
                    by_ln_f += row[layer] * thickness[layer] + by_ln_resistivity;
                }
            }
            (row[height], row[anisotropy]) = (0.0, by_ln_f * per_f);
        }
    }
}
