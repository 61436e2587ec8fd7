//! Inversions under way and finished. One runs at a time: that of the data set on screen.

use crate::Result;
use crate::inversion::{JobId, JobResult, Method, Plan, Run, Stage};
use crate::project::{Files, archive};
use crate::screen::Ticket;
use crate::views::snapshot::Progress;
use std::collections::HashMap;
use std::sync::Arc;

/// The page holds no more estimates than this, which is 160 MB.
const MOST_ESTIMATES: usize = 10_000_000;
/// So many jobs for each worker keep it busy while the engine draws.
const JOBS_FOR_A_WORKER: usize = 6;

/// Whether the engine solves a plan sooner than it could hand it to the workers.
fn takes_no_time(plan: &Plan) -> bool {
    const MOST_ROWS: usize = 8;
    /// In rows times unknowns squared. Layers are sought from many starts, and the other methods take one.
    const MOST_WORK_ON_LAYERS: usize = 400;
    const MOST_OTHER_WORK: usize = 3200;
    let setup = plan.setup(0);
    let most_work = if setup.method == Method::Layers {
        MOST_WORK_ON_LAYERS
    } else {
        MOST_OTHER_WORK
    };
    // The survey stage fits its stations many times over, under each account of the sensor and each rival model.
    let has_survey_stage = || Run::new(plan).stage() == Some(Stage::Survey);
    plan.rows() <= MOST_ROWS
        && plan.rows() * setup.free.len().pow(2) <= most_work
        && !has_survey_stage()
}

/// One data set's inversion.
struct Inversion {
    fingerprint: String,
    plan: Arc<Plan>,
    run: Run,
    answers: usize,
    is_paused: bool,
}

impl Inversion {
    /// The run is taken from storage, or solved at once if that takes no time.
    fn new(fingerprint: String, plan: Arc<Plan>, files: &Files) -> Result<Self> {
        ensure!(
            plan.rows().saturating_mul(plan.setup(0).free.len()) <= MOST_ESTIMATES,
            "this many stations and layers are too much for the page. Average by distance under Clean, or use the command line (icesonde invert)"
        );
        let stored = files
            .get(&fingerprint)
            .and_then(|bytes| archive::unpack_results(bytes, &plan));
        let solved = || takes_no_time(&plan).then(|| Run::restore(&plan, plan.solve()))?;
        let run = stored.or_else(solved).unwrap_or_else(|| Run::new(&plan));
        Ok(Self {
            fingerprint,
            plan,
            run,
            answers: 0,
            is_paused: false,
        })
    }

    fn progress(&self) -> Progress<'_> {
        Progress {
            results: self.run.results(&self.plan),
            answers: self.answers,
            stations_done: self.run.stations_done(&self.plan),
            is_complete: self.run.is_complete(),
            is_paused: self.is_paused,
        }
    }

    fn store_if_complete(&self, files: &mut Files) {
        if self.run.is_complete() {
            files
                .entry(self.fingerprint.clone())
                .or_insert_with(|| Arc::new(archive::pack_results(self.run.outcome())));
        }
    }
}

#[derive(Default)]
pub(super) struct Runs {
    pub workers: usize,
    by_dataset: HashMap<u32, Inversion>,
    active: Option<u32>,
    /// Rises whenever the jobs sent so far are given up, so that a late answer is recognised.
    generation: u32,
    /// The active run's jobs that the workers have.
    in_flight: Vec<JobId>,
    pub abandoned: bool,
}

impl Runs {
    pub fn progress(&self, id: u32) -> Option<Progress<'_>> {
        self.by_dataset.get(&id).map(Inversion::progress)
    }

    fn active_inversion(&self) -> Option<&Inversion> {
        self.by_dataset.get(&self.active?)
    }

    /// What the workers are doing, where the count of stations does not tell.
    pub fn activity(&self) -> &'static str {
        match self
            .active_inversion()
            .and_then(|active| active.run.stage())
        {
            Some(Stage::Survey) => "Checking the sensor",
            Some(Stage::Ridges(_)) => "Fitting ridges",
            Some(Stage::Stations) | None => "",
        }
    }

    pub fn stop(&mut self) {
        if let Some(inversion) = self
            .active
            .take()
            .and_then(|id| self.by_dataset.get_mut(&id))
        {
            inversion.run.recall();
        }
        self.abandoned |= !self.in_flight.is_empty();
        self.in_flight.clear();
        self.generation += 1;
    }

    pub fn set_paused(&mut self, id: u32, is_paused: bool) {
        self.stop();
        if let Some(inversion) = self.by_dataset.get_mut(&id) {
            inversion.is_paused = is_paused;
        }
    }

    /// `wanted` is asked of each data set, with the fingerprint of its run.
    pub fn keep(&mut self, wanted: impl Fn(u32, &str) -> bool) {
        self.by_dataset
            .retain(|&id, inversion| wanted(id, &inversion.fingerprint));
        if self
            .active
            .is_some_and(|id| !self.by_dataset.contains_key(&id))
        {
            self.stop();
        }
    }

    /// Makes this plan's run the active one, unless it is paused.
    pub fn begin(
        &mut self,
        id: u32,
        fingerprint: String,
        plan: Arc<Plan>,
        files: &mut Files,
    ) -> Result<()> {
        let is_known = self
            .by_dataset
            .get(&id)
            .is_some_and(|known| known.fingerprint == fingerprint);
        if !is_known {
            self.stop();
            let inversion = Inversion::new(fingerprint, plan, files)?;
            inversion.store_if_complete(files);
            self.by_dataset.insert(id, inversion);
        }
        if self.active != Some(id) {
            self.stop();
            self.active = (!self.by_dataset[&id].is_paused).then_some(id);
        }
        Ok(())
    }

    /// The jobs to send now. Any answer may have made more of them available.
    pub fn dispatch(&mut self) -> Vec<Vec<u8>> {
        let mut jobs = Vec::new();
        let Some(Inversion { plan, run, .. }) =
            self.active.and_then(|id| self.by_dataset.get_mut(&id))
        else {
            return jobs;
        };
        while self.in_flight.len() < JOBS_FOR_A_WORKER * self.workers.max(1)
            && let Some(job) = run.hand_out()
        {
            let ticket = Ticket {
                generation: self.generation,
                job,
            };
            jobs.extend(postcard::to_stdvec(&(ticket, run.job(plan, job))));
            self.in_flight.push(job);
        }
        jobs
    }

    /// Takes a worker's answer, unless it is stale. True if that completes the run.
    pub fn receive(&mut self, bytes: &[u8]) -> bool {
        let answer = postcard::from_bytes::<(Ticket, JobResult)>(bytes);
        let active = self.active.and_then(|id| self.by_dataset.get_mut(&id));
        let (Ok((ticket, result)), Some(inversion)) = (answer, active) else {
            return false;
        };
        if ticket.generation != self.generation || !self.in_flight.contains(&ticket.job) {
            return false;
        }
        self.in_flight.retain(|&job| job != ticket.job);
        inversion.run.absorb(&inversion.plan, ticket.job, result);
        inversion.answers += 1;
        inversion.run.is_complete()
    }

    /// Puts the active run's results among the project's files, once it is complete.
    pub fn store_results(&self, files: &mut Files) {
        if let Some(inversion) = self.active_inversion() {
            inversion.store_if_complete(files);
        }
    }
}
