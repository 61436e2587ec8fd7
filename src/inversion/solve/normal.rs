//! The normal equations of a station's cost.

use super::objective::Objective;

/// The curvature that keeps a locked parameter from moving.
const PINNED: f64 = 1e14;

/// The cost near x: cost - 2 gᵀδ + δᵀHδ.
#[derive(Clone, Debug, Default)]
pub struct Normal {
    pub x: Vec<f64>,
    pub cost: f64,
    pub hessian: Vec<f64>,
    pub gradient: Vec<f64>,
}

impl Objective {
    /// Sums the data's part of the normal equations, and gives their cost. `row` is working memory.
    #[inline(always)]
    fn sum_data(
        &self,
        n: usize,
        hessian: &mut [f64],
        gradient: &mut [f64],
        row: &mut [f64],
    ) -> f64 {
        let (row, mut cost) = (&mut row[..n], 0.0);
        for datum in 0..self.weights.len() {
            let slopes = &self.jacobian[datum * n..][..n];
            let weight = self.weights[datum];
            if weight > 0.0 {
                for i in 0..n {
                    row[i] = slopes[i] * weight;
                }
                let residual = (self.observed[datum] - self.predicted[datum]) * weight;
                let (loss, factor) = self.loss(residual);
                add_row(hessian, gradient, row, residual, factor);
                cost += loss;
            }
        }
        cost
    }

    /// The same for a known number of unknowns, which keeps the sums in registers.
    fn sum_few<const N: usize>(&self, hessian: &mut [f64], gradient: &mut [f64]) -> f64 {
        let (mut own_hessian, mut own_gradient) = ([[0.0; N]; N], [0.0; N]);
        let cost = self.sum_data(
            N,
            own_hessian.as_flattened_mut(),
            &mut own_gradient,
            &mut [0.0; N],
        );
        hessian.copy_from_slice(own_hessian.as_flattened());
        gradient.copy_from_slice(&own_gradient);
        cost
    }

    /// Fills in the cost and its derivatives at `normal.x`.
    pub fn linearise(&mut self, normal: &mut Normal) {
        let Normal {
            x,
            cost,
            hessian,
            gradient,
        } = normal;
        let n = x.len();
        self.predict_with_slopes(x);
        hessian.resize(n * n, 0.0);
        gradient.resize(n, 0.0);
        *cost = match n {
            1 => self.sum_few::<1>(hessian, gradient),
            2 => self.sum_few::<2>(hessian, gradient),
            3 => self.sum_few::<3>(hessian, gradient),
            4 => self.sum_few::<4>(hessian, gradient),
            5 => self.sum_few::<5>(hessian, gradient),
            _ => {
                hessian.fill(0.0);
                gradient.fill(0.0);
                self.sum_data(n, hessian, gradient, &mut vec![0.0; n])
            }
        };
        self.priors(|residual, row| {
            add_row(hessian, gradient, row, residual, 1.0);
            *cost += residual * residual;
        });
        for i in 0..n {
            (0..i).for_each(|j| hessian[j * n + i] = hessian[i * n + j]);
        }
        for i in (0..n).filter(|&i| self.parameter(i).locked) {
            (0..n).for_each(|j| (hessian[i * n + j], hessian[j * n + i]) = (0.0, 0.0));
            (hessian[i * n + i], gradient[i]) = (PINNED, 0.0);
        }
        if !(*cost + gradient.iter().sum::<f64>()).is_finite() {
            *cost = f64::INFINITY;
        }
    }

    /// Holds still each parameter that stands at a bound and is pushed against it.
    pub(super) fn pin_at_bounds(&self, x: &[f64], matrix: &mut [f64], right: &mut [f64]) {
        for (i, &(low, high)) in self.limits.iter().enumerate() {
            if (x[i] <= low && right[i] <= 0.0) || (x[i] >= high && right[i] >= 0.0) {
                pin(i, matrix, right);
            }
        }
    }
}

/// Adds one residual to the gradient, and to the Hessian's lower triangle.
#[inline(always)]
fn add_row(hessian: &mut [f64], gradient: &mut [f64], row: &[f64], residual: f64, factor: f64) {
    let n = row.len();
    for i in 0..n {
        let (scaled, sums) = (factor * row[i], &mut hessian[i * n..][..=i]);
        gradient[i] += scaled * residual;
        for j in 0..=i {
            sums[j] += scaled * row[j];
        }
    }
}

pub(super) fn pin(index: usize, matrix: &mut [f64], right: &mut [f64]) {
    let diagonal = &mut matrix[index * (right.len() + 1)];
    (*diagonal, right[index]) = (PINNED * diagonal.max(1.0), 0.0);
}
