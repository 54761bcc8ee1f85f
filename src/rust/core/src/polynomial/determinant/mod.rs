//! The determinant of a matrix of polynomials.

use super::{Packing, Polynomial, Polynomials};
use crate::matrix::Pattern;
use crate::minors::Plan;
use crate::run::Run;
use crate::Result;

/// An entry times a minor, at the least. The minors' sizes are not known beforehand.
const SECONDS_PER_MINOR: f64 = 2e-7;

#[derive(Clone, Copy)]
pub struct PolynomialMatrix<'a> {
    pub pattern: &'a Pattern,
    /// In the order of the pattern's cells. None is zero.
    pub entries: &'a [Polynomial],
    /// It must hold any product of entries from different rows and columns.
    pub packing: &'a Packing,
}

impl PolynomialMatrix<'_> {
    /// For a square matrix.
    pub fn determinant(self, run: &Run) -> Result<Polynomial> {
        self.by_minors(true, run)
    }

    /// For any shape.
    pub fn permanent(self, run: &Run) -> Result<Polynomial> {
        self.by_minors(false, run)
    }

    fn by_minors(self, signed: bool, run: &Run) -> Result<Polynomial> {
        let ring = Polynomials { words: self.packing.words(), signed };
        let plan = Plan::new(self.pattern, run)?;
        Ok(plan.expand(&ring, self.entries, SECONDS_PER_MINOR, run)?.unwrap_or_default())
    }
}
