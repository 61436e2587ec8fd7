//! Stations solved together, each tied to its neighbours.

use super::branches::{self, Choices};
use super::intervals::{Noise, tied_covariance};
use super::solver::{StationJob, StationSolver, linear_ranges};
use crate::inversion::Status;
use crate::inversion::outcome::StationTable;
use crate::inversion::solve::{Chain, Normal, Termination, lateral};
use crate::numeric::statistics::median;

/// A standing sled still counts as moving by this share of a usual step, so that no tie is infinite.
const SHORTEST_STEP: f64 = 0.05;

/// A site that has a model.
struct Member {
    site: usize,
    /// From the member before, if the two are tied.
    step_m: Option<f64>,
}

struct Members<'a> {
    solver: &'a mut StationSolver,
    job: &'a StationJob,
    members: Vec<Member>,
    /// The bounds of x, for each of the job's setups.
    limits: Vec<Vec<(f64, f64)>>,
    usual_step_m: Option<f64>,
}

impl<'a> Members<'a> {
    /// Solves each site by itself. One without a model is passed over, and its neighbours are tied across it.
    fn start(
        solver: &'a mut StationSolver,
        job: &'a StationJob,
        chosen: &Choices,
    ) -> (Self, Vec<Normal>) {
        let mut chain = Self {
            solver,
            job,
            members: Vec::new(),
            limits: Vec::new(),
            usual_step_m: None,
        };
        let (mut models, mut since_member_m) = (Vec::new(), None);
        for (index, site) in job.sites.iter().enumerate() {
            let station = chain.solver.load(job, index);
            since_member_m = since_member_m
                .zip(site.step_m)
                .map(|(before, own): (f64, f64)| before + own);
            if index < job.setups.len() {
                chain.limits.push(station.objective.limits.clone());
            }
            let has_model = match chosen.at(index) {
                Some(chosen) => {
                    chosen.restore(station.search);
                    station.objective.linearise(&mut station.search.best);
                    true
                }
                None => {
                    station.objective.used > 0
                        && station.search.run(station.objective, station.setup, site)
                            != Termination::NotFinite
                }
            };
            if has_model {
                let mut best = station.search.best.clone();
                chain.members.push(Member {
                    site: index,
                    step_m: since_member_m.replace(0.0),
                });
                chain.weigh(models.len(), &mut best);
                models.push(best);
            }
        }
        chain.usual_step_m = median(
            chain
                .members
                .iter()
                .filter_map(|member| member.step_m)
                .filter(|&step| step > 0.0),
        );
        (chain, models)
    }

    fn weigh(&self, member: usize, normal: &mut Normal) {
        let factor = self.weight(member);
        normal.cost *= factor;
        normal
            .hessian
            .iter_mut()
            .chain(&mut normal.gradient)
            .for_each(|value| *value *= factor);
    }
}

impl Chain for Members<'_> {
    fn step(&self, member: usize) -> Option<f64> {
        let step_m = self.members[member].step_m?;
        Some(
            self.usual_step_m
                .map_or(0.0, |usual_m| step_m / usual_m)
                .max(SHORTEST_STEP),
        )
    }

    fn limits(&self, member: usize) -> &[(f64, f64)] {
        self.limits
            .get(self.members[member].site)
            .unwrap_or(&self.limits[0])
    }

    fn weight(&self, member: usize) -> f64 {
        self.job.sites[self.members[member].site].weight.powi(2)
    }

    fn linearise(&mut self, member: usize, normal: &mut Normal) {
        self.solver
            .load(self.job, self.members[member].site)
            .objective
            .linearise(normal);
        self.weigh(member, normal);
    }
}

pub(super) fn solve(solver: &mut StationSolver, job: &StationJob, weight: f64) -> StationTable {
    solver.prepare(&job.setups[0], job.scope);
    let chosen = branches::choose(solver, job);
    let (mut chain, mut models) = Members::start(solver, job, &chosen);
    let variances = lateral(&mut chain, &mut models, weight);
    let (mut table, width) = (job.empty_table(), job.setups[0].free.len());
    for index in job.wanted.clone() {
        let mut station = chain.solver.load(job, index);
        let (Ok(member), Some(variances)) = (
            chain
                .members
                .binary_search_by_key(&index, |member| member.site),
            &variances,
        ) else {
            table.push_without_model(if station.objective.used == 0 {
                Status::LeftOut
            } else {
                Status::Failed
            });
            continue;
        };
        let best = &mut models[member];
        station.objective.meet_total(&mut best.x);
        station.objective.linearise(best);
        station
            .intervals
            .linearised(station.objective, station.site, best);
        let mut fit = station.judge(&best.x, Termination::Converged);
        if let Some(chosen) = chosen.at(index) {
            chosen.flag_tied(&mut fit, best.x[0]);
        }
        // A station's weight does not make its data any better, so it is taken out of the errors again.
        let variance: Vec<f64> = variances[member * width..][..width]
            .iter()
            .map(|one| one * station.site.weight.powi(2))
            .collect();
        let (covariance, systematic) = (
            station.intervals.covariance.clone(),
            station.intervals.systematic.clone(),
        );
        let scale = station.variance_scale(fit);
        let noise = Noise {
            x: &best.x,
            ranges: &linear_ranges(
                &best.x,
                variance.iter().map(|variance| variance * scale),
                &systematic,
            ),
            own_covariance: Some(&tied_covariance(&best.hessian, &covariance, &variance)),
            covariance: &covariance,
            scale,
            systematic: &systematic,
        };
        table.push(fit, station.estimates(&noise).into_iter());
    }
    table
}
