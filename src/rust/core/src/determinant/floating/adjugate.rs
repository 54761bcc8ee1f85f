//! The adjugate in floating point, from one LU, in 4 n^3 / 3 products.
//!
//! Nothing is divided by the last pivot, so the error depends on the conditioning of the leading
//! n - 1 rows and columns. If that is poor, the column that depends most on the others is moved to
//! the end, which cures it whenever the rank is n - 1 or more.

use nalgebra::{ComplexField, DMatrix};
use num_complex::Complex64;
use num_traits::Zero;

use super::{product_of_pivots, Effort};
use crate::factor::lu::Lu;
use crate::factor::scaling::{Scaling, Source};
use crate::factor::shape::Square;
use crate::factor::{estimate, Floats};
use crate::number::{ldexp, Float, Scaled};
use crate::run::Run;
use crate::Result;

pub struct Adjugate {
    pub entries: Vec<Scaled<Complex64>>,
    /// The error, as a fraction of the largest entry. Infinite if elimination broke down.
    pub fraction: f64,
}

impl Adjugate {
    fn or_better(self, other: Self) -> Self {
        if other.fraction < self.fraction {
            other
        } else {
            self
        }
    }
}

/// For a dense matrix of order 2 or more.
pub fn adjugate(square: &Square, effort: Effort, run: &Run) -> Result<Adjugate> {
    let source = Source::new(square, run)?;
    match square.storage.is_complex() {
        true => adjugate_in::<Complex64>(&source, effort, run),
        false => adjugate_in::<f64>(&source, effort, run),
    }
}

fn adjugate_in<T: Float + ComplexField<RealField = f64>>(
    source: &Source,
    effort: Effort,
    run: &Run,
) -> Result<Adjugate> {
    let scaling = source.scaling(run)?;
    let last = source.shape.order - 1;
    let (mut best, weakest) = attempt::<T>(source, &scaling, last, run)?;
    if best.fraction > effort.tol / (1.0 + effort.tol) && weakest != last {
        best = best.or_better(attempt::<T>(source, &scaling, weakest, run)?.0);
    }
    for moved in [weakest, last] {
        if best.fraction > effort.tol / (1.0 + effort.tol) && effort.twofold {
            best = best.or_better(attempt::<T::Twofold>(source, &scaling, moved, run)?.0);
        }
    }
    Ok(best)
}

/// The adjugate when column `moved` is eliminated last, and the best column to move.
fn attempt<T: Float>(
    source: &Source,
    scaling: &Scaling,
    moved: usize,
    run: &Run,
) -> Result<(Adjugate, usize)> {
    let (order, last) = (source.shape.order, source.shape.order - 1);
    let failure =
        || Adjugate { entries: vec![Scaled::zero(); order * order], fraction: f64::INFINITY };
    let mut entries = source.balanced::<T>(scaling, run)?;
    entries.swap_columns(moved, last);
    let norm_before = estimate::norm(&entries, run);
    let mut lu = Lu::new(Floats::FIELD, source.shape, entries, run)?;
    let rounded_size = estimate::rounded_size(&lu, norm_before, run);
    let Some(last_pivot) = lu.take_last_pivot() else {
        return Ok((failure(), lu.pivots.len()));
    };
    let mut solved = estimate::probes(&lu, 0);
    lu.forward(&mut solved, run)?;
    solved.fill_row(last, T::zero());
    lu.backward(&mut solved, run)?;
    let mut reduced = lu.reduced_adjugate(last_pivot, run)?;
    if !reduced.iter().all(|x| x.size().is_finite()) {
        return Ok((failure(), 0));
    }
    reduced.swap_rows(moved, last);
    let factor = product_of_pivots(&lu).to_complex().shifted(scaling.total());
    let factor = if moved == last { factor } else { -factor };
    let (weakest, stretch) = largest_row_and_stretch(&reduced, scaling);
    let mut value = Vec::with_capacity(order * order);
    for (column, row_shift) in reduced.as_slice().chunks_exact(order).zip(&scaling.rows) {
        run.check()?;
        let unscale = |(x, col_shift): (&T, &i64)| {
            Scaled::new(x.to_complex(), -row_shift - col_shift) * factor
        };
        value.extend(column.iter().zip(&scaling.cols).map(unscale));
    }
    Ok((
        Adjugate {
            entries: value,
            fraction: estimate::from_norms(rounded_size, &solved, run) * stretch,
        },
        weakest,
    ))
}

/// The row of the largest entry, and by how much undoing the scaling may raise an error, relative
/// to the entry that is then the largest.
fn largest_row_and_stretch<T: Float>(reduced: &DMatrix<T>, scaling: &Scaling) -> (usize, f64) {
    let least = |shifts: &[i64]| shifts.iter().copied().min().unwrap_or(0);
    let least = least(&scaling.rows) + least(&scaling.cols);
    let (mut largest, mut its_row, mut largest_unscaled) = (0.0, 0, 0f64);
    for (column, row_shift) in reduced.as_slice().chunks_exact(reduced.nrows()).zip(&scaling.rows) {
        for (row, (x, col_shift)) in column.iter().zip(&scaling.cols).enumerate() {
            if x.size() > largest {
                (largest, its_row) = (x.size(), row);
            }
            largest_unscaled = largest_unscaled.max(ldexp(x.size(), least - row_shift - col_shift));
        }
    }
    (its_row, largest / largest_unscaled)
}
