//! Elimination of a skew-symmetric matrix, two lines at a time (Parlett and Reid 1970), in n^3 / 6
//! products. It is blocked as in Wimmer (2012), so that most of them go to the matrix product.
//!
//! A step brings the largest entry a of its first column just below the diagonal. With u and v for
//! the rest of its two columns, and l = u / a, the Schur complement is the rest less v l' - l v'. The
//! Pfaffian gains the factor -a. Only the lower triangle is read, and it takes a, l and v.

use std::ops::Range;

use num_traits::Zero;

use super::costs::{product_seconds, PER_CELL};
use super::probes::{self, negated_sum, subtract_outer, Row};
use super::shape::Shape;
use super::{pieces, Field, Floats, Right, Scratch, Strided, Update, WHAT};
use crate::number::Float;
use crate::run::{Cost, Run};
use crate::Result;

/// The columns whose updates are put off, and then made as one product. It must be even.
const PANEL: usize = 48;

/// The time to fill a matrix and factorise it.
pub fn seconds<T: Float>(order: usize, run: &Run) -> f64 {
    let order = order as f64;
    product_seconds::<T>(order * order * (order + 4.0 * PANEL as f64) / 6.0, run)
        + order * order * PER_CELL
}

pub struct Skew<F: Field> {
    field: F,
    order: usize,
    pub entries: Vec<F::Entry>,
    /// Whether the lines were swapped an odd number of times.
    pub is_odd: bool,
}

impl<F: Field> Skew<F> {
    /// For an even order. `None` if some column has no pivot.
    pub fn new(field: F, order: usize, entries: Vec<F::Entry>, run: &Run) -> Result<Option<Self>> {
        let job = run.job(WHAT, Cost::seconds(seconds::<F::Entry>(order, run)))?;
        let (mut this, mut scratch) =
            (Self { field, order, entries, is_odd: false }, Scratch::default());
        let left_from = |col: usize| (1.0 - col as f64 / order as f64).powi(3);
        for cols in pieces(0..order, PANEL) {
            let is_done = run.backend().vectorised(
                #[inline(always)]
                || this.factor_panel(cols.clone()),
            );
            if !is_done {
                return Ok(None);
            }
            if cols.end < order {
                this.update_after(cols.clone(), &mut scratch, run)?;
                job.advance(left_from(cols.start) - left_from(cols.end))?;
            }
        }
        Ok(Some(this))
    }

    /// Their product is the Pfaffian, or its negative if [`Self::is_odd`].
    pub fn pivots(&self) -> impl Iterator<Item = F::Entry> + '_ {
        (0..self.order).step_by(2).map(|col| -self.entries[col * self.order + col + 1])
    }

    #[inline(always)]
    fn factor_panel(&mut self, cols: Range<usize>) -> bool {
        let (field, order) = (self.field, self.order);
        for col in cols.clone().step_by(2) {
            self.catch_up(col, cols.start..col);
            let below = col * order + col + 1..(col + 1) * order;
            let Some(place) = field.pivot(&self.entries[below.clone()]) else {
                return false;
            };
            if place > 0 {
                self.swap_lines(col + 1, col + 1 + place);
            }
            self.catch_up(col + 1, cols.start..col);
            let inverse = field.inverse(self.entries[below.start]);
            for x in &mut self.entries[below.start + 1..below.end] {
                *x = field.reduce(*x * inverse);
            }
        }
        true
    }

    /// Applies to one column the steps of its own panel.
    #[inline(always)]
    fn catch_up(&mut self, col: usize, done: Range<usize>) {
        let order = self.order;
        let (before, column) = self.entries.split_at_mut(col * order);
        let column = &mut column[col + 1..order];
        for step in done.step_by(2) {
            let (l, v) = before[step * order..][..2 * order].split_at(order);
            let (own_l, own_v) = (l[col], v[col]);
            if !(own_l.is_zero() && own_v.is_zero()) {
                for ((x, &l), &v) in column.iter_mut().zip(&l[col + 1..]).zip(&v[col + 1..]) {
                    *x = *x - (v * own_l - l * own_v);
                }
            }
        }
        for x in column {
            *x = self.field.reduce(*x);
        }
    }

    /// Exchanges two rows and the same two columns. What crosses the diagonal changes sign.
    #[inline(always)]
    fn swap_lines(&mut self, first: usize, second: usize) {
        let order = self.order;
        let (before, rest) = self.entries.split_at_mut(first * order);
        before.chunks_exact_mut(order).for_each(|column| column.swap(first, second));
        let (column, later) = rest.split_at_mut(order);
        let (between, other) = later.split_at_mut((second - first - 1) * order);
        for (x, crossing) in column[first + 1..].iter_mut().zip(between.chunks_exact_mut(order)) {
            (*x, crossing[second]) = (-crossing[second], -*x);
        }
        column[second] = -column[second];
        column[second + 1..].swap_with_slice(&mut other[second + 1..order]);
        self.is_odd ^= true;
    }

    /// Applies a finished panel to the later columns, as far down as it has entries.
    fn update_after(&mut self, cols: Range<usize>, scratch: &mut Scratch, run: &Run) -> Result<()> {
        let stride = self.order;
        let (done, later) = self.entries.split_at_mut(cols.end * stride);
        let panel = &done[cols.start * stride..];
        let left = Strided { entries: panel, stride }.from(cols.end, 0);
        let reach = left.reach(stride - cols.end, cols.len());
        let (rows, target) = (cols.end..cols.end + reach, &mut later[..reach * stride]);
        for (row, column) in rows.clone().zip(target.chunks_exact_mut(stride)) {
            let pairs =
                column[cols.clone()].chunks_exact_mut(2).zip(panel.chunks_exact(2 * stride));
            pairs.for_each(|(upper, pair)| (upper[0], upper[1]) = (-pair[stride + row], pair[row]));
        }
        let (right, depth, diagonal) = (Right::Own(cols.start), cols.len(), Some(cols.end));
        Update { left, right, target, stride, rows, depth, diagonal }
            .subtract_in_strips(scratch, run)
    }
}

