//! Estimates of a determinant's relative error, in O(n^2) once its LU is known.
//!
//! If PA = LU + E, then det(A) = det(LU) det(I + F) for F = inverse(LU) E, so the relative error
//! is the trace of F, to first order. Both estimates apply F or the inverse to a few pseudo-random
//! vectors. Those are seeded from the pivots, so no matrix can be built to hide from them.

use std::hash::Hasher;
use std::ops::Range;

use nalgebra::{ComplexField, DMatrix};
use rustc_hash::FxHasher;

use super::lu::Lu;
use crate::factor::{product_seconds, subtract_multiple, Floats};
use crate::number::{Float, UNIT_ROUNDOFF};
use crate::run::Run;
use crate::Result;

const PROBES: usize = 8;

/// By how much each estimate is raised, to cover the luck of the probes and of the rounding.
const NORM_MARGIN: f64 = 8.0;
const TRACE_MARGIN: f64 = 4.0;

/// The Frobenius norm.
pub fn norm<T: Float>(matrix: &DMatrix<T>, run: &Run) -> f64 {
    let squares = run.backend().vectorised(
        #[inline(always)]
        || sum_of_squares(matrix.as_slice()),
    );
    squares.sqrt()
}

#[inline(always)]
fn sum_of_squares<T: Float>(values: &[T]) -> f64 {
    // Separate sums can be vectorised.
    let mut sums = [0.0; 32];
    let chunks = values.chunks_exact(sums.len());
    let rest: f64 = chunks.remainder().iter().map(|x| x.to_complex().norm_sqr()).sum();
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, x)| *sum += x.to_complex().norm_sqr());
    }
    sums.iter().sum::<f64>() + rest
}

/// Columns of independent entries with mean 0 and variance 1. Each `round` has its own.
pub fn probes<T: Float>(lu: &Lu<Floats<T>>, round: u64) -> DMatrix<T> {
    let mut seed = FxHasher::default();
    seed.write_u64(round);
    lu.signed_pivots().for_each(|pivot| seed.write_u64(pivot.size().to_bits()));
    let mut rng = fastrand::Rng::with_seed(seed.finish());
    let unit = 3f64.sqrt() / f64::from(i32::MAX);
    let draws = (0..lu.shape.order * PROBES).map(|_| f64::from(rng.i32(..)) * unit);
    DMatrix::from_vec(lu.shape.order, PROBES, draws.map(|x| T::from_complex(x.into())).collect())
}

/// The size of what was rounded: the norm of A, or that of its factors if they have grown.
pub fn rounded_size<T: Float>(lu: &Lu<Floats<T>>, norm_before: f64, run: &Run) -> f64 {
    not_nan(norm(&lu.entries, run)).max(norm_before)
}

/// The unit roundoff, times `rounded_size` and the norm of the inverse, from `solved` probes.
///
/// Independent rounding errors do about sqrt(n) times better than this, and errors that all
/// conspire could do that much worse.
pub fn from_norms<T: Float>(rounded_size: f64, solved: &DMatrix<T>, run: &Run) -> f64 {
    not_nan(NORM_MARGIN * T::ROUNDOFF * rounded_size * norm(solved, run) / (PROBES as f64).sqrt())
}

fn not_nan(x: f64) -> f64 {
    if x.is_nan() {
        f64::INFINITY
    } else {
        x
    }
}

/// Fills its second argument with a column of A, in that column's `rows()`.
pub type Columns<'a, T> = dyn Fn(usize, &mut [T], &Run) + Sync + 'a;

