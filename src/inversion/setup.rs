//! An inversion as plain data, ready to be sent to a worker.

use super::Site;
use super::budget::ErrorModel;
use crate::earth::{LayerRole, Layout, Model, Parameter, ParameterName, Prior};
use crate::forward::{Coil, Electrodes, Orientation};
use crate::ice::shelf::Shelf;
use crate::numeric::statistics::{deviation, mean, rms};
use crate::survey::{Channel, Coefficients, Component, Reading};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// How hard to look for the best model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Effort {
    /// Stop at the first fit within the errors: for the stations of an EM survey.
    Quick,
    /// Go on until three starts agree: for many DC soundings.
    Careful,
    /// The same, after four starts for each unknown.
    Exhaustive,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EmPair {
    pub coil: Coil,
    pub raised_m: f64,
    pub calibration: Option<Coefficients>,
}

/// How one instrument's part of the data was measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Acquisition {
    /// Both channels of each pair. Without a height of its own it takes the model's.
    Em {
        pairs: Vec<EmPair>,
        height_m: Option<f64>,
    },
    /// `level` is a factor on all its readings.
    Dc {
        electrodes: Vec<Electrodes>,
        level: Option<ParameterName>,
    },
}

impl Acquisition {
    pub fn data_count(&self) -> usize {
        match self {
            Self::Em { pairs, .. } => Channel::count(pairs.len()),
            Self::Dc { electrodes, .. } => electrodes.len(),
        }
    }

    /// Empty for a DC sounding.
    pub fn pairs(&self) -> &[EmPair] {
        match self {
            Self::Em { pairs, .. } => pairs,
            Self::Dc { .. } => &[],
        }
    }
}

