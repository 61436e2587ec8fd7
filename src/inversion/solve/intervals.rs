//! 68 % intervals: how far each parameter can go, the others following, before the cost has risen by one.
//!
//! These are the most-squares bounds (Jackson 1976). The linearised covariance predicts them; where the true cost
//! disagrees with that prediction, they are searched for.

use super::most_squares::{Contour, MostSquares};
use super::{Marquardt, Normal, Objective};
use crate::inversion::Site;
use crate::numeric::matrix::{dot, eigen, invert};
use crate::numeric::statistics::improbable_chi2;

/// If no x is less certain than this, the linearised errors hold.
const LINEAR_BELOW: f64 = 0.02;
/// Singular values below this are left out of the covariance: along them x is uncertain by more than a factor e^10.
const LEAST_SINGULAR_VALUE: f64 = 0.1;

/// The first trial along a parameter goes at most this far in x, or if the covariance is truncated, this far.
const LONGEST_FIRST_STEP: f64 = 0.7;
const BLIND_FIRST_STEP: f64 = 0.3;
/// A trial ends the search if it lies this near 1σ: where the covariance predicted it, or after fitting the others.
const LINEAR_ENOUGH: f64 = 0.08;
const CLOSE_ENOUGH: f64 = 0.04;
/// A bracket this narrow, as a share of its far end, ends it too.
const NARROW_BRACKET: f64 = 0.02;
const MOST_TRIALS: usize = 20;
/// The others are fitted until the cost falls by less than this share of 1σ's.
const TRIAL_TOLERANCE: f64 = 5e-3;
/// A sound covariance aims a trial within this many σ. One that is further out may only have had a bad start.
const WELL_AIMED: f64 = 1.5;
/// Two fits whose costs differ by less than this share of 1σ's have found the same.
const SAME_VALLEY: f64 = 0.05;
/// A trial up to this many σ from the best joins the equivalent models.
const EQUIVALENT_WITHIN: f64 = 1.05;

/// A move of one parameter's x, and how many σ from the best the cost is there.
#[derive(Clone, Copy, Default)]
struct Trial {
    offset: f64,
    sigmas: f64,
}

impl Trial {
    /// Where 1σ should lie between two trials, kept away from both so that the bracket always shrinks.
    fn between(inside: Self, outside: Self) -> f64 {
        let share = (1.0 - inside.sigmas) / (outside.sigmas - inside.sigmas);
        inside.offset + (outside.offset - inside.offset) * share.clamp(0.15, 0.9)
    }

    /// Where it should lie beyond a trial that is inside: a little further than in proportion, to get a bracket.
    fn beyond(self) -> f64 {
        self.offset * (1.02 / self.sigmas).min(3.0)
    }
}

#[derive(Default)]
pub struct Intervals {
    /// The lowest and highest x of each parameter.
    pub ranges: Vec<(f64, f64)>,
    /// The part of each x's error that comes from the calibration.
    pub systematic: Vec<f64>,
    pub covariance: Vec<f64>,
    /// The rise in cost that marks the interval: one, or more if the misfit shows the errors to be too small.
    pub cost_of_one_sigma: f64,
    /// Set to `Some` to gather the x that the search meets within that rise: the equivalent models.
    pub family: Option<Vec<Vec<f64>>>,
    /// Whether Newton's method is tried before the search, which is worth its while where there are many stations.
    pub is_hurried: bool,
    newton: MostSquares,
    truncated: bool,
    widening: Vec<f64>,
    marquardt: Marquardt,
    matrix: Vec<f64>,
    direction: Vec<f64>,
    point: Vec<f64>,
    /// The x of the last trial within the interval, and the result of the latest.
    inner: Vec<f64>,
    found: Normal,
}

