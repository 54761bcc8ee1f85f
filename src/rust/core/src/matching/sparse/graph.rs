//! A sparse problem, and how an auction reads it.

use crate::matching::costs::{BYTES_PER_SPARSE_ROW, CELLS_PER_BID, SPARSE_SECONDS_PER_CELL};
use crate::matching::market::{Found, Market, Offer, Prices};
use crate::matching::weight::{Price, Weight};
use crate::matrix::Pattern;
use crate::run::{Cost, Job, Run};
use crate::Result;

/// The allowed cells of a square or tall problem, and their costs in the same order.
pub struct Graph<'a, W> {
    pub pattern: &'a Pattern,
    pub costs: &'a [W],
}

impl<W: Weight> Graph<'_, W> {
    pub(super) fn job<'r>(&self, run: &'r Run) -> Result<Job<'r>> {
        let cells: usize = self.costs.iter().map(W::slowness).sum();
        let bytes =
            self.pattern.rows() as f64 * (BYTES_PER_SPARSE_ROW + 6.0 * size_of::<W>() as f64);
        run.job("This assignment", Cost::new(cells as f64 * SPARSE_SECONDS_PER_CELL, bytes))
    }
}

impl<P: Price> Market<P> for &Graph<'_, P> {
    const BITS_PER_PHASE: i32 = 3;

    #[inline(always)]
    fn offer(&mut self, col: usize, prices: Prices<P>) -> (Offer<P>, usize) {
        let (rows, costs) = (self.pattern.column(col), &self.costs[self.pattern.span(col)]);
        let (mut best, mut second, mut place) = (P::HUGE, P::HUGE, 0);
        for (at, (&row, cost)) in rows.iter().zip(costs).enumerate() {
            let reduced = cost.minus(&prices.of(row as usize));
            second = second.lesser(best.greater(reduced));
            place = if reduced < best { at } else { place };
            best = best.lesser(reduced);
        }
        (
            Offer { row: rows[place] as usize, cost: costs[place], second },
            rows.len() + CELLS_PER_BID,
        )
    }

    #[inline(always)]
    fn expect(&self, cols: impl Iterator<Item = usize>) {
        for span in cols.map(|col| self.pattern.span(col)) {
            for cell in [span.start, span.end - 1] {
                std::hint::black_box((self.pattern.row_of(cell), self.costs[cell]));
            }
        }
    }

    #[inline(always)]
    fn below(&mut self, col: usize, prices: Prices<P>, level: P, found: &mut Found<P>) -> usize {
        let span = self.pattern.span(col);
        let cells = span.clone().map(|cell| (self.pattern.row_of(cell), self.costs[cell]));
        found.extend(cells.filter(|(row, cost)| cost.minus(&prices.of(*row)) < level));
        span.len() + CELLS_PER_BID
    }
}
