//! A sparse matrix as integers, ready to be reduced modulo many primes.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use crate::matrix::{Cleared, Matrix, Pattern};
use crate::number::{is_integer, FloatModulus, Image, Scaled};
use crate::run::Run;
use crate::Result;

/// An integer of at most this many bits is reduced as a double.
const SMALL_BITS: u64 = 52;

/// Covers the rounding in the logarithm of a norm.
const SLACK_BITS: f64 = 1e-6;

/// The matrix after each column is multiplied by the least number that makes it integral.
pub struct Residues {
    /// Each entry, or its two parts, with zero in place of those that are large.
    small: Vec<f64>,
    large: Vec<(usize, BigInt)>,
    pub is_complex: bool,
    /// The product of the columns' multipliers.
    pub denominator: BigInt,
}

impl Residues {
    pub fn new(matrix: &Matrix, run: &Run) -> Result<Self> {
        let (is_complex, mut large) = (matrix.is_complex(), Vec::new());
        let is_small = |&x: &f64| is_integer(x) && x.abs() < (1u64 << SMALL_BITS) as f64;
        if let Some(small) = matrix.doubles().filter(|all| all.iter().all(is_small)) {
            return Ok(Self { small: small.to_vec(), large, is_complex, denominator: One::one() });
        }
        let Cleared { entries, denominator } = matrix.clear_denominators(run)?;
        let small = entries.parts().enumerate().map(|(index, x)| {
            x.to_f64().filter(|_| x.bits() <= SMALL_BITS).unwrap_or_else(|| {
                large.push((index, x.clone()));
                0.0
            })
        });
        Ok(Self { small: small.collect(), large, is_complex, denominator })
    }

    pub fn parts(&self) -> usize {
        1 + usize::from(self.is_complex)
    }

    /// No part of an entry has more.
    pub fn most_bits(&self) -> f64 {
        let small = self.small.iter().fold(1.0, |most: f64, x| most.max(x.abs())).log2() + 1.0;
        self.large.iter().fold(small, |most, large| most.max(large.1.bits() as f64))
    }

    /// The 64-bit words in the entries that are large.
    pub fn large_words(&self) -> f64 {
        self.large.iter().map(|large| large.1.bits().div_ceil(64) as f64).sum()
    }

    /// The determinant's modulus is at most 2 to this power, by Hadamard's inequality.
    pub fn hadamard_bits(&self, pattern: &Pattern) -> f64 {
        let mut large = self.large.iter().peekable();
        let norm_bits = |col| {
            let span = pattern.span(col).start * self.parts()..pattern.span(col).end * self.parts();
            let mut squares = Scaled::<f64>::zero();
            while let Some((_, x)) = large.next_if(|large| large.0 < span.end) {
                squares = squares + Scaled::new(1.0, 2 * x.bits() as i64);
            }
            squares = squares + self.small[span].iter().map(|x| x * x).sum::<f64>().into();
            squares.ln_modulus().max(0.0) / 4f64.ln() + SLACK_BITS
        };
        (0..pattern.cols()).map(norm_bits).sum()
    }

    pub fn reduced(&self, Image { modulus, root }: Image) -> Vec<f64> {
        let field = FloatModulus::new(modulus);
        let mut values: Vec<f64> = self.small.iter().map(|&x| field.reduce(x)).collect();
        for (index, x) in &self.large {
            values[*index] = field.reduce(modulus.reduce_big(x) as f64);
        }
        if !self.is_complex {
            return values;
        }
        let root = field.reduce(root as f64);
        values.chunks_exact(2).map(|parts| field.reduce(parts[0] + root * parts[1])).collect()
    }
}
