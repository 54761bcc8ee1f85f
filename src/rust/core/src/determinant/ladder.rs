//! One square's determinant: in floating point where that is accurate enough, and else exactly.
//!
//! For integer entries, a rounded value stands only once a residue has proved that it is not zero.

use super::{closed, exact, floating};
use crate::answer::{Accuracy, Value, Verdict};
use crate::factor::budget::Budget;
use crate::factor::shape::Square;
use crate::run::Run;
use crate::Result;

/// `log` says that only the logarithm will be judged.
pub fn determinant(square: &Square, accuracy: Accuracy, log: bool, run: &Run) -> Result<Value> {
    if let Some(value) = closed::value(&square.storage, accuracy) {
        return Ok(value);
    }
    let exactly = || Ok(exact::determinant(square, run)?.try_into().expect("finite entries"));
    let budget = Budget::new(&square.storage, square.shape.order, accuracy, log);
    let Some(Budget { effort, goal, may_be_exact }) = budget else {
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
