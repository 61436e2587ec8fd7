//! Smooth inversion for many fixed layers (Hunkeler et al. 2016, eqs. 4 to 10), and its sharp variant.

use super::catalogue::Catalogue;
use super::{Normal, Objective, Termination};

use crate::inversion::{Site, Smoothing};
use crate::numeric::linear_steps;
use crate::numeric::matrix::{dot, factorise, invert, solve};

const MOST_ITERATIONS: usize = 120;
/// In the sharp variant, steps in ln σ smaller than this are still penalised by their square.
const SOFTEST_STEP: f64 = 0.02;

/// The sharp variant reweights at least this often, and at most this often.
const FEWEST_REWEIGHTINGS: usize = 15;
const MOST_REWEIGHTINGS: usize = 40;
/// The fit has settled once an iteration lowers the cost, and changes the misfit, by less than these shares.
const SETTLED_FALL: f64 = 2e-3;
const SETTLED_MISFIT: f64 = 0.02;
/// By what factor the trade-off may change in the first iteration, and in each later one.
const FIRST_BETA_RANGE: f64 = 1e6;
const BETA_RANGE: f64 = 10.0;

struct Solver<'a> {
    objective: &'a mut Objective,
    smoothing: &'a Smoothing,
    reference: f64,
    flatness: Vec<f64>,
    here: Normal,
    matrix: Vec<f64>,
    step: Vec<f64>,
}

impl Solver<'_> {
    /// Eq. 6. The layers are the first of the free parameters.
    fn structure(&self, x: &[f64]) -> f64 {
        let small: f64 = self
            .smoothing
            .smallness
            .iter()
            .zip(x)
            .map(|(weight, x)| weight * (x - self.reference).powi(2))
            .sum();
        small
            + self
                .flatness
                .iter()
                .zip(x.windows(2))
                .map(|(weight, two)| weight * (two[1] - two[0]).powi(2))
                .sum::<f64>()
    }

    /// The normal equations of eq. 4.
    fn assemble(&mut self, beta: f64) {
        let (x, n) = (&self.here.x, self.here.x.len());
        self.matrix.clone_from(&self.here.hessian);
        self.step.clone_from(&self.here.gradient);
        for (i, weight) in self.smoothing.smallness.iter().enumerate() {
            self.matrix[i * n + i] += beta * weight;
            self.step[i] -= beta * weight * (x[i] - self.reference);
        }
        for (i, weight) in self.flatness.iter().map(|weight| beta * weight).enumerate() {
            for (own, other) in [(i, i + 1), (i + 1, i)] {
                self.matrix[own * n + own] += weight;
                self.matrix[own * n + other] -= weight;
                self.step[own] -= weight * (x[own] - x[other]);
            }
        }
    }

    /// Finds the step for this trade-off, and gives the misfit that eq. 8 expects after it.
    fn try_beta(&mut self, beta: f64) -> f64 {
        let n = self.here.x.len();
        self.assemble(beta);
        self.objective
            .pin_at_bounds(&self.here.x, &mut self.matrix, &mut self.step);
        if !factorise(&mut self.matrix, n) {
            self.step.fill(0.0);
            return self.here.cost;
        }
        solve(&self.matrix, &mut self.step);
        let fall = |i: usize| {
            self.step[i]
                * (2.0 * self.here.gradient[i]
                    - dot(&self.here.hessian[i * n..(i + 1) * n], &self.step))
        };
        (self.here.cost - (0..n).map(fall).sum::<f64>()).max(1e-9)
    }

    /// The discrepancy principle: the trade-off that reaches the target. If none does, the largest that comes close.
    fn choose_beta(&mut self, mut beta: f64, target: f64, range: f64) -> f64 {
        let (lowest, highest) = (beta / range, (beta * range).min(1e12));
        let (mut miss, mut slope) = ((self.try_beta(beta) / target).ln(), 0.7);
        for _ in 0..8 {
            let next =
                (beta * (-miss / slope).clamp(-2.3, 2.3).exp()).clamp(lowest.min(highest), highest);
            if miss.abs()
                < if self.here.cost > 3.0 * target.min(self.objective.used as f64) {
                    0.2
                } else {
                    0.02
                }
                || next == beta
            {
                break;
            }
            let next_miss = (self.try_beta(next) / target).ln();
            slope = (next_miss - miss) / (next / beta).ln();
            if next < beta && slope < 0.03 {
                self.try_beta(beta);
                break;
            }
            (beta, miss, slope) = (next, next_miss, slope.max(0.05));
        }
        beta
    }

    /// Eq. 7: halves the step until the cost function falls. Gives by what share it fell.
    fn advance(&mut self, beta: f64, trial: &mut Normal) -> f64 {
        let before = self.here.cost + beta * self.structure(&self.here.x);
        let mut length = (2.0
            / self
                .step
                .iter()
                .fold(0.0, |most: f64, step| most.max(step.abs())))
        .min(1.0);
        for _ in 0..10 {
            trial.x.clear();
            trial.x.extend(
                self.here
                    .x
                    .iter()
                    .zip(&self.step)
                    .map(|(x, step)| x + length * step),
            );
            self.objective.clamp(&mut trial.x);
            self.objective.linearise(trial);
            let after = trial.cost + beta * self.structure(&trial.x);
            if after <= before {
                std::mem::swap(&mut self.here, trial);
                return 1.0 - after / before;
            }
            length /= 2.0;
        }
        0.0
    }
}

