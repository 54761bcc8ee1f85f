//! Closed forms through order 4, kept only when a proved bound on their error is small enough.
//!
//! No term, and no partial sum, is larger than the product of the columns' 1-norms. The error is
//! at most a few roundings of that product, and integers are exact while it is below 2^53.

use nalgebra::{ComplexField, Matrix2, Matrix3, Matrix4};
use num_complex::Complex64;

use crate::answer::estimate::wide;
use crate::answer::{Accuracy, Answer, Estimate, Goal, Value, Verdict};
use crate::matrix::{Entries, Matrix};
use crate::number::{Float, INTEGER_LIMIT, UNIT_ROUNDOFF};

pub const THROUGH_ORDER: usize = 4;

/// More roundings than any term meets, if it is complex and of order 4.
const ROUNDINGS: f64 = 24.0;

/// With each column's norm in this range, nothing overflows, and no underflow matters.
const SAFE_NORMS: std::ops::Range<f64> = 1e-70..1e70;

/// The determinant of a small dense matrix of doubles, if that is sure to be accurate enough.
#[inline]
pub fn determinant(matrix: &Matrix, accuracy: Accuracy) -> Option<Answer> {
    with_error(matrix, accuracy).map(|(value, _)| Answer::float(value))
}

/// The same, for a block whose error goes into a product.
pub fn value(matrix: &Matrix, accuracy: Accuracy) -> Option<Value> {
    let (value, error) = with_error(matrix, accuracy)?;
    Some(Value::Near(Estimate { value: wide::<Complex64>(value.into()), error: error.into() }))
}

#[inline]
fn with_error(matrix: &Matrix, accuracy: Accuracy) -> Option<(Complex64, f64)> {
    let Accuracy::Within(tol) = accuracy else {
        return None;
    };
    if matrix.rows.max(matrix.cols) > THROUGH_ORDER || matrix.stored.is_some() {
        return None;
    }
    match &matrix.entries {
        Entries::Real(values) => filtered(matrix, values, tol),
        Entries::Complex(values) => filtered(matrix, values, tol),
        Entries::Integer(_) | Entries::Rational(_) => None,
    }
}

#[inline]
fn filtered<T: Float + ComplexField>(
    matrix: &Matrix,
    values: &[T],
    tol: f64,
) -> Option<(Complex64, f64)> {
    let (value, bound) = match matrix.rows {
        0 => return Some((1.0.into(), 0.0)),
        1 => return values[0].size().is_finite().then(|| (values[0].to_complex(), 0.0)),
        2 => (Matrix2::from_column_slice(values).determinant(), bound::<T, 2>(values)?),
        3 => (Matrix3::from_column_slice(values).determinant(), bound::<T, 3>(values)?),
        _ => (of_order_four(&Matrix4::from_column_slice(values)), bound::<T, 4>(values)?),
    };
    let integer = matrix.is_integer();
    if integer && bound < INTEGER_LIMIT {
        return Some((value.to_complex(), 0.0));
    }
    let error = ROUNDINGS * UNIT_ROUNDOFF * bound;
    let verdict = Goal { tol, integer }.judge(value.max_part(), error);
    (verdict == Verdict::Near).then(|| (value.to_complex(), error))
}

#[inline]
fn of_order_four<T: Float + ComplexField>(a: &Matrix4<T>) -> T {
    let term = |gone: usize| {
        let minor = Matrix3::from_fn(|row, col| a[(row + usize::from(row >= gone), col + 1)]);
        a[(gone, 0)] * minor.determinant()
    };
    (term(0) - term(1)) + (term(2) - term(3))
}

#[inline]
fn bound<T: Float, const ORDER: usize>(values: &[T]) -> Option<f64> {
    values[..ORDER * ORDER].chunks_exact(ORDER).try_fold(1.0, |product, column| {
        let norm: f64 = column.iter().map(|x| x.size()).sum();
        SAFE_NORMS.contains(&norm).then_some(product * norm)
    })
}
