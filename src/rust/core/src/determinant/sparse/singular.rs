//! A proof that a sparse matrix is singular, in a few eliminations instead of thousands.
//!
//! Most singular matrices that people build have a null vector of small integers, on one side or the
//! other: a Laplacian's is all ones. It is found modulo one prime, and then checked exactly.

use super::layout::Layout;
use super::residues::Residues;
use crate::factor::sparse::{Elimination, Method, Stop};
use crate::matrix::{Matrix, Pattern};
use crate::number::{enough_primes, primes_below, FloatModulus, Image, Modulus};
use crate::run::Run;
use crate::Result;

/// The vector is found with one entry 1, and is tried times each number through this.
const MOST_MULTIPLIER: u32 = 1 << 12;

/// A residue is taken for an integer if it is within this fraction of the prime.
const SMALL_FRACTION: f64 = 1.0 / 64.0;

/// A few residues can look small by chance.
const MOST_CHECKS: usize = 16;

/// `false` says nothing.
pub fn is_proved(layout: &Layout, residues: &Residues, run: &Run) -> Result<bool> {
    if has_small_null_vector(layout, residues, run)? {
        return Ok(true);
    }
    let (pattern, origins) = layout.pattern.transposed();
    let transposed =
        Matrix::sparse(&pattern, layout.matrix().entries.pick(origins.into_iter().map(Some)));
    let transposed = Layout::usual(&transposed, run)?;
    has_small_null_vector(&transposed, &Residues::new(&transposed.matrix(), run)?, run)
}

fn has_small_null_vector(layout: &Layout, residues: &Residues, run: &Run) -> Result<bool> {
    let (plan, method) = (&layout.plan, Method::Lu);
    if plan.size.cost::<f64>(method, true).bytes > run.max_bytes() {
        return Ok(false);
    }
    let primes = || primes_below(plan.prime_limit()).filter(|prime| prime % 4 == 1);
    let images = |prime| Image::all(Modulus::new(prime), residues.is_complex);
    let image = primes().flat_map(images).next().expect("every plan has a prime");
    let (field, values) = (FloatModulus::new(image.modulus), &residues.reduced(image));
    let factors =
        Elimination { field, plan, values, method, keep: true, patient: true }.run(run)?;
    if factors.stop != Some(Stop::NoPivot) {
        return Ok(false);
    }
    let vector = factors.null_vector(field, plan, run)?;
    // Each entry of the product is below 2^bits, and so is zero if primes of so many bits divide it.
    let bits = residues.most_bits() + (vector.len() as f64 * field.prime() as f64).log2();
    let Some(enough) = enough_primes(primes(), bits) else {
        return Ok(false);
    };
    for multiple in small_multiples(field, &vector).take(MOST_CHECKS) {
        run.check()?;
        let mut all = enough.iter().flat_map(|prime| images(prime.get()));
        if all.all(|image| annihilates(&layout.pattern, residues, image, &multiple)) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn small_multiples(field: FloatModulus, vector: &[f64]) -> impl Iterator<Item = Vec<f64>> + '_ {
    // The entry that spoilt the last multiple will nearly always spoil the next.
    let mut suspect = 0;
    (1..=MOST_MULTIPLIER).filter_map(move |multiplier| {
        let times = |x: f64| field.product(x, multiplier.into());
        let is_large =
            |&at: &usize| times(vector[at]).abs() > SMALL_FRACTION * field.prime() as f64;
        let large = std::iter::once(suspect).chain(0..vector.len()).find(is_large);
        suspect = large.unwrap_or(suspect);
        large.is_none().then(|| vector.iter().copied().map(times).collect())
    })
}

/// Whether the matrix times the vector is zero in this image.
fn annihilates(pattern: &Pattern, residues: &Residues, image: Image, vector: &[f64]) -> bool {
    let (field, mut sums) = (FloatModulus::new(image.modulus), vec![0.0; vector.len()]);
    for ((row, col), entry) in pattern.cells().zip(residues.reduced(image)) {
        sums[row] = field.reduce(sums[row] + entry * vector[col]);
    }
    sums.iter().all(|&sum| sum == 0.0)
}
