//! Several numbers handled as one, written so that the compiler emits vector instructions.
//!
//! Only exactly rounded operations are used, and no fused multiply-add, so every processor and wasm give the same bits.

use std::array::from_fn;
use std::f64::consts::{LN_2, LOG2_E, PI};
use std::ops::{Add, Div, Mul, Sub};

pub const WIDTH: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

macro_rules! lanewise {
    ($($operator:ident $method:ident),+) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for i in 0..WIDTH {
                    self.0[i] = self.0[i].$method(other.0[i]);
                }
                self
            }
        }

        impl $operator<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )+};
}
lanewise!(Add add, Sub sub, Mul mul, Div div);

/// Stops the compiler from vectorising a loop across its turns, where each turn is vector work already. It would
/// gather and scatter every lane, which is ten times slower.
#[inline(always)]
pub fn keep_lanes_together() {
    std::hint::black_box(());
}

/// Adding and subtracting this rounds to a whole number, and leaves that number in the sum's low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Taylor coefficients sign^k / (first + k step)!, lowest power first.
const fn taylor<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut factorial, mut power, mut factor, mut k) = ([0.0; N], 1.0, 0, 1.0, 0);
    while k < N {
        while power < first + k * step {
            power += 1;
            factorial *= power as f64;
        }
        terms[k] = factor / factorial;
        factor *= sign;
        k += 1;
    }
    terms
}

impl Lanes {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    /// Packs values into lanes, and fills up the last with `padding`.
    pub fn pack(values: &[f64], padding: f64) -> Vec<Self> {
        values
            .chunks(WIDTH)
            .map(|chunk| Self(from_fn(|i| chunk.get(i).copied().unwrap_or(padding))))
            .collect()
    }

    #[inline(always)]
    fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        for i in 0..WIDTH {
            self.0[i] = function(self.0[i]);
        }
        self
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.map(f64::sqrt)
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    #[inline(always)]
    pub fn at_least(self, floor: f64) -> Self {
        self.map(|x| if x < floor { floor } else { x })
    }

    /// Horner's rule for the even and the odd terms apart, so that neither waits for the other.
    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[f64; N]) -> Self {
        let (square, mut high, mut low) = (
            self * self,
            Self::splat(terms[N - 1]),
            Self::splat(terms[N - 2]),
        );
        for i in 1..N / 2 {
            (high, low) = (
                high * square + terms[N - 1 - 2 * i],
                low * square + terms[N - 2 - 2 * i],
            );
        }
        if N.is_multiple_of(2) {
            high * self + low
        } else {
            high * square + low * self + terms[0]
        }
    }

    /// exp(x) for x ≤ 0, to 1e-14. Below -100 it gives exp(-100), which keeps subnormal numbers out of the kernels.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let x = self.at_least(-100.0);
        let shifted = x * LOG2_E + ROUNDER;
        let rest = x - (shifted - ROUNDER) * LN_2;
        let power_of_two = shifted.map(|n| f64::from_bits(n.to_bits().wrapping_add(1023) << 52));
        rest.polynomial(&const { taylor::<12>(0, 1, 1.0) }) * power_of_two
    }

    /// Sine and cosine to 1e-11, from the series for half the angle.
    #[inline(always)]
    pub fn sin_cos(self) -> (Self, Self) {
        let half = self * 0.5;
        let half = half - ((half * (1.0 / PI) + ROUNDER) - ROUNDER) * PI;
        let square = half * half;
        let sin = half * square.polynomial(&const { taylor::<8>(1, 2, -1.0) });
        let cos = square.polynomial(&const { taylor::<9>(0, 2, -1.0) });
        (sin * cos * 2.0, cos * cos - sin * sin)
    }
}

/// A complex number in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct ComplexLanes {
    pub re: Lanes,
    pub im: Lanes,
}

impl ComplexLanes {
    #[inline(always)]
    pub fn recip(self) -> Self {
        let scale = (self.re * self.re + self.im * self.im).recip();
        Self {
            re: self.re * scale,
            im: self.im * scale * -1.0,
        }
    }

    #[inline(always)]
    pub fn sum(self) -> num_complex::Complex64 {
        num_complex::Complex64::new(self.re.sum(), self.im.sum())
    }
}

impl Add for ComplexLanes {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl Sub for ComplexLanes {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

impl Mul for ComplexLanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Mul<Lanes> for ComplexLanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Lanes) -> Self {
        Self {
            re: self.re * factor,
            im: self.im * factor,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_match_the_standard_library() {
        for x in crate::numeric::linear_steps(-99.0, 0.0, 5000) {
            let (sin, cos) = Lanes::splat(x).sin_cos();
            assert!(
                (Lanes::splat(x).exp().0[3] / x.exp() - 1.0).abs() < 5e-14,
                "exp({x})"
            );
            assert!(
                (sin.0[0] - x.sin()).abs() < 2e-11 && (cos.0[7] - x.cos()).abs() < 2e-11,
                "sin_cos({x})"
            );
        }
    }
}
