//! How a square matrix compares with its transpose.

use std::ops::Neg;

use super::{Entries, Matrix};
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// As in R's `isSymmetric()`.
const ROUNDINGS: f64 = 100.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mirror {
    Symmetric,
    Skew,
}

impl Matrix<'_> {
    /// How far rounding may have moved an entry from its mirror image. The entries must be finite.
    pub fn rounding_slack(&self) -> f64 {
        let doubles = self.doubles().unwrap_or_default();
        ROUNDINGS * doubles.iter().fold(0.0, |most, x| x.abs().max(most))
    }

    /// A (row, column), not below the diagonal, whose entry is not as its mirror image implies.
    /// Doubles may be off by `slack`.
    pub fn mismatch(
        &self,
        mirror: Mirror,
        slack: f64,
        run: &Run,
    ) -> Result<Option<(usize, usize)>> {
        fn differ<T: Float>(slack: f64) -> impl Fn(&T, &T) -> bool {
            move |&a, &b| a != b && (a - b).to_complex().norm() > slack
        }
        match &self.entries {
            Entries::Real(values) => self.search(values, mirror, differ(slack), run),
            Entries::Complex(values) => self.search(values, mirror, differ(slack), run),
            Entries::Integer(values) => self.search(values, mirror, PartialEq::ne, run),
            Entries::Rational(values) => self.search(values, mirror, PartialEq::ne, run),
        }
    }

    fn search<T: Clone + Default + Neg<Output = T>>(
        &self,
        values: &[T],
        mirror: Mirror,
        differ: impl Fn(&T, &T) -> bool,
        run: &Run,
    ) -> Result<Option<(usize, usize)>> {
        let zero = T::default();
        let entry = |row, col| self.index(row, col).map_or(&zero, |index| &values[index]);
        for col in 0..self.cols {
            if col % 64 == 63 {
                run.check()?;
            }
            let is_off = |&row: &usize| match mirror {
                Mirror::Symmetric => differ(entry(row, col), entry(col, row)),
                Mirror::Skew => differ(entry(row, col), &-entry(col, row).clone()),
            };
            let found = match self.stored {
                Some(stored) => stored.column(col).iter().map(|&row| row as usize).find(is_off),
                None => (0..=col).find(is_off),
            };
            if let Some(row) = found {
                return Ok(Some((row.min(col), row.max(col))));
            }
        }
        Ok(None)
    }
}