impl Intervals {
    /// The covariance, and the errors from the calibration. The objective must have been linearised last at `best`.
    pub fn linearised(&mut self, objective: &Objective, site: &Site, best: &Normal) {
        let n = best.x.len();
        let freedom = objective.used.saturating_sub(n).max(1) as f64;
        self.cost_of_one_sigma = if best.cost > freedom && best.cost > improbable_chi2(freedom) {
            best.cost / freedom
        } else {
            1.0
        };
        self.matrix.clone_from(&best.hessian);
        self.covariance.resize(n * n, 0.0);
        let sound = invert(&mut self.matrix, &mut self.covariance, n);
        self.truncated =
            !sound || (0..n).any(|i| self.covariance[i * n + i] > LEAST_SINGULAR_VALUE.powi(-2));
        if self.truncated {
            let (values, vectors) = eigen(&best.hessian, n).unwrap_or_default();
            let kept = values
                .iter()
                .zip(vectors.chunks_exact(n))
                .filter(|(value, _)| **value > LEAST_SINGULAR_VALUE.powi(2));
            for (at, sum) in self.covariance.iter_mut().enumerate() {
                *sum = kept
                    .clone()
                    .map(|(value, vector)| vector[at / n] * vector[at % n] / value)
                    .sum();
            }
        }
        self.systematic.clear();
        self.systematic.resize(n, 0.0);
        self.widening.clear();
        self.widening.resize(n, 1.0);
        if !objective.calibrations.is_empty() {
            self.propagate_calibration(objective, site);
        }
    }

    /// Follows each coefficient's error through the fit. The weights treat the channels' errors as independent; where
    /// the gains err together and that moves a parameter further, the interval is widened to match.
    fn propagate_calibration(&mut self, objective: &Objective, site: &Site) {
        let n = self.systematic.len();
        self.point.resize(n, 0.0);
        for index in 0..n {
            let (mut apart, mut gains_apart, mut gains_together, mut independent) =
                (0.0, 0.0, 0.0, 0.0);
            for pair in &objective.calibrations {
                let [by_inphase, by_quadrature] = pair.data.map(|datum| {
                    objective.slopes(datum, objective.influence(datum), &mut self.point);
                    dot(&self.covariance[index * n..(index + 1) * n], &self.point)
                });
                let shifts = pair.coefficients.shifts(pair.reading(site)).into_array();
                let [inphase, quadrature, gain, phase] =
                    shifts.map(|shift| by_inphase * shift.re + by_quadrature * shift.im);
                apart += inphase * inphase + quadrature * quadrature + phase * phase;
                gains_apart += gain * gain;
                gains_together += gain;
                let squares = shifts.map(|shift| {
                    (by_inphase * shift.re).powi(2) + (by_quadrature * shift.im).powi(2)
                });
                independent += squares.iter().sum::<f64>();
            }
            let variance = apart + f64::max(gains_apart, gains_together * gains_together);
            self.systematic[index] = variance.sqrt();
            self.widening[index] = (1.0
                + (variance - independent) / self.covariance[index * n + index])
                .max(1.0)
                .sqrt();
        }
    }

    pub fn find(&mut self, objective: &mut Objective, site: &Site, best: &Normal) {
        self.linearised(objective, site, best);
        let n = best.x.len();
        let error = |own: &Self, index: usize| {
            (own.covariance[index * n + index] * own.cost_of_one_sigma).sqrt()
        };
        let linear = !self.truncated
            && self.family.is_none()
            && (0..n).all(|index| error(self, index) < LINEAR_BELOW);
        self.ranges.clear();
        for index in 0..n {
            let (low, high) = objective.limits[index];
            let [down, up] =
                [(-1.0, best.x[index] - low), (1.0, high - best.x[index])].map(|(sign, room)| {
                    let reach = if linear || room <= 0.0 {
                        error(self, index)
                    } else {
                        self.reach(objective, best, index, sign, room)
                    };
                    (reach * self.widening[index]).min(room)
                });
            self.ranges.push((best.x[index] - down, best.x[index] + up));
        }
    }

    /// How many σ a cost lies above the best.
    fn sigmas(&self, cost: f64, best: &Normal) -> f64 {
        ((cost - best.cost).max(0.0) / self.cost_of_one_sigma).sqrt()
    }

