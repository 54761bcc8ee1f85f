//! LU factorisation with row pivoting, once for doubles, double-doubles and residues.
//!
//! It is recursive and threaded, and its n^3 / 3 products go to the kernel in `factor::product`.
//!
//! Why not a library's? Measured at order 2000, faer's LU is about as fast as this one, and
//! nalgebra's, which is not blocked, is more than ten times slower. But faer adds about two minutes
//! of processor time to a build that has four, cannot work modulo a prime, and cannot be
//! interrupted. Nor can R's LAPACK, whose last bits also depend on its threads.

mod dense;

use nalgebra::DMatrix;
use num_traits::{One, Zero};

use super::costs::{PER_CELL, PER_PIVOT};
use super::shape::Shape;
use super::{product_seconds, Field, Scratch, WHAT};
use crate::number::Float;
use crate::run::{Cost, Run};
use crate::Result;

/// The time to fill a matrix and factorise it.
pub fn seconds<T: Float>(shape: Shape, run: &Run) -> f64 {
    let overhead = shape.cells() as f64 * PER_CELL + shape.order as f64 * PER_PIVOT;
    product_seconds::<T>(shape.products(), run) + overhead
}

/// PA = LU, as far as the first column that has no pivot. L has a unit diagonal, and both are
/// stored in place of A.
pub struct Lu<F: Field> {
    pub field: F,
    pub shape: Shape,
    pub entries: DMatrix<F::Entry>,
    pub pivots: Vec<Pivot<F::Entry>>,
}

#[derive(Clone, Copy)]
pub struct Pivot<T> {
    /// The row that was swapped into place.
    pub row: usize,
    pub inverse: T,
}

impl<F: Field> Lu<F> {
    pub fn new(field: F, shape: Shape, entries: DMatrix<F::Entry>, run: &Run) -> Result<Self> {
        let job = run.job(WHAT, Cost::seconds(seconds::<F::Entry>(shape, run)))?;
        let mut lu = Self { field, shape, entries, pivots: Vec::with_capacity(shape.order) };
        lu.factor_dense(0..shape.order, &mut Scratch::default(), &job, run)?;
        Ok(lu)
    }

    /// Whether every column had a pivot.
    pub fn is_complete(&self) -> bool {
        self.pivots.len() == self.shape.order
    }

    /// The pivots, each negated if it took a swap. Their product is the determinant.
    pub fn signed_pivots(&self) -> impl Iterator<Item = F::Entry> + '_ {
        self.pivots.iter().enumerate().map(|(col, pivot)| {
            let entry = self.entries[self.shape.place(col, col)];
            if pivot.row == col {
                entry
            } else {
                -entry
            }
        })
    }

    /// Replaces B by inverse(A) B. The factorisation must be complete.
    pub fn solve(&self, sides: &mut DMatrix<F::Entry>, run: &Run) -> Result<()> {
        self.forward(sides, run)?;
        self.backward(sides, run)
    }

    /// Sets the last pivot to 1, and returns what it was, which may be 0. `None`
    /// if an earlier column had no pivot.
    pub fn take_last_pivot(&mut self) -> Option<F::Entry> {
        let (last, one) = (self.shape.order - 1, F::Entry::one());
        if self.pivots.len() < last {
            return None;
        }
        self.pivots.truncate(last);
        self.pivots.push(Pivot { row: last, inverse: one });
        Some(std::mem::replace(&mut self.entries[(last, last)], one))
    }

    /// Undoes [`Self::take_last_pivot`], for a factorisation that was complete.
    pub fn restore_last_pivot(&mut self, pivot: F::Entry) {
        let last = self.shape.order - 1;
        self.entries[(last, last)] = pivot;
        self.pivots[last].inverse = self.field.inverse(pivot);
    }

    /// The adjugate, over the product of the signed pivots, after [`Self::take_last_pivot`] gave
    /// `last`. Multiplying the inverse by `last` cancels every division by it, so this holds for a
    /// singular matrix too (Stewart 1998).
    pub fn reduced_adjugate(&self, last: F::Entry, run: &Run) -> Result<DMatrix<F::Entry>> {
        let order = self.shape.order;
        let mut sides = DMatrix::from_element(order, order, F::Entry::zero());
        sides.fill_diagonal(F::Entry::one());
        self.forward(&mut sides, run)?;
        for column in sides.as_mut_slice().chunks_exact_mut(order) {
            column[..order - 1].iter_mut().for_each(|x| *x = self.field.reduce(*x * last));
        }
        self.backward(&mut sides, run)?;
        Ok(sides)
    }
}

/// Reduces a column from its diagonal down and chooses its pivot. Then brings the pivot to the
/// top, and divides the rest by it. The pivot's `row` counts from the top.
#[inline(always)]
fn eliminate<F: Field>(field: F, column: &mut [F::Entry]) -> Option<Pivot<F::Entry>> {
    for x in column.iter_mut() {
        *x = field.reduce(*x);
    }
    let row = field.pivot(column)?;
    let inverse = field.inverse(column[row]);
    column.swap(0, row);
    for x in &mut column[1..] {
        *x = field.reduce(*x * inverse);
    }
    Some(Pivot { row, inverse })
}
