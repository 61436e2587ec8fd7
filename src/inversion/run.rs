//! Takes a plan through its stages. The jobs of one stage are independent, and may use what earlier stages found.

use super::crossings::Crossings;
use super::jobs::StationJob;
use super::outcome::StationTable;
use super::{Effort, Job, JobResult, Method, Outcome, Plan, Results, Runner, Setup};
use crate::numeric::on_every_thread;
use serde::{Deserialize, Serialize};
use std::sync::{PoisonError, RwLock};

/// A lateral inversion is solved in windows of this many stations, each with this many neighbours on either side.
const WINDOW: usize = 4096;
const OVERLAP: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    /// The unknowns that all stations share.
    Survey,
    /// Every station's own model.
    Stations,
    /// One more iteration, counted from 0, of every stretch that is solved in 2D.
    Ridges(usize),
}

impl Stage {
    fn next(self, results: Results) -> Option<Self> {
        let has_ridges = results.crossings().jobs_in_round() > 0;
        match self {
            Self::Survey => Some(Self::Stations),
            Self::Stations => has_ridges.then_some(Self::Ridges(0)),
            Self::Ridges(round) => has_ridges.then_some(Self::Ridges(round + 1)),
        }
    }

    fn job_count(self, results: Results) -> usize {
        match self {
            Self::Survey => usize::from(results.plan.self_calibrating_survey().is_some()),
            Self::Stations => results
                .plan
                .rows()
                .div_ceil(stations_in_a_job(results.plan)),
            Self::Ridges(_) => results.crossings().jobs_in_round(),
        }
    }

    fn job(self, results: Results, number: usize) -> Job {
        match self {
            Self::Survey => Job::Survey(results.plan.survey_job().map(Box::new)),
            Self::Stations => Job::Stations(station_job(results, number)),
            Self::Ridges(_) => Job::Ridge(Box::new(results.ridge_job(number))),
        }
    }
}

/// Enough for some milliseconds of work. The plan alone decides, so that results cannot depend on how many threads or
/// workers there are.
fn stations_in_a_job(plan: &Plan) -> usize {
    let setup = plan.setup(0);
    match (&setup.method, setup.free.len()) {
        (Method::Lateral(_), _) => WINDOW,
        _ if setup.effort != Effort::Quick => 8,
        (Method::Smooth(_), _) => 16,
        (_, 0..=2) => 1024,
        _ => 128,
    }
}

fn station_job(results: Results, number: usize) -> StationJob {
    let (plan, size) = (results.plan, stations_in_a_job(results.plan));
    let overlap = if plan.uses_neighbours() { OVERLAP } else { 0 };
    let (first, end) = (number * size, plan.rows().min((number + 1) * size));
    let rows = first.saturating_sub(overlap)..plan.rows().min(end + overlap);
    let with_own_setup = if plan.setups.len() > 1 {
        rows.clone()
    } else {
        0..1
    };
    StationJob {
        setups: with_own_setup
            .map(|row| results.station(row).setup().clone())
            .collect(),
        wanted: first - rows.start..end - rows.start,
        sites: rows.map(|row| results.station(row).site()).collect(),
        first,
        scope: plan.scope,
    }
}

/// Which job of a run an answer belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobId {
    stage: Stage,
    number: usize,
}

/// How far an inversion has come. Its methods take the plan that it was made from.
pub struct Run {
    outcome: Outcome,
    /// `None` once the last stage has ended.
    stage: Option<Stage>,
    /// For each of the stage's jobs.
    finished: Vec<bool>,
    finished_count: usize,
    /// The jobs before this one have been handed out.
    next: usize,
}

impl Run {
    pub fn new(plan: &Plan) -> Self {
        let stations = StationTable::pending(plan.rows(), plan.setup(0).estimate_count());
        let mut run = Self::complete(Outcome {
            survey: None,
            stations,
            crossings: Crossings::default(),
        });
        run.enter(plan, Some(Stage::Survey));
        run
    }

    fn complete(outcome: Outcome) -> Self {
        Self {
            outcome,
            stage: None,
            finished: Vec::new(),
            finished_count: 0,
            next: 0,
        }
    }

    /// A finished run from storage. `None` if the outcome is not of this plan's shape.
    pub fn restore(plan: &Plan, outcome: Outcome) -> Option<Self> {
        outcome
            .stations
            .has_shape(plan.rows(), plan.setup(0).estimate_count())
            .then(|| Self::complete(outcome))
    }

