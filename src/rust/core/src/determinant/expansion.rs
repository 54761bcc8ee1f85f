//! The determinant by the shared expansion by minors, in the arithmetic that its entries need.

use super::WHAT;
use crate::answer::estimate::widen;
use crate::answer::Answer;
use crate::matrix::{Entries, Matrix, Pattern};
use crate::minors::{Expansion, Plan, Price};
use crate::run::Run;
use crate::Result;

/// An entry's copies, and its place in the patterns that a plan compares.
const BYTES_PER_CELL: f64 = 64.0;

/// Threads start anew at each step. A narrow band has too many steps for that, and minors that are
/// often far smaller than predicted.
const THREADED_FROM_MINORS: f64 = 1000.0;

/// A plan that predicts more than this is worth making sharper.
const SHARPENED_FROM_SECONDS: f64 = 10.0;

/// The entries that are not zero, and the order in which to expand them.
pub struct ByMinors {
    pattern: Pattern,
    entries: Entries<'static>,
    plan: Plan,
}

impl ByMinors {
    pub fn new(matrix: &Matrix, run: &Run) -> Result<Self> {
        run.admit_bytes(WHAT, matrix.entries.count_nonzero() as f64 * BYTES_PER_CELL)?;
        let pattern = matrix.pattern();
        let mut plan = Plan::new(&pattern, run)?;
        if plan.cost(Price::rounded(false).seconds, 0.0).seconds > SHARPENED_FROM_SECONDS {
            plan.sharpen(0.05, run)?;
        }
        Ok(Self { entries: matrix.entries_in(&pattern), pattern, plan })
    }

    pub fn floating_seconds(&self) -> f64 {
        self.plan.cost(Price::rounded(false).seconds, 0.0).seconds
    }

    /// For a result and for entries of so many bits.
    pub fn exact_seconds(&self, bits: f64, entry_bits: f64) -> f64 {
        self.plan.cost(Price::exact(false, bits, entry_bits).seconds, 0.0).seconds
            + self.pattern.cols() as f64 * super::costs::SECONDS_PER_EXPANDED_COLUMN
    }

    pub fn exact(&self, run: &Run) -> Result<Answer> {
        let matrix = Matrix::sparse(&self.pattern, self.entries.slice(0..self.entries.len()));
        let cleared = matrix.clear_denominators(run)?;
        let [bits, _] = cleared.norm_bits(&self.pattern, run)?;
        let value = self.plan.exact(true, &cleared.entries, bits, &self.threads(run))?;
        Ok(Answer::exact(value, cleared.denominator))
    }

    /// One pass in doubles, with no check.
    pub fn floating(&self, run: &Run) -> Result<Answer> {
        let complex = matches!(self.entries, Entries::Complex(_));
        let entries = widen(&self.entries);
        self.plan.rounded(true, &entries, complex, &self.threads(run)).map(Answer::Float)
    }

    fn threads(&self, run: &Run) -> Run {
        match self.plan.size().widest < THREADED_FROM_MINORS {
            true => run.serial(),
            false => run.clone(),
        }
    }
}
