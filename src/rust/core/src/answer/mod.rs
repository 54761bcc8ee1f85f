//! What is asked of a determinant or permanent, and what comes back.

pub mod estimate;

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::Zero;

use crate::matrix::NonFinite;
use crate::number::{round_ratio, Float, Scaled};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    Exact,
    /// This relative error at most, and exact below 2^53 if the entries are integers.
    Within(f64),
}

impl Accuracy {
    /// The square root of the machine epsilon.
    pub const DEFAULT: Self = Self::Within(1.0 / (1 << 26) as f64);
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// As accurate as was asked.
    Float(Scaled<Complex64>),
    /// The best value within the budget, and its estimated relative error, which is too large.
    Doubtful(Scaled<Complex64>, f64),
    /// Possibly not in lowest terms. It also serves where a double was asked for.
    Exact(Box<Complex<BigRational>>),
    NonFinite(NonFinite),
}

impl Default for Answer {
    fn default() -> Self {
        Self::Float(Scaled::zero())
    }
}

impl Answer {
    #[inline]
    pub fn float<T: Float>(value: impl Into<Scaled<T>>) -> Self {
        Self::Float(value.into().to_complex())
    }

    /// numerator / denominator, for a positive denominator.
    pub fn exact(numerator: impl Into<Complex<BigInt>>, denominator: BigInt) -> Self {
        let Complex { re, im } = numerator.into();
        Self::Exact(Box::new(Complex::new(
            BigRational::new_raw(re, denominator.clone()),
            BigRational::new_raw(im, denominator),
        )))
    }

    pub fn non_finite(&self) -> Option<NonFinite> {
        match self {
            Self::NonFinite(kind) => Some(*kind),
            _ => None,
        }
    }

    /// The value, to the precision of a double.
    #[inline]
    pub fn rounded(&self) -> Result<Scaled<Complex64>, NonFinite> {
        match self {
            Self::Float(value) | Self::Doubtful(value, _) => Ok(*value),
            Self::Exact(value) => {
                let re = round_ratio(&value.re).to_complex();
                Ok(if value.im.is_zero() {
                    re
                } else {
                    re + round_ratio(&value.im).to_complex() * Complex64::I.into()
                })
            }
            Self::NonFinite(kind) => Err(*kind),
        }
    }
}
