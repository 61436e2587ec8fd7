//! A table of a smooth function of several numbers: a grid of cells, each with a polynomial of its own.
//!
//! A cell's polynomial is made when it is first asked for, so only the cells that are visited cost anything. It depends
//! on the cell alone, so no value depends on what was asked before. Neighbours meet within the tolerance, not exactly.

use super::expansion::{Function, MOST_AXES};
use super::patch::{Patch, Scratch};

#[derive(Clone, Copy)]
struct Axis {
    first: f64,
    cells: usize,
    cells_per_unit: f64,
}

enum Cell {
    Unvisited,
    Fitted(Box<Patch>),
    /// No polynomial is close enough.
    Rough,
}

pub struct Patchwork {
    axes: Vec<Axis>,
    tolerance: f64,
    cells: Vec<Cell>,
    scratch: Scratch,
}

fn cells_along((first, last): (f64, f64), widest: f64) -> f64 {
    ((last - first) / widest).ceil().max(1.0)
}

impl Patchwork {
    pub const MOST_AXES: usize = MOST_AXES;

    /// How many cells a table would have.
    pub fn cell_count(ranges: &[(f64, f64)], widest: f64) -> f64 {
        ranges
            .iter()
            .map(|&range| cells_along(range, widest))
            .product()
    }

    /// Over at most [`Self::MOST_AXES`] ranges, none of them empty, in cells no wider than `widest`.
    pub fn new(ranges: &[(f64, f64)], widest: f64, tolerance: f64) -> Self {
        let axis = |&(first, last): &(f64, f64)| {
            let cells = cells_along((first, last), widest);
            Axis {
                first,
                cells: cells as usize,
                cells_per_unit: cells / (last - first),
            }
        };
        let cells = 0..Self::cell_count(ranges, widest) as usize;
        Self {
            axes: ranges.iter().map(axis).collect(),
            tolerance,
            cells: cells.map(|_| Cell::Unvisited).collect(),
            scratch: Scratch::default(),
        }
    }

    #[cold]
    fn fit(&self, corner: &[usize], outputs: usize, function: &mut Function) -> Cell {
        let mut point = vec![0.0; self.axes.len()];
        let mut within_cell = |place: &[f64], values: &mut [f64]| {
            for (index, axis) in self.axes.iter().enumerate() {
                let in_cells = corner[index] as f64 + 0.5 * (place[index] + 1.0);
                point[index] = axis.first + in_cells / axis.cells_per_unit;
            }
            function(&point, values);
        };
        Patch::fit(&mut within_cell, self.axes.len(), outputs, self.tolerance)
            .map_or(Cell::Rough, |patch| Cell::Fitted(Box::new(patch)))
    }

    /// Writes the values of `function`, which must be the same at every call, and in `slopes` a row for each: its slopes
    /// along as many of the first axes as there is room for. A point beyond the ranges counts as at their edge.
    ///
    /// Gives the cell's number, or `None` where the table cannot stand in for the function.
    #[inline]
    pub fn evaluate(
        &mut self,
        point: &[f64],
        values: &mut [f64],
        slopes: &mut [f64],
        function: &mut Function,
    ) -> Option<usize> {
        let (mut corner, mut place, mut scales) =
            ([0; MOST_AXES], [0.0; MOST_AXES], [0.0; MOST_AXES]);
        let mut number = 0;
        for (index, (axis, x)) in self.axes.iter().zip(point).enumerate().take(MOST_AXES) {
            let in_cells = ((x - axis.first) * axis.cells_per_unit).clamp(0.0, axis.cells as f64);
            corner[index] = (in_cells as u32 as usize).min(axis.cells - 1);
            place[index] = 2.0 * (in_cells - corner[index] as u32 as f64) - 1.0;
            scales[index] = 2.0 * axis.cells_per_unit;
            number = number * axis.cells + corner[index];
        }
        if matches!(self.cells[number], Cell::Unvisited) {
            self.cells[number] = self.fit(&corner, values.len(), function);
        }
        let Cell::Fitted(patch) = &self.cells[number] else {
            return None;
        };
        let (place, scales) = (
            &place[..self.axes.len()],
            &scales[..slopes.len() / values.len()],
        );
        patch.evaluate(place, &mut self.scratch, values, scales, slopes);
        Some(number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::even_points;

    /// More values than one block holds.
    const OUTPUTS: usize = 19;

    fn waves(x: &[f64], values: &mut [f64]) {
        for (k, value) in values.iter_mut().enumerate() {
            *value = (x[0] + 0.1 * k as f64 * x[1]).sin() * (-x[2]).exp();
        }
    }

    #[test]
    fn gives_values_and_slopes_everywhere_in_any_order() {
        let new = || Patchwork::new(&[(0.0, 2.0); 3], 0.7, 1e-5);
        let read = |table: &mut Patchwork, x: &[f64]| {
            let (mut values, mut slopes) = ([0.0; OUTPUTS], [0.0; 2 * OUTPUTS]);
            table
                .evaluate(x, &mut values, &mut slopes, &mut waves)
                .unwrap();
            (values, slopes)
        };
        let mut table = new();
        for shares in even_points(3).take(300) {
            let x: Vec<f64> = shares.iter().map(|share| 2.0 * share).collect();
            let (values, slopes) = read(&mut table, &x);
            assert_eq!((values, slopes), read(&mut new(), &x));
            for k in 0..OUTPUTS {
                let (rate, size) = (0.1 * k as f64, (-x[2]).exp());
                let (sin, cos) = (x[0] + rate * x[1]).sin_cos();
                assert!((values[k] - sin * size).abs() < 1e-5, "{x:?}");
                assert!((slopes[2 * k] - cos * size).abs() < 3e-4, "{x:?}");
                assert!(
                    (slopes[2 * k + 1] - rate * cos * size).abs() < 3e-4,
                    "{x:?}"
                );
            }
        }
    }

    #[test]
    fn declines_only_the_cells_with_a_kink_or_no_value() {
        let mut table = Patchwork::new(&[(0.0, 3.0)], 1.0, 1e-6);
        let mut function = |x: &[f64], values: &mut [f64]| {
            values[0] = (x[0] - 1.4).abs() + 0.0 * (2.5 - x[0]).sqrt()
        };
        let cells =
            [0.5, 1.9, 2.1].map(|x| table.evaluate(&[x], &mut [0.0], &mut [], &mut function));
        assert_eq!(cells, [Some(0), None, None]);
    }
}
