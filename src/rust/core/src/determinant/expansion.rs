//! The determinant by the shared expansion by minors, in the arithmetic that its entries need.

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::Zero;

use super::WHAT;
use crate::answer::Answer;
use crate::factor::shape::Square;
use crate::matrix::{Cleared, Entries, Matrix, Pattern};
use crate::minors::{Arithmetic, Plan, Ring};
use crate::number::{round_ratio, Float, Scaled};
use crate::run::Run;
use crate::Result;

const SECONDS_PER_FLOATING_TERM: f64 = 8e-9;

/// An entry's copies, and its place in the patterns that a plan compares.
const BYTES_PER_CELL: f64 = 64.0;

/// Threads start anew at each step. A narrow band has too many steps for that, and minors that are
/// often far smaller than predicted.
const THREADED_FROM_MINORS: f64 = 1000.0;

/// A plan that predicts more than this is worth making sharper.
const SHARPENED_FROM_SECONDS: f64 = 10.0;

/// The entries that are not zero, and the order in which to expand them.
pub struct Expansion {
    pattern: Pattern,
    entries: Entries<'static>,
    plan: Plan,
}

impl Expansion {
    pub fn new(matrix: &Matrix, run: &Run) -> Result<Self> {
        run.admit_bytes(WHAT, matrix.entries.count_nonzero() as f64 * BYTES_PER_CELL)?;
        let pattern = matrix.pattern();
        let mut plan = Plan::new(&pattern, run)?;
        if plan.cost(SECONDS_PER_FLOATING_TERM, 0.0).seconds > SHARPENED_FROM_SECONDS {
            plan.sharpen(0.05, run)?;
        }
        Ok(Self { entries: matrix.entries_in(&pattern), pattern, plan })
    }

    pub fn of_band(square: &Square, run: &Run) -> Result<Self> {
        let shape = square.shape;
        run.admit_bytes(WHAT, shape.cells() as f64 * BYTES_PER_CELL)?;
        let stored = square.storage.pattern();
        let row_of =
            |place: usize, col: usize| place + col - shape.place(col, col) % shape.height();
        let rows = |col| stored.column(col).iter().map(move |&place| row_of(place as usize, col));
        let pattern = Pattern::from_columns(shape.order, (0..shape.order).map(rows));
        run.check()?;
        Ok(Self {
            entries: square.storage.entries_in(&stored),
            plan: Plan::of_band(&pattern),
            pattern,
        })
    }

    pub fn floating_seconds(&self) -> f64 {
        self.plan.cost(SECONDS_PER_FLOATING_TERM, 0.0).seconds
    }

    /// For a result and for entries of so many bits.
    pub fn exact_seconds(&self, bits: f64, entry_bits: f64) -> f64 {
        self.plan.cost(seconds_per_exact_term(bits, entry_bits), 0.0).seconds
            + self.pattern.cols() as f64 * 2e-6
    }

    pub fn exact(&self, run: &Run) -> Result<Answer> {
        let matrix = Matrix::sparse(&self.pattern, self.entries.slice(0..self.entries.len()));
        let Cleared { re, im, denominator } = matrix.clear_denominators(run)?;
        let entry_bits = re.iter().map(BigInt::bits).sum::<u64>() as f64 / re.len().max(1) as f64;
        let seconds = seconds_per_exact_term(entry_bits * matrix.cols as f64, entry_bits);
        let Some(im) = im else {
            return Ok(Answer::exact(self.expand(&re, seconds, run)?, denominator));
        };
        let entries: Vec<_> = re.into_iter().zip(im).map(|(re, im)| Complex::new(re, im)).collect();
        Ok(Answer::exact(self.expand(&entries, 4.0 * seconds, run)?, denominator))
    }

    /// One pass in doubles, with no check.
    pub fn floating(&self, run: &Run) -> Result<Answer> {
        match &self.entries {
            Entries::Real(values) => self.rounded(values.iter().map(|&x| x.into()).collect(), run),
            Entries::Complex(values) => {
                self.rounded::<Complex64>(values.iter().map(|&z| z.into()).collect(), run)
            }
            Entries::Rational(values) => {
                self.rounded(values.iter().map(round_ratio).collect(), run)
            }
            Entries::Integer(_) => self.exact(run),
        }
    }

    fn rounded<T: Float>(&self, entries: Vec<Scaled<T>>, run: &Run) -> Result<Answer> {
        Ok(Answer::Float(self.expand(&entries, SECONDS_PER_FLOATING_TERM, run)?.to_complex()))
    }

    fn expand<T: Ring>(&self, entries: &[T], seconds_per_term: f64, run: &Run) -> Result<T> {
        let run = if self.plan.size().widest < THREADED_FROM_MINORS { &run.serial() } else { run };
        let sum = self.plan.expand(&Arithmetic::DETERMINANT, entries, seconds_per_term, run)?;
        Ok(sum.unwrap_or_else(Zero::zero))
    }
}

/// The average minor has half the bits of the result.
fn seconds_per_exact_term(bits: f64, entry_bits: f64) -> f64 {
    5e-8 + 0.8e-9 * bits / 128.0 * (1.0 + (entry_bits / 64.0).ceil())
}
