//! The processing steps, in their order.

use super::{Locator, Processing, calibrate, filters, nearest, path, stations_of};
use crate::Result;
use crate::error::within;
use crate::survey::{Calibration, EmSurvey, Field, Flag, PointKind, Points, Sensor};

/// Marks the stations that the user has set aside.
pub fn flag_stretches(survey: &mut EmSurvey, processing: &Processing) -> Result<()> {
    for (stretches, flag) in [
        (&processing.left_out, Flag::Brushed),
        (&processing.free_air, Flag::FreeAir),
    ] {
        for &stretch in stretches {
            let stations = stations_of(stretch, survey.track.len())?;
            survey.track.flags[stations]
                .iter_mut()
                .for_each(|flags| flags.set(flag));
        }
    }
    Ok(())
}

/// What a survey draws on from other files.
#[derive(Default)]
pub struct SupportingData<'a> {
    pub calibration: Option<Calibration>,
    pub points: Vec<&'a Points>,
}

/// Runs every step. `notes` receives a sentence for each thing that the user should know.
pub fn run(
    mut survey: EmSurvey,
    sensor: &Sensor,
    processing: &Processing,
    supporting: &SupportingData,
    notes: &mut Vec<String>,
) -> Result<(EmSurvey, Locator)> {
    flag_stretches(&mut survey, processing)?;
    filters::remove_drift(
        &mut survey,
        &processing.free_air,
        supporting.calibration.is_some(),
        notes,
    )?;
    if let Some(threshold) = processing.despike {
        filters::despike(
            &mut survey,
            within("the spike threshold", threshold, 1.0, 1000.0, "")?,
            notes,
        );
    }
    if let Some(calibration) = &supporting.calibration {
        calibrate::apply(&mut survey, calibration, sensor, notes)?;
    }
    let offset = within(
        "the clock offset",
        processing.clock_offset_s.unwrap_or(0.0),
        -1e9,
        1e9,
        "s",
    )?;
    if let Some(times) = survey
        .track
        .columns
        .get_mut(&Field::Time)
        .filter(|_| offset != 0.0)
    {
        times
            .iter_mut()
            .for_each(|time| *time = time.map(|time| time + offset));
    }

    let of_kind = |kind| {
        supporting
            .points
            .iter()
            .filter(move |points| points.kind == kind)
            .map(|points| &points.track)
    };
    let locator = Locator::new(
        &survey.track,
        &of_kind(PointKind::Gnss).collect::<Vec<_>>(),
        processing.close_loop,
        notes,
    )?;
    locator.measure(&mut survey.track, notes);
    path::split_lines(&mut survey.track, &processing.splits, processing.gap_m)?;
    if let Some(step_m) = processing.average_m {
        survey = filters::average(
            &survey,
            within("the averaging distance", step_m, 0.01, 1e5, "m")?,
            notes,
        )?;
    }
    let reach_m = processing.reach_m()?;
    for snow in of_kind(PointKind::Snow) {
        nearest::attach_snow(&mut survey.track, snow, &locator, reach_m, notes)?;
    }
    for holes in of_kind(PointKind::DrillHoles) {
        nearest::attach_holes(&mut survey.track, holes, &locator, reach_m, notes)?;
    }
    for points in supporting
        .points
        .iter()
        .filter(|points| points.track.has(Field::Surface))
    {
        nearest::attach_surface(&mut survey.track, &points.track, &locator, reach_m, notes)?;
    }
    Ok((survey, locator))
}
