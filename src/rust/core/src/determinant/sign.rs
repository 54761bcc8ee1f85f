//! The sign of a small real determinant, where one LU in doubles proves it.
//!
//! PA = LU - E, where |E| is at most n roundings of |L| |U| (Higham 2002, section 9.3). If
//! inverse(LU) E has a norm below 1, no matrix between PA and LU is singular, so their determinants
//! have one sign. Solving with every term added bounds the inverse of a triangle (section 8.2).

use nalgebra::{DMatrix, DVector};

use crate::matrix::{Entries, Matrix};
use crate::number::{exponent_of, ldexp, UNIT_ROUNDOFF};

/// The bound on the inverse grows exponentially, and past this order it proves nothing.
const THROUGH_ORDER: usize = 64;

/// More than all that underflow can add to a row of E.
const UNDERFLOW: f64 = 1e-280;

/// For a dense square. `None` says nothing about the sign.
pub fn proved_sign(matrix: &Matrix) -> Option<f64> {
    let (Entries::Real(values), order @ ..=THROUGH_ORDER) = (&matrix.entries, matrix.rows) else {
        return None;
    };
    if matrix.non_finite().is_some() {
        return None;
    }
    let mut scaled = DMatrix::from_column_slice(order, order, values);
    for mut column in scaled.column_iter_mut() {
        let shift = exponent_of(Some(column.amax()).filter(|&largest| largest > 0.0)?);
        column.apply(|x| *x = ldexp(*x, -shift));
    }
    let lu = scaled.lu();
    let (lower, upper) = (lu.l().abs(), lu.u().abs());
    let roundoff = 2.0 * (order + 2) as f64 * UNIT_ROUNDOFF;
    let row_errors: DVector<f64> = (&lower * upper.column_sum() * roundoff).add_scalar(UNDERFLOW);
    let adding = |triangle: DMatrix<f64>| {
        triangle.map_with_location(|row, col, x| if row == col { x } else { -x })
    };
    let bounds = adding(lower).solve_lower_triangular(&row_errors)?;
    let bounds = adding(upper).solve_upper_triangular(&bounds)?;
    // The product of the pivots may underflow, but keeps its sign. A half leaves room for the
    // rounding of the bounds themselves.
    bounds.iter().all(|&bound| bound < 0.5).then(|| lu.determinant().signum())
}