/// Measures the trace of F.
///
/// This is Hutch++ (Meyer, Musco, Musco and Woodruff 2021). F is largest in the directions that the
/// `solved` probes took. Those are traced in full, and the rest is sampled. So one small singular
/// value, as a large random matrix often has, raises no false alarm.
pub fn from_residuals<T: Float + ComplexField<RealField = f64>>(
    lu: &Lu<Floats<T>>,
    solved: DMatrix<T>,
    columns: &Columns<T::Twofold>,
    run: &Run,
) -> Result<f64> {
    let basis = solved.qr().q();
    let samples = probes(lu, 1);
    let samples = &samples - &basis * basis.ad_mul(&samples);
    let (on_basis, on_samples) =
        (apply_error(lu, columns, &basis, run)?, apply_error(lu, columns, &samples, run)?);
    let traced = basis.dotc(&on_basis).size();
    let sampled: Vec<T> =
        samples.column_iter().zip(on_samples.column_iter()).map(|(z, fz)| z.dotc(&fz)).collect();
    let spread = (sum_of_squares(&sampled) / PROBES as f64).sqrt();
    let second_order = norm(&on_basis, run).powi(2) + norm(&on_samples, run).powi(2);
    let of_product = lu.shape.order as f64 * UNIT_ROUNDOFF;
    Ok(not_nan(2.0 * traced + TRACE_MARGIN * spread + second_order + of_product))
}

/// F times each of `vectors`.
fn apply_error<T: Float + ComplexField<RealField = f64>>(
    lu: &Lu<Floats<T>>,
    columns: &Columns<T::Twofold>,
    vectors: &DMatrix<T>,
    run: &Run,
) -> Result<DMatrix<T>> {
    let seconds = product_seconds::<T::Twofold>(2.0 * (lu.shape.cells() * PROBES) as f64, run);
    let share = vectors.ncols().div_ceil(run.threads_for(seconds)) * lu.shape.order;
    let mut products = vectors.clone();
    run.for_each(seconds, products.as_mut_slice().chunks_mut(share), |vectors, run| {
        replace_by_residuals(lu, columns, vectors, run)
    })?;
    lu.solve(&mut products, run)?;
    Ok(products)
}

/// Replaces each vector x by E x. E is never formed: A x and P'LU x cancel in double-double.
fn replace_by_residuals<T: Float + ComplexField<RealField = f64>>(
    lu: &Lu<Floats<T>>,
    columns: &Columns<T::Twofold>,
    vectors: &mut [T],
    run: &Run,
) -> Result<()> {
    let (shape, order) = (lu.shape, lu.shape.order);
    let widen = |x: &T| T::Twofold::from_complex(x.to_complex());
    let mut column = vec![widen(&T::zero()); shape.height()];
    let load = |column: &mut [T::Twofold], rows: &Range<usize>, col: usize| {
        let factors = &lu.entries.as_slice()[shape.place(rows.start, col)..][..rows.len()];
        column.iter_mut().zip(factors).for_each(|(wide, x)| *wide = widen(x));
    };
    let add = |target: &mut [T::Twofold], source: &[T::Twofold], factor: T::Twofold| {
        run.backend().vectorised(
            #[inline(always)]
            || subtract_multiple(target, source, -factor),
        );
    };
    let mut sums = vec![widen(&T::zero()); vectors.len()];
    for col in 0..order {
        shape.check_at(col, run)?;
        let rows = shape.upper_rows(col);
        load(&mut column, &rows, col);
        for (sum, x) in sums.chunks_exact_mut(order).zip(vectors.chunks_exact(order)) {
            add(&mut sum[rows.clone()], &column, -widen(&x[col]));
        }
    }
    for (col, pivot) in lu.pivots.iter().enumerate().rev() {
        shape.check_at(col, run)?;
        let rows = col + 1..shape.rows(col).end;
        load(&mut column, &rows, col);
        for sum in sums.chunks_exact_mut(order) {
            let factor = sum[col];
            add(&mut sum[rows.clone()], &column, factor);
            // A band makes each swap at its own step, and a dense matrix makes them all first.
            if shape.band.is_some() {
                sum.swap(col, pivot.row);
            }
        }
    }
    for sum in sums.chunks_exact_mut(order).filter(|_| shape.band.is_none()) {
        lu.pivots.iter().enumerate().rev().for_each(|(col, pivot)| sum.swap(col, pivot.row));
    }
    for col in 0..order {
        shape.check_at(col, run)?;
        columns(col, &mut column, run);
        for (sum, x) in sums.chunks_exact_mut(order).zip(vectors.chunks_exact(order)) {
            add(&mut sum[shape.rows(col)], &column, widen(&x[col]));
        }
    }
    vectors.iter_mut().zip(sums).for_each(|(x, sum)| *x = T::from_complex(sum.to_complex()));
    Ok(())
}
