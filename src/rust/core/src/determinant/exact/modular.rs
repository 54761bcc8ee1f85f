//! The determinant from its residues, at one LU for each prime.
//!
//! An integer is fixed by its residues once the primes' product passes twice a bound on it. A
//! known divisor lowers that bound. A Gaussian integer a + bi is sent to a + br and a - br, for a
//! square root r of -1.

use num_bigint::BigInt;
use num_complex::Complex;

use super::integers::Integers;
use crate::determinant::WHAT;
use crate::factor::lu::Lu;
use crate::number::{enough_primes, Crt, FloatModulus, Modulus};
use crate::run::{Cost, Run};
use crate::{Error, Result};

/// If the threads' own matrices would take more than this, they share the work on one.
const BYTES_ACROSS_THREADS: f64 = 40e6;

/// A matrix of fewer bytes than this is too small to share.
const SHARED_FROM_BYTES: f64 = 4e6;

pub type Factors = Lu<FloatModulus>;

/// What has been proved of a determinant so far.
pub struct Known {
    /// Its modulus is at most 2^bits.
    pub bits: f64,
    pub divisor: BigInt,
    /// One residue, if it is real. That prime does not divide the divisor.
    pub residue: Option<(Modulus, u64)>,
}

pub fn too_few_primes() -> Error {
    Error::too_large("The exact value has too many digits for a matrix of this order.").hint(
        "Use `exact = FALSE`, with `log = TRUE` if the value is outside the range of doubles.",
    )
}

/// The LU modulo a prime, with `root` standing for i.
pub fn factor(integers: &Integers, modulus: Modulus, root: u64, run: &Run) -> Result<Factors> {
    let field = FloatModulus::new(modulus);
    let entries = integers.reduced(field, field.reduce(root as f64), run)?;
    Lu::new(field, integers.size().shape, entries, run)
}

/// The determinant, reduced.
pub fn product_of_pivots(lu: &Factors) -> f64 {
    let start = f64::from(lu.is_complete());
    lu.signed_pivots().fold(start, |product, pivot| lu.field.product(product, pivot))
}

/// The values that stand for i: two for a complex matrix, and one that is unused for a real one.
pub fn roots(integers: &Integers, modulus: Modulus) -> Vec<u64> {
    match integers.is_complex().then(|| modulus.root_of_minus_one()) {
        Some(root) => vec![root, modulus.neg(root)],
        None => vec![0],
    }
}

/// The real and imaginary parts of the determinant, modulo a prime.
pub fn residue(integers: &Integers, modulus: Modulus, run: &Run) -> Result<[u64; 2]> {
    let roots = roots(integers, modulus);
    let image = |&root: &u64| {
        factor(integers, modulus, root, run).map(|lu| lu.field.unsigned(product_of_pivots(&lu)))
    };
    let images = roots.iter().map(image).collect::<Result<Vec<_>>>()?;
    Ok(modulus.gaussian_parts(roots[0], images[0], images[images.len() - 1]))
}

/// `work` for each prime in order, as one job. Each takes so many seconds and bytes as `each` says.
pub fn for_each_prime<T: Send>(
    primes: &[Modulus],
    each: Cost,
    run: &Run,
    work: &(dyn Fn(Modulus, &Run) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let seconds = each.seconds * primes.len() as f64;
    let across = each.bytes * run.threads_for(seconds) as f64;
    let apart = (across <= BYTES_ACROSS_THREADS || each.bytes < SHARED_FROM_BYTES)
        && across <= run.max_bytes();
    let job = run.job(WHAT, Cost::new(seconds, if apart { across } else { each.bytes }))?;
    run.map(if apart { seconds } else { 0.0 }, primes.len(), |index, run| {
        let result = work(primes[index], run)?;
        job.advance(1.0 / primes.len() as f64)?;
        Ok(result)
    })
}

pub fn determinant(integers: &Integers, known: Known, run: &Run) -> Result<Complex<BigInt>> {
    let (Known { bits, divisor, residue: first }, size) = (known, integers.size());
    // One more bit tells the sign, and the divisor is at least 2^(its bits - 1).
    let bits = bits + 2.0 - divisor.bits() as f64;
    let each = Cost::new(size.seconds_per_prime(run), 8.0 * size.shape.cells() as f64);
    run.admit(WHAT, Cost::seconds(each.seconds * size.primes_for(bits)))?;
    let start = first.map(|(modulus, _)| modulus.get());
    let is_usable =
        |&prime: &u64| Some(prime) != start && Modulus::new(prime).reduce_big(&divisor) != 0;
    let usable = integers.primes().take_while(|_| run.check().is_ok()).filter(is_usable);
    let primes = enough_primes(start.into_iter().chain(usable), bits);
    run.check()?;
    let primes = primes.ok_or_else(too_few_primes)?;
    let mut residues: Vec<[u64; 2]> = first.iter().map(|&(_, residue)| [residue, 0]).collect();
    let work = |modulus, run: &Run| residue(integers, modulus, run);
    residues.extend(for_each_prime(&primes[residues.len()..], each, run, &work)?);
    let crt = Crt::new(&primes, run)?;
    let part = |part: usize| {
        let quotients = primes.iter().zip(&residues).map(|(modulus, residue)| {
            modulus.mul(residue[part], modulus.inverse(modulus.reduce_big(&divisor)))
        });
        crt.combine(quotients, run).map(|quotient| quotient * &divisor)
    };
    Ok(Complex::new(part(0)?, if size.complex { part(1)? } else { BigInt::ZERO }))
}