    /// Points `direction` the way that the covariance expects the others to follow parameter `index`.
    fn aim(&mut self, n: usize, index: usize, sign: f64) {
        let row = &self.covariance[index * n..][..n];
        self.direction.clear();
        self.direction.extend(row.iter().map(|covariance| {
            if row[index] > 0.0 {
                sign * covariance / row[index]
            } else {
                0.0
            }
        }));
        self.direction[index] = sign;
    }

    fn step_to(&mut self, best: &Normal, offset: f64) {
        self.point.clear();
        self.point.extend(
            best.x
                .iter()
                .zip(&self.direction)
                .map(|(x, direction)| x + offset * direction),
        );
    }

    /// Holds parameter `index` at an offset and fits the others. Where they were aimed badly they can end in another
    /// valley, which would cut the interval short, so a trial that fails is made again from the last that passed.
    fn try_offset(
        &mut self,
        objective: &mut Objective,
        best: &Normal,
        index: usize,
        offset: f64,
    ) -> Trial {
        let tolerance = TRIAL_TOLERANCE * self.cost_of_one_sigma;
        self.step_to(best, offset);
        self.marquardt
            .minimise(objective, &self.point, Some(index), tolerance);
        std::mem::swap(&mut self.found, &mut self.marquardt.best);
        let trusted_within = if self.truncated {
            1.0 - CLOSE_ENOUGH
        } else {
            WELL_AIMED
        };
        if best.x.len() > 1 && self.sigmas(self.found.cost, best) > trusted_within {
            let held = self.point[index];
            self.point.clone_from(&self.inner);
            self.point[index] = held;
            self.marquardt
                .minimise(objective, &self.point, Some(index), tolerance);
            if self.marquardt.best.cost < self.found.cost - SAME_VALLEY * self.cost_of_one_sigma {
                std::mem::swap(&mut self.found, &mut self.marquardt.best);
            }
        }
        Trial {
            offset,
            sigmas: self.sigmas(self.found.cost, best),
        }
    }

    /// How far parameter `index` can move in one direction, at most `room`.
    fn reach(
        &mut self,
        objective: &mut Objective,
        best: &Normal,
        index: usize,
        sign: f64,
        room: f64,
    ) -> f64 {
        let n = best.x.len();
        let linear = (self.covariance[index * n + index] * self.cost_of_one_sigma).sqrt();
        self.aim(n, index, sign);
        let mut offset = if self.truncated {
            BLIND_FIRST_STEP
        } else {
            linear.min(LONGEST_FIRST_STEP)
        }
        .min(room);
        self.step_to(best, offset);
        if offset == linear && self.family.is_none() && objective.is_within_limits(&self.point) {
            let sigmas = self.sigmas(objective.cost(&self.point), best);
            if (sigmas - 1.0).abs() < LINEAR_ENOUGH {
                return offset / sigmas;
            }
        }
        if self.is_hurried && n > 1 {
            let contour = Contour {
                best,
                rise: self.cost_of_one_sigma,
                index,
                sign,
            };
            if let Some(reach) = self.newton.reach(objective, &contour, room) {
                return reach;
            }
        }
        let (mut inside, mut outside) = (Trial::default(), None);
        self.inner.clone_from(&best.x);
        for _ in 0..MOST_TRIALS {
            let trial = self.try_offset(objective, best, index, offset);
            if let Some(family) = self
                .family
                .as_mut()
                .filter(|_| trial.sigmas < EQUIVALENT_WITHIN)
            {
                family.push(self.found.x.clone());
            }
            if (trial.sigmas - 1.0).abs() < CLOSE_ENOUGH {
                return offset / trial.sigmas;
            } else if trial.sigmas > 1.0 {
                outside = Some(trial);
            } else if offset >= room {
                return room;
            } else {
                inside = trial;
                self.inner.clone_from(&self.found.x);
                for (i, direction) in self.direction.iter_mut().enumerate() {
                    *direction = (self.found.x[i] - best.x[i]) / offset;
                }
            }
            offset = match outside {
                Some(far) if far.offset - inside.offset < NARROW_BRACKET * far.offset => break,
                Some(far) => Trial::between(inside, far),
                None => trial.beyond().min(room),
            };
        }
        outside.map_or(room, |far| far.offset)
    }
}
