//! A campaign's table, as it is written to a file.

use super::Row;
use crate::analysis::digest::Digest;
use crate::analysis::statistics::Statistics;
use crate::formats::writer::Table;
use crate::inversion::Estimate;

fn push_statistic<'a>(
    table: &mut Table<'a>,
    rows: &'a [Row],
    name: &str,
    of: fn(&Statistics) -> Estimate,
) {
    let thickness = move |row: usize| rows[row].digest()?.thickness.as_ref();
    let interval = move |row| thickness(row).filter(|all| all.has_intervals).map(of);
    table.number(name, move |row| Some(of(thickness(row)?).value));
    table.number(format!("{name}_lo"), move |row| Some(interval(row)?.low));
    table.number(format!("{name}_hi"), move |row| Some(interval(row)?.high));
}

pub fn table(rows: &[Row]) -> Table<'_> {
    let digest = move |row: usize| rows[row].digest();
    let mut table = Table::new(rows.len());
    table.text("file", move |row| rows[row].file.as_str());
    table.text("date", move |row| {
        digest(row).and_then(Digest::date).unwrap_or_default()
    });
    table.exact("stations", move |row| Some(digest(row)?.stations as f64));
    table.number("length_m", move |row| digest(row)?.length_m);
    push_statistic(&mut table, rows, "mean_m", |all| all.mean);
    push_statistic(&mut table, rows, "median_m", |all| all.median);
    push_statistic(&mut table, rows, "mode_m", |all| all.mode);
    table.number("ridge_share", move |row| digest(row)?.ridge_share);
    table.number("snow_m", move |row| digest(row)?.snow_m);
    table.exact("poor_fits", move |row| {
        let poor_fits = digest(row)?.thickness.as_ref()?.poor_fits;
        Some(poor_fits.map_or(0.0, |poor| poor.count as f64))
    });
    for (axis, name) in ["latitude", "longitude"].into_iter().enumerate() {
        table.number(name, move |row| Some(digest(row)?.places.first()?[axis]));
    }
    table.text("note", move |row| rows[row].note());
    table
}
