//! Assignments that may leave columns out. Each is a complete assignment of another problem.

use super::complete::{allowed_cells, cells_of, complete, Cells};
use super::pairs::sorted;
use crate::dot::problem::Problem;
use crate::dot::{Op, Values};
use crate::matching::{Layout, Matching};
use crate::matrix::Pattern;
use crate::Result;

/// A dense problem with more of its cells allowed is quicker to solve as it is.
const SPARSE_BELOW: f64 = 0.05;

/// The best of the largest matchings.
///
/// Some columns crowd into fewer rows. Every largest matching gives each of those rows to one of
/// those columns, and each other column to another row. So with the crowded part transposed, the
/// largest matchings are the complete ones.
pub fn largest(problem: &Problem, g: Op) -> Result<Cells> {
    if let Some(rows) = complete(problem, g)? {
        return Ok(cells_of(rows));
    }
    let Problem { layout, run, .. } = *problem;
    let allowed = allowed_cells(problem, g)?;
    let crowded = Matching::largest(&allowed, run)?.crowded(&allowed);
    let (of_rows, of_cols) =
        (Side::new(layout.rows(), crowded.rows), Side::new(layout.cols(), crowded.cols));
    let (rows, cols) =
        (of_rows.rest.len() + of_cols.crowded.len(), of_cols.rest.len() + of_rows.crowded.len());
    let moved = |row: usize, col: usize| match (of_rows.places[row], of_cols.places[col]) {
        ((false, row), (false, col)) => Some((row, col)),
        ((true, row), (true, col)) => Some((of_rows.rest.len() + col, of_cols.rest.len() + row)),
        _ => None,
    };
    let restored = |(row, col): (usize, usize)| match col.checked_sub(of_cols.rest.len()) {
        None => (of_rows.rest[row], of_cols.rest[col]),
        Some(col) => (of_rows.crowded[col], of_cols.crowded[row - of_rows.rest.len()]),
    };

    let is_sparse = matches!(layout, Layout::Sparse(_))
        || (allowed.cell_count() as f64) < SPARSE_BELOW * layout.cell_count() as f64;
    let pattern;
    let (new_layout, x) = if is_sparse {
        let cells = allowed.cells().filter_map(|(row, col)| moved(row, col));
        let cells: Vec<_> = cells.map(|(row, col)| (row as u32, col as u32)).collect();
        let cell = |k: usize| (cells[k].0 as usize, cells[k].1 as usize);
        pattern = sorted(rows, cols, cells.len(), cell, run)?.0;
        let origins = pattern.cells().map(restored).map(|(row, col)| Some(layout.index(row, col)));
        (Layout::Sparse(&pattern), problem.x.pick_or(pattern.cell_count(), origins, None, run)?)
    } else {
        let origin = |(row, col): (usize, usize)| {
            let is_kept = (row < of_rows.rest.len()) == (col < of_cols.rest.len());
            let (row, col) = is_kept.then(|| restored((row, col)))?;
            Some(layout.index(row, col))
        };
        let cells = (0..cols).flat_map(|col| (0..rows).map(move |row| (row, col)));
        let x = problem.x.pick_or(rows * cols, cells.map(origin), None, run)?;
        (Layout::ByColumn { rows, cols }, x)
    };
    drop(allowed);
    let found = complete(&Problem { layout: new_layout, x: &x, finite: false, ..*problem }, g)?;
    let found = cells_of(found.expect("a largest matching is complete here"));
    let mut cells: Cells = found.into_iter().map(restored).collect();
    cells.sort_unstable_by_key(|cell| cell.1);
    Ok(cells)
}

/// The rows or the columns, in two parts.
struct Side {
    crowded: Vec<usize>,
    rest: Vec<usize>,
    /// For each, whether it is crowded, and its place in its part.
    places: Vec<(bool, usize)>,
}

impl Side {
    fn new(count: usize, crowded: Vec<usize>) -> Self {
        let mut places = vec![(false, 0); count];
        crowded.iter().enumerate().for_each(|(place, &line)| places[line] = (true, place));
        let rest: Vec<usize> = (0..count).filter(|&line| !places[line].0).collect();
        rest.iter().enumerate().for_each(|(place, &line)| places[line].1 = place);
        Self { crowded, rest, places }
    }
}

/// The matching of best sum, where each column that is left out adds `penalty`, one value of the
/// problem's type.
pub fn with_penalty(problem: &Problem, penalty: &Values) -> Result<Cells> {
    let Problem { layout, run, .. } = *problem;
    let (rows, cols, sign) = (layout.rows(), layout.cols(), problem.sign());
    let is_worthwhile = |index: usize| match (problem.x, penalty) {
        (Values::Real(x), Values::Real(limit)) => sign * x[index] <= sign * limit[0],
        (Values::Exact(x), Values::Exact(limit)) => {
            x[index].is_some() && sign * f64::from(x[index].cmp(&limit[0]) as i8) <= 0.0
        }
        _ => unreachable!("the penalty has the type of the entries"),
    };
    let pattern;
    let (new_layout, x) = if let Layout::Sparse(stored) = layout {
        // Each column gets a row of its own, which stands for being left out.
        let kept = |col| stored.span(col).filter(|&index| is_worthwhile(index));
        let column = |col| kept(col).map(|index| stored.row_of(index)).chain([rows + col]);
        pattern = Pattern::from_columns(rows + cols, (0..cols).map(column));
        let origins = (0..cols).flat_map(|col| kept(col).map(Some).chain([None]));
        let x = problem.x.pick_or(pattern.cell_count(), origins, Some(penalty), run)?;
        (Layout::Sparse(&pattern), x)
    } else {
        // There is always a row to spare for a column that is left out.
        let origins = (0..layout.cell_count()).map(|index| is_worthwhile(index).then_some(index));
        (layout, problem.x.pick_or(layout.cell_count(), origins, Some(penalty), run)?)
    };
    let found =
        complete(&Problem { layout: new_layout, x: &x, finite: false, ..*problem }, Op::Add)?;
    let mut cells = cells_of(found.expect("every column can be left out"));
    cells.retain(|&(row, col)| row < rows && is_worthwhile(layout.index(row, col)));
    Ok(cells)
}
