//! Derivatives of readings, from the fields of transmitter and receiver. They cost no further solution.
//!
//! By reciprocity, a change δs changes the reading by ∫ δs A·A', the product of the two total fields.
//! Moving an interface down by δz changes it by (s above - s below) ∫ δz A·A' dx, where the normal
//! components are taken one from each side.

use super::cell::{Material, Matrix, NODAL, NODES, quadratics};
use super::envelope::splat;
use super::mesh::Mesh;
use super::primary::{CellIntegrals, Field, Sources};
use super::system::{Medium, System};
use crate::numeric::lanes::{ComplexLanes, Lanes, keep_lanes_together};
use num_complex::Complex64;
use std::ops::Range;

/// The derivatives of eight stations' readings by what defines one strip.
#[derive(Clone, Copy, Default)]
pub struct StripSlopes {
    /// By the depth at the strip's left and right side.
    pub surface: [ComplexLanes; 2],
    pub consolidated: [ComplexLanes; 2],
    pub keel: [ComplexLanes; 2],
    pub ice: ComplexLanes,
    pub rubble: ComplexLanes,
    pub water: ComplexLanes,
}

/// A point of the quadrature along the top of a row of cells.
pub struct InterfacePoint {
    strip: usize,
    row: usize,
    across: f64,
    length: f64,
    primary: [Field<Lanes>; 2],
}

/// Fills `points` for the top of one row.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn sample_interface(
    sources: &Sources,
    mesh: &Mesh,
    strips: Range<usize>,
    row: usize,
    points: &mut Vec<InterfacePoint>,
) {
    let mut rule = Vec::new();
    points.clear();
    for strip in strips {
        let cell = mesh.cell(strip, row);
        sources.rule_across(cell, &mut rule);
        for &(across, weight) in &rule {
            let below = cell.point(across, 0.0);
            points.push(InterfacePoint {
                strip,
                row,
                across,
                length: weight * cell.width,
                primary: sources.fields(below.x, below.z),
            });
        }
    }
}

/// Σ weight × unknown over a cell's nodes.
#[inline(always)]
fn weigh(
    weights: &[f64; NODES],
    solution: &[ComplexLanes],
    nodes: &[usize; NODES],
) -> ComplexLanes {
    let mut sum = ComplexLanes::default();
    for node in 0..NODES {
        sum = sum + solution[nodes[node]] * Lanes::splat(weights[node]);
    }
    sum
}

/// The solutions for eight stations in the strips near them.
pub struct Solved<'a> {
    pub system: System<'a>,
    pub strips: Range<usize>,
    /// Starting at the first of `strips`.
    pub integrals: &'a [CellIntegrals],
    /// Of the transmitter, then of the receiver.
    pub solutions: &'a [Vec<ComplexLanes>; 2],
    /// The wavenumber's weight in the sum.
    pub weight: f64,
}

/// A field along an interface, times dl/dx, at each node there, from its integral times each node's shape function.
///
/// An equation that is summed over the cells on one side only leaves such an integral as its boundary term. That is many
/// times more exact than the gradient of the solution at a cell's edge.
struct Boundary {
    integrals: Vec<ComplexLanes>,
    lengths: Vec<f64>,
}

impl Boundary {
    #[inline(always)]
    fn new(strips: usize) -> Self {
        Self {
            integrals: vec![ComplexLanes::default(); 2 * strips + 1],
            lengths: vec![0.0; 2 * strips + 1],
        }
    }

    #[inline(always)]
    fn add(&mut self, strip: usize, column: usize, width: f64, integral: ComplexLanes) {
        let node = 2 * strip + column;
        self.integrals[node] = self.integrals[node] + integral;
        self.lengths[node] += NODAL[column].1 * width;
    }

    #[inline(always)]
    fn field(self) -> Vec<ComplexLanes> {
        let mut field = self.integrals;
        for (value, length) in field.iter_mut().zip(self.lengths) {
            keep_lanes_together();
            *value = *value * Lanes::splat(1.0 / length);
        }
        // The outermost nodes also hold the term of the cell's side.
        let last = field.len() - 1;
        (field[0], field[last]) = (field[1], field[last - 1]);
        field
    }
}

