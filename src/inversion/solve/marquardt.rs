//! Marquardt-Levenberg (Hunkeler et al. 2016, eq. 11), with the damping chosen for each station by itself.

use super::normal::{Normal, pin};
use super::objective::Objective;
use crate::numeric::matrix::{dot, factorise, solve, unrolled};

const MOST_ITERATIONS: usize = 300;
const LONGEST_STEP: f64 = 2.0;
/// The cost may step by about this much between two cells of a table, so a smaller gain cannot be had across them.
const SEAM: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    Converged,
    IterationLimit,
    /// The response of the starting model cannot be computed.
    NotFinite,
}

/// Working memory, and the result of the last run.
#[derive(Default)]
pub struct Marquardt {
    pub best: Normal,
    trial: Normal,
    matrix: Vec<f64>,
    step: Vec<f64>,
}

impl Marquardt {
    /// Runs until a step would lower the cost by less than `tolerance`. Parameter `held` stays where it starts.
    pub fn minimise(
        &mut self,
        objective: &mut Objective,
        start: &[f64],
        held: Option<usize>,
        tolerance: f64,
    ) -> Termination {
        self.best.x.clear();
        self.best.x.extend(start);
        objective.clamp(&mut self.best.x);
        objective.linearise(&mut self.best);
        if !self.best.cost.is_finite() {
            return Termination::NotFinite;
        }
        self.matrix.resize(start.len().pow(2), 0.0);
        self.step.resize(start.len(), 0.0);
        self.trial.x.resize(start.len(), 0.0);
        // The damping is this factor times the cost, so it fades as the fit improves, whatever the data's units.
        let (mut damping, mut relaxed) = (0.05, false);
        let mut cell = objective.cell();
        for _ in 0..MOST_ITERATIONS {
            let (n, added) = (start.len(), damping * (self.best.cost + 0.01));
            let Some(gain) = unrolled!(n => self.propose(n, objective, held, added)) else {
                damping *= 10.0;
                continue;
            };
            if gain < tolerance * (1.0 + 0.01 * self.best.cost) {
                // In a flat valley the damping alone can make the gain look small.
                if std::mem::replace(&mut relaxed, true) || damping <= 1e-3 {
                    return Termination::Converged;
                }
                damping = 1e-3;
                continue;
            }
            objective.linearise(&mut self.trial);
            let share = (self.best.cost - self.trial.cost) / gain;
            if share > 0.0 {
                std::mem::swap(&mut self.best, &mut self.trial);
                cell = objective.cell();
            } else if gain < SEAM && objective.cell() != cell {
                return Termination::Converged;
            }
            damping *= match share {
                0.7.. => 0.2,
                0.25.. => 1.0,
                _ => 6.0,
            };
        }
        Termination::IterationLimit
    }

    /// Puts the damped step's end into `trial`, and gives the fall in cost that the linear model expects of it.
    #[inline(always)]
    fn propose(
        &mut self,
        n: usize,
        objective: &Objective,
        held: Option<usize>,
        damping: f64,
    ) -> Option<f64> {
        let (x, hessian, gradient) = (
            &self.best.x[..n],
            &self.best.hessian[..n * n],
            &self.best.gradient[..n],
        );
        let (matrix, step, end) = (
            &mut self.matrix[..n * n],
            &mut self.step[..n],
            &mut self.trial.x[..n],
        );
        matrix.copy_from_slice(hessian);
        step.copy_from_slice(gradient);
        for i in 0..n {
            matrix[i * n + i] += damping;
        }
        objective.pin_at_bounds(x, matrix, step);
        held.into_iter().for_each(|index| pin(index, matrix, step));
        if !factorise(matrix, n) {
            return None;
        }
        solve(matrix, step);
        let shrink = (LONGEST_STEP
            / step
                .iter()
                .fold(0.0, |most: f64, step| most.max(step.abs())))
        .min(1.0);
        for (i, &(low, high)) in objective.limits[..n].iter().enumerate() {
            end[i] = (x[i] + shrink * step[i]).max(low).min(high);
            step[i] = end[i] - x[i];
        }
        let mut gain = 0.0;
        for i in 0..n {
            gain += step[i] * (2.0 * gradient[i] - dot(&hessian[i * n..][..n], step));
        }
        // A step that a bound has bent uphill needs more damping; it does not show that the minimum is reached.
        (gain >= -1e-12 * self.best.cost).then_some(gain)
    }
}
