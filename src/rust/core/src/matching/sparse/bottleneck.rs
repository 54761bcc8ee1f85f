//! A sparse bottleneck assignment, by bisection on the largest cost allowed. Each trial grows the
//! matching that the last failure left.

use super::graph::Graph;
use crate::matching::weight::Price;
use crate::matching::{Layout, Matching};
use crate::run::Run;
use crate::Result;

/// The row for each column in an assignment whose largest cost is least, if there is any.
pub fn least_largest(graph: &Graph<f64>, run: &Run) -> Result<Option<Vec<usize>>> {
    let _job = graph.job(run)?;
    let Graph { pattern, costs } = *graph;
    let (layout, cols) = (Layout::Sparse(pattern), pattern.cols());
    let largest_in = |rows: &[usize]| {
        layout.indices(rows).map(|index| costs[index]).fold(f64::NEG_INFINITY, f64::greater)
    };
    let complete = |matching: &Matching| matching.row_of_col.iter().copied().collect();
    let Some(mut best): Option<Vec<usize>> = complete(&Matching::largest(pattern, run)?) else {
        return Ok(None);
    };
    let (floor, ceiling) = (floor(graph, run)?, largest_in(&best));
    let mut levels: Vec<f64> =
        costs.iter().copied().filter(|&x| floor <= x && x < ceiling).collect();
    let (mut failed, mut level) = (Matching::empty(pattern.rows(), cols), floor);
    // The floor is often the answer, so it is tried first.
    while !levels.is_empty() {
        let mut matching = failed.clone();
        matching.grow(&layout.cells_where(run, |_, _, index| costs[index] <= level)?, run)?;
        if let Some(rows) = complete(&matching) {
            best = rows;
            let ceiling = largest_in(&best);
            levels.retain(|&other| other < ceiling);
        } else {
            failed = matching;
            levels.retain(|&other| other > level);
        }
        if !levels.is_empty() {
            let middle = levels.len() / 2;
            level = *levels.select_nth_unstable_by(middle, f64::total_cmp).1;
        }
    }
    Ok(Some(best))
}

/// The largest among the least costs of the rows and columns that must be matched.
fn floor(graph: &Graph<f64>, run: &Run) -> Result<f64> {
    let (rows, cols) = (graph.pattern.rows(), graph.pattern.cols());
    let (mut of_row, mut of_col) = (vec![f64::INFINITY; rows], vec![f64::INFINITY; cols]);
    Layout::Sparse(graph.pattern).for_each(run, |row, col, index| {
        of_row[row] = of_row[row].lesser(graph.costs[index]);
        of_col[col] = of_col[col].lesser(graph.costs[index]);
    })?;
    let of_row = of_row.into_iter().filter(|_| rows == cols);
    Ok(of_row.chain(of_col).fold(f64::NEG_INFINITY, f64::greater))
}
