//! What each operator does to doubles, complex numbers and exact numbers. As in R, a truth is 0, 1
//! or missing, and any number but 0 is true.

use num_complex::Complex64;
use num_integer::Integer;
use num_traits::Zero;
use pulp::{Simd, WithSimd};

use super::costs::{
    SECONDS_PER_ARITHMETIC_VECTOR, SECONDS_PER_COMPLEX, SECONDS_PER_DOUBLE_GCD, SECONDS_PER_EXACT,
    SECONDS_PER_OTHER_VECTOR, SECONDS_PER_WORD,
};
use super::fraction::Fraction;
use super::operator::Op::{self, *};
use crate::number::{is_integer, INTEGER_LIMIT, NA};
use crate::run::Run;
use crate::{Error, Result};

/// Past these sizes, one operation would outlast the wait for an interrupt: any operation, and one
/// that takes a gcd.
const MOST_BITS: (u64, u64) = (1 << 23, 1 << 17);
/// Arithmetic with a fraction this small takes no gcd of two large numbers.
const SMALL_BITS: u64 = 1 << 10;

/// `None` is missing.
pub type Exact = Option<Fraction>;

pub trait Operand: Clone + Send + Sync {
    /// How many at a time [`Operand::apply_each`] should get.
    const LANES: usize;

    fn zero() -> Self;

    fn apply(op: Op, a: &Self, b: &Self) -> Result<Self>;

    /// Replaces each of `right` by `left op right`.
    fn apply_each(op: Op, left: &[Self], right: &mut [Self], run: &Run) -> Result<()> {
        run.check()?;
        apply_in_turn(op, left, right)
    }

    /// The time of one operation among many, on values made from `entries`.
    fn seconds(op: Op, entries: &[Self], run: &Run) -> f64;

    /// `None` if it is missing.
    fn truth(&self) -> Option<bool>;
}

fn apply_in_turn<T: Operand>(op: Op, left: &[T], right: &mut [T]) -> Result<()> {
    for (a, b) in left.iter().zip(right) {
        *b = T::apply(op, a, b)?;
    }
    Ok(())
}

/// a op (b op (c op ...)), for one or more values.
pub fn reduce_right<T: Operand>(op: Op, values: &[T], run: &Run) -> Result<T> {
    let (last, others) = values.split_last().expect("there is a value");
    let mut result = last.clone();
    for chunk in others.rchunks(T::LANES) {
        run.check()?;
        for value in chunk.iter().rev() {
            result = T::apply(op, value, &result)?;
        }
    }
    Ok(result)
}

pub fn truth_as_double(truth: Option<bool>) -> f64 {
    truth.map_or(NA, f64::from)
}

impl Operand for f64 {
    const LANES: usize = 128;

    fn zero() -> f64 {
        0.0
    }

    /// Fails where `gcd` or `lcm` needs exact numbers.
    #[inline]
    fn apply(op: Op, &a: &f64, &b: &f64) -> Result<f64> {
        if !op.is_divisibility() || a.is_nan() || b.is_nan() {
            return Ok(on_doubles(op, a, b));
        }
        // 2^53 itself may be a rounded result.
        if [a, b].iter().any(|&x| !is_integer(x) || x.abs() >= INTEGER_LIMIT) {
            return Err(Error::input(format!("`{}` needs finite numbers.", op.name())));
        }
        let (a, b) = (a.abs() as u64, b.abs() as u64);
        let gcd = a.gcd(&b);
        Ok(if op == Gcd { gcd as f64 } else { (a / gcd.max(1)) as f64 * b as f64 })
    }

    #[inline]
    fn apply_each(op: Op, left: &[f64], right: &mut [f64], run: &Run) -> Result<()> {
        if op.is_divisibility() || right.len() == 1 {
            return apply_in_turn(op, left, right);
        }
        run.backend().dispatch(EachDouble { op, left, right });
        Ok(())
    }

