//! One shortest augmenting path in a sparse problem, by Dijkstra's method with a heap.

use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::matching::costs::CELLS_PER_HEAP_STEP;
use crate::matching::effort::Effort;
use crate::matching::weight::{Least, Weight};
use crate::Result;

pub const NONE: usize = usize::MAX;

/// A matching that is best for its columns, and the prices that prove it.
#[derive(Clone)]
pub struct State<W> {
    /// For each column, the index of its cell, or [`NONE`].
    pub cells: Vec<usize>,
    /// For each row, its column, or [`NONE`].
    pub holders: Vec<usize>,
    pub prices: Vec<W>,
}

impl<W: Weight> State<W> {
    /// The cost minus price of a column's own cell: the column's dual variable.
    #[inline]
    pub fn own(&self, graph: &Graph<W>, col: usize) -> W {
        let cell = self.cells[col];
        graph.costs[cell].minus(&self.prices[graph.pattern.row_of(cell)])
    }
}

/// The rules for a path that takes a matched column round to its own row by another way, and leaves
/// the columns before it as they are.
pub struct Detour<'a, W> {
    /// Cells that the column may not take.
    pub barred: &'a [usize],
    /// If there are spare rows, the others, dearest first. A path that takes a spare row goes on
    /// from any of these, which becomes spare in its place.
    pub held: &'a [usize],
    /// A path at least this long is of no use.
    pub limit: Option<W>,
    /// The last step of any path is at least this long.
    pub last_step: W,
}

#[derive(Clone)]
struct Label<W> {
    distance: W,
    /// The cell by which the row was reached, or [`NONE`] if it was by way of a spare row.
    cell: usize,
    col: u32,
    /// Twice the number of the search that last reached the row, and one more if it closed it.
    stamp: u32,
}

pub struct Search<W> {
    labels: Vec<Label<W>>,
    stamp: u32,
    /// Among equally near rows the first reached comes first, which keeps paths short.
    open: BinaryHeap<Least<W, (u32, u32)>>,
    reached: u32,
    closed: Vec<usize>,
    /// The nearest end that has been reached, and the length that a path must stay below.
    end: Option<usize>,
    limit: Option<W>,
    /// The spare row that a detour passed through.
    spare: Option<usize>,
}

impl<W: Weight> Search<W> {
    pub fn new(rows: usize) -> Self {
        Self {
            labels: vec![Label { distance: W::zero(), cell: NONE, col: 0, stamp: 0 }; rows],
            stamp: 0,
            open: BinaryHeap::new(),
            reached: 0,
            closed: Vec::new(),
            end: None,
            limit: None,
            spare: None,
        }
    }

    /// The length of a shortest path from the column `start` to a free row, or of a shortest detour.
    pub fn find(
        &mut self,
        graph: &Graph<W>,
        state: &State<W>,
        start: usize,
        detour: Option<&Detour<W>>,
        effort: &mut Effort,
    ) -> Result<Option<W>> {
        self.begin(detour.and_then(|detour| detour.limit.clone()));
        let is_end = |holder: usize| holder == if detour.is_some() { start } else { NONE };
        let first_open = if detour.is_some() { start } else { 0 };
        let mut barred = detour.map_or(&[][..], |detour| detour.barred);
        let mut offset = detour.map_or(W::zero(), |_| W::zero().minus(&state.own(graph, start)));
        let mut col = start;
        loop {
            if col == NONE {
                for &row in detour.map_or(&[][..], |detour| detour.held) {
                    let through = offset.minus(&state.prices[row]);
                    if !self.is_within_limit(&through) {
                        break;
                    }
                    effort.spend(through.slowness())?;
                    if state.holders[row] >= first_open {
                        self.reach(row, through, NONE, 0, is_end(state.holders[row]));
                    }
                }
            } else {
                let span = graph.pattern.span(col);
                effort.spend((span.len() + CELLS_PER_HEAP_STEP) * offset.slowness())?;
                for cell in span.filter(|cell| !barred.contains(cell)) {
                    let row = graph.pattern.row_of(cell);
                    let through = graph.costs[cell].minus(&state.prices[row]).plus(&offset);
                    if self.is_within_limit(&through) && state.holders[row] >= first_open {
                        self.reach(row, through, cell, col, is_end(state.holders[row]));
                    }
                }
                barred = &[];
            }
            let Some((row, distance)) = self.close_nearest(state, detour) else {
                return Ok(self.end.map(|end| self.labels[end].distance.clone()));
            };
            col = state.holders[row];
            offset = if col == NONE { distance } else { distance.minus(&state.own(graph, col)) };
        }
    }

