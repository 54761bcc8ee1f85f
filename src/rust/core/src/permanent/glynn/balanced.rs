//! The rows that Glynn's formula sums in floating point: balanced, and split so that sums are exact.
//!
//! Each column is scaled so that its moduli sum to less than 2, and each entry is split into a
//! coarse part, a multiple of 2^-51, and a fine one, a multiple of 2^-97. Every signed sum of either
//! is then exact.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::{sinkhorn, SignedRows};
use crate::answer::estimate::{Estimate, Wide};
use crate::number::{ldexp, DoubleDouble, Float, Scaled};

const COARSE_BITS: i64 = 51;
pub const FINE_BITS: i64 = 97;

/// Far above all that underflow can lose, and far below any term that matters.
const UNDERFLOW_FLOOR: f64 = 1e-280;

pub struct Balanced<'a> {
    pub square: &'a SignedRows<'a>,
    /// The distinct rows, one after another.
    pub rows: Vec<Wide>,
    /// Each distinct row, and each column, was multiplied by this power of two.
    pub row_shifts: Vec<i64>,
    pub col_shifts: Vec<i64>,
    /// So the kernel's sum is the permanent times `factorial`, over 2^exponent.
    exponent: i64,
    factorial: DoubleDouble,
}

pub struct Split {
    pub rows: Vec<f64>,
    /// Whether any entry had bits below its fine part.
    pub remainders: bool,
}

impl<'a> Balanced<'a> {
    /// From the component's entries.
    pub fn new(square: &'a SignedRows<'a>, entries: &[Wide]) -> Self {
        let max_rounds = (square.signs.terms() / 4.0).clamp(8.0, 5000.0) as usize;
        let (copies, order) = (square.signs.copies(), square.signs.order());
        let mut rows = square.rows(entries, Wide::zero(), Wide::one());
        let moduli: Vec<Scaled<f64>> = rows.iter().map(|entry| entry.size()).collect();
        let row_shifts = sinkhorn::row_shifts(&moduli, copies, max_rounds);
        let col_shift = |col: usize| {
            let weighted = |row: usize| {
                moduli[row * order + col].shifted(row_shifts[row]) * (copies[row] as f64).into()
            };
            -(0..copies.len()).map(weighted).fold(Scaled::zero(), |sum, x| sum + x).exponent()
        };
        let col_shifts: Vec<i64> = (0..order).map(col_shift).collect();
        for (row, row_shift) in rows.chunks_mut(order).zip(&row_shifts) {
            for (entry, col_shift) in row.iter_mut().zip(&col_shifts) {
                *entry = entry.shifted(row_shift + col_shift);
            }
        }
        let of_rows = row_shifts.iter().zip(copies).map(|(shift, &copies)| shift * copies as i64);
        let exponent = 1 - order as i64 - of_rows.sum::<i64>() - col_shifts.iter().sum::<i64>();
        let factorial = (1..=square.padding)
            .fold(DoubleDouble::one(), |product, k| product * (k as f64).into());
        Self { square, rows, row_shifts, col_shifts, exponent, factorial }
    }

    /// What a sum of the kernel's terms and its error stand for, times 2^shift.
    pub fn unscaled(&self, sum: [DoubleDouble; 2], error: f64, shift: i64) -> Estimate {
        let ([re, im], exponent) = (sum.map(|part| part / self.factorial), self.exponent + shift);
        Estimate {
            value: Scaled::new(Complex::new(re, im), exponent),
            error: Scaled::new(error + UNDERFLOW_FLOOR, exponent)
                * (1.0 / self.factorial.hi).into(),
        }
    }

    /// Laid out as the kernel takes them.
    pub fn split(&self) -> Split {
        let (rows, order, parts) = (&self.rows, self.square.signs.order(), self.square.parts());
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
    pub fn column_norms(&self) -> Vec<f64> {
        let (rows, copies, order) =
            (&self.rows, self.square.signs.copies(), self.square.signs.order());
        let squares = |col: usize| {
            rows[col..]
                .iter()
                .step_by(order)
                .zip(copies)
                .map(|(x, &copies)| (x.value().to_complex() * copies as f64).norm_sqr())
        };
        (0..order).map(|col| squares(col).sum::<f64>().sqrt()).collect()
    }
}
