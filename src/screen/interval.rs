//! A value with its interval as text, with as many digits as the interval warrants.

use crate::inversion::Estimate;
use crate::numeric::text::{grouped, significant};

/// An error whose first digits are below this keeps two of them: 0.14 would lose too much as 0.1.
const TWO_DIGITS_BELOW: f64 = 1.95;
/// An interval reads as ± while its longer side is at most this many times its shorter.
const EVEN_RATIO: f64 = 1.3;
/// No value is written with more digits than this, however small its error.
const MOST_DIGITS: i32 = 5;
/// A difference of this share is rounding. Results are stored in single precision.
const ROUNDING: f64 = 1e-6;

/// The power of ten of a number's first digit.
fn magnitude(value: f64) -> i32 {
    (value.abs() * (1.0 + ROUNDING)).log10().floor() as i32
}

/// The power of ten of the last digit that an error warrants.
fn last_place(error: f64) -> i32 {
    let first = magnitude(error);
    first - i32::from(error < TWO_DIGITS_BELOW * 10_f64.powi(first))
}

/// Rounded to a power of ten, with its trailing zeros and with thousands separators.
fn to_place(value: f64, place: i32) -> String {
    let step = 10_f64.powi(place);
    // Adding zero turns a negative zero into a plain one.
    let rounded = (value / step).round() * step + 0.0;
    if place < 0 {
        format!("{rounded:.*}", place.unsigned_abs() as usize)
    } else if rounded.abs() < 1e9 {
        let sign = if rounded < 0.0 { "-" } else { "" };
        format!("{sign}{}", grouped(rounded.abs().round() as usize))
    } else {
        significant(rounded, 3)
    }
}

/// Two digits, rounded by `round` so that a limit claims no more than the data do.
fn limit(value: f64, round: fn(f64) -> f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let place = magnitude(value) - 1;
    let steps = value / 10_f64.powi(place);
    let is_whole = (steps - steps.round()).abs() < ROUNDING * steps.abs();
    let steps = if is_whole {
        steps.round()
    } else {
        round(steps)
    };
    to_place(steps * 10_f64.powi(place), place)
}

fn and_unit(text: String, unit: &str) -> String {
    format!("{text} {unit}").trim_end().into()
}

/// "1.84 ± 0.04 m", or "4.3 (3.4 to 4.9) Ω m" where the two sides differ. An exact value has three digits.
pub fn with_interval(found: Estimate, unit: &str) -> String {
    let (below, above) = (found.value - found.low, found.high - found.value);
    let (shorter, longer) = (below.min(above), below.max(above));
    if !longer.is_finite() || longer <= 0.0 {
        return and_unit(significant(found.value, 3), unit);
    }
    let finest = magnitude(found.value.abs().max(longer)) + 1 - MOST_DIGITS;
    let place = last_place(found.half_width()).max(finest);
    let text = |value| to_place(value, place);
    let written = if longer <= EVEN_RATIO * shorter || text(below) == text(above) {
        let error = found.half_width().max(10_f64.powi(place));
        format!("{} ± {}", text(found.value), text(error))
    } else {
        let [value, low, high] = [found.value, found.low, found.high].map(text);
        format!("{value} ({low} to {high})")
    };
    and_unit(written, unit)
}

/// What the data say of a value that they do not resolve: "over 2,700 Ω m", "under 0.40 m", "0.12 to 0.25 m" or
/// "unresolved". An end is `None` where the data set no limit.
pub fn as_limits(low: Option<f64>, high: Option<f64>, unit: &str) -> String {
    let written = |end: Option<f64>, round| {
        end.filter(|end| end.is_finite())
            .map(|end| limit(end, round))
    };
    match (written(low, f64::floor), written(high, f64::ceil)) {
        (Some(low), Some(high)) => and_unit(format!("{low} to {high}"), unit),
        (Some(low), None) => and_unit(format!("over {low}"), unit),
        (None, Some(high)) => and_unit(format!("under {high}"), unit),
        (None, None) => "unresolved".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_match_the_interval() {
        for ([value, low, high], text) in [
            ([1.8412, 1.80, 1.882], "1.84 ± 0.04 m"),
            ([2.8, 2.66, 2.94], "2.80 ± 0.14 m"),
            ([4.306, 3.42, 4.86], "4.3 (3.4 to 4.9) m"),
            ([61_234.0, 57_000.0, 65_500.0], "61,000 ± 4,000 m"),
            ([-0.001, -0.041, 0.039], "0.00 ± 0.04 m"),
            ([2.0, 2.0 - 1e-9, 2.0 + 1e-9], "2.0000 ± 0.0001 m"),
            ([2.7, 2.7, 2.7], "2.7 m"),
        ] {
            let found = Estimate {
                low,
                high,
                ..Estimate::exactly(value)
            };
            assert_eq!(with_interval(found, "m"), text);
        }
    }

    #[test]
    fn a_limit_is_rounded_outward() {
        assert_eq!(as_limits(Some(2789.0), None, "Ω m"), "over 2,700 Ω m");
        assert_eq!(as_limits(None, Some(0.391), "m"), "under 0.40 m");
        assert_eq!(as_limits(Some(0.29), Some(0.5), ""), "0.29 to 0.50");
        assert_eq!(as_limits(None, Some(f64::INFINITY), "m"), "unresolved");
    }
}
