//! The likeliest cause of a poor fit, found by trying the candidates.

use super::trials::{Trial, Trials};
use super::{Alternative, Unsaid};
use crate::Keyed;
use crate::analysis::better_model::better_model;
use crate::analysis::statistics::PoorFits;
use crate::earth::{Dimension, Unit};
use crate::formats::{self, ReadOptions};
use crate::inversion::Results;
use crate::numeric::statistics::median;
use crate::project::{Dataset, Project, Workspace};
use crate::survey::{EmSurvey, Field};

/// Beside the usual answers, so that no height of a sled or a strap is far from one that is tried.
const FURTHER_HEIGHTS_M: [f64; 3] = [0.35, 0.6, 1.4];
/// A likelier remedy gives way only to one whose mean square misfit is lower by this much.
const CLEARLY_BETTER: f64 = 0.25;
/// With fewer channels, leaving one out cures any misfit.
const FEWEST_CHANNELS: usize = 6;
const MOST_CHANNELS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub enum Diagnosis {
    /// These changes make the stations fit.
    Remedy {
        changes: Vec<Alternative>,
        /// A change of something else that would too.
        rival: Option<Vec<Alternative>>,
    },
    /// The readings hardly rise above the noise, and fit in this unit.
    Faint(Unit),
    /// The stations fit once a sensor's drift is allowed for.
    SmallMisfit,
    /// No candidate fits.
    Unknown,
}

/// Changes under which the sample fits.
struct Cure {
    changes: Vec<Alternative>,
    trial: Trial,
}

impl Trial {
    fn is_clearly_better_than(self, other: Self) -> bool {
        self.misfit < other.misfit - CLEARLY_BETTER
    }
}

impl Trials<'_> {
    fn cures(&self) -> Vec<Cure> {
        let cure = |changes: Vec<Alternative>| {
            let trial = self.with(&changes)?;
            let is_cured = trial.fits() && trial.poor_share < self.present.poor_share / 2.0;
            is_cured.then_some(Cure { changes, trial })
        };
        self.candidates().into_iter().filter_map(cure).collect()
    }

    fn others(&self, unsaid: Unsaid) -> Vec<Alternative> {
        let mut answers = Alternative::answers(unsaid, &self.log, self.dataset);
        answers.retain(|answer| *answer != Alternative::in_force(unsaid, &self.log, self.dataset));
        answers
    }

    fn other_units(&self) -> Vec<Unit> {
        let mut units = self.log.channels.iter().map(|channel| channel.unit);
        let shared = units
            .next()
            .filter(|&first| units.all(|unit| unit == first));
        let own = shared.filter(|unit| unit.measure().0 == Dimension::Response);
        let others = [Unit::Ppm, Unit::Ppt, Unit::Percent].into_iter();
        others
            .filter(|&unit| own.is_some_and(|own| own != unit))
            .collect()
    }

    fn each_channel_off(&self) -> Vec<Alternative> {
        let Ok(survey) = self.dataset.sensor.survey(&self.log) else {
            return Vec::new();
        };
        let count = survey.used_channels().count();
        let channels = survey
            .used_channels()
            .filter(|_| (FEWEST_CHANNELS..=MOST_CHANNELS).contains(&count));
        channels
            .map(|channel| Alternative::WithoutChannel(survey.name(channel).into()))
            .collect()
    }

    /// The likeliest first. What the user has set is tried too, since that can be a slip.
    fn candidates(&self) -> Vec<Vec<Alternative>> {
        let if_so = |applies: bool, all: Vec<Alternative>| if applies { all } else { Vec::new() };
        let instruments = if_so(
            Unsaid::Instrument.is_left_open_by(&self.log),
            self.others(Unsaid::Instrument),
        );
        let can_turn = self
            .log
            .channels
            .iter()
            .all(|channel| channel.orientation.is_none());
        let orientations = if_so(can_turn, self.others(Unsaid::Orientation));
        let heights = [
            self.others(Unsaid::Height),
            FURTHER_HEIGHTS_M.map(Alternative::Height).into(),
        ];
        let single = [
            instruments.clone(),
            orientations.clone(),
            if_so(!self.log.track.has(Field::Height), heights.concat()),
            self.others(Unsaid::Water),
            self.other_units()
                .into_iter()
                .map(Alternative::Unit)
                .collect(),
            self.each_channel_off(),
        ];
        let mut candidates: Vec<Vec<Alternative>> =
            single.concat().into_iter().map(|one| vec![one]).collect();
        for instrument in &instruments {
            candidates.extend(
                orientations
                    .iter()
                    .map(|turned| vec![instrument.clone(), turned.clone()]),
            );
        }
        candidates
    }
}

