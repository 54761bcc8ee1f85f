//! The determinant, and what is built on it.
//!
//! | matrix | where it goes |
//! | --- | --- |
//! | doubles through order 4 | `closed`, if its error bound allows |
//! | many zeros | `structure`, which makes blocks for the rows below |
//! | a block that is mostly zeros | `sparse`, unless it would fill in entirely |
//! | a double is asked for | `ladder`: `floating`, then `exact` if that falls short |
//! | an exact value is asked for | `exact` |
//! | [`Method::Lu`] | `floating`, once |
//! | [`Method::Minors`] | `expansion` |
//!
//! Both `floating` and `exact` eliminate with [`crate::factor`].

mod batch;
mod closed;
mod cofactors;
mod costs;
mod exact;
mod expansion;
#[cfg(test)]
mod families;
mod floating;
mod ladder;
mod laplace;
mod sign;
mod simplex;
mod sparse;
mod structure;
#[cfg(test)]
mod tests;

pub use batch::predicted_cost;
pub use cofactors::{minors, Arrangement};
pub use laplace::{entry, Laplace, Line};
pub use simplex::{orientation, simplex_volume};

use crate::answer::{Accuracy, Answer, Estimate, Product, Value};
use crate::factor::budget::affordable;
use crate::factor::lu;
use crate::factor::shape::{Shape, Square};
use crate::matching::Block;
use crate::matrix::Matrix;
use crate::run::{Cost, Run};
use crate::Result;
use expansion::ByMinors;
use sparse::Sparse;
use structure::{survey, Structure};

const WHAT: &str = "This determinant";

/// Smaller matrices are eliminated sooner than their structure could be found.
const STRUCTURE_FROM_ORDER: usize = 9;

/// A block is analysed as a sparse matrix from this order, and through this density.
const SPARSE_FROM_ORDER: usize = 32;
const SPARSE_THROUGH_DENSITY: f64 = 0.2;

/// Through this density, which takes in Hessenberg matrices, a block that dense elimination leaves in
/// doubt gets the sparse error bounds too. They know which entries are exactly zero.
const RECHECKED_THROUGH_DENSITY: f64 = 0.6;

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
    let Request { accuracy, method, .. } = request;
    let survey = survey(matrix, run);
    if let Some(kind) = (!survey.is_finite).then(|| matrix.non_finite()).flatten() {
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
    let part = |fraction| Request { accuracy: accuracy.part(fraction), ..request };
    if matrix.rows < STRUCTURE_FROM_ORDER || !survey.is_sparse {
        return Ok(of_dense(matrix.dense(run)?, part(1.0), run)?.answer(accuracy));
    }
    let Some(structure) = Structure::find(matrix, &survey, run)? else {
        return Ok(Value::integer(0).answer(accuracy));
    };
    let blocks = structure.blocks.iter();
    let dense = blocks.clone().filter(|block| !is_sparse(&structure, block));
    let seconds = dense.map(|block| lu::seconds::<f64>(Shape::dense(block.cols.len()), run));
    run.admit(WHAT, Cost::seconds(seconds.sum()))?;
    // The blocks share the tolerance, but for single entries, which have no error.
    let shared: usize = blocks.clone().map(|it| it.cols.len()).filter(|&order| order > 1).sum();
    let mut product = Product::new(accuracy);
    product.push(Value::integer(if structure.odd { -1 } else { 1 }));
    for block in blocks {
        run.check()?;
        let request = part(block.cols.len() as f64 / shared.max(1) as f64);
        let value = of_block(&structure, block, request, run)?;
        if value.is_surely_zero() {
            return Ok(value.answer(accuracy));
        }
        product.push(value);
    }
    product.finish(run)
}

fn of_dense(matrix: Matrix, request: Request, run: &Run) -> Result<Value> {
    let square = &Square::dense(matrix);
    match request.method {
        Method::Lu => {
            Ok(Value::Near(Estimate::exactly(floating::determinant(square, None, run)?.value)))
        }
        _ => ladder::determinant(square, request.accuracy, request.log, run),
    }
}

fn is_sparse(structure: &Structure, block: &Block) -> bool {
    block.cols.len() >= SPARSE_FROM_ORDER && structure.density(block) <= SPARSE_THROUGH_DENSITY
}

fn of_block(structure: &Structure, block: &Block, request: Request, run: &Run) -> Result<Value> {
    if is_sparse(structure, block) {
        let (pattern, entries) = structure.sparse(block);
        let matrix = Matrix::sparse(&pattern, entries);
        let sparse = Sparse::new(&matrix, run)?;
        if !sparse.is_better_dense(run) {
            return sparse.determinant(request, run);
        }
    }
    let value = of_dense(structure.dense(block, run)?, request, run)?;
    let (Value::Near(estimate), Accuracy::Within(tol)) = (&value, request.accuracy) else {
        return Ok(value);
    };
    let stands = estimate.is_within(tol) || (request.log && estimate.log_is_within(tol));
    if stands || structure.density(block) > RECHECKED_THROUGH_DENSITY {
        return Ok(value);
    }
    let (pattern, entries) = structure.sparse(block);
    let matrix = Matrix::sparse(&pattern, entries);
    let again = Sparse::new(&matrix, run).and_then(|sparse| sparse.determinant(request, run));
    let better = affordable(again)?.map(|again| estimate.or_better(again.estimate()));
    Ok(better.map_or(value, Value::Near))
}
