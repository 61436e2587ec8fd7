//! An ice shelf's measured profiles, as inputs of its plan.

use crate::Result;
use crate::error::within;
use crate::ice::firn::{density_from_speed, relative_density};
use crate::inversion::Inputs;
use crate::numeric::sort_by_number;
use crate::survey::{Field, Track};

/// A field's values against depth, converted and sorted; `None` if the table has none.
fn depth_profile(
    track: &Track,
    field: Field,
    convert: fn(f64) -> Result<f64>,
) -> Result<Option<Vec<(f64, f64)>>> {
    let measured = (0..track.len()).filter_map(|row| track.point([Field::Depth, field], row));
    let mut points = measured
        .map(|[depth, value]| Ok((depth.abs(), convert(value)?)))
        .collect::<Result<Vec<_>>>()?;
    sort_by_number(&mut points, |&(depth, _)| depth);
    Ok(Some(points).filter(|points| !points.is_empty()))
}

/// An ice shelf's measured density (or else seismic speed) and temperature against depth.
pub(super) fn add_profiles(inputs: &mut Inputs, track: &Track) -> Result<()> {
    let density = match depth_profile(track, Field::Density, relative_density)? {
        None => depth_profile(track, Field::Speed, |speed| {
            relative_density(density_from_speed(speed)?)
        })?,
        measured => measured,
    };
    if let Some(density) = density {
        inputs.density = density;
    }
    if let Some(temperature) = depth_profile(track, Field::Temperature, |value| {
        within("the temperature", value, -100.0, 1.0, "°C")
    })? {
        inputs.temperature = temperature;
    }
    Ok(())
}
