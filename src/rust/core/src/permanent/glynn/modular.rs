//! Glynn's formula modulo primes, until their product proves the permanent.
//!
//! Residues are held in doubles, so the floating kernel serves. Small entries are their own
//! residues, and several of their column sums multiply exactly before one reduction. A Gaussian
//! integer a + bi is sent to a + br and a - br, for a square root r of -1.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use super::kernel::Totals;
use super::lanes::Residues;
use super::sum::{Numbers, Pass, Sum};
use super::SignedRows;
use crate::number::{primes_below, Crt, Modulus};
use crate::permanent::integers::IntegerEntries;
use crate::permanent::WHAT;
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
    let (passes, group) = match integers.im {
        Some(_) => (2 * prime_count(integers), 1.0),
        None => (
            prime_count(integers),
            (f64::from(Residues::PRODUCT_BITS)
                / (integers.entry_bits + order.log2() - 0.5).max(1.0))
            .floor()
            .max(1.0),
        ),
    };
    // Without vectors, a fused multiply-add is a call into the C library.
    let reduction = if run.backend().lanes() == 1 { 5e-9 } else { 0.7e-9 };
    let kernel = square.vector_factors(run.backend().lanes()) * (0.25e-9 + reduction / group);
    let cells = square.lines.len() as f64 * order;
    let preparation = 2e-5 + cells * (2e-8 + 5e-11 * integers.entry_bits) + 1e-10 * integers.bits;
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
    let re = square.rows(&integers.re, BigInt::zero(), BigInt::one());
    let im = integers.im.as_ref().map(|im| square.rows(im, BigInt::zero(), BigInt::zero()));
    let primes = primes_below(1 << Residues::PRIME_BITS)
        .filter(|prime| prime % 4 == 1)
        .take(prime_count(integers));
    let (mut fields, mut passes) = (Vec::new(), Vec::new());
    for modulus in primes.map(Modulus::new) {
        run.check()?;
        let real_parts = re.iter().map(|x| modulus.reduce_big(x));
        let root = modulus.root_of_minus_one();
        match &im {
            None => passes.push(pass(square, modulus, real_parts)),
            Some(im) => passes.extend([root, modulus.neg(root)].map(|root| {
                let images = real_parts
                    .clone()
                    .zip(im)
                    .map(|(re, im)| modulus.add(re, modulus.mul(root, modulus.reduce_big(im))));
                pass(square, modulus, images)
            })),
        }
        fields.push((modulus, root));
    }

    let sum = Sum { signs: square.signs.clone(), numbers: Numbers::Residues, passes };
    let blocks = sum.block_totals(cost, executor, run)?;
    let totals: Vec<_> =
        blocks.chunks(blocks.len() / sum.passes.len()).map(Totals::merged).collect();
    let parts = fields.iter().zip(totals.chunks(totals.len() / fields.len())).map(
        |(&(modulus, root), totals)| {
            let [first, last] = [&totals[0], &totals[totals.len() - 1]]
                .map(|totals| residue(square, modulus, totals));
            modulus.gaussian_parts(root, first, last)
        },
    );
    let parts: Vec<[u64; 2]> = parts.collect();
    let crt = Crt::new(&fields.iter().map(|field| field.0).collect::<Vec<_>>(), run)?;
    let combine = |part: usize| crt.combine(parts.iter().map(|parts| parts[part]), run);
    Ok(Complex::new(combine(0)?, combine(1)?))
}

fn pass(square: &SignedRows, modulus: Modulus, residues: impl Iterator<Item = u64>) -> Pass {
    let (prime, order) = (modulus.get(), square.signs.order());
    let rows: Vec<f64> =
        residues.map(|x| x as f64 - if x > prime / 2 { prime as f64 } else { 0.0 }).collect();
    let norm = |col: usize| {
        rows[col..]
            .iter()
            .step_by(order)
            .zip(square.signs.copies())
            .map(|(x, &copies)| x.abs() * copies as f64)
            .sum()
    };
    let largest = (0..order).map(norm).fold(2.0, f64::max);
    let powers = std::iter::successors(Some(largest), |power| Some(power * largest));
    let group =
        powers.take_while(|&power| power <= (1u64 << Residues::PRODUCT_BITS) as f64).count();
    Pass { rows, norms: Vec::new(), prime, group }
}

/// The permanent, from the kernel's sum. That is an integer in two doubles.
fn residue(square: &SignedRows, modulus: Modulus, totals: &Totals) -> u64 {
    let sum = (totals.sum[0].hi as i128 + totals.sum[0].lo as i128).rem_euclid(modulus.get().into())
        as u64;
    let divisors = (1..square.signs.order()).map(|_| 2).chain(1..=square.padding as u64);
    modulus.mul(
        sum,
        modulus.inverse(divisors.fold(1, |product, divisor| modulus.mul(product, divisor))),
    )
}
