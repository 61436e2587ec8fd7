//! One unknown of an inversion.

use serde::{Deserialize, Serialize};

/// What is known of a parameter before the data: a value and its 1σ error, in the parameter's unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prior {
    pub value: f64,
    pub error: f64,
}

/// What a prior is a normal distribution of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PriorScale {
    Linear,
    Logarithmic,
    /// One over the value: a resistivity, where the model holds the conductivity.
    Reciprocal,
}

impl PriorScale {
    /// How many errors the prior's value lies above `value`, and how fast that falls as `value` rises.
    pub fn pull(self, prior: Prior, value: f64) -> (f64, f64) {
        /// Keeps the logarithm and the reciprocal of zero finite.
        const LEAST_RATIO: f64 = 1e-30;
        let ratio = (value / prior.value).max(LEAST_RATIO);
        let (distance, slope) = match self {
            Self::Linear => (prior.value - value, 1.0),
            Self::Logarithmic => (-prior.value * ratio.ln(), ratio.recip()),
            Self::Reciprocal => (prior.value * (ratio.recip() - 1.0), ratio.powi(-2)),
        };
        (distance / prior.error, slope / prior.error)
    }
}

/// A parameter with its lock, bounds and prior.
///
/// Solvers work on x = ln(value + shift). The shift lets zero thickness or conductivity be an ordinary value,
/// which a plain logarithm would approach for ever.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    /// The value if locked; otherwise the first guess, if `guessed`.
    pub value: f64,
    pub locked: bool,
    pub guessed: bool,
    pub bounds: (f64, f64),
    /// Whether the user gave the lower bound, and the upper.
    pub bounds_given: (bool, bool),
    /// The range from which automatic starting models are drawn.
    pub likely: (f64, f64),
    pub shift: f64,
    /// An interval this narrow counts as resolved, however small the value.
    pub negligible: f64,
    pub prior: Option<Prior>,
    pub prior_scale: PriorScale,
}

impl Parameter {
    pub fn free(bounds: (f64, f64), likely: (f64, f64), shift: f64) -> Self {
        let value = ((likely.0 + shift) * (likely.1 + shift)).sqrt() - shift;
        Self {
            value,
            locked: false,
            guessed: false,
            bounds,
            bounds_given: (false, false),
            likely,
            shift,
            negligible: 0.0,
            prior: None,
            prior_scale: PriorScale::Linear,
        }
    }

    pub fn locked_at(self, value: f64) -> Self {
        Self {
            value,
            locked: true,
            ..self
        }
    }

    pub fn resolved_within(self, negligible: f64) -> Self {
        Self { negligible, ..self }
    }

    /// Whether it is locked at a default, and not at a value that the user gave.
    pub fn is_assumed(&self) -> bool {
        self.locked && !self.guessed
    }

    /// Whether the data confine the parameter: to a factor of 1.5, and away from its upper bound.
    pub fn is_resolved(&self, low: f64, high: f64) -> bool {
        /// Results are stored in single precision, so a value this near a bound is at it.
        const ROUNDING: f64 = 1e-5;
        let (least, most) = self.bounds;
        // A parameter that can change its sign has no meaningful ratio, and gets a quarter of its range instead.
        let widest = if least < 0.0 {
            (most - least) / 4.0
        } else {
            low / 2.0
        };
        let reaches_bound = high >= most - ROUNDING * most.abs();
        self.locked || (!reaches_bound && high - low <= widest.max(self.negligible))
    }

    /// The bounds of x.
    pub fn limits(&self) -> (f64, f64) {
        (
            self.x_from_value(self.bounds.0),
            self.x_from_value(self.bounds.1),
        )
    }

    #[inline]
    pub fn x_from_value(&self, value: f64) -> f64 {
        let value = if self.locked {
            self.value
        } else {
            value.max(self.bounds.0).min(self.bounds.1)
        };
        (value + self.shift).ln()
    }

    #[inline]
    pub fn value_from_x(&self, x: f64) -> f64 {
        if self.locked {
            return self.value;
        }
        let value = (x.exp() - self.shift).max(self.bounds.0).min(self.bounds.1);
        if (value - self.bounds.0).abs() < 1e-12 * self.shift {
            self.bounds.0
        } else {
            value
        }
    }
}
