//! A pair of coils, and the weights of its Hankel transform.

use super::Accuracy;
use super::hankel::{Grid, fold};
use crate::Result;
use crate::error::within;
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};
use std::sync::{Mutex, PoisonError};

pub(super) const MU0: f64 = 4e-7 * PI;

/// The nodes, and a weight for each.
type Weights = (Vec<f64>, Vec<f64>);

keyed_enum! {
    /// How transmitter and receiver are turned.
    #[non_exhaustive]
    Orientation {
        Hcp = "hcp", "HCP (vertical dipoles)";
        Vcp = "vcp", "VCP (horizontal dipoles)";
        Prp = "prp", "PRP (perpendicular)";
    }
}

/// A transmitter and receiver at one frequency.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coil {
    pub(crate) frequency_hz: f64,
    pub(crate) spacing_m: f64,
    pub(crate) bucking_m: Option<f64>,
    pub(crate) orientation: Orientation,
}

impl Coil {
    /// `bucking_m` is the distance from the transmitter to a passive bucking coil, if there is one.
    ///
    /// # Errors
    /// If a value is out of range, or the bucking coil does not lie between transmitter and receiver.
    pub fn new(
        frequency_hz: f64,
        spacing_m: f64,
        bucking_m: Option<f64>,
        orientation: Orientation,
    ) -> Result<Self> {
        within("the frequency", frequency_hz, 0.01, 1e7, "Hz")?;
        within("the coil spacing", spacing_m, 0.01, 1e4, "m")?;
        if let Some(bucking) = bucking_m {
            within(
                "the bucking coil's distance",
                bucking,
                0.05 * spacing_m,
                0.99 * spacing_m,
                "m",
            )?;
        }
        Ok(Self {
            frequency_hz,
            spacing_m,
            bucking_m,
            orientation,
        })
    }

    /// The quadrature that the low-induction formula σa = 4Q / (ωμ0 s²) gives for 1 S/m.
    pub(crate) fn ppm_per_s_m(&self) -> f64 {
        1e6 * TAU * self.frequency_hz * MU0 * self.spacing_m.powi(2) / 4.0
    }

    /// Nodes ln λ and weights w such that the response in ppm is Σ w λ² R(λ) exp(-2λh).
    ///
    /// They cost as much as some hundred responses and do not depend on the frequency, so the latest are kept.
    pub(super) fn weights(&self, accuracy: Accuracy) -> Weights {
        const MOST_KEPT: usize = 32;
        static KEPT: Mutex<Vec<((Coil, Accuracy), Weights)>> = Mutex::new(Vec::new());
        let key = (
            Self {
                frequency_hz: 0.0,
                ..*self
            },
            accuracy,
        );
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, weights)) = kept.iter().find(|(own, _)| *own == key) {
            return weights.clone();
        }
        let weights = self.new_weights(accuracy);
        kept.truncate(MOST_KEPT - 1);
        kept.insert(0, (key, weights.clone()));
        weights
    }

    fn new_weights(&self, accuracy: Accuracy) -> Weights {
        let ln_spacing = self.spacing_m.ln();
        let order = u8::from(self.orientation != Orientation::Hcp);
        let grid = Grid::new(
            order,
            -9.0 - ln_spacing,
            7.5 - self.bucking_m.map_or(ln_spacing, f64::ln),
            0.1,
            3.0,
        );
        let power = if self.orientation == Orientation::Vcp {
            2
        } else {
            3
        };
        let term = |sign: f64, distance: f64| (sign * 1e6 * distance.powi(power), distance);
        // Hunkeler et al. (2016), eq. 3: the bucking coil is a second receiver, wired in opposition.
        let terms: Vec<_> = [term(-1.0, self.spacing_m)]
            .into_iter()
            .chain(self.bucking_m.map(|s| term(1.0, s)))
            .collect();
        let mut weights = grid.weights(&terms, 0);
        if self.orientation == Orientation::Vcp {
            weights
                .iter_mut()
                .zip(&grid.ln_lambda)
                .for_each(|(weight, x)| *weight /= x.exp());
        }
        match accuracy {
            Accuracy::Survey => fold(&grid.ln_lambda, &weights, self.spacing_m),
            Accuracy::Fine => (grid.ln_lambda, weights),
        }
    }
}
