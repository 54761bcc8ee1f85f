//! How much precision one square gets: the least that keeps the promise, within a budget.
//!
//! Integer entries have no budget. A floating-point value stands for them only if it is well past
//! 2^53, and a determinant only once a residue has proved that it is not zero.

use super::floating::{self, Effort};
use super::{closed, exact};
use crate::answer::{Accuracy, Goal, Value, Verdict};
use crate::factor::shape::{Shape, Square};
use crate::run::Run;
use crate::Result;

/// The budget for entries that are not integers. A band gets as many products as a dense matrix.
const EXACT_THROUGH_ORDER: usize = 30;
const TWOFOLD_THROUGH_ORDER: usize = 200;

/// Integer matrices this small are done exactly sooner than a rounded value could be checked.
const INTEGER_THROUGH_ORDER: usize = 12;

/// A looser tolerance could not tell whether an integer is below 2^53.
const LOOSEST_FOR_INTEGERS: f64 = 1e-3;

pub struct Ladder {
    pub effort: Effort,
    pub goal: Goal,
    pub may_be_exact: bool,
}

impl Ladder {
    /// `None` if exact arithmetic is the first step.
    pub fn new(square: &Square, accuracy: Accuracy, log: bool) -> Option<Self> {
        let Accuracy::Within(tol) = accuracy else {
            return None;
        };
        let (shape, integer) = (square.shape, square.storage.is_integer());
        let unbudgeted = integer && square.storage.is_unrounded_integer();
        let affordable = shape.products() <= Shape::dense(TWOFOLD_THROUGH_ORDER).products();
        // On a dense integer matrix, exact arithmetic is no slower than double-double.
        let twofold = affordable && !(unbudgeted && shape.band.is_none());
        let tol = tol.min(if integer { LOOSEST_FOR_INTEGERS } else { f64::MAX });
        (!unbudgeted || shape.order > INTEGER_THROUGH_ORDER).then_some(Self {
            effort: Effort { tol, twofold, log },
            goal: Goal { tol, integer },
            may_be_exact: unbudgeted || shape.order <= EXACT_THROUGH_ORDER,
        })
    }
}

/// `log` says that only the logarithm will be judged.
pub fn determinant(square: &Square, accuracy: Accuracy, log: bool, run: &Run) -> Result<Value> {
    if let Some(value) = closed::value(&square.storage, accuracy) {
        return Ok(value);
    }
    let exactly = || Ok(exact::determinant(square, run)?.try_into().expect("finite entries"));
    let Some(Ladder { effort, goal, may_be_exact }) = Ladder::new(square, accuracy, log) else {
        return exactly();
    };
    let estimate = floating::determinant(square, Some(effort), run)?;
    let stands = !may_be_exact
        || (goal.verdict(&estimate) == Verdict::Near
            && (!goal.integer || exact::proves_nonzero(square, run)?));
    if stands {
        Ok(Value::Near(estimate))
    } else {
        exactly()
    }
}
