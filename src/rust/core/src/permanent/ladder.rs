//! Finds one component's permanent by the cheapest algorithm, and climbs to dearer ones until the
//! result is good enough.

use super::budget::{budget, HOPELESS_SECONDS, PLANNING_SECONDS};
use super::component::{Component, Side};
use super::expansion::{may_be_narrow, plan_subsets, Order};
use super::glynn::{self, LongIntegers, Measuring, Precision, SignedRows};
use super::integers::{typical_bits, IntegerEntries};
use super::repeated::Multisets;
use super::WHAT;
use crate::answer::estimate::{widen, Estimate};
use crate::answer::{Accuracy, Goal, Value};
use crate::minors::{Expansion, Price};
use crate::run::{Cost, Executor, Run};
use crate::{ErrorKind, Result};

/// Integers go straight to an exact algorithm that is at most this many times dearer.
const EXACTNESS_PREMIUM: f64 = 4.0;
/// A permanent that is likely to have this many bits need not be exact, being well past 2^53. It
/// gets the smaller premium, and none if the job is long.
const LARGE_FROM_BITS: f64 = 57.0;
const LARGE_PREMIUM: f64 = 2.0;
const LONG_FROM_SECONDS: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rung {
    Glynn(Precision),
    GlynnLimbs,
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
    limbs: Option<LongIntegers>,
    /// Whether the entries are integers whose permanent is likely to be well past 2^53.
    is_large: bool,
    /// Those not yet tried, cheapest first.
    rungs: Vec<(Rung, Cost)>,
}

impl<'a> Ladder<'a> {
    pub fn new(
        component: &'a Component,
        accuracy: Accuracy,
        executor: &Executor,
        run: &Run,
    ) -> Result<Self> {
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
            expansions.push(Order::Subsets(plan_subsets(component, to_beat, run)?));
        }
        let mut ladder = Self {
            component,
            accuracy,
            square,
            expansions,
            integers: None,
            limbs: None,
            is_large: false,
            rungs: Vec::new(),
        };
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
            ladder.is_large =
                accuracy != Accuracy::Exact && typical_bits(component) > LARGE_FROM_BITS;
            ladder.add_exact_rungs(executor, run)?;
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
        loop {
            if let Some(estimate) = best.filter(|_| !integers) {
                // Those past the budget wait, since it grows with every attempt.
                self.rungs.sort_by_key(|(_, cost)| cost.seconds > budget(spent));
                let next = self.next_rung(executor, run);
                if !next.is_ok_and(|place| self.rungs[place].1.seconds <= budget(spent)) {
                    return Ok(Value::Near(estimate));
                }
            }
            let (rung, cost) = self.rungs.remove(self.next_rung(executor, run)?);
            let estimate = match self.attempt(rung, executor, run) {
                Ok(Value::Near(estimate)) => estimate,
                // An expansion can outgrow its predicted memory.
                Err(error)
                    if error.kind == ErrorKind::TooLarge
                        && (self.next_rung(executor, run).is_ok()
                            || (best.is_some() && !integers)) =>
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
            self.rungs.retain(|(other, _)| !is_no_better(*other, rung));
            self.add_exact_rungs(executor, run)?;
        }
    }

    pub fn attempt(&self, rung: Rung, executor: &Executor, run: &Run) -> Result<Value> {
        let component = self.component;
        let square = || self.square.as_ref().expect("planned with its rung");
        let integers = || self.integers.as_ref().expect("made with its rung");
        let exact = |permanent| integers().value(permanent);
        match rung {
            Rung::Glynn(precision) => {
                // A small integer needs more than a relative error.
                let measuring = match self.accuracy {
                    Accuracy::Within(tol) if self.is_large || !component.is_integer() => {
                        Some(Measuring::within(tol))
                    }
                    _ => None,
                };
                glynn::floating(
                    square(),
                    &widen(&component.entries),
                    precision,
                    measuring,
                    executor,
                    run,
                )
                .map(Value::Near)
            }
            Rung::Tracked(index) => self.expansions[index]
                .tracked(false, &widen(&component.entries), component.is_complex(), run)
                .map(Value::Near),
            Rung::GlynnLimbs => {
                let limbs = self.limbs.as_ref().expect("made with its rung");
                limbs.permanent(executor, run).map(|permanent| exact(permanent.into()))
            }
            Rung::GlynnModular => glynn::modular(square(), integers(), executor, run).map(exact),
            Rung::Exact(index) => self.expansions[index]
                .exact(false, &integers().entries, integers().loose_bits, run)
                .map(exact),
        }
    }

