//! Finds one component's minors by the cheapest way, and climbs to dearer ones until they are good
//! enough.

use std::mem::discriminant;
use std::ops::Range;

use super::ways::{Arithmetic, Cells, Diagonal, Problem, Sweeps, Way};
use crate::answer::{Estimate, Value};
use crate::permanent::budget::{budget, HOPELESS_SECONDS};
use crate::permanent::glynn::Precision;
use crate::permanent::integers::typical_bits;
use crate::permanent::{WHAT_MINORS, WHAT_PROBABILITIES};
use crate::run::{Cost, Run};
use crate::{ErrorKind, Result};

/// An attempt this quick is made even to improve minors that would do.
const PROMPT_SECONDS: f64 = 0.02;
/// Integer minors of about so many bits need every digit, and a pass in doubles would lose some.
const UNSETTLED_BITS: Range<f64> = 36.0..53.0;

/// What the caller makes of the minors so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Good,
    /// They keep the promise, though more precision would improve some.
    Passable,
    /// They would need a warning.
    Doubtful,
    /// They cannot be returned.
    Useless,
}

#[derive(Clone, Copy)]
struct Rung {
    way: usize,
    arithmetic: Arithmetic,
    cost: Cost,
}

pub struct Ladder<'a> {
    problem: Problem<'a>,
    ways: Vec<Way<'a>>,
    /// Those not yet tried, cheapest first.
    rungs: Vec<Rung>,
}

impl<'a> Ladder<'a> {
    /// For a component with a row and a column.
    pub fn new(
        problem: Problem<'a>,
        diagonal: Option<&'a Diagonal>,
        exact: bool,
        run: &Run,
    ) -> Result<Self> {
        let mut ladder =
            Self { ways: problem.ways(diagonal, false, run)?, problem, rungs: Vec::new() };
        if !outgrows_doubles(&ladder.problem) {
            ladder.add_rungs(Arithmetic::Floating(Precision::Double), run);
        }
        if !ladder.problem.allows_plain_sweeps() {
            ladder.rungs.retain(|rung| !matches!(ladder.ways[rung.way], Way::Sweeps(_)));
        }
        ladder.add_rungs(Arithmetic::Floating(Precision::Twofold), run);
        if ladder.rungs[0].cost.seconds > HOPELESS_SECONDS {
            // Refused before the exact form of a huge matrix is made.
            ladder.next_rung(run)?;
        }
        if exact {
            ladder.rungs.clear();
            ladder.add_exact_rungs(run)?;
        }
        Ok(ladder)
    }

    /// The cost of the first attempt, or its refusal.
    pub fn cost(&self, run: &Run) -> Result<Cost> {
        self.next_rung(run).map(|place| self.rungs[place].cost)
    }

    /// Exact minors, or the best estimates if `grade` lets those do.
    pub fn climb(mut self, grade: impl Fn(&[Estimate]) -> Grade, run: &Run) -> Result<Vec<Value>> {
        let (mut best, mut spent, mut most_seconds) = (Vec::<Estimate>::new(), 0.0, None);
        loop {
            let next = self.next_rung(run);
            let affordable =
                |most| next.as_ref().is_ok_and(|&it| self.rungs[it].cost.seconds <= most);
            if most_seconds.is_some_and(|most| !affordable(most)) {
                return Ok(best.into_iter().map(Value::Near).collect());
            }
            let rung = self.rungs.remove(next?);
            let minors = match self.problem.solve(&self.ways[rung.way], rung.arithmetic, run) {
                // An expansion can outgrow its predicted memory.
                Err(error)
                    if error.kind == ErrorKind::TooLarge
                        && (most_seconds.is_some() || self.next_rung(run).is_ok()) =>
                {
                    continue
                }
                Ok(minors) if rung.arithmetic != Arithmetic::Exact => minors,
                settled => return settled,
            };
            let earlier =
                |index: usize, new: Estimate| best.get(index).map_or(new, |it| new.or_better(*it));
            best = minors
                .iter()
                .enumerate()
                .map(|(index, it)| earlier(index, it.estimate()))
                .collect();
            spent += rung.cost.seconds;
            most_seconds = match grade(&best) {
                Grade::Good => return Ok(best.into_iter().map(Value::Near).collect()),
                Grade::Passable => Some(PROMPT_SECONDS),
                Grade::Doubtful => Some(budget(spent)),
                Grade::Useless => None,
            };
            let kind = |rung: &Rung| discriminant(&self.ways[rung.way]);
            self.rungs.retain(|it| it.arithmetic != rung.arithmetic || kind(it) != kind(&rung));
            if most_seconds.is_none_or(|most| most >= rung.cost.seconds) {
                self.add_exact_rungs(run)?;
            }
        }
    }

    fn add_exact_rungs(&mut self, run: &Run) -> Result<()> {
        if self.problem.integers.is_none() {
            self.problem.make_integers(&mut self.ways, run)?;
            self.add_rungs(Arithmetic::Exact, run);
        }
        Ok(())
    }

    fn add_rungs(&mut self, arithmetic: Arithmetic, run: &Run) {
        let costs = self.ways.iter().map(|way| self.problem.cost(way, arithmetic, run));
        self.rungs.extend(costs.enumerate().map(|(way, cost)| Rung { way, arithmetic, cost }));
        self.rungs.sort_by(|a, b| a.cost.seconds.total_cmp(&b.cost.seconds));
    }

    /// The first rung that is within the limits, or else the refusal of the quickest.
    fn next_rung(&self, run: &Run) -> Result<usize> {
        let what = if self.problem.cells == Cells::All { WHAT_MINORS } else { WHAT_PROBABILITIES };
        let admit = |rung: &Rung| match self.ways[rung.way] {
            Way::Sweeps(Sweeps::Multisets(..)) => run.serial().admit(what, rung.cost),
            _ => run.admit(what, rung.cost),
        };
        if let Some(place) = self.rungs.iter().position(|rung| admit(rung).is_ok()) {
            return Ok(place);
        }
        self.rungs
            .first()
            .map_or_else(|| run.admit(what, Cost::seconds(f64::NAN)), admit)
            .map(|()| 0)
    }
}

fn outgrows_doubles(Problem { component, cells, .. }: &Problem) -> bool {
    let share = 1.0 - 1.0 / component.pattern.cols() as f64;
    *cells == Cells::All
        && component.is_integer()
        && UNSETTLED_BITS.contains(&(share * typical_bits(component)))
}
