//! What the two modular methods share: coefficients modulo each prime, and the way back.

use std::borrow::Cow;

use num_bigint::{BigInt, Sign};

use super::costs::{COMBINING_A_RESIDUE, PRIME, REDUCING_A_WORD};
use super::matrix::PolynomialMatrix;
use super::size::unpacked_bytes;
use crate::number::{primes_below, FloatModulus, Modulus, Multimodular};
use crate::polynomial::Int;
use crate::run::{Cost, Run};
use crate::Result;

/// The most that [`FloatModulus::reduce`] takes.
const LARGEST_DOUBLE: u64 = 1 << 52;
/// Threads take about this many residues at a time.
const RESIDUES_PER_BLOCK: usize = 2048;

/// Integers, ready to be reduced modulo one prime after another.
pub struct Coefficients {
    /// With 0 in the place of each long one.
    short: Vec<f64>,
    long: Vec<(usize, BigInt)>,
}

impl Coefficients {
    /// `length` integers, all zero but those given with their places.
    pub fn new<'a>(length: usize, values: impl Iterator<Item = (usize, Cow<'a, Int>)>) -> Self {
        let (mut short, mut long) = (vec![0.0; length], Vec::new());
        for (place, value) in values {
            match *value {
                Int::Small(value) if value.unsigned_abs() <= LARGEST_DOUBLE => {
                    short[place] = value as f64
                }
                _ => long.push((place, value.big().into_owned())),
            }
        }
        Self { short, long }
    }

    pub fn modulo(&self, modulus: Modulus, run: &Run) -> Vec<f64> {
        let (field, mut residues) = (FloatModulus::new(modulus), self.short.clone());
        run.backend().vectorised(
            #[inline(always)]
            || residues.iter_mut().for_each(|x| *x = field.reduce(*x)),
        );
        // With the powers of 2^64 at hand, a long number takes one division, and not one a word.
        let (base, mut powers) = (modulus.pow(2, 64), vec![1]);
        for (place, value) in &self.long {
            while powers.len() < value.iter_u64_digits().len() {
                powers.push(modulus.mul(powers[powers.len() - 1], base));
            }
            let words = value.iter_u64_digits().zip(&powers);
            let sum: u128 = words.map(|(word, &power)| u128::from(word) * u128::from(power)).sum();
            let size = field.reduce((sum % u128::from(modulus.get())) as u32 as f64);
            residues[*place] = if value.sign() == Sign::Minus { -size } else { size };
        }
        residues
    }
}

/// The primes that prove every coefficient of a result.
#[derive(Clone, Copy)]
pub struct Primes {
    /// They all lie between this and its half.
    pub limit: u64,
    pub bits: f64,
}

impl Primes {
    /// For an algorithm that sums up to `products` products before it reduces. `None` if there are
    /// too few such primes.
    pub fn new(matrix: PolynomialMatrix, signed: bool, products: usize) -> Option<Self> {
        let (limit, bits) = (FloatModulus::limit_for(products), matrix.coefficient_bits(signed));
        // By the prime number theorem, those in range have about 0.72 limit bits between them.
        (bits < 0.5 * limit as f64).then_some(Self { limit, bits })
    }

    pub fn count(self) -> f64 {
        ((self.bits + 1.0) / (self.limit as f64).log2()).ceil()
    }

    /// What any method spends on these primes, for a result of up to `terms` terms in `unknowns`.
    pub fn overhead(self, matrix: PolynomialMatrix, terms: f64, unknowns: usize) -> Cost {
        let words = matrix.term_count() as f64 * (matrix.entry_bits() / 64.0 + 0.2);
        let combining = COMBINING_A_RESIDUE * (1.0 + self.count() / 2000.0);
        // A long coefficient is held as residues, as a number, as a fraction, and twice as text.
        let term_bytes = 8.0 * self.count() + self.bits + unpacked_bytes(unknowns as f64);
        Cost::new(
            self.count() * (PRIME + words * REDUCING_A_WORD + terms * combining),
            terms * term_bytes,
        )
    }

    pub fn find(self, run: &Run) -> Result<Multimodular> {
        Multimodular::for_bits(primes_below(self.limit), self.bits, false, run)
    }
}

/// The integers that are not zero, with their places, last first. `residues` has a list for each
/// prime, all of one length.
pub fn combine(
    method: &Multimodular,
    residues: &[Vec<f64>],
    run: &Run,
) -> Result<Vec<(usize, Int)>> {
    let fields: Vec<_> = method.images().iter().map(|it| FloatModulus::new(it.modulus)).collect();
    let (count, each) = (residues[0].len(), RESIDUES_PER_BLOCK.div_ceil(residues.len()));
    let seconds = (count * residues.len()) as f64 * COMBINING_A_RESIDUE;
    let blocks = run.map(seconds, count.div_ceil(each), |block, run| {
        let places = block * each..count.min((block + 1) * each);
        let present = places.filter(|&place| residues.iter().any(|list| list[place] != 0.0));
        let integer = |place: usize| {
            let value =
                method.combine(|prime| fields[prime].unsigned(residues[prime][place]), run)?;
            Ok((place, Int::from(value.re)))
        };
        present.map(integer).collect::<Result<Vec<_>>>()
    })?;
    Ok(blocks.into_iter().flatten().rev().collect())
}
