//! A polynomial that stands in for a smooth function of several numbers, each from -1 to 1, and is quick to evaluate.

use super::expansion::{DEGREES, Expansion, Function, MOST_AXES, NODES, SCALES};
use super::lanes::keep_lanes_together;
use super::random::even_points;
use super::sort_by_number;
use std::array::from_fn;

/// A term is kept, and has successors, if it exceeds the first of these shares of the tolerance; failing the check, the second.
const SIGNIFICANT_SHARES: [f64; 2] = [0.15, 0.03];
const CHECK_POINTS: usize = 4;

const BLOCK: usize = 12;

/// The coefficients of one term in some of the function's values.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Block([f32; BLOCK]);

impl Block {
    #[inline(always)]
    fn plus(mut self, other: Self, weight: f32) -> Self {
        for lane in 0..BLOCK {
            self.0[lane] += other.0[lane] * weight;
        }
        self
    }
}

/// The working memory of [`Patch::evaluate`]: for each axis and degree, the polynomial's value and slope.
pub struct Scratch([[[f32; 2]; ROOM]; MOST_AXES]);

/// A power of two, so that a degree needs no check.
const ROOM: usize = DEGREES.next_power_of_two();

impl Default for Scratch {
    fn default() -> Self {
        Self([[[1.0, 0.0]; ROOM]; MOST_AXES])
    }
}

/// The terms that differ only along the first axis: how many there are, and then their degree along each other axis.
type Run = [u8; MOST_AXES];

/// Only the constant is held in double precision: the rest is small beside it, and so takes half the time.
pub struct Patch {
    constant: Vec<f64>,
    runs: Vec<Run>,
    /// The highest along each axis.
    degrees: [u8; MOST_AXES],
    term_count: usize,
    /// For each block of the values, one for each term of each run.
    coefficients: Vec<Block>,
}

impl Patch {
    /// Each run ends with its last term that is larger than `negligible`.
    fn new(expansion: &Expansion, negligible: f64) -> Self {
        let Expansion {
            outputs, degrees, ..
        } = expansion;
        let row = |term: usize| &expansion.coefficients[term * outputs..][..*outputs];
        let mut runs: Vec<Vec<usize>> = Vec::new();
        for first in (0..degrees.len()).filter(|&term| degrees[term][0] == 0) {
            let is_in_run = |&term: &usize| degrees[term][1..].iter().eq(&degrees[first][1..]);
            let mut run: Vec<usize> = (first..degrees.len()).filter(is_in_run).collect();
            while run
                .pop_if(|term| row(*term).iter().all(|one| one.abs() <= negligible))
                .is_some()
            {}
            runs.push(run);
        }
        runs.retain(|run| !run.is_empty());
        // With like lengths together, the processor foresees where each run ends.
        sort_by_number(&mut runs, |run| run.len() as f64);
        let terms = runs.concat();
        let mut coefficients = Vec::with_capacity(terms.len() * outputs.div_ceil(BLOCK));
        for first in (0..*outputs).step_by(BLOCK) {
            for &term in &terms {
                let varying = if term == 0 { &[] } else { &row(term)[first..] };
                coefficients.push(Block(from_fn(|lane| {
                    varying.get(lane).map_or(0.0, |&one| one as f32)
                })));
            }
        }
        let run = |terms: &Vec<usize>| {
            let mut run = degrees[terms[0]];
            run[0] = terms.len() as u8;
            run
        };
        Self {
            constant: row(0).into(),
            runs: runs.iter().map(run).collect(),
            degrees: from_fn(|axis| {
                terms
                    .iter()
                    .fold(0, |most, &term| degrees[term][axis].max(most))
            }),
            term_count: terms.len(),
            coefficients,
        }
    }

    /// `None` unless a polynomial of modest size is within `tolerance` of each value, at points that it was not made from.
    pub fn fit(
        function: &mut Function,
        axes: usize,
        outputs: usize,
        tolerance: f64,
    ) -> Option<Self> {
        let (mut exact, mut own) = (vec![0.0; outputs], vec![0.0; outputs]);
        for share in SIGNIFICANT_SHARES {
            let least = share * tolerance;
            let patch = Self::new(&Expansion::new(function, axes, outputs, least)?, least);
            let mut scratch = Scratch::default();
            let holds = even_points(axes).skip(1).take(CHECK_POINTS).all(|shares| {
                // Drawn toward the edges, where a polynomial errs most.
                let toward_edge =
                    |share: &f64| (2.0 * share - 1.0) * (2.0 - (2.0 * share - 1.0).abs());
                let point: Vec<f64> = shares.iter().map(toward_edge).collect();
                function(&point, &mut exact);
                patch.evaluate(&point, &mut scratch, &mut own, &[], &mut []);
                exact
                    .iter()
                    .zip(&own)
                    .all(|(a, b)| (a - b).abs() < tolerance)
            });
            if holds {
                return Some(patch);
            }
        }
        None
    }

