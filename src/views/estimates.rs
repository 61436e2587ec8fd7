//! A fitted value and its interval, as text.

use crate::earth::ParameterName;
use crate::inversion::{Estimate, Quantity, StationResult};
use crate::numeric::text::{rough, short, significant};
use crate::screen::interval::{as_limits, with_interval};

/// An end of an interval this near a bound, as a share of it, is the bound's doing and not the data's.
const AT_BOUND: f64 = 1e-3;

/// The ends of a parameter's interval that the data set, in the user's unit.
fn limits(station: StationResult, quantity: &Quantity) -> Option<[Option<f64>; 2]> {
    let found = station.estimate(quantity.parameter)?;
    let (least, most) = station.setup().parameter(quantity.parameter).bounds;
    let low = Some(found.low).filter(|&low| low > least + AT_BOUND * least.abs());
    let high = Some(found.high).filter(|&high| high < most - AT_BOUND * most.abs());
    let ends = if quantity.inverse {
        [high, low]
    } else {
        [low, high]
    };
    Some(ends.map(|end| end.map(|end| quantity.convert(end))))
}

/// The main layer's two thicknesses, where nothing decides between them.
fn two_solutions(station: StationResult, name: ParameterName) -> Option<String> {
    let main = ParameterName::Thickness(station.setup().main_layer()?);
    let is_undecided = name == main && !station.fit().reason?.decides();
    let other_m = station.fit().second_m.get().filter(|_| is_undecided)?;
    let taken_m = station.value(main)?;
    let [thinner, thicker] =
        [taken_m.min(other_m), taken_m.max(other_m)].map(|m| significant(m, 2));
    Some(format!("{thinner} or {thicker} m"))
}

/// A fitted value with its interval, or the limits of one that is unresolved.
pub fn headline_text(station: StationResult, quantity: &Quantity) -> String {
    let name = quantity.parameter;
    let Some((found, [low, high])) = station.reported(quantity).zip(limits(station, quantity))
    else {
        return "–".into();
    };
    let is_narrow = |own: Estimate| {
        station
            .setup()
            .parameter(name)
            .is_resolved(own.low, own.high)
    };
    if station.is_resolved(name) {
        with_interval(found, quantity.unit)
    } else if let Some(both) = two_solutions(station, name) {
        both
    } else if station.estimate(name).is_some_and(is_narrow) {
        // It is unresolved for a reason that its interval does not show, such as a layer too thin to be seen.
        as_limits(None, None, quantity.unit)
    } else {
        as_limits(low, high, quantity.unit)
    }
}

pub fn value_text(station: StationResult, quantity: &Quantity) -> String {
    short(station.reported(quantity).map(|found| found.value))
}

/// The interval's ends, and the part of it that all stations share.
pub fn range_text(found: Estimate) -> String {
    let range = format!("{} to {}", rough(found.low), rough(found.high));
    if found.systematic > 0.0 {
        format!("{range}, ±{} systematic", rough(found.systematic))
    } else {
        range
    }
}

pub fn interval_text(station: StationResult, quantity: &Quantity) -> String {
    match station.reported(quantity) {
        _ if station.is_locked(quantity.parameter) => "Fixed.".into(),
        None => "68 %: – to –.".into(),
        Some(found) if station.is_resolved(quantity.parameter) => {
            format!("68 %: {}.", range_text(found))
        }
        Some(found) => format!("Unresolved: {}.", range_text(found)),
    }
}

/// "Ice thickness (m)", or the label alone for a pure number.
pub fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() {
        label.into()
    } else {
        format!("{label} ({unit})")
    }
}
