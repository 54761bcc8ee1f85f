//! Dense assignments in doubles, by shortest augmenting paths (Jonker and Volgenant 1987, and for
//! the bottleneck Derigs and Zimmermann 1978). O(rows cols^2) at worst, and O(rows) memory.
//!
//! Columns join the matching one at a time, each along a shortest path to a free row. Every row has
//! a price (its dual variable), such that each matched column holds the row of least cost minus
//! price; that makes the matching a best one for its columns. Prices move only as far as the best
//! total does, so a huge cost that is never needed blurs nothing. A bottleneck keeps no prices: its
//! search just raises the level of cost that it accepts, when it must. Most columns are read only
//! as far as their [`shortlist`]. When the paths grow long, [`super::auction`] takes over.
//!
//! People rerun their matched samples, so the choice among ties is part of the interface. It
//! follows from the order of the columns and of the closing of rows, and from the shortlists.

mod columns;
mod exact;
mod market;
mod search;
mod shortlist;

use pulp::{Simd, WithSimd};

pub use columns::Columns;
pub use exact::least_sum_exactly;
pub use market::DenseMarket;
pub use search::Objective;

use super::auction::Auction;
use super::costs::DENSE_SECONDS_PER_CELL;
use super::effort::Effort;
use super::weight::{room_for_paths, Price, Solution};
use super::{Layout, Matching};
use crate::run::{Cost, Run};
use crate::Result;
use columns::Survey;
use search::Search;

/// A best assignment of the costs `factor` times `entries`, unless each one has a forbidden cell,
/// and the factor to which its prices belong.
pub fn solve(
    layout: Layout,
    entries: &[f64],
    factor: f64,
    objective: Objective,
    run: &Run,
) -> Result<Option<(Solution<f64>, f64)>> {
    run.backend().dispatch(Solver { layout, entries, factor, objective, run })
}

#[derive(Clone, Copy)]
struct Solver<'a> {
    layout: Layout<'a>,
    entries: &'a [f64],
    factor: f64,
    objective: Objective,
    run: &'a Run,
}

impl WithSimd for Solver<'_> {
    type Output = Result<Option<(Solution<f64>, f64)>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { layout, entries, factor, objective, run } = self;
        let (rows, cols) = (layout.rows(), layout.cols());
        let copy = if matches!(layout, Layout::ByRow { .. }) { size_of_val(entries) } else { 0 };
        let cost = Cost::new(entries.len() as f64 * DENSE_SECONDS_PER_CELL, copy as f64);
        let job = run.job("This assignment", cost)?;
        let (mut columns, mut effort) = (Columns::new(layout, entries, factor), Effort::new(run));
        let Survey { mut minima, places, largest } = columns.survey(&mut effort)?;
        let room = if objective == Objective::Sum { room_for_paths(largest) } else { 1.0 };
        columns.factor *= room;
        minima.iter_mut().for_each(|least| *least *= room);

        let mut search = Search::new(simd, &columns);
        if rows == cols {
            // Every assignment pays each row's least cost.
            search.level = minima.iter().copied().fold(f64::NEG_INFINITY, f64::greater);
            if search.level == f64::INFINITY {
                return Ok(None);
            }
            if objective == Objective::Sum {
                search.prices()[..rows].copy_from_slice(&minima);
            }
        }
        let mut matching = Matching::empty(rows, cols);
        let mut gauge = Gauge { rows, cols, cells: effort.cells };
        for start in 0..cols {
            // No price is above that of a free row, so a search would end at once on this one.
            let cheapest = places.get(start).map(|&row| row as usize).filter(|&row| {
                objective == Objective::Sum
                    && minima[start] < f64::INFINITY
                    && matching.col_of_row[row].is_none()
            });
            if let Some(row) = cheapest {
                search.skip(start);
                matching.shift_along(row, |_| start);
            } else if let Some(end) =
                search.find_free_row(start, &matching, objective, &mut effort)?
            {
                matching.shift_along(end, |row| search.source(row));
                search.reopen(objective);
            } else {
                return Ok(None);
            }
            if (start + 1) % Gauge::COLUMNS > 0 {
                continue;
            }
            job.advance(Gauge::COLUMNS as f64 / cols as f64)?;
            if gauge.is_hard(start + 1, effort.cells) && objective == Objective::Sum {
                if !self.is_feasible(matching)? {
                    return Ok(None);
                }
                let prices = search.prices()[..rows].to_vec();
                let first = |row: usize| if rows == cols { minima[row] } else { 0.0 };
                let fall = (0..rows).map(|row| first(row) - prices[row]).fold(0.0, f64::greater);
                let mut auction = Auction::new(prices, cols, fall, largest * room);
                let solution =
                    auction.resume(&mut DenseMarket::new(&columns), &mut effort, u64::MAX)?;
                return Ok(solution.map(|solution| (solution, columns.factor)));
            }
        }
        minima.clear();
        minima.extend_from_slice(&search.prices()[..rows]);
        let rows = matching.row_of_col.into_iter().flatten().collect();
        Ok(Some((Solution { rows, prices: minima, slack: 0.0 }, columns.factor)))
    }
}

impl Solver<'_> {
    /// An auction would never end otherwise.
    fn is_feasible(self, mut matching: Matching) -> Result<bool> {
        if self.entries.iter().fold(true, |all, entry| all & entry.is_finite()) {
            return Ok(true);
        }
        let is_allowed = |_, _, index: usize| self.entries[index].is_finite();
        matching.grow(&self.layout.cells_where(self.run, is_allowed)?, self.run)?;
        Ok(matching.size() == self.layout.cols())
    }
}

/// Tells from the latest searches whether those to come would take longer than an auction, which
/// reads the matrix 30 to 60 times. Searches grow longer as they go, so the forecast is low.
struct Gauge {
    rows: usize,
    cols: usize,
    cells: u64,
}

impl Gauge {
    /// The searches between two readings.
    const COLUMNS: usize = 32;
    /// In passes over the matrix. On random costs and distances, the forecast stays under 12, and
    /// the whole under 50.
    const HARD_FORECAST: f64 = 32.0;
    const HARD_SO_FAR: f64 = 64.0;
    /// Fewer cells to come are too quickly read to be worth another choice among ties.
    const LEAST_CELLS: f64 = 1e8;

    fn is_hard(&mut self, done: usize, cells: u64) -> bool {
        let latest = cells - std::mem::replace(&mut self.cells, cells);
        let to_come = latest as f64 * (self.cols - done) as f64 / Self::COLUMNS as f64;
        let pass = self.rows as f64 * self.cols as f64;
        to_come > Self::LEAST_CELLS
            && (to_come > Self::HARD_FORECAST * pass || cells as f64 > Self::HARD_SO_FAR * pass)
    }
}