/// The model norm of Hunkeler et al. (2016), eq. 6.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Smoothing {
    pub reference_s_m: f64,
    /// αs times each layer's thickness.
    pub smallness: Vec<f64>,
    /// αz over half the distance between the centres of each two layers.
    pub flatness: Vec<f64>,
    pub sharp: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Method {
    Layers,
    Smooth(Smoothing),
    /// A factor on the weight that the data suggest.
    Lateral(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub layout: Layout,
    /// The laws of an ice shelf, if the model is one.
    pub shelf: Option<Shelf>,
    pub acquisitions: Vec<Acquisition>,
    /// In the order of the layout.
    pub parameters: Vec<Parameter>,
    /// The positions of those that are solved for. One of them may be locked here, if other soundings have it free.
    pub free: Vec<usize>,
    pub method: Method,
    pub robust: bool,
    /// The sum of all thicknesses, where it is fixed.
    pub total_m: Option<f64>,
    /// The layers that a drill goes through; empty where layers have no roles.
    pub drilled: Range<usize>,
    /// The errors of a real survey, unless the intervals are to hold noise alone.
    pub errors: Option<Arc<ErrorModel>>,
    pub effort: Effort,
    /// The least noise in ppm, if many stations share this setup: what a table of their responses is measured by.
    pub shared_noise: Option<f64>,
}

impl Setup {
    pub fn parameter(&self, name: ParameterName) -> &Parameter {
        &self.parameters[self.layout.index(name)]
    }

    /// A parameter's place among those that are solved for.
    pub fn place_among_free(&self, name: ParameterName) -> Option<usize> {
        self.free.binary_search(&self.layout.position(name)?).ok()
    }

    /// The layer that a first guess and a second solution are about: the ice, or where layers have no roles the top one.
    pub fn main_layer(&self) -> Option<usize> {
        self.layout
            .layer_of(LayerRole::Ice)
            .or(self.layout.thicknesses().next())
    }

    /// Whether the drilled thickness is a sum of layers, which has an estimate of its own after the free parameters'.
    pub fn sums_layers(&self) -> bool {
        self.drilled.len() > 1
    }

    pub fn estimate_count(&self) -> usize {
        self.free.len() + usize::from(self.sums_layers())
    }

    /// A station's data with the self-calibration's corrections.
    pub fn corrected(&self, mut site: Site) -> Site {
        let Some(errors) = &self.errors else {
            return site;
        };
        site.widen_holes(&self.drilled, errors.unevenness_m);
        if !errors.applied.corrects_the_sensor() {
            return site;
        }
        for ((_, data), &coil) in self.em_pairs().zip(&errors.coil_of_pair) {
            let correction = errors.applied.correction(coil);
            let corrected = correction.correct(Reading::from(
                data.map(|datum| site.data[datum].observed.get()),
            ));
            for (datum, component) in data.into_iter().zip(Component::BOTH) {
                let datum = &mut site.data[datum];
                datum.observed = corrected[component].into();
                datum.noise = datum.noise.map(|noise| correction.gain * noise);
            }
        }
        site
    }

    /// Whether a thickness is all that is fitted to one pair of HCP coils, which a log may turn for some stations. Their
    /// response has a peak, and a solution on either side of it.
    pub fn has_two_branches(&self) -> bool {
        let [Acquisition::Em { pairs, .. }] = self.acquisitions.as_slice() else {
            return false;
        };
        let count = |orientation| {
            pairs
                .iter()
                .filter(|pair| pair.coil.orientation == orientation)
                .count()
        };
        let main = self
            .main_layer()
            .and_then(|layer| self.place_among_free(ParameterName::Thickness(layer)));
        self.free.len() == 1 && main.is_some() && pairs.len() <= 2 && count(Orientation::Hcp) == 1
    }

    /// One coil pair cannot tell the ice from a layer under it. That layer is then taken to be as the holes found it, with
    /// the spread of one more draw from them. Gives that prior, if there is one.
    pub(super) fn take_hidden_layer_from_holes<'a>(
        &mut self,
        sites: impl Iterator<Item = &'a Site>,
    ) -> Option<Prior> {
        /// Fewer say nothing of a spread.
        const FEWEST_HOLES: usize = 3;
        let layer = self.errors.as_ref()?.hidden_layer?;
        let found: Vec<Prior> = sites
            .flat_map(|site| &site.known)
            .filter(|known| known.layers == (layer..layer + 1))
            .map(|known| known.prior)
            .collect();
        let (values, count) = (|| found.iter().map(|hole| hole.value), found.len() as f64);
        let spread = deviation(values()).zip(rms(found.iter().map(|hole| hole.error)));
        let prior = mean(values())
            .zip(spread)
            .filter(|_| found.len() >= FEWEST_HOLES)
            .map(|(value, (scatter, error))| Prior {
                value,
                error: scatter.max(error) * (1.0 + 1.0 / count).sqrt(),
            });
        self.parameters[self.layout.index(ParameterName::Thickness(layer))].prior = prior;
        prior
    }

    /// The locked and starting values.
    pub fn model(&self) -> Model {
        Model::from_fn(&self.layout, |name| self.parameter(name).value)
    }

    /// Each acquisition, with the place of its data among all.
    pub fn parts(&self) -> impl Iterator<Item = (&Acquisition, Range<usize>)> {
        self.acquisitions.iter().scan(0, |end, acquisition| {
            let start = *end;
            *end += acquisition.data_count();
            Some((acquisition, start..*end))
        })
    }

    pub fn data_count(&self) -> usize {
        self.acquisitions.iter().map(Acquisition::data_count).sum()
    }

    /// Each coil pair of every instrument, with the places of its in-phase and quadrature among the data.
    pub fn em_pairs(&self) -> impl Iterator<Item = (&EmPair, [usize; 2])> {
        self.parts().flat_map(|(acquisition, data)| {
            let places =
                move |pair| Channel::both_of(pair).map(|channel| data.start + channel.position());
            acquisition
                .pairs()
                .iter()
                .enumerate()
                .map(move |(index, pair)| (pair, places(index)))
        })
    }

    /// 100 times the rms of ln(data / model), over the DC readings in use.
    pub fn dc_misfit_percent(&self, site: &Site, predicted: &[f64]) -> Option<f64> {
        let dc = self
            .parts()
            .filter(|(acquisition, _)| matches!(acquisition, Acquisition::Dc { .. }));
        let residual = |datum: usize| {
            site.data[datum]
                .used()
                .map(|(observed, _)| observed - predicted[datum])
        };
        Some(100.0 * rms(dc.flat_map(|(_, data)| data).map(residual))?)
    }
}

impl Site {
    /// Adds an error to what was drilled through these layers.
    pub(super) fn widen_holes(&mut self, drilled: &Range<usize>, error_m: f64) {
        for known in self
            .known
            .iter_mut()
            .filter(|known| known.layers == *drilled)
        {
            known.prior.error = known.prior.error.hypot(error_m);
        }
    }
}