    /// `slopes` receives a row for each value: its slopes along the first axes, each times one of `scales`.
    #[inline]
    pub fn evaluate(
        &self,
        point: &[f64],
        scratch: &mut Scratch,
        values: &mut [f64],
        scales: &[f64],
        slopes: &mut [f64],
    ) {
        for ((along, &u), &highest) in scratch.0.iter_mut().zip(point).zip(&self.degrees) {
            let (mut value, mut slope) = (1.0, 0.0);
            for degree in 1..DEGREES.min(usize::from(highest) + 1) {
                let factor = (u - NODES[degree - 1]) * SCALES[degree];
                (value, slope) = (value * factor, slope * factor + value * SCALES[degree]);
                along[degree] = [value as f32, slope as f32];
            }
        }
        let sum = match (point.len(), scales.is_empty()) {
            (..=2, true) => sum::<2, false>,
            (..=2, false) => sum::<2, true>,
            (..=4, true) => sum::<4, false>,
            (..=4, false) => sum::<4, true>,
            (_, true) => sum::<MOST_AXES, false>,
            (_, false) => sum::<MOST_AXES, true>,
        };
        let mut sums = [Block::default(); MOST_AXES + 1];
        for (block, values) in values.chunks_mut(BLOCK).enumerate() {
            sum(
                self,
                &self.coefficients[block * self.term_count..],
                scratch,
                &mut sums,
            );
            let constants = &self.constant[block * BLOCK..];
            for ((value, constant), sum) in values.iter_mut().zip(constants).zip(sums[0].0) {
                *value = constant + f64::from(sum);
            }
            for (axis, (sums, scale)) in sums[1..].iter().zip(scales).enumerate() {
                for (lane, &sum) in sums.0[..values.len()].iter().enumerate() {
                    slopes[(block * BLOCK + lane) * scales.len() + axis] = f64::from(sum) * scale;
                }
            }
        }
    }
}

/// One block's values, and if `SLOPES` then its slopes along each axis, for a function of up to `AXES` numbers.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn sum<const AXES: usize, const SLOPES: bool>(
    patch: &Patch,
    mut coefficients: &[Block],
    scratch: &Scratch,
    sums: &mut [Block; MOST_AXES + 1],
) {
    let Scratch(along) = scratch;
    let mut own = [Block::default(); MOST_AXES + 1];
    for run in &patch.runs {
        let terms;
        (terms, coefficients) = coefficients.split_at(usize::from(run[0]));
        let (mut value, mut slope) = (terms[0], Block::default());
        for (&term, weight) in terms[1..].iter().zip(&along[0][1..]) {
            keep_lanes_together();
            value = value.plus(term, weight[0]);
            if SLOPES {
                slope = slope.plus(term, weight[1]);
            }
        }
        // The product along the other axes, and then its slope along each of them.
        let mut weights = [1.0; MOST_AXES];
        for axis in 1..AXES {
            let [factor, factor_slope] = along[axis][usize::from(run[axis]) % ROOM];
            weights[axis] = weights[0] * factor_slope;
            for earlier in &mut weights[..axis] {
                *earlier *= factor;
            }
        }
        own[0] = own[0].plus(value, weights[0]);
        if SLOPES {
            own[1] = own[1].plus(slope, weights[0]);
            // Written out, since as a loop it is not turned into vector instructions.
            macro_rules! add_slopes {
                    ($($axis:literal)+) => {$(
                        if $axis < AXES {
                            own[$axis + 1] = own[$axis + 1].plus(value, weights[$axis]);
                        }
                    )+};
                }
            add_slopes!(1 2 3 4 5);
        }
    }
    let count = if SLOPES { AXES + 1 } else { 1 };
    sums[..count].copy_from_slice(&own[..count]);
}
