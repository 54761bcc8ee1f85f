//! The exact Pfaffian: by its definition at small orders, and else modulo primes, up to the square
//! root of Hadamard's bound.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use super::costs::{PER_PASS, PER_RESIDUE, PER_WORD};
use super::WHAT;
use crate::answer::Value;
use crate::factor::skew::{self, Skew};
use crate::matrix::{Cleared, Matrix, Pattern};
use crate::number::{primes_below, FloatModulus, Image, Integers, Multimodular};
use crate::run::{Cost, Run};
use crate::Result;

/// The definition has 15 terms at order 6, and 945 at order 10. That many products of long entries
/// are still quicker than reducing them modulo each of their many primes.
const EXPANDED_THROUGH_ORDER: usize = 6;
const LONG_EXPANDED_THROUGH_ORDER: usize = 10;
const LONG_FROM_BITS: u64 = 4096;

/// For a matrix of even order that is exactly skew.
pub fn pfaffian(matrix: &Matrix, run: &Run) -> Result<Value> {
    let pattern = matrix.pattern();
    let sparse = Matrix::sparse(&pattern, matrix.entries_in(&pattern));
    let mut cleared = sparse.clear_denominators(run)?;
    if !cleared.denominator.is_one() {
        // To stay skew, each row is multiplied as its column was.
        let multiplier = |col| {
            let column = sparse.entries.slice(pattern.span(col));
            Ok(Matrix::new(column.len(), 1, column).clear_denominators(run)?.denominator)
        };
        let multipliers: Vec<BigInt> =
            (0..pattern.cols()).map(multiplier).collect::<Result<_>>()?;
        for col in 0..pattern.cols() {
            run.check()?;
            for (index, &row) in pattern.span(col).zip(pattern.column(col)) {
                match &mut cleared.entries {
                    Integers::Real(values) => values[index] *= &multipliers[row as usize],
                    Integers::Gaussian(values) => values[index] *= &multipliers[row as usize],
                }
            }
        }
    }
    of_integers(&pattern, cleared, run)
}

/// The Pfaffian of the integers in the cells of `pattern`, over their denominator.
pub fn of_integers(pattern: &Pattern, cleared: Cleared, run: &Run) -> Result<Value> {
    let (order, entries) = (pattern.cols(), &cleared.entries);
    let is_long = order <= LONG_EXPANDED_THROUGH_ORDER && entries.most_bits() >= LONG_FROM_BITS;
    let numerator = match order <= EXPANDED_THROUGH_ORDER || is_long {
        true => expand(pattern, entries, &Vec::from_iter(0..order), run)?,
        false => by_primes(pattern, &cleared, run)?,
    };
    Ok(Value::Exact(numerator, cleared.denominator))
}

/// Along the first of `lines`.
fn expand(
    pattern: &Pattern,
    entries: &Integers,
    lines: &[usize],
    run: &Run,
) -> Result<Complex<BigInt>> {
    let Some((&first, rest)) = lines.split_first() else {
        return Ok(Complex::one());
    };
    let mut sum = Complex::zero();
    for (place, &line) in rest.iter().enumerate() {
        let Some(index) = pattern.index(first, line) else { continue };
        let minor = expand(pattern, entries, &[&rest[..place], &rest[place + 1..]].concat(), run)?;
        let term = match entries {
            Integers::Real(values) => minor * &values[index],
            Integers::Gaussian(values) => minor * &values[index],
        };
        sum = if place % 2 == 0 { sum + term } else { sum - term };
    }
    if rest.len() > 1 {
        run.check()?;
    }
    Ok(sum)
}

fn by_primes(pattern: &Pattern, cleared: &Cleared, run: &Run) -> Result<Complex<BigInt>> {
    let (order, entries, complex) =
        (pattern.cols(), &cleared.entries, cleared.entries.is_complex());
    let bits = cleared.norm_bits(pattern, run)?[1] / 2.0;
    let limit = FloatModulus::limit_for(order);
    let reducing =
        pattern.cell_count() as f64 * (PER_RESIDUE + PER_WORD * entries.mean_bits() / 64.0);
    let bytes = 8.0 * (order * order + pattern.cell_count()) as f64;
    let each = Cost::new(PER_PASS + reducing + skew::seconds::<f64>(order, run), bytes);
    run.admit(WHAT, Cost::seconds(each.seconds * bits / (limit as f64).log2()))?;
    let primes = primes_below(limit).filter(|prime| *prime > 2 && (!complex || prime % 4 == 1));
    let method = Multimodular::for_bits(primes, bits, complex, run)?;
    let residues = method.map(WHAT, each, run, &|image @ Image { modulus, .. }, run| {
        let field = FloatModulus::new(modulus);
        let mut reduced = vec![0.0; order * order];
        for ((row, col), residue) in pattern.cells().zip(entries.residues(image)) {
            reduced[col * order + row] = field.reduce(residue as f64);
        }
        Ok(Skew::new(field, order, reduced, run)?.map_or(0, |skew| {
            let sign = if skew.is_odd { -1.0 } else { 1.0 };
            field.unsigned(skew.pivots().fold(sign, |product, pivot| field.product(product, pivot)))
        }))
    })?;
    method.combine(|index| residues[index], run)
}
