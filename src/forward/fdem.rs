//! Frequency-domain EM: two small coils above a layered earth. Quasi-static, with time factor exp(+iωt).
//!
//! After Ward and Hohmann (1988), with u₀ = λ in the air. For coils s apart at height h, as a share of the primary field:
//!
//! ```text
//! HCP = -s³ ∫ R exp(-2λh) λ² J0(λs) dλ    the vertical field of a vertical dipole, their eq. 4.46
//! PRP = -s³ ∫ R exp(-2λh) λ² J1(λs) dλ    its radial field, their eq. 4.45, as a share of HCP's primary
//! VCP = -s² ∫ R exp(-2λh) λ  J1(λs) dλ    the field of a horizontal dipole, parallel to it and broadside
//! ```
//!
//! R(λ) is the earth's reflection coefficient for the TE mode.

use super::Accuracy;
use super::coil::{Coil, MU0};
use crate::Result;
use crate::earth::LayeredEarth;
use crate::error::within;
use crate::numeric::lanes::{ComplexLanes, Lanes};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The secondary field in ppm of the primary: in-phase as the real part, quadrature as the imaginary.
///
/// # Errors
/// If the height is negative or above 100 km.
pub fn fdem_response(earth: &LayeredEarth, coil: Coil, height_m: f64) -> Result<Complex64> {
    within("the height", height_m, 0.0, 1e5, "m")?;
    let mut operator = FdemOperator::new(&[coil], Accuracy::Fine);
    Ok(operator.response(
        0,
        &earth.thickness_m,
        &earth.conductivity_s_m,
        height_m,
        None,
    ))
}

#[derive(Clone)]
struct Nodes {
    omega_mu: f64,
    lambda: Vec<Lanes>,
    /// The folded weights times λ².
    weight: Vec<Lanes>,
    /// `weight` times exp(-2λh), kept because the height seldom changes. Ends where the rest is negligible.
    at_height: Vec<Lanes>,
    height: f64,
    /// The half-space's u and du/dσ, kept because the water seldom changes.
    half_space: Vec<[ComplexLanes; 2]>,
    half_space_s_m: f64,
}

/// How the admittance at a layer's top changes with what defines it.
#[derive(Clone, Copy, Default)]
struct Slopes {
    below: ComplexLanes,
    thickness: ComplexLanes,
    conductivity: ComplexLanes,
}

/// The responses of a set of coils, with everything that does not depend on the model worked out once.
#[derive(Clone)]
pub struct FdemOperator {
    coils: Vec<Nodes>,
    slopes: Vec<Slopes>,
    sums: Vec<ComplexLanes>,
}

impl FdemOperator {
    pub fn new(coils: &[Coil], accuracy: Accuracy) -> Self {
        let nodes = |coil: &Coil| {
            let (ln_lambda, weights) = coil.weights(accuracy);
            let lambda = Lanes::pack(&ln_lambda.iter().map(|x| x.exp()).collect::<Vec<_>>(), 1.0);
            let weights = Lanes::pack(&weights, 0.0);
            Nodes {
                omega_mu: TAU * coil.frequency_hz * MU0,
                weight: weights
                    .iter()
                    .zip(&lambda)
                    .map(|(&w, &l)| w * l * l)
                    .collect(),
                lambda,
                at_height: Vec::new(),
                height: f64::NAN,
                half_space: Vec::new(),
                half_space_s_m: f64::NAN,
            }
        };
        Self {
            coils: coils.iter().map(nodes).collect(),
            slopes: Vec::new(),
            sums: Vec::new(),
        }
    }

    /// One coil's response in ppm. `jacobian` receives its derivatives by each thickness, each conductivity and the
    /// height, in that order.
    pub fn response(
        &mut self,
        coil: usize,
        thickness: &[f64],
        conductivity: &[f64],
        height: f64,
        jacobian: Option<&mut [Complex64]>,
    ) -> Complex64 {
        let nodes = &mut self.coils[coil];
        if nodes.height != height {
            set_height(nodes, height);
        }
        if nodes.half_space_s_m != conductivity[thickness.len()] {
            set_half_space(nodes, conductivity[thickness.len()]);
        }
        let Some(jacobian) = jacobian else {
            return value(nodes, thickness, conductivity);
        };
        self.slopes.resize(thickness.len(), Slopes::default());
        self.sums
            .resize(2 * conductivity.len(), ComplexLanes::default());
        value_and_slopes(
            nodes,
            thickness,
            conductivity,
            &mut self.slopes,
            &mut self.sums,
            jacobian,
        )
    }
}

/// u = sqrt(λ² + iωμ0σ), and 1 / |u|².
#[inline(always)]
fn wavenumber(lambda2: Lanes, k2: f64) -> (ComplexLanes, Lanes) {
    let modulus = (lambda2 * lambda2 + k2 * k2).sqrt();
    let re = ((modulus + lambda2) * 0.5).sqrt();
    let both = (re * modulus).recip();
    (
        ComplexLanes {
            re,
            im: both * modulus * (0.5 * k2),
        },
        both * re,
    )
}

