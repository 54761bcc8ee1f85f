//! Determinants and adjugates in floating point, each with an estimate of its relative error.
//!
//! A determinant takes these steps in turn, until its estimate is within the tolerance.
//!
//! | step | when |
//! | --- | --- |
//! | balanced LU, with the estimate from norms | always |
//! | the estimate from residuals | where double-double is not allowed |
//! | both again, centred and with the columns reversed | graded entries, or growing pivots |
//! | double-double | where it is allowed |

mod adjugate;

use nalgebra::{ComplexField, DMatrix};
use num_complex::Complex64;
use num_traits::{One, Zero};

use crate::factor::scaling::{Scaling, Source};
pub use adjugate::{adjugate, Adjugate};

use super::WHAT;
use crate::answer::estimate::{wide, Estimate, Wide};
use crate::factor::lu::{self, Lu};
use crate::factor::shape::Square;
use crate::factor::{estimate, Floats};
use crate::number::{Float, Scaled};
use crate::run::{Cost, Run};
use crate::Result;

/// Scales that span fewer powers of two than this hide nothing that matters.
const GRADED_FROM: i64 = 8;

/// Factors that are this many times larger than the matrix, for each row, have grown abnormally.
const GROWTH_PER_ROW: f64 = 4.0;

/// How far to go for a small error.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub tol: f64,
    /// Whether double-double is allowed.
    pub twofold: bool,
    /// Whether only a real logarithm will be judged.
    pub log: bool,
}

/// With no `effort`, one pass whose error is not estimated.
pub fn determinant(square: &Square, effort: Option<Effort>, run: &Run) -> Result<Estimate> {
    match square.storage.is_complex() {
        true => determinant_in::<Complex64>(square, effort, run),
        false => determinant_in::<f64>(square, effort, run),
    }
}

fn determinant_in<T: Float + ComplexField<RealField = f64>>(
    square: &Square,
    effort: Option<Effort>,
    run: &Run,
) -> Result<Estimate> {
    let bytes = square.shape.cells() as f64 * size_of::<T>() as f64;
    run.admit(WHAT, Cost::new(lu::seconds::<T>(square.shape, run), bytes))?;
    let source = Source::new(square, run)?;
    let usual = Attempt { source: &source, scaling: source.scaling(run)?, reversed: false };
    let (first, grew) = usual.in_doubles::<T>(effort, run)?;
    let suffices = |estimate: &Estimate| match effort {
        Some(effort) => estimate.relative_error() <= effort.tol,
        None => !grew,
    };
    if suffices(&first) {
        return Ok(first);
    }
    let mut attempts = vec![(usual, first)];
    if grew || attempts[0].0.is_graded() {
        let reversed = square.shape.band.is_none();
        let other = Attempt { source: &source, scaling: source.centred_scaling(run)?, reversed };
        let (second, grew_again) = other.in_doubles::<T>(effort, run)?;
        let is_better = second.relative_error() < first.relative_error() || (grew && !grew_again);
        attempts.insert(usize::from(!is_better), (other, second));
    }
    let mut best = attempts[0].1;
    for (attempt, _) in &attempts {
        if effort.is_some_and(|effort| effort.twofold) && !suffices(&best) {
            let factored = attempt.factor::<T::Twofold>(run)?;
            best = best.or_better(factored.estimate(run)?.0);
        }
    }
    Ok(best)
}

/// One way to present a matrix to elimination.
struct Attempt<'a> {
    source: &'a Source<'a>,
    scaling: Scaling,
    /// Whether the columns are taken from last to first. Pivots grow only in a special order.
    reversed: bool,
}

impl Attempt<'_> {
    fn is_graded(&self) -> bool {
        [&self.scaling.rows, &self.scaling.cols]
            .iter()
            .any(|shifts| shifts.iter().any(|shift| (shift - shifts[0]).abs() >= GRADED_FROM))
    }

    fn entries<T: Float>(&self, run: &Run) -> Result<DMatrix<T>> {
        let mut entries = self.source.balanced(&self.scaling, run)?;
        let order = entries.ncols();
        (0..self.swaps()).for_each(|col| entries.swap_columns(col, order - 1 - col));
        Ok(entries)
    }

    fn swaps(&self) -> usize {
        usize::from(self.reversed) * self.source.shape.order / 2
    }

    fn factor<T: Float>(&self, run: &Run) -> Result<Factored<T>> {
        let entries = self.entries(run)?;
        let norm_before = estimate::norm(&entries, run);
        let lu = Lu::new(Floats::FIELD, self.source.shape, entries, run)?;
        let rounded_size = estimate::rounded_size(&lu, norm_before, run);
        let value = match lu.is_complete() {
            true => product_of_pivots(&lu).shifted(self.scaling.total()),
            false => Scaled::zero(),
        };
        let value = if self.swaps() % 2 == 1 { -value } else { value };
        let grew = rounded_size > GROWTH_PER_ROW * lu.shape.order as f64 * norm_before;
        Ok(Factored { lu, value, rounded_size, grew })
    }

    /// The result, and whether the pivots grew.
    fn in_doubles<T: Float + ComplexField<RealField = f64>>(
        &self,
        effort: Option<Effort>,
        run: &Run,
    ) -> Result<(Estimate, bool)> {
        let factored = self.factor::<T>(run)?;
        let Some(Effort { tol, twofold, log }) = effort else {
            return Ok((Estimate::unbounded(factored.value), factored.grew));
        };
        let (mut result, solved) = factored.estimate(run)?;
        let error = result.relative_error();
        if error > tol && error < 1.0 && !twofold && !(log && result.log_is_within(tol)) {
            let columns = |col: usize, out: &mut [T::Twofold], run: &Run| {
                let col = if self.reversed { self.source.shape.order - 1 - col } else { col };
                self.source.column(&self.scaling, col, out, run);
            };
            let fraction = estimate::from_residuals(&factored.lu, solved, &columns, run)?;
            result = Estimate::to_first_order(result.value, fraction);
        }
        Ok((result, factored.grew))
    }
}

struct Factored<T: Float> {
    lu: Lu<Floats<T>>,
    value: Wide,
    rounded_size: f64,
    grew: bool,
}

impl<T: Float> Factored<T> {
    /// With the estimate from norms, and the solved probes that it rests on.
    fn estimate(&self, run: &Run) -> Result<(Estimate, DMatrix<T>)> {
        if !self.lu.is_complete() {
            return Ok((Estimate::unbounded(self.value), DMatrix::zeros(0, 0)));
        }
        let mut solved = estimate::probes(&self.lu, 0);
        self.lu.solve(&mut solved, run)?;
        let error = estimate::from_norms(self.rounded_size, &solved, run);
        Ok((Estimate::to_first_order(self.value, error), solved))
    }
}

fn product_of_pivots<T: Float>(lu: &Lu<Floats<T>>) -> Wide {
    wide(lu.signed_pivots().fold(Scaled::<T>::one(), |product, pivot| product * pivot.into()))
}
