//! A few pseudo-random vectors, whose solutions show the size of an inverse.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::subtract_multiple;
use crate::number::Float;

pub const PROBES: usize = 8;

/// One entry of each vector.
pub type Row<T> = [T; PROBES];

/// `PROBES` times `order` independent entries with mean 0 and variance 1. They are seeded from the
/// pivots, so no matrix can be built to hide from them. Each `round` has its own.
pub fn draw<T: Float>(order: usize, pivots: impl Iterator<Item = T>, round: u64) -> Vec<T> {
    let mut seed = FxHasher::default();
    seed.write_u64(round);
    pivots.for_each(|pivot| seed.write_u64(pivot.size().to_bits()));
    let mut rng = fastrand::Rng::with_seed(seed.finish());
    let unit = 3f64.sqrt() / f64::from(i32::MAX);
    let draws = (0..order * PROBES).map(|_| f64::from(rng.i32(..)) * unit);
    draws.map(|x| T::from_complex(x.into())).collect()
}

/// A step of forward substitution: `rows -= column known`.
#[inline(always)]
pub fn subtract_outer<T: Float>(rows: &mut [Row<T>], column: &[T], known: Row<T>) {
    for (row, &x) in rows.iter_mut().zip(column) {
        subtract_multiple(row, &known, x);
    }
}

/// A step of back substitution: minus the sum of `rows`, each times its weight.
#[inline(always)]
pub fn negated_sum<T: Float>(rows: &[Row<T>], weights: impl Iterator<Item = T>) -> Row<T> {
    let mut sum = [T::zero(); PROBES];
    for (row, weight) in rows.iter().zip(weights) {
        subtract_multiple(&mut sum, row, weight);
    }
    sum
}
