//! The assignments of least sum, in order, by Murty's method (1968) with the prices handed down
//! (Miller, Stone and Cox 1997).
//!
//! The assignments other than a best one fall into classes, by the first column in which they
//! differ from it. The best of a class is one shortest path away, and its class is split in turn
//! when it is the best that is left. Only as many candidates are kept as may still be wanted, and
//! the worst of them cuts short the search for any other.

use std::collections::BTreeSet;

use super::graph::Graph;
use super::search::{Detour, Search, State, NONE};
use crate::matching::effort::Effort;
use crate::matching::weight::{Solution, Weight};
use crate::matching::Layout;
use crate::run::{Job, Run};
use crate::Result;

/// The best assignment among those that share its columns before `first`, and give that column no
/// `barred` cell.
struct Class<W> {
    best: State<W>,
    first: usize,
    barred: Vec<usize>,
    /// As in [`Detour`].
    held: Vec<usize>,
}

/// The best of the part of a class that first differs in column `col`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<W> {
    /// Its sum, less the least of all.
    excess: W,
    class: usize,
    col: usize,
}

/// The row for each column in the `count` best assignments, or in all if there are fewer. `best`
/// must have no slack.
pub fn least_sums<W: Weight + Ord>(
    graph: &Graph<W>,
    best: Solution<W>,
    count: usize,
    job: &Job,
    run: &Run,
) -> Result<Vec<Vec<usize>>> {
    let mut holders = vec![NONE; graph.pattern.rows()];
    best.rows.iter().enumerate().for_each(|(col, &row)| holders[row] = col);
    let cells = Layout::Sparse(graph.pattern).indices(&best.rows).collect();
    let mut classes =
        vec![Class::new(State { cells, holders, prices: best.prices }, 0, Vec::new())];
    let (mut search, mut effort) = (Search::new(graph.pattern.rows()), Effort::new(run));
    let (mut candidates, mut excess) = (BTreeSet::<Candidate<W>>::new(), W::zero());
    while classes.len() < count {
        let (number, wanted) = (classes.len() - 1, count - classes.len());
        let class = &classes[number];
        for (col, last_step) in class.last_steps(graph, &mut effort)? {
            let worst = candidates.last().filter(|_| candidates.len() == wanted);
            let limit = worst.map(|worst| worst.excess.minus(&excess));
            if limit.as_ref().is_some_and(|limit| last_step >= *limit) {
                continue;
            }
            let detour =
                Detour { barred: &class.barred_in(col), held: &class.held, limit, last_step };
            if let Some(length) =
                search.find(graph, &class.best, col, Some(&detour), &mut effort)?
            {
                candidates.insert(Candidate { excess: excess.plus(&length), class: number, col });
                if candidates.len() > wanted {
                    candidates.pop_last();
                }
            }
        }
        let Some(next) = candidates.pop_first() else {
            break;
        };
        classes.push(classes[next.class].part(graph, next.col, &mut search, &mut effort)?);
        excess = next.excess;
        job.advance(1.0 / count as f64)?;
    }
    let rows =
        |class: Class<W>| class.best.cells.iter().map(|&at| graph.pattern.row_of(at)).collect();
    Ok(classes.into_iter().map(rows).collect())
}

impl<W: Weight + Ord> Class<W> {
    fn new(best: State<W>, first: usize, barred: Vec<usize>) -> Self {
        let mut held = Vec::new();
        if best.holders.len() > best.cells.len() {
            held.extend(
                (0..best.holders.len()).filter(|&row| (first..NONE).contains(&best.holders[row])),
            );
            held.sort_by(|&a, &b| best.prices[b].cmp(&best.prices[a]));
        }
        Self { best, first, barred, held }
    }

    /// The cells that the part for `col` may not give it.
    fn barred_in(&self, col: usize) -> Vec<usize> {
        let inherited = if col == self.first { &self.barred[..] } else { &[] };
        [inherited, &[self.best.cells[col]]].concat()
    }

    /// Each column whose row a later column could take, or which could be spare, with the least
    /// that this adds. The last come first: their searches are short, and set a limit for the rest.
    fn last_steps(&self, graph: &Graph<W>, effort: &mut Effort) -> Result<Vec<(usize, W)>> {
        let State { cells, holders, prices } = &self.best;
        let mut least: Vec<Option<W>> = vec![None; cells.len()];
        for &row in &self.held {
            least[holders[row]] = Some(W::zero().minus(&prices[row]));
        }
        for col in self.first + 1..cells.len() {
            let own = self.best.own(graph, col);
            effort.spend(graph.pattern.span(col).len() * own.slowness())?;
            for cell in graph.pattern.span(col) {
                let row = graph.pattern.row_of(cell);
                if (self.first..col).contains(&holders[row]) {
                    let step = graph.costs[cell].minus(&prices[row]).minus(&own);
                    let least = &mut least[holders[row]];
                    if least.as_ref().is_none_or(|least| step < *least) {
                        *least = Some(step);
                    }
                }
            }
        }
        Ok(least
            .into_iter()
            .enumerate()
            .rev()
            .filter_map(|(col, step)| Some((col, step?)))
            .collect())
    }

    fn part(
        &self,
        graph: &Graph<W>,
        col: usize,
        search: &mut Search<W>,
        effort: &mut Effort,
    ) -> Result<Self> {
        let (mut best, barred) = (self.best.clone(), self.barred_in(col));
        let detour =
            Detour { barred: &barred, held: &self.held, limit: None, last_step: W::zero() };
        search.find(graph, &best, col, Some(&detour), effort)?;
        search.augment(graph, &mut best, col);
        Ok(Self::new(best, col, barred))
    }
}
