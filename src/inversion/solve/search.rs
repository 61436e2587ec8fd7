//! The best model of a station, from starting models spread over all that is likely.

use super::catalogue::Catalogue;
use super::{Marquardt, Normal, Objective, Termination};
use crate::earth::ParameterName;
use crate::inversion::{Effort, Setup, Site};
use crate::numeric::random::even_points;
use crate::numeric::statistics::improbable_chi2;

const TOLERANCE: f64 = 1e-4;
/// For each of many starts; only the best is then taken further.
const ROUGH_TOLERANCE: f64 = 1e-2;
/// Costs closer than this belong to one minimum.
const SAME_COST: f64 = 0.02;
/// Starting models closer than this, as a share of each likely range, lead to one minimum. A careful
/// search among more than two unknowns spreads its starts wider.
const NEAR: f64 = 0.18;
const NEAR_IF_CAREFUL: f64 = 0.35;

/// Where a start has led.
pub struct Minimum {
    pub cost: f64,
    pub x: Vec<f64>,
}

/// How the best run so far ended, and how many starts have led to it.
struct Verdict {
    termination: Termination,
    agreeing: usize,
}

/// How many of the catalogue's starts are tried, and how many must agree for the search to end between the two.
struct Starts {
    fewest: usize,
    most: usize,
    agreeing: usize,
}

impl Starts {
    /// An ice shelf's cost has one valley, and each of its evaluations is dear, so it always gets the quick search.
    fn new(setup: &Setup, is_ambiguous: bool) -> Self {
        let n = setup.free.len();
        match setup.effort {
            Effort::Exhaustive if setup.shelf.is_none() => Self {
                fewest: (4 * n).min(30),
                most: (6 * n).min(40),
                agreeing: 3,
            },
            Effort::Careful if setup.shelf.is_none() => Self {
                fewest: n.clamp(3, 8),
                most: (5 * n).clamp(3, 40),
                agreeing: 3,
            },
            _ if is_ambiguous => Self {
                fewest: 3,
                most: 3,
                agreeing: 0,
            },
            _ => Self {
                fewest: 0,
                most: 2 * n.min(4),
                agreeing: 2,
            },
        }
    }
}

#[derive(Default)]
pub struct Search {
    marquardt: Marquardt,
    pub catalogue: Catalogue,
    /// Where each model of the catalogue stands in each likely range.
    shares: Vec<Vec<f64>>,
    pub best: Normal,
    /// Every other minimum that was met.
    pub others: Vec<Minimum>,
}

fn spread_models(
    objective: &mut Objective,
    setup: &Setup,
    shares: &mut Vec<Vec<f64>>,
) -> Vec<Vec<f64>> {
    let n = objective.free.len();
    let size = n * match setup.effort {
        Effort::Exhaustive => 24,
        Effort::Quick if setup.shared_noise.is_some() => 12 * n.min(3) + 12,
        _ => 12,
    };
    *shares = even_points(n)
        .take(if setup.shelf.is_none() { size } else { 2 * n })
        .collect();
    let place = |(index, share): (usize, &f64)| {
        let parameter = objective.parameter(index);
        let (low, high) = parameter.prior.map_or(parameter.likely, |prior| {
            (prior.value - prior.error, prior.value + prior.error)
        });
        parameter.x_from_value(low)
            + share * (parameter.x_from_value(high) - parameter.x_from_value(low))
    };
    let mut models: Vec<Vec<f64>> = shares
        .iter()
        .map(|point| point.iter().enumerate().map(place).collect())
        .collect();
    models.iter_mut().for_each(|x| objective.meet_total(x));
    models
}

impl Search {
    /// To be called when the parameters or the problem change.
    pub fn forget(&mut self) {
        self.catalogue = Catalogue::default();
    }

    /// The best model of the catalogue that is not near one tried before.
    fn next_start(&mut self, tried: Option<usize>, near: f64) -> Option<usize> {
        if let Some(tried) = tried {
            for (misfit, point) in self.catalogue.misfits.iter_mut().zip(&self.shares) {
                if point
                    .iter()
                    .zip(&self.shares[tried])
                    .all(|(a, b)| (a - b).abs() < near)
                {
                    *misfit = f64::INFINITY;
                }
            }
        }
        self.catalogue.best()
    }

