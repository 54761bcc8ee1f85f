//! The choice whose product is least or greatest.

use num_traits::Zero;

use super::costs::SECONDS_PER_LOGARITHM;
use super::expansion::Extremes;
use super::fraction::Fraction;
use super::operand::{Exact, Operand};
use super::operator::Op;
use super::problem::{Problem, Rows};
use super::values::{any, Values};
use crate::matching::Weight;
use crate::Result;

impl Problem<'_> {
    pub fn best_product(&self) -> Result<Rows> {
        let codes = &self.x.codes(self.run)?[..];
        let Some(negative) = self.is_every_product_negative(codes)? else {
            return self.best_signed_product(codes);
        };
        let f = if negative == (self.f == Op::Min) { Op::Max } else { Op::Min };
        let sizes = Problem { f, ..*self };
        // Infinite just where the logarithm is, and far quicker.
        let rough_logarithm = |x: f64| if x == 0.0 { f64::NEG_INFINITY } else { x.abs() };
        let finite_logarithm =
            |&x: &f64| if x.is_finite() && x != 0.0 { x.abs().ln() } else { f64::NAN };
        let choice = match (sizes.with_infinitely_good_cell(codes, rough_logarithm)?, self.x) {
            (None, Values::Exact(x)) => {
                let size = |entry: &Fraction| (!entry.0.is_zero()).then(|| Factor(entry.abs()));
                let logarithm = |entry: &Exact| match entry {
                    Some(entry) if !entry.0.is_zero() => entry.rounded().ln_modulus(),
                    _ => f64::NAN,
                };
                sizes.best_exactly(x, size, &self.map(x, logarithm)?)?
            }
            (None, _) => sizes.best_finite_sum(&self.map(codes, finite_logarithm)?)?,
            (choice, _) => choice,
        };
        match choice {
            // A zero is the worst of sizes, but it is allowed.
            None if f == Op::Max => self.best_finite_sum(&self.map(codes, |x| 0.0 * x)?),
            choice => Ok(choice),
        }
    }

    /// Zeros aside. `None` if a column has entries of both signs.
    fn is_every_product_negative(&self, codes: &[f64]) -> Result<Option<bool>> {
        if !any(codes, |x| x < 0.0) {
            return Ok(Some(false));
        }
        let mut signs = vec![(false, false); self.layout.cols()];
        self.layout.for_each(self.run, |_, col, index| {
            signs[col].0 |= codes[index] < 0.0;
            signs[col].1 |= codes[index] > 0.0;
        })?;
        let flip = |negative: bool, &(below, above): &(bool, bool)| {
            (!(below && above)).then_some(negative ^ below)
        };
        Ok(signs.iter().try_fold(false, flip))
    }

    fn best_signed_product(&self, codes: &[f64]) -> Result<Rows> {
        let Self { layout, f, run, .. } = *self;
        if let Values::Exact(x) = self.x {
            let seconds = Exact::seconds(Op::Mul, x, run);
            let pair = Extremes { one: Fraction::integer(1), times: Fraction::times, seconds };
            return pair.best_rows(layout, |index| x[index].clone(), f, run);
        }
        let seconds = SECONDS_PER_LOGARITHM;
        let pair = Extremes { one: Logarithm::of(1.0), times: Logarithm::times, seconds };
        let entry = |index: usize| Some(codes[index]).filter(|x| !x.is_nan()).map(Logarithm::of);
        pair.best_rows(layout, entry, f, run)
    }
}

/// A positive fraction, under times.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Factor(Fraction);

impl Weight for Factor {
    /// The logarithm of a rounded number near 1 has no relative accuracy.
    const ERROR_OF_STAND_IN: f64 = 4.0 * f64::EPSILON;

    fn zero() -> Self {
        Self(Fraction::integer(1))
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.times(&other.0))
    }

    fn minus(&self, other: &Self) -> Self {
        Self(self.0.over(&other.0))
    }

    fn slowness(&self) -> usize {
        self.0.slowness_of(true)
    }
}

pub fn sign(x: f64) -> f64 {
    f64::from(i8::from(x > 0.0) - i8::from(x < 0.0))
}

/// A double in a form whose products can't overflow, and which is ordered as the double is.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Logarithm {
    sign: f64,
    /// The sign times the logarithm of the size, and 0 for zero.
    signed: f64,
}

impl Logarithm {
    fn new(sign: f64, of_size: f64) -> Self {
        Self { sign, signed: if sign == 0.0 { 0.0 } else { sign * of_size } }
    }

    fn of(x: f64) -> Self {
        Self::new(sign(x), x.abs().ln())
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.sign * other.sign, self.sign * self.signed + other.sign * other.signed)
    }
}
