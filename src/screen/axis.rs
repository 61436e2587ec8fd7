//! An axis of a plot: its range, and the round values on it.

use crate::numeric::statistics::extent;
use serde::{Deserialize, Serialize};

/// The share of its range that an axis leaves free at each end, so that no mark touches the frame.
pub(super) const MARGIN: f64 = 0.06;
/// A larger value would overflow the arithmetic of the axis.
const LARGEST: f64 = 1e100;
/// A difference of this share is rounding.
const ROUNDING: f64 = 1e-9;
/// Values that span fewer decades count as one value, and get so many decades on either side.
const FLAT_DECADES: f64 = 0.2;
const SPARE_DECADES: f64 = 0.3;
/// A log axis of fewer decades has too few round powers, and takes the ticks of a linear one.
const FEWEST_LOG_DECADES: f64 = 0.9;
const MOST_TICKS: usize = 50;

/// Its range is never flat, reversed or, on a log axis, below zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// Empty for an axis that shares the numbers of the panel below.
    pub label: String,
    low: f64,
    high: f64,
    pub log: bool,
    /// On a colour axis: whether the colours run the other way.
    pub downward: bool,
    /// On an x axis: what stands at 1, 2 and so on, in place of numbers. Usually empty.
    pub names: Vec<String>,
}

impl Axis {
    /// From the least to the greatest usable value, and `margin` of that range further at each end.
    pub fn new(
        label: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
        log: bool,
        margin: f64,
    ) -> Self {
        let (low, high) = extent(
            values
                .into_iter()
                .map(|value| if log { value.log10() } else { value })
                .filter(|value| value.abs() < LARGEST),
        )
        .unwrap_or((0.0, 1.0));
        let least = if log {
            FLAT_DECADES
        } else {
            ROUNDING * high.abs()
        };
        let spare = if high - low > least {
            margin * (high - low)
        } else if log {
            SPARE_DECADES
        } else {
            0.1 * high.abs().max(1.0)
        };
        Self {
            label: label.into(),
            low: low - spare,
            high: high + spare,
            log,
            downward: false,
            names: Vec::new(),
        }
    }

    pub fn linear(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::new(label, values, false, MARGIN)
    }

    pub fn log(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::new(label, values, true, MARGIN)
    }

    pub fn exact(label: impl Into<String>, (low, high): (f64, f64)) -> Self {
        Self::new(label, [low, high], false, 0.0)
    }

    pub fn down(self) -> Self {
        Self {
            downward: true,
            ..self
        }
    }

    pub fn unlabelled(&self) -> Self {
        Self {
            label: String::new(),
            ..self.clone()
        }
    }

    /// 0 at the low end and 1 at the high end. Zero on a log axis lies just below the low end.
    pub fn share(&self, value: f64) -> f64 {
        match self.log {
            true if value <= 0.0 => 0.0,
            true => (value.log10() - self.low) / (self.high - self.low),
            false => (value - self.low) / (self.high - self.low),
        }
    }

    pub fn value(&self, share: f64) -> f64 {
        let place = self.low + share * (self.high - self.low);
        if self.log { 10_f64.powf(place) } else { place }
    }

    /// The values at the low and the high end.
    pub fn ends(&self) -> [f64; 2] {
        [self.value(0.0), self.value(1.0)]
    }

    /// About `count` round values.
    pub fn ticks(&self, count: f64) -> Vec<f64> {
        // One tick alone gives no scale.
        let mut denser = [1.0, 1.5, 2.25, 3.5]
            .into_iter()
            .map(|factor| self.round_values(factor * count.max(2.0)));
        denser
            .find(|ticks| ticks.len() > 1)
            .unwrap_or_else(|| self.round_values(count.max(2.0)))
    }

    fn round_values(&self, count: f64) -> Vec<f64> {
        if self.log && self.high - self.low > FEWEST_LOG_DECADES {
            self.round_powers(count)
        } else {
            self.round_steps(count)
        }
    }

    /// Up to three values in each decade, or one in every few.
    fn round_powers(&self, count: f64) -> Vec<f64> {
        let (digits, every): (&[f64], f64) = match count / (self.high - self.low) {
            3.0.. => (&[1.0, 2.0, 5.0], 1.0),
            2.0.. => (&[1.0, 3.0], 1.0),
            each => (&[1.0], each.recip().ceil()),
        };
        let decades = (self.low.floor() as i32..=self.high.ceil() as i32)
            .filter(|decade| decade % every as i32 == 0);
        let all =
            decades.flat_map(|decade| digits.iter().map(move |digit| digit * 10_f64.powi(decade)));
        all.filter(|&tick| (-ROUNDING..=1.0 + ROUNDING).contains(&self.share(tick)))
            .collect()
    }

    /// The multiples of 1, 2 or 5 times a power of ten.
    fn round_steps(&self, count: f64) -> Vec<f64> {
        let (low, high) = (self.value(0.0), self.value(1.0));
        let unit = 10_f64.powf(((high - low) / count).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * unit)
            .find(|step| (high - low) / step <= count)
            .unwrap_or(10.0 * unit);
        ((low / step - ROUNDING).ceil() as i64..=(high / step + ROUNDING).floor() as i64)
            .take(MOST_TICKS)
            .map(|i| i as f64 * step)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_values_give_a_usable_axis() {
        let cases: [&[f64]; 7] = [
            &[],
            &[f64::NAN],
            &[3.0, 3.0],
            &[0.0],
            &[5.0, -2.0],
            &[0.0, 1e-3, f64::INFINITY],
            &[1e300, -1e300],
        ];
        for (values, log) in cases
            .into_iter()
            .flat_map(|values| [(values, false), (values, true)])
        {
            let axis = Axis::new("", values.iter().copied(), log, 0.0);
            assert!(
                axis.value(0.0) < axis.value(1.0) && axis.value(1.0).is_finite(),
                "{values:?}"
            );
            for count in [2.0, 5.0] {
                assert!(
                    (2..12).contains(&axis.ticks(count).len()),
                    "{values:?}, about {count}"
                );
            }
        }
    }
}
