//! `-.* x` on a square or tall matrix: the sum of its largest minors, with alternating signs.
//!
//! With no row over, or one, that is a determinant. With more it is, up to a known sign, the
//! Pfaffian of A = t(Y) S Y, where S[i, j] is the sign of j - i and Y is x with every second row
//! negated (de Bruijn 1955). An odd number of columns first gains one more, with a 1 in a row of its
//! own. Forming A takes O(n m^2) operations and squares the condition number, so it starts in
//! double-double.

use std::ops::Neg;

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{Num, NumRef, RefNum, Zero};

use crate::answer::{Accuracy, Answer, Estimate, Goal, Value};
use crate::determinant::determinant;
use crate::factor::budget::Budget;
use crate::factor::{pieces, product_seconds, Right, Scratch, Strided, Update};
use crate::matrix::{Cleared, Entries, Matrix, Pattern};
use crate::minors::Price;
use crate::number::{Float, Integers, Scaled, UNIT_ROUNDOFF};
use crate::pfaffian;
use crate::run::{Cost, Run};
use crate::Result;

const WHAT: &str = "This sum of minors";

/// Exact arithmetic, where the budget allows it, takes over from a value less accurate than this.
const WELL_ROUNDED: f64 = UNIT_ROUNDOFF / 100.0;

/// The rows of Y that are held at once.
const ROWS_AT_ONCE: usize = 256;

/// The entries must be finite.
pub fn alternating_sum(x: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    if x.rows == x.cols {
        return determinant(x, accuracy, run);
    }
    if x.rows == x.cols + 1 {
        return determinant(&x.beside_ones(run)?, accuracy, run);
    }
    let x = x.dense(run)?;
    let estimate = match (&x.entries, accuracy) {
        (Entries::Real(values), Accuracy::Within(_)) => Some(in_floats(x.rows, values, run)?),
        (Entries::Complex(values), Accuracy::Within(_)) => Some(in_floats(x.rows, values, run)?),
        _ => None,
    };
    let may_be_exact = Budget::new(&x, x.cols, accuracy, false).is_none_or(|it| it.may_be_exact);
    let goal = Goal { tol: WELL_ROUNDED, integer: x.is_integer() };
    let stands =
        |estimate| goal.accept(estimate).or((!may_be_exact).then_some(Value::Near(estimate)));
    let answer = estimate.and_then(stands).map_or_else(|| exactly(&x, run), Ok)?.answer(accuracy);
    Ok(if x.cols % 4 >= 2 { -answer } else { answer })
}

fn alternate<T: Neg<Output = T>>(row: usize, value: T) -> T {
    if row % 2 == 1 {
        -value
    } else {
        value
    }
}

/// The next entry of S y: what is below that row, less what is above it. `balance` starts as the
/// sum of y.
fn weigh<T: Num + Clone>(balance: &mut T, y: T) -> T {
    let weight = balance.clone() - y.clone();
    *balance = weight.clone() - y;
    weight
}

