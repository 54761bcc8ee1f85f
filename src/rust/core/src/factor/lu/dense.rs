//! Recursive LU (Toledo 1997) and triangular solves, in n^3 / 3 and n^2 products a column.
//!
//! Each halves its columns until a few are left, so that the work goes to matrix products. Threads
//! share out the columns to be updated, which do not depend on each other.

use std::ops::Range;

use nalgebra::DMatrix;
use num_traits::Zero;

use super::{eliminate, Lu, Pivot};
use crate::factor::{product_seconds, subtract_multiple, Field, Right, Scratch, Strided, Update};
use crate::number::Float;
use crate::run::{Job, Run};
use crate::Result;

/// The recursion ends at this many columns.
const PANEL: usize = 8;

/// The columns that go through a small triangle side by side.
const LANES: usize = 8;

/// The most columns that a thread takes at once.
const STRIP: usize = 256;

/// A swap takes as long as this many products.
const PRODUCTS_PER_SWAP: usize = 24;

type StripWork<'a, T> = dyn Fn(&mut [T], &mut Scratch, &Run) -> Result<()> + Sync + 'a;

fn middle(range: &Range<usize>) -> usize {
    range.start + (range.len() / 2).next_multiple_of(PANEL)
}

/// Applies the swaps of `steps` to every column.
fn swap_rows<T>(columns: &mut [T], order: usize, pivots: &[Pivot<T>], steps: Range<usize>) {
    let swaps = steps.clone().zip(pivots[steps].iter().map(|pivot| pivot.row));
    // Swaps in different columns cannot wait on each other.
    let mut pairs = columns.chunks_exact_mut(2 * order);
    for (first, second) in pairs.by_ref().map(|pair| pair.split_at_mut(order)) {
        let second = &mut second[..order];
        for (step, row) in swaps.clone() {
            first.swap(step, row);
            second.swap(step, row);
        }
    }
    if let last @ [_, ..] = pairs.into_remainder() {
        swaps.for_each(|(step, row)| last.swap(step, row));
    }
}

/// Does `work` on strips of the columns. Each column takes so many `products`.
fn by_strips<T: Float>(
    columns: &mut [T],
    order: usize,
    products: usize,
    scratch: &mut Scratch,
    run: &Run,
    work: &StripWork<T>,
) -> Result<()> {
    let count = columns.len() / order;
    let seconds = product_seconds::<T>(count as f64 * products as f64, run);
    let threads = run.threads_for(seconds);
    if threads == 1 {
        return columns.chunks_mut(STRIP * order).try_for_each(|strip| work(strip, scratch, run));
    }
    let width = count.div_ceil(count.div_ceil(STRIP).next_multiple_of(threads));
    let strips = columns.chunks_mut(width.next_multiple_of(PANEL) * order);
    run.for_each(seconds, strips, |strip, run| work(strip, &mut Scratch::default(), run))
}

impl<F: Field> Lu<F> {
    /// Factorises `cols`, which the columns before them have already updated.
    pub(super) fn factor_dense(
        &mut self,
        cols: Range<usize>,
        scratch: &mut Scratch,
        job: &Job,
        run: &Run,
    ) -> Result<()> {
        if cols.len() <= PANEL {
            self.factor_panel(cols, run);
            return Ok(());
        }
        let (order, middle) = (self.shape.order, middle(&cols));
        self.factor_dense(cols.start..middle, scratch, job, run)?;
        if self.pivots.len() < middle {
            return Ok(());
        }
        let (left, right) =
            self.entries.as_mut_slice()[..cols.end * order].split_at_mut(middle * order);
        let factors = Factors { field: self.field, order, entries: left, pivots: &self.pivots };
        let done = cols.start..middle;
        let products = done.len() * (order - middle + done.len() / 2);
        by_strips(right, order, products, scratch, run, &|strip, scratch, run| {
            swap_rows(strip, order, factors.pivots, done.clone());
            factors.solve_lower(done.clone(), strip, scratch, run)?;
            factors.update(middle..order, done.clone(), strip, scratch, run)?;
            if done.len() < 8 * PANEL {
                return Ok(());
            }
            job.advance((strip.len() / order) as f64 * products as f64 / self.shape.products())
        })?;
        self.factor_dense(middle..cols.end, scratch, job, run)?;
        let left = &mut self.entries.as_mut_slice()[cols.start * order..middle * order];
        let (pivots, later) = (&self.pivots, middle..self.pivots.len());
        by_strips(left, order, PRODUCTS_PER_SWAP * later.len(), scratch, run, &|strip, _, _| {
            swap_rows(strip, order, pivots, later.clone());
            Ok(())
        })
    }

