//! The coils' fields in free space, and their integrals over cells. These do not depend on the frequency.
//! Eight stations are handled at once, one in each lane.

use super::bessel::BesselTable;
use super::cell::{Cell, GAUSS, NODES, Point};
use super::mesh::{Layout, Mesh};
use crate::numeric::lanes::{Lanes, keep_lanes_together};
use std::f64::consts::TAU;
use std::ops::Range;

/// A cell is integrated in pieces no larger than this many times their distance from the nearest coil.
const PIECE_PER_DISTANCE: f64 = 2.0;
/// Coils on the surface itself are integrated as if they were this far from it.
const LEAST_DISTANCE_M: f64 = 0.1;

/// A magnetic dipole, placed relative to its station. Its moment has taken up the factor that its offset along the
/// ridge gives, the cosine or sine of k y.
#[derive(Clone, Copy, Debug)]
pub struct Dipole {
    pub offset_x: f64,
    pub moment: [f64; 3],
}

/// An electric field, scaled as the parent module says: `y` along the ridge, `x` and `z` in the section.
#[derive(Clone, Copy, Default)]
pub struct Field<T> {
    pub x: T,
    pub y: T,
    pub z: T,
}

/// The transmitters of up to eight stations, and their receivers acting as transmitters.
pub struct Sources<'a> {
    pub k: f64,
    pub x: Lanes,
    pub height: Lanes,
    /// The transmitter's dipoles, then the receiver's.
    pub dipoles: &'a [Vec<Dipole>; 2],
    /// The range of x that holds all coils.
    pub span: Range<f64>,
    pub least_height: f64,
    pub bessel: &'static BesselTable,
}

impl Sources<'_> {
    /// The transmitter's and the receiver's field: m × ∇G with G = K0(kρ) / 2π (Ward and Hohmann 1988).
    #[inline(always)]
    pub fn fields(&self, x: f64, z: f64) -> [Field<Lanes>; 2] {
        let k = self.k;
        let down = self.height + z;
        let mut fields = [Field::<Lanes>::default(); 2];
        for (field, dipoles) in fields.iter_mut().zip(self.dipoles) {
            for dipole in dipoles {
                let across = Lanes::splat(x - dipole.offset_x) - self.x;
                let (k0, k1_over_argument) =
                    self.bessel.at((across * across + down * down) * (k * k));
                let radial = k1_over_argument * (-k * k / TAU);
                let (by_x, by_y, by_z) = (radial * across, k0 * (k / TAU), radial * down);
                let [mx, my, mz] = dipole.moment;
                field.x = field.x + by_z * my - by_y * mz;
                field.y = field.y + by_x * mz - by_z * mx;
                field.z = field.z + by_y * mx - by_x * my;
            }
        }
        fields
    }

    /// How near a cell's top comes to any of the coils.
    #[inline(always)]
    fn distance_to(&self, cell: &Cell) -> f64 {
        let aside = (self.span.start - cell.left - cell.width)
            .max(cell.left - self.span.end)
            .max(0.0);
        let below = self.least_height + cell.top[0].min(cell.top[1]);
        aside.max(below).max(LEAST_DISTANCE_M)
    }

    /// Points and weights across a cell, more of them near the coils.
    #[inline(always)]
    pub fn rule_across(&self, cell: &Cell, rule: &mut Vec<(f64, f64)>) {
        let pieces = (cell.width / (PIECE_PER_DISTANCE * self.distance_to(cell))).ceil();
        rule.clear();
        for piece in 0..pieces as usize {
            add_piece(rule, piece as f64 / pieces, 1.0 / pieces);
        }
    }

    /// Points and weights down a cell, in pieces that grow with their depth.
    #[inline(always)]
    fn rule_down(&self, cell: &Cell, rule: &mut Vec<(f64, f64)>) {
        let thickness = (cell.bottom[0] - cell.top[0]).max(cell.bottom[1] - cell.top[1]);
        let mut piece = PIECE_PER_DISTANCE * self.distance_to(cell) / thickness;
        let mut start = 0.0;
        rule.clear();
        while start + piece < 1.0 {
            add_piece(rule, start, piece);
            start += piece;
            piece *= 1.0 + PIECE_PER_DISTANCE;
        }
        add_piece(rule, start, 1.0 - start);
    }
}

#[inline(always)]
fn add_piece(rule: &mut Vec<(f64, f64)>, start: f64, length: f64) {
    for (place, weight) in GAUSS {
        rule.push((start + place * length, weight * length));
    }
}

/// Integrals over a cell of one source's field P times each shape function v.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    /// Py v
    pub along: [Lanes; NODES],
    /// Px ∂x v + Pz ∂z v
    pub gradient: [Lanes; NODES],
    /// Px ∂z v - Pz ∂x v
    pub curl: [Lanes; NODES],
}

impl Moments {
    #[inline(always)]
    fn add(&mut self, field: &Field<Lanes>, point: &Point, weight: f64) {
        let (x, y, z) = (field.x * weight, field.y * weight, field.z * weight);
        for node in 0..NODES {
            keep_lanes_together();
            self.along[node] = self.along[node] + y * point.value[node];
            self.gradient[node] = self.gradient[node] + x * point.by_x[node] + z * point.by_z[node];
            self.curl[node] = self.curl[node] + x * point.by_z[node] - z * point.by_x[node];
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct CellIntegrals {
    /// Of the transmitter, then of the receiver.
    pub moments: [Moments; 2],
    /// The product of the two sources' Py.
    pub product_along: Lanes,
    /// The product of their fields in the section.
    pub product_across: Lanes,
}

/// Fills `integrals` for the cells of some strips, strip by strip.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn integrate(
    sources: &Sources,
    mesh: &Mesh,
    layout: &Layout,
    strips: Range<usize>,
    integrals: &mut Vec<CellIntegrals>,
) {
    let (mut rule_across, mut rule_down) = (Vec::new(), Vec::new());
    integrals.clear();
    for strip in strips {
        for row in 0..layout.rows {
            let cell = mesh.cell(strip, row);
            sources.rule_across(cell, &mut rule_across);
            sources.rule_down(cell, &mut rule_down);
            let mut sums = CellIntegrals::default();
            for &(across, weight_x) in &rule_across {
                for &(down, weight_z) in &rule_down {
                    let point = cell.point(across, down);
                    let weight = weight_x * weight_z * point.area;
                    let [sent, received] = sources.fields(point.x, point.z);
                    sums.moments[0].add(&sent, &point, weight);
                    sums.moments[1].add(&received, &point, weight);
                    sums.product_along = sums.product_along + sent.y * received.y * weight;
                    sums.product_across =
                        sums.product_across + (sent.x * received.x + sent.z * received.z) * weight;
                }
            }
            integrals.push(sums);
        }
    }
}
