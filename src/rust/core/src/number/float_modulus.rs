//! Residues held in doubles, so that floating-point vector code can work modulo a prime.
//!
//! A reduced residue is an integer of size at most p / 2 + 2, and a multiple of p reduces to 0.
//! Sums of their products are exact, with or without fused operations, while they stay within 2^52.

use super::Modulus;

/// Adding and subtracting this rounds a double below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// An odd prime below 2^26.
#[derive(Clone, Copy, Debug)]
pub struct FloatModulus {
    prime: f64,
    reciprocal: f64,
}

impl FloatModulus {
    pub fn new(modulus: Modulus) -> Self {
        let prime = modulus.get() as f64;
        Self { prime, reciprocal: 1.0 / prime }
    }

    /// Below this, a prime lets a residue and `terms` products be summed before any reduction.
    pub fn limit_for(terms: usize) -> u64 {
        ((1u64 << 54) as f64 / (terms + 4) as f64).sqrt() as u64 - 4
    }

    pub fn prime(self) -> u64 {
        self.prime as u64
    }

    /// For an integer of size at most 2^52.
    #[inline(always)]
    pub fn reduce(self, x: f64) -> f64 {
        x - ((x * self.reciprocal + ROUNDER) - ROUNDER) * self.prime
    }

    #[inline(always)]
    pub fn product(self, a: f64, b: f64) -> f64 {
        self.reduce(a * b)
    }

    /// For a reduced residue that is not zero.
    pub fn inverse(self, x: f64) -> f64 {
        self.reduce(Modulus::new(self.prime()).inverse(self.unsigned(x)) as f64)
    }

    /// A reduced residue as a number from 0 to p - 1.
    #[inline]
    pub fn unsigned(self, x: f64) -> u64 {
        (if x < 0.0 { x + self.prime } else { x }) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::primes_below;

    #[test]
    fn reduction_is_exact_up_to_the_limit() {
        let mut rng = fastrand::Rng::with_seed(1);
        for terms in [0, 10, 100_000] {
            let prime = primes_below(FloatModulus::limit_for(terms)).next().unwrap() as i64;
            let (modulus, largest) = (FloatModulus::new(Modulus::new(prime as u64)), prime / 2 + 2);
            assert!(largest + terms as i64 * largest * largest <= 1 << 52);
            for _ in 0..1000 {
                let x = rng.i64(-(1 << 52)..=1 << 52);
                let residue = modulus.reduce(x as f64);
                assert!(residue.abs() <= largest as f64);
                assert_eq!(modulus.unsigned(residue), x.rem_euclid(prime) as u64);
                assert_eq!(modulus.reduce((x - x % prime) as f64), 0.0);
            }
        }
    }
}
