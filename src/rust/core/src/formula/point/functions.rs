//! How far the host's value of an elementary function may be from the truth.

use std::f64::consts::PI;

use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Pow, ToPrimitive, Zero};

use super::ball::{Ball, LEAST};
use crate::formula::evaluate::Exact;
use crate::number::UNIT_ROUNDOFF;

/// The roundings that a function of the C library is allowed, and one of the gamma family.
const ELEMENTARY_ROUNDINGS: f64 = 8.0;
const GAMMA_ROUNDINGS: f64 = 64.0;
/// The factorials that doubles hold exactly go up to this.
const MAX_EXACT_FACTORIAL: i32 = 18;

/// `value` with the function's own error, and that which it inherits from its arguments.
pub fn ball(name: &str, arguments: &[Ball], value: Complex64) -> Ball {
    let inherit = |(at, argument): (usize, &Ball)| match argument.radius {
        0.0 => 0.0,
        radius => radius * slope(name, at, arguments, value),
    };
    let inherited: f64 = arguments.iter().enumerate().map(inherit).sum();
    let size = value.norm();
    let own = match name {
        "gamma" | "factorial" => GAMMA_ROUNDINGS * size * (1.0 + (size + LEAST).ln().abs()),
        "lgamma" | "lfactorial" | "digamma" => GAMMA_ROUNDINGS * (size + 1.0),
        "trigamma" | "psigamma" | "pnorm" | "dnorm" => GAMMA_ROUNDINGS * size,
        _ => ELEMENTARY_ROUNDINGS * size,
    };
    let finite = arguments.iter().all(|it| it.mid.is_finite());
    // An infinite value keeps only what it inherits, which tells an overflow from a pole.
    let radius = match value.is_finite() {
        true if finite => inherited + own * UNIT_ROUNDOFF + LEAST,
        false if finite && arguments[0].relative_error() < 0.5 && !arguments[0].mid.is_zero() => {
            0.0
        }
        _ => f64::INFINITY,
    };
    let irregular = arguments.iter().any(|it| it.irregular) || (finite && value.is_nan());
    Ball { mid: value, radius, irregular }
}

/// Whether an infinite value stands for a real number past the range of doubles.
pub fn is_overflow(name: &str, value: Ball) -> bool {
    let grows = matches!(name, "exp" | "expm1" | "sinh" | "cosh" | "gamma" | "factorial" | "^");
    grows && value.radius == 0.0 && value.mid.im == 0.0
}

/// About the most that the derivative by argument `at` can be in size, within the arguments' balls.
fn slope(name: &str, at: usize, arguments: &[Ball], value: Complex64) -> f64 {
    let (Ball { mid: z, radius, .. }, one, size) = (arguments[0], Complex64::one(), value.norm());
    let other = arguments.get(1).map(|it| it.mid);
    // The reciprocal of the distance from the ball to a singularity.
    let near = |point: Complex64| 1.0 / ((z - point).norm() - radius).max(0.0);
    let near_pole = |shift: f64| near(((z.re + shift).round().min(0.0) - shift).into());
    let logarithmic = |shift: f64| near_pole(shift) + (2.0 + z.norm()).ln() + 1.0;
    let (origin, square) = (Complex64::zero(), value * value);
    match (name, at) {
        ("exp", _) => (size + LEAST) * radius.exp(),
        ("expm1", _) => ((value + 1.0).norm() + UNIT_ROUNDOFF) * radius.exp(),
        ("log", 1) => size / (other.unwrap_or(one).norm() * other.unwrap_or(one).ln().norm()),
        ("log", _) => near(origin) / other.map_or(1.0, |base| base.ln().norm()),
        ("log2" | "log10", _) => 1.5 * near(origin),
        ("log1p", _) => near(-one),
        ("sqrt", _) => near(origin).min(1.0 / radius).sqrt(),
        ("sin" | "cos" | "cosh", _) => (one - square).norm().sqrt() + radius * (1.0 + size),
        ("sinpi" | "cospi", _) => PI * ((one - square).norm().sqrt() + PI * radius),
        ("sinh", _) => (one + square).norm().sqrt() * radius.exp(),
        ("tan", _) => (one + square).norm(),
        ("tanpi", _) => PI * (one + square).norm(),
        ("tanh", _) => (one - square).norm() + UNIT_ROUNDOFF,
        ("asin" | "acos", _) => 2.0 * (near(one) * near(-one)).min(1.0 / radius).sqrt(),
        ("atan", _) => near(Complex64::I) * near(-Complex64::I),
        ("gamma", _) => size * logarithmic(0.0),
        ("factorial", _) => size * logarithmic(1.0),
        ("lgamma", _) => logarithmic(0.0),
        ("lfactorial", _) => logarithmic(1.0),
        // R rounds the order of the derivative.
        ("psigamma", 1) => 0.0,
        ("digamma" | "trigamma" | "psigamma", _) => {
            (2.0 + other.map_or(1.0, Complex64::norm))
                * (size + near_pole(0.0) + 1.0)
                * near_pole(0.0)
        }
        ("pnorm", _) => (-(z.norm() - radius).max(0.0).powi(2) / 2.0).exp(),
        ("dnorm", _) => size * (z.norm() + radius),
        (_, 0) => size * other.map_or(1.0, Complex64::norm) * near(origin),
        _ if size == 0.0 => 0.0,
        _ => size * z.ln().norm(),
    }
}

/// Whether `value` is the function's true value, as at `exp(0)` and `sqrt(4)`.
pub fn is_exact(name: &str, arguments: &[&Exact], value: &Exact) -> bool {
    let ratio = |above: i32, below: i32| BigRational::new(above.into(), below.into());
    let is_root = || value * value == *arguments[0];
    if arguments.iter().any(|it| !it.im.is_zero()) {
        return name == "sqrt" && is_root();
    }
    let (x, y) = (&arguments[0].re, arguments.get(1).map(|it| &it.re));
    let is_half = |it: &BigRational| (it + it).is_integer();
    let is_power_of = |base: i32| {
        let exponent = value.re.is_integer().then(|| value.re.to_i32()).flatten();
        exponent.is_some_and(|exponent| Pow::pow(ratio(base, 1), exponent) == *x)
    };
    match name {
        "sqrt" => is_root(),
        "^" if y == Some(&ratio(1, 2)) => is_root(),
        "^" => (x.is_zero() || x.is_one()) && value == arguments[0],
        "log2" => is_power_of(2),
        "log10" => is_power_of(10),
        "log" | "acos" => x.is_one() && value.is_zero(),
        "lgamma" | "lfactorial" => x.is_integer() && value.is_zero(),
        "gamma" | "factorial" => {
            x.is_integer() && *x <= ratio(MAX_EXACT_FACTORIAL, 1) && value.re.is_integer()
        }
        "sinpi" | "cospi" | "tanpi" => is_half(x) && value.re.is_integer(),
        "dnorm" | "digamma" | "trigamma" | "psigamma" => false,
        _ => x.is_zero() && is_half(&value.re),
    }
}