/// Half-spaces, and resistive layers over a conductor: thin ice can look like a half-space, which is a trap.
fn starting_models(objective: &Objective, layers: usize) -> Vec<Vec<f64>> {
    let (start, likely) = (
        objective.x_from_model(&objective.starting_model()),
        objective.parameter(0).likely,
    );
    let (low, high) = (likely.0.ln(), likely.1.ln());
    let steps = (1..10).map(|ninth| (layers * ninth * ninth / 100, low + 0.2 * (high - low), high));
    let model = |(depth, above, below): (usize, f64, f64)| {
        let mut x = start.clone();
        (0..layers).for_each(|layer| x[layer] = if layer <= depth { above } else { below });
        objective.clamp(&mut x);
        x
    };
    linear_steps(low, high, 5)
        .map(|level| (0, level, level))
        .chain(steps)
        .map(model)
        .collect()
}

/// Gives the model, and the linearised covariance of x with the regularisation taken as a prior.
pub fn smooth(
    objective: &mut Objective,
    smoothing: &Smoothing,
    catalogue: &mut Catalogue,
    site: &Site,
) -> (Termination, Normal, Vec<f64>) {
    catalogue.rank(objective, site, |objective| {
        starting_models(objective, smoothing.smallness.len())
    });
    let mut here = Normal {
        x: catalogue.x(catalogue.best().unwrap_or(0)).into(),
        ..Normal::default()
    };
    objective.linearise(&mut here);
    if !here.cost.is_finite() {
        return (Termination::NotFinite, here, Vec::new());
    }
    let (n, count, mut beta) = (here.x.len(), objective.used as f64, here.cost.max(1.0));
    let (reference, flatness) = (smoothing.reference_s_m.ln(), smoothing.flatness.clone());
    let mut solver = Solver {
        objective,
        smoothing,
        reference,
        flatness,
        here,
        matrix: Vec::new(),
        step: Vec::new(),
    };
    let (mut termination, mut trial, mut sharpening) =
        (Termination::IterationLimit, Normal::default(), 0);
    for iteration in 0..MOST_ITERATIONS {
        let misfit = solver.here.cost;
        beta = solver.choose_beta(
            beta,
            count.max(0.5 * misfit),
            if iteration == 0 {
                FIRST_BETA_RANGE
            } else {
                BETA_RANGE
            },
        );
        let fall = solver.advance(beta, &mut trial);
        let settled = fall < SETTLED_FALL
            && (solver.here.cost / misfit.max(1e-9) - 1.0).abs() < SETTLED_MISFIT
            || fall == 0.0;
        if smoothing.sharp && (sharpening > 0 || settled) {
            // Iteratively reweighted least squares: the flatness term becomes the sum of |Δ ln σ|.
            sharpening += 1;
            for (weight, two) in solver.flatness.iter_mut().zip(solver.here.x.windows(2)) {
                *weight = smoothing.flatness[0] / (two[1] - two[0]).hypot(SOFTEST_STEP);
            }
        }
        if (settled && (!smoothing.sharp || sharpening > FEWEST_REWEIGHTINGS))
            || sharpening > MOST_REWEIGHTINGS
        {
            termination = Termination::Converged;
            break;
        }
    }
    solver.assemble(beta);
    let mut covariance = vec![f64::INFINITY; n * n];
    invert(&mut solver.matrix, &mut covariance, n);
    (termination, solver.here, covariance)
}