    /// Begins a stage, or the first one after it that has any jobs.
    fn enter(&mut self, plan: &Plan, mut stage: Option<Stage>) {
        let results = self.results(plan);
        while let Some(empty) = stage.filter(|stage| stage.job_count(results) == 0) {
            stage = empty.next(results);
        }
        self.finished = vec![false; stage.map_or(0, |stage| stage.job_count(results))];
        (self.stage, self.finished_count, self.next) = (stage, 0, 0);
    }

    pub fn stage(&self) -> Option<Stage> {
        self.stage
    }

    pub fn is_complete(&self) -> bool {
        self.stage.is_none()
    }

    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// What has been found so far.
    pub fn results<'a>(&'a self, plan: &'a Plan) -> Results<'a> {
        Results::new(plan, &self.outcome)
    }

    pub fn stations_done(&self, plan: &Plan) -> usize {
        match self.stage {
            Some(Stage::Survey) => 0,
            Some(Stage::Stations) => {
                (self.finished_count * stations_in_a_job(plan)).min(plan.rows())
            }
            Some(Stage::Ridges(_)) => {
                (self.outcome.crossings.share_done() * plan.rows() as f64) as usize
            }
            None => plan.rows(),
        }
    }

    /// The next job to hand out. `None` while the stage waits for its last answers, and at the end.
    pub fn hand_out(&mut self) -> Option<JobId> {
        let number = (self.next..self.finished.len()).find(|&number| !self.finished[number])?;
        self.next = number + 1;
        Some(JobId {
            stage: self.stage?,
            number,
        })
    }

    /// Gives up on the jobs that are out, so that they are handed out again.
    pub fn recall(&mut self) {
        self.next = 0;
    }

    pub fn job(&self, plan: &Plan, id: JobId) -> Job {
        id.stage.job(self.results(plan), id.number)
    }

    /// Takes a job's result, unless it has it already. The stage's last result begins the next stage.
    pub fn absorb(&mut self, plan: &Plan, id: JobId, result: JobResult) {
        self.take(plan, id, result);
        self.end_stage_if_done(plan);
    }

    fn take(&mut self, plan: &Plan, id: JobId, result: JobResult) {
        if self.stage != Some(id.stage) || self.finished.get(id.number) != Some(&false) {
            return;
        }
        let Outcome {
            survey,
            stations,
            crossings,
        } = &mut self.outcome;
        match result {
            JobResult::Survey(fit) => {
                *survey = fit.map(|fit| {
                    let setup = Setup {
                        errors: Some(fit.errors.clone().into()),
                        ..plan.setup(0).clone()
                    };
                    (*fit, setup)
                });
            }
            JobResult::Stations(part) => stations.absorb(&part),
            JobResult::Ridge(result) => crossings.absorb(stations, *result),
        }
        self.finished[id.number] = true;
        self.finished_count += 1;
    }

    fn end_stage_if_done(&mut self, plan: &Plan) {
        let Some(stage) = self
            .stage
            .filter(|_| self.finished_count == self.finished.len())
        else {
            return;
        };
        if stage == Stage::Stations {
            self.outcome.crossings = Crossings::find(plan, &mut self.outcome.stations);
        }
        self.outcome.crossings.begin_round();
        self.enter(plan, stage.next(self.results(plan)));
    }
}

impl Plan {
    /// Runs every job on this thread.
    pub fn solve(&self) -> Outcome {
        self.finish(Run::new(self))
    }

    /// The same without the survey stage: the errors of the sensor and the survey stay as their priors have them.
    pub fn solve_under_priors(&self) -> Outcome {
        let mut run = Run::new(self);
        run.enter(self, Some(Stage::Stations));
        self.finish(run)
    }

    fn finish(&self, mut run: Run) -> Outcome {
        let mut runner = Runner::default();
        while let Some(id) = run.hand_out() {
            run.absorb(self, id, runner.run(&run.job(self, id)));
        }
        run.outcome
    }

    /// The same on all threads, where there are threads. `watch` sees the run after each job.
    pub fn solve_in_parallel(&self, watch: impl Fn(&Run) + Sync) -> Outcome {
        let mut run = Run::new(self);
        while !run.is_complete() {
            let shared = RwLock::new(&mut run);
            let reading = || shared.read().unwrap_or_else(PoisonError::into_inner);
            let writing = || shared.write().unwrap_or_else(PoisonError::into_inner);
            let hand_out = || writing().hand_out();
            on_every_thread(|| {
                let mut runner = Runner::default();
                while let Some(id) = hand_out() {
                    let job = reading().job(self, id);
                    let result = runner.run(&job);
                    writing().take(self, id, result);
                    watch(&reading());
                }
            });
            // This calls on the threads itself, so it must not be done under a lock that they wait for.
            run.end_stage_if_done(self);
        }
        run.outcome
    }
}
