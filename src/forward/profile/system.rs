//! The finite-element equations for one wavenumber and frequency. With test functions v and w, and c = -s / (k γ²):
//!
//! ```text
//!  ∫ s/γ² ∇a·∇v + s a v + c (∂x g ∂z v - ∂z g ∂x v) = ∫ ks/γ² (Px ∂x v + Pz ∂z v) - s Py v
//! -∫ 1/γ² ∇g·∇w +   g w - c (∂x w ∂z a - ∂z w ∂x a) = ∫  s/γ² (Px ∂z w - Pz ∂x w)
//! ```
//!
//! The system is symmetric, and in the air it holds g alone. By reciprocity a receiver reads ∫ s P·A, where P is the
//! field that it would send. That is the integral over the two primaries, less the receiver's right-hand side times
//! the transmitter's solution.

use super::cell::{Cell, GAUSS, NODES, quadratics};
use super::envelope::{Envelope, splat};
use super::mesh::{Layout, Mesh};
use super::primary::CellIntegrals;
use crate::numeric::lanes::{ComplexLanes, keep_lanes_together};
use num_complex::Complex64;
use std::ops::Range;

/// On the diagonal, this holds an unknown at zero.
const PINNED: Complex64 = Complex64::new(-1e30, 0.0);
/// An unknown meets those of two nodes above it, each with g and a, and the g of its own node.
const COUPLED_ABOVE: usize = 5;

/// What the equations need of a cell's conductivity.
#[derive(Clone, Copy)]
pub struct Medium {
    /// iωμ0σ
    pub s: Complex64,
    /// 1 / (k² + s)
    pub per_gamma2: Complex64,
}

/// One frequency and wavenumber on a mesh.
#[derive(Clone, Copy)]
pub struct System<'a> {
    pub mesh: &'a Mesh,
    pub layout: &'a Layout,
    pub omega_mu: f64,
}

impl System<'_> {
    #[inline(always)]
    pub fn medium(&self, cell: &Cell) -> Medium {
        let s = Complex64::new(0.0, self.omega_mu * cell.conductivity);
        Medium {
            s,
            per_gamma2: (s + self.layout.k * self.layout.k).inv(),
        }
    }

    pub fn assemble(&self, matrix: &mut Envelope) {
        let (per_column, columns) = (self.layout.per_column(), 2 * self.mesh.strips() + 1);
        matrix.reset((0..columns * per_column).map(|unknown| {
            let (column, place) = (unknown / per_column, unknown % per_column);
            let strip = column.saturating_sub(1) / 2;
            2 * strip * per_column + place.saturating_sub(COUPLED_ABOVE)
        }));
        for strip in 0..self.mesh.strips() {
            self.add_air(matrix, strip);
            for row in 0..self.layout.rows {
                self.add_cell(matrix, strip, row);
            }
        }
        self.pin_boundary(matrix, columns);
    }

    fn add_cell(&self, matrix: &mut Envelope, strip: usize, row: usize) {
        let Medium { s, per_gamma2 } = self.medium(self.mesh.cell(strip, row));
        let (integrals, nodes) = (
            self.mesh.matrices(strip, row),
            self.layout.nodes(strip, row),
        );
        let screened = s * per_gamma2;
        let c = -screened / self.layout.k;
        for u in 0..NODES {
            for v in 0..=u {
                let (stiffness, mass) = (integrals.stiffness[u][v], integrals.mass[u][v]);
                let coupling = c * integrals.coupling[u][v];
                matrix.add(nodes[u], nodes[v], -(per_gamma2 * stiffness + mass));
                matrix.add(nodes[u] + 1, nodes[v] + 1, screened * stiffness + s * mass);
                matrix.add(nodes[u] + 1, nodes[v], coupling);
                matrix.add(nodes[u], nodes[v] + 1, -coupling);
            }
        }
    }

    /// The air's rows are linear in z and integrated at their middle. Such a row passes on a half-space's impedance
    /// exactly, however thick it is, and damps the fields whose decay length is near half its thickness. So a few rows
    /// of growing thickness stand for all the air.
    fn add_air(&self, matrix: &mut Envelope, strip: usize) {
        let width = self.mesh.edges[strip + 1] - self.mesh.edges[strip];
        let (k2, per_column) = (self.layout.k * self.layout.k, self.layout.per_column());
        for u in 0..3 {
            for v in 0..=u {
                let (mut mass, mut stiffness) = (0.0, 0.0);
                for (place, weight) in GAUSS {
                    let (value, slope) = quadratics(place);
                    mass += weight * value[u] * value[v] * width;
                    stiffness += weight * slope[u] * slope[v] / width;
                }
                let (first_u, first_v) =
                    ((2 * strip + u) * per_column, (2 * strip + v) * per_column);
                for (lower, thickness) in self.layout.air_rows.iter().enumerate() {
                    let of_mean = (stiffness / k2 + mass) * thickness / 4.0;
                    let of_difference = mass / (k2 * thickness);
                    let same = Complex64::from(-of_mean - of_difference);
                    let other = Complex64::from(-of_mean + of_difference);
                    matrix.add(first_u + lower, first_v + lower, same);
                    if let Some(upper) = lower.checked_sub(1) {
                        matrix.add(first_u + upper, first_v + upper, same);
                        matrix.add(first_u + upper, first_v + lower, other);
                        matrix.add(first_u + lower, first_v + upper, other);
                    }
                }
            }
        }
    }

    /// g is zero at the sides and the bottom. a is left free there, so that it can cancel the primary.
    fn pin_boundary(&self, matrix: &mut Envelope, columns: usize) {
        let (per_column, surface) = (self.layout.per_column(), self.layout.air_rows.len() - 1);
        let mut pin = |unknown: usize| matrix.add(unknown, unknown, PINNED);
        for column in 0..columns {
            pin((column + 1) * per_column - 2);
        }
        for place in (0..surface).chain((surface..per_column).step_by(2)) {
            pin(place);
            pin((columns - 1) * per_column + place);
        }
    }
}

/// Writes the right-hand sides of transmitter and receiver, and returns the reading's part from the two primaries.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn load(
    system: &System,
    strips: Range<usize>,
    integrals: &[CellIntegrals],
    vectors: &mut [Vec<ComplexLanes>; 2],
) -> ComplexLanes {
    let (layout, k) = (system.layout, system.layout.k);
    for vector in vectors.iter_mut() {
        let unknowns = layout.unknowns(&strips);
        if vector.len() < unknowns.end {
            vector.resize(unknowns.end, ComplexLanes::default());
        }
        vector[unknowns].fill(ComplexLanes::default());
    }
    let mut direct = ComplexLanes::default();
    for (strip, integrals) in strips.zip(integrals.chunks(layout.rows)) {
        for (row, integrals) in integrals.iter().enumerate() {
            let Medium { s, per_gamma2 } = system.medium(system.mesh.cell(strip, row));
            let (screened, nodes) = (s * per_gamma2, layout.nodes(strip, row));
            for (vector, moments) in vectors.iter_mut().zip(&integrals.moments) {
                for (node, &g) in nodes.iter().enumerate() {
                    keep_lanes_together();
                    vector[g] = vector[g] + splat(screened) * moments.curl[node];
                    vector[g + 1] = vector[g + 1] + splat(screened * k) * moments.gradient[node];
                    vector[g + 1].im = vector[g + 1].im - moments.along[node] * s.im;
                }
            }
            direct = direct
                + splat(s) * integrals.product_along
                + splat(screened * (k * k)) * integrals.product_across;
        }
    }
    direct
}
