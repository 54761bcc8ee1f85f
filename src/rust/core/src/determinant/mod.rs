//! The determinant, and what is built on it.
//!
//! | matrix | where it goes |
//! | --- | --- |
//! | doubles through order 4 | `closed`, if its error bound allows |
//! | many zeros | `structure`, which makes blocks and bands for the rows below |
//! | a double is asked for | `ladder`: `floating`, then `exact` if that falls short |
//! | an exact value is asked for | `exact` |
//! | [`Method::Lu`] | `floating`, once |
//! | [`Method::Minors`] | `expansion` |
//!
//! Both `floating` and `exact` eliminate with `lu`.

mod batch;
mod closed;
mod cofactors;
mod exact;
mod expansion;
#[cfg(test)]
mod families;
mod floating;
mod ladder;
mod laplace;
mod product;
mod sign;
mod simplex;
mod structure;
#[cfg(test)]
mod tests;

pub use batch::predicted_cost;
pub use cofactors::{minors, Arrangement};
pub use laplace::{entry, Laplace, Line};
pub use simplex::{orientation, simplex_volume};

use crate::answer::{Accuracy, Answer};
use crate::factor::lu;
use crate::factor::shape::Square;
use crate::matrix::Matrix;
use crate::run::{Cost, Run};
use crate::Result;
use expansion::ByMinors;
use product::{integer, is_surely_zero, product};
use structure::{survey, Structure, Survey};

const WHAT: &str = "This determinant";

/// Smaller matrices are eliminated sooner than their structure could be found.
const STRUCTURE_FROM_ORDER: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    /// One pass in doubles, with no check.
    Lu,
    /// One expansion with no check: exact for integer entries, or when asked.
    Minors,
}

/// For a square matrix.
#[inline]
pub fn determinant(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    closed::determinant(matrix, accuracy)
        .map_or_else(|| in_general(matrix, accuracy, Method::Auto, run), Ok)
}

#[inline]
pub fn by_method(matrix: &Matrix, accuracy: Accuracy, method: Method, run: &Run) -> Result<Answer> {
    match method {
        Method::Auto => determinant(matrix, accuracy, run),
        Method::Lu | Method::Minors => in_general(matrix, accuracy, method, run),
    }
}

fn in_general(matrix: &Matrix, accuracy: Accuracy, method: Method, run: &Run) -> Result<Answer> {
    let Survey { is_finite, is_sparse } = survey(matrix, run);
    if let Some(kind) = (!is_finite).then(|| matrix.non_finite()).flatten() {
        return Ok(Answer::NonFinite(kind));
    }
    if matrix.rows == 0 {
        return Ok(integer(1));
    }
    if method == Method::Minors {
        let expansion = ByMinors::new(matrix, run)?;
        let exact = accuracy == Accuracy::Exact || matrix.is_integer();
        return if exact { expansion.exact(run) } else { expansion.floating(run) };
    }
    let of_square = |square: &Square, accuracy| match method {
        Method::Lu => Ok(Answer::Float(floating::determinant(square, None, run)?.value)),
        _ => ladder::determinant(square, accuracy, run),
    };
    if matrix.rows < STRUCTURE_FROM_ORDER || !is_sparse {
        return of_square(&Square::dense(matrix.dense(run)?), accuracy);
    }
    let Some(Structure { blocks, odd }) = Structure::find(matrix, run)? else {
        return Ok(integer(0));
    };
    run.admit(
        WHAT,
        Cost::seconds(blocks.iter().map(|it| lu::seconds::<f64>(it.shape, run)).sum()),
    )?;
    // The blocks share the tolerance, but for single entries, which have no error.
    let shared: usize = blocks.iter().map(|it| it.shape.order).filter(|&order| order > 1).sum();
    let mut factors = vec![integer(if odd { -1 } else { 1 })];
    for block in &blocks {
        run.check()?;
        let tol_part = match accuracy {
            Accuracy::Within(tol) if block.shape.order > 1 => {
                Accuracy::Within(tol * block.shape.order as f64 / shared as f64)
            }
            _ => accuracy,
        };
        let factor = of_square(&block.gather(matrix, run)?, tol_part)?;
        if is_surely_zero(&factor) {
            return Ok(factor);
        }
        factors.push(factor);
    }
    product(factors, accuracy, run)
}
