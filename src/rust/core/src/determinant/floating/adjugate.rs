//! The adjugate in floating point, from one LU, in 4 n^3 / 3 products.
//!
//! Nothing is divided by the last pivot, so the error depends on the conditioning of the leading
//! n - 1 rows and columns. If that is poor, the column that depends most on the others is moved to
//! the end, which cures it whenever the rank is n - 1 or more.

use nalgebra::{ComplexField, DMatrix};
use num_complex::Complex64;
use num_traits::Zero;

use super::{Attempt, Factored};
use crate::answer::estimate::{modulus, product_of, ratio, wide, Wide};
use crate::factor::budget::{Approximation, Effort, Pass};
use crate::factor::estimate;
use crate::factor::probes::PROBES;
use crate::factor::scaling::{Scaling, Source};
use crate::factor::shape::Square;
use crate::matching::is_odd;
use crate::number::{ldexp, Float, Scaled, UNIT_ROUNDOFF};
use crate::run::Run;
use crate::Result;

/// By how much the error of a row of the inverse is raised, to cover the luck of the probes.
const ROW_MARGIN: f64 = 4.0;

pub struct Adjugate {
    pub entries: Vec<Scaled<Complex64>>,
    /// The error, as a fraction of the largest entry. Infinite if elimination broke down.
    pub fraction: f64,
    /// What rounding took from each entry, if the pass was in double-double.
    low_parts: Vec<Scaled<Complex64>>,
    /// The column that depends most on the others.
    weakest: usize,
}

impl Adjugate {
    fn failure(order: usize, weakest: usize) -> Self {
        let entries = vec![Scaled::zero(); order * order];
        Self { entries, fraction: f64::INFINITY, low_parts: Vec::new(), weakest }
    }

    /// The place of an entry that is within a factor of three of the largest.
    pub fn largest(&self) -> usize {
        let rank = |&at: &usize| (!self.entries[at].is_zero(), self.entries[at].exponent());
        (0..self.entries.len()).max_by_key(rank).unwrap_or(0)
    }

    fn entry(&self, at: usize) -> Wide {
        wide(self.entries[at]) + self.low_parts.get(at).copied().map_or_else(Wide::zero, wide)
    }
}

impl Approximation for Adjugate {
    fn fraction(&self) -> f64 {
        self.fraction
    }

    fn with_fraction(self, fraction: f64) -> Self {
        Self { fraction, ..self }
    }

    fn distance(&self, other: &Self) -> f64 {
        let largest = modulus(self.entry(self.largest()));
        let gap = |at| ratio(modulus(self.entry(at) - other.entry(at)), largest);
        (0..self.entries.len()).map(gap).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }
}

/// For a dense matrix of order 2 or more.
pub fn adjugate(square: &Square, effort: Effort, run: &Run) -> Result<Adjugate> {
    match square.storage.is_complex() {
        true => adjugate_in::<Complex64>(square, effort, run),
        false => adjugate_in::<f64>(square, effort, run),
    }
}

fn adjugate_in<T: Float + ComplexField<RealField = f64>>(
    square: &Square,
    effort: Effort,
    run: &Run,
) -> Result<Adjugate> {
    let source = Source::new(square, run)?;
    let scaling = source.scaling(run)?;
    let attempt = |cols| Attempt { source: &source, scaling: scaling.clone(), cols };
    let (usual, last) = (attempt(None), source.shape.order - 1);
    let first = usual.measured_adjugate::<T>(effort, run)?;
    if effort.suffices(&first) {
        return Ok(first);
    }
    let mut moved: Vec<usize> = (0..=last).collect();
    moved.swap(first.weakest, last);
    let (sparsest, has_zeros) = super::sparsest_first(square);
    let others = [(first.weakest != last).then_some(moved), has_zeros.then_some(sparsest)];
    let mut attempts = vec![(usual, first)];
    for other in others.into_iter().flatten().map(Some).map(attempt) {
        let result = other.adjugate::<T>(false, run)?;
        if effort.suffices(&result) {
            return Ok(result);
        }
        attempts.insert(0, (other, result));
    }
    attempts.sort_by(|a, b| a.1.fraction.min(1.0).total_cmp(&b.1.fraction.min(1.0)));
    let mut best = Adjugate::failure(0, 0);
    for (attempt, in_doubles) in attempts {
        let pass = |Pass { twofold, perturbed }| match twofold {
            true => attempt.adjugate::<T::Twofold>(perturbed, run),
            false => attempt.adjugate::<T>(perturbed, run),
        };
        best = effort.refine(in_doubles, &pass)?.or_closer(best);
        if effort.suffices(&best) {
            break;
        }
    }
    Ok(best)
}

/// The inverse of the balanced matrix, times its last pivot.
struct Reduced<T> {
    entries: DMatrix<T>,
    last_pivot: T,
}

