//! Glynn's formula modulo primes, until their product proves the permanent. It takes the entries
//! that [`super::limbs`] cannot: long or complex ones.
//!
//! Residues are held in doubles, so the floating kernel serves. Small entries are their own
//! residues, and several of their column sums multiply exactly before one reduction.

use num_bigint::BigInt;
use num_complex::Complex;

use super::lanes::Residues;
use super::sum::{Numbers, Pass, Sum};
use super::totals::Totals;
use super::SignedRows;
use crate::number::{primes_below, DoubleDouble, Modulus, Multimodular};
use crate::permanent::integers::IntegerEntries;
use crate::permanent::{costs, WHAT};
use crate::run::{Cost, Executor, Run};
use crate::Result;

/// Every prime used has more bits than this, by a margin that no number of primes can use up.
const BITS_PER_PRIME: f64 = Residues::PRIME_BITS as f64 - 0.01;

fn prime_count(integers: &IntegerEntries) -> usize {
    // One more bit tells the sign.
    ((integers.bits + 1.0) / BITS_PER_PRIME).ceil().max(1.0) as usize
}

pub fn modular_cost(square: &SignedRows, integers: &IntegerEntries, run: &Run) -> Cost {
    let order = square.signs.order() as f64;
    let (passes, group) = match integers.entries.is_complex() {
        true => (2 * prime_count(integers), 1.0),
        false => (
            prime_count(integers),
            (f64::from(Residues::PRODUCT_BITS)
                / (integers.entry_bits + order.log2() - 0.5).max(1.0))
            .floor()
            .max(1.0),
        ),
    };
    let lanes = run.backend().lanes();
    let reduction = costs::REDUCTION * if lanes == 1 { costs::SCALAR_EXACT_SLOWDOWN } else { 1.0 };
    let kernel = square.vector_factors(lanes) * (costs::RESIDUE_FACTOR + reduction / group);
    let cells = square.lines.len() as f64 * order;
    let preparation = costs::PRIME
        + cells * (costs::RESIDUE + costs::RESIDUE_BIT * integers.entry_bits)
        + costs::REMAINDER_BIT * integers.bits;
    Cost::new(passes as f64 * (kernel + preparation), passes as f64 * cells * 16.0)
}

pub fn modular(
    square: &SignedRows,
    integers: &IntegerEntries,
    executor: &Executor,
    run: &Run,
) -> Result<Complex<BigInt>> {
    let cost = modular_cost(square, integers, run);
    executor.admit(WHAT, cost, run)?;
    let (method, sum) = sum_of_residues(square, integers, run)?;
    let blocks = sum.block_totals(cost, executor, run)?;
    let totals: Vec<_> =
        blocks.chunks(blocks.len() / sum.passes.len()).map(Totals::merged).collect();
    method
        .combine(|index| residue(square, method.images()[index].modulus)(totals[index].sum[0]), run)
}

/// Whether the checkpoint holds blocks of this sum.
pub fn modular_is_begun(
    square: &SignedRows,
    integers: &IntegerEntries,
    executor: &Executor,
    run: &Run,
) -> bool {
    square.fits_kernel()
        && executor.admit(WHAT, modular_cost(square, integers, run), run).is_ok()
        && sum_of_residues(square, integers, run).is_ok_and(|(_, sum)| executor.has_begun(&sum))
}

fn sum_of_residues(
    square: &SignedRows,
    integers: &IntegerEntries,
    run: &Run,
) -> Result<(Multimodular, Sum)> {
    let primes = primes_below(1 << Residues::PRIME_BITS).filter(|prime| prime % 4 == 1);
    let primes: Vec<Modulus> = primes.take(prime_count(integers)).map(Modulus::new).collect();
    let method = Multimodular::new(&primes, integers.entries.is_complex(), run)?;
    let passes = method.images().iter().map(|&image| {
        run.check()?;
        Ok(pass(square, image.modulus, &square.rows(&integers.entries.residues(image), 0, 1)))
    });
    let passes = passes.collect::<Result<_>>()?;
    let sum = Sum { signs: square.signs.clone(), numbers: Numbers::Residues, passes };
    Ok((method, sum))
}

/// The residues of least size, as doubles.
pub fn centred(modulus: Modulus, residues: &[u64]) -> Vec<f64> {
    let prime = modulus.get();
    residues.iter().map(|&x| x as f64 - if x > prime / 2 { prime as f64 } else { 0.0 }).collect()
}

fn pass(square: &SignedRows, modulus: Modulus, residues: &[u64]) -> Pass {
    let (prime, rows) = (modulus.get(), centred(modulus, residues));
    let largest = square.signs.one_norms(&rows).into_iter().fold(2.0, f64::max);
    let powers = std::iter::successors(Some(largest), |power| Some(power * largest));
    let group =
        powers.take_while(|&power| power <= (1u64 << Residues::PRODUCT_BITS) as f64).count();
    Pass { rows, norms: Vec::new(), prime, group }
}

/// What gives the permanent from the kernel's sum. That is an integer in two doubles.
pub fn residue(square: &SignedRows, modulus: Modulus) -> impl Fn(DoubleDouble) -> u64 {
    let divisors = (1..square.signs.order()).map(|_| 2).chain(1..=square.padding as u64);
    let inverse =
        modulus.inverse(divisors.fold(1, |product, divisor| modulus.mul(product, divisor)));
    move |sum| {
        let sum = (sum.hi as i128 + sum.lo as i128).rem_euclid(modulus.get().into());
        modulus.mul(sum as u64, inverse)
    }
}
