//! The Pfaffian of a skew-symmetric matrix: the square root of its determinant that is a polynomial.
//!
//! | matrix | where it goes |
//! | --- | --- |
//! | many zeros | `components`, which splits it for the rows below |
//! | a double is asked for | `floating`, then `exact` if that falls short and [`Budget`] allows |
//! | an exact value is asked for | `exact` |
//!
//! Both eliminate with [`crate::factor::skew`].

mod components;
mod costs;
mod exact;
mod floating;
#[cfg(test)]
mod tests;

use num_complex::Complex64;

pub use exact::of_integers;
pub use floating::of_balanced;

use crate::answer::{Accuracy, Answer, Product, Value};
use crate::factor::budget::Budget;
use crate::factor::skew;
use crate::matching::{is_odd, Matching};
use crate::matrix::{Matrix, Mirror};
use crate::run::{Cost, Run};
use crate::{Error, Result};

const WHAT: &str = "This Pfaffian";

/// For a square matrix, which `label` names. `log` says that only a real logarithm will be judged.
pub fn pfaffian(
    matrix: &Matrix,
    label: &dyn Fn() -> String,
    accuracy: Accuracy,
    log: bool,
    run: &Run,
) -> Result<Answer> {
    if let Some(kind) = matrix.non_finite() {
        return Ok(Answer::NonFinite(kind));
    }
    let is_rounded = matrix.mismatch(Mirror::Skew, 0.0, run)?.is_some();
    if is_rounded {
        if let Some(cell) = matrix.mismatch(Mirror::Skew, matrix.rounding_slack(), run)? {
            return Err(not_skew(&label(), cell));
        }
    }
    let components = components::find(matrix, run)?;
    if components.iter().any(|lines| lines.len() % 2 == 1) {
        return Ok(Value::integer(0).answer(accuracy));
    }
    let seconds = components.iter().map(|lines| skew::seconds::<f64>(lines.len(), run));
    run.admit(WHAT, Cost::seconds(seconds.sum()))?;
    let mut product = Product::new(accuracy);
    if is_odd(&components.concat()) {
        product.push(Value::integer(-1));
    }
    for lines in &components {
        let block = components::gather(matrix, lines, is_rounded, run)?;
        let tol_part = accuracy.part(lines.len() as f64 / matrix.rows as f64);
        let value = of_block(&block, tol_part, log, run)?;
        if value.is_surely_zero() {
            return Ok(value.answer(accuracy));
        }
        product.push(value);
        run.check()?;
    }
    product.finish(run)
}

/// For a dense matrix of even order that is exactly skew.
fn of_block(block: &Matrix, accuracy: Accuracy, log: bool, run: &Run) -> Result<Value> {
    let Some(Budget { effort, goal, may_be_exact }) = Budget::new(block, block.rows, accuracy, log)
    else {
        return exact::pfaffian(block, run);
    };
    let estimate = floating::pfaffian(block, effort, run)?;
    match goal.accept(estimate) {
        Some(value) => Ok(value),
        None if Matching::largest(&block.pattern(), run)?.size() < block.rows => {
            Ok(Value::integer(0))
        }
        None if may_be_exact => exact::pfaffian(block, run),
        None => Ok(Value::Near(estimate)),
    }
}

/// The usual time for one item of a batch, and the memory that its answer keeps.
pub fn predicted_cost(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Cost {
    let order = if matrix.stored.is_some() { matrix.entries.len().isqrt() } else { matrix.rows };
    let pass = if matrix.is_complex() { skew::seconds::<Complex64> } else { skew::seconds::<f64> };
    let passes = if accuracy == Accuracy::Exact { 1.0 + order as f64 } else { 1.0 };
    Cost::new(passes * (costs::PER_PASS + pass(order, run)), accuracy.bytes_per_answer())
}

fn not_skew(label: &str, (row, col): (usize, usize)) -> Error {
    let (row, col) = (row + 1, col + 1);
    let fault = match row == col {
        true => format!("its entry [{row}, {col}] is not zero"),
        false => format!("its entry [{col}, {row}] is not minus its entry [{row}, {col}]"),
    };
    Error::input(format!("{label} must be skew-symmetric, but {fault}."))
        .hint("From an upper triangle `u`, `u - t(u)` makes a skew-symmetric matrix.")
}
