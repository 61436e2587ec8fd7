//! Inverts a few of a survey's stations under other set-ups.

use super::{Alternative, Unsaid};
use crate::analysis::statistics::PoorFits;
use crate::analysis::weights::weights;
use crate::formats::Import;

use crate::inversion::{
    Effort, Errors, Fit, Inputs, Measurements, ModelKind, Plan, Results, Settings, StationResult,
};
use crate::numeric::sort_by_number;
use crate::numeric::statistics::{mean, median};
use crate::process::{self, Processing, SupportingData};
use crate::project::workspace::supporting_data;
use crate::project::{Dataset, Project, Workspace};
use crate::survey::{Component, Data, EmLog, EmSurvey, Field, LogChannel, Track};
use std::sync::Arc;

/// Enough to find a fault that touches a twentieth of the track.
const STATIONS: usize = 60;
/// They are chosen among so many.
const CANDIDATES: usize = 3000;
/// A trial does not calibrate the sensor, so its readings get this error: the gains of a drifted and of a raw sensor.
const DRIFTED_PERCENT: f64 = 3.0;
const RAW_PERCENT: f64 = 15.0;
/// An answer fits poorly if another fits, and it makes this much more of the track fit poorly.
const RULING_SHARE: f64 = 0.04;
/// Any low-frequency quadrature falls steadily with thickness.
const RANKING_HZ: f64 = 5000.0;

/// How the sample fares under one set-up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    /// Without the poor fits, as in the statistics.
    pub median_m: Option<f64>,
    /// Of the stations that fit poorly or not at all.
    pub poor_share: f64,
    /// The mean square misfit, to which no station adds more than a very poor one.
    pub misfit: f64,
}

struct Tried {
    question: Unsaid,
    answer: Alternative,
    is_in_force: bool,
    trial: Option<Trial>,
}

/// How an answer agrees with the readings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Agreement {
    Fits,
    /// With the other answers as they are.
    FitsPoorly,
    /// With any of them.
    RuledOut,
}

/// What an answer would do.
#[derive(Clone, Debug, PartialEq)]
pub struct Consequence {
    pub answer: Alternative,
    /// To the median thickness.
    pub change_m: Option<f64>,
    pub agreement: Agreement,
}

#[derive(Clone)]
pub struct Trials<'a> {
    pub(super) dataset: &'a Dataset,
    /// The sample.
    pub(super) log: EmLog,
    used: Vec<Arc<Import>>,
    model: ModelKind,
    is_for_ice: bool,
    allowance_percent: f64,
    /// Under the data set's own set-up.
    pub(super) present: Trial,
}

/// Stations at equal steps of distance, ranked by their reading, and then at equal steps of rank. So their median is
/// nearly that of the whole track, and its thinnest and thickest ice are among them.
fn representative_rows(plan: &Plan, survey: &EmSurvey) -> Option<Vec<usize>> {
    let channel = survey.nearest_channel(Component::Quadrature, RANKING_HZ)?;
    let weights = weights(plan);
    let step = weights.iter().sum::<f64>() / CANDIDATES as f64;
    let (mut candidates, mut walked) = (Vec::new(), 0.0);
    for (station, weight) in weights.iter().enumerate() {
        walked += weight;
        let reading = survey
            .value(station, channel)
            .filter(|_| !survey.track.flags[station].leaves_out());
        while walked >= step {
            walked -= step;
            candidates.extend(reading.map(|reading| (reading, survey.row(station))));
        }
    }
    sort_by_number(&mut candidates, |&(reading, _)| reading);
    let at_rank = |i: usize| {
        Some(
            candidates
                .get((2 * i + 1) * candidates.len() / (2 * STATIONS))?
                .1,
        )
    };
    let mut rows: Vec<usize> = (0..STATIONS).map(at_rank).collect::<Option<_>>()?;
    sort_by_number(&mut rows, |&row| row as f64);
    Some(rows)
}

