//! How much precision an elimination gets: the least that keeps the promise, within a budget.
//!
//! | entries | order | most precision |
//! | --- | --- | --- |
//! | integers | any | exact |
//! | others | through 30 | exact |
//! | | through 400 | double-double |
//! | | larger | double-double, if doubles leave a few digits |
//!
//! A matrix that leaves none is singular to working precision: its determinant would be that of the
//! rounding in its entries, and is not worth a pass that takes eight times as long.

use crate::answer::estimate::{modulus, ratio};
use crate::answer::{Accuracy, Estimate, Goal};
use crate::matrix::Matrix;
use crate::number::{DoubleDouble, Float};
use crate::{ErrorKind, Result};

const EXACT_THROUGH_ORDER: usize = 30;

/// Through this order a pass in double-double takes a millisecond or so. It is made even for a
/// logarithm that is good enough, and in place of measuring the error in doubles.
const QUICK_THROUGH_ORDER: usize = 200;

/// Through this order it is made whatever the doubles gave.
const BLIND_THROUGH_ORDER: usize = 400;

/// Two passes in doubles that agree to this fraction have a few digits.
const FEW_DIGITS: f64 = 0.01;

/// Two passes may agree by luck. They come this many times closer than their errors about as rarely.
const LUCK_MARGIN: f64 = 65536.0;

/// Integer matrices this small are done exactly sooner than a rounded value could be checked.
const INTEGER_THROUGH_ORDER: usize = 12;

/// A looser tolerance could not tell whether an integer is below 2^53.
const LOOSEST_FOR_INTEGERS: f64 = 1e-3;

pub struct Budget {
    pub effort: Effort,
    pub goal: Goal,
    pub may_be_exact: bool,
}

impl Budget {
    /// For an elimination of this order, on these entries. `None` if it should be exact at once.
    pub fn new(entries: &Matrix, order: usize, accuracy: Accuracy, log: bool) -> Option<Self> {
        let Accuracy::Within(tol) = accuracy else {
            return None;
        };
        let integer = entries.is_integer();
        let unlimited = integer && entries.is_unrounded_integer();
        let tol = tol.min(if integer { LOOSEST_FOR_INTEGERS } else { f64::MAX });
        (!unlimited || order > INTEGER_THROUGH_ORDER).then_some(Self {
            // On integers, exact arithmetic is about as quick as double-double.
            effort: Effort { tol, log: log && !unlimited, order, twofold: !unlimited },
            goal: Goal { tol, integer },
            may_be_exact: unlimited || order <= EXACT_THROUGH_ORDER,
        })
    }
}

/// How far to go in floating point.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub tol: f64,
    /// Whether only a real logarithm will be judged.
    pub log: bool,
    pub order: usize,
    /// Whether double-double is allowed.
    pub twofold: bool,
}

/// A further pass over a matrix.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub twofold: bool,
    /// Whether its entries first go through [`super::estimate::perturb`].
    pub perturbed: bool,
}

/// The result of a pass, with its estimated error.
pub trait Approximation: Sized {
    /// The error as a fraction of the result. From 1 on it says nothing.
    fn fraction(&self) -> f64;
    fn with_fraction(self, fraction: f64) -> Self;
    /// How far off another result is, as a fraction of this one.
    fn distance(&self, other: &Self) -> f64;

    fn log_is_within(&self, _tol: f64) -> bool {
        false
    }

    /// The one with the smaller error, or else this one.
    fn or_closer(self, other: Self) -> Self {
        if other.fraction() < self.fraction().min(1.0) {
            other
        } else {
            self
        }
    }
}

impl Approximation for Estimate {
    fn fraction(&self) -> f64 {
        Estimate::fraction(self)
    }

    fn with_fraction(self, fraction: f64) -> Self {
        Self::to_first_order(self.value, fraction)
    }

    fn distance(&self, other: &Self) -> f64 {
        ratio(modulus(self.value - other.value), modulus(self.value))
    }

    fn log_is_within(&self, tol: f64) -> bool {
        Estimate::log_is_within(self, tol)
    }
}

impl Effort {
    pub fn suffices(self, result: &impl Approximation) -> bool {
        let fraction = result.fraction();
        fraction <= self.tol * (1.0 - fraction)
            || (self.log && self.order > QUICK_THROUGH_ORDER && result.log_is_within(self.tol))
    }

    /// Whether to measure the error of a pass in doubles, before paying for another pass.
    pub fn should_measure(self, result: &impl Approximation) -> bool {
        (!self.twofold || self.order > QUICK_THROUGH_ORDER) && !self.suffices(result)
    }

    /// Makes further passes, if the `first`, in doubles, falls short and the budget allows.
    ///
    /// An estimate from norms is useless where the inverse is huge but the determinant is well
    /// conditioned, as for a Hessenberg matrix. Then the error is found by experiment: the entries
    /// are perturbed by more than any rounding, and the two results compared (Kenney and Laub 1994).
    pub fn refine<A: Approximation>(self, first: A, pass: &dyn Fn(Pass) -> Result<A>) -> Result<A> {
        if !self.twofold || self.suffices(&first) {
            return Ok(first);
        }
        let pass = |twofold, perturbed| affordable(pass(Pass { twofold, perturbed }));
        let has_digits = self.order <= BLIND_THROUGH_ORDER
            || first.fraction() < 1.0
            || pass(false, true)?.is_some_and(|other| first.distance(&other) < FEW_DIGITS);
        let Some(second) = has_digits.then(|| pass(true, false)).transpose()?.flatten() else {
            return Ok(first);
        };
        if self.suffices(&second) {
            return Ok(second);
        }
        let distance = pass(true, true)?.map_or(f64::INFINITY, |other| second.distance(&other));
        let measured = LUCK_MARGIN * (distance + DoubleDouble::ROUNDOFF);
        let fraction = second.fraction().min(measured);
        Ok(second.with_fraction(fraction).or_closer(first))
    }
}

/// `None` for a further pass that is past the limits: the value in hand then gets a warning.
pub fn affordable<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind == ErrorKind::TooLarge => Ok(None),
        result => result.map(Some),
    }
}
