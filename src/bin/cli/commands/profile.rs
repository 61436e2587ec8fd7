//! `icesonde forward profile`

use crate::flags::input::read;
use crate::flags::pair::PairFlags;
use crate::output;
use crate::refusal::Result;
use clap::Args;
use icesonde::formats::ridge_profile;
use icesonde::formats::writer::{Table, Value};
use icesonde::forward::profile::{Crossing, Station, profile_response};

use std::path::PathBuf;

/// The model is good to about four digits.
const DIGITS: usize = 7;

#[derive(Args)]
pub struct Arguments {
    /// A CSV table, linear between its rows and level beyond them: distance_m, consolidated_m, total_thickness_m,
    /// ice_conductivity_s_m, rubble_conductivity_s_m and water_conductivity_s_m
    file: PathBuf,
    #[command(flatten)]
    pair: PairFlags,
    /// Above the level surface, m: one for all stations, or one for each, as on a dry sail
    #[arg(
        long,
        default_value = "0",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    height: Vec<f64>,
    /// The distances of the stations, each midway between transmitter and receiver, m
    #[arg(
        long,
        required = true,
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<f64>,
    /// Between the track and the ridge's crest, from 30 to 90
    #[arg(long, value_name = "DEGREES", default_value_t = 90.0)]
    crossing_angle: f64,
}

impl Arguments {
    fn stations(&self) -> Result<Vec<Station>> {
        let (heights, count) = (self.height.len(), self.at.len());
        if heights != 1 && heights != count {
            return Err(format!("--height needs one value, or one for each of the {count} in --at, but has {heights}").into());
        }
        let station = |(&distance_m, &height_m)| Station {
            distance_m,
            height_m,
        };
        Ok(self
            .at
            .iter()
            .zip(self.height.iter().cycle())
            .map(station)
            .collect())
    }
}

pub fn run(arguments: &Arguments) -> Result {
    let (name, bytes) = read(&arguments.file)?;
    let profile = ridge_profile::read(&name, &bytes)?;
    let coils = arguments.pair.coils()?;
    let stations = arguments.stations()?;
    let crossing = Crossing::from_degrees(arguments.crossing_angle)?;
    let responses = profile_response(&profile, &coils, &stations, crossing)?;

    // The table goes through all stations at one frequency, then at the next.
    let (coil_of, station_of) = (
        |row: usize| row / stations.len(),
        |row: usize| row % stations.len(),
    );
    let ppm = |row: usize| responses[station_of(row) * coils.len() + coil_of(row)];
    let mut table = Table::new(responses.len());
    table.exact("frequency_hz", |row| arguments.pair.frequency[coil_of(row)]);
    table.exact("distance_m", |row| arguments.at[station_of(row)]);
    table.push("inphase_ppm", |row| Value::with_digits(ppm(row).re, DIGITS));
    table.push("quadrature_ppm", |row| {
        Value::with_digits(ppm(row).im, DIGITS)
    });
    output::print(&table)
}
