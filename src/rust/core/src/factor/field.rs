//! The kinds of number that elimination can work in.

use std::marker::PhantomData;

use crate::number::{exponent_of, Float, FloatModulus};

/// A smaller pivot, in a matrix scaled to entries near 1, has no reciprocal that is safe to use.
const LEAST_PIVOT: f64 = 1e-300;

/// Arithmetic in which every entry but zero has an inverse.
pub trait Field: Copy + Send + Sync {
    type Entry: Float;
    /// Whether operations have errors, so that the size of a pivot matters.
    const ROUNDS: bool;

    /// Makes a sum of products fit to be a factor.
    #[inline(always)]
    fn reduce(self, x: Self::Entry) -> Self::Entry {
        x
    }

    /// The place of the best pivot among reduced entries, if any will do.
    fn pivot(self, candidates: &[Self::Entry]) -> Option<usize>;

    /// A reduced entry on the diagonal of a symmetric matrix as a pivot, if it needs no search.
    fn diagonal_pivot(self, entry: Self::Entry) -> Option<Self::Entry>;

    fn inverse(self, pivot: Self::Entry) -> Self::Entry;
}

#[derive(Clone, Copy)]
pub struct Floats<T>(PhantomData<T>);

impl<T> Floats<T> {
    pub const FIELD: Self = Self(PhantomData);
}

impl<T: Float> Field for Floats<T> {
    type Entry = T;
    const ROUNDS: bool = true;

    #[inline(always)]
    fn pivot(self, candidates: &[T]) -> Option<usize> {
        // Sizes are ordered as their bits are, and a maximum of integers is vectorised.
        let bits = |x: &T| x.size().to_bits() as i64;
        let largest = candidates.iter().fold(0, |largest, x| largest.max(bits(x)));
        if !(LEAST_PIVOT..1.0 / LEAST_PIVOT).contains(&f64::from_bits(largest as u64)) {
            return None;
        }
        candidates.iter().position(|x| bits(x) == largest)
    }

    /// Elimination is stable while every pivot is positive. An imaginary part is only rounding.
    #[inline(always)]
    fn diagonal_pivot(self, entry: T) -> Option<T> {
        let real = entry.to_twofold().re;
        (LEAST_PIVOT..1.0 / LEAST_PIVOT).contains(&real.hi).then(|| T::from_twofold(real.into()))
    }

    #[inline(always)]
    fn inverse(self, pivot: T) -> T {
        // Complex division squares the divisor.
        let shift = -exponent_of(pivot.max_part());
        (T::one() / pivot.shifted(shift)).shifted(shift)
    }
}

/// The prime must be below [`FloatModulus::limit_for`] the height of the matrix: an entry is reduced
/// only once, after all its updates.
impl Field for FloatModulus {
    type Entry = f64;
    const ROUNDS: bool = false;

    #[inline(always)]
    fn reduce(self, x: f64) -> f64 {
        self.reduce(x)
    }

    #[inline(always)]
    fn pivot(self, candidates: &[f64]) -> Option<usize> {
        candidates.iter().position(|&x| x != 0.0)
    }

    #[inline(always)]
    fn diagonal_pivot(self, entry: f64) -> Option<f64> {
        (entry != 0.0).then_some(entry)
    }

    fn inverse(self, pivot: f64) -> f64 {
        FloatModulus::inverse(self, pivot)
    }
}
