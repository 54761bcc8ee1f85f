//! Finds one component's permanent by the cheapest algorithm, and climbs to dearer ones until the
//! result is good enough.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use super::component::{Component, Side};
use super::expansion::Order;
use super::glynn::{self, Precision, SignedRows};
use super::integers::IntegerEntries;
use super::repeated::Multisets;
use super::WHAT;
use crate::answer::estimate::{modulus, ratio, widen, Estimate};
use crate::answer::{Accuracy, Goal, Value};
use crate::minors::{Expansion, Plan, Price};
use crate::number::ldexp;
use crate::run::{Cost, Executor, Run};
use crate::{ErrorKind, Result};

/// Below this, Glynn's formula takes less time than looking for a better way.
const PLANNING_SECONDS: f64 = 30e-6;
/// With more cells than this in every line, there are too many subsets in any order.
const HOPELESS_CELLS: usize = 45;
/// Work beyond this is kept only to quote in the refusal.
const HOPELESS_SECONDS: f64 = 1e9;

/// Integers go straight to an exact algorithm that is at most this many times dearer.
const EXACTNESS_PREMIUM: f64 = 4.0;
/// For other entries, a further attempt may take this long, or this many times the last.
const BUDGET_SECONDS: f64 = 10.0;
const BUDGET_RATIO: f64 = 12.0;
/// An attempt this quick is made even if the value could be called zero.
const PROMPT_SECONDS: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rung {
    Glynn(Precision),
    GlynnModular,
    /// These two give the index of an expansion.
    Tracked(usize),
    Exact(usize),
}

pub struct Ladder<'a> {
    component: &'a Component,
    accuracy: Accuracy,
    square: Option<SignedRows<'a>>,
    expansions: Vec<Order<'a>>,
    integers: Option<IntegerEntries>,
    /// Those not yet tried, cheapest first.
    rungs: Vec<(Rung, Cost)>,
}

impl<'a> Ladder<'a> {
    pub fn new(component: &'a Component, accuracy: Accuracy, run: &Run) -> Result<Self> {
        let kinds = [Side::Short, Side::Long].map(|side| (side, component.kinds(side)));
        run.check()?;
        let squares =
            kinds.iter().filter(|(side, _)| *side == Side::Short || component.is_square());
        let squares = squares.map(|(side, kinds)| SignedRows::new(component, *side, kinds));
        let seconds =
            |square: &SignedRows| glynn::floating_cost(square, Precision::Double, run).seconds;
        let square = squares
            .filter(|square| square.fits_kernel() || seconds(square) > HOPELESS_SECONDS)
            .min_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        let mut expansions: Vec<_> = kinds
            .map(|(side, kinds)| {
                Order::Multisets(component, Multisets::new(component, side, kinds))
            })
            .into();

        let price = Price::tracked(component.is_complex());
        let to_beat = expansions
            .iter()
            .map(|it| it.cost(price).seconds)
            .chain(square.as_ref().map(seconds))
            .fold(f64::INFINITY, f64::min);
        if to_beat > PLANNING_SECONDS && may_be_narrow(component) {
            expansions.push(plan_subsets(component, to_beat, run)?);
        }
        let mut ladder =
            Self { component, accuracy, square, expansions, integers: None, rungs: Vec::new() };
        if accuracy != Accuracy::Exact {
            let precisions = ladder.square.iter().flat_map(|square| {
                [Precision::Double, Precision::Twofold].map(|precision| {
                    (Rung::Glynn(precision), glynn::floating_cost(square, precision, run))
                })
            });
            let tracked = ladder
                .expansions
                .iter()
                .enumerate()
                .map(|(index, it)| (Rung::Tracked(index), it.cost(price)));
            ladder.rungs = precisions.chain(tracked).collect();
            ladder.sort();
        }
        let quickest =
            ladder.expansions.iter().map(|it| it.cost(price).seconds).fold(to_beat, f64::min);
        if quickest > HOPELESS_SECONDS
            && !ladder.square.as_ref().is_some_and(SignedRows::fits_kernel)
        {
            // No memory holds this expansion, so it will be refused whatever the limits are.
            ladder.rungs = vec![(Rung::Tracked(0), Cost::seconds(quickest))];
        } else if accuracy == Accuracy::Exact || component.is_integer() {
            ladder.add_exact_rungs(run)?;
        }
        Ok(ladder)
    }

