//! Orders of a pattern's columns that keep few rows open at once. A row is open from its first
//! cell to its last. Each function takes the pattern and its transpose.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

/// The cells that all restarts together may visit: some 20 ms of work.
const RESTART_CELLS: usize = 200_000;

/// Orders worth trying. None is best on every pattern.
pub fn candidates(pattern: &Pattern, by_row: &Pattern, run: &Run) -> Result<Vec<Vec<usize>>> {
    let mut orders = vec![(0..pattern.cols()).collect()];
    let swept = swept_order(pattern, by_row);
    for starts in [&sparsest_first(pattern), &swept] {
        run.check()?;
        orders.push(greedy(pattern, by_row, starts));
    }
    orders.push(swept);
    Ok(orders)
}

/// Greedy orders from other first columns. On an irregular pattern, the best of a few dozen often
/// has a hundredth of the subsets that the first has.
pub fn restarts(pattern: &Pattern, by_row: &Pattern, run: &Run) -> Result<Vec<Vec<usize>>> {
    let cols = pattern.cols();
    let count = (RESTART_CELLS / pattern.cell_count().max(1)).min(cols);
    let from =
        |first: usize| greedy(pattern, by_row, &(first..cols).chain(0..first).collect::<Vec<_>>());
    (0..count).map(|restart| run.check().map(|()| from(restart * cols / count))).collect()
}

fn sparsest_first(pattern: &Pattern) -> Vec<usize> {
    let mut order: Vec<usize> = (0..pattern.cols()).collect();
    order.sort_by_key(|&col| pattern.column(col).len());
    order
}

/// An order that sweeps a band or grid from one end to the other.
fn swept_order(pattern: &Pattern, by_row: &Pattern) -> Vec<usize> {
    // The last column that a search reaches is at an end.
    let mut ends = breadth_first(pattern, by_row, &sparsest_first(pattern));
    ends.reverse();
    breadth_first(pattern, by_row, &ends)
}

/// Cuthill and McKee's order, from the first of `starts` in each connected part.
fn breadth_first(pattern: &Pattern, by_row: &Pattern, starts: &[usize]) -> Vec<usize> {
    let (mut col_seen, mut row_seen) = (vec![false; pattern.cols()], vec![false; pattern.rows()]);
    let first_visit = |seen: &mut bool| !std::mem::replace(seen, true);
    let mut order = Vec::with_capacity(starts.len());
    let mut head = 0;
    for &start in starts {
        if first_visit(&mut col_seen[start]) {
            order.push(start);
        }
        while let Some(&col) = order.get(head) {
            head += 1;
            let known = order.len();
            for &row in
                pattern.column(col).iter().filter(|&&row| first_visit(&mut row_seen[row as usize]))
            {
                let neighbours = by_row.column(row as usize).iter().map(|&col| col as usize);
                order.extend(neighbours.filter(|&col| first_visit(&mut col_seen[col])));
            }
            order[known..].sort_by_key(|&col| pattern.column(col).len());
        }
    }
    order
}

/// Of the columns that meet an open row, always takes the one that adds the fewest open rows;
/// among equals, the one that has waited longest. With none, takes the next of `starts`.
fn greedy(pattern: &Pattern, by_row: &Pattern, starts: &[usize]) -> Vec<usize> {
    let mut cells_left: Vec<usize> =
        (0..pattern.rows()).map(|row| by_row.column(row).len()).collect();
    let opens = |col| {
        pattern.column(col).iter().filter(|&&row| cells_left[row as usize] > 1).count() as i64
    };
    let mut growth: Vec<i64> = (0..pattern.cols()).map(opens).collect();
    let (mut met_at, mut taken) = (vec![usize::MAX; pattern.cols()], vec![false; pattern.cols()]);
    let (mut waiting, mut starts) = (BinaryHeap::new(), starts.iter().copied());
    let mut order = Vec::with_capacity(pattern.cols());
    while let Some(col) = waiting.pop().map(|Reverse((_, _, col))| col).or_else(|| starts.next()) {
        if std::mem::replace(&mut taken[col], true) {
            continue;
        }
        order.push(col);
        for row in pattern.column(col).iter().map(|&row| row as usize) {
            let others = by_row.column(row);
            cells_left[row] -= 1;
            // The others no longer open this row, and the last of them closes it.
            let relief =
                i64::from(cells_left[row] + 1 == others.len()) + i64::from(cells_left[row] == 1);
            if relief == 0 {
                continue;
            }
            for other in others.iter().map(|&other| other as usize).filter(|&other| !taken[other]) {
                growth[other] -= relief;
                met_at[other] = met_at[other].min(order.len());
                waiting.push(Reverse((growth[other], met_at[other], other)));
            }
        }
    }
    order
}
