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
//! Both `floating` and `exact` eliminate with [`crate::factor`].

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
mod sign;
mod simplex;
mod structure;
#[cfg(test)]
mod tests;

pub use batch::predicted_cost;
pub use cofactors::{minors, Arrangement};
pub use laplace::{entry, Laplace, Line};
pub use simplex::{orientation, simplex_volume};

use crate::answer::{Accuracy, Answer, Estimate, Product, Value};
use crate::factor::lu;
use crate::factor::shape::Square;
use crate::matrix::Matrix;
use crate::run::{Cost, Run};
use crate::Result;
use expansion::ByMinors;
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

/// What is asked of a determinant.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub accuracy: Accuracy,
    pub method: Method,
    /// Whether only a real logarithm will be judged, so that dear precision may be spared.
    pub log: bool,
}

impl From<Accuracy> for Request {
    #[inline]
    fn from(accuracy: Accuracy) -> Self {
        Self { accuracy, method: Method::Auto, log: false }
    }
}

/// For a square matrix.
#[inline]
pub fn determinant(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    as_requested(matrix, accuracy.into(), run)
}

#[inline]
pub fn as_requested(matrix: &Matrix, request: Request, run: &Run) -> Result<Answer> {
    let may_be_closed = request.method == Method::Auto;
    let closed = may_be_closed.then(|| closed::determinant(matrix, request.accuracy));
    closed.flatten().map_or_else(|| in_general(matrix, request, run), Ok)
}

fn in_general(matrix: &Matrix, request: Request, run: &Run) -> Result<Answer> {
    let Request { accuracy, method, log } = request;
    let Survey { is_finite, is_sparse } = survey(matrix, run);
    if let Some(kind) = (!is_finite).then(|| matrix.non_finite()).flatten() {
        return Ok(Answer::NonFinite(kind));
    }
    if matrix.rows == 0 {
        return Ok(Value::integer(1).answer(accuracy));
    }
    if method == Method::Minors {
        let expansion = ByMinors::new(matrix, run)?;
        let exact = accuracy == Accuracy::Exact || matrix.is_integer();
        return if exact { expansion.exact(run) } else { expansion.floating(run) };
    }
    let of_square = |square: &Square, accuracy| match method {
        Method::Lu => {
            Ok(Value::Near(Estimate::exactly(floating::determinant(square, None, run)?.value)))
        }
        _ => ladder::determinant(square, accuracy, log, run),
    };
    if matrix.rows < STRUCTURE_FROM_ORDER || !is_sparse {
        let value = of_square(&Square::dense(matrix.dense(run)?), accuracy.part(1.0))?;
        return Ok(value.answer(accuracy));
    }
    let Some(Structure { blocks, odd }) = Structure::find(matrix, run)? else {
        return Ok(Value::integer(0).answer(accuracy));
    };
    run.admit(
        WHAT,
        Cost::seconds(blocks.iter().map(|it| lu::seconds::<f64>(it.shape, run)).sum()),
    )?;
    // The blocks share the tolerance, but for single entries, which have no error.
    let shared: usize = blocks.iter().map(|it| it.shape.order).filter(|&order| order > 1).sum();
    let mut product = Product::new(accuracy);
    product.push(Value::integer(if odd { -1 } else { 1 }));
    for block in &blocks {
        run.check()?;
        let tol_part = accuracy.part(block.shape.order as f64 / shared.max(1) as f64);
        let value = of_square(&block.gather(matrix, run)?, tol_part)?;
        if value.is_surely_zero() {
            return Ok(value.answer(accuracy));
        }
        product.push(value);
    }
    product.finish(run)
}
