//! The stage of a run that follows the stations: finds the rough zones, and iterates their stretches in rounds.

use super::input;
use super::outcome::{Crossed, Crossings};
use super::relief::{self, ShapeError};
use super::resample::{self, Layered, Step};
use super::stretches::{Cut, Walk};
use crate::earth::ParameterName;
use crate::inversion::outcome::StationTable;
use crate::inversion::ridge::{Iteration, Progress, Stretch};
use crate::inversion::{Fit, Plan, Setup, Status};
use crate::numeric::side_by_side;
use crate::survey::Field;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// So many lines are searched for rough ice side by side.
const LINES_AT_ONCE: usize = 256;

/// One iteration of one stretch.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RidgeJob {
    number: usize,
    stretch: Stretch,
    /// `None` before the first.
    progress: Option<Progress>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RidgeResult {
    number: usize,
    /// `None` if the stretch cannot be solved.
    iteration: Option<Iteration>,
}

impl RidgeJob {
    pub fn solve(&self) -> RidgeResult {
        let progress = self
            .progress
            .clone()
            .map_or_else(|| self.stretch.start(), Ok);
        RidgeResult {
            number: self.number,
            iteration: progress
                .and_then(|progress| self.stretch.iterate(progress))
                .ok(),
        }
    }
}

/// The layers that a drill would go through: the places of the free ones among a station's estimates, and the sum of
/// the locked ones.
struct TotalThickness {
    places: Vec<usize>,
    locked_m: f64,
    /// The estimates that a ridge's error is added to: the lowest free layer, and the sum where it has one of its own.
    widened: Vec<usize>,
}

/// A thickness's errors add as squares while they are under this share of it.
const LINEAR_SHARE: f64 = 0.4;

impl TotalThickness {
    fn new(plan: &Plan) -> Self {
        let (setup, mut places, mut locked_m) = (plan.setup(0), Vec::new(), 0.0);
        for name in plan
            .layers_drilled_as(Field::Drilled)
            .map(ParameterName::Thickness)
        {
            match setup.place_among_free(name) {
                Some(place) => places.push(place),
                None => locked_m += setup.parameter(name).value,
            }
        }
        let mut widened = Vec::from_iter(places.last().copied());
        if setup.sums_layers() {
            (places, locked_m) = (vec![setup.free.len()], 0.0);
            widened.extend(&places);
        }
        Self {
            places,
            locked_m,
            widened,
        }
    }

    /// Marks the stations of a rough zone, and adds the error of its shape to theirs.
    fn widen(&self, stations: &mut StationTable, steps: &[Step], zone: Range<usize>) {
        for index in zone {
            let ShapeError {
                thinner_m,
                thicker_m,
            } = relief::shape_error(steps, index);
            for row in steps[index].rows.clone() {
                stations.doubt(row, &self.widened, thinner_m, thicker_m);
            }
        }
    }

    fn at(&self, plan: &Plan, stations: &StationTable, row: usize) -> Option<Layered> {
        let mut found = Layered {
            thickness_m: self.locked_m,
            error_m: 0.0,
            height_m: plan.height(row).filter(|_| stations.fit(row).has_model())?,
        };
        for &place in &self.places {
            let estimate = stations.estimate(row, place);
            let mut variance = estimate.half_width().powi(2);
            // A larger error is far from linear, and has no part that neighbours share.
            if estimate.half_width().max(estimate.systematic) < LINEAR_SHARE * estimate.value {
                variance -= estimate.systematic.powi(2);
            }
            found.thickness_m += estimate.value;
            found.error_m = found.error_m.max(variance.max(0.0).sqrt());
        }
        Some(found)
    }
}

impl Crossings {
    /// Looks through the layered results, marks and widens those over rough ice, and plans the stretches.
    pub(in crate::inversion) fn find(plan: &Plan, stations: &mut StationTable) -> Self {
        let mut found = Self::default();
        let Some(survey) = plan.survey().filter(|_| plan.looks_for_ridges()) else {
            return found;
        };
        let (mut cuts, thickness) = (Vec::new(), TotalThickness::new(plan));
        let (track, sine) = (&survey.track, plan.crossing.sine());
        let gap_m = resample::longest_gap_m(track);
        for lines in track.lines().chunks(LINES_AT_ONCE) {
            let searched = side_by_side(lines, |line| {
                let walks = resample::walks(track, line.clone(), gap_m, sine, |row| {
                    thickness.at(plan, stations, row)
                });
                Vec::from_iter(
                    walks
                        .into_iter()
                        .map(|steps| (relief::zones(&steps), steps)),
                )
            });
            for (zones, steps) in searched.into_iter().flatten() {
                for zone in &zones {
                    found
                        .zones
                        .push(steps[zone.start].rows.start..steps[zone.end - 1].rows.end);
                    thickness.widen(stations, &steps, zone.clone());
                }
                if plan.resolves_ridges() {
                    let walk = Walk {
                        steps: &steps,
                        zones: &zones,
                        turns_at: &|index| resample::turns_at(track, &steps, index),
                    };
                    walk.cut(&mut cuts, &mut found.unsolved);
                }
            }
        }
        let unstarted = |cut: Cut| Crossed {
            datum_m: input::surface_datum_m(&survey.track, &cut.steps),
            cut,
            latest: None,
            has_failed: false,
        };
        found.stretches = cuts.into_iter().map(unstarted).collect();
        found
    }

    /// Begins a round, in which every unfinished stretch takes one more iteration.
    pub(in crate::inversion) fn begin_round(&mut self) {
        let is_unfinished = |&number: &usize| !self.stretches[number].is_finished();
        self.round = (0..self.stretches.len()).filter(is_unfinished).collect();
    }

    pub(in crate::inversion) fn jobs_in_round(&self) -> usize {
        self.round.len()
    }

    /// `fitted` is the setup that the stations were solved with.
    pub(in crate::inversion) fn job(
        &self,
        plan: &Plan,
        fitted: &Setup,
        stations: &StationTable,
        job: usize,
    ) -> RidgeJob {
        let number = self.round[job];
        let crossed = &self.stretches[number];
        // A biased self-calibration is not used: the stretch starts from the uncorrected readings and the priors.
        let setup = if self.is_mostly_level(plan.rows()) {
            fitted
        } else {
            plan.setup(0)
        };
        RidgeJob {
            number,
            stretch: input::stretch(plan, setup, stations, &crossed.cut.steps, crossed.datum_m),
            progress: crossed
                .latest
                .as_ref()
                .and_then(|latest| latest.next.clone()),
        }
    }

    pub(in crate::inversion) fn absorb(
        &mut self,
        stations: &mut StationTable,
        result: RidgeResult,
    ) {
        let Some(crossed) = self.stretches.get_mut(result.number) else {
            return;
        };
        crossed.has_failed = result.iteration.is_none();
        crossed.latest = result.iteration;
        if let Some(last) = crossed
            .latest
            .as_ref()
            .filter(|latest| latest.next.is_none())
        {
            for (step, found) in crossed.cut.steps.iter().zip(&last.section.stations) {
                if crossed.cut.weight(step.distance_m) >= 0.5 {
                    let status = status(last, found.misfit);
                    step.rows
                        .clone()
                        .for_each(|row| stations.refit(row, status, found.misfit));
                }
            }
        }
    }
}

fn status(last: &Iteration, misfit: f64) -> Status {
    if misfit > Fit::POOR_RMS {
        Status::PoorFit
    } else if last.has_settled {
        Status::Converged
    } else {
        Status::Failed
    }
}
