//! What is asked of a determinant, permanent or Pfaffian, and what comes back.
//!
//! An algorithm gives an [`Estimate`]. A [`Goal`] accepts it as a [`Value`], or asks for more
//! precision. The values of the blocks make a [`Product`], and that becomes the [`Answer`].

pub mod estimate;
mod rule;
mod value;

use std::ops::Neg;

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::Zero;

pub use estimate::Estimate;
pub use rule::{Accuracy, Goal, Verdict};
pub use value::{Product, Value};

use crate::matrix::NonFinite;
use crate::number::{round_ratio, Float, Scaled};

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// As accurate as was asked.
    Float(Scaled<Complex64>),
    /// The best value within the budget, whose error may be too large.
    Doubtful(Box<Estimate>),
    /// Possibly not in lowest terms. It also serves where a double was asked for.
    Exact(Box<Complex<BigRational>>),
    NonFinite(NonFinite),
}

impl Default for Answer {
    fn default() -> Self {
        Self::Float(Scaled::zero())
    }
}

impl Neg for Answer {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::Float(value) => Self::Float(-value),
            Self::Doubtful(estimate) => Self::Doubtful(Box::new(-*estimate)),
            Self::Exact(value) => Self::Exact(Box::new(-*value)),
            Self::NonFinite(_) => self,
        }
    }
}

impl Estimate {
    /// Doubtful if it misses `tol`.
    #[inline]
    pub fn answer(self, tol: f64) -> Answer {
        match self.is_within(tol) {
            true => Answer::Float(self.value.to_complex()),
            false => Answer::Doubtful(Box::new(self)),
        }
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

    /// Drops the digits of an exact answer that were not asked for.
    pub fn kept_to(self, accuracy: Accuracy) -> Self {
        match (&self, accuracy) {
            (Self::Exact(_), Accuracy::Within(_)) => self.rounded().map_or(self, Self::Float),
            _ => self,
        }
    }

    pub fn doubt(&self) -> Option<&Estimate> {
        match self {
            Self::Doubtful(estimate) => Some(estimate),
            _ => None,
        }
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
            Self::Float(value) => Ok(*value),
            Self::Doubtful(estimate) => Ok(estimate.value.to_complex()),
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
