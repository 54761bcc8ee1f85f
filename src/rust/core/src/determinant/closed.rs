//! Closed forms through order 4, kept only when a proved bound on their error is small enough.
//!
//! No term, and no partial sum, is larger than the product of the columns' 1-norms. The error is
//! at most a few roundings of that product, and integers are exact while it is below 2^53.

use nalgebra::{ComplexField, Matrix2, Matrix3, Matrix4};

use crate::answer::{Accuracy, Answer};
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
fn filtered<T: Float + ComplexField>(matrix: &Matrix, values: &[T], tol: f64) -> Option<Answer> {
    let (value, bound) = match matrix.rows {
        0 => return Some(Answer::float(1.0)),
        1 => return values[0].size().is_finite().then(|| Answer::float(values[0])),
        2 => (Matrix2::from_column_slice(values).determinant(), bound::<T, 2>(values)?),
        3 => (Matrix3::from_column_slice(values).determinant(), bound::<T, 3>(values)?),
        _ => (of_order_four(&Matrix4::from_column_slice(values)), bound::<T, 4>(values)?),
    };
    let (size, error) = (value.max_part(), ROUNDINGS * UNIT_ROUNDOFF * bound);
    let accurate = error < size && error <= tol * (size - error);
    let sure = match matrix.is_integer() {
        true => bound < INTEGER_LIMIT || (accurate && size - error > INTEGER_LIMIT),
        false => accurate,
    };
    sure.then(|| Answer::float(value))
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
