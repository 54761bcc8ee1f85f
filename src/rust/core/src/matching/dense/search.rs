//! One shortest augmenting path, for [`super`].

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::columns::Columns;
use super::shortlist::Shortlist;
use crate::matching::costs::CELLS_PER_SHORTLIST;
use crate::matching::effort::Effort;
use crate::matching::Matching;
use crate::Result;

/// The least distance is kept for each group of this many vectors, to find it again quickly.
const GROUP: usize = 16;

/// What is made least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    Sum,
    Largest,
}

/// A row whose distance is final.
#[derive(Clone, Copy)]
struct Closed {
    row: usize,
    distance: f64,
    price: f64,
}

/// A column of which only the shortlist has been read. No other cell leads nearer than `bound`.
#[derive(Clone, Copy, PartialEq)]
struct Waiting {
    bound: f64,
    col: usize,
    offset: f64,
}

impl Eq for Waiting {}

/// The nearest is the greatest, and so the first out of a heap.
impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Dijkstra's search over the rows. A closed row, like the padding of the last vector, has the
/// price minus infinity, so that it is infinitely far and the vector loops need no mask.
pub struct Search<'a, S: Simd> {
    simd: S,
    costs: &'a Columns<'a>,
    prices: Vec<S::f64s>,
    distances: Vec<S::f64s>,
    /// The column from which each row was reached.
    sources: Vec<S::f64s>,
    group_minima: Vec<S::f64s>,
    closed: Vec<Closed>,
    shortlists: Vec<Shortlist>,
    waiting: BinaryHeap<Waiting>,
    /// The columns that get a new shortlist when this search ends.
    due: Vec<usize>,
    /// Rows this near are closed.
    pub level: f64,
}

