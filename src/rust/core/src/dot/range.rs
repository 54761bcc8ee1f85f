//! Whether the definition left the range of doubles on the way to its result.
//!
//! A zero, an infinity or a NaN can also be right, because of a zero entry or a difference that
//! cancels. So the definition runs once more on doubles that stop at the ends of their range, and
//! its result is compared.

use num_complex::Complex64;

use super::definition::by_definition;
use super::operand::Operand;
use super::operator::Op;
use super::values::Values;
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// The exponent of a product that is far from both ends of the range.
const MODERATE_BITS: f64 = 900.0;

/// For the `result` of the definition on a square or tall matrix of finite entries.
pub fn was_left(rows: usize, x: &Values, f: Op, g: Op, result: &Values, run: &Run) -> Result<bool> {
    match (x, result) {
        (Values::Real(x), Values::Real(result)) => compare(rows, x, [f, g], result[0], run),
        (Values::Complex(x), Values::Complex(result)) => {
            compare::<Complex64>(rows, x, [f, g], result[0], run)
        }
        _ => Ok(false),
    }
}

fn compare<T: Float + Operand>(
    rows: usize,
    x: &[T],
    ops: [Op; 2],
    result: T,
    run: &Run,
) -> Result<bool> {
    if is_finite(result) && result.max_part() >= f64::MIN_POSITIVE {
        return Ok(false);
    }
    // Without a quotient, a result that is not finite has overflowed.
    let divides = ops.contains(&Op::Div);
    if !is_finite(result) && !divides {
        return Ok(true);
    }
    let is_arithmetic = ops.iter().all(|op| !op.gives_truth() && !op.is_divisibility());
    if !is_arithmetic || !(divides || ops.contains(&Op::Mul)) {
        return Ok(false);
    }
    // One product or quotient of a few moderate entries stays in range, and a zero factor is right.
    let limit = (MODERATE_BITS * rows as f64 / x.len() as f64).exp2();
    let is_zero = |entry: &T| entry.max_part() == 0.0;
    let is_moderate =
        |entry: &T| is_zero(entry) || (1.0 / limit..limit).contains(&entry.max_part());
    match ops {
        [Op::Mul, Op::Mul] if x.iter().any(is_zero) => return Ok(false),
        [Op::Mul | Op::Div, _] => {}
        _ if x.iter().all(is_moderate) => return Ok(false),
        _ => {}
    }
    let x: Vec<_> = x.iter().map(|&entry| Bounded(entry)).collect();
    let Bounded(bounded) = by_definition(rows, &x, ops[0], ops[1], run)?;
    Ok(if is_finite(result) { bounded != result } else { is_finite(bounded) })
}

fn is_finite<T: Float>(x: T) -> bool {
    x.to_complex().is_finite()
}

/// A number that neither overflows nor underflows.
#[derive(Clone, Copy)]
struct Bounded<T>(T);

impl<T: Float + Operand> Operand for Bounded<T> {
    const LANES: usize = T::LANES;

    fn zero() -> Self {
        Self(<T as Operand>::zero())
    }

    #[inline]
    fn apply(op: Op, a: &Self, b: &Self) -> Result<Self> {
        Ok(Self::within_range(op, a.0, b.0, T::apply(op, &a.0, &b.0)?))
    }

    fn seconds(op: Op, _: &[Self], run: &Run) -> f64 {
        T::seconds(op, &[], run)
    }

    fn truth(&self) -> Option<bool> {
        self.0.truth()
    }
}

impl<T: Float + Operand> Bounded<T> {
    #[inline]
    fn within_range(op: Op, a: T, b: T, result: T) -> Self {
        let is_ordinary = |x: T| is_finite(x) && x.max_part() > 0.0;
        let underflows = result.max_part() < f64::MIN_POSITIVE && matches!(op, Op::Mul | Op::Div);
        if (is_finite(result) && !underflows) || !is_ordinary(a) || !is_ordinary(b) {
            return Self(result);
        }
        let size = if is_finite(result) { f64::MIN_POSITIVE } else { f64::MAX };
        Self(T::from_complex(size.copysign(result.to_complex().re).into()))
    }
}