fn in_floats<T: Float>(rows: usize, x: &[T], run: &Run) -> Result<Estimate> {
    let (cols, zero) = (x.len() / rows, T::Twofold::zero());
    let order = cols.next_multiple_of(2);
    let (n, m) = (rows as f64, cols as f64);
    let seconds = product_seconds::<T::Twofold>(n * m * (m / 2.0 + 40.0), run);
    let bytes = m * (m + 2.0 * ROWS_AT_ONCE as f64) * size_of::<T::Twofold>() as f64;
    let job = run.job(WHAT, Cost::new(seconds, bytes))?;

    // With the sizes in each column summing to less than 1, no entry of A is larger.
    let shift = |column: &[T]| {
        let total = column.iter().fold(Scaled::zero(), |sum, &x| sum + Scaled::from(x).size());
        run.check().map(|()| total.exponent() + 1)
    };
    let shifts: Vec<i64> = x.chunks(rows).map(shift).collect::<Result<_>>()?;
    let y = |row: usize, col: usize| {
        alternate(
            row,
            T::Twofold::from_complex(x[col * rows + row].shifted(-shifts[col]).to_complex()),
        )
    };
    let total = |col| run.check().map(|()| (0..rows).fold(zero, |sum, row| sum + y(row, col)));
    let mut balances: Vec<T::Twofold> = (0..cols).map(total).collect::<Result<_>>()?;
    let mut a = vec![zero; order * order];
    if order > cols {
        (0..cols).for_each(|col| a[col * order + cols] = -balances[col]);
    }
    let (mut left, mut right, mut scratch) = (Vec::new(), Vec::new(), Scratch::default());
    for part in pieces(0..rows, ROWS_AT_ONCE) {
        let depth = part.len();
        left.resize(depth * cols, zero);
        right.clear();
        for (col, balance) in balances.iter_mut().enumerate() {
            for (step, y) in part.clone().map(|row| y(row, col)).enumerate() {
                left[step * cols + col] = y;
                right.push(-weigh(balance, y));
            }
        }
        Update {
            left: Strided { entries: &left, stride: cols },
            right: Right::Apart(Strided { entries: &right, stride: depth }),
            target: &mut a[..cols * order],
            stride: order,
            rows: 0..cols,
            depth,
            diagonal: Some(0),
        }
        .subtract_in_strips(&mut scratch, run)?;
        job.advance(depth as f64 / n)?;
    }
    drop(job);
    let scale =
        Estimate::exactly(Scaled::new(Complex::from_complex(1.0.into()), shifts.iter().sum()));
    Ok(pfaffian::of_balanced(order, a, n + m, run)? * scale)
}

fn exactly(x: &Matrix, run: &Run) -> Result<Value> {
    let Cleared { entries, denominator } = x.clear_denominators(run)?;
    let (n, m, bits) = (x.rows as f64, x.cols as f64, entries.most_bits() as f64);
    let price = Price::exact(entries.is_complex(), 4.0 * bits + 128.0, bits);
    let cost = Cost::new(n * m * (m + 8.0) / 2.0 * price.seconds, (2.0 * m * m + n) * price.bytes);
    let entries = match &entries {
        Integers::Real(x_entries) => Integers::Real(form::<BigInt>(x.rows, x_entries, cost, run)?),
        Integers::Gaussian(x_entries) => {
            Integers::Gaussian(form::<Complex<BigInt>>(x.rows, x_entries, cost, run)?)
        }
    };
    let order = x.cols.next_multiple_of(2);
    pfaffian::of_integers(
        &Pattern::from_fn(order, order, |_, _| true),
        Cleared { entries, denominator },
        run,
    )
}

/// All of A.
fn form<T>(rows: usize, x: &[T], cost: Cost, run: &Run) -> Result<Vec<T>>
where
    T: Clone + NumRef + Neg<Output = T> + Send + Sync,
    for<'a> &'a T: RefNum<T>,
{
    let (columns, job) = (Vec::from_iter(x.chunks(rows)), run.job(WHAT, cost)?);
    let order = columns.len().next_multiple_of(2);
    let above = run.map(cost.seconds, order, |col, run| {
        let mut weights: Vec<T> = vec![T::one(); rows];
        if let Some(column) = columns.get(col) {
            let y = || (0..).zip(*column).map(|(row, x)| alternate(row, x.clone()));
            let mut balance = y().fold(T::zero(), T::add);
            weights = y().map(|y| weigh(&mut balance, y)).collect();
        }
        let entry = |other: &&[T]| {
            let terms = (0..)
                .zip(*other)
                .zip(&weights)
                .map(|((row, x), weight)| alternate(row, x * weight));
            run.check().map(|()| terms.fold(T::zero(), T::add))
        };
        job.advance((2 * col + 1) as f64 / (order * order) as f64)?;
        columns[..col].iter().map(entry).collect::<Result<Vec<T>>>()
    })?;
    let entry = |(row, col): (usize, usize)| match above[col].get(row) {
        Some(entry) => entry.clone(),
        None => above[row].get(col).map_or_else(T::zero, |entry| -entry.clone()),
    };
    Ok((0..order * order).map(|at| entry((at % order, at / order))).collect())
}