impl Attempt<'_> {
    fn adjugate<T: Float>(&self, perturbed: bool, run: &Run) -> Result<Adjugate> {
        let mut factored = self.factor::<T>(perturbed, run)?;
        let (result, _) = self.adjugate_of(&mut factored, run)?;
        let is_void = perturbed && !factored.is_comparable(result.fraction);
        Ok(if is_void { Adjugate::failure(self.source.shape.order, 0) } else { result })
    }

    /// With the estimate from norms.
    fn adjugate_of<T: Float>(
        &self,
        factored: &mut Factored<T>,
        run: &Run,
    ) -> Result<(Adjugate, Option<Reduced<T>>)> {
        let (lu, scaling) = (&mut factored.lu, &self.scaling);
        let (order, last) = (lu.shape.order, lu.shape.order - 1);
        let Some(last_pivot) = lu.take_last_pivot() else {
            return Ok((Adjugate::failure(order, lu.pivots.len()), None));
        };
        let mut solved = estimate::probes(lu, 0);
        lu.forward(&mut solved, run)?;
        solved.fill_row(last, T::zero());
        lu.backward(&mut solved, run)?;
        let mut reduced = lu.reduced_adjugate(last_pivot, run)?;
        if !reduced.iter().all(|x| x.size().is_finite()) {
            return Ok((Adjugate::failure(order, 0), None));
        }
        let mut factor = product_of(lu.signed_pivots()).shifted(scaling.total());
        if let Some(cols) = &self.cols {
            factor = if is_odd(cols) { -factor } else { factor };
            for column in reduced.as_mut_slice().chunks_exact_mut(order) {
                let by_place = column.to_vec();
                by_place.iter().zip(cols).for_each(|(&x, &col)| column[col] = x);
            }
        }
        let Sizes { largest, its_row, largest_unscaled } = Sizes::of(&reduced, scaling);
        let fraction = estimate::from_norms(factored.rounded_size, solved.as_slice(), run);
        let mut result = Adjugate {
            entries: Vec::with_capacity(order * order),
            // Undoing the scaling may raise an error, and lower the largest entry.
            fraction: fraction * largest / largest_unscaled,
            low_parts: Vec::new(),
            weakest: its_row,
        };
        let rounded_factor = factor.to_complex();
        for (column, row_shift) in reduced.as_slice().chunks_exact(order).zip(&scaling.rows) {
            run.check()?;
            for (x, col_shift) in column.iter().zip(&scaling.cols) {
                if T::IS_DOUBLE {
                    result
                        .entries
                        .push(Scaled::new(x.to_complex(), -row_shift - col_shift) * rounded_factor);
                    continue;
                }
                let entry = Scaled::new(x.to_twofold(), -row_shift - col_shift) * factor;
                result.entries.push(entry.to_complex());
                result.low_parts.push((entry - wide(entry.to_complex())).to_complex());
            }
        }
        let is_measurable = fraction < 0.5 && !last_pivot.is_zero();
        Ok((result, is_measurable.then_some(Reduced { entries: reduced, last_pivot })))
    }

    /// The adjugate is the determinant times the inverse. If norms do not vouch for it, residuals
    /// measure the error of each. For the columns in their own order.
    fn measured_adjugate<T: Float + ComplexField<RealField = f64>>(
        &self,
        effort: Effort,
        run: &Run,
    ) -> Result<Adjugate> {
        let mut factored = self.factor::<T>(false, run)?;
        let is_complete = factored.lu.is_complete();
        let (result, reduced) = self.adjugate_of(&mut factored, run)?;
        let Some(reduced) = reduced.filter(|_| is_complete && effort.should_measure(&result))
        else {
            return Ok(result);
        };
        factored.lu.restore_last_pivot(reduced.last_pivot);
        let (by_norms, solved) = factored.error(run)?;
        if by_norms >= 0.5 {
            return Ok(result);
        }
        let columns = |col, out: &mut [T::Twofold], run: &Run| self.column(col, out, run);
        let of_determinant = estimate::from_residuals(&factored.lu, solved, &columns, run)?;
        // Each row of errors is summed with random weights, in the units of the unscaled matrix.
        let [by_col, by_row] = [&self.scaling.rows, &self.scaling.cols].map(|it| weights(it));
        let mut sides = estimate::probes(&factored.lu, 2);
        sides.row_iter_mut().zip(by_col).for_each(|(mut row, weight)| row.scale_mut(weight));
        let solutions = &reduced.entries * &sides;
        let errors = estimate::solution_errors(
            &factored.lu,
            &columns,
            sides * reduced.last_pivot,
            &solutions,
            run,
        )?;
        let rows = errors.row_iter().zip(by_row).map(|(row, weight)| row.norm() * weight);
        let worst =
            rows.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0) / (PROBES as f64).sqrt();
        let of_inverse =
            ROW_MARGIN * worst / Sizes::of(&reduced.entries, &self.scaling).largest_unscaled;
        let fraction = result.fraction.min(of_determinant + of_inverse + 4.0 * UNIT_ROUNDOFF);
        Ok(result.with_fraction(fraction))
    }
}

/// What undoing these shifts multiplies the lines of an inverse by, over the most that it does.
fn weights(shifts: &[i64]) -> Vec<f64> {
    let least = shifts.iter().copied().min().unwrap_or(0);
    shifts.iter().map(|shift| ldexp(1.0, least - shift)).collect()
}

/// Of the entries of a reduced adjugate.
struct Sizes {
    largest: f64,
    its_row: usize,
    /// The largest, after each was multiplied by the [`weights`] of its row and column.
    largest_unscaled: f64,
}

impl Sizes {
    fn of<T: Float>(reduced: &DMatrix<T>, scaling: &Scaling) -> Self {
        let [by_col, by_row] = [&scaling.rows, &scaling.cols].map(|it| weights(it));
        let mut sizes = Self { largest: 0.0, its_row: 0, largest_unscaled: 0.0 };
        for (column, col_weight) in reduced.as_slice().chunks_exact(by_row.len()).zip(by_col) {
            for (row, (x, weight)) in column.iter().zip(&by_row).enumerate() {
                if x.size() > sizes.largest {
                    (sizes.largest, sizes.its_row) = (x.size(), row);
                }
                sizes.largest_unscaled = sizes.largest_unscaled.max(x.size() * weight * col_weight);
            }
        }
        sizes
    }
}
