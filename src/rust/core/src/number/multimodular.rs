//! The multimodular method: an exact value from its images modulo many primes.
//!
//! An integer is fixed by its residues once the primes' product passes twice a bound on it. A
//! Gaussian integer a + bi has two images for each prime, a + br and a - br, for a square root r of
//! -1. So an algorithm need only work on real residues.

use num_bigint::BigInt;
use num_complex::Complex;

use super::{Crt, Modulus};
use crate::run::{Cost, Run};
use crate::{Error, Result};

/// If the threads' own images would take more than this, they share the work on one.
const BYTES_ACROSS_THREADS: f64 = 40e6;

/// An image of fewer bytes than this is too small to share.
const SHARED_FROM_BYTES: f64 = 4e6;

/// Reduction modulo a prime, with `root` standing for i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    pub modulus: Modulus,
    pub root: u64,
}

impl Image {
    /// One image for real numbers, and two for complex ones, whose prime must be 1 modulo 4.
    pub fn all(modulus: Modulus, complex: bool) -> impl Iterator<Item = Self> {
        let root = if complex { modulus.root_of_minus_one() } else { 0 };
        let roots = [root, modulus.neg(root)].into_iter().take(1 + usize::from(complex));
        roots.map(move |root| Self { modulus, root })
    }
}

pub struct Multimodular {
    images: Vec<Image>,
    complex: bool,
    crt: Crt,
}

impl Multimodular {
    /// Takes as many of `primes` as fix a value whose modulus is at most 2^bits.
    pub fn for_bits(
        primes: impl Iterator<Item = u64>,
        bits: f64,
        complex: bool,
        run: &Run,
    ) -> Result<Self> {
        // One more bit tells the sign.
        let primes = super::enough_primes(primes.take_while(|_| run.check().is_ok()), bits + 1.0);
        run.check()?;
        Self::new(&primes.ok_or_else(too_few_primes)?, complex, run)
    }

    pub fn new(primes: &[Modulus], complex: bool, run: &Run) -> Result<Self> {
        let images = primes.iter().flat_map(|&prime| Image::all(prime, complex)).collect();
        Ok(Self { images, complex, crt: Crt::new(primes, run)? })
    }

    pub fn images(&self) -> &[Image] {
        &self.images
    }

    /// `work` for each image in order, as one job. Each has the cost `each`.
    pub fn map<T: Send>(
        &self,
        what: &str,
        each: Cost,
        run: &Run,
        work: &(dyn Fn(Image, &Run) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let count = self.images.len();
        let seconds = each.seconds * count as f64;
        let across = each.bytes * run.threads_for(seconds) as f64;
        let apart = (across <= BYTES_ACROSS_THREADS || each.bytes < SHARED_FROM_BYTES)
            && across <= run.max_bytes();
        let job = run.job(what, Cost::new(seconds, if apart { across } else { each.bytes }))?;
        run.map(if apart { seconds } else { 0.0 }, count, |index, run| {
            let result = work(self.images[index], run)?;
            job.advance(1.0 / count as f64)?;
            Ok(result)
        })
    }

    /// The value of least size whose image number `index` is `residue(index)`.
    pub fn combine(&self, residue: impl Fn(usize) -> u64, run: &Run) -> Result<Complex<BigInt>> {
        let indices = 0..self.images.len();
        if !self.complex {
            return self.crt.combine(indices.map(residue), run).map(Complex::from);
        }
        let parts = indices.step_by(2).map(|index| {
            let Image { modulus, root } = self.images[index];
            modulus.gaussian_parts(root, residue(index), residue(index + 1))
        });
        let (re, im): (Vec<u64>, Vec<u64>) = parts.map(|[re, im]| (re, im)).unzip();
        Ok(Complex::new(self.crt.combine(re, run)?, self.crt.combine(im, run)?))
    }
}

pub fn too_few_primes() -> Error {
    Error::too_large("The exact value has too many digits for a matrix of this order.").hint(
        "Use `exact = FALSE`, with `log = TRUE` if the value is outside the range of doubles.",
    )
}