impl<T: Float> Skew<Floats<T>> {
    /// The inverse times some probes, but for the order of the lines, which no norm sees.
    pub fn solved_probes(&self, run: &Run) -> Result<Vec<T>> {
        let (order, shape) = (self.order, Shape::dense(self.order));
        let mut solved = probes::draw(order, self.pivots(), 0);
        let rows: &mut [Row<T>] = bytemuck::cast_slice_mut(&mut solved);
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in (0..order).step_by(2) {
                    shape.check_at(col, run).and_then(|()| shape.check_at(col + 1, run))?;
                    let (inverse, l, v) = self.step(col);
                    let (first, second) = (rows[col], rows[col + 1]);
                    (rows[col], rows[col + 1]) =
                        (second.map(|x| x * inverse), first.map(|x| -x * inverse));
                    let known = rows[col + 1];
                    subtract_outer(&mut rows[col + 2..], l, second);
                    subtract_outer(&mut rows[col + 2..], v, known);
                }
                for col in (0..order / 2).rev().map(|step| 2 * step) {
                    shape.check_at(col, run).and_then(|()| shape.check_at(col + 1, run))?;
                    let (inverse, l, v) = self.step(col);
                    let by_v = negated_sum(&rows[col + 2..], v.iter().copied());
                    let by_l = negated_sum(&rows[col + 2..], l.iter().copied());
                    rows[col].iter_mut().zip(by_v).for_each(|(x, sum)| *x = *x - sum * inverse);
                    rows[col + 1].iter_mut().zip(by_l).for_each(|(x, sum)| *x = *x + sum);
                }
                Ok(())
            },
        )?;
        Ok(solved)
    }

    /// 1 / a, l and v, for the step that starts at this column.
    #[inline(always)]
    fn step(&self, col: usize) -> (T, &[T], &[T]) {
        let (l, v) = self.entries[col * self.order..][..2 * self.order].split_at(self.order);
        (self.field.inverse(l[col + 1]), &l[col + 2..], &v[col + 2..])
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;
    use crate::testing::runs_on_every_backend;

    #[test]
    fn the_factors_give_the_determinant_and_solve() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (order, width) in [(2, 1), (8, 8), (PANEL + 10, 99), (2 * PANEL + 4, 3)] {
            // The lines need no swaps, so the probes can be compared.
            let entry = |row: usize, col: usize| match row.wrapping_sub(col) {
                1 if col % 2 == 0 => 4.0,
                gap => (rng.f64() - 0.5) * f64::from((1..=width).contains(&gap)),
            };
            let lower = DMatrix::from_fn(order, order, entry);
            let matrix = &lower - lower.transpose();
            for run in runs_on_every_backend() {
                let entries = lower.as_slice().to_vec();
                let skew = Skew::new(Floats::FIELD, order, entries, &run).unwrap().unwrap();
                assert!(
                    (skew.pivots().product::<f64>().powi(2) / matrix.determinant() - 1.0).abs()
                        < 1e-12
                );
                let [sides, solved] =
                    [probes::draw(order, skew.pivots(), 0), skew.solved_probes(&run).unwrap()]
                        .map(|rows| DMatrix::from_row_slice(order, probes::PROBES, &rows));
                assert!((&matrix * solved - sides).norm() < 1e-12);
            }
        }
    }
}