    /// The cost of the first attempt.
    pub fn cost(&self, executor: &Executor, run: &Run) -> Cost {
        self.rungs[self.next_rung(executor, run).unwrap_or(0)].1
    }

    pub fn climb(mut self, executor: &Executor, run: &Run) -> Result<Value> {
        let Accuracy::Within(tol) = self.accuracy else {
            let first = self.next_rung(executor, run)?;
            return self.attempt(self.rungs[first].0, executor, run);
        };
        let integers = self.component.is_integer();
        let (mut best, mut spent): (Option<Estimate>, f64) = (None, 0.0);
        let mut may_be_zero = false;
        loop {
            let next = self.next_rung(executor, run).map(|place| self.rungs.remove(place));
            let seconds = next.as_ref().map_or(f64::INFINITY, |next| next.1.seconds);
            if let Some(estimate) = best.filter(|_| !integers) {
                if may_be_zero
                    && seconds > PROMPT_SECONDS.max(spent)
                    && self.cancels_out(&estimate, executor, run)?
                {
                    return Ok(Value::Exact(Complex::zero(), BigInt::one()));
                }
                if seconds > BUDGET_SECONDS.max(BUDGET_RATIO * spent) {
                    return Ok(Value::Near(estimate));
                }
            }
            let (rung, cost) = next?;
            let estimate = match self.attempt(rung, executor, run) {
                Ok(Value::Near(estimate)) => estimate,
                // An expansion can outgrow its predicted memory.
                Err(error)
                    if error.kind == ErrorKind::TooLarge
                        && self.next_rung(executor, run).is_ok() =>
                {
                    continue
                }
                settled => return settled,
            };
            if let Some(factor) = (Goal { tol, integer: integers }).accept(estimate) {
                return Ok(factor);
            }
            best = Some(best.map_or(estimate, |best| estimate.or_better(best)));
            spent += cost.seconds;
            may_be_zero |= rung != Rung::Glynn(Precision::Double);
            self.rungs.retain(|(other, _)| !is_no_better(*other, rung));
            self.add_exact_rungs(run)?;
        }
    }

    pub fn attempt(&self, rung: Rung, executor: &Executor, run: &Run) -> Result<Value> {
        let component = self.component;
        let square = || self.square.as_ref().expect("planned with its rung");
        let integers = || self.integers.as_ref().expect("made with its rung");
        let exact = |numerator| Value::Exact(numerator, integers().denominator.clone());
        match rung {
            Rung::Glynn(precision) => {
                // Integer entries may need more than a relative error.
                let tol = match self.accuracy {
                    Accuracy::Within(tol) if !component.is_integer() => Some(tol),
                    _ => None,
                };
                glynn::floating(square(), &widen(&component.entries), precision, tol, executor, run)
                    .map(Value::Near)
            }
            Rung::Tracked(index) => self.expansions[index]
                .tracked(false, &widen(&component.entries), component.is_complex(), run)
                .map(Value::Near),
            Rung::GlynnModular => glynn::modular(square(), integers(), executor, run).map(exact),
            Rung::Exact(index) => self.expansions[index]
                .exact(false, &integers().entries, integers().loose_bits, run)
                .map(exact),
        }
    }

    fn add_exact_rungs(&mut self, run: &Run) -> Result<()> {
        if self.integers.is_some() {
            return Ok(());
        }
        let integers = self.integers.insert(IntegerEntries::new(self.component, run)?);
        let modular = self
            .square
            .iter()
            .map(|square| (Rung::GlynnModular, glynn::modular_cost(square, integers, run)));
        let expanded = self
            .expansions
            .iter()
            .enumerate()
            .map(|(index, it)| (Rung::Exact(index), it.cost(integers.price())));
        self.rungs.extend(modular.chain(expanded));
        self.sort();
        Ok(())
    }

    fn sort(&mut self) {
        let rank = |(rung, cost): &(Rung, Cost)| match rung {
            Rung::GlynnModular | Rung::Exact(_) => cost.seconds / EXACTNESS_PREMIUM,
            _ => cost.seconds,
        };
        self.rungs.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    }

