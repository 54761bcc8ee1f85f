//! The best choice of cells, for `f` in `min`, `max` and `g` in `+`, `*`, `min`, `max`.
//!
//! | `g`                            | way                                             |
//! | ------------------------------ | ----------------------------------------------- |
//! | `+`                            | an assignment                                   |
//! | `*`, each column of one sign   | an assignment, on logarithms or exact fractions |
//! | `*` otherwise                  | expansion by minors, keeping both extremes      |
//! | the opposite of `f`            | a bottleneck assignment                         |
//! | `f` itself                     | the best cell that some matching can use        |
//!
//! The value is always worked out afresh from the chosen entries.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::expansion::Extremes;
use super::fraction::Fraction;
use super::infinite::can_meet;
use super::logic::{dense_cells, usable_cells};
use super::operand::{reduce_right, Exact, Operand};
use super::operator::Op;
use super::values::{any, has_infinity, map_values, to_exact};
use super::{Value, Values};
use crate::answer::Answer;
use crate::matching::{best_rows_exactly, Costs, Group, Matching, Objective};
use crate::number::{Scaled, INTEGER_LIMIT};
use crate::run::Run;
use crate::Result;

/// The row for each column, unless every choice is forbidden or infinitely bad.
type Rows = Option<Vec<usize>>;

/// `f.g x` for a square or tall matrix with nothing missing. Here `g` may also be `-`.
pub fn value(
    rows: usize,
    mut x: Values,
    finite: bool,
    f: Op,
    mut g: Op,
    run: &Run,
) -> Result<Value> {
    if g == Op::Sub {
        // a - (b - (c - d)) is a - b + c - d.
        (x, g) = (map_values!(&x, |x| negate_alternate_columns(rows, x, run)?), Op::Add);
    }
    let problem = Problem { rows, x: &x, finite, f, run };
    if problem.has_undefined_choice(g) {
        return Ok(Value::Plain(Values::one(f64::NAN)));
    }
    match problem.best_rows(g)? {
        Some(choice) => product(&problem.entries_in(&choice), g, run),
        None => Ok(Value::Plain(Values::one(problem.worst()))),
    }
}

/// The chosen entries, reduced by `g`.
pub fn product(entries: &Values, g: Op, run: &Run) -> Result<Value> {
    Ok(match entries {
        Values::Real(factors) if g == Op::Mul && !has_infinity(factors) => {
            let factors = factors.iter().rev().map(|&factor| Scaled::from(factor));
            Value::Checked(Answer::float::<f64>(factors.fold(Scaled::one(), |a, b| a * b)))
        }
        // Only a zero or another infinity matters beside an infinity.
        Values::Real(values) if g == Op::Mul => {
            let factors = values.iter().map(|x| if x.is_finite() { sign(*x) } else { *x });
            Value::Plain(Values::one(factors.product()))
        }
        _ => Value::Plain(map_values!(entries, |values| vec![reduce_right(g, values, run)?])),
    })
}

fn sign(x: f64) -> f64 {
    f64::from(i8::from(x > 0.0) - i8::from(x < 0.0))
}

fn negate_alternate_columns<T: Operand>(rows: usize, x: &[T], run: &Run) -> Result<Vec<T>> {
    run.admit_bytes("A copy of this matrix", size_of_val(x) as f64)?;
    let (mut x, zeros) = (x.to_vec(), vec![T::zero(); rows]);
    for column in x.chunks_mut(rows).skip(1).step_by(2) {
        T::apply_each(Op::Sub, &zeros, column, run)?;
    }
    Ok(x)
}

/// A square or tall matrix of real or exact entries, of which the missing ones are forbidden.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub rows: usize,
    pub x: &'a Values<'a>,
    /// Whether the entries are known to be finite, which saves looking.
    pub finite: bool,
    pub f: Op,
    pub run: &'a Run,
}

