//! LU of one front, with threshold pivoting.
//!
//! Only the leading rows and columns have had all their updates, so only they can be pivots. A
//! column with none that is large enough is delayed: it goes on to the parent, and a row with it.

use std::ops::Range;

use crate::factor::{subtract_multiple, Field, Right, Scratch, Strided, Update};
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// A pivot is at least this fraction of its column's largest entry.
const THRESHOLD: f64 = 0.1;

/// The diagonal is taken if it is this fraction of the best candidate. That keeps the signs of an
/// M-matrix, for which the comparison bound is sharp.
const DIAGONAL_THRESHOLD: f64 = 0.25;

/// The pivots that are found before the other columns are updated.
const PANEL: usize = 32;

/// No residue gets more products than this before it is reduced.
pub const UNREDUCED_PRODUCTS: usize = 8 * PANEL;

/// The exchanges made in the latest front, and working space.
pub struct Pivoting<T> {
    /// For each leading row and column, where it was.
    pub rows: Vec<u32>,
    pub cols: Vec<u32>,
    pub odd: bool,
    /// The pivots found.
    pub done: usize,
    /// The columns from `done` to here have not been tried.
    untried_end: usize,
    spare: Vec<T>,
}

enum Choice {
    Row(usize),
    Delay,
    Nothing,
}

impl<T: Float> Pivoting<T> {
    pub fn new() -> Self {
        let (rows, cols, spare) = Default::default();
        Self { rows, cols, odd: false, done: 0, untried_end: 0, spare }
    }

    /// Eliminates what it can of the `leading` rows and columns, and leaves L, U and their Schur
    /// complement in place. `false` if the column after the pivots depends on those before it.
    pub fn eliminate<F: Field<Entry = T>>(
        &mut self,
        field: F,
        front: &mut [T],
        (size, leading): (usize, usize),
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<bool> {
        for places in [&mut self.rows, &mut self.cols] {
            places.clear();
            places.extend(0..leading as u32);
        }
        (self.odd, self.done, self.untried_end) = (false, 0, leading);
        if self.spare.len() < PANEL * size {
            self.spare.resize(PANEL * size, T::zero());
        }
        while self.done < self.untried_end {
            let start = self.done;
            let is_regular = run.backend().vectorised(
                #[inline(always)]
                || {
                    self.factor_panel(field, front, size) && {
                        self.solve_rows(field, front, size, start..self.done);
                        true
                    }
                },
            );
            if !is_regular {
                return Ok(false);
            }
            let (left, target) = front.split_at_mut(self.done * size);
            let (rows, depth) = (self.done..size, self.done - start);
            if depth > 0 && !rows.is_empty() {
                let left = Strided { entries: &*left, stride: size }.from(self.done, start);
                let right = Right::Own(start);
                Update { left, right, target, stride: size, rows, depth, diagonal: None }
                    .subtract_in_strips(scratch, run)?;
            }
            if depth == PANEL {
                run.check()?;
                if !F::ROUNDS && self.done % UNREDUCED_PRODUCTS == 0 {
                    target.iter_mut().for_each(|x| *x = field.reduce(*x));
                }
            }
        }
        Ok(true)
    }

    /// Each column is updated in a copy, so that one which is delayed stays like those not tried.
    #[inline(always)]
    fn factor_panel<F: Field<Entry = T>>(
        &mut self,
        field: F,
        front: &mut [T],
        size: usize,
    ) -> bool {
        let (start, column) = (self.done, &mut self.spare[..size]);
        while self.done < self.untried_end.min(start + PANEL) {
            let at = self.done;
            column[start..].copy_from_slice(&front[at * size..][start..size]);
            for step in start..at {
                let (factor, lower) = (field.reduce(column[step]), &front[step * size..][..size]);
                column[step] = factor;
                subtract_multiple(&mut column[step + 1..], &lower[step + 1..], factor);
            }
            column[at..].iter_mut().for_each(|x| *x = field.reduce(*x));
            let row = match choose(field, &column[at..], self.rows.len() - at) {
                Choice::Row(row) => at + row,
                Choice::Delay => {
                    // Its row goes too, so that the diagonal stays the diagonal.
                    self.untried_end -= 1;
                    swap_rows(front, size, at, self.untried_end);
                    swap_columns(front, size, at, self.untried_end);
                    self.rows.swap(at, self.untried_end);
                    self.cols.swap(at, self.untried_end);
                    continue;
                }
                Choice::Nothing => {
                    front[at * size..][start..size].copy_from_slice(&column[start..]);
                    return false;
                }
            };
            if row != at {
                swap_rows(front, size, at, row);
                column.swap(at, row);
                self.rows.swap(at, row);
                self.odd = !self.odd;
            }
            let inverse = field.inverse(column[at]);
            column[at + 1..].iter_mut().for_each(|x| *x = field.reduce(*x * inverse));
            front[at * size..][start..size].copy_from_slice(&column[start..]);
            self.done += 1;
        }
        true
    }

    /// The panel's rows of U, in the later columns. They are transposed to be solved in vectors.
    #[inline(always)]
    fn solve_rows<F: Field<Entry = T>>(
        &mut self,
        field: F,
        front: &mut [T],
        size: usize,
        panel: Range<usize>,
    ) {
        let width = size - panel.end;
        let (lower, later) = front.split_at_mut(panel.end * size);
        for row in panel.clone() {
            let (solved, rest) = self.spare.split_at_mut((row - panel.start) * width);
            let upper = &mut rest[..width];
            upper.iter_mut().enumerate().for_each(|(col, x)| *x = later[col * size + row]);
            for (count, step) in (panel.start..row).enumerate() {
                subtract_multiple(upper, &solved[count * width..], lower[step * size + row]);
            }
            for (col, x) in upper.iter_mut().enumerate() {
                *x = field.reduce(*x);
                later[col * size + row] = *x;
            }
        }
    }
}

/// For a column from its diagonal down, of which the first `leading` entries may be pivots.
#[inline(always)]
fn choose<F: Field>(field: F, column: &[F::Entry], leading: usize) -> Choice {
    if !F::ROUNDS {
        return match field.pivot(column) {
            Some(row) if row < leading => Choice::Row(row),
            Some(_) => Choice::Delay,
            None => Choice::Nothing,
        };
    }
    let Some(largest) = field.pivot(column) else {
        return Choice::Nothing;
    };
    let best = if largest < leading { Some(largest) } else { field.pivot(&column[..leading]) };
    let least = THRESHOLD * column[largest].size();
    match best.filter(|&best| column[best].size() >= least) {
        Some(best) if column[0].size() >= least.max(DIAGONAL_THRESHOLD * column[best].size()) => {
            Choice::Row(0)
        }
        Some(best) => Choice::Row(best),
        None => Choice::Delay,
    }
}

fn swap_rows<T>(front: &mut [T], size: usize, first: usize, second: usize) {
    (0..size).for_each(|col| front.swap(col * size + first, col * size + second));
}

fn swap_columns<T>(front: &mut [T], size: usize, first: usize, second: usize) {
    (0..size).for_each(|row| front.swap(first * size + row, second * size + row));
}
