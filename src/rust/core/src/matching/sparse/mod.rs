//! Sparse assignments, in memory that is linear in the cells.
//!
//! Shortest augmenting paths are quick when there are rows to spare, or when each column has only
//! near neighbours. When the searches spread over the whole graph, [`super::auction`] is far
//! quicker. Neither can be foretold, so they take turns, each twice as long as its last.

mod bottleneck;
mod graph;
mod ranking;
mod search;

use num_integer::Integer;

pub use bottleneck::least_largest;
pub use graph::Graph;
pub use ranking::least_sums;

use super::auction::Auction;
use super::costs::CELLS_PER_HEAP_STEP;
use super::effort::Effort;
use super::weight::{Price, Solution, Weight};
use super::Matching;
use crate::run::{Job, Run};
use crate::Result;
use search::{Search, State, NONE};

/// The first turn of the paths is one pass over the graph, or this many if it has rows to spare.
const OBLONG_PASSES: u64 = 4;
/// A problem that takes fewer cells than this never needs an auction.
const LEAST_TURN: u64 = 1 << 18;
/// An auction's turn is 4 times that of the paths, and this many passes more. They are enough for
/// random graphs.
const AUCTION_PASSES: u64 = 28;

impl<W: Weight> Graph<'_, W> {
    /// An assignment of least sum, if there is any, by augmenting paths alone.
    pub fn least_sum_by_paths(&self, run: &Run) -> Result<Option<Solution<W>>> {
        let job = self.job(run)?;
        if Matching::largest(self.pattern, run)?.size() < self.pattern.cols() {
            return Ok(None);
        }
        let mut paths = Paths::new(self);
        paths.resume(&job, &mut Effort::new(run), u64::MAX)?;
        Ok(Some(paths.solution()))
    }
}

impl<P: Price> Graph<'_, P> {
    /// An assignment of least sum, if there is any. Integer costs must be multiples of a number
    /// that exceeds the columns.
    pub fn least_sum(&self, run: &Run) -> Result<Option<Solution<P>>> {
        let (job, mut effort) = (self.job(run)?, Effort::new(run));
        if (0..self.pattern.cols()).any(|col| self.pattern.span(col).is_empty()) {
            return Ok(None);
        }
        let mut paths = Paths::new(self);
        let (first_prices, mut auction) = (paths.state.prices.clone(), None);
        let pass = (self.costs.len() + CELLS_PER_HEAP_STEP * self.pattern.cols()) as u64;
        let is_square = self.pattern.rows() == self.pattern.cols();
        let mut turn = (pass * if is_square { 1 } else { OBLONG_PASSES }).max(LEAST_TURN);
        let (mut is_feasible, auction_turn) = (false, AUCTION_PASSES * pass);
        loop {
            let until = effort.cells + turn;
            match paths.resume(&job, &mut effort, until)? {
                Progress::Solved => return Ok(Some(paths.solution())),
                Progress::Infeasible => return Ok(None),
                Progress::Paused => {}
            }
            let auction = auction.get_or_insert_with(|| paths.auction(&first_prices));
            // An auction would never end if there were no assignment.
            for cells in [4 * turn, auction_turn] {
                let until = effort.cells + cells;
                if let Some(solution) = auction.resume(&mut &*self, &mut effort, until)? {
                    return Ok(Some(solution));
                }
                is_feasible =
                    is_feasible || auction.has_assigned_all() || paths.is_feasible(run)?;
                if !is_feasible {
                    return Ok(None);
                }
            }
            turn *= 2;
        }
    }
}

/// The columns in short runs, which come in strides of the golden ratio. Taken in order, those of a
/// chain would each search all that came before.
fn scattered(cols: usize) -> Vec<u32> {
    const RUN: u64 = 16;
    let runs = (cols as u64).div_ceil(RUN);
    let stride = (runs * 618_034 / 1_000_000..).find(|stride| stride.gcd(&runs) <= 1).unwrap_or(1);
    let firsts = (0..runs).map(|turn| turn * stride % runs * RUN);
    firsts.flat_map(|first| first as u32..(first + RUN).min(cols as u64) as u32).collect()
}

enum Progress {
    Solved,
    Infeasible,
    Paused,
}

/// The columns join the matching one at a time.
struct Paths<'a, W> {
    graph: &'a Graph<'a, W>,
    state: State<W>,
    search: Search<W>,
    order: Vec<u32>,
    done: usize,
}

impl<'a, W: Weight> Paths<'a, W> {
    fn new(graph: &'a Graph<W>) -> Self {
        let (rows, cols) = (graph.pattern.rows(), graph.pattern.cols());
        let mut least: Vec<Option<&W>> = vec![None; rows];
        if rows == cols {
            // Every assignment pays each row's least cost.
            for (cell, cost) in graph.costs.iter().enumerate() {
                let least = &mut least[graph.pattern.row_of(cell)];
                *least = least.filter(|&least| least <= cost).or(Some(cost));
            }
        }
        let prices = least.into_iter().map(|least| least.map_or(W::zero(), W::clone)).collect();
        let state = State { cells: vec![NONE; cols], holders: vec![NONE; rows], prices };
        Self { graph, state, search: Search::new(rows), order: scattered(cols), done: 0 }
    }

    fn resume(&mut self, job: &Job, effort: &mut Effort, until: u64) -> Result<Progress> {
        const COLUMNS_PER_REPORT: usize = 256;
        let cols = self.graph.pattern.cols();
        while self.done < cols {
            if effort.cells > until {
                return Ok(Progress::Paused);
            }
            let start = self.order[self.done] as usize;
            if self.search.find(self.graph, &self.state, start, None, effort)?.is_none() {
                return Ok(Progress::Infeasible);
            }
            self.search.augment(self.graph, &mut self.state, start);
            self.done += 1;
            if self.done % COLUMNS_PER_REPORT == 0 {
                job.advance(COLUMNS_PER_REPORT as f64 / cols as f64)?;
            }
        }
        Ok(Progress::Solved)
    }

    fn rows(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        self.state.cells.iter().map(|&cell| (cell != NONE).then(|| self.graph.pattern.row_of(cell)))
    }

    fn is_feasible(&self, run: &Run) -> Result<bool> {
        let col_of_row = self.state.holders.iter().map(|&col| (col != NONE).then_some(col));
        let mut matching =
            Matching { row_of_col: self.rows().collect(), col_of_row: col_of_row.collect() };
        matching.grow(self.graph.pattern, run)?;
        Ok(matching.size() == self.graph.pattern.cols())
    }

    fn solution(self) -> Solution<W> {
        let rows = self.rows().flatten().collect();
        Solution { rows, prices: self.state.prices, slack: W::zero() }
    }
}

impl<P: Price> Paths<'_, P> {
    fn auction(&self, first_prices: &[P]) -> Auction<P> {
        let falls =
            first_prices.iter().zip(&self.state.prices).map(|(first, now)| first.minus(now));
        let largest = self.graph.costs.iter().map(|cost| cost.size()).fold(P::zero(), P::greater);
        let (prices, cols) = (self.state.prices.clone(), self.graph.pattern.cols());
        Auction::new(prices, cols, falls.fold(P::zero(), P::greater), largest)
    }
}
