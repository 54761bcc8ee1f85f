//! The best assignment of every column, or the reason why there is none.

use crate::dot::best_choice::{best_rows, product};
use crate::dot::problem::{Problem, Rows};
use crate::dot::values::any;
use crate::dot::{Op, Value, Values};
use crate::matching::{Block, Layout, Matching};
use crate::matrix::Pattern;
use crate::{Error, Result};

/// Each chosen (row, column), in the order of the columns.
pub type Cells = Vec<(usize, usize)>;

pub fn cells_of(rows: Vec<usize>) -> Cells {
    rows.into_iter().zip(0..).collect()
}

/// The best choice, unless each has a cell that is forbidden or infinitely bad.
pub fn complete(problem: &Problem, g: Op) -> Result<Rows> {
    if problem.layout.cols() == 0 {
        return Ok(Some(Vec::new()));
    }
    // Without negative entries, one of zero and infinity is plainly the one to avoid.
    if g == Op::Mul && problem.has_undefined_choice(g) && any(&problem.x.rounded(), |x| x < 0.0) {
        return Err(Error::input(
            "`x` has negative, zero and infinite entries, so its products have no order.",
        )
        .hint("Use `NA` to forbid a pair."));
    }
    let Some(choice) = best_rows(problem, g)? else {
        return Ok(None);
    };
    let is_infinite = |index: usize| matches!(problem.x, Values::Real(x) if x[index].is_infinite());
    if problem.layout.indices(&choice).any(is_infinite) {
        let value = product(&problem.entries_in(&choice), g, problem.run)?;
        if value == Value::Plain(Values::one(problem.worst())) && !shortages(problem, g)?.is_empty()
        {
            return Ok(None);
        }
    }
    Ok(Some(choice))
}

/// The cells that are neither forbidden nor infinitely bad.
pub fn allowed_cells(problem: &Problem, g: Op) -> Result<Pattern> {
    let Problem { layout, run, .. } = *problem;
    let x = match problem.x {
        Values::Exact(x) => return layout.cells_where(run, |_, _, index| x[index].is_some()),
        x => x.rounded(),
    };
    // Among factors of both signs, either infinity may be the bad one.
    let is_plainly_good = g != Op::Mul || (problem.f == Op::Max && !any(&x, |x| x < 0.0));
    let is_allowed = |x: f64| x.is_finite() || (is_plainly_good && x == -problem.worst());
    layout.cells_where(run, |_, _, index| is_allowed(x[index]))
}

/// Why no choice is allowed, if none is: some columns and the fewer rows in which they have allowed
/// cells. A square problem also has such rows, which come first.
pub fn shortages(problem: &Problem, g: Op) -> Result<Vec<Block>> {
    let (cells, run) = (allowed_cells(problem, g)?, problem.run);
    let matching = Matching::largest(&cells, run)?;
    let mut reasons = Vec::from_iter(matching.shortage(&cells));
    if cells.rows() == cells.cols() && !reasons.is_empty() {
        let mirrored = match problem.layout {
            Layout::ByColumn { rows, cols } => {
                allowed_cells(&Problem { layout: Layout::ByRow { rows, cols }, ..*problem }, g)?
            }
            _ => cells.transposed().0,
        };
        reasons.splice(..0, Matching::largest(&mirrored, run)?.shortage(&mirrored).map(flipped));
    }
    Ok(reasons)
}

pub fn flipped(Block { rows, cols }: Block) -> Block {
    Block { rows: cols, cols: rows }
}
