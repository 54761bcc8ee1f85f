//! Dense assignments in any ordered group. It is the algorithm of [`super`], without vectors,
//! shortlists or rounding.

use crate::matching::costs::EXACT_SECONDS_PER_CELL;
use crate::matching::effort::Effort;
use crate::matching::weight::{Solution, Weight};
use crate::matching::{Layout, Matching};
use crate::run::{Cost, Run};
use crate::Result;

/// An assignment of least sum, unless each one has a cell without a cost.
pub fn least_sum_exactly<W: Weight + Ord>(
    layout: Layout,
    costs: &[Option<W>],
    run: &Run,
) -> Result<Option<Solution<W>>> {
    let (rows, cols) = (layout.rows(), layout.cols());
    let slowness = costs.iter().flatten().map(W::slowness).max().unwrap_or(1);
    let cost = Cost::seconds(costs.len() as f64 * slowness as f64 * EXACT_SECONDS_PER_CELL);
    let (job, mut effort) = (run.job("This exact assignment", cost)?, Effort::new(run));
    let mut matching = Matching::empty(rows, cols);
    let (mut prices, mut sources) = (vec![W::zero(); rows], vec![0; rows]);
    for start in 0..cols {
        let mut distances: Vec<Option<W>> = vec![None; rows];
        let (mut open, mut closed): (Vec<usize>, _) = ((0..rows).collect(), Vec::new());
        let (mut col, mut offset) = (start, W::zero());
        let (end, level) = loop {
            let reduced = |row: usize, col: usize| {
                Some(costs[layout.index(row, col)].as_ref()?.minus(&prices[row]))
            };
            for &row in &open {
                effort.spend(slowness.max(offset.slowness()))?;
                let Some(through) = reduced(row, col).map(|cost| cost.plus(&offset)) else {
                    continue;
                };
                if distances[row].as_ref().is_none_or(|known| through < *known) {
                    (distances[row], sources[row]) = (Some(through), col);
                }
            }
            // Among equally near rows, a free one comes first.
            let reached = open.iter().enumerate().filter_map(|(place, &row)| {
                Some((distances[row].as_ref()?, matching.col_of_row[row], place))
            });
            let Some((distance, next, place)) = reached.min() else {
                return Ok(None);
            };
            let (row, distance) = (open.swap_remove(place), distance.clone());
            let Some(next) = next else {
                break (row, distance);
            };
            offset = distance.minus(&reduced(row, next).expect("a matched cell has a cost"));
            col = next;
            closed.push((row, distance));
        };
        for (row, distance) in closed {
            prices[row] = prices[row].minus(&level.minus(&distance));
        }
        matching.shift_along(end, |row| sources[row]);
        job.advance(1.0 / cols as f64)?;
    }
    let rows = matching.row_of_col.into_iter().flatten().collect();
    Ok(Some(Solution { rows, prices, slack: W::zero() }))
}
