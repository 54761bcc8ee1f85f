//! Fraction-free elimination (Bareiss 1968), in n^3 / 3 steps.
//!
//! After k steps every entry is a minor of order k + 1. So each division by the previous pivot is
//! exact, and no entry passes Hadamard's bound.

use num_traits::{Num, ToPrimitive};

use super::Size;
use crate::answer::Answer;
use crate::determinant::costs;
use crate::determinant::WHAT;
use crate::factor::shape::Square;
use crate::matrix::{Cleared, Entries};
use crate::minors::Ring;
use crate::number::{is_integer, Integers};
use crate::run::{Cost, Run};
use crate::Result;

/// Past this order, a few LUs modulo primes are quicker even where machine integers would do.
const MACHINE_THROUGH_ORDER: usize = 32;

/// Runs the elimination. `step(previous)` gives the function that takes [a, d, b, c] to
/// (a d - b c) / previous, where the first step has no previous pivot.
fn eliminate<T: Ring, E, Step: Fn([&T; 4]) -> std::result::Result<T, E>>(
    entries: &mut [T],
    order: usize,
    step: impl Fn(Option<T>) -> std::result::Result<Step, E>,
) -> std::result::Result<T, E> {
    let (mut previous, mut negated) = (None, false);
    for at in 0..order - 1 {
        let (column, later) = entries[at * order..].split_at_mut(order);
        let Some(row) = (at..order).find(|&row| !column[row].is_zero()) else {
            return Ok(T::zero());
        };
        negated ^= row != at;
        column.swap(at, row);
        let cross = step(previous)?;
        for other in later.chunks_exact_mut(order) {
            other.swap(at, row);
            for row in at + 1..order {
                other[row] = cross([&column[at], &other[row], &column[row], &other[at]])?;
            }
        }
        previous = Some(std::mem::replace(&mut column[at], T::zero()));
    }
    let last = std::mem::replace(&mut entries[order * order - 1], T::zero());
    Ok(if negated { -last } else { last })
}

/// The determinant of a small integer matrix, if its minors are sure to fit.
///
/// Products may wrap. A quotient is still right modulo 2^128 over the divisor's power of two, and
/// Hadamard's bound says whether that tells it from all others.
pub fn in_machine_integers(square: &Square) -> Option<i128> {
    let order = square.shape.order;
    if order > MACHINE_THROUGH_ORDER {
        return None;
    }
    let values: Vec<i64> = match &square.storage.entries {
        Entries::Real(values) => {
            values.iter().map(|&x| x.to_i64().filter(|_| is_integer(x))).collect()
        }
        Entries::Integer(values) => values.iter().map(ToPrimitive::to_i64).collect(),
        Entries::Complex(_) | Entries::Rational(_) => None,
    }?;
    let squares = |column: &[i64]| column.iter().map(|&x| (x as f64).powi(2)).sum::<f64>().max(1.0);
    let bits = values.chunks_exact(order).map(squares).product::<f64>().log2() / 2.0;
    let step = |previous: Option<i128>| {
        let previous = previous.unwrap_or(1);
        let twos = previous.trailing_zeros();
        if bits + f64::from(twos) > 126.0 {
            return Err(());
        }
        let inverse = wrapping_inverse(previous >> twos);
        Ok(move |[a, d, b, c]: [&i128; 4]| {
            Ok(a.wrapping_mul(*d).wrapping_sub(b.wrapping_mul(*c)).wrapping_mul(inverse) >> twos)
        })
    };
    eliminate(&mut values.into_iter().map(i128::from).collect::<Vec<_>>(), order, step).ok()
}

/// The inverse of an odd number modulo 2^128. Each of Newton's steps doubles its 3 right bits.
fn wrapping_inverse(odd: i128) -> i128 {
    (0..6).fold(odd, |x, _| x.wrapping_mul(2i128.wrapping_sub(odd.wrapping_mul(x))))
}

pub fn seconds(size: Size) -> f64 {
    let (order, words) = (size.shape.order as f64, size.entry_bits / 64.0);
    let real = costs::SECONDS_TO_START_ELIMINATION
        + order.powi(3) * costs::SECONDS_PER_BAREISS_STEP
        + order.powi(5) * words.powi(2) * costs::SECONDS_PER_BAREISS_WORD;
    real * if size.complex { 6.0 } else { 1.0 }
}

/// For any dense square.
pub fn determinant(square: &Square, run: &Run) -> Result<Answer> {
    let shape = square.shape;
    let Cleared { entries, denominator } = square.storage.clear_denominators(run)?;
    let size = Size::new(shape, entries.is_complex(), entries.mean_bits());
    let cost = Cost::new(seconds(size), size.entry_bits / 16.0 * (shape.order as f64).powi(3));
    let value = match entries {
        Integers::Real(entries) => in_big_numbers(entries, shape.order, cost, run)?.into(),
        Integers::Gaussian(entries) => in_big_numbers(entries, shape.order, cost, run)?,
    };
    Ok(Answer::exact(value, denominator))
}

fn in_big_numbers<T: Ring + Num>(
    mut entries: Vec<T>,
    order: usize,
    cost: Cost,
    run: &Run,
) -> Result<T> {
    let job = &run.job(WHAT, cost)?;
    let steps = ((order - 1) * order * (2 * order - 1) / 6) as f64;
    eliminate(&mut entries, order, |previous: Option<T>| {
        Ok(move |[a, d, b, c]: [&T; 4]| {
            job.advance(1.0 / steps)?;
            let cross = a.product(d) - b.product(c);
            Ok(previous.iter().fold(cross, |cross, previous| cross / previous.clone()))
        })
    })
}
