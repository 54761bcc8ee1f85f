//! All the minors of order n - 1, from one factorisation.

use super::structure::survey;
use super::{closed, determinant, exact, floating};
use crate::answer::estimate::wide;
use crate::answer::{Accuracy, Answer, Estimate, Goal, Value, Verdict};
use crate::factor::budget::Budget;
use crate::factor::lu;
use crate::factor::shape::{Shape, Square};
use crate::matching::Matching;
use crate::matrix::{Matrix, NonFinite};
use crate::run::{Cost, Run};
use crate::Result;

/// The factors, the answers, and the copies that lead from one to the other and on to the host.
const BYTES_PER_MINOR: f64 = 110.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// Entry (i, j) is the determinant without row i and column j.
    Minors,
    /// The minors, negated where i + j is odd.
    Cofactors,
    /// The cofactors, transposed.
    Adjugate,
}

/// Column by column, for a square matrix. A tolerance is relative to the largest minor.
pub fn minors(
    matrix: &Matrix,
    arrangement: Arrangement,
    accuracy: Accuracy,
    run: &Run,
) -> Result<Vec<Answer>> {
    let order = matrix.rows;
    let cells = order as f64 * order as f64;
    let seconds = 6.0 * lu::seconds::<f64>(Shape::dense(order), run);
    run.admit("This matrix of minors", Cost::new(seconds, cells * BYTES_PER_MINOR))?;
    let mut answers = adjugate(&matrix.dense(run)?, accuracy, run)?;
    if arrangement == Arrangement::Adjugate {
        return Ok(answers);
    }
    for col in 0..order {
        run.check()?;
        for row in 0..col {
            let places = [col * order + row, row * order + col];
            answers.swap(places[0], places[1]);
            if arrangement == Arrangement::Minors && (row + col) % 2 == 1 {
                for place in places {
                    answers[place] = -std::mem::take(&mut answers[place]);
                }
            }
        }
    }
    Ok(answers)
}

/// The determinant without one row and one column, of a matrix that has no missing entry.
pub fn minor(
    matrix: &Matrix,
    (row, col): (usize, usize),
    accuracy: Accuracy,
    run: &Run,
) -> Result<Answer> {
    let without = |line: usize| (0..matrix.rows).filter(|&other| other != line).collect::<Vec<_>>();
    determinant(&matrix.submatrix(&without(row), &without(col)), accuracy, run)
}

/// One entry of the adjugate, by itself. They are counted column by column.
fn adjugate_entry(matrix: &Matrix, index: usize, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    let (row, col) = (index / matrix.rows, index % matrix.rows);
    let minor = minor(matrix, (row, col), accuracy, run)?;
    Ok(if (row + col) % 2 == 1 { -minor } else { minor })
}

/// An entry that is not finite spoils just the minors that hold it.
fn adjugate(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    if matrix.non_finite().is_none() {
        return finite_adjugate(matrix, accuracy, run);
    }
    let order = matrix.rows;
    let kinds: Vec<Option<NonFinite>> = (0..order * order)
        .map(|index| matrix.cell(index % order, index / order).non_finite())
        .collect();
    let kept = kinds.iter().enumerate().map(|(index, kind)| kind.is_none().then_some(index));
    let mended = Matrix::new(order, order, matrix.entries.pick(kept));
    let mut answers = finite_adjugate(&mended, accuracy, run)?;
    for kind in [NonFinite::Infinite, NonFinite::NotANumber, NonFinite::Missing] {
        let has = |row: usize, col: usize| usize::from(kinds[col * order + row] == Some(kind));
        let count = |in_line: &dyn Fn(usize, usize) -> usize| -> Vec<usize> {
            (0..order).map(|line| (0..order).map(|at| in_line(line, at)).sum()).collect()
        };
        let (in_row, in_col) = (count(&has), count(&|col, row| has(row, col)));
        let total: usize = in_row.iter().sum();
        for (index, answer) in answers.iter_mut().enumerate() {
            let (row, col) = (index / order, index % order);
            if total + has(row, col) > in_row[row] + in_col[col] {
                *answer = Answer::NonFinite(kind);
            }
        }
    }
    Ok(answers)
}

fn finite_adjugate(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    let order = matrix.rows;
    if order <= closed::THROUGH_ORDER {
        return (0..order * order)
            .map(|index| adjugate_entry(matrix, index, accuracy, run))
            .collect();
    }
    if survey(matrix, run).is_sparse
        && Matching::largest(&matrix.pattern(), run)?.size() + 1 < order
    {
        return Ok(vec![Value::integer(0).answer(accuracy); order * order]);
    }
    by_elimination(&Square::dense(matrix.view()), accuracy, run)
}

/// Any doubt is attached to the largest entry.
fn by_elimination(square: &Square, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    let budget = Budget::new(&square.storage, square.shape.order, accuracy, false);
    let Some(Budget { effort, goal, may_be_exact }) = budget else {
        return exact::adjugate(square, accuracy, run);
    };
    let rounded = floating::adjugate(square, effort, run)?;
    let (largest, floating::Adjugate { entries, fraction, .. }) = (rounded.largest(), rounded);
    let estimate = Estimate::to_first_order(wide(entries[largest]), fraction);
    let is_accurate = estimate.relative_error() <= goal.tol;
    // Of an integer matrix, the entries that may be below 2^53. A few are found one by one.
    let is_unclear = |&at: &usize| {
        let own = Estimate { value: wide(entries[at]), ..estimate };
        Goal { tol: f64::MAX, ..goal }.verdict(&own) != Verdict::Near
    };
    let (order, integer) = (square.shape.order, goal.integer && may_be_exact);
    let unclear: Vec<usize> =
        (0..entries.len()).filter(|at| integer && is_unclear(at)).take(order / 4 + 1).collect();
    if (!is_accurate && may_be_exact) || unclear.len() > order / 4 {
        return exact::adjugate(square, accuracy, run);
    }
    let mut answers: Vec<Answer> = entries.iter().copied().map(Answer::Float).collect();
    for index in unclear {
        answers[index] = adjugate_entry(&square.storage, index, accuracy, run)?;
    }
    if !is_accurate {
        answers[largest] = Value::Near(estimate).answer(accuracy);
    }
    Ok(answers)
}
