//! Dense determinants and adjugates in floating point, each with an estimate of its error.
//!
//! A determinant takes these steps in turn, until its estimate is within the tolerance.
//!
//! | step | when |
//! | --- | --- |
//! | Cholesky, in `definite` | symmetric or Hermitian, and definite |
//! | balanced LU, with the estimate from norms | always |
//! | the estimate from residuals | where double-double is dear |
//! | both again, centred and with the columns reordered | graded entries, growing pivots, or zeros |
//! | double-double | as [`Effort::refine`] allows |

mod adjugate;
mod definite;

use nalgebra::{ComplexField, DMatrix};
use num_complex::Complex64;
use num_traits::Zero;

pub use adjugate::{adjugate, Adjugate};

use super::WHAT;
use crate::answer::estimate::{product_of, Estimate, Wide};
use crate::factor::budget::{Approximation, Effort, Pass};
use crate::factor::lu::{self, Lu};
use crate::factor::scaling::{Scaling, Source};
use crate::factor::shape::Square;
use crate::factor::{estimate, Floats};
use crate::matching::is_odd;
use crate::number::Float;
use crate::run::{Cost, Run};
use crate::Result;

/// Factors that are this many times larger than the matrix, for each row, have grown abnormally.
const GROWTH_PER_ROW: f64 = 4.0;

/// With no `effort`, one LU whose error is not estimated.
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
    if let Some(effort) = effort {
        if let Some(result) = definite::determinant::<T>(&square.storage, effort, run)? {
            return Ok(result);
        }
    }
    let bytes = square.shape.cells() as f64 * size_of::<T>() as f64;
    run.admit(WHAT, Cost::new(lu::seconds::<T>(square.shape, run), bytes))?;
    let source = Source::new(square, run)?;
    let usual = Attempt { source: &source, scaling: source.scaling(run)?, cols: None };
    let (first, grew) = usual.in_doubles::<T>(effort, run)?;
    if effort.map_or(!grew, |effort| effort.suffices(&first)) {
        return Ok(first);
    }
    let (cols, has_zeros) = sparsest_first(square);
    let mut attempts = vec![(usual, first)];
    if grew || attempts[0].0.scaling.is_graded() || (has_zeros && first.fraction() >= 1.0) {
        let other =
            Attempt { source: &source, scaling: source.centred_scaling(run)?, cols: Some(cols) };
        let (second, grew_again) = other.in_doubles::<T>(effort, run)?;
        let is_better = second.relative_error() < first.relative_error()
            || (grew && !grew_again)
            || (has_zeros && first.fraction() >= 1.0);
        attempts.insert(usize::from(!is_better), (other, second));
    }
    let mut best = attempts[0].1;
    for (attempt, in_doubles) in attempts {
        let Some(effort) = effort.filter(|effort| !effort.suffices(&best)) else {
            break;
        };
        let pass = |Pass { twofold, perturbed }| match twofold {
            true => attempt.pass::<T::Twofold>(perturbed, run),
            false => attempt.pass::<T>(perturbed, run),
        };
        best = effort.refine(in_doubles, &pass)?.or_closer(best);
    }
    Ok(best)
}

/// The columns with fewest entries first, which keeps the zeros of a Hessenberg matrix, and whether
/// their counts differ. Equals come last to first, since pivots grow only in a special order.
fn sparsest_first(square: &Square) -> (Vec<usize>, bool) {
    let count = |col: usize| square.storage.columns(col..col + 1).entries.count_nonzero();
    let counts: Vec<usize> = (0..square.shape.order).map(count).collect();
    let mut cols: Vec<usize> = (0..counts.len()).rev().collect();
    cols.sort_by_key(|&col| counts[col]);
    (cols, counts.iter().any(|&count| count != counts[0]))
}

/// One way to present a matrix to elimination.
struct Attempt<'a> {
    source: &'a Source<'a>,
    scaling: Scaling,
    /// The order of the columns, if it is not their own.
    cols: Option<Vec<usize>>,
}

impl Attempt<'_> {
    fn factor<T: Float>(&self, perturbed: bool, run: &Run) -> Result<Factored<T>> {
        let mut entries = self.source.balanced(&self.scaling, self.cols.as_deref(), run)?;
        let keeps_all = !perturbed || self.source.keeps_all(entries.as_slice());
        if perturbed {
            estimate::perturb(entries.as_mut_slice());
        }
        let norm_before = estimate::norm(entries.as_slice(), run);
        let lu = Lu::new(Floats::FIELD, self.source.shape, entries, run)?;
        let rounded_size = estimate::rounded_size(lu.entries.as_slice(), norm_before, run);
        let value = match lu.is_complete() {
            true => product_of(lu.signed_pivots()).shifted(self.scaling.total()),
            false => Wide::zero(),
        };
        let value = if self.cols.as_deref().is_some_and(is_odd) { -value } else { value };
        let grew = rounded_size > GROWTH_PER_ROW * lu.shape.order as f64 * norm_before;
        Ok(Factored { lu, value, rounded_size, grew, keeps_all })
    }

    /// Fills `out` with the column that elimination meets in this place.
    fn column<T: Float>(&self, place: usize, out: &mut [T], run: &Run) {
        let col = self.cols.as_ref().map_or(place, |cols| cols[place]);
        self.source.column(&self.scaling, col, out, run);
    }

    /// The result, and whether the pivots grew.
    fn in_doubles<T: Float + ComplexField<RealField = f64>>(
        &self,
        effort: Option<Effort>,
        run: &Run,
    ) -> Result<(Estimate, bool)> {
        let factored = self.factor::<T>(false, run)?;
        let Some(effort) = effort else {
            return Ok((Estimate::unbounded(factored.value), factored.grew));
        };
        let (mut fraction, solved) = factored.error(run)?;
        let by_norms = Estimate::to_first_order(factored.value, fraction);
        if fraction < 0.5 && effort.should_measure(&by_norms) {
            let columns = |col, out: &mut [T::Twofold], run: &Run| self.column(col, out, run);
            fraction = estimate::from_residuals(&factored.lu, solved, &columns, run)?;
        }
        Ok((by_norms.with_fraction(fraction), factored.grew))
    }

    fn pass<T: Float>(&self, perturbed: bool, run: &Run) -> Result<Estimate> {
        let factored = self.factor::<T>(perturbed, run)?;
        let (fraction, _) = factored.error(run)?;
        let is_void = perturbed && !factored.is_comparable(fraction);
        Ok(Estimate::to_first_order(if is_void { Wide::zero() } else { factored.value }, fraction))
    }
}

struct Factored<T: Float> {
    lu: Lu<Floats<T>>,
    value: Wide,
    rounded_size: f64,
    grew: bool,
    keeps_all: bool,
}

impl<T: Float> Factored<T> {
    /// The estimate from norms, and the solved probes that it rests on.
    fn error(&self, run: &Run) -> Result<(f64, DMatrix<T>)> {
        if !self.lu.is_complete() {
            return Ok((f64::INFINITY, DMatrix::zeros(0, 0)));
        }
        let solved = estimate::solved_probes(&self.lu, run)?;
        Ok((estimate::from_norms(self.rounded_size, solved.as_slice(), run), solved))
    }

    /// For a perturbed pass, whose estimate from norms is `fraction`.
    fn is_comparable(&self, fraction: f64) -> bool {
        estimate::ignores_underflow(fraction, self.keeps_all, self.lu.entries.as_slice())
    }
}
