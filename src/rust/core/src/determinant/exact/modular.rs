//! The determinant from its residues, at one LU for each prime.
//!
//! A known divisor lowers the bound, and so the number of primes.

use num_bigint::BigInt;
use num_complex::Complex;

use super::limbs::Limbs;
use crate::determinant::WHAT;
use crate::factor::lu::Lu;
use crate::number::{FloatModulus, Image, Modulus, Multimodular};
use crate::run::{Cost, Run};
use crate::Result;

pub type Factors = Lu<FloatModulus>;

/// What has been proved of a determinant so far.
pub struct Known {
    /// Its modulus is at most 2^bits.
    pub bits: f64,
    pub divisor: BigInt,
    /// One residue, if it is real. That prime does not divide the divisor.
    pub residue: Option<(Modulus, u64)>,
}

pub fn factor(integers: &Limbs, image: Image, run: &Run) -> Result<Factors> {
    let entries = integers.reduced(image, run)?;
    Lu::new(FloatModulus::new(image.modulus), integers.size().shape, entries, run)
}

/// The determinant, reduced.
pub fn product_of_pivots(lu: &Factors) -> f64 {
    let start = f64::from(lu.is_complete());
    lu.signed_pivots().fold(start, |product, pivot| lu.field.product(product, pivot))
}

fn residue(integers: &Limbs, image: Image, run: &Run) -> Result<u64> {
    factor(integers, image, run).map(|lu| lu.field.unsigned(product_of_pivots(&lu)))
}

/// Whether one prime proves that the determinant is not zero, as it nearly always will if so.
pub fn proves_nonzero(integers: &Limbs, run: &Run) -> Result<bool> {
    let prime = integers.primes().next().expect("every order has a prime");
    for image in Image::all(Modulus::new(prime), integers.is_complex()) {
        if residue(integers, image, run)? != 0 {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn determinant(integers: &Limbs, known: Known, run: &Run) -> Result<Complex<BigInt>> {
    let (Known { bits, divisor, residue: first }, size) = (known, integers.size());
    // The divisor is at least 2^(its bits - 1).
    let bits = bits + 1.0 - divisor.bits() as f64;
    let seconds = size.seconds_per_prime(run);
    run.admit(WHAT, Cost::seconds(seconds * size.primes_for(bits + 1.0)))?;
    let start = first.map(|(modulus, _)| modulus.get());
    let is_usable =
        |&prime: &u64| Some(prime) != start && Modulus::new(prime).reduce_big(&divisor) != 0;
    let primes = start.into_iter().chain(integers.primes().filter(is_usable));
    let method = Multimodular::for_bits(primes, bits, size.complex, run)?;
    let each = Cost::new(seconds / size.parts() as f64, 8.0 * size.shape.cells() as f64);
    let quotients = method.map(WHAT, each, run, &|image @ Image { modulus, .. }, run| {
        let known = first.filter(|first| first.0 == modulus).map(|first| Ok(first.1));
        let residue = known.unwrap_or_else(|| residue(integers, image, run))?;
        Ok(modulus.mul(residue, modulus.inverse(modulus.reduce_big(&divisor))))
    })?;
    Ok(method.combine(|index| quotients[index], run)? * divisor)
}
