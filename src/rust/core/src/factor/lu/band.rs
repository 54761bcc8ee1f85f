//! LU of a band, in n below (below + above) products.
//!
//! A swap reaches at most `below` rows down, so U has `below + above` diagonals above the main one.
//! Later swaps are not applied to L: a solve makes each swap at its own step.

use nalgebra::DMatrix;
use num_traits::Zero;

use super::{eliminate, Lu, Pivot};
use crate::factor::shape::Band;
use crate::factor::{pieces, subtract_multiple, Field};
use crate::run::{Job, Run};
use crate::Result;

const PRODUCTS_PER_CHECK: usize = 1 << 20;

impl<F: Field> Lu<F> {
    pub(super) fn factor_band(&mut self, band: Band, job: &Job, run: &Run) -> Result<()> {
        let (field, shape) = (self.field, self.shape);
        let (height, reach) = (shape.height(), band.below + band.above);
        for cols in pieces(0..shape.order, PRODUCTS_PER_CHECK.div_ceil(height * (band.below + 1))) {
            let (entries, pivots) = (self.entries.as_mut_slice(), &mut self.pivots);
            run.backend().vectorised(
                #[inline(always)]
                || {
                    for col in cols.clone() {
                        let (column, later) = entries[col * height..].split_at_mut(height);
                        let column = &mut column[reach..][..shape.rows(col).end - col];
                        let Some(pivot) = eliminate(field, column) else {
                            return;
                        };
                        pivots.push(Pivot { row: col + pivot.row, ..pivot });
                        for (other, top) in later.chunks_exact_mut(height).zip((0..reach).rev()) {
                            apply_step(field, &column[1..], pivot.row, &mut other[top..]);
                        }
                    }
                },
            );
            if self.pivots.len() < cols.end {
                break;
            }
            job.advance(cols.len() as f64 / shape.order as f64)?;
        }
        Ok(())
    }

    pub(super) fn solve_band(&self, sides: &mut DMatrix<F::Entry>, run: &Run) -> Result<()> {
        let Self { field, shape, entries, pivots } = self;
        let entries = entries.as_slice();
        for side in sides.as_mut_slice().chunks_exact_mut(shape.order) {
            run.check()?;
            for (col, pivot) in pivots.iter().enumerate() {
                let lower = &entries[shape.place(col + 1, col)..shape.span(col).end];
                apply_step(*field, lower, pivot.row - col, &mut side[col..]);
            }
            for (col, pivot) in pivots.iter().enumerate().rev() {
                let solved = field.reduce(field.reduce(side[col]) * pivot.inverse);
                let top = shape.upper_rows(col).start;
                subtract_multiple(&mut side[top..col], &entries[shape.place(top, col)..], solved);
                side[col] = solved;
            }
        }
        Ok(())
    }
}

/// One step's swap and elimination, on a column from that step's row down.
#[inline(always)]
fn apply_step<F: Field>(field: F, lower: &[F::Entry], swapped: usize, column: &mut [F::Entry]) {
    column.swap(0, swapped);
    let factor = field.reduce(column[0]);
    column[0] = factor;
    if !factor.is_zero() {
        subtract_multiple(&mut column[1..], lower, factor);
    }
}
