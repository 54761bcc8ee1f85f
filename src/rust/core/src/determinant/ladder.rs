//! How much precision one square gets: the least that keeps the promise, within a budget.
//!
//! Integer entries have no budget. A floating-point value stands for them only if it is well past
//! 2^53, and a determinant only once a residue has proved that it is not zero.

use num_complex::Complex64;
use num_traits::Zero;

use super::cofactors::adjugate_entry;
use super::floating::{self, Effort, Estimate};
use super::product::kept_to;
use super::{closed, exact};
use crate::answer::{Accuracy, Answer};
use crate::factor::shape::{Shape, Square};
use crate::number::Scaled;
use crate::run::Run;
use crate::Result;

/// The budget for entries that are not integers. A band gets as many products as a dense matrix.
const EXACT_THROUGH_ORDER: usize = 30;
const TWOFOLD_THROUGH_ORDER: usize = 200;

/// Integer matrices this small are done exactly sooner than a rounded value could be checked.
const INTEGER_THROUGH_ORDER: usize = 12;

/// Larger tolerances count as these. A value with no bound on its error is never good enough, and
/// that of an integer matrix must tell whether the true one is below 2^53.
const LOOSEST: f64 = f64::MAX;
const LOOSEST_FOR_INTEGERS: f64 = 1e-3;

struct Ladder {
    effort: Effort,
    integer: bool,
    may_be_exact: bool,
}

impl Ladder {
    /// `None` if exact arithmetic is the first step.
    fn new(square: &Square, accuracy: Accuracy) -> Option<Self> {
        let Accuracy::Within(tol) = accuracy else {
            return None;
        };
        let (shape, integer) = (square.shape, square.storage.is_integer());
        let affordable = shape.products() <= Shape::dense(TWOFOLD_THROUGH_ORDER).products();
        // On a dense integer matrix, exact arithmetic is no slower than double-double.
        let twofold = affordable && !(integer && shape.band.is_none());
        // No double can be nearer than its own rounding.
        let tol = tol.clamp(f64::EPSILON, if integer { LOOSEST_FOR_INTEGERS } else { LOOSEST });
        let effort = Effort { tol, twofold };
        let may_be_exact = integer || shape.order <= EXACT_THROUGH_ORDER;
        (!integer || shape.order > INTEGER_THROUGH_ORDER).then_some(Self {
            effort,
            integer,
            may_be_exact,
        })
    }
}

fn is_large(value: &Scaled<Complex64>) -> bool {
    value.exponent() > i64::from(f64::MANTISSA_DIGITS)
}

pub fn determinant(square: &Square, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    if let Some(answer) = closed::determinant(&square.storage, accuracy) {
        return Ok(answer);
    }
    let exactly = || Ok(kept_to(accuracy, exact::determinant(square, run)?));
    let Some(Ladder { effort, integer, may_be_exact }) = Ladder::new(square, accuracy) else {
        return exactly();
    };
    let Estimate { value, error } = floating::determinant(square, Some(effort), run)?;
    if error <= effort.tol
        && (!integer || (is_large(&value) && exact::proves_nonzero(square, run)?))
    {
        Ok(Answer::Float(value))
    } else if may_be_exact {
        exactly()
    } else {
        Ok(Answer::Doubtful(value, error))
    }
}

/// For a dense matrix of order 2 or more. Any doubt is attached to the largest entry.
pub fn adjugate(square: &Square, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    let Some(Ladder { effort, integer, may_be_exact }) = Ladder::new(square, accuracy) else {
        return exact::adjugate(square, accuracy, run);
    };
    let Estimate { value: values, error } = floating::adjugate(square, effort, run)?;
    let is_accurate = error <= effort.tol;
    let largest =
        (0..values.len()).max_by_key(|&at| (!values[at].is_zero(), values[at].exponent()));
    let largest = largest.unwrap_or(0);
    // Of an integer matrix, the entries that may be below 2^53. A few are found one by one.
    let noise = values[largest] * Complex64::from(4.0 * error.min(1.0)).into();
    let is_unclear =
        |&at: &usize| !is_large(&values[at]) || values[at].exponent() <= noise.exponent();
    let order = square.shape.order;
    let unclear: Vec<usize> =
        (0..values.len()).filter(|at| integer && is_unclear(at)).take(order / 4 + 1).collect();
    if (!is_accurate && may_be_exact) || unclear.len() > order / 4 {
        return exact::adjugate(square, accuracy, run);
    }
    let mut answers: Vec<Answer> = values.iter().copied().map(Answer::Float).collect();
    for index in unclear {
        answers[index] = adjugate_entry(&square.storage, index, accuracy, run)?;
    }
    if !is_accurate {
        answers[largest] = Answer::Doubtful(values[largest], error);
    }
    Ok(answers)
}
