//! Many matrices at once, with threads across them.

use num_complex::Complex64;

use super::expansion::Expansion;
use super::{closed, exact, Method};
use crate::answer::{Accuracy, Answer};
use crate::factor::lu;
use crate::factor::shape::Shape;
use crate::matrix::Matrix;
use crate::run::{Cost, Run};
use crate::Result;

/// The cost of a batch is predicted from this many of its items.
const SAMPLES: usize = 16;

/// The work that a thread takes at once.
const SECONDS_PER_GROUP: f64 = 1e-4;

/// A few items that each take this long are better off with all the threads in turn.
const LARGE_FROM_SECONDS: f64 = 0.02;

/// The memory for one answer, besides its digits.
const BYTES_PER_ROUNDED: f64 = 72.0;
const BYTES_PER_EXACT: f64 = 600.0;

/// `solve(i)` for each of `count` items. `predict(i)` is its cost.
pub fn each_of(
    count: usize,
    predict: &dyn Fn(usize) -> Result<Cost>,
    solve: &(dyn Fn(usize, &Run) -> Result<Answer> + Sync),
    run: &Run,
) -> Result<Vec<Answer>> {
    if count <= 1 {
        return (0..count).map(|index| solve(index, run)).collect();
    }
    let samples = SAMPLES.min(count);
    let (mut cost, weight) = (Cost::default(), count as f64 / samples as f64);
    for sample in 0..samples {
        let Cost { seconds, bytes } = predict(sample * count / samples)?;
        cost = Cost::new(cost.seconds + weight * seconds, cost.bytes + weight * bytes);
    }
    let mean = cost.seconds / count as f64;
    let job = run.job("This batch of determinants", cost)?;
    let few_and_large = mean >= LARGE_FROM_SECONDS && count < 4 * run.threads();
    let group = ((SECONDS_PER_GROUP / mean) as usize).clamp(1, count);
    let mut answers = vec![Answer::float(0.0); count];
    let groups = answers.chunks_mut(group).zip((0..count).step_by(group));
    run.for_each(
        if few_and_large { 0.0 } else { cost.seconds },
        groups,
        |(answers, first), run| {
            for (answer, index) in answers.iter_mut().zip(first..) {
                *answer = solve(index, run)?;
            }
            job.advance(answers.len() as f64 / count as f64)
        },
    )?;
    Ok(answers)
}

/// The usual time for the determinant of a matrix like this one, or of it beside ones, and the
/// memory that its answer keeps, with the copies on the way to the host.
pub fn predicted_cost(
    matrix: &Matrix,
    accuracy: Accuracy,
    method: Method,
    run: &Run,
) -> Result<Cost> {
    let is_exact = accuracy == Accuracy::Exact;
    let bytes =
        if is_exact || method == Method::Minors { BYTES_PER_EXACT } else { BYTES_PER_ROUNDED };
    let (order, shape) = (matrix.rows, Shape::dense(matrix.rows));
    let seconds = if matrix.entries.is_empty() || matrix.non_finite().is_some() {
        5e-8
    } else if method == Method::Minors {
        3e-6 + Expansion::new(matrix, run)?.floating_seconds()
    } else if matrix.stored.is_some() {
        1e-6 + matrix.entries.len() as f64 * 2e-7
    } else if is_exact {
        let size = exact::Size::like(matrix, run)?;
        return Ok(Cost::new(exact::typical_seconds(size, run), bytes + 1.5 * size.bits));
    } else if order <= closed::THROUGH_ORDER && method == Method::Auto && matrix.doubles().is_some()
    {
        4e-8
    } else {
        let passes = if method == Method::Auto && matrix.is_integer() { 2.0 } else { 1.0 };
        let pass = if matrix.is_complex() { lu::seconds::<Complex64> } else { lu::seconds::<f64> };
        1e-6 + passes * pass(shape, run)
    };
    Ok(Cost::new(seconds, bytes))
}