/// One step of the upward recursion Y = u (Y' + u tanh ut) / (u + Y' tanh ut), written with e = exp(-2ut).
/// Y is the surface admittance of Ward and Hohmann (1988) times iωμ0, Y' that of the layer below, and Y = u in the
/// half-space. Gives Y, e, and u over the denominator.
#[inline(always)]
fn admittance(
    u: ComplexLanes,
    below: ComplexLanes,
    thickness: f64,
) -> (ComplexLanes, ComplexLanes, ComplexLanes) {
    let size = (u.re * (-2.0 * thickness)).exp();
    let (sin, cos) = (u.im * (-2.0 * thickness)).at_least(-100.0).sin_cos();
    let decay = ComplexLanes {
        re: size * cos,
        im: size * sin,
    };
    let (sum, echo) = (below + u, (below - u) * decay);
    let ratio = u * (sum - echo).recip();
    ((sum + echo) * ratio, decay, ratio)
}

/// R = (λ - Y) / (λ + Y) (Ward and Hohmann 1988, eq. 4.19), and 1 / (λ + Y).
#[inline(always)]
fn reflection(lambda: Lanes, surface: ComplexLanes) -> (ComplexLanes, ComplexLanes) {
    let lambda = ComplexLanes {
        re: lambda,
        im: Lanes::splat(0.0),
    };
    let inverse = (lambda + surface).recip();
    ((lambda - surface) * inverse, inverse)
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn set_height(nodes: &mut Nodes, height: f64) {
    nodes.height = height;
    nodes.at_height.clear();
    for (&lambda, &weight) in nodes.lambda.iter().zip(&nodes.weight) {
        if lambda.0[0] * height >= 15.0 {
            break;
        }
        nodes
            .at_height
            .push(weight * (lambda * (-2.0 * height)).exp());
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn set_half_space(nodes: &mut Nodes, conductivity: f64) {
    nodes.half_space_s_m = conductivity;
    nodes.half_space.clear();
    for &lambda in &nodes.lambda {
        let (u, inverse_modulus) = wavenumber(lambda * lambda, nodes.omega_mu * conductivity);
        // du/dσ = iωμ0 / 2u
        nodes.half_space.push([
            u,
            ComplexLanes { re: u.im, im: u.re } * (inverse_modulus * (0.5 * nodes.omega_mu)),
        ]);
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn value(nodes: &Nodes, thickness: &[f64], conductivity: &[f64]) -> Complex64 {
    let mut total = ComplexLanes::default();
    for (block, &weight) in nodes.at_height.iter().enumerate() {
        let (lambda, [mut y, _]) = (nodes.lambda[block], nodes.half_space[block]);
        let lambda2 = lambda * lambda;
        for (&t, &sigma) in thickness.iter().zip(conductivity).rev() {
            y = admittance(wavenumber(lambda2, nodes.omega_mu * sigma).0, y, t).0;
        }
        total = total + reflection(lambda, y).0 * weight;
    }
    total.sum()
}

/// Goes up through the layers, then back down with the chain rule, so all derivatives cost about one more response.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn value_and_slopes(
    nodes: &Nodes,
    thickness: &[f64],
    conductivity: &[f64],
    slopes: &mut [Slopes],
    sums: &mut [ComplexLanes],
    jacobian: &mut [Complex64],
) -> Complex64 {
    let last = thickness.len();
    sums.fill(ComplexLanes::default());
    let mut total = ComplexLanes::default();
    for (block, &weight) in nodes.at_height.iter().enumerate() {
        let (lambda, [mut y, half_space]) = (nodes.lambda[block], nodes.half_space[block]);
        let lambda2 = lambda * lambda;
        for ((&t, &sigma), slopes) in thickness
            .iter()
            .zip(conductivity)
            .zip(slopes.iter_mut())
            .rev()
        {
            let u2 = ComplexLanes {
                re: lambda2,
                im: Lanes::splat(nodes.omega_mu * sigma),
            };
            let (u, inverse_modulus) = wavenumber(lambda2, nodes.omega_mu * sigma);
            let (above, decay, ratio) = admittance(u, y, t);
            slopes.below = ratio * ratio * decay * Lanes::splat(4.0);
            slopes.thickness = slopes.below * (u2 - y * y);
            // dY/dσ = (Y - Y' dY/dY' + t dY/dt) iωμ0 / 2u²
            let factor = ComplexLanes {
                re: u2.im,
                im: u2.re,
            } * (inverse_modulus * inverse_modulus * (0.5 * nodes.omega_mu));
            slopes.conductivity =
                (above - slopes.below * y + slopes.thickness * Lanes::splat(t)) * factor;
            y = above;
        }
        let (reflected, inverse) = reflection(lambda, y);
        let by_height = lambda * weight * -2.0;
        total = total + reflected * weight;
        sums[2 * last + 1] = sums[2 * last + 1] + reflected * by_height;
        let mut chain = inverse * inverse * by_height;
        for (layer, slopes) in slopes.iter().enumerate() {
            sums[layer] = sums[layer] + chain * slopes.thickness;
            sums[last + layer] = sums[last + layer] + chain * slopes.conductivity;
            chain = chain * slopes.below;
        }
        sums[2 * last] = sums[2 * last] + chain * half_space;
    }
    for (derivative, sum) in jacobian.iter_mut().zip(sums.iter()) {
        *derivative = sum.sum();
    }
    total.sum()
}
