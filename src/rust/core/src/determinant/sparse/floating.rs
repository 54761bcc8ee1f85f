//! One sparse elimination in floating point, with a bound on its error.

use num_complex::{Complex, Complex64};
use num_traits::{One, Zero};

use super::layout::{Balanced, Layout};
use crate::answer::estimate::{modulus, ratio, wide, Wide};
use crate::answer::Estimate;
use crate::factor::sparse::{Elimination, Factors, Method, Stop, FILL_IN};
use crate::factor::Floats;
use crate::number::{DoubleDouble, Float, Scaled};
use crate::run::Run;
use crate::Result;

/// Covers the rounding in the bounds themselves.
const MARGIN: f64 = 1.01;

/// The entries of the witness differ by up to this many roundings.
const DITHER: f64 = 256.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Double,
    Twofold,
}

#[derive(Clone, Copy)]
pub enum Check<'a> {
    Nothing,
    /// The comparison bound, and then selected inversion unless that passes this test.
    Until(&'a dyn Fn(&Estimate) -> bool),
}

#[derive(Clone, Copy)]
pub struct Pass {
    pub estimate: Estimate,
    /// Whether the comparison bound, which holds to all orders, shows that it is not zero.
    pub is_nonzero: bool,
    pub method: Method,
}

/// The comparison bound is in the estimate whatever the check. `None` if a layout that is not matched
/// delays too many pivots.
pub fn pass(
    layout: &Layout,
    precision: Precision,
    check: Check,
    run: &Run,
) -> Result<Option<Pass>> {
    match (layout.matrix().is_complex(), precision) {
        (false, Precision::Double) => pass_in::<f64>(layout, check, run),
        (false, Precision::Twofold) => pass_in::<DoubleDouble>(layout, check, run),
        (true, Precision::Double) => pass_in::<Complex64>(layout, check, run),
        (true, Precision::Twofold) => pass_in::<Complex<DoubleDouble>>(layout, check, run),
    }
}

fn pass_in<T: Float>(layout: &Layout, check: Check, run: &Run) -> Result<Option<Pass>> {
    let (plan, may_invert) = (&layout.plan, matches!(check, Check::Until(_)));
    for &method in layout.methods() {
        // What the check may need is refused now, and not after the first elimination.
        run.admit(FILL_IN, plan.size.cost::<T>(method, may_invert))?;
        let Balanced { values, shift } = layout.balanced::<T>(method);
        let (keep, patient) = (may_invert && !plan.is_shared(), layout.is_matched());
        let task =
            Elimination { field: Floats::FIELD, plan, values: &values, method, keep, patient };
        let factors = task.run(run)?;
        match factors.stop {
            Some(Stop::NoPivot) if method == Method::Cholesky => continue,
            Some(Stop::Delays) => break,
            _ => {}
        }
        let value = product_of_pivots(&factors);
        let signed = if layout.odd { -value } else { value }.shifted(shift);
        let mut estimate = within(signed, factors.bound);
        let is_nonzero = estimate.fraction() < 1.0;
        if matches!(check, Check::Until(suffices) if factors.stop.is_none() && !suffices(&estimate))
        {
            estimate = estimate.or_better(within(signed, sharp_bound(task, factors, value, run)?));
        }
        return Ok(Some(Pass { estimate, is_nonzero, method }));
    }
    Ok(None)
}

/// If the trace of F and the norm of its eigenvalues are at most b, which is below 1/2, then
/// det(I + F) is within b / (1 - 2 b) of 1.
fn within(value: Wide, bound: f64) -> Estimate {
    let bound = MARGIN * bound;
    Estimate::to_first_order(value, bound / (1.0 - 2.0 * bound).max(0.0))
}

/// Zero if a pivot was missing.
fn product_of_pivots<T: Float>(factors: &Factors<T>) -> Wide {
    if factors.stop.is_some() {
        return Wide::zero();
    }
    let product =
        factors.pivots.iter().fold(Scaled::<T>::one(), |product, &it| product * it.into());
    wide(if factors.odd { -product } else { product }).shifted(-factors.shift)
}

/// The bound by selected inversion, for an elimination that gave these `factors` and this `value`.
///
/// That is of first order. In an indefinite matrix two errors can matter only as a product, as when
/// the diagonal of [0, e; e, 0] has cancelled. A witness shows those: the same elimination, after
/// each entry is changed at random by far more than its rounding.
fn sharp_bound<T: Float>(
    task: Elimination<Floats<T>>,
    factors: Factors<T>,
    value: Wide,
    run: &Run,
) -> Result<f64> {
    let kept = if task.keep { factors } else { Elimination { keep: true, ..task }.run(run)? };
    let bound = kept.selected_bound(task.plan, run)?;
    drop(kept);
    if task.method == Method::Cholesky || bound.is_nan() || bound >= 1.0 {
        return Ok(bound);
    }
    let mut rng = fastrand::Rng::with_seed(value.mantissa().size().to_bits());
    let mut change = || T::from_complex((DITHER * T::ROUNDOFF * (2.0 * rng.f64() - 1.0)).into());
    let values: Vec<T> = task.values.iter().map(|&x| x + x * change()).collect();
    let witness = Elimination { values: &values, keep: false, patient: true, ..task }.run(run)?;
    Ok(match witness.stop {
        Some(_) => f64::INFINITY,
        None => {
            bound + ratio(modulus(product_of_pivots(&witness) - value), modulus(value)) / DITHER
        }
    })
}