/// A unit can be set only where the file does not state its own.
fn can_be_made(change: &Alternative, workspace: &Workspace, dataset: &Dataset) -> bool {
    let Alternative::Unit(unit) = change else {
        return true;
    };
    let options = ReadOptions {
        unit: Some(*unit),
        ..dataset.read.clone()
    };
    let import = workspace
        .bytes(dataset)
        .and_then(|bytes| formats::read(&dataset.name, bytes, &options, workspace.limits));
    import.is_ok_and(|import| import.report.idle_options.is_empty())
}

/// Readings in too small a unit fit well, as very thick ice.
fn is_faint(survey: &EmSurvey) -> bool {
    const SAMPLED: usize = 200;
    let stations = || (0..survey.track.len()).step_by(survey.track.len() / SAMPLED + 1);
    survey.used_channels().all(|channel| {
        let usual = median(stations().map(|station| survey.value(station, channel).map(f64::abs)));
        usual.is_none_or(|ppm| ppm < survey.info(channel).noise_ppm)
    })
}

/// A larger unit in which the readings fit.
fn better_unit(
    workspace: &Workspace,
    project: &Project,
    dataset: &Dataset,
    results: Results,
) -> Option<Unit> {
    let trials = Trials::new(workspace, project, dataset, results.plan)?;
    let size = trials.log.channels.first()?.unit.measure().1;
    trials.other_units().into_iter().find(|&unit| {
        let change = [Alternative::Unit(unit)];
        unit.measure().1 > size
            && trials.with(&change).is_some_and(Trial::fits)
            && can_be_made(&change[0], workspace, dataset)
    })
}

impl Diagnosis {
    /// `None` where few stations fit poorly, or another model fits clearly better than any other set-up.
    pub fn new(
        workspace: &Workspace,
        project: &Project,
        dataset: &Dataset,
        results: Results,
    ) -> Option<Self> {
        if results.plan.survey().is_some_and(is_faint)
            && let Some(unit) = better_unit(workspace, project, dataset, results)
        {
            return Some(Self::Faint(unit));
        }
        let poor_share = PoorFits::share_of(results);
        if poor_share <= PoorFits::SUSPECT_SHARE {
            return None;
        }
        let better_model = better_model(results);
        let trials = Trials::new(workspace, project, dataset, results.plan)?;
        if trials.present.poor_share < poor_share / 3.0 {
            return better_model.is_none().then_some(Self::SmallMisfit);
        }
        let mut cures = trials.cures();
        cures.retain(|cure| {
            cure.changes
                .iter()
                .all(|change| can_be_made(change, workspace, dataset))
        });
        if let Some(richer) = better_model.and_then(|model| trials.with_model(model)) {
            cures.retain(|cure| !richer.is_clearly_better_than(cure.trial));
        }
        let Some(best) = cures.iter().reduce(|best, later| {
            if later.trial.is_clearly_better_than(best.trial) {
                later
            } else {
                best
            }
        }) else {
            return better_model.is_none().then_some(Self::Unknown);
        };
        let is_rival = |other: &&Cure| {
            other.changes[0].cause() != best.changes[0].cause()
                && !best.trial.is_clearly_better_than(other.trial)
        };
        Some(Self::Remedy {
            changes: best.changes.clone(),
            rival: cures
                .iter()
                .find(is_rival)
                .map(|rival| rival.changes.clone()),
        })
    }

    /// Empty where no change of the set-up helps.
    pub fn changes(&self) -> Vec<Alternative> {
        match self {
            Self::Remedy { changes, .. } => changes.clone(),
            Self::Faint(unit) => vec![Alternative::Unit(*unit)],
            Self::SmallMisfit | Self::Unknown => Vec::new(),
        }
    }

    pub fn sentence(&self) -> String {
        match self {
            Self::Faint(unit) => format!(
                "The readings are below the noise, which passes for very thick ice. The likeliest cause is their unit: in {} they fit.",
                unit.label()
            ),
            Self::Remedy { changes, rival } => {
                let causes: Vec<&str> = changes.iter().map(Alternative::cause).collect();
                let rival = rival.as_ref().map_or(String::new(), |rival| {
                    format!(" They fit with {} too, so check your notes.", Alternative::phrases(rival))
                });
                let (causes, phrases) = (causes.join(" and "), Alternative::phrases(changes));
                format!("The likeliest cause of the poor fits is {causes}: with {phrases} they fit.{rival}")
            }
            Self::SmallMisfit => "The poor fits miss by a few per cent. The likeliest cause is the calibration, uneven ice, or more \
                                  noise than is stated."
                .into(),
            Self::Unknown => "No other instrument, orientation, height, water, unit or choice of channels cures the poor fits. The likeliest \
                              cause is the calibration, ridges, or metal near the sensor."
                .into(),
        }
    }
}
