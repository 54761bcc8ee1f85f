//! Floating-point values with an error, in one type wide enough for all of them.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use crate::matrix::Entries;
use crate::number::{ldexp, twofold_ratio, DoubleDouble, Float, Scaled};

/// A complex double-double of any size.
pub type Wide = Scaled<Complex<DoubleDouble>>;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: Wide,
    /// The absolute error, at most.
    pub error: Scaled<f64>,
}

impl Estimate {
    /// Relative to the least that the true value can be: infinite if that is zero.
    pub fn relative_error(&self) -> f64 {
        let fraction =
            if self.error.is_zero() { 0.0 } else { ratio(self.error, modulus(self.value)) };
        fraction / (1.0 - fraction).max(0.0)
    }
}

pub fn modulus(x: Wide) -> Scaled<f64> {
    Scaled::new(x.mantissa().to_complex().norm(), x.exponent())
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
    let real = twofold_ratio(numerator, denominator);
    Scaled::new(real.mantissa().into(), real.exponent())
}
