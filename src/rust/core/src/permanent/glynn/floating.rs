//! Glynn's formula in doubles or double-doubles, with an estimate of its error.
//!
//! Each column is scaled so that its moduli sum to less than 2, and each entry is split into a
//! coarse part, a multiple of 2^-51, and a fine one, a multiple of 2^-97. Every signed sum of either
//! is then exact. The error that is left comes from the products, in proportion to the terms'
//! sizes, and from rounding the factors, in proportion to the kernel's sensitivity.
//!
//! That estimate lets all the roundings conspire, so over billions of terms it overstates the error
//! many thousand times. Measuring the error takes one more pass, where double-double takes seven.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::kernel::Totals;
use super::sum::{Numbers, Pass, Sum};
use super::{balance, SignedRows};
use crate::answer::estimate::{Estimate, Wide};
use crate::number::{ldexp, DoubleDouble, Float, Scaled, UNIT_ROUNDOFF};
use crate::run::{Cost, Executor, Run};
use crate::Result;

const COARSE_BITS: i64 = 51;
const FINE_BITS: i64 = 97;

/// Far above all that underflow can lose, and far below any term that matters.
const UNDERFLOW_FLOOR: f64 = 1e-280;

/// A measured error needs this many blocks, is raised by this margin, and is believed only so far
/// below the running estimate. Tests reach it with smaller jobs.
const MEASURED_FROM_BLOCKS: usize = if cfg!(test) { 4 } else { 32 };
const MEASURED_MARGIN: f64 = 4.0;
const MOST_OVERSTATED: f64 = 1e4;

/// Any number a little below 1 with no pattern in its bits.
const RESCALING: f64 = 0.819_172_513_396_164_5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Double,
    Twofold,
}

fn numbers(square: &SignedRows, precision: Precision) -> Numbers {
    match (precision, square.component.is_complex()) {
        (Precision::Double, false) => Numbers::Real,
        (Precision::Double, true) => Numbers::Complex,
        (Precision::Twofold, false) => Numbers::RealTwofold,
        (Precision::Twofold, true) => Numbers::ComplexTwofold,
    }
}

pub fn floating_cost(square: &SignedRows, precision: Precision, run: &Run) -> Cost {
    let seconds_per_vector = match numbers(square, precision) {
        Numbers::Real => 0.26e-9,
        Numbers::Complex => 0.65e-9,
        Numbers::RealTwofold => 1.4e-9,
        Numbers::ComplexTwofold | Numbers::Residues => 5e-9,
    };
    // Without vectors, a fused multiply-add is a call into the C library.
    let slowdown =
        if precision == Precision::Twofold && run.backend().lanes() == 1 { 3.0 } else { 1.0 };
    Cost::seconds(
        5e-6 + square.vector_factors(run.backend().lanes()) * seconds_per_vector * slowdown,
    )
}

/// One pass, and a second to measure its error if that could show it to be within `tol`.
pub fn floating(
    square: &SignedRows,
    entries: &[Wide],
    precision: Precision,
    tol: Option<f64>,
    executor: &Executor,
    run: &Run,
) -> Result<Estimate> {
    let (copies, order) = (square.signs.copies(), square.signs.order());
    let mut rows = square.rows(entries, Wide::zero(), Wide::one());
    let exponent =
        scale(&mut rows, copies, (square.signs.terms() / 4.0).clamp(8.0, 5000.0) as usize);
    let (blocks, mut error) = pass(square, &rows, precision, executor, run)?;
    let sum = Totals::merged(&blocks).sum;

    let allowed = tol.map_or(0.0, |tol| sum[0].hi.hypot(sum[1].hi) * tol / (1.0 + tol));
    let measurable = precision == Precision::Double && blocks.len() >= MEASURED_FROM_BLOCKS;
    if measurable && error > allowed && error / MOST_OVERSTATED < allowed {
        let measured = measure_error(square, &rows, &blocks, executor, run)?;
        error = measured.max(error / MOST_OVERSTATED).min(error);
    }

    let factorial =
        (1..=square.padding).fold(DoubleDouble::one(), |product, k| product * (k as f64).into());
    let [re, im] = sum.map(|part| part / factorial);
    let exponent = exponent + 1 - order as i64;
    Ok(Estimate {
        value: Scaled::new(Complex::new(re, im), exponent),
        error: Scaled::new(error, exponent) * (1.0 / factorial.hi).into(),
    })
}

