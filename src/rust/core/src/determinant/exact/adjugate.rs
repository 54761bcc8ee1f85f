//! The exact adjugate, from one LU for each prime, whatever the rank modulo that prime.

use super::bound::minor_bits;
use super::limbs::Limbs;
use super::modular::product_of_pivots;
use super::Size;
use crate::answer::{Accuracy, Answer};
use crate::determinant::costs;
use crate::factor::lu::Lu;
use crate::factor::shape::Square;
use crate::number::{FloatModulus, Image, Multimodular};
use crate::run::{Cost, Run};
use crate::Result;

const WHAT: &str = "This exact matrix of minors";

/// One LU, and the solves that give its inverse.
const LUS_PER_PRIME: f64 = 4.0;

/// Column by column, for a dense square of order 2 or more.
pub fn adjugate(square: &Square, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
    run.admit_bytes(WHAT, Size::of_lines(square, false, run)?.bytes())?;
    let integers = Limbs::new(square, false, run)?;
    let (size, order) =
        (Size { bits: minor_bits(&integers, run)?, ..integers.size() }, integers.order());
    run.admit(WHAT, residues_cost(size, run) + combining_cost(size, accuracy))?;
    let method = Multimodular::for_bits(integers.primes(), size.bits, size.complex, run)?;
    let seconds = LUS_PER_PRIME * size.seconds_per_prime(run) / size.parts() as f64;
    let each = Cost::new(seconds, 24.0 * size.shape.cells() as f64);
    let residues = method.map(WHAT, each, run, &|image, run| residues(&integers, image, run))?;

    let denominator = integers.denominator(run)?;
    let columns = run.job(WHAT, combining_cost(size, accuracy))?.blocks(order, |col, run| {
        let entry = |row: usize| {
            run.check()?;
            let value = method.combine(|image| residues[image][col * order + row].into(), run)?;
            let value = value * &integers.multipliers[row];
            Ok(Answer::exact(value, denominator.clone()).kept_to(accuracy))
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
    let seconds = costs::SECONDS_TO_REBUILD.iter().rfold(0.0, |sum, each| sum * size.bits + each);
    let bytes = match accuracy {
        Accuracy::Exact => 400.0 + 1.5 * size.bits,
        Accuracy::Within(_) => 80.0 + 0.2 * size.bits,
    };
    Cost::new(numbers * seconds, numbers * bytes)
}

/// The adjugate modulo a prime. A column with no pivot depends on the others, and is moved to the
/// end. If a second one then has none, the rank is below n - 1 and every minor is zero.
fn residues(integers: &Limbs, image: Image, run: &Run) -> Result<Vec<u32>> {
    let field = FloatModulus::new(image.modulus);
    let (order, last) = (integers.order(), integers.order() - 1);
    let mut moved = last;
    for _ in 0..2 {
        let mut entries = integers.reduced(image, run)?;
        entries.swap_columns(moved, last);
        let mut lu = Lu::new(field, integers.size().shape, entries, run)?;
        let Some(last_pivot) = lu.take_last_pivot() else {
            moved = lu.pivots.len();
            continue;
        };
        let factor = product_of_pivots(&lu) * if moved == last { 1.0 } else { -1.0 };
        let mut adjugate = lu.reduced_adjugate(last_pivot, run)?;
        adjugate.swap_rows(moved, last);
        return Ok(adjugate
            .iter()
            .map(|&x| field.unsigned(field.product(x, factor)) as u32)
            .collect());
    }
    Ok(vec![0; order * order])
}