    fn begin(&mut self, limit: Option<W>) {
        if self.stamp > u32::MAX - 4 {
            self.labels.iter_mut().for_each(|label| label.stamp = 0);
            self.stamp = 0;
        }
        self.stamp += 2;
        self.open.clear();
        self.closed.clear();
        (self.reached, self.end, self.limit, self.spare) = (0, None, limit, None);
    }

    #[inline(always)]
    fn is_within_limit(&self, distance: &W) -> bool {
        self.limit.as_ref().is_none_or(|limit| distance < limit)
    }

    #[inline(always)]
    fn reach(&mut self, row: usize, distance: W, cell: usize, col: usize, is_end: bool) {
        let label = &mut self.labels[row];
        if label.stamp > self.stamp || (label.stamp == self.stamp && label.distance <= distance) {
            return;
        }
        *label = Label { distance: distance.clone(), cell, col: col as u32, stamp: self.stamp };
        if is_end {
            (self.end, self.limit) = (Some(row), Some(distance));
        } else {
            self.reached = self.reached.wrapping_add(1);
            self.open.push(Least { weight: distance, tag: (self.reached, row as u32) });
        }
    }

    /// The next row to go on from, and its distance.
    #[inline(always)]
    fn close_nearest(
        &mut self,
        state: &State<W>,
        detour: Option<&Detour<W>>,
    ) -> Option<(usize, W)> {
        loop {
            let Least { weight: distance, tag: (_, row) } = self.open.pop()?;
            let is_useful = match detour {
                Some(detour) => self.is_within_limit(&distance.plus(&detour.last_step)),
                None => self.is_within_limit(&distance),
            };
            let row = is_useful.then_some(row as usize)?;
            let is_spare = state.holders[row] == NONE;
            // All spare rows lead the same way.
            if self.labels[row].stamp > self.stamp || (is_spare && self.spare.is_some()) {
                continue;
            }
            self.labels[row].stamp += 1;
            if is_spare {
                self.spare = Some(row);
            } else {
                self.closed.push(row);
            }
            return Some((row, distance));
        }
    }

    /// Shifts the matching along the path just found from `start`, and sets the prices that make
    /// its cells the cheapest of their columns. A detour's `last_step` must have been zero.
    pub fn augment(&self, graph: &Graph<W>, state: &mut State<W>, start: usize) {
        let mut row = self.end.expect("a path was found");
        let length = &self.labels[row].distance;
        let gap = |row: usize| length.minus(&self.labels[row].distance);
        for &row in &self.closed {
            state.prices[row] = state.prices[row].minus(&gap(row));
        }
        loop {
            let Label { cell, col, .. } = self.labels[row];
            if cell == NONE {
                state.holders[row] = NONE;
                row = self.spare.expect("the path took a spare row");
                continue;
            }
            state.holders[row] = col as usize;
            let left = std::mem::replace(&mut state.cells[col as usize], cell);
            if col as usize == start {
                break;
            }
            row = graph.pattern.row_of(left);
        }
        // The spare rows' price fell too. Raising every price brings it back to zero.
        if let Some(spare) = self.spare {
            let rise = gap(spare);
            for (row, price) in state.prices.iter_mut().enumerate() {
                let is_spare = state.holders[row] == NONE || row == spare;
                *price = if is_spare { W::zero() } else { price.plus(&rise) };
            }
        }
    }
}
