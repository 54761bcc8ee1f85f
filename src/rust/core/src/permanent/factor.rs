//! The permanents of the components, and their product.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{FromPrimitive, One, Zero};

use super::component::Component;
use crate::answer::estimate::{modulus, widen, widen_ratio, Estimate, Wide};
use crate::answer::{Accuracy, Answer};
use crate::matrix::Cleared;
use crate::number::{Float, Scaled, INTEGER_LIMIT, UNIT_ROUNDOFF};
use crate::run::Run;
use crate::Result;

pub enum Factor {
    /// A numerator and its denominator.
    Exact(Complex<BigInt>, BigInt),
    Near(Estimate),
}

impl Factor {
    /// The permanent of a 1 x 1 component.
    pub fn of_single(component: &Component, accuracy: Accuracy, run: &Run) -> Result<Self> {
        if accuracy != Accuracy::Exact && !component.is_integer() {
            return Ok(Self::Near(Estimate {
                value: widen(&component.entries)[0],
                error: Scaled::zero(),
            }));
        }
        let Cleared { entries, denominator } = component.matrix().clear_denominators(run)?;
        let mut parts = entries.parts().cloned();
        let [re, im] = [(); 2].map(|()| parts.next().unwrap_or_default());
        Ok(Self::Exact(Complex::new(re, im), denominator))
    }

    pub fn into_exact(self) -> Option<(Complex<BigInt>, BigInt)> {
        match self {
            Self::Exact(numerator, denominator) => Some((numerator, denominator)),
            Self::Near(_) => None,
        }
    }

    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Near(estimate) => *estimate,
            Self::Exact(numerator, denominator) => {
                let part = |part| widen_ratio(part, denominator);
                let value = part(&numerator.re)
                    + part(&numerator.im) * Complex::from_complex(Complex::I).into();
                Estimate { value, error: Scaled::zero() }
            }
        }
    }
}

/// The factor, if the estimate settles it. Integer entries need an integer result below 2^53.
pub fn accept(estimate: Estimate, tol: f64, integer: bool) -> Option<Factor> {
    let error = estimate.relative_error();
    if !integer || (error < 0.25 && modulus(estimate.value).value() > 4.0 * INTEGER_LIMIT) {
        return (error <= tol).then_some(Factor::Near(estimate));
    }
    let value = estimate.value.value();
    let round = |hi: f64, lo: f64| {
        Some(BigInt::from_f64(hi.round())? + BigInt::from_f64((hi - hi.round() + lo).round())?)
    };
    // Rounding needs an error below 1/2. The rest is a margin on the estimate.
    let numerator =
        Complex::new(round(value.re.hi, value.re.lo)?, round(value.im.hi, value.im.lo)?);
    (estimate.error.value() < 1.0 / 32.0).then(|| Factor::Exact(numerator, BigInt::one()))
}

/// What is left of `tol` after the final rounding to a double, or far less than that rounding.
pub fn attainable(tol: f64) -> f64 {
    (tol - UNIT_ROUNDOFF).clamp(UNIT_ROUNDOFF / 256.0, 0.5)
}

pub fn multiply(factors: Vec<Factor>, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    if let (Accuracy::Within(tol), true) =
        (accuracy, factors.iter().any(|it| matches!(it, Factor::Near(_))))
    {
        let (value, error) = factors.iter().map(Factor::estimate).fold(
            (Wide::one(), 0.0),
            |(value, error), factor| {
                let more = factor.relative_error();
                (
                    value * factor.value,
                    error + more + if error > 0.0 && more > 0.0 { error * more } else { 0.0 },
                )
            },
        );
        let value = value.to_complex();
        return Ok(if error <= attainable(tol) {
            Answer::Float(value)
        } else {
            Answer::Doubtful(value, error)
        });
    }
    // In pairs, so that the big products are between numbers of like size.
    let mut queue: VecDeque<_> = factors.into_iter().filter_map(Factor::into_exact).collect();
    let mut product = queue.pop_front().unwrap_or_else(|| (Complex::one(), BigInt::one()));
    while let Some(next) = queue.pop_front() {
        run.check()?;
        queue.push_back((product.0 * next.0, product.1 * next.1));
        product = queue.pop_front().expect("just pushed");
    }
    Ok(Answer::exact(product.0, product.1))
}
