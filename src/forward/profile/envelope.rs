//! Complex symmetric matrices whose rows are zero before a first column, solved for eight right-hand sides at once.

use crate::numeric::lanes::{ComplexLanes, Lanes, WIDTH, keep_lanes_together};
use num_complex::Complex64;
use std::ops::Range;

/// The lower triangle, each row from its first column to the diagonal.
#[derive(Clone, Default)]
pub struct Envelope {
    first_column: Vec<usize>,
    row_start: Vec<usize>,
    values: Vec<Complex64>,
}

impl Envelope {
    /// Makes this a matrix of zeros with the given shape. It keeps its memory.
    pub fn reset(&mut self, first_column: impl Iterator<Item = usize>) {
        self.first_column.clear();
        self.first_column.extend(first_column);
        self.row_start.clear();
        let mut length = 0;
        for (row, first) in self.first_column.iter().enumerate() {
            self.row_start.push(length);
            length += row - first + 1;
        }
        self.values.clear();
        self.values.resize(length, Complex64::default());
    }

    /// Adds to an entry of the lower triangle, and ignores one of the upper.
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, value: Complex64) {
        if column <= row {
            let index = self.index(row, column);
            self.values[index] += value;
        }
    }

    #[inline(always)]
    fn index(&self, row: usize, column: usize) -> usize {
        self.row_start[row] + column - self.first_column[row]
    }

    /// A row's entries left of the diagonal and not before `start`, and the column of the first.
    #[inline(always)]
    fn row_from(&self, row: usize, start: usize) -> (usize, &[Complex64]) {
        let first = self.first_column[row].max(start);
        let entries = self.index(row, first)..self.index(row, row);
        (first, &self.values[entries])
    }

    #[inline(always)]
    fn diagonal(&self, row: usize) -> Complex64 {
        self.values[self.index(row, row)]
    }

    /// Replaces the matrix by L of L D Lᵀ, with 1/D on the diagonal. The finite-element systems need no pivoting.
    pub fn factorise(&mut self) {
        factorise(self);
    }

    /// Replaces `vector` by L⁻¹ `vector` within `rows`. It is taken as zero before them.
    pub fn forward(&self, vector: &mut [ComplexLanes], rows: Range<usize>) {
        forward(self, vector, rows);
    }

    /// Finishes a solution that [`Self::forward`] began, within `rows`. It is taken as zero after them.
    pub fn backward(&self, vector: &mut [ComplexLanes], rows: Range<usize>) {
        backward(self, vector, rows);
    }

    /// uᵀ A⁻¹ v, from u and v after [`Self::forward`].
    pub fn product(
        &self,
        u: &[ComplexLanes],
        v: &[ComplexLanes],
        rows: Range<usize>,
    ) -> ComplexLanes {
        product(self, u, v, rows)
    }
}

/// The same number in every lane.
#[inline(always)]
pub fn splat(value: Complex64) -> ComplexLanes {
    ComplexLanes {
        re: Lanes::splat(value.re),
        im: Lanes::splat(value.im),
    }
}

#[inline(always)]
pub fn lane(values: &ComplexLanes, lane: usize) -> Complex64 {
    Complex64::new(values.re.0[lane], values.im.0[lane])
}

/// `value` - Σ factor × known: nearly all of the time goes here.
#[inline(always)]
fn eliminate(
    mut value: ComplexLanes,
    factors: &[Complex64],
    known: &[ComplexLanes],
) -> ComplexLanes {
    for (&factor, &known) in factors.iter().zip(known) {
        value = value - splat(factor) * known;
    }
    value
}

/// A row of L D is the forward substitution of the matrix's row, so eight rows are found at once, one in each lane.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn factorise(matrix: &mut Envelope) {
    let size = matrix.first_column.len();
    let mut scaled: Vec<ComplexLanes> = Vec::new();
    for top in (0..size).step_by(WIDTH) {
        let block = top..size.min(top + WIDTH);
        let start = matrix.first_column[block.clone()]
            .iter()
            .fold(top, |a, &b| a.min(b));
        scaled.clear();
        scaled.resize(block.end - start, ComplexLanes::default());
        for row in block.clone() {
            for column in matrix.first_column[row]..=row {
                let value = matrix.values[matrix.index(row, column)];
                scaled[column - start].re.0[row - top] = value.re;
                scaled[column - start].im.0[row - top] = value.im;
            }
        }
        for column in start..block.end {
            if column >= top {
                for earlier in matrix.first_column[column]..column {
                    let index = matrix.index(column, earlier);
                    matrix.values[index] =
                        lane(&scaled[earlier - start], column - top) * matrix.diagonal(earlier);
                }
            }
            let (first, factors) = matrix.row_from(column, start);
            scaled[column - start] =
                eliminate(scaled[column - start], factors, &scaled[first - start..]);
            if column >= top {
                let index = matrix.index(column, column);
                matrix.values[index] = lane(&scaled[column - start], column - top).inv();
            }
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn forward(matrix: &Envelope, vector: &mut [ComplexLanes], rows: Range<usize>) {
    for row in rows.clone() {
        let (first, factors) = matrix.row_from(row, rows.start);
        vector[row] = eliminate(vector[row], factors, &vector[first..]);
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn backward(matrix: &Envelope, vector: &mut [ComplexLanes], rows: Range<usize>) {
    for row in rows.clone() {
        keep_lanes_together();
        vector[row] = vector[row] * splat(matrix.diagonal(row));
    }
    for row in rows.clone().rev() {
        let (first, factors) = matrix.row_from(row, rows.start);
        let known = vector[row];
        for (value, &factor) in vector[first..].iter_mut().zip(factors) {
            keep_lanes_together();
            *value = *value - splat(factor) * known;
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn product(
    matrix: &Envelope,
    u: &[ComplexLanes],
    v: &[ComplexLanes],
    rows: Range<usize>,
) -> ComplexLanes {
    let mut sum = ComplexLanes::default();
    for row in rows {
        sum = sum + u[row] * v[row] * splat(matrix.diagonal(row));
    }
    sum
}