    /// Keeps the last run if it is the best so far. Of two that fit alike the first stays, or with `prefer_larger` the
    /// one whose only unknown is larger.
    fn judge(&mut self, termination: Termination, prefer_larger: bool, verdict: &mut Verdict) {
        let found = &mut self.marquardt.best;
        let is_same = (found.cost - self.best.cost).abs() < SAME_COST * (1.0 + 0.01 * found.cost);
        let wins = if is_same {
            verdict.agreeing += 1;
            (prefer_larger && found.x > self.best.x)
                || verdict.termination != Termination::Converged
        } else {
            found.cost < self.best.cost
        };
        if wins {
            std::mem::swap(found, &mut self.best);
            *verdict = Verdict {
                termination,
                agreeing: if is_same { verdict.agreeing } else { 1 },
            };
        }
        if found.cost.is_finite() {
            self.others.push(Minimum {
                cost: found.cost,
                x: found.x.clone(),
            });
        }
    }

    /// The objective must hold the site's data.
    pub fn run(&mut self, objective: &mut Objective, setup: &Setup, site: &Site) -> Termination {
        let (n, is_careful) = (objective.free.len(), setup.effort != Effort::Quick);
        let tolerance = if is_careful {
            ROUGH_TOLERANCE
        } else {
            TOLERANCE
        };
        let mut verdict = Verdict {
            termination: Termination::NotFinite,
            agreeing: 0,
        };
        self.best.cost = f64::INFINITY;
        self.others.clear();

        let is_guessed =
            site.guess_m.is_some() || (0..n).any(|index| objective.parameter(index).guessed);
        if is_guessed || is_careful || n == 0 {
            let start = given_start(objective, setup, site);
            let termination = self.marquardt.minimise(objective, &start, None, tolerance);
            self.judge(termination, false, &mut verdict);
        }

        self.catalogue.rank(objective, site, |objective| {
            spread_models(objective, setup, &mut self.shares)
        });
        // With no more data than unknowns every solution fits, so a good fit is no reason to stop looking.
        let is_ambiguous = objective.used <= n;
        let starts = Starts::new(setup, is_ambiguous);
        let plausible_cost = improbable_chi2(objective.used.saturating_sub(n).max(1) as f64);
        let near = if is_careful && n > 2 {
            NEAR_IF_CAREFUL
        } else {
            NEAR
        };
        let mut tried = None;
        for count in 0..starts.most {
            let is_found = verdict.agreeing >= starts.agreeing
                || (!is_careful && self.best.cost < plausible_cost);
            if count >= starts.fewest && is_found {
                break;
            }
            let Some(start) = self.next_start(tried, near) else {
                break;
            };
            let termination =
                self.marquardt
                    .minimise(objective, self.catalogue.x(start), None, tolerance);
            self.judge(
                termination,
                is_ambiguous && !is_guessed && n == 1,
                &mut verdict,
            );
            tried = Some(start);
        }
        match verdict.termination {
            Termination::NotFinite => Termination::NotFinite,
            termination => self.polish(objective, setup, termination),
        }
    }

    /// Takes a rough best model to the full tolerance, and makes it meet a fixed total exactly.
    fn polish(
        &mut self,
        objective: &mut Objective,
        setup: &Setup,
        mut termination: Termination,
    ) -> Termination {
        if setup.effort != Effort::Quick {
            termination = self
                .marquardt
                .minimise(objective, &self.best.x, None, TOLERANCE);
            std::mem::swap(&mut self.marquardt.best, &mut self.best);
        }
        if termination != Termination::NotFinite && setup.total_m.is_some() {
            objective.meet_total(&mut self.best.x);
            objective.linearise(&mut self.best);
        }
        termination
    }
}

/// The user's starting values, and the station's own guess of its thickness.
fn given_start(objective: &mut Objective, setup: &Setup, site: &Site) -> Vec<f64> {
    let mut model = objective.starting_model();
    if let (Some(layer), Some(guess_m)) = (setup.main_layer(), site.guess_m) {
        model[ParameterName::Thickness(layer)] = guess_m;
    }
    let mut start = objective.x_from_model(&model);
    objective.meet_total(&mut start);
    start
}
