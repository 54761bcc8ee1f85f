//! The determinant of a dense definite matrix, by Cholesky's factorisation.

use nalgebra::ComplexField;

use super::product_of;
use crate::answer::Estimate;
use crate::factor::budget::{affordable, Approximation, Effort};
use crate::factor::cholesky::{Candidate, Cholesky};
use crate::factor::estimate;
use crate::matrix::Matrix;
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// Below this, an LU is over as soon.
const FROM_ORDER: usize = 32;

/// `None` unless it is a definite matrix of doubles, and this way is accurate enough.
pub fn determinant<T: Float + ComplexField<RealField = f64>>(
    matrix: &Matrix,
    effort: Effort,
    run: &Run,
) -> Result<Option<Estimate>> {
    let values =
        matrix.doubles().filter(|_| matrix.cols >= FROM_ORDER && matrix.rows == matrix.cols);
    let candidate =
        values.and_then(|it| Candidate::<T>::new(bytemuck::cast_slice(it), matrix.cols));
    let Some(candidate) = candidate else {
        return Ok(None);
    };
    let Some((factors, mut result)) = pass::<T, T>(&candidate, matrix, run)? else {
        return Ok(None);
    };
    if effort.should_measure(&result) && result.fraction() < 1.0 {
        let columns = |col: usize, out: &mut [T::Twofold], _: &Run| {
            out.iter_mut().enumerate().for_each(|(row, x)| *x = candidate.entry(row, col));
        };
        if let Some(lu) = affordable(factors.to_lu(run))? {
            let solved = estimate::solved_probes(&lu, run)?;
            result = result.with_fraction(estimate::from_residuals(&lu, solved, &columns, run)?);
        }
    }
    drop(factors);
    if effort.suffices(&result) || !effort.twofold {
        return Ok(Some(result));
    }
    // Doubles found it definite, so it is not singular to working precision.
    Ok(match affordable(pass::<T::Twofold, T>(&candidate, matrix, run))? {
        Some(second) => second.map(|it| it.1).filter(|it| effort.suffices(it)),
        None => Some(result),
    })
}

fn pass<T: Float, V: Float>(
    candidate: &Candidate<V>,
    matrix: &Matrix,
    run: &Run,
) -> Result<Option<(Cholesky<T>, Estimate)>> {
    let Some(factors) = Cholesky::<T>::new(candidate, run)? else {
        return Ok(None);
    };
    let (shift, is_negated) = candidate.unscaling();
    let value = product_of(factors.pivots()).shifted(shift);
    let estimate = Estimate::to_first_order(value, factors.error(matrix.is_complex(), run)?);
    Ok(Some((factors, if is_negated { -estimate } else { estimate })))
}