    fn add_exact_rungs(&mut self, executor: &Executor, run: &Run) -> Result<()> {
        if self.integers.is_some() {
            return Ok(());
        }
        // Saved residues may be those of columns that kept their contents.
        let as_given = executor.is_resuming().then(|| IntegerEntries::new(self.component, run));
        let as_given = as_given.transpose()?.filter(|integers| {
            self.square
                .iter()
                .any(|square| glynn::modular_is_begun(square, integers, executor, run))
        });
        let integers =
            as_given.map_or_else(|| IntegerEntries::primitive(self.component, run), Ok)?;
        let integers = self.integers.insert(integers);
        self.limbs = self
            .square
            .as_ref()
            .and_then(|square| LongIntegers::new(square, &integers.entries, run));
        let limbs = self.limbs.iter().map(|limbs| (Rung::GlynnLimbs, limbs.cost));
        let modular = self
            .square
            .iter()
            .map(|square| (Rung::GlynnModular, glynn::modular_cost(square, integers, run)));
        let expanded = self
            .expansions
            .iter()
            .enumerate()
            .map(|(index, it)| (Rung::Exact(index), it.cost(integers.price())));
        self.rungs.extend(limbs.chain(modular).chain(expanded));
        self.sort();
        Ok(())
    }

    fn sort(&mut self) {
        let rank = |(rung, cost): &(Rung, Cost)| match rung {
            Rung::Glynn(_) | Rung::Tracked(_) => cost.seconds,
            _ if self.is_large && cost.seconds > LONG_FROM_SECONDS => cost.seconds,
            Rung::GlynnLimbs if self.is_large => cost.seconds / LARGE_PREMIUM,
            _ => cost.seconds / EXACTNESS_PREMIUM,
        };
        self.rungs.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    }

    /// Of the rungs within the limits, the first that the checkpoint has begun, or else the first.
    /// With none, the refusal of the quickest.
    fn next_rung(&self, executor: &Executor, run: &Run) -> Result<usize> {
        let admit = |&(rung, cost): &(Rung, Cost)| match rung {
            Rung::Tracked(_) | Rung::Exact(_) => run.serial().admit(WHAT, cost),
            _ => executor.admit(WHAT, cost, run),
        };
        let mut admitted = (0..self.rungs.len()).filter(|&place| admit(&self.rungs[place]).is_ok());
        let begun = |&place: &usize| self.is_begun(self.rungs[place].0, executor, run);
        let resumed = executor.is_resuming().then(|| admitted.clone().find(begun)).flatten();
        if let Some(place) = resumed.or_else(|| admitted.next()) {
            return Ok(place);
        }
        let quickest = self.rungs.iter().min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        quickest.map_or_else(|| run.admit(WHAT, Cost::seconds(f64::NAN)), admit).map(|()| 0)
    }

    fn is_begun(&self, rung: Rung, executor: &Executor, run: &Run) -> bool {
        match (rung, &self.square, &self.integers) {
            (Rung::Glynn(precision), Some(square), _) => glynn::floating_is_begun(
                square,
                &widen(&self.component.entries),
                precision,
                executor,
            ),
            (Rung::GlynnLimbs, ..) => self.limbs.iter().any(|limbs| limbs.is_begun(executor)),
            (Rung::GlynnModular, Some(square), Some(integers)) => {
                glynn::modular_is_begun(square, integers, executor, run)
            }
            _ => false,
        }
    }
}

/// Whether `other` would fail wherever `failed` did.
fn is_no_better(other: Rung, failed: Rung) -> bool {
    matches!(
        (other, failed),
        (Rung::Glynn(Precision::Double), _) | (Rung::Tracked(_), Rung::Tracked(_))
    )
}

#[cfg(test)]
impl<'a> Ladder<'a> {
    pub fn with_every_rung(component: &'a Component, run: &Run) -> Result<Self> {
        let mut ladder = Self::new(component, Accuracy::DEFAULT, &Executor::default(), run)?;
        ladder.expansions.truncate(2);
        ladder.expansions.push(Order::Subsets(plan_subsets(component, 1.0, run)?));
        ladder.add_exact_rungs(&Executor::default(), run)?;
        let glynn = [Precision::Double, Precision::Twofold]
            .map(Rung::Glynn)
            .into_iter()
            .chain([Rung::GlynnModular])
            .chain(ladder.limbs.as_ref().map(|_| Rung::GlynnLimbs));
        let rungs =
            glynn.chain((0..3).flat_map(|index| [Rung::Tracked(index), Rung::Exact(index)]));
        ladder.rungs = rungs.map(|rung| (rung, Cost::default())).collect();
        Ok(ladder)
    }

    pub fn rungs(&self) -> impl Iterator<Item = Rung> + '_ {
        self.rungs.iter().map(|rung| rung.0)
    }
}
