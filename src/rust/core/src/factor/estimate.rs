//! Estimates of a determinant's relative error, in O(n^2) once it is factorised.
//!
//! If PA = LU + E, then det(A) = det(LU) det(I + F) for F = inverse(LU) E, so the relative error
//! is the trace of F, to first order. Both estimates apply F or the inverse to a few probes.

use std::ops::Range;

use nalgebra::{ComplexField, DMatrix};

use super::lu::Lu;
use super::probes::{self, PROBES};
use super::shape::Shape;
use crate::factor::{product_seconds, subtract_multiple, Floats};
use crate::number::{power_of_two, Float, UNIT_ROUNDOFF};
use crate::run::Run;
use crate::Result;

/// By how much each estimate is raised, to cover the luck of the probes and of the rounding.
const NORM_MARGIN: f64 = 8.0;
const TRACE_MARGIN: f64 = 4.0;

/// No product of two entries this large underflows, even in its low part.
const CLEAR_OF_UNDERFLOW: f64 = 1e-140;

/// The Frobenius norm.
pub fn norm<T: Float>(entries: &[T], run: &Run) -> f64 {
    let squares = run.backend().vectorised(
        #[inline(always)]
        || sum_of_squares(entries),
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

/// One probe in each column.
pub fn probes<T: Float>(lu: &Lu<Floats<T>>, round: u64) -> DMatrix<T> {
    let order = lu.shape.order;
    DMatrix::from_vec(order, PROBES, probes::draw(order, lu.signed_pivots(), round))
}

pub fn solved_probes<T: Float>(lu: &Lu<Floats<T>>, run: &Run) -> Result<DMatrix<T>> {
    let mut solved = probes(lu, 0);
    lu.solve(&mut solved, run).map(|()| solved)
}

/// The size of what was rounded: the norm of A, or that of its factors if they have grown.
pub fn rounded_size<T: Float>(factors: &[T], norm_before: f64, run: &Run) -> f64 {
    not_nan(norm(factors, run)).max(norm_before)
}

/// The unit roundoff, times `rounded_size` and the norm of the inverse, from `solved` probes.
///
/// Independent rounding errors do about sqrt(n) times better than this, and errors that all
/// conspire could do that much worse.
pub fn from_norms<T: Float>(rounded_size: f64, solved: &[T], run: &Run) -> f64 {
    not_nan(NORM_MARGIN * T::ROUNDOFF * rounded_size * norm(solved, run) / (PROBES as f64).sqrt())
}

/// Changes each entry at random, by a fraction that is well above one rounding.
pub fn perturb<T: Float>(entries: &mut [T]) {
    let (mut rng, most) =
        (fastrand::Rng::with_seed(1), power_of_two(if T::IS_DOUBLE { -50 } else { -90 }));
    for x in entries {
        *x = *x + *x * T::from_complex((most * (2.0 * rng.f64() - 1.0)).into());
    }
}

/// Whether nothing that matters underflowed, which a perturbed pass would lose just as another does.
/// Either the estimate from norms is finite, or scaling kept every entry and no factor is tiny.
pub fn ignores_underflow<T: Float>(by_norms: f64, keeps_all: bool, factors: &[T]) -> bool {
    by_norms.is_finite()
        || (keeps_all && factors.iter().all(|x| x.is_zero() || x.size() > CLEAR_OF_UNDERFLOW))
}

fn not_nan(x: f64) -> f64 {
    if x.is_nan() {
        f64::INFINITY
    } else {
        x
    }
}

/// Fills its second argument with a column of A.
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
    let second_order =
        norm(on_basis.as_slice(), run).powi(2) + norm(on_samples.as_slice(), run).powi(2);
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
    let length = vectors.ncols().div_ceil(run.threads_for(seconds)) * lu.shape.order;
    let mut products = vectors.clone();
    run.for_each(seconds, products.as_mut_slice().chunks_mut(length), |vectors, run| {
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
    let mut column = vec![widen(T::zero()); shape.order];
    let load = |column: &mut [T::Twofold], rows: &Range<usize>, col: usize| {
        let factors = &lu.entries.as_slice()[shape.place(rows.start, col)..][..rows.len()];
        column.iter_mut().zip(factors).for_each(|(wide, &x)| *wide = widen(x));
    };
    let mut sums = vec![widen(T::zero()); vectors.len()];
    for col in 0..order {
        shape.check_at(col, run)?;
        let rows = 0..col + 1;
        load(&mut column, &rows, col);
        for (sum, x) in sums.chunks_exact_mut(order).zip(vectors.chunks_exact(order)) {
            add(&mut sum[rows.clone()], &column, -widen(x[col]), run);
        }
    }
    for col in (0..order).rev() {
        shape.check_at(col, run)?;
        let rows = col + 1..order;
        load(&mut column, &rows, col);
        for sum in sums.chunks_exact_mut(order) {
            let factor = sum[col];
            add(&mut sum[rows.clone()], &column, factor, run);
        }
    }
    for sum in sums.chunks_exact_mut(order) {
        lu.pivots.iter().enumerate().rev().for_each(|(col, pivot)| sum.swap(col, pivot.row));
    }
    add_product(shape, columns, vectors, &mut sums, run)?;
    vectors.iter_mut().zip(sums).for_each(|(x, sum)| *x = T::from_complex(sum.to_complex()));
    Ok(())
}

/// How far `solutions` are from solving A x = `sides`, as a step of iterative refinement finds.
pub fn solution_errors<T: Float>(
    lu: &Lu<Floats<T>>,
    columns: &Columns<T::Twofold>,
    mut sides: DMatrix<T>,
    solutions: &DMatrix<T>,
    run: &Run,
) -> Result<DMatrix<T>> {
    let mut sums: Vec<_> = sides.iter().map(|&x| widen(-x)).collect();
    add_product(lu.shape, columns, solutions.as_slice(), &mut sums, run)?;
    sides.iter_mut().zip(sums).for_each(|(x, sum)| *x = T::from_complex(sum.to_complex()));
    lu.solve(&mut sides, run).map(|()| sides)
}

/// Adds A times each of `vectors` to its sum.
fn add_product<T: Float>(
    shape: Shape,
    columns: &Columns<T::Twofold>,
    vectors: &[T],
    sums: &mut [T::Twofold],
    run: &Run,
) -> Result<()> {
    let mut column = vec![widen(T::zero()); shape.order];
    for col in 0..shape.order {
        shape.check_at(col, run)?;
        columns(col, &mut column, run);
        for (sum, x) in sums.chunks_exact_mut(shape.order).zip(vectors.chunks_exact(shape.order)) {
            add(sum, &column, widen(x[col]), run);
        }
    }
    Ok(())
}

fn widen<T: Float>(x: T) -> T::Twofold {
    T::Twofold::from_complex(x.to_complex())
}

fn add<T: Float>(target: &mut [T], source: &[T], factor: T, run: &Run) {
    run.backend().vectorised(
        #[inline(always)]
        || subtract_multiple(target, source, -factor),
    );
}
