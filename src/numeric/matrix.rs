//! Small symmetric matrices in row-major slices. The solvers call these millions of times, so they work in place.

use nalgebra::{DMatrix, SymmetricEigen};

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Replaces the lower triangle by the factors of L D Lᵀ, with 1/D on the diagonal. False if not positive definite.
#[inline]
pub fn factorise(matrix: &mut [f64], n: usize) -> bool {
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
#[inline]
pub fn solve(factors: &[f64], vector: &mut [f64]) {
    let n = vector.len();
    for i in 0..n {
        vector[i] -= dot(&factors[i * n..i * n + i], &vector[..i]);
    }
    for i in (0..n).rev() {
        let later: f64 = (i + 1..n).map(|j| factors[j * n + i] * vector[j]).sum();
        vector[i] = vector[i] * factors[i * n + i] - later;
    }
}

/// Writes the inverse of `matrix`, which is destroyed. False if it is not positive definite.
#[inline]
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
    Some((found.eigenvalues.as_slice().to_vec(), found.eigenvectors.as_slice().to_vec()))
}
