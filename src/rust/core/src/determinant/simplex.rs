//! The volume and orientation of n + 1 real points in n dimensions.
//!
//! Both come from the determinant of the points beside a column of ones. Subtracting one point
//! from the others would make that smaller, but would round.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{closed, determinant, sign};
use crate::answer::estimate::widen_ratio;
use crate::answer::{Accuracy, Answer, Estimate};
use crate::matrix::Matrix;
use crate::number::{round_ratio, Scaled};
use crate::run::Run;
use crate::Result;

/// Whether a real answer is below zero.
fn is_negative(answer: &Answer) -> bool {
    answer.rounded().is_ok_and(|value| value.mantissa().re < 0.0)
}

pub fn simplex_volume(
    points: &Matrix,
    signed: bool,
    accuracy: Accuracy,
    run: &Run,
) -> Result<Answer> {
    let factorial = || (2..=points.cols).fold(BigInt::one(), |product, factor| product * factor);
    let divide = |value: Scaled<num_complex::Complex64>| {
        // Through 18!, the product is exact in doubles.
        let divisor = match points.cols {
            0..=18 => (2..=points.cols).map(|factor| factor as f64).product::<f64>().into(),
            _ => round_ratio(&BigRational::from_integer(factorial())),
        };
        Scaled::new(value.mantissa() / divisor.mantissa(), value.exponent() - divisor.exponent())
    };
    let volume = match determinant(&points.beside_ones(run)?, accuracy, run)? {
        Answer::Float(value) => Answer::Float(divide(value)),
        Answer::Doubtful(estimate) => {
            let reciprocal = Estimate::exactly(widen_ratio(&BigInt::one(), &factorial()));
            Answer::Doubtful(Box::new(*estimate * reciprocal))
        }
        Answer::Exact(value) => {
            let (numerator, denominator) = value.re.into_raw();
            Answer::exact(numerator, denominator * factorial())
        }
        non_finite @ Answer::NonFinite(_) => non_finite,
    };
    Ok(if !signed && is_negative(&volume) { -volume } else { volume })
}

/// -1, 0 or 1, unless the points are not finite. It is proved: by the error bound of a closed form or
/// of an LU, or else by exact arithmetic.
pub fn orientation(points: &Matrix, run: &Run) -> Result<Answer> {
    let matrix = points.beside_ones(run)?;
    let answer = closed::determinant(&matrix, Accuracy::Within(0.5))
        .or_else(|| sign::proved_sign(&matrix).map(Answer::float))
        .map_or_else(|| determinant(&matrix, Accuracy::Exact, run), Ok)?;
    Ok(match answer {
        Answer::NonFinite(_) => answer,
        _ if answer.rounded().is_ok_and(|value| value.is_zero()) => Answer::Float(Scaled::zero()),
        _ => Answer::float(if is_negative(&answer) { -1.0 } else { 1.0 }),
    })
}
