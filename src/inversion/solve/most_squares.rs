//! The end of an interval by Newton's method, as in the most-squares inversion of Jackson (1976).
//!
//! Each linearisation gives a quadratic cost. With the other parameters at their best, that is a parabola in the one whose
//! interval is sought, and the next point is where the parabola has risen by 1σ's cost. So the others are fitted and the
//! end is found in the same few steps.

use super::{Normal, Objective};
use crate::numeric::matrix::{dot, factorise, solve, unrolled};

const MOST_STEPS: usize = 40;
/// The end is taken from a parabola whose point lies within this many σ of it,
const NEAR_SIGMAS: f64 = 0.12;
/// and within this share of 1σ's cost of the valley's floor.
const NEAR_FLOOR: f64 = 0.3;
/// A point whose floor is this many σ from the best may lie in another valley, and only this share of the step to it is kept.
const ASTRAY_SIGMAS: f64 = 5.0;
const RETREAT: f64 = 0.4;
/// This curvature, as a share of 1σ's cost, keeps a parameter that the data do not see from running away.
const DAMPING: f64 = 0.002;
/// No other parameter moves further than this in x in one step.
const LONGEST_STEP: f64 = 1.5;
/// A step takes the parameter out to at most this many times as far as it was, and back to at least this share.
const MOST_GROWTH: f64 = 2.0;
const LEAST_SHARE: f64 = 0.3;
/// It may always go this far in x.
const FIRST_MOVE: f64 = 0.5;
/// Steps are shortened once one repeats less than this share of the last, which counts as no less than the second.
const SWING: f64 = -0.3;
const WILDEST_SWING: f64 = -3.0;
/// By this factor they grow again.
const RECOVERY: f64 = 1.5;
/// As a share of the way to a bound.
const ROUNDING: f64 = 1e-9;

/// Where the cost has risen by `rise` from the best, as parameter `index` moves in the direction of `sign`.
pub(super) struct Contour<'a> {
    pub best: &'a Normal,
    pub rise: f64,
    pub index: usize,
    pub sign: f64,
}

/// The cost along the valley's floor, for a further move m outward: floor + 2 slope m + curvature m².
struct Parabola {
    floor: f64,
    slope: f64,
    curvature: f64,
}

impl Parabola {
    /// The move at which it rises through `level`; infinite if it never does, and to its lowest point if that is above.
    fn move_to(&self, level: f64) -> f64 {
        let (rise, curvature) = (level - self.floor, self.curvature.max(0.0));
        match self.slope * self.slope + curvature * rise {
            ..0.0 => -self.slope / curvature,
            square if self.slope + square.sqrt() > 0.0 => rise / (self.slope + square.sqrt()),
            _ if rise < 0.0 => f64::NEG_INFINITY,
            _ => f64::INFINITY,
        }
    }
}

#[derive(Default)]
pub(super) struct MostSquares {
    here: Normal,
    /// The point before, and the whole step that was asked for there.
    before: Vec<f64>,
    last_step: Vec<f64>,
    /// The share of each step that is taken.
    relaxation: f64,
    /// For each other parameter that is held at a bound, its step to there.
    held: Vec<Option<f64>>,
    matrix: Vec<f64>,
    /// The step to the valley's floor, and that along it for a unit move.
    to_floor: Vec<f64>,
    along: Vec<f64>,
}

impl MostSquares {
    /// Eliminates the parameters that follow. `None` if their equations are singular.
    #[inline(always)]
    fn parabola(&mut self, n: usize, contour: &Contour) -> Option<Parabola> {
        let (hessian, gradient) = (&self.here.hessian[..n * n], &self.here.gradient[..n]);
        let (matrix, held) = (&mut self.matrix[..n * n], &self.held[..n]);
        let (to_floor, along) = (&mut self.to_floor[..n], &mut self.along[..n]);
        let follows = |i: usize| i != contour.index && held[i].is_none();
        for i in 0..n {
            if follows(i) {
                to_floor[i] = gradient[i];
                along[i] = -contour.sign * hessian[i * n + contour.index];
                for j in 0..n {
                    to_floor[i] -= hessian[i * n + j] * held[j].unwrap_or(0.0);
                    matrix[i * n + j] = if follows(j) { hessian[i * n + j] } else { 0.0 };
                }
                matrix[i * n + i] += DAMPING * contour.rise;
            } else {
                to_floor[i] = held[i].unwrap_or(0.0);
                along[i] = if i == contour.index {
                    contour.sign
                } else {
                    0.0
                };
                for j in 0..n {
                    matrix[i * n + j] = f64::from(i == j);
                }
            }
        }
        if !factorise(matrix, n) {
            return None;
        }
        solve(matrix, to_floor);
        solve(matrix, along);
        let mut parabola = Parabola {
            floor: self.here.cost,
            slope: 0.0,
            curvature: 0.0,
        };
        for i in 0..n {
            let row = &hessian[i * n..][..n];
            let at_floor = dot(row, to_floor) - gradient[i];
            parabola.floor += to_floor[i] * (at_floor - gradient[i]);
            parabola.slope += along[i] * at_floor;
            parabola.curvature += along[i] * dot(row, along);
        }
        Some(parabola)
    }

