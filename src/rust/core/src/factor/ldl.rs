//! Symmetric elimination with no pivoting: Cholesky's factorisation, without its square roots.
//!
//! A = L D L^H, where L has a unit diagonal. Only the lower triangle is read, and it takes L and D.
//! The entries above it are working space: they hold the rows of D L^H that each product needs.

use std::ops::Range;

use super::{subtract_multiple, Field, Right, Scratch, Strided, Update};
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// The recursion ends at this many columns.
const PANEL: usize = 8;

/// A matrix this small is eliminated sooner than a product could be set up.
const PLAIN_THROUGH_HEIGHT: usize = 8;

/// The columns that are transposed at a time, so that both sides stay in the cache.
const TRANSPOSED_AT_ONCE: usize = 48;

/// The leading columns of a symmetric or Hermitian matrix, or all of them, each `height` long.
pub struct Trapezoid<'a, F: Field> {
    pub field: F,
    pub entries: &'a mut [F::Entry],
    pub height: usize,
}

impl<F: Field> Trapezoid<'_, F> {
    /// Eliminates the first `count` columns, and leaves their Schur complement in the rest. `false`
    /// if [`Field::diagonal_pivot`] refuses one.
    pub fn eliminate(&mut self, count: usize, scratch: &mut Scratch, run: &Run) -> Result<bool> {
        let width = self.entries.len() / self.height.max(1);
        if self.height <= PLAIN_THROUGH_HEIGHT {
            return Ok(self.factor_panel(0..count, width, run));
        }
        let is_done = self.factor(0..count, scratch, run)?;
        if is_done && count > 0 && count < width {
            self.update(0..count, width, scratch, run)?;
        }
        Ok(is_done)
    }

    fn factor(&mut self, cols: Range<usize>, scratch: &mut Scratch, run: &Run) -> Result<bool> {
        if cols.len() <= PANEL {
            return Ok(self.factor_panel(cols.clone(), cols.end, run));
        }
        let middle = cols.start + (cols.len() / 2).next_multiple_of(PANEL);
        if !self.factor(cols.start..middle, scratch, run)? {
            return Ok(false);
        }
        self.update(cols.start..middle, cols.end, scratch, run)?;
        self.factor(middle..cols.end, scratch, run)
    }

    /// Eliminates `cols`, and applies them to the later columns before `end`.
    #[inline]
    fn factor_panel(&mut self, cols: Range<usize>, end: usize, run: &Run) -> bool {
        run.backend().vectorised(
            #[inline(always)]
            || self.plain_loop(cols, end),
        )
    }

    #[inline(always)]
    fn plain_loop(&mut self, cols: Range<usize>, end: usize) -> bool {
        let (field, height) = (self.field, self.height);
        let panel = &mut self.entries[cols.start * height..end * height];
        for col in cols.start..end {
            let (before, rest) = panel.split_at_mut((col - cols.start) * height);
            let column = &mut rest[col..height];
            for step in cols.start..col.min(cols.end) {
                let lower = &before[(step - cols.start) * height..][..height];
                let factor = field.reduce(lower[col].conj() * lower[step]);
                subtract_multiple(column, &lower[col..], factor);
            }
            if col >= cols.end {
                continue;
            }
            let Some(pivot) = field.diagonal_pivot(field.reduce(column[0])) else {
                return false;
            };
            let inverse = field.inverse(pivot);
            column[0] = pivot;
            for x in &mut column[1..] {
                *x = field.reduce(field.reduce(*x) * inverse);
            }
        }
        true
    }

    /// Applies the columns that are `done` to those after them, up to `end`.
    fn update(
        &mut self,
        done: Range<usize>,
        end: usize,
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        let stride = self.height;
        let (left, target) = self.entries[..end * stride].split_at_mut(done.end * stride);
        let factors = Strided { entries: &*left, stride }.from(done.start, done.start);
        let depth = done.len();
        upper_rows(self.field, factors, depth, depth, &mut target[done.start..], stride, run);
        let (left, right, rows) =
            (factors.from(depth, 0), Right::Own(done.start), done.end..stride);
        Update { left, right, target, stride, rows, depth, diagonal: Some(done.end) }
            .subtract_in_strips(scratch, run)
    }
}

/// Fills the top of each column of `out` with D L^H, from column `first` of that on. `factors` has
/// `depth` columns, and starts on the diagonal.
pub fn upper_rows<F: Field>(
    field: F,
    factors: Strided<F::Entry>,
    depth: usize,
    first: usize,
    out: &mut [F::Entry],
    stride: usize,
    run: &Run,
) {
    run.backend().vectorised(
        #[inline(always)]
        || {
            let groups = out.chunks_mut(TRANSPOSED_AT_ONCE * stride);
            for (group, first) in groups.zip((first..).step_by(TRANSPOSED_AT_ONCE)) {
                let count = group.len().div_ceil(stride);
                for step in 0..depth {
                    let lower = factors.from(0, step).entries;
                    for (col, x) in lower[first..][..count].iter().enumerate() {
                        group[col * stride + step] = field.reduce(x.conj() * lower[step]);
                    }
                }
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use num_complex::Complex64;

    use super::*;
    use crate::factor::Floats;
    use crate::testing::runs_on_every_backend;

    #[test]
    fn the_leading_columns_leave_their_schur_complement() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (order, count) in [(1, 1), (5, 0), (7, 3), (13, 2), (40, 21), (33, 33)] {
            let root =
                DMatrix::from_fn(order, 2 * order, |_, _| Complex64::new(rng.f64(), rng.f64()));
            let matrix = &root * root.adjoint();
            let mut expected = matrix.clone();
            for step in 0..count {
                let lower = expected.column(step) / expected[(step, step)];
                for col in step + 1..order {
                    let rest = expected.column(col) - &lower * expected[(col, step)].conj();
                    expected.set_column(col, &rest);
                }
                (step + 1..order).for_each(|row| expected[(row, step)] = lower[row]);
            }
            for run in runs_on_every_backend() {
                let eliminate = |entries: &mut [Complex64]| {
                    Trapezoid { field: Floats::FIELD, entries, height: order }.eliminate(
                        count,
                        &mut Scratch::default(),
                        &run,
                    )
                };
                let mut got = matrix.lower_triangle();
                assert_eq!(eliminate(got.as_mut_slice()), Ok(true));
                assert!((got - &expected).lower_triangle().norm() < 1e-10);
                assert_eq!(eliminate((-&matrix).as_mut_slice()), Ok(count == 0));
            }
        }
    }
}
