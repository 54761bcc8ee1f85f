//! The matrix of a permanent's minors.

use num_traits::Zero;

use super::ladder::{Grade, Ladder};
use super::ways::{all_cells, Cells, Diagonal, Problem};
use crate::answer::estimate::{modulus, ratio};
use crate::answer::{Accuracy, Answer, Estimate, Goal, Value, Verdict};
use crate::matching::Matching;
use crate::matrix::Matrix;
use crate::minors::minors_despite_non_finite;
use crate::number::Scaled;
use crate::permanent::component::Component;
use crate::permanent::WHAT_MINORS;
use crate::run::Run;
use crate::Result;

/// The sums, their estimates, the answers, and the host's copy.
const BYTES_PER_MINOR: f64 = 300.0;

/// Column by column: the permanent without each cell's row and column. A tolerance is relative to
/// the largest minor.
pub fn permanent_minors(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    let (rows, cols) = (matrix.rows, matrix.cols);
    run.admit_bytes(WHAT_MINORS, rows as f64 * cols as f64 * BYTES_PER_MINOR)?;
    if matrix.non_finite().is_some() {
        let of_finite = |matrix: &Matrix| permanent_minors(matrix, accuracy, run);
        return minors_despite_non_finite(
            &matrix.dense(run)?,
            |row, col| col * rows + row,
            of_finite,
        );
    }
    if rows * cols == 0 {
        return Ok(Vec::new());
    }
    let entire = Component::entire(matrix, run)?;
    let mut answers = of_tall(&entire, accuracy, run)?;
    if rows >= cols {
        return Ok(answers);
    }
    Ok(all_cells(rows, cols)
        .map(|(row, col)| std::mem::take(&mut answers[row * cols + col]))
        .collect())
}

/// Climbs the ladder, and marks the minors that are still in doubt.
fn of_tall(component: &Component, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    let (pattern, exact) = (&component.pattern, accuracy == Accuracy::Exact);
    if !component.is_dense() && Matching::largest(pattern, run)?.size() + 1 < pattern.cols() {
        return Ok(vec![Value::integer(0).answer(accuracy); pattern.rows() * pattern.cols()]);
    }
    let diagonal = Diagonal::of(component, run)?;
    let ladder = Ladder::new(Problem::new(component, Cells::All), diagonal.as_ref(), exact, run)?;
    let tol = match accuracy {
        Accuracy::Within(tol) => tol,
        Accuracy::Exact => 0.0,
    };
    let goal = Goal { tol, integer: component.is_integer() };
    let grade = |minors: &[Estimate]| {
        let largest = largest(minors.iter().copied());
        if minors.iter().all(|minor| goal.verdict(minor) != Verdict::Short) {
            Grade::Good
        } else if minors.iter().all(|minor| beside(largest, goal, minor).is_some()) {
            Grade::Passable
        } else if goal.integer {
            Grade::Useless
        } else {
            Grade::Doubtful
        }
    };
    let minors = ladder.climb(grade, run)?;
    let near =
        |minor: &Value| if let Value::Near(estimate) = minor { Some(*estimate) } else { None };
    let largest = largest(minors.iter().filter_map(near));
    let answer = |minor: Value| {
        run.check()?;
        Ok(near(&minor).and_then(|it| beside(largest, goal, &it)).unwrap_or(minor).answer(accuracy))
    };
    minors.into_iter().map(answer).collect()
}

/// The least that the largest modulus can be.
fn largest(minors: impl Iterator<Item = Estimate>) -> Scaled<f64> {
    let larger = |a: Scaled<f64>, b: Scaled<f64>| if (b - a).mantissa() > 0.0 { b } else { a };
    minors.map(|minor| modulus(minor.value) - minor.error).fold(Scaled::zero(), larger)
}

/// The minor, freed of its error, if that is small beside the largest and no integer's digit is lost.
fn beside(largest: Scaled<f64>, goal: Goal, minor: &Estimate) -> Option<Value> {
    let is_small = minor.error.is_zero() || ratio(minor.error, largest) <= goal.tol;
    let tol = if is_small { f64::INFINITY } else { goal.tol };
    match (goal.integer, is_small) {
        (false, true) => Some(Value::Near(Estimate::exactly(minor.value))),
        _ => Goal { tol, ..goal }.accept(*minor).map(|value| match value {
            Value::Near(estimate) => Value::Near(Estimate::exactly(estimate.value)),
            integer => integer,
        }),
    }
}
