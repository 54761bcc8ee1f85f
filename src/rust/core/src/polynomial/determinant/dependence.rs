//! Proves a determinant zero from a few lines that depend on each other, wherever they stand.
//!
//! The matrix's value at one point, modulo a prime, suggests the lines. Elimination on those alone
//! is the proof, so an unlucky point costs only time.

use super::costs::PLAIN_UPDATE;
use super::elimination::{eliminate, Outcome};
use super::matrix::PolynomialMatrix;
use crate::factor::subtract_multiple;
use crate::matching::Block;
use crate::number::{primes_below, FloatModulus, Modulus};
use crate::run::Run;
use crate::Result;

/// The search may take this part of another method's time, and no more than this long.
const SEARCH_FRACTION: f64 = 1.0 / 50.0;
const MAX_SEARCH_SECONDS: f64 = 0.2;

/// `rival` is as for [`eliminate`].
pub fn is_proved_singular(matrix: PolynomialMatrix, rival: f64, run: &Run) -> Result<bool> {
    let order = matrix.order();
    if (order as f64).powi(3) * PLAIN_UPDATE > MAX_SEARCH_SECONDS.min(rival * SEARCH_FRACTION) {
        return Ok(false);
    }
    let Some(cols) = dependent_columns(matrix, run)? else { return Ok(false) };
    let transposed = matrix.transposed();
    let transposed = transposed.view(matrix.packing);
    let (matrix, cols) = match dependent_columns(transposed, run)? {
        Some(rows) if rows.len() < cols.len() => (transposed, rows),
        _ => (matrix, cols),
    };
    if cols.len() == order {
        return Ok(false);
    }
    let part = matrix.submatrix(&Block { rows: (0..order).collect(), cols });
    Ok(matches!(eliminate(part.view(matrix.packing), rival, run)?, Outcome::Singular))
}

/// At a fixed point: the first column that depends on earlier ones, and those that it needs.
fn dependent_columns(matrix: PolynomialMatrix, run: &Run) -> Result<Option<Vec<usize>>> {
    let order = matrix.order();
    let prime =
        primes_below(FloatModulus::limit_for(order)).next().expect("every order has a prime");
    let (modulus, mut rng) = (Modulus::new(prime), fastrand::Rng::with_seed(1));
    let point: Vec<u64> = (0..matrix.packing.unknowns()).map(|_| rng.u64(1..prime)).collect();
    let (field, mut factors) = (FloatModulus::new(modulus), Vec::new());
    // Under each column stands the combination of the first columns that it now is.
    let mut basis: Vec<(usize, Vec<f64>)> = Vec::new();
    for col in 0..order {
        run.check()?;
        let mut column = vec![0.0; order + col + 1];
        column[order + col] = 1.0;
        for index in matrix.pattern.span(col) {
            let terms = matrix.entries[index].terms().map(|(monomial, coefficient)| {
                matrix.packing.unpack(monomial, &mut factors);
                let powers = factors
                    .iter()
                    .map(|it| modulus.pow(point[it.unknown as usize], it.power.into()));
                powers.fold(modulus.reduce_big(&coefficient.big()), |a, b| modulus.mul(a, b))
            });
            column[matrix.pattern.row_of(index)] = field.reduce(terms.sum::<u64>() as f64);
        }
        for (row, earlier) in &basis {
            let factor = field.reduce(column[*row]);
            subtract_multiple(&mut column, earlier, factor);
        }
        column.iter_mut().for_each(|x| *x = field.reduce(*x));
        let Some(row) = column[..order].iter().position(|&x| x != 0.0) else {
            return Ok(Some((0..=col).filter(|it| column[order + it] != 0.0).collect()));
        };
        let inverse = field.inverse(column[row]);
        basis.push((row, column.iter().map(|&x| field.product(x, inverse)).collect()));
    }
    Ok(None)
}
