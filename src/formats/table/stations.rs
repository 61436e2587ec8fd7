//! A sheet's positions, times and status columns as a track.

use super::sheet::{Sheet, SheetColumn};
use super::{hole_snow, plausibility, positions};
use crate::formats::column::Role;
use crate::formats::report::{Report, WhyUnused};
use crate::formats::time::{self, DAY_S, Midnights};
use crate::numeric::Maybe;
use crate::numeric::statistics::median;
use crate::survey::{Field, Flag, Flags, Track};
use std::collections::BTreeMap;

/// No sensor logs a hundred times a second. In days, this is a quarter of an hour.
const SHORTEST_STEP_S: f64 = 0.01;

/// A track in the making. Its columns hold NaN for a blank.
struct Stations {
    columns: BTreeMap<Field, Vec<f64>>,
    flags: Vec<Flags>,
}

/// A reader's numbers, NaN for a blank, as a survey holds them.
pub(in crate::formats) fn with_gaps(numbers: Vec<f64>) -> Vec<Maybe> {
    numbers.into_iter().map(Maybe::from).collect()
}

/// The one place where readers make a track.
pub(in crate::formats) fn track(
    columns: impl IntoIterator<Item = (Field, Vec<f64>)>,
    flags: Vec<Flags>,
) -> Track {
    Track {
        columns: columns
            .into_iter()
            .map(|(field, numbers)| (field, with_gaps(numbers).into()))
            .collect(),
        flags,
    }
}

/// Moves the positions, times and other station values out of a sheet, into a track.
pub(in crate::formats) fn take_track(sheet: &mut Sheet, report: &mut Report) -> Track {
    let is_empty = |column: &SheetColumn| column.role().field().is_some() && column.is_blank();
    sheet.leave_columns(WhyUnused::Empty, report, is_empty);
    read_serial_days(sheet, report);
    let mut stations = Stations::take(sheet);
    stations.join_dates(sheet);
    stations.count_midnights();
    positions::settle(&mut stations.columns, &mut stations.flags, sheet, report);
    stations.flag_bad_status(sheet);
    let mut track = track(stations.columns, stations.flags);
    plausibility::check_values(&track, report);
    hole_snow::add(&mut track, sheet, report);
    track
}

/// Times without a unit are seconds, unless they are a spreadsheet's days that have lost their format.
fn read_serial_days(sheet: &mut Sheet, report: &mut Report) {
    let is_open = |one: &&mut SheetColumn| one.role() == Role::Time && one.column.unit.is_none();
    let Some(column) = sheet.columns.iter_mut().find(is_open) else {
        return;
    };
    if !column
        .values()
        .all(|days| time::from_serial_days(days).is_some())
    {
        return;
    }
    let steps = column.numbers.windows(2).map(|two| two[1] - two[0]);
    if median(steps.filter(|&step| step > 0.0)).is_some_and(|step| step < SHORTEST_STEP_S) {
        report.assume(format!(
            "Column {} was read as a spreadsheet's count of days.",
            column.name
        ));
        for value in &mut column.numbers {
            *value = time::from_serial_days(*value).unwrap_or(f64::NAN);
        }
    }
}

impl Stations {
    fn take(sheet: &mut Sheet) -> Self {
        let mut columns = BTreeMap::new();
        for column in sheet.columns.iter_mut() {
            let Some(field) = column.role().field() else {
                continue;
            };
            // Lines in words are numbered from 1.
            let first = if column.labels.is_empty() { 0.0 } else { 1.0 };
            let scale = column.scale();
            let mut values = std::mem::take(&mut column.numbers);
            for value in &mut values {
                *value = *value * scale + first;
            }
            columns.insert(field, values);
        }
        if sheet.marked_lines.len() == sheet.flags.len() {
            let lines = std::mem::take(&mut sheet.marked_lines);
            columns.entry(Field::Line).or_insert(lines);
        }
        Self {
            columns,
            flags: std::mem::take(&mut sheet.flags),
        }
    }

    fn join_dates(&mut self, sheet: &Sheet) {
        let Some(dates) = sheet.get(Role::Date) else {
            return;
        };
        let midnights = || vec![0.0; dates.numbers.len()];
        let times = self.columns.entry(Field::Time).or_insert_with(midnights);
        for (time, date) in times.iter_mut().zip(&dates.numbers) {
            if !time::is_dated(*time) {
                *time += date;
            }
        }
    }

    /// A clock without a date starts again at midnight.
    fn count_midnights(&mut self) {
        let times = self.columns.get_mut(&Field::Time).into_iter().flatten();
        let mut midnights = Midnights::default();
        for time in times.filter(|time| **time <= DAY_S) {
            *time = midnights.unwrap(*time);
        }
    }

    fn flag_bad_status(&mut self, sheet: &Sheet) {
        let Some(status) = sheet.get(Role::Status) else {
            return;
        };
        for (row, flags) in self.flags.iter_mut().enumerate() {
            if status.get(row).is_some_and(|status| status != 0.0) {
                flags.set(Flag::BadStatus);
            }
        }
    }
}