/// One source's secondary field along the top of a row, from the equation for g.
#[inline(always)]
fn tangential_field(solved: &Solved, row: usize, source: usize) -> Vec<ComplexLanes> {
    let (system, solution) = (&solved.system, &solved.solutions[source]);
    let mut boundary = Boundary::new(solved.strips.len());
    for (index, strip) in solved.strips.clone().enumerate() {
        let (cell, matrices) = (
            system.mesh.cell(strip, row),
            system.mesh.matrices(strip, row),
        );
        let (medium, nodes) = (system.medium(cell), system.layout.nodes(strip, row));
        let moments = &solved.integrals[index * system.layout.rows + row].moments[source];
        for column in 0..3 {
            let top = 3 * column;
            let screened = weigh(&matrices.stiffness[top], solution, &nodes)
                + weigh(&matrices.coupling[top], &solution[1..], &nodes)
                    * Lanes::splat(system.layout.k)
                + splat(medium.s) * moments.curl[top];
            let integral =
                screened * splat(medium.per_gamma2) + weigh(&matrices.mass[top], solution, &nodes);
            boundary.add(index, column, cell.width, integral);
        }
    }
    boundary.field()
}

/// One source's total field down through the bottom of a row, from the equation for a, which says that no current is lost.
#[inline(always)]
fn normal_field(solved: &Solved, row: usize, source: usize) -> Vec<ComplexLanes> {
    let (system, k) = (&solved.system, solved.system.layout.k);
    let (g, a) = (
        &solved.solutions[source][..],
        &solved.solutions[source][1..],
    );
    let mut boundary = Boundary::new(solved.strips.len());
    for (index, strip) in solved.strips.clone().enumerate() {
        let (cell, matrices) = (
            system.mesh.cell(strip, row),
            system.mesh.matrices(strip, row),
        );
        let (medium, nodes) = (system.medium(cell), system.layout.nodes(strip, row));
        let moments = &solved.integrals[index * system.layout.rows + row].moments[source];
        for column in 0..3 {
            let bottom = 3 * column + 2;
            let mut across = weigh(&matrices.coupling[bottom], g, &nodes)
                - weigh(&matrices.stiffness[bottom], a, &nodes) * Lanes::splat(k);
            across.re = across.re + moments.gradient[bottom] * (k * k);
            let mut along = weigh(&matrices.mass[bottom], a, &nodes);
            along.re = along.re + moments.along[bottom];
            boundary.add(
                index,
                column,
                cell.width,
                across * splat(medium.per_gamma2) - along * Lanes::splat(k),
            );
        }
    }
    boundary.field()
}

