//! The predicted cost of one item of a batch.

use num_complex::Complex64;

use super::expansion::ByMinors;
use super::{closed, costs, exact, Method};
use crate::answer::Accuracy;
use crate::factor::lu;
use crate::factor::shape::Shape;
use crate::matrix::Matrix;
use crate::run::{Cost, Run};
use crate::Result;

/// The usual time for the determinant of a matrix like this one, or of it beside ones, and the
/// memory that its answer keeps, with the copies on the way to the host.
pub fn predicted_cost(
    matrix: &Matrix,
    accuracy: Accuracy,
    method: Method,
    run: &Run,
) -> Result<Cost> {
    let is_exact = accuracy == Accuracy::Exact;
    let bytes =
        if method == Method::Minors { Accuracy::Exact } else { accuracy }.bytes_per_answer();
    let (order, shape) = (matrix.rows, Shape::dense(matrix.rows));
    let seconds = if matrix.entries.is_empty() || matrix.non_finite().is_some() {
        costs::SECONDS_PER_TRIVIAL_ITEM
    } else if method == Method::Minors {
        costs::SECONDS_TO_START_EXPANSION + ByMinors::new(matrix, run)?.floating_seconds()
    } else if matrix.stored.is_some() {
        costs::SECONDS_TO_START_ELIMINATION
            + matrix.entries.len() as f64 * costs::SECONDS_PER_SPARSE_ENTRY
    } else if is_exact {
        let size = exact::Size::like(matrix, run)?;
        return Ok(Cost::new(exact::typical_seconds(size, run), bytes + 1.5 * size.bits));
    } else if order <= closed::THROUGH_ORDER && method == Method::Auto && matrix.doubles().is_some()
    {
        costs::SECONDS_PER_CLOSED_FORM
    } else {
        let passes = if method == Method::Auto && matrix.is_integer() { 2.0 } else { 1.0 };
        let pass = if matrix.is_complex() { lu::seconds::<Complex64> } else { lu::seconds::<f64> };
        costs::SECONDS_TO_START_ELIMINATION + passes * pass(shape, run)
    };
    Ok(Cost::new(seconds, bytes))
}