impl Problem<'_> {
    pub fn best_rows(&self, g: Op) -> Result<Rows> {
        match (g, self.x) {
            (Op::Add, Values::Exact(x)) => match small_integer_multiple(x, self.rows, self.run)? {
                Some(integer) => self.costs(&integer).best_rows(Objective::Sum, self.run),
                None => self.best_exactly(x, Op::Add),
            },
            (Op::Add, x) => self.best_sum(&x.rounded()),
            (Op::Mul, x) => self.best_product(&x.codes(self.run)?),
            (_, x) if g == self.f => self.around_best_cell(&x.codes(self.run)?),
            (_, x) => self.costs(&x.codes(self.run)?).best_rows(Objective::Largest, self.run),
        }
    }

    pub fn entries_in(&self, choice: &[usize]) -> Values<'static> {
        self.x.pick(choice.iter().enumerate().map(|(col, row)| col * self.rows + row))
    }

    /// The value that is infinitely bad.
    pub fn worst(&self) -> f64 {
        self.sign() * f64::INFINITY
    }

    /// Whether some choice would take infinity from infinity, or multiply it by zero.
    pub fn has_undefined_choice(&self, g: Op) -> bool {
        match (g, self.x) {
            _ if self.finite => false,
            (Op::Add, Values::Real(x)) => {
                can_meet(self.rows, x, |a| a == -self.worst(), |b| b == self.worst())
            }
            (Op::Mul, Values::Real(x)) => can_meet(self.rows, x, f64::is_infinite, |b| b == 0.0),
            _ => false,
        }
    }

    /// What turns entries into costs.
    fn sign(&self) -> f64 {
        if self.f == Op::Min {
            1.0
        } else {
            -1.0
        }
    }

    fn costs<'a>(&self, entries: &'a [f64]) -> Costs<'a> {
        Costs { rows: self.rows, entries, factor: self.sign() }
    }

    fn map(&self, x: &[f64], change: impl Fn(f64) -> f64) -> Result<Vec<f64>> {
        self.run.admit_bytes("A copy of this matrix", size_of_val(x) as f64)?;
        let mut changed = Vec::with_capacity(x.len());
        for column in x.chunks(self.rows) {
            self.run.check()?;
            changed.extend(column.iter().map(|&entry| change(entry)));
        }
        Ok(changed)
    }

    fn best_sum(&self, x: &[f64]) -> Result<Rows> {
        let best = -self.worst();
        if self.finite || !any(x, |entry| entry == best) {
            return self.best_finite_sum(x);
        }
        match self.with_infinitely_good_cell(x, |entry| entry)? {
            None => self.best_finite_sum(&self.map(x, |x| if x == best { f64::NAN } else { x })?),
            choice => Ok(choice),
        }
    }

    /// A choice that has a cell whose `term` is infinitely good, and none that is infinitely bad.
    fn with_infinitely_good_cell(&self, x: &[f64], term: impl Fn(f64) -> f64) -> Result<Rows> {
        let is_best = |entry| term(entry) == -self.worst();
        if !any(x, is_best) {
            return Ok(None);
        }
        // Zero times a term keeps the forbidden and the infinitely bad ones out.
        let counts = self.map(x, |x| if is_best(x) { -self.sign() } else { 0.0 * term(x) })?;
        let takes_best =
            |choice: &Vec<usize>| x.chunks(self.rows).zip(choice).any(|(x, &row)| is_best(x[row]));
        Ok(self.best_finite_sum(&counts)?.filter(takes_best))
    }

    fn best_finite_sum(&self, x: &[f64]) -> Result<Rows> {
        self.costs(x).best_rows(Objective::Sum, self.run)
    }

    /// For `+`, or for `*` on the sizes of the entries that are not zero.
    fn best_exactly(&self, x: &[Exact], g: Op) -> Result<Rows> {
        let seconds = Exact::seconds(if g == Op::Add { g } else { Op::Div }, x, self.run);
        let group = match g {
            Op::Add => Group {
                zero: Fraction::integer(0),
                plus: Fraction::plus,
                minus: Fraction::minus,
                seconds,
            },
            _ => Group {
                zero: Fraction::integer(1),
                plus: Fraction::times,
                minus: Fraction::over,
                seconds,
            },
        };
        let cost = |entry: &Exact| {
            let entry = entry.as_ref().filter(|entry| g == Op::Add || !entry.0.is_zero())?;
            let cost = if g == Op::Add { entry.clone() } else { entry.abs() };
            Some(if self.f == Op::Min { cost } else { (group.minus)(&group.zero, &cost) })
        };
        best_rows_exactly(self.rows, &to_exact(x, cost, self.run)?, &group, self.run)
    }

    /// `codes` have the entries' signs.
    fn best_product(&self, codes: &[f64]) -> Result<Rows> {
        let mut negative = false;
        for column in codes.chunks(self.rows) {
            match (any(column, |x| x < 0.0), any(column, |x| x > 0.0)) {
                (true, true) => return self.best_signed_product(codes),
                (below, _) => negative ^= below,
            }
        }
        let f = if negative == (self.f == Op::Min) { Op::Max } else { Op::Min };
        let sizes = Problem { f, ..*self };
        // Infinite just where the logarithm is, and far quicker.
        let rough_logarithm = |x: f64| if x == 0.0 { f64::NEG_INFINITY } else { x.abs() };
        let finite_logarithm =
            |x: f64| if x.is_finite() && x != 0.0 { x.abs().ln() } else { f64::NAN };
        let choice = match (sizes.with_infinitely_good_cell(codes, rough_logarithm)?, self.x) {
            (None, Values::Exact(x)) => sizes.best_exactly(x, Op::Mul)?,
            (None, _) => sizes.best_finite_sum(&self.map(codes, finite_logarithm)?)?,
            (choice, _) => choice,
        };
        match choice {
            // A zero is the worst of sizes, but it is allowed.
            None if f == Op::Max => self.best_finite_sum(&self.map(codes, |x| 0.0 * x)?),
            choice => Ok(choice),
        }
    }

    fn best_signed_product(&self, codes: &[f64]) -> Result<Rows> {
        let Self { rows, f, run, .. } = *self;
        let cols = codes.len() / rows;
        if let Values::Exact(x) = self.x {
            let seconds = Exact::seconds(Op::Mul, x, run);
            let pair = Extremes { one: Fraction::integer(1), times: Fraction::times, seconds };
            return pair.best_rows(rows, cols, |index| x[index].clone(), f, run);
        }
        let pair = Extremes { one: Logarithm::of(1.0), times: Logarithm::times, seconds: 8e-9 };
        let entry = |index: usize| Some(codes[index]).filter(|x| !x.is_nan()).map(Logarithm::of);
        pair.best_rows(rows, cols, entry, f, run)
    }

    fn around_best_cell(&self, codes: &[f64]) -> Result<Rows> {
        let Self { rows, run, .. } = *self;
        let allowed = dense_cells(rows, codes.len() / rows, |index| !codes[index].is_nan(), run)?;
        let usable = usable_cells(&allowed, run)?;
        drop(allowed);
        let cost = |&(row, col): &(usize, usize)| self.sign() * codes[col * rows + row];
        let Some(best) = usable.cells().min_by(|a, b| cost(a).total_cmp(&cost(b))) else {
            return Ok(None);
        };
        let around = usable.filter(|row, col, _| (row == best.0) == (col == best.1));
        Ok(Matching::largest(&around, run)?.row_of_col.into_iter().collect())
    }
}

/// The entries times their common denominator, if doubles can add those up without rounding.
fn small_integer_multiple(x: &[Exact], rows: usize, run: &Run) -> Result<Option<Vec<f64>>> {
    let limit = INTEGER_LIMIT / (8 * rows) as f64;
    let mut common = BigInt::one();
    for entry in x.iter().flatten().filter(|entry| !entry.0.is_integer()) {
        run.check()?;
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
    x.iter().map(|entry| run.check().map(|()| scale(entry))).collect()
}

/// A double in a form whose products can't overflow, and which is ordered as the double is.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Logarithm {
    sign: f64,
    /// The sign times the logarithm of the size, and 0 for zero.
    signed: f64,
}

impl Logarithm {
    fn new(sign: f64, of_size: f64) -> Self {
        Self { sign, signed: if sign == 0.0 { 0.0 } else { sign * of_size } }
    }

    fn of(x: f64) -> Self {
        Self::new(sign(x), x.abs().ln())
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.sign * other.sign, self.sign * self.signed + other.sign * other.signed)
    }
}
