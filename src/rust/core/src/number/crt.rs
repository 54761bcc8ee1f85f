//! The Chinese remainder theorem, on a tree of products, so that it takes a few multiplications
//! of the result's size and not one pass for each prime.
//!
//! For the product M of the primes, x is the sum of r w M / p over each prime p and its residue r,
//! where the weight w is the inverse of M / p modulo p.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

use super::Modulus;
use crate::run::Run;
use crate::Result;

/// Subtrees of fewer primes are over too soon to check for an interrupt.
const PRIMES_PER_CHECK: usize = 256;

/// Recovers integers from their residues modulo distinct primes.
pub struct Crt {
    primes: Vec<Modulus>,
    weights: Vec<u64>,
    tree: Products,
}

struct Products {
    product: BigUint,
    halves: Option<Box<[Products; 2]>>,
}

impl Crt {
    /// For one prime or more.
    pub fn new(primes: &[Modulus], run: &Run) -> Result<Self> {
        let tree = Products::new(primes, run)?;
        let mut weights = Vec::with_capacity(primes.len());
        tree.weigh(BigUint::one(), primes, &mut weights, run)?;
        Ok(Self { primes: primes.to_vec(), weights, tree })
    }

    /// The number of least size that has these residues, which are in the order of the primes.
    pub fn combine(&self, residues: impl IntoIterator<Item = u64>, run: &Run) -> Result<BigInt> {
        let weighted: Vec<u64> = (residues.into_iter().zip(&self.weights).zip(&self.primes))
            .map(|((residue, &weight), &prime)| prime.mul(residue, weight))
            .collect();
        let value = self.tree.sum(&weighted, run)? % &self.tree.product;
        let complement = &self.tree.product - &value;
        Ok(if complement < value { -BigInt::from(complement) } else { value.into() })
    }
}

fn halve<'a, T>(values: &'a [T], run: &Run) -> Result<(&'a [T], &'a [T])> {
    if values.len() >= PRIMES_PER_CHECK {
        run.check()?;
    }
    Ok(values.split_at(values.len() / 2))
}

impl Products {
    fn new(primes: &[Modulus], run: &Run) -> Result<Self> {
        if let [prime] = primes {
            return Ok(Self { product: prime.get().into(), halves: None });
        }
        let (low, high) = halve(primes, run)?;
        let halves = Box::new([Self::new(low, run)?, Self::new(high, run)?]);
        Ok(Self { product: &halves[0].product * &halves[1].product, halves: Some(halves) })
    }

    /// `others` is congruent to the product of the primes that are not in this subtree.
    fn weigh(
        &self,
        others: BigUint,
        primes: &[Modulus],
        out: &mut Vec<u64>,
        run: &Run,
    ) -> Result<()> {
        let others = others % &self.product;
        let Some([left, right]) = self.halves.as_deref() else {
            out.extend(others.to_u64().map(|others| primes[0].inverse(others)));
            return Ok(());
        };
        let (low, high) = halve(primes, run)?;
        left.weigh(&others * &right.product, low, out, run)?;
        right.weigh(others * &left.product, high, out, run)
    }

    /// The sum of each value times the subtree's other primes.
    fn sum(&self, values: &[u64], run: &Run) -> Result<BigUint> {
        let Some([left, right]) = self.halves.as_deref() else {
            return Ok(values[0].into());
        };
        let (low, high) = halve(values, run)?;
        Ok(left.sum(low, run)? * &right.product + right.sum(high, run)? * &left.product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{enough_primes, primes_below};

    #[test]
    fn numbers_of_either_sign_come_back() {
        let run = Run::default();
        for (limit, power) in [(1 << 20, 0), (1 << 20, 31), (1 << 24, 5001), (1 << 60, 300)] {
            let x = BigInt::from(-3).pow(power);
            let primes = enough_primes(primes_below(limit), x.bits() as f64 + 1.0).unwrap();
            let residues = primes.iter().map(|prime| prime.reduce_big(&x));
            assert_eq!(Crt::new(&primes, &run).unwrap().combine(residues, &run), Ok(x.clone()));
        }
    }
}