    fn seconds(op: Op, _: &[f64], run: &Run) -> f64 {
        let per_vector = match op {
            Gcd | Lcm => return SECONDS_PER_DOUBLE_GCD,
            Add | Sub | Mul => SECONDS_PER_ARITHMETIC_VECTOR,
            _ => SECONDS_PER_OTHER_VECTOR,
        };
        per_vector / run.backend().lanes().max(2) as f64
    }

    #[inline]
    fn truth(&self) -> Option<bool> {
        (!self.is_nan()).then_some(*self != 0.0)
    }
}

/// Without branches, so that loops over it are vectorised. A sum passes on a NaN's payload, which
/// is what tells `NA` from `NaN`.
#[inline(always)]
fn on_doubles(op: Op, a: f64, b: f64) -> f64 {
    let choose = |test: bool, yes: f64, no: f64| if test { yes } else { no };
    let missing = a.is_nan() | b.is_nan();
    let verdict = |holds: bool| choose(missing, NA, choose(holds, 1.0, 0.0));
    match op {
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        Div => a / b,
        Min => choose(missing, a + b, choose(b < a, b, a)),
        Max => choose(missing, a + b, choose(b > a, b, a)),
        // Only ever for a missing operand.
        Gcd | Lcm => a + b,
        And => choose((a == 0.0) | (b == 0.0), 0.0, verdict(true)),
        Or => choose((a.abs() > 0.0) | (b.abs() > 0.0), 1.0, verdict(false)),
        Xor => verdict((a == 0.0) != (b == 0.0)),
        Eq => verdict(a == b),
        Ne => verdict(a != b),
        Lt => verdict(a < b),
        Le => verdict(a <= b),
        Gt => verdict(a > b),
        Ge => verdict(a >= b),
    }
}

struct EachDouble<'a> {
    op: Op,
    left: &'a [f64],
    right: &'a mut [f64],
}

impl WithSimd for EachDouble<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        macro_rules! a_loop_for_each_of {
            ($($op:ident)*) => {
                match self.op {
                    $($op => for (a, b) in self.left.iter().zip(self.right) {
                        *b = on_doubles($op, *a, *b);
                    })*
                    Gcd | Lcm => unreachable!("these can fail, so they go one by one"),
                }
            };
        }
        a_loop_for_each_of!(Add Sub Mul Div Min Max And Or Xor Eq Ne Lt Le Gt Ge)
    }
}

/// `&`, `|` or `xor`, on any operands.
fn connect<T: Operand>(op: Op, a: &T, b: &T) -> Option<bool> {
    on_doubles(op, truth_as_double(a.truth()), truth_as_double(b.truth())).truth()
}

impl Operand for Complex64 {
    const LANES: usize = 64;

    fn zero() -> Self {
        0.0.into()
    }

    #[inline]
    fn apply(op: Op, a: &Self, b: &Self) -> Result<Self> {
        let known = a.truth().and(b.truth());
        Ok(match op {
            Add => a + b,
            Sub => a - b,
            Mul => multiply(*a, *b),
            Div => divide(*a, *b),
            And | Or | Xor => truth_as_double(connect(op, a, b)).into(),
            Eq | Ne => truth_as_double(known.map(|_| (a == b) == (op == Eq))).into(),
            _ => unreachable!("`Op::gives` refuses the others"),
        })
    }

    fn seconds(_: Op, _: &[Self], _: &Run) -> f64 {
        SECONDS_PER_COMPLEX
    }

    #[inline]
    fn truth(&self) -> Option<bool> {
        (!self.is_nan()).then(|| !self.is_zero())
    }
}

/// As in C, and so in R, an infinite operand gives an infinite result where the plain formula
/// would lose both parts. This is the direction of such an operand, or else the operand.
fn direction(z: Complex64) -> Complex64 {
    let part = |x: f64| match has_infinite_part(z) {
        _ if x.is_infinite() => x.signum(),
        false if !x.is_nan() => x,
        _ => 0.0,
    };
    Complex64::new(part(z.re), part(z.im))
}

/// Even if the other part is NaN, as it is after a division by zero.
fn has_infinite_part(z: Complex64) -> bool {
    z.re.is_infinite() || z.im.is_infinite()
}

