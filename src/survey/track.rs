//! Where and when each station was, and what else was measured there.

use super::Series;
use crate::numeric::Maybe;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

/// 1σ of where a hole is: by a hand-held GPS, and on a line that was measured out.
const GPS_ERROR_M: f64 = 3.0;
const TAPE_ERROR_M: f64 = 0.5;

keyed_enum! {
    /// A number that a station may have. The key is its column in exports.
    Field {
        Line = "line", "Line";
        Sample = "sample", "Sample";
        Time = "time_s", "Time";
        Latitude = "latitude", "Latitude";
        Longitude = "longitude", "Longitude";
        X = "x_m", "x";
        Y = "y_m", "y";
        East = "east_m", "East of the first fix";
        North = "north_m", "North of the first fix";
        Distance = "distance_m", "Distance along track";
        Height = "sensor_height_m", "Sensor height";
        Drilled = "drilled_thickness_m", "Drilled thickness";
        DrilledError = "drilled_error_m", "Error of the drilled thickness";
        DrilledDistance = "drilled_distance_m", "Distance to the drill hole";
        Platelet = "drilled_platelet_m", "Drilled platelet layer";
        Snow = "snow_depth_m", "Snow depth";
        SnowDistance = "snow_distance_m", "Distance to the snow probe";
        Depth = "depth_m", "Depth";
        Temperature = "temperature_c", "Temperature (°C)";
        Density = "density_kg_m3", "Density (kg/m³)";
        Speed = "p_wave_speed_m_s", "P-wave speed (m/s)";
        Surface = "surface_elevation_m", "Surface elevation";
    }
}

keyed_enum! {
    /// Something amiss with a station.
    Flag {
        NoFix = "no GPS fix", "no GPS fix";
        Clipped = "clipped", "a reading at the instrument's limit, left out";
        Blank = "blank value", "a blank reading, left out";
        Unreadable = "unreadable value", "a value that is not a number, left out";
        Spike = "spike", "a spike, left out";
        BadStatus = "bad status", "bad instrument status";
        Malformed = "malformed row", "the wrong number of fields";
        Brushed = "left out by hand", "left out by hand";
        FreeAir = "free-air reading", "a free-air reading";
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flags(u16);

impl Flags {
    pub fn set(&mut self, flag: Flag) {
        self.0 |= 1 << flag as u16;
    }

    pub fn has(self, flag: Flag) -> bool {
        self.0 & (1 << flag as u16) != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Flag> {
        <Flag as crate::Keyed>::ALL
            .iter()
            .copied()
            .filter(move |&flag| self.has(flag))
    }

    /// Whether the whole station is left out, not just a value of it.
    pub fn leaves_out(self) -> bool {
        [
            Flag::BadStatus,
            Flag::Malformed,
            Flag::Brushed,
            Flag::FreeAir,
        ]
        .into_iter()
        .any(|flag| self.has(flag))
    }
}

/// Columns of equal length, one row a station.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Track {
    pub columns: BTreeMap<Field, Series>,
    pub flags: Vec<Flags>,
}

impl Track {
    /// This many stations, of which nothing is known yet.
    pub fn blank(stations: usize) -> Self {
        Self {
            columns: BTreeMap::new(),
            flags: vec![Flags::default(); stations],
        }
    }

    pub fn len(&self) -> usize {
        self.flags.len()
    }

    pub fn is_empty(&self) -> bool {
        self.flags.is_empty()
    }

    #[inline]
    pub fn column(&self, field: Field) -> Option<&[Maybe]> {
        self.columns.get(&field).map(|column| column.as_slice())
    }

    pub fn has(&self, field: Field) -> bool {
        self.columns.contains_key(&field)
    }

    #[inline]
    pub fn get(&self, field: Field, station: usize) -> Option<f64> {
        self.column(field)?[station].get()
    }

    /// The values that a column has, without its gaps.
    pub fn values(&self, field: Field) -> impl Iterator<Item = f64> + Clone {
        self.column(field)
            .unwrap_or_default()
            .iter()
            .filter_map(|value| value.get())
    }

    /// Whether a column has no gap and never falls.
    pub fn rises_steadily(&self, field: Field) -> bool {
        self.values(field).count() == self.len() && self.values(field).is_sorted()
    }

    pub fn insert(&mut self, field: Field, values: impl IntoIterator<Item: Into<Maybe>>) {
        self.columns
            .insert(field, values.into_iter().map(Into::into).collect());
    }

    /// Adds the column if the track does not have it.
    pub fn set(&mut self, field: Field, station: usize, value: impl Into<Maybe>) {
        let count = self.len();
        self.columns
            .entry(field)
            .or_insert_with(|| vec![Maybe::MISSING; count].into())[station] = value.into();
    }

    /// How much a column changes from the station before.
    pub fn change(&self, field: Field, station: usize) -> Option<f64> {
        let column = self.column(field)?;
        Some(column[station].get()? - column[station.saturating_sub(1)].get()?)
    }

    /// The fields of positions in a plane: those made from latitude and longitude, or else the file's own.
    pub fn plane(&self) -> Option<[Field; 2]> {
        [[Field::East, Field::North], [Field::X, Field::Y]]
            .into_iter()
            .find(|axes| axes.iter().all(|&axis| self.has(axis)))
    }

    /// A station's values of two fields, if it has both.
    pub fn point(&self, [first, second]: [Field; 2], station: usize) -> Option<[f64; 2]> {
        Some([self.get(first, station)?, self.get(second, station)?])
    }

    /// 1σ of how far the hole that a station has been given is from it.
    pub fn hole_place_error_m(&self, station: usize) -> f64 {
        let fix_m = if self.has(Field::Latitude) {
            GPS_ERROR_M
        } else {
            TAPE_ERROR_M
        };
        fix_m.hypot(self.get(Field::DrilledDistance, station).unwrap_or(0.0))
    }

    pub fn length_m(&self) -> Option<f64> {
        Some(
            self.get(Field::Distance, self.len().checked_sub(1)?)?
                - self.get(Field::Distance, 0)?,
        )
    }

    /// The runs of stations that share a line.
    pub fn lines(&self) -> Vec<Range<usize>> {
        let Some(lines) = self.column(Field::Line) else {
            return std::iter::once(0..self.len()).collect();
        };
        let mut start = 0;
        let runs = lines.chunk_by(|a, b| a == b || a.is_missing() || b.is_missing());
        runs.map(|run| {
            start += run.len();
            start - run.len()..start
        })
        .collect()
    }

    /// A track of these stations alone.
    pub fn select(&self, stations: impl Iterator<Item = usize> + Clone) -> Self {
        let pick = |(&field, column): (&Field, &Series)| {
            (
                field,
                stations.clone().map(|station| column[station]).collect(),
            )
        };
        Self {
            columns: self.columns.iter().map(pick).collect(),
            flags: stations
                .clone()
                .map(|station| self.flags[station])
                .collect(),
        }
    }

    /// How many stations have each flag, in words; empty if none has any.
    pub fn flag_tally(&self) -> String {
        let flagged = self
            .flags
            .iter()
            .filter(|&&flags| flags != Flags::default());
        crate::numeric::text::tally(
            flagged
                .flat_map(|flags| flags.iter())
                .map(crate::Keyed::key),
        )
    }
}