/// Adds the derivatives by the depth of the interface that `points` lie on. The normal field is taken from above,
/// where it is the larger and better known.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn add_depth_slopes(solved: &Solved, points: &[InterfacePoint], slopes: &mut [StripSlopes]) {
    let Solved {
        system,
        solutions,
        weight,
        ..
    } = solved;
    let (mesh, row) = (system.mesh, points[0].row);
    let secondary = [
        tangential_field(solved, row, 0),
        tangential_field(solved, row, 1),
    ];
    // No current crosses the surface.
    let normal = match row {
        0 => None,
        _ => Some([
            normal_field(solved, row - 1, 0),
            normal_field(solved, row - 1, 1),
        ]),
    };
    for point in points {
        let cell = mesh.cell(point.strip, point.row);
        let (below, nodes) = (
            system.medium(cell),
            system.layout.nodes(point.strip, point.row),
        );
        let cosine = 1.0 / (1.0 + cell.dip(0.0) * cell.dip(0.0)).sqrt();
        let sine = cell.dip(0.0) * cosine;
        let shape = quadratics(point.across).0;
        let first = 2 * (point.strip - solved.strips.start);
        let interpolate = |field: &[ComplexLanes]| {
            let term = |column: usize| field[first + column] * Lanes::splat(shape[column] * cosine);
            term(0) + term(1) + term(2)
        };
        let (mut along, mut tangential) =
            ([ComplexLanes::default(); 2], [ComplexLanes::default(); 2]);
        for (source, primary) in point.primary.iter().enumerate() {
            along[source].re = primary.y;
            for (column, value) in shape.into_iter().enumerate() {
                along[source] =
                    along[source] + solutions[source][nodes[3 * column] + 1] * Lanes::splat(value);
            }
            tangential[source] = interpolate(&secondary[source]);
            tangential[source].re = tangential[source].re + primary.x * cosine + primary.z * sine;
        }
        let mut product = along[0] * along[1] + tangential[0] * tangential[1];
        let mut contrast = -below.s;
        if let Some(normal) = &normal {
            let above = system.medium(mesh.cell(point.strip, point.row - 1));
            // The normal current is continuous, which gives the normal field below.
            let to_below = Lanes::splat(above.s.im / below.s.im);
            product = product + interpolate(&normal[0]) * interpolate(&normal[1]) * to_below;
            contrast += above.s;
        }
        let change = product * splat(contrast * (weight * point.length));
        let sides = match cell.material {
            Material::Ice => &mut slopes[point.strip].surface,
            Material::Rubble => &mut slopes[point.strip].consolidated,
            Material::Water => &mut slopes[point.strip].keel,
        };
        sides[0] = sides[0] + change * Lanes::splat(1.0 - point.across);
        sides[1] = sides[1] + change * Lanes::splat(point.across);
    }
}

/// uᵀ `matrix` v over a cell's nodes.
#[inline(always)]
fn bilinear(
    matrix: &Matrix,
    u: &[ComplexLanes],
    v: &[ComplexLanes],
    nodes: &[usize; NODES],
) -> ComplexLanes {
    let mut sum = ComplexLanes::default();
    for node in 0..NODES {
        sum = sum + u[nodes[node]] * weigh(&matrix[node], v, nodes);
    }
    sum
}

/// Adds the derivatives by the conductivities: ∫ A·A' over each cell, multiplied out into the integrals
/// that the equations already hold.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn add_conductivity_slopes(solved: &Solved, slopes: &mut [StripSlopes]) {
    let Solved {
        system,
        strips,
        integrals,
        solutions,
        weight,
    } = solved;
    let (layout, k) = (system.layout, system.layout.k);
    let k2 = k * k;
    let g = [&solutions[0][..], &solutions[1][..]];
    let a = [&solutions[0][1..], &solutions[1][1..]];
    for (strip, integrals) in strips.clone().zip(integrals.chunks(layout.rows)) {
        for (row, integrals) in integrals.iter().enumerate() {
            let (cell, matrices) = (
                system.mesh.cell(strip, row),
                system.mesh.matrices(strip, row),
            );
            let nodes = layout.nodes(strip, row);
            let mut along = bilinear(&matrices.mass, a[0], a[1], &nodes);
            let mut across = bilinear(&matrices.stiffness, g[0], g[1], &nodes)
                + bilinear(&matrices.stiffness, a[0], a[1], &nodes) * Lanes::splat(k2);
            along.re = along.re + integrals.product_along;
            across.re = across.re + integrals.product_across * (k2 * k2);
            for (source, other) in [(0, 1), (1, 0)] {
                let moments = &integrals.moments[other];
                across = across
                    - bilinear(&matrices.coupling, a[source], g[other], &nodes) * Lanes::splat(k);
                for (node, &index) in nodes.iter().enumerate() {
                    along = along + a[source][index] * moments.along[node];
                    across = across
                        - a[source][index] * (moments.gradient[node] * (k * k2))
                        - g[source][index] * (moments.curl[node] * k2);
                }
            }
            let Medium { per_gamma2, .. } = system.medium(cell);
            let product = along + across * splat(per_gamma2 * per_gamma2);
            let sum = match cell.material {
                Material::Ice => &mut slopes[strip].ice,
                Material::Rubble => &mut slopes[strip].rubble,
                Material::Water => &mut slopes[strip].water,
            };
            *sum = *sum + product * splat(Complex64::new(0.0, weight * system.omega_mu));
        }
    }
}
