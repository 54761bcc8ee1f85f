//! Exact numbers that are quick when they are integers.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::costs::{SECONDS_PER_EXACT, SECONDS_PER_GCD, SECONDS_PER_SEARCH_STEP, SECONDS_PER_WORD};
use crate::number::{round_ratio, Scaled};

/// In lowest terms. `BigRational` alone would take a gcd after every operation, and compares by a
/// recursion as deep as the numbers are long.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction(pub BigRational);

impl Fraction {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self(BigRational::from_integer(value.into()))
    }

    pub fn bits(&self) -> u64 {
        self.0.numer().bits() + self.0.denom().bits()
    }

    pub fn rounded(&self) -> Scaled<f64> {
        round_ratio(&self.0)
    }

    /// The time of a sum of numbers with this many bits, or of an operation that takes a gcd.
    pub fn seconds(bits: f64, takes_gcd: bool) -> f64 {
        let ([fixed, per_bit, per_bit_and_word], words) = (SECONDS_PER_GCD, bits / 64.0);
        match takes_gcd {
            true => fixed + bits * (per_bit + per_bit_and_word * words),
            false => SECONDS_PER_EXACT + SECONDS_PER_WORD * words,
        }
    }

    /// The same for this number, in steps of a search on doubles.
    pub fn slowness_of(&self, takes_gcd: bool) -> usize {
        (Self::seconds(self.bits() as f64, takes_gcd) / SECONDS_PER_SEARCH_STEP) as usize
    }

    pub fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b, |a, b| sum(a, b.numer(), b.denom()))
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b, |a, b| sum(a, &-b.numer(), b.denom()))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a * b, product)
    }

    /// `other` must not be zero.
    pub fn over(&self, other: &Self) -> Self {
        Self(product(&self.0, &other.0.recip()))
    }

    /// The largest number of which both are integer multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        self.combine(other, BigInt::gcd, |a, b| {
            BigRational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
        })
    }

    /// The least number that is an integer multiple of both.
    pub fn lcm(&self, other: &Self) -> Self {
        self.combine(other, BigInt::lcm, |a, b| {
            BigRational::new(a.numer().lcm(b.numer()), a.denom().gcd(b.denom()))
        })
    }

    fn combine(
        &self,
        other: &Self,
        on_integers: fn(&BigInt, &BigInt) -> BigInt,
        on_any: fn(&BigRational, &BigRational) -> BigRational,
    ) -> Self {
        match self.0.is_integer() && other.0.is_integer() {
            true => Self::integer(on_integers(self.0.numer(), other.0.numer())),
            false => Self(on_any(&self.0, &other.0)),
        }
    }
}

/// A long sum or product has one operand far larger than the other. These two take gcds only of a
/// large number and a small one (Knuth, section 4.5.1), where `BigRational` takes that of two large.
fn sum(a: &BigRational, numer: &BigInt, denom: &BigInt) -> BigRational {
    let shared = lopsided_gcd(a.denom(), denom);
    let own = a.denom() / &shared;
    let total = a.numer() * (denom / &shared) + numer * &own;
    let cancelled = lopsided_gcd(&total, &shared);
    BigRational::new_raw(total / &cancelled, own * (denom / &cancelled))
}

fn product(a: &BigRational, b: &BigRational) -> BigRational {
    let (first, second) = (lopsided_gcd(a.numer(), b.denom()), lopsided_gcd(b.numer(), a.denom()));
    let numer = (a.numer() / &first) * (b.numer() / &second);
    BigRational::new_raw(numer, (a.denom() / second) * (b.denom() / first))
}

/// `BigInt::gcd` shortens the larger number by only a bit or two at each step.
fn lopsided_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (large, small) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
    if small.is_zero() {
        return large.abs();
    }
    (large % small).gcd(small)
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b) = (&self.0, &other.0);
        match a.denom() == b.denom() {
            true => a.numer().cmp(b.numer()),
            false => (a.numer() * b.denom()).cmp(&(b.numer() * a.denom())),
        }
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_in_lowest_terms() {
        let parts = |x: BigRational| x.into_raw();
        let all = (-6..=6).flat_map(|p| (1..=6).map(move |q| BigRational::new(p.into(), q.into())));
        for (a, b) in all.clone().flat_map(|a| all.clone().map(move |b| (a.clone(), b))) {
            let (x, y) = (Fraction(a.clone()), Fraction(b.clone()));
            assert_eq!([x.plus(&y).0, x.minus(&y).0].map(parts), [&a + &b, &a - &b].map(parts));
            assert_eq!(parts(x.times(&y).0), parts(&a * &b));
            assert!(b.is_zero() || parts(x.over(&y).0) == parts(&a / &b));
        }
    }
}