/// These rows alone, as stations without places: they are no neighbours.
fn sample(log: &EmLog, rows: &[usize]) -> EmLog {
    fn pick<T: Copy>(all: &[T], rows: &[usize]) -> Vec<T> {
        rows.iter()
            .filter_map(|&row| all.get(row).copied())
            .collect()
    }
    let channel = |whole: &LogChannel| LogChannel {
        name: whole.name.clone(),
        values: pick(&whole.values, rows),
        errors: pick(&whole.errors, rows),
        ..*whole
    };
    let mut track = Track::blank(rows.len());
    if let Some(heights) = log.track.column(Field::Height) {
        track.insert(Field::Height, pick(heights, rows));
    }
    EmLog {
        orientation: log.orientation,
        modes: pick(&log.modes, rows),
        evidence: log.evidence.clone(),
        ..EmLog::new(
            log.instrument,
            log.channels.iter().map(channel).collect(),
            track,
        )
    }
}

impl Trial {
    const FAILED: Self = Self {
        median_m: None,
        poor_share: 1.0,
        misfit: f64::INFINITY,
    };

    fn of(results: Results) -> Self {
        const WORST_RMS: f64 = 2.0 * Fit::POOR_RMS;
        let rms = |station: StationResult| {
            station
                .fit()
                .rms
                .get()
                .map_or(WORST_RMS, |rms| rms.min(WORST_RMS))
        };
        let fitting = results
            .stations()
            .filter(|&station| rms(station) <= Fit::POOR_RMS);
        Self {
            median_m: median(fitting.clone().map(StationResult::thickness_m))
                .or_else(|| median(results.stations().map(StationResult::thickness_m))),
            poor_share: 1.0 - fitting.count() as f64 / results.plan.rows() as f64,
            misfit: mean(results.stations().map(|station| rms(station).powi(2)))
                .unwrap_or(f64::INFINITY),
        }
    }

    pub fn fits(self) -> bool {
        self.poor_share <= PoorFits::SUSPECT_SHARE
    }
}

impl<'a> Trials<'a> {
    /// `None` unless the plan's rows are EM stations with readings.
    pub fn new(
        workspace: &Workspace,
        project: &Project,
        dataset: &'a Dataset,
        plan: &Plan,
    ) -> Option<Self> {
        let import = workspace.import(dataset).ok()?;
        let (Data::Em(log), survey) = (&import.data, plan.survey()?) else {
            return None;
        };

        let mut trials = Self {
            dataset,
            log: sample(log, &representative_rows(plan, survey)?),
            used: workspace.imports_used(project, dataset).ok()?,
            model: match plan.kind {
                ModelKind::Ridge => ModelKind::SeaIce,
                ModelKind::Smooth => Settings::usual_model(plan.is_over_ice()),
                own => own,
            },
            is_for_ice: survey.instrument.for_ice,
            allowance_percent: DRIFTED_PERCENT,
            present: Trial::FAILED,
        };
        trials.present = trials.with(&[])?;
        Some(trials)
    }

    /// Where the whole inversion has fewer poor fits than the trial of its own set-up, it has corrected a raw sensor.
    /// Then the trials allow for one, or they would blame the set-up.
    pub fn matched_to(mut self, poor_share: f64) -> Option<Self> {
        if self.present.poor_share > poor_share + RULING_SHARE {
            self.allowance_percent = RAW_PERCENT;
            self.present = self.with(&[])?;
        }
        Some(self)
    }

    fn settings(&self, dataset: &Dataset) -> Settings {
        let own = &dataset.inversion;
        let mut settings = Settings {
            model: Some(self.model),
            water_s_m: own.water_s_m,
            errors: Errors::Noise,
            robust: own.robust,
            ..Settings::default()
        };
        if own.model.unwrap_or(Settings::usual_model(self.is_for_ice)) == self.model {
            (settings.layers, settings.parameters) = (own.layers, own.parameters.clone());
        }
        settings
    }

