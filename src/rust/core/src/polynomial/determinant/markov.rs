//! Matrices in which each column, above the diagonal, is a multiple of the column before.
//!
//! The covariances of a Markov process are such: AR(1), at any spacing, and Brownian motion.
//! Subtracting those multiples leaves a triangle, so the determinant takes n^2 products.

use super::matrix::PolynomialMatrix;
use super::size::product;
use crate::polynomial::Polynomial;
use crate::run::Run;
use crate::Result;

/// `None` for any other matrix, which nearly always shows itself by its third column.
pub fn determinant(matrix: PolynomialMatrix, run: &Run) -> Result<Option<Polynomial>> {
    let (ring, zero) = (matrix.ring(true), Polynomial::default());
    let entry = |row, col| matrix.pattern.index(row, col).map_or(&zero, |at| &matrix.entries[at]);
    if (0..matrix.order()).any(|col| entry(0, col).is_zero()) {
        return Ok(None);
    }
    let (one, mut diagonal) = (ring.constant(1.into()), vec![entry(0, 0).clone()]);
    for col in 1..matrix.order() {
        run.check()?;
        let Some(ratio) = entry(0, col).divide(entry(0, col - 1), matrix.packing, run)? else {
            return Ok(None);
        };
        // The ratio divides an entry of another row and column, so the packing holds these products.
        for row in 1..col {
            if ring.product(&ratio, entry(row, col - 1), run)? != *entry(row, col) {
                return Ok(None);
            }
        }
        let mut rest = ring.sum(run);
        rest.add_product(entry(col, col), &one, false)?;
        rest.add_product(&ratio, entry(col, col - 1), true)?;
        diagonal.push(rest.finish()?);
    }
    match diagonal.iter().any(Polynomial::is_zero) {
        true => Ok(Some(zero)),
        false => product(diagonal, &ring, run).map(Some),
    }
}
