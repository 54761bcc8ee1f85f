//! A matrix of costs or gains, as the solvers of `matching` need it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::fraction::Fraction;
use super::infinite::can_meet;
use super::operand::Exact;
use super::operator::Op;
use super::values::{any, to_exact, Values};
use crate::matching::{least_sum, least_sum_exactly, Costs, Layout, Weight};
use crate::number::INTEGER_LIMIT;
use crate::run::Run;
use crate::Result;

/// The row for each column, unless every choice is forbidden or infinitely bad.
pub type Rows = Option<Vec<usize>>;

/// A square or tall matrix of real or exact entries, of which the missing ones are forbidden.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub layout: Layout<'a>,
    pub x: &'a Values<'a>,
    /// Whether the entries are known to be finite, which saves looking.
    pub finite: bool,
    pub f: Op,
    pub run: &'a Run,
}

impl<'a> Problem<'a> {
    pub fn entries_in(&self, choice: &[usize]) -> Values<'static> {
        self.x.pick(self.layout.indices(choice))
    }

    /// The value that is infinitely bad.
    pub fn worst(&self) -> f64 {
        self.sign() * f64::INFINITY
    }

    /// Whether some choice would take infinity from infinity, or multiply it by zero. Of a sparse
    /// problem, whether it has both such entries.
    pub fn has_undefined_choice(&self, g: Op) -> bool {
        let (Values::Real(x), false, Op::Add | Op::Mul) = (self.x, self.finite, g) else {
            return false;
        };
        let worst = self.worst();
        let first = |a: f64| if g == Op::Add { a == -worst } else { a.is_infinite() };
        let second = |b: f64| b == if g == Op::Add { worst } else { 0.0 };
        match self.layout {
            Layout::ByColumn { rows: length, .. } | Layout::ByRow { cols: length, .. } => {
                can_meet(length, x, first, second)
            }
            Layout::Sparse(_) => any(x, first) && any(x, second),
        }
    }

    /// What turns entries into costs.
    pub fn sign(&self) -> f64 {
        if self.f == Op::Min {
            1.0
        } else {
            -1.0
        }
    }

    pub fn costs(&self, entries: &'a [f64]) -> Costs<'a> {
        Costs { layout: self.layout, entries, factor: self.sign() }
    }

    pub fn map<T>(&self, x: &[T], change: impl Fn(&T) -> f64) -> Result<Vec<f64>> {
        self.run.admit_bytes("A copy of this matrix", 8.0 * x.len() as f64)?;
        let mut changed = Vec::with_capacity(x.len());
        for chunk in x.chunks(1 << 13) {
            self.run.check()?;
            changed.extend(chunk.iter().map(&change));
        }
        Ok(changed)
    }

    pub fn best_sum(&self) -> Result<Rows> {
        if let Values::Exact(x) = self.x {
            return match self.small_integer_multiple(x)? {
                Some(integers) => self.best_finite_sum(&integers),
                None => self.best_exactly(x, |entry| Some(entry.clone()), &self.stand_ins()?),
            };
        }
        let (x, best) = (self.x.rounded(), -self.worst());
        if self.finite || !any(&x, |entry| entry == best) {
            return self.best_finite_sum(&x);
        }
        match self.with_infinitely_good_cell(&x, |entry| entry)? {
            None => self.best_finite_sum(&self.map(&x, |&x| if x == best { f64::NAN } else { x })?),
            choice => Ok(choice),
        }
    }

    /// A choice that has a cell whose `term` is infinitely good, and none that is infinitely bad.
    pub fn with_infinitely_good_cell(&self, x: &[f64], term: impl Fn(f64) -> f64) -> Result<Rows> {
        let is_best = |entry| term(entry) == -self.worst();
        if !any(x, is_best) {
            return Ok(None);
        }
        // Zero times a term keeps the forbidden and the infinitely bad ones out.
        let counts = self.map(x, |&x| if is_best(x) { -self.sign() } else { 0.0 * term(x) })?;
        let takes_best = |choice: &Vec<usize>| self.layout.indices(choice).any(|at| is_best(x[at]));
        Ok(self.best_finite_sum(&counts)?.filter(takes_best))
    }

    pub fn best_finite_sum(&self, x: &[f64]) -> Result<Rows> {
        least_sum(self.costs(x), self.run)
    }

    /// The best sum of `weight(entry)`, where `None` forbids. A sparse problem is first narrowed by
    /// the doubles `near`, which stand for the weights.
    pub fn best_exactly<W: Weight + Ord>(
        &self,
        x: &[Exact],
        weight: impl Fn(&Fraction) -> Option<W>,
        near: &[f64],
    ) -> Result<Rows> {
        if let Layout::Sparse(_) = self.layout {
            return Ok(self.ranked_exactly(x, weight, near, 1)?.pop());
        }
        let costs = to_exact(x, |entry| Some(self.as_cost(weight(entry.as_ref()?)?)), self.run)?;
        Ok(least_sum_exactly(self.layout, &costs, self.run)?.map(|solution| solution.rows))
    }

    /// The same for the `count` best, of any layout.
    pub fn ranked_exactly<W: Weight + Ord>(
        &self,
        x: &[Exact],
        weight: impl Fn(&Fraction) -> Option<W>,
        near: &[f64],
        count: usize,
    ) -> Result<Vec<Vec<usize>>> {
        let Some(priced) = self.costs(near).priced(self.run)? else {
            return Ok(Vec::new());
        };
        let cost = |index: usize| {
            self.as_cost(x[index].as_ref().and_then(&weight).expect("the cell is allowed"))
        };
        priced.least_sums_of(cost, count, self.run)
    }

    fn as_cost<W: Weight>(&self, weight: W) -> W {
        if self.f == Op::Min {
            weight
        } else {
            W::zero().minus(&weight)
        }
    }

    /// The nearest doubles to exact entries. If any has none, zeros, which rule out no cell.
    pub fn stand_ins(&self) -> Result<Vec<f64>> {
        let Values::Exact(x) = self.x else {
            return Ok(self.x.rounded().into_owned());
        };
        let near = self.map(x, |entry| entry.as_ref().map_or(f64::NAN, |x| x.rounded().value()))?;
        match any(&near, f64::is_infinite) {
            true => self.map(&near, |x| if x.is_nan() { f64::NAN } else { 0.0 }),
            false => Ok(near),
        }
    }

    /// The entries times their common denominator, if doubles can add those up without rounding.
    pub fn small_integer_multiple(&self, x: &[Exact]) -> Result<Option<Vec<f64>>> {
        let limit = INTEGER_LIMIT / (8 * self.layout.rows()) as f64;
        let mut common = BigInt::one();
        for entry in x.iter().flatten().filter(|entry| !entry.0.is_integer()) {
            self.run.check()?;
            common = common.lcm(entry.0.denom());
            if common.bits() > 53 {
                return Ok(None);
            }
        }
        let scale = |entry: &Exact| match entry {
            None => Some(f64::NAN),
            Some(Fraction(entry)) => {
                Some(entry.numer().to_f64()? * (&common / entry.denom()).to_f64()?)
                    .filter(|integer| integer.abs() <= limit)
            }
        };
        x.iter().map(|entry| self.run.check().map(|()| scale(entry))).collect()
    }
}

impl Weight for Fraction {
    fn zero() -> Self {
        Self::integer(0)
    }

    fn plus(&self, other: &Self) -> Self {
        Fraction::plus(self, other)
    }

    fn minus(&self, other: &Self) -> Self {
        Fraction::minus(self, other)
    }

    fn slowness(&self) -> usize {
        self.slowness_of(!self.0.is_integer())
    }
}