    /// `None` where the changes cannot be made, as when the calibration is for other coils.
    pub(super) fn with(&self, changes: &[Alternative]) -> Option<Trial> {
        let (mut dataset, mut log) = (self.dataset.clone(), self.log.clone());
        for change in changes {
            change.apply_to(&mut dataset);
            if let Alternative::Unit(unit) = change {
                log.channels
                    .iter_mut()
                    .for_each(|channel| channel.unit = *unit);
            }
        }
        let calibration_alone = SupportingData {
            points: Vec::new(),
            ..supporting_data(&self.used)
        };
        let (sensor, unprocessed) = (&dataset.sensor, Processing::default());
        let raw = sensor.survey(&log).ok()?;
        let (mut survey, _) = process::run(
            raw,
            sensor,
            &unprocessed,
            &calibration_alone,
            &mut Vec::new(),
        )
        .ok()?;
        survey.noise_percent = survey.noise_percent.max(self.allowance_percent);

        let (measurements, settings) =
            (Measurements::Em(Arc::new(survey)), self.settings(&dataset));
        let mut plan = Plan::new(Inputs::alone("the sample", measurements, &settings)).ok()?;
        for setup in &mut plan.setups {
            (setup.effort, setup.shared_noise) = (Effort::Quick, None);
        }
        Some(Trial::of(Results::new(&plan, &plan.solve())))
    }

    /// The present set-up under another model.
    pub(super) fn with_model(&self, model: ModelKind) -> Option<Trial> {
        Self {
            model,
            ..self.clone()
        }
        .with(&[])
    }

    /// Whether the answer fits together with some other answer: to a question of geometry, or one that helps by itself.
    fn fits_otherwise(&self, own: &Tried, all: &[Tried], least_poor: f64) -> bool {
        let may_help = |other: &&Tried| {
            let helps = other
                .trial
                .is_some_and(|trial| trial.poor_share < self.present.poor_share - RULING_SHARE);
            let is_geometry = matches!(other.question, Unsaid::Instrument | Unsaid::Orientation);
            other.question != own.question && !other.is_in_force && (is_geometry || helps)
        };
        let together = |other: &Tried| self.with(&[own.answer.clone(), other.answer.clone()]);
        let mut trials = all.iter().filter(may_help).filter_map(together);
        trials.any(|trial| trial.poor_share <= least_poor + RULING_SHARE)
    }

    /// Of each answer to these questions, while the others stay as they are.
    pub fn consequences(&self, questions: &[Unsaid]) -> Vec<Consequence> {
        let mut all = Vec::new();
        for &question in questions {
            let in_force = Alternative::in_force(question, &self.log, self.dataset);
            for answer in Alternative::answers(question, &self.log, self.dataset) {
                let is_in_force = answer == in_force;
                let trial = if is_in_force {
                    Some(self.present)
                } else {
                    self.with(std::slice::from_ref(&answer))
                };
                all.push(Tried {
                    question,
                    answer,
                    is_in_force,
                    trial,
                });
            }
        }
        let fitting = all
            .iter()
            .filter_map(|one| one.trial)
            .filter(|trial| trial.fits());
        let least_poor = fitting.map(|trial| trial.poor_share).reduce(f64::min);
        let consequence = |own: &Tried| {
            let trial = own.trial?;
            let agreement = match least_poor {
                Some(least) if trial.poor_share <= least + RULING_SHARE => Agreement::Fits,
                Some(least) if !self.fits_otherwise(own, &all, least) => Agreement::RuledOut,
                _ => Agreement::FitsPoorly,
            };
            Some(Consequence {
                answer: own.answer.clone(),
                change_m: trial
                    .median_m
                    .zip(self.present.median_m)
                    .map(|(then, now)| then - now),
                agreement,
            })
        };
        all.iter().filter_map(consequence).collect()
    }
}
