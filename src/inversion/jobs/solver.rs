//! What every way of solving a run of stations shares: the job, the working memory, and the reading of a solution.

use crate::inversion::outcome::StationTable;
use crate::inversion::problem::Scope;
use crate::inversion::solve::{Intervals, Objective, Propagation, Search, Termination};
use crate::inversion::{Fit, Method, Setup, Site, Status};
use crate::numeric::Maybe;
use crate::numeric::statistics::improbable_chi2;
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StationJob {
    /// One for all sites, or one for each.
    pub setups: Vec<Setup>,
    pub sites: Vec<Site>,
    /// The sites whose results are wanted. The others are neighbours, for a lateral inversion.
    pub wanted: Range<usize>,
    /// The first wanted site's number in the survey.
    pub first: usize,
    /// All the survey's stations, if there are many and they share one setup.
    pub scope: Option<Scope>,
}

impl StationJob {
    pub(super) fn setup(&self, site: usize) -> &Setup {
        self.setups.get(site).unwrap_or(&self.setups[0])
    }

    pub(super) fn empty_table(&self) -> StationTable {
        StationTable::starting_at(self.first, self.setups[0].estimate_count())
    }
}

#[derive(Default)]
pub(super) struct StationSolver {
    current: Option<(Setup, Objective)>,
    scope: Option<Scope>,
    propagation: Option<Propagation>,
    search: Search,
    intervals: Intervals,
}

/// The solver's parts, with one site's data loaded.
pub(super) struct Loaded<'a> {
    pub setup: &'a Setup,
    pub site: &'a Site,
    pub objective: &'a mut Objective,
    pub search: &'a mut Search,
    pub intervals: &'a mut Intervals,
    pub propagation: Option<&'a mut Propagation>,
}

fn share_a_problem(one: &Setup, other: &Setup) -> bool {
    (
        &one.layout,
        &one.shelf,
        &one.acquisitions,
        &one.free,
        one.robust,
    ) == (
        &other.layout,
        &other.shelf,
        &other.acquisitions,
        &other.free,
        other.robust,
    ) && one.errors == other.errors
        && one.shared_noise.or(other.shared_noise).is_none()
}

impl StationSolver {
    /// Makes the objective anew only as far as the setup differs from the last.
    pub fn prepare(&mut self, setup: &Setup, scope: Option<Scope>) {
        match &mut self.current {
            _ if std::mem::replace(&mut self.scope, scope) != scope => self.current = None,
            Some((known, _)) if known == setup => return,
            Some((known, objective)) if share_a_problem(known, setup) => {
                objective.adopt(setup);
                known.clone_from(setup);
            }
            _ => self.current = None,
        }
        self.search.forget();
        self.propagation = Propagation::for_stations(setup, scope);
    }

    /// [`Self::prepare`] must have been called with the job's first setup.
    pub fn load<'a>(&'a mut self, job: &'a StationJob, index: usize) -> Loaded<'a> {
        let (setup, site) = (job.setup(index), &job.sites[index]);
        if job.setups.len() > 1 {
            self.prepare(setup, job.scope);
        }
        let (_, objective) = self
            .current
            .get_or_insert_with(|| (setup.clone(), Objective::for_stations(setup, job.scope)));
        objective.load(site);
        Loaded {
            setup,
            site,
            objective,
            search: &mut self.search,
            intervals: &mut self.intervals,
            propagation: self.propagation.as_mut(),
        }
    }
}

impl Loaded<'_> {
    /// The fit of the objective's last evaluation, which was at `x`.
    pub fn judge(&self, x: &[f64], termination: Termination) -> Fit {
        let misfit = self.objective.rms();
        let at_bound = x
            .iter()
            .zip(&self.objective.limits)
            .any(|(&x, &(low, high))| low < high && (x <= low || x >= high));
        let is_held_by_user = |place: usize| {
            let (low, high) = self.objective.limits[place];
            let (low_given, high_given) = self.objective.parameter(place).bounds_given;
            low < high && ((low_given && x[place] <= low) || (high_given && x[place] >= high))
        };
        let status = match termination {
            // The user's own bound is the likely cause of a poor fit, so it is named first.
            Termination::Converged if (0..x.len()).any(is_held_by_user) => Status::AtBound,
            _ if misfit > Fit::POOR_RMS => Status::PoorFit,
            Termination::Converged
                if at_bound && !matches!(self.setup.method, Method::Smooth(_)) =>
            {
                Status::AtBound
            }
            Termination::Converged => Status::Converged,
            Termination::IterationLimit | Termination::NotFinite => Status::Failed,
        };
        let percent = self
            .setup
            .dc_misfit_percent(self.site, &self.objective.predicted);
        Fit {
            rms: Maybe::from(misfit).narrowed(),
            rms_percent: Maybe::from(percent).narrowed(),
            ..Fit::without_model(status)
        }
    }

    /// The factor on linearised variances: one, or the mean square misfit if chance does not explain that.
    pub fn variance_scale(&self, fit: Fit) -> f64 {
        let (mean_square, count) = (
            fit.rms.get().unwrap_or(0.0).powi(2),
            self.objective.used as f64,
        );
        if mean_square * count > improbable_chi2(count) {
            mean_square
        } else {
            1.0
        }
    }
}

/// The 68 % range of each x, from its variance and its systematic error.
pub(super) fn linear_ranges(
    x: &[f64],
    variance: impl Iterator<Item = f64>,
    systematic: &[f64],
) -> Vec<(f64, f64)> {
    let range = |((x, variance), systematic): ((&f64, f64), &f64)| {
        let error = (variance + systematic.powi(2)).sqrt();
        (x - error, x + error)
    };
    x.iter().zip(variance).zip(systematic).map(range).collect()
}
