//! The best model of a station, from starting models spread over all that is likely.

use super::{Marquardt, Normal, Objective, Termination};
use crate::inversion::{Setup, Site};
use crate::numeric::random::even_points;
use crate::numeric::statistics::improbable_chi2;

const TOLERANCE: f64 = 1e-4;
/// Costs closer than this belong to one minimum.
const SAME_COST: f64 = 0.02;
/// Starting models closer than this, as a share of each likely range, lead to one minimum.
const NEAR: f64 = 0.18;

/// Models and their data, which serve every station at one height.
#[derive(Default)]
struct Catalogue {
    height_m: Option<f64>,
    shares: Vec<Vec<f64>>,
    x: Vec<Vec<f64>>,
    data: Vec<f64>,
}

#[derive(Default)]
pub struct Search {
    marquardt: Marquardt,
    catalogue: Catalogue,
    misfits: Vec<f64>,
    pub best: Normal,
    /// The cost and x of every other minimum that was met.
    pub others: Vec<(f64, Vec<f64>)>,
}

impl Search {
    /// To be called when the parameters or the problem change.
    pub fn forget(&mut self) {
        self.catalogue = Catalogue::default();
    }

    fn fill_catalogue(&mut self, objective: &mut Objective, setup: &Setup, site: &Site) {
        let n = objective.free.len();
        let size = n * if setup.thorough || setup.shared_noise.is_some() { 12 * n.min(3) + 12 } else { 10 };
        let shares: Vec<Vec<f64>> = even_points(n).take(if setup.layout().is_some() { size } else { 2 * n }).collect();
        let place = |(index, share): (usize, &f64)| {
            let parameter = objective.parameter(index);
            let (low, high) = parameter
                .prior
                .map_or(parameter.likely, |prior| (prior.value - prior.error, prior.value + prior.error));
            parameter.x_from_value(low) + share * (parameter.x_from_value(high) - parameter.x_from_value(low))
        };
        let mut x: Vec<Vec<f64>> = shares.iter().map(|point| point.iter().enumerate().map(place).collect()).collect();
        let mut data = Vec::new();
        for x in &mut x {
            objective.meet_total(x);
            objective.cost(x);
            data.extend(&objective.predicted);
        }
        self.catalogue = Catalogue { height_m: site.height_m, shares, x, data };
    }

    /// The best model of the catalogue that is not near one tried before.
    fn next_start(&mut self, tried: Option<usize>) -> Option<usize> {
        let shares = &self.catalogue.shares;
        for (misfit, point) in self.misfits.iter_mut().zip(shares).filter(|_| tried.is_some()) {
            if tried.is_some_and(|tried| point.iter().zip(&shares[tried]).all(|(a, b)| (a - b).abs() < NEAR)) {
                *misfit = f64::INFINITY;
            }
        }
        let lower =
            |best: (usize, f64), (index, &misfit): (usize, &f64)| if misfit < best.1 { (index, misfit) } else { best };
        Some(self.misfits.iter().enumerate().fold((0, f64::INFINITY), lower))
            .filter(|best| best.1.is_finite())
            .map(|best| best.0)
    }

    /// Keeps the last run if it is the best so far. Of two that fit alike the first stays, or with `thicker` the thicker.
    fn judge(&mut self, termination: Termination, thicker: bool, verdict: &mut (Termination, usize)) {
        let found = &mut self.marquardt.best;
        let same = (found.cost - self.best.cost).abs() < SAME_COST * (1.0 + 0.01 * found.cost);
        verdict.1 += usize::from(same);
        let wins = if same {
            thicker && found.x.first() > self.best.x.first() || verdict.0 != Termination::Converged
        } else {
            found.cost < self.best.cost
        };
        if wins {
            std::mem::swap(found, &mut self.best);
            *verdict = (termination, if same { verdict.1 } else { 1 });
        }
        if found.cost.is_finite() {
            self.others.push((found.cost, found.x.clone()));
        }
    }

    /// The objective must hold the site's data.
    pub fn run(&mut self, objective: &mut Objective, setup: &Setup, site: &Site) -> Termination {
        let n = objective.free.len();
        let mut verdict = (Termination::NotFinite, 0);
        self.best.cost = f64::INFINITY;
        self.others.clear();
        let guessed = site.guess_m.is_some() || (0..n).any(|index| objective.parameter(index).guessed);
        if guessed || setup.thorough || n == 0 {
            let mut model: Vec<f64> = objective.parameters.iter().map(|parameter| parameter.value).collect();
            model[0] = site.guess_m.unwrap_or(model[0]);
            let mut start = objective.x_from_model(&model);
            objective.meet_total(&mut start);
            let termination = self.marquardt.minimise(objective, &start, None, TOLERANCE);
            self.judge(termination, false, &mut verdict);
        }
        if self.catalogue.x.is_empty() || self.catalogue.height_m != site.height_m {
            self.fill_catalogue(objective, setup, site);
        }
        self.misfits.clear();
        self.misfits
            .extend(self.catalogue.data.chunks_exact(objective.observed.len()).map(|data| objective.misfit(data)));

        // With no more data than unknowns every solution fits, so a good fit is no reason to stop looking.
        let ambiguous = objective.used <= n;
        let plausible = improbable_chi2(objective.used.saturating_sub(n).max(1) as f64);
        let (fewest, most, repeats) = match (setup.thorough && setup.layout().is_some(), ambiguous) {
            (true, _) => (n.clamp(3, 8), (5 * n).clamp(3, 40), 3),
            (false, true) => (3, 3, 0),
            (false, false) => (0, 2 * n.min(4), 2),
        };
        let mut tried = None;
        for count in 0..most {
            if count >= fewest && (verdict.1 >= repeats || (!setup.thorough && self.best.cost < plausible)) {
                break;
            }
            let Some(start) = self.next_start(tried) else { break };
            let termination = self.marquardt.minimise(objective, &self.catalogue.x[start], None, TOLERANCE);
            self.judge(termination, ambiguous && !guessed && n == 1, &mut verdict);
            tried = Some(start);
        }
        if verdict.0 != Termination::NotFinite && setup.total_m.is_some() {
            objective.meet_total(&mut self.best.x);
            objective.linearise(&mut self.best);
        }
        verdict.0
    }
}
