//! The steps of a program in exact arithmetic, on the host's rounded values of the functions.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::ball::Ball;
use super::functions;
use super::program::Action;
use crate::formula::evaluate::Exact;
use crate::formula::symbolic::Entry;
use crate::number::exact_double;
use crate::run::{Cost, Run};
use crate::Result;

/// A variable exponent is applied exactly up to this size.
const MAX_EXACT_EXPONENT: i32 = 10_000;
/// An overflow is somewhere past 2^this.
const OVERFLOW_BITS: usize = f64::MAX_EXP as usize;
/// Where only a double is wanted, no longer number is formed: its gcds can't be interrupted.
const MAX_OPTIONAL_BITS: f64 = (1 << 18) as f64;
const SECONDS_PER_SQUARED_BIT: f64 = 1e-11;

/// A step's value with no rounding but that of the functions.
#[derive(Clone, Default)]
pub struct Sharpened {
    /// `None` at a pole, where a function has no finite value, or where it would be too long.
    pub value: Option<Exact>,
    /// The same with each function moved by its error. `None` if that has no bound.
    pub moved: Option<Exact>,
    /// Whether no rounded value went into it.
    pub is_exact: bool,
    /// Whether a stand-in for an overflow did.
    pub overflowed: bool,
}

impl Sharpened {
    pub fn exactly(value: Exact) -> Self {
        Self { moved: Some(value.clone()), value: Some(value), is_exact: true, overflowed: false }
    }

    pub fn if_exact(&self) -> Option<&Exact> {
        self.value.as_ref().filter(|_| self.is_exact)
    }

    fn bits(&self) -> f64 {
        let part = |it: &BigRational| (it.numer().bits() + it.denom().bits() - 1) as f64;
        let both = self.value.iter().chain(&self.moved);
        both.map(|z| part(&z.re) + part(&z.im)).fold(0.0, f64::max)
    }
}

pub struct Sharpener<'a> {
    /// Whether the symbols are exact numbers, which are owed an exact result.
    pub is_owed: bool,
    pub run: &'a Run,
}

impl Sharpener<'_> {
    pub fn entry(&self, entry: &Entry, steps: &[Sharpened]) -> Result<Sharpened> {
        if !self.affords(entry.bits(&|step| steps[step as usize].bits()))? {
            return Ok(Sharpened::default());
        }
        let inputs: Vec<_> = entry.degrees().into_keys().map(|it| &steps[it as usize]).collect();
        let is_exact = inputs.iter().all(|it| it.is_exact);
        let value = entry.value(&|step| steps[step as usize].value.clone());
        let moved = match is_exact {
            true => value.clone(),
            false => entry.value(&|step| steps[step as usize].moved.clone()),
        };
        Ok(Sharpened { value, moved, is_exact, overflowed: inputs.iter().any(|it| it.overflowed) })
    }

    /// `None` unless the step is a power whose exponent is exactly an integer.
    pub fn power(&self, action: Action, arguments: &[Sharpened]) -> Result<Option<Sharpened>> {
        let power = match action {
            Action::Reciprocal => Some(-1),
            Action::Call("^", _) => arguments[1].if_exact().and_then(small_integer),
            _ => None,
        };
        let (Some(power), Some(base)) = (power, arguments.first()) else { return Ok(None) };
        if !self.affords(base.bits() * f64::from(power.abs()))? {
            return Ok(Some(Sharpened::default()));
        }
        let [value, moved] = [&base.value, &base.moved].map(|it| raised(it.as_ref()?, power));
        Ok(Some(Sharpened { value, moved, ..*base }))
    }

    fn affords(&self, bits: f64) -> Result<bool> {
        self.run.check()?;
        if self.is_owed && bits > MAX_OPTIONAL_BITS {
            let cost = Cost::new(bits * bits * SECONDS_PER_SQUARED_BIT, 2.0 * bits);
            self.run.admit("The exact value of this formula", cost)?;
        }
        Ok(self.is_owed || bits <= MAX_OPTIONAL_BITS)
    }
}

/// `ball` holds the host's value. It is moved by `factor` times its radius.
pub fn call(name: &str, arguments: &[Sharpened], ball: Ball, factor: f64) -> Sharpened {
    let value = Complex::new(exact_double(ball.mid.re), exact_double(ball.mid.im));
    let exact: Option<Vec<&Exact>> = arguments.iter().map(Sharpened::if_exact).collect();
    if exact.is_some_and(|arguments| functions::is_exact(name, &arguments, &value)) {
        return Sharpened::exactly(value);
    }
    let moved =
        ball.radius.is_finite().then(|| &value + exact_double(ball.radius) * exact_double(factor));
    Sharpened { value: Some(value), moved, ..Sharpened::default() }
}

/// Stands in for a real number past the range of doubles, as in exp(t) / (1 + exp(t)).
pub fn overflow(negative: bool) -> Sharpened {
    let [value, moved] = [OVERFLOW_BITS, 2 * OVERFLOW_BITS].map(|bits| {
        let size = BigRational::from(BigInt::one() << bits);
        Some(if negative { -size } else { size }.into())
    });
    Sharpened { value, moved, is_exact: false, overflowed: true }
}

/// `None` for a negative power of zero.
fn raised(base: &Exact, power: i32) -> Option<Exact> {
    (power >= 0 || !base.is_zero()).then(|| match base.im.is_zero() {
        true => base.re.pow(power).into(),
        false => base.powi(power),
    })
}

pub fn small_integer(value: &Exact) -> Option<i32> {
    let integer = (value.im.is_zero() && value.re.is_integer()).then(|| value.re.numer())?;
    integer.to_i32().filter(|_| integer.abs() <= MAX_EXACT_EXPONENT.into())
}
