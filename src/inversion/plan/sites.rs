//! Gathers one row's data from the soundings and surveys of a plan.

use super::Plan;
use super::definition::Weighting;
use crate::earth::{LayerRole, Prior};
use crate::inversion::Errors;
use crate::inversion::{Datum, KnownThickness, Site};
use crate::survey::{DcSounding, EmSurvey, Field, Track, USABLE_HEIGHTS_M};

/// In the station weights, a signal counts as at least this many times its noise.
const WEAKEST_SIGNAL: f64 = 3.0;

/// 1σ of a probed snow depth as the mean under a sensor, and how much more for each metre from the probe.
const PROBE_ERROR_M: f64 = 0.03;
const SNOW_SLOPE: f64 = 0.01;
/// A platelet layer has no sharp base, and is measured by feeling for it with a bar on a tape.
const PLATELET_ERROR_M: f64 = 0.2;

impl Plan {
    pub fn site(&self, row: usize) -> Site {
        let mut site = Site {
            data: Vec::with_capacity(self.setup(row).data_count()),
            height_m: self
                .height(row)
                .filter(|height| USABLE_HEIGHTS_M.contains(height)),
            guess_m: self
                .guesses
                .get(row)
                .copied()
                .flatten()
                .filter(|&guess| guess >= 0.0),
            known: Vec::new(),
            step_m: Some(1.0),
            weight: 1.0,
        };
        for sounding in self.soundings.get(row).into_iter().flatten() {
            site.data.extend(self.dc_data(sounding));
        }
        for part in &self.surveys {
            let (survey, station) = (&part.survey, part.station(row));
            let usable = station.filter(|&station| {
                !survey.track.flags[station].leaves_out() && survey.usable_height(station).is_some()
            });
            let percent = self.noise_percent(survey);
            site.data.extend(part.channels().map(|channel| {
                Datum {
                    observed: station
                        .and_then(|station| survey.value(station, channel))
                        .into(),
                    noise: usable
                        .filter(|_| survey.is_used(channel))
                        .and_then(|station| survey.noise_with(percent, station, channel))
                        .into(),
                }
            }));
        }
        let Some(survey) = self.survey() else {
            return site;
        };
        if self.settings.hole_priors {
            site.known = self.drilled(&survey.track, row);
        }
        site.known.extend(self.probed_snow(&survey.track, row));
        if self.uses_neighbours() {
            site.step_m = self.step_m(&survey.track, row);
            site.weight = self
                .weighting
                .and_then(|weighting| weighting.weight(survey, row))
                .unwrap_or(1.0);
        }
        site
    }

    /// The whole budget holds the errors of gain and model by name, so they are not also counted as noise. The readings
    /// of one site keep them, since there they show as misfit.
    fn noise_percent(&self, survey: &EmSurvey) -> f64 {
        match self.settings.errors {
            Errors::Field if !self.settings.together => survey.random_noise_percent,
            _ => survey.noise_percent,
        }
    }

    fn dc_data(&self, sounding: &DcSounding) -> impl Iterator<Item = Datum> {
        let left_out = self.settings.left_out(&sounding.name);
        (1..).zip(&sounding.readings).map(move |(number, reading)| {
            let error =
                (reading.error_ohm_m.unwrap_or(0.0) / reading.rhoa_ohm_m).max(self.error_floor);
            Datum {
                observed: reading.rhoa_ohm_m.ln().into(),
                noise: (!left_out.contains(&number)).then_some(error).into(),
            }
        })
    }

    /// 1σ of what was drilled at a row: as the file gives it, or else the usual.
    pub fn hole_error_m(&self, track: &Track, row: usize, field: Field) -> f64 {
        let given_m = track
            .get(Field::DrilledError, row)
            .filter(|&error| error > 0.0);
        given_m.unwrap_or(match (field, self.settings.errors) {
            (Field::Platelet, Errors::Field) => PLATELET_ERROR_M,
            _ => self.settings.drilled_error_m(),
        })
    }

    fn drilled(&self, track: &Track, row: usize) -> Vec<KnownThickness> {
        let known = |field| {
            let layers = self.layers_under_prior(field)?;
            let value = track.get(field, row).filter(|&value| value >= 0.0)?;
            let error = self.hole_error_m(track, row, field);
            Some(KnownThickness {
                layers,
                prior: Prior { value, error },
            })
        };
        [Field::Drilled, Field::Platelet]
            .into_iter()
            .filter_map(known)
            .collect()
    }

    /// A probe goes through snow and slush, down to the ice. The depth changes with the distance from it.
    fn probed_snow(&self, track: &Track, row: usize) -> Option<KnownThickness> {
        let layers = 0..self
            .layout()
            .layer_of(LayerRole::Ice)
            .filter(|&ice| ice > 0)?;
        let value = track.get(Field::Snow, row).filter(|&value| value >= 0.0)?;
        let error =
            PROBE_ERROR_M.hypot(SNOW_SLOPE * track.get(Field::SnowDistance, row).unwrap_or(0.0));
        Some(KnownThickness {
            layers,
            prior: Prior { value, error },
        })
    }

    /// The distance from the station before, unless a gap or the start of a line lies between them.
    fn step_m(&self, track: &Track, row: usize) -> Option<f64> {
        let step_m = track.change(Field::Distance, row).unwrap_or(1.0);
        let is_same_line = track
            .change(Field::Line, row)
            .is_none_or(|change| change == 0.0);
        (step_m <= self.gap_m && is_same_line).then_some(step_m)
    }
}

impl Weighting {
    /// Hunkeler et al. (2016), eq. 12: weak signals, from thick ice, count for more.
    fn weight(self, survey: &EmSurvey, station: usize) -> Option<f64> {
        let signal = survey
            .value(station, self.channel)?
            .abs()
            .max(WEAKEST_SIGNAL * survey.noise(station, self.channel)?);
        Some((self.greatest_ppm / signal).max(1.0))
    }
}