    /// The first follower to reach a bound on its way between two steps: it, the share of the way, and its step to there.
    fn first_at_bound(
        &self,
        limits: &[(f64, f64)],
        index: usize,
        ends: impl Fn(usize) -> (f64, f64),
    ) -> Option<(usize, f64, f64)> {
        let (mut first, mut least_share) = (None, 1.0);
        for i in (0..limits.len()).filter(|&i| i != index && self.held[i].is_none()) {
            let (from, to) = ends(i);
            let room = if to < from { limits[i].0 } else { limits[i].1 } - self.here.x[i];
            if (room - from).abs() < least_share * (to - from).abs() {
                least_share = ((room - from) / (to - from)).max(0.0);
                first = Some((i, least_share, room));
            }
        }
        first
    }

    /// The cost on the valley's floor beside this point, and the move to the contour, within `moves`. The valley is
    /// followed in straight pieces, since it bends wherever another parameter reaches a bound.
    fn aim(
        &mut self,
        limits: &[(f64, f64)],
        contour: &Contour,
        mut moves: (f64, f64),
    ) -> Option<(f64, f64)> {
        let (n, index) = (limits.len(), contour.index);
        self.held.fill(None);
        let (mut floor, mut bend) = (None, 0.0);
        loop {
            let parabola = unrolled!(n => self.parabola(n, contour))?;
            if floor.is_none()
                && let Some((i, _, room)) =
                    self.first_at_bound(limits, index, |i| (0.0, self.to_floor[i]))
            {
                self.held[i] = Some(room);
                continue;
            }
            let floor = *floor.get_or_insert(parabola.floor);
            let outward = parabola
                .move_to(contour.best.cost + contour.rise)
                .max(moves.0)
                .min(moves.1);
            let step = |i: usize, outward: f64| self.to_floor[i] + outward * self.along[i];
            let Some((i, share, room)) =
                self.first_at_bound(limits, index, |i| (step(i, bend), step(i, outward)))
            else {
                return Some((floor, outward));
            };
            self.held[i] = Some(room);
            let is_outward = outward > bend;
            bend += share * (outward - bend);
            *(if is_outward {
                &mut moves.0
            } else {
                &mut moves.1
            }) = bend;
        }
    }

    /// Goes to the floor and `outward` along it, or part of the way.
    fn advance(&mut self, index: usize, outward: f64) {
        let step = &mut self.to_floor;
        step.iter_mut()
            .zip(&self.along)
            .for_each(|(step, along)| *step += outward * along);
        // The misfit bends the cost more than its linearisation knows, so steps can swing to and fro. By the secant
        // rule, the share of the last one that this takes back says how much shorter they must be.
        let repeated = dot(&self.last_step, step) / dot(&self.last_step, &self.last_step);
        self.relaxation = if repeated < SWING {
            self.relaxation / (1.0 - repeated.max(WILDEST_SWING))
        } else {
            (self.relaxation * RECOVERY).min(1.0)
        };
        let others = (0..step.len()).filter(|&i| i != index);
        let longest = others.map(|i| step[i].abs()).fold(0.0, f64::max);
        let share = self.relaxation.min(LONGEST_STEP / longest);
        self.before.clone_from(&self.here.x);
        self.last_step.clone_from(step);
        self.here
            .x
            .iter_mut()
            .zip(step)
            .for_each(|(x, step)| *x += share * *step);
    }

    fn begin(&mut self, best: &Normal) {
        let n = best.x.len();
        self.held.resize(n, None);
        self.matrix.resize(n * n, 0.0);
        self.to_floor.resize(n, 0.0);
        self.along.resize(n, 0.0);
        self.last_step.clear();
        self.relaxation = 1.0;
        self.before.clone_from(&best.x);
        self.here.x.clone_from(&best.x);
        self.here.hessian.clone_from(&best.hessian);
        self.here.gradient.clone_from(&best.gradient);
        self.here.cost = best.cost;
    }

    /// How far the parameter can move, at most `room`. `None` if the steps do not settle.
    pub fn reach(
        &mut self,
        objective: &mut Objective,
        contour: &Contour,
        room: f64,
    ) -> Option<f64> {
        let &Contour {
            best,
            rise,
            index,
            sign,
        } = contour;
        self.begin(best);
        let mut offset = 0.0;
        for _ in 0..MOST_STEPS {
            let furthest = (MOST_GROWTH * offset).max(FIRST_MOVE).min(room);
            let (floor, outward) = self.aim(
                &objective.limits,
                contour,
                ((LEAST_SHARE - 1.0) * offset, furthest - offset),
            )?;
            let sigmas = ((floor - best.cost).max(0.0) / rise).sqrt();
            if (sigmas - 1.0).abs() < NEAR_SIGMAS
                && (self.here.cost - floor).abs() < NEAR_FLOOR * rise
                && outward.abs() < NEAR_SIGMAS * offset
            {
                return Some(offset + outward);
            } else if sigmas > ASTRAY_SIGMAS {
                for (x, before) in self.here.x.iter_mut().zip(&self.before) {
                    *x = before + RETREAT * (*x - before);
                }
            } else {
                self.advance(index, outward);
            }
            objective.clamp(&mut self.here.x);
            objective.linearise(&mut self.here);
            offset = sign * (self.here.x[index] - best.x[index]);
            if !self.here.cost.is_finite() {
                return None;
            } else if offset >= room * (1.0 - ROUNDING) && self.here.cost <= best.cost + rise {
                return Some(room);
            }
        }
        None
    }
}
