//! Expansion by minors on polynomials, which can give up when it has spent what it was allowed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::costs::{term_product, MINOR, PLANNING_A_CELL};
use super::matrix::PolynomialMatrix;
use crate::minors::{Plan, Semiring, Term};
use crate::polynomial::{Polynomial, Polynomials};
use crate::run::{Cost, Run};
use crate::{Error, ErrorKind, Result};

pub struct Expansion<'a> {
    matrix: PolynomialMatrix<'a>,
    signed: bool,
    plan: Plan,
}

impl<'a> Expansion<'a> {
    pub fn plan(matrix: PolynomialMatrix<'a>, signed: bool, run: &Run) -> Result<Self> {
        Ok(Self { matrix, signed, plan: Plan::new(matrix.pattern, run)? })
    }

    /// Whether planning is sure to be wasted. If each line of a square matrix has d cells, the first
    /// d steps alone reach 2^d minors.
    pub fn is_slower_than(matrix: PolynomialMatrix, seconds: f64) -> bool {
        let mut in_row = vec![0; matrix.order()];
        matrix.pattern.cells().for_each(|(row, _)| in_row[row] += 1);
        let in_cols = (0..matrix.order()).map(|col| matrix.pattern.column(col).len());
        let fewest = in_cols.chain(in_row).min().unwrap_or(0) as f64;
        seconds < (fewest.exp2() * MINOR).max(matrix.entries.len() as f64 * PLANNING_A_CELL)
    }

    /// If no minor vanishes, and each is a single term.
    pub fn least_cost(&self) -> Cost {
        self.plan.cost(MINOR, size_of::<Polynomial>() as f64)
    }

    /// The time if a typical minor has this many terms, with coefficients of this many bits.
    pub fn seconds(&self, terms: f64, bits: f64) -> f64 {
        let entry_terms = self.matrix.term_count() as f64 / self.matrix.entries.len() as f64;
        let each = entry_terms * terms * term_product(self.matrix.entry_bits(), bits);
        self.plan.cost(MINOR + each, 0.0).seconds
    }

    pub fn compute(&self, run: &Run) -> Result<Polynomial> {
        self.expand(f64::INFINITY, run)
    }

    /// `None` if it would take more than about `seconds`, or pass a limit.
    pub fn attempt(&self, seconds: f64, run: &Run) -> Result<Option<Polynomial>> {
        match self.expand(seconds, run) {
            Err(error) if error.kind == ErrorKind::TooLarge => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn expand(&self, seconds: f64, run: &Run) -> Result<Polynomial> {
        let ring = Metered { ring: self.matrix.ring(self.signed), seconds, nanoseconds: 0.into() };
        Ok(self.plan.expand(&ring, self.matrix.entries, MINOR, run)?.unwrap_or_default())
    }
}

/// Polynomials that add up the predicted time of their products.
struct Metered {
    ring: Polynomials,
    seconds: f64,
    nanoseconds: AtomicU64,
}

impl Semiring for Metered {
    type Value = Polynomial;

    fn unit(&self) -> Polynomial {
        self.ring.unit()
    }

    fn reduce(&self, terms: &[Term<'_, Polynomial>], run: &Run) -> Result<Option<Polynomial>> {
        if self.seconds.is_finite() {
            let seconds = terms.iter().map(|Term { entry, minor, .. }| {
                let products = entry.len() as f64 * minor.len() as f64;
                MINOR + products * term_product(entry.rough_bits(), minor.rough_bits())
            });
            let own = (1e9 * seconds.sum::<f64>()) as u64;
            if self.nanoseconds.fetch_add(own, Relaxed) as f64 + own as f64 > 1e9 * self.seconds {
                return Err(Error::too_large("Another method will be quicker."));
            }
        }
        self.ring.reduce(terms, run)
    }

    fn heap_bytes(&self, value: &Polynomial) -> usize {
        self.ring.heap_bytes(value)
    }
}
