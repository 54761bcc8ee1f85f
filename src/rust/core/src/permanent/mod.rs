//! The permanent, of a matrix of any shape.
//!
//! The matrix is first split into irreducible components (`component`). Each component then takes the
//! cheapest algorithm by predicted cost, and dearer ones only if it must (`ladder`).
//!
//! | component | floating | exact |
//! | --- | --- | --- |
//! | dense, up to order 8 | `glynn::small` | as below |
//! | dense, or with some lines repeated, or near to square | `glynn::floating` | `glynn::limbs`, or `glynn::modular` for long or complex entries |
//! | banded, a grid, or otherwise sparse | `minors`, `tracked` | `minors`, in big integers |
//! | few distinct lines, or far from square | `repeated`, `tracked` | `repeated`, in big integers |
//!
//! `gradient` finds all the minors at once.

mod batch;
mod budget;
mod component;
mod costs;
mod expansion;
#[cfg(test)]
mod families;
mod glynn;
mod gradient;
mod integers;
mod ladder;
mod plain;
mod repeated;
#[cfg(test)]
mod tests;

pub use batch::{fingerprint, permanents};
pub use glynn::run_blocks;
pub use gradient::{pair_probabilities, permanent_minors};

use crate::answer::{Accuracy, Answer, Product, Value};
use crate::matrix::Matrix;
use crate::run::{Cost, Executor, Run};
use crate::Result;
use component::Component;
use ladder::Ladder;

const WHAT: &str = "This permanent";
const WHAT_MINORS: &str = "This permanent's matrix of minors";
const WHAT_PROBABILITIES: &str = "This matrix of probabilities";

/// Components this quick are done before the rest are admitted, since one of them may be zero.
const QUICK_SECONDS: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    /// One pass in doubles, with no check.
    Glynn,
    /// One expansion with no check: exact for integer entries, or when asked.
    Minors,
}

pub fn permanent(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    let answers =
        permanents(&[matrix.view().into()], accuracy, Method::Auto, &Executor::default(), run)?;
    Ok(answers.into_iter().next().expect("one answer a matrix"))
}

fn by_method(
    matrix: &Matrix,
    accuracy: Accuracy,
    method: Method,
    executor: &Executor,
    run: &Run,
) -> Result<Answer> {
    if let Some(kind) = matrix.non_finite() {
        return Ok(Answer::NonFinite(kind));
    }
    match method {
        Method::Auto => planned(matrix, accuracy, executor, run),
        Method::Glynn => plain::by_glynn(&Component::entire(matrix, run)?, executor, run),
        Method::Minors => plain::by_minors(&Component::entire(matrix, run)?, accuracy, run),
    }
}

/// The cost of [`by_method`], if its first attempts succeed.
fn predict(
    matrix: &Matrix,
    accuracy: Accuracy,
    method: Method,
    executor: &Executor,
    run: &Run,
) -> Result<Cost> {
    match method {
        _ if matrix.non_finite().is_some() => Ok(Cost::default()),
        Method::Auto => {
            let components = component::split(matrix, run)?.unwrap_or_default();
            Ok(plan(&components, accuracy, executor, run)?
                .iter()
                .fold(Cost::default(), |sum, it| sum + it.1))
        }
        Method::Glynn => plain::glynn_cost(&Component::entire(matrix, run)?, run),
        Method::Minors => plain::minors_cost(&Component::entire(matrix, run)?, run),
    }
}

fn planned(matrix: &Matrix, accuracy: Accuracy, executor: &Executor, run: &Run) -> Result<Answer> {
    let zero = || Value::integer(0).answer(accuracy);
    let Some(components) = component::split(matrix, run)? else {
        return Ok(zero());
    };
    let ladders = plan(&components, accuracy, executor, run)?;
    let mut unadmitted = Some(ladders.iter().fold(Cost::default(), |sum, it| sum + it.1));
    let mut product = Product::new(accuracy);
    for component in components.iter().filter(|component| component.is_single()) {
        product.push(Value::of_entry(&component.matrix(), accuracy, run)?);
    }
    let several = ladders.len() > 1;
    for (ladder, cost) in ladders {
        if let Some(total) = unadmitted.take_if(|_| several && cost.seconds > QUICK_SECONDS) {
            executor.admit(WHAT, total, run)?;
        }
        let value = ladder.climb(executor, run)?;
        if value.is_surely_zero() {
            return Ok(zero());
        }
        product.push(value);
        run.check()?;
    }
    product.finish(run)
}

/// The components of more than one entry, cheapest first. They share the tolerance.
fn plan<'a>(
    components: &'a [Component],
    accuracy: Accuracy,
    executor: &Executor,
    run: &Run,
) -> Result<Vec<(Ladder<'a>, Cost)>> {
    let components: Vec<&Component> =
        components.iter().filter(|component| !component.is_single()).collect();
    let tol_part = accuracy.part(1.0 / components.len() as f64);
    let costed = |ladder: Ladder<'a>| {
        let cost = ladder.cost(executor, run);
        (ladder, cost)
    };
    let mut ladders = components
        .into_iter()
        .map(|component| Ladder::new(component, tol_part, executor, run).map(costed))
        .collect::<Result<Vec<_>>>()?;
    ladders.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
    Ok(ladders)
}
