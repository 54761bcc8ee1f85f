//! The value of one block, and the product of the blocks' values.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{FromPrimitive, One, Zero};

use super::estimate::{wide, widen, widen_ratio, Estimate, Wide};
use super::{Accuracy, Answer, Goal, Verdict};
use crate::matrix::{Cleared, Matrix, NonFinite};
use crate::number::{DoubleDouble, Scaled};
use crate::run::Run;
use crate::Result;

/// A finite value that has not yet been judged.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A numerator and its positive denominator.
    Exact(Complex<BigInt>, BigInt),
    Near(Estimate),
}

impl Value {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::Exact(value.into().into(), BigInt::one())
    }

    /// The entry of a 1 x 1 matrix, which must be stored and finite.
    pub fn of_entry(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Self> {
        if accuracy != Accuracy::Exact {
            return Ok(Self::Near(Estimate::exactly(widen(&matrix.entries)[0])));
        }
        let Cleared { entries, denominator } = matrix.clear_denominators(run)?;
        let mut parts = entries.parts().cloned();
        let [re, im] = [(); 2].map(|()| parts.next().unwrap_or_default());
        Ok(Self::Exact(Complex::new(re, im), denominator))
    }

    pub fn is_surely_zero(&self) -> bool {
        match self {
            Self::Exact(numerator, _) => numerator.is_zero(),
            Self::Near(estimate) => estimate.value.is_zero() && estimate.error.is_zero(),
        }
    }

    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Near(estimate) => *estimate,
            Self::Exact(Complex { re, im }, denominator) => {
                let re = widen_ratio(re, denominator);
                Estimate::exactly(match im.is_zero() {
                    true => re,
                    false => {
                        re + widen_ratio(im, denominator)
                            * wide(Scaled::<Complex<f64>>::from(Complex::I))
                    }
                })
            }
        }
    }

    /// Doubtful if it misses `accuracy`. If that is exact, so must the value be.
    #[inline]
    pub fn answer(self, accuracy: Accuracy) -> Answer {
        match (self, accuracy) {
            (Self::Exact(numerator, denominator), _) => {
                Answer::exact(numerator, denominator).kept_to(accuracy)
            }
            (Self::Near(estimate), Accuracy::Within(tol)) => estimate.answer(tol),
            (Self::Near(_), Accuracy::Exact) => panic!("an exact value was asked for"),
        }
    }
}

impl Goal {
    /// The value, if the estimate settles it.
    pub fn accept(self, estimate: Estimate) -> Option<Value> {
        let round = |DoubleDouble { hi, lo }| {
            let rest = (hi - hi.round() + lo).round();
            Some(BigInt::from_f64(hi.round())? + BigInt::from_f64(rest)?)
        };
        match self.verdict(&estimate) {
            Verdict::Near => Some(Value::Near(estimate)),
            Verdict::Integer => {
                let Complex { re, im } = estimate.value.value();
                Some(Value::Exact(Complex::new(round(re)?, round(im)?), BigInt::one()))
            }
            Verdict::Short => None,
        }
    }
}

impl TryFrom<Answer> for Value {
    type Error = NonFinite;

    /// A value that was accepted counts as having no error.
    fn try_from(answer: Answer) -> std::result::Result<Self, NonFinite> {
        match answer {
            Answer::Float(value) => Ok(Self::Near(Estimate::exactly(wide(value)))),
            Answer::Doubtful(estimate) => Ok(Self::Near(*estimate)),
            Answer::Exact(value) => {
                let ((re, below), (im, other)) = (value.re.into_raw(), value.im.into_raw());
                Ok(match below == other {
                    true => Self::Exact(Complex::new(re, im), below),
                    false => Self::Exact(Complex::new(re * &other, im * &below), below * other),
                })
            }
            Answer::NonFinite(kind) => Err(kind),
        }
    }
}

/// A running product. Rounded, it is kept in double-double, so that many factors add no error and
/// integers stay exact below 2^53.
pub struct Product {
    accuracy: Accuracy,
    rounded: Estimate,
    exact: VecDeque<(Complex<BigInt>, BigInt)>,
}

impl Product {
    pub fn new(accuracy: Accuracy) -> Self {
        Self { accuracy, rounded: Estimate::exactly(Wide::one()), exact: VecDeque::new() }
    }

    /// If the product is to be exact, so must the factor be.
    pub fn push(&mut self, factor: Value) {
        match (factor, self.accuracy) {
            (factor, Accuracy::Within(_)) => self.rounded = self.rounded * factor.estimate(),
            (Value::Exact(numerator, denominator), _) => {
                self.exact.push_back((numerator, denominator));
            }
            (Value::Near(_), Accuracy::Exact) => panic!("an exact factor was asked for"),
        }
    }

    pub fn finish(mut self, run: &Run) -> Result<Answer> {
        if let Accuracy::Within(tol) = self.accuracy {
            return Ok(self.rounded.answer(tol));
        }
        // In pairs, so that the long multiplications are between numbers of like size.
        loop {
            let first = self.exact.pop_front().unwrap_or_else(|| (Complex::one(), BigInt::one()));
            let Some(second) = self.exact.pop_front() else {
                return Ok(Answer::exact(first.0, first.1));
            };
            run.check()?;
            self.exact.push_back((first.0 * second.0, first.1 * second.1));
        }
    }
}
