//! Floating-point values with an error, in one type wide enough for all of them.

use std::ops::{Mul, Neg};

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use crate::matrix::Entries;
use crate::number::{ldexp, twofold_ratio, DoubleDouble, Float, Scaled};

/// A complex double-double of any size.
pub type Wide = Scaled<Complex<DoubleDouble>>;

/// The exponent of an error that has no bound.
const UNBOUNDED: i64 = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: Wide,
    /// The absolute error, at most.
    pub error: Scaled<f64>,
}

impl Estimate {
    #[inline]
    pub fn exactly(value: Wide) -> Self {
        Self { value, error: Scaled::zero() }
    }

    pub fn unbounded(value: Wide) -> Self {
        Self { value, error: Scaled::new(1.0, UNBOUNDED) }
    }

    /// With an error that is this `fraction` of the value, to first order. From 1 on, the higher
    /// orders count too, and so that is no bound at all. Nor is a NaN, or a fraction of zero.
    #[inline]
    pub fn to_first_order(value: Wide, fraction: f64) -> Self {
        match fraction < 1.0 && !value.is_zero() {
            true => Self { value, error: modulus(value) * fraction.into() },
            false => Self::unbounded(value),
        }
    }

    /// The error as a fraction of the value.
    #[inline]
    pub fn fraction(&self) -> f64 {
        if self.error.is_zero() {
            return 0.0;
        }
        ratio(self.error, modulus(self.value)).abs()
    }

    /// Relative to the least that the true value can be: infinite if that is zero.
    #[inline]
    pub fn relative_error(&self) -> f64 {
        match self.fraction() {
            fraction @ ..1.0 => fraction / (1.0 - fraction),
            _ => f64::INFINITY,
        }
    }

    /// The most that the true value's modulus can be, if that is known.
    pub fn upper_bound(&self) -> Option<Scaled<f64>> {
        (self.error.exponent() < UNBOUNDED / 2).then(|| modulus(self.value) + self.error)
    }

    /// Of two estimates of one number, that with the smaller error, or else this one.
    #[must_use]
    pub fn or_better(self, other: Self) -> Self {
        if (other.error - self.error).mantissa() < 0.0 {
            other
        } else {
            self
        }
    }
}

impl Neg for Estimate {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Mul for Estimate {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let value = self.value * other.value;
        match (self.upper_bound(), other.upper_bound()) {
            (Some(most), Some(_)) => {
                Self { value, error: most * other.error + self.error * modulus(other.value) }
            }
            (Some(most), None) | (None, Some(most)) if most.is_zero() => Self::exactly(value),
            _ => Self::unbounded(value),
        }
    }
}

#[inline]
pub fn wide<T: Float>(x: Scaled<T>) -> Wide {
    Scaled::new(x.mantissa().to_twofold(), x.exponent())
}

/// Formed in the factors' own precision.
pub fn product_of<T: Float>(factors: impl Iterator<Item = T>) -> Wide {
    wide(factors.fold(Scaled::<T>::one(), |product, factor| product * factor.into()))
}

#[inline]
pub fn modulus(x: Wide) -> Scaled<f64> {
    Scaled::new(x.mantissa().to_complex().norm_sqr().sqrt(), x.exponent())
}

/// a / b, which may overflow or underflow.
pub fn ratio(a: Scaled<f64>, b: Scaled<f64>) -> f64 {
    ldexp(a.mantissa() / b.mantissa(), a.exponent() - b.exponent())
}

/// Doubles exactly, and exact numbers to 105 bits.
pub fn widen(entries: &Entries) -> Vec<Wide> {
    match entries {
        Entries::Real(values) => {
            values.iter().map(|&x| Complex::from_complex(x.into()).into()).collect()
        }
        Entries::Complex(values) => {
            values.iter().map(|&z| Complex::from_complex(z).into()).collect()
        }
        Entries::Integer(values) => values.iter().map(widen_integer).collect(),
        Entries::Rational(values) => {
            values.iter().map(|x| widen_ratio(x.numer(), x.denom())).collect()
        }
    }
}

pub fn widen_integer(x: &BigInt) -> Wide {
    widen_ratio(x, &BigInt::one())
}

pub fn widen_ratio(numerator: &BigInt, denominator: &BigInt) -> Wide {
    wide(twofold_ratio(numerator, denominator))
}
