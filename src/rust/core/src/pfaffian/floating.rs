//! The Pfaffian in floating point. Its relative error is half that of the determinant, so the
//! determinant's estimates serve.

use num_complex::Complex64;
use num_traits::Zero;

use crate::answer::estimate::{product_of, Estimate, Wide};
use crate::factor::budget::{Effort, Pass};
use crate::factor::scaling::{Scaling, Source};
use crate::factor::shape::Square;
use crate::factor::skew::Skew;
use crate::factor::{estimate, Floats};
use crate::matrix::Matrix;
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// For a dense matrix of even order that is exactly skew.
pub fn pfaffian(matrix: &Matrix, effort: Effort, run: &Run) -> Result<Estimate> {
    let square = Square::dense(matrix.view());
    let source = Source::new(&square, run)?;
    match matrix.is_complex() {
        true => pfaffian_in::<Complex64>(&source, effort, run),
        false => pfaffian_in::<f64>(&source, effort, run),
    }
}

fn pfaffian_in<T: Float>(source: &Source, effort: Effort, run: &Run) -> Result<Estimate> {
    let mut scaling = source.scaling(run)?.symmetrised();
    let mut first = pass::<T>(source, &scaling, false, run)?;
    if !effort.suffices(&first) && scaling.is_graded() {
        let centred = source.centred_scaling(run)?.symmetrised();
        let second = pass::<T>(source, &centred, false, run)?;
        if first.fraction() >= second.fraction().min(1.0) {
            (scaling, first) = (centred, second);
        }
    }
    effort.refine(first, &|Pass { twofold, perturbed }| match twofold {
        true => pass::<T::Twofold>(source, &scaling, perturbed, run),
        false => pass::<T>(source, &scaling, perturbed, run),
    })
}

fn pass<T: Float>(
    source: &Source,
    scaling: &Scaling,
    perturbed: bool,
    run: &Run,
) -> Result<Estimate> {
    let mut entries: Vec<T> = source.balanced(scaling, None, run)?.data.into();
    let keeps_all = perturbed && source.keeps_all(&entries);
    if perturbed {
        estimate::perturb(&mut entries);
    }
    let size = estimate::norm(&entries, run);
    let (value, fraction, factors) = eliminate(source.shape.order, entries, size, run)?;
    let is_void = perturbed && !estimate::ignores_underflow(fraction, keeps_all, &factors);
    let value = if is_void { Wide::zero() } else { value.shifted(scaling.total() / 2) };
    Ok(Estimate::to_first_order(value, fraction))
}

/// One pass over a lower triangle of even order, whose entries are at most about 1. Their errors
/// are those of rounding a matrix whose norm is `size`.
pub fn of_balanced<T: Float>(
    order: usize,
    entries: Vec<T>,
    size: f64,
    run: &Run,
) -> Result<Estimate> {
    eliminate(order, entries, size, run)
        .map(|(value, fraction, _)| Estimate::to_first_order(value, fraction))
}

/// The Pfaffian, its estimate from norms, and the factors.
fn eliminate<T: Float>(
    order: usize,
    entries: Vec<T>,
    size: f64,
    run: &Run,
) -> Result<(Wide, f64, Vec<T>)> {
    let Some(skew) = Skew::new(Floats::FIELD, order, entries, run)? else {
        return Ok((Wide::zero(), f64::INFINITY, Vec::new()));
    };
    let rounded_size = estimate::rounded_size(&skew.entries, size, run);
    let fraction = estimate::from_norms(rounded_size, &skew.solved_probes(run)?, run);
    let value = product_of(skew.pivots());
    Ok((if skew.is_odd { -value } else { value }, fraction, skew.entries))
}
