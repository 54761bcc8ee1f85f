//! The methods that make one pass over the matrix as it is, and check nothing.

use super::component::{Component, Kind, Side};
use super::expansion::{plan_subsets, Order};
use super::glynn::{self, Precision, SignedRows};
use super::integers::IntegerEntries;
use crate::answer::estimate::widen;
use crate::answer::{Accuracy, Answer};
use crate::minors::{Expansion, Price};
use crate::run::{Cost, Executor, Run};
use crate::Result;

/// Each row of ones adds to the cancellation in Glynn's formula. Past this many, an unchecked
/// pass would lose too much, and the matrix is expanded by minors instead.
const MOST_PADDING: usize = 16;

fn square(component: &Component) -> Option<SignedRows<'_>> {
    let short = component.count(Side::Short);
    let lines: Vec<Kind> = (0..short).map(|line| Kind { line, copies: 1 }).collect();
    (short > 0 && component.count(Side::Long) - short <= MOST_PADDING)
        .then(|| SignedRows::new(component, Side::Short, &lines))
}

pub fn by_glynn(component: &Component, executor: &Executor, run: &Run) -> Result<Answer> {
    let Some(square) = square(component) else {
        return rounded(&expansion(component, run)?, component, run);
    };
    executor.admit(super::WHAT, glynn_cost(component, run)?, run)?;
    let estimate = glynn::floating(
        &square,
        &widen(&component.entries),
        Precision::Double,
        None,
        executor,
        run,
    )?;
    Ok(Answer::Float(estimate.value.to_complex()))
}

pub fn glynn_cost(component: &Component, run: &Run) -> Result<Cost> {
    square(component).map_or_else(
        || minors_cost(component, run),
        |square| Ok(glynn::floating_cost(&square, Precision::Double, run)),
    )
}

pub fn by_minors(component: &Component, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    let expansion = expansion(component, run)?;
    run.admit(super::WHAT, expansion.cost(Price::rounded(component.is_complex())))?;
    if accuracy != Accuracy::Exact && !component.is_integer() {
        return rounded(&expansion, component, run);
    }
    let integers = IntegerEntries::new(component, run)?;
    let value = expansion.exact(false, &integers.entries, integers.loose_bits, run)?;
    Ok(integers.value(value).answer(Accuracy::Exact))
}

pub fn minors_cost(component: &Component, run: &Run) -> Result<Cost> {
    Ok(expansion(component, run)?.cost(Price::rounded(component.is_complex())))
}

fn rounded(order: &Order, component: &Component, run: &Run) -> Result<Answer> {
    order.rounded(false, &widen(&component.entries), component.is_complex(), run).map(Answer::Float)
}

fn expansion(component: &Component, run: &Run) -> Result<Order<'static>> {
    plan_subsets(component, f64::INFINITY, run).map(Order::Subsets)
}
