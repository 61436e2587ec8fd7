//! Small symmetric matrices in row-major slices. The solvers call these millions of times, so they work in place.

use super::lanes::{Lanes, WIDTH, keep_lanes_together};
use nalgebra::{DMatrix, SymmetricEigen};

/// Compiles the expression once for each usual number of unknowns, so that its loops unroll, and once for any other.
macro_rules! unrolled {
    ($n:ident => $body:expr) => { unrolled!($n => $body; 1, 2, 3, 4, 5) };
    ($n:ident => $body:expr; $($size:literal),+) => {
        match $n {
            $($size => {
                let $n = $size;
                $body
            })+
            _ => $body,
        }
    };
}
pub(crate) use unrolled;

/// Long vectors are summed in four parts, which do not wait for each other.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (b, mut parts) = (&b[..a.len()], [0.0; 4]);
    let whole = if a.len() < 8 { 0 } else { a.len() / 4 * 4 };
    for (a, b) in a[..whole]
        .as_chunks::<4>()
        .0
        .iter()
        .zip(b.as_chunks::<4>().0)
    {
        for i in 0..4 {
            parts[i] += a[i] * b[i];
        }
    }
    let mut sum = if whole == 0 {
        -0.0
    } else {
        (parts[0] + parts[2]) + (parts[1] + parts[3])
    };
    for i in whole..a.len() {
        sum += a[i] * b[i];
    }
    sum
}

/// vᵀ M v
pub fn quadratic_form(matrix: &[f64], vector: &[f64]) -> f64 {
    let rows = matrix.chunks_exact(vector.len().max(1)).zip(vector);
    rows.map(|(row, value)| value * dot(row, vector)).sum()
}

/// The same for one symmetric matrix and many vectors.
pub struct QuadraticForm {
    /// For each block of columns, its part of each row from its own first one down. Those below it count twice.
    blocks: Vec<Lanes>,
}

impl QuadraticForm {
    pub fn new(matrix: &[f64], n: usize) -> Self {
        let mut blocks = Vec::new();
        for first in (0..n).step_by(WIDTH) {
            let end = n.min(first + WIDTH);
            for row in first..n {
                let entries = Lanes::pack(&matrix[row * n..][first..end], 0.0)[0];
                blocks.push(entries * if row < end { 1.0 } else { 2.0 });
            }
        }
        Self { blocks }
    }

    pub fn of(&self, vector: &[f64]) -> f64 {
        form_of(&self.blocks, vector)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn form_of(mut blocks: &[Lanes], mut vector: &[f64]) -> f64 {
    let mut total = 0.0;
    while !vector.is_empty() {
        let mut sum = Lanes::default();
        for (&entries, &value) in blocks.iter().zip(vector) {
            keep_lanes_together();
            sum = sum + entries * value;
        }
        let count = vector.len().min(WIDTH);
        total += dot(&vector[..count], &sum.0);
        (blocks, vector) = (&blocks[vector.len()..], &vector[count..]);
    }
    total
}

/// Replaces the lower triangle by the factors of L D Lᵀ, with 1/D on the diagonal. False if not positive definite.
#[inline(always)]
pub fn factorise(matrix: &mut [f64], n: usize) -> bool {
    let matrix = &mut matrix[..n * n];
    for i in 0..n {
        for j in 0..i {
            let known = dot(&matrix[i * n..i * n + j], &matrix[j * n..j * n + j]);
            matrix[i * n + j] -= known;
        }
        let mut pivot = matrix[i * n + i];
        for j in 0..i {
            let scaled = matrix[i * n + j] * matrix[j * n + j];
            pivot -= scaled * matrix[i * n + j];
            matrix[i * n + j] = scaled;
        }
        if !(pivot > 0.0 && pivot.is_finite()) {
            return false;
        }
        matrix[i * n + i] = 1.0 / pivot;
    }
    true
}

/// Solves in place with the output of [`factorise`].
#[inline(always)]
pub fn solve(factors: &[f64], vector: &mut [f64]) {
    let n = vector.len();
    let factors = &factors[..n * n];
    for i in 0..n {
        vector[i] -= dot(&factors[i * n..i * n + i], &vector[..i]);
    }
    for i in 0..n {
        vector[i] *= factors[i * n + i];
    }
    for i in (0..n).rev() {
        let (above, own) = vector.split_at_mut(i);
        for (value, factor) in above.iter_mut().zip(&factors[i * n..]) {
            *value -= factor * own[0];
        }
    }
}

/// Writes the inverse of `matrix`, which is destroyed. False if it is not positive definite.
#[inline(always)]
pub fn invert(matrix: &mut [f64], inverse: &mut [f64], n: usize) -> bool {
    if !factorise(matrix, n) {
        return false;
    }
    for i in 0..n {
        let row = &mut inverse[i * n..(i + 1) * n];
        row.fill(0.0);
        row[i] = 1.0;
        solve(matrix, row);
    }
    true
}

/// Eigenvalues, and the eigenvectors one after the other. `None` if the matrix is empty or not finite.
pub fn eigen(matrix: &[f64], n: usize) -> Option<(Vec<f64>, Vec<f64>)> {
    if n == 0 || !matrix.iter().all(|value| value.is_finite()) {
        return None;
    }
    let found = SymmetricEigen::try_new(DMatrix::from_row_slice(n, n, matrix), 1e-15, 100 * n)?;
    Some((
        found.eigenvalues.as_slice().to_vec(),
        found.eigenvectors.as_slice().to_vec(),
    ))
}
