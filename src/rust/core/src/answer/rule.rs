//! The one rule for when a floating-point value is good enough to return.

use num_traits::Zero;

use super::estimate::{modulus, Estimate};
use crate::number::{INTEGER_LIMIT, UNIT_ROUNDOFF};

/// An integer's last digit is settled with this margin on the error, which may be an estimate.
const INTEGER_MARGIN: f64 = 16.0;

/// Sizes are compared as doubles within this many binary orders of 1.
const COMPARED_WITHIN: i64 = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    Exact,
    /// This relative error at most, and exact below 2^53 if the entries are integers.
    Within(f64),
}

impl Accuracy {
    /// The square root of the machine epsilon.
    pub const DEFAULT: Self = Self::Within(1.0 / (1 << 26) as f64);

    /// The memory that an answer keeps, with its copies on the way to the host, besides its digits.
    pub fn bytes_per_answer(self) -> f64 {
        match self {
            Self::Exact => 600.0,
            Self::Within(_) => 72.0,
        }
    }

    /// What to ask of a factor that may use up this `fraction` of a product's tolerance.
    pub fn part(self, fraction: f64) -> Self {
        let Self::Within(tol) = self else {
            return self;
        };
        // What the last rounding leaves, or else far less than that rounding.
        let attainable = (tol - UNIT_ROUNDOFF).clamp(UNIT_ROUNDOFF / 256.0, 0.5);
        // Errors compound, and count against the least that the product can be.
        Self::Within(fraction * attainable * (1.0 - attainable).powi(2))
    }
}

/// What a computed value must meet.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub tol: f64,
    /// Whether the true value is an integer, and so must be exact below 2^53.
    pub integer: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The value may stand as it is.
    Near,
    /// The nearest integer is the true value.
    Integer,
    /// It needs more precision.
    Short,
}

impl Goal {
    /// For a value whose modulus is at least `size`, and its absolute error. A NaN falls short.
    #[inline(always)]
    pub fn judge(self, size: f64, error: f64) -> Verdict {
        let is_near = error == 0.0 || error <= self.tol * (size - error);
        if is_near && (!self.integer || size - INTEGER_MARGIN * error > INTEGER_LIMIT) {
            Verdict::Near
        } else if self.integer && INTEGER_MARGIN * error < 0.5 {
            Verdict::Integer
        } else {
            Verdict::Short
        }
    }

    #[inline]
    pub fn verdict(self, estimate: &Estimate) -> Verdict {
        let sizes = [modulus(estimate.value), estimate.error];
        let top = sizes.iter().filter(|it| !it.is_zero()).map(|it| it.exponent()).max();
        let (top, least) = (top.unwrap_or(0), if self.integer { i64::MIN } else { 0 });
        let [size, error] = sizes.map(|it| it.shifted(top.clamp(least, COMPARED_WITHIN) - top));
        self.judge(size.value(), error.value())
    }
}

impl Estimate {
    /// Whether it needs no warning, once rounded to a double. No tolerance is below that rounding.
    #[inline]
    pub fn is_within(&self, tol: f64) -> bool {
        self.relative_error() + UNIT_ROUNDOFF <= tol.max(f64::EPSILON)
    }

    /// How far the logarithm of the modulus may be off: infinite if the sign is in doubt.
    pub fn log_error(&self) -> f64 {
        self.relative_error().ln_1p()
    }

    /// The same as [`Self::is_within`], for a real value that is returned as a sign and a logarithm.
    pub fn log_is_within(&self, tol: f64) -> bool {
        let error = self.log_error();
        self.is_within(tol)
            || (error.is_finite() && error <= tol * self.value.ln_modulus().abs().max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::estimate::wide;
    use crate::answer::{Answer, Product, Value};
    use crate::number::Scaled;
    use crate::run::Run;

    fn estimate(value: f64, error: f64, shift: i64) -> Estimate {
        Estimate { value: wide(Scaled::new(value, shift)), error: Scaled::new(error, shift) }
    }

    #[test]
    fn only_the_ratio_counts_unless_the_value_is_an_integer() {
        let goal = Goal { tol: 1e-8, integer: false };
        for shift in [-1 << 30, -5000, 0, 5000] {
            assert_eq!(goal.verdict(&estimate(1.0, 0.9e-8, shift)), Verdict::Near);
            assert_eq!(goal.verdict(&estimate(1.0, 1.1e-8, shift)), Verdict::Short);
            assert_eq!(goal.verdict(&estimate(0.0, 1.0, shift)), Verdict::Short);
        }
        assert_eq!(goal.judge(f64::NAN, 1.0), Verdict::Short);
        assert_eq!(goal.judge(1.0, f64::NAN), Verdict::Short);
    }

    #[test]
    fn an_integer_is_rounded_or_is_surely_past_the_limit() {
        let goal = Goal { tol: 1e-8, integer: true };
        for (value, error, shift, verdict) in [
            (1e15, 1.0, 0, Verdict::Short),
            (1e15, 0.01, 0, Verdict::Integer),
            (1e-3, 0.01, 0, Verdict::Integer),
            (1.0, 1.0, -5000, Verdict::Integer),
            (1e17, 1e3, 0, Verdict::Near),
            (1.0, 1e-9, 5000, Verdict::Near),
            (1.0, 1e-7, 5000, Verdict::Short),
        ] {
            assert_eq!(goal.verdict(&estimate(value, error, shift)), verdict, "{value} {error}");
        }
        assert_eq!(goal.accept(estimate(-6.99, 0.02, 0)), Some(Value::integer(-7)));
    }

    #[test]
    fn factors_within_their_parts_make_a_product_within_the_tolerance() {
        for (tol, count) in [(0.0, 3), (1e-8, 1), (1e-8, 1000), (0.3, 50), (10.0, 50)] {
            let accuracy = Accuracy::Within(tol);
            let Accuracy::Within(part) = accuracy.part(1.0 / f64::from(count)) else { panic!() };
            let mut product = Product::new(accuracy);
            (0..count).for_each(|_| product.push(Value::Near(estimate(3.0, 3.0 * part, 0))));
            assert!(matches!(product.finish(&Run::default()), Ok(Answer::Float(_))), "{tol}");
        }
    }

    #[test]
    fn a_logarithm_is_judged_as_the_number_it_is() {
        let large = estimate(1.0, 1e-6, 5000);
        assert!(!large.is_within(1e-8) && large.log_is_within(1e-8));
        assert!(!estimate(1.0, 1e-6, 0).log_is_within(1e-8));
        assert!(!estimate(1.0, 1.0, 1 << 50).log_is_within(1e-8));
        assert!(Estimate::unbounded(large.value).log_is_within(f64::INFINITY));
    }
}
