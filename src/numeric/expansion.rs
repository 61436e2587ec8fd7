//! A smooth function of several numbers, each from -1 to 1, as a sum of products of polynomials.
//!
//! It is a sparse Newton interpolant on Leja's points. Each term costs one value of the
//! function, and its coefficient is the error that the terms before it leave there. Terms are added along each axis, and
//! across axes, for as long as they matter (Gerstner and Griebel 2003).

pub const MOST_AXES: usize = 6;
/// A function that needs more is cheaper to compute than to look up.
const MOST_TERMS: usize = 600;
/// Each lies where the product of the distances from those before it is largest.
pub const NODES: [f64; 12] = [
    0.0, 1.0, -1.0, 0.5774, -0.6587, 0.8393, -0.87, -0.3056, 0.3217, 0.943, -0.9527, -0.4794,
];
pub const DEGREES: usize = NODES.len();
/// The polynomial of degree k is that of degree k - 1 times (u - NODES[k - 1]) × SCALES[k], and is one at NODES[k].
pub const SCALES: [f64; DEGREES] = {
    let (mut scales, mut degree) = ([1.0; DEGREES], 1);
    while degree < DEGREES {
        let (mut value, mut lower) = (1.0, 0);
        while lower < degree {
            value *= (NODES[degree] - NODES[lower]) * scales[lower];
            lower += 1;
        }
        scales[degree] = 1.0 / value;
        degree += 1;
    }
    scales
};

/// Writes the function's values at a point.
pub type Function<'a> = dyn FnMut(&[f64], &mut [f64]) + 'a;

/// An earlier term times a polynomial along a later axis.
#[derive(Clone, Copy)]
struct Term {
    earlier: u16,
    axis: u8,
    degree: u8,
}

impl Term {
    const CONSTANT: Self = Self {
        earlier: 0,
        axis: 0,
        degree: 0,
    };
}

/// Its terms come in the order of their total degree, and each has all those of lower degrees before it.
pub struct Expansion {
    pub outputs: usize,
    terms: Vec<Term>,
    /// Of each term along each axis.
    pub degrees: Vec<[u8; MOST_AXES]>,
    /// A row for each term.
    pub coefficients: Vec<f64>,
    /// The degrees of the terms that are large enough to have successors.
    significant: Vec<[u8; MOST_AXES]>,
}

impl Expansion {
    /// Writes the function less the terms so far, and gives the largest size of that; infinite if any is not finite.
    fn remainder(&self, function: &mut Function, point: &[f64], rest: &mut [f64]) -> f64 {
        function(point, rest);
        let mut along = [[1.0; DEGREES]; MOST_AXES];
        for (values, u) in along.iter_mut().zip(point) {
            for degree in 1..DEGREES {
                values[degree] = values[degree - 1] * (u - NODES[degree - 1]) * SCALES[degree];
            }
        }
        let mut weights = Vec::with_capacity(self.terms.len());
        let rows = self.coefficients.chunks_exact(self.outputs);
        for (term, row) in self.terms.iter().zip(rows) {
            let earlier = weights.get(usize::from(term.earlier)).unwrap_or(&1.0);
            let weight = earlier * along[usize::from(term.axis)][usize::from(term.degree)];
            weights.push(weight);
            if weight != 0.0 {
                for (rest, coefficient) in rest.iter_mut().zip(row) {
                    *rest -= weight * coefficient;
                }
            }
        }
        let size = |rest: &f64| {
            if rest.is_nan() {
                f64::INFINITY
            } else {
                rest.abs()
            }
        };
        rest.iter().map(size).fold(0.0, f64::max)
    }

    /// Whether every term of one degree less is significant.
    fn leads_to(&self, degrees: [u8; MOST_AXES]) -> bool {
        (0..MOST_AXES)
            .filter(|&axis| degrees[axis] > 0)
            .all(|axis| {
                let mut lower = degrees;
                lower[axis] -= 1;
                self.significant.iter().rev().any(|&known| known == lower)
            })
    }

    /// Terms no larger than `least` have no successors. `None` if the terms do not die out.
    pub fn new(function: &mut Function, axes: usize, outputs: usize, least: f64) -> Option<Self> {
        let mut own = Self {
            outputs,
            terms: Vec::new(),
            degrees: Vec::new(),
            coefficients: Vec::new(),
            significant: Vec::new(),
        };
        let mut rest = vec![0.0; outputs];
        let mut add = |own: &mut Self, term: Term, degrees: [u8; MOST_AXES]| {
            let mut point = [0.0; MOST_AXES];
            for (u, degree) in point.iter_mut().zip(degrees) {
                *u = *NODES.get(usize::from(degree))?;
            }
            let size = own.remainder(function, &point[..axes], &mut rest);
            if size > least || own.terms.is_empty() {
                own.significant.push(degrees);
            }
            own.terms.push(term);
            own.degrees.push(degrees);
            own.coefficients.extend(&rest);
            (size.is_finite() && own.terms.len() <= MOST_TERMS).then_some(())
        };
        add(&mut own, Term::CONSTANT, [0; MOST_AXES])?;
        // Terms come in the order of their total degree, each from the one that is a degree lower on its last axis.
        let mut next = 0;
        while let Some(&term) = own.terms.get(next) {
            for axis in term.axis..axes as u8 {
                let mut degrees = own.degrees[next];
                degrees[usize::from(axis)] += 1;
                if own.leads_to(degrees) {
                    let successor = Term {
                        earlier: if axis == term.axis {
                            term.earlier
                        } else {
                            next as u16
                        },
                        axis,
                        degree: degrees[usize::from(axis)],
                    };
                    add(&mut own, successor, degrees)?;
                }
            }
            next += 1;
        }
        Some(own)
    }
}
