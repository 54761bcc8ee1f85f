//! Ball arithmetic in doubles: a value, and a bound on its absolute error.

use num_complex::Complex64;
use num_rational::BigRational;

use crate::formula::symbolic::Entry;
use crate::number::{exact_double, round_ratio, UNIT_ROUNDOFF};

/// The least positive double, which bounds what an underflow loses.
pub const LEAST: f64 = 5e-324;

#[derive(Clone, Copy, Debug, Default)]
pub struct Ball {
    pub mid: Complex64,
    /// Infinite or NaN after an overflow.
    pub radius: f64,
    /// Whether it comes of a value that is missing, NaN or given as infinite. Then it is whatever
    /// doubles make it, and has no error to speak of.
    pub irregular: bool,
}

impl Ball {
    pub fn given(mid: Complex64) -> Self {
        Self { mid, radius: 0.0, irregular: !mid.is_finite() }
    }

    /// The radius also covers the host's own rounding of the number, which may be by truncation.
    pub fn rounded(value: &BigRational) -> Self {
        let mid = round_ratio(value).value();
        let exact = mid.is_finite() && exact_double(mid) == *value;
        let radius = if exact { 0.0 } else { 2.0 * UNIT_ROUNDOFF * mid.abs() + LEAST };
        Self { mid: mid.into(), radius, irregular: false }
    }

    pub fn of(entry: &Entry, steps: &[Self]) -> Self {
        let all = |parts: &[Entry], start: f64, join: fn(Self, Self) -> Self| {
            parts
                .iter()
                .map(|part| Self::of(part, steps))
                .reduce(join)
                .unwrap_or(Self::given(start.into()))
        };
        match entry {
            &Entry::Integer(value) if value.unsigned_abs() < 1 << 53 => {
                Self::given((value as f64).into())
            }
            &Entry::Integer(value) => Self::rounded(&BigRational::from_integer(value.into())),
            Entry::Constant(value) => Self::rounded(value),
            Entry::Unknown(step) => steps[*step as usize],
            Entry::Sum(parts) => all(parts, 0.0, Self::plus),
            Entry::Product(parts) => all(parts, 1.0, Self::times),
            Entry::Power(_, 0) => Self::given(1.0.into()),
            Entry::Power(base, power) => {
                let base = Self::of(base, steps);
                (0..power.ilog2()).rev().fold(base, |product, bit| match product.times(product) {
                    square if power >> bit & 1 == 1 => square.times(base),
                    square => square,
                })
            }
        }
    }

    /// Infinite if nothing is known.
    pub fn relative_error(&self) -> f64 {
        match self.radius / self.mid.norm() {
            _ if self.radius == 0.0 && self.mid.is_finite() => 0.0,
            fraction if fraction < 1.0 && self.mid.is_finite() => fraction,
            _ => f64::INFINITY,
        }
    }

    fn plus(self, other: Self) -> Self {
        let mid = self.mid + other.mid;
        let exact = mid - self.mid == other.mid && mid - other.mid == self.mid;
        Self::after(mid, self.radius + other.radius, exact, self.irregular | other.irregular)
    }

    fn times(self, other: Self) -> Self {
        let (a, b) = (self.mid, other.mid);
        // A complex product would make NaN of a real infinity.
        let real = a.im == 0.0 && b.im == 0.0;
        let mid = if real { (a.re * b.re).into() } else { a * b };
        let unrounded =
            mid.re.abs() > f64::MIN_POSITIVE / UNIT_ROUNDOFF && a.re.mul_add(b.re, -mid.re) == 0.0;
        // An inherited error may itself underflow.
        let vanishes = [self, other].iter().any(|it| it.mid.re == 0.0 && it.radius == 0.0);
        let exact = real && (vanishes || (unrounded && self.radius + other.radius == 0.0));
        let inherited = self.radius * (b.norm() + other.radius) + other.radius * a.norm();
        Self::after(mid, inherited, exact, self.irregular | other.irregular)
    }

    pub fn reciprocal(self) -> Self {
        let mid = if self.mid.im == 0.0 { self.mid.re.recip().into() } else { self.mid.finv() };
        let fraction = self.relative_error();
        let inherited =
            if fraction < 1.0 { mid.norm() * fraction / (1.0 - fraction) } else { f64::INFINITY };
        let exact = self.mid.im == 0.0 && mid.re.mul_add(self.mid.re, -1.0) == 0.0;
        Self::after(mid, inherited, exact, self.irregular)
    }

    /// The result of an operation, which rounds unless it is `exact` on exact operands.
    fn after(mid: Complex64, inherited: f64, exact: bool, irregular: bool) -> Self {
        // A complex operation errs by less than four roundings.
        let roundings = if mid.im == 0.0 { 1.0 } else { 4.0 };
        let own = if exact && inherited == 0.0 {
            0.0
        } else {
            roundings * UNIT_ROUNDOFF * mid.norm() + LEAST
        };
        Self { mid, radius: inherited + own, irregular }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use num_traits::Signed;

    use super::*;

    fn random_entry(rng: &mut Rng, depth: usize) -> Entry {
        let part = |rng: &mut Rng| random_entry(rng, depth - 1);
        match rng.usize(..if depth == 0 { 4 } else { 9 }) {
            0 => Entry::Integer(rng.i64(-3..=3)),
            1 => Entry::Constant(BigRational::new(rng.i32(-9..=9).into(), 10.into())),
            2 | 3 => Entry::Unknown(rng.u32(..3)),
            4 | 5 => Entry::Sum(vec![part(rng), part(rng), part(rng)]),
            6 | 7 => Entry::Product(vec![part(rng), part(rng)]),
            _ => Entry::Power(Box::new(part(rng)), rng.u32(..4)),
        }
    }

    #[test]
    fn balls_hold_the_exact_values() {
        let (mut rng, mut rounded) = (Rng::with_seed(1), 0);
        for round in 0..300 {
            let x = rng.f64();
            let point = [x, -x * (1.0 + 1e-9), [2.0, 1e-170, 1e30][round % 3]];
            let entry = random_entry(&mut rng, 3);
            let ball = Ball::of(&entry, &point.map(|it| Ball::given(it.into())));
            let exact =
                entry.value(&|at| Some(exact_double(point[at as usize]).into())).unwrap().re;
            let turned = (*exact.numer() != 0.into()).then(|| (ball.reciprocal(), exact.recip()));
            for (ball, exact) in turned.into_iter().chain([(ball, exact)]) {
                if ball.radius.is_finite() && ball.mid.is_finite() {
                    // The radius is itself rounded.
                    let radius = exact_double(ball.radius * (1.0 + 1e-12));
                    assert!((exact_double(ball.mid.re) - exact).abs() <= radius, "{entry:?}");
                    rounded += usize::from(ball.radius > 0.0);
                }
            }
        }
        assert!(rounded > 200);
    }
}
