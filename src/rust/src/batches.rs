//! Checking and solving each matrix of a batch.

use gendet_core::answer::Answer;
use gendet_core::matrix::Matrix;
use gendet_core::run::{Cost, Run};
use gendet_core::{Error, ErrorKind, Result};

use crate::input::Batch;

/// `what` starts the refusal of the batch. An item that is refused by itself is named.
pub fn solve_each(
    (batch, arg): (&Batch, &str),
    what: &str,
    predict: impl Fn(&Matrix) -> Result<Cost>,
    solve: impl Fn(usize, &Matrix, &Run) -> Result<Answer> + Sync,
    run: &Run,
) -> Result<Vec<Answer>> {
    let solve = |index, run: &Run| {
        solve(index, &batch.item(index), run).map_err(|error| match (error.kind, batch) {
            (ErrorKind::TooLarge, Batch::Array(_) | Batch::List(_)) => {
                error.hint(format!("The matrix is {}.", batch.label(arg, index)))
            }
            _ => error,
        })
    };
    run.batch(what, batch.count(), &|index| predict(&batch.item(index)), &solve)
}

/// `check` gets each matrix, and a way to name it. Those of an array are all alike.
pub fn check_each(
    batch: &Batch,
    arg: &str,
    check: fn(&Matrix, &dyn Fn() -> String) -> Result<()>,
) -> Result<()> {
    let stacks = batch.stacks();
    let mut filled = stacks.iter().enumerate().filter(|(_, stack)| stack.count > 0);
    filled.try_for_each(|(index, stack)| check(&stack.item(0), &|| batch.label(arg, index)))
}

pub fn check_square(matrix: &Matrix, label: &dyn Fn() -> String) -> Result<()> {
    let Matrix { rows, cols, .. } = *matrix;
    if rows == cols {
        return Ok(());
    }
    let error = Error::shape(format!("{} must be square, not {rows} x {cols}.", label()));
    Err(match rows == cols + 1 {
        true => {
            error.hint("If its rows are points, `simplex_volume()` gives the volume between them.")
        }
        false => error,
    })
}
