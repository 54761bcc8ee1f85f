//! The exact adjugate, from one LU for each prime, whatever the rank modulo that prime.

use nalgebra::DMatrix;
use num_bigint::BigInt;
use num_complex::Complex;

use super::bound::minor_bits;
use super::integers::Integers;
use super::modular::{for_each_prime, product_of_pivots, roots, too_few_primes};
use super::Size;
use crate::answer::{Accuracy, Answer};
use crate::determinant::product::kept_to;
use crate::factor::lu::Lu;
use crate::factor::shape::Square;
use crate::number::{enough_primes, Crt, FloatModulus, Modulus};
use crate::run::{Cost, Run};
use crate::Result;

const WHAT: &str = "This exact matrix of minors";

/// One LU, and the solves that give its inverse.
const LUS_PER_PRIME: f64 = 4.0;

/// Column by column, for a dense square of order 2 or more.
pub fn adjugate(square: &Square, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    run.admit_bytes(WHAT, Size::of_lines(square, false, run)?.bytes())?;
    let integers = Integers::new(square, false, run)?;
    let (size, order) =
        (Size { bits: minor_bits(&integers, run)?, ..integers.size() }, integers.order());
    run.admit(WHAT, residues_cost(size, run) + combining_cost(size, accuracy))?;
    let primes = enough_primes(integers.primes(), size.bits + 1.0).ok_or_else(too_few_primes)?;
    let each =
        Cost::new(LUS_PER_PRIME * size.seconds_per_prime(run), 24.0 * size.shape.cells() as f64);
    let residues =
        for_each_prime(&primes, each, run, &|modulus, run| residues(&integers, modulus, run))?;

    let (crt, denominator) = (Crt::new(&primes, run)?, integers.denominator(run)?);
    let columns = run.job(WHAT, combining_cost(size, accuracy))?.blocks(order, |col, run| {
        let entry = |row: usize| {
            let part = |part: usize| {
                let place = (col * order + row) * size.parts() + part;
                let integer = crt.combine(residues.iter().map(|all| all[place].into()), run);
                integer.map(|integer| integer * &integers.multipliers[row])
            };
            run.check()?;
            let im = if size.complex { part(1)? } else { BigInt::ZERO };
            Ok(kept_to(accuracy, Answer::exact(Complex::new(part(0)?, im), denominator.clone())))
        };
        (0..order).map(entry).collect::<Result<Vec<_>>>()
    })?;
    Ok(columns.into_iter().flatten().collect())
}

fn residues_cost(size: Size, run: &Run) -> Cost {
    Cost::seconds(size.primes_for(size.bits) * LUS_PER_PRIME * size.seconds_per_prime(run))
}

/// The memory is for the residues, the answers, and the copies that the host makes of them.
fn combining_cost(size: Size, accuracy: Accuracy) -> Cost {
    let numbers = (size.shape.cells() * size.parts()) as f64;
    let seconds = 5e-7 + size.bits * 6e-9 + size.bits.powi(2) * 1e-12;
    let bytes = match accuracy {
        Accuracy::Exact => 400.0 + 1.5 * size.bits,
        Accuracy::Within(_) => 80.0 + 0.2 * size.bits,
    };
    Cost::new(numbers * seconds, numbers * bytes)
}

/// The parts of each entry in turn.
fn residues(integers: &Integers, modulus: Modulus, run: &Run) -> Result<Vec<u32>> {
    let (field, roots) = (FloatModulus::new(modulus), roots(integers, modulus));
    let images = roots.iter().map(|&root| image(integers, field, field.reduce(root as f64), run));
    Ok(match &images.collect::<Result<Vec<_>>>()?[..] {
        [plus, minus] => (plus.iter().zip(minus))
            .flat_map(|(&plus, &minus)| {
                modulus.gaussian_parts(roots[0], field.unsigned(plus), field.unsigned(minus))
            })
            .map(|part| part as u32)
            .collect(),
        real => real[0].iter().map(|&x| field.unsigned(x) as u32).collect(),
    })
}

/// The adjugate modulo a prime. A column with no pivot depends on the others, and is moved to the
/// end. If a second one then has none, the rank is below n - 1 and every minor is zero.
fn image(integers: &Integers, field: FloatModulus, root: f64, run: &Run) -> Result<DMatrix<f64>> {
    let (order, last) = (integers.order(), integers.order() - 1);
    let mut moved = last;
    for _ in 0..2 {
        let mut entries = integers.reduced(field, root, run)?;
        entries.swap_columns(moved, last);
        let mut lu = Lu::new(field, integers.size().shape, entries, run)?;
        let Some(last_pivot) = lu.take_last_pivot() else {
            moved = lu.pivots.len();
            continue;
        };
        let factor = product_of_pivots(&lu) * if moved == last { 1.0 } else { -1.0 };
        let mut adjugate = lu.reduced_adjugate(last_pivot, run)?;
        adjugate.apply(|x| *x = field.product(*x, factor));
        adjugate.swap_rows(moved, last);
        return Ok(adjugate);
    }
    Ok(DMatrix::zeros(order, order))
}
