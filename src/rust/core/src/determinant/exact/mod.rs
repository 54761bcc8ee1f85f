//! Exact determinants and adjugates. Every result is proved: nothing stops because it looks stable.
//!
//! | matrix | algorithm |
//! | --- | --- |
//! | every minor fits a machine integer | `bareiss` |
//! | a small order, or huge entries | `bareiss`, on big integers |
//! | large | `lifting` for a divisor or a proof of singularity, then `modular` |
//! | the rest | `modular` |
//!
//! Among those that apply, the least predicted time decides.

mod adjugate;
mod bareiss;
mod bound;
mod lifting;
mod limbs;
mod modular;
mod reconstruct;
mod size;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

pub use adjugate::adjugate;
use lifting::Solver;
use limbs::Limbs;
use modular::Known;
pub use size::Size;

use super::WHAT;
use crate::answer::Answer;
use crate::factor::shape::Square;
use crate::number::{too_few_primes, Image, Modulus};
use crate::run::{Cost, Run};
use crate::Result;

/// Through this order, no other way is worth the time that it takes to weigh it.
const BAREISS_THROUGH_ORDER: usize = 5;

/// A first residue this small suggests that the determinant is too, and has no useful divisor.
const SMALL_RESIDUE: f64 = 256.0;

pub fn determinant(square: &Square, run: &Run) -> Result<Answer> {
    if let Some(value) = bareiss::in_machine_integers(square) {
        return Ok(Answer::exact(BigInt::from(value), BigInt::one()));
    }
    if square.shape.order <= BAREISS_THROUGH_ORDER {
        return bareiss::determinant(square, run);
    }
    let (size, transposed) = Size::sample(square, run)?;
    let by_primes = size.least_seconds(run);
    if bareiss::seconds(size) < by_primes {
        return bareiss::determinant(square, run);
    }
    run.admit(WHAT, Cost::new(by_primes, size.bytes()))?;
    let integers = Limbs::new(square, transposed, run)?;
    let value = match integers.size().is_worth_lifting(run) {
        true => by_lifting(&integers, run)?,
        false => by_primes_alone(&integers, run)?,
    };
    Ok(Answer::exact(value, integers.denominator(run)?))
}

/// The time for a matrix of this size, if it is like most.
pub fn typical_seconds(size: Size, run: &Run) -> f64 {
    bareiss::seconds(size).min(size.least_seconds(run))
}

/// Whether one residue proves that the determinant is not zero, as it nearly always will if so.
pub fn proves_nonzero(square: &Square, run: &Run) -> Result<bool> {
    modular::proves_nonzero(&Limbs::new(square, false, run)?, run)
}

fn by_primes_alone(integers: &Limbs, run: &Run) -> Result<Complex<BigInt>> {
    let bits = bound::determinant_bits(integers, run)?;
    modular::determinant(integers, Known { bits, divisor: BigInt::one(), residue: None }, run)
}

fn by_lifting(integers: &Limbs, run: &Run) -> Result<Complex<BigInt>> {
    if integers.is_complex() {
        // The real form is singular just when the matrix is, but its divisors are no use.
        let singular = !modular::proves_nonzero(integers, run)?
            && first_regular(&integers.real_form(run)?, run)?.is_none();
        return if singular { Ok(Complex::zero()) } else { by_primes_alone(integers, run) };
    }
    let Some((modulus, lu)) = first_regular(integers, run)? else {
        return Ok(Complex::zero());
    };
    let residue = modular::product_of_pivots(&lu);
    let solver = (residue.abs() > SMALL_RESIDUE).then(|| Solver::new(integers, &lu, run));
    let residue = Some((modulus, lu.field.unsigned(residue)));
    drop(lu);
    let bits = bound::determinant_bits(integers, run)?;
    let divisor = solver.map_or(Ok(BigInt::one()), |solver| solver?.divisor(bits, run))?;
    modular::determinant(integers, Known { bits, divisor, residue }, run)
}

/// The first prime that does not divide a real determinant, with its LU. `None` if it is zero.
fn first_regular(integers: &Limbs, run: &Run) -> Result<Option<(Modulus, modular::Factors)>> {
    for modulus in integers.primes().map(Modulus::new) {
        let lu = modular::factor(integers, Image { modulus, root: 0 }, run)?;
        if lu.is_complete() {
            return Ok(Some((modulus, lu)));
        }
        if Solver::new(integers, &lu, run)?.proves_dependence(run)? {
            return Ok(None);
        }
    }
    Err(too_few_primes())
}