    fn factor_panel(&mut self, cols: Range<usize>, run: &Run) {
        let (field, order, pivots) = (self.field, self.shape.order, &mut self.pivots);
        let panel = &mut self.entries.as_mut_slice()[cols.start * order..cols.end * order];
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in cols.clone() {
                    let (before, rest) = panel.split_at_mut((col - cols.start) * order);
                    let (column, after) = rest.split_at_mut(order);
                    for (step, lower) in (cols.start..).zip(before.chunks_exact(order)) {
                        let factor = field.reduce(column[step]);
                        column[step] = factor;
                        subtract_multiple(&mut column[step + 1..col], &lower[step + 1..], factor);
                        subtract_multiple(&mut column[col..], &lower[col..], factor);
                    }
                    let Some(pivot) = eliminate(field, &mut column[col..]) else {
                        return;
                    };
                    pivots.push(Pivot { row: col + pivot.row, ..pivot });
                    swap_rows(before, order, pivots, col..col + 1);
                    swap_rows(after, order, pivots, col..col + 1);
                }
            },
        );
    }

    /// Replaces B by inverse(L) P B.
    pub fn forward(&self, sides: &mut DMatrix<F::Entry>, run: &Run) -> Result<()> {
        let steps = 0..self.pivots.len();
        self.on_sides(sides, run, &|strip, scratch, run| {
            swap_rows(strip, self.shape.order, &self.pivots, steps.clone());
            self.factors().solve_lower(steps.clone(), strip, scratch, run)
        })
    }

    /// Replaces B by inverse(U) B, in the rows that have pivots.
    pub fn backward(&self, sides: &mut DMatrix<F::Entry>, run: &Run) -> Result<()> {
        self.on_sides(sides, run, &|strip, scratch, run| {
            self.factors().solve_upper(0..self.pivots.len(), strip, scratch, run)
        })
    }

    fn on_sides(
        &self,
        sides: &mut DMatrix<F::Entry>,
        run: &Run,
        work: &StripWork<F::Entry>,
    ) -> Result<()> {
        let order = self.shape.order;
        by_strips(
            sides.as_mut_slice(),
            order,
            order * order / 2,
            &mut Scratch::default(),
            run,
            work,
        )
    }

    fn factors(&self) -> Factors<'_, F> {
        let (order, entries) = (self.shape.order, self.entries.as_slice());
        Factors { field: self.field, order, entries, pivots: &self.pivots }
    }
}

/// The columns of L and U that are finished.
struct Factors<'a, F: Field> {
    field: F,
    order: usize,
    entries: &'a [F::Entry],
    pivots: &'a [Pivot<F::Entry>],
}

impl<F: Field> Factors<'_, F> {
    fn update(
        &self,
        rows: Range<usize>,
        inner: Range<usize>,
        target: &mut [F::Entry],
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        let stride = self.order;
        let left = Strided { entries: self.entries, stride }.from(rows.start, inner.start);
        let (right, depth) = (Right::Own(inner.start), inner.len());
        // So a Hessenberg matrix takes about n^2 products.
        let rows = rows.start..rows.start + left.reach(rows.len(), depth);
        Update { left, right, target, stride, rows, depth, diagonal: None }.subtract(scratch, run)
    }

    fn solve_lower(
        &self,
        steps: Range<usize>,
        target: &mut [F::Entry],
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        if steps.len() <= PANEL {
            self.substitute(steps, false, target, run);
            return Ok(());
        }
        let middle = middle(&steps);
        self.solve_lower(steps.start..middle, target, scratch, run)?;
        self.update(middle..steps.end, steps.start..middle, target, scratch, run)?;
        self.solve_lower(middle..steps.end, target, scratch, run)
    }

    fn solve_upper(
        &self,
        steps: Range<usize>,
        target: &mut [F::Entry],
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        if steps.len() <= PANEL {
            self.substitute(steps, true, target, run);
            return Ok(());
        }
        let middle = middle(&steps);
        self.solve_upper(middle..steps.end, target, scratch, run)?;
        self.update(steps.start..middle, middle..steps.end, target, scratch, run)?;
        self.solve_upper(steps.start..middle, target, scratch, run)
    }

    /// Solves with a small diagonal block of U or of L. Read backwards, U is lower triangular too.
    /// A few columns are transposed at a time, so that each has a lane of the vectors.
    fn substitute(&self, steps: Range<usize>, upper: bool, target: &mut [F::Entry], run: &Run) {
        let Self { field, order, entries, pivots } = *self;
        let line = |at: usize| if upper { steps.end - 1 - at } else { steps.start + at };
        run.backend().vectorised(
            #[inline(always)]
            || {
                let mut solved = [[F::Entry::zero(); LANES]; PANEL];
                for group in target.chunks_mut(LANES * order) {
                    // Past the last column, that one is solved again.
                    let last = group.len() - order;
                    let starts: [usize; LANES] = std::array::from_fn(|lane| last.min(lane * order));
                    for at in 0..steps.len() {
                        let row = line(at);
                        let mut rest: [_; LANES] =
                            std::array::from_fn(|lane| group[starts[lane] + row]);
                        for (before, known) in solved[..at].iter().enumerate() {
                            subtract_multiple(
                                &mut rest,
                                known,
                                entries[line(before) * order + row],
                            );
                        }
                        rest.iter_mut().for_each(|x| *x = field.reduce(*x));
                        if upper {
                            let inverse = pivots[row].inverse;
                            rest.iter_mut().for_each(|x| *x = field.reduce(*x * inverse));
                        }
                        solved[at] = rest;
                        starts.iter().zip(rest).for_each(|(start, x)| group[start + row] = x);
                    }
                }
            },
        );
    }
}
