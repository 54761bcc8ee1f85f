//! Exact numbers that are quick when they are integers.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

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
        self.combine(other, |a, b| a + b, |a, b| a + b)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b, |a, b| a - b)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a * b, |a, b| a * b)
    }

    /// `other` must not be zero.
    pub fn over(&self, other: &Self) -> Self {
        Self(&self.0 / &other.0)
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