fn is_lost(z: Complex64) -> bool {
    z.re.is_nan() && z.im.is_nan()
}

#[inline]
fn multiply(a: Complex64, b: Complex64) -> Complex64 {
    match a * b {
        z if is_lost(z) && (has_infinite_part(a) || has_infinite_part(b)) => {
            direction(a) * direction(b) * f64::INFINITY
        }
        z => z,
    }
}

/// Smith's division, which does not square the divisor and so does not overflow.
fn divide(a: Complex64, b: Complex64) -> Complex64 {
    if b.is_zero() {
        return a / b.re;
    }
    if has_infinite_part(b) && a.is_finite() {
        return 0.0.into();
    }
    if b.re.abs() < b.im.abs() {
        return divide(Complex64::new(a.im, -a.re), Complex64::new(b.im, -b.re));
    }
    let ratio = b.im / b.re;
    match Complex64::new(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + b.im * ratio) {
        z if is_lost(z) && b.is_finite() => multiply(a, b.conj()),
        z => z,
    }
}

impl Operand for Exact {
    const LANES: usize = 1;

    fn zero() -> Self {
        Some(Fraction::integer(0))
    }

    fn apply(op: Op, a: &Self, b: &Self) -> Result<Self> {
        let truth = |holds: bool| Fraction::integer(u8::from(holds));
        if matches!(op, And | Or | Xor) {
            return Ok(connect(op, a, b).map(truth));
        }
        let (Some(a), Some(b)) = (a, b) else {
            return Ok(None);
        };
        admit_size(op, a, b)?;
        Ok(Some(match op {
            Add => a.plus(b),
            Sub => a.minus(b),
            Mul => a.times(b),
            Div if b.0.is_zero() => {
                return Err(Error::input(
                    "`/` met a zero divisor, and no exact number is infinite.",
                )
                .hint("In doubles, the quotient is `Inf` or `NaN`."));
            }
            Div => a.over(b),
            Min => a.min(b).clone(),
            Max => a.max(b).clone(),
            Gcd => a.gcd(b),
            Lcm => a.lcm(b),
            _ => truth(on_doubles(op, f64::from(a.cmp(b) as i8), 0.0) == 1.0),
        }))
    }

    fn apply_each(op: Op, left: &[Self], right: &mut [Self], run: &Run) -> Result<()> {
        for (a, b) in left.iter().zip(right) {
            run.check()?;
            *b = Self::apply(op, a, b)?;
        }
        Ok(())
    }

    fn seconds(op: Op, entries: &[Self], _: &Run) -> f64 {
        let bits = entries.iter().flatten().map(Fraction::bits).max().unwrap_or(0) as f64;
        let integer = entries.iter().flatten().all(|entry| entry.0.is_integer());
        match (op, takes_gcd(op, integer)) {
            (Mul, false) => SECONDS_PER_EXACT + SECONDS_PER_WORD * (bits / 64.0).powi(2),
            (_, takes_gcd) => Fraction::seconds(bits, takes_gcd),
        }
    }

    fn truth(&self) -> Option<bool> {
        self.as_ref().map(|value| !value.0.is_zero())
    }
}

fn takes_gcd(op: Op, integer: bool) -> bool {
    matches!(op, Div | Gcd | Lcm) || (!integer && matches!(op, Add | Sub | Mul))
}

fn admit_size(op: Op, a: &Fraction, b: &Fraction) -> Result<()> {
    let integer = a.0.is_integer() && b.0.is_integer();
    let is_lopsided = !op.is_divisibility() && a.bits().min(b.bits()) <= SMALL_BITS;
    let most = if takes_gcd(op, integer) && !is_lopsided { MOST_BITS.1 } else { MOST_BITS.0 };
    if a.bits() + b.bits() <= most {
        return Ok(());
    }
    let digits = (most as f64 * std::f64::consts::LOG10_2 / 1e3).floor() * 1e3;
    Err(Error::too_large(format!(
        "The exact operands of `{}` have grown past {digits} digits.",
        op.name()
    ))
    .hint("Use a smaller matrix, or doubles."))
}