/// The blocks' totals for balanced rows, and the running estimate of their error.
fn pass(
    square: &SignedRows,
    rows: &[Wide],
    precision: Precision,
    executor: &Executor,
    run: &Run,
) -> Result<(Vec<Totals>, f64)> {
    let (copies, order) = (square.signs.copies(), square.signs.order());
    let parts = if square.component.is_complex() { 2 } else { 1 };
    let Split { rows: split, remainders } = split(rows, order, parts);
    let n = order as f64;
    let (per_size, per_sensitivity) = match precision {
        Precision::Double => ((n * parts as f64 + 8.0) * UNIT_ROUNDOFF, 4.0 * UNIT_ROUNDOFF),
        Precision::Twofold => (
            n * (n / 4.0 + 4.0) * parts as f64 * UNIT_ROUNDOFF.powi(2),
            if remainders { n * ldexp(1.0, -FINE_BITS) } else { 0.0 },
        ),
    };
    let norms = if per_sensitivity > 0.0 { column_norms(rows, copies) } else { Vec::new() };
    let passes = vec![Pass { rows: split, norms, ..Pass::default() }];
    let sum = Sum { signs: square.signs.clone(), numbers: numbers(square, precision), passes };
    let blocks = sum.block_totals(floating_cost(square, precision, run), executor, run)?;
    let Totals { size, sensitivity, .. } = Totals::merged(&blocks);
    Ok((blocks, per_size * size + per_sensitivity * sensitivity + UNDERFLOW_FLOOR))
}

/// Sums the same terms again from rescaled entries, which changes every rounding. The blocks'
/// differences are added by size, so that no luck can make them cancel.
fn measure_error(
    square: &SignedRows,
    rows: &[Wide],
    blocks: &[Totals],
    executor: &Executor,
    run: &Run,
) -> Result<f64> {
    let factor = DoubleDouble::from(RESCALING);
    let rescaled: Vec<Wide> = rows.iter().map(|&x| x * Complex::from(factor).into()).collect();
    let (again, _) = pass(square, &rescaled, Precision::Double, executor, run)?;
    let power = (0..square.signs.order()).fold(DoubleDouble::one(), |power, _| power * factor);
    let difference = |(a, b): (&Totals, &Totals)| {
        (0..2).map(|part| (a.sum[part] - b.sum[part] / power).hi.abs()).sum::<f64>()
    };
    Ok(MEASURED_MARGIN * blocks.iter().zip(&again).map(difference).sum::<f64>())
}

/// Balances the rows and normalises the columns. The permanent was 2^result times what it is now.
fn scale(rows: &mut [Wide], copies: &[usize], max_rounds: usize) -> i64 {
    let order = rows.len() / copies.len();
    let moduli: Vec<Scaled<f64>> = rows.iter().map(|entry| entry.size()).collect();
    let shifts = balance::row_shifts(&moduli, copies, max_rounds);
    let mut exponent =
        -shifts.iter().zip(copies).map(|(shift, &copies)| shift * copies as i64).sum::<i64>();
    for col in 0..order {
        let weighted = |row: usize| {
            moduli[row * order + col].shifted(shifts[row]) * (copies[row] as f64).into()
        };
        let col_exponent =
            (0..copies.len()).map(weighted).fold(Scaled::zero(), |sum, x| sum + x).exponent();
        for (entry, shift) in rows[col..].iter_mut().step_by(order).zip(&shifts) {
            *entry = entry.shifted(shift - col_exponent);
        }
        exponent += col_exponent;
    }
    exponent
}

struct Split {
    rows: Vec<f64>,
    /// Whether any entry had bits below its fine part.
    remainders: bool,
}

fn split(rows: &[Wide], order: usize, parts: usize) -> Split {
    let on_grid = |x: f64, bits| ldexp(ldexp(x, bits).round_ties_even(), -bits);
    let mut split = Split { rows: vec![0.0; rows.len() * parts * 2], remainders: false };
    for (row, target) in rows.chunks(order).zip(split.rows.chunks_mut(order * parts * 2)) {
        let (coarse, fine) = target.split_at_mut(order * parts);
        for (col, entry) in row.iter().enumerate() {
            let value = entry.value();
            split.remainders |= value.max_part() == 0.0 && !entry.is_zero();
            for (place, part) in (col * parts..).zip([value.re, value.im]).take(parts) {
                coarse[place] = on_grid(part.hi, COARSE_BITS);
                let rest = (part.hi - coarse[place]) + part.lo;
                fine[place] = on_grid(rest, FINE_BITS);
                split.remainders |= fine[place] != rest || part.lo != 0.0;
            }
        }
    }
    split
}

/// Euclidean norms, in which the copies of a row add up before they are squared.
fn column_norms(rows: &[Wide], copies: &[usize]) -> Vec<f64> {
    let order = rows.len() / copies.len();
    let squares = |col: usize| {
        rows[col..]
            .iter()
            .step_by(order)
            .zip(copies)
            .map(|(x, &copies)| (x.value().to_complex() * copies as f64).norm_sqr())
    };
    (0..order).map(|col| squares(col).sum::<f64>().sqrt()).collect()
}