    /// The first rung that is within the limits, or else the refusal of the quickest.
    fn next_rung(&self, executor: &Executor, run: &Run) -> Result<usize> {
        let admit = |&(rung, cost): &(Rung, Cost)| match rung {
            Rung::Glynn(_) | Rung::GlynnModular => executor.admit(WHAT, cost, run),
            Rung::Tracked(_) | Rung::Exact(_) => run.serial().admit(WHAT, cost),
        };
        if let Some(place) = self.rungs.iter().position(|rung| admit(rung).is_ok()) {
            return Ok(place);
        }
        let quickest = self.rungs.iter().min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        quickest.map_or_else(|| run.admit(WHAT, Cost::seconds(f64::NAN)), admit).map(|()| 0)
    }

    /// Whether the terms are shown to cancel to below 2^-64 of the sum of their moduli.
    fn cancels_out(&self, estimate: &Estimate, executor: &Executor, run: &Run) -> Result<bool> {
        const ROUGH: f64 = 0.25;
        let moduli: Vec<f64> =
            widen(&self.component.entries).into_iter().map(|x| modulus(x).value()).collect();
        if self.component.is_positive() || !moduli.iter().all(|x| x.is_normal()) {
            return Ok(false);
        }
        let moduli = Component { pattern: self.component.pattern.clone(), entries: moduli.into() };
        let size =
            Ladder::new(&moduli, Accuracy::Within(ROUGH), run)?.climb(executor, run)?.estimate();
        let most = modulus(estimate.value) + estimate.error;
        Ok(size.relative_error() <= ROUGH
            && ratio(most, modulus(size.value)) < ldexp(1.0 - 2.0 * ROUGH, -64))
    }
}

/// Whether `other` would fail wherever `failed` did.
fn is_no_better(other: Rung, failed: Rung) -> bool {
    matches!(
        (other, failed),
        (Rung::Glynn(Precision::Double), _) | (Rung::Tracked(_), Rung::Tracked(_))
    )
}

fn may_be_narrow(component: &Component) -> bool {
    let pattern = &component.pattern;
    let mut row_cells = vec![0; pattern.rows()];
    let sparse_col = component.is_square()
        && (0..pattern.cols()).any(|col| pattern.column(col).len() <= HOPELESS_CELLS);
    !component.is_dense()
        && (sparse_col || {
            pattern.cells().for_each(|(row, _)| row_cells[row] += 1);
            row_cells.iter().any(|&cells| cells <= HOPELESS_CELLS)
        })
}

/// The plan's first prediction is only a bound, so a little of the time at stake goes to sharpen it.
pub fn plan_subsets(
    component: &Component,
    seconds_to_beat: f64,
    run: &Run,
) -> Result<Order<'static>> {
    let mut plan = Plan::new(&component.pattern, run)?;
    let bound = plan.cost(0.0, 0.0).seconds;
    if bound > PROMPT_SECONDS {
        plan.sharpen((bound.min(seconds_to_beat) / 30.0).min(0.1), run)?;
    }
    Ok(Order::Subsets(plan))
}

#[cfg(test)]
impl<'a> Ladder<'a> {
    pub fn with_every_rung(component: &'a Component, run: &Run) -> Result<Self> {
        let mut ladder = Self::new(component, Accuracy::DEFAULT, run)?;
        ladder.expansions.truncate(2);
        ladder.expansions.push(plan_subsets(component, 1.0, run)?);
        ladder.add_exact_rungs(run)?;
        let glynn = [Precision::Double, Precision::Twofold]
            .map(Rung::Glynn)
            .into_iter()
            .chain([Rung::GlynnModular]);
        let rungs =
            glynn.chain((0..3).flat_map(|index| [Rung::Tracked(index), Rung::Exact(index)]));
        ladder.rungs = rungs.map(|rung| (rung, Cost::default())).collect();
        Ok(ladder)
    }

    pub fn rungs(&self) -> impl Iterator<Item = Rung> + '_ {
        self.rungs.iter().map(|rung| rung.0)
    }
}
