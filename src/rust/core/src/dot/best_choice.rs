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
use num_rational::BigRational;
use num_traits::One;

use super::best_product::sign;
use super::logic::usable_cells;
use super::operand::{reduce_right, Operand};
use super::operator::Op;
use super::problem::{Problem, Rows};
use super::values::{has_infinity, map_values};
use super::{Value, Values};
use crate::answer::Answer;
use crate::matching::{exact_sum, Layout, Matching};
use crate::number::{round_ratio, Scaled};
use crate::run::Run;
use crate::Result;

/// A number this much smaller than the largest term loses half of its digits in a sum.
const CANCELLED: f64 = 1.0 / (1 << 26) as f64;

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
    let layout = Layout::ByColumn { rows, cols: x.len() / rows };
    let problem = Problem { layout, x: &x, finite, f, run };
    if problem.has_undefined_choice(g) {
        return Ok(Value::Plain(Values::one(f64::NAN)));
    }
    match best_rows(&problem, g)? {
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
        Values::Real(terms) if g == Op::Add && !has_infinity(terms) => sum(terms, run)?,
        _ => Value::Plain(map_values!(entries, |values| vec![reduce_right(g, values, run)?])),
    })
}

/// From the right, as the definition has it, unless huge terms cancel or overflow on the way.
fn sum(terms: &[f64], run: &Run) -> Result<Value> {
    let sum = reduce_right(Op::Add, terms, run)?;
    let largest = terms.iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most });
    let is_dwarfed = |x: f64| x.abs() < largest * CANCELLED;
    if sum.is_finite() && !(is_dwarfed(sum) && terms.iter().any(|&x| x != 0.0 && is_dwarfed(x))) {
        return Ok(Value::Plain(Values::one(sum)));
    }
    let (multiple, unit) = exact_sum(terms.iter().copied());
    let sum = round_ratio(&BigRational::new_raw(multiple, BigInt::one())).shifted(unit);
    Ok(match sum.value() {
        overflow if overflow.is_infinite() => Value::Checked(Answer::float::<f64>(sum)),
        sum => Value::Plain(Values::one(sum)),
    })
}

fn negate_alternate_columns<T: Operand>(rows: usize, x: &[T], run: &Run) -> Result<Vec<T>> {
    run.admit_bytes("A copy of this matrix", size_of_val(x) as f64)?;
    let (mut x, zeros) = (x.to_vec(), vec![T::zero(); rows]);
    for column in x.chunks_mut(rows).skip(1).step_by(2) {
        T::apply_each(Op::Sub, &zeros, column, run)?;
    }
    Ok(x)
}

pub fn best_rows(problem: &Problem, g: Op) -> Result<Rows> {
    let Problem { x, f, run, .. } = *problem;
    match g {
        Op::Add => problem.best_sum(),
        Op::Mul => problem.best_product(),
        _ if g == f => around_best_cell(problem, &x.codes(run)?),
        _ => problem.costs(&x.codes(run)?).least_largest(run),
    }
}

fn around_best_cell(problem: &Problem, codes: &[f64]) -> Result<Rows> {
    let Problem { layout, run, .. } = *problem;
    let usable = usable_cells(&layout.cells_where(run, |_, _, at| !codes[at].is_nan())?, run)?;
    let cost = |&(row, col): &(usize, usize)| problem.sign() * codes[layout.index(row, col)];
    let Some(best) = usable.cells().min_by(|a, b| cost(a).total_cmp(&cost(b))) else {
        return Ok(None);
    };
    let around = usable.filter(|row, col, _| (row == best.0) == (col == best.1));
    Ok(Matching::largest(&around, run)?.row_of_col.into_iter().collect())
}
