//! Glynn's formula in doubles or double-doubles, with an estimate of its error.
//!
//! The partial sums of [`Balanced`] rows are exact. The error that is left comes from the products,
//! in proportion to the terms' sizes, and from rounding the factors, in proportion to the kernel's
//! sensitivity. Where that estimate is too large, a long pass can [`super::measure`] its error.

use num_complex::Complex;

use super::balanced::{Balanced, Split, FINE_BITS};
use super::measure::{measured_error, Measuring, RESCALING};
use super::sum::{Numbers, Pass, Sum};
use super::totals::Totals;
use super::SignedRows;
use crate::answer::estimate::{Estimate, Wide};
use crate::number::{ldexp, DoubleDouble, UNIT_ROUNDOFF};
use crate::permanent::{costs, WHAT};
use crate::run::{Cost, Executor, Run};
use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Double,
    Twofold,
}

pub fn floating_cost(square: &SignedRows, precision: Precision, run: &Run) -> Cost {
    let (kind, lanes) = (square.parts() - 1, run.backend().lanes());
    let (per_factor, slowdown) = match precision {
        Precision::Double => (costs::DOUBLE_FACTOR[kind], 1.0),
        Precision::Twofold if lanes > 1 => (costs::TWOFOLD_FACTOR[kind], 1.0),
        Precision::Twofold => (costs::TWOFOLD_FACTOR[kind], costs::SCALAR_TWOFOLD_SLOWDOWN),
    };
    Cost::seconds(costs::GLYNN_SETUP + square.vector_factors(lanes) * per_factor * slowdown)
}

/// Whether the checkpoint holds blocks of this pass.
pub fn floating_is_begun(
    square: &SignedRows,
    entries: &[Wide],
    precision: Precision,
    executor: &Executor,
) -> bool {
    executor.has_begun(&FloatingSum::new(&Balanced::new(square, entries), precision).sum)
}

/// One pass, and a part of a second to measure its error if that could show it to be small enough.
pub fn floating(
    square: &SignedRows,
    entries: &[Wide],
    precision: Precision,
    measuring: Option<Measuring>,
    executor: &Executor,
    run: &Run,
) -> Result<Estimate> {
    let mut balanced = Balanced::new(square, entries);
    let (pass, cost) =
        (FloatingSum::new(&balanced, precision), floating_cost(square, precision, run));
    let blocks = pass.sum.block_totals(cost, executor, run)?;
    let totals = Totals::merged(&blocks);
    let mut error = pass.error(&totals);

    let sample = measuring.filter(|_| precision == Precision::Double).and_then(|measuring| {
        let estimates: Vec<f64> = blocks.iter().map(|block| pass.error(block)).collect();
        measuring.sample(&estimates, totals.sum[0].hi.hypot(totals.sum[1].hi))
    });
    if let Some(sample) = sample {
        let factor = Complex::from(DoubleDouble::from(RESCALING)).into();
        balanced.rows.iter_mut().for_each(|entry| *entry = *entry * factor);
        let wanted: Vec<usize> = sample.iter().map(|draw| draw.block).collect();
        let cost = Cost::seconds(cost.seconds * wanted.len() as f64 / blocks.len() as f64);
        let rescaled = FloatingSum::new(&balanced, precision).sum;
        let again = executor.run_some(WHAT, &rescaled, &wanted, cost, run)?;
        let again: Vec<Totals> = again.iter().map(|part| Totals::read(part)).collect();
        error = measured_error(&blocks, error, &sample, &again, square.signs.order());
    }
    Ok(balanced.unscaled(totals.sum, error, 0))
}

/// A pass, and the error that each unit of its totals stands for.
struct FloatingSum {
    sum: Sum,
    per_size: f64,
    per_sensitivity: f64,
}

impl FloatingSum {
    fn new(balanced: &Balanced, precision: Precision) -> Self {
        let (square, Split { rows, remainders }) = (balanced.square, balanced.split());
        let (n, parts) = (square.signs.order() as f64, square.parts() as f64);
        let (per_size, per_sensitivity) = match precision {
            Precision::Double => ((n * parts + 8.0) * UNIT_ROUNDOFF, 4.0 * UNIT_ROUNDOFF),
            Precision::Twofold => (
                n * (n / 4.0 + 4.0) * parts * UNIT_ROUNDOFF.powi(2),
                if remainders { n * ldexp(1.0, -FINE_BITS) } else { 0.0 },
            ),
        };
        let numbers = match (precision, square.component.is_complex()) {
            (Precision::Double, false) => Numbers::Real,
            (Precision::Double, true) => Numbers::Complex,
            (Precision::Twofold, false) => Numbers::RealTwofold,
            (Precision::Twofold, true) => Numbers::ComplexTwofold,
        };
        let norms = if per_sensitivity > 0.0 { balanced.column_norms() } else { Vec::new() };
        let passes = vec![Pass { rows, norms, ..Pass::default() }];
        Self {
            sum: Sum { signs: square.signs.clone(), numbers, passes },
            per_size,
            per_sensitivity,
        }
    }

    fn error(&self, totals: &Totals) -> f64 {
        self.per_size * totals.size + self.per_sensitivity * totals.sensitivity
    }
}
