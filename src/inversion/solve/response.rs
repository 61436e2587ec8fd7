//! A station's data as a function of x: from a table where there is one, and otherwise from the problem.

use crate::earth::{Model, Parameter};
use crate::inversion::Setup;
use crate::inversion::problem::{Problem, Scope, Table};

/// How close the table is to the problem, in units of the noise.
const TABLE_TOLERANCE: f64 = 0.02;

pub(super) struct Response {
    pub problem: Box<dyn Problem>,
    table: Option<Table>,
    /// The table's cell that the last data were read from.
    pub cell: Option<usize>,
    /// The problem's, by each value of the model.
    jacobian: Vec<f64>,
}

impl Response {
    pub fn new(setup: &Setup, scope: Option<Scope>) -> Self {
        Self {
            problem: setup.problem(),
            table: scope.and_then(|scope| Table::new(setup, scope, TABLE_TOLERANCE)),
            cell: None,
            jacobian: vec![0.0; setup.data_count() * setup.parameters.len()],
        }
    }

    /// Whether the table has them.
    fn look_up(&mut self, at: (&[f64], &Model), data: &mut [f64], slopes: &mut [f64]) -> bool {
        let exact = |model: &Model, data: &mut [f64]| self.problem.predict(model, data, None);
        self.cell = (self.table.as_mut()).and_then(|table| table.read(at, data, slopes, exact));
        self.cell.is_some()
    }

    /// At x and its model.
    #[inline]
    pub fn predict(&mut self, at: (&[f64], &Model), data: &mut [f64]) {
        if !self.look_up(at, data, &mut []) {
            self.problem.predict(at.1, data, None);
        }
    }

    /// `slopes` receives a row for each datum, with its slopes by x. `free` gives the place and the parameter of each x.
    #[inline]
    pub fn predict_with_slopes<'a>(
        &mut self,
        (x, model): (&[f64], &Model),
        free: impl Iterator<Item = (usize, &'a Parameter)>,
        data: &mut [f64],
        slopes: &mut [f64],
    ) {
        if self.look_up((x, model), data, slopes) {
            return;
        }
        self.problem.predict(model, data, Some(&mut self.jacobian));
        for (index, (column, parameter)) in free.enumerate() {
            let per_x = model.values()[column] + parameter.shift;
            for datum in 0..data.len() {
                let by_value = self.jacobian[datum * model.values().len() + column];
                slopes[datum * x.len() + index] = if parameter.locked {
                    0.0
                } else {
                    by_value * per_x
                };
            }
        }
    }
}