impl<'a, S: Simd> Search<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, costs: &'a Columns<'a>) -> Self {
        let vectors = costs.rows.div_ceil(S::F64_LANES);
        let far = simd.splat_f64s(f64::INFINITY);
        let mut search = Self {
            simd,
            costs,
            prices: vec![simd.splat_f64s(0.0); vectors],
            distances: vec![far; vectors],
            sources: vec![simd.splat_f64s(0.0); vectors],
            group_minima: vec![far; vectors.div_ceil(GROUP)],
            closed: Vec::new(),
            shortlists: vec![Shortlist::NONE; costs.cols],
            waiting: BinaryHeap::new(),
            due: Vec::new(),
            level: f64::NEG_INFINITY,
        };
        search.prices()[costs.rows..].fill(f64::NEG_INFINITY);
        search
    }

    #[inline(always)]
    pub fn prices(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.prices)
    }

    /// The column from which the search reached `row`.
    pub fn source(&self, row: usize) -> usize {
        cast_slice::<_, f64>(&self.sources)[row] as usize
    }

    /// Stands for a search from `start` that would have read only that column.
    pub fn skip(&mut self, start: usize) {
        self.shortlists[start].is_due_after_scan(self.costs.rows);
    }

    /// The end of a shortest path from the column `start`.
    #[inline(always)]
    pub fn find_free_row(
        &mut self,
        start: usize,
        matching: &Matching,
        objective: Objective,
        effort: &mut Effort,
    ) -> Result<Option<usize>> {
        if objective == Objective::Sum {
            self.level = f64::NEG_INFINITY;
        }
        let (mut col, mut offset, mut scanned) = (start, 0.0, 0);
        loop {
            let bound = self.shortlists[col].bound + offset;
            let mut nearest = if bound > self.level {
                self.waiting.push(Waiting { bound, col, offset });
                effort.spend(CELLS_PER_SHORTLIST)?;
                self.scan_shortlist(col, offset)
            } else {
                effort.spend(self.costs.rows)?;
                self.scan(col, offset)
            };
            if scanned == self.closed.len() {
                // The level may not pass a cell that has not been read.
                while let Some(&next) = self.waiting.peek().filter(|next| next.bound <= nearest) {
                    self.waiting.pop();
                    nearest = self.scan(next.col, next.offset);
                    effort.spend(self.costs.rows)?;
                }
                if nearest == f64::INFINITY {
                    return Ok(None);
                }
                self.level = self.level.max(nearest);
            }
            if nearest <= self.level {
                if let Some(free) = self.close_level(matching) {
                    return Ok(Some(free));
                }
            }
            let Closed { row, distance, price } = self.closed[scanned];
            col = matching.col_of_row[row].expect("a free row ends the search");
            if objective == Objective::Sum {
                offset = distance - (self.costs.get(col)[row] * self.costs.factor - price);
            }
            scanned += 1;
        }
    }

    /// Shortens the open rows' paths by way of `col`, and returns the least distance.
    #[inline(always)]
    fn scan(&mut self, col: usize, offset: f64) -> f64 {
        if self.shortlists[col].is_due_after_scan(self.costs.rows) {
            self.due.push(col);
        }
        let simd = self.simd;
        let far = simd.splat_f64s(f64::INFINITY);
        let step = Step {
            factor: simd.splat_f64s(self.costs.factor),
            offset: simd.splat_f64s(offset),
            col: simd.splat_f64s(col as f64),
        };
        let mut nearest = far;
        let groups = self.costs.get(col).chunks(GROUP * S::F64_LANES);
        for (group, entries) in groups.enumerate() {
            let (full, rest) = S::as_simd_f64s(entries);
            let (first, last) = (group * GROUP, group * GROUP + full.len());
            let rows = self.distances[first..last].iter_mut().zip(&mut self.sources[first..last]);
            let mut least = far;
            for ((&entry, &price), row) in full.iter().zip(&self.prices[first..last]).zip(rows) {
                least = simd.min_f64s(least, step.relax(simd, entry, price, row));
            }
            if !rest.is_empty() {
                let row = (&mut self.distances[last], &mut self.sources[last]);
                let entry = simd.partial_load_f64s(rest);
                least = simd.min_f64s(least, step.relax(simd, entry, self.prices[last], row));
            }
            self.group_minima[group] = least;
            nearest = simd.min_f64s(nearest, least);
        }
        simd.reduce_min_f64s(nearest)
    }

    /// The same, through the cells on the column's shortlist.
    #[inline(always)]
    fn scan_shortlist(&mut self, col: usize, offset: f64) -> f64 {
        let prices: &[f64] = cast_slice(&self.prices);
        let distances: &mut [f64] = cast_slice_mut(&mut self.distances);
        let sources: &mut [f64] = cast_slice_mut(&mut self.sources);
        let minima: &mut [f64] = cast_slice_mut(&mut self.group_minima);
        for &(row, cost) in &self.shortlists[col].cells {
            let through = cost - prices[row] + offset;
            if through < distances[row] {
                (distances[row], sources[row]) = (through, col as f64);
                let lane = row / (GROUP * S::F64_LANES) * S::F64_LANES + row % S::F64_LANES;
                minima[lane] = minima[lane].min(through);
            }
        }
        self.simd.reduce_min_f64s(least_of(self.simd, &self.group_minima))
    }

    /// Closes the rows within the level, unless one is free. Taking all the ties at once is what
    /// makes them quick.
    #[inline(always)]
    fn close_level(&mut self, matching: &Matching) -> Option<usize> {
        let (simd, level) = (self.simd, self.simd.splat_f64s(self.level));
        for group in 0..self.group_minima.len() {
            if !any_within(simd, self.group_minima[group], level) {
                continue;
            }
            let vectors = group * GROUP..self.distances.len().min((group + 1) * GROUP);
            for vector in vectors.clone() {
                if !any_within(simd, self.distances[vector], level) {
                    continue;
                }
                let distances: &mut [f64] = cast_slice_mut(&mut self.distances);
                let prices: &mut [f64] = cast_slice_mut(&mut self.prices);
                for row in vector * S::F64_LANES..(vector + 1) * S::F64_LANES {
                    if distances[row] > self.level {
                        continue;
                    }
                    if matching.col_of_row[row].is_none() {
                        return Some(row);
                    }
                    self.closed.push(Closed { row, distance: self.level, price: prices[row] });
                    (distances[row], prices[row]) = (f64::INFINITY, f64::NEG_INFINITY);
                }
            }
            self.group_minima[group] = least_of(simd, &self.distances[vectors]);
        }
        None
    }

    /// Ends a search, and sets the prices that make its path's cells the cheapest of their columns.
    #[inline(always)]
    pub fn reopen(&mut self, objective: Objective) {
        let prices: &mut [f64] = cast_slice_mut(&mut self.prices);
        for Closed { row, distance, price } in self.closed.drain(..) {
            prices[row] = match objective {
                Objective::Sum => price - (self.level - distance),
                Objective::Largest => price,
            };
        }
        for col in self.due.drain(..) {
            self.shortlists[col].renew(self.costs.get(col), self.costs.factor, prices);
        }
        self.waiting.clear();
        self.distances.fill(self.simd.splat_f64s(f64::INFINITY));
        self.group_minima.fill(self.simd.splat_f64s(f64::INFINITY));
    }
}

/// The way through one column, in every lane.
struct Step<V> {
    factor: V,
    offset: V,
    col: V,
}

impl<V: Copy> Step<V> {
    /// The rows' new distances. A NaN is never shorter.
    #[inline(always)]
    fn relax<S: Simd<f64s = V>>(
        &self,
        simd: S,
        entry: V,
        price: V,
        (distance, source): (&mut V, &mut V),
    ) -> V {
        let reduced = simd.sub_f64s(simd.mul_f64s(entry, self.factor), price);
        let through = simd.add_f64s(reduced, self.offset);
        let shorter = simd.less_than_f64s(through, *distance);
        *distance = simd.select_f64s(shorter, through, *distance);
        // A plain select would compile to a masked store, which is very slow on some processors.
        let change = simd.sub_f64s(self.col, *source);
        *source = simd.add_f64s(*source, simd.select_f64s(shorter, change, simd.splat_f64s(0.0)));
        *distance
    }
}

#[inline(always)]
fn least_of<S: Simd>(simd: S, vectors: &[S::f64s]) -> S::f64s {
    let mut least = simd.splat_f64s(f64::INFINITY);
    for &vector in vectors {
        least = simd.min_f64s(least, vector);
    }
    least
}

#[inline(always)]
fn any_within<S: Simd>(simd: S, values: S::f64s, level: S::f64s) -> bool {
    simd.first_true_m64s(simd.less_than_or_equal_f64s(values, level)) < S::F64_LANES
}
