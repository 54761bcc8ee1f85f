//! The matrix of a permanent's minors.

use num_traits::Zero;

use super::ladder::{Grade, Ladder};
use super::ways::{all_cells, Cells};
use crate::answer::estimate::{modulus, ratio};
use crate::answer::{Accuracy, Answer, Estimate, Goal, Value, Verdict};
use crate::matching::{Block, Matching};
use crate::matrix::{Matrix, Pattern};
use crate::minors::minors_despite_non_finite;
use crate::number::Scaled;
use crate::permanent::component::Component;
use crate::permanent::{permanent, WHAT_MINORS};
use crate::run::{Cost, Run};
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

fn of_tall(entire: &Component, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    let (pattern, exact) = (&entire.pattern, accuracy == Accuracy::Exact);
    let zeros = || vec![Value::integer(0).answer(accuracy); pattern.rows() * pattern.cols()];
    let is_split = entire.is_square() && !entire.is_dense();
    let blocks = if is_split { connected_blocks(pattern) } else { Vec::new() };
    if !entire.is_dense() && Matching::largest(pattern, run)?.size() + 1 < pattern.cols() {
        return Ok(zeros());
    }
    if blocks.len() <= 1 || blocks.iter().any(|block| block.rows.len() != block.cols.len()) {
        return judged(Ladder::new(entire, Cells::All, exact, run)?, entire, accuracy, run);
    }

    // In a direct sum of squares, a minor is one block's minor times the others' permanents.
    let components = entire.restricted(&blocks, run)?;
    let ladders = components.iter().map(|it| Ladder::new(it, Cells::All, exact, run));
    let ladders = ladders.collect::<Result<Vec<_>>>()?;
    let total =
        ladders.iter().try_fold(Cost::default(), |sum, it| it.cost(run).map(|it| sum + it))?;
    run.admit(WHAT_MINORS, total)?;
    let value = |answer| Value::try_from(answer).expect("the entries are finite");
    let part = accuracy.part(0.5 / blocks.len() as f64);
    let permanents = components.iter().map(|it| permanent(&it.matrix(), part, run).map(value));
    let others = products_of_others(permanents.collect::<Result<_>>()?, run)?;
    let mut answers = zeros();
    for (((block, component), ladder), others) in
        blocks.iter().zip(&components).zip(ladders).zip(others)
    {
        let minors = judged(ladder, component, accuracy.part(0.5), run)?;
        for ((row, col), minor) in all_cells(block.rows.len(), block.cols.len()).zip(minors) {
            answers[block.cols[col] * pattern.rows() + block.rows[row]] =
                times(&value(minor), &others).answer(accuracy);
        }
        run.check()?;
    }
    Ok(answers)
}

/// Climbs the ladder, and marks the minors that are still in doubt.
fn judged(
    ladder: Ladder,
    component: &Component,
    accuracy: Accuracy,
    run: &Run,
) -> Result<Vec<Answer>> {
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

fn times(a: &Value, b: &Value) -> Value {
    match (a, b) {
        (Value::Exact(a, below), Value::Exact(b, other)) => Value::Exact(a * b, below * other),
        _ => Value::Near(a.estimate() * b.estimate()),
    }
}

/// For each factor, the product of all the others. Any may be zero, so nothing is divided.
fn products_of_others(factors: Vec<Value>, run: &Run) -> Result<Vec<Value>> {
    let mut products = vec![Value::integer(1)];
    for (index, factor) in factors[..factors.len() - 1].iter().enumerate() {
        run.check()?;
        products.push(times(&products[index], factor));
    }
    let mut after = Value::integer(1);
    for (product, factor) in products.iter_mut().zip(&factors).rev() {
        run.check()?;
        (*product, after) = (times(product, &after), times(&after, factor));
    }
    Ok(products)
}

/// The connected components of the pattern's bipartite graph, but for rows that have no cell.
fn connected_blocks(pattern: &Pattern) -> Vec<Block> {
    let by_row = pattern.transposed().0;
    let (mut row_seen, mut col_seen) = (vec![false; pattern.rows()], vec![false; pattern.cols()]);
    let is_new = |seen: &mut bool| !std::mem::replace(seen, true);
    let mut blocks = Vec::new();
    for start in 0..pattern.cols() {
        let mut block = Block::default();
        let mut waiting = Vec::from_iter(is_new(&mut col_seen[start]).then_some(start));
        while let Some(col) = waiting.pop() {
            block.cols.push(col);
            let rows = pattern.column(col).iter().map(|&row| row as usize);
            for row in rows.filter(|&row| is_new(&mut row_seen[row])) {
                block.rows.push(row);
                let cols = by_row.column(row).iter().map(|&col| col as usize);
                waiting.extend(cols.filter(|&col| is_new(&mut col_seen[col])));
            }
        }
        block.rows.sort_unstable();
        block.cols.sort_unstable();
        blocks.extend((!block.cols.is_empty()).then_some(block));
    }
    blocks
}
